//! Tells a block of noise, such as compressed or encrypted data, without sorting it.
//!
//! Noise is the slowest input to sort, and is stored in the end. The transform gains only where some
//! bytes are commoner than others, or where equal bytes stand together in the last column.

use alloc::vec::Vec;

use rumple_transform::count_bytes;

/// In a shorter block, chance moves both measures too far.
const LEAST_LEN: usize = 1 << 20;

/// This much of its start rules out most other blocks, and spares counting all of their bytes.
const GLANCE_LEN: usize = 2048;

/// In noise, two bytes are equal once in 256 times. Within these limits there is hardly a percent to gain.
const LEAST_ODDS_IN_BLOCK: u64 = 255;
const LEAST_ODDS_IN_COLUMN: usize = 160;

/// The rows that start with this byte show a long repeat, even if it has only two copies.
const SAMPLED_BYTE: u8 = 0x5B;
/// The rows at this spacing show a short repeat that lacks that byte, if it has many copies.
const SAMPLE_SPACING: usize = 251;

pub(super) fn is_noise(block: &[u8]) -> bool {
    block.len() >= LEAST_LEN
        && has_most_values(&block[..GLANCE_LEN])
        && has_even_counts(block)
        && has_no_clusters(block)
}

fn has_most_values(bytes: &[u8]) -> bool {
    count_bytes(bytes)
        .iter()
        .filter(|&&count| count == 0)
        .count()
        < 16
}

fn has_even_counts(block: &[u8]) -> bool {
    let square = |count: u64| count * count;
    let equal_pairs: u64 = count_bytes(block)
        .map(|count| square(count.into()))
        .iter()
        .sum();
    equal_pairs <= square(block.len() as u64) / LEAST_ODDS_IN_BLOCK
}

/// Sorts a sample of the rows, and looks for equal neighbours among their last bytes.
fn has_no_clusters(block: &[u8]) -> bool {
    // Each window is a row's last byte and then its first seven. In a key, the last byte is lowest.
    let (windows, is_by_byte) = (block.windows(8), |window: &&[u8]| window[1] == SAMPLED_BYTE);
    let spaced = windows
        .clone()
        .step_by(SAMPLE_SPACING)
        .filter(|window| !is_by_byte(window));
    let key = |window: &[u8]| u64::from_be_bytes(window.as_chunks().0[0]).rotate_left(8);
    let mut keys: Vec<u64> = windows.filter(is_by_byte).chain(spaced).map(key).collect();
    keys.sort_unstable();
    let equal = keys
        .windows(2)
        .filter(|pair| pair[0] as u8 == pair[1] as u8);
    equal.count() < keys.len() / LEAST_ODDS_IN_COLUMN
}

#[cfg(test)]
mod tests {
    use super::*;
    use rumple_codec::testkit::data;

    const LEN: usize = 2 * LEAST_LEN;

    #[test]
    fn random_bytes_are_noise() {
        assert!((1..4).all(|seed| is_noise(&data::random(LEN, seed))));
    }

    #[test]
    fn noise_with_a_fiftieth_to_gain_is_not() {
        let changed = |change: &dyn Fn(&mut [u8])| {
            let mut block = data::random(LEN, 1);
            change(&mut block);
            block
        };
        let part = LEN / 50;
        assert!(!is_noise(&changed(&|block| block[LEN - part..].fill(0))));
        assert!(!is_noise(&changed(
            &|block| block.copy_within(..part, LEN / 2)
        )));
        let header: Vec<u8> = (100..200).collect();
        assert!(!is_noise(&changed(&|block| {
            for packet in block.chunks_exact_mut(50 * header.len()) {
                packet[..header.len()].copy_from_slice(&header);
            }
        })));
        // Every byte and every pair of bytes is as common as any other, but two predict a third.
        assert!(!is_noise(&changed(&|block| {
            for at in (2..LEN).step_by(4) {
                block[at - 2] = block[at - 1] ^ block[at];
            }
        })));
    }
}
