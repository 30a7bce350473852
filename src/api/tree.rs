//! Forests whose nodes are numbered from 0.

use super::range::{reader, spec};
use super::{Value, batch, sized};
use crate::error::Result;
use crate::formats::{Encoding, TreeReader};
use crate::index::{Direction, NanPolicy, TreeIndex, TreeMethod, TreeParts};
use crate::labels::Label;
use crate::parallel::CHUNK;
use crate::tree::{EulerTour, NONE};

/// An indexed forest of the nodes `0..len`. A node is its own ancestor.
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
    index: TreeIndex,
}

sized!(Tree);

fn answer(node: u32) -> Option<usize> {
    (node != NONE).then_some(node as usize)
}

impl Tree {
    /// Indexes at most [`MAX_LEN`](crate::MAX_LEN) nodes, in any order. A root's parent is -1 or
    /// itself. O(n).
    ///
    /// # Errors
    /// If a parent is out of range, or the parents form a cycle.
    pub fn new(parents: &[i64]) -> Result<Self> {
        Self::with_method(parents, TreeMethod::default())
    }

    /// The same, with a choice of method.
    pub fn with_method(parents: &[i64], method: TreeMethod) -> Result<Self> {
        let read =
            |start: usize, out: &mut [i64]| out.copy_from_slice(&parents[start..][..out.len()]);
        let parents =
            TreeParts::read_parents(parents.len(), method, read, |node| parents[node].to_string())?;
        Ok(Self { index: TreeParts { parents, ..TreeParts::default() }.index(method)? })
    }

    /// The Cartesian tree of `values`: node i is position i, and the leftmost minimum is the root.
    /// NaN counts as least. O(n).
    pub fn cartesian<T: Value>(values: &[T]) -> Result<Self> {
        let spec = spec::<T>(Direction::Min, None, NanPolicy::Propagate)?;
        let parents = spec.cartesian_parents(values.len(), &reader(values))?.into();
        Ok(Self { index: TreeParts { parents, ..TreeParts::default() }.index(TreeMethod::Auto)? })
    }

    /// The one tree in a Newick or NEXUS text. Nodes are numbered in preorder. O(its length).
    ///
    /// ```
    /// let tree = concestor::Tree::from_newick("((A:1,B:2):3,C:4);")?;
    /// assert_eq!(tree.distance(tree.find("B")?, tree.find("C")?)?, 9.0);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn from_newick(text: &str) -> Result<Self> {
        let parts = TreeReader::new("the text", text.as_bytes(), Encoding::Text)?.only_tree()?;
        Ok(Self { index: parts.index(TreeMethod::Auto)? })
    }

    #[inline]
    fn node(&self, node: usize) -> Result<u32> {
        if node < self.len() {
            return Ok(node as u32);
        }
        Err(self.index.unknown(Label::Int(i64::try_from(node).unwrap_or(i64::MAX))))
    }

    /// The node with a name, which must be its alone. O(1).
    pub fn find(&self, name: &str) -> Result<usize> {
        let node = self.index.find_name(name.as_bytes())?;
        answer(node).ok_or_else(|| self.index.unknown(Label::Text(name.as_bytes())))
    }

    /// The node's name, if it has one. O(1).
    pub fn name(&self, node: usize) -> Result<Option<&str>> {
        self.node(node)?;
        Ok(self.index.names().and_then(|names| str::from_utf8(names.bytes(node)?).ok()))
    }

    /// The lowest common ancestor; `None` across two trees. O(1) by default.
    pub fn lca(&self, u: usize, v: usize) -> Result<Option<usize>> {
        Ok(answer(self.index.lca(self.node(u)?, self.node(v)?)))
    }

    /// [`lca`](Self::lca) for each pair, several times faster than a loop.
    pub fn lca_many(&self, pairs: &[(usize, usize)]) -> Result<Vec<Option<usize>>> {
        batch(pairs, self.index.cost(), |pairs, out| {
            let (len, [mut us, mut vs, mut found]) = (pairs.len(), [[0; CHUNK]; 3]);
            for (at, &(u, v)) in pairs.iter().enumerate() {
                let node = |node| self.node(node).map_err(|error| (at, error));
                (us[at], vs[at]) = (node(u)?, node(v)?);
            }
            self.index.lca_many(&us[..len], &vs[..len], &mut found[..len]);
            out.iter_mut().zip(found).for_each(|(out, node)| *out = answer(node));
            Ok(())
        })
    }

    /// The node's parent; `None` for a root. O(1).
    pub fn parent(&self, node: usize) -> Result<Option<usize>> {
        Ok(answer(self.index.parent(self.node(node)?)))
    }

    /// The number of edges from the node's root. O(1).
    pub fn depth(&self, node: usize) -> Result<usize> {
        Ok(self.index.places()?.depths[self.node(node)? as usize] as usize)
    }

    /// Whether `node` is in the subtree of `ancestor`. O(1).
    pub fn is_ancestor(&self, ancestor: usize, node: usize) -> Result<bool> {
        Ok(self.index.places()?.is_ancestor(self.node(ancestor)?, self.node(node)?))
    }

    /// The ancestor `levels` above the node; `None` past the root. O(log n).
    pub fn ancestor(&self, node: usize, levels: usize) -> Result<Option<usize>> {
        Ok(answer(self.index.jumps()?.ancestor(self.node(node)?, levels as u64)))
    }

    /// The sum of the lengths on the path: infinite across two trees, and NaN if a length on it is
    /// missing. It costs one [`lca`](Self::lca).
    ///
    /// # Errors
    /// If the tree has no lengths.
    pub fn distance(&self, u: usize, v: usize) -> Result<f64> {
        let (u, v) = (self.node(u)?, self.node(v)?);
        Ok(self.index.distances()?.between(u, v, self.index.lca(u, v)))
    }

    /// The Euler tour, with children in the order of their numbers. O(n).
    pub fn euler_tour(&self) -> Result<EulerTour> {
        self.index.euler_tour()
    }
}
