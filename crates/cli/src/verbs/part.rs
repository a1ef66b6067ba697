//! `decode --skip`, `--take` and `--split`.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::path::Path;

use rumple::Codec;
use rumple::io::Reader;

use super::blocks::{BlockCodec, Source, blame, lacks_blocks};
use super::index;
use crate::arguments::{DecodeOptions, Share};
use crate::failure::{Failure, Fault};
use crate::files::{BUFFER_LEN, Input, Output, Positioned, signals};
use crate::settings::{self, Context};
use crate::stream::{Coding, warn_of_trailing_data};

/// Writes the part of `input` that `options` ask for, and returns its length.
pub(super) fn decode(
    coding: Coding,
    options: &DecodeOptions,
    input: &mut Input,
    path: Option<&Path>,
    output: &mut Output,
) -> Result<u64, Failure> {
    let context = Context {
        block_size: coding.declared_block_size(input)?,
        max_output: options.max_output,
        ..Context::default()
    };
    let (codec, name) = (BlockCodec::of(coding, context)?, input.name.clone());
    let mut copy = |reader: &mut dyn BufRead| copy(reader, &name, options.max_output, output);
    // Standard input may be a file of which the shell has already used some.
    let starts_the_file = input.file().stream_position().ok() == Some(input.at_hand().len() as u64);
    let file_len = input.len().filter(|_| starts_the_file);

    if let Some(share) = options.part.split {
        let codec = codec.ok_or_else(|| lacks_blocks(input, coding.format))?;
        let cause = "--split needs a regular file, from its start";
        let range = share.of(file_len.ok_or_else(|| Failure::file(&name, cause))?);
        let split = match codec {
            BlockCodec::Bzip2(bzip2) => bzip2.split(Positioned::new(input.file()), range),
            BlockCodec::Bwt(bwt) => bwt.split(Positioned::new(input.file()), range),
            BlockCodec::Huffman(huffman) => huffman.split(Positioned::new(input.file()), range),
        };
        let mut split = split.whole_lines(options.part.lines);
        let written = copy(&mut split)?;
        if split.found_trailing_data() {
            warn_of_trailing_data(input, coding.format);
        }
        return Ok(written);
    }

    let skip = options.part.skip.unwrap_or(0);
    let take = options.part.take.unwrap_or(u64::MAX);
    let mut reader = match codec.filter(|_| file_len.is_some()) {
        Some(BlockCodec::Bzip2(bzip2)) => index::open(bzip2, input, path)?,
        Some(BlockCodec::Bwt(bwt)) => bwt.seekable(Positioned::new(input.file())),
        Some(BlockCodec::Huffman(huffman)) => huffman.seekable(Positioned::new(input.file())),
        None => {
            // With no way to seek, what is skipped is decoded and dropped.
            let mut decoder = settings::codec(coding.format, coding.settings, context)?.decoder();
            let source = Source::new(input, None);
            let mut reader = Reader::with_capacity(BUFFER_LEN, &mut decoder, source);
            io::copy(&mut reader.by_ref().take(skip), &mut io::sink())
                .map_err(|error| blame(&name, error))?;
            let written = copy(&mut reader.by_ref().take(take))?;
            let (came_to_the_end, end) = (written < take, reader.totals().consumed);
            if came_to_the_end && coding.check_end(&decoder, input, end)? {
                warn_of_trailing_data(input, coding.format);
            }
            return Ok(written);
        }
    };
    let start = reader.seek(SeekFrom::Start(skip));
    start.map_err(|error| blame(&name, error))?;
    let written = copy(&mut reader.by_ref().take(take))?;
    if reader.found_trailing_data() {
        warn_of_trailing_data(input, coding.format);
    }
    Ok(written)
}

impl Share {
    /// Its bytes of a file of `len`.
    fn of(self, len: u64) -> std::ops::Range<u64> {
        let cut =
            |shares: u64| (u128::from(len) * u128::from(shares) / u128::from(self.count)) as u64;
        cut(self.number - 1)..cut(self.number)
    }
}

fn copy(
    reader: &mut dyn BufRead,
    name: &str,
    max_output: Option<u64>,
    output: &mut Output,
) -> Result<u64, Failure> {
    let (limit, mut written) = (max_output.unwrap_or(u64::MAX), 0);
    loop {
        signals::stop_if_caught();
        let bytes = reader.fill_buf().map_err(|error| blame(name, error))?;
        if bytes.is_empty() {
            return Ok(written);
        }
        if written == limit {
            let cause = format_args!("the output passes the --max-output limit of {limit} bytes");
            return Err(Failure::new(Fault::BadData, name, cause));
        }
        let count = (bytes.len() as u64).min(limit - written) as usize;
        output.write(&bytes[..count])?;
        reader.consume(count);
        written += count as u64;
    }
}
