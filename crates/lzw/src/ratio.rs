//! When a `.Z` encoder gives up its full table: once the compression ratio falls.

/// The input bytes between two looks at the ratio.
const CHECK_GAP: u64 = 10_000;
/// The stream's ratio is compared in 256ths, as `compress` does.
const STREAM_SCALE: u128 = 1 << 8;
const TABLE_SCALE: u128 = 1 << 16;
/// The table's ratio may sink below its best by one part in this many.
const TABLE_TOLERANCE: u128 = 200;

/// Watches the ratio of the whole stream, and that of the part since the last clear. The first is
/// the classic test. It hardly moves once the stream is long, and the second still does.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RatioWatch {
    next_check: u64,
    /// The bytes in and out at the last clear.
    table_start: (u64, u64),
    best_stream_ratio: u128,
    best_table_ratio: u128,
}

impl RatioWatch {
    /// Starts to watch a table that begins after this many bytes.
    pub(crate) fn starting_at(bytes_in: u64, bytes_out: u64) -> Self {
        Self {
            next_check: bytes_in + CHECK_GAP,
            table_start: (bytes_in, bytes_out),
            best_stream_ratio: 0,
            best_table_ratio: 0,
        }
    }

    /// How much more input may pass before a look is due.
    pub(crate) fn bytes_until_check(&self, bytes_in: u64) -> usize {
        self.next_check.saturating_sub(bytes_in).min(CHECK_GAP) as usize
    }

    /// Looks at the ratios. If the table should be cleared, says so and starts to watch the next.
    pub(crate) fn has_fallen(&mut self, bytes_in: u64, bytes_out: u64) -> bool {
        let (start_in, start_out) = self.table_start;
        let stream_ratio = ratio(bytes_in, bytes_out, STREAM_SCALE);
        let table_ratio = ratio(bytes_in - start_in, bytes_out - start_out, TABLE_SCALE);
        let table_floor = self.best_table_ratio - self.best_table_ratio / TABLE_TOLERANCE;
        if stream_ratio < self.best_stream_ratio || table_ratio < table_floor {
            *self = Self::starting_at(bytes_in, bytes_out);
            return true;
        }
        self.next_check = bytes_in + CHECK_GAP;
        self.best_stream_ratio = stream_ratio;
        self.best_table_ratio = self.best_table_ratio.max(table_ratio);
        false
    }
}

fn ratio(bytes_in: u64, bytes_out: u64, scale: u128) -> u128 {
    u128::from(bytes_in) * scale / u128::from(bytes_out.max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fall_is_seen_however_long_the_stream() {
        let (start_in, start_out) = (10 << 40, 3 << 40);
        let mut watch = RatioWatch::starting_at(start_in, start_out);
        assert!(!watch.has_fallen(start_in + 300_000, start_out + 100_000));
        assert!(!watch.has_fallen(start_in + 310_000, start_out + 103_333));
        assert!(watch.has_fallen(start_in + 320_000, start_out + 113_333));
    }
}
