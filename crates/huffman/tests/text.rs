//! The `huffman-text` format against its definition, and the code trained on messages.

#![cfg(feature = "text")]

use std::collections::BTreeMap;

use rumple_codec::testkit::{Kit, check_cases, data, plain};
use rumple_huffman::text::{Frequencies, HuffmanText, SymbolSort, TieRule, TrainedCode, WordList};
use rumple_huffman::{Codec, Error, ErrorKind};

rumple_codec::codec_tests!(own_counts: Kit::new(HuffmanText::default()));
rumple_codec::codec_tests!(given_counts: Kit::new(given(&Vec::from_iter(0..40))).alphabet(40));

fn given(sample: &[u8]) -> HuffmanText {
    HuffmanText::default().frequencies(Frequencies::of(sample))
}

fn decode(packed: &[u8]) -> Vec<u8> {
    HuffmanText::default().decode(packed).unwrap()
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, message: &str) {
    let error = result.unwrap_err();
    assert!(
        error.kind() == kind && error.message().starts_with(message),
        "wanted {message:?}: {error:?}"
    );
}

/// Joins the first two trees of a sorted list, and inserts the result after its equals.
fn model_codes(text: &[u8]) -> BTreeMap<u8, String> {
    let mut codes = BTreeMap::<u8, String>::new();
    for (root_bit, letters) in [('0', true), ('1', false)] {
        let mut trees: Vec<_> = (0..=u8::MAX)
            .map(|byte| {
                (
                    text.iter().filter(|&&other| other == byte).count(),
                    vec![byte],
                )
            })
            .filter(|(count, bytes)| *count > 0 && bytes[0].is_ascii_alphabetic() == letters)
            .collect();
        trees.sort();
        let mut prepend = |bit, bytes: &[u8]| {
            bytes
                .iter()
                .for_each(|&byte| codes.entry(byte).or_default().insert(0, bit))
        };
        while trees.len() > 1 {
            let (left, right) = (trees.remove(0), trees.remove(0));
            prepend('0', &left.1);
            prepend('1', &right.1);
            let place = trees.partition_point(|tree| tree.0 <= left.0 + right.0);
            trees.insert(place, (left.0 + right.0, [left.1, right.1].concat()));
        }
        trees.iter().for_each(|tree| prepend(root_bit, &tree.1));
    }
    codes
}

fn model(text: &[u8]) -> Vec<u8> {
    let codes = model_codes(text);
    let mut packed = format!("{}\n", codes.len()).into_bytes();
    for (&byte, code) in &codes {
        packed.extend(
            format!("{byte}\t")
                .bytes()
                .chain([byte])
                .chain(format!("\t{code}\n").bytes()),
        );
    }
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        packed.extend(
            line.iter()
                .flat_map(|byte| codes[byte].bytes())
                .chain([b'\n']),
        );
    }
    packed
}

#[test]
fn worked_examples() {
    let cases = [
        ("", "0\n"),
        ("aaa", "1\n97\ta\t0\n000\n"),
        ("\n\n", "1\n10\t\n\t1\n1\n1\n"),
        ("abb", "2\n97\ta\t00\n98\tb\t01\n000101\n"),
        ("1\t\r", "3\n9\t\t\t110\n13\t\r\t111\n49\t1\t10\n10110111\n"),
        (
            "see sea\n",
            "5\n10\t\n\t10\n32\t \t11\n97\ta\t010\n101\te\t00\n115\ts\t011\n0110000110110001010\n",
        ),
    ];
    for (plain, packed) in cases {
        assert_eq!(
            HuffmanText::default().encode(plain.as_bytes()).unwrap(),
            packed.as_bytes()
        );
        assert_eq!(decode(packed.as_bytes()), plain.as_bytes());
    }
}

#[test]
fn every_way_to_encode_agrees_with_the_model() {
    check_cases(100, plain(600), |text| {
        let packed = model(&text);
        for codec in [HuffmanText::default(), given(&text)] {
            for sort in [SymbolSort::Insertion, SymbolSort::Merge] {
                let codec = codec.clone().sort(sort);
                assert_eq!(codec.encode(&text).unwrap(), packed);
                assert_eq!(codec.decode(&packed).unwrap(), text);
            }
        }
    });
}

