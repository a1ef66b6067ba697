//! Recovery saves each block that damage has not touched, and says what it passed over.

use std::io::{self, ErrorKind, Read};

use rumple::Codec;
use rumple::bzip2::Bzip2;
use rumple::huffman::Huffman;
use rumple_codec::testkit::{Rough, data};

use crate::sample::{AnyCodec, Listed, Sample, for_samples};

/// Whether `saved` is some of `blocks`, in order, with all those that are `needed`.
fn is_selection(
    saved: &[u8],
    plain: &[u8],
    blocks: &[Listed],
    needed: &impl Fn(&Listed) -> bool,
) -> bool {
    let Some((block, later)) = blocks.split_first() else {
        return saved.is_empty();
    };
    let rest = saved.strip_prefix(&plain[block.plain.clone()]);
    rest.is_some_and(|rest| is_selection(rest, plain, later, needed))
        || (!needed(block) && is_selection(saved, plain, later, needed))
}

#[test]
fn a_sound_file_loses_nothing() {
    for_samples(10, |sample, _| {
        let file = Rough::new(&sample.packed[..], ErrorKind::Interrupted, 1);
        assert!(sample.codec.recover(file) == (sample.plain.clone(), Vec::new()));
    });
}

#[test]
fn random_damage_spares_the_other_blocks() {
    for_samples(100, |sample, rng| {
        let (packed, touched) = sample.damaged(rng);
        let (saved, losses) = sample.codec.recover(&packed[..]);
        let is_spared =
            |block: &Listed| block.packed.end <= touched.start || block.packed.start >= touched.end;
        // These frames have blocks of any length. After a lost header, only a second good block
        // can vouch for the position of the first.
        let is_needed = |block: &Listed| {
            let is_followed = sample
                .blocks
                .iter()
                .any(|next| next.packed.start == block.packed.end);
            let is_placed = matches!(sample.codec, AnyCodec::Bzip2(_))
                || block.packed.end <= touched.start
                || is_followed;
            is_spared(block) && is_placed
        };
        assert!(
            is_selection(&saved, &sample.plain, &sample.blocks, &is_needed),
            "{touched:?}"
        );
        assert!(!losses.is_empty() || sample.codec.decode(&packed) == Some(saved));
        assert!(losses.is_sorted_by_key(|loss| loss.packed_range().start));
    });
}

#[test]
fn any_flipped_bit_of_a_regular_frame_costs_one_block_at_most() {
    for codec in &AnyCodec::all()[1..] {
        let plain = [data::runs(6000, 900, 1), b"short".into()].concat();
        let sample = Sample::of(*codec, &vec![vec![plain]; 2]);
        for at in 0..sample.packed.len() {
            let mut packed = sample.packed.clone();
            packed[at] ^= 1 << (at % 8);
            let (saved, _) = codec.recover(&packed[..]);
            let is_needed = |block: &Listed| !block.packed.contains(&at);
            assert!(
                is_selection(&saved, &sample.plain, &sample.blocks, &is_needed),
                "{at}"
            );
        }
    }
}

#[test]
fn each_loss_has_its_range_and_its_place_in_the_output() {
    for codec in AnyCodec::all() {
        let parts: Vec<_> = (0..6).map(|seed| data::alphabet(2000, 40, seed)).collect();
        let sample = Sample::of(codec, std::slice::from_ref(&parts));
        let start = |block: usize| sample.blocks[block].packed.start;
        let mut packed = sample.packed[..start(5) + 100].to_vec();
        packed[..start(0)].fill(0);
        packed[start(1) + 700] ^= 1;
        packed[start(2)..start(2) + 20].fill(0xFF);

        let (saved, losses) = codec.recover(&packed[..]);
        assert!(saved == [0, 3, 4].map(|block| &parts[block][..]).concat());
        let places = losses
            .iter()
            .map(|loss| (loss.packed_range(), loss.plain_offset()));
        let wanted = [
            (0, start(0), 0),
            (start(1), start(3), 2000),
            (start(5), packed.len(), 6000),
        ];
        assert!(
            places.eq(wanted.map(|(start, end, at)| (start as u64..end as u64, at))),
            "{losses:?}"
        );
        assert_eq!(losses[0].cause().kind(), rumple::ErrorKind::BadMagic);
        assert_eq!(losses[2].cause().kind(), rumple::ErrorKind::Truncated);
    }
}

