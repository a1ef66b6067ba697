//! Measures `bwt-text` and `huffman-text` on some files, and writes CSV tables and SVG plots.

mod axis;
mod chart;
mod savings;
mod spread;
#[path = "../support/mod.rs"]
mod support;
mod timings;

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

use support::Failure;

const USAGE: &str = "\
usage: experiments [-o FOLDER] [FILE...]

Writes CSV tables and SVG plots to FOLDER, by default target/experiments.
Without files, it measures this project's README and licences.";

/// An experiment's result, or why the codec or the plot failed.
type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A text to measure.
struct Input {
    name: String,
    text: Vec<u8>,
}

/// A file of results.
struct Output {
    name: String,
    content: String,
}

fn main() -> ExitCode {
    support::main(USAGE, run)
}

fn run(arguments: Vec<OsString>) -> Result<(), Failure> {
    let (folder, files) = match &arguments[..] {
        [option, folder, files @ ..] if option == "-o" => (support::path(folder)?, files),
        files => (Path::new("target/experiments"), files),
    };
    let paths: Vec<_> = files
        .iter()
        .map(|file| support::path(file))
        .collect::<Result<_, _>>()?;
    let mut inputs: Vec<_> = paths
        .into_iter()
        .map(read_input)
        .collect::<Result<_, _>>()?;
    if inputs.is_empty() {
        inputs = default_inputs();
    }

    fs::create_dir_all(folder).map_err(|error| Failure::about(folder, error))?;
    let experiments = [
        spread::across_inputs,
        timings::shift_sorts,
        |_: &[Input]| timings::symbol_sorts(),
        timings::both_directions,
        savings::lines_together,
        savings::size_and_alphabet,
    ];
    let mut listing = String::new();
    for experiment in experiments {
        for output in experiment(&inputs).map_err(|error| Failure::Cause(error.to_string()))? {
            let path = folder.join(output.name);
            fs::write(&path, output.content).map_err(|error| Failure::about(&path, error))?;
            listing += &format!("{}\n", path.display());
        }
    }
    support::print(listing)
}

fn read_input(path: &Path) -> Result<Input, Failure> {
    let text = support::read_file(path)?;
    if text.iter().all(|&byte| byte == text[0]) {
        return Err(Failure::about(
            path,
            "it has fewer than two distinct bytes, so its saving is not defined",
        ));
    }
    let name = path.file_name().unwrap_or_default().display().to_string();
    Ok(Input { name, text })
}

fn default_inputs() -> Vec<Input> {
    let texts = [
        ("README.md", include_str!("../../README.md")),
        ("LICENSE-APACHE", include_str!("../../LICENSE-APACHE")),
        ("LICENSE-MIT", include_str!("../../LICENSE-MIT")),
    ];
    texts
        .map(|(name, text)| Input {
            name: name.into(),
            text: text.into(),
        })
        .into()
}

/// The powers of two from `least` that are below `most`, and then `most`.
fn doubling_sizes(least: usize, most: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(least), |size| size.checked_mul(2))
        .take_while(move |&size| size < most)
        .chain([most])
}
