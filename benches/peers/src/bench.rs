//! The one method of timing, which every row uses.

use std::cell::RefCell;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, io};

use rumple_codec::testkit::data;

use crate::Options;

const LEAST_ROUNDS: usize = 3;

/// One input.
pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl File {
    pub fn read(path: &Path) -> io::Result<Self> {
        let name = path.display().to_string();
        let bytes = fs::read(path)
            .map_err(|error| io::Error::new(error.kind(), format!("{name}: {error}")))?;
        Ok(Self { name, bytes })
    }

    pub fn generated() -> Vec<Self> {
        data::samples(2 << 20)
            .map(|(name, bytes)| Self {
                name: name.into(),
                bytes,
            })
            .into()
    }
}

/// What a group of rows is given.
pub struct Bench<'a> {
    pub files: &'a [File],
    /// Rows that have inputs of their own run with the first set only.
    pub is_first_set: bool,
    options: &'a Options,
    rows: RefCell<Vec<Row>>,
}

impl<'a> Bench<'a> {
    pub fn new(files: &'a [File], is_first_set: bool, options: &'a Options) -> Self {
        Self {
            files,
            is_first_set,
            options,
            rows: RefCell::default(),
        }
    }

    pub fn into_rows(self) -> Vec<Row> {
        self.rows.into_inner()
    }

    /// The folder of real LZW streams, if one was given.
    pub fn images(&self) -> Option<&Path> {
        self.options.images.as_deref().filter(|_| self.is_first_set)
    }

    /// A dynamically linked build of the command, if one was given.
    pub fn dynamic_command(&self) -> Option<&Path> {
        self.options.dynamic_command.as_deref()
    }

    /// The path of the rumple command, built for release unless one was given.
    pub fn command(&self) -> PathBuf {
        self.options.command.clone().unwrap_or_else(|| {
            let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
            let build = [
                "build",
                "--quiet",
                "--release",
                "--package",
                "rumple-cli",
                "--target-dir",
                "target",
            ];
            let status = Command::new(env!("CARGO"))
                .args(build)
                .current_dir(&root)
                .status();
            assert!(
                status.is_ok_and(|status| status.success()),
                "the command did not build"
            );
            root.join("target/release/rumple")
        })
    }

    /// Adds the row, as [`time`](Self::time) measures it.
    pub fn race<A, B>(
        &self,
        row: Row,
        plain_lens: &[usize],
        ours: impl FnMut(usize) -> A,
        peer: impl FnMut(usize) -> B,
    ) {
        self.add(self.time(row, plain_lens, ours, peer));
    }

    /// Whether `--row` lets this job through, for a row that is costly to set up.
    pub fn wants(&self, job: &str) -> bool {
        job.contains(&self.options.row)
    }

    pub fn add(&self, row: Option<Row>) {
        self.rows.borrow_mut().extend(row);
    }

    /// Times `ours` and `peer` on every case, if the row is wanted. Case `i` has `plain_lens[i]` plain bytes.
    ///
    /// The sides take turns, so that both meet the same noise, and each round passes over all the
    /// cases, so that no small one stays in the branch predictor. Each case's best time counts.
    /// The caller checks beforehand that both sides give the right bytes.
    pub fn time<A, B>(
        &self,
        mut row: Row,
        plain_lens: &[usize],
        mut ours: impl FnMut(usize) -> A,
        mut peer: impl FnMut(usize) -> B,
    ) -> Option<Row> {
        if !self.wants(&row.job) {
            return None;
        }
        let mut best = vec![[Duration::MAX; 2]; plain_lens.len()];
        let (start, mut rounds) = (Instant::now(), 0);
        while rounds < LEAST_ROUNDS || start.elapsed() < self.options.time_per_row() {
            for (case, best) in best.iter_mut().enumerate() {
                best[0] = best[0].min(time(|| ours(case)));
            }
            for (case, best) in best.iter_mut().enumerate() {
                best[1] = best[1].min(time(|| peer(case)));
            }
            rounds += 1;
        }
        let speed = |bytes: usize, time: Duration| bytes as f64 / time.as_secs_f64() / 1e6;
        if self.options.each {
            for (case, (&bytes, best)) in plain_lens.iter().zip(&best).enumerate() {
                let [ours, peer] = best.map(|time| speed(bytes, time));
                eprintln!(
                    "{}, case {case} ({bytes} bytes): {ours:.1} against {peer:.1} MB/s",
                    row.job
                );
            }
        }
        row.speeds = [0, 1].map(|side| {
            speed(
                plain_lens.iter().sum(),
                best.iter().map(|best| best[side]).sum(),
            )
        });
        Some(row)
    }

    /// The length of each file, for rows whose cases are the files.
    pub fn file_lens(&self) -> Vec<usize> {
        self.files.iter().map(|file| file.bytes.len()).collect()
    }
}

fn time<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let result = black_box(work());
    let elapsed = start.elapsed();
    drop(result);
    elapsed
}

/// One line of the table. Pairs hold rumple's figure, then the peer's.
#[derive(Clone)]
pub struct Row {
    pub job: String,
    pub peer: String,
    pub target: Option<f64>,
    /// In MB/s.
    pub speeds: [f64; 2],
    pub sizes: Option<Sizes>,
}

/// The packed bytes of both sides, and by what percentage rumple's may be larger.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub bytes: [usize; 2],
    pub allowance: f64,
}

impl Row {
    pub fn new(job: impl Into<String>, peer: impl Into<String>) -> Self {
        Self {
            job: job.into(),
            peer: peer.into(),
            target: None,
            speeds: [0.0; 2],
            sizes: None,
        }
    }

    /// The ratio that the row aims for.
    pub fn target(self, ratio: f64) -> Self {
        Self {
            target: Some(ratio),
            ..self
        }
    }

    /// Shows rumple's size against the reference's, which it may pass by `allowance` percent.
    pub fn sizes(self, ours: usize, reference: usize, allowance: f64) -> Self {
        Self {
            sizes: Some(Sizes {
                bytes: [ours, reference],
                allowance,
            }),
            ..self
        }
    }

    /// The row of `set` that measures the same thing.
    pub fn twin_in<'a>(&self, set: &'a [Self]) -> Option<&'a Self> {
        set.iter()
            .find(|row| row.job == self.job && row.peer == self.peer)
    }

    pub fn ratio(&self) -> f64 {
        self.speeds[0] / self.speeds[1]
    }
}
