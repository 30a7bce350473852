//! `Tree` and `Taxonomy`: signatures and documentation. The work is in the modules beside this.

mod build;
mod nodes;
mod queries;
mod sets;

use concestor::__private::mem::{self, Contents};
use concestor::__private::{Label, NONE, Texts, TreeIndex, to_newick};
use concestor::ErrorKind;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::batch::detached;
use crate::failure::{Failure, Result};
use crate::index::{AnyIndex, Index};
use crate::input::Item;
use crate::output::{self, Exposed};
use crate::{Object, call, files};
use build::Extras;
use nodes::{Unknown, all_nodes, ids};
use sets::Options;

/// An immutable tree or forest that finds common ancestors in O(1), after O(n) preprocessing.
///
/// ``parents[i]`` is the parent of node i, in any order. A root's parent is -1 or itself.
/// ``lengths[i]`` is the length of the branch above node i, and ``names[i]`` its name; either may be
/// missing. Each question takes one node or arrays of them. Tables for questions other than ``lca``
/// are built on first use, in O(n).
///
/// >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
/// >>> tree.lca(4, 7)
/// 2
/// >>> tree.lca([1, 6], [4, 7])
/// array([0, 5])
#[pyclass(module = "concestor", extends = Index, subclass, frozen)]
pub struct Tree {
    index: TreeIndex,
    ids: Exposed,
    roots: Exposed,
    leaves: Exposed,
}

/// A ``Tree`` of taxids, with scientific names and ranks, made by ``read_taxdump``.
///
/// A merged taxid stands for its successor in every question.
#[pyclass(module = "concestor", extends = Tree, frozen)]
pub struct Taxonomy;

impl Tree {
    fn holding(index: TreeIndex) -> PyClassInitializer<Self> {
        Index::of(Self {
            index,
            ids: Exposed::default(),
            roots: Exposed::default(),
            leaves: Exposed::default(),
        })
    }

    /// An object of the right class for `index`.
    pub fn wrap(py: Python<'_>, index: TreeIndex) -> Result<Object<'_>> {
        Ok(match index.taxa() {
            Ok(_) => Bound::new(py, Self::holding(index).add_subclass(Taxonomy))?.into_any(),
            Err(_) => Bound::new(py, Self::holding(index))?.into_any(),
        })
    }

    /// The ids of some nodes that take O(n) to find, kept in `exposed`.
    fn exposed<'py>(
        &self,
        py: Python<'py>,
        exposed: &Exposed,
        find: impl FnOnce() -> concestor::Result<Vec<u32>> + Send,
    ) -> Result<Object<'py>> {
        exposed.get(py, || ids(py, &self.index, &detached(py, self.len(), find)?))
    }
}

