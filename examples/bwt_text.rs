//! Codes standard input to standard output in the `bwt-text` format.

mod support;

use std::ffi::OsString;
use std::process::ExitCode;

use rumple::Codec;
use rumple::bwt::text::{BwtText, ShiftSort};
use support::{Failure, StandardInput};

const USAGE: &str = "\
usage: bwt_text encode [insertion|quick] [--final-newline] < TEXT > ENCODED
       bwt_text decode < ENCODED > TEXT

Without a keyword, encode uses the suffix sorter.
--final-newline ends the text with a line feed if it has none.";

fn main() -> ExitCode {
    support::main(USAGE, run)
}

fn run(mut arguments: Vec<OsString>) -> Result<(), Failure> {
    let final_newline = support::take_flag(&mut arguments, "--final-newline");
    let input = StandardInput::new(final_newline);
    let words: Vec<_> = arguments.iter().map(|word| word.to_str()).collect();
    let sort = match words[..] {
        [Some("encode")] => ShiftSort::Suffix,
        [Some("encode"), Some("insertion")] => ShiftSort::Insertion,
        [Some("encode"), Some("quick")] => ShiftSort::Quick,
        [Some("decode")] if !final_newline => {
            return support::filter(BwtText::default().decoder(), input);
        }
        _ => return Err(Failure::Usage),
    };
    support::filter(BwtText::default().sort(sort).encoder(), input)
}
