//! The segment tree. O(n) to build, O(log n) per query and per update.
//!
//! The keys are the lowest level, and each entry of a higher level is the minimum of `FANOUT`
//! neighbouring entries below it. A range is covered by a short run of entries at each end of each
//! level. A fanout of 2 is the textbook tree. A wider one has fewer levels, reads whole cache lines
//! and takes 1 / (`FANOUT` - 1) of the keys' memory.

use std::hint::select_unpredictable as select;

use super::{Key, Rmq, search};
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};

/// The levels above the keys, lowest first.
pub struct SegmentTree<K, const FANOUT: usize> {
    levels: Vec<Buf<K>>,
}

stored!([K: Key, const FANOUT: usize] SegmentTree<K, FANOUT> { levels });

/// The entries `start..stop` of the level `height` steps above the keys.
#[derive(Clone, Copy)]
struct Run {
    height: usize,
    start: usize,
    stop: usize,
}

#[inline(always)]
fn least<K: Key>(entries: &[K]) -> K {
    entries.iter().copied().fold(K::MAX, K::min)
}

impl<K: Key, const FANOUT: usize> SegmentTree<K, FANOUT> {
    /// How far a position shifts from one level to the next.
    const BITS: usize = FANOUT.ilog2() as usize;

    #[inline(always)]
    fn level<'a>(&'a self, keys: &'a [K], height: usize) -> &'a [K] {
        match height.checked_sub(1) {
            None => keys,
            Some(index) => self.levels.get(index).map_or(&[], |level| level),
        }
    }

    /// The least entry of a run that is shorter than a group. It reads the same number of entries
    /// whatever the run, which leaves no branch to mispredict.
    #[inline(always)]
    fn least_of(&self, keys: &[K], run: Run) -> K {
        let (level, last) = (self.level(keys, run.height), run.stop.saturating_sub(1));
        let entries = (0..FANOUT - 1).map(|at| level.at(last.min(run.start + at)));
        select(run.start < run.stop, entries.fold(K::MAX, K::min), K::MAX)
    }

    /// The least key of a range, and a run that holds it: the leftmost one, if `LEFTMOST`.
    ///
    /// It starts where the paths to the two ends part, and follows each down only while the entry on
    /// it might be better. Unless the keys trend that is a level or two, and those are in the cache.
    #[inline(always)]
    fn lowest<const LEFTMOST: bool>(&self, keys: &[K], first: usize, last: usize) -> (K, Run) {
        let top = ((first ^ last) | 1).ilog2() as usize / Self::BITS;
        let above = |position: usize, height: usize| position >> (height * Self::BITS);
        let run = Run { height: top, start: above(first, top) + 1, stop: above(last, top) };
        let mut best = (self.least_of(keys, run), run);
        for (end, is_left) in [(first, true), (last, false)] {
            let beats =
                |key: K, best: K| if LEFTMOST && is_left { key <= best } else { key < best };
            let mut height = top;
            while beats(self.level(keys, height).at(above(end, height)), best.0) {
                let Some(below) = height.checked_sub(1) else {
                    best = (keys.at(end), Run { height, start: end, stop: end + 1 });
                    break;
                };
                // The entries beside the path, on the range's side of it.
                let (group, on_path) = (above(end, height) * FANOUT, above(end, below));
                let (start, stop) =
                    if is_left { (on_path + 1, group + FANOUT) } else { (group, on_path) };
                height = below;
                let run = Run { height, start, stop };
                let key = self.least_of(keys, run);
                best = select(beats(key, best.0), (key, run), best);
            }
        }
        best
    }

    /// Offers the runs that cover `start..stop` to `find` until it finds something: from left to
    /// right if `FIRST`, or else from right to left.
    #[inline(always)]
    fn cover<const FIRST: bool>(
        start: usize,
        stop: usize,
        mut find: impl FnMut(Run) -> Option<usize>,
    ) -> Option<usize> {
        // The entries of a level that lie wholly inside the range.
        let inside = |height: usize| {
            let shift = height * Self::BITS;
            Run { height, start: start.div_ceil(1 << shift), stop: stop >> shift }
        };
        // Those of them that the level above does not cover, on one side.
        let margin = |height: usize, is_left: bool| match inside(height) {
            run if is_left => Run { stop: run.start.next_multiple_of(FANOUT), ..run },
            run => Run { start: run.stop / FANOUT * FANOUT, ..run },
        };
        // Up the near side, across the top, and down the far side.
        let mut top = 0;
        while inside(top + 1).start < inside(top + 1).stop {
            if let Some(found) = find(margin(top, FIRST)) {
                return Some(found);
            }
            top += 1;
        }
        find(inside(top)).or_else(|| (0..top).rev().find_map(|height| find(margin(height, !FIRST))))
    }

    /// The position of the first or the last key at most `bound` under the entries of `run`.
    #[inline(always)]
    fn descend<const FIRST: bool>(&self, keys: &[K], mut run: Run, bound: K) -> Option<usize> {
        loop {
            let level = self.level(keys, run.height);
            let index =
                search::scan::<K, FIRST>(level, run.start, run.stop.min(level.len()), bound)?;
            let Some(height) = run.height.checked_sub(1) else {
                return Some(index);
            };
            run = Run { height, start: index * FANOUT, stop: (index + 1) * FANOUT };
        }
    }
}

impl<K: Key, const FANOUT: usize> Rmq<K> for SegmentTree<K, FANOUT> {
    fn build(keys: &[K]) -> Result<Self> {
        const { assert!(FANOUT >= 2 && FANOUT.is_power_of_two()) };
        let mut levels: Vec<Buf<K>> = Vec::new();
        loop {
            let below = levels.last().map_or(keys, |level| level);
            if below.len() < FANOUT {
                return Ok(Self { levels });
            }
            levels.push(mem::collect(below.chunks(FANOUT).map(least))?.into());
        }
    }

    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        let (key, run) = self.lowest::<true>(keys, start, stop - 1);
        self.descend::<true>(keys, run, key).unwrap_or(start)
    }

    fn min(&self, keys: &[K], start: usize, stop: usize) -> K {
        self.lowest::<false>(keys, start, stop - 1).0
    }

    fn first_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        Self::cover::<true>(start, stop, |run| self.descend::<true>(keys, run, bound))
    }

    fn last_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        Self::cover::<false>(start, stop, |run| self.descend::<false>(keys, run, bound))
    }

    fn prepare_for_updates(&mut self) -> Result<()> {
        self.levels.iter_mut().try_for_each(|level| level.make_mut().map(drop))
    }

    fn update(&mut self, keys: &[K], position: usize) -> Result<()> {
        let (mut below, mut index) = (keys, position);
        for level in &mut self.levels {
            index /= FANOUT;
            let group = below.get(index * FANOUT..).unwrap_or_default();
            let key = group.first_chunk::<FANOUT>().map_or_else(|| least(group), |all| least(all));
            let level = level.make_mut()?;
            match level.get_mut(index) {
                Some(entry) if *entry != key => *entry = key,
                _ => break,
            }
            below = level;
        }
        Ok(())
    }

    fn cost(&self, _: usize) -> usize {
        1 + 2 * self.levels.len()
    }
}
