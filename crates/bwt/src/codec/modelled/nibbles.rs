//! The form of `best`: each run's byte is sent as itself, so that the model sees which byte
//! follows which.
//!
//! A byte's *symbol* is its place among the values that the section uses. That keeps the model's
//! tables small, and data with 16 values or fewer, such as DNA, needs no high nibble.

use alloc::vec::Vec;

use rumple_codec::Error;

use super::nibble_model::NibbleModel;
use super::rans::{Decoder, Encoder};
use super::runs::{self, ReadRuns, WriteRuns};
use crate::codec::payload::{Input, Output, Used, corrupt, used_values};
use crate::codec::vector::Machine;

pub(crate) fn encode(section: &[u8], out: &mut Output) -> Option<()> {
    let used = used_values(section);
    out.used(&used)?;
    let (values, mut symbols) = (values(&used), [0; 256]);
    for (symbol, &value) in (0..=u8::MAX).zip(&values) {
        symbols[usize::from(value)] = symbol;
    }
    let model = NibbleModel::new(values.len());
    runs::write(Writer { model, symbols }, section, out)
}

pub(crate) fn decode(input: &mut Input, section: &mut [u8]) -> Result<(), Error> {
    let used_at = input.read;
    let values = values(&input.used()?);
    if values.is_empty() {
        return Err(corrupt(used_at, "a section uses no byte values".into()));
    }
    let model = NibbleModel::new(values.len());
    runs::read(Reader { model, values }, input, section)
}

/// The byte of each symbol.
fn values(used: &Used) -> Vec<u8> {
    (0..=u8::MAX)
        .filter(|&value| used[usize::from(value)])
        .collect()
}

struct Writer {
    model: NibbleModel,
    symbols: [u8; 256],
}

impl WriteRuns for Writer {
    const MOST_STEPS: usize = 3;

    #[inline(always)]
    fn byte(&mut self, machine: impl Machine, encoder: &mut Encoder, byte: u8) {
        let coded = self
            .model
            .symbol(machine, encoder, self.symbols[usize::from(byte)]);
        debug_assert!(coded.is_some());
    }

    #[inline(always)]
    fn length(&mut self, machine: impl Machine, encoder: &mut Encoder, length: u32) {
        self.model.length(machine, encoder, length);
    }
}

struct Reader {
    model: NibbleModel,
    values: Vec<u8>,
}

impl ReadRuns for Reader {
    #[inline(always)]
    fn byte(&mut self, machine: impl Machine, decoder: &mut Decoder) -> Option<u8> {
        let symbol = self.model.symbol(machine, decoder, 0)?;
        Some(self.values[usize::from(symbol)])
    }

    #[inline(always)]
    fn length(&mut self, machine: impl Machine, decoder: &mut Decoder) -> u32 {
        self.model.length(machine, decoder, 0)
    }
}
