//! The block decomposition, and three methods that are instances of it.
//!
//! Cut the keys into blocks. A range is the tail of one block, some whole blocks, and the head of
//! another. One structure answers inside a block, and another across the array of block minima.
//! [`PlusMinusOne`](super::PlusMinusOne) is a fourth instance.

use std::hint::select_unpredictable as select;

use super::batch::in_lanes;
use super::{Key, Rmq, Scan, Span, SparseTable, min_by_argmin};
use crate::cpu;
use crate::cpu::lanes::{self, LANES, PerQuery};
use crate::error::Result;
use crate::host;
use crate::mem::{Buf, stored};

/// Blocks of √n, scans inside and across. O(n) to build, O(√n) per query.
pub type Sqrt<K> = Decomposition<K, ScanInside<true>, Scan>;

/// Blocks of log n, scans inside, a sparse table across. O(n) to build, O(log n) per query.
pub type BlockScan<K> = Decomposition<K, ScanInside<false>, SparseTable>;

/// Blocks of log n, sparse tables inside and across. O(n log log n) to build, O(1) per query.
pub type BlockSparseTable<K> = Decomposition<K, TablesInside, SparseTable>;

/// A range structure that answers only inside one block, and says how long a block is.
pub trait Inside<K: Key>: Rmq<K> {
    /// The number of keys in a block.
    fn block_len(&self) -> usize;

    /// Starts loading what [`least`](Inside::least) reads for a block.
    #[inline(always)]
    fn prefetch_block(&self, keys: &[K], block: usize) {
        cpu::prefetch_far(keys, block.wrapping_mul(self.block_len()));
    }

    /// The leftmost minimum of the keys `first..=last` of a block: its level and its position.
    #[inline(always)]
    fn least(&self, keys: &[K], block: usize, first: usize, last: usize) -> (K, usize) {
        let start = block * self.block_len();
        let position = self.argmin(keys, start + first, start + last + 1);
        (self.level(keys, position), position)
    }

    /// [`least`](Inside::least) for many parts of blocks.
    #[inline(never)]
    fn least_many(&self, keys: &[K], parts: &Parts) -> (PerQuery<K>, PerQuery<u32>) {
        lanes::unzip(|i| {
            let [block, first, last] =
                [&parts.blocks, &parts.firsts, &parts.lasts].map(|of| of[i] as usize);
            let (level, position) = self.least(keys, block, first, last);
            (level, position as u32)
        })
    }
}

/// For each of many blocks, its keys from one offset through another.
pub struct Parts<'a> {
    pub blocks: &'a PerQuery<u32>,
    pub firsts: &'a PerQuery<u32>,
    pub lasts: &'a PerQuery<u32>,
}

/// The decomposition: `I` answers inside a block, and `A` across blocks.
pub struct Decomposition<K, I, A> {
    inside: I,
    /// The [level](Rmq::level) of each block's minimum.
    minima: Buf<K>,
    across: A,
}

stored!([K: Key, I: Inside<K>, A: Rmq<K>] Decomposition<K, I, A> { inside, minima, across });

impl<K: Key, I: Inside<K>, A: Rmq<K>> Decomposition<K, I, A> {
    /// [`Rmq::argmin`] for many, in stages, so that the cache misses of one stage overlap.
    ///
    /// So as not to branch, every range has three parts. One that it lacks is stood in for by a key
    /// that an earlier part has too, and which therefore cannot win.
    #[inline(always)]
    fn argmins(&self, keys: &[K], spans: &PerQuery<Span>, out: &mut PerQuery<u32>) {
        let (inside, len) = (&self.inside, self.inside.block_len() as u32);
        // A division, by a reciprocal that is exact for 32-bit positions and 16-bit lengths.
        let reciprocal = u128::from((1 << 63) / u64::from(len) + 1);
        let cut = |position: u32| {
            let block = ((u128::from(position) * reciprocal) >> 63) as u32;
            inside.prefetch_block(keys, block as usize);
            (block, position - block * len)
        };
        let (firsts, froms) = lanes::unzip(|i| cut(spans[i].start));
        let (lasts, throughs) = lanes::unzip(|i| cut(spans[i].stop - 1));
        let (is_one_block, has_middle) =
            (|i: usize| firsts[i] == lasts[i], |i: usize| firsts[i] + 1 < lasts[i]);

        let (mut whole_blocks, mut middles) = ([Span::default(); LANES], [0; LANES]);
        for (i, blocks) in whole_blocks.iter_mut().enumerate() {
            let start = firsts[i] + u32::from(has_middle(i));
            *blocks = Span { start, stop: lasts[i].max(start + 1) };
        }
        self.across.argmin_many(&self.minima, &whole_blocks, &mut middles);
        let middles = lanes::map(|i| select(has_middle(i), middles[i].min(lasts[i]), firsts[i]));
        middles.iter().for_each(|&block| inside.prefetch_block(keys, block as usize));

        let parts = [
            Parts {
                blocks: &firsts,
                firsts: &froms,
                lasts: &lanes::map(|i| select(is_one_block(i), throughs[i], len - 1)),
            },
            Parts {
                blocks: &middles,
                firsts: &lanes::map(|i| select(has_middle(i), 0, froms[i])),
                lasts: &lanes::map(|i| select(has_middle(i), len - 1, froms[i])),
            },
            Parts {
                blocks: &lasts,
                firsts: &lanes::map(|i| select(is_one_block(i), throughs[i], 0)),
                lasts: &throughs,
            },
        ];
        let mut best = inside.least_many(keys, &parts[0]);
        for part in &parts[1..] {
            let (levels, positions) = inside.least_many(keys, part);
            best = lanes::unzip(|i| or_later((best.0[i], best.1[i]), (levels[i], positions[i])));
        }
        *out = best.1;
    }
}

