//! The minimum of up to 31 whole blocks, from one word.
//!
//! Go through the blocks' minima from left to right with a stack, and let each pop those that are
//! greater. The leftmost minimum of a run of blocks is then the run's first block that is still on
//! the stack at the run's end. Each block keeps the part of its stack that lies in the latest 32
//! blocks, as a bit mask.
//!
//! ```text
//! block              0      1      2      3      4
//! its minimum        5      2      7      4      6
//! the stack then     0      1      1 2    1 3    1 3 4
//! as bits            1      1      11     101    1011
//! ```
//!
//! For blocks 2 to 4, keep the last three bits of block 4's word: `011`. The highest that is set lies
//! one block back, so block 3 has the minimum.

use std::hint::select_unpredictable as select;

use super::{BLOCK, Ends, LEFT, Middle, RIGHT, log2};
use crate::cpu;
use crate::cpu::lanes::{self, PerQuery};
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};
use crate::rmq::Key;

/// Each block's minimum and stack.
pub struct Blocks<K> {
    /// With a last entry, `K::MAX`, that stands for no block.
    minima: Buf<K>,
    /// Where in its block each minimum is, with a last entry to match.
    offsets: Buf<u8>,
    /// Bit i of `stacks[b]` is set if block b - i is on the stack once b has been pushed.
    stacks: Buf<u32>,
}

stored!([K: Key] Blocks<K> { minima, offsets, stacks });

impl<K: Key> Blocks<K> {
    /// Both vectors have an entry for each block, and a spare one.
    pub fn new(mut minima: Vec<K>, mut offsets: Vec<u8>) -> Result<Self> {
        let mut stacks = mem::zeroed::<u32>(minima.len() - 1)?;
        cpu::vectorised(
            #[inline(always)]
            || {
                let mut stack = 0u32;
                for (block, (&key, out)) in minima.iter().zip(&mut stacks).enumerate() {
                    // One comparison with the latest 32 blocks does all the pops.
                    let popped = match minima[..block].last_chunk::<BLOCK>() {
                        Some(latest) => cpu::bits_where(|at| latest[at] > key).reverse_bits(),
                        None => greater_than(&minima[..block], key),
                    };
                    stack = (stack & !popped) << 1 | 1;
                    *out = stack;
                }
            },
        );
        (minima[stacks.len()], offsets[stacks.len()]) = (K::MAX, 0);
        Ok(Self { minima: minima.into(), offsets: offsets.into(), stacks: stacks.into() })
    }

    /// Each block's minimum.
    #[inline(always)]
    pub fn minima(&self) -> &[K] {
        &self.minima
    }

    /// Where in its block each minimum is.
    #[inline(always)]
    pub fn offsets(&self) -> &[u8] {
        &self.offsets
    }

    /// Each block's stack.
    #[inline(always)]
    pub fn stacks(&self) -> Stacks<'_> {
        Stacks(&self.stacks)
    }

    /// The blocks between the two, 1 to 32 apart, in which a range starts and ends.
    #[inline(always)]
    pub fn middle(&self, ends: Ends) -> Middle<K> {
        let index = last_whole_block(ends) as usize;
        let (block, checks) =
            self.stacks().read(ends, [self.stacks.at(index), self.stacks.at(index + 1)]);
        let position = position_in(block, self.offsets.at(block as usize));
        Middle { least: self.minima.at(block as usize), position, checks }
    }
}

/// A bit for each of a few `minima` that is greater than `key`, with the last as the lowest.
#[inline(never)]
fn greater_than<K: Key>(minima: &[K], key: K) -> u32 {
    minima.iter().fold(0, |bits, &minimum| bits << 1 | u32::from(minimum > key))
}

/// The blocks' stacks, which are the same for keys of every width.
#[derive(Clone, Copy)]
pub struct Stacks<'a>(&'a [u32]);

impl Stacks<'_> {
    /// Starts loading what [`winners`](Self::winners) reads for a range that ends at `last`.
    #[inline(always)]
    pub fn prefetch(self, last: u32) {
        cpu::prefetch_far(self.0, last as usize / BLOCK);
    }

    /// The first half of [`Blocks::middle`] for many: the winning blocks, and the ends to check. Any
    /// other range gets junk.
    #[inline(always)]
    pub fn winners(self, ends: impl Fn(usize) -> Ends) -> (PerQuery<u32>, PerQuery<u32>) {
        let (before, after) =
            lanes::gather_pairs(self.0, &lanes::map(|i| last_whole_block(ends(i))));
        lanes::unzip(|i| self.read(ends(i), [before[i], after[i]]))
    }

    /// The winning block and the ends to check, from the stack just before the range's last block is
    /// pushed and just after.
    #[inline(always)]
    fn read(self, ends: Ends, [before, after]: [u32; 2]) -> (u32, u32) {
        let (first, last) = ends.groups::<BLOCK>();
        let count = (last - first).wrapping_sub(1) % 32;
        let back = log2(before & !(u32::MAX << count) | 1);
        // The first block has stayed on the stack; the last has popped the winner.
        let (left, right) = (before >> count & 1, !after >> back & 2);
        let no_block = self.0.len() as u32;
        let is_empty = (count == 0) | (first == last);
        (
            select(is_empty, no_block, last.wrapping_sub(back + 1)),
            select(is_empty, LEFT | RIGHT, left | right),
        )
    }
}

#[inline(always)]
fn last_whole_block(ends: Ends) -> u32 {
    ends.groups::<BLOCK>().1.saturating_sub(1)
}

#[inline(always)]
pub fn position_in(block: u32, offset: u8) -> u32 {
    block.wrapping_mul(BLOCK as u32) | u32::from(offset)
}
