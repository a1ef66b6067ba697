//! Decodes the block at a given bit.

use alloc::format;
use alloc::vec::Vec;

use rumple_blocks::access::{Decode, Place};
use rumple_codec::{Error, ErrorKind};

use crate::decode::{Bits, BlockDecoder, CheckedBlock, Halt};
use crate::format::{BLOCK_MARKER, Level};

/// No longer block is read, which bounds both memory and how far back a split must look.
///
/// 900,000 codewords of 20 bits and the largest header take 2,283,000 bytes. Only steps in the
/// tables that undo each other could make a block longer.
pub(super) const LONGEST_BLOCK: u64 = 2_300_000;

/// All that decides what a block decodes to, besides the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    /// The first bit of its marker.
    pub(super) start: u64,
    pub(super) level: Level,
    /// The plain length and the CRC that an index gives it.
    pub(super) indexed: Option<(u32, u32)>,
}

/// The place of a block of which nothing is known but its start.
pub(super) fn unmeasured(start: u64, level: Level) -> Place<BlockDecoder> {
    Place {
        packed: start / 8..start / 8 + LONGEST_BLOCK,
        plain_len: None,
        key: Key {
            start,
            level,
            indexed: None,
        },
    }
}

impl Decode for BlockDecoder {
    type Key = Key;
    type Held = CheckedBlock;

    const IS_SMALL: bool = true;

    fn decode(
        &mut self,
        key: Key,
        packed: &[u8],
        _: &mut Vec<u8>,
        block: &mut CheckedBlock,
    ) -> Result<u64, Error> {
        let offset = key.start / 8;
        if packed.is_empty() {
            return Err(not_as_indexed(offset));
        }
        let mut bits = Bits::starting_at(packed, offset, key.start);
        // Without an index, the cursor has judged the marker.
        if !matches!(bits.read_marker(), Ok(BLOCK_MARKER)) && key.indexed.is_some() {
            return Err(not_as_indexed(offset));
        }
        self.begin(key.start, key.level);
        match (self.read(&mut bits, block), key.indexed) {
            (Ok(()), Some(indexed)) if indexed != (block.plain_len as u32, block.crc) => {
                Err(not_as_indexed(offset))
            }
            (Ok(()), _) => Ok(block.plain_len as u64),
            (Err(Halt::Starved), Some(_)) => Err(not_as_indexed(offset)),
            (Err(halt), _) => Err(explain(halt, offset, packed.len())),
        }
    }

    fn deliver(block: &mut CheckedBlock, piece: &mut [u8]) {
        let written = block.deliver(piece);
        debug_assert_eq!(written, piece.len());
    }
}

/// The error of an [`unmeasured`] block at byte `offset`, of whose range the file has `len` bytes.
pub(super) fn explain(halt: Halt, offset: u64, len: usize) -> Error {
    match halt {
        Halt::Failed(error) => error,
        Halt::Starved if len as u64 == LONGEST_BLOCK => {
            let message = format!("a block is longer than {LONGEST_BLOCK} bytes of the file");
            Error::new(ErrorKind::TooLarge, offset, message)
        }
        Halt::Starved => {
            let message = "the input ends inside a block";
            Error::new(ErrorKind::Truncated, offset + len as u64, message)
        }
    }
}

pub(super) fn not_as_indexed(offset: u64) -> Error {
    let message = "a block is not as the index states: the index is stale, or the file is damaged";
    Error::new(ErrorKind::Corrupt, offset, message)
}
