//! The tree of a code that is known only by its codewords, walked a bit at a time.

use alloc::{vec, vec::Vec};

/// What a bit leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Branch {
    /// No codeword starts this way. The code need not be complete.
    Unused,
    Leaf(u8),
    Node(usize),
}

/// A prefix code for bytes.
#[derive(Debug)]
pub(super) struct CodeTrie(Vec<[Branch; 2]>);

impl CodeTrie {
    pub(super) const ROOT: usize = 0;

    pub(super) fn new() -> Self {
        Self(vec![[Branch::Unused; 2]])
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
        self.0.push([Branch::Unused; 2]);
    }

    /// Where the digit `0` or `1` leads from `node`.
    #[inline]
    pub(super) fn follow(&self, node: usize, digit: u8) -> Branch {
        self.0[node][side(digit)]
    }

    /// Adds a codeword, or returns `false` if it starts another, or another starts it.
    pub(super) fn insert(&mut self, digits: &[u8], byte: u8) -> bool {
        let Some((&last, leading)) = digits.split_last() else {
            return false;
        };
        let mut node = Self::ROOT;
        for &digit in leading {
            node = match self.follow(node, digit) {
                Branch::Leaf(_) => return false,
                Branch::Node(child) => child,
                Branch::Unused => {
                    let child = self.0.len();
                    self.0.push([Branch::Unused; 2]);
                    self.0[node][side(digit)] = Branch::Node(child);
                    child
                }
            };
        }
        core::mem::replace(&mut self.0[node][side(last)], Branch::Leaf(byte)) == Branch::Unused
    }
}

#[inline]
fn side(digit: u8) -> usize {
    usize::from(digit == b'1')
}
