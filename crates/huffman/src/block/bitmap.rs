//! Moves bitmaps between whole words, where the kernels want them, and any bit offset of a segment.

use alloc::vec::Vec;

/// The bits of a word, and so the symbols that a kernel handles at once.
pub(super) const WORD: usize = 64;

/// 64 bits of a bitmap, the first in the lowest bit of the first byte. The kernels look up its bytes
/// in tables, and loading a byte takes fewer instructions than cutting it out of an integer.
pub(super) type Word = [u8; WORD / 8];

/// The word that begins `shift` bits into `low` and ends in `high`. `high` moves in two shifts,
/// because one shift by 64 is not allowed.
#[inline(always)]
fn straddle(low: u64, high: u64, shift: usize) -> u64 {
    low >> shift | high << 1 << (WORD - 1 - shift)
}

#[inline(always)]
pub(super) fn count_ones(word: &Word) -> usize {
    u64::from_le_bytes(*word).count_ones() as usize
}

/// Zeroes the bits of `words` past the first `len`, which end in the last word. Returns how many of
/// them were set.
#[inline(always)]
fn trim(words: &mut [Word], len: usize) -> usize {
    let Some(last) = words.last_mut() else {
        return 0;
    };
    let (bits, kept) = (
        u64::from_le_bytes(*last),
        u64::MAX >> (len.wrapping_neg() % WORD),
    );
    *last = (bits & kept).to_le_bytes();
    (bits & !kept).count_ones() as usize
}

/// Appends the `len` bits at bit `start` of `bytes` to `words`, and returns how many are set.
/// The caller has checked that they are there.
#[inline(always)]
pub(super) fn load(bytes: &[u8], start: usize, len: usize, words: &mut Vec<Word>) -> usize {
    debug_assert!(start + len <= 8 * bytes.len());
    let (first, count, shift) = (words.len(), len.div_ceil(WORD), start % 8);
    let source = &bytes[start / 8..];
    let whole = source.as_chunks().0;
    let pairs = whole.iter().zip(whole.get(1..).unwrap_or_default());
    let mut ones = 0;
    words.extend(pairs.take(count).map(|(low, high): (&Word, &Word)| {
        let word = straddle(u64::from_le_bytes(*low), u64::from_le_bytes(*high), shift);
        ones += word.count_ones() as usize;
        word.to_le_bytes()
    }));
    // Only the last two words of the input have no whole word after them.
    for index in words.len() - first..count {
        let window = source[8 * index..].iter().take(9);
        let window = window.rfold(0, |bits, &byte| bits << 8 | u128::from(byte));
        let word = ((window >> shift) as u64).to_le_bytes();
        ones += count_ones(&word);
        words.push(word);
    }
    ones - trim(&mut words[first..], len)
}

/// Writes bitmaps end to end, with no padding between them.
pub(super) struct BitmapWriter<'a> {
    /// The part not yet written, which is just enough for `carry` and the bitmaps to come.
    bytes: &'a mut [u8],
    /// The bits after the last whole word. The others are zero.
    carry: u64,
    carry_len: usize,
}

impl<'a> BitmapWriter<'a> {
    pub(super) fn new(bytes: &'a mut [u8]) -> Self {
        Self {
            bytes,
            carry: 0,
            carry_len: 0,
        }
    }

    /// Appends the first `len` bits of `bitmap`, which end in its last word.
    #[inline(always)]
    pub(super) fn push(&mut self, bitmap: &[Word], len: usize) {
        debug_assert!(bitmap.len() == len.div_ceil(WORD) && self.carry_len < WORD);
        let Some((&first, later)) = bitmap.split_first() else {
            return;
        };
        // Each word of output is the top of one word of the bitmap, below the bottom of the next.
        let (shift, total) = (self.carry_len % WORD, self.carry_len + len);
        let moved_up = |low: Word, high: Word| {
            u64::from_le_bytes(low) >> 1 >> (WORD - 1 - shift) | u64::from_le_bytes(high) << shift
        };
        let whole;
        (whole, self.bytes) = core::mem::take(&mut self.bytes).split_at_mut(total / WORD * 8);
        self.carry |= u64::from_le_bytes(first) << shift;
        if let Some((front, rest)) = whole.as_chunks_mut().0.split_first_mut() {
            *front = self.carry.to_le_bytes();
            for (bytes, (&low, &high)) in rest.iter_mut().zip(bitmap.iter().zip(later)) {
                *bytes = moved_up(low, high).to_le_bytes();
            }
            self.carry = moved_up(
                bitmap[rest.len()],
                *later.get(rest.len()).unwrap_or(&[0; _]),
            );
        }
        self.carry_len = total % WORD;
        self.carry &= (1 << self.carry_len) - 1;
    }

    /// Writes the last bits, and zeros up to a whole byte.
    pub(super) fn finish(self) {
        let len = self.carry_len.div_ceil(8);
        self.bytes.copy_from_slice(&self.carry.to_le_bytes()[..len]);
    }
}
