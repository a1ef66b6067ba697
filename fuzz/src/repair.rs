//! Makes a mutated stream's checksums right, so that the fuzzer gets past them.

use rumple::{Codec, ErrorKind};

use crate::OUTPUT_LIMIT;

const MOST_REPAIRS: usize = 4;

/// A checksum error gives the value found and then the value stated. This looks for the second in
/// the stream and puts the first in its place, which needs no knowledge of where checksums stand.
pub fn repair_checksums(codec: &impl Codec, packed: &mut [u8]) {
    for _ in 0..MOST_REPAIRS {
        let error = codec
            .decode_into(packed, &mut Vec::new(), OUTPUT_LIMIT)
            .err();
        let Some(error) = error.filter(|error| error.kind() == ErrorKind::ChecksumMismatch) else {
            return;
        };
        let words = error
            .message()
            .split(|c: char| !c.is_ascii_hexdigit())
            .filter(|word| word.len() == 8);
        let values: Vec<u32> = words
            .map(|word| u32::from_str_radix(word, 16).unwrap())
            .collect();
        let [found, stated] = values[..] else {
            panic!("this error does not give both checksums: {error}")
        };
        // bzip2 puts the high byte first, and the frame the low.
        if !replace(packed, stated, found)
            && !replace(packed, stated.swap_bytes(), found.swap_bytes())
        {
            return;
        }
    }
}

/// Replaces the first 32 bits that equal `old`, at any bit offset.
fn replace(bytes: &mut [u8], old: u32, new: u32) -> bool {
    let mut window = 0_u32;
    let end = (0..bytes.len() * 8).find(|&bit| {
        window = window << 1 | u32::from(bytes[bit / 8] >> (7 - bit % 8) & 1);
        bit >= 31 && window == old
    });
    let Some(end) = end else { return false };
    for place in (0..32).filter(|place| (old ^ new) >> place & 1 == 1) {
        bytes[(end - place) / 8] ^= 0x80 >> ((end - place) % 8);
    }
    true
}
