//! `Dag`'s questions about ancestors and descendants.

use pyo3::prelude::*;

use super::class::Dag;
use crate::Object;
use crate::ask::Question;
use crate::failure::{Result, guarded};
use crate::input::NodeColumn;
use crate::output::{self};

#[pymethods]
impl Dag {
    /// The lowest common ancestors: every common ancestor with no descendant that is one too.
    ///
    /// Parameters
    /// ----------
    /// u, v : id or array_like of ids
    ///     Arrays are broadcast together.
    /// flat : bool, default False
    ///     Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives an empty list.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     Their ids, in the order of ``ids``; perhaps none. Many give an object array of such
    ///     arrays.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs O(s) for one ancestor, and O(a² s) at worst for a of them. ``flat=True`` makes no
    /// object for each answer, and is much faster.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.lcas("c", "d")
    /// array(['a', 'b'], dtype=object)
    /// >>> dag.lcas("c", ["d", "a"], flat=True)
    /// (array(['a', 'b', 'a'], dtype=object), array([0, 2, 3]))
    #[pyo3(signature = (u, v, *, flat = false, unknown = "raise"))]
    fn lcas<'py>(
        &self,
        u: &Object<'py>,
        v: &Object<'py>,
        flat: bool,
        unknown: &str,
    ) -> Result<Object<'py>> {
        Question::new(self.naming(), [("u", u), ("v", v)], unknown)?
            .lists(self.dag().query().lcas(), flat)
    }

    /// The lowest common ancestors of a whole set of nodes.
    ///
    /// Parameters
    /// ----------
    /// nodes : array_like of ids
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 is left out.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     Their ids, in the order of ``ids``. An empty set has none.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It intersects the ancestors of k nodes, in O(k² s) at worst, and then costs what ``lcas``
    /// does.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.lcas_of(["a", "c", "d"])
    /// array(['a'], dtype=object)
    #[pyo3(signature = (nodes, *, unknown = "raise"))]
    fn lcas_of<'py>(&self, nodes: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        let unknown = unknown.parse()?;
        let column = NodeColumn::flat(self.naming(), nodes, "nodes", unknown)?;
        let lcas = column.with_nodes(|nodes| guarded(|| self.dag().lcas_of(nodes)))?;
        output::ids_of(nodes.py(), self.naming(), &lcas)
    }

    /// The deepest of the lowest common ancestors, and the first in ``ids`` on a tie.
    ///
    /// Parameters
    /// ----------
    /// u, v : id or array_like of ids
    ///     Arrays are broadcast together.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives no answer.
    ///
    /// Returns
    /// -------
    /// id or numpy.ndarray
    ///     No answer, which is ``None`` or -1 among integers, if there is no common ancestor.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs what ``lcas`` does. On a forest it equals ``Tree.lca``.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.lca("c", "d")
    /// 'a'
    #[pyo3(signature = (u, v, *, unknown = "raise"))]
    fn lca<'py>(&self, u: &Object<'py>, v: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        Question::new(self.naming(), [("u", u), ("v", v)], unknown)?.ids(self.dag().query().lca())
    }

    /// Whether ``ancestor`` is ``node``, or a path leads down from it to ``node``.
    ///
    /// Parameters
    /// ----------
    /// ancestor, node : id or array_like of ids
    ///     Arrays are broadcast together.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives ``False``.
    ///
    /// Returns
    /// -------
    /// bool or numpy.ndarray
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs O(log s).
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.is_ancestor("a", ["a", "b", "c"])
    /// array([ True, False,  True])
    #[pyo3(signature = (ancestor, node, *, unknown = "raise"))]
    fn is_ancestor<'py>(
        &self,
        ancestor: &Object<'py>,
        node: &Object<'py>,
        unknown: &str,
    ) -> Result<Object<'py>> {
        Question::new(self.naming(), [("ancestor", ancestor), ("node", node)], unknown)?
            .flags(self.dag().query().is_ancestor())
    }

    /// The fewest edges up from ``u`` to a common ancestor and down to ``v``.
    ///
    /// That ancestor need not be a lowest one, since an edge may skip levels. A way that goes down
    /// first, through a common descendant, does not count.
    ///
    /// Parameters
    /// ----------
    /// u, v : id or array_like of ids
    ///     Arrays are broadcast together.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives no answer.
    ///
    /// Returns
    /// -------
    /// int or numpy.ndarray
    ///     No answer, which is ``None`` or -1 in an array, if there is no common ancestor.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs O(k) where the nodes have k ancestors. The first use lists every node's ancestors for
    /// that, in 8 bytes each, unless that would pass 128 MiB or 2 KiB a node. Without the lists, as
    /// in a long history of commits, a query searches the e edges among those ancestors, in
    /// O(e log e). On a forest it equals ``Tree.hops``.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.hops("c", ["c", "a", "d", "r"])
    /// array([0, 1, 2, 2])
    #[pyo3(signature = (u, v, *, unknown = "raise"))]
    fn hops<'py>(&self, u: &Object<'py>, v: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        Question::new(self.naming(), [("u", u), ("v", v)], unknown)?
            .counts(self.dag().query().hops()?)
    }

    /// A node and all its ancestors.
    ///
    /// Parameters
    /// ----------
    /// node : id or array_like of ids
    /// flat : bool, default False
    ///     Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives an empty list.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     Their ids, in the order of ``ids``. Many give an object array of such arrays.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs O(k log k) for k of them.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.ancestors("c")
    /// array(['a', 'b', 'c', 'r'], dtype=object)
    #[pyo3(signature = (node, *, flat = false, unknown = "raise"))]
    fn ancestors<'py>(&self, node: &Object<'py>, flat: bool, unknown: &str) -> Result<Object<'py>> {
        Question::new(self.naming(), [("node", node)], unknown)?
            .lists(self.dag().query().ancestors(), flat)
    }

    /// A node and all its descendants.
    ///
    /// Parameters
    /// ----------
    /// node : id or array_like of ids
    /// flat : bool, default False
    ///     Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives an empty list.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     Their ids, in the order of ``ids``. Many give an object array of such arrays.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It searches their edges and sorts them. The first use builds tables, in O(n s + m).
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.descendants("b")
    /// array(['b', 'c', 'd'], dtype=object)
    #[pyo3(signature = (node, *, flat = false, unknown = "raise"))]
    fn descendants<'py>(
        &self,
        node: &Object<'py>,
        flat: bool,
        unknown: &str,
    ) -> Result<Object<'py>> {
        Question::new(self.naming(), [("node", node)], unknown)?
            .lists(self.dag().query().descendants()?, flat)
    }

    /// A node's parents.
    ///
    /// Parameters
    /// ----------
    /// node : id or array_like of ids
    /// flat : bool, default False
    ///     Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives an empty list.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     Their ids, in the order in which the edges were given. Many give an object array of such
    ///     arrays.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs O(their number).
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.parents("c")
    /// array(['a', 'b'], dtype=object)
    #[pyo3(signature = (node, *, flat = false, unknown = "raise"))]
    fn parents<'py>(&self, node: &Object<'py>, flat: bool, unknown: &str) -> Result<Object<'py>> {
        Question::new(self.naming(), [("node", node)], unknown)?
            .lists(self.dag().query().parents(), flat)
    }

    /// A node's children.
    ///
    /// Parameters
    /// ----------
    /// node : id or array_like of ids
    /// flat : bool, default False
    ///     Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives an empty list.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     Their ids, in the order of ``ids``. Many give an object array of such arrays.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs O(their number). The first use builds a table, in O(n + m).
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.children("a")
    /// array(['c', 'd'], dtype=object)
    #[pyo3(signature = (node, *, flat = false, unknown = "raise"))]
    fn children<'py>(&self, node: &Object<'py>, flat: bool, unknown: &str) -> Result<Object<'py>> {
        Question::new(self.naming(), [("node", node)], unknown)?
            .lists(self.dag().query().children()?, flat)
    }

    /// The number of edges on the longest path from a root.
    ///
    /// Parameters
    /// ----------
    /// node : id or array_like of ids
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives ``None``, or -1 in an array.
    ///
    /// Returns
    /// -------
    /// int or numpy.ndarray
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs O(1).
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.depth(["r", "c"])
    /// array([0, 2])
    #[pyo3(signature = (node, *, unknown = "raise"))]
    fn depth<'py>(&self, node: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        Question::new(self.naming(), [("node", node)], unknown)?.counts(self.dag().query().depth())
    }
}
