//! Writes codes to a slice.

use crate::order::low_bits;
use crate::{BitOrder, BitWrite, Carry, Error, ErrorKind, Lsb, MAX_WIDTH, too_wide};

/// Writes codes to a slice, through a 64-bit accumulator. Bytes past those written may change.
///
/// [`BitWrite::write`] is the simple way. An encoder's hot loop may instead [`put`](Self::put)
/// several codes, and then [`flush`](Self::flush) once.
#[derive(Debug)]
pub struct BitWriter<'a, O = Lsb> {
    bytes: &'a mut [u8],
    written: usize,
    queue: Carry<O>,
}

impl<'a> BitWriter<'a> {
    /// Writes to `bytes`, least significant bit first.
    #[inline]
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self::with_order(bytes, Lsb)
    }
}

impl<'a, O: BitOrder> BitWriter<'a, O> {
    /// Writes to `bytes` in the given order.
    #[inline]
    pub fn with_order(bytes: &'a mut [u8], _order: O) -> Self {
        Self::resume(bytes, Carry::default())
    }

    /// Writes the bits of `carry` to `bytes`, and then goes on.
    #[inline]
    pub fn resume(bytes: &'a mut [u8], carry: Carry<O>) -> Self {
        Self {
            bytes,
            written: 0,
            queue: carry,
        }
    }

    /// Stops, and returns how many bytes were written and the bits that were not.
    #[inline]
    pub fn suspend(mut self) -> (usize, Carry<O>) {
        self.flush();
        (self.written, self.queue.truncated(self.queue.count))
    }

    /// Pads the last byte with zeros, and returns how many bytes were written.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::OutputLimit`] if what was [`put`](Self::put) or carried does not fit.
    pub fn finish(mut self) -> Result<usize, Error> {
        self.flush();
        self.align();
        if self.flush() {
            Ok(self.written)
        } else {
            Err(full(self.bytes.len()))
        }
    }

    /// Adds `code`, which has no bits above `width`, to the accumulator. That takes 56 bits after a
    /// successful [`flush`](Self::flush); with more, the output is meaningless.
    #[inline]
    pub fn put(&mut self, code: u64, width: u32) {
        self.queue.push(code, width);
    }

    /// Moves the accumulator's whole bytes to the slice, and says whether they all fitted.
    #[inline]
    pub fn flush(&mut self) -> bool {
        let whole = (self.queue.count as usize >> 3) & 7;
        let room = self.bytes.get_mut(self.written..).unwrap_or_default();
        let stored = if let Some(word) = room.first_chunk_mut() {
            // Store eight bytes, and count only those that are complete.
            *word = self.queue.to_bytes();
            whole
        } else {
            let stored = whole.min(room.len());
            room[..stored].copy_from_slice(&self.queue.to_bytes()[..stored]);
            stored
        };
        self.written += stored;
        self.queue.drop_front(stored as u32 * 8);
        stored == whole
    }

    /// How many bits have been written, those in the accumulator included.
    #[inline]
    pub fn position(&self) -> u64 {
        self.written as u64 * 8 + u64::from(self.queue.count)
    }

    /// How many more bits fit in the slice.
    #[inline]
    pub fn remaining(&self) -> u64 {
        (self.bytes.len() as u64 * 8).saturating_sub(self.position())
    }
}

impl<O: BitOrder> BitWrite for BitWriter<'_, O> {
    type Error = Error;

    #[inline]
    fn write(&mut self, code: u32, width: u32) -> Result<(), Error> {
        if width > MAX_WIDTH {
            return Err(too_wide(width));
        }
        if u64::from(width) > self.remaining() {
            return Err(full(self.bytes.len()));
        }
        self.flush();
        self.put(u64::from(code) & low_bits(width), width);
        Ok(())
    }

    #[inline]
    fn align(&mut self) {
        self.flush();
        self.put(0, self.queue.count.wrapping_neg() % 8);
    }
}

#[cold]
fn full(len: usize) -> Error {
    Error::new(
        ErrorKind::OutputLimit,
        len as u64,
        "the output buffer is full",
    )
}
