//! Making a tree from parents or from a table of edges.

use super::{Taxonomy, Tree};
use crate::api::Value;
use crate::api::column::{
    Content, IntColumn, LabelColumn, RootMarks, ValueColumn, collect_edges, collect_labels,
    collect_names, collect_strings, exact,
};
use crate::error::{Error, Result};
use crate::host;
use crate::index::{Direction, Edges, NanPolicy, RangeSpec, TreeMethod, TreeParts};
use crate::labels::{Label, Labels};

/// The optional parts of a new [`Tree`]. Building costs O(n), expected where ids are hashed.
///
/// ```
/// let tree = concestor::Tree::builder()
///     .lengths(vec![1.0, 2.0, 4.0])
///     .build_from_edges(&["bo", "cy", "di"], &["al", "al", "cy"])?;
/// let [bo, di] = [tree.naming().find("bo")?, tree.naming().find("di")?];
/// assert_eq!(tree.distance(bo, di)?, 7.0);
/// # Ok::<(), concestor::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct TreeBuilder<'a> {
    method: TreeMethod,
    lengths: Option<Vec<f64>>,
    names: Option<&'a dyn LabelColumn>,
    order: Option<&'a dyn LabelColumn>,
    no_parent: Option<&'a dyn LabelColumn>,
}

impl<'a> TreeBuilder<'a> {
    /// Sets how common ancestors are found.
    pub fn method(self, method: TreeMethod) -> Self {
        Self { method, ..self }
    }

    /// Sets the length of the branch in each row. NaN is a missing length.
    pub fn lengths(self, lengths: Vec<f64>) -> Self {
        Self { lengths: Some(lengths), ..self }
    }

    /// Sets the name of the child in each row: a string, or missing. Undirected edges and linkages have
    /// no such child, so their names go by node.
    pub fn names(self, names: &'a dyn LabelColumn) -> Self {
        Self { names: Some(names), ..self }
    }

