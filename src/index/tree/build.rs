//! Making a tree index: from arrays by node, or from a saved file.

use std::sync::Arc;

use super::{Tables, Taxa, TreeIndex};
use crate::error::{Error, ErrorKind, Result, check_len};
use crate::index::TreeMethod;
use crate::labels::{Annotations, Labels, Lookup, Texts};
use crate::mem::{self, Archive, Buf, Contents, Stored, damaged};
use crate::naming::{Ids, Naming, Synonyms};
use crate::rmq::check_full_table;
use crate::tree::{cycle_error, find_cycle, parent_entry};

/// A forest before it is indexed. Every array has one entry per node.
#[derive(Default)]
pub struct TreeParts {
    pub parents: Buf<u32>,
    /// Distinct and all present; `None` for 0..n.
    pub ids: Option<Labels>,
    pub names: Option<Texts>,
    /// The length above each node, or NaN.
    pub lengths: Option<Buf<f64>>,
    /// Siblings come in ascending order of these; `None` for that of their numbers.
    pub sibling_keys: Option<Buf<u32>>,
    pub annotations: Option<Annotations>,
    pub taxa: Option<Taxa>,
    /// Of taxa. This alone has any number of entries.
    pub synonyms: Option<Synonyms>,
    /// Whether `ids` are no taxids, but the numbers that these taxa had in a larger taxonomy.
    pub are_numbered: bool,
}

impl TreeMethod {
    /// Refuses `len` nodes if they are past a limit. Call it before allocating for them.
    pub(crate) fn check_len(self, len: usize) -> Result<()> {
        check_len(len, "nodes")?;
        if self == Self::FullTable { check_full_table(len, "nodes") } else { Ok(()) }
    }
}

impl TreeParts {
    /// The parents of `len` nodes, where a root's is -1 or itself. `read` fills a buffer with those
    /// from a given node onwards.
    pub fn read_parents(
        len: usize,
        method: TreeMethod,
        read: impl Fn(usize, &mut [i64]),
        describe: impl Fn(usize) -> String,
    ) -> Result<Buf<u32>> {
        method.check_len(len)?;
        let mut parents = mem::with_capacity(len)?;
        let mut tile = [0; 1024];
        while parents.len() < len {
            let start = parents.len();
            crate::host::poll_at(start)?;
            let tile = &mut tile[..1024.min(len - start)];
            read(start, tile);
            let entries =
                tile.iter().zip(start..).map(|(&parent, node)| parent_entry(node, parent, len));
            if let Some(offset) = entries.clone().position(|entry| entry.is_none()) {
                return Err(Error::invalid(format!(
                    "parents[{}] is {}, which is out of range for {len} nodes; a root's parent is \
                     -1, itself, or a value that is passed as the option no_parent",
                    start + offset,
                    describe(start + offset)
                )));
            }
            parents.extend(entries.map(Option::unwrap_or_default));
        }
        Ok(parents.into())
    }

    /// Builds the index.
    pub fn index(self, method: TreeMethod) -> Result<TreeIndex> {
        self.index_with(method, None, None)
    }

    /// Builds the index, with the lookup for the ids if the caller has it already, or takes the
    /// derived tables from a file.
    pub(crate) fn index_with(
        self,
        method: TreeMethod,
        lookup: Option<Lookup>,
        saved: Option<&Archive>,
    ) -> Result<TreeIndex> {
        let Self { parents, ids, names, lengths, sibling_keys, annotations, taxa, .. } = self;
        method.check_len(parents.len())?;
        for (what, len) in [
            ("ids", ids.as_ref().map(Labels::len)),
            ("names", names.as_ref().map(Texts::len)),
            ("lengths", lengths.as_ref().map(|lengths| lengths.len())),
            ("sibling_keys", sibling_keys.as_ref().map(|keys| keys.len())),
            ("annotations", annotations.as_ref().map(Annotations::len)),
            ("ranks", taxa.as_ref().map(Taxa::len)),
        ] {
            if let Some(len) = len.filter(|&len| len != parents.len()) {
                let cause = format!("{what} has {len} entries, for {} nodes", parents.len());
                return Err(if saved.is_some() { damaged(cause) } else { Error::invalid(cause) });
            }
        }
        let lca = match (method.index(&parents, saved), &ids) {
            // The structures know a cycle's nodes only by number.
            (Err(error), Some(ids)) if error.kind() == ErrorKind::Invalid => {
                let describe = |node| ids.describe(node as usize);
                let named = |cycle: Vec<u32>| cycle_error(&cycle, describe);
                return Err(find_cycle(&parents)?.map_or(error, named));
            }
            (lca, _) => lca?,
        };
        let ids = ids.map(|labels| match lookup {
            Some(lookup) => Ok(Ids { labels, lookup }),
            None => Ids::new(labels, saved),
        });
        let taxa = taxa.map(Arc::new);
        let retired = taxa.clone().map(|taxa| taxa as _);
        let naming = Naming::new(parents.len(), ids.transpose()?, names, retired);
        let naming =
            if taxa.is_some() { naming.of_taxa(self.synonyms, self.are_numbered) } else { naming };
        Ok(TreeIndex {
            parents,
            method,
            lca,
            naming,
            lengths,
            sibling_keys,
            annotations,
            taxa,
            tables: Tables::default(),
        })
    }
}

impl TreeIndex {
    /// The name of the class, in Python and in saved files.
    pub fn class(&self) -> &'static str {
        if self.taxa.is_some() { "Taxonomy" } else { "Tree" }
    }

    /// What a saved file holds. Tables built on first use are left out.
    pub fn contents(&self) -> Contents<'_> {
        let mut contents = Contents::new(self.class())
            .field("method", self.method)
            .part("parents", &self.parents)
            .part("lengths", &self.lengths)
            .part("cache.lca", &*self.lca);
        if let Some(keys) = &self.sibling_keys {
            contents = contents.part("sibling_keys", keys).needs_version(2);
        }
        if let Some(annotations) = &self.annotations {
            contents = contents.part("annotations", annotations).needs_version(2);
        }
        if let Some(taxa) = &self.taxa {
            contents = contents.part("taxa", &**taxa);
            if self.naming.ids().is_some() && self.naming.has_numbered_taxa() {
                // A reader of version 2 would take the ids for taxids.
                contents = contents.field("numbered", true).needs_version(3);
            }
        }
        self.naming.add_to(contents)
    }

    /// The index that `archive` holds.
    pub fn restore(archive: &Archive) -> Result<Self> {
        let parts = TreeParts {
            parents: Stored::restore("parents", archive)?,
            ids: Stored::restore("ids", archive)?,
            names: Stored::restore("names", archive)?,
            lengths: Stored::restore("lengths", archive)?,
            sibling_keys: Stored::restore("sibling_keys", archive)?,
            annotations: Stored::restore("annotations", archive)?,
            taxa: Stored::restore("taxa", archive)?,
            synonyms: Stored::restore("synonyms", archive)?,
            are_numbered: archive.field("numbered").unwrap_or(false),
        };
        parts.index_with(archive.field("method")?, None, Some(archive))
    }
}
