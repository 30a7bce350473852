//! Directed acyclic graphs: ontologies, commit graphs and phylogenetic networks.

mod build;
#[cfg(feature = "files")]
mod files;
mod queries;
pub mod similarity;

pub use build::DagBuilder;
pub use queries::DagQueries;

use std::sync::Arc;

use super::query::{Nodes, Query};
use super::{sized, to_usizes};
use crate::dag::{Adjacency, Scratch};
use crate::error::Result;
use crate::host;
use crate::index::DagIndex;
use crate::mem::Grow;
use crate::naming::Naming;
use crate::tree::NONE;

/// An indexed directed acyclic graph of the nodes `0..len`. A node is its own ancestor.
///
/// These methods take and give node numbers. [`naming`](Dag::naming) turns ids and names into
/// numbers, and [`query`](Dag::query) answers whole columns of any of them. A node that is out of
/// range is an error of kind [`UnknownNode`](crate::ErrorKind::UnknownNode). A clone shares the
/// tables.
///
/// ```
/// use concestor::Dag;
///
/// // c and d are both merges of a and b.
/// let dag = Dag::from_edges(&["c", "c", "d", "d"], &["a", "b", "a", "b"])?;
/// let node = |id| dag.naming().find(id);
/// assert_eq!(dag.lcas(node("c")?, node("d")?)?, [node("a")?, node("b")?]);
/// assert_eq!(dag.lca(node("a")?, node("b")?)?, None);
/// # Ok::<(), concestor::Error>(())
/// ```
///
/// # Costs
///
/// Each node stores its ancestors as intervals of a topological order. Costs are in *s*, the number
/// of intervals that a node has: about 7 in the Human Phenotype Ontology and 12 in git's history, but
/// up to half of the n nodes. The intervals may take 256 MiB, and 256 bytes a node. A graph that
/// needs more is [not indexed](Dag::is_indexed), and each query searches its nodes and m edges.
#[derive(Clone)]
pub struct Dag {
    pub(super) index: Arc<DagIndex>,
    warnings: Vec<String>,
}

sized!(Dag);

impl Dag {
    pub(super) fn new(index: impl Into<Arc<DagIndex>>, warnings: Vec<String>) -> Self {
        Self { index: index.into(), warnings }
    }

    /// The nodes' ids and names.
    #[inline]
    pub fn naming(&self) -> &Naming {
        &self.index.naming
    }

