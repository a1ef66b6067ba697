//! Trains a Huffman code on `log.txt`, applies it to `encode.txt` and `decode.txt`, and reports
//! all of it in `output.txt`.

mod support;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use rumple::Error;
use rumple::huffman::text::bitvec::{slice::BitSlice, vec::BitVec};
use rumple::huffman::text::{Node, TieRule, TrainedCode, WordList};
use support::Failure;

const USAGE: &str = "\
usage: huffman_log [DIR]

Reads log.txt, encode.txt and decode.txt in DIR, each a count and then that many words.
Writes output.txt there.";

type Code = TrainedCode<char>;

fn main() -> ExitCode {
    support::main(USAGE, run)
}

fn run(arguments: Vec<OsString>) -> Result<(), Failure> {
    let folder = support::folder(&arguments)?;
    let log = folder.join("log.txt");
    let samples = map_words(&log, message)?;
    let alphabet = ('a'..='z').chain('0'..='9');
    let code = Code::train(
        alphabet,
        samples.iter().map(|sample| sample.chars()),
        TieRule::JoinedFirst,
    )
    .map_err(|error| Failure::about(&log, error))?;

    let mut lines = describe(&code);
    lines.extend(map_words(&folder.join("encode.txt"), |word| {
        encode(&code, word)
    })?);
    lines.extend(map_words(&folder.join("decode.txt"), |word| {
        decode(&code, word)
    })?);

    let path = folder.join("output.txt");
    let report = lines.join("\n") + "\n";
    support::replace_file(&path, |file| {
        file.write_all(report.as_bytes())
            .map_err(|error| Failure::about(&path, error))
    })
}

/// Converts each word of a file. If one fails, its cause is reported with the file and the line.
fn map_words(
    path: &Path,
    convert: impl Fn(&str) -> Result<String, String>,
) -> Result<Vec<String>, Failure> {
    let list =
        WordList::parse(&support::read_file(path)?).map_err(|error| Failure::about(path, error))?;
    list.iter()
        .map(|(line, word)| {
            convert(word)
                .map_err(|cause| Failure::about(path, format_args!("line {line}: {cause}")))
        })
        .collect()
}

fn message(word: &str) -> Result<String, String> {
    match word.chars().find(|symbol| !symbol.is_ascii_alphanumeric()) {
        Some(other) => Err(format!("{other:?} is not a letter from a to z or a digit")),
        None => Ok(word.to_ascii_lowercase()),
    }
}

fn encode(code: &Code, word: &str) -> Result<String, String> {
    let bits = code.encode(message(word)?.chars()).map_err(cause)?;
    Ok(spell(&bits))
}

fn decode(code: &Code, word: &str) -> Result<String, String> {
    let bit = |digit| match digit {
        '0' | '1' => Ok(digit == '1'),
        _ => Err(format!("{digit:?} is not a 0 or a 1")),
    };
    let bits: BitVec = word.chars().map(bit).collect::<Result<_, _>>()?;
    Ok(code.decode(&bits).map_err(cause)?.into_iter().collect())
}

fn cause(error: Error) -> String {
    error.message().to_owned()
}

/// A line of counts, a line with the tree in preorder, and a line for each symbol's code.
fn describe(code: &Code) -> Vec<String> {
    let counts: Vec<_> = code
        .counts()
        .map(|(symbol, count)| format!("{symbol}={count}"))
        .collect();
    let nodes: Vec<_> = code.tree().preorder().map(label).collect();
    let codes = code
        .codes()
        .map(|(symbol, bits)| format!("{symbol} {}", spell(bits)));
    [counts.join(","), nodes.join(",")]
        .into_iter()
        .chain(codes)
        .collect()
}

fn label(node: &Node<char>) -> String {
    let name = match node.join_number() {
        Some(number) => format!("N{number}"),
        None => node.symbol().into_iter().collect(),
    };
    format!("{name}({})", node.weight())
}

fn spell(bits: &BitSlice) -> String {
    bits.iter()
        .map(|bit| if *bit { '1' } else { '0' })
        .collect()
}
