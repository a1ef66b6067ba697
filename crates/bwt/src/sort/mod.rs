//! Sorts the rotations of a text in linear time, by induced sorting (SA-IS).
//!
//! A position has type S if the rotation that starts there is smaller than the next one, and
//! type L if it is larger. An S position after an L position is *leftmost S*, or LMS. At most
//! half of the positions are LMS, and their order determines the order of all the others:
//!
//! 1. [`classify`] finds the LMS positions. They cut the text into *LMS substrings*.
//! 2. Each substring is named by its rank, which gives a *reduced text* of names. [`hashing`] does
//!    that quickly when few substrings are distinct, and [`naming`] does it for any text.
//! 3. The rotations of the reduced text are sorted, which sorts the LMS positions. [`refine`] does
//!    that quickly when many names are distinct, and recursion does it for any text.
//! 4. [`induce`] places all other rotations in their [`buckets`], in two scans.
//!
//! The textbook algorithm sorts suffixes and ends the text with a sentinel. Here the text is a
//! circle at every level, so there is no sentinel, and a periodic text needs no special care: it
//! reduces in the end to a text of one repeated name, whose rotations may stand in any order.

mod bitmap;
mod buckets;
mod classify;
mod hashing;
mod induce;
mod naming;
mod refine;

use bitmap::Bitmap;
use buckets::Buckets;
pub(crate) use induce::POSITION_MASK;

/// A letter of a text: a byte, or a name in a reduced text.
pub(crate) trait Symbol: Copy + Ord + Into<u32> {
    /// The text as bytes, if that is what it is made of.
    fn as_bytes(_text: &[Self]) -> Option<&[u8]> {
        None
    }

    /// The symbol's number in its alphabet.
    #[inline]
    fn index(self) -> usize {
        self.into() as usize
    }
}

impl Symbol for u8 {
    fn as_bytes(text: &[u8]) -> Option<&[u8]> {
        Some(text)
    }
}

impl Symbol for u16 {}

impl Symbol for u32 {}

/// Sorts the rotations of `text`, whose symbols are less than `alphabet`.
///
/// Leaves their positions in `work[..text.len()]`, under [`POSITION_MASK`]; any more of `work` is
/// spare room. Tells `on_last_symbol` each row and the last symbol of its rotation. Returns how
/// many rotations are equal to each other, which is 1 unless the text is periodic.
pub(crate) fn sort_rotations<S: Symbol>(
    text: &[S],
    alphabet: usize,
    work: &mut [u32],
    mut on_last_symbol: impl FnMut(usize, S),
) -> usize {
    let Some(lms) = classify::lms_positions(text) else {
        for (row, &symbol) in text.iter().enumerate() {
            work[row] = row as u32;
            on_last_symbol(row, symbol);
        }
        return text.len();
    };
    let lms_count = lms.count_ones();
    let buckets = with_room(text.len(), alphabet, work, |_, counts| {
        Buckets::count(text, counts)
    });

    let name_count = S::as_bytes(text)
        .and_then(|bytes| hashing::name_substrings(bytes, &lms, lms_count, work))
        .unwrap_or_else(|| {
            with_room(text.len(), alphabet, work, |rows, cursors| {
                induce::sort_substrings(text, &lms, &buckets, cursors, rows);
            });
            naming::name_substrings(text, &lms, lms_count, work)
        });

    let (order, reduced) = work.split_at_mut(work.len() - lms_count);
    let repeats = sort_reduced(reduced, name_count, order);
    to_text_positions(&mut order[..lms_count], &lms, reduced);

    with_room(text.len(), alphabet, work, |rows, cursors| {
        induce::sort_all(text, lms_count, &buckets, cursors, rows, on_last_symbol);
    });
    repeats
}

/// Sorts the rotations of a reduced text as [`sort_rotations`] does, and may overwrite the text.
fn sort_reduced(reduced: &mut [u32], name_count: usize, work: &mut [u32]) -> usize {
    match refine::sort(reduced, name_count, work) {
        refine::Outcome::Sorted => 1,
        refine::Outcome::Unsorted { alphabet } => {
            sort_rotations(reduced, alphabet, work, |_, _| {})
        }
    }
}

/// Replaces each position in the reduced text by the LMS position that it stands for.
#[inline(never)]
fn to_text_positions(order: &mut [u32], lms: &Bitmap, scratch: &mut [u32]) {
    for (slot, position) in scratch.iter_mut().zip(lms.ones()) {
        *slot = position as u32;
    }
    for entry in order {
        *entry = scratch[(*entry & POSITION_MASK) as usize];
    }
}

/// Lends `job` the first `len` words of `work`, and `room` more words of unspecified content.
///
/// Those come from the rest of `work` if it is long enough, as it nearly always is for the large
/// alphabet of a reduced text.
fn with_room<T>(
    len: usize,
    room: usize,
    work: &mut [u32],
    job: impl FnOnce(&mut [u32], &mut [u32]) -> T,
) -> T {
    let (rows, spare) = work.split_at_mut(len);
    match spare.get_mut(..room) {
        Some(spare) => job(rows, spare),
        None => job(rows, &mut alloc::vec![0; room]),
    }
}
