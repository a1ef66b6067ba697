//! Listing blocks, and decoding one alone.

use std::io::ErrorKind::{Interrupted, UnexpectedEof};

use rumple_bzip2::{Block, Codec};
use rumple_codec::testkit::{Rough, data};

use crate::{BLOCK, level_1};

/// Two streams, with four blocks in all, and their plain bytes.
fn file() -> (Vec<u8>, Vec<u8>) {
    let parts = [data::text(2 * BLOCK + 500, 1), vec![0; 3 * BLOCK]];
    let packed = parts
        .iter()
        .flat_map(|part| level_1().encode(part).unwrap());
    (packed.collect(), parts.concat())
}

fn list(packed: &[u8]) -> Vec<Block> {
    level_1()
        .blocks(Rough::new(packed, Interrupted, 1))
        .map(Result::unwrap)
        .collect()
}

fn bytes_of<'a>(block: &Block, packed: &'a [u8]) -> &'a [u8] {
    &packed[block.packed_range().start as usize..block.packed_range().end as usize]
}

#[test]
fn each_block_decodes_alone_to_its_range() {
    let (packed, plain) = file();
    let (blocks, mut out) = (list(&packed), Vec::new());
    assert_eq!(blocks.len(), 4);
    for block in &blocks {
        let start = out.len() as u64;
        level_1()
            .decode_block(block, bytes_of(block, &packed), &mut out)
            .unwrap();
        assert_eq!(block.plain_range(), start..out.len() as u64);
    }
    assert!(out == plain);
    #[cfg(feature = "parallel")]
    assert!(
        level_1()
            .threads(2)
            .blocks(&packed[..])
            .map(Result::unwrap)
            .eq(blocks)
    );
}

#[test]
fn other_bytes_than_those_listed_are_refused() {
    let (packed, _) = file();
    let block = list(&packed)[1];
    let right = bytes_of(&block, &packed);
    let flipped = |at: usize| {
        let mut bytes = right.to_vec();
        bytes[at] ^= 1;
        bytes
    };
    for wrong in [
        Vec::new(),
        right[1..].to_vec(),
        flipped(2),
        flipped(8),
        flipped(right.len() / 2),
    ] {
        let mut out = b"kept".to_vec();
        assert!(level_1().decode_block(&block, &wrong, &mut out).is_err());
        assert_eq!(out, b"kept");
    }
}

#[test]
fn the_list_ends_after_an_error() {
    let (packed, _) = file();
    let cut = list(&packed)[1].packed_range().end as usize - 9;
    let outcomes = level_1()
        .blocks(&packed[..cut])
        .map(|block| block.err().map(|error| error.kind()));
    assert_eq!(outcomes.collect::<Vec<_>>(), [None, Some(UnexpectedEof)]);
}
