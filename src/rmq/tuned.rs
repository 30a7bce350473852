//! The tuned default. O(n) to build, O(1) per query, and about 3.5 bytes a key.
//!
//! A query is paid for in cache misses, so the layout keeps the tables small and the keys unread.
//!
//! - A range of up to 32 keys is answered by [`Reach`].
//! - For longer ones the keys are cut into blocks of 32. The blocks are *ranked* by their minima,
//!   leftmost first among equals, and a sparse table holds the least rank of every 2ᵏ blocks. A rank
//!   is four bytes whatever the key, compares without a look at the keys, and settles ties.
//! - The two blocks at the ends of a range lie only partly inside it. A part cannot hold anything
//!   less than its whole block does, so it is searched only if the block outranks those between.
//!   For a wide range that is rare, unless the keys trend.
//!
//! Sorting the n / 32 blocks and filling their table take (n / 32) log n steps, and log n < 32.
//!
//! A batch goes through these steps in stages. Each stage prefetches what the next will read, and
//! collects the queries that need it without branching, so that many misses are in flight at once.

use std::hint::select_unpredictable as select;

use super::reach::{Reach, WINDOW as BLOCK};
use super::{Key, Rmq, Scan, Span};
use crate::cpu::{self, prefetch};
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};
use crate::parallel::CHUNK;

/// Reaches within blocks, and a sparse table of ranks across them.
pub struct Tuned<K> {
    reach: Reach,
    /// One row per level, as long as there are blocks: the least rank of the 2ᵏ blocks from each.
    ranks: Buf<u32>,
    /// By rank, each block's minimum, and a last entry that loses to any key.
    least: Buf<K>,
    /// By rank, where that minimum is.
    places: Buf<u32>,
}

stored!([K: Key] Tuned<K> { reach, ranks, least, places });

/// A part of a range that [`Reach`] is to search: the query's number, and the keys.
#[derive(Clone, Copy, Default)]
struct Part {
    start: u32,
    len: u16,
    query: u16,
}

impl Part {
    #[inline(always)]
    fn new(query: usize, start: usize, stop: usize) -> Self {
        Self { start: start as u32, len: (stop - start) as u16, query: query as u16 }
    }
}

impl<K: Key> Tuned<K> {
    #[inline(always)]
    fn blocks(&self) -> usize {
        self.places.len().saturating_sub(1)
    }

    /// The two table entries that cover the blocks `from..to`; for none, entries to ignore.
    #[inline(always)]
    fn windows(&self, from: usize, to: usize) -> (usize, usize) {
        let level = ((to - from) | 1).ilog2() as usize;
        let row = level * self.blocks();
        (row + from, row + to - (1 << level))
    }

    /// The least rank among the blocks `from..to`, where `from > 0`; for none, the last rank.
    #[inline(always)]
    fn least_rank(&self, from: usize, to: usize) -> u32 {
        let (left, right) = self.windows(from, to);
        let rank = self.ranks.at(left).min(self.ranks.at(right));
        select(from < to, rank, self.blocks() as u32)
    }

    /// The staged query. It always finds the `least` keys if `!PLACES`, and their `places` if
    /// `PLACES`; the other array is scratch.
    #[inline(always)]
    fn batch<const PLACES: bool>(
        &self,
        keys: &[K],
        spans: &[Span],
        least: &mut [K],
        places: &mut [u32],
    ) {
        let (least, places) = (&mut least[..spans.len()], &mut places[..spans.len()]);
        let mut parts = [Part::default(); 2 * CHUNK];
        let mut count = 0;

        // Short ranges are one part each. Long ones need the table.
        let mut long = [0u16; CHUNK];
        let mut longs = 0;
        for (query, span) in spans.iter().enumerate() {
            let (start, stop) = span.ends();
            if stop - start <= BLOCK {
                self.reach.prefetch(start);
                parts[count % (2 * CHUNK)] = Part::new(query, start, stop);
                count += 1;
            } else {
                let (first, last) = (start / BLOCK, (stop - 1) / BLOCK);
                let (left, right) = self.windows(first + 1, last);
                for entry in [left, right, first, last] {
                    prefetch(&self.ranks, entry);
                }
                long[longs % CHUNK] = query as u16;
                longs += 1;
            }
        }
        let shorts = count;

        // The whole blocks of the long ranges, and the end parts that might beat them.
        for &query in &long[..longs] {
            let query = usize::from(query);
            let (start, stop) = spans[query].ends();
            let (first, last) = (start / BLOCK, (stop - 1) / BLOCK);
            let rank = self.least_rank(first + 1, last);
            parts[count % (2 * CHUNK)] = Part::new(query, start, (first + 1) * BLOCK);
            count += usize::from(self.ranks.at(first) < rank);
            parts[count % (2 * CHUNK)] = Part::new(query, last * BLOCK, stop);
            count += usize::from(self.ranks.at(last) < rank);
            places[query] = rank;
        }
        for part in &parts[shorts..count] {
            self.reach.prefetch(part.start as usize);
        }
        for &query in &long[..longs] {
            let query = usize::from(query);
            let rank = places[query] as usize;
            least[query] = self.least.at(rank);
            if PLACES {
                places[query] = self.places.at(rank);
            }
        }

        // Each part shrinks to its minimum, whose key then competes.
        for (number, part) in parts[..count].iter_mut().enumerate() {
            let place = self.reach.argmin(part.start as usize, part.len.into());
            part.start = place as u32;
            if !PLACES || number >= shorts {
                prefetch(keys, place);
            }
        }
        for part in &parts[..shorts] {
            if PLACES {
                places[usize::from(part.query)] = part.start;
            } else {
                least[usize::from(part.query)] = keys.at(part.start as usize);
            }
        }
        for part in &parts[shorts..count] {
            let (query, key) = (usize::from(part.query), keys.at(part.start as usize));
            if PLACES {
                let wins =
                    (key < least[query]) | (key == least[query]) & (part.start < places[query]);
                places[query] = select(wins, part.start, places[query]);
            }
            least[query] = least[query].min(key);
        }
    }
}

