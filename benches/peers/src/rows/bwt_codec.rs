//! The `bwt` codec: its decoding against the fastest bzip2 decoder, and its size against bzip2's.

use rumple::Codec;
use rumple::bwt::Bwt;

use super::programs::bzip2_best;
use crate::bench::{Bench, Row};

pub fn measure(bench: &Bench<'_>) {
    let codec = Bwt::default();
    let plain = || bench.files.iter().map(|file| &file.bytes[..]);
    let ours: Vec<_> = plain().map(|plain| codec.encode(plain).unwrap()).collect();
    let theirs: Vec<_> = plain().map(bzip2_best).collect();
    for ((plain, ours), theirs) in plain().zip(&ours).zip(&theirs) {
        assert!(codec.decode(ours).unwrap() == plain && mibz2::decode(theirs).unwrap() == plain);
    }

    // mibz2's one-call decoder allocates its output, so ours does too.
    let size = |files: &[Vec<u8>]| files.iter().map(Vec::len).sum();
    bench.race(
        Row::new("`bwt` codec decode", "mibz2")
            .target(1.1)
            .sizes(size(&ours), size(&theirs), 0.0),
        &bench.file_lens(),
        |case| codec.decode(&ours[case]),
        |case| mibz2::decode(&theirs[case]),
    );
}
