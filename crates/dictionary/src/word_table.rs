//! The decoders' dictionary: from a code to its word.

mod entry;
mod short;

use alloc::vec::Vec;
use core::ops::{AddAssign, Range};

use entry::{CHUNK, ENTRY, Entry};

/// Codes are 16 bits wide at most.
const MAX_CODES: usize = 1 << 16;

/// How far a [`WordTable`] got with a batch of codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Expanded {
    /// The number of codes taken.
    pub codes: usize,
    /// The number of bytes that their words make.
    pub bytes: usize,
}

impl AddAssign for Expanded {
    #[inline]
    fn add_assign(&mut self, more: Self) {
        self.codes += more.codes;
        self.bytes += more.bytes;
    }
}

/// The words of a decoder, each one byte longer than an earlier one.
///
/// Each code has a 16-byte entry with the last bytes of its word. For a word of up to 14 bytes that
/// is all of them, and spelling it is a single copy. A longer word links to the entries that hold
/// the rest. Nothing refers to earlier output, so a decoder needs no window, and the table stays
/// within 1 MiB even when its words add up to gigabytes.
///
/// The `expand` methods turn a batch of codes into bytes. They stop before a code that stands for
/// no word, and before a word that would leave less than [`SLACK`](Self::SLACK) bytes of the output
/// free. They may overwrite that much past the bytes that they report.
#[derive(Clone, Debug, Default)]
pub struct WordTable {
    entries: Vec<Entry>,
    /// The number of codes in use. The vector may be longer.
    len: usize,
    code_limit: usize,
    /// LZW learns a word's last byte one code after the rest. If the newest word still lacks it,
    /// this is its place in the entry.
    gap: Option<usize>,
}

impl WordTable {
    /// The room that a word needs in the output beyond its own length.
    pub const SLACK: usize = ENTRY;

    /// Starts afresh for LZ78: code 0 is reserved, and 1 is the empty word.
    pub fn start_lz78(&mut self) {
        self.start([Entry::RESERVED, Entry::EMPTY_WORD].into_iter(), MAX_CODES);
    }

    /// Starts afresh for LZW, where new words get the `codes`, which end at 65536 at most. Bytes
    /// below `literals` are their own codes, and the codes in between are reserved.
    pub fn start_lzw(&mut self, literals: usize, codes: Range<usize>) {
        let roots = (0..codes.start).map(|code| match u8::try_from(code) {
            Ok(byte) if usize::from(byte) < literals => Entry::literal(byte),
            _ => Entry::RESERVED,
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

    /// The code that the next new word will get.
    #[inline]
    pub fn next_code(&self) -> usize {
        self.len
    }

    /// Forgets the words from `first_code` on, in constant time.
    #[inline]
    pub fn truncate(&mut self, first_code: usize) {
        if first_code < self.len {
            self.len = first_code;
            self.gap = None;
        }
    }

    /// The length of the word that `code` stands for, if there is one.
    #[inline]
    pub fn word_len(&self, code: u32) -> Option<usize> {
        let code = usize::try_from(code).ok()?;
        let entry = self.entries[..self.len].get(code)?;
        (!entry.is_reserved()).then(|| entry.len())
    }

    /// Expands LZ78 pairs, each a code in the low `code_bits` bits and a byte above it. Each pair
    /// becomes a new word. Stops early if the table fills.
    pub fn expand_pairs(&mut self, pairs: &[u32], code_bits: u32, output: &mut [u8]) -> Expanded {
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

    /// Expands LZW codes. Each opens a new word, which the first byte of the next one completes.
    /// Stops early if the table fills.
    pub fn expand_and_learn(&mut self, codes: &[u32], output: &mut [u8]) -> Expanded {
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

    /// Expands LZW codes once the table is full: completes the open word, and learns no more.
    /// Before learning again, [`truncate`](Self::truncate) the table.
    pub fn expand(&mut self, codes: &[u32], output: &mut [u8]) -> Expanded {
        let mut done = Expanded::default();
        while let Some(&code) = codes.get(done.codes) {
            let output = &mut output[done.bytes..];
            if self.gap.is_none() && self.stays_short(code as usize, output) {
                done += self.short_words(&codes[done.codes..], output);
            } else if let Some(len) = self.spell_and_close(code as usize, output) {
                self.gap = None;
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

    /// Makes room for up to `words` new words, and returns how many that is.
    fn make_room(&mut self, words: usize) -> usize {
        let words = words.min(self.code_limit - self.len);
        let len = self.len + words;
        if len > self.entries.len() {
            // Reserve all but fill as needed: a page costs more to touch than to decode into.
            self.entries
                .reserve_exact(self.code_limit - self.entries.len());
            self.entries.resize(len, Entry::EMPTY_WORD);
        }
        words
    }
}

// The careful steps, for a word of any length.
impl WordTable {
    /// Writes the word of `code` at the start of `output`, and returns its length.
    #[inline(always)]
    fn spell(&self, code: usize, output: &mut [u8]) -> Option<usize> {
        let len = self.word_len(code as u32)?;
        let mut entry = &self.entries[code];
        let room = output.get_mut(..len + Self::SLACK)?;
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

    /// Spells `code`, and completes the open word with its first byte.
    #[inline(always)]
    fn spell_and_close(&mut self, code: usize, output: &mut [u8]) -> Option<usize> {
        let len = self.spell(code, output)?;
        if self.gap.is_some() && code == self.len - 1 {
            // The code names the open word itself, which was spelt without that byte.
            output[len - 1] = output[0];
        }
        self.close(output[0]);
        Some(len)
    }

    /// Adds the word of `code` and one byte more, which is left for [`close`](Self::close).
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
    fn the_longest_word_of_any_format_is_spelt() {
        let word: Vec<u8> = (2..MAX_CODES).map(|code| (code % 251) as u8).collect();
        let mut table = WordTable::default();
        table.start_lz78();
        table.make_room(word.len());
        for &byte in &word {
            table.open(table.next_code() - 1);
            table.close(byte);
        }
        let mut output = alloc::vec![0; word.len() + WordTable::SLACK];
        assert_eq!(table.spell(MAX_CODES - 1, &mut output), Some(word.len()));
        assert_eq!(output[..word.len()], word);
    }
}
