//! Sorts the rotations of a text in linear time, by induced sorting (SA-IS).

use alloc::vec;
use alloc::vec::Vec;

pub(crate) const POSITION_MASK: u32 = (1 << 30) - 1;
const EMPTY: u32 = u32::MAX;

/// Fills `rows` with the rotations' offsets, and returns how many times the text repeats its period.
pub(crate) fn sort_rotations<S: Copy + Ord + Into<u32>>(
    text: &[S],
    alphabet: usize,
    rows: &mut [u32],
) -> usize {
    let n = text.len();
    let Some(edge) = text.iter().position(|&symbol| symbol != text[0]) else {
        rows.iter_mut()
            .zip(0..)
            .for_each(|(row, position)| *row = position);
        return n;
    };
    let before = |position: usize| position.checked_sub(1).unwrap_or(n - 1);
    let mut is_s = vec![false; n];
    let (mut next, mut next_is_s) = (text[0], text[0] < text[edge]);
    for position in (0..n).rev() {
        next_is_s = text[position] < next || (text[position] == next && next_is_s);
        (is_s[position], next) = (next_is_s, text[position]);
    }
    let is_lms = |position: usize| is_s[position] && !is_s[before(position)];
    let lms: Vec<u32> = (0..n as u32)
        .filter(|&position| is_lms(position as usize))
        .collect();
    induce(text, alphabet, &is_s, &lms, rows);

    let mut names = vec![0; n / 2 + 1];
    let (mut name, mut previous) = (0u32, None);
    for position in rows
        .iter()
        .map(|&row| row as usize)
        .filter(|&position| is_lms(position))
    {
        let substring = |start: usize| {
            let len = (1..=n).find(|len| is_lms((start + len) % n)).unwrap_or(n);
            (start..=start + len).map(|at| text[at % n])
        };
        name += u32::from(previous.is_some_and(|other| !substring(other).eq(substring(position))));
        names[position / 2] = name;
        previous = Some(position);
    }
    let reduced: Vec<u32> = lms
        .iter()
        .map(|&position| names[position as usize / 2])
        .collect();
    let mut order = vec![0; lms.len()];
    let repeats = sort_rotations(&reduced, name as usize + 1, &mut order);
    order
        .iter_mut()
        .for_each(|index| *index = lms[*index as usize]);
    induce(text, alphabet, &is_s, &order, rows);
    repeats
}

fn induce<S: Copy + Into<u32>>(
    text: &[S],
    alphabet: usize,
    is_s: &[bool],
    seeds: &[u32],
    rows: &mut [u32],
) {
    let symbol = |position: usize| text[position].into() as usize;
    let before = |position: u32| (position as usize).checked_sub(1).unwrap_or(text.len() - 1);
    let mut bounds = vec![0; alphabet + 1];
    (0..text.len()).for_each(|position| bounds[symbol(position) + 1] += 1);
    (0..alphabet).for_each(|bucket| bounds[bucket + 1] += bounds[bucket]);
    rows.fill(EMPTY);
    let mut tails = bounds[1..].to_vec();
    for &seed in seeds.iter().rev() {
        tails[symbol(seed as usize)] -= 1;
        rows[tails[symbol(seed as usize)]] = seed;
    }
    tails.copy_from_slice(&bounds[1..]);
    for row in 0..rows.len() {
        let position = before(rows[row]);
        if rows[row] != EMPTY && !is_s[position] {
            rows[bounds[symbol(position)]] = position as u32;
            bounds[symbol(position)] += 1;
        }
    }
    for row in (0..rows.len()).rev() {
        let position = before(rows[row]);
        if is_s[position] {
            tails[symbol(position)] -= 1;
            rows[tails[symbol(position)]] = position as u32;
        }
    }
}
