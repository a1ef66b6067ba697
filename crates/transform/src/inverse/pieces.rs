//! Spells a block from one start row, and still follows many chains at once.
//!
//! [Marks](super::marks) cut the links into *pieces*, which are walked in lockstep with no knowledge
//! of where in the block they belong. Each piece ends at the mark after which another begins, so they
//! can then be joined in order.

use alloc::vec::Vec;

use super::links::LINK_SHIFT;
use super::marks::{Chain, Marks};
use crate::cpu::accelerated;
use crate::prefetch::prefetch_l2;

/// How many pieces are walked at once.
const WALKERS: usize = 32;
/// Walkers are stepped in gangs of this many, so that the loop over them can be unrolled.
const GANG: usize = 8;
/// The steps that walkers take between visits to their stripes.
const TILE_LEN: usize = 64;
/// A shorter block has its links in the first-level cache, where one chain is as fast as many.
const MIN_LEN: usize = 4096;
/// The piece number of a walker that found none left to start.
const IDLE: u32 = u32::MAX;

/// A walker's latest bytes, and then its link. A step reads the link and stores a byte and the next
/// link over it, so one store serves for both:
///
/// ```text
/// before a step:  | a | b | link          |
/// after it:       | a | b | c | next link     |
/// ```
type Tile = [u8; TILE_LEN + size_of::<u64>()];

fn link_at(tile: &Tile, offset: usize) -> u32 {
    u32::from_le_bytes(
        *tile[offset..]
            .first_chunk()
            .expect("a tile has room to spare"),
    )
}

fn set_link(tile: &mut Tile, link: u32) {
    tile[..size_of::<u32>()].copy_from_slice(&link.to_le_bytes());
}

/// The workspace of a walk from one start row: a piece for each mark.
#[derive(Clone, Default)]
pub(super) struct Pieces(Vec<Piece>);

/// The room for the pieces' bytes that lets nearly all of a block be walked in lockstep.
pub(super) fn stripes_len(len: usize) -> usize {
    len + WALKERS * (4 * Marks::new(len, 0).spacing as usize + TILE_LEN)
}

/// A walk from `first_row`, a mark's true link. It has spelled `stripes[start..end]`, last byte
/// first, and has come to `next`: a mark's stop, or a row if it is unfinished.
#[derive(Clone, Copy)]
struct Piece {
    first_row: u32,
    start: u32,
    end: u32,
    next: u32,
}

#[derive(Clone, Copy)]
struct Walker {
    /// Where its stripe starts.
    stripe: u32,
    /// The number of the piece that it is on.
    piece: u32,
}

/// The last byte and the link of `row`, which is one of the table's.
#[inline(always)]
fn step(chain: &impl Chain, row: u32) -> (u8, u32) {
    let both = chain.follow(row).expect("the row is in the table");
    (both as u8, (both >> LINK_SHIFT) as u32)
}

impl Pieces {
    /// Fills `block`, which is not empty and has a byte for each row, with the cycle of links
    /// through `start_row`. Returns the cycle's length.
    ///
    /// `stripes` is workspace. Any length gives the right result, and [`stripes_len`] is fastest.
    pub(super) fn walk(
        &mut self,
        mut chain: impl Chain,
        start_row: u32,
        block: &mut [u8],
        stripes: &mut [u8],
    ) -> usize {
        let marks = Marks::new(block.len(), start_row);
        self.0.clear();
        self.0.extend(marks.rows().map(|row| {
            let (_, first_row) = step(&chain, row);
            Piece {
                first_row,
                start: 0,
                end: 0,
                next: first_row,
            }
        }));
        chain.cut(marks);
        if block.len() >= MIN_LEN {
            self.walk_in_lockstep(&chain, marks, stripes);
        }
        let cycle_len = accelerated(
            #[inline(always)]
            || self.join(&chain, marks, start_row, stripes, block),
        );
        repeat_tail(block, cycle_len);
        cycle_len
    }

    /// Walks pieces until all are done or the stripes are full. [`Self::join`] finishes the rest.
    fn walk_in_lockstep(&mut self, chain: &impl Chain, marks: Marks, stripes: &mut [u8]) {
        let stripe_len = stripes.len() / (WALKERS * TILE_LEN) * TILE_LEN;
        let mut crew = Crew {
            pieces: &mut self.0,
            marks,
            started: 0,
            walkers: core::array::from_fn(|index| Walker {
                stripe: (index * stripe_len) as u32,
                piece: IDLE,
            }),
        };
        let mut tiles = [[0; _]; WALKERS];
        for (index, tile) in tiles.iter_mut().enumerate() {
            set_link(tile, crew.next_piece(index, 0, marks.stop(0)));
        }
        // Every walker that is not idle has filled its stripe up to `base`.
        for base in (0..stripe_len).step_by(TILE_LEN) {
            let busy = crew.put_idle_last(&mut tiles);
            if busy == 0 {
                break;
            }
            let tiles = &mut tiles[..busy.next_multiple_of(GANG)];
            fill_tiles(chain, &mut crew, base, tiles);
            for (walker, tile) in crew.walkers.iter().zip(tiles) {
                let at = walker.stripe as usize + base;
                stripes[at..][..TILE_LEN].copy_from_slice(&tile[..TILE_LEN]);
                prefetch_l2(stripes, at + 2 * TILE_LEN);
                set_link(tile, link_at(tile, TILE_LEN));
            }
        }
        for (index, tile) in tiles.iter().enumerate() {
            crew.end_piece(index, stripe_len, link_at(tile, 0));
        }
    }

