//! LZW and LZ78, against weezl, salzweg and ncompress.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use rumple::lz78::Lz78;
use rumple::lzw::Lzw;
use rumple::{Codec, Coder, Status};
use salzweg::encoder::GifStyleEncoder;
use weezl::{BitOrder, BufferResult, LzwStatus, decode, encode};

use super::programs::filter;
use crate::bench::{Bench, Row};

const SMALL_LEN: usize = 1024;
/// Small inputs are timed this many together, which the clock can resolve.
const SMALL_GROUP: usize = 64;
const SMALL_GROUPS_PER_FILE: usize = 4;

pub fn measure(bench: &Bench<'_>) {
    whole_files(bench, "LZW (GIF)", Lzw::gif(), 2.3, Some(0.5));
    whole_files(bench, "LZ78", Lz78::default(), 2.2, None);
    whole_process(
        bench,
        &bench.command(),
        "whole process",
        [Some(2.5), Some(2.0)],
    );
    if let Some(rumple) = bench.dynamic_command() {
        whole_process(
            bench,
            rumple,
            "whole process, linked dynamically",
            [None; 2],
        );
    }
    reused_coders(bench, "LZW, 1 KiB inputs,", &small_inputs(bench));
    if let Some(folder) = bench.images() {
        reused_coders(bench, "LZW, real GIF images,", &images(folder, "lzw-gif"));
        reused_coders(bench, "LZW, real TIFF images,", &images(folder, "lzw-tiff"));
    }
}

/// Each file through a new coder. The peers code GIF streams, since LZ78 has no fast one.
fn whole_files(
    bench: &Bench<'_>,
    name: &str,
    codec: impl Codec,
    encode_target: f64,
    size_allowance: Option<f64>,
) {
    let (files, lens) = (bench.files, bench.file_lens());
    let [mut our_out, mut peer_out] = outputs(&lens);
    let weezl_packed: Vec<_> = files
        .iter()
        .map(|file| Peer::GIF.encoder().encode(&file.bytes).unwrap())
        .collect();
    let our_packed: Vec<_> = files
        .iter()
        .map(|file| codec.encode(&file.bytes).unwrap())
        .collect();
    for (case, file) in files.iter().enumerate() {
        assert!(run(&mut codec.decoder(), &our_packed[case], &mut our_out) == file.bytes);
        assert!(
            weezl_decode(&mut Peer::GIF.decoder(), &weezl_packed[case], &mut peer_out)
                == file.bytes
        );
    }
    bench.race(
        Row::new(format!("{name} decode"), "weezl").target(2.5),
        &lens,
        |case| run(&mut codec.decoder(), &our_packed[case], &mut our_out).len(),
        |case| weezl_decode(&mut Peer::GIF.decoder(), &weezl_packed[case], &mut peer_out).len(),
    );

    let mut row = Row::new(format!("{name} encode"), "salzweg").target(encode_target);
    if let Some(allowance) = size_allowance {
        row = row.sizes(total_len(&our_packed), total_len(&weezl_packed), allowance);
    }
    bench.race(
        row,
        &lens,
        |case| run(&mut codec.encoder(), &files[case].bytes, &mut our_out).len(),
        |case| {
            peer_out.clear();
            GifStyleEncoder::encode(&files[case].bytes[..], &mut peer_out, 8).unwrap();
        },
    );
}

