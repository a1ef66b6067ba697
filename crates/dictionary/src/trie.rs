//! The encoders' dictionary: from a word and one more byte to the longer word's code.

use alloc::{vec, vec::Vec};
use core::ops::Range;

/// The most codes that a trie of the first size holds. Most streams are short, and starting small
/// keeps a new or reset coder from clearing memory that it will never use.
const SMALL_CODES: usize = 1 << 12;
const SMALL_SLOTS: usize = 8 * SMALL_CODES;
const LARGE_CODES: usize = 1 << 16;
const LARGE_SLOTS: usize = 4 * LARGE_CODES;

/// Marks a free slot. No scheme gives a new word the code 0.
const VACANT: u16 = 0;

/// 2⁶⁴ divided by the golden ratio, the multiplier of Fibonacci hashing.
const BYTE_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
/// What every hash starts from. Were it 0, all runs of zeros would collide.
const ROOT_HASH: u64 = 1;

/// A word of the dictionary and the byte that followed it in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edge(u32);

impl Edge {
    #[inline]
    fn new(code: u16, byte: u8) -> Self {
        Self(u32::from(code) << 8 | u32::from(byte))
    }

    /// The code of the word.
    #[inline]
    pub fn code(self) -> u16 {
        (self.0 >> 8) as u16
    }

    /// The byte that followed the word.
    #[inline]
    pub fn byte(self) -> u8 {
        self.0 as u8
    }
}

/// Where the next word starts once a byte has failed to extend the current one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restart {
    /// After that byte, from the empty word, which has this code. This is LZ78.
    AfterByte(u16),
    /// At that byte, whose code is its value. This is LZW.
    AtByte,
}

/// How far one call of [`Trie::parse`] got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parsed {
    /// The number of input bytes taken.
    pub bytes: usize,
    /// The number of edges written.
    pub edges: usize,
}

/// A word of the dictionary, with the hash of all its bytes.
#[derive(Clone, Copy, Debug)]
struct Word {
    code: u16,
    hash: u64,
}

impl Word {
    #[inline]
    fn empty(code: u16) -> Self {
        Self {
            code,
            hash: ROOT_HASH,
        }
    }

    #[inline]
    fn literal(byte: u8) -> Self {
        Self {
            code: byte.into(),
            hash: Hasher::of_byte(byte).wrapping_add(ROOT_HASH),
        }
    }
}

/// A trie that cuts its input into the longest words it knows, and learns a longer one from each.
///
/// The edges live in an open-addressing table. An edge's slot is chosen by a hash of the word's
/// bytes and not by its parent's code, so no lookup waits for the one before it, and the processor
/// overlaps all the lookups of a word.
#[derive(Clone, Debug)]
pub struct Trie {
    /// The code of an edge's child, or `VACANT`. The length is a power of two.
    slots: Vec<u16>,
    /// By code, the edge that leads to the word.
    edges: Vec<Edge>,
    restart: Restart,
    first_code: usize,
    next_code: usize,
    code_limit: usize,
    hasher: Hasher,
    /// The word matched so far. LZW has none before its first byte.
    word: Option<Word>,
}

impl Trie {
    /// An empty trie that gives new words the `codes`, in order. Their start is clamped to 1 to
    /// 4096, and their end to at most 65536.
    pub fn new(restart: Restart, codes: Range<usize>) -> Self {
        let slots = vec![VACANT; SMALL_SLOTS];
        let mut trie = Self {
            hasher: Hasher::seeded_by(slots.as_ptr().addr()),
            slots,
            edges: vec![Edge::default(); SMALL_CODES],
            restart,
            first_code: 0,
            next_code: 0,
            code_limit: 0,
            word: None,
        };
        trie.reset(codes);
        trie
    }

    /// Becomes what [`new`](Self::new) makes of `codes`, and keeps the memory.
    pub fn reset(&mut self, codes: Range<usize>) {
        self.slots.truncate(SMALL_SLOTS);
        self.edges.truncate(SMALL_CODES);
        self.clear();
        self.first_code = codes.start.clamp(1, SMALL_CODES);
        self.next_code = self.first_code;
        self.code_limit = codes.end.clamp(self.first_code, LARGE_CODES);
        self.word = match self.restart {
            Restart::AfterByte(code) => Some(Word::empty(code)),
            Restart::AtByte => None,
        };
    }

    /// Forgets every learnt word. Call it when [`parse`](Self::parse) has just ended a word.
    pub fn clear(&mut self) {
        if self.next_code > self.first_code {
            self.slots.fill(VACANT);
            self.next_code = self.first_code;
        }
    }

    /// The code that the next new word will get.
    #[inline]
    pub fn next_code(&self) -> usize {
        self.next_code
    }

