//! The tuned default. O(n) to build, O(1) per query, and under two bytes a key.
//!
//! A query is paid for in cache misses, so the tables are small and the keys are seldom read. The
//! keys are cut into *blocks* of 32, and the blocks into *regions* of 32. What a query does depends
//! on the width of its range, and not on the shape of the data:
//!
//! - A *short* range, of up to 32 keys, is one vector comparison in [`Reaches`].
//! - A *medium* range, over up to 33 blocks, has a block at each end and whole blocks between. One
//!   word of [`Blocks`] gives the minimum of those between.
//! - A *wide* range has a region at each end and whole regions between. Two entries of a sparse
//!   table in [`Regions`] give the minimum of those between.
//!
//! The same reads tell whether the block or region at an end has anything better. Only then is the
//! part of it that lies in the range looked at, with one word of [`Staircases`] and one key.
//!
//! This file answers one query, and [`batch`] has the same steps for many. A small array that is
//! asked many batches also gets [`SmallArrayTables`].

mod batch;
mod blocks;
mod build;
mod plan;
mod power_table;
mod reach;
mod regions;
mod small;
mod staircases;

use std::hint::select_unpredictable as select;

use super::batch::in_lanes;
use super::{Key, Rmq, Span, Unchecked, search};
use crate::cpu;
use crate::error::Result;
use crate::mem::{Table, stored};
use crate::parallel::CHUNK;
use batch::Wanted;
use blocks::Blocks;
use power_table::PowerTable;
use reach::Reaches;
use regions::Regions;
use small::SmallArrayTables;
use staircases::Staircases;

/// The keys in a block: an AVX2 register of bytes, and the bits of a `u32`.
const BLOCK: usize = 32;
/// The keys in a region.
const REGION: usize = BLOCK * BLOCK;

/// The tables for the three widths of range, and for their ends.
pub struct Tuned<K> {
    reach: Reaches,
    blocks: Blocks<K>,
    regions: Regions<K>,
    staircases: Staircases,
    small: SmallArrayTables<K>,
}

stored!([K: Key] Tuned<K> { reach, blocks, regions, staircases, small });

/// The whole blocks or regions between the two ends of a range.
#[derive(Clone, Copy)]
struct Middle<K> {
    /// Their minimum and its leftmost position. If there are none: `K::MAX`, and past the keys.
    least: K,
    position: u32,
    /// The ends whose block or region has something better: [`LEFT`], [`RIGHT`], both or neither.
    checks: u32,
}

const LEFT: u32 = 1;
const RIGHT: u32 = 2;

/// A key of any width and its position, in one number, which sorts by key and then from the left.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
struct Placed(u128);

impl Placed {
    /// The greatest key, past all positions.
    const LAST: Self = Self(u128::MAX);

    #[inline(always)]
    fn new(key: impl Into<u64>, position: usize) -> Self {
        Self(u128::from(key.into()) << 64 | position as u128)
    }

    fn sort(all: &mut [Self]) {
        bytemuck::cast_slice_mut::<Self, u128>(all).sort_unstable();
    }

    fn key(self) -> u64 {
        (self.0 >> 64) as u64
    }

    fn position(self) -> u32 {
        self.0 as u32
    }
}

/// The first and the last position of a range.
#[derive(Clone, Copy)]
struct Ends {
    first: u32,
    last: u32,
}

impl Ends {
    #[inline(always)]
    fn of(span: Span) -> Self {
        Self { first: span.start, last: span.stop - 1 }
    }

    /// The groups of `LEN` keys in which they lie.
    #[inline(always)]
    fn groups<const LEN: usize>(self) -> (u32, u32) {
        (self.first / LEN as u32, self.last / LEN as u32)
    }

    #[inline(always)]
    fn is_short(self) -> bool {
        ((self.last - self.first) as i32) < BLOCK as i32
    }

    #[inline(always)]
    fn is_wide(self) -> bool {
        let (first, last) = self.groups::<BLOCK>();
        (last - first) as i32 > BLOCK as i32
    }
}

/// ⌊log₂ `number`⌋ for 1 to 2³¹ - 1, in a form that vectorises.
#[inline(always)]
fn log2(number: u32) -> u32 {
    // With the second bit cleared, rounding cannot carry into the first.
    exponent(number & !(number >> 1))
}

/// The exponent of `number` as a float, which for a power of two is its logarithm.
#[inline(always)]
fn exponent(number: u32) -> u32 {
    ((number as i32 as f32).to_bits() >> 23).wrapping_sub(127) % 32
}

/// Of two keys with their positions, the lesser, or on a tie the leftmost.
#[inline(always)]
fn better<K: Key>(a: (K, u32), b: (K, u32)) -> (K, u32) {
    let wins = (b.0 < a.0) | (b.0 == a.0) & (b.1 < a.1);
    (a.0.min(b.0), select(wins, b.1, a.1))
}

impl<K: Key> Tuned<K> {
    /// Keeps the structure from ever growing, for an owner that has promised a size.
    pub fn forgo_small_array_tables(&mut self) {
        self.small = SmallArrayTables::never();
    }

    /// The middle of a range that is not short.
    #[inline(always)]
    fn middle(&self, ends: Ends) -> Middle<K> {
        if ends.is_wide() { self.regions.middle(ends) } else { self.blocks.middle(ends) }
    }

    /// The minimum of a range that is not short, and its leftmost position.
    #[inline(always)]
    fn minimum(&self, keys: &[K], ends: Ends) -> (K, u32) {
        let Middle { least, position, checks } = self.middle(ends);
        let mut best = (least, position);
        for side in [LEFT, RIGHT] {
            if checks & side != 0 {
                let position = self.staircases.argmin(ends, side);
                best = better(best, (keys.at(position as usize), position));
            }
        }
        best
    }

