//! Other programs, for the rows that run or imitate them.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// Runs `program` with the file `input` as its standard input, and gives what it wrote to a pipe.
pub fn filter(program: &Path, arguments: &[&str], input: &Path, output: Stdio) -> Vec<u8> {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .stdin(File::open(input).unwrap())
        .stdout(output);
    let result = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(result.status.success(), "{command:?} failed");
    result.stdout
}

/// What `bzip2 -9` writes. The bzip2 crate is a translation of that program's library.
pub fn bzip2_best(plain: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::best());
    encoder.write_all(plain).unwrap();
    encoder.finish().unwrap()
}
