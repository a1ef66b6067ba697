//! Several symbols for each look-up.
//!
//! A look-up must wait for the length that the last one found, and most codewords after
//! move-to-front are two or three bits long. So one look-up takes all that its bits hold.

use rumple_bitio::{BitReader, Msb};
use rumple_prefix::DecodeTable;

use crate::format::GROUP_LEN;

const INDEX_BITS: u32 = 10;

/// A refill gives at least this many bits, until the input runs out.
const REFILL_BITS: u32 = 56;

/// The most symbols in a burst.
const BURST_LEN: usize = 4;

/// Room for a group, and for a burst that starts at its last symbol.
pub(super) type GroupRoom = [u16; GROUP_LEN + BURST_LEN];

/// The bits of each field of [`Bursts::ends`].
const END_BITS: usize = 4;

/// The count of an empty burst. No group has this many symbols, so one test stops at an empty burst
/// and at the group's end.
const NONE: u8 = u8::MAX;

/// The whole codewords at the start of each string of ten bits, up to the end of the block.
#[derive(Clone, Debug)]
pub(super) struct Bursts {
    /// How many bits each has. The next look-up waits only for these, so they are kept apart.
    bits: [u8; 1 << INDEX_BITS],
    counts: [u8; 1 << INDEX_BITS],
    symbols: [[u16; BURST_LEN]; 1 << INDEX_BITS],
    /// The bit at which each codeword ends, so that a burst can be cut short at a group's end:
    ///
    /// ```text
    ///  15    12 11     8 7      4 3      0
    /// | fourth | third  | second | first  |
    /// ```
    ends: [u16; 1 << INDEX_BITS],
}

impl Bursts {
    pub(super) const EMPTY: Self = Self {
        bits: [0; _],
        counts: [NONE; _],
        symbols: [[0; _]; _],
        ends: [0; _],
    };

    pub(super) fn rebuild(&mut self, table: &DecodeTable, end_of_block: usize) {
        for index in 0..1 << INDEX_BITS {
            let (mut bits, mut count, mut ends) = (0, NONE, 0);
            for (at, slot) in self.symbols[index].iter_mut().enumerate() {
                let found = table.decode((index as u64) << (u64::BITS - INDEX_BITS) << bits);
                let fits = |&(symbol, length): &(usize, u32)| {
                    symbol != end_of_block && bits + length <= INDEX_BITS
                };
                let Some((symbol, length)) = found.filter(fits) else {
                    break;
                };
                (*slot, bits) = (symbol as u16, bits + length);
                ends |= (bits as u16) << (END_BITS * at);
                count = at as u8 + 1;
            }
            (self.bits[index], self.counts[index], self.ends[index]) = (bits as u8, count, ends);
        }
    }

    /// Reads on from symbol `count` of a group, and returns how many the group then has. It stops
    /// early at a codeword that no burst has, and near the end of the input.
    #[inline(always)]
    pub(super) fn read(
        &self,
        reader: &mut BitReader<'_, Msb>,
        group: &mut GroupRoom,
        mut count: usize,
    ) -> usize {
        while count < GROUP_LEN && reader.refill() >= REFILL_BITS {
            for _ in 0..REFILL_BITS / INDEX_BITS {
                debug_assert!(reader.buffered() >= INDEX_BITS);
                let index = reader.peek(INDEX_BITS) as usize;
                let bits = self.bits[index];
                group[count..count + BURST_LEN].copy_from_slice(&self.symbols[index]);
                let next = count + usize::from(self.counts[index]);
                if next >= GROUP_LEN {
                    if bits == 0 {
                        return count;
                    }
                    // The next group has another table, so the burst is cut short.
                    let end = self.ends[index] >> (END_BITS * (GROUP_LEN - 1 - count));
                    reader.consume(u32::from(end) % (1 << END_BITS));
                    return GROUP_LEN;
                }
                reader.consume(bits.into());
                count = next;
            }
        }
        count
    }
}
