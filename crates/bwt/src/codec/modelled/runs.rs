//! The loops that both models share: they cut a section of the column into *runs* of one byte, and
//! put it together again.

use alloc::{format, vec};

use rumple_codec::Error;

use super::classes::LENGTHS;
use super::rans::{Decoder, Encoder, Step};
use crate::codec::payload::{Input, Output, corrupt};
use crate::codec::vector::{self, Machine, Pass};

/// The runs in each batch of the entropy coder but the last. This bounds the encoder's memory.
const BATCH_RUNS: usize = 1 << 16;

/// The greatest length stands for one byte fewer, and says that the run goes on in another length.
const GOES_ON: u32 = LENGTHS.greatest();

/// A run up to this long is written with one store.
const SHORT_RUN: usize = 32;

/// A model as the encoder uses it. Each run is a call to `byte`, and then one or more to `length`.
pub(super) trait WriteRuns {
    /// The most steps that a byte and one length take.
    const MOST_STEPS: usize;

    fn byte(&mut self, machine: impl Machine, encoder: &mut Encoder, byte: u8);
    fn length(&mut self, machine: impl Machine, encoder: &mut Encoder, length: u32);
}

/// A model as the decoder uses it.
pub(super) trait ReadRuns {
    /// Gives `None` if the run names a byte that the section has not listed.
    fn byte(&mut self, machine: impl Machine, decoder: &mut Decoder) -> Option<u8>;
    fn length(&mut self, machine: impl Machine, decoder: &mut Decoder) -> u32;
}

pub(super) fn write(model: impl WriteRuns, section: &[u8], out: &mut Output) -> Option<()> {
    vector::run(Write {
        model,
        section,
        out,
    })
}

pub(super) fn read(
    model: impl ReadRuns,
    input: &mut Input,
    section: &mut [u8],
) -> Result<(), Error> {
    vector::run(Read {
        model,
        input,
        section,
    })
}

struct Write<'a, 'p, W> {
    model: W,
    section: &'a [u8],
    out: &'a mut Output<'p>,
}

impl<W: WriteRuns> Pass for Write<'_, '_, W> {
    type Output = Option<()>;

    #[inline(always)]
    fn run(self, machine: impl Machine) -> Option<()> {
        let (mut model, mut rest) = (self.model, self.section);
        let further_lengths = rest.len() / (GOES_ON as usize - 1);
        let most_steps = W::MOST_STEPS * rest.len().min(BATCH_RUNS) + further_lengths;
        let mut steps = vec![Step::default(); most_steps];
        while !rest.is_empty() {
            let mut encoder = Encoder::new(&mut steps);
            for _ in 0..BATCH_RUNS {
                let Some(&byte) = rest.first() else { break };
                let mut len = run_len(byte, rest) as u32;
                rest = &rest[len as usize..];
                model.byte(machine, &mut encoder, byte);
                loop {
                    model.length(machine, &mut encoder, len.min(GOES_ON));
                    if len < GOES_ON {
                        break;
                    }
                    len -= GOES_ON - 1;
                }
            }
            encoder.finish(self.out)?;
        }
        Some(())
    }
}

/// How many times `bytes` starts with `byte`.
#[inline(always)]
fn run_len(byte: u8, bytes: &[u8]) -> usize {
    let copies = u64::from_le_bytes([byte; 8]);
    let (words, tail) = bytes.as_chunks();
    for (index, &word) in words.iter().enumerate() {
        let differences = u64::from_le_bytes(word) ^ copies;
        if differences != 0 {
            return 8 * index + differences.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + tail.iter().take_while(|&&other| other == byte).count()
}

struct Read<'a, 'p, R> {
    model: R,
    input: &'a mut Input<'p>,
    section: &'a mut [u8],
}

impl<R: ReadRuns> Pass for Read<'_, '_, R> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run(self, machine: impl Machine) -> Result<(), Error> {
        let (mut model, section_len, mut rest) = (self.model, self.section.len(), self.section);
        while !rest.is_empty() {
            let batch_at = self.input.read;
            let mut decoder = Decoder::new(self.input)?;
            for _ in 0..BATCH_RUNS {
                let Some(byte) = model.byte(machine, &mut decoder) else {
                    let message = "a run has a byte that its section does not use";
                    return Err(corrupt(batch_at, message.into()));
                };
                loop {
                    let length = model.length(machine, &mut decoder);
                    let len = length as usize;
                    // What this writes past the run, later runs overwrite.
                    if let (..=SHORT_RUN, Some(room)) = (len, rest.first_chunk_mut()) {
                        *room = [byte; SHORT_RUN];
                        rest = &mut rest[len..];
                        break;
                    }
                    let goes_on = length == GOES_ON;
                    let Some(run) = rest.split_off_mut(..len - usize::from(goes_on)) else {
                        let message = format!("a section spells more than its {section_len} bytes");
                        return Err(corrupt(batch_at, message));
                    };
                    run.fill(byte);
                    if !goes_on {
                        break;
                    }
                }
                if rest.is_empty() {
                    break;
                }
            }
            decoder.finish(self.input)?;
        }
        Ok(())
    }
}
