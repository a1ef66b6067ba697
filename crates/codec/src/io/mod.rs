//! Any [`Coder`] as a [`Read`](std::io::Read), as a [`Write`], or between the two.
//!
//! All of them survive short reads, short writes and
//! [`Interrupted`](std::io::ErrorKind::Interrupted). A codec's [`Error`](crate::Error) arrives
//! inside an [`io::Error`].
//!
//! The `tokio` feature adds `AsyncReader` and `AsyncWriter`.

#[cfg(feature = "tokio")]
mod async_reader;
#[cfg(feature = "tokio")]
mod async_writer;
#[cfg(feature = "tokio")]
mod bridge;
mod pull;
mod push;
mod reader;
mod writer;

use std::io::{self, BufRead, Write};

#[cfg(feature = "tokio")]
pub use async_reader::AsyncReader;
#[cfg(feature = "tokio")]
pub use async_writer::AsyncWriter;
pub use reader::Reader;
pub use writer::Writer;

use crate::{Coder, Step};
use pull::Pull;

const DEFAULT_CAPACITY: usize = 4096;

/// Large enough that system calls cost little beside the fastest codec.
pub(crate) const FILE_CAPACITY: usize = 64 << 10;

/// The bytes that have gone into and come out of a coder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Totals {
    /// Bytes of input.
    pub consumed: u64,
    /// Bytes of output.
    pub written: u64,
}

impl Totals {
    fn add(&mut self, step: &Step) {
        self.consumed += step.consumed as u64;
        self.written += step.written as u64;
    }
}

/// Runs one whole stream from `reader` through `coder` to `writer`, in writes of 4 KiB, and
/// flushes `writer`. What follows the stream stays in `reader`.
///
/// # Errors
///
/// The first error of the three. What was coded before it is still written.
pub fn copy(coder: impl Coder, reader: impl BufRead, writer: impl Write) -> io::Result<Totals> {
    copy_with_capacity(DEFAULT_CAPACITY, coder, reader, writer)
}

/// As [`copy`], in writes of `capacity` bytes (at least 1).
///
/// # Errors
///
/// As [`copy`].
pub fn copy_with_capacity(
    capacity: usize,
    coder: impl Coder,
    mut reader: impl BufRead,
    mut writer: impl Write,
) -> io::Result<Totals> {
    let mut pull = Pull::new(coder);
    let mut buffer = alloc::vec![0; capacity.max(1)];
    let mut filled = 0;
    loop {
        match pull.read(&mut reader, &mut buffer[filled..]) {
            Ok(count @ 1..) => filled += count,
            last => {
                let delivered = writer
                    .write_all(&buffer[..filled])
                    .and_then(|()| writer.flush());
                return last.and(delivered).map(|()| pull.totals);
            }
        }
        if filled == buffer.len() {
            writer.write_all(&buffer)?;
            filled = 0;
        }
    }
}

/// Writes `bytes[*sent..]`. Unlike `write_all`, it records how far a failed attempt came.
#[doc(hidden)]
pub fn write_unsent(writer: &mut impl Write, bytes: &[u8], sent: &mut usize) -> io::Result<()> {
    while *sent < bytes.len() {
        match writer.write(&bytes[*sent..]) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(count) => *sent += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// `Read::read` for a type that has its own buffer.
#[doc(hidden)]
pub fn read_buffered(reader: &mut impl BufRead, output: &mut [u8]) -> io::Result<usize> {
    if output.is_empty() {
        return Ok(0);
    }
    let count = io::Read::read(&mut reader.fill_buf()?, output)?;
    reader.consume(count);
    Ok(count)
}
