//! `Tree` and its constructors. Its questions are in the modules beside this.

use std::sync::Arc;

use concestor::Naming;
use pyo3::prelude::*;

use super::build::{self, Extras};
use super::shared::{Core, SharedTree};
use crate::ask::Question;
use crate::failure::Result;
use crate::index::{Index, Unpickled};
use crate::warnings::warn;
use crate::{Object, adapters};

/// An immutable tree or forest that finds common ancestors in O(1), after O(n) preprocessing.
///
/// Parameters
/// ----------
/// parents : array_like of int
///     ``parents[i]`` is the parent of node i, in any order. A root's parent is -1, null or itself.
/// lengths : array_like of float, optional
///     The length of the branch above each node. It may be missing or negative.
/// names : array_like of str, optional
///     The name of each node. It may be missing or repeated.
/// no_parent : int or array_like of int, optional
///     More values that mark a root, such as SciPy's -9999.
/// method : str, default "auto"
///     The algorithm behind ``lca``. Every method gives the same answers.
///
/// Raises
/// ------
/// ValueError
///     If a parent is out of range, or the parents form a cycle.
///
/// Notes
/// -----
/// Each question takes one node or arrays of them. Tables for questions other than ``lca`` are built
/// on first use, in O(n).
///
/// Examples
/// --------
/// >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
/// >>> tree.lca(4, 7)
/// 2
/// >>> tree.lca([1, 6], [4, 7])
/// array([0, 5])
#[pyclass(module = "concestor", extends = Index, subclass, frozen)]
pub struct Tree(pub(super) Arc<SharedTree>);

impl Tree {
    /// What starts a new object for `core`, whose warnings are issued.
    pub(super) fn holding(py: Python, core: Core) -> Result<PyClassInitializer<Self>> {
        let shared = SharedTree::new(core);
        warn(py, shared.tree().warnings())?;
        Ok(Index::extended(shared, Self))
    }

    /// A new object for `tree`, whose warnings are issued.
    pub fn wrap(py: Python<'_>, tree: concestor::Tree) -> Result<Object<'_>> {
        Ok(Bound::new(py, Self::holding(py, Core::Tree(tree))?)?.into_any())
    }

    #[inline(always)]
    pub fn tree(&self) -> &concestor::Tree {
        self.0.tree()
    }

    #[inline(always)]
    pub(super) fn naming(&self) -> &Naming {
        self.tree().naming()
    }

    /// Reads the node arguments of a question.
    #[inline(always)]
    pub(super) fn ask<'py, const N: usize>(
        &self,
        arguments: [(&'static str, &Object<'py>); N],
        unknown: &str,
    ) -> Result<Question<'_, 'py, N>> {
        Question::new(self.naming(), arguments, unknown)
    }
}

