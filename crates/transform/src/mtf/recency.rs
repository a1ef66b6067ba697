//! Finds move-to-front ranks with no list to search or shift.
//!
//! A byte's rank is the number of distinct bytes that were seen since it last was. So each byte
//! keeps the *time* of its last sighting, and a bitmap says which times are *live*: still some
//! byte's last. A rank is then a count of bits, and costs the same however large it is.
//!
//! ```text
//! time   0 1 2 3 4 5 6
//! byte   a b c b d b a        the second a has rank 3, as 3 times after 0 are live
//! live   1 0 1 0 1 1
//! ```
//!
//! Studies of caches call the rank a stack distance.

use core::array;
use core::mem::replace;

use super::Order;

const BYTES: usize = size_of::<Order>();
const WORD: usize = u64::BITS as usize;
const WORDS: usize = 32;
/// When the times run out, the bytes are given times 0 to 255 again, in the same order.
const TIMES: usize = WORDS * WORD;

/// The bytes from `WORDS - word` on are a step for each word: 0 before `word`, and 1 from there.
static STEPS: [[u8; WORDS]; 2] = [[0; WORDS], [1; WORDS]];

/// A move-to-front list, as the time at which each byte was last seen.
#[derive(Debug)]
pub(crate) struct Recency {
    times: [u16; BYTES],
    now: usize,
    /// The bits of the times from `now` on are set beforehand, which saves setting each as it comes.
    live: [u64; WORDS],
    /// For each word, what turns a count of its own bits into a rank, modulo 256: the bits set in
    /// later words, less the times yet to come, less one for the byte itself.
    offsets: [u8; WORDS],
}

impl Recency {
    /// The most promotions that there can be room for.
    pub(crate) const MOST_ROOM: usize = TIMES - BYTES;

    pub(crate) fn new(order: &Order) -> Self {
        let mut times = [0; BYTES];
        for (&byte, time) in order.iter().rev().zip(0..) {
            times[usize::from(byte)] = time;
        }
        Self::with_lowest(times)
    }

    /// `times` are 0 to 255 in some order.
    fn with_lowest(times: [u16; BYTES]) -> Self {
        Self {
            times,
            now: BYTES,
            live: [u64::MAX; WORDS],
            offsets: array::from_fn(|word| (BYTES - 1).wrapping_sub((word + 1) * WORD) as u8),
        }
    }

    /// Allows the next `count` calls of [`promote`](Self::promote).
    #[inline(always)]
    pub(crate) fn make_room(&mut self, count: usize) {
        debug_assert!(count <= Self::MOST_ROOM);
        if self.now + count > TIMES {
            let mut times = self.times;
            for time in &mut times {
                *time = (u8::MAX - self.rank_at(*time)).into();
            }
            *self = Self::with_lowest(times);
        }
    }

    /// Moves `byte` to the front, and returns the rank that it had.
    #[inline(always)]
    pub(crate) fn promote(&mut self, byte: u8) -> u8 {
        debug_assert!(self.now < TIMES, "room was not made");
        let time = replace(&mut self.times[usize::from(byte)], self.now as u16);
        let (rank, (word, bit)) = (self.rank_at(time), place_of(time));
        self.live[word] ^= 1 << bit;
        // One time fewer is yet to come. For earlier words, the cleared bit makes up for that.
        let steps = STEPS.as_flattened()[WORDS - word..].first_chunk();
        self.offsets = add_lanes(self.offsets, *steps.expect("the window fits"));
        self.now += 1;
        rank
    }

    /// The list, with its front first.
    pub(crate) fn order(&self) -> Order {
        let mut order = [0; BYTES];
        for (byte, &time) in (0..=u8::MAX).zip(&self.times) {
            order[usize::from(self.rank_at(time))] = byte;
        }
        order
    }

    /// The rank of the byte that was last seen at `time`.
    #[inline(always)]
    fn rank_at(&self, time: u16) -> u8 {
        let (word, bit) = place_of(time);
        self.offsets[word].wrapping_add((self.live[word] >> bit).count_ones() as u8)
    }
}

/// The word of the bitmap that holds `time`, and its bit there. `% WORDS` saves a bounds check.
#[inline(always)]
fn place_of(time: u16) -> (usize, usize) {
    (usize::from(time) / WORD % WORDS, usize::from(time) % WORD)
}

/// Adds each step, 0 or 1, to its own byte, with wrapping. Eight at a time is fast with vectors and
/// without. Each byte's top bit is left out of the sum, so nothing carries into the next byte.
#[inline(always)]
fn add_lanes(mut lanes: [u8; WORDS], steps: [u8; WORDS]) -> [u8; WORDS] {
    const TOPS: u64 = 0x8080_8080_8080_8080;
    for (eight, &steps) in lanes.as_chunks_mut().0.iter_mut().zip(steps.as_chunks().0) {
        let (old, steps) = (u64::from_le_bytes(*eight), u64::from_le_bytes(steps));
        *eight = (((old & !TOPS) + steps) ^ (old & TOPS)).to_le_bytes();
    }
    lanes
}
