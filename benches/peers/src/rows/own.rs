//! rumple against itself: in small buffers, on two threads, and on hard inputs.

use std::hint::black_box;
use std::thread;

use rumple::bwt::Bwt;
use rumple::bzip2::Bzip2;
use rumple::huffman::Huffman;
use rumple::{Codec, Coder, Format, Status};
use rumple_codec::testkit::data;

use crate::bench::{Bench, Row};

const ONE_CALL: &str = "one call";
const ONE_THREAD: &str = "one thread";
const TEXT: &str = "text";
/// What these rows have in the place of a peer.
pub const BASELINES: [&str; 3] = [ONE_CALL, ONE_THREAD, TEXT];

const FORMATS: [Format; 6] = [
    Format::Huffman,
    Format::Lz78,
    Format::Lzw,
    Format::LzwGif,
    Format::Bwt,
    Format::Bzip2,
];
/// Enough for sixteen of the largest default blocks.
const THREADED_LEN: usize = 64 << 20;
const HARD_LEN: usize = 4 << 20;

#[derive(Clone, Copy)]
enum Direction {
    Encode,
    Decode,
}

const DIRECTIONS: [(&str, Direction); 2] =
    [("encode", Direction::Encode), ("decode", Direction::Decode)];

impl Direction {
    fn coder(self, codec: &impl Codec<Encoder: 'static, Decoder: 'static>) -> Box<dyn Coder> {
        match self {
            Self::Encode => Box::new(codec.encoder()),
            Self::Decode => Box::new(codec.decoder()),
        }
    }

    /// What this direction reads, to code `plain`.
    fn input(self, codec: &impl Codec, plain: &[u8]) -> Vec<u8> {
        match self {
            Self::Encode => plain.to_vec(),
            Self::Decode => codec.encode(plain).unwrap(),
        }
    }

    fn one_call(self, codec: &impl Codec, input: &[u8], out: &mut Vec<u8>) {
        out.clear();
        match self {
            Self::Encode => codec.encode_into(input, out).unwrap(),
            Self::Decode => codec.decode_into(input, out, usize::MAX).unwrap(),
        }
    }
}

/// Offers input and room in pieces of the buffer's size.
fn stream(coder: &mut dyn Coder, mut input: &[u8], buffer: &mut [u8]) {
    loop {
        let piece = &input[..input.len().min(buffer.len())];
        let step = coder.step(piece, buffer, piece.len() == input.len());
        black_box(&buffer[..step.written]);
        input = &input[step.consumed..];
        if step.status.unwrap() == Status::Done {
            return;
        }
    }
}

/// Both sides make a new coder for each file.
pub fn streaming(bench: &Bench<'_>) {
    for format in FORMATS {
        for (verb, direction) in DIRECTIONS {
            let inputs: Vec<_> = bench
                .files
                .iter()
                .map(|file| direction.input(&format, &file.bytes))
                .collect();
            for (kibibytes, target) in [(64, 0.85), (4, 0.7)] {
                let (mut buffer, mut out) = (vec![0; kibibytes << 10], Vec::new());
                bench.race(
                    Row::new(
                        format!("{format} {verb}, {kibibytes} KiB buffers"),
                        ONE_CALL,
                    )
                    .target(target),
                    &bench.file_lens(),
                    |case| stream(&mut direction.coder(&format), &inputs[case], &mut buffer),
                    |case| direction.one_call(&format, &inputs[case], &mut out),
                );
            }
        }
    }
}

/// All the files joined and repeated, as one stream: whole in memory, and through buffers.
pub fn threads(bench: &Bench<'_>) {
    let joined: Vec<u8> = bench
        .files
        .iter()
        .flat_map(|file| file.bytes.clone())
        .collect();
    let plain = data::periodic(THREADED_LEN, &joined);
    two_against_one(bench, "huffman", &plain, |threads| {
        Huffman::default().threads(threads)
    });
    two_against_one(bench, "bwt", &plain, |threads| {
        Bwt::default().threads(threads)
    });
    two_against_one(bench, "bzip2", &plain, |threads| {
        Bzip2::default().threads(threads)
    });
    for format in [Format::Huffman, Format::Bwt, Format::Bzip2] {
        two_separate_coders(bench, format, &plain);
    }
}

