//! From symbols to codes and back, one at a time. A symbol is a byte's place in its alphabet.

use alloc::{format, vec::Vec};

use rumple_codec::{ErrorKind, text::Fault};
use rumple_dictionary::{ProbingTable, WordTable};

/// The size of a full table.
const MAX_CODES: usize = 4096;

/// Finds the longest known word at each point of a text.
#[derive(Debug)]
pub(super) struct Matcher {
    symbols: usize,
    /// From a word's code and one more symbol to the code of that longer word.
    longer_words: ProbingTable<(u16, u8), u16>,
    /// The code of the symbols that have been taken but not yet coded.
    word: Option<u16>,
}

impl Matcher {
    pub(super) fn new(symbols: usize) -> Self {
        Self {
            symbols,
            longer_words: ProbingTable::new(),
            word: None,
        }
    }

    /// Takes a symbol, and returns the code of the word before it if that word ends here.
    #[inline]
    pub(super) fn push(&mut self, symbol: u8) -> Option<u16> {
        let word = self.word.replace(symbol.into())?;
        if let Some(&longer) = self.longer_words.get(&(word, symbol)) {
            self.word = Some(longer);
            return None;
        }
        let next_code = self.symbols + self.longer_words.len();
        if next_code < MAX_CODES {
            self.longer_words.insert((word, symbol), next_code as u16);
        }
        Some(word)
    }

    /// The code of the last word, unless the text was empty.
    pub(super) fn finish(&mut self) -> Option<u16> {
        self.word.take()
    }

    pub(super) fn reset(&mut self) {
        self.longer_words.clear();
        self.word = None;
    }
}

/// Spells codes, and learns the words that a [`Matcher`] learnt.
#[derive(Debug)]
pub(super) struct Speller {
    symbols: usize,
    words: WordTable,
}

impl Speller {
    pub(super) fn new(symbols: usize) -> Self {
        let mut words = WordTable::default();
        words.start_lzw(symbols, symbols..MAX_CODES);
        Self { symbols, words }
    }

    /// Appends the symbols of `code`.
    pub(super) fn push(&mut self, code: usize, out: &mut Vec<u8>) -> Result<(), Fault> {
        let next_code = self.words.next_code();
        let known = u32::try_from(code)
            .ok()
            .and_then(|code| Some((code, self.words.word_len(code)?)));
        let Some((code, len)) = known else {
            let cause = format!(
                "code {code} is not in the table (the highest is {})",
                next_code - 1
            );
            return Err(Fault::new(ErrorKind::InvalidCode, cause));
        };
        let start = out.len();
        out.resize(start + len + WordTable::SLACK, 0);
        let expanded = if next_code < MAX_CODES {
            self.words.expand_and_learn(&[code], &mut out[start..])
        } else {
            self.words.expand(&[code], &mut out[start..])
        };
        out.truncate(start + expanded.bytes);
        Ok(())
    }

    pub(super) fn reset(&mut self) {
        self.words.truncate(self.symbols);
    }
}
