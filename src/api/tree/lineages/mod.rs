//! Building a taxonomy from lineages, locating lineages in one, and writing them out again.

mod column;

pub use column::Lineages;

use super::{Taxonomy, Tree};
use crate::api::column::{LabelColumn, check_rows, for_each_row};
use crate::api::query::{NodeOutput, Nodes, Unknown};
use crate::error::{Error, ErrorKind, Result};
use crate::host::{self, Pace};
use crate::index::{TreeMethod, Trie};
use crate::labels::{Label, Labels, Lookup, Texts, TextsBuilder};
use crate::mem::Grow;
use crate::naming::{AMBIGUOUS, Ids};
use crate::sort::sort;
use crate::tree::NONE;
use column::{Names, spelled};

/// A copy of `labels` as strings, which must be `len` distinct ones; and a warning if some were
/// integers.
fn collect_leaf_names(labels: &dyn LabelColumn, len: usize) -> Result<(Labels, Option<String>)> {
    if labels.len() != len {
        let lacking = if labels.len() < len { "label" } else { "lineage" };
        return Err(Error::invalid(format!(
            "row {} has no {lacking}: there are {len} lineages and {} labels",
            len.min(labels.len()),
            labels.len()
        )));
    }
    let (mut names, mut first_int) = (TextsBuilder::with_capacity(len, 0)?, None);
    for_each_row(labels, |row, label| {
        let missing = || Error::invalid(format!("the label in row {row} is missing"));
        first_int = first_int.or(label.and_then(Label::as_int));
        names.push_utf8(Some(&spelled(label.ok_or_else(missing)?)))
    })?;
    let names = Labels::Texts(names.finish());
    Lookup::new(&names, |row, first| match row == first {
        true => Ok(()),
        false => Err(Error::invalid(format!(
            "labels must be distinct, but {} in row {row} is repeated from row {first}",
            names.describe(row as usize)
        ))),
    })?;
    let warning = first_int.map(|int| {
        format!(
            "the label {int} became the name \"{int}\", but in a question the integer {int} is the id \
             of another node. Pass the labels as strings (the option labels), and ask with those strings"
        )
    });
    Ok((names, warning))
}

/// The names that stand for an empty rank in `lineages`, if any were set.
fn collect_missing(lineages: &Lineages) -> Result<Option<Ids>> {
    let Some(column) = lineages.missing else { return Ok(None) };
    let mut names = TextsBuilder::default();
    for_each_row(column, |_, label| {
        label.map_or(Ok(()), |label| names.push_utf8(Some(spelled(label).trim_ascii())))
    })?;
    Ids::new(Labels::Texts(names.finish()), None).map(Some)
}

impl Taxonomy {
    /// The taxonomy that some lineages spell out. Expected O(their size).
    ///
    /// A node is its whole path, so one name under two parents is two nodes. All hang from node 0,
    /// which is named `root`, and are numbered in order of first appearance. `ranks` has one for each
    /// level; without it, prefixes such as `g__` give the ranks. `labels` hangs a leaf of that name
    /// under each row's lineage, and those are the last nodes. What looks misread is noted in the
    /// taxonomy's [`warnings`](Tree::warnings).
    ///
    /// ```
    /// use concestor::{Lineages, Taxonomy};
    ///
    /// let rows = ["f__A; g__B; s__B c", "f__A; g__B; s__", "f__A; g__D"];
    /// let tax = Taxonomy::from_lineages(Lineages::joined(&rows, ";"), None, Some(&["x", "y", "z"]))?;
    /// let top = tax.lca(tax.find("x")?, tax.find("y")?)?.unwrap();
    /// assert_eq!((tax.name(top)?, tax.rank(top)?), (Some("g__B"), "genus"));
    /// assert_eq!(tax.locate("f__A;g__B", ";")?, top);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a row has more names than there are ranks, or a label is missing or repeated.
    pub fn from_lineages(
        lineages: Lineages,
        ranks: Option<&[&str]>,
        labels: Option<&dyn LabelColumn>,
    ) -> Result<Self> {
        host::run(lineages.cost(), || {
            let labels = labels.map(|labels| collect_leaf_names(labels, lineages.len()));
            let (labels, about_labels) = labels.transpose()?.unzip();
            let (rows, missing) = (lineages.rows()?, collect_missing(&lineages)?);
            let mut trie = Trie::new(ranks, missing.as_ref())?;
            let mut is_sampled = false;
            let ends = rows.nodes(|names| {
                let names = names.map_or(&[][..], |names| names);
                if !is_sampled && trie.dialect.matters_to(names) {
                    rows.sample(|names| trie.dialect.see(names))?;
                    is_sampled = true;
                }
                trie.insert(names)
            })?;
            let mut warnings = trie.warnings(lineages.is_split().then_some(ends.len()))?;
            warnings.extend(about_labels.flatten());
            let labels = labels.as_ref().and_then(Labels::texts);
            let leaves =
                ends.iter().zip(0..).map_while(|(&end, row)| Some((end, labels?.bytes(row)?)));
            Ok(Self(Tree { warnings, ..trie.finish(leaves)?.index(TreeMethod::Auto)?.into_tree() }))
        })
    }

