//! Measures rumple beside its peers in one run, and prints the table.

mod bench;
mod chart;
mod report;
mod rows;

use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;

use bench::{Bench, File, Row};

/// Measures rumple beside the fastest other implementations.
#[derive(Parser)]
struct Options {
    /// The files to code. Without any, generated data is used.
    files: Vec<PathBuf>,
    /// A second set of files, measured apart and shown in columns of its own.
    #[arg(long, num_args = 1.., value_name = "FILES")]
    second: Vec<PathBuf>,
    /// Also draw the ratios against other programs, as an SVG file.
    #[arg(long)]
    chart: Option<PathBuf>,
    /// Only these groups of rows.
    #[arg(long, value_delimiter = ',', value_parser = rows::GROUPS.map(|(name, _)| name))]
    only: Vec<String>,
    /// Only the rows whose job has this text in its name.
    #[arg(long, default_value = "")]
    row: String,
    /// How many times to measure everything. Each row shows the run with its median ratio.
    #[arg(long, default_value = "1")]
    runs: std::num::NonZeroUsize,
    /// The least time to spend on a row, in milliseconds.
    #[arg(long, default_value = "1000")]
    millis: u64,
    /// Also print each case's speeds, to standard error.
    #[arg(long)]
    each: bool,
    /// A folder of raw LZW streams from real images, with the index.tsv that lists them.
    #[arg(long)]
    images: Option<PathBuf>,
    /// The rumple command, for whole-process rows. Without it, the command is built.
    #[arg(long)]
    command: Option<PathBuf>,
    /// A dynamically linked build of the command, for two more whole-process rows.
    #[arg(long)]
    dynamic_command: Option<PathBuf>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    let read = |paths: &[PathBuf]| {
        paths
            .iter()
            .map(|path| File::read(path))
            .collect::<Result<Vec<_>, _>>()
    };
    let (mut first, second) = (read(&options.files)?, read(&options.second)?);
    if first.is_empty() {
        first = File::generated();
    }
    let mut sets = vec![measure(&first, true, &options)];
    if !second.is_empty() {
        sets.push(measure(&second, false, &options));
    }
    report::print_table(&sets);
    options
        .chart
        .map_or(Ok(()), |path| chart::draw(&sets, &path))
}

fn measure(files: &[File], is_first_set: bool, options: &Options) -> Vec<Row> {
    let is_wanted =
        |name: &str| options.only.is_empty() || options.only.iter().any(|only| only == name);
    let run = |_| {
        let bench = Bench::new(files, is_first_set, options);
        let groups = rows::GROUPS.iter().filter(|(name, _)| is_wanted(name));
        groups.for_each(|(_, measure)| measure(&bench));
        bench.into_rows()
    };
    medians(&(0..options.runs.get()).map(run).collect::<Vec<_>>())
}

impl Options {
    fn time_per_row(&self) -> Duration {
        Duration::from_millis(self.millis)
    }
}

fn medians(runs: &[Vec<Row>]) -> Vec<Row> {
    let median = |index: usize| {
        let mut rows: Vec<&Row> = runs.iter().map(|run| &run[index]).collect();
        rows.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
        rows[(rows.len() - 1) / 2].clone()
    };
    (0..runs[0].len()).map(median).collect()
}
