//! Encodes or decodes one open input, whichever command line asked for it.

use std::path::Path;

use rumple::{Codec, Coder, Format};

use crate::arguments::Settings;
use crate::failure::{Failure, Fault, warn};
use crate::files::{Input, Output, Target};
use crate::identify;
use crate::pump::{Pump, Totals};
use crate::settings::{self, Context};

/// A frame starts with its magic number and version, and then has its block size as a `u32`.
const BLOCK_SIZE_AT: usize = 5;
/// No bzip2 stream that holds any data is shorter.
const SHORTEST_BZIP2_STREAM: usize = 37;

/// How to code one input. The caller commits the output.
#[derive(Clone, Copy)]
pub(crate) struct Coding {
    pub(crate) format: Format,
    pub(crate) settings: Settings,
    pub(crate) show_progress: bool,
}

/// The outcome of a decoding that did not fail.
pub(crate) struct Decoded {
    pub(crate) totals: Totals,
    /// Whether other bytes follow the stream.
    pub(crate) has_trailing_data: bool,
}

pub(crate) fn warn_of_trailing_data(input: &Input, format: Format) {
    let warning = format_args!("trailing data after the {format} stream was ignored");
    warn(&input.name, warning);
}

impl Coding {
    /// Finds bad usage before any input is awaited.
    pub(crate) fn check(self) -> Result<(), Failure> {
        settings::codec(self.format, self.settings, Context::default()).map(drop)
    }

    pub(crate) fn encode(self, input: &mut Input, output: &mut Output) -> Result<Totals, Failure> {
        let context = Context {
            mode: input.mode(),
            ..Context::default()
        };
        let mut encoder = settings::codec(self.format, self.settings, context)?.encoder();
        Pump::new(input, output, self.show_progress).run(&mut encoder)
    }

    pub(crate) fn decode(
        self,
        input: &mut Input,
        output: &mut Output,
        max_output: Option<u64>,
    ) -> Result<Decoded, Failure> {
        let start = identify::start_of(input)?;
        let context = Context {
            block_size: self.declared_block_size(input)?,
            max_output,
            ..Context::default()
        };
        let mut decoder = settings::codec(self.format, self.settings, context)?.decoder();
        let mut pump = Pump::new(input, output, self.show_progress).max_output(max_output);
        let totals = pump.run(&mut decoder).map_err(|mut failure| {
            let truth = identify::other_than(Some(self.format), &start);
            if let (Fault::BadData, Some(truth)) = (failure.fault, truth) {
                failure.message += &format!(": {truth}");
            }
            failure
        })?;
        Ok(Decoded {
            totals,
            has_trailing_data: self.check_end(&decoder, input, totals.consumed)?,
        })
    }

    /// Whether other bytes follow the stream that `decoder` has finished at offset `end`. After a
    /// frame they are an error.
    pub(crate) fn check_end(
        self,
        decoder: &dyn Coder,
        input: &mut Input,
        end: u64,
    ) -> Result<bool, Failure> {
        // Junk is usual after a raw LZW stream, and the other formats run to the end of the input.
        let has_an_end = self.is_framed() || matches!(self.format, Format::Lz78 | Format::Bzip2);
        let has_trailing_data =
            has_an_end && (decoder.found_trailing_data() || !input.peek(1)?.is_empty());
        if has_trailing_data && self.is_framed() {
            let cause = format_args!("other data follows the last frame, at byte {end}");
            return Err(Failure::new(Fault::BadData, &input.name, cause));
        }
        Ok(has_trailing_data)
    }

    /// Whether the decoder goes on from one stream to the next.
    pub(crate) fn can_concatenate(self) -> bool {
        self.is_framed() || self.format == Format::Bzip2
    }

    pub(crate) fn is_text(self) -> bool {
        use Format::{BwtText, HuffmanText, LzwText};
        matches!(self.format, BwtText | HuffmanText | LzwText)
    }

    fn is_framed(self) -> bool {
        matches!(self.format, Format::Huffman | Format::Bwt)
    }

    /// Only a guide to the memory needed. The decoder checks it.
    pub(crate) fn declared_block_size(self, input: &mut Input) -> Result<Option<u64>, Failure> {
        if !self.is_framed() {
            return Ok(None);
        }
        let header = input.peek(BLOCK_SIZE_AT + size_of::<u32>())?;
        let field = header.get(BLOCK_SIZE_AT..).and_then(<[u8]>::first_chunk);
        Ok(field.map(|&field| u32::from_le_bytes(field).into()))
    }
}

/// Whether the trailing data of a bzip2 file might be a stream with a damaged start. A few stray
/// bytes cannot be, and nor can the zeros that pad a tape.
pub(crate) fn trailing_data_may_be_a_stream(path: &Path) -> Result<bool, Failure> {
    // Threads read ahead, so it takes another pass on one thread to find where the streams end.
    let input = &mut Input::open(Some(path))?;
    let nowhere = &mut Output::open(Target::Nowhere, input)?;
    Pump::new(input, nowhere, false).run(&mut Format::Bzip2.decoder())?;
    // Even then the decoder may have taken a `BZh`.
    let shortest = SHORTEST_BZIP2_STREAM - b"BZh".len();
    if input.peek(shortest)?.len() < shortest {
        return Ok(false);
    }
    loop {
        let rest = input.peek(1)?;
        if rest.is_empty() || rest.iter().any(|&byte| byte != 0) {
            return Ok(!rest.is_empty());
        }
        input.consume(input.at_hand().len());
    }
}

/// Copies the input unchanged.
pub(crate) fn pass_through(input: &mut Input, output: &mut Output) -> Result<(), Failure> {
    while !input.peek(1)?.is_empty() {
        output.write(input.at_hand())?;
        input.consume(input.at_hand().len());
    }
    Ok(())
}
