//! The common ancestor of a group of nodes.
//!
//! In preorder a subtree is an interval. So the ancestor of a whole group is that of its first and
//! last members: O(size).

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::TreeIndex;
use crate::cpu::prefetch_far;
use crate::error::Result;
use crate::host;
use crate::mem;
use crate::parallel::CHUNK;
use crate::tree::{NONE, Record};

/// Groups of nodes, laid end to end.
pub struct NodeGroups {
    /// A member that is [`NONE`] is skipped.
    pub members: Vec<u32>,
    /// Group i is `offsets[i]..offsets[i + 1]`. They ascend, within the members.
    pub offsets: Vec<usize>,
    /// Finite and not negative, one per member.
    pub weights: Option<Vec<f64>>,
}

impl NodeGroups {
    /// The number of groups.
    pub fn count(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    /// Regroups the members: each goes to the group that `numbers` says, out of `count`. O(members).
    pub fn regroup(&mut self, numbers: &[u32], count: usize) -> Result<()> {
        let mut ends = mem::zeroed::<usize>(count + 1)?;
        for (row, &group) in numbers.iter().enumerate() {
            host::poll_at(row)?;
            ends[group as usize] += 1;
        }
        (1..=count).for_each(|group| ends[group] += ends[group - 1]);
        let mut members = mem::zeroed(numbers.len())?;
        let mut weights = self.weights.as_ref().map(|_| mem::zeroed(numbers.len())).transpose()?;
        // Filling each group from its end leaves `ends` at its start.
        for (row, &group) in numbers.iter().enumerate().rev() {
            host::poll_at(row)?;
            let at = &mut ends[group as usize];
            *at -= 1;
            members[*at] = self.members[row];
            if let (Some(to), Some(from)) = (&mut weights, &self.weights) {
                to[*at] = from[row];
            }
        }
        (self.members, self.offsets, self.weights) = (members, ends, weights);
        Ok(())
    }

    pub(super) fn rows(&self, group: usize) -> Range<usize> {
        self.offsets[group]..self.offsets[group + 1]
    }

    /// Calls `visit` on each member of a group that counts, with its [key](Record::key) and weight.
    #[inline(always)]
    pub(super) fn for_each_member(
        &self,
        records: &[Record],
        group: usize,
        mut visit: impl FnMut(u64, f64),
    ) -> Result<()> {
        for row in self.rows(group) {
            host::poll_at(row)?;
            prefetch_far(records, self.members.get(row + 64).map_or(0, |&ahead| ahead as usize));
            let (node, weight) =
                (self.members[row], self.weights.as_ref().map_or(1.0, |all| all[row]));
            if let Some(record) = records.get(node as usize).filter(|_| weight > 0.0) {
                visit(record.key(node), weight);
            }
        }
        Ok(())
    }
}

impl TreeIndex {
    /// The work for an average group, counted in constant-time queries. It also builds what groups
    /// need, so that threads do not each build it.
    pub fn group_cost(&self, groups: &NodeGroups, fraction: f64) -> Result<usize> {
        self.preorder()?;
        let size = 1 + groups.members.len() / groups.count().max(1);
        Ok(if fraction < 1.0 { size.saturating_mul(4 * self.cost()) } else { size + self.cost() })
    }

    /// The answers for a chunk of consecutive groups, from `first`. `fraction` is above 0.5
    /// and at most 1.
    pub fn lca_of_groups(
        &self,
        groups: &NodeGroups,
        fraction: f64,
        first: usize,
        out: &mut [u32],
    ) -> Result<()> {
        let records = self.preorder()?;
        if fraction < 1.0 {
            return self.lca_of_shares(records, groups, fraction, first, out);
        }
        if self.is_empty() {
            out.fill(NONE);
            return Ok(());
        }
        // An empty group asks about node 0, and the answer is thrown away.
        let (mut firsts, mut lasts, mut empty) = ([0; CHUNK], [0; CHUNK], [false; CHUNK]);
        for i in 0..out.len() {
            let (mut low, mut high) = (u64::MAX, 0);
            groups.for_each_member(records, first + i, |key, _| {
                (low, high) = (low.min(key), high.max(key))
            })?;
            empty[i] = low == u64::MAX;
            (firsts[i], lasts[i]) = (select(empty[i], 0, low as u32), high as u32);
        }
        self.lca_many(&firsts[..out.len()], &lasts[..out.len()], out);
        out.iter_mut().zip(empty).for_each(|(out, empty)| *out = select(empty, NONE, *out));
        Ok(())
    }
}
