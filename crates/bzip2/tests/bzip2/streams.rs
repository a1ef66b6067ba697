//! Streams that other encoders write, or could.

use rumple_bzip2::{Bzip2, Codec, Coder, ErrorKind};
use rumple_codec::testkit::{Cuts, check_cases, data, drive, plain};

use crate::model::{Block, stream};
use crate::{assert_decodes, decode_every_way};

/// The worked example of the format's page.
#[test]
fn banana_has_the_documented_bytes() {
    let packed = Bzip2::default().encode(b"banana").unwrap();
    let hex: Vec<_> = packed.iter().map(|byte| format!("{byte:02X}")).collect();
    assert_eq!(
        hex.join(" "),
        "42 5A 68 39 31 41 59 26 53 59 EF B6 EC 01 00 00 01 81 00 30 01 20 00 21 8F 50 66 10 BC 5D C9 14 E1 42 43 BE DB B0 04"
    );
}

#[test]
fn empty_input_is_a_stream_with_no_blocks() {
    assert_eq!(Bzip2::default().encode(b"").unwrap(), stream(9, &[]));
}

#[test]
fn levels_are_from_1_to_9() {
    for level in 0..=255 {
        let digit = Bzip2::default()
            .level(level)
            .map(|codec| codec.encode(b"a").unwrap()[3]);
        let expected = match level {
            1..=9 => Ok(b'0' + level),
            _ => Err(ErrorKind::InvalidSetting),
        };
        assert_eq!(digit.map_err(|error| error.kind()), expected);
    }
}

#[test]
fn reads_the_model_with_its_incomplete_tables() {
    check_cases(40, plain(400), |mut plain| {
        plain.push(0);
        plain.dedup();
        let block = Block::new(&plain);
        assert_decodes(&stream(1, &[block.clone(), block]), &plain.repeat(2));
    });
}

#[test]
fn reads_codes_of_20_bits() {
    let plain = data::random(900, 1);
    let mut block = Block::new(&plain);
    for (symbol, length) in block.tables[0].iter_mut().enumerate() {
        *length = 20 - (symbol % 12) as u8;
    }
    assert_decodes(&stream(1, &[block]), &plain);
}

/// With this many selectors, the decoder reads several symbols for each look-up.
#[test]
fn reads_short_and_long_codes_in_bursts() {
    for seed in 0..12 {
        let mut plain = data::alphabet(300 + seed, 2 + seed, seed as u64);
        plain.dedup();
        let mut block = Block::new(&plain);
        for (symbol, length) in block.tables[0].iter_mut().enumerate() {
            *length = 1 + seed as u8 % 3 + symbol as u8;
        }
        block.selectors.resize(1000, 0);
        assert_decodes(&stream(1, &[block.clone(), block]), &plain.repeat(2));
    }
}

#[test]
fn reads_32767_selectors() {
    let mut block = Block::new(b"select");
    block.selectors.resize(32_767, 1);
    assert_decodes(&stream(9, &[block]), b"select");
}

#[test]
fn an_oversubscribed_table_is_harmless_while_unused() {
    let mut block = Block::new(b"unused");
    block.tables[1].fill(1);
    assert_decodes(&stream(9, &[block]), b"unused");
}

#[test]
fn reads_a_randomised_block() {
    let plain = data::random(1500, 2);
    let mut flipped = plain.clone();
    for at in [617, 1337, 1464] {
        flipped[at] ^= 1;
    }
    let block = Block {
        randomised: true,
        ..Block::with_runs(&flipped, &plain)
    };
    assert_decodes(&stream(9, &[block]), &plain);
}

#[test]
fn a_periodic_block_may_start_at_any_of_its_equal_rows() {
    let plain = b"abc".repeat(7);
    for start_row in 0..7 {
        assert_decodes(
            &stream(
                9,
                &[Block {
                    start_row,
                    ..Block::new(&plain)
                }],
            ),
            &plain,
        );
    }
}

#[test]
fn reads_counts_above_251_and_runs_that_follow_counts() {
    let plain = [vec![7; 259 + 4 + 7], vec![9]].concat();
    let block = Block::with_runs(&[7, 7, 7, 7, 255, 7, 7, 7, 7, 7, 9], &plain);
    assert_decodes(&stream(9, &[block]), &plain);
}

fn two_streams() -> (Vec<u8>, Vec<u8>) {
    (
        stream(1, &[Block::new(b"one ")]),
        stream(9, &[Block::new(b"two")]),
    )
}

#[test]
fn concatenated_streams_are_joined() {
    let ((first, second), empty) = (two_streams(), stream(5, &[]));
    assert_decodes(
        &[&empty[..], &first, &empty, &empty, &second, &empty].concat(),
        b"one two",
    );
}

#[test]
fn single_stream_stops_after_the_first() {
    let (first, second) = two_streams();
    let packed = [&first[..], &second].concat();
    for cuts in [Cuts::whole(), Cuts::even(1, 1)] {
        let run = drive(
            &mut Bzip2::default().single_stream(true).decoder(),
            &packed,
            &cuts,
        );
        assert_eq!(
            (run.result, run.consumed, &run.output[..]),
            (Ok(()), first.len(), &b"one "[..])
        );
    }
}

#[test]
fn junk_is_left_unread_and_reported() {
    let (first, second) = two_streams();
    let mut decoder = Bzip2::default().decoder();
    for junk in [
        &b"\0"[..],
        b"Bx",
        b"BZ0",
        b"BZh0",
        b"BZh:",
        &[b"gap", &second[..]].concat(),
        b"",
    ] {
        let packed = [&first, junk].concat();
        let run = decode_every_way(&packed);
        assert_eq!(
            (run.result, run.consumed, &run.output[..]),
            (Ok(()), first.len(), &b"one "[..])
        );
        decoder.reset();
        drive(&mut decoder, &packed, &Cuts::even(1, 1));
        assert_eq!(decoder.found_trailing_data(), !junk.is_empty());
    }
}

#[test]
fn junk_that_starts_like_a_stream_is_an_error() {
    let (first, _) = two_streams();
    let cut_short = [&b"B"[..], b"BZ", b"BZh", b"BZh1"].map(|junk| (junk, ErrorKind::Truncated));
    for (junk, kind) in cut_short
        .into_iter()
        .chain([(&b"BZh1 and more"[..], ErrorKind::Corrupt)])
    {
        let run = decode_every_way(&[&first, junk].concat());
        assert_eq!(
            (run.result.unwrap_err().kind(), &run.output[..]),
            (kind, &b"one "[..])
        );
    }
}
