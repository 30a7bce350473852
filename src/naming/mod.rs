//! The ids and names of a graph's nodes, and the way from them back to nodes.
//!
//! Structures know a node only by its number. A [`Naming`] is the part of a tree or a DAG that
//! knows what people call it.

mod edges;
mod find;
mod messages;
mod roots;
mod spelling;
mod synonyms;
mod table;

pub use edges::{NumberedEdges, id_at};
pub use find::AMBIGUOUS;
pub use roots::is_blank;
pub use synonyms::{Synonyms, taxids_in};
pub use table::{check_table, holds_texts, missing_id};

use std::sync::Arc;

use crate::error::Result;
use crate::host;
use crate::labels::{Label, Labels, Lookup, Texts};
use crate::mem::{Archive, Contents, Lazy, Stored};
use find::NameLookup;
use spelling::Spellings;

/// Distinct ids by node, none of them missing or -1, with their lookup.
pub struct Ids {
    pub labels: Labels,
    pub lookup: Lookup,
}

impl Ids {
    /// Indexes `labels`, or takes their lookup from `saved`. Expected O(n).
    pub fn new(labels: Labels, saved: Option<&Archive>) -> Result<Self> {
        let build = || Lookup::new(&labels, |_, _| Ok(()));
        let lookup = saved.map_or_else(build, |archive| archive.cached("cache.lookup", build))?;
        Ok(Self { labels, lookup })
    }
}

/// Ids that are no longer any node's, such as merged and deleted taxids.
pub trait Retired: Send + Sync {
    /// The id that took the place of `id`.
    fn successor(&self, id: Label) -> Option<Label<'_>>;

    /// The message for an unknown `id`, if there is more to say than that it is unknown.
    fn why_absent(&self, id: Label) -> Option<String>;
}

/// The ids and names of the nodes `0..len`.
///
/// Every node has an *id*. Ids are unique, and are all integers or all strings; unless others were
/// given, a node's id is its number. A node may also have a *name*, which may repeat. Where ids are
/// integers, a string is taken for a name.
///
/// In a taxonomy with integer ids, a string that is no scientific name is tried as a synonym, and
/// then as the digits of a taxid.
pub struct Naming {
    len: usize,
    /// `None` if each node's id is its number.
    ids: Option<Ids>,
    /// Always strings.
    names: Option<Labels>,
    name_lookup: Lazy<NameLookup>,
    /// Of the ids and of the names, built for the first error that could offer one.
    spellings: [Lazy<Spellings>; 2],
    retired: Option<Arc<dyn Retired>>,
    has_taxids: bool,
    synonyms: Option<Synonyms>,
}

impl Naming {
    /// `ids` and `names` have `len` rows.
    pub(crate) fn new(
        len: usize,
        ids: Option<Ids>,
        names: Option<Texts>,
        retired: Option<Arc<dyn Retired>>,
    ) -> Self {
        Self {
            len,
            ids,
            names: names.map(Labels::Texts),
            name_lookup: Lazy::default(),
            spellings: Default::default(),
            retired,
            has_taxids: false,
            synonyms: None,
        }
    }

    /// The number of nodes.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Each node's id, if ids are strings.
    #[inline]
    #[doc(hidden)]
    pub fn text_ids(&self) -> Option<&Texts> {
        self.ids().and_then(Labels::texts)
    }

    /// Whether each node's id is its number, because no others were given.
    #[doc(hidden)]
    pub fn ids_are_numbers(&self) -> bool {
        self.ids.is_none()
    }

    /// Each node's name, if any were given.
    #[doc(hidden)]
    pub fn names(&self) -> Option<&Texts> {
        self.names.as_ref().and_then(Labels::texts)
    }

    /// Each node's id; `None` if that is its number.
    #[inline]
    pub(crate) fn ids(&self) -> Option<&Labels> {
        self.ids.as_ref().map(|ids| &ids.labels)
    }

    /// The id of a node that exists.
    #[inline]
    pub(crate) fn id_of(&self, node: u32) -> Label<'_> {
        match self.ids() {
            None => Label::Int(node.into()),
            Some(ids) => ids.get(node as usize).unwrap_or(Label::Text(b"")),
        }
    }

    /// The ids and the names of some nodes, for an index of those alone. A node whose id is its
    /// number keeps that number as its id. O(their size).
    pub(crate) fn select(&self, nodes: &[u32]) -> Result<(Labels, Option<Texts>)> {
        let ids = match self.ids() {
            Some(ids) => ids.select(nodes)?,
            None => host::collect(nodes.iter().map(|&node| i64::from(node)))?.into(),
        };
        Ok((ids, self.names().map(|names| names.select(nodes)).transpose()?))
    }

    /// The memory held or mapped now.
    pub(crate) fn nbytes(&self) -> usize {
        self.ids.as_ref().map_or(0, |ids| ids.labels.nbytes() + ids.lookup.nbytes())
            + self.names.nbytes()
            + self.synonyms.nbytes()
            + self.name_lookup.get().map_or(0, NameLookup::nbytes)
            + self.spellings.iter().filter_map(Lazy::get).map(Spellings::nbytes).sum::<usize>()
    }

    /// Adds the ids and names to what a saved file holds.
    pub(crate) fn add_to<'a>(&'a self, mut contents: Contents<'a>) -> Contents<'a> {
        if let Some(names) = self.names() {
            contents = contents.part("names", names);
        }
        if let Some(synonyms) = &self.synonyms {
            contents = contents.part("synonyms", synonyms).needs_version(2);
        }
        if let Some(Ids { labels, lookup }) = &self.ids {
            contents = contents.part("ids", labels).part("cache.lookup", lookup);
        }
        contents
    }
}
