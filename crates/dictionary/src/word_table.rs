//! The decoders' dictionary: from a code to its word.

use alloc::vec::Vec;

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

type Entry = [u8; ENTRY];

/// What comes before the last chunk of a long word.
#[derive(Clone, Copy, Debug, Default)]
struct Head {
    /// The code of the prefix that the earlier chunks spell.
    code: u16,
    /// That prefix's length, a multiple of `CHUNK`.
    len: u16,
    first_byte: u8,
}

/// How far a [`WordTable`] got with a batch of codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Expanded {
    /// The number of codes taken.
    pub codes: usize,
    /// The number of bytes that their words make.
    pub bytes: usize,
}

/// The words of a decoder, each one byte longer than an earlier one.
///
/// Each code has a 16-byte entry with the last 1 to 15 bytes of its word. For most words that is
/// all of them, and spelling one is a single copy. A longer word links to its prefix of whole
/// chunks. Nothing refers to earlier output, so a decoder needs no window, and the table stays
/// within 1.4 MiB even when its words add up to gigabytes.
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
    gap: Option<u8>,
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
        word_len(self.entries[..self.len].get(code)?, &self.heads[code])
    }

    /// Expands LZ78 pairs, each a code in the low `code_bits` bits and a byte above it. Each pair
    /// becomes a new word. Stops early if the table reaches 65535 codes.
    pub fn expand_pairs(&mut self, pairs: &[u32], code_bits: u32, output: &mut [u8]) -> Expanded {
        let code_bits = code_bits.min(16);
        let first = self.len;
        let end = self.make_room(pairs.len()).min(MAX_CODES - 1).max(first);
        let (entries, heads) = (&mut self.entries[..end], &mut self.heads[..end]);
        let mut written = 0;
        let mut next = first;
        // The codes below `next` are defined, and `output[..written]` is final.
        for &pair in pairs {
            let code = (pair & ((1 << code_bits) - 1)) as usize;
            let byte = (pair >> code_bits) as u8;
            if next >= end || code >= next {
                break;
            }
            let Some((len, gap)) =
                spell_and_open(entries, heads, code, next, &mut output[written..])
            else {
                break;
            };
            entries[next][usize::from(gap) % ENTRY] = byte;
            output[written + len] = byte;
            written += len + 1;
            next += 1;
        }
        self.len = next;
        Expanded {
            codes: next - first,
            bytes: written,
        }
    }

    /// Expands LZW codes. Each opens a new word, which the first byte of the next one completes.
    /// Stops early if the table reaches 65536 codes.
    pub fn expand_and_learn(&mut self, codes: &[u32], output: &mut [u8]) -> Expanded {
        let first = self.len;
        let end = self.make_room(codes.len());
        let (entries, heads) = (&mut self.entries[..end], &mut self.heads[..end]);
        // With no word open, the newest entry is a byte or reserved, and the end of its chunk is unused.
        let mut gap = self.gap.unwrap_or(CHUNK as u8 - 1);
        let mut written = 0;
        let mut next = first;
        // The codes below `next` are defined, but the last lacks its byte at `gap`. Its first byte
        // is there already, so a code that names that very word needs no case of its own.
        for &code in codes {
            let code = code as usize;
            if next >= end || code >= next {
                break;
            }
            entries[next - 1][usize::from(gap) % ENTRY] = first_byte(&entries[code], &heads[code]);
            let Some((len, next_gap)) =
                spell_and_open(entries, heads, code, next, &mut output[written..])
            else {
                break;
            };
            gap = next_gap;
            written += len;
            next += 1;
        }
        if next > first {
            self.gap = Some(gap);
        }
        self.len = next;
        Expanded {
            codes: next - first,
            bytes: written,
        }
    }

    /// Expands LZW codes once the table is full: completes the open word, and learns no more.
    pub fn expand(&mut self, codes: &[u32], output: &mut [u8]) -> Expanded {
        let (entries, heads) = (&mut self.entries[..self.len], &self.heads[..self.len]);
        if let (Some(gap), Some(&code)) = (self.gap, codes.first())
            && let Some(entry) = entries.get(code as usize)
        {
            entries[self.len - 1][usize::from(gap)] = first_byte(entry, &heads[code as usize]);
        }
        let mut done = Expanded::default();
        for &code in codes {
            let Some(len) = spell(entries, heads, code as usize, &mut output[done.bytes..]) else {
                break;
            };
            done.bytes += len;
            done.codes += 1;
        }
        if done.codes > 0 {
            self.gap = None;
        }
        done
    }

    /// Makes room for up to `words` new words, and returns the code after the last of them.
    fn make_room(&mut self, words: usize) -> usize {
        let end = self.len.saturating_add(words).min(MAX_CODES);
        if end > self.entries.len() {
            self.entries
                .resize(end.next_power_of_two(), tagged(RESERVED));
            self.heads.resize(end.next_power_of_two(), Head::default());
        }
        end
    }
}

