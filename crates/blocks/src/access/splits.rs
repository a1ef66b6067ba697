//! One share of a file, for a reader that knows nothing of the other shares.
//!
//! A split *owns* the blocks whose first bit is in its range. It walks from a block boundary before
//! the range up to the start of a block beyond it, so it checks all that lies between blocks too.
//! The walks of neighbours overlap, and together they check every byte of the file: a
//! damaged block or marker cannot pass as a stretch where no block starts.

use alloc::boxed::Box;
use core::fmt;
use core::ops::Range;
use std::io::{self, BufRead, Read, Seek};

use rumple_codec::io::read_buffered;

use super::{Cursor, Fault, Input, Walk, Window};

/// Reads the plain data of the blocks that start in one range of a file's bytes. A codec's
/// `split` makes it.
///
/// However a file is cut into ranges, their splits in order are its whole plain data. If the file
/// is damaged, at least one of them fails. No byte is released before its block's checksum holds.
///
/// One fault can pass, which does no harm to the data: a bzip2 level that is too low only for blocks
/// in other splits than its header's.
///
/// The stream must start at offset 0 of the file, and nothing else may move the file's position. So
/// splits that are read at once each need the file opened afresh.
pub struct Split<R> {
    whole_lines: bool,
    stage: Stage,
    /// The part of the piece at hand that is still to be read.
    unread: Range<usize>,
    blocks: Box<dyn Pieces>,
    input: Window<R>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Nothing is read yet. With whole lines, an earlier split reads up to the first LF.
    Starting,
    Reading,
    Ended,
}

/// The split of `file` for `range`. `cursor` is at the start of the file.
pub fn split<R: Read + Seek>(
    cursor: impl Cursor,
    threads: usize,
    file: R,
    range: Range<u64>,
) -> Split<R> {
    let stage = match range.start {
        0 => Stage::Reading,
        _ => Stage::Starting,
    };
    let mut walk = Walk::new(cursor, threads);
    walk.ahead.horizon = range.end;
    let blocks = Share {
        walk,
        range,
        whereabouts: Whereabouts::Unplaced,
    };
    Split {
        whole_lines: false,
        stage,
        unread: 0..0,
        blocks: Box::new(blocks),
        input: Window::on_file(file),
    }
}

impl<R: Read + Seek> Split<R> {
    /// Moves both ends of the split to just after the next LF, so that each line is whole and in
    /// exactly one split. The data's own start and end stay. Set it before reading, and for every
    /// split of the file.
    #[must_use]
    pub fn whole_lines(self, whole_lines: bool) -> Self {
        Self {
            whole_lines,
            ..self
        }
    }

    /// Whether the split has come to bytes after the last bzip2 stream that hold no marker. Those
    /// may be padding, or streams that were wiped out. Any other trailing data is an error.
    pub fn found_trailing_data(&self) -> bool {
        self.blocks.found_trailing_data()
    }

    /// Gives the file back, at no particular offset.
    pub fn into_inner(self) -> R {
        self.input.into_inner()
    }

    /// Takes the next piece, and notes which part of it belongs to this split.
    fn take_piece(&mut self) -> Result<(), Fault> {
        let is_in_line = self.whole_lines && self.stage == Stage::Reading;
        let Some(is_owned) = self.blocks.advance(&mut self.input, is_in_line)? else {
            self.stage = Stage::Ended;
            return Ok(());
        };
        let piece = self.blocks.piece();
        let line_end = || Some(piece.iter().position(|&byte| byte == b'\n')? + 1);
        (self.unread, self.stage) = if !is_owned {
            line_end().map_or((0..piece.len(), Stage::Reading), |end| {
                (0..end, Stage::Ended)
            })
        } else if self.whole_lines && self.stage == Stage::Starting {
            line_end().map_or((0..0, Stage::Starting), |end| {
                (end..piece.len(), Stage::Reading)
            })
        } else {
            (0..piece.len(), Stage::Reading)
        };
        Ok(())
    }
}

impl<R: Read + Seek> Read for Split<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, output)
    }
}

impl<R: Read + Seek> BufRead for Split<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.unread.is_empty() {
            if self.stage == Stage::Ended {
                return Ok(&[]);
            }
            self.take_piece()?;
        }
        Ok(&self.blocks.piece()[self.unread.clone()])
    }

    fn consume(&mut self, count: usize) {
        self.unread.start += count.min(self.unread.len());
    }
}

impl<R> fmt::Debug for Split<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Split")
            .field("whole_lines", &self.whole_lines)
            .finish_non_exhaustive()
    }
}

/// A [`Share`] of any format.
trait Pieces: Send + Sync {
    /// Moves to the next piece, and says whether the split owns its block. It goes beyond the
    /// owned blocks only if `goes_on`.
    fn advance(&mut self, input: &mut Input<'_>, goes_on: bool) -> Result<Option<bool>, Fault>;

    fn piece(&self) -> &[u8];

    fn found_trailing_data(&self) -> bool;
}

struct Share<C: Cursor> {
    walk: Walk<C>,
    range: Range<u64>,
    whereabouts: Whereabouts,
}

/// Where the walk is, as seen from the range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Whereabouts {
    Unplaced,
    Before,
    Inside,
    Beyond,
}

impl<C: Cursor> Pieces for Share<C> {
    fn advance(&mut self, input: &mut Input<'_>, goes_on: bool) -> Result<Option<bool>, Fault> {
        if self.whereabouts == Whereabouts::Unplaced && !self.approach(input)? {
            return Ok(None);
        }
        while self.whereabouts == Whereabouts::Before || !self.walk.next_piece() {
            let Some(place) = self.walk.find(input)? else {
                return Ok(None);
            };
            let (start, stated_len) = (place.packed.start, place.plain_len);
            let whereabouts = if start < self.range.start {
                Whereabouts::Before
            } else if start < self.range.end {
                Whereabouts::Inside
            } else if goes_on {
                Whereabouts::Beyond
            } else {
                return Ok(None);
            };
            if let (Whereabouts::Before, Some(len)) = (whereabouts, stated_len) {
                self.walk.skip(len);
                continue;
            }
            if whereabouts == Whereabouts::Beyond && self.whereabouts != whereabouts {
                // The last line will probably end in this block, but may go on for many.
                self.walk.ahead.horizon = u64::MAX;
                self.walk.ahead.slow_down();
            }
            self.walk.decode(input)?;
            self.whereabouts = whereabouts;
            if whereabouts != Whereabouts::Before {
                break;
            }
        }
        Ok(Some(self.whereabouts == Whereabouts::Inside))
    }

    fn piece(&self) -> &[u8] {
        self.walk.piece()
    }

    fn found_trailing_data(&self) -> bool {
        self.walk.cursor().found_trailing_data()
    }
}

impl<C: Cursor> Share<C> {
    /// Brings the walk near the range, or says that the range has none of the file.
    fn approach(&mut self, input: &mut Input<'_>) -> Result<bool, Fault> {
        // An empty file is damaged, and has only empty ranges to say so.
        let file_len = input.file_len()?;
        if file_len > 0 && self.range.start >= self.range.end.min(file_len) {
            return Ok(false);
        }
        let mut cursor = self.walk.cursor().clone();
        cursor.approach(input, &(self.range.start.min(file_len)..self.range.end))?;
        self.walk.jump(cursor, 0);
        self.whereabouts = Whereabouts::Before;
        Ok(true)
    }
}
