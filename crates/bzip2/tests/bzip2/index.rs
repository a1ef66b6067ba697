//! The saved index: its bytes, and what becomes of a wrong one.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use rumple_bzip2::{Bzip2, Codec, Coder, ErrorKind, Index};
use rumple_codec::testkit::data;

use crate::model::{Block, stream};
use crate::{BLOCK, level_1};

/// The bytes of an index with these fields, by the format's page.
fn saved(file_len: u64, entries: &[u8]) -> Vec<u8> {
    checksummed(&[b"\xB7RMI\x01", &file_len.to_le_bytes()[..], b"\0", entries].concat())
}

fn checksummed(body: &[u8]) -> Vec<u8> {
    [body, &crc32fast::hash(body).to_le_bytes()].concat()
}

fn index_of(packed: &[u8]) -> Index {
    Bzip2::default().index(packed).unwrap()
}

fn read_from(packed: &[u8], index: Index, offset: u64) -> io::Result<Vec<u8>> {
    let mut reader = Bzip2::default().seekable_with_index(Cursor::new(packed), index)?;
    let mut plain = Vec::new();
    reader.seek(SeekFrom::Start(offset))?;
    reader.read_to_end(&mut plain).map(|_| plain)
}

#[test]
fn the_worked_example_is_right() {
    let banana = b"BZh91AY&SY\xEF\xB6\xEC\x01\0\0\x01\x81\0\x30\x01\x20\0\x21\x8F\x50\x66\x10\xBC\x5D\xC9\x14\xE1\x42\x43\xBE\xDB\xB0\x04";
    let bytes = index_of(&banana.repeat(2)).to_bytes();
    assert_eq!(
        bytes,
        saved(78, b"\x20\x06\x01\xEC\xB6\xEF\xB8\x02\x06\x01\xEC\xB6\xEF")
    );
    assert_eq!(bytes[27..], *b"\x7B\xB5\x4C\x73");
}

#[test]
fn the_encoder_makes_the_index_that_decoding_makes() {
    let long = [data::alphabet(2 * BLOCK, 3, 1), vec![0; 30 * BLOCK]].concat();
    let codec = level_1();
    #[cfg(feature = "parallel")]
    let codec = codec.threads(2);
    let mut encoder = codec.indexing_encoder();
    for plain in [&long[..], b"", b"short"] {
        encoder.reset();
        assert_eq!(encoder.index(), None);
        let (first, second) = plain.split_at(plain.len().min(3));
        let mut packed = vec![0; 200];
        encoder.end_block();
        let written = encoder.step(first, &mut packed, false).written;
        packed.truncate(written);
        io::copy(
            &mut rumple_bzip2::io::Reader::new(&mut encoder, second),
            &mut packed,
        )
        .unwrap();

        let index = codec.index(&packed[..]).unwrap();
        assert_eq!(encoder.index(), Some(&index));
        assert_eq!(index.plain_len(), plain.len() as u64);
        assert_eq!(Index::from_bytes(&index.to_bytes()), Ok(index));
    }
    assert_eq!(codec.encoder().index(), None);
}

#[test]
fn any_damage_to_an_index_is_refused() {
    let bytes = index_of(&stream(9, &[Block::new(b"one "), Block::new(b"two")])).to_bytes();
    for bit in 0..8 * bytes.len() {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let wanted = match bit / 8 {
            0..4 => ErrorKind::BadMagic,
            4 => ErrorKind::UnsupportedVersion,
            _ => ErrorKind::ChecksumMismatch,
        };
        assert_eq!(Index::from_bytes(&damaged).unwrap_err().kind(), wanted);
        assert!(Index::from_bytes(&bytes[..bit / 8]).is_err());
    }
}

#[test]
fn impossible_fields_are_refused() {
    assert!(Index::from_bytes(&saved(50, b"\x20\x01crc!")).is_ok());
    let cases: [(u64, &[u8], &str); 9] = [
        (u64::MAX, b"", "a file of"),
        (50, b"\x1F\x01crc!", "at bit 31"),
        (23, b"\x20\x01crc!", "at bit 32"),
        (50, b"\x20\x01crc!\x01\x01crc!", "at bit 33"),
        (50, b"\x20\x00crc!", "of 0 bytes"),
        (50, b"\x20\xFF\xFF\xFF\x7Fcrc!", "of 268435455 bytes"),
        (50, b"\xA0\x00\x01crc!", "too many bytes"),
        (50, &[0xFF; 20], "too many bytes"),
        (50, b"\x20\x01crc", "part of its last entry"),
    ];
    for (file_len, entries, phrase) in cases {
        let error = Index::from_bytes(&saved(file_len, entries)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Corrupt);
        assert!(error.message().contains(phrase), "{error}");
    }
}

#[test]
fn trailing_data_is_noted_and_saved() {
    const FIELD: usize = 13;
    for file in [stream(9, &[Block::new(b"one")]), stream(9, &[])] {
        for padding in [0, 1, 100] {
            let index = index_of(&[file.clone(), vec![0; padding]].concat());
            assert_eq!(index.found_trailing_data(), padding > 0);
            let mut bytes = index.to_bytes();
            assert_eq!(bytes[FIELD], u8::from(padding > 0));
            assert_eq!(Index::from_bytes(&bytes), Ok(index));

            bytes[FIELD] = 2;
            let error = Index::from_bytes(&checksummed(&bytes[..bytes.len() - 4])).unwrap_err();
            assert!(error.message().contains("2 for trailing data"), "{error}");
        }
    }
}

