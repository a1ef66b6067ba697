//! The last column as a row of sections, and the choice of each one's form.

use alloc::{format, vec::Vec};

use rumple_codec::Error;

use super::huffman::{self, HuffmanSections};
use super::modelled::{self, nibbles, queued};
use super::payload::{Input, Output, corrupt};
use super::sample::sample;
use super::{Effort, VERSION_2};

/// The first byte of a modelled section. Those of Huffman sections are below these.
const QUEUED: u8 = 2;
const NIBBLES: u8 = 3;

/// Shorter columns are coded in full by every method.
const LEAST_TO_SAMPLE: usize = 256 << 10;
const SAMPLE_SLICES: usize = 32;
/// A sample is this fraction of its column.
const SAMPLE_DIVISOR: usize = 16;
/// A sample that packs to fewer bytes is a rough guide, and its column is quick to code anyway.
const LEAST_TO_TRUST: usize = 16 << 10;
/// A sample that shrinks this many times says little about what the rest of its column holds.
const TOO_GOOD: usize = 64;

/// A way to code as much of the column as one modelled section holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Huffman,
    Queued,
    Nibbles,
}

/// What the methods work in.
struct Workspace<'a> {
    huffman: &'a mut HuffmanSections,
    /// Room for a byte for each of the column's.
    ranks: &'a mut [u8],
}

/// `spare` is workspace, at least twice as long as `column`.
pub(super) fn encode(
    huffman: &mut HuffmanSections,
    effort: Effort,
    column: &[u8],
    spare: &mut [u8],
    out: &mut Output,
) -> Option<()> {
    let (ranks, trials) = spare.split_at_mut(column.len());
    let workspace = &mut Workspace { huffman, ranks };
    // Each effort also has the methods of those below it, so that it does no worse than they do.
    let methods: &[Method] = match effort {
        Effort::Fast => return Method::Huffman.encode(workspace, column, out),
        Effort::Normal => &[Method::Queued, Method::Huffman],
        Effort::Best => &[Method::Queued, Method::Nibbles, Method::Huffman],
    };
    for bytes in column.chunks(modelled::SECTION_LEN) {
        let mut smallest: Option<usize> = None;
        for method in promising(workspace, methods, bytes, trials) {
            let Some(size) = smallest else {
                smallest = method.size_in(workspace, bytes, out.room());
                continue;
            };
            let room = size.min(trials.len());
            if let Some(size) = method.size_in(workspace, bytes, &mut trials[..room]) {
                out.room()[..size].copy_from_slice(&trials[..size]);
                smallest = Some(size);
            }
        }
        out.written += smallest?;
    }
    Some(())
}

/// The methods that come close to the best on a sample of `bytes`.
fn promising(
    workspace: &mut Workspace,
    methods: &[Method],
    bytes: &[u8],
    room: &mut [u8],
) -> Vec<Method> {
    if bytes.len() < LEAST_TO_SAMPLE {
        return methods.to_vec();
    }
    let slice_len = bytes.len() / SAMPLE_DIVISOR / SAMPLE_SLICES;
    let sample = sample(bytes, SAMPLE_SLICES, slice_len, 1);
    let sizes: Vec<_> = methods
        .iter()
        .map(|method| method.size_in(workspace, &sample, &mut room[..sample.len()]))
        .collect();
    let least = sizes
        .iter()
        .flatten()
        .min()
        .map_or(sample.len(), |&size| size);
    let is_promising = |method: Method, size: Option<usize>| {
        let close = least + method.margin(least);
        match size {
            _ if least < sample.len() / TOO_GOOD => true,
            Some(size) => size <= close,
            // On noise the models are slow and gain nothing.
            None => method == Method::Huffman && close >= sample.len(),
        }
    };
    let tried = methods.iter().copied().zip(sizes);
    tried
        .filter_map(|(method, size)| is_promising(method, size).then_some(method))
        .collect()
}

impl Method {
    /// How far its sample may be behind one of `least` bytes, if it is to be tried in full. A short
    /// sample flatters `Queued`, which has the least to learn and no tables to send.
    fn margin(self, least: usize) -> usize {
        match self {
            _ if least < LEAST_TO_TRUST => least / 25,
            Self::Queued => least / 128,
            Self::Huffman | Self::Nibbles => least / 40,
        }
    }

