//! Encodes a segment by partitioning its symbols down the tree.

use alloc::vec::Vec;

use super::bitmap::{BitmapWriter, WORD, Word};
use super::kernels::{self, Kernel, Task};
use super::list_room;
use super::tree::{Group, Node};

/// Writes the bitmaps of `plain` under the code at `root`.
pub(super) struct Partition<'a> {
    pub(super) plain: &'a [u8],
    pub(super) counts: &'a [u32; 256],
    pub(super) root: Node<'a>,
    /// Two buffers of [`list_room`] bytes.
    pub(super) lists: [&'a mut [u8]; 2],
    /// Holds each node's bitmap until it is written.
    pub(super) bitmap: &'a mut Vec<Word>,
    pub(super) writer: BitmapWriter<'a>,
}

impl Task for Partition<'_> {
    type Output = ();

    fn run(mut self, kernel: impl Kernel) {
        // With ranks in place of symbols, each node's bit is one comparison.
        let mut rank_of = [0; 256];
        for (rank, symbol) in self.root.symbols().enumerate() {
            rank_of[usize::from(symbol)] = rank as u8;
        }
        let [ranks, spare] = core::mem::take(&mut self.lists);
        kernel.enter(
            #[inline(always)]
            || kernels::translate(kernel, self.plain, &rank_of, ranks),
        );
        let words = self.plain.len().div_ceil(WORD);
        self.bitmap.resize(words.max(self.bitmap.len()), [0; _]);
        self.descend(kernel, self.root, self.plain.len(), ranks, spare);
        self.writer.finish();
    }
}

impl Partition<'_> {
    /// Writes the bitmaps of `node`, whose `len` symbols are at the front of `ranks`.
    ///
    /// The children's lists go side by side in `spare`, and theirs in `ranks`, which is then free.
    fn descend(
        &mut self,
        kernel: impl Kernel,
        node: Node,
        len: usize,
        ranks: &mut [u8],
        spare: &mut [u8],
    ) {
        let words = len.div_ceil(WORD);
        let (chunks, bitmap) = (&ranks.as_chunks().0[..words], &mut self.bitmap[..words]);
        let writer = &mut self.writer;
        let Some([left, right]) = node.children() else {
            let Group {
                first_rank,
                index_bits,
                ..
            } = node.groups[0];
            return kernel.enter(
                #[inline(always)]
                move || {
                    for bit in (0..index_bits).rev() {
                        kernel.bit_plane(chunks, first_rank, bit, bitmap);
                        writer.push(bitmap, len);
                    }
                },
            );
        };

        let count = |symbol| self.counts[usize::from(symbol)] as usize;
        let left_len: usize = left.symbols().map(count).sum();
        let boundary = list_room(left_len, left) / WORD * WORD;
        let (left_ranks, right_ranks) = spare.split_at_mut(boundary);
        let sides = [&mut *left_ranks, &mut *right_ranks];
        kernel.enter(
            #[inline(always)]
            move || {
                let threshold = right.groups[0].first_rank;
                match left.lone_symbol() {
                    Some(_) => kernels::partition::<true>(kernel, chunks, threshold, sides, bitmap),
                    None => kernels::partition::<false>(kernel, chunks, threshold, sides, bitmap),
                }
                writer.push(bitmap, len);
            },
        );
        self.descend(kernel, left, left_len, left_ranks, ranks);
        self.descend(kernel, right, len - left_len, right_ranks, ranks);
    }
}
