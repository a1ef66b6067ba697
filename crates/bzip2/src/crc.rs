//! The checksums of blocks and streams.
//!
//! bzip2 uses the polynomial of zlib's CRC-32, with the bits in the opposite order. So reversing
//! each byte, and then the result, lets `crc32fast` do the work with the processor's help.

use crc32fast::Hasher;

/// Bytes reversed at once: enough to hide the cost of a call, and still in the nearest cache.
const PIECE: usize = 2048;

/// The CRC of a block's plain bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct BlockCrc(Hasher);

impl BlockCrc {
    pub(crate) fn update(&mut self, bytes: &[u8]) {
        let mut reversed = [0; PIECE];
        for piece in bytes.chunks(PIECE) {
            #[cfg(feature = "simd")]
            fearless_simd::dispatch!(fearless_simd::Level::new(), _ => reverse(piece, &mut reversed));
            #[cfg(not(feature = "simd"))]
            reverse(piece, &mut reversed);
            self.0.update(&reversed[..piece.len()]);
        }
    }

    pub(crate) fn value(&self) -> u32 {
        self.0.clone().finalize().reverse_bits()
    }
}

#[inline(always)]
fn reverse(bytes: &[u8], reversed: &mut [u8]) {
    for (reversed, byte) in reversed.iter_mut().zip(bytes) {
        *reversed = byte.reverse_bits();
    }
}

/// A stream's CRC, which starts at 0, after one more block.
pub(crate) fn combine(stream_crc: u32, block_crc: u32) -> u32 {
    stream_crc.rotate_left(1) ^ block_crc
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn model(bytes: &[u8]) -> u32 {
        let shift = |crc: u32, _| (crc << 1) ^ ((crc >> 31) * 0x04C1_1DB7);
        let add = |crc, &byte| (0..8).fold(crc ^ u32::from(byte) << 24, shift);
        !bytes.iter().fold(!0, add)
    }

    #[test]
    fn gives_the_standard_check_value() {
        let mut crc = BlockCrc::default();
        crc.update(b"123456789");
        assert_eq!(crc.value(), 0xFC89_1918);
    }

    proptest! {
        #![proptest_config(rumple_codec::testkit::seeded())]

        #[test]
        fn any_cutting_matches_the_model(
            bytes in prop::collection::vec(any::<u8>(), 0..3 * PIECE),
            cut in 1..3 * PIECE,
        ) {
            let mut crc = BlockCrc::default();
            bytes.chunks(cut).for_each(|piece| crc.update(piece));
            prop_assert_eq!(crc.value(), model(&bytes));
        }
    }
}