/// The two commands on `.Z` files, from a file to the null device, start-up included.
fn whole_process(bench: &Bench<'_>, rumple: &Path, note: &str, targets: [Option<f64>; 2]) {
    let [decode_row, encode_row] =
        [(".Z decode", targets[0]), (".Z encode", targets[1])].map(|(job, target)| Row {
            target,
            ..Row::new(format!("{job}, {note}"), "ncompress")
        });
    let compress = Path::new("compress");
    let (our_encode, our_decode) = (["encode", "-f", "lzw"], ["decode", "-f", "lzw"]);
    let folder = tempfile::tempdir().unwrap();
    let save = |name: String, bytes: &[u8]| -> PathBuf {
        let path = folder.path().join(name);
        fs::write(&path, bytes).unwrap();
        path
    };
    let (mut plain_paths, mut packed_paths, mut sizes) = (Vec::new(), Vec::new(), [0; 2]);
    for (case, file) in bench.files.iter().enumerate() {
        let plain = save(format!("{case}"), &file.bytes);
        let ours = filter(rumple, &our_encode, &plain, Stdio::piped());
        let theirs = filter(compress, &["-cf"], &plain, Stdio::piped());
        let our_path = save(format!("{case}.ours.Z"), &ours);
        let their_path = save(format!("{case}.Z"), &theirs);
        assert!(filter(compress, &["-dc"], &our_path, Stdio::piped()) == file.bytes);
        assert!(filter(rumple, &our_decode, &their_path, Stdio::piped()) == file.bytes);
        sizes = [sizes[0] + ours.len(), sizes[1] + theirs.len()];
        plain_paths.push(plain);
        packed_paths.push(their_path);
    }
    let encode_row = encode_row.sizes(sizes[0], sizes[1], 1.0);
    for (row, ours, theirs, paths) in [
        (decode_row, our_decode, "-dc", packed_paths),
        (encode_row, our_encode, "-cf", plain_paths),
    ] {
        bench.race(
            row,
            &bench.file_lens(),
            |case| filter(rumple, &ours, &paths[case], Stdio::null()),
            |case| filter(compress, &[theirs], &paths[case], Stdio::null()),
        );
    }
}

/// Streams of one dialect that are timed together.
struct Strips {
    codec: Lzw,
    peer: Peer,
    plain: Vec<Vec<u8>>,
    packed: Vec<Vec<u8>>,
}

/// Each side keeps one coder for a case, and decodes into a slice of the exact size.
fn reused_coders(bench: &Bench<'_>, name: &str, cases: &[Strips]) {
    if cases.is_empty() {
        return;
    }
    let lens: Vec<usize> = cases.iter().map(|case| total_len(&case.plain)).collect();
    let [mut our_out, mut peer_out] = outputs(&lens);

    let mut ours: Vec<_> = cases.iter().map(|case| case.codec.decoder()).collect();
    let mut peers: Vec<_> = cases.iter().map(|case| case.peer.decoder()).collect();
    let strips = |case: usize| cases[case].packed.iter().zip(&cases[case].plain);
    let mut our_decode = |case: usize, check: bool| {
        for (packed, plain) in strips(case) {
            ours[case].reset_to(cases[case].codec.known_length(plain.len() as u64).unwrap());
            let decoded = run(&mut ours[case], packed, &mut our_out[..plain.len()]);
            assert!(!check || decoded == plain);
        }
    };
    let mut peer_decode = |case: usize, check: bool| {
        for (packed, plain) in strips(case) {
            peers[case].reset();
            let decoded = weezl_decode(&mut peers[case], packed, &mut peer_out[..plain.len()]);
            assert!(!check || decoded == plain);
        }
    };
    for case in 0..cases.len() {
        our_decode(case, true);
        peer_decode(case, true);
    }
    let row = |job| Row::new(format!("{name} {job}"), "weezl").target(1.0);
    bench.race(
        row("decode"),
        &lens,
        |case| our_decode(case, false),
        |case| peer_decode(case, false),
    );

    let mut ours: Vec<_> = cases.iter().map(|case| case.codec.encoder()).collect();
    let mut peers: Vec<_> = cases.iter().map(|case| case.peer.encoder()).collect();
    let mut our_encode = |case: usize| -> usize {
        let sizes = cases[case].plain.iter().map(|plain| {
            ours[case].reset();
            run(&mut ours[case], plain, &mut our_out).len()
        });
        sizes.sum()
    };
    let mut peer_encode = |case: usize| -> usize {
        let sizes = cases[case].plain.iter().map(|plain| {
            peers[case].reset();
            peers[case].finish();
            weezl_run(plain, &mut peer_out, |input, output| {
                peers[case].encode_bytes(input, output)
            })
            .len()
        });
        sizes.sum()
    };
    let our_size = (0..cases.len()).map(&mut our_encode).sum();
    let peer_size = (0..cases.len()).map(&mut peer_encode).sum();
    bench.race(
        row("encode").sizes(our_size, peer_size, 0.5),
        &lens,
        our_encode,
        peer_encode,
    );
}