#[test]
fn a_damaged_level_or_marker_costs_no_block() {
    let codec = AnyCodec::Bzip2(Bzip2::default());
    let sample = Sample::of(
        codec,
        &[vec![data::alphabet(100_100, 4, 1), b"more".into()]],
    );
    let second = sample.blocks[1].packed.start;
    for (at, bytes) in [(3, &b"1"[..]), (0, &[0; 10]), (5, b"x"), (second, &[0; 6])] {
        let mut packed = sample.packed.clone();
        packed[at..][..bytes.len()].copy_from_slice(bytes);
        let (saved, losses) = codec.recover(&packed[..]);
        assert!(
            saved == sample.plain && losses.len() == 1,
            "{at}: {losses:?}"
        );
    }
    assert!(codec.recover(&sample.packed[2..]).0 == sample.plain);
}

#[test]
fn a_damaged_version_costs_no_block() {
    let sample = Sample::of_every_bwt_version();
    for at in (4..sample.packed.len()).filter(|&at| sample.packed[..at].ends_with(b"\xB7RMB")) {
        for version in 0..4 {
            let mut packed = sample.packed.clone();
            packed[at] = version;
            assert!(
                sample.codec.recover(&packed[..]).0 == sample.plain,
                "{at}: {version}"
            );
        }
    }
}

#[test]
fn a_frame_inside_a_damaged_stored_block_is_not_taken() {
    let huffman = Huffman::default().block_size(2000).unwrap();
    let inner = huffman.encode(b"inner").unwrap();
    let first = [data::random(2000 - inner.len(), 1), inner].concat();
    let mut packed = huffman.encode(&[&first[..], b"outer"].concat()).unwrap();
    packed[100] ^= 1;
    assert_eq!(AnyCodec::Huffman(huffman).recover(&packed[..]).0, b"outer");
}

#[test]
fn a_flood_of_false_headers_is_passed() {
    for codec in &AnyCodec::all()[1..] {
        // Each claims a stored block of 3 MB, and has another header at its end.
        let header = [3_000_000u32, 3_000_000, 1].map(u32::to_le_bytes).concat();
        let packed = [header.repeat(500_000), codec.encode(&[b"saved".into()])].concat();
        let (saved, losses) = codec.recover(&packed[..]);
        assert_eq!((&saved[..], losses.len()), (&b"saved"[..], 1));
    }
}

#[test]
fn a_failed_read_is_an_error_and_no_loss() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(ErrorKind::BrokenPipe.into())
        }
    }
    let (huffman, mut saved) = (Huffman::default(), Vec::new());
    let packed = huffman.encode(b"before").unwrap();
    let outcome = huffman.recover(packed.chain(Broken), &mut saved, |loss| panic!("{loss}"));
    assert_eq!(
        (outcome.unwrap_err().kind(), &saved[..]),
        (ErrorKind::BrokenPipe, &b"before"[..])
    );
}

#[test]
fn an_error_of_the_report_stops_recovery() {
    let huffman = Huffman::default();
    let [first, last] = [b"first", b"later"].map(|plain| huffman.encode(plain).unwrap());
    let (between, at_the_end) = (
        [&first[..], b"junk", &last].concat(),
        [&first[..], b"junk"].concat(),
    );
    for packed in [between, at_the_end] {
        let mut saved = Vec::new();
        let outcome = huffman.recover(&packed[..], &mut saved, |_| Err(io::Error::other("enough")));
        assert_eq!(outcome.unwrap_err().to_string(), "enough");
        assert_eq!(saved, b"first");
    }
}
