//! Building the tuned structure, in one pass over the keys, a region at a time.
//! The regions do not depend on one another, so threads share them.
//!
//! Each key takes part in 34 comparisons, all in vectors. Sorting the n / 1,024 regions and filling
//! their sparse table take (n / 1,024) log n steps, which is less than n since log n < 32.

use std::hint::select_unpredictable as select;

use super::reach::{self, Reaches};
use super::staircases::{Staircase, Staircases};
use super::{BLOCK, Blocks, Placed, REGION, Regions, SmallArrayTables, Tuned};
use crate::error::Result;
use crate::parallel::for_each_part;
use crate::rmq::Key;
use crate::{cpu, mem};

/// The work for a region, counted in constant-time queries.
const REGION_COST: usize = REGION / 8;

/// The rows of the tables for some consecutive regions, which one thread fills.
struct RegionRows<'a, K> {
    /// For each key. There are none if the reaches are not kept.
    reaches: &'a mut [u8],
    /// For each block.
    minima: &'a mut [K],
    offsets: &'a mut [u8],
    suffixes: &'a mut [[u32; 2]],
    prefixes: &'a mut [[u32; 2]],
    /// For each region.
    regions: &'a mut [Placed],
}

impl<K> RegionRows<'_, K> {
    /// Splits off the rows of the first `count` regions, or of all that are left.
    fn split_off(&mut self, count: usize) -> Option<Self> {
        fn first<'a, T>(rows: &mut &'a mut [T], len: usize) -> &'a mut [T] {
            rows.split_off_mut(..len.min(rows.len())).unwrap_or_default()
        }
        (!self.regions.is_empty()).then(|| Self {
            reaches: first(&mut self.reaches, count * REGION),
            minima: first(&mut self.minima, count * BLOCK),
            offsets: first(&mut self.offsets, count * BLOCK),
            suffixes: first(&mut self.suffixes, count * BLOCK),
            prefixes: first(&mut self.prefixes, count * BLOCK),
            regions: first(&mut self.regions, count),
        })
    }
}

#[inline(never)]
pub fn build<K: Key>(keys: &[K]) -> Result<Tuned<K>> {
    let count = keys.len().div_ceil(BLOCK);
    let mut reaches = Reaches::room::<K>(keys.len())?;
    let (mut minima, mut offsets) = (mem::zeroed(count + 1)?, mem::zeroed(count + 1)?);
    let mut words = mem::zeroed::<u32>(4 * count)?;
    let mut regions = mem::zeroed(keys.len().div_ceil(REGION))?;

    let (suffixes, prefixes) = words.as_chunks_mut().0.split_at_mut(count);
    let mut rest = RegionRows {
        reaches: reaches.get_mut(..keys.len()).unwrap_or_default(),
        minima: &mut minima[..count],
        offsets: &mut offsets[..count],
        suffixes,
        prefixes,
        regions: &mut regions,
    };
    let cut = |len| std::iter::from_fn(move || rest.split_off(len));
    for_each_part(keys.len().div_ceil(REGION), REGION_COST, cut, |first, mut part| {
        let (mut region, mut start) = (Region::new(), first * REGION);
        while let Some(rows) = part.split_off(1) {
            region.fill(keys, start, rows);
            start += REGION;
        }
        Ok(())
    })?;
    Ok(Tuned {
        reach: Reaches::new(reaches),
        blocks: Blocks::new(minima, offsets)?,
        regions: Regions::new(regions)?,
        staircases: Staircases { words: words.into() },
        small: SmallArrayTables::new(),
    })
}

/// One region's keys and tables, which stay in the first-level cache.
struct Region<K: Key> {
    /// With the next block's, and padded with the greatest key.
    keys: [K::Signed; REGION + BLOCK],
    steps: Steps,
}

/// The tables of a region that are the same for keys of every width.
struct Steps {
    /// How many of its blocks have keys.
    blocks: usize,
    reaches: [u8; REGION],
    /// Scratch space for [`find`](Self::find).
    covered: [[u8; BLOCK + REGION]; 2],
    suffixes: [Staircase; BLOCK],
    prefixes: [Staircase; BLOCK],
}

impl Steps {
    /// Finds the steps of each block's staircases from the reaches. A suffix minimum reaches the end
    /// of its block. A prefix minimum is reached by no earlier key of its block.
    #[inline(never)]
    fn find(&mut self) {
        cpu::vectorised(
            #[inline(always)]
            || {
                // How far past each key, and inside its block, that key or an earlier one reaches.
                // Each round doubles the number of earlier keys that count. The first block of each
                // array is padding.
                let len = self.blocks.min(BLOCK) * BLOCK;
                let [mut covered, mut doubled] = self.covered.each_mut();
                let blocks = covered[BLOCK..][..len].as_chunks_mut::<BLOCK>().0.iter_mut();
                // Each block's reaches are copied, so that the compiler knows that no store alters them.
                for ((covered, &reaches), suffixes) in
                    blocks.zip(self.reaches.as_chunks::<BLOCK>().0).zip(&mut self.suffixes)
                {
                    suffixes.steps = cpu::bits_where(|at| reaches[at] as i8 > 30 - at as i8);
                    for (at, covered) in covered.iter_mut().enumerate() {
                        *covered = reaches[at].min(31 - at as u8);
                    }
                }
                for gap in [1, 2, 4, 8, 16] {
                    let pairs = covered[BLOCK..][..len].iter().zip(&covered[BLOCK - gap..]);
                    for (out, (&own, &earlier)) in doubled[BLOCK..].iter_mut().zip(pairs) {
                        *out = own.max(earlier.saturating_sub(gap as u8));
                    }
                    (covered, doubled) = (doubled, covered);
                }
                let blocks = covered[BLOCK - 1..][..len].as_chunks::<BLOCK>().0.iter();
                for (before, prefixes) in blocks.zip(&mut self.prefixes) {
                    prefixes.steps = cpu::bits_where(|at| before[31 - at] == 0);
                }
            },
        );
    }

