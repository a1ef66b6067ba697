//! The sorter and the inverse against slow, obvious models.

use rumple_bwt::{Inverter, Sorter, suffix_array};

/// Sorts the rotations by comparing them, and returns the last column and the start rows.
fn model_transform(block: &[u8], lanes: usize) -> (Vec<u8>, Vec<u32>) {
    let len = block.len();
    let doubled = block.repeat(2);
    let mut rotations: Vec<&[u8]> = (0..len).map(|start| &doubled[start..][..len]).collect();
    rotations.sort_unstable();
    let row_of = |start: usize| match start < len {
        true => rotations.partition_point(|&rotation| rotation < &doubled[start..][..len]) as u32,
        false => 0,
    };
    let start_rows = (0..lanes)
        .map(|lane| row_of(lane * len.div_ceil(lanes)))
        .collect();
    (
        rotations.iter().map(|rotation| rotation[len - 1]).collect(),
        start_rows,
    )
}

#[test]
fn every_short_block_agrees_with_the_models() {
    let (mut sorter, mut inverter) = (Sorter::new(), Inverter::new());
    for len in 0..=9 {
        for number in 0..3usize.pow(len) {
            let block: Vec<u8> = (0..len)
                .map(|digit| (number / 3usize.pow(digit) % 3) as u8)
                .collect();
            let lanes = 1 + number % 4;
            let (mut last_column, mut start_rows) = (vec![9; block.len()], vec![9; lanes]);
            sorter
                .transform(&block, &mut last_column, &mut start_rows)
                .unwrap();
            let mut restored = vec![9; block.len()];
            inverter
                .invert(&last_column, &start_rows, &mut restored)
                .unwrap();
            assert_eq!((last_column, start_rows), model_transform(&block, lanes));
            assert_eq!(restored, block);
            let mut suffixes: Vec<u32> = (0..len).collect();
            suffixes.sort_by_key(|&start| &block[start as usize..]);
            assert_eq!(suffix_array(&block).unwrap(), suffixes);
        }
    }
}
