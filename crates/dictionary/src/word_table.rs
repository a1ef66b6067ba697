//! The decoders' dictionary: from a code to its word.

mod short;

use alloc::vec::Vec;
use core::ops::AddAssign;

/// The bytes of a word that one entry holds.
const CHUNK: usize = 15;
/// An entry is a chunk and then a tag, so one vector move copies it.
const ENTRY: usize = CHUNK + 1;
/// The tag's place in an entry. It holds the number of bytes of the chunk that are in use.
const TAG: usize = CHUNK;
/// Set in the tag of a word that is longer than a chunk.
const LONG: u8 = 0x80;
/// The tag of a code that stands for no word.
const RESERVED: u8 = 0xFF;
/// Codes are 16 bits wide at most.
const MAX_CODES: usize = 1 << 16;
/// Memory is reserved for this many codes first, which is all that most dialects have.
const FEW_CODES: usize = 1 << 12;

type Entry = [u8; ENTRY];

/// What comes before the last chunk of a long word.
#[derive(Clone, Copy, Debug, Default)]
struct Head {
    /// The code of the prefix that the earlier chunks spell.
    code: u16,
    /// That prefix's length, a multiple of `CHUNK`.
    len: u16,
}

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
/// Each code has a 16-byte entry with the last 1 to 15 bytes of its word. For most words that is
/// all of them, and spelling one is a single copy. A longer word links to its prefix of whole
/// chunks. Nothing refers to earlier output, so a decoder needs no window, and the table stays
/// within 1.25 MiB even when its words add up to gigabytes.
///
/// The `expand` methods turn a batch of codes into bytes. They stop before a code that stands for
/// no word, and before a word that would leave less than [`SLACK`](Self::SLACK) bytes of the output
/// free. They may overwrite that much past the bytes that they report.
#[derive(Clone, Debug, Default)]
pub struct WordTable {
    entries: Vec<Entry>,
    /// By code, and meaningful for long words only.
    heads: Vec<Head>,
    /// The number of codes in use. The vectors may be longer.
    len: usize,
    /// LZW learns a word's last byte one code after the rest. If the newest word still lacks it,
    /// this is its place in the chunk.
    gap: Option<usize>,
}

impl WordTable {
    /// The room that a word needs in the output beyond its own length.
    pub const SLACK: usize = ENTRY;

    /// Starts afresh for LZ78: code 0 is reserved, and 1 is the empty word.
    pub fn start_lz78(&mut self) {
        self.start([tagged(RESERVED), tagged(0)].into_iter());
    }

    /// Starts afresh for LZW, with new words from `first_code` on. Bytes below `literals` are their
    /// own codes, and the codes in between are reserved.
    pub fn start_lzw(&mut self, literals: usize, first_code: u16) {
        self.start((0..first_code).map(|code| match u8::try_from(code) {
            Ok(byte) if usize::from(byte) < literals => {
                let mut entry = tagged(1);
                entry[0] = byte;
                entry
            }
            _ => tagged(RESERVED),
        }));
    }

    fn start(&mut self, roots: impl ExactSizeIterator<Item = Entry>) {
        self.truncate(0);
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
        match self.entries[..self.len].get(code)?[TAG] {
            RESERVED => None,
            tag @ LONG.. => Some(usize::from(self.heads[code].len) + usize::from(tag - LONG)),
            len => Some(len.into()),
        }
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
                self.open(code, len);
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
                self.open(code as usize, len);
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
        let words = words.min(MAX_CODES - self.len);
        let len = self.len + words;
        if len > self.entries.len() {
            // Reserve in two steps but fill as needed: a page costs more to touch than to decode into.
            let more = if len <= FEW_CODES {
                FEW_CODES
            } else {
                MAX_CODES
            } - self.entries.len();
            self.entries.reserve_exact(more);
            self.heads.reserve_exact(more);
            self.entries.resize(len, Entry::default());
            self.heads.resize(len, Head::default());
        }
        words
    }
}

// The careful steps, for a word of any length.
impl WordTable {
    /// Writes the word of `code` at the start of `output`, and returns its length.
    #[inline(always)]
    fn spell(&self, mut code: usize, output: &mut [u8]) -> Option<usize> {
        let len = self.word_len(code as u32)?;
        let entry = &self.entries[code];
        let head_len = len - usize::from(entry[TAG] & !LONG);
        let (mut head, tail) = output.get_mut(..len + Self::SLACK)?.split_at_mut(head_len);
        tail[..ENTRY].copy_from_slice(entry);
        // `head` is the part not yet written, which is the word of `heads[code].code`.
        while let Some((rest, chunk)) = head.split_last_chunk_mut::<CHUNK>() {
            code = self.heads[code].code.into();
            chunk.copy_from_slice(&self.entries[code][..CHUNK]);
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
    fn open(&mut self, code: usize, len: usize) {
        let (tag, next) = (self.entries[code][TAG], self.len);
        let used = usize::from(tag & !LONG);
        if used < CHUNK {
            self.heads[next] = self.heads[code];
            // One sum, where a second store would stall the load of the next long word.
            let entry = u128::from_le_bytes(self.entries[code]) + (1 << (8 * TAG));
            self.entries[next] = entry.to_le_bytes();
            self.gap = Some(used);
        } else {
            self.heads[next] = Head {
                code: code as u16,
                len: len as u16,
            };
            self.entries[next][TAG] = LONG + 1;
            self.gap = Some(0);
        }
        self.len += 1;
    }

    #[inline(always)]
    fn close(&mut self, byte: u8) {
        if let Some(gap) = self.gap {
            self.entries[self.len - 1][gap] = byte;
        }
    }
}

const fn tagged(tag: u8) -> Entry {
    let mut entry = [0; ENTRY];
    entry[TAG] = tag;
    entry
}

#[inline(always)]
fn split_pair(pair: u32, code_bits: u32) -> (usize, u8) {
    (
        (pair & ((1 << code_bits) - 1)) as usize,
        (pair >> code_bits) as u8,
    )
}
