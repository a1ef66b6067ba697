//! The three text decoders, and the parsers of frequency files and word lists.

#![no_main]

use rumple::Format;
use rumple::huffman::text::{Frequencies, WordList};
use rumple_fuzz::{Case, check_decoder};

const FORMATS: [Format; 3] = [Format::BwtText, Format::HuffmanText, Format::LzwText];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = Case::new(data);
    check_decoder(
        &FORMATS[usize::from(case.choices[0]) % 3],
        case.bytes,
        &case.cuts,
    );
    if let Ok(frequencies) = Frequencies::parse(case.bytes) {
        assert_eq!(
            Frequencies::parse(frequencies.to_string().as_bytes()),
            Ok(frequencies)
        );
    }
    if let Ok(words) = WordList::parse(case.bytes) {
        assert!(
            words
                .iter()
                .all(|(line, word)| line > 0 && !word.is_empty())
        );
    }
});