#[pymethods]
impl Tree {
    #[new]
    #[pyo3(signature = (parents, *, lengths = None, names = None, method = "auto"))]
    fn new<'py>(
        parents: &Object,
        lengths: Option<&Object<'py>>,
        names: Option<&Object<'py>>,
        method: &str,
    ) -> Result<PyClassInitializer<Self>> {
        Ok(Self::holding(build::from_parents(parents, Extras { lengths, names, method })?))
    }

    /// A forest from a table with a row for each child and its parent. Ids are integers or strings.
    ///
    /// A node is a root if its parent is itself, null, NaN or -1, or if it appears only as a parent.
    /// ``lengths`` and ``names`` go with the rows. O(n).
    ///
    /// >>> staff = cc.Tree.from_edges(child=["bo", "cy", "di"], parent=["al", "al", "cy"])
    /// >>> staff.lca("bo", "di")
    /// 'al'
    #[staticmethod]
    #[pyo3(signature = (*, child, parent, lengths = None, names = None, method = "auto"))]
    fn from_edges<'py>(
        child: &Object<'py>,
        parent: &Object,
        lengths: Option<&Object<'py>>,
        names: Option<&Object<'py>>,
        method: &str,
    ) -> Result<Object<'py>> {
        Self::wrap(child.py(), build::from_edges(child, parent, Extras { lengths, names, method })?)
    }

    /// A tree from edges between ``u[i]`` and ``v[i]``, which must all be connected to ``root``. O(n).
    #[staticmethod]
    #[pyo3(signature = (u, v, *, root, lengths = None, method = "auto"))]
    fn from_undirected<'py>(
        u: &Object<'py>,
        v: &Object,
        root: &Object,
        lengths: Option<&Object<'py>>,
        method: &str,
    ) -> Result<Object<'py>> {
        Self::wrap(
            u.py(),
            build::from_undirected(u, v, root, None, Extras { lengths, names: None, method })?,
        )
    }

    /// A forest from a networkx graph: directed from parent to child, or undirected with a ``root``.
    ///
    /// ``weight`` names the edge attribute that holds lengths. O(n).
    #[staticmethod]
    #[pyo3(signature = (graph, *, root = None, weight = None, method = "auto"))]
    fn from_networkx<'py>(
        graph: &Object<'py>,
        root: Option<&Object>,
        weight: Option<&Object>,
        method: &str,
    ) -> Result<Object<'py>> {
        let py = graph.py();
        let table = call!(py, "concestor._graphs", "networkx_edges", (graph, root, weight))?;
        let (u, v, lengths, order): (Object, Object, Option<Object>, Option<Object>) =
            table.extract()?;
        let extras = Extras { lengths: lengths.as_ref(), names: None, method };
        Self::wrap(
            py,
            match (root, order) {
                (Some(root), Some(order)) => {
                    build::from_undirected(&u, &v, root, Some(&order), extras)?
                }
                _ => build::from_edges(&u, &v, extras)?,
            },
        )
    }

    /// The dendrogram of a SciPy linkage matrix, with SciPy's ids. O(n).
    ///
    /// A length is the difference of two merge heights, so the distance between two observations is
    /// twice their cophenetic distance.
    #[staticmethod]
    #[pyo3(signature = (Z, *, method = "auto"))]
    #[allow(non_snake_case, reason = "SciPy's name for it")]
    fn from_linkage<'py>(Z: &Object<'py>, method: &str) -> Result<Object<'py>> {
        let (parents, lengths): (Object, Object) =
            call!(Z.py(), "concestor._graphs", "linkage_arrays", (Z,))?.extract()?;
        Self::wrap(
            Z.py(),
            build::from_parents(&parents, Extras { lengths: Some(&lengths), names: None, method })?,
        )
    }

    /// The one tree in a Newick text. Ids are positions in preorder, and labels are names.
    ///
    /// >>> cc.Tree.from_newick("((A:1,B:2):3,C:4);").distance("B", "C")
    /// 9.0
    #[staticmethod]
    #[pyo3(signature = (text, *, method = "auto"))]
    fn from_newick<'py>(text: &Object<'py>, method: &str) -> Result<Object<'py>> {
        Self::wrap(text.py(), files::from_text(text, method.parse()?)?)
    }

    /// The lowest common ancestor. There is no answer across two trees of a forest. O(1).
    fn lca<'py>(&self, u: &Object<'py>, v: &Object) -> Result<Object<'py>> {
        queries::lca(&self.index, u, v)
    }

    /// The deepest node whose subtree holds at least ``fraction`` of the weight of ``nodes``.
    ///
    /// ``fraction`` is above 0.5 and at most 1. ``unknown="skip"`` drops unknown nodes. An empty set
    /// has no answer. O(k) for k nodes, or O(k log k) with a fraction below 1.
    ///
    /// >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
    /// >>> tree.lca_of([6, 7, 7, 1]), tree.lca_of([6, 7, 7, 1], fraction=0.75)
    /// (0, 5)
    #[pyo3(signature = (nodes, *, fraction = 1.0, weights = None, unknown = "raise"))]
    fn lca_of<'py>(
        &self,
        nodes: &Object<'py>,
        fraction: f64,
        weights: Option<&Object>,
        unknown: &str,
    ) -> Result<Object<'py>> {
        sets::lca_of(&self.index, nodes, Options { fraction, weights, unknown })
    }

    /// ``lca_of`` for each group: a list of lists, a list column, or the rows of a 2-D array.
    ///
    /// With ``offsets``, ``groups`` is flat, and group i is ``groups[offsets[i]:offsets[i + 1]]``.
    /// ``weights`` is grouped as the nodes are, or flat.
    #[pyo3(signature = (groups, *, offsets = None, fraction = 1.0, weights = None, unknown = "raise"))]
    fn lca_groups<'py>(
        &self,
        groups: &Object<'py>,
        offsets: Option<&Object>,
        fraction: f64,
        weights: Option<&Object>,
        unknown: &str,
    ) -> Result<Object<'py>> {
        sets::lca_groups(&self.index, groups, offsets, Options { fraction, weights, unknown })
    }

    /// ``lca_of`` for the nodes of each key: the keys in order of first appearance, and the answers.
    ///
    /// Keys are integers or strings, and need not be sorted.
    #[pyo3(signature = (keys, nodes, *, fraction = 1.0, weights = None, unknown = "raise"))]
    fn lca_by<'py>(
        &self,
        keys: &Object<'py>,
        nodes: &Object,
        fraction: f64,
        weights: Option<&Object>,
        unknown: &str,
    ) -> Result<(Object<'py>, Object<'py>)> {
        sets::lca_by(&self.index, keys, nodes, Options { fraction, weights, unknown })
    }

    /// Whether ``node`` is ``ancestor`` or lies below it. O(1).
    fn is_ancestor<'py>(&self, ancestor: &Object<'py>, node: &Object) -> Result<Object<'py>> {
        queries::is_ancestor(&self.index, ancestor, node)
    }

    /// The number of edges from the root. O(1).
    fn depth<'py>(&self, node: &Object<'py>) -> Result<Object<'py>> {
        queries::depth(&self.index, node)
    }

    /// The parent. A root has no answer. O(1).
    fn parent<'py>(&self, node: &Object<'py>) -> Result<Object<'py>> {
        queries::related(&self.index, node, |node| self.index.parent(node))
    }

    /// The ancestor ``k`` levels up. There is no answer past the root. O(log n).
    fn ancestor<'py>(&self, node: &Object<'py>, k: &Object) -> Result<Object<'py>> {
        queries::ancestor(&self.index, node, k)
    }

    /// The number of edges on the path. There is no answer across two trees. O(1).
    fn hops<'py>(&self, u: &Object<'py>, v: &Object) -> Result<Object<'py>> {
        queries::hops(&self.index, u, v)
    }

    /// The sum of the lengths on the path: ``inf`` across two trees, NaN if one is missing. O(1).
    fn distance<'py>(&self, u: &Object<'py>, v: &Object) -> Result<Object<'py>> {
        queries::distance(&self.index, u, v)
    }

    /// The square ``float64`` matrix of distances among ``nodes``; by default, the leaves. O(k²).
    #[pyo3(signature = (nodes = None))]
    fn distance_matrix<'py>(&self, py: Python<'py>, nodes: Option<&Object>) -> Result<Object<'py>> {
        sets::distance_matrix(py, &self.index, nodes)
    }

    /// The nodes from ``u`` to ``v``, both included. There is no answer across two trees.
    fn path<'py>(&self, u: &Object<'py>, v: &Object) -> Result<Object<'py>> {
        let tree = &self.index;
        queries::listed(u.py(), tree, queries::pair(tree, ["u", "v"], u, v)?, |[u, v]| {
            tree.path(u, v)
        })
    }

    /// The nodes from the root down to ``node``, both included.
    fn lineage<'py>(&self, node: &Object<'py>) -> Result<Object<'py>> {
        let tree = &self.index;
        queries::listed(node.py(), tree, queries::single(tree, node)?, |[node]| {
            tree.lineage(node).map(Some)
        })
    }

    /// The children, in the order given.
    fn children<'py>(&self, node: &Object<'py>) -> Result<Object<'py>> {
        let tree = &self.index;
        let children = |[node]: [u32; 1]| mem::copied(tree.children()?.of(node)).map(Some);
        queries::listed(node.py(), tree, queries::single(tree, node)?, children)
    }

    /// The tree of ``nodes`` and their pairwise LCAs, keeping ids, names and distances. O(k log k).
    fn induced<'py>(&self, nodes: &Object<'py>) -> Result<Object<'py>> {
        let chosen = all_nodes(&self.index, nodes, "nodes", Unknown::Raise, None)?;
        Self::wrap(nodes.py(), detached(nodes.py(), chosen.len(), || self.index.induced(chosen))?)
    }

    /// The name of a node, or ``None``. O(1).
    fn name<'py>(&self, node: &Object<'py>) -> Result<Object<'py>> {
        queries::described(
            &self.index,
            node,
            self.index.names().unwrap_or(&Texts::default()),
            |node| node,
        )
    }

    /// The id of the one node with a name. O(1).
    fn id<'py>(&self, name: &Object<'py>) -> Result<Object<'py>> {
        nodes::id_of_name(&self.index, name)
    }

    fn __contains__(&self, node: &Object) -> Result<bool> {
        let label = match Item::of(node) {
            Ok(Item::Int(id)) => Label::Int(id.try_into().unwrap_or(-1)),
            Ok(Item::Text(text)) => Label::Text(text.as_bytes()),
            _ => return Ok(false),
        };
        match self.index.find(label) {
            Err(error) if error.kind() == ErrorKind::AmbiguousName => Ok(true),
            found => Ok(found? != NONE),
        }
    }

    /// Every id, in the order given.
    #[getter]
    fn ids<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.exposed(py, &self.ids, || mem::collect(0..self.len() as u32))
    }

    /// The nodes with no parent, in the order given.
    #[getter]
    fn roots<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.exposed(py, &self.roots, || self.index.roots())
    }

    /// The nodes with no children, in the order given.
    #[getter]
    fn leaves<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.exposed(py, &self.leaves, || self.index.leaves())
    }

    /// The name of the algorithm behind ``lca``.
    #[getter]
    fn method(&self) -> &'static str {
        self.index.method().name()
    }

    /// The length of the branch above a node: NaN if it is missing, or if the tree has none. O(1).
    fn length<'py>(&self, node: &Object<'py>) -> Result<Object<'py>> {
        queries::length(&self.index, node)
    }

    /// The Euler tour, as the named tuple ``(nodes, depths, first)``. O(n).
    ///
    /// Roots and children come in the order given, and ``first`` follows ``ids``.
    fn euler_tour<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        let tour = detached(py, self.len(), || self.index.euler_tour())?;
        let [nodes, depths, first] = [
            ids(py, &self.index, &tour.nodes)?,
            output::ints(py, &tour.depths)?,
            output::ints(py, &tour.first)?,
        ]
        .map(|array| output::read_only(&array));
        Ok(call!(py, "concestor._types", "EulerTour", (nodes?, depths?, first?))?)
    }

    /// The tree in Newick, which reads back with exactly the same names and lengths. O(n).
    ///
    /// ``labels`` is ``"names"``, ``"ids"``, or ``"auto"``: names, if the tree was given any. A forest
    /// is one tree per line.
    #[pyo3(signature = (*, labels = "auto"))]
    fn to_newick<'py>(&self, py: Python<'py>, labels: &str) -> Result<Bound<'py, PyString>> {
        let labels = labels.parse()?;
        Ok(PyString::from_bytes(py, &detached(py, self.len(), || to_newick(&self.index, labels))?)?)
    }

    /// Draw the tree with matplotlib, marking ``nodes``, their paths and their LCA. Returns the axes.
    ///
    /// Of a large tree it draws the subtree that ``nodes`` induce, or else the top.
    #[pyo3(signature = (nodes = None, ax = None))]
    fn plot<'py>(
        slf: &Bound<'py, Self>,
        nodes: Option<&Object<'py>>,
        ax: Option<&Object<'py>>,
    ) -> Result<Object<'py>> {
        Ok(call!(slf.py(), "concestor._plot", "plot", (slf, nodes, ax))?)
    }
}

