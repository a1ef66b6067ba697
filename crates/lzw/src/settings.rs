//! The codec: a dialect and its settings.

use alloc::format;
use core::ops::RangeInclusive;

use rumple_codec::{Codec, Error, ErrorKind};

use crate::dialect::{COMPRESS_WIDTHS, Dialect, GIF_READABLE_LITERAL_BITS};
use crate::{LzwDecoder, LzwEncoder};

/// LZW in one of its four dialects. The default is [`Lzw::compress`].
///
/// ```
/// use rumple_lzw::{Codec, Lzw};
///
/// let gif = Lzw::gif().literal_bits(2)?;
/// let packed = gif.encode(&[0, 1, 0, 1, 0, 1, 0])?;
/// assert_eq!(gif.known_length(7)?.decode(&packed)?, [0, 1, 0, 1, 0, 1, 0]);
/// # Ok::<(), rumple_lzw::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lzw {
    pub(crate) dialect: Dialect,
    pub(crate) known_length: Option<u64>,
    pub(crate) end_code_required: bool,
}

impl Lzw {
    /// A `.Z` file, as written by `compress`, with codes of up to 16 bits.
    pub const fn compress() -> Self {
        Self::new(
            Dialect::Compress {
                max_bits: *COMPRESS_WIDTHS.end(),
            },
            false,
        )
    }

    /// The pixels of a GIF image, with 8-bit literals: the contents of its sub-blocks, joined.
    pub const fn gif() -> Self {
        Self::new(Dialect::Gif { literal_bits: 8 }, true)
    }

    /// One strip or tile of a TIFF image. The decoder also detects and reads the old style.
    pub const fn tiff() -> Self {
        Self::new(Dialect::Tiff, true)
    }

    /// A PDF or PostScript stream with the `LZWDecode` filter, and `EarlyChange` 1.
    pub const fn pdf() -> Self {
        Self::new(Dialect::Pdf { early_change: true }, false)
    }

    const fn new(dialect: Dialect, end_code_required: bool) -> Self {
        Self {
            dialect,
            known_length: None,
            end_code_required,
        }
    }

    /// Sets GIF's "minimum code size". The decoder takes 1 to 11. The encoder takes 2 to 8, and
    /// fails on its first step with any other.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidSetting`] if `bits` is outside 1 to 11, or the dialect is not GIF.
    pub fn literal_bits(self, bits: u8) -> Result<Self, Error> {
        let Dialect::Gif { .. } = self.dialect else {
            return Err(self.lacks("literal width"));
        };
        check_width("literal width", bits, GIF_READABLE_LITERAL_BITS)?;
        Ok(Self {
            dialect: Dialect::Gif { literal_bits: bits },
            ..self
        })
    }

    /// Sets the widest code that the `.Z` encoder writes. The decoder goes by the file's header.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidSetting`] if `bits` is outside 9 to 16, or the dialect is not `.Z`.
    pub fn max_bits(self, bits: u8) -> Result<Self, Error> {
        let Dialect::Compress { .. } = self.dialect else {
            return Err(self.lacks("maximum width"));
        };
        check_width("maximum width", bits, COMPRESS_WIDTHS)?;
        Ok(Self {
            dialect: Dialect::Compress { max_bits: bits },
            ..self
        })
    }

    /// Sets PDF's `EarlyChange`: whether codes widen one code before they must.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidSetting`] if the dialect is not PDF.
    pub fn early_change(self, early_change: bool) -> Result<Self, Error> {
        let Dialect::Pdf { .. } = self.dialect else {
            return Err(self.lacks("early change"));
        };
        Ok(Self {
            dialect: Dialect::Pdf { early_change },
            ..self
        })
    }

    /// Tells the decoder how many bytes the stream holds. It stops there and reads no further code,
    /// and less data is an error. The encoder ignores this.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidSetting`] for `.Z`, which is a whole file and has no container to tell it.
    pub fn known_length(self, length: u64) -> Result<Self, Error> {
        if let Dialect::Compress { .. } = self.dialect {
            return Err(self.lacks("known length"));
        }
        Ok(Self {
            known_length: Some(length),
            ..self
        })
    }

    /// Sets whether a stream of unknown length must close with an end code. By default it must for
    /// GIF and TIFF, and need not for PDF. The encoder always writes one.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidSetting`] for `.Z`, which has no end code.
    pub fn require_end_code(self, required: bool) -> Result<Self, Error> {
        if let Dialect::Compress { .. } = self.dialect {
            return Err(self.lacks("end code"));
        }
        Ok(Self {
            end_code_required: required,
            ..self
        })
    }

    fn lacks(self, setting: &str) -> Error {
        let message = format!("{} LZW has no {setting} setting", self.dialect.name());
        Error::new(ErrorKind::InvalidSetting, 0, message)
    }
}

pub(crate) fn check_width(
    setting: &str,
    bits: u8,
    allowed: RangeInclusive<u8>,
) -> Result<(), Error> {
    if allowed.contains(&bits) {
        return Ok(());
    }
    let (least, most) = allowed.into_inner();
    let message = format!("the {setting} must be {least} to {most} bits, not {bits}");
    Err(Error::new(ErrorKind::InvalidSetting, 0, message))
}

impl Default for Lzw {
    fn default() -> Self {
        Self::compress()
    }
}

impl Codec for Lzw {
    type Encoder = LzwEncoder;
    type Decoder = LzwDecoder;

    fn encoder(&self) -> LzwEncoder {
        LzwEncoder::new(self.dialect)
    }

    fn decoder(&self) -> LzwDecoder {
        LzwDecoder::new(*self)
    }
}
