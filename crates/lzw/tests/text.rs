//! The `lzw-text` format and its codes, against their definition.

#![cfg(feature = "text")]

use std::collections::HashMap;

use rumple_codec::testkit::{Kit, check_cases, data, plain};
use rumple_lzw::text::{Alphabet, LzwText};
use rumple_lzw::{Codec, ErrorKind};

rumple_codec::codec_tests!(properties: Kit::new(LzwText::default()));

/// LZW with whole words as keys.
fn model(alphabet: &[u8], mut text: &[u8]) -> Vec<u16> {
    let mut table: HashMap<&[u8], u16> = alphabet.chunks(1).zip(0..).collect();
    let mut codes = Vec::new();
    while !text.is_empty() {
        let len = (1..=text.len())
            .take_while(|&len| table.contains_key(&text[..len]))
            .count();
        codes.push(table[&text[..len]]);
        if len < text.len() && table.len() < 4096 {
            table.insert(&text[..=len], table.len() as u16);
        }
        text = &text[len..];
    }
    codes
}

/// Checks the numbers and the decimal text, over all bytes and over just those of `text`.
fn check(text: &[u8]) {
    let all: Vec<_> = (0..=u8::MAX).collect();
    let codes = model(&all, text);
    assert!(Alphabet::default().encode(text).unwrap() == codes);
    let decimal: String = codes.iter().map(|code| format!("{code} ")).collect();
    assert!(Kit::new(LzwText::default()).check(text) == decimal.as_bytes());

    let used: Vec<_> = all
        .into_iter()
        .rev()
        .filter(|byte| text.contains(byte))
        .collect();
    if let Ok(alphabet) = Alphabet::new(&used) {
        let codes = model(&used, text);
        assert!(alphabet.encode(text).unwrap() == codes);
        assert!(alphabet.decode(&codes, text.len()).unwrap() == text);
    }
}

#[test]
fn worked_examples() {
    let codes = Alphabet::new(b"ab").unwrap().encode(b"aaabbbbbbaabaaba");
    assert_eq!(codes.unwrap(), [0, 2, 1, 4, 5, 3, 7]);
    assert_eq!(
        LzwText::default().encode(b"abababa").unwrap(),
        b"97 98 256 258 "
    );
    assert_eq!(LzwText::default().encode(b"").unwrap(), b"");
}

#[test]
fn small_inputs_agree_with_the_model() {
    check_cases(100, plain(1000), |text| check(&text));
}

#[test]
fn a_full_table_stays_as_it_is() {
    check(&data::text(100_000, 1));
    check(&data::random(20_000, 2));
    check(&data::alphabet(100_000, 2, 3));
}

#[test]
fn the_last_code_can_be_used_as_it_is_defined() {
    // In a run, every code after the first names the word that is being added.
    let codes: Vec<u16> = [0].into_iter().chain(256..4096).chain([4095]).collect();
    let text = vec![0; (1..=3841).sum::<usize>() + 3841];
    assert!(Alphabet::default().encode(&text).unwrap() == codes);
    assert!(Alphabet::default().decode(&codes, usize::MAX).unwrap() == text);
    let past = Alphabet::default().decode(&[&codes[..], &[4096]].concat(), usize::MAX);
    assert_eq!(
        past.unwrap_err().message(),
        "code 4096 is not in the table (the highest is 4095)"
    );
}

#[test]
fn any_white_space_and_encoding_reads_the_same() {
    let text = "\u{FEFF}\n 97\t98\r\n\r\n256\x0B\x0C\r258";
    for file in [
        text.into(),
        Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes)),
    ] {
        assert_eq!(LzwText::default().decode(&file).unwrap(), b"abababa");
    }
}

#[test]
fn errors_name_their_line_and_cause() {
    let cases = [
        (
            "256",
            ErrorKind::InvalidCode,
            "line 1: code 256 is not in the table (the highest is 255)",
        ),
        (
            "97\r\n257\r\n",
            ErrorKind::InvalidCode,
            "line 2: code 257 is not in the table (the highest is 256)",
        ),
        ("4294967393", ErrorKind::InvalidCode, "line 1: code 42949"),
        (
            "97\r\r-1",
            ErrorKind::Corrupt,
            "line 3: expected a digit or white space, found '-'",
        ),
    ];
    for (packed, kind, message) in cases {
        let error = LzwText::default().decode(packed.as_bytes()).unwrap_err();
        assert!(
            error.kind() == kind && error.message().starts_with(message),
            "{packed:?}: {error:?}"
        );
    }
}

#[test]
fn alphabets_refuse_what_does_not_fit() {
    for bytes in [&b""[..], b"aba"] {
        assert_eq!(
            Alphabet::new(bytes).unwrap_err().kind(),
            ErrorKind::InvalidSetting
        );
    }
    let alphabet = Alphabet::new(b"ab").unwrap();
    let errors = [
        (
            alphabet.encode(b"abc").unwrap_err(),
            ErrorKind::InvalidInput,
            2,
        ),
        (
            alphabet.decode(&[0, 3], 10).unwrap_err(),
            ErrorKind::InvalidCode,
            1,
        ),
        (
            alphabet.decode(&[0, 2], 2).unwrap_err(),
            ErrorKind::OutputLimit,
            1,
        ),
    ];
    for (error, kind, offset) in errors {
        assert_eq!((error.kind(), error.offset()), (kind, offset));
    }
}
