//! Range-minimum structures over unsigned keys: one trait, and one file per structure.
//!
//! Types, directions and NaN are dealt with above this layer, by mapping values to keys.

mod batch;
mod blocks;
mod full_table;
mod key;
mod plus_minus_one;
mod scan;
mod search;
mod segment_tree;
mod sparse_table;
mod tuned;

pub use batch::min_by_argmin;
pub use blocks::{BlockScan, BlockSparseTable, Sqrt};
pub use full_table::{FullTable, check_full_table};
pub use key::Key;
pub use plus_minus_one::PlusMinusOne;
pub use scan::Scan;
pub use search::NOT_FOUND;
pub use segment_tree::SegmentTree;
pub use sparse_table::SparseTable;
pub use tuned::Tuned;

use std::hint::select_unpredictable as select;

use crate::cpu::prefetch_far;
use crate::error::{Error, Result};
use crate::mem::{Stored, Table};
use crate::parallel::CHUNK;

/// The half-open range `start..stop`, as a batch holds it.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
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

    /// The two ends, as indexes.
    #[inline(always)]
    pub fn ends(self) -> (usize, usize) {
        (self.start as usize, self.stop as usize)
    }
}

/// The ranges of a batch as its caller holds them, from some row to the last. They may be anything.
#[derive(Clone, Copy)]
pub struct Unchecked<'a> {
    pub starts: &'a [i64],
    pub stops: &'a [i64],
}

impl Unchecked<'_> {
    /// Those from `row` on.
    #[inline(always)]
    pub fn from(self, row: usize) -> Self {
        Self { starts: &self.starts[row..], stops: &self.stops[row..] }
    }

    /// Starts loading both ends of a row, which need not exist.
    #[inline(always)]
    pub fn prefetch(self, row: usize) {
        prefetch_far(self.starts, row);
        prefetch_far(self.stops, row);
    }
}

/// A structure that finds the leftmost minimum of a range of keys.
///
/// It keeps no copy of the keys: each query is given the ones that it was built from. Every range
/// is in bounds, and non-empty except in a search. A batch holds at most [`CHUNK`] ranges.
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

    /// [`argmin`](Rmq::argmin) for each range.
    fn argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) {
        for (span, out) in spans.iter().zip(out) {
            *out = self.argmin(keys, span.start as usize, span.stop as usize) as u32;
        }
    }

    /// [`min`](Rmq::min) for each range.
    fn min_many(&self, keys: &[K], spans: &[Span], out: &mut [K]) {
        for (span, out) in spans.iter().zip(out) {
            *out = self.min(keys, span.start as usize, span.stop as usize);
        }
    }

    /// [`argmin_many`](Rmq::argmin_many) in a loop that also reads and checks the ranges, for a
    /// structure so quick that separate passes would add a third to its time. `None` if it has no
    /// such loop, or if a range is empty or out of bounds.
    fn argmin_in_one_pass(&self, _keys: &[K], _: Unchecked, _out: &mut [i64]) -> Option<()> {
        None
    }

    /// The same for [`min_many`](Rmq::min_many).
    fn min_in_one_pass(&self, _keys: &[K], _: Unchecked, _out: &mut [K]) -> Option<()> {
        None
    }

    /// The first position in `start..stop`, which may be empty, whose key is at most `bound`.
    ///
    /// The default is an exponential search: O(log d) queries for an answer d keys away.
    fn first_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        search::shared_gallop::<true>(start, stop, &|from, to| self.min(keys, from, to) <= bound)
    }

    /// The last such position: the mirror image of [`first_at_most`](Rmq::first_at_most).
    fn last_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        search::shared_gallop::<false>(start, stop, &|from, to| self.min(keys, from, to) <= bound)
    }

    /// [`first_at_most`](Rmq::first_at_most) for each range and its bound, or [`NOT_FOUND`].
    fn first_at_most_many(&self, keys: &[K], spans: &[Span], bounds: &[K], out: &mut [u32]) {
        search::each(spans, bounds, out, &|from, to, bound| {
            self.first_at_most(keys, from, to, bound)
        });
    }

    /// [`last_at_most`](Rmq::last_at_most) for each range and its bound, or [`NOT_FOUND`].
    fn last_at_most_many(&self, keys: &[K], spans: &[Span], bounds: &[K], out: &mut [u32]) {
        search::each(spans, bounds, out, &|from, to, bound| {
            self.last_at_most(keys, from, to, bound)
        });
    }

    /// Updates the index after `keys[position]` changes, if the structure is one that can.
    fn update(&mut self, _keys: &[K], _position: usize) -> Result<()> {
        Err(Error::invalid("only a dynamic index can be updated"))
    }

    /// Allocates in advance whatever [`update`](Rmq::update) needs, so that it cannot then fail.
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

/// The queries that every structure answers in the same way, from its others.
impl<K: Key> dyn Rmq<K> + '_ {
    /// The position of the rightmost minimum of `keys[start..stop]`. It costs two queries if the
    /// minimum is unique, and a search if it is tied.
    #[inline(never)]
    pub fn last_argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        let first = self.argmin(keys, start, stop);
        let least = keys.at(first);
        if !(start..stop - 1).contains(&first) || self.min(keys, first + 1, stop) != least {
            return first;
        }
        self.last_at_most(keys, first + 1, stop, least).unwrap_or(first)
    }

    /// [`last_argmin`](Self::last_argmin) for each range.
    pub fn last_argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) {
        let (mut after, mut least) = ([Span::default(); CHUNK], [K::default(); CHUNK]);
        let (after, least) = (&mut after[..spans.len()], &mut least[..spans.len()]);
        self.argmin_many(keys, spans, out);
        for ((span, &first), after) in spans.iter().zip(&*out).zip(&mut *after) {
            prefetch_far(keys, first as usize);
            *after = Span { start: first.saturating_add(1).min(span.stop - 1), stop: span.stop };
        }
        self.min_many(keys, after, least);
        // Only a range whose minimum comes again is left to search.
        for ((after, &first), &least) in after.iter_mut().zip(&*out).zip(&*least) {
            after.stop = select(keys.at(first as usize) == least, after.stop, after.start);
        }
        let mut last = [0; CHUNK];
        self.last_at_most_many(keys, after, least, &mut last[..spans.len()]);
        for (out, last) in out.iter_mut().zip(last) {
            *out = select(last == NOT_FOUND, *out, last);
        }
    }
}

/// Of two positions, the one with the lesser key; `left` on a tie.
#[inline(always)]
fn lesser<K: Key>(keys: &[K], left: usize, right: usize) -> usize {
    select(keys.at(right) < keys.at(left), right, left)
}

#[cfg(test)]
mod tests;
