//! The public stages, on input that no codec has checked.

#![no_main]

use rumple::bwt::{Inverter, Sorter, suffix_array};
use rumple::huffman::{BlockCoder, canonical_codes, limited_code_lengths};
use rumple_fuzz::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Case {
        bytes,
        choices: [choice, setting],
        ..
    } = Case::new(data);
    match choice % 3 {
        0 => transform(bytes, 1 + usize::from(setting)),
        1 => block_coder(bytes, usize::from(setting).pow(2)),
        _ => {
            if let Ok(lengths) = limited_code_lengths(bytes, setting % 33) {
                assert!(lengths.iter().all(|&length| length <= setting % 33));
                canonical_codes(&lengths).unwrap();
            }
        }
    }
});

fn transform(block: &[u8], lanes: usize) {
    let mut suffixes: Vec<u32> = (0..block.len() as u32).collect();
    suffixes.sort_by_key(|&start| &block[start as usize..]);
    assert_eq!(suffix_array(block).unwrap(), suffixes);

    let (mut last_column, mut restored, mut rows) =
        (block.to_vec(), vec![0; block.len()], vec![0; lanes]);
    Sorter::new()
        .transform(block, &mut last_column, &mut rows)
        .unwrap();
    Inverter::new()
        .invert(&last_column, &rows, &mut restored)
        .unwrap();
    assert_eq!(restored, block);
    // Any bytes may claim to be a last column.
    Inverter::new().invert(block, &rows, &mut restored).unwrap();
}

/// The kernel for each kind of processor must agree with the others, on damaged blocks too.
fn block_coder(bytes: &[u8], plain_len: usize) {
    let outcome = |(_, mut coder): (&str, BlockCoder)| {
        let (mut packed, mut plain) = (
            vec![0; BlockCoder::max_packed_len(bytes.len())],
            vec![0; bytes.len()],
        );
        let len = coder.encode(bytes, &mut packed).unwrap();
        packed.truncate(len);
        assert_eq!(
            (coder.decode(&packed, &mut plain), &plain[..]),
            (Ok(len), bytes)
        );
        let mut damaged = vec![0; plain_len];
        (
            packed,
            coder
                .decode(bytes, &mut damaged)
                .map(|used| (used, damaged)),
        )
    };
    let outcomes: Vec<_> = BlockCoder::for_each_processor().map(outcome).collect();
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]));
}
