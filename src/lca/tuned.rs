//! The tuned default, after Schieber and Vishkin (1988). O(n) to build, O(1) per query.
//!
//! Number the nodes in preorder from 1, and read the positions as the marks of a
//! [ruler](crate::tree::ruler). A subtree is an interval, and a node's *level* is that of the highest
//! mark in it. At most one child shares that mark, so the marks cut the tree into paths, and levels
//! only rise on the way to the root. A node's *ascendants* have a bit for each level on that way.
//!
//! 1. Between the positions of `u` and `v` lies a mark whose level is the highest bit in which they
//!    differ. Their common ancestor has it too, so its own level is no lower.
//! 2. From that level up, the two positions have the same nearest marks. So the first such level
//!    that both ascendants have is one path above both nodes, and the answer is on it.
//! 3. A node that is not on that path reaches it from the top of the last path before, whose level
//!    is the next lower bit of its ascendants. A table by mark has the node above each path.
//! 4. Of the two nodes so found, the answer is the higher, which is the earlier in preorder.
//!
//! For example, take the tree 1 → (2 → 3, 4 → 5), whose nodes are their own positions. A mark's level
//! is its number of trailing zeros:
//!
//! ```text
//! node          1     2     3     4     5
//! subtree      1-5   2-3    3    4-5    5
//! its mark      4     2     3     4     5
//! ascendants   100   110   111   100   101
//! ```
//!
//! Positions 3 and 5 differ first in bit 2, and both ascendants have that bit, so the common path is
//! that of mark 4: nodes 1 and 4. The next lower bit of node 3's ascendants is bit 1, and above the
//! path of mark 2 is node 1. That of node 5 is bit 0, and above the path of mark 5 is node 4. The
//! earlier of those two, node 1, is the answer.
//!
//! Across two trees no level is shared, and step 3 climbs past the roots to [`NONE`](tree::NONE).
//!
//! The paper keeps each node's mark and depth as well. The position serves for both, so a node takes
//! eight bytes. A query is two reads by node, two by mark, and arithmetic with no branches.

use std::hint::select_unpredictable as select;

use super::Lca;
use crate::cpu::{self, Scratch};
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};
use crate::parallel::CHUNK;
use crate::tree::ruler::{highest_bit, mark_index};
use crate::tree::{self, Record, gather_records};

/// Schieber and Vishkin's labels.
pub struct Tuned {
    /// By node, its position and its ascendants.
    labels: Buf<Record>,
    /// By mark, the position and the number of the node above its path.
    above_paths: Buf<Record>,
}

stored!([] Tuned { labels, above_paths });

/// Steps 1 to 3: for each of two nodes, the index of the mark of its last path before the common
/// one. That is `len`, which no mark has, for a node on the common path.
///
/// One query and a vector of them have different fastest ways to find the `highest_bit`.
#[inline(always)]
fn last_paths(u: &Record, v: &Record, len: u32, highest_bit: impl Fn(u32) -> u32) -> (u32, u32) {
    let shared = u.word & v.word & u32::MAX << highest_bit(u.position ^ v.position | 1);
    let below_shared = shared.wrapping_sub(1) & !shared;
    let last_path = |label: &Record| {
        let levels = label.word & below_shared;
        select(levels == 0, len, mark_index(label.position, highest_bit(levels), len))
    };
    (last_path(u), last_path(v))
}

/// The position and the number of the node at which `node` joins the common path.
#[inline(always)]
fn junction(node: u32, label: &Record, is_on_path: bool, above_last_path: &Record) -> (u32, u32) {
    let position = select(is_on_path, label.position, above_last_path.position);
    (position, select(is_on_path, node, above_last_path.word))
}

/// Step 4. Positions are below 2³¹, and vectors compare signed integers faster.
#[inline(always)]
fn higher((position_a, a): (u32, u32), (position_b, b): (u32, u32)) -> u32 {
    select((position_a as i32) < position_b as i32, a, b)
}

impl Lca for Tuned {
    fn build(parents: &[u32]) -> Result<Self> {
        let len = parents.len() as u32;
        // The last entry is written and read in place of a branch, and never used.
        let mut above_paths = mem::zeroed::<Record>(parents.len() + 1)?;
        let labels = tree::preorder_records(parents, |visit, parent| {
            let level = ((visit.position - 1) ^ (visit.position - 1 + visit.size)).ilog2();
            let starts_path = parent.word >> level & 1 == 0;
            let index = select(starts_path, mark_index(visit.position, level, len), len);
            above_paths[index as usize] = Record { position: parent.position, word: visit.parent };
            parent.word | 1 << level
        })?;
        Ok(Self { labels: labels.into(), above_paths: above_paths.into() })
    }

    fn lca(&self, _: &[u32], u: u32, v: u32) -> u32 {
        let len = self.labels.len() as u32;
        let (label_u, label_v) = (&self.labels.at(u as usize), &self.labels.at(v as usize));
        let (path_u, path_v) = last_paths(label_u, label_v, len, |bits| (bits | 1).ilog2());
        higher(
            junction(u, label_u, path_u == len, &self.above_paths.at(path_u as usize)),
            junction(v, label_v, path_v == len, &self.above_paths.at(path_v as usize)),
        )
    }

    fn lca_many(&self, _: &[u32], us: &[u32], vs: &[u32], out: &mut [u32]) {
        cpu::vectorised(
            #[inline(always)]
            || {
                let (len, count) = (self.labels.len() as u32, out.len());
                let (us, vs) = (&us[..count], &vs[..count]);
                let [mut a, mut b, mut c, mut d] = <[Scratch<u64>; 4]>::default();
                let labels_u = &gather_records(&self.labels, us, &mut a)[..count];
                let labels_v = &gather_records(&self.labels, vs, &mut b)[..count];

                let [mut paths_u, mut paths_v] = [[0; CHUNK]; 2];
                let (paths_u, paths_v) = (&mut paths_u[..count], &mut paths_v[..count]);
                for i in 0..count {
                    (paths_u[i], paths_v[i]) =
                        last_paths(&labels_u[i], &labels_v[i], len, highest_bit);
                }
                let above_u = &gather_records(&self.above_paths, paths_u, &mut c)[..count];
                let above_v = &gather_records(&self.above_paths, paths_v, &mut d)[..count];
                for i in 0..count {
                    out[i] = higher(
                        junction(us[i], &labels_u[i], paths_u[i] == len, &above_u[i]),
                        junction(vs[i], &labels_v[i], paths_v[i] == len, &above_v[i]),
                    );
                }
            },
        );
    }

    fn preorder(&self) -> Option<&[Record]> {
        Some(&self.labels)
    }
}
