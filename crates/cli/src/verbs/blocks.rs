//! What `index`, `recover` and the partial forms of `decode` share.

use std::fmt;
use std::io::{self, BufRead, Read, Write};

use rumple::Format;
use rumple::bwt::Bwt;
use rumple::bzip2::Bzip2;
use rumple::huffman::Huffman;

use crate::failure::{Failure, Fault};
use crate::files::{Input, Output};
use crate::progress::Progress;
use crate::settings::{self, Context};
use crate::stream::Coding;

/// A codec whose blocks can be decoded alone.
pub(super) enum BlockCodec {
    Bzip2(Bzip2),
    Bwt(Bwt),
    Huffman(Huffman),
}

impl BlockCodec {
    /// `None` if the format has no such blocks.
    pub(super) fn of(coding: Coding, context: Context) -> Result<Option<Self>, Failure> {
        let settings = &mut { coding.settings.block };
        Ok(match coding.format {
            Format::Bzip2 => Some(Self::Bzip2(settings::bzip2(settings)?)),
            Format::Bwt => Some(Self::Bwt(settings::bwt(settings, context)?)),
            Format::Huffman => Some(Self::Huffman(settings::huffman(settings, context)?)),
            _ => None,
        })
    }
}

pub(super) fn lacks_blocks(input: &Input, format: Format) -> Failure {
    let cause =
        format_args!("{format} has no blocks to decode alone, as bzip2, bwt and huffman do");
    Failure::new(Fault::WrongFormat, &input.name, cause)
}

/// An input for the library to read. Its failures travel inside `io::Error`s.
pub(super) struct Source<'a> {
    input: &'a mut Input,
    progress: Option<Progress>,
}

impl<'a> Source<'a> {
    pub(super) fn new(input: &'a mut Input, progress: Option<Progress>) -> Self {
        Self { input, progress }
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.peek(1).map_err(carry)
    }

    fn consume(&mut self, count: usize) {
        self.input.consume(count);
        if let Some(progress) = &mut self.progress {
            progress.advance(count as u64);
        }
    }
}

/// An output for the library to write.
pub(super) struct Sink<'a>(pub(super) &'a mut Output);

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(carry)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Debug)]
struct Carried(Failure);

impl fmt::Display for Carried {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Carried {}

fn carry(failure: Failure) -> io::Error {
    io::Error::other(Carried(failure))
}

/// The failure that the library's `error` stands for, while it read the file called `name`.
pub(super) fn blame(name: &str, error: io::Error) -> Failure {
    match error
        .downcast()
        .map_err(io::Error::downcast::<rumple::Error>)
    {
        Ok(Carried(failure)) => failure,
        Err(Ok(damage)) => Failure::new(Fault::BadData, name, damage),
        Err(Err(error)) => Failure::new(Fault::Io, name, error),
    }
}
