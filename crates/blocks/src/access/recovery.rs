//! Saves every block that still checks.
//!
//! It walks as a decoder does. At damage the format's [`Rescue`] searches for a place to go on from,
//! and the bytes up to the next block that checks are one [`Loss`].

use core::fmt;
use core::ops::Range;
use std::io::{self, Read, Write};

use rumple_codec::Error;

use super::{Cursor, Fault, Input, Place, Walk, Window};

/// A damaged stretch of a file, which a codec's `recover` passed over.
///
/// It displays as one line, with both offsets and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loss {
    packed: Range<u64>,
    plain_offset: u64,
    cause: Error,
}

impl Loss {
    /// The bytes of the file between the good ones on either side. It may hold no block, as when
    /// only a header is damaged, or no byte, as when the file is cut short between two blocks or a
    /// block is out of place.
    pub fn packed_range(&self) -> Range<u64> {
        self.packed.clone()
    }

    /// Where the gap is in the recovered data: how many bytes were written before it.
    pub fn plain_offset(&self) -> u64 {
        self.plain_offset
    }

    /// The first fault that was found in the stretch.
    pub fn cause(&self) -> &Error {
        &self.cause
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            packed,
            plain_offset,
            cause,
        } = self;
        write!(
            f,
            "lost bytes {packed:?}, after {plain_offset} bytes of output: {cause}"
        )
    }
}

/// What a format does about damage.
///
/// A few false bytes can claim a whole block's work. So that floods of them take linear time, a
/// rescue keeps the work that came to nothing in proportion to the bytes read and `recovered`.
pub trait Rescue<C: Cursor> {
    /// Refuses a block that is not worth decoding.
    fn admit(
        &mut self,
        input: &mut Input<'_>,
        place: &Place<C::Decoder>,
        recovered: u64,
    ) -> Result<(), Fault>;

    /// The first place to go on from, after a fault that followed `cursor`. If the fault was in a
    /// block, that is `failed`. A walk from the result must get further before it fails again.
    fn search(
        &mut self,
        input: &mut Input<'_>,
        cursor: &C,
        failed: Option<&Place<C::Decoder>>,
        recovered: u64,
    ) -> io::Result<Option<C>>;
}

/// Writes the blocks of `file` that check to `output`, and returns the number of bytes.
pub fn recover<C: Cursor>(
    mut walk: Walk<C>,
    mut rescue: impl Rescue<C>,
    file: impl Read,
    mut output: impl Write,
    mut report: impl FnMut(Loss) -> io::Result<()>,
) -> io::Result<u64> {
    let input: &mut Input<'_> = &mut Window::on_stream(file);
    let mut loss: Option<Loss> = None;
    let mut end_loss = |loss: Option<Loss>, end: u64| {
        let Some(mut loss) = loss else { return Ok(()) };
        loss.packed.end = end.max(loss.packed.start);
        report(loss)
    };
    loop {
        let plain_offset = walk.plain_offset();
        match decode_next(&mut walk, &mut rescue, input) {
            Ok(Some(start)) => {
                end_loss(loss.take(), start)?;
                output.write_all(walk.piece())?;
                while walk.next_piece() {
                    output.write_all(walk.piece())?;
                }
            }
            Ok(None) => break,
            Err(Fault::Io(error)) => return Err(error),
            Err(Fault::Damage(cause)) => {
                let start = walk.cursor().offset();
                loss.get_or_insert(Loss {
                    packed: start..start,
                    plain_offset,
                    cause,
                });
                let found = rescue.search(input, walk.cursor(), walk.found(), plain_offset)?;
                let Some(cursor) = found else { break };
                walk.ahead.pause(cursor.offset());
                walk.jump(cursor, plain_offset);
            }
        }
    }
    if loss.is_some() {
        end_loss(loss, input.file_len()?)?;
    }
    output.flush()?;
    Ok(walk.plain_offset())
}

/// Decodes the next block, and gives the byte where it starts.
fn decode_next<C: Cursor>(
    walk: &mut Walk<C>,
    rescue: &mut impl Rescue<C>,
    input: &mut Input<'_>,
) -> Result<Option<u64>, Fault> {
    let recovered = walk.plain_offset();
    let Some(place) = walk.find(input)? else {
        return Ok(None);
    };
    let start = place.packed.start;
    rescue.admit(input, place, recovered)?;
    walk.decode(input)?;
    Ok(Some(start))
}
