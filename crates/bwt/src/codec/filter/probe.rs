//! Estimates how much of a block is long repeats, in a small part of the time that removing them takes.
//!
//! The block is cut into *pieces*, which are listed by hash. Now and then a *probe* asks whether the
//! bytes there repeat an earlier piece. That may be at any offset, so a probe tries a piece's length of them.

use super::repeats::HASH_FACTOR;
use crate::Sorter;

const PIECE_LEN: usize = 128;

/// A prime, so that the probes do not all fall at one offset of a page or a record.
const PIECES_PER_PROBE: usize = 31;

/// The percentage of probes that find a repeat. It borrows the workspace of `sorter`.
pub(super) fn percent_repeated(block: &[u8], sorter: &mut Sorter) -> usize {
    let pieces = block.as_chunks::<PIECE_LEN>().0;
    let slot_bits = pieces.len().max(1).ilog2() + 2;
    let slot_of = |piece| (hash(piece) >> (u32::BITS - slot_bits)) as usize;
    let listed = sorter.workspace(1 << slot_bits);
    listed.fill(0);
    let (mut probes, mut found) = (0, 0);
    for (number, piece) in pieces.iter().enumerate().skip(1) {
        if number % PIECES_PER_PROBE == 0 {
            let windows = block[number * PIECE_LEN..].windows(PIECE_LEN);
            let mut windows = windows.take(PIECE_LEN).filter_map(<[u8]>::first_chunk);
            let repeats = windows.any(|window| pieces[listed[slot_of(window)] as usize] == *window);
            (probes, found) = (probes + 1, found + usize::from(repeats));
        }
        listed[slot_of(piece)] = number as u32;
    }
    100 * found / probes.max(1)
}

/// A few words from all over a piece tell most pieces apart.
fn hash(piece: &[u8; PIECE_LEN]) -> u32 {
    let words = piece.as_chunks().0.iter().step_by(5);
    words.fold(0, |hash: u32, &word| {
        (hash.rotate_left(15) ^ u32::from_le_bytes(word)).wrapping_mul(HASH_FACTOR)
    })
}
