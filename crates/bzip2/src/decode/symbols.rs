//! Reads a block's Huffman codes.

use alloc::format;

use rumple_bitio::{BitReader, Msb};
use rumple_codec::{Error, ErrorKind};
use rumple_huffman::DecodeTable;

use super::bits::{Bits, Halt};
use super::header::Header;
use crate::format::GROUP_LEN;

/// Symbols read for each refill. Longer codewords than usual cause another.
const PER_REFILL: usize = 5;

/// Why a batch of symbols ended before it was full.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    EndOfBlock,
    Starved,
    InvalidCode,
    NoSelector,
}

/// How far the symbols of a block have been read.
#[derive(Debug, Default)]
pub(super) struct SymbolReader {
    count: usize,
}

impl SymbolReader {
    /// Fills `batch`, or stops short. Returns how many symbols it holds; the block's last is not one.
    pub(super) fn read(
        &mut self,
        header: &Header,
        bits: &mut Bits<'_>,
        batch: &mut [u16],
    ) -> (usize, Option<Stop>) {
        // A local copy stays in registers.
        let mut reader = bits.reader;
        let (mut filled, mut stop) = (0, None);
        while filled < batch.len() && stop.is_none() {
            let Some(&selector) = header.selectors.get(self.count / GROUP_LEN) else {
                stop = Some(Stop::NoSelector);
                break;
            };
            let end = batch.len().min(filled + GROUP_LEN - self.count % GROUP_LEN);
            let mut group = Group {
                table: &header.tables[usize::from(selector)],
                end_of_block: header.alphabet_len - 1,
                reader: &mut reader,
                count: 0,
            };
            stop = group.read(&mut batch[filled..end]).err();
            filled += group.count;
            self.count += group.count;
        }
        bits.reader = reader;
        (filled, stop)
    }

    /// What `stop` means for the block: nothing wrong, if that has ended.
    pub(super) fn outcome(&self, stop: Stop, bits: &Bits<'_>) -> Result<(), Halt> {
        let count = self.count;
        let (kind, message) = match stop {
            Stop::EndOfBlock => return Ok(()),
            Stop::Starved => return Err(Halt::Starved),
            Stop::InvalidCode => (
                ErrorKind::InvalidCode,
                format!("the code of the block's symbol {count} is not in its table"),
            ),
            Stop::NoSelector => (
                ErrorKind::Corrupt,
                format!("a block goes on past the {count} symbols that it has selectors for"),
            ),
        };
        Err(Error::new(kind, bits.position() / 8, message).into())
    }
}

/// Symbols that share a table.
struct Group<'a, 'input> {
    table: &'a DecodeTable,
    end_of_block: usize,
    reader: &'a mut BitReader<'input, Msb>,
    count: usize,
}

impl Group<'_, '_> {
    #[inline(always)]
    fn read(&mut self, symbols: &mut [u16]) -> Result<(), Stop> {
        let (whole, rest) = symbols.as_chunks_mut::<PER_REFILL>();
        for symbols in whole {
            self.reader.refill();
            for symbol in symbols {
                *symbol = self.next()?;
            }
        }
        for symbol in rest {
            *symbol = self.next()?;
        }
        Ok(())
    }

    /// A codeword that lies within the buffered bits is right, whatever stands behind them.
    #[inline(always)]
    fn next(&mut self) -> Result<u16, Stop> {
        let (symbol, length) = match self.look_up() {
            Some((symbol, length)) if length <= self.reader.buffered() => (symbol, length),
            _ => {
                core::hint::cold_path();
                let buffered = self.reader.refill();
                // Past the input stand zeros. The gap in an incomplete code is at its high end, so
                // if those fall in it, any bits would.
                let found = self.look_up().ok_or(Stop::InvalidCode)?;
                (found.1 <= buffered)
                    .then_some(found)
                    .ok_or(Stop::Starved)?
            }
        };
        self.reader.consume(length);
        if symbol == self.end_of_block {
            return Err(Stop::EndOfBlock);
        }
        self.count += 1;
        Ok(symbol as u16)
    }

    #[inline(always)]
    fn look_up(&self) -> Option<(usize, u32)> {
        self.table.decode(u64::from(self.reader.peek(32)) << 32)
    }
}
