//! When a `.Z` encoder gives up its full table: as `compress` does, once the ratio falls.

/// The input bytes between two looks at the ratio.
const CHECK_GAP: u64 = 10_000;
/// The ratio's fractional bits. A fall smaller than that is not worth a new table.
const FRACTION_BITS: u32 = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RatioWatch {
    next_check: u64,
    /// The ratio at the last look, or 0 if this table has had none.
    last_ratio: u128,
}

impl RatioWatch {
    pub(crate) fn new() -> Self {
        Self {
            next_check: CHECK_GAP,
            last_ratio: 0,
        }
    }

    /// How much more input may pass before a look is due.
    pub(crate) fn bytes_until_check(&self, bytes_in: u64) -> usize {
        self.next_check.saturating_sub(bytes_in).min(CHECK_GAP) as usize
    }

    /// Looks at the ratio of the whole stream so far, and says whether the table should be cleared.
    pub(crate) fn has_fallen(&mut self, bytes_in: u64, bytes_out: u64) -> bool {
        let ratio = (u128::from(bytes_in) << FRACTION_BITS) / u128::from(bytes_out.max(1));
        let has_fallen = ratio < self.last_ratio;
        self.last_ratio = if has_fallen { 0 } else { ratio };
        self.next_check = bytes_in + CHECK_GAP;
        has_fallen
    }
}
