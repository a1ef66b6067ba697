//! The decoding engine: turns the codes of any layout into bytes.
//!
//! [`Expander::decode`] is the loop to start from. It deals with clear and end codes itself, and
//! hands each run of other codes to the dictionary as a batch.

use alloc::format;

use rumple_bitio::batch::{decode_with, offset_of, skip_bits};
use rumple_bitio::{BitOrder, BitReader, Carry};
use rumple_codec::kit::Buffers;
use rumple_codec::{Error, ErrorKind, Status};

use crate::Lzw;
use crate::dialect::{Dialect, Layout};
use crate::nine_bits::Ending;
use crate::phrases::Phrases;
use crate::width::Width;
use crate::window::Window;

/// The codes in the first batch after a clear. Whatever a batch has read past the next clear must be
/// read again at another width, so batches start small and grow with the table.
const FIRST_BATCH: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Expander {
    codec: Lzw,
    layout: Layout,
    width: Width,
    phrases: Phrases,
    /// The bits to pass over before the next code.
    padding: usize,
    decoded: u64,
}

impl Expander {
    /// An expander with no table yet: [`start`](Self::start) comes first.
    pub(crate) fn new(codec: Lzw) -> Self {
        let layout = codec.dialect.layout();
        Self {
            codec,
            layout,
            width: Width::narrowest(&layout),
            phrases: Phrases::Window(Window::default()),
            padding: 0,
            decoded: 0,
        }
    }

    pub(crate) fn start(&mut self, codec: Lzw, layout: Layout) {
        self.phrases.start(&layout);
        (self.codec, self.layout) = (codec, layout);
        self.width = Width::narrowest(&layout);
        (self.padding, self.decoded) = (0, 0);
    }

    /// The layout of a 9-bit `.Z` file, if every byte up to where its two kinds part is delivered.
    pub(crate) fn fork(&self) -> Option<Layout> {
        let is_at_fork = self.layout.may_stay_narrow
            && self.width.has_just_grown(&self.layout)
            && self.phrases.is_drained();
        is_at_fork.then_some(self.layout)
    }

    /// Goes on from a [`fork`](Self::fork), in the layout that the file turned out to have.
    pub(crate) fn settle(&mut self, layout: Layout) {
        self.layout = layout;
        (self.width, self.padding) = Width::once_full(&layout);
    }

    /// Decodes as a step does. At a [`fork`](Self::fork) it stops as if the output were full.
    pub(crate) fn run<O: BitOrder>(
        &mut self,
        carry: &mut Carry<O>,
        buffers: &mut Buffers<'_>,
    ) -> Result<Status, Error> {
        let mut status = decode_with(carry, buffers, |reader, buffers| {
            self.decode(reader, buffers)
        });
        if matches!(status, Ok(Status::NeedInput)) && buffers.end_of_input() {
            status = self.end_without_code(*carry, buffers.offset());
        }
        let goes_on = matches!(status, Ok(Status::NeedInput | Status::NeedOutput));
        self.phrases.end_step(goes_on, buffers);
        status
    }

    fn decode<O: BitOrder>(
        &mut self,
        reader: &mut BitReader<'_, O>,
        buffers: &mut Buffers<'_>,
    ) -> Result<Status, Error> {
        loop {
            if !self.phrases.drain(buffers) || self.fork().is_some() {
                return Ok(Status::NeedOutput);
            }
            if self.wanted() == 0 {
                return Ok(Status::Done);
            }
            self.padding = skip_bits(reader, self.padding);
            if let Some(status) = self.narrow_end(reader, buffers.end_of_input()) {
                return Ok(status);
            }
            // A phrase is the common case, and a batch takes it. Any other code stops the batch.
            let mut after = *reader;
            let Some(code) = after.try_read(self.width.bits()) else {
                return Ok(Status::NeedInput);
            };
            if self.phrases.has_phrase(code) {
                self.decode_batch(reader, buffers);
                continue;
            }
            let offset = offset_of(reader, buffers);
            *reader = after;
            if Some(code) == self.layout.clear_code {
                self.padding = self.width.clear(&self.layout);
                self.phrases.clear(&self.layout, buffers);
            } else if Some(code) == self.layout.end_code {
                return self.check_length(offset);
            } else {
                return Err(self.invalid(code, offset));
            }
        }
    }