fn small_inputs(bench: &Bench<'_>) -> Vec<Strips> {
    let groups = bench.files.iter().flat_map(|file| {
        file.bytes
            .chunks(SMALL_LEN * SMALL_GROUP)
            .take(SMALL_GROUPS_PER_FILE)
    });
    let strips = |group: &[u8]| {
        let plain: Vec<Vec<u8>> = group.chunks(SMALL_LEN).map(Vec::from).collect();
        let packed = plain
            .iter()
            .map(|plain| Peer::GIF.encoder().encode(plain).unwrap())
            .collect();
        Strips {
            codec: Lzw::gif(),
            peer: Peer::GIF,
            plain,
            packed,
        }
    };
    groups.map(strips).collect()
}

/// The sound streams of `format` in the folder's index. Its columns are a path, the command's
/// arguments for decoding, and the decoded length or `error`.
fn images(folder: &Path, format: &str) -> Vec<Strips> {
    let index = fs::read_to_string(folder.join("index.tsv")).unwrap();
    let image = |line: &str| {
        let mut columns = line.split('\t');
        let path = columns.next()?;
        let arguments: Vec<&str> = columns.next()?.split(' ').collect();
        let length = columns.next()?.parse().ok()?;
        let value = |option| Some(arguments.windows(2).find(|pair| pair[0] == option)?[1]);
        if value("-f")? != format {
            return None;
        }
        let packed = fs::read(folder.join(path)).unwrap();
        let (codec, peer) = match (
            value("--literal-bits").map(|bits| bits.parse().unwrap()),
            &packed[..],
        ) {
            (Some(bits @ 2..=8), _) => (Lzw::gif().literal_bits(bits).unwrap(), Peer::Gif(bits)),
            (Some(_), _) => return None,
            // Old-style TIFF, which weezl must be told of.
            (None, [0, ..]) => (Lzw::gif(), Peer::GIF),
            (None, _) => (Lzw::tiff(), Peer::Tiff),
        };
        let plain = codec.known_length(length).unwrap().decode(&packed).unwrap();
        Some(Strips {
            codec,
            peer,
            plain: vec![plain],
            packed: vec![packed],
        })
    };
    index.lines().filter_map(image).collect()
}

/// A dialect, as weezl is told it.
#[derive(Clone, Copy)]
enum Peer {
    Gif(u8),
    Tiff,
}

impl Peer {
    const GIF: Self = Self::Gif(8);

    fn encoder(self) -> encode::Encoder {
        match self {
            Self::Gif(bits) => encode::Encoder::new(BitOrder::Lsb, bits),
            Self::Tiff => encode::Encoder::with_tiff_size_switch(BitOrder::Msb, 8),
        }
    }

    fn decoder(self) -> decode::Decoder {
        match self {
            Self::Gif(bits) => decode::Decoder::new(BitOrder::Lsb, bits),
            Self::Tiff => decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
        }
    }
}

fn run<'a>(coder: &mut impl Coder, input: &[u8], output: &'a mut [u8]) -> &'a [u8] {
    let step = coder.step(input, output, true);
    assert_eq!(step.status, Ok(Status::Done));
    &output[..step.written]
}

fn weezl_decode<'a>(decoder: &mut decode::Decoder, input: &[u8], output: &'a mut [u8]) -> &'a [u8] {
    weezl_run(input, output, |input, output| {
        decoder.decode_bytes(input, output)
    })
}

fn weezl_run<'a>(
    mut input: &[u8],
    output: &'a mut [u8],
    mut step: impl FnMut(&[u8], &mut [u8]) -> BufferResult,
) -> &'a [u8] {
    let mut written = 0;
    while written < output.len() {
        let result = step(input, &mut output[written..]);
        input = &input[result.consumed_in..];
        written += result.consumed_out;
        if !matches!(result.status, Ok(LzwStatus::Ok)) {
            break;
        }
    }
    &output[..written]
}

/// A buffer for each side, large enough for the longest input however badly it compresses.
fn outputs(lens: &[usize]) -> [Vec<u8>; 2] {
    let len = 3 * lens.iter().max().unwrap_or(&0) + 64;
    [vec![1; len], vec![1; len]]
}

fn total_len(buffers: &[Vec<u8>]) -> usize {
    buffers.iter().map(Vec::len).sum()
}
