//! `Similarity`: signatures and documentation.

use std::sync::Arc;

use concestor::__private::collect;
use concestor::Naming;
use pyo3::prelude::*;

use super::matrices::{Matrix, Sides};
use crate::Object;
use crate::ask::Question;
use crate::failure::{Failure, Result};
use crate::groups::GroupOptions;
use crate::index::{AnyIndex, Index, Savable};
use crate::input::NodeColumn;
use crate::output::Exposed;

/// A similarity as Python objects share it, with the array that it exposes.
struct SharedSimilarity {
    core: concestor::similarity::Similarity,
    ids: Exposed,
}

impl AnyIndex for SharedSimilarity {
    fn len(&self) -> usize {
        self.core.len()
    }

    fn nbytes(&self, py: Python) -> Result<usize> {
        Ok(self.core.nbytes() + self.ids.nbytes(py))
    }

    fn settings(&self) -> String {
        format!(", measure='{}'", self.core.measure())
    }

    fn with_core(
        &self,
        _: Python,
        visit: &mut dyn FnMut(&dyn Savable) -> Result<()>,
    ) -> Result<()> {
        visit(&self.core)
    }
}

/// How alike the nodes of a ``Dag`` are, by the score of their best common ancestor.
///
/// ``Dag.similarity`` makes one. It is saved and pickled together with its graph.
///
/// Notes
/// -----
/// It shares the graph, and adds a score for each node and tables that are built on first use.
///
/// Examples
/// --------
/// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
/// >>> similarity = dag.similarity([1, 2, 3, 5, 0])
/// >>> similarity.ancestor("c", "d"), similarity.pairs("c", "d")
/// ('b', 2.0)
#[pyclass(module = "concestor", extends = Index, frozen)]
pub struct Similarity(Arc<SharedSimilarity>);

impl Similarity {
    /// A new object for `similarity`.
    pub fn wrap(
        py: Python<'_>,
        similarity: concestor::similarity::Similarity,
    ) -> Result<Object<'_>> {
        let shared = SharedSimilarity { core: similarity, ids: Exposed::default() };
        Ok(Bound::new(py, Index::extended(shared, Self))?.into_any())
    }

    #[inline(always)]
    fn naming(&self) -> &Naming {
        self.0.core.naming()
    }
}

