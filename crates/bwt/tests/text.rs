//! The `bwt-text` format, against its definition.

#![cfg(feature = "text")]

use std::collections::HashMap;

use proptest::{collection::vec, sample::select};
use rumple_bwt::text::{BwtText, ShiftSort};
use rumple_bwt::{Codec, Coder, ErrorKind, Status};
use rumple_codec::testkit::{Kit, check_cases, data};

rumple_codec::codec_tests!(properties: Kit::new(BwtText::default()));

const SORTS: [ShiftSort; 3] = [ShiftSort::Insertion, ShiftSort::Quick, ShiftSort::Suffix];

fn decode(packed: &[u8]) -> Vec<u8> {
    BwtText::default().decode(packed).unwrap()
}

/// Writes out every shift of a line, and returns its row and their last column.
fn model_transform(line: &[u8]) -> (usize, Vec<u8>) {
    let mut shifts: Vec<_> = (0..line.len())
        .map(|at| [&line[at..], &line[..at]].concat())
        .collect();
    shifts.sort();
    let row = shifts.iter().position(|shift| shift == line).unwrap();
    (
        row,
        shifts.iter().map(|shift| shift[line.len() - 1]).collect(),
    )
}

fn spell(row: usize, last_column: &[u8]) -> Vec<u8> {
    let run = |run: &[u8]| [format!("{} ", run.len()).as_bytes(), &run[..1]].concat();
    let runs: Vec<_> = last_column.chunk_by(u8::eq).map(run).collect();
    [format!("{row}\n").into_bytes(), runs.join(&b' ')].concat()
}

fn model(text: &[u8]) -> Vec<u8> {
    let line = |line: &[u8]| {
        if line.is_empty() {
            return Vec::new();
        }
        let (row, last_column) = model_transform(line);
        spell(row, &last_column)
    };
    text.split(|&byte| byte == b'\n')
        .map(line)
        .collect::<Vec<_>>()
        .join(&b'\n')
}

#[test]
fn worked_examples() {
    let cases: [(&[u8], &[u8]); 8] = [
        (b"Mississippi\n", b"0\n1 i 1 p 2 s 1 M 1 p 1 i 2 s 2 i\n"),
        (b"banana\n", b"3\n2 n 1 b 3 a\n"),
        (b"", b""),
        (b"\n\n", b"\n\n"),
        (b"a\n\nb", b"0\n1 a\n\n0\n1 b"),
        (b"baba", b"2\n2 b 2 a"),
        (b"1 1\n", b"1\n2 1 1  \n"),
        (b"a\r\n", b"1\n1 a 1 \r\n"),
    ];
    for (plain, packed) in cases {
        for sort in SORTS {
            assert_eq!(BwtText::default().sort(sort).encode(plain).unwrap(), packed);
        }
        assert_eq!(decode(packed), plain);
    }
}

#[test]
fn every_sort_agrees_with_the_model() {
    let awkward = select(&b"\n\r 01ab\0\xC3\xA9\xFF"[..]);
    check_cases(
        300,
        vec((vec(awkward, 0..12), 1..5_usize), 0..4),
        |pieces| {
            let lines: Vec<_> = pieces
                .iter()
                .map(|(period, repeats)| period.repeat(*repeats))
                .collect();
            let text = lines.join(&b'\n');
            let packed = model(&text);
            for sort in SORTS {
                assert_eq!(BwtText::default().sort(sort).encode(&text).unwrap(), packed);
            }
            assert_eq!(decode(&packed), text);

            let crlf = packed
                .split(|&byte| byte == b'\n')
                .collect::<Vec<_>>()
                .join(&b"\r\n"[..]);
            assert_eq!(decode(&crlf), text);
            assert_eq!(decode(&["\u{FEFF}".as_bytes(), &crlf].concat()), text);
        },
    );
}

#[test]
fn exactly_the_columns_of_lines_decode() {
    for len in 1..=6 {
        let spell_number = |number: usize| {
            (0..len)
                .map(|place| b"abc"[number / 3_usize.pow(place) % 3])
                .collect()
        };
        let texts: Vec<Vec<u8>> = (0..3_usize.pow(len)).map(spell_number).collect();
        let lines: HashMap<_, _> = texts
            .iter()
            .map(|line| (model_transform(line), line))
            .collect();
        for column in &texts {
            let decoded = BwtText::default().decode(&spell(0, column));
            assert_eq!(
                decoded.ok().as_ref(),
                lines.get(&(0, column.clone())).copied()
            );
        }
    }
}

