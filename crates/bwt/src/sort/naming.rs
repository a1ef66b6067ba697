//! Names the LMS substrings once they are sorted, by comparing neighbours.

use super::Symbol;
use super::bitmap::Bitmap;

/// Given the LMS positions at the start of `work` in the order of their substrings, leaves the
/// reduced text at its end. Returns the number of distinct names.
#[inline(never)]
pub(super) fn name_substrings<S: Symbol>(
    text: &[S],
    lms: &Bitmap,
    lms_count: usize,
    work: &mut [u32],
) -> usize {
    // LMS positions are at least two apart, so each has a slot of its own at half its position.
    let (sorted, slots) = work.split_at_mut(lms_count);
    let wrapped = wrapped_substring(text, lms);
    let mut name_count = 0;
    let mut previous: &[S] = &[];
    for &position in &*sorted {
        let position = position as usize;
        let substring = match lms.ones_from(position + 1).next() {
            Some(end) => &text[position..=end],
            None => &wrapped,
        };
        name_count += u32::from(!substring.iter().eq(previous));
        slots[position / 2] = name_count - 1;
        previous = substring;
    }
    for (index, position) in lms.ones().enumerate() {
        slots[index] = slots[position / 2];
    }
    slots.copy_within(..lms_count, slots.len() - lms_count);
    name_count as usize
}

pub(super) fn wrapped_substring<S: Symbol>(text: &[S], lms: &Bitmap) -> alloc::vec::Vec<S> {
    let first = lms.ones().next().unwrap();
    let index = lms.words.iter().rposition(|&w| w != 0).unwrap();
    let last = index * 64 + lms.words[index].ilog2() as usize;
    [&text[last..], &text[..=first]].concat()
}
