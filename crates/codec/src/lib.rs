#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod codec;
mod coder;
mod error;
#[cfg(feature = "std")]
pub mod io;
#[cfg(feature = "testkit")]
#[doc(hidden)]
pub mod testkit;

// What the other rumple crates are built from. They pin this crate's version, so it may change.
#[cfg(feature = "frame")]
#[doc(hidden)]
pub mod frame;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod support;
#[doc(hidden)]
pub mod text;

pub use codec::Codec;
pub use coder::{Coder, Status, Step};
pub use error::{Error, ErrorKind};
#[cfg(all(feature = "frame", feature = "std"))]
#[doc(inline)]
pub use frame::seek::{Block, Blocks};
