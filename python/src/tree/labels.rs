//! `Tree`'s ids, names and annotations.

use concestor::__private::collect;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::class::Tree;
use crate::failure::Result;
use crate::{Object, ask, output};

#[pymethods]
impl Tree {
    /// The name of a node.
    ///
    /// Parameters
    /// ----------
    /// node : id, name or array of them
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 has no answer.
    ///
    /// Returns
    /// -------
    /// str, None or ndarray of object
    ///     ``None`` where a node has no name.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    ///
    /// Notes
    /// -----
    /// O(1).
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
    /// >>> tree.name(tree.lca("A", "B"))
    /// 'AB'
    #[pyo3(signature = (node, *, unknown = "raise"))]
    fn name<'py>(&self, node: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        self.ask([("node", node)], unknown)?.texts(self.naming().name_rows(), self.naming().names())
    }

    /// The id of the one node with a name.
    ///
    /// Parameters
    /// ----------
    /// name : str, int or array_like of them
    ///     An integer is the name that it spells. It is never taken for an id, as it is elsewhere.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     Whether a name that no node has, or a null, is an error or has no answer.
    /// ambiguous : {"raise", "skip"}, default "raise"
    ///     Whether a name that several nodes have is an error or has no answer.
    ///
    /// Returns
    /// -------
    /// int, str or ndarray
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If no node has the name. The message offers one that is spelled almost alike.
    /// AmbiguousNameError
    ///     If several nodes have it, and it is not to be skipped.
    ///
    /// Notes
    /// -----
    /// Expected O(1), after O(n) once.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_newick("(9606,9598)Homininae;")
    /// >>> tree.id("Homininae"), tree.id([9606, 9598])
    /// (0, array([1, 2]))
    /// >>> cc.Tree.from_newick("(A,A,B);").id(["A", "B"], ambiguous="skip")
    /// array([-1,  3])
    #[pyo3(signature = (name, *, unknown = "raise", ambiguous = "raise"))]
    fn id<'py>(&self, name: &Object<'py>, unknown: &str, ambiguous: &str) -> Result<Object<'py>> {
        ask::ids_of_names(self.naming(), name, unknown, ambiguous)
    }

    fn __contains__(&self, node: &Object) -> Result<bool> {
        ask::contains(self.naming(), node)
    }

    /// Every id, in the order given, as a read-only array.
    ///
    /// Notes
    /// -----
    /// O(n) once.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_edges(child=[30, 20], parent=[10, 10])
    /// >>> tree.ids
    /// array([30, 20, 10])
    #[getter]
    fn ids<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.ids.ids(py, self.naming(), || collect(0..self.tree().len()))
    }

    /// The ids of the nodes with no parent, in the order of ``ids``, as a read-only array.
    ///
    /// Notes
    /// -----
    /// O(n) once.
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree([-1, 0, -1]).roots
    /// array([0, 2])
    #[getter]
    fn roots<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.roots.ids(py, self.naming(), || self.tree().roots())
    }

    /// The ids of the nodes with no children, in the order of ``ids``, as a read-only array.
    ///
    /// Notes
    /// -----
    /// O(n) once.
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree([-1, 0, 0]).leaves
    /// array([1, 2])
    #[getter]
    fn leaves<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.leaves.ids(py, self.naming(), || self.tree().leaves())
    }

    /// The keys of the annotations, as a list in order of first appearance.
    ///
    /// It is empty unless the tree was read with ``annotations=True``.
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree.from_newick("(A[&rate=2],B);", annotations=True).annotations
    /// ['rate']
    #[getter]
    fn annotations<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        // Converting a `Vec` would panic where memory runs out.
        let keys = PyList::empty(py);
        for key in self.tree().annotation_keys() {
            keys.append(output::text(py, Some(key.as_bytes()))?)?;
        }
        Ok(keys.into_any())
    }

    /// What the tree's file says about a node under a key.
    ///
    /// Annotations come from ``[&key=value,...]`` comments, NHX tags, ASTRAL's ``[q1=0.7;pp1=0.9]``,
    /// RAxML's ``[58]`` (the key ``"support"``) and jplace's ``{7}`` (the key ``"edge"``). They are
    /// saved, pickled, and kept by ``induced`` and ``subset``.
    ///
    /// Parameters
    /// ----------
    /// key : str
    ///     One of ``annotations``.
    /// node : id, name or array of them
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, an unknown node has no value.
    ///
    /// Returns
    /// -------
    /// float, str, None or ndarray
    ///     Floats if every value of the key is a number without quotes, with NaN where a node has none.
    ///     Otherwise text, with ``None``. A list such as ``{1.5,2.5}`` is text, as it was written.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the tree has no such key.
    ///
    /// Notes
    /// -----
    /// O(log k) for a node with k annotations.
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_newick("((A,B)[&posterior=0.9],C);", annotations=True)
    /// >>> tree.annotation("posterior", tree.lca("A", ["B", "C"]))
    /// array([0.9, nan])
    #[pyo3(signature = (key, node, *, unknown = "raise"))]
    fn annotation<'py>(&self, key: &str, node: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        let annotation = self.tree().annotation(key)?;
        let question = self.ask([("node", node)], unknown)?;
        match annotation.is_numeric() {
            true => question.floats(annotation.number_query()),
            false => question.texts(annotation.text_query(), Some(annotation.texts())),
        }
    }
}
