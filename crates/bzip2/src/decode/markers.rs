//! Finds block markers, which may start at any bit.
//!
//! A marker is 48 bits long, so it covers both bytes of a pair that starts at every fourth byte,
//! in one of 32 ways. Only where one of those 32 pairs stands is the rest compared.

use crate::format::{BLOCK_MARKER, MARKER_BITS};

/// The bytes from one probed pair to the next.
const STRIDE: usize = 4;
const STRIDE_BITS: usize = 8 * STRIDE;

/// One bit for each pair of bytes, set if the pair can be inside a marker.
static PAIRS: [u64; 1 << 10] = {
    let mut pairs = [0; 1 << 10];
    let mut lead = 0;
    while lead < STRIDE_BITS {
        let pair = (BLOCK_MARKER >> (MARKER_BITS as usize - 16 - lead)) as u16;
        pairs[pair as usize / 64] |= 1 << (pair % 64);
        lead += 1;
    }
    pairs
};

/// The first bit, from `from` on, where a whole block marker starts in `bytes`.
pub(super) fn find_marker(bytes: &[u8], from: usize) -> Option<usize> {
    let first = from.div_ceil(8);
    let mut rest = bytes.get(first..)?;
    while let Some(&pair) = rest.first_chunk() {
        let pair = u16::from_be_bytes(pair);
        if PAIRS[usize::from(pair) / 64] >> (pair % 64) & 1 == 1 {
            let at = 8 * (bytes.len() - rest.len());
            let mut starts = from.max(at.saturating_sub(STRIDE_BITS - 1))..=at;
            if let Some(start) = starts.find(|&start| is_marker(bytes, start)) {
                return Some(start);
            }
        }
        rest = rest.get(STRIDE..)?;
    }
    None
}

fn is_marker(bytes: &[u8], start: usize) -> bool {
    let end = start + MARKER_BITS as usize;
    bytes.get(start / 8..end.div_ceil(8)).is_some_and(|bytes| {
        let word = bytes
            .iter()
            .fold(0, |word, &byte| word << 8 | u64::from(byte));
        (word >> (end.wrapping_neg() % 8)) % (1 << MARKER_BITS) == BLOCK_MARKER
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;
    use alloc::{format, string::String};
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn finds_what_a_search_of_the_bits_as_text_finds(
            gaps in prop::collection::vec("[01]{0,70}", 1..5),
            from in 0..200usize,
        ) {
            let marker = format!("{BLOCK_MARKER:048b}");
            let mut text: String = gaps.join(&marker);
            text.truncate(text.len() / 8 * 8);
            let byte = |at| u8::from_str_radix(&text[8 * at..][..8], 2).unwrap();
            let bytes: Vec<u8> = (0..text.len() / 8).map(byte).collect();
            let expected = text.get(from..).and_then(|rest| Some(from + rest.find(&marker)?));
            prop_assert_eq!(find_marker(&bytes, from), expected);
        }
    }
}
