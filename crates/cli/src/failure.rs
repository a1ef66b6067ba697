//! What went wrong, as one line and an exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

#[derive(Debug)]
pub(crate) enum Failure {
    Usage(String),
    /// Bad data, or failed I/O.
    File {
        name: String,
        cause: String,
    },
    /// The reader of our output has all it wants.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn file(name: &str, cause: impl Display) -> Self {
        Self::File {
            name: name.into(),
            cause: cause.to_string(),
        }
    }

    pub(crate) fn writing(name: &str, error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::file(name, error)
        }
    }
}

/// The worst outcome so far. One bad file does not stop the others.
#[derive(Debug, Default)]
pub(crate) struct Tally(u8);

impl Tally {
    /// Prints a failure and remembers it, or passes a value on.
    pub(crate) fn note<T>(&mut self, outcome: Result<T, Failure>) -> Option<T> {
        let (status, line) = match outcome {
            Ok(value) => return Some(value),
            Err(Failure::ClosedPipe) => return None,
            Err(Failure::File { name, cause }) => (1, format!("{name}: {cause}")),
            Err(Failure::Usage(cause)) => (2, cause),
        };
        tell(format_args!("rumple: {line}"));
        self.0 = self.0.max(status);
        None
    }

    pub(crate) fn exit_code(&self) -> ExitCode {
        self.0.into()
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// A path as messages show it: on one line, with nothing that a terminal would act on.
pub(crate) fn shown(path: &Path) -> String {
    let visible = |c: char| {
        if c.is_control() {
            c.escape_default().to_string()
        } else {
            c.to_string()
        }
    };
    path.to_string_lossy().chars().map(visible).collect()
}
