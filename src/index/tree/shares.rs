//! The deepest node above a given share of a group's weight. O(size log size).
//!
//! Sort the members in preorder, where a subtree is an interval, and slide a window that holds just
//! enough weight. Above one half, all windows' ancestors lie on one line to the root, and the deepest
//! of them is the answer.

use super::{NodeGroups, TreeIndex};
use crate::cpu::prefetch_each;
use crate::error::Result;
use crate::host;
use crate::mem::Grow;
use crate::parallel::CHUNK;
use crate::sort::sort_by_key;
use crate::tree::{NONE, Record, Wide};

/// A share this close to the fraction meets it, so that seven weights of 0.1 in ten meet 0.7.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Windows that wait to be answered together: each one's first and last node, and its group.
struct Windows {
    firsts: [u32; CHUNK],
    lasts: [u32; CHUNK],
    groups: [usize; CHUNK],
    len: usize,
}

impl Windows {
    /// Empties the list, keeping the deepest ancestor for each group in `deepest`.
    fn answer(&mut self, tree: &TreeIndex, records: &[Record], deepest: &mut [u32]) -> Result<()> {
        let len = std::mem::take(&mut self.len);
        let tops = &mut [0; CHUNK][..len];
        tree.lca_many(&self.firsts[..len], &self.lasts[..len], tops);
        prefetch_each(records, tops);
        // On a line to the root, deeper is later in preorder. `None` is earliest of all.
        let position = |node: u32| records.get(node as usize).map(|record| record.position);
        for (&top, &group) in tops.iter().zip(&self.groups) {
            let is_deeper = position(top) > position(deepest[group]);
            deepest[group] = std::hint::select_unpredictable(is_deeper, top, deepest[group]);
        }
        host::poll()
    }
}

impl TreeIndex {
    /// [`lca_of_groups`](Self::lca_of_groups) for a fraction below 1.
    pub(super) fn lca_of_shares(
        &self,
        records: &[Record],
        groups: &NodeGroups,
        fraction: f64,
        first: usize,
        out: &mut [u32],
    ) -> Result<()> {
        let (full, mut members) = (self.chunk_len(), Vec::new());
        let mut windows =
            Windows { firsts: [0; CHUNK], lasts: [0; CHUNK], groups: [0; CHUNK], len: 0 };
        out.fill(NONE);
        for group in 0..out.len() {
            members.clear();
            members.try_grow(groups.rows(first + group).len())?;
            groups.for_each_member(records, first + group, |key, weight| {
                members.push((key, weight))
            })?;
            for_each_window(&mut members, fraction, |left, right| {
                let at = windows.len;
                (windows.firsts[at], windows.lasts[at], windows.groups[at]) = (left, right, group);
                windows.len += 1;
                if windows.len == full { windows.answer(self, records, out) } else { Ok(()) }
            })?;
        }
        windows.answer(self, records, out)
    }
}

/// Calls `visit` on the first and last node of the shortest window from each member that has enough
/// of the weight. A member is a [key](Record::key) and a weight.
#[inline(always)]
fn for_each_window(
    members: &mut [(u64, f64)],
    fraction: f64,
    mut visit: impl FnMut(u32, u32) -> Result<()>,
) -> Result<()> {
    sort_by_key(members, |&(key, _)| key)?;
    // Scaling by a power of two is exact, and keeps the total finite.
    if members.iter().any(|&(_, weight)| weight > 1e290) {
        members.iter_mut().for_each(|(_, weight)| *weight /= 2f64.powi(100));
    }
    let mut total = Wide::default();
    for (at, &(_, weight)) in members.iter().enumerate() {
        host::poll_at(at + 1)?;
        total = total.plus(weight).0;
    }
    let total = total.high;
    let is_enough = |weight: f64| weight / total >= fraction - ROUNDING && weight > total - weight;

    // The window is `left..right`. These are the weights before each of its ends.
    let (mut before_left, mut before_right, mut right) = (Wide::default(), Wide::default(), 0);
    for &(left, weight) in &*members {
        while !is_enough(before_right.minus(before_left)) {
            let Some(&(_, next)) = members.get(right) else { return Ok(()) };
            before_right = before_right.plus(next).0;
            right += 1;
            host::poll_at(right)?;
        }
        visit(left as u32, members[right - 1].0 as u32)?;
        before_left = before_left.plus(weight).0;
    }
    Ok(())
}
