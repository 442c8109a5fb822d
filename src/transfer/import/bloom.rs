//! A set of fixed size, which may take something for a member but never forgets one.

use std::hash::{DefaultHasher, Hash, Hasher};

/// With 8 MiB, about one in 70,000 is taken for a member among a million, and one in 25 among ten million.
const BITS: usize = 1 << 26;
const PROBES: usize = 4;

pub struct Bloom(Vec<u64>);

impl Default for Bloom {
    fn default() -> Self {
        Self(vec![0; BITS / 64])
    }
}

impl Bloom {
    /// Returns whether it may have been there before.
    pub fn add(&mut self, hash: u64) -> bool {
        let was_there = self.has(hash);
        places(hash).for_each(|(word, bit)| self.0[word] |= bit);
        was_there
    }

    pub fn has(&self, hash: u64) -> bool {
        places(hash).all(|(word, bit)| self.0[word] & bit != 0)
    }
}

pub fn hash(item: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    item.hash(&mut hasher);
    hasher.finish()
}

fn places(hash: u64) -> impl Iterator<Item = (usize, u64)> {
    let (start, step) = (hash as u32 as usize, (hash >> 32) as usize | 1);
    (0..PROBES)
        .map(move |nth| start.wrapping_add(nth.wrapping_mul(step)) % BITS)
        .map(|at| (at / 64, 1 << (at % 64)))
}