    /// The node that a lineage ends at. Each name must be that of a child of the node before, and
    /// the root's may be left out. O(its length), after expected O(n) once.
    ///
    /// # Errors
    /// If the lineage leads to no node, or to several.
    pub fn locate(&self, lineage: &str, separator: &str) -> Result<usize> {
        let mut node = [0];
        let out = NodeOutput::Numbers(&mut node);
        self.locate_many(Lineages::joined(&[lineage], separator), Unknown::Raise, out)?;
        Ok(node[0] as usize)
    }

    /// [`locate`](Self::locate) for each of `lineages`.
    pub fn locate_many(&self, lineages: Lineages, unknown: Unknown, out: NodeOutput) -> Result<()> {
        self.locate_into(lineages, true, unknown, out)
    }

    /// [`locate_many`](Self::locate_many), where the taxonomy may have further levels above and
    /// between the names, and need not have their prefixes.
    ///
    /// An exact match comes first. Of several others, the one with the rank of the last name's prefix
    /// is taken, or else the one that is above all the rest. A lineage costs O(the depth of the
    /// taxonomy) for each taxon that has its last name.
    ///
    /// ```
    /// use concestor::query::{NodeOutput, Unknown};
    /// use concestor::{Lineages, Taxonomy};
    ///
    /// let tax = Taxonomy::from_lineages(Lineages::joined(&["A;B;X", "C;D;X"], ";"), None, None)?;
    /// let (wanted, mut nodes) = (Lineages::joined(&["C;X", "B"], ";"), [0; 2]);
    /// tax.locate_inexact(wanted, Unknown::Raise, NodeOutput::Numbers(&mut nodes))?;
    /// assert_eq!(nodes, [6, 2]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn locate_inexact(
        &self,
        lineages: Lineages,
        unknown: Unknown,
        out: NodeOutput,
    ) -> Result<()> {
        self.locate_into(lineages, false, unknown, out)
    }

    fn locate_into(
        &self,
        lineages: Lineages,
        is_exact: bool,
        unknown: Unknown,
        out: NodeOutput,
    ) -> Result<()> {
        let (out, writer) = out.open(self.naming())?;
        check_rows(out.len(), [lineages.len()])?;
        // One inexact lineage may have to climb from many taxa.
        let steps = lineages.cost().max(if is_exact { 0 } else { self.len() });
        let nodes = host::run(steps, || {
            let (missing, mut pace) = (collect_missing(&lineages)?, Pace::default());
            let locator = self.index.locator(is_exact, missing.as_ref())?;
            lineages.rows()?.nodes(|names| {
                let located = names.map(|names| locator.locate(names, &mut pace)).transpose()?;
                match (names, located) {
                    (_, Some(Ok(node))) if node != NONE => Ok(node),
                    (Some(names), Some(Err((level, found))))
                        if found == AMBIGUOUS || unknown == Unknown::Raise =>
                    {
                        Err(not_located(names, level, found, is_exact))
                    }
                    _ if unknown == Unknown::Skip => Ok(NONE),
                    _ => Err(Error::new(ErrorKind::UnknownNode, "it is missing or empty")),
                }
            })
        })?;
        writer.write(&nodes, out);
        Ok(())
    }

    /// The lineages of some taxa, as strings with `separator` between the names. O(k log k + their
    /// size) for k taxa, after O(n) once.
    ///
    /// Without `ranks`, a lineage has every level below the root, and the root too if there are
    /// several. With them it has a field for each, and `fill` where the taxon has no ancestor of
    /// that rank. `prefixes` puts `d__`, `g__` and so on before each field that lacks one. A taxon
    /// with no name is written as its id.
    ///
    /// Each distinct taxon is written once. `rows` gets each node's row of the strings, or -1 if it
    /// is skipped. The strings come with a warning if a name has the separator in it.
    ///
    /// ```
    /// use concestor::query::Nodes;
    /// use concestor::{Lineages, Taxonomy};
    ///
    /// let ranks = Some(&["family", "genus"][..]);
    /// let tax = Taxonomy::from_lineages(Lineages::joined(&["A;B"], ";"), ranks, None)?;
    /// let mut rows = [0; 2];
    /// let (strings, _) = tax.to_lineages(Nodes::labels(&["B", "A"]), ranks, "|", true, "", &mut rows)?;
    /// assert_eq!(rows.map(|row| strings.get(row as usize).unwrap()), ["f__A|g__B", "f__A|g__"]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a rank is neither in this taxonomy nor one of NCBI's.
    pub fn to_lineages(
        &self,
        nodes: Nodes,
        ranks: Option<&[&str]>,
        separator: &str,
        prefixes: bool,
        fill: &str,
        rows: &mut [i64],
    ) -> Result<(Texts, Vec<String>)> {
        check_rows(rows.len(), [nodes.len()])?;
        let mut writer = self.index.lineage_writer(separator, prefixes)?;
        let nodes = nodes.collect(self.naming())?;
        let distinct = host::run(nodes.len(), || distinct_nodes(&nodes, rows))?;
        match ranks {
            Some(ranks) => writer.write_ranks(&distinct, ranks, fill)?,
            None => writer.write_levels(&distinct)?,
        }
        Ok(writer.finish())
    }
}

