//! The stages of a batch that read no keys, and so are the same for keys of every width.
//!
//! For each range they find which block or region wins its middle, and where the minimum is in an
//! end that has something better. [`batch`](super::batch) then reads the keys and compares them.

use std::hint::select_unpredictable as select;

use bytemuck::Zeroable;

use super::blocks::{Stacks, position_in};
use super::regions::RegionRanks;
use super::staircases::Staircases;
use super::{Ends, LEFT, RIGHT, reach};
use crate::cpu::lanes::{self, LANES, PerQuery};
use crate::cpu::{self, Scratch, prefetch_far};
use crate::parallel::CHUNK;
use crate::rmq::Span;
use crate::rmq::batch::{FEW, are_scattered};

/// The tables that say where to look.
pub struct Guides<'a> {
    pub stacks: Stacks<'a>,
    /// Where in each block its minimum is.
    pub offsets: &'a [u8],
    pub ranks: RegionRanks<'a>,
    /// By rank, where each region's minimum is.
    pub positions: &'a [u32],
    pub staircases: &'a Staircases,
    /// The bytes that short ranges read, of the keys, and of the blocks' minima. Here they are only
    /// prefetched.
    pub windows: &'a [u8],
    pub keys: &'a [u8],
    pub minima: &'a [u8],
    pub key_width: usize,
}

/// What is known of 64 ranges. A `u64` has a bit for each.
#[derive(Clone, Copy, Zeroable)]
pub struct Plan {
    firsts: PerQuery<u32>,
    lasts: PerQuery<u32>,
    /// Whether the stages take the ranges as wide ones, or as medium ones.
    pub is_wide: bool,
    /// The ranges of the other of those two widths, and the short ones.
    pub others: u64,
    pub shorts: u64,
    /// The block or the rank that wins each middle.
    pub winners: PerQuery<u32>,
    /// Where the best key so far is, if positions are wanted.
    pub positions: PerQuery<u32>,
    /// Whether the stages check any ends. If so, the side of each range that they check, or 0, and
    /// where the minimum is on that side.
    pub checks_sides: bool,
    pub sides: PerQuery<u32>,
    pub candidates: PerQuery<u32>,
    /// The ends that are left to check one by one.
    pub lefts: u64,
    pub rights: u64,
}

/// The plans for a chunk.
pub type Plans = Scratch<Plan, { CHUNK / LANES }>;

impl Plan {
    #[inline(always)]
    pub fn ends(&self, lane: usize) -> Ends {
        Ends { first: self.firsts[lane], last: self.lasts[lane] }
    }
}

impl Guides<'_> {
    /// Takes all the ranges through each stage before the next, which gives prefetches time to land.
    pub fn plan(self, spans: &[PerQuery<Span>], wants_positions: bool, out: &mut Plans) {
        cpu::vectorised(
            #[inline(always)]
            move || {
                let plans = out.collect(spans.iter().map(|_| Plan::zeroed()));
                let is_scattered = are_scattered(spans.as_flattened(), |span| span.start);
                for (plan, spans) in plans.iter_mut().zip(spans) {
                    self.classify(plan, spans, is_scattered);
                }
                for plan in &mut *plans {
                    self.find_winners(plan, is_scattered, wants_positions);
                }
                for plan in plans {
                    if wants_positions {
                        self.locate_winners(plan);
                    }
                    if plan.checks_sides {
                        plan.candidates = self.staircases.argmins(|i| plan.ends(i), &plan.sides);
                        if is_scattered || plan.is_wide {
                            self.prefetch_keys(self.keys, &plan.candidates);
                        }
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn prefetch_keys(&self, bytes: &[u8], indexes: &PerQuery<u32>) {
        indexes.iter().for_each(|&index| prefetch_far(bytes, index as usize * self.key_width));
    }

    /// Chooses the stages for wide or for medium ranges, whichever are commoner.
    #[inline(always)]
    fn classify(&self, plan: &mut Plan, spans: &PerQuery<Span>, is_scattered: bool) {
        (plan.firsts, plan.lasts) = lanes::unzip(|i| (spans[i].start, spans[i].stop - 1));
        plan.shorts = lanes::mask(|i| plan.ends(i).is_short());
        let wides = lanes::mask(|i| plan.ends(i).is_wide());
        let mediums = !(plan.shorts | wides);
        plan.is_wide = wides.count_ones() > mediums.count_ones();
        plan.others = if plan.is_wide { mediums } else { wides };
        for lane in lanes::each(plan.shorts) {
            reach::prefetch_window(self.windows, plan.firsts[lane]);
        }
        if !plan.is_wide && is_scattered {
            for &last in &plan.lasts {
                self.stacks.prefetch(last);
            }
        }
    }

    /// Finds which block or region wins each middle, and which ends are to be checked.
    #[inline(always)]
    fn find_winners(&self, plan: &mut Plan, is_scattered: bool, wants_positions: bool) {
        let checks;
        (plan.winners, checks) = match plan.is_wide {
            true => self.ranks.winners(|i| plan.ends(i)),
            false => self.stacks.winners(|i| plan.ends(i)),
        };
        if !plan.is_wide && is_scattered {
            self.prefetch_keys(self.minima, &plan.winners);
            if wants_positions {
                lanes::prefetch(self.offsets, &plan.winners);
            }
        }
        let stage_checks =
            |side| lanes::mask(|i| checks[i] & side != 0) & !(plan.shorts | plan.others);
        (plan.lefts, plan.rights) = (stage_checks(LEFT), stage_checks(RIGHT));
        // Few ranges have two ends to check, so the stages take one end of each.
        plan.checks_sides = (plan.lefts | plan.rights).count_ones() as usize >= FEW;
        if plan.checks_sides {
            plan.sides = lanes::map(|i| select(checks[i] & LEFT != 0, LEFT, checks[i]));
            lanes::each(plan.shorts | plan.others).for_each(|lane| plan.sides[lane] = 0);
            (plan.lefts, plan.rights) = (0, plan.lefts & plan.rights);
            if is_scattered {
                self.staircases.prefetch_many(|i| plan.ends(i), &plan.sides);
            }
        }
        if is_scattered {
            lanes::each(plan.lefts)
                .for_each(|lane| self.staircases.prefetch(plan.ends(lane), LEFT));
            lanes::each(plan.rights)
                .for_each(|lane| self.staircases.prefetch(plan.ends(lane), RIGHT));
        }
    }

    /// Finds where the minimum of each middle is.
    #[inline(always)]
    fn locate_winners(&self, plan: &mut Plan) {
        if plan.is_wide {
            lanes::gather(self.positions, &plan.winners, &mut plan.positions);
        } else {
            let mut offsets = [0; LANES];
            lanes::gather(self.offsets, &plan.winners, &mut offsets);
            plan.positions = lanes::map(|i| position_in(plan.winners[i], offsets[i]));
        }
    }
}
