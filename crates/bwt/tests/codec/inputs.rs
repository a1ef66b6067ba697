//! Made-up data of the kinds that the filters are for.

use rumple_codec::testkit::data::{self, Rng};

/// A kind of data, a short length at which its filter is chosen, and its generator.
pub(crate) type Kind = (&'static str, usize, fn(usize) -> Vec<u8>);

/// One for each filter, in the order of their numbers.
pub(crate) const BY_FILTER: [Kind; 5] = [
    ("text", 5000, |len| data::text(len, 1)),
    ("calls", 20_000, calls),
    ("deltas", 20_000, slopes),
    ("fields", 20_000, records),
    ("repeats", 70_000, log),
];

/// Text on which each effort beats the one below.
pub(crate) fn squares(len: usize) -> Vec<u8> {
    let lines = (0_u64..).map(|number| format!("{number} squared is {}\n", number * number));
    lines.flat_map(String::into_bytes).take(len).collect()
}

/// Instructions that name a few targets, some of them out of the filter's range.
pub(crate) fn calls(len: usize) -> Vec<u8> {
    let opcodes: [&[u8]; 5] = [
        b"\xE8",
        b"\x90\xE8",
        b"\xFF\x15",
        b"\x48\x8D\x3D",
        b"\x8B\x05",
    ];
    let targets = [0, 0xE8E8, 5000, -(1 << 24) + 9000, (1 << 24) + 9000];
    let (mut rng, mut code) = (Rng(2), Vec::new());
    while code.len() < len {
        let kind = rng.below(opcodes.len());
        code.extend(opcodes[kind]);
        code.extend((targets[kind] - code.len() as i32).to_le_bytes());
    }
    code.truncate(len);
    code
}

/// Pixels whose three channels drift.
pub(crate) fn slopes(len: usize) -> Vec<u8> {
    let (mut rng, mut pixel) = (Rng(3), [0_u8, 90, 170]);
    let next = |at: usize| {
        pixel[at % 3] = pixel[at % 3].wrapping_add(rng.below(2) as u8);
        pixel[at % 3]
    };
    (0..len).map(next).collect()
}

/// Records of 11 fields, each of which seldom changes between two values.
fn records(len: usize) -> Vec<u8> {
    let (mut rng, mut record) = (Rng(4), data::random(11, 5));
    let next = |at: usize| {
        if rng.below(4 << (at % 11)) == 0 {
            record[at % 11] ^= 0x55;
        }
        record[at % 11]
    };
    (0..len).map(next).collect()
}

/// Rows of white pixels, most of which repeat the one before, with a few short marks.
pub(crate) fn diagram(len: usize) -> Vec<u8> {
    let (mut rng, mut pixels, mut row) = (Rng(9), Vec::new(), [255; 1500]);
    while pixels.len() < len {
        let start = rng.below(row.len() - 3);
        if rng.below(2) == 0 {
            row = [255; 1500];
            row[start / 300 * 300..][..3].fill(0);
        }
        pixels.extend(row);
    }
    pixels.truncate(len);
    pixels
}

/// Long messages in any order, which hold every byte value, and a long run.
fn log(len: usize) -> Vec<u8> {
    let every_value: Vec<u8> = (0..=255_u8)
        .map(|n| n.wrapping_mul(n).wrapping_mul(6).wrapping_add(n))
        .collect();
    let messages = [
        every_value,
        data::text(700, 6),
        data::text(333, 7),
        vec![b'-'; 900],
    ];
    let (mut rng, mut log) = (Rng(8), Vec::new());
    while log.len() < len {
        log.extend(&messages[rng.below(messages.len())]);
    }
    log.truncate(len);
    log
}