    /// Sets more values that mark a root in a column of parents, such as -9999 or `"n/a"`. An integer
    /// also stands for the text that spells it, and the reverse.
    ///
    /// ```
    /// let forest = concestor::Tree::builder()
    ///     .no_parent(&[-9999])
    ///     .build_from_parents(&[-9999, 0, -9999])?;
    /// assert_eq!(forest.roots()?, [0, 2]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn no_parent(self, values: &'a dyn LabelColumn) -> Self {
        Self { no_parent: Some(values), ..self }
    }

    /// Sets the ids that come first, in this order, in a tree from undirected edges.
    pub fn node_order(self, ids: &'a dyn LabelColumn) -> Self {
        Self { order: Some(ids), ..self }
    }

    /// The forest in which row i holds the parent of node i. A root's parent is -1 or itself.
    ///
    /// # Errors
    /// If a parent is out of range, or the parents form a cycle.
    pub fn build_from_parents(self, parents: &dyn IntColumn) -> Result<Tree> {
        host::run(parents.len(), || {
            let marks = RootMarks::new(self.no_parent)?;
            let read = |first, out: &mut [i64]| {
                parents.read(first, out, i64::MAX);
                marks.apply(out);
            };
            let describe = |node| {
                let mut parent = [0];
                read(node, &mut parent);
                exact(parents, node, parent[0]).to_string()
            };
            let parts = TreeParts {
                parents: TreeParts::read_parents(parents.len(), self.method, read, describe)?,
                lengths: self.lengths.map(Into::into),
                names: self.names.map(collect_names).transpose()?,
                ..TreeParts::default()
            };
            Ok(parts.index(self.method)?.into_tree())
        })
    }

    /// The forest with a row for each child and its parent. Ids are all integers or all strings.
    ///
    /// A node is a root if its parent is itself, missing or -1, or if it appears only as a parent.
    /// An empty string is a missing parent, unless it is also a child. A root that looks like a
    /// misspelling or a mark for "no parent" is noted in the tree's [`warnings`](Tree::warnings).
    /// Nodes are numbered in the order of `child`, and then of `parent`.
    ///
    /// # Errors
    /// If a node has two parents, or the edges form a cycle.
    pub fn build_from_edges(
        self,
        child: &dyn LabelColumn,
        parent: &dyn LabelColumn,
    ) -> Result<Tree> {
        host::run(child.len(), || {
            let ends = collect_edges(child, parent, self.no_parent)?;
            let (index, warnings) = self.edges(ends)?.directed()?;
            Ok(Tree { warnings, ..index.into_tree() })
        })
    }

    /// [`build_from_edges`](Self::build_from_edges), with the rank of the child in each row. A taxon
    /// with a missing rank, or with no row, has `"no rank"`.
    ///
    /// ```
    /// let tax = concestor::Tree::builder().build_taxonomy(&[9605, 9606], &[1, 9605], &["genus", "species"])?;
    /// let genus = tax.ancestor_at_rank(tax.naming().find(9606)?, "genus")?;
    /// assert_eq!(genus, tax.naming().get(9605));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn build_taxonomy(
        self,
        child: &dyn LabelColumn,
        parent: &dyn LabelColumn,
        ranks: &dyn LabelColumn,
    ) -> Result<Taxonomy> {
        host::run(child.len(), || {
            let ends = collect_edges(child, parent, self.no_parent)?;
            let ranks = Some(collect_strings(ranks, "ranks")?);
            let (index, warnings) = Edges { ranks, ..self.edges(ends)? }.directed()?;
            Ok(Taxonomy(Tree { warnings, ..index.into_tree() }))
        })
    }

    /// The tree with an edge between `u` and `v` in each row, hung from `root`. Nodes are numbered in
    /// order of first appearance, after any [`node_order`](Self::node_order).
    ///
    /// Names are those of all the nodes in that order, or of those in `node_order`. If there are names
    /// and the ids are consecutive integers, the nodes are in ascending order of id instead.
    ///
    /// # Errors
    /// If a node is not connected to `root`, or the edges form a cycle.
    pub fn build_from_undirected<'r>(
        self,
        u: &dyn LabelColumn,
        v: &dyn LabelColumn,
        root: impl Into<Label<'r>>,
    ) -> Result<Tree> {
        let root = root.into();
        host::run(u.len(), || {
            let order = self.order.map(|order| collect_labels(order, "nodes", Content::Ids));
            let order = order.transpose()?.unwrap_or(Labels::from(Vec::new()));
            let [u, v] = [("u", u), ("v", v)]
                .map(|(name, ids)| collect_labels(ids, name, Content::Ids).map(|ids| (name, ids)));
            Ok(self.edges([u?, v?])?.undirected(root, &order)?.into_tree())
        })
    }

    /// The dendrogram of a hierarchical clustering, numbered as in SciPy: the n observations are the
    /// nodes `0..n`, and row i joins the two `merges[i]` into the node `n + i`.
    ///
    /// A node's children keep the order of its row. With `heights`, one for each row, a length is the
    /// difference of two heights. Names are those of the observations, or of all the nodes.
    ///
    /// ```
    /// let tree = concestor::Tree::builder()
    ///     .names(&["a", "b", "c"])
    ///     .build_from_linkage(&[[2, 0], [3, 1]], Some(&[1.0, 4.0]))?;
    /// assert_eq!(tree.descendants(4)?, [4, 3, 2, 0, 1]);
    /// assert_eq!(tree.distance(tree.find("a")?, tree.find("b")?)?, 8.0);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a row joins a cluster that does not exist yet, or was joined before.
    pub fn build_from_linkage(self, merges: &[[i64; 2]], heights: Option<&[f64]>) -> Result<Tree> {
        let (rows, len) = (merges.len(), 2 * merges.len() + 1);
        self.method.check_len(len)?;
        if let Some(heights) = heights.map(<[f64]>::len).filter(|&heights| heights != rows) {
            return Err(Error::invalid(format!("heights has {heights} entries, for {rows} rows")));
        }
        if let Some(names) = self.names.filter(|names| ![rows + 1, len].contains(&names.len())) {
            let (names, leaves) = (names.len(), rows + 1);
            let cause = format!("names has {names} entries, for {leaves} observations");
            return Err(Error::invalid(format!("{cause}, or {len} nodes with the clusters")));
        }
        host::run(len, || {
            let mut parts = TreeParts::from_merges(merges, heights)?;
            parts.lengths = parts.lengths.or(self.lengths.map(Into::into));
            parts.names = self.names.map(|names| collect_names(names)?.padded(len)).transpose()?;
            Ok(parts.index(self.method)?.into_tree())
        })
    }

    fn edges(self, ends: [(&'static str, Labels); 2]) -> Result<Edges> {
        let names = self.names.map(collect_names).transpose()?;
        Ok(Edges { ends, lengths: self.lengths, names, ranks: None, method: self.method })
    }
}

impl Tree {
    /// A builder, for a tree with lengths, names or a choice of method.
    pub fn builder<'a>() -> TreeBuilder<'a> {
        TreeBuilder::default()
    }

    /// Indexes at most [`MAX_LEN`](crate::MAX_LEN) nodes, in any order. A root's parent is -1 or
    /// itself. O(n).
    ///
    /// # Errors
    /// If a parent is out of range, or the parents form a cycle.
    pub fn new(parents: &[i64]) -> Result<Self> {
        Self::builder().build_from_parents(&parents)
    }

    /// The same, with a choice of method.
    pub fn with_method(parents: &[i64], method: TreeMethod) -> Result<Self> {
        Self::builder().method(method).build_from_parents(&parents)
    }

    /// [`TreeBuilder::build_from_edges`], with nothing optional.
    pub fn from_edges(child: &dyn LabelColumn, parent: &dyn LabelColumn) -> Result<Self> {
        Self::builder().build_from_edges(child, parent)
    }

    /// The Cartesian tree of `values`: node i is position i, and the leftmost minimum is the root.
    /// NaN counts as least. O(n).
    pub fn cartesian<T: Value>(values: &[T]) -> Result<Self> {
        Self::cartesian_of(&values)
    }

    /// The same, for any column.
    #[doc(hidden)]
    pub fn cartesian_of(values: &dyn ValueColumn) -> Result<Self> {
        let (direction, nan_policy) = (Direction::Min, NanPolicy::Propagate);
        let spec =
            RangeSpec { dtype: values.dtype()?, direction, nan_policy, method: None, lanes: None };
        host::run(values.len(), || {
            let parents = spec.cartesian_parents(values.len(), &|at, out| values.read(at, out))?;
            let parts = TreeParts { parents: parents.into(), ..TreeParts::default() };
            Ok(parts.index(TreeMethod::Auto)?.into_tree())
        })
    }
}
