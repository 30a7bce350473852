//! `Dag`: signatures and documentation.

use std::sync::Arc;

use concestor::__private::collect;
use concestor::Naming;
use concestor::files::Reader;
use pyo3::prelude::*;

use super::Similarity;
use crate::array::new_array;
use crate::ask::{self, Question};
use crate::failure::{Result, guarded};
use crate::index::{AnyIndex, Index, Savable};
use crate::input::by_node::floats_by_node;
use crate::input::{NodeColumn, Role, labels, root_marks};
use crate::output::Exposed;
use crate::tree::text_bytes;
use crate::warnings::warn;
use crate::{Object, adapters};

/// A graph as Python objects share it, with the arrays that it exposes.
struct SharedDag {
    dag: concestor::Dag,
    ids: Exposed,
    roots: Exposed,
    leaves: Exposed,
}

impl AnyIndex for SharedDag {
    fn len(&self) -> usize {
        self.dag.len()
    }

    fn nbytes(&self, py: Python) -> Result<usize> {
        Ok(self.dag.nbytes() + self.ids.nbytes(py) + self.roots.nbytes(py) + self.leaves.nbytes(py))
    }

    fn with_core(
        &self,
        _: Python,
        visit: &mut dyn FnMut(&dyn Savable) -> Result<()>,
    ) -> Result<()> {
        visit(&self.dag)
    }
}

/// An immutable directed acyclic graph, in which a node may have several parents.
///
/// Make one with ``from_edges``, ``from_networkx``, ``from_newick`` or ``read_obo``. Ids and names
/// work as in a ``Tree``, and each question takes one node or arrays of them. A node is its own
/// ancestor.
///
/// Notes
/// -----
/// Queries are not O(1). Each node stores its ancestors as intervals of a topological order, and
/// costs are in s, the number of intervals that a node has: about 7 in the Human Phenotype Ontology
/// and 12 in git's history, but up to half of the n nodes. Building from m edges takes O(n + m s
/// log s). The intervals may take 256 MiB, and 256 bytes a node. Past that, ``is_indexed`` is false
/// and each query searches the graph, in O(n + m).
///
/// Examples
/// --------
/// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
/// >>> dag.lcas("c", "d")
/// array(['a', 'b'], dtype=object)
#[pyclass(module = "concestor", extends = Index, frozen)]
pub struct Dag(Arc<SharedDag>);

