//! Filters: reversible changes to a block that make it sort into a more predictable column.

mod calls;
mod choose;
mod probe;
mod records;
mod repeats;

use alloc::format;

use rumple_codec::Error;

use super::payload::{Input, Output, corrupt};
pub(super) use choose::choose;
use records::Stride;
use repeats::Repeats;

/// A payload's first byte.
const NONE: u8 = 0;
const CALLS: u8 = 1;
const DELTAS: u8 = 2;
const FIELDS: u8 = 3;
const REPEATS: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Filter {
    /// x86 code, with relative addresses made absolute.
    Calls,
    /// Each byte less the one a record before.
    Deltas(Stride),
    /// The first byte of every record, then the second of every record, and so on.
    Fields(Stride),
    /// Long repeats are replaced by their lengths, which leaves `len` bytes.
    Repeats { repeats: Repeats, len: u32 },
}

impl Filter {
    pub(super) fn write(filter: Option<Self>, out: &mut Output) -> Option<()> {
        match filter {
            None => out.bytes(&[NONE]),
            Some(Self::Calls) => out.bytes(&[CALLS]),
            Some(Self::Deltas(stride)) => out.bytes(&[DELTAS, stride.get()]),
            Some(Self::Fields(stride)) => out.bytes(&[FIELDS, stride.get()]),
            Some(Self::Repeats { repeats, len }) => {
                out.bytes(&[REPEATS, repeats.marker, repeats.least_len.get()])?;
                out.bytes(&len.to_le_bytes())
            }
        }
    }

    pub(super) fn read(input: &mut Input, plain_len: usize) -> Result<Option<Self>, Error> {
        let not_zero = |input: &mut Input, name: &str| {
            let [byte] = input.bytes()?;
            let zero = |_| corrupt(input.read - 1, format!("a filter's {name} is 0"));
            byte.try_into().map_err(zero)
        };
        Ok(Some(match input.bytes()? {
            [NONE] => return Ok(None),
            [CALLS] => Self::Calls,
            [DELTAS] => Self::Deltas(not_zero(input, "stride")?),
            [FIELDS] => Self::Fields(not_zero(input, "stride")?),
            [REPEATS] => {
                let ([marker], least_len) = (input.bytes()?, not_zero(input, "least length")?);
                let (len_at, len) = (input.read, u32::from_le_bytes(input.bytes()?));
                if !(1..=plain_len as u32).contains(&len) {
                    let message = format!("a block of {plain_len} bytes has {len} once filtered");
                    return Err(corrupt(len_at, message));
                }
                let repeats = Repeats { marker, least_len };
                Self::Repeats { repeats, len }
            }
            [other] => {
                return Err(corrupt(
                    0,
                    format!("a block has the unknown filter {other}"),
                ));
            }
        }))
    }

    /// The size of payload below which the block may be smaller without this filter, which made it
    /// into `filtered`.
    pub(super) fn doubtful_below(self, filtered: &[u8]) -> usize {
        const FACTOR: usize = 32;
        match self {
            Self::Calls => 0,
            // The sample that chose these held little, if the block packs so well.
            Self::Deltas(_) | Self::Fields(_) => filtered.len() / FACTOR,
            // A repeat's length takes a byte or two, which sorting can do without.
            Self::Repeats { repeats, .. } => {
                FACTOR
                    * filtered
                        .iter()
                        .filter(|&&byte| byte == repeats.marker)
                        .count()
            }
        }
    }

    pub(super) fn filtered_len(self, plain_len: usize) -> usize {
        match self {
            Self::Repeats { len, .. } => len as usize,
            _ => plain_len,
        }
    }

    pub(super) fn undo(self, filtered: &[u8], plain: &mut [u8]) -> Result<(), Error> {
        match self {
            Self::Calls => calls::make_relative(filtered, plain),
            Self::Deltas(stride) => records::add_deltas(filtered, stride, plain),
            Self::Fields(stride) => records::join_fields(filtered, stride, plain),
            Self::Repeats { repeats, .. } => return repeats.restore(filtered, plain),
        }
        Ok(())
    }
}
