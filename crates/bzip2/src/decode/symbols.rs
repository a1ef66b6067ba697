//! Reads a block's Huffman codes.

use alloc::format;
use alloc::vec::Vec;

use rumple_bitio::{BitReader, Msb};
use rumple_codec::{Error, ErrorKind};
use rumple_prefix::DecodeTable;
use rumple_transform::accelerated;

use super::bits::{Bits, Halt};
use super::bursts::{Bursts, GroupRoom};
use super::header::Header;
use crate::format::GROUP_LEN;

/// Groups that pass to the next stage at once.
const BATCH_GROUPS: usize = 80;

/// Stands for the end of the block (EOB) in a batch: any rank will do, as it only ends the last run.
const LAST_RANK: u16 = 2;

/// Building a table's bursts takes about the time that they save on this many groups.
const GROUPS_PER_BURST_TABLE: usize = 200;

/// Why a batch of symbols ended before it was full.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    EndOfBlock,
    Starved,
    InvalidCode,
    NoSelector,
}

/// Reads the symbols of one block after another.
#[derive(Debug, Default)]
pub(super) struct SymbolReader {
    /// The symbols of this block that have been read.
    count: usize,
    /// The first `waiting` of these have been read and not consumed.
    batch: Vec<u16>,
    waiting: usize,
    /// One for each table, or none in a short block.
    bursts: Vec<Bursts>,
}

impl SymbolReader {
    pub(super) fn begin(&mut self, header: &Header) {
        (self.count, self.waiting) = (0, 0);
        let tables = header.tables();
        let is_long = header.selectors.len() >= GROUPS_PER_BURST_TABLE * tables.len();
        self.bursts
            .resize(if is_long { tables.len() } else { 0 }, Bursts::EMPTY);
        for (bursts, table) in self.bursts.iter_mut().zip(tables) {
            bursts.rebuild(table, header.end_of_block());
        }
    }

    /// Adds symbols to the batch, and says why if it stopped before that was full.
    pub(super) fn read(&mut self, header: &Header, bits: &mut Bits<'_>) -> Option<Stop> {
        let stop = accelerated(
            #[inline(always)]
            || {
                // A local copy stays in registers.
                let mut reader = bits.reader;
                let stop = self.fill_batch(header, &mut reader).err();
                bits.reader = reader;
                stop
            },
        );
        if let Some(Stop::EndOfBlock) = stop {
            self.batch[self.waiting] = LAST_RANK;
            self.waiting += 1;
        }
        stop
    }

    pub(super) fn batch(&self) -> &[u16] {
        &self.batch[..self.waiting]
    }

    /// Drops the first `count` symbols of the batch.
    pub(super) fn consume(&mut self, count: usize) {
        self.batch.copy_within(count..self.waiting, 0);
        self.waiting -= count;
    }

    #[inline(always)]
    fn fill_batch(&mut self, header: &Header, reader: &mut BitReader<'_, Msb>) -> Result<(), Stop> {
        let selectors = &header.selectors[self.count / GROUP_LEN..];
        let selectors = &selectors[..selectors.len().min(BATCH_GROUPS)];
        if selectors.is_empty() {
            return Err(Stop::NoSelector);
        }
        let room = self.waiting + (selectors.len() + 1) * GROUP_LEN;
        self.batch.resize(self.batch.len().max(room), 0);
        let mut done = self.count % GROUP_LEN;
        for &selector in selectors {
            let table = &header.tables()[usize::from(selector)];
            let bursts = self.bursts.get(usize::from(selector));
            let group = self.batch[self.waiting..]
                .first_chunk_mut()
                .expect("room was made");
            let mut end = done;
            let outcome = read_group(
                reader,
                table,
                bursts,
                header.end_of_block(),
                group,
                &mut end,
            );
            if done > 0 {
                // The group's first symbols went into an earlier batch.
                group.copy_within(done..end, 0);
            }
            self.count += end - done;
            self.waiting += end - done;
            outcome?;
            done = 0;
        }
        Ok(())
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

/// Reads a group's symbols from number `count` on, and keeps that up to date.
#[inline(always)]
fn read_group(
    reader: &mut BitReader<'_, Msb>,
    table: &DecodeTable,
    bursts: Option<&Bursts>,
    end_of_block: usize,
    group: &mut GroupRoom,
    count: &mut usize,
) -> Result<(), Stop> {
    loop {
        if let Some(bursts) = bursts {
            *count = bursts.read(reader, group, *count);
        }
        if *count >= GROUP_LEN {
            return Ok(());
        }
        group[*count] = read_symbol(reader, table, end_of_block)?;
        *count += 1;
    }
}

#[inline(always)]
fn read_symbol(
    reader: &mut BitReader<'_, Msb>,
    table: &DecodeTable,
    end_of_block: usize,
) -> Result<u16, Stop> {
    let buffered = reader.refill();
    // Bits past the input read as zeros. An incomplete code lacks only its highest codewords, so
    // if these bits match none with zeros after them, they match none whatever input follows.
    let (symbol, length) = table
        .decode(u64::from(reader.peek(32)) << 32)
        .ok_or(Stop::InvalidCode)?;
    if length > buffered {
        return Err(Stop::Starved);
    }
    reader.consume(length);
    if symbol == end_of_block {
        return Err(Stop::EndOfBlock);
    }
    Ok(symbol as u16)
}
