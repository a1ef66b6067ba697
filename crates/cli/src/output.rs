//! The file or stream that is written.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::failure::{Failure, shown};
use crate::input::{Input, mode_of};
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

/// Where the output goes.
#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    Standard,
    /// The user gave this path, so a link there is followed and a file replaced.
    Named(&'a Path),
    /// A name made from the input's. What is there is replaced only by force, and never written through.
    Derived(&'a Path),
}

impl Output {
    /// A file that is there already is kept until [`commit`](Self::commit).
    pub(crate) fn open(target: Target<'_>, input: &Input, force: bool) -> Result<Self, Failure> {
        let (name, opened) = match target {
            Target::Standard => (STANDARD_OUTPUT.into(), open_standard(input)),
            Target::Named(path) => (shown(path), open_named(path, input)),
            Target::Derived(path) => (shown(path), open_derived(path, input, force)),
        };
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
        let refused = self.text_only
            && bytes
                .iter()
                .any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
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

/// A file to write, and what gives it its name if it is temporary.
type Opened = io::Result<(File, Option<Staged>)>;

/// As a file, since `Stdout` would search all of the data for line ends.
fn open_standard(input: &Input) -> Opened {
    let handle = Handle::stdout()?;
    refuse_same(&handle, input)?;
    Ok((handle.as_file().try_clone()?, None))
}

fn open_named(path: &Path, input: &Input) -> Opened {
    refuse_same_path(path, input)?;
    let existing = fs::metadata(path).ok();
    let is_special = existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file());
    match follow_links(path) {
        Some(destination) if !is_special => {
            let mode = input.mode().or_else(|| existing.as_ref().and_then(mode_of));
            Staged::create(destination, mode, true).map(|(file, staged)| (file, Some(staged)))
        }
        // Appending keeps what a shell has already put in a file that it holds open.
        _ => Ok((File::options().append(true).open(path)?, None)),
    }
}

fn open_derived(path: &Path, input: &Input, force: bool) -> Opened {
    refuse_same_path(path, input)?;
    if !force && path.symlink_metadata().is_ok() {
        return Err(io::Error::other("it already exists; --force replaces it"));
    }
    Staged::create(path.into(), input.mode(), force).map(|(file, staged)| (file, Some(staged)))
}

fn refuse_same_path(path: &Path, input: &Input) -> io::Result<()> {
    // Opening a pipe could block, and a file that cannot be opened is not the one being read.
    let handle = path
        .is_file()
        .then(|| Handle::from_path(path).ok())
        .flatten();
    handle.map_or(Ok(()), |handle| refuse_same(&handle, input))
}

fn refuse_same(output: &Handle, input: &Input) -> io::Result<()> {
    if input.is(output) {
        return Err(io::Error::other(
            "the input and the output are the same file",
        ));
    }
    Ok(())
}

/// Where a chain of links ends, even if nothing is there yet, so that the link itself is not
/// replaced. `None` if it stands for an open descriptor, as `/dev/stdout` does, or has no end.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            break;
        }
        let Ok(target) = fs::read_link(&path) else {
            return Some(path);
        };
        path.pop();
        path.push(target);
    }
    None
}