impl<K: Key> Rmq<K> for Tuned<K> {
    fn build(keys: &[K]) -> Result<Self> {
        let reach = Reach::new(keys)?;
        let blocks = keys.len().div_ceil(BLOCK);
        let mut minima = mem::with_capacity(blocks + 1)?;
        minima.extend((0..keys.len()).step_by(BLOCK).map(|start| {
            let place = reach.argmin(start, BLOCK.min(keys.len() - start));
            (keys[place], place as u32)
        }));
        minima.sort_unstable();

        let levels = blocks.max(1).ilog2() as usize + 1;
        let mut ranks = mem::zeroed::<u32>(levels * blocks)?;
        for (rank, &(_, place)) in minima.iter().enumerate() {
            ranks[place as usize / BLOCK] = rank as u32;
        }
        cpu::vectorised(
            #[inline(always)]
            || {
                for level in 1..levels {
                    let (below, row) = ranks[(level - 1) * blocks..].split_at_mut(blocks);
                    let halves = below.iter().zip(&below[1 << (level - 1)..]);
                    for (entry, (&left, &right)) in row.iter_mut().zip(halves) {
                        *entry = left.min(right);
                    }
                }
            },
        );

        minima.push((K::MAX, u32::MAX));
        Ok(Self {
            reach,
            ranks: ranks.into(),
            least: mem::collect(minima.iter().map(|&(key, _)| key))?.into(),
            places: mem::collect(minima.iter().map(|&(_, place)| place))?.into(),
        })
    }

    #[inline]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        if stop - start <= BLOCK {
            return self.reach.argmin(start, stop - start);
        }
        let (first, last) = (start / BLOCK, (stop - 1) / BLOCK);
        let rank = self.least_rank(first + 1, last);
        let mut best = (self.least.at(rank as usize), self.places.at(rank as usize) as usize);
        for (block, from, to) in [(first, start, (first + 1) * BLOCK), (last, last * BLOCK, stop)] {
            if self.ranks.at(block) < rank {
                let place = self.reach.argmin(from, to - from);
                best = best.min((keys.at(place), place));
            }
        }
        best.1
    }

    fn argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) {
        cpu::vectorised(
            #[inline(always)]
            || self.batch::<true>(keys, spans, &mut [K::default(); CHUNK], out),
        );
    }

    fn min_many(&self, keys: &[K], spans: &[Span], out: &mut [K]) {
        cpu::vectorised(
            #[inline(always)]
            || self.batch::<false>(keys, spans, out, &mut [0; CHUNK]),
        );
    }

    /// Scans to the end of the first block, gallops over blocks, and scans the one it stops at.
    fn first_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        let scan = |from: usize| {
            let to = (from / BLOCK + 1) * BLOCK;
            Scan {}.first_at_most(keys, from, stop.min(to), bound)
        };
        let (mut block, blocks) = (start / BLOCK + 1, stop.div_ceil(BLOCK));
        // Whether the 2ᵏ blocks from this one exist and hold no answer.
        let can_skip = |block: usize, level: usize| {
            block + (1 << level) <= blocks
                && self.least.at(self.ranks.at(level * self.blocks() + block) as usize) > bound
        };
        scan(start).or_else(|| {
            let mut level = 0;
            while can_skip(block, level) {
                block += 1 << level;
                level += 1;
            }
            for level in (0..level).rev() {
                block += usize::from(can_skip(block, level)) << level;
            }
            scan(block * BLOCK)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn equals_a_scan<K: Key>() {
        let mut rng = fastrand::Rng::with_seed(7);
        for (len, largest) in [(31, 3), (200, u64::MAX), (3000, 200), (3000, u64::MAX)] {
            let keys: Vec<K> = (0..len).map(|_| K::truncate(rng.u64(..=largest))).collect();
            let index = Tuned::build(&keys).unwrap();
            // Every start, so that ranges slide across every edge of a block and of a tile.
            for width in
                [1, 2, 31, 32, 33, 64, 65, 100, 1000].into_iter().filter(|&width| width <= len)
            {
                let spans: Vec<Span> =
                    (0..=len - width).map(|start| Span { start, stop: start + width }).collect();
                for spans in spans.chunks(CHUNK) {
                    let (mut places, mut least) = ([0; CHUNK], [K::MAX; CHUNK]);
                    index.argmin_many(&keys, spans, &mut places);
                    index.min_many(&keys, spans, &mut least);
                    for (i, (start, stop)) in spans.iter().map(|span| span.ends()).enumerate() {
                        let right = Scan {}.argmin(&keys, start, stop);
                        assert_eq!(index.argmin(&keys, start, stop), right);
                        assert_eq!((places[i] as usize, least[i]), (right, keys[right]));
                    }
                }
            }
        }
    }

    #[test]
    fn every_back_end_and_width_equals_a_scan() {
        cpu::on_every_back_end(|| {
            equals_a_scan::<u8>();
            equals_a_scan::<u16>();
            equals_a_scan::<u32>();
            equals_a_scan::<u64>();
        });
    }
}
