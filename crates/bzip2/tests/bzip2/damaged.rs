//! Each fault has its own error, and the blocks before it are delivered.

use rumple_bzip2::ErrorKind::{self, BadMagic, ChecksumMismatch, Corrupt, InvalidCode, Truncated};

use crate::model::{Block, stream};
use crate::{BLOCK, decode_every_way};

/// Puts a damaged block between two good ones, and expects an error inside it.
#[track_caller]
fn assert_refused(kind: ErrorKind, words: &str, damage: impl FnOnce(&mut Block)) {
    let (good, mut bad) = (Block::new(b"good"), Block::new(&b"banana".repeat(20)));
    damage(&mut bad);
    let start = 32 + good.bits().len() as u64;
    let bytes = start / 8..=(start + bad.bits().len() as u64) / 8;
    let run = decode_every_way(&stream(1, &[good.clone(), bad, good]));
    let error = run.result.unwrap_err();
    assert_eq!(
        (error.kind(), &run.output[..]),
        (kind, &b"good"[..]),
        "{error}"
    );
    assert!(
        error.message().contains(words) && bytes.contains(&error.offset()),
        "{error}"
    );
}

#[test]
fn a_wrong_block_crc_releases_nothing_of_the_block() {
    assert_refused(ChecksumMismatch, "states 00000007", |block| block.crc = 7);
}

#[test]
fn a_run_with_no_count_at_the_end_of_a_block() {
    assert_refused(Corrupt, "no count", |block| *block = Block::new(b"baaaa"));
}

#[test]
fn header_fields_out_of_range() {
    assert_refused(Corrupt, "start row 120", |block| block.start_row = 120);
    assert_refused(Corrupt, "no byte values", |block| block.used.clear());
    assert_refused(Corrupt, "tables, not 1", |block| block.tables.truncate(1));
    assert_refused(Corrupt, "tables, not 7", |block| {
        block.tables.resize(7, vec![9; 5])
    });
    assert_refused(Corrupt, "no selectors", |block| block.selectors.clear());
    assert_refused(Corrupt, "selector 1 is beyond", |block| {
        block.selectors.push(2)
    });
    assert_refused(Corrupt, "20, not 21", |block| block.tables[1][2] = 21);
    assert_refused(Corrupt, "20, not 0", |block| block.tables[1][0] = 0);
}

#[test]
fn a_code_in_the_gap_of_an_incomplete_table() {
    assert_refused(InvalidCode, "symbol 0", |block| {
        block.tables[1].fill(20);
        block.selectors[0] = 1;
    });
}

#[test]
fn more_symbols_than_selectors() {
    assert_refused(Corrupt, "past the 50 symbols", |block| {
        block.symbols = vec![2; 51]
    });
}

#[test]
fn a_block_with_no_bytes() {
    assert_refused(Corrupt, "block of 0 bytes", |block| block.symbols = vec![4]);
}

#[test]
fn a_block_longer_than_its_level_allows() {
    assert_refused(Corrupt, "longer than the 100000", |block| {
        *block = Block::from_column(&vec![b'a'; BLOCK + 1], 0, b"");
    });
    // This run's length does not fit in 64 bits.
    assert_refused(Corrupt, "longer than the 100000", |block| {
        (block.symbols, block.selectors) = (vec![1; 99], vec![0; 2]);
    });
}

#[test]
fn faults_of_the_stream() {
    let whole = stream(1, &[Block::new(b"good")]);
    let flipped = |at: usize| {
        let mut packed = whole.clone();
        packed[at] ^= 0x80;
        packed
    };
    let end = whole.len();
    for (packed, kind, offset, output) in [
        (Vec::new(), Truncated, 0, ""),
        (flipped(0), BadMagic, 0, ""),
        (flipped(3), BadMagic, 0, ""),
        (flipped(6), Corrupt, 4, ""),
        (flipped(end - 2), ChecksumMismatch, end - 5, "good"),
        (whole[..end - 10].to_vec(), Truncated, end - 10, "good"),
    ] {
        let run = decode_every_way(&packed);
        let error = run.result.unwrap_err();
        assert_eq!(
            (error.kind(), error.offset(), &run.output[..]),
            (kind, offset as u64, output.as_bytes())
        );
    }
}
