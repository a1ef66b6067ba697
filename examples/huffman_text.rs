//! Codes standard input to standard output in the `huffman-text` format, by a frequency file.

mod support;

use std::ffi::{OsStr, OsString};
use std::io::{BufRead, BufReader};
use std::process::ExitCode;

use rumple::Codec;
use rumple::huffman::text::{Frequencies, HuffmanText, SymbolSort};
use support::{Failure, StandardInput};

const USAGE: &str = "\
usage: huffman_text preprocess [--final-newline] < TEXT > FREQ_FILE
       huffman_text encode FREQ_FILE insertion|merge [--final-newline] < TEXT > ENCODED
       huffman_text decode FREQ_FILE insertion|merge < ENCODED > TEXT

--final-newline ends the text with a line feed if it has none. Give it to both steps or neither.";

fn main() -> ExitCode {
    support::main(USAGE, run)
}

fn run(mut arguments: Vec<OsString>) -> Result<(), Failure> {
    let final_newline = support::take_flag(&mut arguments, "--final-newline");
    let input = StandardInput::new(final_newline);
    match &arguments[..] {
        [verb] if verb == "preprocess" => preprocess(input),
        [verb, file, sort] if verb == "encode" => {
            support::filter(codec(file, sort)?.encoder(), input)
        }
        [verb, file, sort] if verb == "decode" && !final_newline => {
            support::filter(codec(file, sort)?.decoder(), input)
        }
        _ => Err(Failure::Usage),
    }
}

fn preprocess(input: StandardInput) -> Result<(), Failure> {
    let mut input = BufReader::new(input);
    let mut frequencies = Frequencies::default();
    loop {
        let text = input
            .fill_buf()
            .map_err(|error| Failure::about("standard input", error))?;
        if text.is_empty() {
            return support::print(frequencies);
        }
        frequencies.add(text);
        let len = text.len();
        input.consume(len);
    }
}

fn codec(frequency_file: &OsStr, sort: &OsStr) -> Result<HuffmanText, Failure> {
    let sort = match sort.to_str() {
        Some("insertion") => SymbolSort::Insertion,
        Some("merge") => SymbolSort::Merge,
        _ => return Err(Failure::Usage),
    };
    let path = support::path(frequency_file)?;
    let frequencies = Frequencies::parse(&support::read_file(path)?)
        .map_err(|error| Failure::about(path, error))?;
    Ok(HuffmanText::default().sort(sort).frequencies(frequencies))
}
