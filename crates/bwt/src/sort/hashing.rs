//! Names the LMS substrings of a text of bytes by looking them up in a hash table.

use alloc::vec::Vec;

use super::bitmap::Bitmap;

const KEY_BYTES: usize = 8;
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone, Copy)]
struct Entry {
    key: u64,
    start: u32,
    len: u32,
}

#[inline(never)]
pub(super) fn name_substrings(
    text: &[u8],
    lms: &Bitmap,
    lms_count: usize,
    work: &mut [u32],
) -> Option<usize> {
    let (free, reduced) = work.split_at_mut(work.len() - lms_count);
    let bits = (free.len() / 2).max(2).ilog2().min(21);
    let slots = free.get_mut(..1 << bits)?;
    slots.fill(0);
    let limit = slots.len() / 2;
    let mut budget = lms_count * 2;
    let wrapped = super::naming::wrapped_substring(text, lms);
    let bytes = |entry: &Entry| {
        text.get(entry.start as usize..(entry.start + entry.len) as usize)
            .unwrap_or(&wrapped)
    };
    let mut entries: Vec<Entry> = alloc::vec![Entry {
        key: u64::MAX,
        start: 0,
        len: 0
    }];
    let mut ends = lms.ones();
    let mut start = ends.next()?;
    let first = start;
    for id in reduced.iter_mut() {
        let end = ends.next().unwrap_or(text.len() + first);
        let len = end - start + 1;
        let mut entry = Entry {
            key: 0,
            start: start as u32,
            len: len as u32,
        };
        entry.key = match text.get(start..start + KEY_BYTES) {
            Some(eight) if len <= KEY_BYTES => {
                u64::from_be_bytes(eight.try_into().unwrap()) | (u64::MAX >> 1 >> (8 * len - 1))
            }
            _ => slow_key(bytes(&entry)),
        };
        let mut slot = (entry.key.wrapping_mul(MULTIPLIER) >> (64 - bits)) as usize;
        *id = loop {
            let id = slots[slot];
            let other = &entries[id as usize];
            if other.key == entry.key && (len <= KEY_BYTES || bytes(other) == bytes(&entry)) {
                break id;
            }
            if id == 0 {
                if entries.len() >= limit {
                    return None;
                }
                slots[slot] = entries.len() as u32;
                entries.push(entry);
                break slots[slot];
            }
            budget = budget.checked_sub(1)?;
            slot = (slot + 1) & (slots.len() - 1);
        };
        start = end;
    }
    rank(&mut entries, bytes, slots, reduced);
    Some(entries.len() - 1)
}

#[inline(never)]
fn rank<'a>(
    entries: &mut [Entry],
    bytes: impl Fn(&Entry) -> &'a [u8],
    slots: &mut [u32],
    reduced: &mut [u32],
) {
    let mut order: Vec<(u64, u32)> = entries
        .iter()
        .zip(0..)
        .skip(1)
        .map(|(entry, id)| {
            (
                if entry.len as usize > KEY_BYTES {
                    prefix(bytes(entry))
                } else {
                    entry.key
                },
                id,
            )
        })
        .collect();
    order.sort_unstable_by_key(|pair| pair.0);
    for tied in order.chunk_by_mut(|a, b| a.0 == b.0) {
        tied.sort_unstable_by(|a, b| {
            let (a, b) = (bytes(&entries[a.1 as usize]), bytes(&entries[b.1 as usize]));
            let common = a.len().min(b.len());
            a[..common].cmp(&b[..common]).then(b.len().cmp(&a.len()))
        });
    }
    for (&(_, id), name) in order.iter().zip(0..) {
        slots[id as usize] = name;
    }
    for id in reduced {
        *id = slots[*id as usize];
    }
}

fn prefix(bytes: &[u8]) -> u64 {
    if let Some(&eight) = bytes.first_chunk() {
        return u64::from_be_bytes(eight);
    }
    let mut padded = [0xFF; KEY_BYTES];
    padded[..bytes.len()].copy_from_slice(bytes);
    u64::from_be_bytes(padded)
}

#[inline(never)]
fn slow_key(bytes: &[u8]) -> u64 {
    if bytes.len() <= KEY_BYTES {
        return prefix(bytes);
    }
    let words = bytes[..bytes.len() - 1]
        .as_chunks()
        .0
        .iter()
        .chain(bytes.last_chunk());
    let hash = words.fold(bytes.len() as u64, |hash, &word| {
        (hash.rotate_left(29) ^ u64::from_le_bytes(word)).wrapping_mul(MULTIPLIER)
    });
    (hash >> 9) | (0xFF << 56)
}
