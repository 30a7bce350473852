//! What a taxonomy has beyond a tree: ranks, and the ids that were merged or deleted.

use std::borrow::Cow;

use super::TreeIndex;
use super::dialect::trimmed;
use super::locate::{ChildrenByName, Namesakes};
use crate::error::{Error, Result};
use crate::host;
use crate::labels::{Codes, Label, Labels, Texts, TextsBuilder};
use crate::mem::{self, Archive, Buf, Grow, Lazy, SavedArray, Stored, Table, stored};
use crate::naming::Retired;
use crate::tree::NONE;

/// The rank of a taxon that was given none.
pub const NO_RANK: &str = "no rank";

/// NCBI's ranks, which a taxonomy may simply lack. Any other rank that it lacks is a typing mistake.
const USUAL_RANKS: &str = "acellular root,cellular root,domain,realm,subrealm,superkingdom,kingdom,\
    subkingdom,superphylum,phylum,subphylum,superclass,class,subclass,infraclass,cohort,subcohort,\
    superorder,order,suborder,infraorder,parvorder,superfamily,family,subfamily,tribe,subtribe,genus,\
    subgenus,section,subsection,series,species group,species subgroup,species,subspecies,varietas,\
    subvariety,forma,forma specialis,morph,pathogroup,serogroup,serotype,biotype,genotype,strain,\
    isolate,clade,no rank";

/// The lasting part. Its field names are those of the saved format.
struct Records {
    /// By node, a row of `rank_names`.
    ranks: Buf<u16>,
    rank_names: Texts,
    /// Ascending ids that were merged away, and where each chain of merges ends.
    merged_from: Buf<i64>,
    merged_into: Buf<i64>,
    /// Ascending.
    deleted: Buf<i64>,
}

stored!([] Records { ranks, rank_names, merged_from, merged_into, deleted });

/// Ranks and retired ids.
pub struct Taxa {
    records: Records,
    /// By rank and then by node, the nearest ancestor of that rank.
    at_rank: Vec<Lazy<Buf<u32>>>,
    pub(super) children_by_name: Lazy<ChildrenByName>,
    pub(super) namesakes: Lazy<Namesakes>,
    only_root: Lazy<u32>,
}

impl Stored for Taxa {
    fn columns<'a>(&'a self, name: &str, out: &mut Vec<SavedArray<'a>>) {
        self.records.columns(name, out);
    }

    fn restore(name: &str, archive: &Archive) -> Result<Self> {
        Self::from_records(Records::restore(name, archive)?)
    }

    fn nbytes(&self) -> usize {
        let tables = self.at_rank.iter().filter_map(Lazy::get);
        self.records.nbytes()
            + tables.map(Buf::nbytes).sum::<usize>()
            + self.children_by_name.get().map_or(0, ChildrenByName::nbytes)
            + self.namesakes.get().map_or(0, Namesakes::nbytes)
    }
}

impl Taxa {
    /// `merged` has pairs of an old id and its final successor. It and `deleted` are sorted.
    pub fn new(
        ranks: Vec<u16>,
        rank_names: Texts,
        merged: &[(i64, i64)],
        deleted: Vec<i64>,
    ) -> Result<Self> {
        Self::from_records(Records {
            ranks: ranks.into(),
            rank_names,
            merged_from: mem::collect(merged.iter().map(|&(from, _)| from))?.into(),
            merged_into: mem::collect(merged.iter().map(|&(_, into)| into))?.into(),
            deleted: deleted.into(),
        })
    }

    /// The taxa whose ranks are the given `rows` of a column. A missing one is "no rank".
    pub(super) fn with_ranks(column: Texts, rows: &[u32]) -> Result<Self> {
        let mut by_node = TextsBuilder::with_capacity(rows.len(), 0)?;
        for (node, &row) in rows.iter().enumerate() {
            host::poll_at(node)?;
            let rank = column.bytes(row as usize).map(<[u8]>::trim_ascii);
            by_node.push_utf8(rank.filter(|rank| !rank.is_empty()).or(Some(NO_RANK.as_bytes())))?;
        }
        let by_node = Labels::Texts(by_node.finish());
        let Codes { of_rows, first_rows } = Codes::new(&by_node)?;
        if first_rows.len() > 1 << 16 {
            return Err(Error::invalid("ranks is past the limit of 65,536 different ranks"));
        }
        let ranks = mem::collect(of_rows.into_iter().map(|code| code as u16))?;
        let names = by_node.texts().map_or(Ok(Texts::default()), |all| all.select(&first_rows))?;
        Self::new(ranks, names, &[], Vec::new())
    }

    /// The ranks of some nodes, with the given merges. All the ranks keep their rows.
    pub(super) fn select(&self, nodes: &[u32], merged: &[(i64, i64)]) -> Result<Self> {
        let ranks = host::collect(nodes.iter().map(|&node| self.records.ranks[node as usize]))?;
        let rank_names = self.rank_names().select(&mem::collect(0..self.at_rank.len() as u32)?)?;
        Self::new(ranks, rank_names, merged, Vec::new())
    }

