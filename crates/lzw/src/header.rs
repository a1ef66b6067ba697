//! The three bytes that start a `.Z` file.

use alloc::format;

use rumple_codec::{Error, ErrorKind};

use crate::dialect::{COMPRESS_WIDTHS, Layout};

pub(crate) const HEADER_LEN: usize = 3;

const MAGIC: [u8; 2] = [0x1F, 0x9D];
const BLOCK_MODE: u8 = 0x80;
/// The two flag bits between this and `BLOCK_MODE` were never given a meaning.
const MAX_BITS_MASK: u8 = 0x1F;

pub(crate) fn write(max_bits: u8) -> [u8; HEADER_LEN] {
    [MAGIC[0], MAGIC[1], BLOCK_MODE | max_bits]
}

/// Checks the start of a header, and gives the file's layout if it is all there.
pub(crate) fn parse(header: &[u8]) -> Result<Option<Layout>, Error> {
    if !header
        .iter()
        .zip(&MAGIC)
        .all(|(found, wanted)| found == wanted)
    {
        let message = match header {
            [0x1F, 0x8B, ..] => "this is a gzip file, not a .Z file",
            [0x1F, 0x1E, ..] => "this is a pack (Huffman) file, not a .Z file",
            [0x1F, 0xA0, ..] => "this is an SCO compress -H (LZH) file, not a .Z file",
            _ => "this is not a .Z file: it lacks the magic bytes 1F 9D",
        };
        return Err(Error::new(ErrorKind::BadMagic, 0, message));
    }
    let Some(&flags) = header.get(MAGIC.len()) else {
        return Ok(None);
    };
    let max_bits = flags & MAX_BITS_MASK;
    if !COMPRESS_WIDTHS.contains(&max_bits) {
        let (least, most) = COMPRESS_WIDTHS.into_inner();
        let message =
            format!("the header gives codes {max_bits} bits, and .Z allows {least} to {most}");
        return Err(Error::new(ErrorKind::Corrupt, MAGIC.len() as u64, message));
    }
    Ok(Some(Layout::compress(max_bits, flags & BLOCK_MODE != 0)))
}
