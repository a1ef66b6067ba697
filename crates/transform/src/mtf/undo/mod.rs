//! Undoes move-to-front coding.
//!
//! Each byte has to be known before the next can be picked, so this direction keeps a real list.

mod portable;
#[cfg(feature = "simd")]
mod vector;

use super::{ASCENDING, Order};

/// Replaces each rank by its byte: the inverse of [`move_to_front`](super::move_to_front).
pub fn undo_move_to_front(data: &mut [u8]) {
    run(&mut { ASCENDING }, ToBytes(data));
}

/// An [`Order`] held in the form that suits one kind of processor.
pub(crate) trait RankList {
    /// The byte of rank 0.
    fn front(&self) -> u8;

    /// Moves the byte of this rank, which is below 256, to the front.
    fn promote(&mut self, rank: usize);

    /// Sets bit `i` where `bytes[i]` is above `floor`, which is 0 or 1. It is here because the list
    /// knows the processor.
    fn above(&self, bytes: &[u8; 64], floor: u8) -> u64;
}

/// A loop that uses a list. It is a trait, not a closure, so that it can be compiled once for each
/// kind of [`RankList`].
pub(crate) trait RankPass {
    type Output;

    /// Must be `#[inline(always)]`, or it is compiled without the processor's features.
    fn run(self, list: &mut impl RankList) -> Self::Output;
}

/// Runs `pass` on the fastest list for this processor, which starts as `order` and is left in it.
pub(crate) fn run<P: RankPass>(order: &mut Order, pass: P) -> P::Output {
    #[cfg(feature = "simd")]
    if let Some(level) = vector::level() {
        return vector::run(level, order, pass);
    }
    portable::run(order, pass)
}

struct ToBytes<'a>(&'a mut [u8]);

impl RankPass for ToBytes<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, list: &mut impl RankList) {
        for rank in self.0 {
            list.promote(usize::from(*rank));
            *rank = list.front();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Compares one kind of list with the definition, and returns the order that it should end in.
    struct Check<'a>(&'a [u8]);

    impl RankPass for Check<'_> {
        type Output = Order;

        fn run(self, list: &mut impl RankList) -> Order {
            let mut model = ASCENDING;
            for &rank in self.0 {
                model[..=usize::from(rank)].rotate_right(1);
                list.promote(rank.into());
                assert_eq!(list.front(), model[0]);
            }
            for bytes in self.0.as_chunks().0 {
                for floor in [0, 1] {
                    let bits = (0..64).map(|at| u64::from(bytes[at] > floor) << at);
                    assert_eq!(list.above(bytes, floor), bits.sum());
                }
            }
            model
        }
    }

    proptest! {
        #![proptest_config(rumple_codec::testkit::seeded())]

        #[test]
        fn every_list_matches_the_model(
            ranks in any::<u8>().prop_flat_map(|most| prop::collection::vec(0..=most, 0..1000)),
        ) {
            let mut order = ASCENDING;
            prop_assert_eq!(portable::run(&mut order, Check(&ranks)), order);
            #[cfg(feature = "simd")]
            for level in vector::testable_levels() {
                let mut order = ASCENDING;
                prop_assert_eq!(vector::run(level, &mut order, Check(&ranks)), order);
            }
        }
    }
}
