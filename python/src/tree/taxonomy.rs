//! `Taxonomy`: signatures and documentation.

use concestor::query::{NodeOutput, Unknown};
use pyo3::prelude::*;

use super::build::{self, Extras};
use super::class::Tree;
use super::ranks;
use super::shared::Core;
use crate::ask::Question;
use crate::failure::{Failure, Result, guarded};
use crate::input::{self, LineageInput, Role};
use crate::{Object, output};

/// A ``Tree`` whose nodes have ranks, made by ``read_taxdump``, ``from_lineages`` or ``from_edges``.
///
/// Where ids are taxids, a merged one stands for its successor in every question. A string is then a
/// scientific name; failing that, a synonym; and failing that, the digits of a taxid. In ``lca_of``,
/// ``lca_groups`` and ``lca_by``, ``"31;32"`` stands for both taxids, each with the row's weight.
///
/// Notes
/// -----
/// Every question of a ``Tree`` costs the same here.
///
/// Examples
/// --------
/// >>> tax = cc.read_taxdump("examples/data/taxdump")
/// >>> tax.rank(tax.lca_of(["human", "9598;9596"]))
/// 'subfamily'
#[pyclass(module = "concestor", extends = Tree, frozen)]
pub struct Taxonomy;

impl Taxonomy {
    /// A new object for `taxonomy`, whose warnings are issued.
    pub fn wrap(py: Python<'_>, taxonomy: concestor::Taxonomy) -> Result<Object<'_>> {
        let tree = Tree::holding(py, Core::Taxonomy(taxonomy))?;
        Ok(Bound::new(py, tree.add_subclass(Self))?.into_any())
    }

    fn core<'a>(slf: &'a Bound<Self>) -> Result<&'a concestor::Taxonomy> {
        match &slf.as_super().get().0.core {
            Core::Taxonomy(taxonomy) => Ok(taxonomy),
            Core::Tree(_) => Err(Failure::value("this tree has no ranks")),
        }
    }
}

