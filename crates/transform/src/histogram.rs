//! Counts the bytes of a block, a quarter at a time.

/// A number for each byte value.
pub(crate) type ByteTable = [u32; 256];

/// The length of each quarter of a block of `len` bytes, until the block runs out.
pub(crate) fn quarter_len(len: usize) -> usize {
    len.div_ceil(4)
}

/// Cuts `items` into quarters. The last one is the shortest.
pub(crate) fn quarters<T>(items: &[T]) -> [&[T]; 4] {
    let mut chunks = items.chunks(quarter_len(items.len()).max(1));
    core::array::from_fn(|_| chunks.next().unwrap_or_default())
}

/// Counts each quarter's bytes.
///
/// In a run, each count must wait for the one before it, so the quarters take turns.
pub(crate) fn count_quarters(bytes: &[u8]) -> [ByteTable; 4] {
    let mut counts = [[0; 256]; 4];
    let quarters = quarters(bytes);
    let [a, b, c, d] = quarters;
    for (((&a, &b), &c), &d) in a.iter().zip(b).zip(c).zip(d) {
        for (counts, byte) in counts.iter_mut().zip([a, b, c, d]) {
            counts[usize::from(byte)] += 1;
        }
    }
    for (counts, quarter) in counts.iter_mut().zip(quarters) {
        for &byte in &quarter[d.len()..] {
            counts[usize::from(byte)] += 1;
        }
    }
    counts
}

/// Counts all the bytes.
pub fn count_bytes(bytes: &[u8]) -> [u32; 256] {
    // Clearing and adding four tables would take longer than counting a line of text.
    if bytes.len() <= 256 {
        let mut counts = [0; 256];
        bytes
            .iter()
            .for_each(|&byte| counts[usize::from(byte)] += 1);
        return counts;
    }
    let quarters = count_quarters(bytes);
    core::array::from_fn(|byte| quarters.iter().map(|counts| counts[byte]).sum())
}
