//! From the runs of a last column back to the line.

use alloc::vec::Vec;

use crate::Inverter;

/// Packed, because a line can have as many runs as bytes.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed)]
struct Run {
    count: u32,
    byte: u8,
}

/// A last column as runs, which take no memory for the bytes that they claim.
#[derive(Debug, Default)]
pub(super) struct Runs {
    /// No two neighbours have the same byte.
    runs: Vec<Run>,
    len: usize,
    last_column: Vec<u8>,
    inverter: Inverter,
}

impl Runs {
    /// The number of bytes in all the runs.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn clear(&mut self) {
        self.runs.clear();
        self.len = 0;
    }

    /// Appends a run. `count` is not zero, and keeps the line within its limit.
    pub(super) fn push(&mut self, count: usize, byte: u8) {
        self.len += count;
        let count = count as u32;
        match self.runs.last_mut() {
            Some(last) if last.byte == byte => last.count += count,
            _ => self.runs.push(Run { count, byte }),
        }
    }

    /// Sets `period` to the shortest text that gives the line at `row` when repeated, and returns
    /// how many times. Returns `None` if no line has this last column. `row` is below the length.
    pub(super) fn invert(&mut self, row: usize, period: &mut Vec<u8>) -> Option<usize> {
        // Repeating a text multiplies each run of its last column. And a column belongs to a text
        // with no repeats exactly if its links form one cycle, which a common factor of the
        // runs would split.
        let repeats = self
            .runs
            .iter()
            .fold(0, |divisor, run| gcd(run.count, divisor));
        self.last_column.clear();
        for run in &self.runs {
            self.last_column.extend(core::iter::repeat_n(
                run.byte,
                (run.count / repeats) as usize,
            ));
        }
        period.resize(self.last_column.len(), 0);
        let cycle_len = self
            .inverter
            .spell_cycle(&self.last_column, row as u32 / repeats, period);
        (cycle_len == period.len()).then_some(repeats as usize)
    }
}

fn gcd(mut a: u32, mut b: u32) -> u32 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
