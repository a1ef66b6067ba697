#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod order;
mod reader;
#[cfg(feature = "std")]
mod stream;
mod traits;
mod writer;

#[cfg(feature = "bitvec")]
pub use bitvec;
pub use order::{BitOrder, Carry, Lsb, Msb};
pub use reader::BitReader;
pub use rumple_codec::{Error, ErrorKind};
#[cfg(feature = "std")]
pub use stream::{StreamReader, StreamWriter};
pub use traits::{BitRead, BitWrite};
pub use writer::BitWriter;

/// The widest code that one call reads or writes.
pub const MAX_WIDTH: u32 = 32;

#[cold]
fn too_wide(width: u32) -> Error {
    let message = alloc::format!("a code is at most {MAX_WIDTH} bits wide, not {width}");
    Error::new(ErrorKind::InvalidSetting, 0, message)
}
