//! Sorts the rotations of a reduced text in one backward sweep, if few of its names repeat.

use alloc::vec::Vec;

pub(super) enum Outcome {
    Sorted,
    Unsorted { alphabet: usize },
}

const LAST: u32 = 1 << 31;
const ALONE: u32 = 1 << 31;

#[inline(never)]
pub(super) fn sort(text: &mut [u32], alphabet: usize, work: &mut [u32]) -> Outcome {
    let len = text.len();
    if alphabet < len / 4 {
        return Outcome::Unsorted { alphabet };
    }
    let rows = &mut work[..len];
    group(text, alphabet, rows);
    if sweep(text, rows).is_some() {
        return Outcome::Sorted;
    }
    let mut alphabet = 0;
    for &entry in &*rows {
        text[(entry & !LAST) as usize] = alphabet;
        alphabet += u32::from(entry & LAST != 0);
    }
    Outcome::Unsorted {
        alphabet: alphabet as usize,
    }
}

#[inline(never)]
fn group(text: &mut [u32], alphabet: usize, rows: &mut [u32]) {
    let heads = &mut rows[..alphabet];
    heads.fill(0);
    text.iter().for_each(|&name| heads[name as usize] += 1);
    let mut row = 0;
    for head in heads.iter_mut() {
        let count = *head;
        *head = row | if count == 1 { ALONE } else { 0 };
        row += count;
    }
    text.iter_mut()
        .for_each(|name| *name = heads[*name as usize]);
    // The first row of a group counts its members, and is then filled last.
    rows.fill(0);
    text.iter()
        .for_each(|&rank| rows[(rank & !ALONE) as usize] += 1);
    for (&rank, position) in text.iter().zip(0..) {
        let head = (rank & !ALONE) as usize;
        let state = rows[head];
        let left = (state & !LAST) - 1;
        rows[head] = left | LAST;
        rows[head + left as usize] = position | (!state & LAST);
    }
}

#[inline(never)]
fn sweep(ranks: &mut [u32], rows: &mut [u32]) -> Option<()> {
    let len = ranks.len();
    let anchor = ranks.iter().rposition(|&rank| rank & ALONE != 0)?;
    let mut budget = 4 * len;
    let mut members: Vec<u64> = Vec::new();
    for position in (0..anchor).rev().chain((anchor + 1..len).rev()) {
        if ranks[position] & ALONE != 0 {
            continue;
        }
        let head = ranks[position] as usize;
        members.clear();
        for &entry in &rows[head..] {
            let member = entry & !LAST;
            let next = ranks.get(member as usize + 1).unwrap_or(&ranks[0]) & !ALONE;
            members.push((u64::from(next) << 32) | u64::from(member));
            if entry & LAST != 0 {
                break;
            }
        }
        budget = budget.checked_sub(members.len())?;
        members.sort_unstable();
        members.push(u64::MAX);
        let mut rank = head as u32;
        for (row, pair) in (head..).zip(members.windows(2)) {
            let last = pair[0] >> 32 != pair[1] >> 32;
            let member = pair[0] as u32;
            rows[row] = member | if last { LAST } else { 0 };
            ranks[member as usize] = rank
                | if last & (rank == row as u32) {
                    ALONE
                } else {
                    0
                };
            rank = core::hint::select_unpredictable(last, row as u32 + 1, rank);
        }
    }
    Some(())
}
