//! Offsets that do not fit in 32 bits. Run it with `cargo test --release -- --ignored`.

use std::io::{self, Read, Seek, SeekFrom};

use rumple::Codec;
use rumple::bwt::Bwt;
use rumple::bzip2::{Bzip2, Index};
use rumple::huffman::Huffman;
use rumple_codec::testkit::data;

use crate::sample::{AnyCodec, drain};

/// A file of `len` bytes that repeats `unit`.
struct Repeated<'a> {
    unit: &'a [u8],
    len: u64,
    position: u64,
}

impl<'a> Repeated<'a> {
    fn new(unit: &'a [u8], count: u64) -> Self {
        Self {
            unit,
            len: count * unit.len() as u64,
            position: 0,
        }
    }
}

impl Read for Repeated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let rest = &self.unit[(self.position % self.unit.len() as u64) as usize..];
        let count = rest
            .take(self.len.saturating_sub(self.position))
            .read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Repeated<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(distance) => self.len.wrapping_add_signed(distance),
            SeekFrom::Current(distance) => self.position.wrapping_add_signed(distance),
        };
        Ok(self.position)
    }
}

/// The data is noise, so that the file passes 4 GiB too.
const UNIT_LEN: u64 = 250_007;
const COUNT: u64 = (1 << 32) / UNIT_LEN + 20;

fn assert_reads_the_end(mut reader: impl Read + Seek, unit: &[u8]) {
    assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), COUNT * UNIT_LEN);
    reader
        .seek(SeekFrom::Start((COUNT - 2) * UNIT_LEN + 7))
        .unwrap();
    assert!(drain(reader).0 == unit.repeat(2)[7..]);
}

fn assert_splits_the_end(codec: AnyCodec, stream: &[u8], unit: &[u8]) {
    let start = (COUNT - 3) * stream.len() as u64;
    let (bytes, outcome) = drain(codec.split(Repeated::new(stream, COUNT), start..u64::MAX));
    outcome.unwrap();
    assert!(start > 1 << 32 && bytes == unit.repeat(3));
}

#[test]
#[ignore = "decodes over 4 GiB"]
fn bzip2() {
    let (bzip2, unit) = (
        Bzip2::default().level(1).unwrap().threads(0),
        data::random(UNIT_LEN as usize, 1),
    );
    let stream = bzip2.encode(&unit).unwrap();
    assert_splits_the_end(AnyCodec::Bzip2(bzip2), &stream, &unit);
    let saved = bzip2
        .index(Repeated::new(&stream, COUNT))
        .unwrap()
        .to_bytes();
    let (file, index) = (
        Repeated::new(&stream, COUNT),
        Index::from_bytes(&saved).unwrap(),
    );
    assert_reads_the_end(bzip2.seekable_with_index(file, index).unwrap(), &unit);
}

#[test]
#[ignore = "decodes over 4 GiB"]
fn recovery() {
    let (huffman, unit) = (Huffman::default(), data::random(UNIT_LEN as usize, 1));
    let (stream, mut losses) = (huffman.encode(&unit).unwrap(), Vec::new());
    let file = Repeated::new(&stream, COUNT)
        .chain(&b"junk"[..])
        .chain(&stream[..]);
    let written = huffman.recover(file, io::sink(), |loss| {
        losses.push(loss);
        Ok(())
    });
    assert_eq!(written.unwrap(), (COUNT + 1) * UNIT_LEN);
    let places = losses
        .iter()
        .map(|loss| (loss.packed_range().start, loss.plain_offset()));
    assert!(places.eq([(COUNT * stream.len() as u64, COUNT * UNIT_LEN)]));
}

/// Their blocks are skipped, so this is quick.
#[test]
fn frames() {
    let unit = data::random(UNIT_LEN as usize, 1);
    for codec in [
        AnyCodec::Huffman(Huffman::default()),
        AnyCodec::Bwt(Bwt::default()),
    ] {
        let stream = codec.encode(std::slice::from_ref(&unit));
        assert_splits_the_end(codec, &stream, &unit);
        assert_reads_the_end(codec.seekable(Repeated::new(&stream, COUNT)), &unit);
    }
}
