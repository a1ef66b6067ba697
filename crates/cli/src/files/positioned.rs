//! Reads a file by offset. Walking a frame's headers then takes one system call for each, not two.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

/// A regular file, with an offset of its own that starts at 0.
pub(crate) struct Positioned<'a> {
    file: &'a File,
    offset: u64,
}

impl<'a> Positioned<'a> {
    pub(crate) fn new(file: &'a File) -> Self {
        Self { file, offset: 0 }
    }
}

impl Read for Positioned<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let count = std::os::unix::fs::FileExt::read_at(self.file, buffer, self.offset)?;
        #[cfg(not(unix))]
        let count = {
            self.file.seek(SeekFrom::Start(self.offset))?;
            self.file.read(buffer)?
        };
        self.offset += count as u64;
        Ok(count)
    }
}

impl Seek for Positioned<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.offset = match target {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(_) => self.file.seek(target)?,
            SeekFrom::Current(distance) => {
                let offset = self.offset.checked_add_signed(distance);
                offset.ok_or(io::ErrorKind::InvalidInput)?
            }
        };
        Ok(self.offset)
    }
}
