//! However a file is cut, its splits are its data, and damage fails at least one.

use std::io::{Cursor, ErrorKind};
use std::ops::Range;

use rumple::Codec;
use rumple::huffman::Huffman;
use rumple_codec::testkit::data::{self, Rng};

use crate::sample::{AnyCodec, Counted, Sample, drain, for_samples};

/// Ranges that cover `len` bytes. Some are empty, and some are cut at or beside a block's start.
fn ranges(sample: &Sample, len: usize, rng: &mut Rng) -> Vec<Range<u64>> {
    let mut cuts = vec![0, len];
    for _ in 0..rng.below(12) {
        cuts.push(
            match sample.blocks.get(rng.below(2 * sample.blocks.len() + 1)) {
                Some(block) => len.min(block.packed.start + rng.below(3) - 1),
                None => rng.below(len + 1),
            },
        );
    }
    cuts.sort_unstable();
    cuts.windows(2)
        .map(|cut| cut[0] as u64..cut[1] as u64)
        .collect()
}

/// The part of the plain data that a split must give, by the list of blocks.
fn share(sample: &Sample, range: &Range<u64>, whole_lines: bool) -> Range<usize> {
    let edge = |cut: u64| {
        let block = sample
            .blocks
            .iter()
            .find(|block| block.packed.start as u64 >= cut);
        let at = block.map_or(sample.plain.len(), |block| block.plain.start);
        match sample.plain[at..].iter().position(|&byte| byte == b'\n') {
            _ if !whole_lines || cut == 0 => at,
            Some(distance) => at + distance + 1,
            None => sample.plain.len(),
        }
    };
    edge(range.start)..edge(range.end)
}

fn assert_splits_are_right(sample: &Sample, ranges: &[Range<u64>]) {
    for whole_lines in [false, true] {
        let mut joined = Vec::new();
        for range in ranges {
            let split = sample
                .codec
                .split(Cursor::new(&sample.packed), range.clone());
            let (bytes, outcome) = drain(split.whole_lines(whole_lines));
            outcome.unwrap();
            assert!(
                bytes == sample.plain[share(sample, range, whole_lines)],
                "{range:?}"
            );
            joined.extend(bytes);
        }
        assert!(joined == sample.plain);
    }
}

/// The data of the splits, unless one fails or warns.
fn join(
    codec: AnyCodec,
    packed: &[u8],
    ranges: &[Range<u64>],
    whole_lines: bool,
) -> Option<Vec<u8>> {
    let read = |range: &Range<u64>| {
        let split = codec.split(Cursor::new(packed), range.clone());
        let mut split = split.whole_lines(whole_lines);
        let (bytes, outcome) = drain(&mut split);
        (outcome.is_ok() && !split.found_trailing_data()).then_some(bytes)
    };
    Some(
        ranges
            .iter()
            .map(read)
            .collect::<Option<Vec<_>>>()?
            .concat(),
    )
}

fn every_byte(len: usize) -> Vec<Range<u64>> {
    (0..len as u64).map(|at| at..at + 1).collect()
}

fn tiny(codec: AnyCodec) -> Sample {
    let streams = ["", "a\nb|c|d\n|\n|ef", "", "g|\nh", ""];
    let parts = |stream: &str| stream.split_terminator('|').map(Vec::from).collect();
    Sample::of(codec, &streams.map(parts))
}

#[test]
fn random_cuts_give_each_split_its_blocks_or_lines() {
    for_samples(40, |sample, rng| {
        assert_splits_are_right(sample, &ranges(sample, sample.packed.len(), rng));
    });
}

#[test]
fn each_frame_keeps_its_version() {
    let sample = Sample::of_every_bwt_version();
    for seed in 0..4 {
        assert_splits_are_right(
            &sample,
            &ranges(&sample, sample.packed.len(), &mut Rng(seed)),
        );
    }
}

#[test]
fn a_split_for_every_byte() {
    for sample in AnyCodec::all().map(tiny) {
        assert_splits_are_right(&sample, &every_byte(sample.packed.len()));
    }
}

#[test]
fn frames_stored_inside_a_frame_are_only_data() {
    let codec = AnyCodec::Huffman(Huffman::default());
    let noise = |seed: u64| [0, 2, 4].map(|more| data::random(1500, seed + more));
    let [first, second] = [1, 2].map(|seed| codec.encode(&noise(seed)));
    // The second is cut, so that a false header claims to reach the true end mark.
    let cut = second[..second.len() - 12].to_vec();
    let sample = Sample::of(codec, &[vec![b"a\n".into(), first.clone(), cut]]);
    assert!(
        sample
            .packed
            .windows(first.len())
            .any(|bytes| bytes == first)
    );
    assert_splits_are_right(&sample, &every_byte(sample.packed.len()));
}

/// 200 equal `huffman` frames of `plain`, in blocks of 200 bytes.
fn many_frames(plain: &[u8]) -> Sample {
    let huffman = Huffman::default().block_size(200).unwrap();
    let huffman = huffman.max_block_size(4096).unwrap();
    let packed = huffman.encode(plain).unwrap().repeat(200);
    Sample::from_packed(AnyCodec::Huffman(huffman), packed, plain.repeat(200))
}

