//! The two bit orders, and the 64-bit queue that hides their difference.

use core::fmt::Debug;
use core::marker::PhantomData;

/// Which end of a byte, and of a code, comes first: [`Lsb`] or [`Msb`].
pub trait BitOrder: sealed::Sealed + Copy + Debug + Default + Send + Sync + 'static {
    /// Whether this is [`Msb`].
    const MSB_FIRST: bool;
}

/// The least significant bit comes first, as in GIF and `.Z`. This is the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lsb;

/// The most significant bit comes first, as in TIFF, PDF and bzip2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Msb;

impl BitOrder for Lsb {
    const MSB_FIRST: bool = false;
}

impl BitOrder for Msb {
    const MSB_FIRST: bool = true;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Lsb {}
    impl Sealed for super::Msb {}
}

/// The bits that a reader or writer holds between one slice and the next. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Carry<O = Lsb> {
    /// A queue whose front is the word's low end for `Lsb`, and its high end for `Msb`.
    pub(crate) word: u64,
    /// How many bits it holds: at most 63.
    pub(crate) count: u32,
    order: PhantomData<O>,
}

// Shifts wrap, as the processor's do. That costs nothing, and a misused width cannot panic.
impl<O: BitOrder> Carry<O> {
    /// How many bits are held.
    #[inline]
    pub fn bit_count(&self) -> u32 {
        self.count
    }

    /// The first `width` bits, as a number.
    #[inline]
    pub(crate) fn front(&self, width: u32) -> u64 {
        if O::MSB_FIRST {
            // Two shifts, so that a width of 0 gives 0.
            (self.word >> 1).wrapping_shr(!width)
        } else {
            self.word & low_bits(width)
        }
    }

    #[inline]
    pub(crate) fn drop_front(&mut self, width: u32) {
        self.word = if O::MSB_FIRST {
            self.word.wrapping_shl(width)
        } else {
            self.word.wrapping_shr(width)
        };
        self.count = self.count.wrapping_sub(width);
    }

    /// Adds `code`, which has no bits above `width`, at the back.
    #[inline]
    pub(crate) fn push(&mut self, code: u64, width: u32) {
        let count = self.count.wrapping_add(width);
        self.word |= code.wrapping_shl(if O::MSB_FIRST {
            count.wrapping_neg()
        } else {
            self.count
        });
        self.count = count;
    }

    /// Lays `bytes` behind the held bits, as far as they fit, without counting them.
    #[inline]
    pub(crate) fn underlay(&mut self, bytes: [u8; 8]) {
        self.word |= if O::MSB_FIRST {
            u64::from_be_bytes(bytes).wrapping_shr(self.count)
        } else {
            u64::from_le_bytes(bytes).wrapping_shl(self.count)
        };
    }

    /// The queue as it stands in a stream.
    #[inline]
    pub(crate) fn to_bytes(self) -> [u8; 8] {
        if O::MSB_FIRST {
            self.word.to_be_bytes()
        } else {
            self.word.to_le_bytes()
        }
    }

    /// The first `count` bits alone.
    #[inline]
    pub(crate) fn truncated(self, count: u32) -> Self {
        let mut kept = Self::default();
        kept.push(self.front(count & 63), count & 63);
        kept
    }
}

#[inline]
pub(crate) fn low_bits(width: u32) -> u64 {
    !u64::MAX.wrapping_shl(width)
}