#[pymethods]
impl Taxonomy {
    /// The rank of a taxon, as the dump spells it. O(1).
    fn rank<'py>(slf: &Bound<'py, Self>, node: &Object<'py>) -> Result<Object<'py>> {
        let tree = &slf.as_super().get().index;
        let taxa = tree.taxa()?;
        queries::described(tree, node, taxa.rank_names(), |node| taxa.rank(node))
    }

    /// The nearest ancestor of the given rank, which may be the taxon itself.
    ///
    /// ``"domain"`` and ``"superkingdom"`` each find the other. O(1), after O(n) once for each rank.
    fn ancestor_at_rank<'py>(
        slf: &Bound<'py, Self>,
        node: &Object<'py>,
        rank: &str,
    ) -> Result<Object<'py>> {
        let tree = &slf.as_super().get().index;
        let nearest =
            tree.ancestors_at_rank(rank).map_err(|error| Failure::about("rank", error))?;
        queries::related(tree, node, |node| *nearest.get(node as usize).unwrap_or(&NONE))
    }
}

impl AnyIndex for Tree {
    fn len(&self) -> usize {
        self.index.len()
    }

    fn nbytes(&self, py: Python) -> Result<usize> {
        Ok(self.index.nbytes()
            + self.ids.nbytes(py)
            + self.roots.nbytes(py)
            + self.leaves.nbytes(py))
    }

    fn settings(&self) -> String {
        format!(", method='{}'", self.index.method())
    }

    fn with_contents(
        &self,
        _: Python,
        visit: &mut dyn FnMut(Contents) -> Result<()>,
    ) -> Result<()> {
        visit(self.index.contents())
    }
}
