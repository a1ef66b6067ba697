//! The rows whose rotations start with the same symbol form that symbol's bucket.

use super::Symbol;
use super::bitmap::Bitmap;
use crate::histogram::count_quarters;

/// The sizes of the buckets in unary: for each symbol, a zero for each occurrence and then a one.
///
/// A reduced text may have nearly as many buckets as symbols, so a word for each would be dear.
pub(super) struct Buckets {
    sizes: Bitmap,
}

impl Buckets {
    /// Counts the symbols of `text` in `counts`, which has a word for each one of the alphabet.
    #[inline(never)]
    pub(super) fn count<S: Symbol>(text: &[S], counts: &mut [u32]) -> Self {
        if let Some(bytes) = S::as_bytes(text) {
            let quarters = count_quarters(bytes);
            for (byte, count) in counts.iter_mut().enumerate() {
                *count = quarters.iter().map(|quarter| quarter[byte]).sum();
            }
        } else {
            counts.fill(0);
            text.iter().for_each(|symbol| counts[symbol.index()] += 1);
        }
        let mut sizes = Bitmap::new(text.len() + counts.len());
        let mut end = 0;
        for (symbol, &count) in counts.iter().enumerate() {
            end += count as usize;
            sizes.insert(end + symbol);
        }
        Self { sizes }
    }

    /// Sets each symbol's cursor to the first row of its bucket.
    pub(super) fn heads(&self, cursors: &mut [u32]) {
        cursors[0] = 0;
        self.tails(&mut cursors[1..]);
    }

    /// Sets each symbol's cursor to the row after its bucket.
    #[inline(never)]
    pub(super) fn tails(&self, cursors: &mut [u32]) {
        for (symbol, (cursor, one)) in cursors.iter_mut().zip(self.sizes.ones()).enumerate() {
            *cursor = (one - symbol) as u32;
        }
    }
}
