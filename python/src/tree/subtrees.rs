//! `Tree`'s questions about what lies below a node.

use pyo3::prelude::*;

use super::class::Tree;
use super::sums;
use crate::Object;
use crate::failure::Result;

#[pymethods]
impl Tree {
    /// A node and all the nodes below it, in preorder.
    ///
    /// Parameters
    /// ----------
    /// node : id, name or array of them
    /// flat : bool
    ///     Whether to return ``(nodes, offsets)``, in which list i is
    ///     ``nodes[offsets[i]:offsets[i + 1]]``.
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, an unknown node, a null or -1 gives an empty list.
    ///
    /// Returns
    /// -------
    /// ndarray
    ///     Ids, with siblings in the order of ``children``. Many nodes give an array of such arrays.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    /// MemoryError
    ///     At once, if the lists would not fit in the machine's memory.
    ///
    /// Notes
    /// -----
    /// O(the size of the answer), after O(n) once.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
    /// >>> tree.descendants(5)
    /// array([5, 6, 7])
    /// >>> tree.descendants([3, 1], flat=True)
    /// (array([3, 4, 1]), array([0, 2, 3]))
    #[pyo3(signature = (node, *, flat = false, unknown = "raise"))]
    fn descendants<'py>(
        &self,
        node: &Object<'py>,
        flat: bool,
        unknown: &str,
    ) -> Result<Object<'py>> {
        self.ask([("node", node)], unknown)?.lists(self.tree().query().descendants()?, flat)
    }

    /// The number of nodes at or below a node.
    ///
    /// Parameters
    /// ----------
    /// node : id, name or array of them
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, an unknown node, a null or -1 has no answer.
    ///
    /// Returns
    /// -------
    /// int or ndarray of int64
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    ///
    /// Notes
    /// -----
    /// O(1), after O(n) once.
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5]).subtree_size([0, 5, 7])
    /// array([8, 3, 1])
    #[pyo3(signature = (node, *, unknown = "raise"))]
    fn subtree_size<'py>(&self, node: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        self.ask([("node", node)], unknown)?.counts(self.tree().query().subtree_size()?)
    }

    /// The number of leaves at or below a node.
    ///
    /// Parameters
    /// ----------
    /// node : id, name or array of them
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, an unknown node, a null or -1 has no answer.
    ///
    /// Returns
    /// -------
    /// int or ndarray of int64
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    ///
    /// Notes
    /// -----
    /// O(1), after O(n) once.
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5]).leaf_count([0, 5, 7])
    /// array([4, 2, 1])
    #[pyo3(signature = (node, *, unknown = "raise"))]
    fn leaf_count<'py>(&self, node: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        self.ask([("node", node)], unknown)?.counts(self.tree().query().leaf_count()?)
    }

    /// For every node, the sum of some values over its subtree, itself included.
    ///
    /// Parameters
    /// ----------
    /// values : column, table, dict or number
    ///     A value for each of ``ids``, or for each of ``nodes``. A 2-D array or a data frame has a
    ///     row for each, and its columns are summed separately. One number stands for a column of it.
    ///     With a null, the values are floats, and every sum above the null is NaN. A dict has ids
    ///     or names for its keys, and the nodes that it leaves out count as 0.
    /// nodes : column of ids or names, optional
    ///     The node that each value goes with. They may repeat, and those left out count as 0.
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, the value of an unknown node, a null or -1 is left out.
    ///
    /// Returns
    /// -------
    /// ndarray
    ///     A sum, or a row of sums, for each of ``ids``. As in NumPy, booleans and signed integers
    ///     give ``int64`` and unsigned ones ``uint64``, both exact. Floats give ``float64``.
    ///
    /// Raises
    /// ------
    /// OverflowError
    ///     If a sum of integers does not fit in 64 bits.
    /// ValueError
    ///     If there are more or fewer values than nodes.
    /// UnknownNodeError
    ///     If one of ``nodes``, or a key, is not in the tree.
    ///
    /// Warns
    /// -----
    /// ConcestorWarning
    ///     If there are no ``nodes``, and a pandas index lists the nodes in another order than ``ids``.
    ///     A column is always read by position.
    ///
    /// Notes
    /// -----
    /// O(the size of the values and of the result).
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree([-1, 0, 0, 2])
    /// >>> tree.subtree_sum([1, 2, 3, 4])
    /// array([10,  2,  7,  4])
    /// >>> tree.subtree_sum(1, nodes=[3, 3, 1, 99], unknown="skip")
    /// array([3, 1, 2, 2])
    /// >>> tree.subtree_sum({3: 5, 1: 2})
    /// array([7, 2, 5, 5])
    #[pyo3(signature = (values, nodes = None, *, unknown = "raise"))]
    fn subtree_sum<'py>(
        &self,
        values: &Object<'py>,
        nodes: Option<&Object>,
        unknown: &str,
    ) -> Result<Object<'py>> {
        sums::subtree_sum(self.tree(), values, nodes, unknown.parse()?)
    }
}
