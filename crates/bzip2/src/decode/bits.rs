//! One piece of the input, as the parsers see it.
//!
//! A parser reads a field whole or not at all, and records its progress after each. So it can stop
//! at any field when the piece runs out, and never reads a bit twice.

use alloc::string::String;

use rumple_bitio::{BitReader, Carry, Msb};
use rumple_codec::{Error, ErrorKind};

use crate::format::MARKER_BITS;

/// Why a parser stopped short.
#[derive(Debug)]
pub(crate) enum Halt {
    /// The next field is not all in this piece.
    Starved,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

#[derive(Debug)]
pub(crate) struct Bits<'a> {
    pub(super) reader: BitReader<'a, Msb>,
    /// Where the piece ends in the whole input, in bytes.
    end: u64,
}

impl<'a> Bits<'a> {
    /// Reads `carry` and then `bytes`, which start `offset` bytes into the input.
    pub(super) fn resume(bytes: &'a [u8], offset: u64, carry: Carry<Msb>) -> Self {
        let reader = BitReader::resume(bytes, carry);
        Self {
            reader,
            end: offset + bytes.len() as u64,
        }
    }

    /// Reads from bit `position` of the input, which is in `bytes` or at their end.
    pub(crate) fn starting_at(bytes: &'a [u8], offset: u64, position: u64) -> Self {
        let rest = &bytes[(position / 8 - offset) as usize..];
        let mut bits = Self::resume(rest, position / 8, Carry::default());
        bits.reader.refill();
        bits.reader.consume((position % 8) as u32);
        bits
    }

    /// Stops, and returns the offset and the carry to resume from. Unless the parser has `starved`,
    /// bytes that it has not begun are left to the caller.
    pub(super) fn suspend(self, starved: bool) -> (u64, Carry<Msb>) {
        let position = self.position();
        let carry = if starved {
            self.reader.starve()
        } else {
            self.reader.suspend().1
        };
        ((position + u64::from(carry.bit_count())) / 8, carry)
    }

    /// The next bit's place in the whole input.
    pub(super) fn position(&self) -> u64 {
        self.end * 8 - self.reader.remaining()
    }

    #[inline]
    pub(super) fn read(&mut self, width: u32) -> Result<u32, Halt> {
        self.reader.try_read(width).ok_or(Halt::Starved)
    }

    pub(crate) fn read_marker(&mut self) -> Result<u64, Halt> {
        const HALF: u32 = MARKER_BITS / 2;
        if self.reader.refill() < MARKER_BITS {
            return Err(Halt::Starved);
        }
        Ok(u64::from(self.read(HALF)?) << HALF | u64::from(self.read(HALF)?))
    }

    /// The next 32 bits, with zeros past the piece's end.
    #[inline]
    pub(super) fn peek(&mut self) -> u32 {
        self.reader.refill();
        self.reader.peek(u32::BITS)
    }

    /// An error in the field that was just read, placed at its last bit.
    #[cold]
    pub(super) fn fault(&self, kind: ErrorKind, message: String) -> Halt {
        Error::new(kind, self.position().saturating_sub(1) / 8, message).into()
    }
}
