//! From bytes to ranks and the digits of zero runs (RUNA and RUNB).

use alloc::vec::Vec;

use super::starting_order;
use crate::cpu::{accelerated, word_from_fn};
use crate::mtf::Recency;

/// Bytes that the encoder compares at once: one for each bit of a mask.
const WINDOW: usize = 64;

/// Bytes for which the encoder makes room at once, so that the room is still in cache when used.
const PIECE: usize = 4096;

/// Digits that the encoder stores at once.
const WIDE_DIGITS: usize = 8;

/// For each number below 256, its bits as symbols (0 is RUNA, 1 is RUNB), the lowest first.
static SPELLINGS: [[u16; WIDE_DIGITS]; 256] = {
    let mut spellings = [[0; WIDE_DIGITS]; 256];
    let mut cell = 0;
    while cell < 256 * WIDE_DIGITS {
        let (value, bit) = (cell / WIDE_DIGITS, cell % WIDE_DIGITS);
        spellings[value][bit] = (value >> bit & 1) as u16;
        cell += 1;
    }
    spellings
};

/// Turns bytes into symbols from 0 to 256, in pieces of any size.
#[derive(Debug)]
pub struct ZeroRunEncoder {
    list: Recency,
    front: u8,
    /// The zeros seen and not yet written.
    run: usize,
}

impl ZeroRunEncoder {
    /// Starts a list with the `used` bytes first. If only those occur, no symbol is above their
    /// number.
    pub fn new(used: &[bool; 256]) -> Self {
        let order = starting_order(used);
        Self {
            list: Recency::new(&order),
            front: order[0],
            run: 0,
        }
    }

    /// Appends the symbols for `bytes`, but for a run that may go on. In all there are never more
    /// symbols than bytes.
    pub fn push(&mut self, bytes: &[u8], symbols: &mut Vec<u16>) {
        for bytes in bytes.chunks(PIECE) {
            append(symbols, bytes.len(), |room| {
                accelerated(
                    #[inline(always)]
                    || self.encode(bytes, room),
                )
            });
        }
    }

    /// Appends the last run.
    pub fn finish(self, symbols: &mut Vec<u16>) {
        append(symbols, 0, |room| write_run(self.run, room, 0));
    }

    /// Returns the number of symbols written.
    #[inline(always)]
    fn encode(&mut self, bytes: &[u8], symbols: &mut [u16]) -> usize {
        // The bytes from `run_start` up to the next change repeat the front of the list. It wraps
        // below zero for a run that began in an earlier piece.
        let mut run_start = self.run.wrapping_neg();
        let mut written = 0;
        for start in (0..bytes.len()).step_by(WINDOW) {
            let mut changes = changes(self.front, bytes, start);
            self.list.make_room(WINDOW);
            while changes != 0 {
                let at = start + changes.trailing_zeros() as usize;
                changes &= changes - 1;
                written = write_run(at.wrapping_sub(run_start), symbols, written);
                symbols[written] = u16::from(self.list.promote(bytes[at])) + 1;
                written += 1;
                run_start = at + 1;
            }
        }
        (self.front, self.run) = (bytes[bytes.len() - 1], bytes.len().wrapping_sub(run_start));
        written
    }
}

/// Lets `write` fill room for `most` symbols and a waiting run, and keeps as many as it returns.
fn append(symbols: &mut Vec<u16>, most: usize, write: impl FnOnce(&mut [u16]) -> usize) {
    let start = symbols.len();
    symbols.resize(start + most + usize::BITS as usize + WIDE_DIGITS, 0);
    let written = write(&mut symbols[start..]);
    symbols.truncate(start + written);
}

/// Writes the digits of `run` at `at`, and returns where they end. They are the bits of `run + 1`
/// below its highest, so an empty run needs no branch.
#[inline(always)]
fn write_run(run: usize, symbols: &mut [u16], mut at: usize) -> usize {
    let mut bits = run.wrapping_add(1);
    while bits >> WIDE_DIGITS != 0 {
        rumple_bitio::cold_path();
        symbols[at..at + WIDE_DIGITS].copy_from_slice(&SPELLINGS[bits % 256]);
        bits >>= WIDE_DIGITS;
        at += WIDE_DIGITS;
    }
    symbols[at..at + WIDE_DIGITS].copy_from_slice(&SPELLINGS[bits]);
    // `ilog2` would be compiled to an instruction that is slow on AMD's processors.
    at + 31 - (bits as u32).leading_zeros() as usize
}

/// Sets bit `i` if the byte at `start + i` differs from the one before it. `front` comes before all.
#[inline(always)]
fn changes(front: u8, bytes: &[u8], start: usize) -> u64 {
    let mut padded;
    let window = bytes.get(start.wrapping_sub(1)..);
    let window = match window.and_then(<[u8]>::first_chunk::<{ WINDOW + 1 }>) {
        Some(window) => window,
        None => {
            let rest = &bytes[start..bytes.len().min(start + WINDOW)];
            padded = [rest[rest.len() - 1]; _];
            padded[0] = start.checked_sub(1).map_or(front, |at| bytes[at]);
            padded[1..=rest.len()].copy_from_slice(rest);
            &padded
        }
    };
    word_from_fn(|at| window[at] != window[at + 1])
}