fn two_against_one<C: Codec + 'static>(
    bench: &Bench<'_>,
    name: &str,
    plain: &[u8],
    codec: impl Fn(usize) -> C,
) {
    for (verb, direction) in DIRECTIONS {
        for (note, buffer_len, target) in [
            ("", plain.len(), Some(1.8)),
            (", 256 KiB buffers", 256 << 10, None),
        ] {
            let row = Row {
                target,
                ..Row::new(format!("{name} {verb}, two threads{note}"), ONE_THREAD)
            };
            if !bench.wants(&row.job) {
                continue;
            }
            let input = &direction.input(&codec(2), plain);
            let [two, one] = [2, 1].map(|threads| {
                let (mut coder, mut buffer) =
                    (direction.coder(&codec(threads)), vec![0; buffer_len]);
                move |_| {
                    coder.reset();
                    stream(&mut coder, input, &mut buffer);
                }
            });
            bench.race(row, &[plain.len()], two, one);
        }
    }
}

/// A coder on each of two threads, with half of the data each and nothing shared. The threads still
/// compete for cache and memory, so this shows how much the machine can gain at all.
fn two_separate_coders(bench: &Bench<'_>, format: Format, plain: &[u8]) {
    for (verb, direction) in DIRECTIONS {
        let row = Row::new(format!("{format} {verb}, two separate coders"), ONE_THREAD);
        if !bench.wants(&row.job) {
            continue;
        }
        let halves: Vec<_> = plain
            .chunks(plain.len() / 2)
            .map(|half| direction.input(&format, half))
            .collect();
        let buffers = || [(); 2].map(|()| vec![0; plain.len() / 2]);
        let (mut apart, mut in_turn) = (buffers(), buffers());
        let code = |(input, buffer): (&Vec<u8>, &mut Vec<u8>)| {
            stream(&mut direction.coder(&format), input, buffer)
        };
        bench.race(
            row,
            &[plain.len()],
            |_| {
                thread::scope(|scope| {
                    halves
                        .iter()
                        .zip(&mut apart)
                        .for_each(|half| drop(scope.spawn(|| code(half))))
                })
            },
            |_| halves.iter().zip(&mut in_turn).for_each(code),
        );
    }
}

/// For each format and direction, the slowest of the hard inputs against text.
pub fn worst_inputs(bench: &Bench<'_>) {
    if !bench.is_first_set {
        return;
    }
    let text = text(bench);
    let hard = [
        ("zeros", vec![0; HARD_LEN]),
        ("abab", data::periodic(HARD_LEN, b"ab")),
        ("Fibonacci word", data::fibonacci(HARD_LEN)),
        ("random", data::random(HARD_LEN, 1)),
    ];
    for format in FORMATS {
        for (verb, direction) in DIRECTIONS {
            let text = direction.input(&format, &text);
            let rows = hard.iter().filter_map(|(name, plain)| {
                let input = direction.input(&format, plain);
                let (mut hard_out, mut text_out) = (Vec::new(), Vec::new());
                bench.time(
                    Row::new(format!("{format} {verb}, slowest input ({name})"), TEXT).target(0.2),
                    &[HARD_LEN],
                    |_| direction.one_call(&format, &input, &mut hard_out),
                    |_| direction.one_call(&format, &text, &mut text_out),
                )
            });
            bench.add(rows.min_by(|a, b| a.ratio().total_cmp(&b.ratio())));
        }
    }
}

/// The files that read like words, joined; or generated text if there is too little of them.
fn text(bench: &Bench<'_>) -> Vec<u8> {
    let is_text = |bytes: &&Vec<u8>| {
        bytes.is_ascii() && bytes.iter().filter(|&&byte| byte == b' ').count() > bytes.len() / 10
    };
    let texts = bench.files.iter().map(|file| &file.bytes).filter(is_text);
    let joined: Vec<u8> = texts.flatten().copied().take(HARD_LEN).collect();
    if joined.len() == HARD_LEN {
        joined
    } else {
        data::text(HARD_LEN, 1)
    }
}
