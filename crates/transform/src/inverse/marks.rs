//! Cuts a table of links at evenly spaced rows, so that many walks can start and end there.
//!
//! A *marked* row keeps its last byte, but in place of its link it gives its own number among the
//! marks, plus the number of rows. No row has that number, so the bounds check of a walk's next step
//! finds the mark, and no other test is needed.

/// A cache line of entries and one more.
const STAGGER: u32 = 17;

/// A table of links that can be cut.
pub(super) trait Chain {
    /// `link << 8 | last byte` for `row`, or `None` if it is past the rows.
    fn follow(&self, row: u32) -> Option<u64>;

    /// Replaces the link of each marked row by its [`stop`](Marks::stop).
    fn cut(&mut self, marks: Marks);
}

/// The marked rows: `first`, `first + spacing` and so on.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    len: u32,
    pub(super) spacing: u32,
    first: u32,
}

impl Marks {
    /// Marks among `len` rows, of which one is on `start_row`.
    ///
    /// Every mark has a fixed cost, while long walks leave walkers idle at the end. A spacing near the
    /// square root of the length balances the two. In repetitive data walkers keep their distances, so
    /// with a power of two they would fight for one cache set.
    pub(super) fn new(len: usize, start_row: u32) -> Self {
        let spacing = (1 << (len.ilog2() / 2)) + STAGGER;
        Self {
            len: len as u32,
            spacing,
            first: start_row % spacing,
        }
    }

    pub(super) fn rows(self) -> impl Iterator<Item = u32> {
        (self.first..self.len).step_by(self.spacing as usize)
    }

    pub(super) fn contains(self, row: u32) -> bool {
        row % self.spacing == self.first
    }

    /// What the marked `row` gives in place of its link.
    #[inline(always)]
    pub(super) fn stop(self, row: u32) -> u32 {
        self.len + row / self.spacing
    }

    /// The number of the mark that `link` stands for, unless it is a row.
    #[inline(always)]
    pub(super) fn number(self, link: u32) -> Option<usize> {
        link.checked_sub(self.len).map(|number| number as usize)
    }
}
