//! Induces the order of all rotations from the order of the LMS rotations.
//!
//! Within a bucket, rotations are ordered as their successors are, and those of type L come before
//! those of type S. An L rotation is larger than its successor, so a scan up the rows meets the
//! successor first, and can append the L rotation to the head of its bucket. A scan down the rows
//! then fills the tails with the S rotations in the same way.
//!
//! Whether a row has anything to induce is as good as random, so the scans do not branch on it.
//! Each row is tagged when it is placed, and the scans collect the tags of 64 rows in one word.

use super::Symbol;
use super::bitmap::{Bitmap, WORD_BITS, word_from_fn};
use super::buckets::Buckets;

/// The bits of a row that hold its position. The others are tags.
pub(crate) const POSITION_MASK: u32 = INDUCES_L - 1;
/// The position before this one has type L, and is for the upward scan to place.
const INDUCES_L: u32 = 1 << 30;
/// The position before this one has type S, and is for the downward scan to place.
const INDUCES_S: u32 = 1 << 31;
/// Having no tag, an empty row is passed over.
const EMPTY: u32 = 0;

/// Leaves the LMS positions at the start of `rows`, in the order of their LMS substrings.
///
/// Induction from LMS positions in any order sorts each rotation as far as its next LMS position.
#[inline(never)]
pub(super) fn sort_substrings<S: Symbol>(
    text: &[S],
    lms: &Bitmap,
    buckets: &Buckets,
    cursors: &mut [u32],
    rows: &mut [u32],
) {
    rows.fill(EMPTY);
    buckets.tails(cursors);
    for position in lms.ones() {
        rows[prepend(cursors, text[position])] = position as u32 | INDUCES_L;
    }
    scan_up(text, buckets, cursors, rows, |_, _| {});
    scan_down(text, buckets, cursors, rows, |_, _| {});

    // No row is empty now, and only the LMS positions have no tag.
    let mut found = 0;
    for row in 0..rows.len() {
        let entry = rows[row];
        rows[found] = entry;
        found += usize::from(entry <= POSITION_MASK);
    }
}

/// Sorts all rotations, given the `lms_count` LMS positions in order at the start of `rows`.
#[inline(never)]
pub(super) fn sort_all<S: Symbol>(
    text: &[S],
    lms_count: usize,
    buckets: &Buckets,
    cursors: &mut [u32],
    rows: &mut [u32],
    mut on_last_symbol: impl FnMut(usize, S),
) {
    rows[lms_count..].fill(EMPTY);
    buckets.tails(cursors);
    // No position moves down, so none is overwritten before it has moved.
    for rank in (0..lms_count).rev() {
        let position = core::mem::replace(&mut rows[rank], EMPTY);
        rows[prepend(cursors, text[position as usize])] = position | INDUCES_L;
    }
    scan_up(text, buckets, cursors, rows, &mut on_last_symbol);
    scan_down(text, buckets, cursors, rows, &mut on_last_symbol);
}

/// Places the L rotations.
#[inline(never)]
fn scan_up<S: Symbol>(
    text: &[S],
    buckets: &Buckets,
    heads: &mut [u32],
    rows: &mut [u32],
    mut on_last_symbol: impl FnMut(usize, S),
) {
    buckets.heads(heads);
    for base in (0..rows.len()).step_by(WORD_BITS) {
        // `waiting` has a bit for each row of this window that has yet to induce. New rows land
        // above the one that induces them, so the lowest bit is always the next in order.
        let mut waiting = window(&rows[base..], |bit| bit, INDUCES_L);
        while waiting != 0 {
            let source = base + waiting.trailing_zeros() as usize;
            waiting &= waiting - 1;
            let (position, first, last) = predecessor(text, rows[source]);
            let row = append(heads, first);
            let induces = last >= first;
            rows[row] = position | if induces { INDUCES_L } else { INDUCES_S };
            on_last_symbol(row, last);
            if row - base < WORD_BITS {
                core::hint::cold_path();
                waiting |= u64::from(induces) << (row - base);
            }
        }
    }
}

/// Places the S rotations, over the LMS positions that the upward scan started from.
#[inline(never)]
fn scan_down<S: Symbol>(
    text: &[S],
    buckets: &Buckets,
    tails: &mut [u32],
    rows: &mut [u32],
    mut on_last_symbol: impl FnMut(usize, S),
) {
    buckets.tails(tails);
    for base in (0..rows.len().div_ceil(WORD_BITS))
        .rev()
        .map(|index| index * WORD_BITS)
    {
        // The mirror image of the upward scan: bit 0 of `waiting` is the window's top row.
        let top = base + WORD_BITS - 1;
        let mut waiting = window(&rows[base..], |bit| bit, INDUCES_S).reverse_bits();
        while waiting != 0 {
            let source = top - waiting.trailing_zeros() as usize;
            waiting &= waiting - 1;
            let (position, first, last) = predecessor(text, rows[source]);
            let row = prepend(tails, first);
            let induces = last <= first;
            rows[row] = position | if induces { INDUCES_S } else { 0 };
            on_last_symbol(row, last);
            if row >= base {
                core::hint::cold_path();
                waiting |= u64::from(induces) << (top - row);
            }
        }
    }
}

/// Which of the first 64 of `rows` have `tag`.
#[inline(always)]
fn window(rows: &[u32], f: impl Fn(usize) -> usize, tag: u32) -> u64 {
    match rows.first_chunk::<WORD_BITS>() {
        Some(rows) => word_from_fn(|bit| rows[f(bit)] & tag != 0),
        None => rows
            .iter()
            .rfold(0, |word, row| (word << 1) | u64::from(row & tag != 0)),
    }
}

/// The rotation that starts one position before `entry`'s: its position, first and last symbol.
#[inline(always)]
fn predecessor<S: Symbol>(text: &[S], entry: u32) -> (u32, S, S) {
    let successor = (entry & POSITION_MASK) as usize;
    if successor >= 2 {
        (
            successor as u32 - 1,
            text[successor - 1],
            text[successor - 2],
        )
    } else {
        core::hint::cold_path();
        let position = if successor == 0 { text.len() - 1 } else { 0 };
        (
            position as u32,
            text[position],
            text[successor + text.len() - 2],
        )
    }
}

/// Takes the next free row from the head of `symbol`'s bucket.
#[inline(always)]
fn append(heads: &mut [u32], symbol: impl Symbol) -> usize {
    let head = &mut heads[symbol.index()];
    core::mem::replace(head, *head + 1) as usize
}

/// Takes the next free row from the tail of `symbol`'s bucket.
#[inline(always)]
fn prepend(tails: &mut [u32], symbol: impl Symbol) -> usize {
    let tail = &mut tails[symbol.index()];
    *tail -= 1;
    *tail as usize
}
