//! Time for each byte and peak memory of the streaming coders, as the stream grows.
//!
//! It is a program of its own because it counts every allocation.

use std::alloc::{GlobalAlloc, Layout, System};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use clap::Parser;
use rumple::bwt::Bwt;
use rumple::bzip2::Bzip2;
use rumple::huffman::Huffman;
use rumple::{Codec, Coder, Format, Status};
use rumple_codec::testkit::data;

const MIB: usize = 1 << 20;
const BUFFER_LEN: usize = 64 << 10;
/// The stream repeats a sample of this size, so that every length has the same mixture of data.
const SAMPLE_LEN: usize = 10_000_000;
/// Enough to fill every buffer of two threads.
const HARD_LEN: usize = 24 * MIB;

/// Measures how time and memory grow with the length of a stream.
#[derive(Parser)]
struct Options {
    /// The files to take data from. Without any, generated text is used.
    files: Vec<PathBuf>,
    /// The lengths of stream, in megabytes.
    #[arg(long, value_delimiter = ',', default_value = "10,100,1000")]
    megabytes: Vec<usize>,
    /// Only the codecs whose name has this text in it.
    #[arg(long, default_value = "")]
    row: String,
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;
static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

fn count(freed: usize, taken: usize) {
    let change = taken.wrapping_sub(freed);
    PEAK.fetch_max(
        HELD.fetch_add(change, Relaxed).wrapping_add(change),
        Relaxed,
    );
}

// SAFETY: every call goes to `System` with its arguments unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// One direction on one stream.
#[derive(Clone, Copy)]
struct Cost {
    nanoseconds_per_byte: f64,
    peak_bytes: usize,
}

struct Streams {
    options: Options,
    plain: Vec<u8>,
    hard: [Vec<u8>; 4],
}

fn main() -> std::io::Result<()> {
    let options = Options::parse();
    let files = options
        .files
        .iter()
        .map(std::fs::read)
        .collect::<Result<Vec<_>, _>>()?;
    let sample = if files.is_empty() {
        data::text(SAMPLE_LEN, 1)
    } else {
        data::periodic(SAMPLE_LEN, &files.concat())
    };
    let longest = options
        .megabytes
        .iter()
        .max()
        .map_or(0, |megabytes| megabytes * 1_000_000);
    let lengths: String = options
        .megabytes
        .iter()
        .map(|megabytes| format!(" {megabytes} MB |"))
        .collect();
    println!("| Coder |{lengths} Peak on hard inputs | Limit |");
    println!("| --- |{}", " ---: |".repeat(options.megabytes.len() + 2));

    let hard = [
        vec![0; HARD_LEN],
        data::fibonacci(HARD_LEN),
        data::random(HARD_LEN, 1),
        zigzag(),
    ];
    let streams = Streams {
        options,
        plain: data::periodic(longest, &sample),
        hard,
    };
    for format in [Format::Lz78, Format::Lzw, Format::LzwGif] {
        streams.print_rows(format.name(), &format, 16 * MIB);
    }
    for (threads, note) in [(1, ""), (2, ", two threads")] {
        let limit = |block_size: usize| threads * (8 * block_size + 4 * MIB);
        streams.print_rows(
            &format!("huffman{note}"),
            &Huffman::default().threads(threads),
            16 * MIB,
        );
        streams.print_rows(
            &format!("bwt{note}"),
            &Bwt::default().threads(threads),
            limit(4 * MIB),
        );
        streams.print_rows(
            &format!("bzip2{note}"),
            &Bzip2::default().threads(threads),
            limit(900_000),
        );
    }
    Ok(())
}

/// What takes the suffix sorter the most memory: every other byte is a local minimum, nearly all
/// their contexts differ, and a periodic stretch forces it to recurse.
fn zigzag() -> Vec<u8> {
    let noise = data::alphabet(HARD_LEN, 128, 1).into_iter().enumerate();
    noise
        .map(|(at, byte)| if at % 500_000 < 40_000 { 0 } else { byte } + (at % 2 * 128) as u8)
        .collect()
}

impl Streams {
    fn print_rows(&self, name: &str, codec: &impl Codec, limit: usize) {
        if !name.contains(&self.options.row) {
            return;
        }
        let lengths = self.options.megabytes.iter();
        let growing: Vec<_> = lengths
            .map(|megabytes| round_trip(codec, &self.plain[..megabytes * 1_000_000]))
            .collect();
        let hard = self.hard.each_ref().map(|plain| round_trip(codec, plain));
        for (direction, verb) in ["encode", "decode"].into_iter().enumerate() {
            let mebibytes = |bytes: usize| format!("{:.1} MiB", bytes as f64 / MIB as f64);
            let cell = |costs: &[Cost; 2]| {
                let Cost {
                    nanoseconds_per_byte,
                    peak_bytes,
                } = costs[direction];
                format!(" {nanoseconds_per_byte:.2} ns, {} |", mebibytes(peak_bytes))
            };
            let peak = |costs: &[[Cost; 2]]| {
                costs
                    .iter()
                    .map(|costs| costs[direction].peak_bytes)
                    .max()
                    .unwrap_or(0)
            };
            let verdict = if peak(&hard).max(peak(&growing)) > limit {
                " **missed**"
            } else {
                ""
            };
            let cells: String = growing.iter().map(cell).collect();
            println!(
                "| {name}, {verb} |{cells} {} | {}{verdict} |",
                mebibytes(peak(&hard)),
                mebibytes(limit)
            );
        }
    }
}

fn round_trip(codec: &impl Codec, plain: &[u8]) -> [Cost; 2] {
    // Written once beforehand, so that its page faults are not timed.
    let mut packed = vec![1; plain.len() * 2];
    packed.clear();
    let mut unseen = plain;
    let encode = cost(
        || codec.encoder(),
        plain,
        plain.len(),
        |bytes| packed.extend_from_slice(bytes),
    );
    let decode = cost(
        || codec.decoder(),
        &packed,
        plain.len(),
        |bytes| unseen = unseen.strip_prefix(bytes).expect("wrong bytes"),
    );
    assert!(unseen.is_empty(), "bytes were lost");
    [encode, decode]
}

/// `keep` gets the output, and must not allocate.
fn cost<C: Coder>(
    make: impl FnOnce() -> C,
    mut input: &[u8],
    plain_len: usize,
    mut keep: impl FnMut(&[u8]),
) -> Cost {
    let mut buffer = vec![0; BUFFER_LEN];
    // The last coder's threads may still be freeing their memory.
    std::thread::sleep(Duration::from_millis(50));
    let before = HELD.load(Relaxed);
    PEAK.store(before, Relaxed);
    let (start, mut coder) = (Instant::now(), make());
    loop {
        let piece = &input[..input.len().min(BUFFER_LEN)];
        let step = coder.step(piece, &mut buffer, piece.len() == input.len());
        keep(&buffer[..step.written]);
        input = &input[step.consumed..];
        if step.status.unwrap() == Status::Done {
            let peak_bytes = PEAK.load(Relaxed) - before;
            return Cost {
                nanoseconds_per_byte: start.elapsed().as_secs_f64() * 1e9 / plain_len as f64,
                peak_bytes,
            };
        }
    }
}
