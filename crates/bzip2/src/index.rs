//! The saved index of a file's blocks. `docs/formats/bzip2-index.md` specifies its bytes.

use alloc::vec::Vec;
use alloc::{format, string::String};
use core::fmt;

use rumple_codec::{Error, ErrorKind, Result};

use crate::format::STREAM_HEADER_LEN;

const MAGIC: [u8; 4] = *b"\xB7RMI";
const VERSION: u8 = 1;
/// The magic number, the version, the file's length and whether it has trailing data.
const HEADER_LEN: usize = 14;
const CHECKSUM_LEN: usize = 4;

/// No block is shorter. So a file of a given length has only so many entries.
const LEAST_BLOCK_BITS: u64 = 160;
/// 900,000 bytes, in which each five stand for a run of 259.
const MOST_PLAIN_LEN: u64 = 46_620_000;
/// So that the file's bits can be counted in 64 bits, with room to spare.
const MOST_FILE_LEN: u64 = 1 << 60;

/// Where each block of one `.bz2` file starts, and how much data it holds.
///
/// [`Bzip2::index`](crate::Bzip2::index) or an [indexing encoder](crate::Bzip2::indexing_encoder)
/// makes it, and [`Bzip2::seekable_with_index`](crate::Bzip2::seekable_with_index) uses it. It
/// takes about 10 bytes for each block when saved, and 16 in memory.
#[derive(Clone, PartialEq, Eq)]
pub struct Index {
    pub(crate) file_len: u64,
    pub(crate) has_trailing_data: bool,
    pub(crate) entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// The first bit of the block's marker.
    pub(crate) start: u64,
    pub(crate) plain_len: u32,
    pub(crate) crc: u32,
}

impl Index {
    pub(crate) fn new() -> Self {
        Self {
            file_len: 0,
            has_trailing_data: false,
            entries: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, start: u64, plain_len: usize, crc: u32) {
        self.entries.push(Entry {
            start,
            plain_len: plain_len as u32,
            crc,
        });
    }

    /// The length of the file's plain data.
    pub fn plain_len(&self) -> u64 {
        let lens = self.entries.iter().map(|entry| u64::from(entry.plain_len));
        lens.sum()
    }

    /// Whether the file had other bytes after its last stream. They may be padding, or streams that
    /// were wiped out, whose data the index then lacks.
    pub fn found_trailing_data(&self) -> bool {
        self.has_trailing_data
    }

    /// The bytes to save. Every later release reads them.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &[VERSION], &self.file_len.to_le_bytes()].concat();
        bytes.push(self.has_trailing_data.into());
        let mut last_start = 0;
        for entry in &self.entries {
            write_number(&mut bytes, entry.start - last_start);
            write_number(&mut bytes, entry.plain_len.into());
            bytes.extend(entry.crc.to_le_bytes());
            last_start = entry.start;
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Reads a saved index. It takes at most three times the memory of `bytes`.
    ///
    /// # Errors
    ///
    /// When `bytes` are not an index, or one that is damaged or of a later version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut fields = Fields {
            bytes: checked_body(bytes)?,
            at: MAGIC.len() + 1,
        };
        let file_len = u64::from_le_bytes(fields.array()?);
        if file_len > MOST_FILE_LEN {
            return Err(fields.fault(format!("a file of {file_len} bytes")));
        }
        let has_trailing_data = match fields.array()? {
            [0] => false,
            [1] => true,
            [other] => return Err(fields.fault(format!("{other} for trailing data, not 0 or 1"))),
        };
        // Counting first leaves no spare capacity, and takes no memory for an index that is refused.
        let mut count = 0;
        fields.for_each_entry(file_len, |_| count += 1)?;
        let mut entries = Vec::with_capacity(count);
        fields.for_each_entry(file_len, |entry| entries.push(entry))?;
        Ok(Self {
            file_len,
            has_trailing_data,
            entries,
        })
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index")
            .field("file_len", &self.file_len)
            .field("has_trailing_data", &self.has_trailing_data)
            .field("blocks", &self.entries.len())
            .finish()
    }
}

/// All of an index but its checksum, once that and its magic number and version are right.
fn checked_body(bytes: &[u8]) -> Result<&[u8]> {
    if MAGIC
        .iter()
        .zip(bytes)
        .any(|(wanted, found)| wanted != found)
    {
        let message = "this is not rumple's index of a bzip2 file: the magic number is wrong";
        return Err(Error::new(ErrorKind::BadMagic, 0, message));
    }
    if let Some(version) = bytes.get(MAGIC.len()).filter(|&&found| found != VERSION) {
        let message = format!("index version {version} is unknown (this release reads {VERSION})");
        let offset = MAGIC.len() as u64;
        return Err(Error::new(ErrorKind::UnsupportedVersion, offset, message));
    }
    let parts = bytes.split_last_chunk::<CHECKSUM_LEN>();
    let Some((body, &stated)) = parts.filter(|(body, _)| body.len() >= HEADER_LEN) else {
        let message = "the index ends before its checksum";
        return Err(Error::new(
            ErrorKind::Truncated,
            bytes.len() as u64,
            message,
        ));
    };
    let (stated, found) = (u32::from_le_bytes(stated), crc32fast::hash(body));
    if stated != found {
        let message = format!(
            "the index's checksum is {found:08x}, but it states {stated:08x}: it is damaged or cut short"
        );
        let offset = body.len() as u64;
        return Err(Error::new(ErrorKind::ChecksumMismatch, offset, message));
    }
    Ok(body)
}

/// LEB128: seven bits a byte, lowest first, with the top bit set in all but the last.
fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[derive(Clone, Copy, Debug)]
struct Fields<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Fields<'_> {
    fn for_each_entry(mut self, file_len: u64, mut take: impl FnMut(Entry)) -> Result<()> {
        let (mut start, mut least_step) = (0, 8 * STREAM_HEADER_LEN);
        while self.at < self.bytes.len() {
            let step = self.number()?;
            start += step;
            if step < least_step || start + LEAST_BLOCK_BITS > 8 * file_len {
                return Err(self.fault(format!("a block at bit {start}, where none can start")));
            }
            let plain_len = self.number()?;
            if !(1..=MOST_PLAIN_LEN).contains(&plain_len) {
                return Err(self.fault(format!("a block of {plain_len} bytes")));
            }
            take(Entry {
                start,
                plain_len: plain_len as u32,
                crc: u32::from_le_bytes(self.array()?),
            });
            least_step = LEAST_BLOCK_BITS;
        }
        Ok(())
    }

    /// A number below 2⁶³, in its shortest form.
    fn number(&mut self) -> Result<u64> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let [byte] = self.array()?;
            number |= u64::from(byte & 0x7F) << shift;
            match byte {
                0 if shift > 0 => break,
                ..0x80 => return Ok(number),
                _ => {}
            }
        }
        Err(self.fault("a number in too many bytes".into()))
    }

    fn array<const LEN: usize>(&mut self) -> Result<[u8; LEN]> {
        let array = self.bytes[self.at..].first_chunk();
        let array = *array.ok_or_else(|| self.fault("only part of its last entry".into()))?;
        self.at += LEN;
        Ok(array)
    }

    /// An error at the last byte that was read.
    fn fault(&self, stated: String) -> Error {
        let message = format!("the index states {stated}");
        Error::new(ErrorKind::Corrupt, self.at as u64 - 1, message)
    }
}
