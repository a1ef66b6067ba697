//! What `normal` and `best` write: filters and modelled sections.

use std::{fs, path::Path};

use rumple_bwt::{Bwt, Codec, Effort};
use rumple_codec::testkit::{check_cases, data, plain};

use crate::inputs::{BY_FILTER, calls, diagram, slopes, squares};
use crate::{VERSION_AT, check, check_frame, encode, frame_with, kit, payload};

const EFFORTS: [Effort; 3] = [Effort::Fast, Effort::Normal, Effort::Best];

pub(crate) fn bananas() -> Vec<u8> {
    b"banana".repeat(100)
}

/// The payloads of the worked example, in forms 2 and 3.
pub(crate) fn worked_examples() -> [Vec<u8>; 2] {
    let head: &[u8] = b"\x00\x02\x2C\xB1\x04";
    let queued: [&[u8]; 5] = [
        head,
        b"\x02\x02nba",
        b"\xB6\x09\x50\x0A\x3D\x03\x00\x00",
        b"\x37\x76\x32\xC1\x69\x06\x00\x00",
        b"\x98\x75\xFA\x21",
    ];
    let nibbles: [&[u8]; 8] = [
        head,
        b"\x03",
        &[0; 12],
        b"\x06\x40",
        &[0; 18],
        b"\xFA\x10\x4E\xFD\xBC\x08\x00\x00",
        b"\x23\xFF\x35\xD9\xD1\x32\x00\x00",
        b"\x92\x7E\x10\xBA",
    ];
    [queued.concat(), nibbles.concat()]
}

#[test]
fn the_worked_examples() {
    let frames = worked_examples().map(|payload| frame_with(&payload, &bananas()));
    assert_eq!(Bwt::default().encode(&bananas()).unwrap(), frames[0]);
    let forms = frames.map(|frame| check_frame(&frame, &bananas()).unwrap().forms);
    assert_eq!(forms, [[2], [3]]);
}

#[test]
fn the_effort_gives_the_version() {
    assert_eq!(
        EFFORTS.map(|effort| encode(effort, b"")[VERSION_AT]),
        [1, 2, 2]
    );
}

#[test]
fn the_reference_reads_what_is_written() {
    check_cases(40, plain(20_000), |plain| {
        for effort in [Effort::Normal, Effort::Best] {
            check(effort, &[&plain[..], b"!"].concat());
        }
    });
}

#[test]
fn each_filter_is_chosen_for_its_kind_of_data() {
    for (filter, (kind, len, generate)) in BY_FILTER.into_iter().enumerate() {
        // The lengths end in different places of a record or an instruction.
        for len in [len, len + 3] {
            let decoded = check(Effort::Normal, &generate(len)).unwrap();
            assert_eq!(decoded.filter, filter, "{kind}");
        }
    }
}

#[test]
fn the_models_carry_on_from_batch_to_batch() {
    let plain = squares(500_000);
    for (effort, form) in [(Effort::Normal, 2), (Effort::Best, 3)] {
        let decoded = check(effort, &plain).unwrap();
        assert_eq!(decoded.forms, [form]);
        assert!(decoded.runs > 65_536, "{}", decoded.runs);
    }
}

#[test]
fn a_length_can_go_on_in_another() {
    // Deltas make the ramp into one long run.
    let ramp = (0..140_000_u32).map(|at| at as u8);
    let plain: Vec<u8> = ramp.chain(slopes(60_000)).collect();
    let decoded = check(Effort::Normal, &plain).unwrap();
    assert_eq!((decoded.filter, decoded.forms), (2, vec![2]));
}

#[test]
fn one_coder_takes_blocks_of_every_kind_in_turn() {
    let mut plain: Vec<u8> = BY_FILTER
        .iter()
        .rev()
        .flat_map(|(.., generate)| generate(66_000))
        .collect();
    plain.extend(data::random(25_000, 2));
    kit(Bwt::default().block_size(66_000).unwrap()).check(&plain);
}

#[test]
fn more_effort_never_costs_half_a_percent() {
    // The longest is chosen for by samples.
    for len in [1, 9, 40, 300, 3000, 30_000, 270_000] {
        let others = [
            ("zeros", vec![0; len]),
            ("runs", data::runs(len, 40, 3)),
            ("four even values", data::alphabet(len, 4, 4)),
            ("64 even values", data::alphabet(len, 64, 5)),
            ("noise, twice", data::random(len.div_ceil(2), 6).repeat(2)),
            ("code, twice", calls(len.div_ceil(2)).repeat(2)),
            ("a diagram", diagram(len)),
            (
                "a counter",
                (0..len as u32)
                    .step_by(4)
                    .flat_map(u32::to_be_bytes)
                    .collect(),
            ),
        ];
        let filtered = BY_FILTER.map(|(kind, _, generate)| (kind, generate(len)));
        for (kind, plain) in others.into_iter().chain(filtered) {
            let sizes = EFFORTS.map(|effort| encode(effort, &plain).len());
            let is_in_order = sizes.is_sorted_by(|less, more| 200 * more <= 201 * less);
            assert!(is_in_order, "{len} bytes of {kind}: {sizes:?}");
        }
    }
}

#[test]
fn more_effort_makes_text_smaller() {
    let text = squares(10_000);
    let sizes = EFFORTS.map(|effort| encode(effort, &text).len());
    assert!(sizes.is_sorted_by(|less, more| more < less), "{sizes:?}");
}

#[test]
fn noise_is_stored() {
    for (effort, len) in [
        (Effort::Normal, 5000),
        (Effort::Best, 5000),
        (Effort::Best, 270_000),
        (Effort::Fast, 1 << 20),
    ] {
        let noise = data::random(len, 8);
        assert!(payload(&encode(effort, &noise)) == noise);
    }
}

#[test]
fn a_flood_of_tiny_blocks_gets_fresh_models_for_each() {
    let frames = worked_examples().map(|payload| frame_with(&payload, &bananas()));
    let flood = frames.concat().repeat(1000);
    assert!(Bwt::default().decode(&flood).unwrap() == bananas().repeat(2000));
}

/// The golden files' own checksums vouch for what they hold.
#[test]
fn golden_files_have_every_filter_and_model() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/codec/golden");
    let mut forms = Vec::new();
    for (filter, (kind, ..)) in BY_FILTER.into_iter().enumerate() {
        for effort in ["normal", "best"] {
            let path = folder.join(format!("{kind}-{effort}.bwt"));
            let frame = fs::read(path).unwrap();
            let plain = Bwt::default().decode(&frame).unwrap();
            let decoded = check_frame(&frame, &plain).unwrap();
            assert_eq!(decoded.filter, filter);
            forms.extend(decoded.forms);
        }
    }
    assert!(forms.contains(&2) && forms.contains(&3));
}

#[test]
fn long_repeats_are_found_wherever_they_lie() {
    for gap in [1, 64, 127] {
        let stretch = data::alphabet(40_000, 64, 1);
        let plain = [&stretch[..], &data::alphabet(50_000 + gap, 64, 2), &stretch].concat();
        assert_eq!(check(Effort::Normal, &plain).unwrap().filter, 4);
    }
}
