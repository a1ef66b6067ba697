//! Asserts the limits on memory that `docs/limits.md` states, by counting the heap.
//!
//! It is one test, so that nothing else allocates meanwhile.

use std::time::Duration;

use peak_alloc::PeakAlloc;
use rumple::bwt::{Bwt, Effort};
use rumple::bzip2::Bzip2;
use rumple::huffman::Huffman;
use rumple::{Codec, Coder, Format, Status};
use rumple_codec::testkit::data;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const MIB: usize = 1 << 20;
const BUFFER_LEN: usize = 64 << 10;

type Input = (&'static str, fn(usize) -> Vec<u8>);

const NOISE: Input = ("noise", |len| data::random(len, 1));
const TEXT: Input = ("text", |len| data::text(len, 1));
const ZIGZAG: Input = ("zigzag", zigzag);
const ZEROS: Input = ("zeros", |len| vec![0; len]);
const FIBONACCI: Input = ("a Fibonacci word", data::fibonacci);
/// The models need most where nearly every byte starts a run, yet the block shrinks.
const MANY_RUNS: Input = ("200 even values", |len| data::alphabet(len, 200, 1));
const ALL: &[Input] = &[NOISE, TEXT, ZIGZAG, ZEROS, FIBONACCI];

/// What takes the suffix sorter the most memory: every other byte is a local minimum, nearly all
/// their contexts differ, and a periodic stretch forces it to recurse.
fn zigzag(len: usize) -> Vec<u8> {
    let noise = data::alphabet(len, 128, 1).into_iter().enumerate();
    noise
        .map(|(at, byte)| if at % 500_000 < 40_000 { 0 } else { byte } + (at % 2 * 128) as u8)
        .collect()
}

/// The limit for each thread of a block codec.
fn block_limit(block_size: usize) -> usize {
    8 * block_size + 4 * MIB
}

#[test]
fn coders_keep_within_their_limits() {
    for format in [
        Format::Lz78,
        Format::Lzw,
        Format::LzwGif,
        Format::LzwTiff,
        Format::LzwPdf,
    ] {
        check(format.name(), format, 2 * MIB, 2 * MIB, ALL);
    }
    check("lzw-text", Format::LzwText, MIB, MIB, ALL);

    // With threads, each stream is long enough to fill every job in flight.
    for (threads, len, inputs) in [(1, MIB, ALL), (2, 4 * MIB, &[NOISE, ZIGZAG])] {
        let limit = |block_size| threads * block_limit(block_size);
        let (huffman, bzip2) = (
            Huffman::default().threads(threads),
            Bzip2::default().threads(threads),
        );
        check("huffman", huffman, limit(64 << 10), len, inputs);
        check("bzip2", bzip2, limit(900_000), len, inputs);
    }

    let (block_size, bwt) = (4 * MIB, |effort| Bwt::default().effort(effort));
    let (limit, len) = (block_limit(block_size), block_size + BUFFER_LEN);
    check(
        "bwt, fast",
        bwt(Effort::Fast),
        limit,
        len,
        &[NOISE, MANY_RUNS, ZIGZAG],
    );
    check("bwt, normal", bwt(Effort::Normal), limit, len, &[MANY_RUNS]);
    // The model of `best` is the largest, and counts for most beside a small block.
    for (size, threads) in [(64 << 10, 1), (MIB, 1), (64 << 10, 2), (512 << 10, 2)] {
        let best = bwt(Effort::Best).block_size(size).unwrap().threads(threads);
        let (limit, len) = (
            threads * block_limit(size),
            2 * threads * size.max(256 << 10),
        );
        check("bwt, best", best, limit, len, &[MANY_RUNS]);
    }
    let threaded = bwt(Effort::Normal).threads(2);
    check(
        "bwt, two threads",
        threaded,
        2 * limit,
        3 * len,
        &[TEXT, MANY_RUNS],
    );
}

fn check(name: &str, codec: impl Codec, limit: usize, len: usize, inputs: &[Input]) {
    for (kind, generate) in inputs {
        let plain = generate(len);
        let (packed, to_encode) = measure(|| codec.encoder(), &plain, 5 * len);
        let (restored, to_decode) = measure(|| codec.decoder(), &packed, len);
        assert!(restored == plain);
        println!(
            "{name} on {kind}: {to_encode} bytes to encode and {to_decode} to decode, of {limit}"
        );
        assert!(
            to_encode.max(to_decode) <= limit,
            "{name} on {kind} passes its limit"
        );
    }
}

/// The output of a new coder, which has at most `most_output` bytes, and the coder's peak heap.
fn measure<C: Coder>(
    make: impl FnOnce() -> C,
    mut input: &[u8],
    most_output: usize,
) -> (Vec<u8>, usize) {
    let (mut buffer, mut output) = (vec![0; BUFFER_LEN], Vec::with_capacity(most_output));
    // The last coder's threads may still be freeing their memory, which would hide some of this one's.
    std::thread::sleep(Duration::from_millis(20));
    HEAP.reset_peak_usage();
    let (before, mut coder) = (HEAP.current_usage(), make());
    loop {
        let piece = &input[..input.len().min(BUFFER_LEN)];
        let step = coder.step(piece, &mut buffer, piece.len() == input.len());
        output.extend_from_slice(&buffer[..step.written]);
        input = &input[step.consumed..];
        if step.status.unwrap() == Status::Done {
            return (output, HEAP.peak_usage() - before);
        }
    }
}
