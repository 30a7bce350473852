//! The minimum of any number of whole regions, from a sparse table of ranks.
//!
//! The regions are ranked by their minima, leftmost first among equals. A rank is four bytes
//! whatever the key, is compared without a look at the keys, and settles ties.
//!
//! ```text
//! region              0   1   2   3   4
//! its rank            0   3   2   4   1
//! least of 2 from it  0   2   2   1
//! ```
//!
//! A range from region 0 to region 4 has regions 1 to 3 as its middle. The runs of two from regions 1
//! and 2 cover them, and give rank 2. The entries on either side of those are 0 and 1. Both are
//! less, so both ends have something better than the middle, which may or may not be in the range.

use std::hint::select_unpredictable as select;

use super::{Ends, LEFT, Middle, Placed, PowerTable, REGION, RIGHT};
use crate::cpu::lanes::{self, PerQuery};
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};
use crate::rmq::Key;

/// The regions' minima, in order, and the table of their ranks.
pub struct Regions<K> {
    /// Its extra entries, `[0, len, 0]`, stand for no regions between two that beat them.
    ranks: PowerTable<u32>,
    /// By rank, with a last entry, `K::MAX`, that stands for no region.
    minima: Buf<K>,
    /// By rank, with a last entry that is past the keys.
    positions: Buf<u32>,
}

stored!([K: Key] Regions<K> { ranks, minima, positions });

impl<K: Key> Regions<K> {
    /// Takes each region's minimum, with its position.
    pub fn new(minima: Vec<Placed>) -> Result<Self> {
        let (ranks, sorted) = rank(minima)?;
        let with_last = || (0..sorted.len() + 1).map(|at| *sorted.get(at).unwrap_or(&Placed::LAST));
        Ok(Self {
            ranks,
            positions: mem::collect(with_last().map(Placed::position))?.into(),
            minima: mem::collect(with_last().map(|minimum| K::from_low_bits(minimum.key())))?
                .into(),
        })
    }

    /// The sparse table of the regions' ranks.
    #[inline(always)]
    pub fn ranks(&self) -> RegionRanks<'_> {
        RegionRanks(&self.ranks)
    }

    /// The regions' minima, by rank.
    #[inline(always)]
    pub fn minima(&self) -> &[K] {
        &self.minima
    }

    /// Where those are.
    #[inline(always)]
    pub fn positions(&self) -> &[u32] {
        &self.positions
    }

    /// The minimum of the regions `from..to`, of which there is at least one.
    #[inline(always)]
    pub fn min(&self, from: usize, to: usize) -> K {
        self.minima.at(self.ranks.min(from as u32, to as u32) as usize)
    }

    /// The regions between the two in which a range starts and ends.
    #[inline(always)]
    pub fn middle(&self, ends: Ends) -> Middle<K> {
        let pair = |at: u32| [0, 1].map(|next| self.ranks.entries.at(at as usize + next));
        let (left, right) = self.ranks().pairs_around(ends);
        let (rank, checks) = compare(pair(left), pair(right));
        Middle {
            least: self.minima.at(rank as usize),
            position: self.positions.at(rank as usize),
            checks,
        }
    }
}

/// The table of the regions' ranks, and their minima in order.
fn rank(mut minima: Vec<Placed>) -> Result<(PowerTable<u32>, Vec<Placed>)> {
    Placed::sort(&mut minima);
    let mut ranks = mem::zeroed::<u32>(minima.len())?;
    for (minimum, rank) in minima.iter().zip(0..) {
        ranks[minimum.position() as usize / REGION] = rank;
    }
    Ok((PowerTable::new(&ranks, &[0, ranks.len() as u32, 0])?, minima))
}

/// The table of ranks, which is the same for keys of every width.
#[derive(Clone, Copy)]
pub struct RegionRanks<'a>(&'a PowerTable<u32>);

impl RegionRanks<'_> {
    /// The first half of [`Regions::middle`] for many: the winning ranks, and the ends to check. A
    /// range inside one region gets junk.
    #[inline(always)]
    pub fn winners(self, ends: impl Fn(usize) -> Ends) -> (PerQuery<u32>, PerQuery<u32>) {
        let (lefts, rights) = lanes::unzip(|i| self.pairs_around(ends(i)));
        let (with_firsts, lefts) = lanes::gather_pairs(&self.0.entries, &lefts);
        let (rights, with_lasts) = lanes::gather_pairs(&self.0.entries, &rights);
        lanes::unzip(|i| compare([with_firsts[i], lefts[i]], [rights[i], with_lasts[i]]))
    }

    /// Where two pairs of entries start. The inner entries cover a range's middle. The outer ones
    /// are the same runs moved out by one, to take in the regions at its ends.
    #[inline(always)]
    fn pairs_around(self, ends: Ends) -> (u32, u32) {
        let (first, last) = ends.groups::<REGION>();
        let (left, right) = self.0.cover(first + 1, last);
        let (any, end) = (first + 1 < last, self.0.entries.len() as u32);
        (
            select(any, left.wrapping_sub(1), end.wrapping_sub(3)),
            select(any, right, end.wrapping_sub(2)),
        )
    }
}

/// The winning rank and the ends to check.
#[inline(always)]
fn compare([with_first, left]: [u32; 2], [right, with_last]: [u32; 2]) -> (u32, u32) {
    let winner = left.min(right);
    (winner, select(with_first < winner, LEFT, 0) | select(with_last < winner, RIGHT, 0))
}
