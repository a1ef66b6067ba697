//! Splits and recovery among markers that start no block.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use rumple_bzip2::{Bzip2, Codec, Error, ErrorKind};

use crate::model::{BLOCK_MARKER, Block, bits, stream};

fn codecs() -> Vec<Bzip2> {
    vec![
        Bzip2::default(),
        #[cfg(feature = "parallel")]
        Bzip2::default().threads(2),
    ]
}

fn split(codec: Bzip2, packed: &[u8], range: Range<usize>) -> Result<Vec<u8>, ErrorKind> {
    let mut split = codec.split(Cursor::new(packed), range.start as u64..range.end as u64);
    let mut plain = Vec::new();
    let kind = |error: io::Error| error.downcast::<Error>().unwrap().kind();
    split.read_to_end(&mut plain).map(|_| plain).map_err(kind)
}

/// The recovered data, and the number of losses.
fn recover(codec: Bzip2, packed: &[u8]) -> (Vec<u8>, usize) {
    let (mut plain, mut losses) = (Vec::new(), 0);
    let count = |_| {
        losses += 1;
        Ok(())
    };
    codec.recover(packed, &mut plain, count).unwrap();
    (plain, losses)
}

/// Checks splits of `step` bytes each, an index and recovery.
#[track_caller]
fn assert_reads(packed: &[u8], plain: &[u8], step: usize) {
    for codec in codecs() {
        let starts = (0..packed.len()).step_by(step);
        let splits = starts.map(|start| split(codec, packed, start..start + step).unwrap());
        assert!(splits.flatten().eq(plain.iter().copied()));
        assert_eq!(codec.index(packed).unwrap().plain_len(), plain.len() as u64);
        assert!(recover(codec, packed) == (plain.to_vec(), 0));
    }
}

/// The bits of a good block that can be hidden among selectors.
fn decoy() -> String {
    let mut decoys = (b'a'..=b'z').map(|byte| Block::new(&[byte]).bits());
    decoys.find(|bits| !bits.contains("111111")).unwrap()
}

#[test]
fn bare_markers_and_good_blocks_inside_a_block() {
    let header = bits(u32::from_be_bytes(*b"BZh9").into(), 32);
    let end = bits(0x1772_4538_5090, 48) + &decoy()[48..80];
    let hidden = [
        bits(BLOCK_MARKER, 48),
        decoy(),
        decoy().repeat(3),
        header + &decoy() + &end,
    ];
    for (text, shift) in hidden
        .iter()
        .flat_map(|text| (0..8).map(move |shift| (text, shift)))
    {
        let hiding = |plain| Block::new(plain).hiding(&("0".repeat(shift) + text));
        let blocks = [hiding(b"one "), hiding(b"two "), Block::new(b"six")];
        assert_reads(&stream(9, &blocks), b"one two six", 1 + shift);
    }
}

/// The start of a block that takes whatever follows as its codewords, up to 900,000 of them.
fn endless_header() -> String {
    let block = Block {
        used: (0..=255).collect(),
        selectors: vec![0; 18_000],
        // Every byte is a codeword, and the end of the block has none.
        tables: vec![[vec![8; 256], vec![20; 2]].concat(); 2],
        symbols: Vec::new(),
        ..Block::new(b"x")
    };
    block.bits()
}

fn bytes_of(text: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&text[8 * at..][..8], 2).unwrap();
    (0..text.len() / 8).map(byte).collect()
}

#[test]
fn a_flood_of_good_blocks_inside_others() {
    let block = Block::new(b"flood").hiding(&decoy().repeat(150));
    let packed = stream(9, &vec![block; 20]).repeat(3);
    assert_reads(&packed, &b"flood".repeat(60), packed.len() / 5);
}

#[test]
fn a_good_stream_after_a_flood_is_recovered() {
    let plain = b"much the same ".repeat(5000);
    let good = Bzip2::default().encode(&plain).unwrap();
    let bomb = Block::from_column(&vec![b'a'; 90_000], 0, b"not this");
    let floods = [
        b"1AY&SY".repeat(200_000),
        bytes_of(&endless_header()).repeat(1500),
        stream(9, &[bomb]).repeat(30_000),
    ];
    let codec = codecs().pop().unwrap();
    for flood in &floods {
        let packed = [&good[..], flood, &good].concat();
        assert!(recover(codec, &packed) == (plain.repeat(2), 1));
        let cut = packed.len() - good.len();
        assert!(split(codec, &packed, 0..cut).is_err());
        // Whatever this one makes of the flood, it must come to an end.
        assert!(
            split(codec, &packed, cut..packed.len())
                .ok()
                .is_none_or(|data| data == plain)
        );
    }
}

#[test]
fn a_block_with_a_false_marker_is_recovered_after_damage() {
    let blocks = [Block::new(b"one "), Block::new(b"two").hiding(&decoy())];
    let mut packed = stream(9, &blocks);
    packed[12] ^= 1;
    assert_eq!(recover(Bzip2::default(), &packed), (b"two".to_vec(), 1));
}

#[test]
fn blocks_out_of_order_fail_the_last_split() {
    let [one, two] = [b"one ", b"two "].map(|plain| Block::new(plain));
    let right = stream(9, &[one.clone(), two.clone()]);
    let mut swapped = stream(9, &[two, one]);
    let crc = right.len() - 5;
    swapped[crc..].copy_from_slice(&right[crc..]);
    let outcome = split(Bzip2::default(), &swapped, crc - 8..right.len());
    assert_eq!(outcome, Err(ErrorKind::ChecksumMismatch));
}

#[test]
fn trailing_data_is_an_error_only_with_a_marker() {
    let (codec, one) = (Bzip2::default(), stream(9, &[Block::new(b"one")]));
    let padded = [&one[..], &[0; 200_000]].concat();
    let mut first = codec.split(Cursor::new(&padded), 0..5);
    assert_eq!(io::read_to_string(&mut first).unwrap(), "one");
    assert!(first.found_trailing_data());
    assert_eq!(recover(codec, &padded), (b"one".to_vec(), 1));

    for remains in [&one[1..], &one[10..]] {
        let packed = [&padded[..], remains].concat();
        assert_eq!(split(codec, &packed, 0..5), Err(ErrorKind::TrailingData));
        assert!(codec.index(&packed[..]).is_err());
    }
}

#[test]
fn a_block_that_is_padded_past_the_limit_is_refused() {
    let block = Block::new(b"x");
    // Before the two codewords of 9 bits stands the last code length. It goes up and down in vain.
    let at = 32 + block.bits().len() - 2 * 9 - 1;
    let text: String = stream(9, &[block])
        .iter()
        .map(|&byte| bits(byte.into(), 8))
        .collect();
    let padded = bytes_of(&[&text[..at], &"1011".repeat(4_600_000), &text[at..]].concat());
    assert_eq!(Bzip2::default().decode(&padded).unwrap(), b"x");
    assert_eq!(
        split(Bzip2::default(), &padded, 0..9),
        Err(ErrorKind::TooLarge)
    );
}