#[test]
fn other_spellings_of_the_same_runs_decode() {
    assert_eq!(decode(b"3\n2 b 2 a"), b"baba");
    assert_eq!(decode(b"2\n1 b 1 b 2 a \n"), b"baba\n");
}

#[test]
fn errors_name_their_line_and_cause() {
    let cases = [
        ("x", ErrorKind::Corrupt, "line 1: expected a row number"),
        (
            "\n0\n1 a 1\n",
            ErrorKind::Corrupt,
            "line 3: the last run has a count (1) but no byte; an editor",
        ),
        (
            "0\r\n1 a 1\r\n",
            ErrorKind::Corrupt,
            "line 2: the last run has a count (1) but no byte; an editor",
        ),
        (
            "0\n2 ",
            ErrorKind::Truncated,
            "line 2: the last run has a count (2)",
        ),
        (
            "0\n",
            ErrorKind::Truncated,
            "line 1: expected the count of a run",
        ),
        (
            "0\n\n",
            ErrorKind::Corrupt,
            "line 2: expected the count of a run",
        ),
        (
            "0\r1 a",
            ErrorKind::Corrupt,
            "line 1: expected an LF after a CR",
        ),
        (
            "0\n0 a",
            ErrorKind::Corrupt,
            "line 2: a run has the count 0",
        ),
        (
            "0\n1 ab",
            ErrorKind::Corrupt,
            "line 2: expected a space or the end of the line",
        ),
        (
            "2\n2 a\n",
            ErrorKind::Corrupt,
            "line 2: the row number is 2, but these runs make only 2",
        ),
        (
            "0\n1 a 1 b\n",
            ErrorKind::Corrupt,
            "line 2: these runs are not the last column",
        ),
        (
            "0\n67108865 a",
            ErrorKind::TooLarge,
            "line 2: the sum of the run counts is past",
        ),
        (
            "0\n67108864 a 1 b",
            ErrorKind::TooLarge,
            "line 2: the sum of the run counts is past",
        ),
        (
            "99999999999999999999999\n1 a",
            ErrorKind::TooLarge,
            "line 1: this row number is past",
        ),
    ];
    for (packed, kind, message) in cases {
        let error = BwtText::default().decode(packed.as_bytes()).unwrap_err();
        assert!(
            error.kind() == kind && error.message().starts_with(message),
            "{packed:?}: {error:?}"
        );
    }
}

#[test]
fn each_line_comes_out_before_the_next_goes_in() {
    let (plain, packed): (&[u8], &[u8]) = (b"banana\n", b"3\n2 n 1 b 3 a\n");
    let (mut encoder, mut decoder) = (BwtText::default().encoder(), BwtText::default().decoder());
    for (coder, input, expected) in [
        (&mut encoder as &mut dyn Coder, plain, packed),
        (&mut decoder, packed, plain),
    ] {
        let mut output = [0; 64];
        let step = coder.step(input, &mut output, false);
        assert_eq!(
            (step.status, &output[..step.written]),
            (Ok(Status::NeedInput), expected)
        );
    }
}

#[test]
fn long_lines_round_trip() {
    // Comparing whole shifts would take days on this line.
    let line = data::fibonacci(16 << 20);
    assert!(decode(&BwtText::default().encode(&line).unwrap()) == line);

    let mut line = data::text(100_000, 1);
    line.retain(|&byte| byte != b'\n');
    let line = line.repeat(3);
    let packed = Kit::new(BwtText::default()).check(&line);
    assert!(
        BwtText::default()
            .sort(ShiftSort::Quick)
            .encode(&line)
            .unwrap()
            == packed
    );
}

#[test]
fn both_directions_have_the_same_limit() {
    let mut line = vec![b'a'; BwtText::MAX_LINE_LEN];
    let codec = BwtText::default().sort(ShiftSort::Quick);
    let packed = codec.encode(&line).unwrap();
    assert_eq!(packed, b"0\n67108864 a");
    assert!(decode(&packed) == line);
    line.push(b'a');
    let error = codec.encode(&line).unwrap_err();
    assert_eq!(
        (error.kind(), error.offset()),
        (ErrorKind::TooLarge, 64 << 20)
    );
}