    /// Whether every code is taken. A full trie goes on parsing, and learns nothing.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.next_code == self.code_limit
    }

    /// The code of the word that the input so far ends in. LZW has none before its first byte.
    pub fn open_word(&self) -> Option<u16> {
        self.word.map(|word| word.code)
    }

    /// The edge that leads to a learnt word: its parent and its last byte.
    pub fn edge_to(&self, code: u16) -> Option<Edge> {
        let code = usize::from(code);
        (self.first_code..self.next_code)
            .contains(&code)
            .then(|| self.edges[code])
    }

    /// Follows `input` through the trie. Each edge that is missing ends a word: it is written to
    /// `found`, and added to the trie unless that is full.
    ///
    /// Stops at the end of the input, or right after an edge: at the latest the one that fills
    /// `found` or the trie.
    pub fn parse(&mut self, input: &[u8], found: &mut [Edge]) -> Parsed {
        let (word, skipped) = match (self.word, input.first()) {
            (Some(word), _) => (word, 0),
            (None, Some(&byte)) => (Word::literal(byte), 1),
            (None, None) => return Parsed { bytes: 0, edges: 0 },
        };
        let input = &input[skipped..];
        let parsed = match self.restart {
            Restart::AtByte => self.parse_from(word, input, found, Word::literal),
            Restart::AfterByte(code) => self.parse_from(word, input, found, |_| Word::empty(code)),
        };
        Parsed {
            bytes: skipped + parsed.bytes,
            ..parsed
        }
    }

    fn parse_from(
        &mut self,
        word: Word,
        input: &[u8],
        found: &mut [Edge],
        restart: impl Fn(u8) -> Word,
    ) -> Parsed {
        if self.is_full() {
            return match self.slots.len() {
                SMALL_SLOTS => {
                    self.walk::<SMALL_SLOTS, SMALL_CODES, false>(word, input, found, restart)
                }
                _ => self.walk::<LARGE_SLOTS, LARGE_CODES, false>(word, input, found, restart),
            };
        }
        if self.next_code == self.edges.len() {
            self.grow();
        }
        let room = found
            .len()
            .min(self.code_limit.min(self.edges.len()) - self.next_code);
        let found = &mut found[..room];
        let parsed = match self.slots.len() {
            SMALL_SLOTS => self.walk::<SMALL_SLOTS, SMALL_CODES, true>(word, input, found, restart),
            _ => self.walk::<LARGE_SLOTS, LARGE_CODES, true>(word, input, found, restart),
        };
        self.next_code += parsed.edges;
        parsed
    }

    /// With the sizes as constants, masks take the place of bounds checks.
    #[inline(never)]
    fn walk<const SLOTS: usize, const CODES: usize, const LEARN: bool>(
        &mut self,
        mut word: Word,
        input: &[u8],
        found: &mut [Edge],
        restart: impl Fn(u8) -> Word,
    ) -> Parsed {
        let (slots, edges) = (&mut self.slots[..SLOTS], &mut self.edges[..CODES]);
        let mut bytes = input.iter();
        let mut count = 0;
        // `word` is in the trie and spells the input since the last edge found. At least three
        // slots in four are vacant, so every probe ends.
        'words: while count < found.len() {
            let (edge, slot) = 'bytes: loop {
                let Some(&byte) = bytes.next() else {
                    break 'words;
                };
                let edge = Edge::new(word.code, byte);
                word.hash = self.hasher.extend(word.hash, byte);
                let mut slot = home_slot::<SLOTS>(word.hash);
                word.code = loop {
                    slot %= SLOTS;
                    match slots[slot] {
                        VACANT => break 'bytes (edge, slot),
                        child if edges[usize::from(child) % CODES] == edge => break child,
                        _ => slot += 1,
                    }
                };
            };
            if LEARN {
                let code = self.next_code + count;
                slots[slot] = code as u16;
                edges[code % CODES] = edge;
            }
            found[count] = edge;
            count += 1;
            word = restart(edge.byte());
        }
        self.word = Some(word);
        Parsed {
            bytes: input.len() - bytes.len(),
            edges: count,
        }
    }

    /// Moves to the large size. Parents come before their children, so one pass finds every hash.
    #[cold]
    fn grow(&mut self) {
        self.slots.clear();
        self.slots.resize(LARGE_SLOTS, VACANT);
        self.edges.resize(LARGE_CODES, Edge::default());
        let mut hashes = vec![ROOT_HASH; SMALL_CODES];
        if self.restart == Restart::AtByte {
            for (hash, byte) in hashes.iter_mut().zip(0..=u8::MAX) {
                *hash = Word::literal(byte).hash;
            }
        }
        for code in self.first_code..self.next_code {
            let edge = self.edges[code];
            hashes[code] = self
                .hasher
                .extend(hashes[usize::from(edge.code()) % SMALL_CODES], edge.byte());
            let mut slot = home_slot::<LARGE_SLOTS>(hashes[code]);
            while self.slots[slot] != VACANT {
                slot = (slot + 1) % LARGE_SLOTS;
            }
            self.slots[slot] = code as u16;
        }
    }
}

/// A running hash of a word's bytes: a polynomial in this odd number.
#[derive(Clone, Copy, Debug)]
struct Hasher(u64);

impl Hasher {
    /// An address varies from run to run, which makes it hard to prepare an input whose words
    /// collide. The codes do not depend on it.
    fn seeded_by(address: usize) -> Self {
        let mixed = (address as u64).wrapping_mul(BYTE_MULTIPLIER);
        // The powers of a number that is 5 modulo 8 take longest to repeat, which suits runs.
        Self((mixed ^ mixed >> 32).wrapping_mul(BYTE_MULTIPLIER) << 3 | 5)
    }

    #[inline]
    fn extend(self, hash: u64, byte: u8) -> u64 {
        hash.wrapping_mul(self.0).wrapping_add(Self::of_byte(byte))
    }

    #[inline]
    fn of_byte(byte: u8) -> u64 {
        u64::from(byte).wrapping_mul(BYTE_MULTIPLIER)
    }
}

/// Where the search for a word starts among `SLOTS` slots. A product's top bits are its best mixed.
#[inline]
fn home_slot<const SLOTS: usize>(hash: u64) -> usize {
    (hash >> (u64::BITS - SLOTS.ilog2())) as usize
}
