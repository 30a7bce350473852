//! Questions about the nodes above or below a node.

use super::intervals::{self, Interval};
use super::{Graph, Scratch};
use crate::error::Result;
use crate::mem::{self, Grow};
use crate::sort::sort;
use crate::{cpu, host};

impl Graph {
    /// Starts loading the ancestors of a chunk of pairs.
    #[inline]
    pub fn prefetch(&self, [us, vs]: [&[u32]; 2]) {
        let Some(closure) = &self.closure else { return };
        for &node in us.iter().chain(vs) {
            let ancestors = closure.of(self.rank(node));
            cpu::prefetch(ancestors, 0);
            cpu::prefetch(ancestors, ancestors.len().wrapping_sub(1));
        }
    }

    /// Whether `ancestor` is `node`, or a path leads down from it to `node`.
    #[inline]
    pub fn is_ancestor(&self, ancestor: u32, node: u32, scratch: &mut Scratch) -> Result<bool> {
        if let Some(closure) = &self.closure {
            return Ok(intervals::contains(closure.of(self.rank(node)), self.rank(ancestor)));
        }
        if self.depth(ancestor) >= self.depth(node) || self.rank(ancestor) > self.rank(node) {
            return Ok(ancestor == node);
        }
        scratch.reached[0].search(&self.parents, &[node])?;
        Ok(scratch.reached[0].contains(ancestor))
    }

    /// Appends `node` and its ancestors to `out`, ascending.
    pub fn ancestors(&self, node: u32, scratch: &mut Scratch, out: &mut Vec<u32>) -> Result<()> {
        let start = out.len();
        for &[first, stop] in self.ancestor_ranks(&[node], scratch)?.iter() {
            out.try_extend(&self.order.nodes[first as usize..stop as usize])?;
        }
        sort(&mut out[start..])?;
        // Only a corrupt file has nodes that are out of range.
        out.truncate(start + out[start..].partition_point(|&node| (node as usize) < self.len()));
        Ok(())
    }

    /// How many [`ancestors`](Self::ancestors) there are, or without the closure a lower bound.
    pub fn least_ancestor_count(&self, node: u32) -> u32 {
        let Some(closure) = &self.closure else {
            return self.depth(node).min(self.len() as u32 - 1) + 1;
        };
        let sizes =
            closure.of(self.rank(node)).iter().map(|[start, stop]| stop.wrapping_sub(*start));
        sizes.fold(0, u32::saturating_add).min(self.len() as u32)
    }

    /// The same for the [`descendants`](Self::descendants) of every node.
    pub fn least_descendant_counts(&self) -> Result<&[u32]> {
        let count = || {
            let counts = match self.closure {
                Some(_) => self.count_sets_below(self.order.nodes.chunks(1))?,
                None => mem::filled(self.len(), 1)?,
            };
            Ok(counts.into())
        };
        Ok(self.descendant_counts.get_or_build(self.len(), count)?)
    }

    /// Appends `node` and its descendants to `out`, ascending.
    pub fn descendants(&self, node: u32, scratch: &mut Scratch, out: &mut Vec<u32>) -> Result<()> {
        let start = out.len();
        out.try_extend(scratch.reached[0].search(self.children()?, &[node])?)?;
        sort(&mut out[start..])?;
        Ok(())
    }

    /// Intervals of ranks, which may overlap, that cover just the ancestors of `nodes`.
    pub(super) fn ancestor_ranks<'a>(
        &self,
        nodes: &[u32],
        scratch: &'a mut Scratch,
    ) -> Result<&'a mut Vec<Interval>> {
        let covered = &mut scratch.intervals[0];
        covered.clear();
        let (len, mut merged_len, mut pace) = (self.len() as u32, 0, host::Pace::default());
        if let Some(closure) = &self.closure {
            for &node in nodes {
                let ancestors = closure.of(self.rank(node));
                pace.advance(ancestors.len())?;
                covered.try_extend(ancestors)?;
                intervals::normalise_if_long(covered, &mut merged_len);
            }
        } else {
            for &ancestor in scratch.reached[0].search(&self.parents, nodes)? {
                covered.try_push([self.rank(ancestor), self.rank(ancestor).wrapping_add(1)])?;
            }
        }
        // Only a corrupt file has others.
        covered.retain(|&[start, stop]| start < stop && stop <= len);
        Ok(covered)
    }

    /// By node, how many of `sets` have a member at or below it.
    pub(super) fn count_sets_below<'a>(
        &self,
        sets: impl Iterator<Item = &'a [u32]>,
    ) -> Result<Vec<u32>> {
        // A set adds one to each interval of its ancestors: +1 at the start, and -1 at the stop.
        let mut changes = mem::zeroed::<i32>(self.len() + 1)?;
        let (mut scratch, mut pace) = (Scratch::default(), host::Pace::default());
        for nodes in sets {
            let ancestors = self.ancestor_ranks(nodes, &mut scratch)?;
            pace.advance(1 + ancestors.len())?;
            intervals::normalise(ancestors);
            for &[start, stop] in ancestors.iter() {
                changes[start as usize] += 1;
                changes[stop as usize] -= 1;
            }
        }
        let (mut counts, mut count) = (mem::zeroed(self.len())?, 0);
        for (rank, change) in changes.into_iter().enumerate() {
            host::poll_at(rank)?;
            count += change;
            if let Some(node) = self.node_at(rank as u32) {
                counts[node as usize] = count as u32;
            }
        }
        Ok(counts)
    }
}
