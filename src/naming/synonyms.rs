//! What else a taxon may be called: its synonyms, and its taxid as text.

use super::{AMBIGUOUS, Naming};
use crate::error::Result;
use crate::host;
use crate::labels::{Label, Labels, Lookup, Texts};
use crate::mem::{self, Archive, Buf, Grow, Lazy, SavedArray, Stored, Table};
use crate::tree::NONE;

/// Further names of nodes. They find a node only where no node has that name as its own.
pub struct Synonyms {
    /// Always strings.
    names: Labels,
    /// By row of `names`.
    nodes: Buf<u32>,
    /// The first row with each name; and by first row, its node or [`AMBIGUOUS`].
    lookup: Lazy<(Lookup, Vec<u32>)>,
}

/// `names` and `nodes` are part of the saved format, and last.
impl Stored for Synonyms {
    fn columns<'a>(&'a self, name: &str, out: &mut Vec<SavedArray<'a>>) {
        if let Some(names) = self.names.texts() {
            names.columns(&format!("{name}.names"), out);
        }
        self.nodes.columns(&format!("{name}.nodes"), out);
    }

    fn restore(name: &str, archive: &Archive) -> Result<Self> {
        let names = Texts::restore(&format!("{name}.names"), archive)?;
        Ok(Self::new(names, Buf::restore(&format!("{name}.nodes"), archive)?))
    }

    fn nbytes(&self) -> usize {
        let lookup =
            self.lookup.get().map_or(0, |(lookup, nodes)| lookup.nbytes() + 4 * nodes.len());
        self.names.nbytes() + self.nodes.nbytes() + lookup
    }
}

impl Synonyms {
    /// Row i of `names` is a synonym of `nodes[i]`. A node that is out of range is ignored.
    pub fn new(names: Texts, nodes: Buf<u32>) -> Self {
        Self { names: Labels::Texts(names), nodes, lookup: Lazy::default() }
    }

    /// The one node below `len` with a synonym, [`AMBIGUOUS`] or [`NONE`].
    fn find(&self, name: Label, len: usize) -> Result<u32> {
        let (lookup, found) = self.lookup.get_or_build(self.names.len(), || {
            let mut found = mem::filled(self.names.len(), NONE)?;
            let lookup = Lookup::new(&self.names, |row, first| {
                let (node, so_far) = (self.nodes.at(row as usize), &mut found[first as usize]);
                if (node as usize) < len {
                    *so_far = if *so_far == NONE || *so_far == node { node } else { AMBIGUOUS };
                }
                Ok(())
            })?;
            Ok((lookup, found))
        })?;
        Ok(*found.get(lookup.find(&self.names, name) as usize).unwrap_or(&NONE))
    }

    /// The distinct nodes below `len` with a synonym, ascending. O(the number of synonyms).
    fn nodes_with(&self, name: Label, len: usize) -> Vec<usize> {
        let rows = (0..self.names.len()).filter(|&row| self.names.get(row) == Some(name));
        let mut nodes: Vec<usize> = rows.map(|row| self.nodes.at(row) as usize).collect();
        nodes.retain(|&node| node < len);
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}

/// The taxid that a string of digits spells.
pub fn spelled_taxid(text: &[u8]) -> Option<i64> {
    text.iter().all(u8::is_ascii_digit).then(|| str::from_utf8(text).ok()?.parse().ok())?
}

impl Naming {
    /// Makes this the naming of a taxonomy. If its taxa `are_numbered`, their ids are only their
    /// numbers here or in a larger taxonomy, which no file would spell.
    pub(crate) fn of_taxa(self, synonyms: Option<Synonyms>, are_numbered: bool) -> Self {
        let has_taxids = !are_numbered && matches!(self.ids(), Some(Labels::Ints(..)));
        Self { has_taxids, synonyms, ..self }
    }

    /// Whether a taxonomy's ids are only numbers, as in one from lineages and in its subsets.
    pub(crate) fn has_numbered_taxa(&self) -> bool {
        !self.has_taxids && self.text_ids().is_none()
    }

    /// The synonyms of some ascending `nodes`, for an index of those alone. O(s log k) for s
    /// synonyms in all and k nodes.
    pub(crate) fn synonyms_of(&self, nodes: &[u32]) -> Result<Option<Synonyms>> {
        let Some(Synonyms { names: Labels::Texts(names), nodes: owners, .. }) = &self.synonyms
        else {
            return Ok(None);
        };
        let (mut rows, mut places) = (Vec::new(), Vec::new());
        for (row, owner) in owners.iter().enumerate() {
            host::poll_at(row)?;
            if let Ok(place) = nodes.binary_search(owner) {
                rows.try_push(row as u32)?;
                places.try_push(place as u32)?;
            }
        }
        Ok(Some(Synonyms::new(names.select(&rows)?, places.into())))
    }

    /// Whether the ids are the integer ids of a taxonomy.
    pub(crate) fn has_taxids(&self) -> bool {
        self.has_taxids
    }

    /// The node for a name that no node has as its own: a synonym, or else a taxid as text.
    pub(super) fn node_with_other_name(&self, name: Label) -> Result<u32> {
        let (true, Label::Text(text)) = (self.has_taxids, name) else { return Ok(NONE) };
        Ok(match self.synonyms.as_ref().map_or(Ok(NONE), |all| all.find(name, self.len))? {
            NONE => spelled_taxid(text).map_or(NONE, |id| self.node_with_id(Label::Int(id))),
            node => node,
        })
    }

    /// The nodes that have `name` as their own, or if there are none, as a synonym. O(n).
    pub(super) fn nodes_called(&self, name: Label) -> impl Iterator<Item = usize> {
        let has_name =
            move |&node: &usize| self.names.as_ref().and_then(|all| all.get(node)) == Some(name);
        let mut own = (0..self.len).filter(has_name).peekable();
        let synonyms = self.synonyms.as_ref().filter(|_| own.peek().is_none());
        own.chain(synonyms.map(|all| all.nodes_with(name, self.len)).unwrap_or_default())
    }

    /// The message for a string that spells an unknown taxid, or several taxids.
    pub(super) fn why_no_taxon(&self, label: Label) -> Option<String> {
        let text = label.as_bytes().filter(|_| self.has_taxids)?;
        if let Some(id) = spelled_taxid(text) {
            return self.retired.as_ref()?.why_absent(Label::Int(id));
        }
        taxids_in(text).map(|_| {
            format!("unknown node {label}: only lca_of, lca_groups and lca_by take several taxids in one")
        })
    }
}

/// The parts of a cell such as BLAST's `31;32`, if it is one: some part must be a taxid.
pub fn taxids_in(cell: &[u8]) -> Option<impl Iterator<Item = Label<'_>>> {
    let parts = cell.split(|&byte| byte == b';').map(<[u8]>::trim_ascii);
    let is_list = cell.contains(&b';') && parts.clone().any(|part| spelled_taxid(part).is_some());
    let label = |part| spelled_taxid(part).map_or(Label::Text(part), Label::Int);
    is_list.then(|| parts.filter(|part| !part.is_empty()).map(label))
}