#[test]
fn large_inputs_and_long_codes_round_trip() {
    Kit::new(HuffmanText::default())
        .check(&[data::text(100_000, 1), data::random(50_000, 2)].concat());

    // Counts that double make the deepest tree, here with codes that no integer would hold.
    let file: String = (0..64)
        .map(|bit| format!("{bit} {}\n", 1_u64 << bit))
        .chain(["200 1\n201 1".into()])
        .collect();
    let codec = HuffmanText::default().frequencies(Frequencies::parse(file.as_bytes()).unwrap());
    let packed = Kit::new(codec).check(b"\0");
    assert!(packed.rsplit(|&byte| byte == b'\n').nth(1).unwrap().len() > 64);
}

#[test]
fn the_layout_of_lines_does_not_matter() {
    let clean = "3\n9\t\t\t110\n10\t\n\t111\n13\t\r\t10\n110111\n10\n";
    let respaced = "\n3 \n\n9\t\t\t110 \n10\n\t111\n13\t\n\t10\n\n1\n10 1111\n\n0";
    for text in [clean, respaced, &clean.replace('\n', " \n")] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = format!("\u{FEFF}{}", text.replace('\n', line_end));
            assert_eq!(decode(text.as_bytes()), b"\t\n\r");
            assert_eq!(
                decode(&Vec::from_iter(
                    text.encode_utf16().flat_map(u16::to_le_bytes)
                )),
                b"\t\n\r"
            );
        }
    }
}

#[test]
fn errors_name_their_line_and_cause() {
    use ErrorKind::{Corrupt, InvalidCode, Truncated};
    let long_code = format!("1\n97\ta\t{}\n", "0".repeat(256));
    let cases = [
        ("", Truncated, "line 1: expected the number of entries"),
        ("257\n", Corrupt, "line 1: the table claims 257 entries"),
        (
            "2\n97\ta\t0\n",
            Truncated,
            "line 2: the table claims 2 entries, but ends after 1",
        ),
        (
            "2\n97\ta\t0\n000\n",
            Corrupt,
            "line 3: the table claims 2 entries, but ends after 1",
        ),
        (
            "1\n97\ta\t0\n98\tb\t1\n",
            Corrupt,
            "line 3: expected only 0s and 1s after the 1 entries",
        ),
        ("1\n256\ta\t0\n", Corrupt, "line 2: 256 is not a byte value"),
        (
            "1\n97\tb\t0\n",
            Corrupt,
            "line 2: expected the byte that has",
        ),
        ("1\n97\ta\t\n", Corrupt, "line 2: expected a code"),
        (
            &long_code,
            Corrupt,
            "line 2: the code of byte 97 is longer than 255",
        ),
        (
            "2\n97\ta\t0\n97\ta\t1\n",
            Corrupt,
            "line 3: byte 97 is in the table twice",
        ),
        (
            "2\n97\ta\t0\n98\tb\t01\n",
            Corrupt,
            "line 3: the code 01 of byte 98 and an earlier one overlap",
        ),
        (
            "2\n97\ta\t01\n98\tb\t0\n",
            Corrupt,
            "line 3: the code 0 of byte 98 and an earlier one overlap",
        ),
        (
            "1\n97\ta\t0\n0\n01\n",
            InvalidCode,
            "line 4: no code in the table",
        ),
        (
            "1\n97\ta\t0\n0x\n",
            Corrupt,
            "line 3: expected a 0 or a 1, found 'x'",
        ),
        (
            "1\n97\ta\t00\n000\n",
            Truncated,
            "line 3: expected the rest of a code",
        ),
    ];
    for (packed, kind, message) in cases {
        assert_fails(
            HuffmanText::default().decode(packed.as_bytes()),
            kind,
            message,
        );
    }
}

#[test]
fn tables_and_texts_must_fit_given_counts() {
    let packed = HuffmanText::default().encode(b"abb").unwrap();
    let corrupt = ErrorKind::Corrupt;
    assert_fails(
        given(b"abc").decode(&packed),
        corrupt,
        "line 1: the table has 2 entries, but the frequency file has 3",
    );
    assert_fails(
        given(b"aab").decode(&packed),
        corrupt,
        "line 2: byte 97 has the code 00, but the frequency file gives it 01",
    );
    assert_fails(
        given(b"a\n").encode(b"a\nab"),
        ErrorKind::InvalidInput,
        "line 2: byte 98 ('b') is not in",
    );
}

#[test]
fn held_input_is_limited() {
    let error = HuffmanText::default()
        .encode(&vec![b'a'; HuffmanText::MAX_INPUT_LEN + 1])
        .unwrap_err();
    assert_eq!(
        (error.kind(), error.offset()),
        (ErrorKind::TooLarge, 64 << 20)
    );
}