    /// Decodes at least one code, which the caller has checked.
    fn decode_batch<O: BitOrder>(
        &mut self,
        reader: &mut BitReader<'_, O>,
        buffers: &mut Buffers<'_>,
    ) {
        let learnt = self.phrases.next_code() - self.layout.first_code;
        let mut most_codes = self.width.run(&self.layout);
        // A stream's start comes only once, so it can afford a whole batch.
        if self.decoded > 0 {
            most_codes = most_codes.min(FIRST_BATCH + 16 * learnt);
        }
        let (bits, wanted) = (self.width.bits(), self.wanted());
        let done = self
            .phrases
            .decode(reader, bits, most_codes, wanted, buffers);
        self.padding = self.width.advance(done.codes, &self.layout);
        self.decoded += done.bytes as u64;
    }

    /// How many more bytes the caller may be given.
    fn wanted(&self) -> usize {
        let left = self.codec.known_length.map(|length| length - self.decoded);
        left.and_then(|left| left.try_into().ok())
            .unwrap_or(usize::MAX)
    }

    /// Some TIFF and PDF writers forget to widen for the end code. Takes such a code where the
    /// wide reading would be an error: it is not in the table, or no end code can follow it.
    fn narrow_end<O: BitOrder>(
        &self,
        reader: &mut BitReader<'_, O>,
        end_of_input: bool,
    ) -> Option<Status> {
        if !self.width.has_just_grown(&self.layout)
            || self.codec.known_length.is_some()
            || !matches!(self.codec.dialect, Dialect::Tiff | Dialect::Pdf { .. })
        {
            return None;
        }
        let bits = self.width.bits();
        let mut after = *reader;
        let code = after
            .try_read(bits - 1)
            .filter(|&code| Some(code) == self.layout.end_code)?;
        // MSB-first, the narrow code and a zero bit of padding read as twice that code, after which a
        // true end code needs a byte more. LSB-first, they read as the end code itself.
        let (is_invalid, bits_to_go_on) = if O::MSB_FIRST {
            (!self.phrases.has_phrase(code << 1), bits + 8)
        } else {
            (false, bits)
        };
        let may_be_last = self.codec.end_code_required && reader.remaining() < bits_to_go_on.into();
        if is_invalid || (may_be_last && end_of_input) {
            *reader = after;
            return Some(Status::Done);
        }
        may_be_last.then_some(Status::NeedInput)
    }

    /// Judges a stream whose input ended with only `rest` unread.
    fn end_without_code<O: BitOrder>(&self, rest: Carry<O>, offset: u64) -> Result<Status, Error> {
        let message = if self.codec.known_length.is_some() {
            return self.check_length(offset);
        } else if self.codec.end_code_required {
            "the input ends before the end code"
        } else if self.layout.end_code.is_none() && Ending::of(rest) == Ending::Cut {
            "the input ends inside a code"
        } else {
            return Ok(Status::Done);
        };
        Err(Error::new(ErrorKind::Truncated, offset, message))
    }

    /// Judges a stream that has ended without reaching a known length.
    fn check_length(&self, offset: u64) -> Result<Status, Error> {
        let Some(length) = self.codec.known_length else {
            return Ok(Status::Done);
        };
        let message = format!("the stream ends after {} of {length} bytes", self.decoded);
        Err(Error::new(ErrorKind::Truncated, offset, message))
    }

    fn invalid(&self, code: u32, offset: u64) -> Error {
        let message = if (code as usize) < 1 << self.layout.literal_bits {
            format!("literal {code} does not fit in a byte")
        } else {
            format!(
                "code {code} is not in the table (next is {})",
                self.phrases.next_code()
            )
        };
        Error::new(ErrorKind::InvalidCode, offset, message)
    }
}
