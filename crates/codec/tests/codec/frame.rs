//! The frame's bytes, its errors and its list of blocks.

use std::io::Cursor;

use rumple_codec::testkit::{Cuts, Kit, data, drive};
use rumple_codec::{Codec, Error, ErrorKind};

use crate::Runs;

const HEADER: usize = 9;
/// A block of four equal bytes: its header and one pair.
const BLOCK: usize = 14;

fn three_blocks() -> Vec<u8> {
    Runs::default()
        .block_size(4)
        .unwrap()
        .encode(b"aaaabbbbcccc")
        .unwrap()
}

fn fault(packed: &[u8]) -> (ErrorKind, u64) {
    let error = Runs::default().decode(packed).unwrap_err();
    assert_eq!(
        Runs::default().threads(2).decode(packed),
        Err(error.clone())
    );
    (error.kind(), error.offset())
}

fn changed(at: usize, byte: u8) -> Vec<u8> {
    let mut packed = three_blocks();
    packed[at] = byte;
    packed
}

/// CRC-32, a bit at a time.
fn slow_crc(bytes: &[u8]) -> [u8; 4] {
    let shift = |crc: u32, _| (crc >> 1) ^ if crc & 1 == 1 { 0xEDB8_8320 } else { 0 };
    (!bytes
        .iter()
        .fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift)))
    .to_le_bytes()
}

#[test]
fn the_layout_is_as_specified() {
    let header = b"\xB7RMT\x01\x04\0\0\0".to_vec();
    let coded = [[4, 0, 0, 0], [2, 0, 0, 0], slow_crc(b"aaaa")].concat();
    let stored = [[2, 0, 0, 0], [2, 0, 0, 0], slow_crc(b"xy")].concat();
    let end = [
        [0; 4],
        [2, 0, 0, 0],
        slow_crc(&[&header[..], &coded, &stored].concat()),
    ]
    .concat();
    let wanted = [&header[..], &coded, b"\x04a", &stored, b"xy", &end].concat();
    assert_eq!(
        Runs::default()
            .block_size(4)
            .unwrap()
            .encode(b"aaaaxy")
            .unwrap(),
        wanted
    );
}

#[test]
fn each_fault_has_its_kind_and_offset() {
    let second = HEADER + BLOCK;
    assert_eq!(fault(&changed(3, b'H')), (ErrorKind::BadMagic, 0));
    assert_eq!(fault(&changed(4, 2)), (ErrorKind::UnsupportedVersion, 4));
    assert_eq!(fault(&changed(8, 1)), (ErrorKind::Corrupt, 5));
    assert_eq!(
        fault(&changed(second, 5)),
        (ErrorKind::Corrupt, second as u64)
    );
    assert_eq!(
        fault(&changed(second + 4, 0)),
        (ErrorKind::Corrupt, second as u64)
    );
    assert_eq!(
        fault(&changed(second + 12, 3)),
        (ErrorKind::Corrupt, second as u64 + 13)
    );
    assert_eq!(
        fault(&changed(second + 13, b'x')),
        (ErrorKind::ChecksumMismatch, second as u64)
    );
    assert_eq!(fault(&three_blocks()[..30]), (ErrorKind::Truncated, 30));
    assert_eq!(
        fault(&[&three_blocks()[..], b"junk"].concat()),
        (ErrorKind::TrailingData, 63)
    );
    assert_eq!(
        fault(&[&three_blocks()[..], b"\xB7junk"].concat()),
        (ErrorKind::BadMagic, 63)
    );
}

