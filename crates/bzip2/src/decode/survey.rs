//! Learns what it can of a block from its header and codewords alone.
//!
//! That takes time in proportion to the bits read. Decoding does not: 30 bytes can stand for 46 MB.

use core::hint::select_unpredictable;

use super::bits::{Bits, Halt};
use super::header::Header;
use super::symbols::SymbolReader;
use crate::format::{CRC_BITS, GROUP_LEN, Level, MAX_CODE_LENGTH, START_ROW_BITS};

/// The bytes after a marker that [`Surveyor::is_plausible`] looks at. Chance bits break a rule of
/// the header long before their end.
pub(crate) const GLANCE_LEN: usize = 256;

/// How far a block goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    /// The first bit after it.
    pub(crate) end: u64,
    /// The length of its last column.
    pub(crate) column_len: u64,
    /// The CRC that it states.
    pub(crate) crc: u32,
}

/// Each method takes the bit where a marker starts, and the file's `bytes` from that bit's byte on.
#[derive(Debug, Default)]
pub(crate) struct Surveyor {
    header: Header,
    symbols: SymbolReader,
    /// The bytes that all calls have read, by which a caller bounds its work.
    pub(crate) bytes_read: u64,
}

impl Surveyor {
    /// Whether a block's header could start so. This holds for every good block.
    pub(crate) fn is_plausible(&mut self, bytes: &[u8], start: u64) -> bool {
        let glance = &bytes[..bytes.len().min(GLANCE_LEN)];
        let has_possible_row = |bits: &mut Bits<'_>| {
            bits.read(CRC_BITS)?;
            let row = bits.read(1 + START_ROW_BITS)? % (1 << START_ROW_BITS);
            Ok((row as usize) < Level::MAX.block_len())
        };
        if let Ok(false) = self.after_marker(glance, start, |_, _, bits| has_possible_row(bits)) {
            return false;
        }
        let read = self.after_marker(glance, start, |header, _, bits| header.read(bits));
        !matches!(read, Err(Halt::Failed(_)))
    }

    /// Reads the block to its last codeword.
    pub(crate) fn extent(&mut self, bytes: &[u8], start: u64) -> Result<Extent, Halt> {
        self.after_marker(bytes, start, |header, symbols, bits| {
            header.read(bits)?;
            let mut column = ColumnLen { len: 0, place: 1 };
            let end = skip_symbols(symbols, header, bits, |batch| column.add(batch))?;
            Ok(Extent {
                end,
                column_len: column.len - 1,
                crc: header.crc,
            })
        })
    }

    /// Whether the block goes on past the start of bit `mark`, with no fault before it. `bytes`
    /// include that bit, and should end soon after it.
    pub(crate) fn covers(&mut self, bytes: &[u8], start: u64, mark: u64) -> bool {
        let covers = self.after_marker(bytes, start, |header, symbols, bits| {
            header.read(bits)?;
            let most_symbols = (header.selectors.len() * GROUP_LEN) as u64;
            let reach = bits.position() + most_symbols * u64::from(MAX_CODE_LENGTH);
            Ok(reach > mark && skip_symbols(symbols, header, bits, |_| {})? > mark)
        });
        matches!(covers, Ok(true) | Err(Halt::Starved))
    }

    fn after_marker<T>(
        &mut self,
        bytes: &[u8],
        start: u64,
        read: impl FnOnce(&mut Header, &mut SymbolReader, &mut Bits<'_>) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let mut bits = Bits::starting_at(bytes, start / 8, start);
        bits.read_marker()?;
        self.header.restart();
        let outcome = read(&mut self.header, &mut self.symbols, &mut bits);
        self.bytes_read += (bits.position() - start) / 8;
        outcome
    }
}

/// Shows `visit` the block's symbols, a batch at a time, and returns the first bit after them. A rank
/// stands for the end of the block.
fn skip_symbols(
    symbols: &mut SymbolReader,
    header: &Header,
    bits: &mut Bits<'_>,
    mut visit: impl FnMut(&[u16]),
) -> Result<u64, Halt> {
    symbols.begin(header);
    loop {
        let stop = symbols.read(header, bits);
        visit(symbols.batch());
        symbols.consume(symbols.batch().len());
        if let Some(stop) = stop {
            return symbols.outcome(stop, bits).map(|()| bits.position());
        }
    }
}

/// Adds up the length of the last column that symbols stand for.
struct ColumnLen {
    len: u64,
    /// RUNA and RUNB are the digits 1 and 2 of a run's length, and this is the next digit's weight.
    place: u64,
}

impl ColumnLen {
    fn add(&mut self, symbols: &[u16]) {
        for &symbol in symbols {
            let is_digit = symbol < 2;
            self.len += select_unpredictable(is_digit, self.place << (symbol & 1), 1);
            // No block has a longer run, and the sum cannot overflow.
            self.place = select_unpredictable(is_digit, (2 * self.place).min(1 << 32), 1);
        }
    }
}
