//! Inputs that cross the edges of blocks.

use rumple_bzip2::{Bzip2, Codec};
use rumple_codec::testkit::{Cuts, Kit, data, drive};

use crate::model::{Block, stream};
use crate::{BLOCK, assert_decodes, level_1};

#[test]
fn runs_at_every_place_around_the_edge_of_a_block() {
    let codec = level_1();
    for run in [4, 5, 255, 256, 260] {
        for room in 0..=11 {
            let before = data::periodic(BLOCK - room, b"ab");
            let plain = [before, vec![b'z'; run], b"after".to_vec()].concat();
            let packed = codec.encode(&plain).unwrap();
            assert!(
                codec.decode(&packed).unwrap() == plain,
                "a run of {run} with room for {room}"
            );
            let cuts = Cuts {
                input: vec![BLOCK - 13, 1, 2, 1, 3, 1, 1, 1, 2, 1, 1, 250, 1, 1, 1],
                ..Cuts::whole()
            };
            assert!(drive(&mut codec.encoder(), &plain, &cuts).output == packed);
        }
    }
}

#[test]
fn periodic_blocks() {
    for period in [&b"ab"[..], b"abc", b"aaaab", &data::random(BLOCK / 2, 1)] {
        Kit::new(level_1()).check(&data::periodic(2 * BLOCK, period));
    }
}

#[test]
fn several_blocks_of_each_kind_of_data() {
    let len = 2 * BLOCK + 17;
    for plain in [
        data::text(len, 1),
        data::random(len, 2),
        data::runs(4 * len, 12, 3),
        data::fibonacci(len),
    ] {
        assert_decodes(&Kit::new(level_1()).check(&plain), &plain);
    }
}

#[test]
fn the_largest_block_has_the_most_selectors() {
    let plain = data::random(9 * BLOCK + 1, 4);
    let codec = Bzip2::default();
    assert!(codec.decode(&codec.encode(&plain).unwrap()).unwrap() == plain);
}

#[test]
fn blocks_that_expand_fifty_times() {
    let zeros = vec![0; 60 * BLOCK];
    assert_decodes(&Kit::new(level_1()).check(&zeros), &zeros);

    let plain = vec![255; BLOCK / 5 * 259];
    let block = Block::from_column(&vec![255; BLOCK], BLOCK - 1, &plain);
    assert_decodes(&stream(1, &[block]), &plain);
}
