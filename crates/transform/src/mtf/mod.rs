//! Move-to-front (MTF) coding: each byte is replaced by its rank in a list of the 256 byte values, and
//! then moves to the front of that list. Clusters of equal bytes become small ranks.

mod portable;
pub(crate) mod undo;
#[cfg(feature = "simd")]
mod vector;

pub use undo::undo_move_to_front;

/// The 256 byte values, the most recently seen first.
pub(crate) type Order = [u8; 256];

/// The byte values in ascending order.
pub(crate) const ASCENDING: Order = {
    let mut order = [0; 256];
    let mut rank = 0;
    while rank < order.len() {
        order[rank] = rank as u8;
        rank += 1;
    }
    order
};

/// Replaces each byte by its rank in a move-to-front list that starts in ascending order.
///
/// ```
/// # use rumple_transform as rumple_bwt;
/// let mut data = *b"bbaab";
/// rumple_bwt::move_to_front(&mut data);
/// assert_eq!(data, [98, 0, 98, 0, 1]);
/// rumple_bwt::undo_move_to_front(&mut data);
/// assert_eq!(&data, b"bbaab");
/// ```
pub fn move_to_front(data: &mut [u8]) {
    move_to_front_and_list(data);
}

/// Does what [`move_to_front`] does, and returns the list as that leaves it.
#[doc(hidden)]
pub fn move_to_front_and_list(data: &mut [u8]) -> [u8; 256] {
    let mut order = ASCENDING;
    run(&mut order, ToRanks(data));
    order
}

/// An [`Order`] held in the form that suits one kind of processor.
pub(crate) trait List {
    /// Moves `byte` to the front, and returns the rank that it had.
    fn promote_byte(&mut self, byte: u8) -> u8;

    /// Sets bit `i` where `left[i]` and `right[i]` differ. This finds the ranks that are not zero.
    fn differences(&self, left: &[u8; 64], right: &[u8; 64]) -> u64;
}

/// A loop that uses a list. It is a trait, not a closure, so that it can be compiled once for each
/// kind of [`List`].
pub(crate) trait Pass {
    type Output;

    /// Must be `#[inline(always)]`, or it is compiled without the processor's features.
    fn run(self, list: &mut impl List) -> Self::Output;
}

/// Runs `pass` on the fastest list for this processor, which starts as `order` and is left in it.
pub(crate) fn run<P: Pass>(order: &mut Order, pass: P) -> P::Output {
    #[cfg(feature = "simd")]
    if let Some(level) = vector::level() {
        return vector::run(level, order, pass);
    }
    portable::run(order, pass)
}

struct ToRanks<'a>(&'a mut [u8]);

impl Pass for ToRanks<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, list: &mut impl List) {
        for byte in self.0 {
            *byte = list.promote_byte(*byte);
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use alloc::vec::Vec;
    use proptest::prelude::*;

    /// The ranks of `data`, by the definition.
    pub(crate) fn model(order: &Order, data: &[u8]) -> Vec<u8> {
        let mut list = order.to_vec();
        let promote = |byte: &u8| {
            let rank = list.iter().position(|entry| entry == byte).unwrap();
            list[..=rank].rotate_right(1);
            rank as u8
        };
        data.iter().map(promote).collect()
    }

    /// Checks one kind of list, with every operation mixed into one pass.
    struct Check<'a>(&'a [u8]);

    impl Pass for Check<'_> {
        type Output = ();

        fn run(self, list: &mut impl List) {
            for (&byte, rank) in self.0.iter().zip(model(&ASCENDING, self.0)) {
                assert_eq!(list.promote_byte(byte), rank);
            }
            if let ([left, right, ..], _) = self.0.as_chunks() {
                let bits = (0..64).map(|at| u64::from(left[at] != right[at]) << at);
                assert_eq!(list.differences(left, right), bits.sum());
            }
        }
    }

    fn bytes() -> impl Strategy<Value = Vec<u8>> {
        any::<u8>().prop_flat_map(|largest| prop::collection::vec(0..=largest, 0..1000))
    }

    proptest! {
        #![proptest_config(rumple_codec::testkit::seeded())]

        #[test]
        fn both_directions_match_the_model(data in bytes()) {
            let mut coded = data.clone();
            move_to_front(&mut coded);
            prop_assert_eq!(&coded, &model(&ASCENDING, &data));
            undo_move_to_front(&mut coded);
            prop_assert_eq!(coded, data);
        }

        #[test]
        fn every_list_matches_the_model(data in bytes()) {
            let mut expected = ASCENDING;
            portable::run(&mut expected, Check(&data));
            #[cfg(feature = "simd")]
            for level in vector::testable_levels() {
                let mut order = ASCENDING;
                vector::run(level, &mut order, Check(&data));
                prop_assert_eq!(order, expected);
            }
        }
    }
}
