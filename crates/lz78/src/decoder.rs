//! The decoder: spells each pair's word and byte, and learns them as a new word.

use alloc::format;
use alloc::vec::Vec;

use rumple_bitio::{BitReader, Carry};
use rumple_codec::support::{Buffers, Lifecycle, Pending};
use rumple_codec::{Coder, Error, ErrorKind, Status, Step};
use rumple_dictionary::WordTable;
use rumple_dictionary::batch::{BATCH, RUN_AHEAD, decode_with, offset_of, read_codes, skip_bits};

use crate::format::{HEADER_LEN, Run, STOP_CODE, WORD_CODES, parse_header};

/// Decodes one LZ78 stream at a time. [`Codec::decoder`](crate::Codec::decoder) makes one.
#[derive(Clone)]
pub struct Lz78Decoder {
    lifecycle: Lifecycle,
    stream: Stream,
}

rumple_codec::opaque_debug!(Lz78Decoder);

#[derive(Clone, Debug, Default)]
struct Stream {
    header: Vec<u8>,
    mode: Option<u16>,
    carry: Carry,
    table: WordTable,
    pairs: Vec<u32>,
    pending: Pending,
}

impl Lz78Decoder {
    pub(crate) fn new() -> Self {
        let mut stream = Stream {
            pairs: alloc::vec![0; BATCH],
            ..Stream::default()
        };
        stream.table.start_lz78();
        Self {
            lifecycle: Lifecycle::default(),
            stream,
        }
    }

    /// The original file's mode (`st_mode`), once the header has been read.
    ///
    /// It comes from the input, so use only its low nine bits as permissions: the others include setuid.
    pub fn mode(&self) -> Option<u16> {
        self.stream.mode
    }
}

impl Coder for Lz78Decoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> Step {
        self.lifecycle.step(input, output, end_of_input, |buffers| {
            self.stream.run(buffers)
        })
    }

    fn reset(&mut self) {
        self.lifecycle = Lifecycle::default();
        let stream = &mut self.stream;
        stream.header.clear();
        stream.mode = None;
        stream.carry = Carry::default();
        stream.table.truncate(WORD_CODES.start);
        stream.pending.clear();
    }
}

impl Stream {
    fn run(&mut self, buffers: &mut Buffers<'_>) -> Result<Status, Error> {
        if self.mode.is_none() {
            buffers.gather(&mut self.header, HEADER_LEN);
            self.mode = parse_header(&self.header)?;
        }
        if self.mode.is_none() {
            return Ok(Status::NeedInput);
        }
        let mut carry = self.carry;
        let status = decode_with(&mut carry, buffers, |reader, buffers| {
            self.decode(reader, buffers)
        });
        self.carry = carry;
        status
    }

    fn decode(
        &mut self,
        reader: &mut BitReader<'_>,
        buffers: &mut Buffers<'_>,
    ) -> Result<Status, Error> {
        while self.pending.drain(buffers) {
            let next_code = self.table.next_code();
            let run = Run::at(next_code);
            let mut after = *reader;
            let Some(pair) = after.try_read(run.pair_bits()) else {
                return Ok(Status::NeedInput);
            };
            match run.code_of(pair) {
                STOP_CODE => {
                    *reader = after;
                    return Ok(Status::Done);
                }
                code if (code as usize) < next_code => self.decode_batch(run, reader, buffers),
                code => {
                    let message = format!("code {code} is not in the table (next is {next_code})");
                    return Err(Error::new(
                        ErrorKind::InvalidCode,
                        offset_of(reader, buffers),
                        message,
                    ));
                }
            }
        }
        Ok(Status::NeedOutput)
    }

    /// Decodes at least one pair, which the caller has checked.
    fn decode_batch(&mut self, run: Run, reader: &mut BitReader<'_>, buffers: &mut Buffers<'_>) {
        let mut after = *reader;
        let pairs = read_codes(
            &mut after,
            run.pair_bits(),
            &mut self.pairs[..run.pairs.min(BATCH)],
        );
        let done = self
            .table
            .expand_pairs(pairs, run.code_bits, buffers.output());
        buffers.produce(done.bytes);
        let mut rest = &pairs[done.codes..];
        // The words at the end of the output lack the table's slack, so they take a detour.
        if let Some(len) = rest
            .first()
            .and_then(|&pair| self.table.word_len(run.code_of(pair)))
        {
            let room = self.pending.room(len.max(RUN_AHEAD) + WordTable::SLACK);
            let done = self.table.expand_pairs(rest, run.code_bits, room);
            self.pending.commit(done.bytes);
            rest = &rest[done.codes..];
        }
        if rest.is_empty() {
            *reader = after;
        } else {
            skip_bits(
                reader,
                (pairs.len() - rest.len()) * run.pair_bits() as usize,
            );
        }
        if self.table.next_code() == WORD_CODES.end {
            self.table.truncate(WORD_CODES.start);
        }
    }
}
