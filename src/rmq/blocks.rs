//! The block decomposition, and three methods that are instances of it.
//!
//! Cut the keys into blocks. A range is the tail of one block, some whole blocks, and the head of
//! another. One structure answers inside a block, and another across the array of block minima.
//! [`PlusMinusOne`](super::PlusMinusOne) is a fourth instance.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::{Key, Rmq, Scan, Span, SparseTable};
use crate::cpu;
use crate::error::Result;
use crate::mem::{self, Buf, stored};
use crate::parallel::CHUNK;

/// Blocks of √n, scans inside and across. O(n) to build, O(√n) per query.
pub type Sqrt<K> = Blocks<K, ScanInside<true>, Scan>;

/// Blocks of log n, scans inside, a sparse table across. O(n) to build, O(log n) per query.
pub type BlockScan<K> = Blocks<K, ScanInside<false>, SparseTable>;

/// Blocks of log n, sparse tables inside and across. O(n log log n) to build, O(1) per query.
pub type BlockSparseTable<K> = Blocks<K, TablesInside, SparseTable>;

/// A range structure that answers only inside one block, and says how long a block is.
pub trait Inside<K: Key>: Rmq<K> {
    /// The number of keys in a block.
    fn block_len(&self) -> usize;

    /// The block that holds a position.
    #[inline(always)]
    fn block_of(&self, position: usize) -> usize {
        position / self.block_len()
    }

    /// The leftmost minimum of the keys `first..=last` of a block: its level and its position.
    #[inline(always)]
    fn least(&self, keys: &[K], block: usize, first: usize, last: usize) -> (K, usize) {
        let start = block * self.block_len();
        let position = self.argmin(keys, start + first, start + last + 1);
        (self.level(keys, position), position)
    }
}

/// The decomposition: `I` answers inside a block, and `A` across blocks.
pub struct Blocks<K, I, A> {
    inside: I,
    /// The [level](Rmq::level) of each block's minimum.
    minima: Buf<K>,
    across: A,
}

stored!([K: Key, I: Inside<K>, A: Rmq<K>] Blocks<K, I, A> { inside, minima, across });

impl<K: Key, I: Inside<K>, A: Rmq<K>> Blocks<K, I, A> {
    /// The blocks between those at the two ends of a range.
    #[inline(always)]
    fn whole_blocks(&self, start: usize, stop: usize) -> Range<usize> {
        self.inside.block_of(start) + 1..self.inside.block_of(stop - 1)
    }

    /// The leftmost of those blocks with the least minimum, if there are any.
    #[inline(always)]
    fn middle(&self, start: usize, stop: usize) -> Option<usize> {
        let Range { start: from, end: to } = self.whole_blocks(start, stop);
        (from < to).then(|| self.across.argmin(&self.minima, from, to).min(to - 1))
    }

    /// The answer, given the [`middle`](Self::middle).
    #[inline(always)]
    fn with_middle(&self, keys: &[K], start: usize, stop: usize, middle: Option<usize>) -> usize {
        let (inside, len) = (&self.inside, self.inside.block_len());
        let (first, last) = (inside.block_of(start), inside.block_of(stop - 1));
        let (from, through) = (start - first * len, stop - 1 - last * len);
        if first == last {
            return inside.least(keys, first, from, through).1;
        }
        // Only a lower level wins, so a tie goes to the left.
        let or_later = |best: (K, usize), later: (K, usize)| select(later.0 < best.0, later, best);
        let mut best = inside.least(keys, first, from, len - 1);
        if let Some(block) = middle {
            best = or_later(best, inside.least(keys, block, 0, len - 1));
        }
        or_later(best, inside.least(keys, last, 0, through)).1
    }
}

impl<K: Key, I: Inside<K>, A: Rmq<K>> Rmq<K> for Blocks<K, I, A> {
    fn build(keys: &[K]) -> Result<Self> {
        let inside = I::build(keys)?;
        let len = inside.block_len();
        let minima = mem::collect((0..keys.len()).step_by(len).map(|start| {
            inside.level(keys, inside.argmin(keys, start, keys.len().min(start + len)))
        }))?;
        let across = A::build(&minima)?;
        Ok(Self { inside, minima: minima.into(), across })
    }

    #[inline(always)]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        self.with_middle(keys, start, stop, self.middle(start, stop))
    }

    /// The same in stages, so that the cache misses of one stage overlap.
    fn argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) {
        cpu::vectorised(
            #[inline(always)]
            || {
                for (start, stop) in spans.iter().map(|span| span.ends()) {
                    self.inside.prefetch(keys, start, start + 1);
                    self.inside.prefetch(keys, stop - 1, stop);
                    let Range { start: from, end: to } = self.whole_blocks(start, stop);
                    if from < to {
                        self.across.prefetch(&self.minima, from, to);
                    }
                }
                let mut middles = [None; CHUNK];
                for (span, middle) in spans.iter().zip(&mut middles) {
                    *middle = self.middle(span.start as usize, span.stop as usize);
                }
                for ((span, middle), out) in spans.iter().zip(middles).zip(out) {
                    *out = self.with_middle(keys, span.start as usize, span.stop as usize, middle)
                        as u32;
                }
            },
        );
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
