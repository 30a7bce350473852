//! The block decomposition, and three methods that are instances of it.
//!
//! Cut the keys into blocks. A range is the tail of one block, some whole blocks, and the head of
//! another. One structure answers inside a block, and another across the array of block minima.
//! [`PlusMinusOne`](super::PlusMinusOne) is a fourth instance.

use std::hint::select_unpredictable;

use super::{Key, Rmq, Scan, SparseTable};
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};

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
}

/// The decomposition: `I` answers inside a block, and `A` across blocks.
pub struct Blocks<K, I, A> {
    inside: I,
    /// The [level](Rmq::level) of each block's minimum.
    minima: Buf<K>,
    across: A,
}

stored!([K: Key, I: Inside<K>, A: Rmq<K>] Blocks<K, I, A> { inside, minima, across });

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
        let len = self.inside.block_len();
        let (first, last) = (start / len, (stop - 1) / len);
        if first == last {
            return self.inside.argmin(keys, start, stop);
        }
        // Pairs compare by level and then by position, so the leftmost minimum is the least.
        let inside = |from, to| {
            let position = self.inside.argmin(keys, from, to);
            (self.inside.level(keys, position), position)
        };
        let (tail, head) = (inside(start, (first + 1) * len), inside(last * len, stop));
        let best = select_unpredictable(head.0 < tail.0, head, tail);
        if first + 1 < last {
            let block = self.across.argmin(&self.minima, first + 1, last).min(last - 1);
            if (self.minima.at(block), block * len) < best {
                return self.inside.argmin(keys, block * len, (block + 1) * len);
            }
        }
        best.1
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
