//! A code that is learnt once from sample messages and then used for others.

use alloc::{collections::BTreeMap, format, vec::Vec};
use core::fmt::Debug;

use bitvec::{slice::BitSlice, vec::BitVec};
use rumple_codec::{Error, ErrorKind};

use super::{TieRule, Tree};

/// A chain of symbols has codewords of every length, whose sum is quadratic.
const MAX_TOTAL_BITS: usize = 1 << 28;

/// A Huffman code for a whole alphabet, with the weights that sample messages gave it.
///
/// Symbols that the samples lack have weight zero and still get a code. The offset of an error
/// counts symbols or bits, not bytes.
///
/// ```
/// use rumple_huffman::text::{TieRule, TrainedCode};
///
/// let samples = ["banana", "cab"].map(str::chars);
/// let code = TrainedCode::train('a'..='z', samples, TieRule::JoinedFirst)?;
/// let bits = code.encode("zebra".chars())?;
/// assert_eq!(String::from_iter(code.decode(&bits)?), "zebra");
/// # Ok::<(), rumple_huffman::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TrainedCode<S> {
    counts: Vec<(S, u64)>,
    tree: Tree<S>,
    codes: BTreeMap<S, BitVec>,
}

impl<S: Clone + Ord + Debug> TrainedCode<S> {
    /// Counts the symbols of `samples` and builds their code.
    ///
    /// Symbols with equal counts are taken in the order of `alphabet`.
    ///
    /// # Errors
    ///
    /// If the alphabet repeats a symbol or has fewer than two, or a sample has a symbol outside it.
    /// Also if the codewords add up to over 2<sup>28</sup> bits, as they do when
    /// [`TieRule::JoinedFirst`] makes a chain of over 23,000 unseen symbols.
    pub fn train(
        alphabet: impl IntoIterator<Item = S>,
        samples: impl IntoIterator<Item = impl IntoIterator<Item = S>>,
        ties: TieRule,
    ) -> Result<Self, Error> {
        let mut counts: Vec<_> = alphabet.into_iter().map(|symbol| (symbol, 0)).collect();
        let indexes = index_alphabet(&counts)?;
        for sample in samples {
            for (symbol, offset) in sample.into_iter().zip(0..) {
                let index = indexes
                    .get(&symbol)
                    .ok_or_else(|| outside_alphabet(&symbol, offset))?;
                counts[*index].1 += 1;
            }
        }
        let tree = Tree::new(counts.iter().cloned(), ties);
        let (mut codes, mut total_bits) = (BTreeMap::new(), 0);
        for (symbol, code) in tree.codes() {
            total_bits += code.len();
            if total_bits > MAX_TOTAL_BITS {
                let message =
                    format!("the codewords add up to more than the limit of {MAX_TOTAL_BITS} bits");
                return Err(Error::new(ErrorKind::TooLarge, 0, message));
            }
            codes.insert(symbol.clone(), code);
        }
        Ok(Self {
            counts,
            tree,
            codes,
        })
    }

    /// Each symbol with how often the samples had it, in the order of the alphabet.
    pub fn counts(&self) -> impl Iterator<Item = (&S, u64)> {
        self.counts.iter().map(|(symbol, count)| (symbol, *count))
    }

    /// Each symbol with its code, in the order of the alphabet.
    pub fn codes(&self) -> impl Iterator<Item = (&S, &BitSlice)> {
        self.counts()
            .filter_map(|(symbol, _)| Some((symbol, self.codes.get(symbol)?.as_bitslice())))
    }

    /// The tree of the code.
    pub fn tree(&self) -> &Tree<S> {
        &self.tree
    }

    /// The codes of the symbols of `message`, one after another.
    ///
    /// # Errors
    ///
    /// If a symbol is not in the alphabet.
    pub fn encode(&self, message: impl IntoIterator<Item = S>) -> Result<BitVec, Error> {
        let mut bits = BitVec::new();
        for (symbol, offset) in message.into_iter().zip(0..) {
            let code = self
                .codes
                .get(&symbol)
                .ok_or_else(|| outside_alphabet(&symbol, offset))?;
            bits.extend_from_bitslice(code);
        }
        Ok(bits)
    }

    /// The message that `bits` encode.
    ///
    /// # Errors
    ///
    /// If the bits end inside a code.
    pub fn decode(&self, bits: &BitSlice) -> Result<Vec<S>, Error> {
        let (mut message, mut start) = (Vec::new(), 0);
        while start < bits.len() {
            let Some((symbol, len)) = self.tree.follow(&bits[start..]) else {
                let cause = format!(
                    "the last {} of {} bits are only the start of a code",
                    bits.len() - start,
                    bits.len()
                );
                return Err(Error::new(ErrorKind::Truncated, start as u64, cause));
            };
            message.push(symbol.clone());
            start += len;
        }
        Ok(message)
    }
}

/// Maps each symbol to its place in the alphabet.
fn index_alphabet<S: Clone + Ord + Debug>(
    alphabet: &[(S, u64)],
) -> Result<BTreeMap<S, usize>, Error> {
    // A lone symbol's code would be empty, so that no message could be told from another.
    if alphabet.len() < 2 {
        let cause = format!(
            "an alphabet needs at least 2 symbols, not {}",
            alphabet.len()
        );
        return Err(Error::new(ErrorKind::InvalidSetting, 0, cause));
    }
    let mut indexes = BTreeMap::new();
    for (index, (symbol, _)) in alphabet.iter().enumerate() {
        if indexes.insert(symbol.clone(), index).is_some() {
            let cause = format!("{symbol:?} is in the alphabet twice");
            return Err(Error::new(ErrorKind::InvalidSetting, 0, cause));
        }
    }
    Ok(indexes)
}

fn outside_alphabet(symbol: &impl Debug, offset: u64) -> Error {
    Error::new(
        ErrorKind::InvalidInput,
        offset,
        format!("{symbol:?} is not in the alphabet"),
    )
}
