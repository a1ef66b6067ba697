//! Streams whose lengths do not fit in 32 bits. Run them with `cargo test --release -- --ignored`.

use std::io::{self, BufReader, Read};

use rumple::io::Reader;
use rumple::{Codec, Format};
use rumple_codec::testkit::data;

const LEN: u64 = (1 << 32) + 12_345_678;

/// Goes round and round its bytes.
struct Cycle<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Read for Cycle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.bytes[self.at..]).read(buffer)?;
        self.at = (self.at + count) % self.bytes.len();
        Ok(count)
    }
}

/// The bytes are random, so that the packed stream passes 4 GiB too.
fn round_trip(format: Format) {
    let bytes = &data::random(5_000_011, 1);
    let plain = || Cycle { bytes, at: 0 }.take(LEN);
    let packed = Reader::with_capacity(1 << 16, format.encoder(), BufReader::new(plain()));
    let mut restored = Reader::new(format.decoder(), packed);
    let (mut wanted, mut buffers) = (plain(), [vec![0; 1 << 16], vec![0; 1 << 16]]);
    while let count @ 1.. = restored.read(&mut buffers[0]).unwrap() {
        wanted.read_exact(&mut buffers[1][..count]).unwrap();
        assert!(buffers[0][..count] == buffers[1][..count]);
    }
    assert_eq!(restored.totals().written, LEN);
    assert!(restored.totals().consumed > 1 << 32);
}

macro_rules! round_trips {
    ($($test:ident: $format:ident),*) => {$(
        #[test]
        #[ignore = "codes over 4 GiB"]
        fn $test() {
            round_trip(Format::$format);
        }
    )*};
}

round_trips!(huffman: Huffman, lz78: Lz78, lzw: Lzw, lzw_gif: LzwGif, lzw_tiff: LzwTiff, lzw_pdf: LzwPdf, bwt: Bwt, bzip2: Bzip2);
