//! A reader or writer that is as awkward as the standard allows.

use std::io::{self, Read, Write};

use super::data::Rng;

/// Moves a few bytes at a time, and often fails with an error after which a caller may try again.
#[derive(Debug)]
pub struct Rough<T> {
    /// Where the bytes come from or go.
    pub inner: T,
    failure: io::ErrorKind,
    rng: Rng,
}

impl<T> Rough<T> {
    /// Wraps `inner`, to fail with `failure` on about one call in three.
    pub fn new(inner: T, failure: io::ErrorKind, seed: u64) -> Self {
        Self {
            inner,
            failure,
            rng: Rng(seed),
        }
    }

    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        match self.rng.below(3) {
            0 => Err(self.failure.into()),
            _ => Ok(wanted.min(1 + self.rng.below(40))),
        }
    }
}

impl<T: Read> Read for Rough<T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.inner.read(&mut bytes[..count])
    }
}

impl<T: Write> Write for Rough<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.inner.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// Calls `attempt` while it fails with `WouldBlock`. Any other error is a panic.
pub fn retry<T>(mut attempt: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match attempt() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            result => return result.unwrap(),
        }
    }
}
