//! A forest with its ids, names and lengths, and every question that it answers.
//!
//! Questions take and give *nodes*, the numbers 0..n in the order given, with [`NONE`] for "no
//! answer". Callers turn ids into nodes first, so every node asked about exists.

mod build;
mod dialect;
mod edges;
mod groups;
mod lineages;
mod linkage;
mod locate;
mod matrix;
mod nearest;
mod paths;
mod shares;
mod subsets;
mod tables;
mod taxa;
mod undirected;

pub use build::TreeParts;
pub use dialect::name_in;
pub use edges::Edges;
pub use groups::NodeGroups;
pub use lineages::Trie;
pub use matrix::Matrix;
pub use taxa::Taxa;

use std::sync::Arc;

use super::TreeMethod;
use crate::error::Result;
use crate::labels::Annotations;
use crate::lca::Lca;
use crate::mem::{self, Buf, Grow, Stored};
use crate::naming::Naming;
use crate::parallel::CHUNK;
use crate::tree::{EulerTour, NONE};
use crate::{cpu, host};
use tables::Tables;

/// An indexed forest. Only the common-ancestor structure is built up front.
pub struct TreeIndex {
    parents: Buf<u32>,
    method: TreeMethod,
    lca: Box<dyn Lca>,
    naming: Naming,
    lengths: Option<Buf<f64>>,
    sibling_keys: Option<Buf<u32>>,
    annotations: Option<Annotations>,
    taxa: Option<Arc<Taxa>>,
    tables: Tables,
}

impl TreeIndex {
    /// The number of nodes.
    #[inline]
    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.parents.is_empty()
    }

    /// The nodes' ids and names.
    #[inline]
    pub fn naming(&self) -> &Naming {
        &self.naming
    }

    /// How common ancestors are found.
    pub fn method(&self) -> TreeMethod {
        self.method
    }

    /// The length above each node, NaN where it is missing.
    pub fn lengths(&self) -> Option<&[f64]> {
        self.lengths.as_deref()
    }

    /// What the tree's file said about its nodes.
    pub fn annotations(&self) -> Option<&Annotations> {
        self.annotations.as_ref()
    }

    /// The memory held or mapped now.
    pub fn nbytes(&self) -> usize {
        self.parents.nbytes()
            + self.lca.nbytes()
            + self.naming.nbytes()
            + self.lengths.nbytes()
            + self.sibling_keys.nbytes()
            + self.annotations.nbytes()
            + self.taxa.as_deref().map_or(0, Taxa::nbytes)
            + self.tables.nbytes()
    }

    /// The work for one [`lca`](Self::lca), counted in constant-time queries.
    pub fn cost(&self) -> usize {
        self.lca.cost()
    }

    /// How many pairs to give [`lca_many`](Self::lca_many) between two polls.
    fn chunk_len(&self) -> usize {
        ((1 << 16) / self.cost().max(1)).clamp(1, CHUNK)
    }

    /// [`NONE`] if `node` is out of range, which a corrupt file can cause.
    #[inline(always)]
    pub fn checked(&self, node: u32) -> u32 {
        if node < self.len() as u32 { node } else { NONE }
    }

    /// The lowest common ancestor.
    #[inline]
    pub fn lca(&self, u: u32, v: u32) -> u32 {
        self.checked(self.lca.lca(&self.parents, u, v))
    }

    /// [`lca`](Self::lca) for a chunk of pairs.
    #[inline]
    pub fn lca_many(&self, us: &[u32], vs: &[u32], out: &mut [u32]) {
        self.lca.lca_many(&self.parents, us, vs, out);
        if cpu::greatest(out) as usize >= self.len() {
            out.iter_mut().for_each(|node| *node = self.checked(*node));
        }
    }

    /// The node's parent.
    #[inline]
    pub fn parent(&self, node: u32) -> u32 {
        self.checked(self.parents[node as usize])
    }

    /// The parent array, as it was given.
    pub fn parents(&self) -> &[u32] {
        &self.parents
    }

    /// The nodes with no parent. O(n).
    pub fn roots(&self) -> Result<Vec<u32>> {
        self.nodes_where(|node| self.parent(node) == NONE)
    }

    /// The nodes with no children. O(n).
    pub fn leaves(&self) -> Result<Vec<u32>> {
        let mut has_children = mem::zeroed::<bool>(self.len() + 1)?;
        for (node, &parent) in self.parents.iter().enumerate() {
            host::poll_at(node)?;
            has_children[self.len().min(parent as usize)] = true;
        }
        self.nodes_where(|node| !has_children[node as usize])
    }

    fn nodes_where(&self, wanted: impl Fn(u32) -> bool) -> Result<Vec<u32>> {
        let mut nodes = Vec::new();
        for node in (0..self.len() as u32).filter(|&node| wanted(node)) {
            nodes.try_push(node)?;
        }
        Ok(nodes)
    }

    /// The Euler tour. O(n).
    pub fn euler_tour(&self) -> Result<EulerTour> {
        EulerTour::new(&self.parents, self.sibling_order()?)
    }
}
