//! Prints a range of the data in a `.bz2`, `huffman` or `bwt` file, through its list of blocks.
//!
//! A `huffman` or `bwt` file is listed from its headers, so only the blocks in the range are
//! decoded. bzip2 states no sizes, and listing decodes up to the range: to read many ranges, list
//! once and keep the blocks.

mod support;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

use rumple::Format;
use rumple::bwt::Bwt;
use rumple::bzip2::Bzip2;
use rumple::huffman::Huffman;

use support::Failure;

const USAGE: &str = "usage: byte_range FILE START LENGTH";

fn main() -> ExitCode {
    support::main(USAGE, |arguments| {
        let [file, start, length] = &arguments[..] else {
            return Err(Failure::Usage);
        };
        let start = number(start)?;
        let wanted = start..start.saturating_add(number(length)?);
        print_range(support::path(file)?, wanted)
            .map_err(|error| Failure::of_copy(&error, file, "standard output"))
    })
}

fn number(argument: &OsStr) -> Result<u64, Failure> {
    argument
        .to_str()
        .and_then(|text| text.parse().ok())
        .ok_or(Failure::Usage)
}

fn print_range(path: &Path, wanted: Range<u64>) -> io::Result<()> {
    let (mut file, mut output) = (File::open(path)?, io::stdout().lock());
    let mut listed = 0;
    // The three codecs have the same methods, each with its own types.
    macro_rules! print_with {
        ($codec:expr) => {
            for block in $codec.blocks(File::open(path)?) {
                let block = block?;
                let held = block.plain_range();
                let shared = wanted.start.max(held.start)..wanted.end.min(held.end);
                if !shared.is_empty() {
                    let mut plain = Vec::new();
                    $codec.decode_block(
                        &block,
                        &read(&mut file, block.packed_range())?,
                        &mut plain,
                    )?;
                    let [start, end] =
                        [shared.start, shared.end].map(|at| (at - held.start) as usize);
                    output.write_all(&plain[start..end])?;
                }
                listed = held.end;
                if listed >= wanted.end {
                    break;
                }
            }
        };
    }
    match Format::detect(&read(&mut file, 0..4)?) {
        Some(Format::Bzip2) => print_with!(Bzip2::default()),
        Some(Format::Bwt) => print_with!(Bwt::default()),
        Some(Format::Huffman) => print_with!(Huffman::default()),
        _ => return Err(io::Error::other("this is not a bzip2, huffman or bwt file")),
    }
    output.flush()?;
    if listed < wanted.end {
        return Err(io::Error::other(format!(
            "the data ends at byte {listed}, before the range does"
        )));
    }
    Ok(())
}

/// The bytes of `file` in `range`, or fewer at its end.
fn read(file: &mut File, range: Range<u64>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(range.start))?;
    file.take(range.end - range.start).read_to_end(&mut bytes)?;
    Ok(bytes)
}
