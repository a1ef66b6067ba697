#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[doc(hidden)]
pub mod batch;
mod probing;
mod trie;
mod word_table;

pub use probing::ProbingTable;
// These two are shaped by the hot loops of LZ78 and LZW, and change with them.
#[doc(hidden)]
pub use trie::{Edge, Parsed, Restart, Trie};
#[doc(hidden)]
pub use word_table::{Expanded, WordTable};
