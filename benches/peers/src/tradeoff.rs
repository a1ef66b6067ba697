//! Size against speed: the efforts of `bwt` beside other formats, as whole processes on one thread.

use std::time::Duration;

use tempfile::NamedTempFile;

use crate::bench::{Bench, speed, time};
use crate::files::total_len;
use crate::programs::{Filter, temporary_file};

/// A job that takes this long is run only once, as noise matters little to it.
const ENOUGH: Duration = Duration::from_secs(30);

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
    let files = &bench.files.large;
    if files.is_empty() {
        return Vec::new();
    }
    let save = |files: &[Vec<u8>]| files.iter().map(|file| temporary_file(file)).collect();
    let (mut points, mut jobs) = (Vec::new(), Vec::new());
    for (name, is_rumple, [encode, decode]) in programs(bench) {
        let (encoding, packed) = Job::start(encode, save(files));
        let (decoding, restored) = Job::start(decode, save(&packed));
        assert!(restored == *files, "{name} did not restore the files");
        let size = total_len(&packed);
        eprintln!("{name}: {size} bytes");
        points.push(Point {
            name,
            is_rumple,
            size,
            percent: 100.0 * size as f64 / total_len(files) as f64,
            speeds: [0.0; 2],
        });
        jobs.push([encoding, decoding]);
    }
    // The programs take turns, so that all meet the same noise.
    for _ in 1..bench.runs() {
        jobs.iter_mut().flatten().for_each(Job::repeat);
    }
    for (point, jobs) in points.iter_mut().zip(jobs) {
        point.speeds = jobs.map(|job| speed(total_len(files), job.time()));
    }
    points
}

/// Each program's name, whether it is rumple, and its lines to encode and to decode.
fn programs(bench: &Bench<'_>) -> Vec<(String, bool, [Filter; 2])> {
    let mut programs = Vec::new();
    // The default block, and one as large as bzip3's default.
    for mebibytes in [4, 16] {
        for effort in ["fast", "normal", "best"] {
            let block_size = mebibytes << 20;
            let encode = format!("encode -f bwt -j 1 --effort {effort} --block-size {block_size}");
            let filters = [&encode, "decode -j 1"].map(|line| Filter::new(bench.command(), line));
            programs.push((format!("{effort}, {mebibytes} MiB"), true, filters));
        }
    }
    for (program, flags, level) in OTHERS {
        let filters = [level, "-d"].map(|flag| Filter::new(program, format!("{flags} {flag}")));
        programs.push((format!("{program} {level}"), false, filters));
    }
    programs
}

/// One direction of one program, with its best time on each input.
struct Job {
    filter: Filter,
    inputs: Vec<NamedTempFile>,
    best: Vec<Duration>,
}

impl Job {
    /// Makes the first run, which writes to a pipe, and returns its outputs too.
    fn start(filter: Filter, inputs: Vec<NamedTempFile>) -> (Self, Vec<Vec<u8>>) {
        let mut outputs = Vec::new();
        let run = |input| time(|| outputs.push(filter.output(input)));
        let best = inputs.iter().map(run).collect();
        (
            Self {
                filter,
                inputs,
                best,
            },
            outputs,
        )
    }

    /// Makes another run, to the null device.
    fn repeat(&mut self) {
        if self.time() < ENOUGH {
            for (best, input) in self.best.iter_mut().zip(&self.inputs) {
                *best = time(|| self.filter.run(input)).min(*best);
            }
        }
    }

    fn time(&self) -> Duration {
        self.best.iter().sum()
    }
}
