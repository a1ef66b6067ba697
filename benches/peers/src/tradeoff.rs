//! Size against speed: the efforts of `bwt` beside other formats, as whole processes on one thread.

use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use crate::bench::{Bench, speed, time};
use crate::files::total_len;
use crate::programs::{Filter, temporary_file};

/// No more runs are begun after this long, as noise matters little to a run that slow.
const ENOUGH: Duration = Duration::from_secs(6);

/// Each program, its flags for both directions, and its level.
const OTHERS: [(&str, &str, &str); 6] = [
    ("bzip2", "-c", "-9"),
    ("bzip3", "-c -j 1", "-b 4"),
    ("bzip3", "-c -j 1", "-b 16"),
    ("xz", "-c -T1", "-6"),
    ("zstd", "-c --single-thread", "-3"),
    ("zstd", "-c --single-thread", "-19"),
];

/// What one program makes of the large files.
pub struct Point {
    pub name: String,
    pub is_rumple: bool,
    /// In bytes, and as a percentage of the plain size.
    pub size: usize,
    pub percent: f64,
    /// In MB/s of plain bytes: encoding, then decoding.
    pub speeds: [f64; 2],
}

pub fn measure(bench: &Bench<'_>) -> Vec<Point> {
    let mut points = Vec::new();
    if bench.files.large.is_empty() {
        return points;
    }
    // The default block, and one as large as bzip3's default.
    for mebibytes in [4, 16] {
        for effort in ["fast", "normal", "best"] {
            let block_size = mebibytes << 20;
            let encode = format!("encode -f bwt -j 1 --effort {effort} --block-size {block_size}");
            let filters = [&encode, "decode -j 1"].map(|line| Filter::new(bench.command(), line));
            points.push(point(
                bench,
                format!("{effort}, {mebibytes} MiB"),
                true,
                filters,
            ));
        }
    }
    for (program, flags, level) in OTHERS {
        let filters = [level, "-d"].map(|flag| Filter::new(program, format!("{flags} {flag}")));
        points.push(point(bench, format!("{program} {level}"), false, filters));
    }
    points
}

fn point(bench: &Bench<'_>, name: String, is_rumple: bool, [encode, decode]: [Filter; 2]) -> Point {
    let files = &bench.files.large;
    let plain: Vec<_> = files.iter().map(|file| temporary_file(file)).collect();
    let (packed, encode_time) = outputs_and_time(&encode, &plain, bench.runs());
    let saved: Vec<_> = packed.iter().map(|file| temporary_file(file)).collect();
    let (restored, decode_time) = outputs_and_time(&decode, &saved, bench.runs());
    assert!(restored == *files, "{name} did not restore the files");

    let (len, size) = (total_len(files), total_len(&packed));
    eprintln!("{name}: {size} bytes");
    Point {
        name,
        is_rumple,
        size,
        percent: 100.0 * size as f64 / len as f64,
        speeds: [encode_time, decode_time].map(|time| speed(len, time)),
    }
}

/// What `filter` makes of each input, and the sum of its best times. The first run writes to a
/// pipe, and up to `runs` more to the null device.
fn outputs_and_time(
    filter: &Filter,
    inputs: &[NamedTempFile],
    runs: usize,
) -> (Vec<Vec<u8>>, Duration) {
    let (start, mut outputs) = (Instant::now(), Vec::new());
    let first_run = |input| time(|| outputs.push(filter.output(input)));
    let mut best: Vec<Duration> = inputs.iter().map(first_run).collect();
    for _ in (0..runs).take_while(|_| start.elapsed() < ENOUGH) {
        for (best, input) in best.iter_mut().zip(inputs) {
            *best = time(|| filter.run(input)).min(*best);
        }
    }
    (outputs, best.iter().sum())
}