    fn encode(self, workspace: &mut Workspace, bytes: &[u8], out: &mut Output) -> Option<()> {
        match self {
            Self::Huffman => bytes
                .chunks(huffman::SECTION_LEN)
                .try_for_each(|section| workspace.huffman.encode(section, out)),
            Self::Queued => out
                .bytes(&[QUEUED])
                .and_then(|()| queued::encode(bytes, workspace.ranks, out)),
            Self::Nibbles => out
                .bytes(&[NIBBLES])
                .and_then(|()| nibbles::encode(bytes, out)),
        }
    }

    /// Codes `bytes` to the front of `room`, and returns their size if they fit.
    fn size_in(self, workspace: &mut Workspace, bytes: &[u8], room: &mut [u8]) -> Option<usize> {
        let mut out = Output::new(room);
        self.encode(workspace, bytes, &mut out)
            .map(|()| out.written)
    }
}

pub(super) fn decode(
    huffman: &mut HuffmanSections,
    version: u8,
    input: &mut Input,
    mut column: &mut [u8],
) -> Result<(), Error> {
    while !column.is_empty() {
        let [form] = input.bytes()?;
        let most = match form {
            ..QUEUED => huffman::SECTION_LEN,
            _ => modelled::SECTION_LEN,
        };
        let section;
        (section, column) = column.split_at_mut(most.min(column.len()));
        match (form, version) {
            (huffman::DIRECT, _) => huffman.decode_direct(input, section)?,
            (huffman::RANKED, _) => huffman.decode_ranked(input, section)?,
            (QUEUED, VERSION_2..) => queued::decode(input, section)?,
            (NIBBLES, VERSION_2..) => nibbles::decode(input, section)?,
            _ => {
                let message = format!("a section has the unknown form {form}");
                return Err(corrupt(input.read - 1, message));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;
    use rumple_codec::testkit::data;

    /// Codes `column` with `encode`, and checks that it decodes.
    fn round_trip(
        column: &[u8],
        encode: impl Fn(&mut HuffmanSections, &mut [u8], &mut Output) -> Option<()>,
    ) -> Vec<u8> {
        let (mut huffman, mut packed) = (HuffmanSections::default(), vec![0; column.len() + 500]);
        let mut out = Output::new(&mut packed);
        encode(&mut huffman, &mut vec![1; 2 * column.len() + 500], &mut out).unwrap();
        let size = out.written;
        packed.truncate(size);
        let (mut input, mut restored) = (
            Input {
                packed: &packed,
                read: 0,
            },
            vec![1; column.len()],
        );
        decode(&mut huffman, VERSION_2, &mut input, &mut restored).unwrap();
        assert!(restored == column && input.read == size);
        packed
    }

    fn round_trip_in_both_models(column: &[u8]) {
        for method in [Method::Queued, Method::Nibbles] {
            round_trip(column, |huffman, ranks, out| {
                method.encode(&mut Workspace { huffman, ranks }, column, out)
            });
        }
    }

    #[test]
    fn runs_that_end_around_the_greatest_length() {
        for len in [66_558, 66_559, 66_560, 66_561, 133_118, 133_119] {
            round_trip_in_both_models(&[vec![7; len], vec![0; len]].concat());
        }
    }

    #[test]
    fn columns_that_end_around_a_batchs_edge() {
        for runs in [65_535, 65_536, 65_537] {
            round_trip_in_both_models(&data::periodic(runs, b"abc"));
        }
    }

    #[test]
    fn alphabets_around_a_nibbles_edge_and_the_furthest_ranks() {
        for count in [1, 16, 17, 32, 33, 255, 256] {
            let cycle: Vec<u8> = (0..=u8::MAX).rev().take(count).collect();
            round_trip_in_both_models(&[cycle.repeat(3), data::alphabet(300, count, 1)].concat());
        }
    }

    #[test]
    fn a_modelled_section_ends_after_4_mib() {
        let column = data::runs((4 << 20) + 1, 3000, 2);
        let coded = |column: &[u8]| {
            round_trip(column, |huffman, spare, out| {
                encode(huffman, Effort::Normal, column, spare, out)
            })
        };
        let (first, rest) = column.split_at(4 << 20);
        let first = coded(first);
        assert_eq!(first[0], QUEUED);
        assert!(coded(&column) == [first, coded(rest)].concat());
    }
}
