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
//! - A wide range first tries a shortcut (Kowalski and Grabowski, 2018). A second table, over at
//!   most 1,024 *regions*, stays in the cache and gives the minimum of the regions that cover the
//!   range. If that lies inside the range it is the answer, as it usually is unless the keys trend.
//!
//! Sorting the n / 32 blocks and filling their table take (n / 32) log n steps, and log n < 32.
//! [`batch`] has the same query again, in stages, with two more shortcuts for ties and slopes.

mod batch;
mod rank_table;
mod reach;

use super::{Key, Rmq, Scan, Span};
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};
use crate::parallel::CHUNK;
use batch::Chunk;
use rank_table::RankTable;
use reach::{Reach, WINDOW};

const BLOCK: u32 = WINDOW as u32;
/// Their table then takes 44 KiB, and about one uniform range in a hundred misses the shortcut.
const MOST_REGIONS: usize = 1024;
/// What a region in which the keys fall adds to [`Tuned::turns`]. One in which they rise adds 1.
const FALLS: u32 = 1 << 16;

/// Reaches within blocks, and sparse tables of ranks across them.
pub struct Tuned<K> {
    reach: Reach,
    blocks: RankTable,
    regions: RankTable,
    /// A region has 2 to this power keys.
    region_bits: u64,
    /// Before each region and after the last, a count of those that fall and of those that rise.
    turns: Buf<u32>,
    /// By rank, each block's minimum, and a last entry that loses to any key.
    least: Buf<K>,
    /// By rank, where that minimum is.
    places: Buf<u32>,
}

stored!([K: Key] Tuned<K> { reach, blocks, regions, region_bits, turns, least, places });

impl<K: Key> Tuned<K> {
    /// The regions that cover a range.
    #[inline(always)]
    fn covering(&self, Span { start, stop }: Span) -> (u32, u32) {
        let bits = self.region_bits as u32 % 32;
        (start >> bits, ((stop - 1) >> bits) + 1)
    }

    /// The rank of the block with a range's minimum, if the shortcut finds it.
    #[inline(always)]
    fn shortcut(&self, span: Span) -> Option<u32> {
        // A range narrower than a region would mostly miss.
        if (span.stop - span.start) >> (self.region_bits % 32) == 0 {
            return None;
        }
        let (from, to) = self.covering(span);
        Some(self.regions.least(from, to))
            .filter(|&rank| span.contains(self.places.at(rank as usize)))
    }

    /// The least key of a range longer than a block, and its place.
    #[inline(always)]
    fn best(&self, keys: &[K], span @ Span { start, stop }: Span) -> (K, u32) {
        let of_rank = |rank: u32| (self.least.at(rank as usize), self.places.at(rank as usize));
        if let Some(rank) = self.shortcut(span) {
            return of_rank(rank);
        }
        let (first, last) = (start / BLOCK, (stop - 1) / BLOCK);
        let rank = self.blocks.least(first + 1, last);
        let mut best = of_rank(rank);
        for (block, from, to) in [(first, start, (first + 1) * BLOCK), (last, last * BLOCK, stop)] {
            if self.blocks.entries().at(block as usize) < rank {
                let place = self.reach.argmin(from as usize, (to - from) as usize);
                best = best.min((keys.at(place), place as u32));
            }
        }
        best
    }
}

impl<K: Key> Rmq<K> for Tuned<K> {
    fn build(keys: &[K]) -> Result<Self> {
        let count = keys.len().div_ceil(WINDOW);
        let mut minima = mem::with_capacity(count + 1)?;
        let reach = Reach::new(keys, |place| minima.push((keys[place], place as u32)))?;
        minima.sort_unstable();

        let blocks = RankTable::new(count, count as u32, |ranks| {
            for (&(_, place), rank) in minima.iter().zip(0..) {
                ranks[(place / BLOCK) as usize] = rank;
            }
        })?;
        let per_region = count.div_ceil(MOST_REGIONS).next_power_of_two().max(2);
        let regions = RankTable::new(count.div_ceil(per_region), count as u32, |ranks| {
            for (rank, from) in ranks.iter_mut().zip((0..count).step_by(per_region)) {
                *rank = blocks.least(from as u32, count.min(from + per_region) as u32);
            }
        })?;
        let (mut turns, region_len) = (vec![0], per_region * WINDOW);
        for start in (0..keys.len()).step_by(region_len) {
            let through_next = &keys[start..keys.len().min(start + region_len + 1)];
            let falls = u32::from(!through_next.is_sorted());
            let rises = u32::from(!through_next.is_sorted_by(|a, b| a >= b));
            turns.push(turns[turns.len() - 1] + falls * FALLS + rises);
        }
        minima.push((K::MAX, u32::MAX));
        Ok(Self {
            reach,
            blocks,
            regions,
            region_bits: region_len.ilog2().into(),
            turns: turns.into(),
            least: mem::collect(minima.iter().map(|&(key, _)| key))?.into(),
            places: mem::collect(minima.iter().map(|&(_, place)| place))?.into(),
        })
    }

    #[inline]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        match stop - start {
            len @ ..=WINDOW => self.reach.argmin(start, len),
            _ => self.best(keys, Span { start: start as u32, stop: stop as u32 }).1 as usize,
        }
    }

    #[inline]
    fn min(&self, keys: &[K], start: usize, stop: usize) -> K {
        match stop - start {
            len @ ..=WINDOW => keys.at(self.reach.argmin(start, len)),
            _ => self.best(keys, Span { start: start as u32, stop: stop as u32 }).0,
        }
    }

    fn argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) {
        let (least, places) = (&mut [K::default(); CHUNK][..spans.len()], &mut out[..spans.len()]);
        Chunk::<K, true> { index: self, keys, spans, least, places }.answer();
    }

    fn min_many(&self, keys: &[K], spans: &[Span], out: &mut [K]) {
        let (least, places) = (&mut out[..spans.len()], &mut [0; CHUNK][..spans.len()]);
        Chunk::<K, false> { index: self, keys, spans, least, places }.answer();
    }

    /// Scans to the end of the first block, gallops over blocks, and scans the one it stops at.
    fn first_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        let scan = |from: usize| {
            let to = (from / WINDOW + 1) * WINDOW;
            Scan {}.first_at_most(keys, from, stop.min(to), bound)
        };
        let (mut block, blocks) = (start / WINDOW + 1, stop.div_ceil(WINDOW));
        // Whether the 2ᵏ blocks from this one exist and hold no answer.
        let can_skip = |block: usize, level: u32| {
            let rank = || self.blocks.entries().at(self.blocks.entry(level, block as u32) as usize);
            block + (1 << level) <= blocks && self.least.at(rank() as usize) > bound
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
            scan(block * WINDOW)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cpu;

    fn equals_a_scan<K: Key>() {
        let mut rng = fastrand::Rng::with_seed(7);
        let sizes = [(31, 3), (200, u64::MAX), (3000, 200), (3000, u64::MAX), (3000, 9)];
        for ((len, largest), order) in
            sizes.into_iter().flat_map(|size| [0, 1, 2, 3].map(|order| (size, order)))
        {
            let mut keys: Vec<K> = (0..len).map(|_| K::truncate(rng.u64(..=largest))).collect();
            // As drawn, rising, falling, and falling with one key out of place.
            if order > 0 {
                keys.sort_by(|a, b| if order == 1 { a.cmp(b) } else { b.cmp(a) });
            }
            if order == 3 {
                keys[len as usize / 3] = K::default();
            }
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
