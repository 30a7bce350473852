//! Numbering a forest in preorder, in O(n) and without a depth-first walk.
//!
//! A walk waits for one cache miss after another. Two sweeps do the same job with many misses in
//! flight. Going up, children before parents, each node adds its subtree's size to its parent's and
//! notes how much was there before: its *offset* from the parent in preorder. Going down, a node's
//! position is its parent's plus that offset.
//!
//! If the ids already put parents first, or last, the sweeps are loops over the ids. Otherwise the
//! order comes from peeling leaves off the forest. Siblings come in no promised order.

use bytemuck::Zeroable;

use super::{NONE, forest::not_a_forest};
use crate::cpu::prefetch;
use crate::error::Result;
use crate::mem::{self, Buf, stored};

/// How many steps ahead a sweep prefetches.
const AHEAD: usize = 24;

/// Where a node stands in its forest.
#[derive(Clone, Copy)]
pub struct Visit {
    pub node: u32,
    pub parent: u32,
    /// In preorder. The node's subtree is the `size` positions from here.
    pub position: u32,
    pub size: u32,
    pub depth: u32,
}

/// Visits every node once, each after its parent.
///
/// # Errors
/// If `parents` is no forest, before any visit.
#[inline(always)]
pub fn number(parents: &[u32], visit: impl FnMut(Visit)) -> Result<()> {
    let len = parents.len() as u32;
    let (mut parents_first, mut parents_last, mut in_range) = (true, true, true);
    for (&parent, node) in parents.iter().zip(0..len) {
        parents_first &= (parent < node) | (parent == NONE);
        parents_last &= parent > node;
        in_range &= (parent < len) | (parent == NONE);
    }
    if !in_range {
        Err(not_a_forest(parents))
    } else if parents_first || parents_last {
        sweep_in_order(parents, parents_last, visit)
    } else {
        sweep_by_peeling(parents, visit)
    }
}

/// Where to keep what concerns `parent`. Roots hang from one extra slot, after the nodes'.
#[inline(always)]
fn slot(parent: u32, len: usize) -> usize {
    (parent as usize).min(len)
}

#[inline(always)]
fn sweep_in_order(parents: &[u32], reversed: bool, mut visit: impl FnMut(Visit)) -> Result<()> {
    let len = parents.len();
    let nth_from_top = |n: usize| if reversed { len.wrapping_sub(n + 1) } else { n };
    let parent_slot = |n: usize| parents.get(nth_from_top(n)).map_or(len, |&p| slot(p, len));

    // Going up, a node's pair is its count of descendants and its offset.
    let mut pairs = mem::zeroed::<[u32; 2]>(len + 1)?;
    for n in (0..len).rev() {
        prefetch(&pairs, parent_slot(n.saturating_sub(AHEAD)));
        let node = nth_from_top(n);
        let (parent, size) = (slot(parents[node], len), pairs[node][0] + 1);
        pairs[node][1] = pairs[parent][0];
        pairs[parent][0] += size;
    }
    // Going down, it becomes the position and the depth of its first child.
    pairs[len] = [0, 0];
    for n in 0..len {
        prefetch(&pairs, parent_slot(n + AHEAD));
        let node = nth_from_top(n);
        let (parent, [descendants, offset]) = (parents[node], pairs[node]);
        let [first, depth] = pairs[slot(parent, len)];
        let position = first + offset;
        pairs[node] = [position + 1, depth + 1];
        visit(Visit { node: node as u32, parent, position, size: descendants + 1, depth });
    }
    Ok(())
}

/// A node that still has children to peel.
#[derive(Clone, Copy, Zeroable)]
struct Waiting {
    parent: u32,
    children: u32,
    descendants: u32,
}

/// A node whose subtree is complete, in the queue that becomes the order of the sweeps.
#[derive(Clone, Copy, Zeroable)]
struct Peeled {
    node: u32,
    parent: u32,
    size: u32,
    offset: u32,
}

#[inline(always)]
fn sweep_by_peeling(parents: &[u32], mut visit: impl FnMut(Visit)) -> Result<()> {
    let len = parents.len();
    let mut waiting = mem::zeroed::<Waiting>(len + 1)?;
    for (node, &parent) in parents.iter().enumerate() {
        prefetch(&waiting, parents.get(node + AHEAD).map_or(0, |&ahead| ahead as usize));
        waiting[slot(parent, len)].children += 1;
    }
    waiting[len].children += 1; // So that the roots' slot is never peeled.

    // Whether a node joins the queue is a coin toss, so write it anyway and then count it or not.
    let mut queue = mem::zeroed::<Peeled>(len + 1)?;
    let mut tail = 0;
    for ((entry, &parent), node) in waiting.iter_mut().zip(parents).zip(0..) {
        entry.parent = parent;
        queue[tail] = Peeled { node, parent, size: 1, offset: 0 };
        tail += usize::from(entry.children == 0);
    }
    let mut head = 0;
    while head < tail {
        prefetch(&waiting, queue[(head + AHEAD).min(len)].parent as usize);
        let Peeled { parent, size, .. } = queue[head];
        let above = &mut waiting[slot(parent, len)];
        queue[head].offset = above.descendants;
        above.descendants += size;
        above.children -= 1;
        queue[tail] =
            Peeled { node: parent, parent: above.parent, size: above.descendants + 1, offset: 0 };
        tail += usize::from(above.children == 0);
        head += 1;
    }
    if tail < len {
        return Err(not_a_forest(parents));
    }

    // By node, the position and the depth of its first child.
    drop(waiting);
    let mut below = mem::zeroed::<[u32; 2]>(len + 1)?;
    for at in (0..len).rev() {
        let ahead = queue[at.saturating_sub(AHEAD)];
        prefetch(&below, ahead.parent as usize);
        prefetch(&below, ahead.node as usize);
        let Peeled { node, parent, size, offset } = queue[at];
        let [first, depth] = below[slot(parent, len)];
        let position = first + offset;
        below[node as usize] = [position + 1, depth + 1];
        visit(Visit { node, parent, position, size, depth });
    }
    Ok(())
}

/// Each node's subtree as a range of preorder positions, and its depth.
pub struct Places {
    pub positions: Buf<u32>,
    pub sizes: Buf<u32>,
    pub depths: Buf<u32>,
}

stored!([] Places { positions, sizes, depths });

impl Places {
    /// O(n).
    pub fn new(parents: &[u32]) -> Result<Self> {
        let column = || mem::zeroed::<u32>(parents.len());
        let (mut positions, mut sizes, mut depths) = (column()?, column()?, column()?);
        number(parents, |visit| {
            let node = visit.node as usize;
            (positions[node], sizes[node], depths[node]) =
                (visit.position, visit.size, visit.depth);
        })?;
        Ok(Self { positions: positions.into(), sizes: sizes.into(), depths: depths.into() })
    }

    /// The edges on the path between two nodes, given their common ancestor `top`. O(1).
    #[inline]
    pub fn hops(&self, u: u32, v: u32, top: u32) -> u32 {
        let climb = |node: u32, above: u32| self.depths[node as usize].saturating_sub(above);
        self.depths.get(top as usize).map_or(NONE, |&above| climb(u, above) + climb(v, above))
    }

    /// Whether `node` is in the subtree of `ancestor`. O(1).
    #[inline]
    pub fn is_ancestor(&self, ancestor: u32, node: u32) -> bool {
        let (ancestor, node) = (ancestor as usize, node as usize);
        self.positions[node].wrapping_sub(self.positions[ancestor]) < self.sizes[ancestor]
    }
}