    /// The questions below, as values that also answer whole columns.
    #[inline]
    pub fn query(&self) -> DagQueries<'_> {
        DagQueries(&self.index)
    }

    /// Signs that the source of this graph was not what its author meant. They are not saved.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the ancestors fitted their budget and the memory. If not, the answers are the same,
    /// but each costs O(n + m).
    pub fn is_indexed(&self) -> bool {
        self.index.graph.is_indexed()
    }

    /// Every common ancestor with no descendant that is one too, ascending. There may be none.
    /// O(s) for one, and O(a² s) at worst for a of them.
    pub fn lcas(&self, u: usize, v: usize) -> Result<Vec<usize>> {
        Ok(self.query().lcas().one([u, v])?.unwrap_or_default())
    }

    /// The deepest of the [`lcas`](Self::lcas), and the first on a tie, at the same cost.
    pub fn lca(&self, u: usize, v: usize) -> Result<Option<usize>> {
        self.query().lca().one([u, v])
    }

    /// The [`lcas`](Self::lcas) of all of `nodes`; none if there are no nodes.
    ///
    /// ```
    /// let dag = concestor::Dag::from_edges(&[0, 1, 2, 2, 3], &[-1, 0, 0, 1, 1])?;
    /// assert_eq!(dag.lcas_of(concestor::query::Nodes::numbers(&[1, 2, 3]))?, [1]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn lcas_of(&self, nodes: Nodes) -> Result<Vec<usize>> {
        let (graph, mut nodes) = (&self.index.graph, nodes.collect(self.naming())?);
        nodes.retain(|&node| node != NONE);
        host::run(nodes.len().saturating_mul(graph.cost()), || {
            let mut lcas = Vec::new();
            graph.lcas(&nodes, &mut Scratch::default(), &mut lcas)?;
            to_usizes(lcas)
        })
    }

    /// Whether `ancestor` is `node`, or a path leads down from it to `node`. O(log s).
    pub fn is_ancestor(&self, ancestor: usize, node: usize) -> Result<bool> {
        self.query().is_ancestor().one([ancestor, node])
    }

    /// The fewest edges up from `u` to a common ancestor and down to `v`; `None` if they have none.
    ///
    /// It costs O(k) where the nodes have k ancestors. The first call lists every node's ancestors
    /// for that, in 8 bytes each, unless that would pass 128 MiB or 2 KiB a node. Without the lists,
    /// a query searches the e edges among those ancestors, in O(e log e).
    ///
    /// ```
    /// // c is the lowest common ancestor of d and e, but the way through a is shorter.
    /// let child = ["c", "x", "y", "d", "e", "d", "e"];
    /// let parent = ["a", "c", "c", "x", "y", "a", "a"];
    /// let dag = concestor::Dag::from_edges(&child, &parent)?;
    /// let node = |id| dag.naming().find(id);
    /// assert_eq!(dag.lcas(node("d")?, node("e")?)?, [node("c")?]);
    /// assert_eq!(dag.hops(node("d")?, node("e")?)?, Some(2));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn hops(&self, u: usize, v: usize) -> Result<Option<usize>> {
        self.query().hops()?.one([u, v])
    }

    /// The node and its ancestors, ascending. O(k log k) for k of them.
    pub fn ancestors(&self, node: usize) -> Result<Vec<usize>> {
        Ok(self.query().ancestors().one([node])?.unwrap_or_default())
    }

    /// The node and its descendants, ascending. It searches their edges, and sorts them.
    pub fn descendants(&self, node: usize) -> Result<Vec<usize>> {
        Ok(self.query().descendants()?.one([node])?.unwrap_or_default())
    }

    /// The node's parents, in the order given. O(their number).
    pub fn parents(&self, node: usize) -> Result<Vec<usize>> {
        Ok(self.query().parents().one([node])?.unwrap_or_default())
    }

    /// The node's children, ascending. O(their number).
    pub fn children(&self, node: usize) -> Result<Vec<usize>> {
        Ok(self.query().children()?.one([node])?.unwrap_or_default())
    }

    /// The number of edges on the longest path from a root. O(1).
    pub fn depth(&self, node: usize) -> Result<usize> {
        Ok(self.query().depth().one([node])?.unwrap_or_default())
    }

    /// The graph of exactly `nodes` and the edges among them, in the order that they have here.
    ///
    /// They keep their ids, names and alternative ids. A node whose parents are all left out becomes
    /// a root. It costs what building that graph does, O(log k) for each parent of its k nodes, and
    /// a pass over the alternative and obsolete ids.
    ///
    /// ```
    /// let dag = concestor::Dag::from_edges(&["b", "c", "c"], &["a", "a", "b"])?;
    /// let part = dag.subset(concestor::query::Nodes::labels(&["c", "b"]))?;
    /// assert_eq!(part.roots()?, [part.naming().find("b")?]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn subset(&self, nodes: Nodes) -> Result<Self> {
        let nodes = self.naming().node_set(nodes)?;
        Ok(Self::new(host::run(self.len(), || self.index.subset(&nodes))?, Vec::new()))
    }

    /// The nodes with no parent, ascending. O(n).
    pub fn roots(&self) -> Result<Vec<usize>> {
        without_neighbours(self.index.graph.parents())
    }

    /// The nodes with no children, ascending. O(n + m).
    pub fn leaves(&self) -> Result<Vec<usize>> {
        without_neighbours(self.index.graph.children()?)
    }
}

fn without_neighbours(edges: &Adjacency) -> Result<Vec<usize>> {
    host::run(edges.len(), || {
        let mut found = Vec::new();
        let mut nodes = (0..edges.len()).filter(|&node| edges.of(node as u32).is_empty());
        nodes.try_for_each(|node| found.try_push(node)).map(|()| found)
    })
}