/// Each of `nodes` once, and in `places` where each of them is among those; -1 for [`NONE`]. They
/// ascend, so that tables by node are then read from start to end.
fn distinct_nodes(nodes: &[u32], places: &mut [i64]) -> Result<Vec<u32>> {
    let key = |(row, &node): (usize, &u32)| u64::from(node) << 32 | row as u64;
    let (mut keys, mut distinct) = (host::collect(nodes.iter().enumerate().map(key))?, Vec::new());
    sort(&mut keys)?;
    for (step, key) in keys.into_iter().enumerate() {
        host::poll_at(step)?;
        let (node, row) = ((key >> 32) as u32, key as u32 as usize);
        if node != NONE && distinct.last() != Some(&node) {
            distinct.try_push(node)?;
        }
        places[row] = if node == NONE { -1 } else { distinct.len() as i64 - 1 };
    }
    Ok(distinct)
}

/// The error for a lineage whose name at `level` leads to `found`: [`NONE`] or [`AMBIGUOUS`].
fn not_located(names: &Names, level: usize, found: u32, is_exact: bool) -> Error {
    let at = names.partition_point(|&(other, _)| other < level);
    let name = |at: usize| Label::Text(&names[at].1);
    let place = match (at.checked_sub(1), is_exact) {
        (None, true) => " at the top".into(),
        (Some(above), true) => format!(" under {}", name(above)),
        (None, false) => String::new(),
        (Some(_), false) => " below the names before it".into(),
    };
    let (kind, how_many) = match found {
        AMBIGUOUS => (ErrorKind::AmbiguousName, "several taxa"),
        _ => (ErrorKind::UnknownNode, "no taxon"),
    };
    Error::new(kind, format!("{} names {how_many}{place}", name(at)))
}
