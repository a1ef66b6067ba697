//! Counts the bytes of a segment.

/// Bytes that follow each other go to different tables, so that a repeated byte does not wait for
/// the store of its own count.
const TABLES: usize = 8;

/// How often each byte value occurs in a segment.
pub(super) fn histogram(bytes: &[u8]) -> [u32; 256] {
    let mut tables = [[0u16; 256]; TABLES];
    let (rows, rest) = bytes.as_chunks::<TABLES>();
    for row in rows {
        for (table, &byte) in tables.iter_mut().zip(row) {
            table[usize::from(byte)] += 1;
        }
    }
    for &byte in rest {
        tables[0][usize::from(byte)] += 1;
    }
    core::array::from_fn(|byte| tables.iter().map(|table| u32::from(table[byte])).sum())
}
