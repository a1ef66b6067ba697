//! The file or stream that is read.

use std::fs::{File, Metadata};
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use same_file::Handle;

use crate::failure::{Failure, shown};
use crate::identify::START_LEN;

/// Large enough to hide the cost of a system call, and small enough to stay in the cache.
pub(crate) const BUFFER_LEN: usize = 64 << 10;

pub(crate) struct Input {
    pub(crate) name: String,
    /// The first bytes, which `reader` gives again.
    pub(crate) start: Vec<u8>,
    pub(crate) reader: Box<dyn BufRead>,
    /// Pipes and devices have no size or permissions to pass on.
    regular: Option<(Handle, Metadata)>,
}

impl Input {
    /// Opens `path`, or standard input for `None`.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let name = path.map_or_else(|| "standard input".into(), shown);
        let handle = path.map_or_else(Handle::stdin, Handle::from_path);
        handle
            .and_then(|handle| Self::read_start(name.clone(), handle))
            .map_err(|error| Failure::file(&name, error))
    }

    fn read_start(name: String, handle: Handle) -> io::Result<Self> {
        let file: File = handle.as_file().try_clone()?;
        let metadata = file.metadata().ok().filter(Metadata::is_file);
        let mut rest = BufReader::with_capacity(BUFFER_LEN, file);
        let mut start = Vec::new();
        rest.by_ref()
            .take(START_LEN as u64)
            .read_to_end(&mut start)?;
        // A terminal that has given its end of input would wait for more if it were read again.
        let rest = rest.take(if start.len() < START_LEN { 0 } else { u64::MAX });
        let reader = Box::new(io::Cursor::new(start.clone()).chain(rest));
        Ok(Self {
            name,
            start,
            reader,
            regular: metadata.map(|metadata| (handle, metadata)),
        })
    }

    pub(crate) fn len(&self) -> Option<u64> {
        self.regular.as_ref().map(|(_, metadata)| metadata.len())
    }

    pub(crate) fn mode(&self) -> Option<u32> {
        mode_of(&self.regular.as_ref()?.1)
    }

    pub(crate) fn is(&self, other: &Handle) -> bool {
        self.regular
            .as_ref()
            .is_some_and(|(handle, _)| handle == other)
    }
}

/// The whole `st_mode`, where the system has one.
#[cfg(unix)]
pub(crate) fn mode_of(metadata: &Metadata) -> Option<u32> {
    Some(std::os::unix::fs::MetadataExt::mode(metadata))
}

#[cfg(not(unix))]
pub(crate) fn mode_of(_: &Metadata) -> Option<u32> {
    None
}
