//! Splits a number into one of 16 *classes*, which a model predicts, and *extra bits*, which are
//! written as they are.

use crate::codec::vector::CELLS;

/// The most extra bits that a class may have.
pub(super) const MAX_EXTRA_BITS: u32 = 16;

/// From 0 to 15, with no extra bits.
pub(super) const NIBBLES: Classes = Classes::new(0, [0; CELLS]);

/// From 1 to 256.
pub(super) const RANKS: Classes = Classes::new(1, [0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6]);

/// From 1 to 66,560.
pub(super) const LENGTHS: Classes =
    Classes::new(1, [0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 5, 6, 7, 8, 9, 16]);

/// Every number from here on is in the last class.
const LISTED: usize = 1025;

/// Consecutive ranges of numbers, each as long as a power of two.
pub(super) struct Classes {
    pub(super) extra_bits: [u8; CELLS],
    /// The least number of each class.
    pub(super) first: [u32; CELLS],
    /// Added to a number of each class, with wrapping, this gives `number of extra bits << 16 | those bits`.
    pub(super) to_extra: [u32; CELLS],
    by_number: [u8; LISTED + 1],
}

impl Classes {
    const fn new(least: u32, extra_bits: [u8; CELLS]) -> Self {
        let mut first = [least; CELLS];
        let mut by_number = [CELLS as u8 - 1; LISTED + 1];
        let (mut class, mut number) = (0, 0);
        while class < CELLS - 1 {
            first[class + 1] = first[class] + (1 << extra_bits[class]);
            while number < first[class + 1] {
                by_number[number as usize] = class as u8;
                number += 1;
            }
            class += 1;
        }
        assert!(first[class] as usize <= LISTED && extra_bits[class] as u32 <= MAX_EXTRA_BITS);
        let (mut to_extra, mut class) = ([0; CELLS], 0);
        while class < CELLS {
            to_extra[class] =
                ((extra_bits[class] as u32) << MAX_EXTRA_BITS).wrapping_sub(first[class]);
            class += 1;
        }
        Self {
            extra_bits,
            first,
            to_extra,
            by_number,
        }
    }

    #[inline(always)]
    pub(super) fn class_of(&self, number: u32) -> usize {
        usize::from(self.by_number[(number as usize).min(LISTED)]) % CELLS
    }

    pub(super) const fn greatest(&self) -> u32 {
        self.first[CELLS - 1] + (1 << self.extra_bits[CELLS - 1]) - 1
    }
}
