//! The block coder against a reference decoder, on every kernel; and the codec around it.

mod reference;

use proptest::prelude::*;
use rumple_codec::testkit::{Kit, check_cases, data, plain};
use rumple_huffman::{BlockCoder, Codec, ErrorKind, Huffman};

const SEGMENT: usize = 64 << 10;

/// The worked example of the format's page.
const ABRACADABRA: [u8; 10] = [0x0A, 0x00, 0x00, 0x45, 0x42, 0x38, 0x7A, 0x56, 0x53, 0x4D];

/// The bytes before the first payload of a frame.
const PAYLOAD_AT: usize = 21;

fn kit(block_size: usize) -> Kit<Huffman> {
    Kit::new(Huffman::default().block_size(block_size).unwrap())
        .self_delimiting()
        .checksummed()
}

rumple_codec::codec_tests!(default_blocks: kit(SEGMENT));
rumple_codec::codec_tests!(small_blocks: kit(300));

fn encode(coder: &mut BlockCoder, plain: &[u8]) -> Vec<u8> {
    let mut packed = vec![0xA5; BlockCoder::max_packed_len(plain.len())];
    let size = coder.encode(plain, &mut packed).unwrap();
    packed.truncate(size);
    packed
}

/// Every kernel writes the same bytes, which it and the reference read back.
fn check(plain: &[u8]) -> Vec<u8> {
    let packed = encode(&mut BlockCoder::new(), plain);
    assert!(reference::decode(&packed, plain.len()) == Some((plain.to_vec(), packed.len())));
    let followed = [&packed[..], &[0xFF; 20]].concat();
    for (kernel, mut coder) in BlockCoder::for_each_processor() {
        // This leaves other symbols in the working memory.
        encode(&mut coder, &data::random(plain.len(), 9));
        assert!(encode(&mut coder, plain) == packed, "{kernel}");
        for input in [&packed, &followed] {
            let mut restored = vec![0x5A; plain.len()];
            assert_eq!(coder.decode(input, &mut restored), Ok(packed.len()));
            assert!(restored == plain, "{kernel}");
        }
    }
    packed
}

/// Bytes in a random order, with `counts[i]` of value `i`.
fn shuffled(counts: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let runs = counts
        .into_iter()
        .zip(0..=255)
        .map(|(count, byte)| vec![byte; count]);
    let (mut bytes, mut rng) = (runs.flatten().collect::<Vec<_>>(), data::Rng(1));
    for index in 1..bytes.len() {
        bytes.swap(index, rng.below(index + 1));
    }
    bytes
}

/// Inputs whose trees have every kind of shape.
fn skewed() -> impl Strategy<Value = Vec<u8>> {
    let count = (0..8u32, any::<u8>()).prop_map(|(shift, count)| usize::from(count >> shift) / 2);
    prop::collection::vec(count, 0..=256).prop_map(shuffled)
}

#[test]
fn the_worked_example() {
    assert_eq!(check(b"abracadabra"), ABRACADABRA);
}

#[test]
fn kernels_agree_with_the_reference() {
    check_cases(300, prop_oneof![plain(3000), skewed()], |plain| {
        drop(check(&plain))
    });
}

#[test]
fn every_length_around_the_edges_of_words_and_segments() {
    let text = data::text(2 * SEGMENT + 1, 1);
    for len in (0..200).chain([SEGMENT - 1, SEGMENT, SEGMENT + 1, text.len()]) {
        check(&text[..len]);
    }
}

#[test]
fn extreme_codes() {
    assert_eq!(check(&[255; SEGMENT]).len(), 5);
    check(&data::random(SEGMENT, 1));
    check(&shuffled(
        (0..256).map(|byte| if byte % 2 == 0 { 1 } else { 500 }),
    ));
    // Unlimited, this code would be 21 bits deep. Its first step is the largest there can be.
    let pairs = std::iter::successors(Some((1, 2)), |&(a, b)| Some((b, a + b)));
    check(&shuffled(
        [1].into_iter().chain(pairs.map(|pair| pair.0).take(21)),
    ));
}

