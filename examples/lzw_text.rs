//! Compresses the file `compin` to `compout` in the `lzw-text` format, or that to `decompout`.

mod support;

use std::ffi::OsString;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::process::ExitCode;

use rumple::lzw::LzwText;
use rumple::{Codec, Coder};
use support::Failure;

const USAGE: &str = "\
usage: lzw_text compress [DIR]      reads DIR/compin, writes DIR/compout
       lzw_text decompress [DIR]    reads DIR/compout, writes DIR/decompout";

fn main() -> ExitCode {
    support::main(USAGE, run)
}

fn run(arguments: Vec<OsString>) -> Result<(), Failure> {
    let (verb, rest) = arguments.split_first().ok_or(Failure::Usage)?;
    let folder = support::folder(rest)?;
    let codec = LzwText::default();
    match verb.to_str() {
        Some("compress") => convert(
            codec.encoder(),
            &folder.join("compin"),
            &folder.join("compout"),
        ),
        Some("decompress") => convert(
            codec.decoder(),
            &folder.join("compout"),
            &folder.join("decompout"),
        ),
        _ => Err(Failure::Usage),
    }
}

fn convert(coder: impl Coder, from: &Path, to: &Path) -> Result<(), Failure> {
    let input = File::open(from).map_err(|error| Failure::about(from, error))?;
    support::replace_file(to, |output| {
        rumple::io::copy(coder, BufReader::new(input), output)
            .map(drop)
            .map_err(|error| Failure::of_copy(&error, from, to))
    })
}
