//! Forests, and their questions about nodes given by number.

mod annotations;
mod build;
mod lineages;
mod nearest;
mod queries;
mod sets;
mod sums;
mod taxonomy;

pub use annotations::Annotation;
pub use build::TreeBuilder;
pub use lineages::Lineages;
pub use queries::TreeQueries;
pub use sums::Summand;
pub use taxonomy::{RankTable, Taxonomy};

use super::query::{Answer, Driven, Node, Nodes, Query};
use super::{Projected, sized, to_usizes};
use crate::error::Result;
use crate::index::{TreeIndex, TreeMethod};
use crate::naming::Naming;
use crate::tree::EulerTour;
use crate::{host, mem};

/// An indexed forest of the nodes `0..len`. A node is its own ancestor.
///
/// These methods take and give node numbers. [`naming`](Tree::naming) turns ids and names into
/// numbers, and [`query`](Tree::query) answers whole columns of any of them.
///
/// A node that is out of range is an error of kind [`UnknownNode`](crate::ErrorKind::UnknownNode).
/// Tables for questions other than [`lca`](Tree::lca) are built on first use, in O(n).
///
/// ```
/// let tree = concestor::Tree::new(&[-1, 0, 0, 2, 3, 2, 5, 5])?;
/// assert_eq!(tree.lca(4, 7)?, Some(2));
/// assert_eq!(tree.lca_many(&[(1, 4), (6, 7)])?, [Some(0), Some(5)]);
/// assert_eq!(tree.euler_tour()?.first, [0, 1, 3, 4, 5, 8, 9, 11]);
/// # Ok::<(), concestor::Error>(())
/// ```
pub struct Tree {
    pub(super) index: TreeIndex,
    /// What its source gave cause to doubt.
    pub(super) warnings: Vec<String>,
}

sized!(Tree);

impl TreeIndex {
    /// The public face of this index.
    pub(super) fn into_tree(self) -> Tree {
        Tree { index: self, warnings: Vec::new() }
    }
}

impl Tree {
    /// The nodes' ids and names.
    #[inline(always)]
    pub fn naming(&self) -> &Naming {
        self.index.naming()
    }

