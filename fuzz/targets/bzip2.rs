//! The `bzip2` decoder, and its list of blocks.

#![no_main]

use rumple::bzip2::Bzip2;

rumple_fuzz::block_target!(Bzip2);