/// Of two levels with their positions, the lower. A tie goes to the left.
#[inline(always)]
fn or_later<K: Key, P>(best: (K, P), later: (K, P)) -> (K, P) {
    (best.0.min(later.0), select(later.0 < best.0, later.1, best.1))
}

impl<K: Key, I: Inside<K>, A: Rmq<K>> Rmq<K> for Decomposition<K, I, A> {
    fn build(keys: &[K]) -> Result<Self> {
        let inside = I::build(keys)?;
        let len = inside.block_len();
        let minima = host::collect((0..keys.len()).step_by(len).map(|start| {
            inside.level(keys, inside.argmin(keys, start, keys.len().min(start + len)))
        }))?;
        let across = A::build(&minima)?;
        Ok(Self { inside, minima: minima.into(), across })
    }

    #[inline(never)]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        let (inside, len) = (&self.inside, self.inside.block_len());
        let (first, last) = (start / len, (stop - 1) / len);
        let (from, through) = (start % len, (stop - 1) % len);
        if first == last {
            return inside.least(keys, first, from, through).1;
        }
        let mut best = inside.least(keys, first, from, len - 1);
        if first + 1 < last {
            let middle = self.across.argmin(&self.minima, first + 1, last).min(last - 1);
            best = or_later(best, inside.least(keys, middle, 0, len - 1));
        }
        or_later(best, inside.least(keys, last, 0, through)).1
    }

    fn argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) {
        let one = |start, stop| self.argmin(keys, start, stop) as u32;
        in_lanes(spans, out, &one, &|spans, out| {
            cpu::vectorised(
                #[inline(always)]
                || {
                    for (spans, out) in spans.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
                        self.argmins(keys, spans, out);
                    }
                },
            );
        });
    }

    fn min_many(&self, keys: &[K], spans: &[Span], out: &mut [K]) {
        min_by_argmin(self, keys, spans, out);
    }

    fn cost(&self, len: usize) -> usize {
        3 * self.inside.cost(len) + self.across.cost(self.minima.len())
    }

    fn reads_keys(&self) -> bool {
        self.inside.reads_keys()
    }

    #[inline(always)]
    fn level(&self, keys: &[K], position: usize) -> K {
        self.inside.level(keys, position)
    }
}

/// About log₂ `len`, and at least 1.
fn log(len: usize) -> usize {
    len.max(2).ilog2() as usize
}

/// A stored block length, made safe to divide by.
fn usable(block_len: u64) -> usize {
    (block_len as u16).max(1).into()
}

/// Scans inside blocks of √n keys if `ROOT`, or else of log n.
pub struct ScanInside<const ROOT: bool> {
    block_len: u64,
}

stored!([const ROOT: bool] ScanInside<ROOT> { block_len });

impl<K: Key, const ROOT: bool> Inside<K> for ScanInside<ROOT> {
    fn block_len(&self) -> usize {
        usable(self.block_len)
    }
}

impl<K: Key, const ROOT: bool> Rmq<K> for ScanInside<ROOT> {
    fn build(keys: &[K]) -> Result<Self> {
        let block_len = if ROOT { keys.len().isqrt() } else { log(keys.len()) };
        Ok(Self { block_len: block_len as u64 })
    }

    #[inline]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        Scan {}.argmin(keys, start, stop)
    }

    fn cost(&self, _: usize) -> usize {
        Rmq::<K>::cost(&Scan {}, usable(self.block_len))
    }
}

/// A sparse table inside each block of log n keys.
pub struct TablesInside {
    block_len: u64,
    tables: SparseTable,
}

stored!([] TablesInside { block_len, tables });

impl<K: Key> Inside<K> for TablesInside {
    fn block_len(&self) -> usize {
        usable(self.block_len)
    }
}

impl<K: Key> Rmq<K> for TablesInside {
    fn build(keys: &[K]) -> Result<Self> {
        let block_len = log(keys.len());
        let tables = SparseTable::per_block(keys, block_len)?;
        Ok(Self { block_len: block_len as u64, tables })
    }

    #[inline(always)]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        self.tables.argmin(keys, start, stop)
    }
}
