//! The tables of shuffles that the vector kernel looks up.

/// The shuffles that move 16 symbols. A table for each 16 bits of a bitmap would not fit the cache,
/// so a shuffle is the sum of two: one for the first byte of those bits, and one for the second.
///
/// `fold_second` comes first, where its address takes the fewest instructions.
#[repr(C, align(64))]
pub(super) struct Orders {
    /// For each byte, 8 zeros and then the 8 indexes that fill the gap in `fold_first`. The next
    /// byte's zeros follow, so reading 16 from one place later moves the indexes one to the front.
    pub(super) fold_second: [[u8; 16]; 257],
    /// A partition *folds* its symbols: the left side gathers at the front, and the right side at
    /// the back, in reverse. The first eight symbols so go to both ends, and leave a gap of eight.
    ///
    /// ```text
    /// symbols  a B C d e F g h  I j k L m n o p      capitals go right
    /// first    a d e g h . . . . . . . . F C B
    /// second   . . . . . j k m n o p L I . . .
    /// ```
    pub(super) fold_first: [[u8; 16]; 256],
    /// In the sum, `i` stands for the right list's symbol `i`, and `!i` for the left one's.
    pub(super) merge: [[[u8; 16]; 256]; 2],
}

pub(super) static ORDERS: Orders = {
    let mut orders = Orders {
        fold_second: [[0; 16]; 257],
        fold_first: [[0; 16]; 256],
        merge: [[[0; 16]; 256]; 2],
    };
    let mut cell = 0;
    while cell < 256 * 8 {
        let (byte, place) = (cell / 8, cell % 8);
        let side = byte >> place & 1;
        // Of the symbols before this one in its eight.
        let rights = (byte % (1 << place) as usize).count_ones() as usize;
        let lefts = place - rights;
        orders.fold_first[byte][[lefts, 15 - rights][side]] = place as u8;
        orders.fold_second[byte][[8 + lefts, 15 - rights][side]] = 8 + place as u8;
        orders.merge[0][byte][place] = [!lefts, rights][side] as u8;
        // The second eight count as if the first had all come from the left. Adding the number
        // that came from the right instead corrects both `i` and `!i`.
        orders.merge[1][byte][8 + place] = [!(8 + lefts), rights][side] as u8;
        orders.merge[0][byte][8 + place] = byte.count_ones() as u8;
        cell += 1;
    }
    orders
};
