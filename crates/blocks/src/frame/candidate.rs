//! What looks like a block, to a reader that has not followed the headers before it.
//!
//! A block has no marker, so any two lengths that suit each other make a *candidate*. Its checksum
//! is its CRC XOR its position, which such a reader does not know. Decoding a candidate tells which
//! position it *implies*.

use alloc::vec::Vec;
use core::ops::Range;

use super::BlockFormat;
use super::layout::RECORD_LEN;

/// Twelve bytes that may be a block's header.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) offset: u64,
    pub(super) plain_len: u32,
    packed_len: u32,
    checksum: u32,
}

impl Candidate {
    /// `None` unless the lengths suit each other and a block size of `limit`.
    pub(super) fn read(record: &[u8], offset: u64, limit: u32) -> Option<Self> {
        let &[plain_len, packed_len, checksum] = record.as_chunks().0 else {
            return None;
        };
        let [plain_len, packed_len, checksum] =
            [plain_len, packed_len, checksum].map(u32::from_le_bytes);
        (plain_len <= limit && (1..=plain_len).contains(&packed_len)).then_some(Self {
            offset,
            plain_len,
            packed_len,
            checksum,
        })
    }

    pub(super) fn is_stored(self) -> bool {
        self.plain_len == self.packed_len
    }

    pub(super) fn end(self) -> u64 {
        self.offset + RECORD_LEN as u64 + u64::from(self.packed_len)
    }

    /// Where its payload lies in the file.
    pub(super) fn payload(self) -> Range<u64> {
        self.offset + RECORD_LEN as u64..self.end()
    }

    /// Whether these bytes from [`payload`](Self::payload) are all of it.
    pub(super) fn is_whole(self, payload: &[u8]) -> bool {
        payload.len() == self.packed_len as usize
    }

    /// The position at which it would check, if its whole `payload` decodes. `plain` is scratch space.
    pub(super) fn implied_position(
        self,
        format: &mut impl BlockFormat,
        version: u8,
        payload: &[u8],
        plain: &mut Vec<u8>,
    ) -> Option<u32> {
        if self.is_stored() {
            return Some(crc32fast::hash(payload) ^ self.checksum);
        }
        plain.resize(self.plain_len as usize, 0);
        let decodes = format.decode(version, payload, plain) == Ok(payload.len());
        decodes.then(|| crc32fast::hash(plain) ^ self.checksum)
    }
}
