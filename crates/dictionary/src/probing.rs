//! The textbook hash table: open addressing with linear probing.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

const FIRST_SLOT_COUNT: usize = 16;

/// A map that keeps each entry in the first free slot at or after the one its key hashes to.
///
/// It doubles when half full, and never removes a single entry, which is all that a dictionary
/// coder needs. The hash has no secret key, so bound the number of entries that strangers choose.
///
/// ```
/// let mut codes = rumple_dictionary::ProbingTable::new();
/// codes.insert("ab", 256);
/// assert_eq!(codes.get(&"ab"), Some(&256));
/// assert_eq!(codes.get(&"ba"), None);
/// ```
#[derive(Clone, Debug)]
pub struct ProbingTable<K, V> {
    /// A power of two of slots, at most half of them taken, so every probe ends.
    slots: Vec<Option<(K, V)>>,
    len: usize,
}

impl<K: Hash + Eq, V> ProbingTable<K, V> {
    /// An empty table.
    pub fn new() -> Self {
        Self {
            slots: free_slots(FIRST_SLOT_COUNT),
            len: 0,
        }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value of `key`, if it has one.
    pub fn get(&self, key: &K) -> Option<&V> {
        self.slots[self.probe(key)].as_ref().map(|(_, value)| value)
    }

    /// Sets the value of `key`, and returns the one it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        if self.len == self.slots.len() / 2 {
            self.grow();
        }
        let slot = self.probe(&key);
        let replaced = self.slots[slot].replace((key, value));
        self.len += usize::from(replaced.is_none());
        replaced.map(|(_, value)| value)
    }

    /// Removes every entry, and keeps the memory.
    pub fn clear(&mut self) {
        self.slots.fill_with(|| None);
        self.len = 0;
    }

    /// The slot that holds `key`, or else the free one where it belongs.
    fn probe(&self, key: &K) -> usize {
        let mut hasher = FibonacciHasher(0);
        key.hash(&mut hasher);
        // A product's high bits are its best mixed.
        let mut slot = (hasher.finish() >> (u64::BITS - self.slots.len().ilog2())) as usize;
        while self.slots[slot]
            .as_ref()
            .is_some_and(|(other, _)| other != key)
        {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    fn grow(&mut self) {
        let larger = free_slots(2 * self.slots.len());
        for entry in core::mem::replace(&mut self.slots, larger)
            .into_iter()
            .flatten()
        {
            let slot = self.probe(&entry.0);
            self.slots[slot] = Some(entry);
        }
    }
}

impl<K: Hash + Eq, V> Default for ProbingTable<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

fn free_slots<T>(count: usize) -> Vec<Option<T>> {
    core::iter::repeat_with(|| None).take(count).collect()
}

/// Knuth's multiplicative hash, a byte at a time.
struct FibonacciHasher(u64);

impl Hasher for FibonacciHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        /// 2⁶⁴ divided by the golden ratio.
        const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
        for &byte in bytes {
            self.0 = (self.0.rotate_left(u8::BITS) ^ u64::from(byte)).wrapping_mul(MULTIPLIER);
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::collections::BTreeMap;
    use proptest::prelude::*;

    /// A key with only three hashes, so that probes are long and wrap around.
    #[derive(Debug, PartialEq, Eq)]
    struct Colliding(u16);

    impl Hash for Colliding {
        fn hash<H: Hasher>(&self, hasher: &mut H) {
            (self.0 % 3).hash(hasher);
        }
    }

    fn check<K: Hash + Eq>(entries: &[(u16, u8)], key: fn(u16) -> K) {
        let (mut table, mut model) = (ProbingTable::new(), BTreeMap::new());
        for &(number, value) in entries {
            assert_eq!(
                table.insert(key(number), value),
                model.insert(number, value)
            );
            assert_eq!(table.len(), model.len());
        }
        assert!((0..300).all(|number| table.get(&key(number)) == model.get(&number)));
        table.clear();
        assert!(table.is_empty() && (0..300).all(|number| table.get(&key(number)).is_none()));
    }

    proptest! {
        #![proptest_config(rumple_codec::testkit::seeded())]

        #[test]
        fn agrees_with_a_b_tree(entries in prop::collection::vec((0..300_u16, any::<u8>()), 0..400)) {
            check(&entries, |number| number);
            check(&entries, Colliding);
        }
    }
}