#[pymethods]
impl Tree {
    #[new]
    #[pyo3(signature = (parents, *, lengths = None, names = None, no_parent = None, method = "auto"))]
    fn new<'py>(
        parents: &Object,
        lengths: Option<&Object<'py>>,
        names: Option<&Object<'py>>,
        no_parent: Option<&Object>,
        method: &str,
    ) -> Result<PyClassInitializer<Self>> {
        if let Ok(loaded) = parents.cast::<Unpickled>() {
            let loaded: Bound<Self> = loaded.get().0.bind(parents.py()).clone().cast_into()?;
            return Ok(Index::sharing(loaded.get().0.clone(), Self));
        }
        let tree = build::from_parents(parents, no_parent, Extras { lengths, names, method })?;
        Self::holding(parents.py(), Core::Tree(tree))
    }

    /// A forest from a table with a row for each child and its parent. Ids are integers or strings.
    ///
    /// Parameters
    /// ----------
    /// child, parent : array_like of int or str
    ///     The two ends of each edge. Whole floats are integers, and -1 is no id. A node is a root if
    ///     its parent is itself, null, NaN, -1 or an empty string that is no row's child, or if it
    ///     appears only as a parent. An exactly repeated row is harmless.
    /// lengths : array_like of float, optional
    ///     The length of each row's edge.
    /// names : array_like of str, optional
    ///     The name of each row's child.
    /// no_parent : int, str or array_like of them, optional
    ///     More parents that mark a root, such as ``0`` or ``["-", "n/a"]``. An integer also stands for
    ///     the text that spells it.
    /// method : str, default "auto"
    ///     The algorithm behind ``lca``.
    ///
    /// Returns
    /// -------
    /// Tree
    ///     Its ids are in the order of ``child``, and then of ``parent``.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a node has two parents, or the edges form a cycle.
    ///
    /// Warns
    /// -----
    /// ConcestorWarning
    ///     If an id that appears only as a parent looks like a mark for "no parent", or is spelled
    ///     almost as another id is.
    ///
    /// Notes
    /// -----
    /// Expected O(n).
    ///
    /// Examples
    /// --------
    /// >>> staff = cc.Tree.from_edges(child=["bo", "cy", "di"], parent=["al", "al", "cy"])
    /// >>> staff.lca("bo", "di")
    /// 'al'
    #[staticmethod]
    #[pyo3(signature = (*, child, parent, lengths = None, names = None, no_parent = None, method = "auto"))]
    fn from_edges<'py>(
        child: &Object<'py>,
        parent: &Object,
        lengths: Option<&Object<'py>>,
        names: Option<&Object<'py>>,
        no_parent: Option<&Object>,
        method: &str,
    ) -> Result<Object<'py>> {
        let extras = Extras { lengths, names, method };
        Self::wrap(child.py(), build::from_edges(child, parent, no_parent, extras)?)
    }

    /// A tree from edges that have no direction.
    ///
    /// Parameters
    /// ----------
    /// u, v : array_like of int or str
    ///     The two ends of each edge. An edge may be repeated, in either direction.
    /// root : int or str
    ///     The node to hang the tree from.
    /// lengths : array_like of float, optional
    ///     The length of each row's edge.
    /// names : mapping or array_like of str, optional
    ///     A mapping from ids to names, or a name for each of ``ids``.
    /// method : str, default "auto"
    ///     The algorithm behind ``lca``.
    ///
    /// Returns
    /// -------
    /// Tree
    ///     Its ids are in order of first appearance, row by row, after the keys of a mapping. But with
    ///     an array of names, consecutive integers ascend, so that ``names[i]`` is node i's if they
    ///     start at 0.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a node is not connected to ``root``, or the edges form a cycle.
    /// UnknownNodeError
    ///     If ``root`` is in no edge.
    ///
    /// Notes
    /// -----
    /// Expected O(n).
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree.from_undirected([2, 0], [1, 1], root=2, names=["a", "b", "c"]).to_newick()
    /// '((a)b)c;'
    #[staticmethod]
    #[pyo3(signature = (u, v, *, root, lengths = None, names = None, method = "auto"))]
    fn from_undirected<'py>(
        u: &Object<'py>,
        v: &Object,
        root: &Object,
        lengths: Option<&Object<'py>>,
        names: Option<&Object<'py>>,
        method: &str,
    ) -> Result<Object<'py>> {
        let (order, names): (Option<Object>, Option<Object>) =
            adapters::NAMED_IDS.call(u.py(), (names,))?.extract()?;
        let extras = Extras { lengths, names: names.as_ref(), method };
        Self::wrap(u.py(), build::from_undirected(u, v, root, order.as_ref(), extras)?)
    }

    /// A forest from a networkx graph.
    ///
    /// Parameters
    /// ----------
    /// graph : networkx.Graph or networkx.DiGraph
    ///     Directed from parent to child, or undirected. Its nodes are all integers or all strings.
    /// root : id, optional
    ///     The node to hang an undirected graph from.
    /// weight : str, optional
    ///     The attribute of the edges that holds their lengths.
    /// reverse : bool, default False
    ///     Whether the edges of a directed graph run from child to parent instead.
    /// method : str, default "auto"
    ///     The algorithm behind ``lca``.
    ///
    /// Returns
    /// -------
    /// Tree
    ///     Its ids are the graph's nodes, in their order. A node's attribute ``"name"`` is its name, if
    ///     that is a string.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the graph is no forest, or is undirected and there is no ``root``.
    ///
    /// Notes
    /// -----
    /// Expected O(n).
    ///
    /// Examples
    /// --------
    /// >>> import networkx as nx
    /// >>> cc.Tree.from_networkx(nx.path_graph(4), root=2).lca(0, 3)
    /// 2
    #[staticmethod]
    #[pyo3(signature = (graph, *, root = None, weight = None, reverse = false, method = "auto"))]
    fn from_networkx<'py>(
        graph: &Object<'py>,
        root: Option<&Object>,
        weight: Option<&Object>,
        reverse: bool,
        method: &str,
    ) -> Result<Object<'py>> {
        let py = graph.py();
        let table = adapters::NETWORKX_EDGES.call(py, (graph, root, weight, reverse))?;
        let (u, v, [lengths, names, order]): (Object, Object, [Option<Object>; 3]) =
            table.extract()?;
        let extras = Extras { lengths: lengths.as_ref(), names: names.as_ref(), method };
        Self::wrap(
            py,
            match (root, order) {
                (Some(root), Some(order)) => {
                    build::from_undirected(&u, &v, root, Some(&order), extras)?
                }
                _ => build::from_edges(&u, &v, None, extras)?,
            },
        )
    }

    /// The dendrogram of a hierarchical clustering.
    ///
    /// Parameters
    /// ----------
    /// Z : array_like
    ///     A SciPy linkage matrix, or the two columns of scikit-learn's ``children_``, which give a
    ///     tree with no lengths.
    /// names : array_like of str, optional
    ///     The name of each observation; or of each node, with the clusters last.
    /// method : str, default "auto"
    ///     The algorithm behind ``lca``.
    ///
    /// Returns
    /// -------
    /// Tree
    ///     Its ids are SciPy's: the n observations, and then n + i for the cluster of row i. A length
    ///     is the difference of two merge heights, so the ``distance`` between two observations is
    ///     twice their cophenetic distance. ``children``, ``descendants``, ``euler_tour``,
    ///     ``to_newick`` and ``plot`` keep the order of SciPy's ``leaves_list``, while ``ids`` and
    ///     ``leaves`` ascend.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a row joins a cluster that does not exist yet, or was joined before.
    ///
    /// Notes
    /// -----
    /// O(n).
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree.from_linkage([[2, 0, 1, 2], [3, 1, 4, 3]], names=["a", "b", "c"]).to_newick()
    /// '((c:1,a:1):3,b:4);'
    #[staticmethod]
    #[pyo3(signature = (Z, *, names = None, method = "auto"))]
    #[allow(non_snake_case, reason = "SciPy's name for it")]
    fn from_linkage<'py>(
        Z: &Object<'py>,
        names: Option<&Object<'py>>,
        method: &str,
    ) -> Result<Object<'py>> {
        Self::wrap(Z.py(), build::from_linkage(Z, Extras { lengths: None, names, method })?)
    }

    /// Read the one tree in a Newick or NEXUS text.
    ///
    /// Parameters
    /// ----------
    /// text : str or bytes
    /// annotations, keep_brackets, method
    ///     As for ``read_tree``.
    ///
    /// Returns
    /// -------
    /// Tree
    ///     Its ids are positions in preorder, and its names are the labels.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the text is malformed, is a network, or has several trees or none.
    ///
    /// Notes
    /// -----
    /// O(the length of the text).
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree.from_newick("((A:1,B:2):3,C:4);").distance("B", "C")
    /// 9.0
    #[staticmethod]
    #[pyo3(signature = (text, *, annotations = false, keep_brackets = false, method = "auto"))]
    fn from_newick<'py>(
        text: &Object<'py>,
        annotations: bool,
        keep_brackets: bool,
        method: &str,
    ) -> Result<Object<'py>> {
        let reader = build::reader(annotations, keep_brackets, method)?;
        Self::wrap(text.py(), build::from_text(text, reader)?)
    }

    /// The name of the algorithm behind ``lca``.
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree([-1], method="climb").method
    /// 'climb'
    #[getter]
    fn method(&self) -> &'static str {
        self.tree().method().name()
    }
}