    /// Searches the nearest 32 keys, then the nearest 32 blocks, and then gallops over regions.
    #[inline(always)]
    fn search<const FIRST: bool>(
        &self,
        keys: &[K],
        range: (usize, usize),
        bound: K,
    ) -> Option<usize> {
        search::by_groups::<K, FIRST>(
            keys,
            range,
            bound,
            #[inline(always)]
            |blocks @ (from, to)| {
                // One look at the covering regions settles most ranges that hold no answer.
                (self.regions.min(from / BLOCK, to.div_ceil(BLOCK)) <= bound).then_some(())?;
                self.search_blocks::<FIRST>(blocks, bound)
            },
        )
    }

    /// The same for a range that holds an answer, but not among its nearest 32 keys.
    #[inline(always)]
    fn search_far<const FIRST: bool>(
        &self,
        keys: &[K],
        range: (usize, usize),
        bound: K,
    ) -> Option<usize> {
        search::past_window::<K, FIRST>(
            keys,
            range,
            bound,
            #[inline(always)]
            |blocks| self.search_blocks::<FIRST>(blocks, bound),
        )
    }

    #[inline(always)]
    fn search_blocks<const FIRST: bool>(&self, blocks: (usize, usize), bound: K) -> Option<usize> {
        search::by_groups::<K, FIRST>(self.blocks.minima(), blocks, bound, |(from, to)| {
            search::gallop::<FIRST>(from, to, |from, to| self.regions.min(from, to) <= bound)
        })
    }

    fn search_many<const FIRST: bool>(
        &self,
        keys: &[K],
        spans: &[Span],
        bounds: &[K],
        out: &mut [u32],
    ) {
        cpu::vectorised(
            #[inline(always)]
            || {
                search::in_stages::<K, FIRST>(
                    keys,
                    (spans, bounds),
                    out,
                    |spans, least| self.min_many(keys, spans, least),
                    #[inline(always)]
                    |start, stop, bound| self.search_far::<FIRST>(keys, (start, stop), bound),
                );
            },
        );
    }

    /// For each pair of positions, the least key [after the first](Span::after_first).
    #[inline(always)]
    pub fn min_between<'a>(
        &self,
        keys: &[K],
        [these, those]: [&[u32]; 2],
        out: &'a mut [K; CHUNK],
    ) -> &'a [K] {
        let mut spans = cpu::Scratch::<_>::default();
        let spans = spans.collect(these.iter().zip(those).map(|(&a, &b)| Span::after_first(a, b)));
        let out = &mut out[..spans.len()];
        self.min_many(keys, spans, out);
        out
    }
}

impl<K: Key> Rmq<K> for Tuned<K> {
    fn build(keys: &[K]) -> Result<Self> {
        build::build(keys)
    }

    #[inline(never)]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        let span = Span { start: start as u32, stop: stop as u32 };
        match Ends::of(span).is_short() {
            true => self.reach.windows(keys).argmin(span) as usize,
            false => self.minimum(keys, Ends::of(span)).1 as usize,
        }
    }

    #[inline(never)]
    fn min(&self, keys: &[K], start: usize, stop: usize) -> K {
        let span = Span { start: start as u32, stop: stop as u32 };
        match Ends::of(span).is_short() {
            true => {
                // The key would otherwise be a second cache miss, after that of the reaches.
                let lines = (0..size_of::<K>() / 2).map(|line| start + line * 64 / size_of::<K>());
                lines.chain([stop]).for_each(|at| cpu::prefetch(keys, at.min(stop - 1)));
                keys.at(self.reach.windows(keys).argmin(span) as usize)
            }
            false => self.minimum(keys, Ends::of(span)).0,
        }
    }

    #[inline(never)]
    fn argmin_many(&self, keys: &[K], spans: &[Span], out: &mut [u32]) {
        let one = |start, stop| self.argmin(keys, start, stop) as u32;
        in_lanes(spans, out, &one, &|spans, out| {
            if self.small.argmin_many(keys, spans, out).is_none() {
                self.answer(keys, spans, Wanted::Positions(out.as_chunks_mut().0));
            }
        });
    }

    #[inline(never)]
    fn min_many(&self, keys: &[K], spans: &[Span], out: &mut [K]) {
        let one = |start, stop| self.min(keys, start, stop);
        in_lanes(spans, out, &one, &|spans, out| {
            if self.small.min_many(keys, spans, out).is_none() {
                self.answer(keys, spans, Wanted::Minima(out.as_chunks_mut().0));
            }
        });
    }

    fn argmin_in_one_pass(&self, keys: &[K], ranges: Unchecked, out: &mut [i64]) -> Option<()> {
        self.small.argmin_in_one_pass(keys.len(), ranges, out)
    }

    fn min_in_one_pass(&self, keys: &[K], ranges: Unchecked, out: &mut [K]) -> Option<()> {
        self.small.min_in_one_pass(keys.len(), ranges, out)
    }

    fn first_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        cpu::vectorised(
            #[inline(always)]
            || self.search::<true>(keys, (start, stop), bound),
        )
    }

    fn last_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        cpu::vectorised(
            #[inline(always)]
            || self.search::<false>(keys, (start, stop), bound),
        )
    }

    fn first_at_most_many(&self, keys: &[K], spans: &[Span], bounds: &[K], out: &mut [u32]) {
        self.search_many::<true>(keys, spans, bounds, out);
    }

    fn last_at_most_many(&self, keys: &[K], spans: &[Span], bounds: &[K], out: &mut [u32]) {
        self.search_many::<false>(keys, spans, bounds, out);
    }
}
