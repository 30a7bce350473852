//! `Tree`'s questions about sets of nodes.

use pyo3::prelude::*;

use super::class::Tree;
use super::sets;
use super::shared::Core;
use crate::Object;
use crate::failure::Result;
use crate::groups::GroupOptions;

#[pymethods]
impl Tree {
    /// The lowest common ancestor of a set of nodes, or of most of it.
    ///
    /// Parameters
    /// ----------
    /// nodes : array_like of ids or names
    /// fraction : float, default 1.0
    ///     The share of the weight that the answer's subtree must hold: above 0.5, and at most 1.
    /// weights : array_like of float, optional
    ///     One for each node. By default all weigh the same.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 is left out.
    ///
    /// Returns
    /// -------
    /// id or None
    ///     The deepest node whose subtree holds enough of the weight. An empty set has no answer.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    /// ValueError
    ///     If ``fraction`` is out of range, or a weight is negative or not finite.
    ///
    /// Notes
    /// -----
    /// O(k) for k nodes, or O(k log k) with a fraction below 1.
    ///
    /// Examples
    /// --------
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
        sets::lca_of(
            self.tree(),
            nodes,
            fraction,
            GroupOptions { weights, unknown: unknown.parse()? },
        )
    }

    /// ``lca_of`` for each of many groups.
    ///
    /// Parameters
    /// ----------
    /// groups : array_like
    ///     A list of lists, a column of lists, or the rows of a 2-D array. A null group is empty.
    /// offsets : array_like of int, optional
    ///     With these, ``groups`` is flat, and group i is ``groups[offsets[i]:offsets[i + 1]]``.
    /// fraction : float, default 1.0
    ///     The share of the weight that the answer's subtree must hold: above 0.5, and at most 1.
    /// weights : array_like of float, optional
    ///     Grouped as the nodes are, or flat.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 is left out.
    ///
    /// Returns
    /// -------
    /// ndarray
    ///     An id for each group.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    /// ValueError
    ///     If ``fraction`` is out of range, or a weight is negative or not finite. Also if
    ///     ``offsets`` does not ascend from 0 to the number of nodes.
    ///
    /// Notes
    /// -----
    /// O(k) for k nodes in all, or O(k log k) with a fraction below 1.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
    /// >>> tree.lca_groups([[6, 7], [], [4, 6, 7]])
    /// array([ 5, -1,  2])
    /// >>> tree.lca_groups([6, 7, 4, 1], offsets=[0, 2, 4])
    /// array([5, 0])
    #[pyo3(signature = (groups, *, offsets = None, fraction = 1.0, weights = None, unknown = "raise"))]
    fn lca_groups<'py>(
        &self,
        groups: &Object<'py>,
        offsets: Option<&Object>,
        fraction: f64,
        weights: Option<&Object>,
        unknown: &str,
    ) -> Result<Object<'py>> {
        sets::lca_groups(
            self.tree(),
            groups,
            offsets,
            fraction,
            GroupOptions { weights, unknown: unknown.parse()? },
        )
    }

    /// ``lca_of`` for the nodes of each key, as in a table of reads and their hits.
    ///
    /// Parameters
    /// ----------
    /// keys : array_like
    ///     One for each node, of any type that can be compared for equality. They need not be
    ///     sorted, and all the nulls are one key.
    /// nodes : array_like of ids or names
    /// fraction : float, default 1.0
    ///     The share of the weight that the answer's subtree must hold: above 0.5, and at most 1.
    /// weights : array_like of float, optional
    ///     One for each node.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 is left out.
    ///
    /// Returns
    /// -------
    /// keys : ndarray
    ///     The distinct keys, in order of first appearance.
    /// ancestors : ndarray
    ///     An id for each of them.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    /// ValueError
    ///     If ``fraction`` is out of range, or a weight is negative or not finite.
    ///
    /// Notes
    /// -----
    /// Expected O(k) for k rows, or O(k log k) with a fraction below 1.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
    /// >>> tree.lca_by(["r1", "r2", "r1"], [6, 4, 7])
    /// (array(['r1', 'r2'], dtype=object), array([5, 4]))
    #[pyo3(signature = (keys, nodes, *, fraction = 1.0, weights = None, unknown = "raise"))]
    fn lca_by<'py>(
        &self,
        keys: &Object<'py>,
        nodes: &Object,
        fraction: f64,
        weights: Option<&Object>,
        unknown: &str,
    ) -> Result<(Object<'py>, Object<'py>)> {
        sets::lca_by(
            self.tree(),
            keys,
            nodes,
            fraction,
            GroupOptions { weights, unknown: unknown.parse()? },
        )
    }

    /// The ``distance`` between every two of some nodes.
    ///
    /// Parameters
    /// ----------
    /// nodes : array_like of ids or names, optional
    ///     By default, ``leaves``.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 has a row and a column of NaN.
    ///
    /// Returns
    /// -------
    /// ndarray of float64
    ///     A square matrix, in the order of ``nodes``.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    /// ValueError
    ///     If the tree has no lengths.
    /// MemoryError
    ///     At once, if the matrix would not fit in the machine's memory.
    ///
    /// Notes
    /// -----
    /// O(k²) for k nodes.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
    /// >>> tree.distance_matrix(["A", "C"])
    /// array([[0., 8.],
    ///        [8., 0.]])
    #[pyo3(signature = (nodes = None, *, unknown = "raise"))]
    fn distance_matrix<'py>(
        &self,
        py: Python<'py>,
        nodes: Option<&Object>,
        unknown: &str,
    ) -> Result<Object<'py>> {
        sets::distance_matrix(py, self.tree(), nodes, unknown.parse()?)
    }

    /// The tree of some nodes and their pairwise common ancestors.
    ///
    /// Parameters
    /// ----------
    /// nodes : array_like of ids or names
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 is left out.
    ///
    /// Returns
    /// -------
    /// Tree
    ///     Its nodes keep their ids, names and annotations, and the distances between them. That of
    ///     a ``Taxonomy`` is a ``Taxonomy``, with the same ranks.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    ///
    /// Notes
    /// -----
    /// O(k log k) for k nodes, whatever the size of this tree.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
    /// >>> tree.induced(["A", "C"]).to_newick()
    /// '(A:4,C:4);'
    #[pyo3(signature = (nodes, *, unknown = "raise"))]
    fn induced<'py>(&self, nodes: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        sets::smaller(self.naming(), nodes, unknown.parse()?, |nodes| match &self.0.core {
            Core::Tree(tree) => tree.induced(nodes).map(Core::Tree),
            Core::Taxonomy(taxonomy) => taxonomy.induced_taxonomy(nodes).map(Core::Taxonomy),
        })
    }

    /// The forest of exactly some nodes and the edges among them.
    ///
    /// Parameters
    /// ----------
    /// nodes : array_like of ids or names
    ///     In any order. They may repeat.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 is left out.
    ///
    /// Returns
    /// -------
    /// Tree
    ///     Its nodes keep their order, ids, names, lengths and annotations. A node whose parent is
    ///     left out becomes a root. That of a ``Taxonomy`` is a ``Taxonomy``, whose taxa also keep
    ///     their ranks, synonyms and merged taxids.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    ///
    /// Notes
    /// -----
    /// O(k log k) for k nodes. A taxonomy also makes one pass over its synonyms and merged taxids.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
    /// >>> tree.subset(tree.descendants("AB")).to_newick()
    /// '(A:1,B:2)AB:3;'
    #[pyo3(signature = (nodes, *, unknown = "raise"))]
    fn subset<'py>(&self, nodes: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        sets::smaller(self.naming(), nodes, unknown.parse()?, |nodes| match &self.0.core {
            Core::Tree(tree) => tree.subset(nodes).map(Core::Tree),
            Core::Taxonomy(taxonomy) => taxonomy.subset(nodes).map(Core::Taxonomy),
        })
    }
}
