//! Range minima where neighbouring keys differ by exactly one. O(n) to build, O(1) per query.
//!
//! This is the structure of Bender and Farach-Colton (2000). Blocks hold b ≈ ½ log n keys, so the
//! sparse table over their minima has O(n) entries. Inside a block, where the minimum lies depends
//! only on the pattern of ups and downs, its *fingerprint*. There are 2ᵇ⁻¹ < √n fingerprints, so a
//! table of all b² answers for each of them is o(n), and blocks that look alike share a table.
//!
//! A block is stored as its fingerprint and its first key. Queries never read the keys.

use super::blocks::{Decomposition, Inside, Parts};
use super::{Key, Rmq, SparseTable};
use crate::cpu::lanes::{self, LANES, PerQuery};
use crate::cpu::prefetch_far;
use crate::error::Result;
use crate::host;
use crate::mem::{self, Buf, Table, stored};

/// Fingerprinted blocks under a sparse table. Each step between keys is read as one up or one down.
pub type PlusMinusOne<K> = Decomposition<K, Fingerprints<K>, SparseTable>;

/// The answers inside blocks.
pub struct Fingerprints<K> {
    /// At most 16, which is ½ log n for the longest Euler tour.
    block_len: u64,
    /// Bit i is set if the step from the block's key i to key i + 1 is up.
    fingerprints: Buf<u16>,
    /// The height of each block's first key above the lowest key of all.
    bases: Buf<K>,
    /// The offset of the minimum, by fingerprint, first offset and last offset.
    tables: Buf<u8>,
}

stored!([K: Key] Fingerprints<K> { block_len, fingerprints, bases, tables });

/// How far a block has risen after its first `steps` steps.
#[inline(always)]
fn rise(fingerprint: u16, steps: usize) -> i32 {
    let ups = (u32::from(fingerprint) & ((1 << steps as u32) - 1)).count_ones();
    2 * ups as i32 - steps as i32
}

#[inline(always)]
fn risen<K: Key>(base: K, rise: i32) -> K {
    K::from_low_bits(base.into().wrapping_add_signed(rise.into()))
}

/// The table of every fingerprint of a block of `len` keys, by dynamic programming.
fn tables(len: usize) -> Result<Vec<u8>> {
    let mut tables = mem::zeroed::<u8>((len * len) << (len - 1))?;
    for (table, fingerprint) in tables.chunks_mut(len * len).zip(0..=u16::MAX) {
        for (first, row) in table.chunks_mut(len).enumerate() {
            let mut best = first;
            for (last, answer) in row.iter_mut().enumerate().skip(first) {
                if rise(fingerprint, last) < rise(fingerprint, best) {
                    best = last;
                }
                *answer = best as u8;
            }
        }
    }
    Ok(tables)
}

impl<K: Key> Fingerprints<K> {
    /// The height of a block's key above the lowest key of all.
    #[inline(always)]
    fn height(&self, block: usize, offset: usize) -> K {
        risen(self.bases.at(block), rise(self.fingerprints.at(block), offset % 16))
    }
}

impl<K: Key> Inside<K> for Fingerprints<K> {
    #[inline(always)]
    fn block_len(&self) -> usize {
        self.block_len.clamp(1, 16) as usize
    }

    #[inline(always)]
    fn prefetch_block(&self, _: &[K], block: usize) {
        prefetch_far(&self.fingerprints, block);
        prefetch_far(&self.bases, block);
    }

    #[inline(always)]
    fn least(&self, _: &[K], block: usize, first: usize, last: usize) -> (K, usize) {
        let (len, table) = (self.block_len(), usize::from(self.fingerprints.at(block)));
        let offset = usize::from(self.tables.at((table * len + first) * len + last));
        (self.height(block, offset), block * len + offset)
    }

    #[inline(always)]
    fn least_many(
        &self,
        _: &[K],
        &Parts { blocks, firsts, lasts }: &Parts,
    ) -> (PerQuery<K>, PerQuery<u32>) {
        let len = self.block_len() as u32;
        let (mut fingerprints, mut bases, mut offsets) =
            ([0; LANES], [K::default(); LANES], [0; LANES]);
        lanes::gather(&self.fingerprints, blocks, &mut fingerprints);
        lanes::gather(&self.bases, blocks, &mut bases);
        let entries =
            lanes::map(|i| (u32::from(fingerprints[i]) * len + firsts[i]) * len + lasts[i]);
        lanes::gather(&self.tables, &entries, &mut offsets);
        let rises = lanes::map(|i| rise(fingerprints[i], usize::from(offsets[i] % 16)));
        (
            lanes::map(|i| risen(bases[i], rises[i])),
            lanes::map(|i| (blocks[i] * len).wrapping_add(offsets[i].into())),
        )
    }
}

impl<K: Key> Rmq<K> for Fingerprints<K> {
    fn build(keys: &[K]) -> Result<Self> {
        let len = (keys.len().max(2).ilog2() as usize).div_ceil(2);
        // A fingerprint here has one more bit: the step into the next block.
        let steps = |start: usize| {
            let pairs = keys[start..].windows(2).take(len).enumerate();
            pairs.fold(0, |bits, (i, pair)| bits | u16::from(pair[1] > pair[0]) << i)
        };
        let mut fingerprints = host::collect((0..keys.len()).step_by(len).map(steps))?;

        let (mut height, mut lowest) = (0i64, 0i64);
        for pair in keys.windows(2) {
            height += if pair[1] > pair[0] { 1 } else { -1 };
            lowest = lowest.min(height);
        }
        let mut height = -lowest;
        let bases = mem::collect(fingerprints.iter_mut().map(|fingerprint| {
            let base = K::from_low_bits(height as u64);
            height += i64::from(rise(*fingerprint, len));
            *fingerprint &= (1 << (len - 1)) - 1;
            base
        }))?;
        Ok(Self {
            block_len: len as u64,
            fingerprints: fingerprints.into(),
            bases: bases.into(),
            tables: tables(len)?.into(),
        })
    }

    #[inline(always)]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        let block = start / self.block_len();
        let first = start - block * self.block_len();
        self.least(keys, block, first, first + (stop - 1 - start)).1
    }

    fn reads_keys(&self) -> bool {
        false
    }

    #[inline(always)]
    fn level(&self, _: &[K], position: usize) -> K {
        let block = (position as u32 / self.block_len() as u32) as usize;
        self.height(block, position - block * self.block_len())
    }
}