    /// Each id that was merged away, ascending, with its final successor.
    pub(super) fn merges(&self) -> impl Iterator<Item = (i64, i64)> {
        self.records.merged_from.iter().copied().zip(self.records.merged_into.iter().copied())
    }

    fn from_records(records: Records) -> Result<Self> {
        let at_rank = mem::collect((0..records.rank_names.len()).map(|_| Lazy::default()))?;
        let (children_by_name, namesakes, only_root) = Default::default();
        Ok(Self { records, at_rank, children_by_name, namesakes, only_root })
    }

    pub(super) fn len(&self) -> usize {
        self.records.ranks.len()
    }

    /// The ranks that occur.
    pub fn rank_names(&self) -> &Texts {
        &self.records.rank_names
    }

    /// A node's rank, as a row of [`rank_names`](Self::rank_names).
    #[inline]
    pub fn rank(&self, node: u32) -> u32 {
        self.records.ranks[node as usize].into()
    }

    /// The row of a rank; `None` for a usual rank that does not occur.
    fn find_rank(&self, rank: &str) -> Result<Option<usize>> {
        let names =
            || (0..self.at_rank.len()).map(|row| self.rank_names().get(row).unwrap_or_default());
        let lower = trimmed(rank).to_ascii_lowercase();
        // NCBI renamed this rank in 2025.
        let synonym = match &*lower {
            "domain" => "superkingdom",
            "superkingdom" => "domain",
            other => other,
        };
        let found = names()
            .position(|name| name == rank)
            .or_else(|| names().position(|name| trimmed(&name).eq_ignore_ascii_case(&lower)))
            .or_else(|| names().position(|name| trimmed(&name).eq_ignore_ascii_case(synonym)));
        if found.is_some() || USUAL_RANKS.split(',').any(|usual| usual == lower) {
            return Ok(found);
        }
        let known: Vec<Cow<str>> = names().take(100).collect();
        Err(Error::invalid(format!("unknown rank {rank:?}: this taxonomy has {known:?}")))
    }
}

impl Retired for Taxa {
    /// O(log merges).
    fn successor(&self, id: Label) -> Option<Label<'_>> {
        let row = self.records.merged_from.binary_search(&id.as_int()?).ok()?;
        Some(self.records.merged_into.at(row).into())
    }

    fn why_absent(&self, id: Label) -> Option<String> {
        let is_deleted = |id| self.records.deleted.binary_search(&id).is_ok();
        Some(match (id.as_int()?, self.successor(id).and_then(Label::as_int)) {
            (id, Some(into)) if is_deleted(into) => {
                format!("taxid {id} was merged into {into}, which was deleted")
            }
            (id, Some(into)) => format!("taxid {id} was merged into {into}, which is unknown"),
            (id, None) if is_deleted(id) => format!("taxid {id} was deleted"),
            (id, None) => format!("unknown taxid {id}"),
        })
    }
}

impl TreeIndex {
    /// Ranks and retired ids.
    ///
    /// # Errors
    /// If this tree is no taxonomy.
    pub fn taxa(&self) -> Result<&Taxa> {
        self.taxa.as_deref().ok_or_else(|| Error::invalid("this tree has no ranks"))
    }

    /// The root of a taxonomy, or [`NONE`] if it has several. O(n) the first time.
    pub(super) fn only_root(&self) -> Result<u32> {
        let find = || Ok(if let [root] = *self.roots()? { root } else { NONE });
        self.taxa()?.only_root.get_or_build(self.len(), find).copied()
    }

    /// By node, its nearest ancestor of `rank`, itself included, or [`NONE`]. It is empty if no node
    /// has the rank. O(n) the first time that a rank is asked for.
    pub fn ancestors_at_rank(&self, rank: &str) -> Result<&[u32]> {
        let taxa = self.taxa()?;
        let Some(rank) = taxa.find_rank(rank)? else {
            return Ok(&[]);
        };
        let table = taxa.at_rank[rank].get_or_build(self.len(), || {
            nearest_marked(&self.parents, |node| taxa.rank(node) as usize == rank).map(Buf::from)
        })?;
        Ok(table)
    }
}

/// By node, its nearest ancestor that `is_marked`, itself included, or [`NONE`]. O(n).
///
/// Each node climbs to one whose answer is known, and gives that answer to those on the way. This
/// needs no top-down order, which would cost more to find than all of this.
fn nearest_marked(parents: &[u32], is_marked: impl Fn(u32) -> bool) -> Result<Vec<u32>> {
    const UNKNOWN: u32 = NONE - 1;
    let own = |node| if is_marked(node) { node } else { UNKNOWN };
    let mut nearest = host::collect((0..parents.len() as u32).map(own))?;
    let (mut path, mut pace) = (Vec::new(), host::Pace::default());
    for start in 0..parents.len() {
        let mut node = start;
        while nearest.get(node) == Some(&UNKNOWN) {
            // Settled for now, so that a cycle in a corrupt file ends the climb.
            nearest[node] = NONE;
            path.try_push(node)?;
            node = parents[node] as usize;
            pace.advance(1)?;
        }
        let answer = *nearest.get(node).unwrap_or(&NONE);
        path.drain(..).for_each(|node| nearest[node] = answer);
    }
    Ok(nearest)
}