const fn tagged(tag: u8) -> Entry {
    let mut entry = [0; ENTRY];
    entry[TAG] = tag;
    entry
}

#[inline(always)]
fn word_len(entry: &Entry, head: &Head) -> Option<usize> {
    match entry[TAG] {
        RESERVED => None,
        LONG.. => Some(usize::from(head.len) + usize::from(entry[TAG] - LONG)),
        len => Some(len.into()),
    }
}

#[inline(always)]
fn first_byte(entry: &Entry, head: &Head) -> u8 {
    if entry[TAG] < CHUNK as u8 {
        return entry[0];
    }
    core::hint::cold_path();
    if entry[TAG] < LONG {
        entry[0]
    } else {
        head.first_byte
    }
}

/// Writes the word of `code` at the start of `output`, and returns its length.
#[inline(always)]
fn spell(entries: &[Entry], heads: &[Head], code: usize, output: &mut [u8]) -> Option<usize> {
    let entry = entries.get(code)?;
    if usize::from(entry[TAG]) <= CHUNK && output.len() >= CHUNK + ENTRY {
        output[..ENTRY].copy_from_slice(entry);
        return Some(entry[TAG].into());
    }
    core::hint::cold_path();
    let len = word_len(entry, &heads[code])?;
    let (front, back) = output
        .get_mut(..len + ENTRY)?
        .split_at_mut(len - usize::from(entry[TAG] & !LONG));
    back[..ENTRY].copy_from_slice(entry);
    let mut code = code;
    for chunk in front.rchunks_exact_mut(CHUNK) {
        code = heads[code].code.into();
        chunk.copy_from_slice(&entries[code][..CHUNK]);
    }
    Some(len)
}

/// Spells the word of `code`, and makes `next` that word and one byte more. Returns the length
/// spelt, and the place of the missing byte in the new entry.
#[inline(always)]
fn spell_and_open(
    entries: &mut [Entry],
    heads: &mut [Head],
    code: usize,
    next: usize,
    output: &mut [u8],
) -> Option<(usize, u8)> {
    let tag = entries[code][TAG];
    if usize::from(tag) < CHUNK && output.len() >= CHUNK + ENTRY {
        let entry = entries[code];
        output[..ENTRY].copy_from_slice(&entry);
        entries[next] = entry;
        entries[next][TAG] = tag + 1;
        return Some((tag.into(), tag));
    }
    core::hint::cold_path();
    let len = spell(entries, heads, code, output)?;
    if usize::from(tag & !LONG) < CHUNK {
        heads[next] = heads[code];
        entries[next] = entries[code];
        entries[next][TAG] = tag + 1;
        Some((len, tag & !LONG))
    } else {
        heads[next] = Head {
            code: code as u16,
            len: len as u16,
            first_byte: output[0],
        };
        entries[next] = tagged(LONG + 1);
        Some((len, 0))
    }
}