impl Dag {
    /// A new object for `dag`, whose warnings are issued.
    pub fn wrap(py: Python<'_>, dag: concestor::Dag) -> Result<Object<'_>> {
        warn(py, dag.warnings())?;
        let [ids, roots, leaves] = Default::default();
        Ok(Bound::new(py, Index::extended(SharedDag { dag, ids, roots, leaves }, Self))?.into_any())
    }

    #[inline(always)]
    pub(super) fn dag(&self) -> &concestor::Dag {
        &self.0.dag
    }

    #[inline(always)]
    pub(super) fn naming(&self) -> &Naming {
        self.dag().naming()
    }
}

#[pymethods]
impl Dag {
    /// A graph from a table with a row for each edge.
    ///
    /// Parameters
    /// ----------
    /// child, parent : array_like
    ///     Ids, which are all integers or all strings. A child may have several rows, and a
    ///     repeated row is harmless. A row whose parent is null, NaN, -1 or the child itself only
    ///     adds the child.
    /// names : array_like of str, optional
    ///     The name of each row's child. A node's rows may leave it out, but must not disagree.
    /// no_parent : int, str or array_like of them, optional
    ///     More values that stand for "no parent", as in ``Tree.from_edges``.
    ///
    /// Returns
    /// -------
    /// Dag
    ///     Its ``ids`` are in the order of ``child``, and then of ``parent``.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the edges form a cycle. The message names its nodes.
    ///
    /// Warns
    /// -----
    /// ConcestorWarning
    ///     If a parent that is no row's child looks misspelled, or looks like a mark for "no parent",
    ///     as 0 does in a pedigree.
    ///
    /// Notes
    /// -----
    /// It costs O(n + m s log s); see ``Dag``.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.ids
    /// array(['a', 'b', 'c', 'd', 'r'], dtype=object)
    #[staticmethod]
    #[pyo3(signature = (*, child, parent, names = None, no_parent = None))]
    fn from_edges<'py>(
        child: &Object<'py>,
        parent: &Object,
        names: Option<&Object>,
        no_parent: Option<&Object>,
    ) -> Result<Object<'py>> {
        let (children, parents) =
            (labels(child, "child", Role::Ids)?, labels(parent, "parent", Role::Ids)?);
        let names = names.map(|names| labels(names, "names", Role::Items)).transpose()?;
        let marks = no_parent.map(root_marks).transpose()?;
        let mut builder = concestor::Dag::builder();
        if let Some(names) = &names {
            builder = builder.names(&**names);
        }
        if let Some(marks) = &marks {
            builder = builder.no_parent(&**marks);
        }
        Self::wrap(child.py(), guarded(|| builder.build_from_edges(&*children, &*parents))?)
    }

    /// A graph from a directed networkx graph.
    ///
    /// Parameters
    /// ----------
    /// graph : networkx.DiGraph or networkx.MultiDiGraph
    ///     Its nodes are the ids, and its edges run from parent to child. A node's attribute
    ///     ``"name"``, if that is a string, is its name.
    /// reverse : bool, default False
    ///     Take the edges to run from child to parent, as obonet's do.
    /// keys : str, int or sequence of them, optional
    ///     Of a multigraph, keep only the edges with these keys. obonet's keys are relations, such
    ///     as ``"is_a"`` and ``"has_part"``, of which only some lead to a parent.
    ///
    /// Returns
    /// -------
    /// Dag
    ///     Its ``ids`` are in the graph's order.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the graph is undirected or has a cycle, or if ``keys`` is given and it is no multigraph.
    ///
    /// Warns
    /// -----
    /// ConcestorWarning
    ///     If the edges have several strings as keys and ``keys`` is not given, or if no edge has one
    ///     of ``keys``.
    ///
    /// Notes
    /// -----
    /// It costs what ``from_edges`` does.
    ///
    /// Examples
    /// --------
    /// >>> import networkx
    /// >>> cc.Dag.from_networkx(networkx.DiGraph([(1, 3), (2, 3)])).parents(3)
    /// array([1, 2])
    #[staticmethod]
    #[pyo3(signature = (graph, *, reverse = false, keys = None))]
    fn from_networkx<'py>(
        graph: &Object<'py>,
        reverse: bool,
        keys: Option<&Object<'py>>,
    ) -> Result<Object<'py>> {
        let table = adapters::NETWORKX_DAG.call(graph.py(), (graph, reverse, keys))?;
        let (child, parent, names): (Object, Object, Option<Object>) = table.extract()?;
        Self::from_edges(&child, &parent, names.as_ref(), None)
    }

    /// A phylogenetic network from extended Newick.
    ///
    /// Parameters
    /// ----------
    /// text : str or bytes
    ///     One network. Nodes with the same tag, such as ``#H1``, ``#R1`` or ``#LGT1``, are one
    ///     node, in quotes or not. A bare ``#1``, which is also PAML's mark for a branch, joins
    ///     nodes if one of them is a tip that has no name, or has the other's name.
    ///
    /// Returns
    /// -------
    /// Dag
    ///     Ids are positions in preorder, at a node's first mention, and labels are names. A hybrid
    ///     node's name is what comes before its tag, or else the tag. Lengths are not kept.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the text is broken, the copies of a node have different names, or there is a cycle.
    ///
    /// Notes
    /// -----
    /// It costs O(the text's length), and what ``from_edges`` does.
    ///
    /// Examples
    /// --------
    /// >>> network = cc.Dag.from_newick("((a,#H1)x,((b)#H1,c)y)root;")
    /// >>> network.name(network.lca("b", ["a", "c"]))
    /// array(['x', 'y'], dtype=object)
    #[staticmethod]
    fn from_newick<'py>(text: &Object<'py>) -> Result<Object<'py>> {
        let (bytes, encoding) = text_bytes(text)?;
        Self::wrap(text.py(), guarded(|| Reader::default().encoding(encoding).network_in(bytes))?)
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
    /// >>> dag = cc.Dag.from_edges(child=[7, 7], parent=[1, 2], names=["seven", None])
    /// >>> dag.name([7, 1])
    /// array(['seven', None], dtype=object)
    #[pyo3(signature = (node, *, unknown = "raise"))]
    fn name<'py>(&self, node: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        let naming = self.naming();
        Question::new(naming, [("node", node)], unknown)?.texts(naming.name_rows(), naming.names())
    }

    /// The id of the one node with a name.
    ///
    /// Parameters
    /// ----------
    /// name : str or array_like of str
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown name or a null gives no answer.
    /// ambiguous : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, a name that several nodes have gives no answer.
    ///
    /// Returns
    /// -------
    /// id or numpy.ndarray
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If no node has the name, and it is not to be skipped.
    /// AmbiguousNameError
    ///     If several have it, and it is not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs O(1). The first use builds a table, in O(n).
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=[7, 7], parent=[1, 2], names=["seven", None])
    /// >>> dag.id("seven")
    /// 7
    #[pyo3(signature = (name, *, unknown = "raise", ambiguous = "raise"))]
    fn id<'py>(&self, name: &Object<'py>, unknown: &str, ambiguous: &str) -> Result<Object<'py>> {
        ask::ids_of_names(self.naming(), name, unknown, ambiguous)
    }

    fn __contains__(&self, node: &Object) -> Result<bool> {
        ask::contains(self.naming(), node)
    }

    /// Every id, in the order given, as a read-only array.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=["c", "c"], parent=["a", "b"])
    /// >>> dag.ids
    /// array(['c', 'a', 'b'], dtype=object)
    #[getter]
    fn ids<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.ids.ids(py, self.naming(), || collect(0..self.dag().len()))
    }

    /// The nodes with no parent, in the order of ``ids``, as a read-only array.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=["c", "c"], parent=["a", "b"])
    /// >>> dag.roots
    /// array(['a', 'b'], dtype=object)
    #[getter]
    fn roots<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.roots.ids(py, self.naming(), || self.dag().roots())
    }

    /// The nodes with no children, in the order of ``ids``, as a read-only array.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=["c", "c"], parent=["a", "b"])
    /// >>> dag.leaves
    /// array(['c'], dtype=object)
    #[getter]
    fn leaves<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.0.leaves.ids(py, self.naming(), || self.dag().leaves())
    }

    /// Whether the ancestors fitted their budget and the memory.
    ///
    /// If not, the answers are the same, but each query searches the graph, in O(n + m).
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=["c", "c"], parent=["a", "b"])
    /// >>> dag.is_indexed
    /// True
    #[getter]
    fn is_indexed(&self) -> bool {
        self.dag().is_indexed()
    }

    /// The graph of exactly some nodes and the edges among them.
    ///
    /// Parameters
    /// ----------
    /// nodes : array_like of ids
    ///     In any order. They may repeat.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, an unknown node, a null or -1 is left out.
    ///
    /// Returns
    /// -------
    /// Dag
    ///     Its nodes keep their order, ids, names and alternative ids. A node whose parents are all
    ///     left out becomes a root.
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    ///
    /// Notes
    /// -----
    /// It costs what building that graph does, O(log k) for each parent of its k nodes, and a pass
    /// over an ontology's alternative and obsolete ids.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.subset(dag.descendants("b")).lcas("c", "d")
    /// array(['b'], dtype=object)
    #[pyo3(signature = (nodes, *, unknown = "raise"))]
    fn subset<'py>(&self, nodes: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        let unknown = unknown.parse()?;
        let column = NodeColumn::flat(self.naming(), nodes, "nodes", unknown)?;
        let part = column.with_nodes(|nodes| guarded(|| self.dag().subset(nodes)))?;
        Self::wrap(nodes.py(), part)
    }

    /// How rare it is for an item to be annotated at or below each node.
    ///
    /// Parameters
    /// ----------
    /// items, nodes : array_like
    ///     Each row annotates an item, such as a disease or a gene, with a node. Items are integers
    ///     or strings.
    /// unseen : {"zero", "inherit"}, default "zero"
    ///     The score of a node with no items at or below it: 0, or the greatest score among its
    ///     parents. ``"inherit"`` keeps Lin's measure between 0 and 1.
    /// per_root : bool, default False
    ///     Take each node's share of the items under its own root, as tools for the Gene Ontology do
    ///     for its three namespaces. Of several roots, the one with the most items counts.
    /// unknown : {"raise", "skip"}, default "raise"
    ///     With ``"skip"``, a row whose node is unknown, null or -1 is left out.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     For each of ``ids``, -ln(the share of the distinct items that are at or below it).
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is unknown and not to be skipped.
    /// ValueError
    ///     If an item is null, or the columns differ in length.
    ///
    /// Notes
    /// -----
    /// It costs O(n + m), and O(s log s) for each row.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.information_content(["flu", "cold"], ["c", "a"]).round(2)
    /// array([0.  , 0.69, 0.69, 0.  , 0.  ])
    /// >>> dag.information_content(["flu", "cold"], ["c", "a"], unseen="inherit").round(2)
    /// array([0.  , 0.69, 0.69, 0.69, 0.  ])
    #[pyo3(signature = (items, nodes, *, unseen = "zero", per_root = false, unknown = "raise"))]
    fn information_content<'py>(
        &self,
        items: &Object<'py>,
        nodes: &Object,
        unseen: &str,
        per_root: bool,
        unknown: &str,
    ) -> Result<Object<'py>> {
        let (unseen, unknown) = (unseen.parse()?, unknown.parse()?);
        let (py, items) = (items.py(), labels(items, "items", Role::Items)?);
        let content =
            NodeColumn::flat(self.naming(), nodes, "nodes", unknown)?.with_nodes(|nodes| {
                guarded(|| self.dag().information_content_with(&*items, nodes, unseen, per_root))
            })?;
        new_array(&[content.len()], numpy::dtype::<f64>(py), |out| {
            out.copy_from_slice(&content);
            Ok(())
        })
    }

    /// How alike nodes are, by the score of their best common ancestor.
    ///
    /// Parameters
    /// ----------
    /// scores : array_like or dict
    ///     A finite number of at least 0 for each of ``ids``, such as its ``information_content``.
    ///     A column is read in the order of ``ids``, and a dict by id or name. Scores need not grow
    ///     downwards.
    /// measure : {"resnik", "lin"}, default "resnik"
    ///     Resnik's similarity is that ancestor's score. Lin's is twice that over the sum of the
    ///     two nodes' scores, or 0 if the sum is 0.
    ///
    /// Returns
    /// -------
    /// Similarity
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a score is negative, missing or infinite, or there is not one for each id.
    ///
    /// Warns
    /// -----
    /// ConcestorWarning
    ///     For Lin's measure, if a node scores less than an ancestor, since it can then exceed 1.
    ///     Also if ``scores`` is a pandas Series whose index names the nodes in another order.
    ///
    /// Notes
    /// -----
    /// It costs O(n + m), and shares this graph's tables.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> dag.similarity([1, 2, 3, 5, 0], measure="lin").pairs("c", "d")
    /// 0.5
    #[pyo3(signature = (scores, *, measure = "resnik"))]
    fn similarity<'py>(&self, scores: &Object<'py>, measure: &str) -> Result<Object<'py>> {
        let (measure, values) =
            (measure.parse()?, floats_by_node(self.naming(), scores, "scores")?);
        let similarity = guarded(|| self.dag().similarity(values, measure))?;
        warn(scores.py(), &similarity.warnings())?;
        Similarity::wrap(scores.py(), similarity)
    }

    /// Draw some nodes and their ancestors, with the lowest common ones marked.
    ///
    /// Parameters
    /// ----------
    /// nodes : id or array_like of ids, optional
    ///     Without any, the graph is drawn from its roots down.
    /// ax : matplotlib.axes.Axes, optional
    ///     By default, those of a new figure of a size to fit.
    ///
    /// Returns
    /// -------
    /// matplotlib.axes.Axes
    ///
    /// Raises
    /// ------
    /// ImportError
    ///     Without the ``plot`` extra.
    /// ValueError
    ///     If the nodes and their lowest common ancestors are more than 200.
    ///
    /// Notes
    /// -----
    /// Of more than 60 ancestors, the 30 nearest to the marked nodes are drawn, and a dotted line
    /// stands for a path through the others.
    ///
    /// Examples
    /// --------
    /// >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    /// >>> sorted(text.get_text() for text in dag.plot(["c", "d"]).texts)
    /// ['a', 'b', 'c', 'd', 'r']
    #[pyo3(signature = (nodes = None, ax = None))]
    fn plot<'py>(
        slf: &Bound<'py, Self>,
        nodes: Option<&Object<'py>>,
        ax: Option<&Object<'py>>,
    ) -> Result<Object<'py>> {
        Ok(adapters::DAG_PLOT.call(slf.py(), (slf, nodes, ax))?)
    }
}
