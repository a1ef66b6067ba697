//! Seeking, splits and recovery in each block format, against a whole decode.

#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom};

use rumple::bwt::Bwt;
use rumple::bzip2::Bzip2;
use rumple::huffman::Huffman;
use rumple::{Codec, ErrorKind};
use rumple_fuzz::{Case, OUTPUT_LIMIT, repair_checksums};

/// What `reader` gives up to the limit, and whether it did so with no error.
fn drain(reader: impl Read) -> (Vec<u8>, bool) {
    let mut bytes = Vec::new();
    let read = reader.take(OUTPUT_LIMIT as u64).read_to_end(&mut bytes);
    (bytes, read.is_ok())
}

macro_rules! check {
    ($codec:expr, $case:expr) => {{
        let (codec, [choice, share]) = ($codec, $case.choices);
        let (mut packed, mut plain) = ($case.bytes.to_vec(), Vec::new());
        if choice & 4 == 0 {
            repair_checksums(&codec, &mut packed);
        }
        let decoded = codec.decode_into(&packed, &mut plain, OUTPUT_LIMIT - 1);
        if decoded
            .as_ref()
            .is_err_and(|error| error.kind() == ErrorKind::OutputLimit)
        {
            return;
        }

        let (mut room, mut losses) = (Cursor::new(vec![0; OUTPUT_LIMIT].into_boxed_slice()), 0);
        let count = |_| {
            losses += 1;
            Ok(())
        };
        if let Ok(len) = codec.recover(&packed[..], &mut room, count) {
            let saved = &room.get_ref()[..len as usize];
            assert!(saved.starts_with(&plain), "a good block was lost");
            assert!(losses > 0 || (decoded.is_ok() && saved == plain));
        }
        // A decoder stops quietly at some trailing data that the others refuse.
        let is_sound = decoded.is_ok() && losses == 0;

        let offset = plain.len() * usize::from(share) / 256;
        let mut reader = codec.seekable(Cursor::new(&packed));
        reader.seek(SeekFrom::Start(offset as u64)).unwrap();
        let (tail, is_whole) = drain(reader);
        assert!(tail == plain[offset..] && (is_whole || !is_sound));

        let cut = packed.len() as u64 * u64::from(share) / 256;
        let [(first, first_is_whole), (second, second_is_whole)] =
            [0..cut, cut..u64::MAX].map(|range| {
                drain(
                    codec
                        .split(Cursor::new(&packed), range)
                        .whole_lines(choice & 8 != 0),
                )
            });
        let reached_limit = first.len().max(second.len()) == OUTPUT_LIMIT;
        if is_sound || (first_is_whole && second_is_whole && !reached_limit) {
            assert!(first_is_whole && second_is_whole && decoded.is_ok());
            assert!(
                [first, second].concat() == plain,
                "the splits hold other bytes"
            );
        }
    }};
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = Case::new(data);
    match case.choices[0] % 4 {
        0 => check!(
            Huffman::default().max_block_size(OUTPUT_LIMIT).unwrap(),
            case
        ),
        1 => check!(Bwt::default().max_block_size(OUTPUT_LIMIT).unwrap(), case),
        _ => check!(Bzip2::default(), case),
    }
});
