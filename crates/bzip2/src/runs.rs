//! The first stage: four equal bytes are followed by a count of how many more there are.
//!
//! Most data has few runs, so both directions copy a window at a time while they look for the next
//! one. A careful step, one byte at a time, covers the ends of their buffers.

use alloc::vec::Vec;

/// The equal bytes that come before a count.
const RUN: usize = 4;

/// The longest run that the encoder codes as one. The decoder takes any count.
const LONGEST_RUN: usize = 255;

/// The places where one step looks for the start of a run.
const STRIDE: usize = 32;

/// What one step reads: a run that starts at its last place, and the byte after.
type Window = [u8; STRIDE + RUN];
const WINDOW: usize = size_of::<Window>();

/// Where the first run starts, if it is within the stride.
#[inline(always)]
fn find_run(window: &Window) -> Option<usize> {
    #[cfg(feature = "simd")]
    {
        use fearless_simd::{Level, dispatch, prelude::*, u8x32};

        // The vectors that the target always has need no test of the processor, so this inlines.
        if !Level::baseline().is_fallback() {
            let starts = dispatch!(Level::baseline(), simd => {
                let from = |at: usize| u8x32::from_slice(simd, &window[at..][..STRIDE]);
                let same = |ahead| from(0).simd_eq(from(ahead));
                (same(1) & same(2) & same(3)).to_bitmask() as u32
            });
            return (starts != 0).then(|| starts.trailing_zeros() as usize);
        }
    }
    find_run_by_words(window)
}

#[inline(always)]
fn find_run_by_words(window: &Window) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let from = |at: usize| u64::from_le_bytes(*window[at..].first_chunk().unwrap_or(&[0; 8]));
    (0..STRIDE).step_by(8).find_map(|at| {
        let differs = |ahead| from(at) ^ from(at + ahead);
        let differing = differs(1) | differs(2) | differs(3);
        // The lowest bit set is in the lowest zero byte. A borrow can only set bits above it.
        let zeros = differing.wrapping_sub(ONES) & !differing & (ONES << 7);
        (zeros != 0).then(|| at + zeros.trailing_zeros() as usize / 8)
    })
}

/// Copies `from` to `to` up to the end of the first run, or until either has no room for a window.
/// Returns the bytes copied, and whether they end with a run. If not, no run starts among them.
#[inline(always)]
fn copy_to_run(from: &[u8], to: &mut [u8]) -> (usize, bool) {
    let len = from.len().min(to.len());
    let (from, to) = (&from[..len], &mut to[..len]);
    let mut at = 0;
    while let Some(window) = from.get(at..).and_then(<[u8]>::first_chunk) {
        to[at..at + WINDOW].copy_from_slice(window);
        if let Some(start) = find_run(window) {
            return (at + start + RUN, true);
        }
        at += STRIDE;
    }
    (at, false)
}

