//! Generated inputs. Within a release, the same arguments give the same bytes.

use alloc::vec::Vec;

/// A small seeded generator (SplitMix64).
#[derive(Clone, Debug)]
pub struct Rng(
    /// The seed, and then the state.
    pub u64,
);

impl Rng {
    /// The next 64 bits.
    pub fn next_u64(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    /// A number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        (self.next_u64() % bound as u64) as usize
    }

    /// A number below `bound`, with small ones far more likely, as with the words of a language.
    fn skewed(&mut self, bound: usize) -> usize {
        let ceiling = bound >> self.below(bound.ilog2() as usize);
        self.below(ceiling)
    }
}

/// Bytes that do not compress.
pub fn random(len: usize, seed: u64) -> Vec<u8> {
    alphabet(len, 256, seed)
}

/// Random bytes below `symbols`.
pub fn alphabet(len: usize, symbols: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng(seed);
    (0..len).map(|_| rng.below(symbols) as u8).collect()
}

/// Lines of made-up words, which compress roughly as prose does.
pub fn text(len: usize, seed: u64) -> Vec<u8> {
    const LETTERS: &[u8] = b"etaoinshrdlcumwfgypbvkjxqzTASIHW";
    let mut rng = Rng(seed);
    let word = |rng: &mut Rng| -> Vec<u8> {
        (0..2 + rng.below(7))
            .map(|_| LETTERS[rng.below(6) + rng.skewed(LETTERS.len() - 6)])
            .collect()
    };
    let words: Vec<_> = (0..4096).map(|_| word(&mut rng)).collect();
    let mut text = Vec::with_capacity(len);
    while text.len() < len {
        text.extend(&words[rng.skewed(words.len())]);
        text.push(if rng.below(12) == 0 { b'\n' } else { b' ' });
    }
    text.truncate(len);
    text
}

/// Runs of random bytes, each 1 to `longest` long.
pub fn runs(len: usize, longest: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng(seed);
    let mut bytes = Vec::with_capacity(len);
    while bytes.len() < len {
        let end = len.min(bytes.len() + 1 + rng.below(longest));
        bytes.resize(end, rng.next_u64() as u8);
    }
    bytes
}

/// `period` over and over.
pub fn periodic(len: usize, period: &[u8]) -> Vec<u8> {
    period.iter().copied().cycle().take(len).collect()
}

/// The start of the Fibonacci word, the classic hard case for suffix sorters.
pub fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous_len) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let word_len = word.len();
        word.extend_from_within(..previous_len);
        previous_len = word_len;
    }
    word.truncate(len);
    word
}

/// Named inputs of three kinds, for benchmarks that are given no files.
pub fn samples(len: usize) -> [(&'static str, Vec<u8>); 3] {
    [
        ("text", text(len, 1)),
        ("four-symbols", alphabet(len, 4, 2)),
        ("runs", runs(len, 12, 3)),
    ]
}
