//! Move-to-front (MTF) coding: each byte is replaced by its rank in a list of the 256 byte values, and
//! then moves to the front of that list. Clusters of equal bytes become small ranks.

mod recency;
pub(crate) mod undo;

use crate::cpu::accelerated;
pub(crate) use recency::Recency;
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
    to_ranks(data);
}

/// Does what [`move_to_front`] does, and returns the list as that leaves it.
#[doc(hidden)]
pub fn move_to_front_and_list(data: &mut [u8]) -> [u8; 256] {
    to_ranks(data).order()
}

fn to_ranks(data: &mut [u8]) -> Recency {
    let mut list = Recency::new(&ASCENDING);
    accelerated(
        #[inline(always)]
        || {
            for bytes in data.chunks_mut(Recency::MOST_ROOM) {
                list.make_room(bytes.len());
                bytes
                    .iter_mut()
                    .for_each(|byte| *byte = list.promote(*byte));
            }
        },
    );
    list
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

    fn bytes() -> impl Strategy<Value = Vec<u8>> {
        any::<u8>().prop_flat_map(|largest| prop::collection::vec(0..=largest, 0..6000))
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
        fn the_list_ends_with_the_latest_bytes_first(data in bytes()) {
            let mut expected = ASCENDING;
            expected.sort_by_key(|byte| core::cmp::Reverse(data.iter().rposition(|seen| seen == byte)));
            prop_assert_eq!(move_to_front_and_list(&mut data.clone()), expected);
        }
    }
}
