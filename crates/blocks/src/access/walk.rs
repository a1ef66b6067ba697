//! Goes through a file block by block, decoding or skipping each.

use core::fmt;
use core::ops::Range;

use super::ahead::{Ahead, Decoded};
use super::{Cursor, Decode, Fault, Input, Next, Place};

/// A held block is delivered in *pieces*, by default of a size that stays in the cache. Any other
/// block is one piece.
const PIECE_LEN: u64 = 128 << 10;

/// A cursor, and the block that it last passed.
///
/// A call that fails moves nothing, so the same call may be made again.
pub struct Walk<C: Cursor> {
    cursor: C,
    /// The plain length of all the blocks that it has passed.
    plain_offset: u64,
    /// The next block, and the cursor as it was left by finding it.
    found: Option<(Place<C::Decoder>, C)>,
    has_ended: bool,
    block: Decoded<C::Decoder>,
    /// Where the piece in `block` starts in the plain data, and where its block ends.
    remainder: Range<u64>,
    pub(super) piece_len: u64,
    pub(super) ahead: Ahead<C>,
}

impl<C: Cursor> Walk<C> {
    /// A walk from `cursor`, which decodes on `threads` threads.
    pub fn new(cursor: C, threads: usize) -> Self {
        Self {
            cursor,
            plain_offset: 0,
            found: None,
            has_ended: false,
            block: Decoded::default(),
            remainder: 0..0,
            piece_len: PIECE_LEN,
            ahead: Ahead::new(threads),
        }
    }

    /// Goes on from another cursor, which stands at this offset of the plain data.
    pub(super) fn jump(&mut self, cursor: C, plain_offset: u64) {
        (self.cursor, self.plain_offset) = (cursor, plain_offset);
        (self.found, self.has_ended) = (None, false);
        self.ahead.forget();
    }

    /// The place of the next block, or `None` at the end of the data.
    pub fn find(&mut self, input: &mut Input<'_>) -> Result<Option<&Place<C::Decoder>>, Fault> {
        while self.found.is_none() && !self.has_ended {
            input.release(self.cursor.offset());
            let mut cursor = self.cursor.clone();
            match cursor.next(input)? {
                Next::Block(place) => self.found = Some((place, cursor)),
                Next::Boundary => self.cursor = cursor,
                Next::End => (self.cursor, self.has_ended) = (cursor, true),
            }
        }
        Ok(self.found())
    }

    /// Decodes and passes the block that was found. Its first piece is then at hand.
    pub fn decode(
        &mut self,
        input: &mut Input<'_>,
    ) -> Result<&<C::Decoder as Decode>::Held, Fault> {
        let (place, _) = self.found.as_ref().expect("a block was found");
        self.remainder = 0..0;
        let decoded = self
            .ahead
            .decode(input, &self.cursor, place, &mut self.block);
        let plain_len = decoded.inspect_err(|_| self.block.plain.clear())?;
        self.remainder = self.plain_offset..self.plain_offset + plain_len;
        self.advance(plain_len);
        self.cursor.pass(&self.block.held);
        self.next_piece();
        Ok(&self.block.held)
    }

    /// Passes the block that was found, whose plain length is stated, without reading it.
    pub(super) fn skip(&mut self, plain_len: u64) {
        self.ahead.forget();
        self.advance(plain_len);
    }

    fn advance(&mut self, plain_len: u64) {
        (_, self.cursor) = self.found.take().expect("a block was found");
        self.plain_offset += plain_len;
    }

    /// Moves on to the next piece of the last decoded block, if it has one.
    pub(super) fn next_piece(&mut self) -> bool {
        let start = self.piece_range().end;
        if start == self.remainder.end {
            return false;
        }
        self.remainder.start = start;
        let (Decoded { plain, held }, left) = (&mut self.block, self.remainder.end - start);
        let len = left.min(self.piece_len) as usize;
        plain.reserve_exact(len.saturating_sub(plain.len()));
        plain.resize(len, 0);
        C::Decoder::deliver(held, plain);
        true
    }

    pub(super) fn piece(&self) -> &[u8] {
        &self.block.plain
    }

    /// Where the piece at hand lies in the plain data.
    pub(super) fn piece_range(&self) -> Range<u64> {
        self.remainder.start..self.remainder.start + self.block.plain.len() as u64
    }

    /// The plain data that can be had without decoding: the piece at hand and the rest of its block.
    pub(super) fn remainder(&self) -> &Range<u64> {
        &self.remainder
    }

    pub(super) fn found(&self) -> Option<&Place<C::Decoder>> {
        self.found.as_ref().map(|(place, _)| place)
    }

    /// The cursor, as it was left by the last block that was passed, or by the end of the data.
    pub fn cursor(&self) -> &C {
        &self.cursor
    }

    pub(super) fn plain_offset(&self) -> u64 {
        self.plain_offset
    }
}

impl<C: Cursor> fmt::Debug for Walk<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk").finish_non_exhaustive()
    }
}
