//! The last-to-first (LF) mapping, which links each row to the rotation that starts one byte earlier.
//!
//! Moving a rotation's last byte to its front gives another rotation, and keeps the order of those
//! that end in the same byte. So the k-th row that ends in a byte links to the k-th row that
//! starts with it.

use super::Steps;
use super::marks::{Chain, Marks};
use crate::histogram::{ByteTable, quarter_len, quarters};
use crate::prefetch::prefetch_l2;

/// How many bits of its link a row's entry holds:
///
/// ```text
///  31                      8 7         0
/// | link, modulo 2^24       | last byte |
/// ```
const LINK_BITS: u32 = 24;
const LINK_MASK: u32 = (1 << LINK_BITS) - 1;
pub(super) const LINK_SHIFT: u32 = u8::BITS;

// `Links::step` restores a link's lost top bits, which works if a quarter has at most 2^24 rows.
const _: () = assert!(crate::MAX_BLOCK_LEN <= 4 << LINK_BITS);

/// Each row's last byte and link, in one `u32` so that a step costs one cache miss.
pub(super) struct Links<'a> {
    entries: &'a mut [u32],
    /// For each quarter of the rows and each byte, the link of the first row that ends in it.
    first_links: [ByteTable; 4],
    /// Where the links are cut, if the entries have no room to say so.
    marks: Option<Marks>,
}

impl<'a> Links<'a> {
    /// Links the rows of `last_column`, whose quarters have these `counts`, in `entries` of
    /// the same length.
    pub(super) fn build(
        last_column: &[u8],
        counts: &[ByteTable; 4],
        entries: &'a mut [u32],
    ) -> Self {
        let first_links = first_links(counts);
        let mut next_entries: [ByteTable; 4] = first_links
            .map(|links| core::array::from_fn(|byte| links[byte] << LINK_SHIFT | byte as u32));
        fill_entries(last_column, entries, |quarter, byte| {
            let next = &mut next_entries[quarter][usize::from(byte)];
            core::mem::replace(next, next.wrapping_add(1 << LINK_SHIFT))
        });
        Self {
            entries,
            first_links,
            marks: None,
        }
    }
}

impl Steps<1> for Links<'_> {
    #[inline(always)]
    fn step(&self, row: &mut u32) -> [u8; 1] {
        let len = self.entries.len();
        let entry = self.entries[*row as usize];
        let (byte, mut link) = (entry as u8, entry >> LINK_SHIFT);
        if len > 1 << LINK_BITS {
            // The link lost its top bits, but is less than a quarter's length past a known one.
            let quarter = *row / quarter_len(len) as u32;
            let first = self.first_links[quarter as usize][usize::from(byte)];
            link = first + (link.wrapping_sub(first) & LINK_MASK);
        }
        debug_assert!((link as usize) < len);
        prefetch_l2(self.entries, link as usize);
        *row = link;
        [byte]
    }
}

impl Links<'_> {
    /// Whether an entry can hold a stop, which is less than twice the number of rows.
    fn holds_stops(&self) -> bool {
        self.entries.len() <= 1 << (LINK_BITS - 1)
    }
}

impl Chain for Links<'_> {
    #[inline(always)]
    fn follow(&self, row: u32) -> Option<u64> {
        let entry = *self.entries.get(row as usize)?;
        if self.holds_stops() {
            prefetch_l2(self.entries, (entry >> LINK_SHIFT) as usize);
            return Some(entry.into());
        }
        let mut link = row;
        let [byte] = self.step(&mut link);
        if let Some(marks) = self.marks.filter(|marks| marks.contains(row)) {
            link = marks.stop(row);
        }
        Some(u64::from(link) << LINK_SHIFT | u64::from(byte))
    }

    fn cut(&mut self, marks: Marks) {
        if !self.holds_stops() {
            self.marks = Some(marks);
            return;
        }
        for row in marks.rows() {
            let entry = &mut self.entries[row as usize];
            *entry = marks.stop(row) << LINK_SHIFT | u32::from(*entry as u8);
        }
    }
}

/// For each quarter of the rows and each byte, the link of the first row that ends in it.
pub(super) fn first_links(counts: &[ByteTable; 4]) -> [ByteTable; 4] {
    let (mut first_links, mut row) = (*counts, 0);
    for byte in 0..256 {
        for first_links in &mut first_links {
            row += core::mem::replace(&mut first_links[byte], row);
        }
    }
    first_links
}

/// Sets each row's entry to `take(quarter, last byte)`, in order within each quarter. In a run each
/// entry waits for the one before it, so the four quarters take turns.
#[inline(always)]
pub(super) fn fill_entries(
    last_column: &[u8],
    entries: &mut [u32],
    mut take: impl FnMut(usize, u8) -> u32,
) {
    // Cells let the entries be cut into quarters just as the bytes are.
    let entries = quarters(core::cell::Cell::from_mut(entries).as_slice_of_cells());
    let bytes = quarters(last_column);
    let common = bytes[3].len();
    let common_entries = entries.map(|quarter| &quarter[..common]);
    let common_bytes = bytes.map(|quarter| &quarter[..common]);
    for row in 0..common {
        for quarter in 0..4 {
            common_entries[quarter][row].set(take(quarter, common_bytes[quarter][row]));
        }
    }
    for quarter in 0..4 {
        for (entry, &byte) in entries[quarter].iter().zip(bytes[quarter]).skip(common) {
            entry.set(take(quarter, byte));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::histogram::count_quarters;

    #[test]
    fn the_links_of_mississippi_are_its_next_column_reversed() {
        let column = b"ipssMpissii";
        let (mut entries, mut next) = ([0; 11], [0; 11]);
        let links = Links::build(column, &count_quarters(column), &mut entries);
        for row in 0..11 {
            let mut earlier = row;
            links.step(&mut earlier);
            next[earlier as usize] = row;
        }
        assert_eq!(next, [4, 0, 6, 9, 10, 1, 5, 2, 3, 7, 8]);
    }

    /// In a column of one byte, every row links to itself.
    #[test]
    fn only_marked_rows_stop_whether_or_not_entries_hold_stops() {
        for len in [1 << 23, (1 << 23) + 1] {
            let (column, mut entries) = (alloc::vec![7; len], alloc::vec![0; len]);
            let mut links = Links::build(&column, &count_quarters(&column), &mut entries);
            let marks = Marks::new(len, 5);
            links.cut(marks);
            let link = |row| links.follow(row).map(|both| (both >> 8, both as u8));
            for (number, row) in marks.rows().enumerate() {
                assert_eq!(link(row), Some(((len + number) as u64, 7)));
                assert_eq!(link(row - 1), Some((u64::from(row) - 1, 7)));
            }
            assert_eq!(link(len as u32), None);
        }
    }
}
