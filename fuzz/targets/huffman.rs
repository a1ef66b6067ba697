//! The `huffman` decoder, and its list of blocks.

#![no_main]

use rumple::huffman::Huffman;

rumple_fuzz::block_target!(Huffman);
