//! Moves bitmaps between whole words, where the kernels want them, and any bit offset of a segment.

use alloc::vec::Vec;

/// The bits of a word, and so the symbols that a kernel handles at once.
pub(super) const WORD: usize = 64;

/// The word that begins `shift` bits into `low`. Two shifts, because `shift` may be 0.
#[inline(always)]
fn straddle(low: u64, high: u64, shift: usize) -> u64 {
    low >> shift | high << 1 << (WORD - 1 - shift)
}

/// Zeroes the bits of `words` past the first `len`, which end in the last word.
#[inline(always)]
fn trim(words: &mut [u64], len: usize) {
    if let Some(last) = words.last_mut() {
        *last &= u64::MAX >> (len.wrapping_neg() % WORD);
    }
}

/// Appends the `len` bits at bit `start` of `bytes` to `words`, and returns how many are set.
/// The caller has checked that they are there.
#[inline(always)]
pub(super) fn load(bytes: &[u8], start: usize, len: usize, words: &mut Vec<u64>) -> usize {
    let (first, count, shift) = (words.len(), len.div_ceil(WORD), start % 8);
    let source = &bytes[start / 8..];
    let whole = source.as_chunks().0;
    let pairs = whole.iter().zip(whole.get(1..).unwrap_or_default());
    let word = |(low, high): (&[u8; 8], &[u8; 8])| {
        straddle(u64::from_le_bytes(*low), u64::from_le_bytes(*high), shift)
    };
    words.extend(pairs.take(count).map(word));
    // Only the last two words of the input have no whole word after them.
    for index in words.len() - first..count {
        let window = source[8 * index..].iter().take(9);
        let window = window.rfold(0, |bits, &byte| bits << 8 | u128::from(byte));
        words.push((window >> shift) as u64);
    }
    let loaded = &mut words[first..];
    trim(loaded, len);
    loaded.iter().map(|word| word.count_ones() as usize).sum()
}

/// Bitmaps joined end to end, with no padding between them.
#[derive(Clone, Default)]
pub(super) struct Joined {
    /// The bits past `len` are zero.
    words: Vec<u64>,
    len: usize,
}

impl Joined {
    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.len = 0;
    }

    /// Appends the first `len` bits of `bitmap`, which end in its last word.
    #[inline(always)]
    pub(super) fn push(&mut self, bitmap: &[u64], len: usize) {
        // How much of the bitmap fills up the last word.
        let shift = self.len.wrapping_neg() % WORD;
        let Some((&first, later)) = bitmap.split_first() else {
            return;
        };
        if let Some(last) = self.words.last_mut() {
            *last |= straddle(0, first, shift);
        }
        let pairs = bitmap.iter().zip(later);
        self.words
            .extend(pairs.map(|(&low, &high)| straddle(low, high, shift)));
        self.words.push(bitmap[later.len()] >> shift);
        self.len += len;
        self.words.truncate(self.len.div_ceil(WORD));
        trim(&mut self.words, self.len);
    }

    /// Fills `bytes`, which are just enough for the bits.
    pub(super) fn write(&self, bytes: &mut [u8]) {
        debug_assert_eq!(bytes.len(), self.len.div_ceil(8));
        let (whole, rest) = bytes.as_chunks_mut();
        for (bytes, word) in whole.iter_mut().zip(&self.words) {
            *bytes = word.to_le_bytes();
        }
        if let Some(last) = self.words.get(whole.len()) {
            rest.copy_from_slice(&last.to_le_bytes()[..rest.len()]);
        }
    }
}
