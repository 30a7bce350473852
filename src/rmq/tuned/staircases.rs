//! The minimum of the start or the end of a block or region, from one word.
//!
//! A *suffix minimum* of a block is a key with nothing less after it in the block. The suffix minima
//! rise like a staircase, and the minimum from any position to the block's end is the next of them.
//! In the same way the minimum from the block's start is the latest *prefix minimum*: a key that is
//! less than all before it. Each staircase is a bit mask. That of the prefix minima is stored
//! mirrored, so that one query serves both ends of a range.
//!
//! The staircase of a whole region is made of the lowest steps of its blocks' staircases. So a block
//! need only add which of its steps those are, and where the region's staircase goes on.
//!
//! Here are the suffix minima of a region, with blocks of four keys in place of 32:
//!
//! ```text
//! position              0  1  2  3     4  5  6  7
//! key                   6  1  8  5     7  3  9  4
//! a step of its block   .  x  .  x     .  x  .  x
//! a step of the region  .  x  .  .     .  x  .  x
//! ```
//!
//! The first block has `steps` at offsets 1 and 3. Its keys from offset 2 on are all greater than the
//! 3 at position 5, so its `cut` is 2 and its `beyond` is 5.
//!
//! - From position 2 to the end of the block: shift `steps` right by 2 and count the trailing zeros.
//!   There is one, so the minimum is at position 3.
//! - From position 0 to the end of the region: offset 0 is before the cut, so do the same, which
//!   gives position 1.
//! - From position 2 to the end of the region: offset 2 is at the cut, so the answer is `beyond`.

use std::hint::select_unpredictable as select;

use super::{BLOCK, Ends, LEFT, REGION, exponent};
use crate::cpu::lanes::{self, PerQuery};
use crate::cpu::prefetch_far;
use crate::mem::{Buf, Table, stored};

/// One of the two staircases of a block. Offsets in the block count from its start for the suffix
/// minima, and back from its end for the prefix minima.
#[derive(Clone, Copy)]
pub struct Staircase {
    /// A bit for each offset that is a step.
    pub steps: u32,
    /// The steps before this offset are steps of the region's staircase too.
    pub cut: u32,
    /// The next step of the region's staircase after those, as an offset in the region.
    pub beyond: u32,
}

impl Staircase {
    /// As it is stored.
    #[inline(always)]
    pub fn to_words(self) -> [u32; 2] {
        [self.steps, self.cut | self.beyond << 16]
    }

    #[inline(always)]
    fn from_words([steps, rest]: [u32; 2]) -> Self {
        Self { steps, cut: rest & 0xffff, beyond: rest >> 16 }
    }

    /// The first step that lies inside a range, from one side.
    #[inline(always)]
    fn first_step(self, ends: Ends, side: u32) -> u32 {
        let (position, mirror) = (end(ends, side), select(side == LEFT, 0, BLOCK as u32 - 1));
        let offset = (position ^ mirror) % BLOCK as u32;
        let onwards = self.steps >> offset;
        let in_block = ((position ^ mirror) + trailing_zeros(onwards)) ^ mirror;
        let in_region = position & !(REGION as u32 - 1) | self.beyond;
        select(ends.is_wide() & (offset >= self.cut), in_region, in_block)
    }
}

#[inline(always)]
fn end(ends: Ends, side: u32) -> u32 {
    select(side == LEFT, ends.first, ends.last)
}

/// In a form that vectorises.
#[inline(always)]
fn trailing_zeros(word: u32) -> u32 {
    exponent(word & word.wrapping_neg())
}

/// The staircases of all blocks.
pub struct Staircases {
    /// Two for each: those of the suffix minima, and then those of the prefix minima.
    pub words: Buf<u32>,
}

stored!([] Staircases { words });

impl Staircases {
    /// The leftmost minimum of a range's part in the block at one end, or in the region if the range
    /// is wide.
    #[inline(always)]
    pub fn argmin(&self, ends: Ends, side: u32) -> u32 {
        let index = self.index(ends, side) as usize;
        Staircase::from_words([self.words.at(index), self.words.at(index + 1)])
            .first_step(ends, side)
    }

    /// [`argmin`](Self::argmin) for many. Where the side is 0, for neither, so is the position.
    #[inline(always)]
    pub fn argmins(&self, ends: impl Fn(usize) -> Ends, sides: &PerQuery<u32>) -> PerQuery<u32> {
        let (steps, rest) = lanes::gather_pairs(&self.words, &self.indexes(&ends, sides));
        let step =
            |i: usize| Staircase::from_words([steps[i], rest[i]]).first_step(ends(i), sides[i]);
        lanes::map(|i| select(sides[i] == 0, 0, step(i)))
    }

    /// Starts loading what [`argmin`](Self::argmin) reads.
    #[inline(always)]
    pub fn prefetch(&self, ends: Ends, side: u32) {
        prefetch_far(&self.words, self.index(ends, side) as usize);
    }

    /// Starts loading what [`argmins`](Self::argmins) reads.
    #[inline(always)]
    pub fn prefetch_many(&self, ends: impl Fn(usize) -> Ends, sides: &PerQuery<u32>) {
        lanes::prefetch(&self.words, &self.indexes(ends, sides));
    }

    #[inline(always)]
    fn indexes(&self, ends: impl Fn(usize) -> Ends, sides: &PerQuery<u32>) -> PerQuery<u32> {
        lanes::map(|i| select(sides[i] == 0, 0, self.index(ends(i), sides[i])))
    }

    #[inline(always)]
    fn index(&self, ends: Ends, side: u32) -> u32 {
        end(ends, side) / BLOCK as u32 * 2 + select(side == LEFT, 0, self.words.len() as u32 / 2)
    }
}
