//! Files of many small blocks and streams, and ways to damage them.

use std::io::{self, Cursor, Read, Seek};
use std::ops::Range;

use rumple::bwt::{Bwt, Effort};
use rumple::bzip2::{Bzip2, Loss, SeekReader, Split};
use rumple::huffman::Huffman;
use rumple::{Codec, Coder};
use rumple_codec::testkit::data::{self, Rng};

#[derive(Clone, Copy, Debug)]
pub(crate) enum AnyCodec {
    Bzip2(Bzip2),
    Bwt(Bwt),
    Huffman(Huffman),
}

/// The three codecs have the same methods, but no trait for them.
macro_rules! with {
    ($any:expr, |$codec:ident| $body:expr) => {
        match $any {
            AnyCodec::Bzip2($codec) => $body,
            AnyCodec::Bwt($codec) => $body,
            AnyCodec::Huffman($codec) => $body,
        }
    };
}

impl AnyCodec {
    pub(crate) fn all() -> [Self; 4] {
        [
            Self::Bzip2(Bzip2::default().level(1).unwrap()),
            Self::Bwt(Bwt::default().block_size(2000).unwrap()),
            Self::Bwt(
                Bwt::default()
                    .effort(Effort::Fast)
                    .block_size(2000)
                    .unwrap(),
            ),
            Self::Huffman(Huffman::default().block_size(2000).unwrap()),
        ]
    }

    pub(crate) fn threads(mut self, threads: usize) -> Self {
        with!(&mut self, |codec| *codec = codec.threads(threads));
        self
    }

    pub(crate) fn single_stream(mut self) -> Self {
        with!(&mut self, |codec| *codec = codec.single_stream(true));
        self
    }

    /// One stream, in which each of `parts` ends a block.
    pub(crate) fn encode(self, parts: &[Vec<u8>]) -> Vec<u8> {
        let mut encoder: Box<dyn Coder> = with!(self, |codec| Box::new(codec.encoder()));
        let mut packed = Vec::new();
        let mut room = vec![0; 4096 + 2 * parts.iter().map(Vec::len).max().unwrap_or(0)];
        for part in parts.iter().map(Some).chain([None]) {
            encoder.end_block();
            let input = part.map_or(&[][..], Vec::as_slice);
            let step = encoder.step(input, &mut room, part.is_none());
            assert_eq!(step.consumed, input.len());
            packed.extend(&room[..step.written]);
        }
        packed
    }

    pub(crate) fn decode(self, packed: &[u8]) -> Option<Vec<u8>> {
        with!(self, |codec| codec.decode(packed).ok())
    }

    pub(crate) fn seekable<R: Read + Seek>(self, file: R) -> SeekReader<R> {
        with!(self, |codec| codec.seekable(file))
    }

    pub(crate) fn split<R: Read + Seek>(self, file: R, range: Range<u64>) -> Split<R> {
        with!(self, |codec| codec.split(file, range))
    }

    pub(crate) fn recover(self, file: impl Read) -> (Vec<u8>, Vec<Loss>) {
        let (mut plain, mut losses) = (Vec::new(), Vec::new());
        let report = |loss| {
            losses.push(loss);
            Ok(())
        };
        let written = with!(self, |codec| codec.recover(file, &mut plain, report));
        assert_eq!(written.unwrap(), plain.len() as u64);
        (plain, losses)
    }