#[pymethods]
impl Similarity {
    /// ``"resnik"`` or ``"lin"``.
    ///
    /// Examples
    /// --------
    /// >>> cc.Dag.from_edges(child=[1], parent=[0]).similarity([1, 0]).measure
    /// 'resnik'
    #[getter]
    fn measure(&self) -> &'static str {
        self.0.core.measure().name()
    }

    /// Every id of the graph, in its order, as a read-only array.
    ///
    /// Examples
    /// --------
    /// >>> cc.Dag.from_edges(child=[1], parent=[0]).similarity([1, 0]).ids
    /// array([1, 0])
    #[getter]
    fn ids<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.ids.ids(py, self.naming(), || collect(0..self.0.core.len()))
    }

    /// The name of a node.
    ///
    /// Parameters
    /// ----------
    /// node : id or array_like of ids
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives ``None``.
    ///
    /// Returns
    /// -------
    /// str or numpy.ndarray
    ///     ``None`` where a node has no name.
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
    /// >>> dag = cc.Dag.from_edges(child=[7], parent=[1], names=["seven"])
    /// >>> dag.similarity([1, 0]).name(7)
    /// 'seven'
    #[pyo3(signature = (node, *, unknown = "raise"))]
    fn name<'py>(&self, node: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        let naming = self.naming();
        Question::new(naming, [("node", node)], unknown)?.texts(naming.name_rows(), naming.names())
    }

    /// The common ancestor with the greatest score.
    ///
    /// On a tie it is the deepest, and then the first in the graph's ``ids``.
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
    /// It costs what ``Dag.lcas`` does.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> similarity = dag.similarity([1, 2, 3, 5, 0])
    /// >>> similarity.ancestor("c", ["d", "a"])
    /// array(['b', 'a'], dtype=object)
    #[pyo3(signature = (u, v, *, unknown = "raise"))]
    fn ancestor<'py>(
        &self,
        u: &Object<'py>,
        v: &Object<'py>,
        unknown: &str,
    ) -> Result<Object<'py>> {
        Question::new(self.naming(), [("u", u), ("v", v)], unknown)?
            .ids(self.0.core.query().ancestor())
    }

    /// The similarity of each pair of nodes.
    ///
    /// Parameters
    /// ----------
    /// u, v : id or array_like of ids
    ///     Arrays are broadcast together.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives NaN.
    ///
    /// Returns
    /// -------
    /// float or numpy.ndarray
    ///     By Resnik's measure, the score of ``ancestor``. By Lin's, twice that over the sum of the
    ///     two nodes' scores. It is 0 if there is no common ancestor, or that sum is 0.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs what ``Dag.lcas`` does.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> similarity = dag.similarity([1, 2, 3, 5, 0])
    /// >>> similarity.pairs("c", ["d", "a"])
    /// array([2., 1.])
    #[pyo3(signature = (u, v, *, unknown = "raise"))]
    fn pairs<'py>(&self, u: &Object<'py>, v: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        Question::new(self.naming(), [("u", u), ("v", v)], unknown)?
            .floats(self.0.core.query().pair())
    }

    /// The similarity of every node of one list to every node of another.
    ///
    /// Parameters
    /// ----------
    /// us : array_like of ids
    /// vs : array_like of ids, optional
    ///     By default, ``us`` again.
    /// dtype : {"float32", "float64"}, default "float32"
    /// progress : bool, default False
    ///     Show a progress bar, which needs the ``progress`` extra.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 gives NaN.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     With a row for each of ``us``, and a column for each of ``vs``.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    /// MemoryError
    ///     At once, if the matrix would not fit in the machine's memory.
    ///
    /// Notes
    /// -----
    /// Every eight rows take one pass over ``vs`` and their ancestors. It uses the threads.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> similarity = dag.similarity([1, 2, 3, 5, 0])
    /// >>> similarity.matrix(["a", "c"], ["c", "d"])
    /// array([[1., 1.],
    ///        [3., 2.]], dtype=float32)
    #[pyo3(
        signature = (us, vs = None, *, dtype = None, progress = false, unknown = "raise"),
        text_signature = "($self, us, vs=None, *, dtype='float32', progress=False, unknown='raise')"
    )]
    fn matrix<'py>(
        &self,
        us: &Object<'py>,
        vs: Option<&Object>,
        dtype: Option<&Object<'py>>,
        progress: bool,
        unknown: &str,
    ) -> Result<Object<'py>> {
        let unknown = unknown.parse()?;
        let rows = NodeColumn::flat(self.naming(), us, "us", unknown)?;
        let columns =
            vs.map(|vs| NodeColumn::flat(self.naming(), vs, "vs", unknown)).transpose()?;
        let shape = [&rows, columns.as_ref().unwrap_or(&rows)].map(|side| side.layout().len());
        let make = |sides: Sides| {
            Matrix { similarity: &self.0.core, sides, shape }.make(us.py(), dtype, progress)
        };
        rows.with_nodes(|us| match &columns {
            Some(columns) => columns.with_nodes(|vs| make(Sides::Nodes(us, Some(vs)))),
            None => make(Sides::Nodes(us, None)),
        })
    }

    /// The similarity of every set of nodes in one list to every set in another.
    ///
    /// Each member of a set has its best match in the other set. A repeated member counts once.
    ///
    /// Parameters
    /// ----------
    /// a : sequence of sets of ids
    ///     Lists, the rows of a table, or a column of lists, as ``Tree.lca_groups`` takes them.
    /// b : sequence of sets of ids, optional
    ///     By default, ``a`` again.
    /// combine : {"mean_of_means", "pooled", "max"}, default "mean_of_means"
    ///     The average of the two directions' means, the mean of all best matches, or the greatest.
    /// dtype : {"float32", "float64"}, default "float32"
    /// progress : bool, default False
    ///     Show a progress bar, which needs the ``progress`` extra.
    /// offsets, b_offsets : array_like of int, optional
    ///     With these, ``a`` or ``b`` is flat, and its i-th set is ``a[offsets[i]:offsets[i +
    ///     1]]``.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 is left out of its set.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     With a row for each set of ``a``, and a column for each of ``b``. An empty set gives
    ///     NaN.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    /// MemoryError
    ///     At once, if the matrix would not fit in the machine's memory.
    ///
    /// Notes
    /// -----
    /// Every eight sets take one pass over the other side's members and their ancestors. With Lin's
    /// measure, the pass over the ancestors is repeated for each member. It uses the threads.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> similarity = dag.similarity([1, 2, 3, 5, 0])
    /// >>> similarity.between_sets([["a", "c"]], [["d"], []])
    /// array([[1.75,  nan]], dtype=float32)
    #[pyo3(
        signature = (
            a, b = None, *, combine = "mean_of_means", dtype = None, progress = false,
            offsets = None, b_offsets = None, unknown = "raise"
        ),
        text_signature = "($self, a, b=None, *, combine='mean_of_means', dtype='float32', \
            progress=False, offsets=None, b_offsets=None, unknown='raise')"
    )]
    #[allow(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]
    fn between_sets<'py>(
        &self,
        a: &Object<'py>,
        b: Option<&Object>,
        combine: &str,
        dtype: Option<&Object<'py>>,
        progress: bool,
        offsets: Option<&Object>,
        b_offsets: Option<&Object>,
        unknown: &str,
    ) -> Result<Object<'py>> {
        if b.is_none() && b_offsets.is_some() {
            return Err(Failure::value("b_offsets is given, but b is not"));
        }
        let (combine, options) =
            (combine.parse()?, GroupOptions { weights: None, unknown: unknown.parse()? });
        let rows = options.nested(self.naming(), ("a", a), ("offsets", offsets))?;
        let columns = b
            .map(|b| options.nested(self.naming(), ("b", b), ("b_offsets", b_offsets)))
            .transpose()?;
        let shape = [rows.len(), columns.as_ref().unwrap_or(&rows).len()];
        let sides = Sides::Sets(&rows, columns.as_ref(), combine);
        Matrix { similarity: &self.0.core, sides, shape }.make(a.py(), dtype, progress)
    }
}