/// How many bytes at the start of `bytes` are `byte`.
#[inline(always)]
fn count_equal(bytes: &[u8], byte: u8) -> usize {
    let (words, rest) = bytes.as_chunks::<8>();
    for (at, word) in words.iter().enumerate() {
        let differing = u64::from_le_bytes(*word) ^ u64::from_le_bytes([byte; 8]);
        if differing != 0 {
            return 8 * at + differing.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|&&other| other == byte).count()
}

/// The equal bytes that the coded data ends with.
#[derive(Clone, Copy, Debug, Default)]
struct Streak {
    byte: u8,
    /// 0 at the start of a block and after a count.
    len: usize,
}

impl Streak {
    #[inline(always)]
    fn goes_on(self, byte: u8) -> bool {
        self.len > 0 && self.byte == byte
    }

    #[inline(always)]
    fn push(&mut self, byte: u8) {
        let len = if self.byte == byte { self.len + 1 } else { 1 };
        *self = Self { byte, len };
    }

    /// The streak after [`copy_to_run`] has copied these bytes.
    #[inline(always)]
    fn after(copied: &[u8], ends_with_run: bool) -> Self {
        match copied.last() {
            Some(&byte) if ends_with_run => Self { byte, len: RUN },
            _ => Self::default(),
        }
    }
}

/// Fills a block with coded runs.
#[derive(Debug, Default)]
pub(crate) struct RunEncoder {
    /// A streak of four or more has its count in the block already, as the last byte.
    streak: Streak,
}

impl RunEncoder {
    /// Codes `plain` onto `block`, and returns how much was taken: all of it, unless the next byte
    /// would make the block longer than `limit`. A block can end after any call.
    pub(crate) fn push(&mut self, plain: &[u8], block: &mut Vec<u8>, limit: usize) -> usize {
        let start = block.len();
        let most = plain.len().saturating_add(plain.len() / RUN + 1);
        let room = limit.min(start.saturating_add(most));
        // Grow by doubling, but never past the limit.
        block.reserve_exact(room.next_power_of_two().min(limit) - start);
        block.resize(room, 0);
        let (read, end) = self.fill(plain, block, start);
        block.truncate(end);
        read
    }

    fn fill(&mut self, plain: &[u8], block: &mut [u8], mut end: usize) -> (usize, usize) {
        let (mut streak, mut read) = (self.streak, 0);
        // `block[..end]` is always the whole code of what was read. Windows stay clear of the end
        // of the block, so only single steps decide where that is, however the input is cut.
        while let Some(&byte) = plain.get(read) {
            if streak.len >= RUN {
                let allowed = (LONGEST_RUN - streak.len).min(plain.len() - read);
                let more = count_equal(&plain[read..][..allowed], streak.byte);
                (streak.len, read) = (streak.len + more, read + more);
                block[end - 1] = (streak.len - RUN) as u8;
                if read < plain.len() {
                    streak = Streak::default();
                }
                continue;
            }
            if !streak.goes_on(byte) {
                let (copied, found) = copy_to_run(&plain[read..], &mut block[end..]);
                streak = Streak::after(&plain[read..][..copied], found);
                (read, end) = (read + copied, end + copied);
                if found {
                    block[end] = 0;
                    end += 1;
                }
                if copied > 0 {
                    continue;
                }
            }
            streak.push(byte);
            let coded = &[byte, 0][..1 + usize::from(streak.len == RUN)];
            let Some(room) = block.get_mut(end..end + coded.len()) else {
                break;
            };
            room.copy_from_slice(coded);
            (read, end) = (read + 1, end + coded.len());
        }
        self.streak = streak;
        (read, end)
    }
}

/// Expands a block's runs, into pieces of any size.
#[derive(Debug, Default)]
pub(crate) struct RunDecoder {
    read: usize,
    streak: Streak,
    /// Copies of the streak's byte that a count asked for, and that are not written yet.
    owed: usize,
}

impl RunDecoder {
    /// Writes the next plain bytes of `block`, and returns their number. That is less than the
    /// length of `plain` only at the end.
    pub(crate) fn expand(&mut self, block: &[u8], plain: &mut [u8]) -> usize {
        let Self {
            mut read,
            mut streak,
            mut owed,
        } = *self;
        let mut written = 0;
        // A window may start only where no streak goes on, or it would miss that streak's run.
        loop {
            if streak.len == RUN
                && let Some(&count) = block.get(read)
            {
                (owed, streak.len, read) = (usize::from(count), 0, read + 1);
            }
            let paid = fill(&mut plain[written..], streak.byte, owed);
            (owed, written) = (owed - paid, written + paid);
            let (Some(&byte), Some(slot)) = (block.get(read), plain.get_mut(written)) else {
                break;
            };
            *slot = byte;
            let (copied, found) = match streak.goes_on(byte) {
                true => (0, false),
                false => copy_to_run(&block[read..], &mut plain[written..]),
            };
            match copied {
                0 => streak.push(byte),
                _ => streak = Streak::after(&block[read..][..copied], found),
            }
            (read, written) = (read + copied.max(1), written + copied.max(1));
        }
        *self = Self { read, streak, owed };
        written
    }

    /// Whether the bytes read so far end with four equal ones, and no count.
    pub(crate) fn lacks_count(&self) -> bool {
        self.streak.len == RUN
    }
}

/// Writes up to `count` copies of `byte`, and returns how many fitted. It may scribble on the rest.
#[inline(always)]
fn fill(plain: &mut [u8], byte: u8, count: usize) -> usize {
    let count = count.min(plain.len());
    if let Some(wide) = plain.first_chunk_mut::<STRIDE>()
        && count <= STRIDE
    {
        *wide = [byte; STRIDE];
    } else {
        fill_exactly(&mut plain[..count], byte);
    }
    count
}

/// If this were inlined, the compiler would merge the wide store into its call of `memset`.
#[inline(never)]
fn fill_exactly(plain: &mut [u8], byte: u8) {
    plain.fill(byte);
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;
    use proptest::prelude::*;

    fn model_encode(plain: &[u8]) -> Vec<u8> {
        let runs = plain.chunk_by(u8::eq).flat_map(|run| run.chunks(255));
        let code = |run: &[u8]| match run.len() {
            ..4 => run.to_vec(),
            len => [&run[..4], &[len as u8 - 4]].concat(),
        };
        runs.flat_map(code).collect()
    }

    /// The plain bytes, and whether the last count is missing.
    fn model_decode(mut block: &[u8]) -> (Vec<u8>, bool) {
        let mut plain = Vec::new();
        while let Some(&byte) = block.first() {
            let is_run = block.starts_with(&[byte; 4]);
            plain.extend(block.split_off(..if is_run { 4 } else { 1 }).unwrap());
            if is_run {
                let Some(&count) = block.split_off_first() else {
                    return (plain, true);
                };
                plain.extend(vec![byte; count.into()]);
            }
        }
        (plain, false)
    }

    fn runs() -> impl Strategy<Value = Vec<u8>> {
        let length =
            prop_oneof![40 => 1..3usize, 8 => 3..7usize, 1 => 250..265usize, 1 => 7..600usize];
        let run = (prop_oneof![0..4u8, any::<u8>()], length).prop_map(|(byte, n)| vec![byte; n]);
        prop::collection::vec(run, 0..150).prop_map(|runs| runs.concat())
    }

    proptest! {
        #![proptest_config(rumple_codec::testkit::seeded())]

        #[test]
        fn both_searches_find_the_first_run(bytes in prop::collection::vec(0..3u8, WINDOW)) {
            let window = bytes.first_chunk().unwrap();
            let expected = (0..STRIDE).find(|&at| bytes[at..].starts_with(&[bytes[at]; RUN]));
            prop_assert_eq!((find_run(window), find_run_by_words(window)), (expected, expected));
        }

        #[test]
        fn a_block_takes_the_longest_prefix_that_fits(
            plain in runs(),
            cut in 1..200usize,
            limit in 1..400usize,
        ) {
            let (mut encoder, mut block, mut taken) = (RunEncoder::default(), Vec::new(), 0);
            for piece in plain.chunks(cut) {
                let read = encoder.push(piece, &mut block, limit);
                taken += read;
                if read < piece.len() {
                    prop_assert!(model_encode(&plain[..=taken]).len() > limit);
                    break;
                }
            }
            prop_assert!(block.len() <= limit);
            prop_assert_eq!(block, model_encode(&plain[..taken]));
        }

        #[test]
        fn any_block_expands_as_in_the_model(block in runs(), cut in 1..200usize) {
            let (mut decoder, mut plain, mut piece) = (RunDecoder::default(), Vec::new(), vec![0; cut]);
            loop {
                let written = decoder.expand(&block, &mut piece);
                plain.extend(&piece[..written]);
                if written < cut {
                    break;
                }
            }
            prop_assert_eq!((plain, decoder.lacks_count()), model_decode(&block));
        }
    }
}
