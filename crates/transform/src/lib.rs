#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod cpu;
mod forward;
mod histogram;
mod inverse;
mod mtf;
mod prefetch;
mod shape;
mod sort;
mod zero_runs;

#[doc(hidden)]
pub use cpu::accelerated;
pub use forward::{MAX_TEXT_LEN, Sorter, suffix_array};
#[doc(hidden)]
pub use histogram::count_bytes;
pub use inverse::Inverter;
#[doc(hidden)]
pub use inverse::SymbolInverter;
#[doc(hidden)]
pub use mtf::move_to_front_and_list;
pub use mtf::{move_to_front, undo_move_to_front};
#[doc(hidden)]
pub use shape::at_least;
pub use shape::{MAX_BLOCK_LEN, TransformError};
#[doc(hidden)]
pub use zero_runs::{ZeroRunDecoder, ZeroRunEncoder};
