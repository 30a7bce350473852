//! A sparse table of four-byte values in one flat array, for the tuned structure.

use std::hint::select_unpredictable as select;

use crate::cpu;
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};

/// The least rank of every run of blocks whose length is a power of two.
pub struct RankTable {
    /// One row per level, each `blocks` long, and a last entry that loses to every rank.
    entries: Buf<u32>,
    blocks: u64,
}

stored!([] RankTable { entries, blocks });

/// ⌊log₂ `number`⌋ for 1 to 2²⁶, in a form that vectorises: it is a float's exponent.
#[inline(always)]
fn log2(number: u32) -> u32 {
    // With the second bit cleared, rounding cannot carry into the first.
    (((number & !(number >> 1)) as i32 as f32).to_bits() >> 23).wrapping_sub(127) % 32
}

impl RankTable {
    /// `rank` fills in the rank of each block. `last` is above them all.
    pub fn new(blocks: usize, last: u32, rank: impl FnOnce(&mut [u32])) -> Result<Self> {
        let levels = blocks.max(1).ilog2() as usize + 1;
        let mut entries = mem::zeroed::<u32>(levels * blocks + 1)?;
        entries[levels * blocks] = last;
        rank(&mut entries[..blocks]);
        cpu::vectorised(
            #[inline(always)]
            || {
                for level in 1..levels {
                    let (below, row) = entries[(level - 1) * blocks..].split_at_mut(blocks);
                    let halves = below.iter().zip(&below[1 << (level - 1)..]);
                    for (entry, (&left, &right)) in row.iter_mut().zip(halves) {
                        *entry = left.min(right);
                    }
                }
            },
        );
        Ok(Self { entries: entries.into(), blocks: blocks as u64 })
    }

    /// The table. It starts with each block's own rank.
    #[inline(always)]
    pub fn entries(&self) -> &[u32] {
        &self.entries
    }

    /// The entry for the 2ᵏ blocks from `from`.
    #[inline(always)]
    pub fn entry(&self, level: u32, from: u32) -> u32 {
        level.wrapping_mul(self.blocks as u32).wrapping_add(from)
    }

    /// The two entries that cover the blocks `from..to`; for no blocks, the last entry twice.
    #[inline(always)]
    pub fn cover(&self, (from, to): (u32, u32)) -> (u32, u32) {
        let (level, last) =
            (log2(to.wrapping_sub(from)), (self.entries.len() as u32).wrapping_sub(1));
        let (left, right) =
            (self.entry(level, from), self.entry(level, to.wrapping_sub(1 << level)));
        (select(from < to, left, last), select(from < to, right, last))
    }

    /// The lesser rank of the two entries of a [`cover`](Self::cover).
    #[inline(always)]
    pub fn lesser(&self, (left, right): (u32, u32)) -> u32 {
        self.entries.at(left as usize).min(self.entries.at(right as usize))
    }

    /// The least rank of the blocks `from..to`.
    #[inline(always)]
    pub fn least(&self, from: u32, to: u32) -> u32 {
        self.lesser(self.cover((from, to)))
    }
}
