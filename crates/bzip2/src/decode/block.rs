//! One block's way back through the stages: Huffman codes, zero runs (RUNA and RUNB),
//! move-to-front, the transform from its start row (origPtr), and runs (RLE1).
//! [`BlockDecoder::read`] is the place to start.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use rumple_codec::{Error, ErrorKind};
use rumple_transform::{SymbolInverter, at_least};

use super::bits::{Bits, Halt};
use super::header::Header;
use super::symbols::SymbolReader;
use crate::crc::BlockCrc;
use crate::format::Level;
use crate::randomised::derandomise;
use crate::runs::RunDecoder;

/// The least room for expanded runs.
const LEAST_ROOM: usize = 8 << 10;

/// A block whose CRC holds.
#[derive(Debug, Default)]
pub(crate) struct CheckedBlock {
    /// Its bits in the input, from its marker on.
    pub(crate) bits: Range<u64>,
    pub(crate) crc: u32,
    pub(crate) plain_len: usize,
    /// Never shortened, so that it need not be zeroed again.
    buffer: Vec<u8>,
    content: Content,
}

#[derive(Debug)]
enum Content {
    /// This part of the buffer is still to be delivered.
    Plain(Range<usize>),
    /// A block can expand to 46 MB. One that grows much is kept with its runs coded, and is
    /// expanded again as it is delivered.
    Coded {
        len: usize,
        runs: RunDecoder,
        unsent: usize,
    },
}

impl Default for Content {
    fn default() -> Self {
        Self::Plain(0..0)
    }
}

impl CheckedBlock {
    /// Writes as many of the remaining plain bytes as fit, and returns their number.
    pub(crate) fn deliver(&mut self, output: &mut [u8]) -> usize {
        match &mut self.content {
            Content::Plain(unsent) => {
                let count = unsent.len().min(output.len());
                output[..count].copy_from_slice(&self.buffer[unsent.start..][..count]);
                unsent.start += count;
                count
            }
            Content::Coded { len, runs, unsent } => {
                let count = runs.expand(&self.buffer[..*len], output);
                *unsent -= count;
                count
            }
        }
    }

    pub(super) fn is_delivered(&self) -> bool {
        match &self.content {
            Content::Plain(unsent) => unsent.is_empty(),
            Content::Coded { unsent, .. } => *unsent == 0,
        }
    }

    pub(super) fn discard(&mut self) {
        self.content = Content::default();
    }
}

/// Decodes blocks, each from any number of pieces of input.
#[derive(Debug, Default)]
pub(crate) struct BlockDecoder {
    /// The bit where the block's marker starts.
    start: u64,
    limit: usize,
    header: Header,
    symbols: SymbolReader,
    /// Whether the header is read, and `symbols` and `inverter` have begun on this block.
    in_symbols: bool,
    inverter: SymbolInverter,
    /// The inverter's scratch space, and afterwards the room for the expanded runs.
    buffer: Vec<u8>,
}

impl BlockDecoder {
    /// Starts on the block whose marker is at bit `start`, and has just been read.
    pub(crate) fn begin(&mut self, start: u64, level: Level) {
        (self.start, self.limit) = (start, level.block_len());
        self.in_symbols = false;
        self.header.restart();
    }

    /// Reads on to the end of the block, and leaves it in `block`.
    pub(crate) fn read(
        &mut self,
        bits: &mut Bits<'_>,
        block: &mut CheckedBlock,
    ) -> Result<(), Halt> {
        self.header.read(bits)?;
        self.link_rows(bits)?;
        let (len, room_len) = (self.inverter.len(), self.room_len());
        self.invert(&mut at_least(&mut block.buffer, room_len)[..len])?;
        self.expand_and_check(block)?;
        block.bits = self.start..bits.position();
        Ok(())
    }

    /// Reads the symbols, and hands them to the inverter.
    fn link_rows(&mut self, bits: &mut Bits<'_>) -> Result<(), Halt> {
        if !mem::replace(&mut self.in_symbols, true) {
            self.symbols.begin(&self.header);
            self.inverter.begin(&self.header.used, self.limit);
        }
        loop {
            let stop = self.symbols.read(&self.header, bits);
            let Some(used) = self.inverter.push(self.symbols.batch()) else {
                let limit = self.limit;
                let message =
                    format!("a block is longer than the {limit} bytes of its stream's level");
                return Err(self.fault(ErrorKind::Corrupt, message).into());
            };
            self.symbols.consume(used);
            if let Some(stop) = stop {
                return self.symbols.outcome(stop, bits);
            }
        }
    }

    fn invert(&mut self, coded: &mut [u8]) -> Result<(), Error> {
        let (row, len) = (self.header.start_row, coded.len());
        if row as usize >= len {
            let message = format!("start row {row} is not in a block of {len} bytes");
            return Err(self.fault(ErrorKind::Corrupt, message));
        }
        let room_len = self.room_len();
        self.inverter
            .invert(row, coded, at_least(&mut self.buffer, room_len));
        if self.header.randomised {
            derandomise(coded);
        }
        Ok(())
    }

    /// Expands the runs of the bytes in `block` for their CRC, and keeps the result if it is small.
    fn expand_and_check(&mut self, block: &mut CheckedBlock) -> Result<(), Error> {
        let (len, room_len) = (self.inverter.len(), self.room_len());
        let room = at_least(&mut self.buffer, room_len);
        let (mut runs, mut crc, mut plain_len) = (RunDecoder::default(), BlockCrc::default(), 0);
        loop {
            let written = runs.expand(&block.buffer[..len], room);
            crc.update(&room[..written]);
            plain_len += written;
            if written < room_len {
                break;
            }
        }
        if runs.lacks_count() {
            let message = "a block ends with four equal bytes and no count".into();
            return Err(self.fault(ErrorKind::Corrupt, message));
        }
        let (stated, found) = (self.header.crc, crc.value());
        if stated != found {
            let message = format!("a block's CRC is {found:08x}, but it states {stated:08x}");
            return Err(self.fault(ErrorKind::ChecksumMismatch, message));
        }
        (block.crc, block.plain_len) = (found, plain_len);
        block.content = if plain_len < room_len {
            mem::swap(&mut block.buffer, &mut self.buffer);
            Content::Plain(0..plain_len)
        } else {
            Content::Coded {
                len,
                runs: RunDecoder::default(),
                unsent: plain_len,
            }
        };
        Ok(())
    }

    /// Room for the block if its runs add an eighth. The two buffers swap, so both have this length,
    /// and it is the same for all blocks that are nearly full.
    fn room_len(&self) -> usize {
        let len = self.inverter.len().next_power_of_two().min(self.limit);
        LEAST_ROOM + len + len / 8
    }

    /// An error in the block as a whole, placed at its start.
    fn fault(&self, kind: ErrorKind, message: String) -> Error {
        Error::new(kind, self.start / 8, message)
    }
}
