//! Inverts a block straight from its symbols, as bzip2 needs: no last column is ever written.
//!
//! The rows of a run in the last column have consecutive links. So each run's entries are written
//! with a store or two, as soon as its rank and digits (RUNA and RUNB) are read. A link depends on
//! how many smaller bytes the block has, which is not known until its end. An entry therefore holds
//! only the number of earlier rows that end in the same byte, and each step adds the rest:
//!
//! ```text
//!  31                      8 7         0
//! | earlier rows with it    | last byte |
//! ```

use alloc::vec::Vec;
use core::array;
use core::ops::Range;

use super::links::LINK_SHIFT;
use super::marks::{Chain, Marks};
use super::pieces::Pieces;
use crate::histogram::ByteTable;
use crate::mtf::undo::{self, RankList, RankPass};
use crate::mtf::{ASCENDING, Order};
use crate::prefetch::prefetch_l1;
use crate::zero_runs::{DIGITS, starting_order};

/// A block is shorter than this, so that links and the stops of its marks fit an entry.
const LEN_LIMIT: usize = 1 << 23;

/// Symbols that are sorted into ranks and digits at once: one for each bit of a mask.
const WINDOW: usize = 64;

/// A run with this many digits is longer than any block.
const TOO_MANY_DIGITS: usize = LEN_LIMIT.ilog2() as usize + 1;

/// The entries that are written for every run. The next run overwrites any that are too many.
const SHORT_RUN: usize = 16;

/// The entries that are written at once for a longer run.
const LONG_STRIDE: usize = 32;

/// The cache lines ahead of the next entry that each window asks for.
const PREFETCHED_LINES: Range<usize> = 16..24;
const ENTRIES_PER_LINE: usize = 16;

/// The table grows by this many entries at most, so that they are still in cache when written.
const GROWTH: usize = 16 << 10;

/// Turns the symbols of a [`ZeroRunEncoder`](crate::ZeroRunEncoder) and one start row into a block.
///
/// Its workspace grows with the longest block so far, to 4 bytes for each byte.
#[derive(Clone)]
pub struct SymbolInverter {
    order: Order,
    /// For each byte, the entry of the next row that ends in it.
    next_entries: ByteTable,
    /// A run is a rank and the digits after it, but a block's first digits follow no rank. A spare
    /// row stands for one, so row `r` is at `r + 1`.
    entries: Vec<u32>,
    /// The entries that are final, the spare one among them.
    filled: usize,
    max_len: usize,
    pieces: Pieces,
}

impl Default for SymbolInverter {
    fn default() -> Self {
        Self {
            order: ASCENDING,
            next_entries: [0; 256],
            entries: Vec::new(),
            filled: 0,
            max_len: 0,
            pieces: Pieces::default(),
        }
    }
}

impl SymbolInverter {
    /// Starts a block of the `used` bytes that may be `max_len` long, which is under 8 MiB.
    pub fn begin(&mut self, used: &[bool; 256], max_len: usize) {
        assert!(max_len < LEN_LIMIT);
        (self.order, self.filled, self.max_len) = (starting_order(used), 0, max_len);
        self.next_entries = array::from_fn(|byte| byte as u32);
        let spare = &mut self.next_entries[usize::from(self.order[0])];
        *spare = spare.wrapping_sub(1 << LINK_SHIFT);
    }

    /// Takes the next symbols, none above 256, and returns how many it used; or `None` if the block
    /// is too long.
    ///
    /// A run ends only at the next rank. So the digits at the end of `symbols` are left, to be
    /// given again with what follows, and the block must end with one rank that adds no byte.
    pub fn push(&mut self, symbols: &[u16]) -> Option<usize> {
        let mut used = 0;
        loop {
            let end = self.entries.len().min(self.most_entries());
            let pass = LinkRuns {
                symbols: &symbols[used..],
                next_entries: &mut self.next_entries,
                room: &mut self.entries[self.filled..end],
            };
            let stop = undo::run(&mut self.order, pass);
            (used, self.filled) = (used + stop.used, self.filled + stop.filled);
            if stop.unfit_run.saturating_add(self.filled as u64) > 1 + self.max_len as u64 {
                return None;
            }
            if stop.unfit_run == 0 {
                return (symbols.len() - used < TOO_MANY_DIGITS).then_some(used);
            }
            self.grow(stop.unfit_run as usize);
        }
    }