#[test]
fn the_end_mark_exposes_lost_repeated_and_reordered_blocks() {
    let packed = three_blocks();
    let rebuilt = |order: &[usize]| {
        let blocks = order
            .iter()
            .flat_map(|index| &packed[HEADER + index * BLOCK..][..BLOCK]);
        let bytes = packed[..HEADER]
            .iter()
            .chain(blocks)
            .chain(&packed[HEADER + 3 * BLOCK..]);
        bytes.copied().collect::<Vec<u8>>()
    };
    assert_eq!(rebuilt(&[0, 1, 2]), packed);
    assert_eq!(fault(&rebuilt(&[0, 2])).0, ErrorKind::Corrupt);
    assert_eq!(fault(&rebuilt(&[0, 1, 1, 2])).0, ErrorKind::Corrupt);
    assert_eq!(fault(&rebuilt(&[1, 0, 2])).0, ErrorKind::ChecksumMismatch);
}

#[test]
fn concatenated_frames_decode_as_one() {
    let codec = Runs::default();
    let packed = [
        three_blocks(),
        codec.encode(b"").unwrap(),
        codec.encode(b"end").unwrap(),
    ]
    .concat();
    for cuts in [Cuts::whole(), Cuts::even(1, 1)] {
        assert_eq!(
            drive(&mut codec.decoder(), &packed, &cuts).output,
            b"aaaabbbbccccend"
        );
    }
}

#[test]
fn threads_change_neither_the_bytes_nor_the_first_error() {
    let plain = data::runs(3_000_000, 30, 1);
    for block_size in [300, 1500, 50_000, 1 << 20] {
        let codec = Runs::default().block_size(block_size).unwrap();
        let mut packed = Kit::new(codec).check(&plain);
        assert!(Kit::new(codec.threads(3)).check(&plain) == packed);
        let roomy = Cuts::even(usize::MAX, plain.len());
        assert!(drive(&mut codec.threads(2).encoder(), &plain, &roomy).output == packed);
        assert!(drive(&mut codec.threads(2).decoder(), &packed, &roomy).output == plain);

        let len = packed.len();
        packed[len / 2] ^= 1;
        packed.truncate(len / 2 + len / 4);
        let one = drive(&mut codec.decoder(), &packed, &Cuts::whole());
        assert_ne!(one.result.clone().unwrap_err().kind(), ErrorKind::Truncated);
        for cuts in [Cuts::whole(), roomy] {
            let two = drive(&mut codec.threads(2).decoder(), &packed, &cuts);
            assert!(one.result == two.result && one.output == two.output);
        }
    }
}

#[test]
fn listed_blocks_decode_alone() {
    let (codec, plain) = (Runs::default(), data::runs(1100, 9, 2));
    let file = [
        codec.encode(&plain[..500]).unwrap(),
        codec.encode(&plain[500..]).unwrap(),
    ]
    .concat();
    let blocks: Vec<_> = codec
        .blocks(Cursor::new(&file))
        .map(Result::unwrap)
        .collect();
    let starts: Vec<_> = blocks
        .iter()
        .map(|block| block.plain_range().start)
        .collect();
    assert_eq!(starts, [0, 200, 400, 500, 700, 900]);
    let mut out = Vec::new();
    for block in &blocks {
        let range = block.packed_range();
        let packed = &file[range.start as usize..range.end as usize];
        assert!(codec.decode_block(block, &packed[1..], &mut out).is_err());
        codec.decode_block(block, packed, &mut out).unwrap();
    }
    assert_eq!(out, plain);
}

#[test]
fn listing_a_cut_file_ends_with_an_error() {
    let packed = three_blocks();
    for len in 0..packed.len() {
        let last = Runs::default()
            .blocks(Cursor::new(&packed[..len]))
            .last()
            .unwrap();
        let error = last.unwrap_err().downcast::<Error>().unwrap();
        assert_eq!(
            (error.kind(), error.offset()),
            (ErrorKind::Truncated, len as u64)
        );
    }
}

#[test]
fn a_block_size_out_of_range_is_refused() {
    for bytes in [0, (1 << 20) + 1, usize::MAX] {
        assert_eq!(
            Runs::default().block_size(bytes).unwrap_err().kind(),
            ErrorKind::InvalidSetting
        );
    }
}
