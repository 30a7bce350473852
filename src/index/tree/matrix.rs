//! All distances among k nodes, in O(k²) with only k common-ancestor queries.
//!
//! With the nodes in preorder, the ancestor of two is the highest of the neighbours' ancestors
//! between them. Moving away from a row's own node, that changes only now and then, so a row is a
//! few runs of plain arithmetic.

use std::ops::Range;

use super::TreeIndex;
use crate::cpu;
use crate::error::Result;
use crate::mem;
use crate::tree::{NONE, RootDistances, Wide};

/// The rows of a distance matrix, ready to be filled.
pub struct Matrix<'a> {
    distances: &'a RootDistances,
    /// The nodes in preorder, and their distances from the root.
    sorted: Vec<u32>,
    sums: Vec<Wide>,
    /// Whether every one of those sums is exact, so that no path needs care.
    all_exact: bool,
    /// Where each node asked about stands in `sorted`.
    places: Vec<u32>,
    /// The gap after each sorted node but the last.
    gaps: Vec<Gap>,
}

#[derive(Clone, Copy)]
struct Gap {
    /// The common ancestor of the nodes on its two sides.
    top: u32,
    /// The sorted nodes under that ancestor.
    start: u32,
    stop: u32,
}

impl<'a> Matrix<'a> {
    /// O(k log k).
    pub fn new(tree: &'a TreeIndex, nodes: &[u32]) -> Result<Self> {
        let (distances, records) = (tree.distances()?, tree.preorder()?);
        let mut order = mem::collect(0..nodes.len() as u32)?;
        crate::sort::sort_rows(&mut order, &|asked| {
            records[nodes[asked as usize] as usize].position
        });
        let sorted = mem::collect(order.iter().map(|&asked| nodes[asked as usize]))?;
        let mut places = mem::zeroed(nodes.len())?;
        order.iter().zip(0..).for_each(|(&asked, place)| places[asked as usize] = place);

        let tops = tree.lca_with_previous(&sorted)?.into_iter().zip(0..nodes.len() as u32).skip(1);
        let mut gaps =
            mem::collect(tops.map(|(top, at)| Gap { top, start: at - 1, stop: at + 1 }))?;
        // A gap's subtree takes in its neighbours' for as long as they are no higher.
        let level = |gap: &Gap| records.get(gap.top as usize).map(|top| top.position);
        for at in 0..gaps.len() {
            while let Some(before) = gaps[..gaps[at].start as usize].last()
                && level(before) >= level(&gaps[at])
            {
                gaps[at].start = before.start;
            }
        }
        for at in (0..gaps.len()).rev() {
            while let Some(after) = gaps.get(gaps[at].stop as usize - 1)
                && level(after) >= level(&gaps[at])
            {
                gaps[at].stop = after.stop;
            }
        }

        Ok(Self {
            sums: mem::collect(sorted.iter().map(|&node| distances.sum(node)))?,
            all_exact: sorted.iter().all(|&node| distances.is_exact(node)),
            distances,
            sorted,
            places,
            gaps,
        })
    }

    /// The work for one row, counted in constant-time queries.
    pub fn cost(&self) -> usize {
        let each = if self.all_exact { 1 } else { 4 };
        1 + self.sorted.len().saturating_mul(each) / 4
    }

    /// Fills consecutive rows, from `first`.
    pub fn fill(&self, first: usize, rows: &mut [&mut [f64]]) -> Result<()> {
        let mut in_preorder = mem::zeroed::<f64>(self.sorted.len())?;
        for (row, &place) in rows.iter_mut().zip(&self.places[first..]) {
            let own = place as usize;
            in_preorder[own] = 0.0;
            let mut stop = own + 1;
            while let Some(gap) = self.gaps.get(stop - 1) {
                self.run(own, gap.top, stop..gap.stop as usize, &mut in_preorder);
                stop = gap.stop as usize;
            }
            let mut start = own;
            while let Some(gap) = self.gaps[..start].last() {
                self.run(own, gap.top, gap.start as usize..start, &mut in_preorder);
                start = gap.start as usize;
            }
            for (entry, &place) in row.iter_mut().zip(&self.places) {
                *entry = in_preorder[place as usize];
            }
        }
        Ok(())
    }

    /// The distances from one sorted node to several, all by way of `top`.
    fn run(&self, own: usize, top: u32, others: Range<usize>, row: &mut [f64]) {
        let row = &mut row[others.clone()];
        if top == NONE || !self.all_exact {
            for (entry, &other) in row.iter_mut().zip(&self.sorted[others]) {
                *entry = self.distances.between(self.sorted[own], other, top);
            }
            return;
        }
        let top = self.distances.sum(top);
        let up = self.sums[own].minus(top);
        cpu::vectorised(
            #[inline(always)]
            || {
                for (entry, other) in row.iter_mut().zip(&self.sums[others]) {
                    *entry = up + other.minus(top);
                }
            },
        );
    }
}
