//! Move-to-front and the coding of its runs of zeros (bzip2's RLE2), in one pass.
//!
//! A rank from 1 to 255 becomes the symbol `rank + 1`. A run of zeros becomes its length in
//! bijective base 2, lowest digit first: symbol 0 (RUNA) is the digit 1, and symbol 1 (RUNB) is the
//! digit 2. So five zeros are RUNA RUNB, which is 1 × 1 + 2 × 2.
//!
//! A run of zeros is a run of equal bytes, so neither direction ever handles the zeros one by one.

mod decode;
mod encode;

pub use decode::ZeroRunDecoder;
pub use encode::ZeroRunEncoder;

use crate::mtf::{ASCENDING, Order};

/// The symbols below this, RUNA and RUNB, are digits of a run's length.
pub(crate) const DIGITS: u16 = 2;

/// The bytes that are `used` in ascending order, and then the others.
pub(crate) fn starting_order(used: &[bool; 256]) -> Order {
    let mut order = ASCENDING;
    let (mut first, mut rest) = (0, used.iter().filter(|&&used| used).count());
    for byte in ASCENDING {
        let next = if used[usize::from(byte)] {
            &mut first
        } else {
            &mut rest
        };
        order[*next] = byte;
        *next += 1;
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mtf;
    use alloc::{vec, vec::Vec};
    use proptest::prelude::*;

    fn model(used: &[bool; 256], bytes: &[u8]) -> Vec<u16> {
        let mut order = ASCENDING;
        order.sort_by_key(|&byte| !used[usize::from(byte)]);
        let mut symbols = Vec::new();
        for ranks in mtf::tests::model(&order, bytes).chunk_by(|a, b| a | b == 0) {
            let mut run = ranks.len();
            if ranks[0] != 0 {
                symbols.push(u16::from(ranks[0]) + 1);
                continue;
            }
            while run > 0 {
                symbols.push((run - 1) as u16 % 2);
                run = (run - 1) / 2;
            }
        }
        symbols
    }

    fn runs() -> impl Strategy<Value = Vec<u8>> {
        let length = prop_oneof![20 => 1..4usize, 4 => 1..80usize, 1 => 250..3000usize];
        let run = (prop_oneof![0..3u8, any::<u8>()], length).prop_map(|(byte, n)| vec![byte; n]);
        prop::collection::vec(run, 0..200).prop_map(|runs| runs.concat())
    }

    proptest! {
        #![proptest_config(rumple_codec::testkit::seeded())]

        #[test]
        fn any_cutting_matches_the_model(bytes in runs(), used: [bool; 256], cut in 1..9000usize) {
            let (mut encoder, mut symbols) = (ZeroRunEncoder::new(&used), Vec::new());
            bytes.chunks(cut).for_each(|piece| encoder.push(piece, &mut symbols));
            encoder.finish(&mut symbols);
            prop_assert_eq!(&symbols, &model(&used, &bytes));

            let (mut decoder, mut decoded) = (ZeroRunDecoder::new(&used), vec![0; bytes.len()]);
            let mut written = 0;
            for piece in symbols.chunks(cut % 100 + 1) {
                written += decoder.push(piece, &mut decoded[written..]).unwrap();
            }
            prop_assert_eq!((written, decoded), (bytes.len(), bytes));
        }
    }

    #[test]
    fn more_changes_than_the_list_has_times_match_the_model() {
        let (bytes, used) = (rumple_codec::testkit::data::random(10_000, 1), [true; 256]);
        let (mut encoder, mut symbols) = (ZeroRunEncoder::new(&used), Vec::new());
        encoder.push(&bytes, &mut symbols);
        encoder.finish(&mut symbols);
        assert_eq!(symbols, model(&used, &bytes));
    }

    #[test]
    fn a_run_that_does_not_fit_is_refused() {
        let decode = |symbols: &[u16], room| {
            ZeroRunDecoder::new(&[true; 256]).push(symbols, &mut vec![0; room])
        };
        assert_eq!(decode(&[1, 1, 7], 7), Some(7));
        assert_eq!(decode(&[1, 1, 7], 6), None);
        assert_eq!(decode(&[1; 200], 100_000), None);
    }
}
