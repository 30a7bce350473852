//! Forests from tables of edges, and saying what is wrong with a table that is none.

use super::{Taxa, TreeIndex, TreeMethod, TreeParts};
use crate::error::{Error, Result};
use crate::host;
use crate::labels::{Labels, Texts};
use crate::mem;
use crate::naming::{Ids, NumberedEdges, check_table, missing_id};
use crate::tree::{NONE, find_cycle};

/// A table with one edge per row.
pub struct Edges {
    /// The two columns of ids, each with the name of its argument.
    pub ends: [(&'static str, Labels); 2],
    /// By row.
    pub lengths: Option<Vec<f64>>,
    /// By row, the name of the node in the first column. With no direction, by node.
    pub names: Option<Texts>,
    /// By row, the rank of the node in the first column. With them the tree is a taxonomy.
    pub ranks: Option<Texts>,
    pub method: TreeMethod,
}

/// Whether taking the first column as the parents would give a forest.
fn swapped_is_forest(len: usize, tops: &[u32], bottoms: &[u32]) -> Result<bool> {
    let mut parents = mem::filled(len, NONE)?;
    for (&parent, &child) in tops.iter().zip(bottoms) {
        let parent = if parent == child { NONE } else { parent };
        match parents.get_mut(child as usize) {
            Some(entry) if *entry == NONE || *entry == parent => *entry = parent,
            _ => return Ok(false),
        }
    }
    Ok(find_cycle(&parents)?.is_none())
}

impl Edges {
    /// The number of rows, and whether ids are strings.
    pub(super) fn check(&self) -> Result<(usize, bool)> {
        let others = [
            ("lengths", self.lengths.as_ref().map(Vec::len)),
            ("names", self.names.as_ref().map(Texts::len)),
            ("ranks", self.ranks.as_ref().map(Texts::len)),
        ];
        Ok((self.ends[0].1.len(), check_table(&self.ends, &others)?))
    }

    /// Refuses two rows for one edge unless they agree.
    pub(super) fn check_repeat(&self, row: usize, earlier: usize) -> Result<()> {
        let differ = |a: f64, b: f64| a != b && !(a.is_nan() && b.is_nan());
        let differs = |texts: &Texts| texts.bytes(row) != texts.bytes(earlier);
        let what = match (&self.lengths, &self.names, &self.ranks) {
            (Some(lengths), ..) if differ(lengths[row], lengths[earlier]) => "lengths",
            (_, Some(names), _) if differs(names) => "names",
            (.., Some(ranks)) if differs(ranks) => "ranks",
            _ => return Ok(()),
        };
        let [a, b] = [0, 1].map(|column| self.ends[column].1.describe(row));
        Err(Error::invalid(format!(
            "rows {earlier} and {row} both hold the edge between {a} and {b}, with different {what}"
        )))
    }

    /// Indexes `parents`, with the ids, the names, and the length in each node's row.
    pub(super) fn index(
        self,
        parents: Vec<u32>,
        ids: Ids,
        names: Option<Texts>,
        rows: &[u32],
    ) -> Result<TreeIndex> {
        drop(self.ends);
        let lengths = self.lengths.as_ref().map(|lengths| {
            mem::collect(rows.iter().map(|&row| *lengths.get(row as usize).unwrap_or(&f64::NAN)))
        });
        let parts = TreeParts {
            parents: parents.into(),
            ids: Some(ids.labels),
            names,
            lengths: lengths.transpose()?.map(Into::into),
            taxa: self.ranks.map(|ranks| Taxa::with_ranks(ranks, rows)).transpose()?,
            ..TreeParts::default()
        };
        parts.index_with(self.method, Some(ids.lookup), None)
    }

    /// Reads each row as a child and its parent. Nodes are in the order of the first column, then
    /// those that appear only as parents. Also returns the warnings. Expected O(n).
    pub fn directed(self) -> Result<(TreeIndex, Vec<String>)> {
        let (len, texts) = self.check()?;
        let edges = NumberedEdges::new(&self.ends[0].1, &self.ends[1].1, texts)?;
        let warnings = edges.root_warnings()?;
        let NumberedEdges { ids: numbered, children, parents: above } = edges;
        let ids = &numbered.labels;
        let no_forest = |cause: String| match swapped_is_forest(ids.len(), &children, &above) {
            Ok(true) => Error::invalid(format!(
                "{cause}. Are the columns reversed? Swapping child and parent would give a tree"
            )),
            Ok(false) => Error::invalid(cause),
            Err(error) => error,
        };

        let mut parents = mem::filled(ids.len(), NONE)?;
        let mut rows = mem::filled(ids.len(), NONE)?;
        for (row, (&child, &parent)) in children.iter().zip(&above).enumerate() {
            host::poll_at(row)?;
            let parent = if parent == child { NONE } else { parent };
            let node = child as usize;
            match rows.get(node).map(|&earlier| earlier as usize) {
                None => return Err(no_forest(missing_id(&self.ends[0], row))),
                Some(earlier) if earlier >= len => {
                    (parents[node], rows[node]) = (parent, row as u32)
                }
                Some(earlier) if parents[node] == parent => self.check_repeat(row, earlier)?,
                Some(earlier) => {
                    let [one, other] = [earlier, row].map(|row| self.ends[1].1.describe(row));
                    return Err(no_forest(format!(
                        "not a tree (Dag::from_edges allows several parents): node {} has two \
                         parents, {one} in row {earlier} and {other} in row {row}",
                        ids.describe(node)
                    )));
                }
            }
        }
        drop((children, above));
        let names = self.names.as_ref().map(|names| names.select(&rows)).transpose()?;
        Ok((self.index(parents, numbered, names, &rows)?, warnings))
    }
}