#[pymethods]
impl Taxonomy {
    /// Build the taxonomy that some lineages spell out.
    ///
    /// A node is its whole path, so ``uncultured`` under two families is two nodes. All hang from one
    /// node named ``root``, whose id is 0; the others are numbered in order of first appearance.
    ///
    /// Spaces around a name are dropped. An empty rank (``""``, null, or a bare prefix such as
    /// ``s__``) is skipped, and a name below it keeps its own rank. A null lineage ends at the root.
    /// Where most names end in a confidence, as in ``Bacillus(99)``, the confidences are dropped.
    ///
    /// Parameters
    /// ----------
    /// lineages : column or table
    ///     Strings, lists of names, or the rows of a 2-D array, a data frame or a dict of columns.
    /// sep : str
    ///     What stands between the names in a string.
    /// ranks : sequence of str, optional
    ///     The rank of each level. By default they are the names of a table's columns. Failing that,
    ///     prefixes such as ``g__``, SINTAX's ``g:`` and MMseqs2's ``g_`` give them, and other names
    ///     have ``"no rank"``. Prefixes stay in the names.
    /// labels : column, optional
    ///     For each row, the name of a leaf to hang under its lineage. These are the last nodes.
    /// missing : str or sequence of str, optional
    ///     More names that stand for an empty rank, with or without a prefix, such as ``"NA"``.
    ///
    /// Returns
    /// -------
    /// Taxonomy
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a row has more names than there are ranks, columns differ in length, or a label is
    ///     missing or repeated. The message gives the row.
    ///
    /// Warns
    /// -----
    /// ConcestorWarning
    ///     If a name looks like a whole lineage or an empty rank, a prefix contradicts ``ranks``, a
    ///     table's first column looks like ids, or ``labels`` are integers.
    ///
    /// Notes
    /// -----
    /// Expected O(the size of the input).
    ///
    /// Examples
    /// --------
    /// >>> rows = ["f__A; g__B; s__B c", "f__A; g__B; s__", "f__A; g__D"]
    /// >>> tax = cc.Taxonomy.from_lineages(rows, labels=["x", "y", "z"])
    /// >>> tax.name(tax.lca("x", ["y", "z"]))
    /// array(['g__B', 'f__A'], dtype=object)
    #[staticmethod]
    #[pyo3(signature = (lineages, *, sep = ";", ranks = None, labels = None, missing = None))]
    fn from_lineages<'py>(
        lineages: &Object<'py>,
        sep: &str,
        ranks: Option<&Object>,
        labels: Option<&Object>,
        missing: Option<&Object>,
    ) -> Result<Object<'py>> {
        let mut rows = LineageInput::new(lineages, missing)?;
        if rows.is_one() {
            return Err(Failure::wrong_type("lineages", "a column or a table", lineages));
        }
        let ranks = ranks.map(ranks::names).transpose()?.or(rows.header.take());
        let ranks = ranks::borrowed(&ranks);
        let labels = labels.map(|labels| input::labels(labels, "labels", Role::Ids)).transpose()?;
        let taxonomy = rows.with_lineages(sep, |rows| {
            guarded(|| {
                concestor::Taxonomy::from_lineages(rows, ranks.as_deref(), labels.as_deref())
            })
        });
        Self::wrap(lineages.py(), taxonomy?)
    }

    /// Build a taxonomy from a table with a row for each taxon and its parent.
    ///
    /// Parameters
    /// ----------
    /// ranks : column of str, optional
    ///     The rank of the child in each row. A taxon with a null or empty rank, or with no row of its
    ///     own, has ``"no rank"``. Without ``ranks`` the result is a plain ``Tree``.
    /// child, parent, lengths, names, no_parent, method
    ///     As for ``Tree.from_edges``.
    ///
    /// Returns
    /// -------
    /// Taxonomy
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the table is no forest, or two rows give one taxon different ranks.
    ///
    /// Notes
    /// -----
    /// Expected O(n).
    ///
    /// Examples
    /// --------
    /// >>> org = cc.Taxonomy.from_edges(
    /// ...     child=["sales", "ann"], parent=["acme", "sales"], ranks=["department", "person"]
    /// ... )
    /// >>> org.ancestor_at_rank("ann", "department")
    /// 'sales'
    #[staticmethod]
    #[pyo3(signature = (
        *, child, parent, ranks = None, lengths = None, names = None, no_parent = None, method = "auto"
    ))]
    fn from_edges<'py>(
        child: &Object<'py>,
        parent: &Object,
        ranks: Option<&Object>,
        lengths: Option<&Object<'py>>,
        names: Option<&Object<'py>>,
        no_parent: Option<&Object>,
        method: &str,
    ) -> Result<Object<'py>> {
        let (py, extras) = (child.py(), Extras { lengths, names, method });
        match ranks {
            Some(ranks) => {
                Self::wrap(py, build::taxonomy(child, parent, ranks, no_parent, extras)?)
            }
            None => Tree::wrap(py, build::from_edges(child, parent, no_parent, extras)?),
        }
    }

    /// The node that each lineage ends at.
    ///
    /// Each name must be that of a child of the node before it. The root's may be left out, and an
    /// empty lineage ends at the root.
    ///
    /// Parameters
    /// ----------
    /// lineages : str, column or table
    ///     One string, or many lineages in any form that ``from_lineages`` takes.
    /// sep : str
    ///     What stands between the names in a string.
    /// exact : bool, default True
    ///     If false, the taxonomy may have further levels above and between the names, and need not
    ///     have their prefixes. An exact match still comes first. Of several others, the one with the
    ///     rank of the last name's prefix is taken, or else the one that is above all the rest.
    /// missing : str or sequence of str, optional
    ///     As for ``from_lineages``.
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, a null or a lineage that is not in the taxonomy has no answer.
    ///
    /// Returns
    /// -------
    /// id or ndarray
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a name leads to no taxon.
    /// AmbiguousNameError
    ///     If it leads to several.
    ///
    /// Notes
    /// -----
    /// Expected O(the length of a lineage), after O(n) once. An inexact match costs O(the depth of
    /// the taxonomy) for each taxon that has the last name.
    ///
    /// Examples
    /// --------
    /// >>> tax = cc.Taxonomy.from_lineages(["A;uncultured", "B;uncultured"])
    /// >>> tax.locate(["B;uncultured", "A;", "C"], unknown="skip")
    /// array([ 4,  1, -1])
    /// >>> ncbi = cc.read_taxdump("examples/data/taxdump")
    /// >>> ncbi.locate("Eukaryota;Homo", exact=False)
    /// 9605
    #[pyo3(signature = (lineages, *, sep = ";", exact = true, missing = None, unknown = "raise"))]
    fn locate<'py>(
        slf: &Bound<'py, Self>,
        lineages: &Object<'py>,
        sep: &str,
        exact: bool,
        missing: Option<&Object>,
        unknown: &str,
    ) -> Result<Object<'py>> {
        let (py, taxonomy, unknown) = (slf.py(), Self::core(slf)?, unknown.parse::<Unknown>()?);
        let input = LineageInput::new(lineages, missing)?;
        input.with_lineages(sep, |rows| {
            let find = |out: NodeOutput| match exact {
                true => taxonomy.locate_many(rows, unknown, out),
                false => taxonomy.locate_inexact(rows, unknown, out),
            };
            if !input.is_one() {
                return output::ids(py, taxonomy.naming(), &[rows.len()], find);
            }
            let mut node = [0];
            guarded(|| find(NodeOutput::Numbers(&mut node)))?;
            output::id(py, taxonomy.naming(), node[0].try_into().ok())
        })
    }

    /// The lineage of each taxon, as a string.
    ///
    /// Parameters
    /// ----------
    /// nodes : id, name or array of them
    /// ranks : sequence of str, optional
    ///     The rank of each field, as for ``ancestor_at_rank``. By default there is a field for every
    ///     level below the root, and for the root too if the taxonomy has several.
    /// sep : str, default ";"
    ///     What stands between the fields.
    /// prefixes : bool, default False
    ///     Whether to put ``d__``, ``g__`` and so on before each field that lacks a prefix. A rank
    ///     that has no usual prefix, such as ``"clade"``, gets none.
    /// fill : str, default ""
    ///     What stands where a taxon has no ancestor of one of ``ranks``.
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, an unknown node, a null or -1 gives ``None``.
    ///
    /// Returns
    /// -------
    /// str or ndarray of object
    ///     A taxon with no name is written as its id.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a rank is neither in this taxonomy nor one of NCBI's.
    ///
    /// Warns
    /// -----
    /// ConcestorWarning
    ///     If a name has ``sep`` in it.
    ///
    /// Notes
    /// -----
    /// O(k log k + the size of the distinct strings) for k nodes, after O(n) once for each rank.
    ///
    /// Examples
    /// --------
    /// >>> tax = cc.read_taxdump("examples/data/taxdump")
    /// >>> tax.to_lineages([562, 543], ["domain", "genus"], prefixes=True).tolist()
    /// ['d__Bacteria;g__Escherichia', 'd__Bacteria;g__']
    #[pyo3(signature = (nodes, ranks = None, *, sep = ";", prefixes = false, fill = "", unknown = "raise"))]
    fn to_lineages<'py>(
        slf: &Bound<'py, Self>,
        nodes: &Object<'py>,
        ranks: Option<&Object>,
        sep: &str,
        prefixes: bool,
        fill: &str,
        unknown: &str,
    ) -> Result<Object<'py>> {
        let ranks = ranks.map(ranks::names).transpose()?;
        let (ranks, format) = (ranks::borrowed(&ranks), (sep, prefixes, fill));
        ranks::lineages(Self::core(slf)?, nodes, ranks.as_deref(), format, unknown.parse()?)
    }

    /// A table of the ancestors of some taxa, with a column for each rank.
    ///
    /// Parameters
    /// ----------
    /// nodes : id, name or array of them
    /// ranks : sequence of str
    ///     As for ``ancestor_at_rank``.
    /// labels : {"names", "ids"}
    ///     What the table holds.
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, an unknown node, a null or -1 has no ancestors.
    ///
    /// Returns
    /// -------
    /// dict
    ///     From each rank to an array of the shape of ``nodes``, ready for a data frame; or to a
    ///     scalar, for one node. Where a taxon has no ancestor of a rank there is ``None``, or -1 among
    ///     integer ids.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If a rank is neither in this taxonomy nor one of NCBI's.
    ///
    /// Notes
    /// -----
    /// O(1) for each entry, after O(n) once for each rank.
    ///
    /// Examples
    /// --------
    /// >>> tax = cc.read_taxdump("examples/data/taxdump")
    /// >>> tax.at_ranks([562, 543], ["family", "genus"], labels="ids")
    /// {'family': array([543, 543]), 'genus': array([561,  -1])}
    /// >>> tax.at_ranks(9606, ["domain", "genus"])
    /// {'domain': 'Eukaryota', 'genus': 'Homo'}
    #[pyo3(signature = (nodes, ranks, *, labels = "names", unknown = "raise"))]
    fn at_ranks<'py>(
        slf: &Bound<'py, Self>,
        nodes: &Object<'py>,
        ranks: &Object,
        labels: &str,
        unknown: &str,
    ) -> Result<Object<'py>> {
        ranks::table(Self::core(slf)?, nodes, &ranks::names(ranks)?, labels, unknown.parse()?)
    }

    /// The rank of a taxon, as its source spells it.
    ///
    /// Parameters
    /// ----------
    /// node : id, name or array of them
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, an unknown node gives ``None``.
    ///
    /// Returns
    /// -------
    /// str or ndarray
    ///
    /// Notes
    /// -----
    /// O(1).
    ///
    /// Examples
    /// --------
    /// >>> cc.read_taxdump("examples/data/taxdump").rank([9606, 1])
    /// array(['species', 'no rank'], dtype=object)
    #[pyo3(signature = (node, *, unknown = "raise"))]
    fn rank<'py>(slf: &Bound<'py, Self>, node: &Object<'py>, unknown: &str) -> Result<Object<'py>> {
        let taxonomy = Self::core(slf)?;
        Question::new(taxonomy.naming(), [("node", node)], unknown)?
            .texts(taxonomy.rank_query()?, Some(taxonomy.rank_names()?))
    }

    /// The nearest ancestor of the given rank, which may be the taxon itself.
    ///
    /// Parameters
    /// ----------
    /// node : id, name or array of them
    /// rank : str
    ///     In any letter case. ``"domain"`` and ``"superkingdom"`` each find the other.
    /// unknown : {"raise", "skip"}
    ///     With ``"skip"``, an unknown node has no answer.
    ///
    /// Returns
    /// -------
    /// id or ndarray
    ///     No answer where there is no such ancestor.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the rank is neither in this taxonomy nor one of NCBI's.
    ///
    /// Notes
    /// -----
    /// O(1), after O(n) once for each rank.
    ///
    /// Examples
    /// --------
    /// >>> cc.read_taxdump("examples/data/taxdump").ancestor_at_rank([9606, 1], "genus")
    /// array([9605,   -1])
    #[pyo3(signature = (node, rank, *, unknown = "raise"))]
    fn ancestor_at_rank<'py>(
        slf: &Bound<'py, Self>,
        node: &Object<'py>,
        rank: &str,
        unknown: &str,
    ) -> Result<Object<'py>> {
        let taxonomy = Self::core(slf)?;
        let query = taxonomy.ancestor_at_rank_query(rank)?;
        ranks::warn_if_unranked(slf.py(), taxonomy, &[rank])?;
        Question::new(taxonomy.naming(), [("node", node)], unknown)?.ids(query)
    }
}
