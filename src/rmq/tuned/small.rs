//! Full sparse tables for a small array, built once enough batch queries have been asked.
//!
//! While all its tables stay in the cache, a query is paid for in instructions, and nothing takes
//! fewer than a plain sparse table. Their size is capped, so the index's is still O(n).

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Placed, PowerTable};
use crate::cpu;
use crate::cpu::lanes::{LANES, PerQuery};
use crate::error::Result;
use crate::mem::{self, Archive, SavedArray, Stored, Table};
use crate::parallel::CHUNK;
use crate::rmq::{Key, Span, Unchecked};

/// The longest array that gets tables. They then take at most 17 MiB for minima and 9 for positions.
const LONGEST: usize = (1 << 17) - 1;
/// After this many queries for each key, a table would have saved about what it costs to build.
const QUERIES_PER_KEY: usize = 8;

/// One table for each kind of batch. They are never saved.
pub struct SmallArrayTables<K> {
    minima: OnDemand<PowerTable<K>>,
    positions: OnDemand<Ranks>,
}

impl<K: Key> SmallArrayTables<K> {
    /// No tables yet.
    pub fn new() -> Self {
        Self { minima: OnDemand::new(), positions: OnDemand::new() }
    }

    /// No tables, however many queries come.
    pub fn never() -> Self {
        Self { minima: OnDemand::never(), positions: OnDemand::never() }
    }

    /// Finds the minima of whole [`PerQuery`] of ranges, or returns `None` for want of a table.
    pub fn min_many(&self, keys: &[K], spans: &[Span], out: &mut [K]) -> Option<()> {
        let table = self.minima.get(keys.len(), spans.len(), || PowerTable::new(keys, &[]))?;
        answer_spans(
            spans,
            out,
            #[inline(always)]
            |ends, out| table.minima(ends, out),
        )
    }

    /// The same for their positions.
    pub fn argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) -> Option<()> {
        let placed =
            || mem::collect(keys.iter().enumerate().map(|(at, &key)| Placed::new(key, at)));
        let ranks = self.positions.get(keys.len(), spans.len(), || Ranks::new(placed()?))?;
        ranks.argmin_many(spans, out)
    }

    /// [`min_many`](Self::min_many) from unchecked ranges, if the table has been built.
    pub fn min_in_one_pass(&self, len: usize, ranges: Unchecked, out: &mut [K]) -> Option<()> {
        let table = self.minima.table.get()?;
        answer_unchecked(
            len,
            ranges,
            out,
            #[inline(always)]
            |ends, out| table.minima(ends, out),
        )
    }

    /// The same for their positions.
    pub fn argmin_in_one_pass(&self, len: usize, ranges: Unchecked, out: &mut [i64]) -> Option<()> {
        self.positions.table.get()?.argmin_in_one_pass(len, ranges, out)
    }
}

/// Calls `answer([starts, stops], out)` on each 64 ranges.
#[inline(always)]
fn answer_spans<T>(
    spans: &[Span],
    out: &mut [T],
    answer: impl Fn([&PerQuery<u32>; 2], &mut PerQuery<T>),
) -> Option<()> {
    cpu::vectorised(
        #[inline(always)]
        || {
            for (spans, out) in spans.as_chunks::<LANES>().0.iter().zip(out.as_chunks_mut().0) {
                let (mut froms, mut tos) = ([0; LANES], [0; LANES]);
                for (i, span) in spans.iter().enumerate() {
                    (froms[i], tos[i]) = (span.start, span.stop);
                }
                answer([&froms, &tos], out);
            }
        },
    );
    Some(())
}

/// The same from arguments that are still in main memory, so that the wait for them overlaps the
/// work. `None` unless they are whole [`PerQuery`] of ranges that are not empty and lie within `len`.
#[inline(always)]
fn answer_unchecked<T>(
    len: usize,
    ranges: Unchecked,
    out: &mut [T],
    answer: impl Fn([&PerQuery<u32>; 2], &mut PerQuery<T>),
) -> Option<()> {
    let (out, []) = out.as_chunks_mut() else { return None };
    let (starts, stops) =
        (ranges.starts.as_chunks::<LANES>().0, ranges.stops.as_chunks::<LANES>().0);
    cpu::vectorised(
        #[inline(always)]
        move || {
            for (out, (starts, stops)) in out.iter_mut().zip(starts.iter().zip(stops)) {
                for row in (CHUNK..CHUNK + LANES).step_by(8) {
                    Unchecked { starts, stops }.prefetch(row);
                    cpu::prefetch_far(out, row);
                }
                let (mut froms, mut tos, mut all_bits, mut signs) = ([0; LANES], [0; LANES], 0, 0);
                for (i, (&start, &stop)) in starts.iter().zip(stops).enumerate() {
                    all_bits |= start | stop;
                    let (start, stop) = (start as u32, stop as u32);
                    signs |=
                        stop.wrapping_sub(start).wrapping_sub(1) | (len as u32).wrapping_sub(stop);
                    (froms[i], tos[i]) = (start, stop);
                }
                if all_bits >> 31 != 0 || signs >> 31 != 0 {
                    return None;
                }
                answer([&froms, &tos], out);
            }
            Some(())
        },
    )
}

/// A table of the keys' ranks, leftmost first among equals.
struct Ranks {
    /// Each entry is a rank, above the [`LOW_BITS`] of its position.
    table: PowerTable<u32>,
    /// The position of each rank.
    positions: Vec<u32>,
}

