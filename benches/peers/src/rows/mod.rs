//! The rows of the table, in groups.

mod bits;
mod bwt_codec;
mod bzip2;
mod huffman;
mod lz;
mod own;
mod programs;
mod transform;

use crate::bench::Bench;

pub use own::BASELINES;

type Group = (&'static str, fn(&Bench<'_>));

/// Each group's name for `--only`, and what measures it.
pub const GROUPS: [Group; 9] = [
    ("lz", lz::measure),
    ("huffman", huffman::measure),
    ("transform", transform::measure),
    ("bwt", bwt_codec::measure),
    ("bzip2", bzip2::measure),
    ("bits", bits::measure),
    ("streaming", own::streaming),
    ("threads", own::threads),
    ("worst", own::worst_inputs),
];
