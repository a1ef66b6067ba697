//! The dictionary that decodes LZ78 and `.Z`: from a code to its phrase.

mod entry;
mod short;

use alloc::vec::Vec;
use core::ops::{AddAssign, Range};

use entry::{CHUNK, ENTRY, Entry};

/// Codes are 16 bits wide at most.
const MAX_CODES: usize = 1 << 16;

/// What the numbers of a batch are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// LZW's codes.
    Codes,
    /// LZ78's pairs, each `byte << code_bits | code`.
    Pairs {
        /// The width of a pair's code, at most 16.
        code_bits: u32,
    },
}

impl Scheme {
    /// The code in one number of a batch.
    #[inline]
    pub fn code_of(self, number: u32) -> u32 {
        match self {
            Self::Codes => number,
            Self::Pairs { code_bits } => split_pair(number, code_bits).0 as u32,
        }
    }
}

/// How far a [`PhraseTable`] got with a batch of codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Expanded {
    /// The number of codes taken.
    pub codes: usize,
    /// The number of bytes that their phrases make.
    pub bytes: usize,
}

impl AddAssign for Expanded {
    #[inline]
    fn add_assign(&mut self, more: Self) {
        self.codes += more.codes;
        self.bytes += more.bytes;
    }
}

/// The phrases of a decoder, each one byte longer than an earlier one.
///
/// Each code has a 16-byte entry with the last bytes of its phrase. For a phrase of up to 14 bytes that
/// is all of them, and spelling it is a single copy. A longer phrase links to the entries that hold
/// the rest. Nothing refers to earlier output, so a decoder needs no window, and the table stays
/// within 1 MiB even when its phrases add up to gigabytes.
#[derive(Clone, Debug, Default)]
pub struct PhraseTable {
    entries: Vec<Entry>,
    /// The number of codes in use. The vector may be longer.
    len: usize,
    code_limit: usize,
    /// LZW learns a phrase's last byte one code after the rest. Until then the phrase is *open*,
    /// and this is where in its entry the byte belongs.
    gap: Option<usize>,
}

impl PhraseTable {
    /// The room that a phrase needs in the output beyond its own length.
    pub const SLACK: usize = ENTRY;

    /// Starts afresh for LZ78: code 0 is reserved, and 1 is the empty phrase.
    pub fn start_lz78(&mut self) {
        self.start(
            [Entry::RESERVED, Entry::EMPTY_PHRASE].into_iter(),
            MAX_CODES,
        );
    }

    /// Starts afresh for LZW, where new phrases get the `codes`, which end at 65536 at most. A code
    /// below `literals` stands for its own low byte, and the codes in between are reserved.
    pub fn start_lzw(&mut self, literals: usize, codes: Range<usize>) {
        let roots = (0..codes.start).map(|code| {
            if code < literals {
                Entry::literal(code as u8)
            } else {
                Entry::RESERVED
            }
        });
        self.start(roots, codes.end);
    }

    fn start(&mut self, roots: impl ExactSizeIterator<Item = Entry>, code_limit: usize) {
        self.truncate(0);
        self.code_limit = code_limit.min(MAX_CODES);
        self.len = self.make_room(roots.len());
        for (entry, root) in self.entries.iter_mut().zip(roots) {
            *entry = root;
        }
    }

    /// The code that the next new phrase will get.
    #[inline]
    pub fn next_code(&self) -> usize {
        self.len
    }

    /// Forgets the phrases from `first_code` on, in constant time.
    #[inline]
    pub fn truncate(&mut self, first_code: usize) {
        if first_code < self.len {
            self.len = first_code;
            self.gap = None;
        }
    }

    /// The length of the phrase that `code` stands for, if there is one.
    #[inline]
    pub fn phrase_len(&self, code: u32) -> Option<usize> {
        let code = usize::try_from(code).ok()?;
        let entry = self.entries[..self.len].get(code)?;
        (!entry.is_reserved()).then(|| entry.len())
    }

    /// Turns a batch into bytes, and learns a phrase from each of its numbers. A full LZW table
    /// goes on without learning, and a full LZ78 table stops.
    ///
    /// It also stops before a code that stands for no phrase, and before a phrase that would leave
    /// less than [`SLACK`](Self::SLACK) bytes of `output` free. It may overwrite that much past the
    /// bytes that it reports.
    #[inline]
    pub fn expand(&mut self, scheme: Scheme, batch: &[u32], output: &mut [u8]) -> Expanded {
        if let Scheme::Pairs { code_bits } = scheme {
            return self.expand_pairs(batch, code_bits, output);
        }
        let mut done = self.expand_and_learn(batch, output);
        if self.len == self.code_limit {
            done += self.expand_when_full(&batch[done.codes..], &mut output[done.bytes..]);
        }
        done
    }

