//! The tuned query for a chunk of ranges, in stages.
//!
//! Each stage does one thing for 64 queries: arithmetic, which vectorises, or reads from one table,
//! whose cache misses overlap. The few queries that a stage does not suit are done one by one. The
//! keys are the largest table, so they are prefetched for the whole chunk and read last.
//!
//! The stages that read no keys are in [`plan`](super::plan), and the rest are here.

use std::hint::select_unpredictable as select;

use bytemuck::Pod;

use super::plan::{Guides, Plan, Plans};
use super::{Ends, LEFT, RIGHT, Tuned, better};
use crate::cpu::lanes::{self, LANES, PerQuery};
use crate::cpu::{self, Scratch, prefetch_far};
use crate::mem::Table;
use crate::parallel::CHUNK;
use crate::rmq::batch::are_scattered;
use crate::rmq::{Key, Span};

impl<K: Key> Tuned<K> {
    /// Answers a multiple of [`LANES`] ranges.
    #[inline(never)]
    pub(super) fn answer(&self, keys: &[K], spans: &[Span], out: Wanted<K>) {
        let groups = spans.as_chunks().0;
        cpu::vectorised(
            #[inline(always)]
            || match spans.iter().fold(true, |all, &span| all & Ends::of(span).is_short()) {
                true => self.answer_short(keys, groups, out),
                false => self.answer_any(keys, groups, out),
            },
        );
    }

    #[inline(always)]
    fn answer_short(&self, keys: &[K], groups: &[PerQuery<Span>], out: Wanted<K>) {
        let mut scratch = [[0; LANES]; CHUNK / LANES];
        let (found, minima) = match out {
            Wanted::Positions(out) => (out, &mut [][..]),
            Wanted::Minima(out) => (&mut scratch[..], out),
        };
        let reach = self.reach.windows(keys);
        if are_scattered(groups.as_flattened(), |span| span.start) {
            groups[0].iter().for_each(|span| reach.prefetch(span.start));
            for (number, (spans, found)) in groups.iter().zip(&mut *found).enumerate() {
                let next = groups.get(number + 1).unwrap_or(spans);
                for lane in 0..LANES {
                    reach.prefetch(next[lane].start);
                    found[lane] = reach.argmin(spans[lane]);
                    if !minima.is_empty() {
                        prefetch_far(keys, found[lane] as usize);
                    }
                }
            }
            for (found, out) in found.iter().zip(minima) {
                lanes::gather(keys, found, out);
            }
        } else if minima.is_empty() {
            for (&span, found) in groups.as_flattened().iter().zip(found.as_flattened_mut()) {
                *found = reach.argmin(span);
            }
        } else {
            for (&span, out) in groups.as_flattened().iter().zip(minima.as_flattened_mut()) {
                *out = keys.at(reach.argmin(span) as usize);
            }
        }
    }

    #[inline(always)]
    fn answer_any(&self, keys: &[K], spans: &[PerQuery<Span>], mut out: Wanted<K>) {
        let guides = Guides {
            stacks: self.blocks.stacks(),
            offsets: self.blocks.offsets(),
            ranks: self.regions.ranks(),
            positions: self.regions.positions(),
            staircases: &self.staircases,
            windows: self.reach.windows(keys).bytes(),
            keys: bytemuck::cast_slice(keys),
            minima: bytemuck::cast_slice(self.blocks.minima()),
            key_width: size_of::<K>(),
        };
        let (mut plans, mut stragglers) = (Plans::default(), Stragglers::default());
        guides.plan(spans, matches!(out, Wanted::Positions(_)), &mut plans);
        let (plans, mut least) = (plans.filled(), [[K::default(); LANES]; CHUNK / LANES]);
        for (number, ((plan, least), spans)) in
            plans.iter_mut().zip(&mut least).zip(spans).enumerate()
        {
            self.look_up_middles(plan, least);
            self.find_stragglers(
                keys,
                plan,
                spans,
                #[inline(always)]
                |lane, position| {
                    prefetch_far(keys, position as usize);
                    stragglers.push(((number * LANES + lane) as u32, position));
                },
            );
        }
        for &mut (query, position) in stragglers.filled() {
            let (number, lane) = (query as usize / LANES, query as usize % LANES);
            let (least, best) = (&mut least[number][lane], &mut plans[number].positions[lane]);
            (*least, *best) = better((*least, *best), (keys.at(position as usize), position));
        }
        for (number, (plan, least)) in plans.iter().zip(&least).enumerate() {
            match &mut out {
                Wanted::Positions(out) => {
                    finish(keys, plan, least, &mut out[number], |best| best.1)
                }
                Wanted::Minima(out) => finish(keys, plan, least, &mut out[number], |best| best.0),
            }
        }
    }

    /// Takes the minimum of each middle as the best so far.
    #[inline(always)]
    fn look_up_middles(&self, plan: &mut Plan, least: &mut PerQuery<K>) {
        let minima = if plan.is_wide { self.regions.minima() } else { self.blocks.minima() };
        lanes::gather(minima, &plan.winners, least);
        for lane in lanes::each(plan.others) {
            let middle = self.middle(plan.ends(lane));
            (least[lane], plan.positions[lane]) = (middle.least, middle.position);
            plan.lefts |= u64::from(middle.checks & LEFT != 0) << lane;
            plan.rights |= u64::from(middle.checks & RIGHT != 0) << lane;
        }
        for lane in lanes::each(plan.shorts) {
            (least[lane], plan.positions[lane]) = (K::MAX, u32::MAX);
        }
    }

    /// Finds where the minimum is in each end that the stages have left, and in each short range.
    #[inline(always)]
    fn find_stragglers(
        &self,
        keys: &[K],
        plan: &Plan,
        spans: &PerQuery<Span>,
        mut add: impl FnMut(usize, u32),
    ) {
        for lane in lanes::each(plan.lefts) {
            add(lane, self.staircases.argmin(plan.ends(lane), LEFT));
        }
        for lane in lanes::each(plan.rights) {
            add(lane, self.staircases.argmin(plan.ends(lane), RIGHT));
        }
        for lane in lanes::each(plan.shorts) {
            add(lane, self.reach.windows(keys).argmin(spans[lane]));
        }
    }
}

/// What is asked of each range, and where it goes.
pub enum Wanted<'a, K> {
    Minima(&'a mut [PerQuery<K>]),
    Positions(&'a mut [PerQuery<u32>]),
}

/// The candidates that were found one by one: the number of a range in its chunk, and a position.
type Stragglers = Scratch<(u32, u32), { 2 * CHUNK }>;

/// Compares the keys of the plan's candidates with the `least` so far, and writes one `part` of each
/// answer.
#[inline(always)]
fn finish<K: Key, T: Pod>(
    keys: &[K],
    plan: &Plan,
    least: &PerQuery<K>,
    out: &mut PerQuery<T>,
    part: impl Fn((K, u32)) -> T,
) {
    let best = |i: usize| (least[i], plan.positions[i]);
    if plan.checks_sides {
        let mut at_ends = [K::default(); LANES];
        lanes::gather(keys, &plan.candidates, &mut at_ends);
        let checked = |i: usize| better(best(i), (at_ends[i], plan.candidates[i]));
        *out = lanes::map(|i| select(plan.sides[i] == 0, part(best(i)), part(checked(i))));
    } else {
        *out = lanes::map(|i| part(best(i)));
    }
}
