//! The segment tree. O(n) to build, O(log n) per query and per update.
//!
//! The keys are the lowest level, and each entry of a higher level is the minimum of `FANOUT`
//! neighbouring entries below it. A range is covered by a short run of entries at each end of each
//! level. A fanout of 2 is the textbook tree. A wider one has fewer levels, reads whole cache lines
//! and takes 1 / (`FANOUT` - 1) of the keys' memory.

use super::{Key, Rmq, Span};
use crate::cpu;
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
    #[inline(always)]
    fn entries<'a>(&'a self, keys: &'a [K], run: Run) -> &'a [K] {
        let level = match run.height.checked_sub(1) {
            None => keys,
            Some(index) => self.levels.get(index).map_or(&[][..], |level| level),
        };
        level.get(run.start..run.stop.min(level.len())).unwrap_or_default()
    }

    /// Offers the runs that cover `start..stop` to `find`, left to right, until it finds something.
    #[inline(always)]
    fn cover<T>(start: usize, stop: usize, mut find: impl FnMut(Run) -> Option<T>) -> Option<T> {
        // Up the left side, while a whole group of the level above lies inside.
        let (mut left, mut right, mut height) = (start, stop, 0);
        while left.div_ceil(FANOUT) < right / FANOUT {
            let run = Run { height, start: left, stop: left.next_multiple_of(FANOUT) };
            if let Some(found) = find(run) {
                return Some(found);
            }
            (left, right, height) = (left.div_ceil(FANOUT), right / FANOUT, height + 1);
        }
        // Across the top, and down the right side.
        loop {
            let found = find(Run { height, start: left, stop: right });
            if found.is_some() || height == 0 {
                return found;
            }
            height -= 1;
            (left, right) = (right * FANOUT, stop >> (height as u32 * FANOUT.ilog2()));
        }
    }

    /// The position of the first key at most `bound` under the entries of `run`.
    #[inline(always)]
    fn descend(&self, keys: &[K], mut run: Run, bound: K) -> Option<usize> {
        loop {
            let index = run.start + self.entries(keys, run).iter().position(|&key| key <= bound)?;
            let Some(height) = run.height.checked_sub(1) else {
                return Some(index);
            };
            run = Run { height, start: index * FANOUT, stop: (index + 1) * FANOUT };
        }
    }

    /// The least key of a range, and the leftmost run that holds it.
    #[inline(always)]
    fn lowest_run(&self, keys: &[K], start: usize, stop: usize) -> (K, Run) {
        let mut best = (K::MAX, Run { height: 0, start, stop });
        Self::cover(start, stop, |run| {
            let key = least(self.entries(keys, run));
            best = std::hint::select_unpredictable(key < best.0, (key, run), best);
            None::<()>
        });
        best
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
        let (key, run) = self.lowest_run(keys, start, stop);
        self.descend(keys, run, key).unwrap_or(start)
    }

    fn min_many(&self, keys: &[K], spans: &[Span], out: &mut [K]) {
        for (i, (span, out)) in spans.iter().zip(out).enumerate() {
            if let Some(ahead) = spans.get(i + 4) {
                cpu::prefetch(keys, ahead.start as usize);
                cpu::prefetch(keys, ahead.stop as usize);
            }
            *out = match span.ends() {
                (start, stop) if start + 1 == stop => keys.at(start),
                (start, stop) => self.lowest_run(keys, start, stop).0,
            };
        }
    }

    fn first_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        Self::cover(start, stop, |run| self.descend(keys, run, bound))
    }

    fn prepare_for_updates(&mut self) -> Result<()> {
        self.levels.iter_mut().try_for_each(|level| level.make_mut().map(drop))
    }

    fn update(&mut self, keys: &[K], position: usize) -> Result<()> {
        let (mut below, mut index) = (keys, position);
        for level in &mut self.levels {
            index /= FANOUT;
            let key = least(below.chunks(FANOUT).nth(index).unwrap_or_default());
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