/// A run of 4 + `count` bytes. For counts of 1 and 2 it packs to the same number of bits, so the
/// blocks after it stay in place.
fn run(count: u8) -> Block {
    let plain = vec![b'a'; 4 + usize::from(count)];
    Block::with_runs(&[b'a', b'a', b'a', b'a', count], &plain)
}

/// `count` blocks of four bytes each, with a run in place of number `changed`.
fn blocks_around(changed: usize, run_count: u8, count: usize) -> Vec<Block> {
    let block = |number| match number == changed {
        true => run(run_count),
        false => Block::new(format!("{number:03}.").as_bytes()),
    };
    (0..count).map(block).collect()
}

fn one_stream(blocks: &[Block]) -> Vec<u8> {
    stream(9, blocks)
}

fn stream_for_each(blocks: &[Block]) -> Vec<u8> {
    blocks.chunks(1).flat_map(|one| stream(9, one)).collect()
}

#[test]
fn a_change_to_any_earlier_block_is_an_error_and_no_shift() {
    for layout in [one_stream, stream_for_each] {
        for changed in (0..149).step_by(7) {
            let [old, new] = [1, 2].map(|run| layout(&blocks_around(changed, run, 150)));
            assert_eq!(old.len(), new.len());
            let (index, last) = (index_of(&old), 4 * 148 + 5);
            assert_eq!(read_from(&old, index.clone(), last).unwrap(), b"149.");
            let error = read_from(&new, index, last).unwrap_err();
            assert!(error.to_string().contains("the index is stale"), "{error}");
        }
    }
}

#[test]
fn blocks_whose_crcs_cancel_do_not_hide_a_change() {
    let file = |run_count| {
        let mut blocks: Vec<_> = (0..64).map(|_| run(1)).collect();
        blocks[10] = run(run_count);
        blocks.push(Block::new(b"tail"));
        stream_for_each(&blocks)
    };
    assert_eq!(
        read_from(&file(1), index_of(&file(1)), 320).unwrap(),
        b"tail"
    );
    assert!(read_from(&file(2), index_of(&file(1)), 320).is_err());
}

#[test]
fn a_stream_in_place_of_padding_is_not_left_out() {
    let tail = stream(9, &[Block::new(b"tail")]);
    for head in [stream(9, &[Block::new(b"head")]), stream(9, &[])] {
        let padded = [head.clone(), vec![0; tail.len()]].concat();
        let index = index_of(&padded);
        assert!(read_from(&padded, index.clone(), 0).is_ok());
        assert!(read_from(&[head, tail.clone()].concat(), index, 0).is_err());
    }
}

#[test]
fn an_index_is_never_of_a_single_stream() {
    let file = stream(9, &[Block::new(b"one")]).repeat(2);
    let (single, index) = (Bzip2::default().single_stream(true), index_of(&file));
    for error in [
        single.index(&file[..]).err(),
        single
            .seekable_with_index(Cursor::new(&file), index.clone())
            .err(),
        single
            .seekable_with_trusted_index(Cursor::new(&file), index)
            .err(),
    ] {
        let error = error.unwrap().downcast::<rumple_bzip2::Error>().unwrap();
        assert_eq!(error.kind(), ErrorKind::InvalidSetting);
    }
}

#[test]
fn a_file_of_another_length_is_refused_at_once() {
    let file = stream(9, &[Block::new(b"one")]);
    let opened = Bzip2::default().seekable_with_index(Cursor::new(file.repeat(2)), index_of(&file));
    let error = opened.unwrap_err();
    assert!(error.to_string().contains("is of a file of"), "{error}");
}

#[test]
fn skipped_blocks_are_not_read_in_one_stream_or_on_trust() {
    let blocks = blocks_around(0, 1, 3);
    for (mut file, needs_trust) in [
        (stream(9, &blocks), false),
        (stream_for_each(&blocks), true),
    ] {
        let index = index_of(&file);
        // The first block's marker.
        file[4] ^= 1;
        assert_eq!(read_from(&file, index.clone(), 9).is_err(), needs_trust);
        let trusting = Bzip2::default().seekable_with_trusted_index(Cursor::new(file), index);
        let (mut reader, mut last) = (trusting.unwrap(), String::new());
        reader.seek(SeekFrom::End(-4)).unwrap();
        reader.read_to_string(&mut last).unwrap();
        assert_eq!(last, "002.");
    }
}

#[test]
fn a_false_length_is_found_when_its_block_is_read() {
    let block = Block::new(b"four");
    let entry = |len| [&[32, len][..], &block.crc.to_le_bytes()].concat();
    let packed = stream(9, std::slice::from_ref(&block));
    for len in 3..=5 {
        let index = Index::from_bytes(&saved(packed.len() as u64, &entry(len))).unwrap();
        assert_eq!(read_from(&packed, index, 0).is_ok(), len == 4);
    }
}
