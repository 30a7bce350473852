//! `Tree.nearest`.

use concestor::__private::zeroed;
use concestor::query::NodeOutput;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use super::class::Tree;
use crate::array::new_array;
use crate::ask::NodeArray;
use crate::failure::{Result, guarded};
use crate::input::{NodeColumn, NodeInput};
use crate::{Object, output};

#[pymethods]
impl Tree {
    /// The closest member of a set to each of some nodes, and its distance.
    ///
    /// Parameters
    /// ----------
    /// nodes : id, name or array_like
    /// among : array_like of ids or names
    ///     The members, in any order.
    /// include_self : bool, default True
    ///     If false, a node that is a member is not its own neighbour.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 has no answer in ``nodes``, and is left
    ///     out of ``among``.
    ///
    /// Returns
    /// -------
    /// ids : id, None or ndarray
    ///     Of several members that are equally close, the one that comes first in the tree's
    ///     ``ids``. A member is out of reach if it is in another tree of a forest, or if a length on
    ///     the way to it is missing or infinite. Where none can be reached, there is no answer.
    /// distances : float or ndarray of float64
    ///     As from ``distance``, or ``hops`` if there are no lengths; NaN if none is found.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    ///
    /// Notes
    /// -----
    /// O(k) for k nodes and members in all, once the first call has built a table in O(n). Every
    /// call reads all the members, so ask about many nodes at a time. Lengths may be negative.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
    /// >>> ids, distances = tree.nearest(["A", "C"], ["A", "B"], include_self=False)
    /// >>> tree.name(ids), distances
    /// (array(['B', 'A'], dtype=object), array([3., 8.]))
    #[pyo3(signature = (nodes, among, *, include_self = true, unknown = "raise"))]
    fn nearest<'py>(
        &self,
        nodes: &Object<'py>,
        among: &Object,
        include_self: bool,
        unknown: &str,
    ) -> Result<(Object<'py>, Object<'py>)> {
        let (py, naming, unknown) = (nodes.py(), self.naming(), unknown.parse()?);
        let nodes = NodeInput::new(naming, nodes, "nodes", unknown)?;
        let is_scalar = matches!(nodes, NodeInput::One(_));
        let nodes = NodeArray::new(naming, nodes, "nodes", unknown)?;
        let among = NodeColumn::flat(naming, among, "among", unknown)?;
        let layout = nodes.array.layout();
        let mut distances = zeroed::<f64>(layout.len())?;
        let mut find = |out: NodeOutput| {
            among.with_nodes(|among| {
                self.tree().nearest(nodes.nodes(), among, include_self, out, &mut distances)
            })
        };
        if is_scalar {
            let mut found = [-1];
            guarded(|| find(NodeOutput::Numbers(&mut found)))?;
            let id = output::id(py, naming, found[0].try_into().ok())?;
            return Ok((id, PyFloat::new(py, distances[0]).into_any()));
        }
        let ids = output::ids(py, naming, layout.shape(), find)?;
        let copy = |out: &mut [f64]| {
            out.copy_from_slice(&distances);
            Ok(())
        };
        Ok((ids, new_array(layout.shape(), numpy::dtype::<f64>(py), copy)?))
    }
}
