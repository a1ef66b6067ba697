//! GIF and TIFF streams: each reads what the other writes, and we read all that weezl reads.

#![no_main]

use rumple::Codec;
use rumple::lzw::Lzw;
use rumple_fuzz::{Case, OUTPUT_LIMIT};
use weezl::BitOrder::{Lsb, Msb};
use weezl::decode::Decoder;
use weezl::encode::Encoder;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Case {
        bytes,
        choices: [choice, _],
        ..
    } = Case::new(data);
    // PDF's default is TIFF without the old style, which weezl does not detect.
    let (ours, bits, mut encoder, mut decoder) = match choice % 9 {
        0 => (
            Lzw::pdf(),
            8,
            Encoder::with_tiff_size_switch(Msb, 8),
            Decoder::with_tiff_size_switch(Msb, 8),
        ),
        1 => (
            Lzw::pdf().early_change(false).unwrap(),
            8,
            Encoder::new(Msb, 8),
            Decoder::new(Msb, 8),
        ),
        bits => (
            Lzw::gif().literal_bits(bits).unwrap(),
            bits,
            Encoder::new(Lsb, bits),
            Decoder::new(Lsb, bits),
        ),
    };
    let plain: Vec<u8> = bytes
        .iter()
        .map(|byte| byte & (u8::MAX >> (8 - bits)))
        .collect();
    assert_eq!(
        ours.decode(&encoder.encode(&plain).unwrap()).unwrap(),
        plain
    );
    assert_eq!(
        decoder.decode(&ours.encode(&plain).unwrap()).unwrap(),
        plain
    );

    decoder.reset();
    let mut decoded = Vec::new();
    let result = ours.decode_into(bytes, &mut decoded, OUTPUT_LIMIT);
    if decoded.len() < OUTPUT_LIMIT
        && let Ok(theirs) = decoder.decode(bytes)
    {
        assert_eq!((result, decoded), (Ok(()), theirs));
    }
});
