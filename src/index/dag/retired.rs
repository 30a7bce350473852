//! The ids of an ontology that are no term's own: alternative ids, and obsolete terms.

use crate::error::Result;
use crate::host;
use crate::labels::{Label, Labels, Lookup, Texts};
use crate::mem::{Archive, Contents, Grow, Stored, stored};
use crate::naming::Retired;

/// The columns that are saved.
struct Table {
    ids: Labels,
    /// By row, the id that it stands for, if any.
    successors: Texts,
    /// By row, why it stands for none.
    reasons: Texts,
}

// This layout is part of the saved format, and lasts.
stored!([] Table { ids, successors, reasons });

/// What each retired id stands for, or why it stands for nothing.
pub struct RetiredTerms {
    table: Table,
    lookup: Lookup,
}

impl RetiredTerms {
    /// Each of `ids` has a successor or a reason. Expected O(their number).
    pub fn new(ids: Labels, successors: Texts, reasons: Texts) -> Result<Self> {
        let lookup = Lookup::new(&ids, |_, _| Ok(()))?;
        Ok(Self { table: Table { ids, successors, reasons }, lookup })
    }

    /// The ids that stand for nothing, and those whose successor `is_kept`.
    pub fn filtered(&self, is_kept: impl Fn(Label) -> bool) -> Result<Self> {
        let (Table { ids, successors, reasons }, mut rows) = (&self.table, Vec::new());
        for row in 0..ids.len() {
            host::poll_at(row)?;
            if successors.bytes(row).map(Label::Text).is_none_or(&is_kept) {
                rows.try_push(row as u32)?;
            }
        }
        Self::new(ids.select(&rows)?, successors.select(&rows)?, reasons.select(&rows)?)
    }

    /// The memory held or mapped.
    pub fn nbytes(&self) -> usize {
        self.table.nbytes() + self.lookup.nbytes()
    }

    /// Adds the ids to what is to be saved.
    pub fn add_to<'a>(&'a self, contents: Contents<'a>) -> Contents<'a> {
        contents.part("retired", &self.table).part("cache.retired", &self.lookup)
    }

    /// The ids in `archive`, if it has any.
    pub fn restore(archive: &Archive) -> Result<Option<Self>> {
        let Some(table) = Option::<Table>::restore("retired", archive)? else { return Ok(None) };
        let lookup = archive.cached("cache.retired", || Lookup::new(&table.ids, |_, _| Ok(())))?;
        Ok(Some(Self { table, lookup }))
    }

    /// The row of `id`, which is past the end if it has none.
    fn row(&self, id: Label) -> usize {
        self.lookup.find(&self.table.ids, id) as usize
    }
}

impl Retired for RetiredTerms {
    fn successor(&self, id: Label) -> Option<Label<'_>> {
        self.table.successors.bytes(self.row(id)).map(Label::Text)
    }

    fn why_absent(&self, id: Label) -> Option<String> {
        let reason = String::from_utf8_lossy(self.table.reasons.bytes(self.row(id))?);
        Some(format!("unknown node {id}: {reason}"))
    }
}
