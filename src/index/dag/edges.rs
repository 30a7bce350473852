//! Graphs from tables of children and parents.

use super::DagIndex;
use crate::dag::{Adjacency, Cycle, Graph};
use crate::error::{Error, Result};
use crate::labels::{Label, Labels, Texts};
use crate::naming::{Ids, NumberedEdges, check_table, missing_id};
use crate::tree::NONE;
use crate::{host, mem};

impl DagIndex {
    /// The graph of a column of children and one of parents, with the warnings about its roots.
    /// `names` go with the rows' children.
    pub fn from_edges(
        ends: [(&'static str, Labels); 2],
        names: Option<Texts>,
    ) -> Result<(Self, Vec<String>)> {
        let texts = check_table(&ends, &[("names", names.as_ref().map(Texts::len))])?;
        let edges = NumberedEdges::new(&ends[0].1, &ends[1].1, texts)?;
        if let Some(row) = edges.children.iter().position(|&child| child == NONE) {
            return Err(Error::invalid(missing_id(&ends[0], row)));
        }
        drop(ends);
        let mut warnings = edges.root_warnings()?;
        warnings.extend(pedigree_warning(&edges)?);

        let NumberedEdges { ids, children, parents } = edges;
        let rows = children.iter().copied().zip(parents.iter().copied());
        let is_edge = |&(child, parent): &(u32, u32)| parent != NONE && parent != child;
        let above = Adjacency::new(ids.labels.len(), rows.clone().filter(is_edge))?;

        let refuse = |cycle: Cycle| cycle.error(|node| ids.labels.describe(node as usize));
        // Being its own parent marks a node as a root, which one with another parent cannot be.
        let mut own_parents = rows.filter(|(child, parent)| child == parent);
        if let Some((node, _)) = own_parents.find(|&(node, _)| !above.of(node).is_empty()) {
            return Err(refuse(Cycle(vec![node])));
        }
        let names = names.map(|names| by_node(&names, &children, &ids.labels)).transpose()?;
        let graph = Graph::new(above)?.map_err(refuse)?;
        Ok((Self::new(graph, Some(ids), names, None), warnings))
    }
}

/// A warning if the table looks like a pedigree, in which 0 stands for an unknown parent.
///
/// 0 is also the commonest id of a real root. So it must be no row's child, nobody may have more
/// than two rows, and somebody must have two different parents. Besides, most rows that repeat
/// must be those of founders, whose parents are both 0, or 0 must stand out among ids with letters.
fn pedigree_warning(edges: &NumberedEdges) -> Result<Option<String>> {
    let NumberedEdges { ids: Ids { labels, lookup }, children, parents } = edges;
    let id = if labels.texts().is_some() { Label::from("0") } else { Label::Int(0) };
    let zero = lookup.find(labels, id);
    if zero == NONE || children.contains(&zero) {
        return Ok(None);
    }
    let mut row_counts = mem::zeroed::<u8>(labels.len())?;
    let mut first_parents = mem::zeroed::<u32>(labels.len())?;
    let (mut founders, mut other_repeats, mut has_mating) = (0, 0, false);
    for (row, (&child, &parent)) in children.iter().zip(parents).enumerate() {
        host::poll_at(row)?;
        let (count, first) = (&mut row_counts[child as usize], &mut first_parents[child as usize]);
        match *count {
            0 => *first = parent,
            1 if parent == *first && parent == zero => founders += 1,
            1 if parent == *first => other_repeats += 1,
            1 => has_mating = true,
            _ => return Ok(None),
        }
        *count += 1;
    }
    let has_words =
        labels.texts().is_some_and(|ids| ids.all_bytes().iter().any(u8::is_ascii_alphabetic));
    Ok((has_mating && (founders > other_repeats || has_words)).then(|| {
        format!(
            "this looks like a pedigree, and the parent {id} is no row's child, so it became an \
             ancestor of every row that names it. If it stands for an unknown parent, set the \
             option no_parent to {id}"
        )
    }))
}

/// Each node's name. Its rows may leave that out, but must not disagree.
fn by_node(names: &Texts, children: &[u32], ids: &Labels) -> Result<Texts> {
    let mut rows = mem::filled(ids.len(), NONE)?;
    for (row, &node) in children.iter().enumerate() {
        host::poll_at(row)?;
        let first = &mut rows[node as usize];
        match (names.bytes(*first as usize), names.bytes(row)) {
            (None, _) => *first = row as u32,
            (Some(one), Some(other)) if one != other => {
                let [one, other] = [one, other].map(Label::Text);
                return Err(Error::invalid(format!(
                    "rows {first} and {row} give node {} different names: {one} and {other}",
                    ids.describe(node as usize)
                )));
            }
            _ => {}
        }
    }
    names.select(&rows)
}
