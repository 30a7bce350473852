//! The sparse table. O(n log n) to build, O(1) per query.
//!
//! Level k holds the minimum of every window of 2ᵏ keys, found from two windows of the level below.
//! Any range is the union of two overlapping windows of one level.

use super::{Key, Rmq, lesser};
use crate::error::Result;
use crate::mem::{self, Packed, stored};

/// The minimum of every window whose length is a power of two.
pub struct SparseTable {
    /// `levels[k]` has each minimum's offset from the start of its window, which fits in k bits.
    levels: Vec<Packed>,
}

stored!([] SparseTable { levels });

impl SparseTable {
    /// A table for each run of `block_len` keys, side by side. It answers for ranges inside a run.
    pub(super) fn per_block<K: Key>(keys: &[K], block_len: usize) -> Result<Self> {
        // The minimum of the current level's window at each position, and its offset.
        let mut minima = mem::copied(keys)?;
        let mut offsets = mem::zeroed::<u32>(keys.len())?;
        let mut levels = vec![Packed::new(std::iter::empty(), 0)?];
        let mut half = 1;
        while 2 * half <= block_len.min(keys.len()) {
            let blocks = minima.chunks_mut(block_len).zip(offsets.chunks_mut(block_len));
            for (minima, offsets) in blocks {
                for left in 0..(minima.len() + 1).saturating_sub(2 * half) {
                    let right = left + half;
                    (minima[left], offsets[left]) = std::hint::select_unpredictable(
                        minima[right] < minima[left],
                        (minima[right], offsets[right] + half as u32),
                        (minima[left], offsets[left]),
                    );
                }
            }
            let windows = &offsets[..=keys.len() - 2 * half];
            levels.push(Packed::new(windows.iter().copied(), (2 * half - 1) as u32)?);
            half *= 2;
        }
        Ok(Self { levels })
    }
}

impl<K: Key> Rmq<K> for SparseTable {
    fn build(keys: &[K]) -> Result<Self> {
        Self::per_block(keys, keys.len())
    }

    #[inline(always)]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        let level = (stop - start).ilog2() as usize;
        let Some(offsets) = self.levels.get(level) else {
            return start;
        };
        let second = stop - (1 << level);
        lesser(keys, start + offsets.at(start), second + offsets.at(second))
    }

    #[inline(always)]
    fn prefetch(&self, _: &[K], start: usize, stop: usize) {
        let level = (stop - start).ilog2() as usize;
        if let Some(offsets) = self.levels.get(level) {
            offsets.prefetch(start);
            offsets.prefetch(stop - (1 << level));
        }
    }
}