    fn list(self, packed: &[u8]) -> Vec<Listed> {
        let indexes = |range: Range<u64>| range.start as usize..range.end as usize;
        with!(self, |codec| codec
            .blocks(Cursor::new(packed))
            .map(Result::unwrap)
            .map(|block| Listed {
                packed: indexes(block.packed_range()),
                plain: indexes(block.plain_range()),
            })
            .collect())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Listed {
    pub(crate) packed: Range<usize>,
    pub(crate) plain: Range<usize>,
}

pub(crate) struct Sample {
    pub(crate) codec: AnyCodec,
    pub(crate) plain: Vec<u8>,
    pub(crate) packed: Vec<u8>,
    pub(crate) blocks: Vec<Listed>,
}

impl Sample {
    /// A file of these streams.
    pub(crate) fn of(codec: AnyCodec, streams: &[Vec<Vec<u8>>]) -> Self {
        let packed = streams.iter().flat_map(|parts| codec.encode(parts));
        Self::from_packed(codec, packed.collect(), streams.concat().concat())
    }

    pub(crate) fn from_packed(codec: AnyCodec, packed: Vec<u8>, plain: Vec<u8>) -> Self {
        Self {
            codec,
            plain,
            blocks: codec.list(&packed),
            packed,
        }
    }

    /// Frames of version 1 and of the version that is written now, in turn.
    pub(crate) fn of_every_bwt_version() -> Self {
        let old = include_bytes!("../golden/version-1-small-blocks.bwt");
        let (codec, plain) = (AnyCodec::all()[1], include_bytes!("../golden/plain"));
        let new = codec.encode(&[plain.into()]);
        Self::from_packed(codec, [old, &new[..], old].concat(), plain.repeat(3))
    }

    /// Up to four streams, some empty, with short lines, long lines, noise and runs.
    fn draw(codec: AnyCodec, rng: &mut Rng) -> Self {
        let part = |rng: &mut Rng| {
            let (len, seed) = (1 + rng.below(3000), rng.next_u64());
            match rng.below(6) {
                0 => data::random(len, seed),
                1 => b"\n".repeat(1 + len % 3),
                2 => data::runs(len, 600, seed),
                3 => data::alphabet(len, 9, seed),
                _ => data::alphabet(len, 40, seed),
            }
        };
        let stream = |rng: &mut Rng| (0..rng.below(7)).map(|_| part(rng)).collect();
        let streams: Vec<_> = (0..=rng.below(4)).map(|_| stream(rng)).collect();
        Self::of(codec, &streams)
    }

    /// A copy of the file with a bit flipped, a stretch overwritten or cut out, or its end cut off.
    /// The range is the bytes of the original that were touched.
    pub(crate) fn damaged(&self, rng: &mut Rng) -> (Vec<u8>, Range<usize>) {
        let mut packed = self.packed.clone();
        let edges: Vec<_> = self.blocks.iter().map(|block| block.packed.start).collect();
        // Headers and markers are a small part of a file, so they are aimed at.
        let start = match edges.get(rng.below(2 * edges.len() + 1)) {
            Some(edge) => (edge + rng.below(30)).saturating_sub(18),
            None => rng.below(packed.len()),
        };
        let mut range = start..packed.len().min(start + 1 + rng.below(400));
        match rng.below(7) {
            0 => packed[range.clone()].fill(0),
            1 => packed[range.clone()].copy_from_slice(&data::random(range.len(), 1)),
            2 => drop(packed.drain(range.clone())),
            3 => {
                range.end = packed.len();
                packed.truncate(start);
            }
            _ => {
                range.end = start + 1;
                packed[start] ^= 1 << rng.below(8);
            }
        }
        (packed, range)
    }
}

/// Checks `property` on `cases` seeded files in each format, half of them with threads.
pub(crate) fn for_samples(cases: u64, property: impl Fn(&Sample, &mut Rng)) {
    for codec in AnyCodec::all() {
        for seed in 0..cases {
            let (codec, rng) = (codec.threads([1, 3][seed as usize % 2]), &mut Rng(seed));
            println!("{codec:?}, seed {seed}");
            property(&Sample::draw(codec, rng), rng);
        }
    }
}

/// What `reader` gives before it ends or fails.
pub(crate) fn drain(mut reader: impl Read) -> (Vec<u8>, io::Result<()>) {
    let mut bytes = Vec::new();
    let outcome = reader.read_to_end(&mut bytes).map(drop);
    (bytes, outcome)
}

/// A file in memory that counts the bytes read from it.
pub(crate) struct Counted<'a> {
    file: Cursor<&'a [u8]>,
    pub(crate) bytes_read: usize,
}

impl<'a> Counted<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self {
            file: Cursor::new(bytes),
            bytes_read: 0,
        }
    }
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file
            .read(buffer)
            .inspect(|count| self.bytes_read += count)
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, target: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}
