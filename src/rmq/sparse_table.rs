//! The sparse table. O(n log n) to build, O(1) per query.
//!
//! Level k holds the minimum of every window of 2ᵏ keys, found from two windows of the level below.
//! Any range is the union of two overlapping windows of one level.

use super::{Key, Rmq, Span, lesser, min_by_argmin};
use crate::cpu::{self, Scratch};
use crate::error::Result;
use crate::host;
use crate::mem::{self, Packed, PackedEntry, stored};

/// The minimum of every window whose length is a power of two.
pub struct SparseTable {
    /// `levels[k]` has each minimum's offset from the start of its window, which fits in k bits.
    levels: Vec<Packed>,
}

stored!([] SparseTable { levels });

impl SparseTable {
    /// A table for each run of `block_len` keys, side by side. It answers for ranges inside a run.
    #[inline(never)]
    pub(super) fn per_block<K: Key>(keys: &[K], block_len: usize) -> Result<Self> {
        // The minimum of the current level's window at each position, and its offset.
        let mut minima = mem::copied(keys)?;
        let mut offsets = mem::zeroed::<u32>(keys.len())?;
        let mut levels = vec![Packed::new(std::iter::empty(), 0)?];
        let mut half = 1;
        while 2 * half <= block_len.min(keys.len()) {
            let blocks = minima.chunks_mut(block_len).zip(offsets.chunks_mut(block_len));
            let mut pace = host::Pace::default();
            for (minima, offsets) in blocks {
                pace.advance(minima.len())?;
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

    /// For each range, the positions of the minima of its two windows.
    fn candidates<'a>(&self, spans: &[Span], out: &'a mut Scratch<[u32; 2]>) -> &'a [[u32; 2]] {
        cpu::vectorised(
            #[inline(always)]
            || {
                let mut windows = Scratch::<_>::default();
                let windows = windows.collect(spans.iter().map(
                    #[inline(always)]
                    |span| {
                        let both = self.windows(span.start as usize, span.stop as usize);
                        both.iter().for_each(|(_, offset)| offset.prefetch());
                        both
                    },
                ));
                out.collect(
                    windows.iter().map(|&[left, right]| [candidate(left), candidate(right)]),
                );
            },
        );
        out.filled()
    }

    /// The two windows that cover a range: where each starts, and its entry.
    #[inline(always)]
    fn windows(&self, start: usize, stop: usize) -> [(u32, PackedEntry<'_>); 2] {
        let level = (stop - start).ilog2() as usize;
        // Only a corrupt file lacks the level.
        let Some(offsets) = self.levels.get(level) else {
            return [(start as u32, PackedEntry::ZERO); 2];
        };
        let right = stop - (1 << level);
        [(start as u32, offsets.entry(start)), (right as u32, offsets.entry(right))]
    }
}

/// The position of a window's minimum.
#[inline(always)]
fn candidate((start, offset): (u32, PackedEntry)) -> u32 {
    start.wrapping_add(offset.read())
}

impl<K: Key> Rmq<K> for SparseTable {
    fn build(keys: &[K]) -> Result<Self> {
        Self::per_block(keys, keys.len())
    }

    #[inline(always)]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        let [left, right] = self.windows(start, stop).map(candidate);
        lesser(keys, left as usize, right as usize)
    }

    /// The same in stages, so that the cache misses of one stage overlap.
    #[inline(never)]
    fn argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) {
        let mut candidates = Scratch::default();
        let candidates = self.candidates(spans, &mut candidates);
        cpu::prefetch_each(keys, candidates.as_flattened());
        for (&[left, right], out) in candidates.iter().zip(out) {
            *out = lesser(keys, left as usize, right as usize) as u32;
        }
    }

    fn min_many(&self, keys: &[K], spans: &[Span], out: &mut [K]) {
        min_by_argmin(self, keys, spans, out);
    }
}
