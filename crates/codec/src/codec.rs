//! A format with its settings, and the calls that code a whole buffer.

use alloc::format;
use alloc::vec::Vec;

use crate::support::run_to_vec;
use crate::{Coder, Error, ErrorKind};

/// The most that [`Codec::decode`] gives, so that a small hostile input cannot fill memory.
const DECODE_LIMIT: usize = 1 << 30;

/// A format and its settings. It is cheap to clone, and its settings were checked when made.
pub trait Codec {
    /// Turns plain bytes into this format.
    type Encoder: Coder;
    /// Turns this format into plain bytes.
    type Decoder: Coder;

    /// A coder for one stream at a time.
    fn encoder(&self) -> Self::Encoder;

    /// A coder for one stream at a time.
    fn decoder(&self) -> Self::Decoder;

    /// Encodes a whole buffer.
    ///
    /// # Errors
    ///
    /// When the format, with these settings, cannot hold `plain`.
    fn encode(&self, plain: &[u8]) -> Result<Vec<u8>, Error> {
        let mut packed = Vec::new();
        self.encode_into(plain, &mut packed)?;
        Ok(packed)
    }

    /// Decodes a whole buffer, to at most 1 GiB.
    ///
    /// # Errors
    ///
    /// As [`decode_into`](Self::decode_into) with that limit.
    fn decode(&self, packed: &[u8]) -> Result<Vec<u8>, Error> {
        let mut plain = Vec::new();
        match self.decode_into(packed, &mut plain, DECODE_LIMIT) {
            Ok(()) => Ok(plain),
            Err(error) if error.kind() == ErrorKind::OutputLimit => {
                let message = format!("{} (decode_into takes a larger one)", error.message());
                Err(Error::new(error.kind(), error.offset(), message))
            }
            Err(error) => Err(error),
        }
    }

    /// Encodes a whole buffer, and appends the result to `out`.
    ///
    /// # Errors
    ///
    /// As [`encode`](Self::encode).
    fn encode_into(&self, plain: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        run_to_vec(&mut self.encoder(), plain, out, usize::MAX).map(drop)
    }

    /// Decodes a whole buffer, and appends at most `limit` bytes to `out`.
    ///
    /// Bytes after the stream are ignored, unless the codec says otherwise.
    ///
    /// # Errors
    ///
    /// When `packed` is damaged or cut short, and [`ErrorKind::OutputLimit`] when it holds more
    /// than `limit` bytes. `out` keeps what was decoded before the error.
    fn decode_into(&self, packed: &[u8], out: &mut Vec<u8>, limit: usize) -> Result<(), Error> {
        run_to_vec(&mut self.decoder(), packed, out, limit).map(drop)
    }
}

impl<C: Codec + ?Sized> Codec for &C {
    type Encoder = C::Encoder;
    type Decoder = C::Decoder;

    fn encoder(&self) -> C::Encoder {
        C::encoder(self)
    }

    fn decoder(&self) -> C::Decoder {
        C::decoder(self)
    }

    fn encode_into(&self, plain: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        C::encode_into(self, plain, out)
    }

    fn decode_into(&self, packed: &[u8], out: &mut Vec<u8>, limit: usize) -> Result<(), Error> {
        C::decode_into(self, packed, out, limit)
    }
}
