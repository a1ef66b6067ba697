//! LZW as courses teach it: twelve-bit codes as numbers, with no clear code and no end code.
//!
//! [`Alphabet`] gives the numbers, and [`LzwText`] writes them in decimal.

mod alphabet;
mod codes;
mod decimal;

pub use alphabet::Alphabet;

use rumple_codec::{Codec, text::Driver, text_coder};

/// The `lzw-text` format: each code in decimal, with a space after it.
///
/// Codes 0 to 255 are the bytes and new words get 256 to 4095. After that the table stays as it
/// is. The format has no checksum.
///
/// ```
/// use rumple_lzw::{Codec, LzwText};
///
/// let packed = LzwText::default().encode(b"abababa")?;
/// assert_eq!(packed, b"97 98 256 258 ");
/// assert_eq!(LzwText::default().decode(&packed)?, b"abababa");
/// # Ok::<(), rumple_lzw::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LzwText {}

impl Codec for LzwText {
    type Encoder = LzwTextEncoder;
    type Decoder = LzwTextDecoder;

    fn encoder(&self) -> LzwTextEncoder {
        LzwTextEncoder(Driver::new(decimal::Encode::new()))
    }

    fn decoder(&self) -> LzwTextDecoder {
        LzwTextDecoder(Driver::new(decimal::Decode::new()))
    }
}

text_coder! {
    /// The encoder of [`LzwText`].
    LzwTextEncoder(decimal::Encode)
}

text_coder! {
    /// The decoder of [`LzwText`].
    LzwTextDecoder(decimal::Decode)
}