    /// The questions below, as values that also answer whole columns.
    #[inline(always)]
    pub fn query(&self) -> TreeQueries<'_> {
        TreeQueries(&self.index)
    }

    /// How common ancestors are found.
    pub fn method(&self) -> TreeMethod {
        self.index.method()
    }

    /// Signs that the source of this tree was not what its author meant. They are not saved.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The node with a name, which must be its alone. O(1).
    pub fn find(&self, name: &str) -> Result<usize> {
        self.naming().find_name(name)
    }

    /// The node's name, if it has one. O(1).
    pub fn name(&self, node: usize) -> Result<Option<&str>> {
        self.naming().name(node)
    }

    /// The lowest common ancestor; `None` across two trees. O(1) by default.
    #[inline]
    pub fn lca(&self, u: usize, v: usize) -> Result<Option<usize>> {
        Ok(Node::one(self.index.lca(self.naming().check(u)?, self.naming().check(v)?)))
    }

    /// [`lca`](Self::lca) for each pair, several times faster than a loop.
    pub fn lca_many(&self, pairs: &[(usize, usize)]) -> Result<Vec<Option<usize>>> {
        let (us, vs) =
            (Projected(pairs, |pair: &(_, _)| pair.0), Projected(pairs, |pair: &(_, _)| pair.1));
        let nodes = [Nodes::numbers(&us).called("u"), Nodes::numbers(&vs).called("v")];
        let mut answers = mem::filled(pairs.len(), None)?;
        self.query().lca().fill(nodes, &mut answers, &|nodes, out| {
            nodes.iter().zip(out).for_each(|(&node, out)| *out = Node::one(node));
        })?;
        Ok(answers)
    }

    /// The node's parent; `None` for a root. O(1).
    pub fn parent(&self, node: usize) -> Result<Option<usize>> {
        self.query().parent().one([node])
    }

    /// The length of the branch above the node: NaN if it is missing, or the tree has none. O(1).
    pub fn length(&self, node: usize) -> Result<f64> {
        self.query().length().one([node])
    }

    /// The number of edges from the node's root. O(1).
    pub fn depth(&self, node: usize) -> Result<usize> {
        Ok(self.query().depth()?.one([node])?.unwrap_or_default())
    }

    /// Whether `node` is in the subtree of `ancestor`. O(1).
    pub fn is_ancestor(&self, ancestor: usize, node: usize) -> Result<bool> {
        self.query().is_ancestor()?.one([ancestor, node])
    }

    /// The ancestor `levels` above the node; `None` past the root. O(1).
    pub fn ancestor(&self, node: usize, levels: usize) -> Result<Option<usize>> {
        let (node, levels) = (self.naming().check(node)?, levels.try_into().unwrap_or(u32::MAX));
        Ok(Node::one(self.index.ladders()?.ancestor(self.index.parents(), node, levels)))
    }

    /// The number of edges on the path; `None` across two trees. It costs one [`lca`](Self::lca).
    pub fn hops(&self, u: usize, v: usize) -> Result<Option<usize>> {
        self.query().hops()?.one([u, v])
    }

    /// The sum of the lengths on the path: infinite across two trees, and NaN if a length on it is
    /// missing. It costs one [`lca`](Self::lca).
    ///
    /// # Errors
    /// If the tree has no lengths.
    pub fn distance(&self, u: usize, v: usize) -> Result<f64> {
        self.query().distance()?.one([u, v])
    }

    /// The nodes from `u` to `v`, both included; `None` across two trees. O(their number).
    pub fn path(&self, u: usize, v: usize) -> Result<Option<Vec<usize>>> {
        self.query().path().one([u, v])
    }

    /// The nodes from the root down to `node`, both included. O(their number).
    pub fn lineage(&self, node: usize) -> Result<Vec<usize>> {
        Ok(self.query().lineage().one([node])?.unwrap_or_default())
    }

    /// The node's children, in the order of their numbers or of a linkage's row. O(their number).
    pub fn children(&self, node: usize) -> Result<Vec<usize>> {
        Ok(self.query().children()?.one([node])?.unwrap_or_default())
    }

    /// The node and all below it, in the order in which the [Euler tour](Self::euler_tour) enters
    /// them. O(their number).
    ///
    /// ```
    /// let tree = concestor::Tree::new(&[-1, 0, 0, 2, 3, 2, 5, 5])?;
    /// assert_eq!(tree.descendants(2)?, [2, 3, 4, 5, 6, 7]);
    /// assert_eq!((tree.subtree_size(2)?, tree.leaf_count(2)?), (6, 3));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn descendants(&self, node: usize) -> Result<Vec<usize>> {
        Ok(self.query().descendants()?.one([node])?.unwrap_or_default())
    }

    /// The number of nodes in the node's subtree, itself included. O(1).
    pub fn subtree_size(&self, node: usize) -> Result<usize> {
        Ok(self.query().subtree_size()?.one([node])?.unwrap_or_default())
    }

    /// The number of leaves in the node's subtree, which is 1 for a leaf. O(1).
    pub fn leaf_count(&self, node: usize) -> Result<usize> {
        Ok(self.query().leaf_count()?.one([node])?.unwrap_or_default())
    }

    /// The nodes with no parent, ascending. O(n).
    pub fn roots(&self) -> Result<Vec<usize>> {
        host::run(self.len(), || to_usizes(self.index.roots()?))
    }

    /// The nodes with no children, ascending. O(n).
    pub fn leaves(&self) -> Result<Vec<usize>> {
        host::run(self.len(), || to_usizes(self.index.leaves()?))
    }

    /// The Euler tour, which takes each node's [`children`](Self::children) in order. O(n).
    pub fn euler_tour(&self) -> Result<EulerTour> {
        host::run(self.len(), || self.index.euler_tour())
    }
}