/// The bits that a rank leaves free. They tell the positions of all but the widest ranges apart.
const LOW_BITS: u32 = (LONGEST as u32).leading_zeros();
const LOW_MASK: u32 = (1 << LOW_BITS) - 1;

impl Ranks {
    fn new(mut keys: Vec<Placed>) -> Result<Self> {
        Placed::sort(&mut keys);
        let positions = mem::collect(keys.into_iter().map(Placed::position))?;
        let mut entries = mem::zeroed::<u32>(positions.len())?;
        for (&position, rank) in positions.iter().zip(0u32..) {
            entries[position as usize] = rank << LOW_BITS | position & LOW_MASK;
        }
        Ok(Self { table: PowerTable::new(&entries, &[])?, positions })
    }

    fn argmin_many(&self, spans: &[Span], out: &mut [u32]) -> Option<()> {
        answer_spans(
            spans,
            out,
            #[inline(always)]
            |ends, out| self.argmins(ends, out),
        )
    }

    fn argmin_in_one_pass(&self, len: usize, ranges: Unchecked, out: &mut [i64]) -> Option<()> {
        answer_unchecked(
            len,
            ranges,
            out,
            #[inline(always)]
            |ends, out| self.argmins(ends, out),
        )
    }

    #[inline(always)]
    fn argmins<T: From<u32>>(
        &self,
        ends @ [starts, stops]: [&PerQuery<u32>; 2],
        out: &mut PerQuery<T>,
    ) {
        let mut entries = [0; LANES];
        self.table.minima(ends, &mut entries);
        let widths = (0..LANES).fold(0, |bits, i| bits | stops[i].wrapping_sub(starts[i]));
        if widths <= LOW_MASK {
            for (entry, &start) in entries.iter_mut().zip(starts) {
                *entry = start + (entry.wrapping_sub(start) & LOW_MASK);
            }
        } else {
            let positions = &*self.positions;
            for entry in &mut entries {
                *entry = positions.at((*entry >> LOW_BITS) as usize);
            }
        }
        for (out, &entry) in out.iter_mut().zip(&entries) {
            *out = entry.into();
        }
    }
}

/// A table, or how many queries have been answered without it.
struct OnDemand<T> {
    table: OnceLock<T>,
    queries: AtomicUsize,
}

impl<T> OnDemand<T> {
    fn new() -> Self {
        Self { table: OnceLock::new(), queries: AtomicUsize::new(0) }
    }

    fn never() -> Self {
        Self { table: OnceLock::new(), queries: AtomicUsize::new(usize::MAX / 2) }
    }

    /// The table, if any, for `count` more queries over `len` keys.
    #[inline]
    fn get(&self, len: usize, count: usize, build: impl FnOnce() -> Result<T>) -> Option<&T> {
        if len <= LONGEST && self.table.get().is_none() {
            // Just one call crosses the threshold, so just one thread builds, and none waits for it.
            // If it runs out of memory, or a fork leaves it behind, queries go on without a table.
            let before = self.queries.fetch_add(count, Relaxed);
            if (1..=count).contains(&(QUERIES_PER_KEY * len.max(1024)).saturating_sub(before)) {
                self.table.set(build().ok()?).ok()?;
            }
        }
        self.table.get()
    }
}

impl<K: Key> Stored for SmallArrayTables<K> {
    fn columns<'a>(&'a self, _: &str, _: &mut Vec<SavedArray<'a>>) {}

    fn restore(_: &str, _: &Archive) -> Result<Self> {
        Ok(Self::new())
    }

    fn nbytes(&self) -> usize {
        let of_ranks = |ranks: &Ranks| ranks.table.nbytes() + size_of_val(&*ranks.positions);
        self.minima.table.get().map_or(0, Stored::nbytes)
            + self.positions.table.get().map_or(0, of_ranks)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rmq::tests::{check, shapes};
    use crate::rmq::{Rmq, Tuned};

    /// Asks `count` queries of each kind, and returns the bytes of the tables after that.
    fn ask(tables: &SmallArrayTables<u64>, keys: &[u64], count: usize) -> usize {
        let spans = vec![Span { start: 0, stop: 1 }; count];
        tables.min_many(keys, &spans, &mut vec![0; count]);
        tables.argmin_many(keys, &spans, &mut vec![0; count]);
        tables.nbytes()
    }

    #[test]
    fn the_tables_come_when_they_pay_and_give_the_same_answers() {
        let small = [1, 2, 1000].into_iter().flat_map(shapes::<u64>);
        for keys in small.chain([1 << 16, (1 << 16) + 1].map(|len| shapes(len).swap_remove(2))) {
            let index = Tuned::build(&keys).unwrap();
            assert_eq!(ask(&index.small, &keys, 4096), 0);
            assert!(
                ask(&index.small, &keys, 1 << 15.max(keys.len().ilog2() + 4)) >= 12 * keys.len()
            );
            check(&index, &keys);
        }
    }

    #[test]
    fn the_tables_are_capped() {
        let bytes = |len: usize| ask(&SmallArrayTables::new(), &vec![0; len], 1 << 20);
        assert!((25 << 20..=26 << 20).contains(&bytes(LONGEST)));
        assert_eq!(bytes(LONGEST + 1), 0);
    }
}
