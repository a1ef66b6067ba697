//! Encodes or decodes the `lz78` format in 4 KiB blocks, and carries the file's permissions along.

mod support;

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use rumple::io::Totals;
use rumple::lz78::Lz78;
use rumple::{Codec, Coder};
use same_file::Handle;
use support::Failure;

const USAGE: &str = "\
usage: lz78 encode|decode [-v] [-i IN] [-o OUT]
  -v      print the sizes and the saving to standard error
  -i IN   read IN, not standard input
  -o OUT  write OUT, not standard output, with the original's permissions";

const BLOCK_LEN: usize = 4096;
/// The mode of data that comes from no file.
const DEFAULT_MODE: u16 = 0o100_644;
/// Read, write and execute. A header must never set the bits above them, such as setuid.
#[cfg(unix)]
const PERMISSION_BITS: u16 = 0o777;

fn main() -> ExitCode {
    support::main(USAGE, run)
}

fn run(mut arguments: Vec<OsString>) -> Result<(), Failure> {
    let verbose = support::take_flag(&mut arguments, "-v");
    let (verb, options) = arguments.split_first().ok_or(Failure::Usage)?;
    let ends = Ends::parse(options)?;
    let (packed_len, plain_len) = if verb == "encode" {
        let mode = ends.input_mode()?;
        let totals = ends.convert(Lz78::default().mode(mode).encoder(), |_| Some(mode))?;
        (totals.written, totals.consumed)
    } else if verb == "decode" {
        let totals = ends.convert(Lz78::default().decoder(), |decoder| decoder.mode())?;
        (totals.consumed, totals.written)
    } else {
        return Err(Failure::Usage);
    };
    if verbose {
        report(packed_len, plain_len).map_err(|error| Failure::about("standard error", error))?;
    }
    Ok(())
}

fn report(packed_len: u64, plain_len: u64) -> io::Result<()> {
    let saving = match plain_len {
        0 => 0.0,
        _ => 100.0 * (1.0 - packed_len as f64 / plain_len as f64),
    };
    let mut stderr = io::stderr().lock();
    writeln!(stderr, "Compressed file size: {packed_len} bytes")?;
    writeln!(stderr, "Uncompressed file size: {plain_len} bytes")?;
    writeln!(stderr, "Space saving: {saving:.2}%")
}

/// The files to read and write. `None` is the standard stream.
#[derive(Default)]
struct Ends<'a> {
    input: Option<&'a Path>,
    output: Option<&'a Path>,
}

impl<'a> Ends<'a> {
    fn parse(options: &'a [OsString]) -> Result<Self, Failure> {
        let mut ends = Self::default();
        for option in options.chunks(2) {
            match option {
                [name, path] if name == "-i" => ends.input = Some(support::path(path)?),
                [name, path] if name == "-o" => ends.output = Some(support::path(path)?),
                _ => return Err(Failure::Usage),
            }
        }
        if let Some(output) = ends.output.filter(|output| output.is_file())
            && let Ok(input) = ends
                .input
                .filter(|input| input.is_file())
                .map_or_else(Handle::stdin, Handle::from_path)
            && Handle::from_path(output).is_ok_and(|output| output == input)
        {
            return Err(Failure::about(
                output,
                "the input and the output are the same file",
            ));
        }
        Ok(ends)
    }

    fn input_name(&self) -> &OsStr {
        self.input
            .map_or("standard input".as_ref(), Path::as_os_str)
    }

    fn input_mode(&self) -> Result<u16, Failure> {
        let mode = mode_of(self.input).map_err(|error| Failure::about(self.input_name(), error))?;
        Ok(mode.unwrap_or(DEFAULT_MODE))
    }

    /// Codes the input to the output. An output file then gets the mode that `mode` finds.
    fn convert<C: Coder>(
        &self,
        mut coder: C,
        mode: impl Fn(&C) -> Option<u16>,
    ) -> Result<Totals, Failure> {
        let input: Box<dyn Read> = match self.input {
            Some(path) => Box::new(File::open(path).map_err(|error| Failure::about(path, error))?),
            None => Box::new(io::stdin()),
        };
        let copy = |coder: &mut C, output: &mut dyn Write, output_name: &OsStr| {
            rumple::io::copy(coder, BufReader::with_capacity(BLOCK_LEN, input), output)
                .map_err(|error| Failure::of_copy(&error, self.input_name(), output_name))
        };
        let Some(path) = self.output else {
            return copy(
                &mut coder,
                &mut io::stdout().lock(),
                "standard output".as_ref(),
            );
        };
        let failure = |error| Failure::about(path, error);
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            // A device or a pipe is neither replaced nor given other permissions.
            return copy(
                &mut coder,
                &mut File::create(path).map_err(failure)?,
                path.as_ref(),
            );
        }
        let mut totals = Totals::default();
        support::replace_file(path, |file| {
            // Until the original's permissions are known, nobody else may read the data.
            set_mode(file, 0o600).map_err(failure)?;
            totals = copy(&mut coder, file, path.as_ref())?;
            set_mode(file, mode(&coder).unwrap_or(DEFAULT_MODE)).map_err(failure)
        })?;
        Ok(totals)
    }
}

/// The mode of the input, if that is a regular file. Standard input may be one.
#[cfg(unix)]
fn mode_of(input: Option<&Path>) -> io::Result<Option<u16>> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let metadata = match input {
        Some(path) => path.metadata()?,
        None => File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata()?,
    };
    Ok(metadata.is_file().then(|| metadata.mode() as u16))
}

#[cfg(unix)]
fn set_mode(file: &File, mode: u16) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;

    file.set_permissions(fs::Permissions::from_mode((mode & PERMISSION_BITS).into()))
}

#[cfg(not(unix))]
fn mode_of(_: Option<&Path>) -> io::Result<Option<u16>> {
    Ok(None)
}

#[cfg(not(unix))]
fn set_mode(_: &File, _: u16) -> io::Result<()> {
    Ok(())
}