    /// The offset in the region of a block's minimum, which is its first suffix minimum.
    #[inline(always)]
    fn block_min(&self, block: usize) -> usize {
        block * BLOCK + self.suffixes[block].steps.trailing_zeros() as usize % BLOCK
    }

    /// Copies the region's rows into the index.
    #[inline(never)]
    fn store(&self, reaches: &mut [u8], offsets: &mut [u8], words: [&mut [[u32; 2]]; 2]) {
        reaches.copy_from_slice(&self.reaches[..reaches.len()]);
        for (offset, suffixes) in offsets.iter_mut().zip(&self.suffixes) {
            *offset = (suffixes.steps.trailing_zeros() % 32) as u8;
        }
        for (words, staircases) in words.into_iter().zip([&self.suffixes, &self.prefixes]) {
            words.iter_mut().zip(staircases).for_each(|(words, stairs)| *words = stairs.to_words());
        }
    }
}

impl<K: Key> Region<K> {
    fn new() -> Self {
        let staircases = [Staircase { steps: 0, cut: BLOCK as u32, beyond: 0 }; BLOCK];
        Self {
            keys: [K::Signed::default(); REGION + BLOCK],
            steps: Steps {
                blocks: 0,
                reaches: [0; REGION],
                covered: [[0; BLOCK + REGION]; 2],
                suffixes: staircases,
                prefixes: staircases,
            },
        }
    }

    /// Fills the rows of the region that begins at `start`.
    fn fill(&mut self, keys: &[K], start: usize, rows: RegionRows<K>) {
        let (keys, blocks) = (&keys[start..], rows.minima.len().min(BLOCK));
        self.steps.blocks = blocks;
        let min = cpu::vectorised(
            #[inline(always)]
            || {
                for (slot, &key) in self.keys.iter_mut().zip(keys) {
                    *slot = key.to_signed();
                }
                let end = (blocks + 1) * BLOCK;
                self.keys[keys.len().min(end)..end].fill(K::MAX.to_signed());
                reach::measure::<K>(&self.keys, blocks, &mut self.steps.reaches);
                self.steps.find();
                for (block, minimum) in (0..blocks).zip(&mut *rows.minima) {
                    // The region after next arrives while the next is being compared.
                    for at in (0..BLOCK).step_by(64 / size_of::<K>()) {
                        cpu::prefetch_far(keys, 2 * REGION + block * BLOCK + at);
                    }
                    *minimum = K::from_signed(self.keys[self.steps.block_min(block)]);
                }
                self.join_prefixes(blocks);
                self.join_suffixes(blocks)
            },
        );
        rows.regions[0] = Placed::new(keys[min], start + min);
        self.steps.store(rows.reaches, rows.offsets, [rows.suffixes, rows.prefixes]);
    }

    #[inline(always)]
    fn block(&self, block: usize) -> &[K::Signed; BLOCK] {
        &self.keys.as_chunks().0[block]
    }

    /// From right to left, cuts each block's suffix minima at the minimum of the later blocks.
    /// Returns the offset of the region's leftmost minimum.
    #[inline(always)]
    fn join_suffixes(&mut self, blocks: usize) -> usize {
        let (mut least, mut beyond) = (K::MAX.to_signed(), 0);
        for block in (0..blocks).rev() {
            let (keys, min) = (self.block(block), self.steps.block_min(block));
            let cut = BLOCK as u32 - cpu::bits_where(|at| keys[at] > least).leading_ones();
            let suffixes = &mut self.steps.suffixes[block];
            (suffixes.cut, suffixes.beyond) = (cut, beyond as u32);
            let key = self.keys[min];
            (least, beyond) = select(key <= least, (key, min), (least, beyond));
        }
        beyond
    }

    /// From left to right, cuts each block's prefix minima at the minimum of the earlier blocks.
    #[inline(always)]
    fn join_prefixes(&mut self, blocks: usize) {
        let mut beyond = self.steps.block_min(0);
        let mut least = self.keys[beyond];
        for block in 1..blocks {
            let (keys, min) = (self.block(block), self.steps.block_min(block));
            let cut = BLOCK as u32 - cpu::bits_where(|at| keys[at] < least).trailing_zeros();
            let prefixes = &mut self.steps.prefixes[block];
            (prefixes.cut, prefixes.beyond) = (cut, beyond as u32);
            let key = self.keys[min];
            (least, beyond) = select(key < least, (key, min), (least, beyond));
        }
    }
}