    /// Room for the spare row, the longest block, and the widest store past its end.
    fn most_entries(&self) -> usize {
        1 + self.max_len + LONG_STRIDE
    }

    /// Makes room for `run` and more, so that a short block pays only for a short table.
    fn grow(&mut self, run: usize) {
        let more = self.filled.clamp(GROWTH / 4, GROWTH);
        let len = (self.filled + run + more).min(self.most_entries());
        if len > 2 * GROWTH {
            // Spare capacity costs nothing until it is touched, and saves copying later.
            self.entries
                .reserve_exact(self.most_entries() - self.entries.len());
        }
        self.entries.resize(len, 0);
    }

    /// The length of the block so far.
    pub fn len(&self) -> usize {
        self.filled.saturating_sub(1)
    }

    /// Whether the block has no bytes so far.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Fills `block` as [`Inverter::invert`](crate::Inverter::invert) does from one start row.
    /// `scratch` is workspace, and is best an eighth longer than the block. This uses the block up.
    ///
    /// # Panics
    ///
    /// If `block` does not have the block's length, or `start_row` is not within it.
    pub fn invert(&mut self, start_row: u32, block: &mut [u8], scratch: &mut [u8]) {
        assert!(block.len() == self.len() && (start_row as usize) < block.len());
        let mut first_link = 0;
        let to_links = self.next_entries.map(|next_entry| {
            let to_link = first_link << LINK_SHIFT;
            first_link += next_entry >> LINK_SHIFT;
            to_link
        });
        let links = RunLinks {
            entries: &mut self.entries[1..self.filled],
            to_links,
        };
        self.pieces.walk(links, start_row, block, scratch);
    }
}

rumple_codec::opaque_debug!(SymbolInverter);

/// Writes the entries of whole runs, until the symbols or the room run out.
struct LinkRuns<'a> {
    symbols: &'a [u16],
    next_entries: &'a mut ByteTable,
    room: &'a mut [u32],
}

struct Stop {
    /// The symbols that were used.
    used: usize,
    /// The entries that were finished.
    filled: usize,
    /// The length of the run that had no room, or 0 if the symbols ran out.
    unfit_run: u64,
}

impl RankPass for LinkRuns<'_> {
    type Output = Stop;

    #[inline(always)]
    fn run(self, list: &mut impl RankList) -> Stop {
        let (mut used, mut filled) = (0, 0u32);
        let mut padded = [0; WINDOW];
        // Each window starts just after a rank. That rank's byte is at the front of the list, and
        // none of its run is written yet.
        loop {
            let symbols = &self.symbols[used..];
            let window = symbols.first_chunk::<WINDOW>().unwrap_or_else(|| {
                padded = [0; WINDOW];
                padded[..symbols.len()].copy_from_slice(symbols);
                &padded
            });
            let mut narrow = [0; WINDOW];
            for (narrow, &symbol) in narrow.iter_mut().zip(window) {
                *narrow = symbol.min(DIGITS) as u8;
            }
            let (mut ranks, bits) = (list.above(&narrow, 1), list.above(&narrow, 0));
            for line in PREFETCHED_LINES {
                prefetch_l1(self.room, filled as usize + line * ENTRIES_PER_LINE);
            }
            let mut start = 0;
            let unfit_run = loop {
                if ranks == 0 {
                    break 0;
                }
                // With RUNA as 0, RUNB as 1 and the next rank as a leading 1, the digits spell one
                // more than their zeros in plain binary: the length of the whole run.
                let end = ranks.trailing_zeros() as usize;
                let run = (bits & (ranks ^ (ranks - 1))) >> start;
                let next_entry = &mut self.next_entries[usize::from(list.front())];
                let at = filled as usize;
                if let Some(entries) = self.room.get_mut(at..at + SHORT_RUN) {
                    count_from(*next_entry, entries);
                } else {
                    break run;
                }
                if run > SHORT_RUN as u64 {
                    rumple_bitio::cold_path();
                    if !count_long_run(*next_entry, run, &mut self.room[at..]) {
                        break run;
                    }
                }
                filled += run as u32;
                *next_entry = next_entry.wrapping_add((run as u32) << LINK_SHIFT);
                list.promote(usize::from(window[end]).wrapping_sub(1));
                (ranks, start) = (ranks & (ranks - 1), end + 1);
            };
            used += start;
            if start == 0 || unfit_run > 0 {
                return Stop {
                    used,
                    filled: filled as usize,
                    unfit_run,
                };
            }
        }
    }
}

