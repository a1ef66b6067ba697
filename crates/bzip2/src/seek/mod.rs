//! Reads parts of a file: by offset, by split, or whatever has survived damage.
//!
//! The format states no sizes and puts blocks at any bit, so a block is found by its marker
//! ([`scan`]), by following the blocks before it ([`cursor`]), or through an index ([`indexed`]).

mod cursor;
mod entry;
mod indexed;
mod listing;
mod place;
mod rescue;
mod scan;

use core::ops::Range;
use std::io::{self, Read, Seek, Write};

use rumple_blocks::access::{self, Cursor, Walk, Window};
use rumple_blocks::{Loss, SeekReader, Split};
use rumple_codec::{Error, ErrorKind, Result};

use self::cursor::StreamCursor;
use self::indexed::IndexCursor;
pub use self::listing::{Block, Blocks};
use self::rescue::MarkerRescue;
use crate::{Bzip2, Index};

impl Bzip2 {
    /// Reads the plain data of `file` from any offset, with no index.
    ///
    /// The first visit to an offset decodes every block before it. The reader remembers where
    /// those lie, so it never does that twice.
    pub fn seekable<R: Read + Seek>(&self, file: R) -> SeekReader<R> {
        let cursor = StreamCursor::new(self.single_stream);
        access::reader(cursor, self.threads, Window::on_file(file))
    }

    /// Reads the plain data of `file` from any offset, decoding only the blocks that are read.
    ///
    /// A stale index gives an error and no wrong bytes. In a file of one stream, a few small reads
    /// show that the index fits. In any other, the first visit to an offset takes one for each block
    /// before it.
    ///
    /// ```
    /// use std::io::{Cursor, Read, Seek, SeekFrom};
    /// use rumple_bzip2::{Bzip2, Codec, Index};
    ///
    /// let plain: Vec<u8> = (0..60_000u32).flat_map(u32::to_le_bytes).collect();
    /// let bzip2 = Bzip2::default().level(1)?;
    /// let file = bzip2.encode(&plain)?;
    /// let saved = bzip2.index(&file[..])?.to_bytes();
    ///
    /// let mut reader = bzip2.seekable_with_index(Cursor::new(file), Index::from_bytes(&saved)?)?;
    /// let mut number = [0; 4];
    /// reader.seek(SeekFrom::Start(4 * 54_321))?;
    /// reader.read_exact(&mut number)?;
    /// assert_eq!(u32::from_le_bytes(number), 54_321);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `file`, and when its length or last block is not that of `index`. Any other
    /// difference is an error of the reader, when it comes there.
    /// [`single_stream`](Self::single_stream) is refused.
    pub fn seekable_with_index<R: Read + Seek>(
        &self,
        file: R,
        index: Index,
    ) -> io::Result<SeekReader<R>> {
        self.open_indexed(file, index, false)
    }

    /// As [`seekable_with_index`](Self::seekable_with_index), but it compares no block that it skips.
    ///
    /// This is for a file of many streams where each read is slow, as over a network, and that you
    /// know to be unchanged. If a skipped block has changed, the data may come from a wrong offset.
    /// It does not look for trailing data either, so [ask the index](Index::found_trailing_data).
    ///
    /// # Errors
    ///
    /// As `seekable_with_index`.
    pub fn seekable_with_trusted_index<R: Read + Seek>(
        &self,
        file: R,
        index: Index,
    ) -> io::Result<SeekReader<R>> {
        self.open_indexed(file, index, true)
    }

    fn open_indexed<R: Read + Seek>(
        &self,
        file: R,
        index: Index,
        is_trusted: bool,
    ) -> io::Result<SeekReader<R>> {
        self.check_all_streams()?;
        let mut input = Window::on_file(file);
        let cursor = IndexCursor::open(index, &mut input, is_trusted)?;
        Ok(access::reader(cursor, self.threads, input))
    }

    /// An index does not say where streams end. One of the first stream alone would pass for an
    /// index of the whole file, and lose the rest in silence.
    fn check_all_streams(&self) -> Result<()> {
        if self.single_stream {
            let message = "an index covers all of a file's streams, so single_stream must be off";
            return Err(Error::new(ErrorKind::InvalidSetting, 0, message));
        }
        Ok(())
    }

    /// Makes the index of `file`, which is at its first byte, by decoding it on the codec's threads.
    ///
    /// # Errors
    ///
    /// Those of `file`, and any damage in it. [`single_stream`](Self::single_stream) is refused.
    pub fn index(&self, file: impl Read) -> io::Result<Index> {
        self.check_all_streams()?;
        let input = &mut Window::on_stream(file);
        let mut walk = Walk::new(StreamCursor::new(self.single_stream), self.threads);
        let mut index = Index::new();
        while walk.find(input)?.is_some() {
            let block = walk.decode(input)?;
            index.push(block.bits.start, block.plain_len, block.crc);
        }
        index.has_trailing_data = walk.cursor().found_trailing_data();
        index.file_len = input.file_len()?;
        Ok(index)
    }

    /// Reads the blocks that start in `range` of the bytes of `file`. It needs no index.
    ///
    /// The split that holds the end of a stream checks the stream's CRC. For that it searches the
    /// whole stream for its blocks' CRCs, though it decodes only its own.
    ///
    /// ```
    /// use std::io::{Cursor, Read};
    /// use rumple_bzip2::{Bzip2, Codec};
    ///
    /// let text: String = (0..50_000).map(|number| format!("{number}\n")).collect();
    /// let bzip2 = Bzip2::default().level(1)?;
    /// let file = bzip2.encode(text.as_bytes())?;
    ///
    /// let middle = file.len() as u64 / 2;
    /// let mut halves = [String::new(), String::new()];
    /// for (range, half) in [0..middle, middle..u64::MAX].into_iter().zip(&mut halves) {
    ///     bzip2.split(Cursor::new(&file), range).whole_lines(true).read_to_string(half)?;
    ///     assert!(half.ends_with('\n'));
    /// }
    /// assert_eq!(halves.concat(), text);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn split<R: Read + Seek>(&self, file: R, range: Range<u64>) -> Split<R> {
        let cursor = StreamCursor::new(self.single_stream);
        access::split(cursor, self.threads, file, range)
    }

    /// Writes each block of `file` whose CRC holds to `output`, and passes each damaged stretch to
    /// `report`. Returns the number of bytes written.
    ///
    /// # Errors
    ///
    /// Only those of `file`, `output` and `report`. So `report` can stop the run.
    pub fn recover(
        &self,
        file: impl Read,
        output: impl Write,
        report: impl FnMut(Loss) -> io::Result<()>,
    ) -> io::Result<u64> {
        let cursor = StreamCursor::new(self.single_stream).refusing_trailing_data();
        let walk = Walk::new(cursor, self.threads);
        access::recover(walk, MarkerRescue::default(), file, output, report)
    }
}
