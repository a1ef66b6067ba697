//! The file or stream that is written.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::failure::{Failure, shown};
use crate::input::Input;
use crate::staged::Staged;

const STANDARD_OUTPUT: &str = "standard output";
pub(crate) const NO_BINARY_ON_TERMINALS: &str =
    "binary data is not written to a terminal; redirect it, or use -o or --force";
/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

pub(crate) struct Output {
    pub(crate) name: String,
    /// Whether a write has failed, which tells our errors from the input's.
    pub(crate) failed: bool,
    /// Whether this is a terminal that must be kept from binary data.
    pub(crate) text_only: bool,
    file: File,
    /// `None` for a device or a pipe, which is written directly.
    staged: Option<Staged>,
}

impl Output {
    /// Opens `path`, or standard output for `None`. A file that is there is kept until [`commit`](Self::commit).
    pub(crate) fn open(
        path: Option<&Path>,
        input: &Input,
        replace: bool,
        force: bool,
    ) -> Result<Self, Failure> {
        let name = path.map_or_else(|| STANDARD_OUTPUT.into(), shown);
        let opened = path.map_or_else(
            || open_standard(input),
            |path| open_path(path, input, replace),
        );
        let (file, staged) = opened.map_err(|error| Failure::file(&name, error))?;
        Ok(Self {
            name,
            failed: false,
            text_only: file.is_terminal() && !force,
            file,
            staged,
        })
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Gives the whole file its name. An output that is dropped instead leaves no file.
    pub(crate) fn commit(self) -> Result<(), Failure> {
        drop(self.file);
        self.staged
            .map_or(Ok(()), Staged::commit)
            .map_err(|error| Failure::file(&self.name, error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let refused = self.text_only && bytes.contains(&0);
        let written = if refused {
            Err(io::Error::other(NO_BINARY_ON_TERMINALS))
        } else {
            self.file.write(bytes)
        };
        self.failed = written.is_err();
        written
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Writes to standard output. Unlike `print!`, it does not panic if that is closed or full.
pub(crate) fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout();
    out.write_all(bytes)
        .and_then(|()| out.flush())
        .map_err(|error| Failure::writing(STANDARD_OUTPUT, error))
}

/// As a file, since `Stdout` would search all of the data for line ends.
fn open_standard(input: &Input) -> io::Result<(File, Option<Staged>)> {
    let handle = Handle::stdout()?;
    refuse_same(&handle, input)?;
    Ok((handle.as_file().try_clone()?, None))
}

fn open_path(path: &Path, input: &Input, replace: bool) -> io::Result<(File, Option<Staged>)> {
    if let Ok(metadata) = fs::metadata(path) {
        if metadata.is_file() {
            // A file that cannot be opened is not the one that we are reading.
            Handle::from_path(path).map_or(Ok(()), |handle| refuse_same(&handle, input))?;
        } else if replace {
            return Ok((File::options().write(true).open(path)?, None));
        }
    }
    if !replace && path.symlink_metadata().is_ok() {
        return Err(io::Error::other("it already exists; --force replaces it"));
    }
    let (file, staged) = Staged::create(follow_links(path), input.mode(), replace)?;
    Ok((file, Some(staged)))
}

fn refuse_same(output: &Handle, input: &Input) -> io::Result<()> {
    if input.is(output) {
        Err(io::Error::other(
            "the input and the output are the same file",
        ))
    } else {
        Ok(())
    }
}

/// Where a chain of links ends, even if nothing is there yet, so that the link itself is not replaced.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            break;
        };
        path.pop();
        path.push(target);
    }
    path
}
