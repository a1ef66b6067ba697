//! The properties themselves.

use alloc::vec::Vec;
use std::io::ErrorKind::{Interrupted, WouldBlock};
use std::io::{BufReader, Read, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::asking::Asking;
use super::strategies::long_plain;
use super::{Cuts, Rough, Run, check_cases, cuts, data, drive, plain, retry};
use crate::{Codec, Coder, ErrorKind, io};

const CASES: u32 = 96;
/// Most cases are this short, so that there can be many.
const SHORT_CASE_LEN: usize = 3000;
/// This many short cases are drawn for each long one.
const SHORT_PER_LONG: u32 = 11;
/// Enough to fill a table of 12-bit codes, even from four symbols.
const LONG_CASE_LEN: usize = 40_000;

/// A codec under test, and what its format promises.
#[derive(Clone, Debug)]
pub struct Kit<C> {
    codec: C,
    symbols: usize,
    long_case_len: usize,
    self_delimiting: bool,
    checksummed: bool,
}

impl<C: Codec> Kit<C> {
    /// Tests the promises that every format makes.
    pub fn new(codec: C) -> Self {
        Self {
            codec,
            symbols: 256,
            long_case_len: LONG_CASE_LEN,
            self_delimiting: false,
            checksummed: false,
        }
    }

    /// The codec takes only bytes below `symbols`.
    #[must_use]
    pub fn alphabet(self, symbols: usize) -> Self {
        Self { symbols, ..self }
    }

    /// One case in twelve has about `len` bytes, in place of 40,000. Make that enough to cross the
    /// codec's blocks, and to start its threads.
    #[must_use]
    pub fn long_cases(self, len: usize) -> Self {
        Self {
            long_case_len: len,
            ..self
        }
    }

    /// A stream marks its own end: the decoder leaves what follows, and a cut stream is an error.
    #[must_use]
    pub fn self_delimiting(self) -> Self {
        Self {
            self_delimiting: true,
            ..self
        }
    }

    /// Damage never yields wrong bytes.
    #[must_use]
    pub fn checksummed(self) -> Self {
        Self {
            checksummed: true,
            ..self
        }
    }

    /// Checks one large input in one call and in pieces of several sizes, and returns its encoding.
    pub fn check(&self, plain: &[u8]) -> Vec<u8> {
        let packed = self.encoded(plain);
        assert!(
            self.codec.decode(&packed).unwrap() == plain,
            "the one-call round trip differs"
        );
        let uneven = Cuts {
            input: [1, 4099, 70_001].into(),
            output: [65_537, 3, 997].into(),
            late_end: true,
            filler: 0xFF,
        };
        for cuts in [Cuts::even(4096, 4096), uneven] {
            self.check_cuts(
                &mut self.codec.encoder(),
                &mut self.codec.decoder(),
                plain,
                &packed,
                &cuts,
            );
        }
        packed
    }

    /// Decoding gives back what was encoded, and consumes exactly that.
    pub fn round_trips(&self) {
        let check = |plain: Vec<u8>| {
            let mut packed = self.encoded(&plain);
            assert_eq!(self.codec.decode(&packed).unwrap(), plain);
            if self.self_delimiting {
                let whole = Run {
                    output: plain,
                    consumed: packed.len(),
                    result: Ok(()),
                };
                packed.extend(b"what follows the stream");
                for cuts in [Cuts::whole(), Cuts::even(1, 1), Cuts::even(13, 7)] {
                    assert_eq!(drive(&mut self.codec.decoder(), &packed, &cuts), whole);
                }
            }
        };
        check(Vec::new());
        check_cases(CASES, self.plain(), check);
    }

    /// Neither the sizes of the buffers nor what they held changes the bytes.
    pub fn cutting_changes_nothing(&self) {
        check_cases(CASES, (self.plain(), cuts()), |(plain, cuts)| {
            let packed = self.encoded(&plain);
            for cuts in [cuts, Cuts::even(1, 1)] {
                self.check_cuts(
                    &mut self.codec.encoder(),
                    &mut self.codec.decoder(),
                    &plain,
                    &packed,
                    &cuts,
                );
            }
        });
    }

    /// Catching up changes no byte, and a stream whose blocks were ended early still decodes.
    pub fn requests_lose_nothing(&self) {
        check_cases(
            CASES / 2,
            (self.plain(), cuts(), 1..8_usize),
            |(plain, cuts, requests)| {
                let packed = self.encoded(&plain);
                let (plain_gap, packed_gap) = (plain.len() / requests, packed.len() / requests);
                self.check_cuts(
                    &mut Asking::new(self.codec.encoder(), Coder::catch_up, plain_gap),
                    &mut Asking::new(self.codec.decoder(), Coder::catch_up, packed_gap),
                    &plain,
                    &packed,
                    &cuts,
                );
                let end_block = |encoder: &mut C::Encoder| _ = encoder.end_block();
                let ending = &mut Asking::new(self.codec.encoder(), end_block, plain_gap);
                let ended_early = drive(ending, &plain, &cuts).output;
                assert!(self.codec.decode(&ended_early).unwrap() == plain);
            },
        );
    }

    /// A coder that finished, failed or was abandoned midway is as new after a reset.
    pub fn reset_forgets_the_last_stream(&self) {
        let cases = (
            self.plain(),
            self.plain(),
            any::<Index>(),
            any::<bool>(),
            cuts(),
        );
        check_cases(CASES, cases, |(earlier, plain, stop, end, cuts)| {
            let (mut encoder, mut decoder) = (self.codec.encoder(), self.codec.decoder());
            let (earlier_packed, packed) = (self.encoded(&earlier), self.encoded(&plain));
            let room = &mut alloc::vec![0; stop.index(SHORT_CASE_LEN)];
            let _ = encoder.step(&earlier, room, end);
            let _ = decoder.step(
                &earlier_packed[..stop.index(earlier_packed.len() + 1)],
                room,
                end,
            );
            for (plain, packed) in [(&plain, &packed), (&earlier, &earlier_packed)] {
                encoder.reset();
                decoder.reset();
                self.check_cuts(&mut encoder, &mut decoder, plain, packed, &cuts);
            }
        });
    }

    /// The `_into` methods keep what the vector held, and a limit is exact.
    pub fn one_call_appends_and_keeps_its_limit(&self) {
        check_cases(CASES, (self.plain(), any::<Index>()), |(plain, limit)| {
            let (packed, held) = (self.encoded(&plain), b"held".as_slice());
            let mut out = held.to_vec();
            self.codec.encode_into(&plain, &mut out).unwrap();
            assert_eq!(out, [held, &packed].concat());
            let mut kept = self.codec.decoder();
            for _ in 0..2 {
                out.truncate(held.len());
                assert_eq!(
                    kept.code_into(&packed, &mut out, plain.len()),
                    Ok(packed.len())
                );
                assert_eq!(out, [held, &plain].concat());
            }
            for limit in [
                plain.len(),
                plain.len().saturating_sub(1),
                limit.index(plain.len() + 1),
            ] {
                out.truncate(held.len());
                let result = self.codec.decode_into(&packed, &mut out, limit);
                let wanted = if limit < plain.len() {
                    Err(ErrorKind::OutputLimit)
                } else {
                    Ok(())
                };
                assert_eq!(result.map_err(|error| error.kind()), wanted);
                assert_eq!(out, [held, &plain[..limit]].concat());
            }
        });
    }

    /// Damaged and cut streams end, with the same bytes and kind of error however they are fed.
    pub fn damage_is_survived(&self) {
        let cases = (
            self.plain(),
            vec((any::<Index>(), 1..=255_u8), 0..4),
            any::<Index>(),
            cuts(),
        );
        check_cases(CASES * 2, cases, |(plain, changes, cut, cuts)| {
            let mut packed = self.encoded(&plain);
            let len = packed.len();
            if len == 0 {
                return;
            }
            changes
                .iter()
                .for_each(|(at, bits)| packed[at.index(len)] ^= bits);
            if changes.is_empty() {
                packed.truncate(cut.index(len));
            }
            let whole = drive(&mut self.codec.decoder(), &packed, &Cuts::whole());
            let pieces = drive(&mut self.codec.decoder(), &packed, &cuts);
            let kind = |run: &Run| run.result.as_ref().err().map(crate::Error::kind);
            assert_eq!(
                (kind(&whole), &whole.output),
                (kind(&pieces), &pieces.output)
            );
            if changes.is_empty() && self.self_delimiting {
                assert_eq!(kind(&whole), Some(ErrorKind::Truncated));
            }
            self.check_no_wrong_bytes(&whole, &plain);
        });
        if self.checksummed {
            self.check_every_flip_and_cut();
        }
    }

    /// The adapters lose nothing to short, interrupted or stalled reads and writes.
    pub fn adapters_survive_rough_io(&self) {
        check_cases(
            CASES / 4,
            (self.plain(), any::<u64>(), 0..50_usize),
            |(plain, seed, capacity)| {
                let packed = self.encoded(&plain);
                let source = |bytes, failure| BufReader::new(Rough::new(bytes, failure, seed));
                let mut sink = Rough::new(Vec::new(), Interrupted, seed);
                let totals = io::copy(
                    self.codec.encoder(),
                    source(&plain[..], Interrupted),
                    &mut sink,
                )
                .unwrap();
                assert_eq!(sink.inner, packed);
                assert_eq!(
                    (totals.consumed, totals.written),
                    (plain.len() as u64, packed.len() as u64)
                );

                let mut reader = io::Reader::with_capacity(
                    capacity,
                    self.codec.decoder(),
                    source(&packed[..], WouldBlock),
                );
                let mut restored = Vec::new();
                retry(|| reader.read_to_end(&mut restored));
                assert_eq!(restored, plain);

                let sink = Rough::new(Vec::new(), WouldBlock, seed);
                let mut writer = io::Writer::with_capacity(capacity, self.codec.encoder(), sink);
                let mut rest = &plain[..];
                while !rest.is_empty() {
                    rest = &rest[retry(|| writer.write(rest))..];
                }
                retry(|| writer.try_finish());
                assert_eq!(writer.finish().unwrap().inner, packed);
            },
        );
    }

    fn check_every_flip_and_cut(&self) {
        let plain = data::text(700, 1);
        let packed = self.encoded(&plain);
        let mut decoder = self.codec.decoder();
        let mut run = |damaged: &[u8]| {
            decoder.reset();
            let run = drive(&mut decoder, damaged, &Cuts::even(usize::MAX, 1024));
            self.check_no_wrong_bytes(&run, &plain);
            run.result
        };
        for len in 0..packed.len() {
            assert!(
                run(&packed[..len]).is_err(),
                "a cut to {len} bytes was accepted"
            );
        }
        for bit in 0..packed.len() * 8 {
            let mut damaged = packed.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            let _ = run(&damaged);
        }
    }

    fn check_no_wrong_bytes(&self, run: &Run, plain: &[u8]) {
        if self.checksummed {
            assert!(plain.starts_with(&run.output), "wrong bytes were released");
            assert!(
                run.result.is_err() || run.output == plain,
                "bytes were lost without an error"
            );
        }
    }

    fn check_cuts(
        &self,
        encoder: &mut dyn Coder,
        decoder: &mut dyn Coder,
        plain: &[u8],
        packed: &[u8],
        cuts: &Cuts,
    ) {
        let encoded = drive(encoder, plain, cuts);
        assert_eq!((encoded.result, encoded.consumed), (Ok(()), plain.len()));
        assert!(
            encoded.output == packed,
            "encoding in pieces differs: {cuts:?}"
        );
        let decoded = drive(decoder, packed, cuts);
        assert_eq!((decoded.result, decoded.consumed), (Ok(()), packed.len()));
        assert!(
            decoded.output == plain,
            "decoding in pieces differs: {cuts:?}"
        );
    }

    fn encoded(&self, plain: &[u8]) -> Vec<u8> {
        let packed = self.codec.encode(plain).unwrap();
        if let Some(bound) = self.codec.max_encoded_len(plain.len()) {
            assert!(
                packed.len() <= bound,
                "{} bytes pass the bound of {bound}",
                packed.len()
            );
        }
        packed
    }

    fn plain(&self) -> impl Strategy<Value = Vec<u8>> + use<C> {
        let symbols = self.symbols;
        let cases = prop_oneof![SHORT_PER_LONG => plain(SHORT_CASE_LEN), 1 => long_plain(self.long_case_len)];
        cases.prop_map(move |bytes| {
            bytes
                .iter()
                .map(|&byte| (usize::from(byte) % symbols) as u8)
                .collect()
        })
    }
}
