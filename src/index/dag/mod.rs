//! A directed acyclic graph with its ids and names.

mod edges;
mod retired;

pub use retired::RetiredTerms;

use std::sync::Arc;

use crate::dag::{Adjacency, Graph, Scores};
use crate::error::{Result, check_len};
use crate::host;
use crate::labels::{Label, Labels, Texts};
use crate::mem::{Archive, Contents, Grow, Stored, damaged};
use crate::naming::{Ids, Naming};

/// An indexed graph, and what its nodes are called.
pub struct DagIndex {
    pub graph: Graph,
    pub naming: Naming,
    /// Shared with `naming`.
    retired: Option<Arc<RetiredTerms>>,
}

impl DagIndex {
    /// Its class in a saved file.
    pub const CLASS: &str = "Dag";

    /// `ids` and `names` have a row for each node.
    pub fn new(
        graph: Graph,
        ids: Option<Ids>,
        names: Option<Texts>,
        retired: Option<RetiredTerms>,
    ) -> Self {
        let retired = retired.map(Arc::new);
        let naming = Naming::new(graph.len(), ids, names, retired.clone().map(|terms| terms as _));
        Self { graph, naming, retired }
    }

    /// Exactly `nodes`, which ascend, and the edges among them.
    pub fn subset(&self, nodes: &[u32]) -> Result<Self> {
        let place = |node: u32| nodes.binary_search(&node).ok().map(|place| place as u32);
        let (mut edges, mut pace) = (Vec::new(), host::Pace::default());
        for (child, &node) in (0..).zip(nodes) {
            let parents = self.graph.parents().of(node);
            pace.advance(1 + parents.len())?;
            let mut kept = parents.iter().filter_map(|&parent| place(parent));
            kept.try_for_each(|parent| edges.try_push((child, parent)))?;
        }
        check_len(edges.len(), "edges")?;
        let graph = Graph::new(Adjacency::new(nodes.len(), edges.iter().copied())?)?;
        let graph = graph.map_err(|_| damaged("the graph has a cycle"))?;
        let (ids, names) = self.naming.select(nodes)?;
        let is_kept = |id: Label| place(self.naming.node_with_id(id)).is_some();
        let retired = self.retired.as_ref().map(|all| all.filtered(is_kept)).transpose()?;
        Ok(Self::new(graph, Some(Ids::new(ids, None)?), names, retired))
    }

    /// The number of nodes.
    #[inline]
    pub fn len(&self) -> usize {
        self.graph.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory held or mapped now.
    pub fn nbytes(&self) -> usize {
        let retired = self.retired.as_deref().map_or(0, RetiredTerms::nbytes);
        self.graph.nbytes() + self.naming.nbytes() + retired
    }

    /// All that there is to save.
    pub fn contents(&self) -> Contents<'_> {
        self.contents_as(Self::CLASS)
    }

    fn contents_as(&self, class: &str) -> Contents<'_> {
        let contents = self.naming.add_to(self.graph.add_to(Contents::new(class).needs_version(2)));
        self.retired.iter().fold(contents, |contents, retired| retired.add_to(contents))
    }

    /// The index that `archive` holds.
    pub fn restore(archive: &Archive) -> Result<Self> {
        let graph = Graph::restore(archive)?;
        let ids: Option<Labels> = Stored::restore("ids", archive)?;
        let names: Option<Texts> = Stored::restore("names", archive)?;
        let lens = [ids.as_ref().map(Labels::len), names.as_ref().map(Texts::len)];
        if lens.into_iter().flatten().any(|len| len != graph.len()) {
            return Err(damaged("the ids or names are not one for each node"));
        }
        let ids = ids.map(|ids| Ids::new(ids, Some(archive))).transpose()?;
        Ok(Self::new(graph, ids, names, RetiredTerms::restore(archive)?))
    }
}

/// A graph, and a score for each of its nodes.
pub struct SimilarityIndex {
    pub dag: Arc<DagIndex>,
    pub scores: Scores,
}

impl SimilarityIndex {
    /// Its class in a saved file.
    pub const CLASS: &str = "Similarity";

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.dag.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.dag.is_empty()
    }

    /// The memory held or mapped now, the graph's included.
    pub fn nbytes(&self) -> usize {
        self.dag.nbytes() + self.scores.nbytes()
    }

    /// All that there is to save.
    pub fn contents(&self) -> Contents<'_> {
        let contents = self.dag.contents_as(Self::CLASS);
        contents.field("measure", self.scores.measure()).part("scores", self.scores.values())
    }

    /// The index that `archive` holds. O(nodes + edges).
    pub fn restore(archive: &Archive) -> Result<Self> {
        let (dag, values) = (DagIndex::restore(archive)?, Stored::restore("scores", archive)?);
        let scores = Scores::new(&dag.graph, values, archive.field("measure")?)?;
        Ok(Self { dag: dag.into(), scores })
    }
}
