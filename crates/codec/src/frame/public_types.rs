//! The public face of a framed format.

/// Defines a codec, its encoder and its decoder for a [`BlockFormat`](super::BlockFormat).
///
/// They are new types, so the frame's generics stay out of the public API. The calling crate has
/// `alloc`, and the features `std` and `parallel`.
///
/// ```text
/// frame_codec! {
///     /// The codec's documentation, which gives its default and largest block size.
///     pub struct Huffman(HuffmanBlocks), HuffmanEncoder, HuffmanDecoder;
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! frame_codec {
    ($(#[$docs:meta])* pub struct $codec:ident($format:ty), $encoder:ident, $decoder:ident;) => {
        $(#[$docs])*
        ///
        /// Concatenated frames decode as one. The one-call methods refuse any other bytes after a
        /// frame. A decoder stops before them, and its `found_trailing_data` says so.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $codec($crate::frame::Settings);

        impl Default for $codec {
            fn default() -> Self {
                Self($crate::frame::Settings::of::<$format>())
            }
        }

        impl $codec {
            /// Sets how many plain bytes the encoder puts in each block.
            ///
            /// # Errors
            ///
            /// `InvalidSetting` for 0, and above the format's largest block.
            pub fn block_size(mut self, bytes: usize) -> Result<Self, $crate::Error> {
                self.0.block_size = $crate::frame::checked_block_size::<$format>(bytes)?;
                Ok(self)
            }

            /// Bounds the decoder's memory: it refuses a larger block as `TooLarge`. The default is
            /// the format's largest block.
            ///
            /// # Errors
            ///
            /// As [`block_size`](Self::block_size).
            pub fn max_block_size(mut self, bytes: usize) -> Result<Self, $crate::Error> {
                self.0.max_block_size = $crate::frame::checked_block_size::<$format>(bytes)?;
                Ok(self)
            }

            /// Ends decoding and listing at the first end mark, without a look at what follows.
            #[must_use]
            pub fn single_stream(mut self, single_stream: bool) -> Self {
                self.0.single_stream = single_stream;
                self
            }

            /// Codes blocks on `threads` threads (at most 256), or on every core for 0. The default is 1.
            #[cfg(feature = "parallel")]
            #[must_use]
            pub fn threads(mut self, threads: usize) -> Self {
                self.0.threads = threads;
                self
            }

            /// Lists the blocks of `file` without decoding them. For a slice, use [`std::io::Cursor`].
            #[cfg(feature = "std")]
            pub fn blocks<R: std::io::Read + std::io::Seek>(&self, file: R) -> $crate::Blocks<R> {
                $crate::frame::seek::blocks::<$format, R>(self.0, file)
            }

            /// Appends one block's plain bytes to `out`. `packed` is the block's `packed_range` of the file.
            ///
            /// # Errors
            ///
            /// When the block is damaged or above [`max_block_size`](Self::max_block_size), or
            /// `packed` is not that range. `out` is then as it was.
            #[cfg(feature = "std")]
            pub fn decode_block(
                &self,
                block: &$crate::Block,
                packed: &[u8],
                out: &mut alloc::vec::Vec<u8>,
            ) -> Result<(), $crate::Error> {
                $crate::frame::seek::decode_block::<$format>(self.0, block, packed, out)
            }
        }

        impl $crate::Codec for $codec {
            type Encoder = $encoder;
            type Decoder = $decoder;

            fn encoder(&self) -> $encoder {
                $encoder($crate::frame::FrameEncoder::new(self.0.block_size, self.0.threads))
            }

            fn decoder(&self) -> $decoder {
                $decoder($crate::frame::FrameDecoder::new(self.0))
            }

            fn decode_into(
                &self,
                packed: &[u8],
                out: &mut alloc::vec::Vec<u8>,
                limit: usize,
            ) -> Result<(), $crate::Error> {
                self.decoder().0.decode_all(packed, out, limit)
            }
        }

        $crate::frame_codec!(@coder $encoder(FrameEncoder<$format>), "encoder", $codec);
        $crate::frame_codec!(@coder $decoder(FrameDecoder<$format>), "decoder", $codec);
    };

    (@coder $coder:ident($inner:ident<$format:ty>), $role:literal, $codec:ident) => {
        #[doc = concat!("The ", $role, " of [`", stringify!($codec), "`].")]
        pub struct $coder($crate::frame::$inner<$format>);

        impl $crate::Coder for $coder {
            fn step(&mut self, input: &[u8], output: &mut [u8], end_of_input: bool) -> $crate::Step {
                self.0.step(input, output, end_of_input)
            }

            fn reset(&mut self) {
                self.0.reset();
            }

            fn found_trailing_data(&self) -> bool {
                self.0.found_trailing_data()
            }
        }

        $crate::opaque_debug!($coder);
    };
}
