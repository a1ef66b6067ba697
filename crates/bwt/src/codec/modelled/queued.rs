//! The form of `normal`: each run's byte is known in advance, and its rank looks forwards.
//!
//! A *queue* holds the bytes in the order of their next runs. A run takes the byte at its front,
//! and the run's *rank* says where to put that byte back. These are move-to-front's ranks, but
//! each is sent one run of its byte earlier, as in QLFC (quantized local frequency coding). So the
//! model knows whose rank it predicts, and a byte's own past ranks are its best guide.

use rumple_codec::Error;
use rumple_transform::move_to_front_and_list;

use super::queued_model::QueuedModel;
use super::rans::{Decoder, Encoder};
use super::runs::{self, ReadRuns, WriteRuns};
use crate::codec::payload::{Input, Output};
use crate::codec::vector::{Machine, Queue};

/// `ranks` is workspace, at least as long as `section`, which is not empty.
pub(crate) fn encode(section: &[u8], ranks: &mut [u8], out: &mut Output) -> Option<()> {
    // Move-to-front from the last run to the first counts the other bytes before each one's next run.
    // That leaves the list in the order of their first runs.
    let ranks = run_bytes_backwards(section, ranks);
    let order = move_to_front_and_list(ranks);
    let queue = &order[..shorten_last_ranks(ranks)];
    out.bytes(&[(queue.len() - 1) as u8])?;
    out.bytes(queue)?;
    let model = QueuedModel::new();
    runs::write(Writer { model, ranks }, section, out)
}

pub(crate) fn decode(input: &mut Input, section: &mut [u8]) -> Result<(), Error> {
    let mut queue = Queue([0; _]);
    let [last] = input.bytes()?;
    let listed = input.slice(usize::from(last) + 1)?;
    queue.0[..listed.len()].copy_from_slice(listed);
    let (model, front, queue) = (QueuedModel::new(), listed[0], &mut queue);
    runs::read(
        Reader {
            model,
            front,
            queue,
        },
        input,
        section,
    )
}

/// Writes the byte of each run of `section` to the front of `room`, the last run first.
fn run_bytes_backwards<'a>(section: &[u8], room: &'a mut [u8]) -> &'a mut [u8] {
    let (mut run, mut after) = (0, section[section.len() - 1]);
    // Storing every byte is quicker than a branch on whether it ends a run.
    for &byte in section.iter().rev() {
        run += usize::from(byte != after);
        (room[run], after) = (byte, byte);
    }
    &mut room[..=run]
}

/// After its last run, a byte only has to go behind those that have runs left. Lowers the ranks of
/// those runs to that, and returns their number. `ranks` go from the last run to the first.
fn shorten_last_ranks(ranks: &mut [u8]) -> usize {
    // The bytes that have been seen fill the front of the list, so any further rank is a new one's.
    let mut seen = 0;
    for ranks in ranks.chunks_mut(64) {
        if usize::from(ranks.iter().fold(0, |most, &rank| rank.max(most))) < seen {
            continue;
        }
        for rank in ranks {
            if usize::from(*rank) >= seen {
                *rank = seen.max(1) as u8;
                seen += 1;
            }
        }
    }
    seen
}

struct Writer<'a> {
    model: QueuedModel,
    /// Those still to write, the next at the end.
    ranks: &'a [u8],
}

impl WriteRuns for Writer<'_> {
    const MOST_STEPS: usize = 2;

    #[inline(always)]
    fn byte(&mut self, machine: impl Machine, encoder: &mut Encoder, byte: u8) {
        let &rank = self.ranks.split_off_last().expect("every run has a rank");
        self.model.rank(machine, encoder, byte, rank.into());
    }

    #[inline(always)]
    fn length(&mut self, machine: impl Machine, encoder: &mut Encoder, length: u32) {
        self.model.length(machine, encoder, length);
    }
}

struct Reader<'a> {
    model: QueuedModel,
    /// The byte at the queue's front. No rank leaves a byte there, so the next is known a run early,
    /// and its model does not have to wait for this run's rank.
    front: u8,
    queue: &'a mut Queue,
}

impl ReadRuns for Reader<'_> {
    #[inline(always)]
    fn byte(&mut self, machine: impl Machine, decoder: &mut Decoder) -> Option<u8> {
        let byte = core::mem::replace(&mut self.front, self.queue.0[1]);
        let rank = self.model.rank(machine, decoder, byte, 0);
        machine.put_back(self.queue, rank.min(u8::MAX.into()) as u8);
        Some(byte)
    }

    #[inline(always)]
    fn length(&mut self, machine: impl Machine, decoder: &mut Decoder) -> u32 {
        self.model.length(machine, decoder, 0)
    }
}