    /// Spells the cycle through `start_row` at the end of `block`, and returns its length.
    ///
    /// The links are a permutation, so the cycle closes, and is no longer than the block.
    #[inline(always)]
    fn join(
        &self,
        chain: &impl Chain,
        marks: Marks,
        start_row: u32,
        stripes: &[u8],
        block: &mut [u8],
    ) -> usize {
        // A piece ends with a mark's byte. So the start row's comes once more, if it has room.
        let (last, mut room) = block.split_last_mut().expect("the block is not empty");
        let stop;
        (*last, stop) = step(chain, start_row);
        let (mut link, mut cycle_len) = (stop, 0);
        loop {
            if let Some(number) = marks.number(link) {
                let piece = self.0[number];
                if let Some(number) = marks.number(piece.next) {
                    prefetch_l2(stripes, self.0[number].start as usize);
                }
                let len = (piece.end - piece.start) as usize;
                reverse_into(room, &stripes[piece.start as usize..], len);
                (room, _) = room.split_at_mut(room.len().saturating_sub(len));
                (link, cycle_len) = (piece.next, cycle_len + len);
            } else {
                let byte;
                (byte, link) = step(chain, link);
                if let Some(place) = room.split_off_last_mut() {
                    *place = byte;
                }
                cycle_len += 1;
            }
            if link == stop {
                return cycle_len;
            }
        }
    }
}

/// Writes the first `len` of `bytes` backwards from the end of `room`, as far as that goes. It may
/// scribble on the rest of `room`.
#[inline(always)]
fn reverse_into(room: &mut [u8], bytes: &[u8], len: usize) {
    let (wanted, mut done) = (len.div_ceil(TILE_LEN), 0);
    let places = room.as_rchunks_mut::<TILE_LEN>().1.iter_mut().rev();
    for (place, tile) in places.zip(bytes.as_chunks::<TILE_LEN>().0).take(wanted) {
        let words = place.as_chunks_mut().0.iter_mut().rev();
        for (word, &eight) in words.zip(tile.as_chunks().0) {
            *word = u64::from_le_bytes(eight).to_be_bytes();
        }
        done += TILE_LEN;
    }
    let (rest, bytes) = (room.len() - done, &bytes[done.min(len)..len]);
    for (place, &byte) in room[..rest].iter_mut().rev().zip(bytes) {
        *place = byte;
    }
}

/// Moves each walker on by a tile, which will lie at `base` in its stripe.
///
/// An idle walker that shares a gang with busy ones walks on too. Nothing records its bytes.
#[inline(never)]
fn fill_tiles(chain: &impl Chain, crew: &mut Crew<'_>, base: usize, tiles: &mut [Tile]) {
    for offset in 0..TILE_LEN {
        for (gang, tiles) in tiles.as_chunks_mut::<GANG>().0.iter_mut().enumerate() {
            for (member, tile) in tiles.iter_mut().enumerate() {
                let link = link_at(tile, offset);
                let both = chain.follow(link).unwrap_or_else(|| {
                    change_piece(chain, crew, gang * GANG + member, base + offset, link)
                });
                tile[offset..][..size_of::<u64>()].copy_from_slice(&both.to_le_bytes());
            }
        }
    }
}

/// Takes the first step of a walker's next piece.
#[cold]
#[inline(never)]
fn change_piece(
    chain: &impl Chain,
    crew: &mut Crew<'_>,
    index: usize,
    offset: usize,
    stop: u32,
) -> u64 {
    let row = crew.next_piece(index, offset, stop);
    chain.follow(row).expect("a piece starts at a row")
}

/// Hands out the pieces to the walkers in order, and records where their bytes are.
struct Crew<'a> {
    pieces: &'a mut [Piece],
    marks: Marks,
    started: u32,
    walkers: [Walker; WALKERS],
}

impl Crew<'_> {
    /// Ends the piece of a walker that has come to `link`, and filled its stripe up to `offset`.
    fn end_piece(&mut self, index: usize, offset: usize, link: u32) {
        let walker = &mut self.walkers[index];
        if let Some(piece) = self.pieces.get_mut(walker.piece as usize) {
            (piece.end, piece.next) = (walker.stripe + offset as u32, link);
        }
        walker.piece = IDLE;
    }

    /// Ends a walker's piece at `stop` and gives it the next, if one is left. Returns its new row.
    fn next_piece(&mut self, index: usize, offset: usize, stop: u32) -> u32 {
        self.end_piece(index, offset, stop);
        let Some(piece) = self.pieces.get_mut(self.started as usize) else {
            return self.pieces[self.marks.number(stop).unwrap_or(0)].first_row;
        };
        let walker = &mut self.walkers[index];
        (piece.start, walker.piece) = (walker.stripe + offset as u32, self.started);
        self.started += 1;
        piece.first_row
    }

    /// Moves the busy walkers, and their tiles, to the front. Returns their number.
    fn put_idle_last(&mut self, tiles: &mut [Tile; WALKERS]) -> usize {
        if (self.started as usize) < self.pieces.len() {
            return WALKERS;
        }
        let mut busy = 0;
        for index in 0..WALKERS {
            if self.walkers[index].piece != IDLE {
                self.walkers.swap(busy, index);
                tiles.swap(busy, index);
                busy += 1;
            }
        }
        busy
    }
}

/// Fills `block`, from its start, with repeats of its last `period` bytes.
fn repeat_tail(block: &mut [u8], period: usize) {
    if period == block.len() {
        return;
    }
    block.copy_within(block.len() - period.., 0);
    let mut filled = period;
    while filled < block.len() {
        let more = filled.min(block.len() - filled);
        block.copy_within(..more, filled);
        filled += more;
    }
}