#[test]
fn a_segment_costs_its_optimal_code_and_a_header() {
    let text = data::text(SEGMENT, 2);
    let mut counts = [0u32; 256];
    text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let lengths = rumple_huffman::code_lengths(&counts).unwrap();
    let bits: usize = text
        .iter()
        .map(|&byte| usize::from(lengths[usize::from(byte)]))
        .sum();
    assert!((0..40).contains(&(check(&text).len() - bits / 8)));
}

#[test]
fn encoding_needs_exactly_its_size() {
    let text = data::text(SEGMENT + 500, 3);
    let (mut coder, size) = (BlockCoder::new(), check(&text).len());
    assert_eq!(coder.encode(&text, &mut vec![0; size]), Some(size));
    assert_eq!(coder.encode(&text, &mut vec![0; size - 1]), None);
    assert_eq!(coder.encode(&text, &mut []), None);
}

/// Damage reaches codes that no encoder writes, such as those with unused branches.
#[test]
fn damaged_blocks_read_as_the_reference_reads_them() {
    let flips = prop::collection::vec(prop_oneof![0..200usize, 0..100_000usize], 1..3);
    check_cases(
        1000,
        (prop_oneof![3 => plain(300), 1 => skewed()], flips),
        |(plain, flips)| {
            let mut packed = encode(&mut BlockCoder::new(), &plain);
            packed.extend(data::random(40, 4));
            let len = packed.len();
            flips
                .iter()
                .for_each(|bit| packed[bit / 8 % len] ^= 1 << (bit % 8));
            let expected = reference::decode(&packed, plain.len());
            for (kernel, mut coder) in BlockCoder::for_each_processor() {
                let mut restored = vec![0; plain.len()];
                let size = coder.decode(&packed, &mut restored).ok();
                assert!(size.map(|size| (restored, size)) == expected, "{kernel}");
            }
        },
    );
}

#[test]
fn a_cut_block_is_truncated_where_it_ends() {
    let text = data::text(SEGMENT + 100, 5);
    let (mut coder, packed) = (BlockCoder::new(), check(&text));
    for len in (0..60).chain(packed.len() - 120..packed.len()) {
        let error = coder.decode(&packed[..len], &mut text.clone()).unwrap_err();
        assert_eq!(
            (error.kind(), error.offset()),
            (ErrorKind::Truncated, len as u64)
        );
    }
}

#[test]
fn impossible_headers_are_named() {
    let cases: [(&[u8], &str); 4] = [
        (
            &ABRACADABRA,
            "a segment has 11 bytes, but its block has 10 left, at byte 0",
        ),
        (
            &[0, 0, 0b10_1100],
            "symbol 0 cannot have a code of -1 bits, at byte 2",
        ),
        (
            &[0, 0, 0, 0b1100, 0b1_1000],
            "a code lists symbol 256, at byte 4",
        ),
        (
            &[0; 9],
            "a number in a code's header starts with 32 zeros, at byte 2",
        ),
    ];
    for (packed, message) in cases {
        let error = BlockCoder::new().decode(packed, &mut [0; 10]).unwrap_err();
        assert_eq!(
            (error.kind(), &*error.to_string()),
            (ErrorKind::Corrupt, message)
        );
    }
}

#[test]
fn a_frame_holds_the_block_coders_bytes() {
    let text = data::text(3 * SEGMENT + 7, 6);
    let framed = kit(4 << 20).check(&text);
    assert!(framed[PAYLOAD_AT..].starts_with(&check(&text)));
    kit(SEGMENT).check(&[text, data::random(2 * SEGMENT, 7), vec![0; SEGMENT]].concat());
}

#[test]
fn a_payload_of_the_wrong_size_is_corrupt() {
    let framed = Huffman::default()
        .encode(b"abracadabraabracadabra")
        .unwrap();
    for (change, message) in [
        (1, "a block uses only 13 of its 14 bytes"),
        (-1, "a block needs more than its 12 bytes"),
    ] {
        let mut damaged = framed.clone();
        let packed_len = &mut damaged[PAYLOAD_AT - 8];
        *packed_len = packed_len.wrapping_add_signed(change);
        let error = Huffman::default().decode(&damaged).unwrap_err();
        assert_eq!(
            (error.kind(), error.message()),
            (ErrorKind::Corrupt, message)
        );
    }
}
