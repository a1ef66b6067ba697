//! The `bwt` decoder, and its list of blocks.

#![no_main]

use rumple::bwt::Bwt;

rumple_fuzz::block_target!(Bwt);
