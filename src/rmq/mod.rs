//! Range-minimum structures over unsigned keys: one trait, and one file per structure.
//!
//! Types, directions and NaN are dealt with above this layer, by mapping values to keys.

mod blocks;
mod full_table;
mod key;
mod plus_minus_one;
mod scan;
mod segment_tree;
mod sparse_table;
mod tuned;

pub use blocks::{BlockScan, BlockSparseTable, Sqrt};
pub use full_table::{FullTable, check_full_table};
pub use key::Key;
pub use plus_minus_one::PlusMinusOne;
pub use scan::Scan;
pub use segment_tree::SegmentTree;
pub use sparse_table::SparseTable;
pub use tuned::Tuned;

use crate::error::Result;
use crate::mem::{Stored, Table};

/// The half-open range `start..stop`, as a batch holds it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub start: u32,
    pub stop: u32,
}

impl Span {
    /// From just after the lesser of two positions through the greater; if they are equal, that one
    /// position. It is never empty, whatever a damaged table has supplied.
    #[inline(always)]
    pub fn after_first(a: u32, b: u32) -> Self {
        let last = a.max(b) & (u32::MAX >> 1);
        Self { start: a.min(b).wrapping_add(1).min(last), stop: last + 1 }
    }

    /// Whether `position` is in the range.
    #[inline(always)]
    pub fn contains(self, position: u32) -> bool {
        position.wrapping_sub(self.start) < self.stop - self.start
    }

    /// The two ends, as indexes.
    #[inline(always)]
    pub fn ends(self) -> (usize, usize) {
        (self.start as usize, self.stop as usize)
    }
}

/// A structure that finds the leftmost minimum of a range of keys.
///
/// It keeps no copy of the keys: each query is given the ones that it was built from. Every range
/// is non-empty and in bounds, and a batch holds at most [`CHUNK`](crate::parallel::CHUNK) ranges.
pub trait Rmq<K: Key>: Stored + Send + Sync {
    /// Preprocesses `keys`.
    fn build(keys: &[K]) -> Result<Self>
    where
        Self: Sized;

    /// The position of the leftmost minimum of `keys[start..stop]`.
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize;

    /// The least of `keys[start..stop]`.
    #[inline]
    fn min(&self, keys: &[K], start: usize, stop: usize) -> K {
        keys.at(self.argmin(keys, start, stop))
    }

    /// Starts loading what a query for the range reads first.
    #[inline(always)]
    fn prefetch(&self, _keys: &[K], _start: usize, _stop: usize) {}

    /// [`argmin`](Rmq::argmin) for each range.
    fn argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) {
        spans.iter().for_each(|span| self.prefetch(keys, span.start as usize, span.stop as usize));
        for (span, out) in spans.iter().zip(out) {
            *out = self.argmin(keys, span.start as usize, span.stop as usize) as u32;
        }
    }

    /// [`min`](Rmq::min) for each range.
    fn min_many(&self, keys: &[K], spans: &[Span], out: &mut [K]) {
        spans.iter().for_each(|span| self.prefetch(keys, span.start as usize, span.stop as usize));
        for (span, out) in spans.iter().zip(out) {
            *out = self.min(keys, span.start as usize, span.stop as usize);
        }
    }

    /// The first position in `start..stop` whose key is at most `bound`.
    ///
    /// Unless a structure knows better, a bisection: O(log n) queries over O(n) keys in all.
    fn first_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        let holds_one = |from, to| keys.at(self.argmin(keys, from, to)) <= bound;
        let (mut low, mut high) = (start, stop);
        while high - low > 1 {
            let middle = low.midpoint(high);
            if holds_one(low, middle) {
                high = middle;
            } else {
                low = middle;
            }
        }
        (keys.at(low) <= bound).then_some(low)
    }

    /// Catches up with a change to `keys[position]`: by starting again, unless a structure knows
    /// better.
    fn update(&mut self, keys: &[K], _position: usize) -> Result<()>
    where
        Self: Sized,
    {
        Self::build(keys).map(|rebuilt| *self = rebuilt)
    }

    /// Makes now whatever allocations a structure's own [`update`](Rmq::update) would need.
    fn prepare_for_updates(&mut self) -> Result<()> {
        Ok(())
    }

    /// The work for one query over `len` keys, counted in constant-time queries. It decides how a
    /// batch is split, and so how soon it can be interrupted.
    fn cost(&self, _len: usize) -> usize {
        1
    }

    /// Whether queries read the keys. If not, an empty slice will do for them.
    fn reads_keys(&self) -> bool {
        true
    }

    /// A number that is ordered as the key at `position` is: the key itself, for a structure that
    /// reads keys.
    #[inline(always)]
    fn level(&self, keys: &[K], position: usize) -> K {
        keys.at(position)
    }
}

/// Of two positions, the one with the lesser key; `left` on a tie.
#[inline(always)]
fn lesser<K: Key>(keys: &[K], left: usize, right: usize) -> usize {
    std::hint::select_unpredictable(keys.at(right) < keys.at(left), right, left)
}