/// Fills `entries` with `first` and the entries of the next rows with its byte.
#[inline(always)]
fn count_from(first: u32, entries: &mut [u32]) {
    for (entry, offset) in entries.iter_mut().zip(0..) {
        *entry = first.wrapping_add(offset << LINK_SHIFT);
    }
}

/// Writes the entries of a run in whole strides, and says whether there was room for those.
#[inline(always)]
fn count_long_run(mut first: u32, run: u64, room: &mut [u32]) -> bool {
    let strides = room.as_chunks_mut::<LONG_STRIDE>().0;
    let needed = usize::try_from(run.div_ceil(LONG_STRIDE as u64));
    let Some(strides) = needed.ok().and_then(|needed| strides.get_mut(..needed)) else {
        return false;
    };
    for stride in strides {
        count_from(first, stride);
        first = first.wrapping_add((LONG_STRIDE as u32) << LINK_SHIFT);
    }
    true
}

struct RunLinks<'a> {
    entries: &'a mut [u32],
    /// For each byte, what to add to an entry that has it, so that it holds the link.
    to_links: ByteTable,
}

impl Chain for RunLinks<'_> {
    #[inline(always)]
    fn follow(&self, row: u32) -> Option<u64> {
        let entry = *self.entries.get(row as usize)?;
        let both = u64::from(entry + self.to_links[usize::from(entry as u8)]);
        // A table of this size is seldom further away than the last-level cache.
        prefetch_l1(self.entries, (both >> LINK_SHIFT) as usize);
        Some(both)
    }

    fn cut(&mut self, marks: Marks) {
        for row in marks.rows() {
            let entry = &mut self.entries[row as usize];
            let byte = *entry as u8;
            let both = marks.stop(row) << LINK_SHIFT | u32::from(byte);
            *entry = both - self.to_links[usize::from(byte)];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Inverter, ZeroRunEncoder};
    use alloc::vec;
    use proptest::prelude::*;

    /// Gives `inverter` the symbols of `column`, `cut` at a time, and says whether they fitted.
    fn link(inverter: &mut SymbolInverter, column: &[u8], cut: usize, max_len: usize) -> bool {
        let used = array::from_fn(|byte| column.contains(&(byte as u8)));
        let (mut encoder, mut symbols) = (ZeroRunEncoder::new(&used), Vec::new());
        encoder.push(column, &mut symbols);
        encoder.finish(&mut symbols);
        symbols.push(DIGITS);

        inverter.begin(&used, max_len);
        let mut waiting = Vec::new();
        symbols.chunks(cut).all(|piece| {
            waiting.extend(piece);
            let used = inverter.push(&waiting);
            used.map(|used| waiting.drain(..used)).is_some()
        })
    }

    fn columns() -> impl Strategy<Value = Vec<u8>> {
        let length = prop_oneof![40 => 1..4usize, 8 => 1..100usize, 1 => 250..9000usize];
        let run = (prop_oneof![0..3u8, any::<u8>()], length).prop_map(|(byte, n)| vec![byte; n]);
        prop::collection::vec(run, 1..400).prop_map(|runs| runs.concat())
    }

    proptest! {
        #![proptest_config(rumple_codec::testkit::seeded())]

        #[test]
        fn symbols_invert_as_their_column_does(
            columns in [columns(), columns()],
            cut in 1..300usize,
            row: u32,
            scratch_len in 0..40_000usize,
        ) {
            let mut inverter = SymbolInverter::default();
            for column in columns {
                let (len, row) = (column.len(), row % column.len() as u32);
                prop_assert!(!link(&mut inverter, &column, cut, len - 1));
                prop_assert!(link(&mut inverter, &column, cut, len));
                let (mut block, mut expected) = (vec![0; len], vec![0; len]);
                inverter.invert(row, &mut block, &mut vec![0; scratch_len]);
                Inverter::new().invert(&column, &[row], &mut expected).unwrap();
                prop_assert!(block == expected);
            }
        }
    }

    #[test]
    fn a_run_of_any_number_of_digits_is_refused_without_taking_memory() {
        for digits in 10..200 {
            for digit in [0, 1] {
                let mut inverter = SymbolInverter::default();
                inverter.begin(&[true; 256], 1000);
                let symbols = [vec![5], vec![digit; digits], vec![5]].concat();
                assert_eq!(inverter.push(&symbols), None, "{digits} digits");
                assert!(inverter.entries.len() < 2000);
            }
        }
    }
}