    /// Each pair becomes a new phrase. Stops early if the table fills.
    fn expand_pairs(&mut self, pairs: &[u32], code_bits: u32, output: &mut [u8]) -> Expanded {
        let pairs = &pairs[..self.make_room(pairs.len())];
        let code_bits = code_bits.min(16);
        let mut done = Expanded::default();
        while let Some(&pair) = pairs.get(done.codes) {
            let (code, byte) = split_pair(pair, code_bits);
            let output = &mut output[done.bytes..];
            if self.stays_short(code, output) {
                done += self.short_pairs(&pairs[done.codes..], code_bits, output);
            } else if let Some(len) = self.spell(code, output) {
                output[len] = byte;
                self.open(code);
                self.close(byte);
                done += Expanded {
                    codes: 1,
                    bytes: len + 1,
                };
            } else {
                break;
            }
        }
        self.gap = None;
        done
    }

    /// Expands LZW codes. Each opens a new phrase, which the first byte of the next one completes.
    /// Stops early if the table fills.
    fn expand_and_learn(&mut self, codes: &[u32], output: &mut [u8]) -> Expanded {
        let codes = &codes[..self.make_room(codes.len())];
        let mut done = Expanded::default();
        while let Some(&code) = codes.get(done.codes) {
            let output = &mut output[done.bytes..];
            if self.stays_short(code as usize, output) {
                done += self.short_codes(&codes[done.codes..], output);
            } else if let Some(len) = self.spell_and_close(code as usize, output) {
                self.open(code as usize);
                done += Expanded {
                    codes: 1,
                    bytes: len,
                };
            } else {
                break;
            }
        }
        done
    }

    /// Expands LZW codes once the table is full: completes the open phrase, and learns no more.
    fn expand_when_full(&mut self, codes: &[u32], output: &mut [u8]) -> Expanded {
        let mut done = Expanded::default();
        loop {
            if self.gap.is_none() {
                done += self.short_phrases(&codes[done.codes..], &mut output[done.bytes..]);
            }
            let output = &mut output[done.bytes..];
            if let Some(&code) = codes.get(done.codes)
                && let Some(bytes) = self.spell_and_close(code as usize, output)
            {
                self.gap = None;
                done += Expanded { codes: 1, bytes };
            } else {
                return done;
            }
        }
    }

    /// Makes room for up to `phrases` new phrases, and returns how many that is.
    fn make_room(&mut self, phrases: usize) -> usize {
        let phrases = phrases.min(self.code_limit - self.len);
        let len = self.len + phrases;
        if len > self.entries.len() {
            // Reserve all but fill as needed: a page costs more to touch than to decode into.
            self.entries
                .reserve_exact(self.code_limit - self.entries.len());
            self.entries.resize(len, Entry::EMPTY_PHRASE);
        }
        phrases
    }
}

// The careful steps, for a phrase of any length.
impl PhraseTable {
    /// Writes the phrase of `code` at the start of `output`, and returns its length.
    #[inline(always)]
    fn spell(&self, code: usize, output: &mut [u8]) -> Option<usize> {
        let len = self.phrase_len(code as u32)?;
        let mut entry = &self.entries[code];
        let room = output.get_mut(..len + Self::SLACK)?;
        debug_assert_eq!(entry.linked_len() % CHUNK, 0);
        let (mut head, tail) = room.split_at_mut(entry.linked_len());
        tail[..ENTRY].copy_from_slice(&entry.0);
        // `head` is the part not yet written, and `entry` begins with the chunk after it.
        while let Some((rest, chunk)) = head.split_last_chunk_mut::<CHUNK>() {
            entry = &self.entries[entry.link()];
            chunk.copy_from_slice(&entry.0[..CHUNK]);
            head = rest;
        }
        Some(len)
    }

    /// Spells `code`, and completes the open phrase with its first byte.
    #[inline(always)]
    fn spell_and_close(&mut self, code: usize, output: &mut [u8]) -> Option<usize> {
        let len = self.spell(code, output)?;
        if self.gap.is_some() && code == self.len - 1 {
            // KwKwK: the code names the open phrase itself, which was spelt without its last byte.
            output[len - 1] = output[0];
        }
        self.close(output[0]);
        Some(len)
    }

    /// Adds the phrase of `code` and one byte more, which is left for [`close`](Self::close).
    #[inline(always)]
    fn open(&mut self, code: usize) {
        let (entry, gap) = self.entries[code].extended(code);
        self.entries[self.len] = entry;
        self.gap = Some(gap);
        self.len += 1;
    }

    #[inline(always)]
    fn close(&mut self, byte: u8) {
        if let Some(gap) = self.gap {
            self.entries[self.len - 1].0[gap] = byte;
        }
    }
}

#[inline(always)]
fn split_pair(pair: u32, code_bits: u32) -> (usize, u8) {
    (
        (pair & ((1 << code_bits) - 1)) as usize,
        (pair >> code_bits) as u8,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_phrase_of_any_format_is_spelt() {
        let phrase: Vec<u8> = (2..MAX_CODES).map(|code| (code % 251) as u8).collect();
        let mut table = PhraseTable::default();
        table.start_lz78();
        table.make_room(phrase.len());
        for &byte in &phrase {
            table.open(table.next_code() - 1);
            table.close(byte);
        }
        let mut output = alloc::vec![0; phrase.len() + PhraseTable::SLACK];
        assert_eq!(table.spell(MAX_CODES - 1, &mut output), Some(phrase.len()));
        assert_eq!(output[..phrase.len()], phrase);
    }
}
