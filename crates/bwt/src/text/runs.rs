//! From the runs of a last column back to the line.
//!
//! This does not use [`Inverter`](crate::Inverter), which takes any column and leaves damage for a
//! checksum to find. With no checksum, the walk itself has to tell a transform from other bytes.

use alloc::vec::Vec;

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
    /// For each row, the row of the shift that starts one byte later.
    next: Vec<u32>,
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
        // with no repeats exactly if its `next` column is one cycle, which a common factor of the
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
        fill_next_column(&self.last_column, &mut self.next);

        let first_row = row / repeats as usize;
        let mut row = first_row;
        period.clear();
        loop {
            row = self.next[row] as usize;
            period.push(self.last_column[row]);
            if row == first_row {
                return (period.len() == self.last_column.len()).then_some(repeats as usize);
            }
        }
    }
}

/// A counting sort of the rows by their last bytes: the k-th row that starts with a byte is
/// followed by the k-th row that ends with it.
fn fill_next_column(last_column: &[u8], next: &mut Vec<u32>) {
    let mut first_rows = [0_u32; 256];
    for &byte in last_column {
        first_rows[usize::from(byte)] += 1;
    }
    let mut total = 0;
    for first_row in &mut first_rows {
        total += core::mem::replace(first_row, total);
    }
    next.resize(last_column.len(), 0);
    for (&byte, row) in last_column.iter().zip(0..) {
        let first_row = &mut first_rows[usize::from(byte)];
        next[*first_row as usize] = row;
        *first_row += 1;
    }
}

fn gcd(mut a: u32, mut b: u32) -> u32 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_column_of_mississippi() {
        let mut next = Vec::new();
        fill_next_column(b"ipssMpissii", &mut next);
        assert_eq!(next, [4, 0, 6, 9, 10, 1, 5, 2, 3, 7, 8]);
    }
}