fn assert_reads_few_headers(sample: &Sample, start: usize) {
    let AnyCodec::Huffman(huffman) = sample.codec else {
        panic!("only huffman enters a frame in the middle");
    };
    let (mut file, range) = (
        Counted::new(&sample.packed),
        start as u64..start as u64 + 320,
    );
    let (bytes, outcome) = drain(huffman.split(&mut file, range.clone()));
    outcome.unwrap();
    assert!(bytes == sample.plain[share(sample, &range, false)]);
    let headers_len = 12 * sample.blocks.len();
    assert!(file.bytes_read < headers_len / 4, "{}", file.bytes_read);
}

#[test]
fn a_late_huffman_split_does_not_read_every_header() {
    let sample = many_frames(&data::alphabet(10_000, 9, 1));
    // The second range holds an end mark, which needs the headers of its own frame.
    for block in [9910, 9949] {
        assert_reads_few_headers(&sample, sample.blocks[block].packed.start - 20);
    }
}

#[test]
fn a_huffman_split_between_frames_does_not_read_every_header() {
    let sample = many_frames(&data::random(10_000, 1));
    let joint = sample.packed.len() / 200 * 190;
    for start in joint - 30..joint + 30 {
        assert_reads_few_headers(&sample, start);
    }
}

#[test]
fn a_lost_or_swapped_block_fails_a_split_wherever_the_cuts_are() {
    // The blocks of bzip2 do not start at whole bytes, so its own tests move them.
    let is_framed = |codec: &AnyCodec| !matches!(codec, AnyCodec::Bzip2(_));
    for codec in AnyCodec::all().into_iter().filter(is_framed) {
        let parts = (0..5).map(|seed| data::random(40, seed)).collect();
        let sample = Sample::of(codec, &[parts]);
        for pair in sample.blocks.windows(2) {
            let (mut lost, mut swapped) = (sample.packed.clone(), sample.packed.clone());
            lost.drain(pair[1].packed.clone());
            swapped[pair[0].packed.start..pair[1].packed.end].rotate_left(pair[0].packed.len());
            for packed in [lost, swapped] {
                assert_eq!(join(codec, &packed, &every_byte(packed.len()), false), None);
            }
        }
    }
}

#[test]
fn a_line_longer_than_many_blocks() {
    for codec in AnyCodec::all() {
        for ending in ["", "\n", "\nlast"] {
            let mut parts = vec![data::alphabet(900, 9, 1); 20];
            parts[1].push(b'\n');
            parts[19].extend(ending.bytes());
            let sample = Sample::of(codec.threads(2), &[parts]);
            let len = sample.packed.len() as u64;
            let ranges: Vec<_> = (0..9).map(|k| len * k / 9..len * (k + 1) / 9).collect();
            assert_splits_are_right(&sample, &ranges);
        }
    }
}

#[test]
fn a_range_may_pass_the_end() {
    for sample in AnyCodec::all().map(tiny) {
        assert_splits_are_right(&sample, &[0..40, 40..9000, 9000..u64::MAX]);
    }
}

#[test]
fn an_empty_file_is_cut_short() {
    for codec in AnyCodec::all() {
        let (_, outcome) = drain(codec.split(Cursor::new([]), 0..0));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::UnexpectedEof);
    }
}

#[test]
fn a_single_stream_ends_the_splits() {
    for codec in AnyCodec::all() {
        let sample = Sample::of(codec, &vec![vec![b"one".into(), b"two".into()]; 2]);
        let ranges = every_byte(sample.packed.len());
        let joined = join(codec.single_stream(), &sample.packed, &ranges, false);
        assert_eq!(joined.unwrap(), b"onetwo");
    }
}

#[test]
fn random_damage_fails_a_split_if_it_fails_a_decoder() {
    for_samples(100, |sample, rng| {
        let (packed, touched) = sample.damaged(rng);
        let ranges = ranges(sample, packed.len(), rng);
        if let Some(joined) = join(sample.codec, &packed, &ranges, rng.below(2) == 0) {
            assert!(
                Some(joined) == sample.codec.decode(&packed),
                "{touched:?} {ranges:?}"
            );
        }
    });
}

#[test]
fn every_flipped_bit_fails_a_split_if_it_fails_a_decoder() {
    for sample in AnyCodec::all().map(tiny) {
        let len = sample.packed.len() as u64;
        for bit in 0..8 * len {
            let mut packed = sample.packed.clone();
            packed[bit as usize / 8] ^= 1 << (bit % 8);
            let is_harmless = sample.codec.decode(&packed).as_ref() == Some(&sample.plain);
            // The damage is at the start of a range, at the end of one, or just inside.
            for cut in [bit / 8, bit / 8 + 1, (bit / 8).saturating_sub(6)] {
                if let Some(joined) = join(sample.codec, &packed, &[0..cut, cut..len], false) {
                    assert!(
                        is_harmless && joined == sample.plain,
                        "bit {bit}, cut {cut}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_damaged_marker_or_header_fails_the_split_that_it_starts() {
    for sample in AnyCodec::all().map(tiny) {
        for block in &sample.blocks {
            let mut packed = sample.packed.clone();
            packed[block.packed.start + 2] ^= 1;
            let range = block.packed.start as u64..block.packed.end as u64;
            assert!(
                drain(sample.codec.split(Cursor::new(packed), range))
                    .1
                    .is_err()
            );
        }
    }
}
