//! Steps a coder through cut-up buffers, and checks the contract of every step.

use alloc::vec::Vec;

use crate::{Coder, Error, Status};

/// The sizes of the input and output pieces. Both lists repeat side by side, and some step must
/// get a size above 0 from both.
#[derive(Clone, Debug)]
pub struct Cuts {
    /// How much input each step is offered.
    pub input: Vec<usize>,
    /// How much room each step is given.
    pub output: Vec<usize>,
    /// Whether the end of input is told in a step of its own, as a reader does.
    pub late_end: bool,
    /// What the output buffer holds beforehand.
    pub filler: u8,
}

impl Cuts {
    /// Pieces of one size each.
    pub fn even(input: usize, output: usize) -> Self {
        Self {
            input: [input].into(),
            output: [output].into(),
            late_end: false,
            filler: 0xA5,
        }
    }

    /// All of the input at once, with plenty of room.
    pub fn whole() -> Self {
        Self::even(usize::MAX, 1 << 16)
    }
}

/// All that a coder did with one stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// What it wrote.
    pub output: Vec<u8>,
    /// How much of the input it took.
    pub consumed: usize,
    /// How it ended.
    pub result: Result<(), Error>,
}

/// Runs `coder` until it is done or fails. Panics if it breaks the contract of [`Coder::step`].
pub fn drive(coder: &mut dyn Coder, input: &[u8], cuts: &Cuts) -> Run {
    let mut buffer = alloc::vec![cuts.filler; cuts.output.iter().copied().max().unwrap_or(0)];
    let (mut output, mut consumed, mut end) = (Vec::new(), 0, false);
    let mut sizes = cuts.input.iter().cycle().zip(cuts.output.iter().cycle());
    loop {
        let (&offered, &room) = sizes.next().expect("both lists have a size");
        let rest = &input[consumed..];
        let piece = if end {
            rest
        } else {
            &rest[..offered.min(rest.len())]
        };
        end = if cuts.late_end {
            rest.is_empty()
        } else {
            piece.len() == rest.len()
        };
        let step = coder.step(piece, &mut buffer[..room], end);
        assert!(
            step.consumed <= piece.len() && step.written <= room,
            "{step:?} overruns a buffer"
        );
        consumed += step.consumed;
        output.extend_from_slice(&buffer[..step.written]);
        buffer[..step.written].fill(cuts.filler);
        match step.status {
            Ok(Status::NeedInput) => {
                assert!(!end, "NeedInput at the end of input");
                assert_eq!(step.consumed, piece.len(), "NeedInput with input left");
            }
            Ok(Status::NeedOutput) => assert_eq!(step.written, room, "NeedOutput with room left"),
            last => {
                let again = coder.step(&input[consumed..], &mut buffer, true);
                assert_eq!(
                    (again.consumed, again.written, &again.status),
                    (0, 0, &last),
                    "the end must repeat"
                );
                return Run {
                    output,
                    consumed,
                    result: last.map(drop),
                };
            }
        }
    }
}
