//! A Bloom filter. The import uses it to remember what a file contains, in constant memory.
//!
//! The `fastbloom` crate would work as well, but it cannot be built without `portable-atomic`. That
//! would add two crates and a build script to every build, in place of these few lines.

use std::hash::{DefaultHasher, Hash, Hasher};

/// With these 8 MiB, the false positive rate is about 1 in 70,000 for a million items, and 1 in 25
/// for ten million.
const BIT_COUNT: usize = 1 << 26;
const BITS_PER_ITEM: usize = 4;

/// A set of hashes that can have false positives, but no false negatives.
pub struct BloomFilter {
    words: Vec<u64>,
}

impl Default for BloomFilter {
    fn default() -> Self {
        Self { words: vec![0; BIT_COUNT / 64] }
    }
}

impl BloomFilter {
    /// Adds a hash, and returns whether it may have been present already.
    pub fn insert(&mut self, hash: u64) -> bool {
        let was_present = self.contains(hash);
        for bit in bit_indexes(hash) {
            self.words[bit / 64] |= 1 << (bit % 64);
        }
        was_present
    }

    /// Returns whether a hash may have been added.
    pub fn contains(&self, hash: u64) -> bool {
        bit_indexes(hash).all(|bit| self.words[bit / 64] & (1 << (bit % 64)) != 0)
    }
}

/// Hashes an item for the filter.
pub fn hash(item: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    item.hash(&mut hasher);
    hasher.finish()
}

/// Derives an item's bits from the two halves of its hash (double hashing). The step is odd, so
/// that the bits are distinct.
fn bit_indexes(hash: u64) -> impl Iterator<Item = usize> {
    let start = hash as u32 as usize;
    let step = (hash >> 32) as usize | 1;
    (0..BITS_PER_ITEM).map(move |probe| start.wrapping_add(probe.wrapping_mul(step)) % BIT_COUNT)
}