#[test]
fn frequency_files_are_checked() {
    assert_eq!(
        Frequencies::parse(b"\n 98  2 \n99\t0\n97\t1"),
        Ok(Frequencies::of(b"abb"))
    );
    let cases = [
        ("97\t1\n256\t1", "line 2: expected a byte value"),
        ("97\n1", "line 1: byte 97 has no count"),
        ("97\t-1", "line 1: expected the count of byte 97"),
        ("97\t1 98\t1", "line 1: expected the end of the line"),
        ("97\t1\r\r97\t1", "line 3: byte 97 is listed twice"),
    ];
    for (file, message) in cases {
        assert_fails(
            Frequencies::parse(file.as_bytes()),
            ErrorKind::Corrupt,
            message,
        );
    }
}

#[test]
fn word_lists_are_checked() {
    assert_eq!(WordList::parse(b"0").unwrap().iter().count(), 0);
    assert_fails(
        WordList::parse(b" \n"),
        ErrorKind::Truncated,
        "line 1: expected the number of words",
    );
    assert_fails(
        WordList::parse(b"\nthe\n"),
        ErrorKind::Corrupt,
        "line 2: expected the number of words, found \"the\"",
    );
    assert_fails(
        WordList::parse(b"3\na\nb"),
        ErrorKind::Corrupt,
        "line 1: the count is 3, but 2 words follow",
    );
    assert_fails(
        WordList::parse(b"1\na\nb"),
        ErrorKind::Corrupt,
        "line 1: the count is 1, but 2 words follow",
    );
}

#[test]
fn a_trained_code_takes_any_message_of_its_alphabet() {
    check_cases(50, (plain(300), plain(300)), |(sample, message)| {
        let code = TrainedCode::train(0..=u8::MAX, [sample], TieRule::JoinedFirst).unwrap();
        assert_eq!(
            code.decode(&code.encode(message.clone()).unwrap()),
            Ok(message)
        );
    });
}

#[test]
fn a_trained_code_refuses_the_rest() {
    let train = |alphabet: &str, sample: &str| {
        TrainedCode::train(alphabet.chars(), [sample.chars()], TieRule::JoinedFirst)
    };
    assert_fails(
        train("a", ""),
        ErrorKind::InvalidSetting,
        "an alphabet needs at least 2",
    );
    assert_fails(
        train("aba", ""),
        ErrorKind::InvalidSetting,
        "'a' is in the alphabet twice",
    );
    assert_fails(
        train("ab", "c"),
        ErrorKind::InvalidInput,
        "'c' is not in the alphabet",
    );
    let code = train("abc", "cc").unwrap();
    assert_fails(
        code.encode("ad".chars()),
        ErrorKind::InvalidInput,
        "'d' is not in the alphabet",
    );
    assert_fails(
        code.decode(&code.encode("ca".chars()).unwrap()[..2]),
        ErrorKind::Truncated,
        "the last 1 of 2 bits",
    );
}

#[test]
fn the_counts_of_the_course_example_give_its_tree() {
    let alphabet = || ('a'..='z').chain('0'..='9');
    let counts = [
        3, 2, 2, 2, 5, 2, 2, 2, 5, 2, 2, 2, 2, 3, 5, 2, 2, 3, 2, 3, 4, 2, 2, 2, 2, 2, 1, 1,
    ];
    let log: String = alphabet()
        .zip(counts)
        .flat_map(|(symbol, count)| vec![symbol; count])
        .collect();
    let code = TrainedCode::train(alphabet(), [log.chars()], TieRule::JoinedFirst).unwrap();

    let nodes: Vec<_> = code
        .tree()
        .preorder()
        .map(|node| (node.join_number(), node.symbol(), node.weight()))
        .collect();
    assert_eq!(nodes[..2], [(Some(35), None, 69), (Some(33), None, 31)]);
    assert_eq!(nodes[4], (None, Some(&'t'), 3));
    assert!(
        code.encode(['a'])
            .unwrap()
            .into_iter()
            .map(u8::from)
            .eq([1, 0, 1, 1, 1])
    );
    assert_eq!(code.encode(log.chars()).unwrap().len(), 326);
}

#[test]
fn a_chain_whose_codewords_would_fill_memory_is_refused() {
    let trained = TrainedCode::train(0..24_000_u32, [[0]], TieRule::JoinedFirst);
    assert_eq!(trained.unwrap_err().kind(), ErrorKind::TooLarge);
}
