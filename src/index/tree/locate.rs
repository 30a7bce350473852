//! Walking down a taxonomy by names.

use std::cell::Cell;

use super::{Taxa, TreeIndex};
use crate::error::Result;
use crate::host;
use crate::labels::{Numbering, Texts};
use crate::mem::{self, Grow};
use crate::naming::AMBIGUOUS;
use crate::tree::NONE;

/// Finds a node by its parent and its name. Nodes that share those and a rank have one entry.
pub struct ChildrenByName {
    entries: Numbering,
    /// By entry, its first node, and whether there are others.
    nodes: Vec<(u32, bool)>,
    /// The root, or [`NONE`] if there are several.
    root: u32,
}

impl ChildrenByName {
    fn new(tree: &TreeIndex, taxa: &Taxa, names: &Texts) -> Result<Self> {
        let mut entries = Numbering::with_capacity(tree.len())?;
        let mut nodes: Vec<(u32, bool)> = mem::with_capacity(tree.len())?;
        for node in 0..tree.len() as u32 {
            host::poll_at(node as usize)?;
            let (parent, Some(name)) = (tree.parent(node), names.bytes(node as usize)) else {
                continue;
            };
            let (entry, is_new) = entries.number(entries.hash(parent, name), |entry| {
                let (other, _) = nodes[entry as usize];
                tree.parent(other) == parent
                    && taxa.rank(other) == taxa.rank(node)
                    && names.bytes(other as usize) == Some(name)
            })?;
            match is_new {
                true => nodes.try_push((node, false))?,
                false => nodes[entry as usize].1 = true,
            }
        }
        let root = if let [root] = *tree.roots()? { root } else { NONE };
        Ok(Self { entries, nodes, root })
    }

    pub fn nbytes(&self) -> usize {
        self.entries.nbytes() + size_of_val(&*self.nodes)
    }
}

/// A taxonomy, ready to be walked down.
pub struct Locator<'a> {
    tree: &'a TreeIndex,
    taxa: &'a Taxa,
    names: &'a Texts,
    table: &'a ChildrenByName,
}

impl TreeIndex {
    /// The locator. Its table is built on first use, in expected O(n). Ids that are strings serve as
    /// names if there are no others; `None` if there is neither.
    pub fn locator(&self) -> Result<Option<Locator<'_>>> {
        let (taxa, naming) = (self.taxa()?, self.naming());
        let Some(names) = naming.names().or(naming.text_ids()) else { return Ok(None) };
        let build = || ChildrenByName::new(self, taxa, names);
        let table = taxa.children_by_name.get_or_build(self.len(), build)?;
        Ok(Some(Locator { tree: self, taxa, names, table }))
    }
}

impl Locator<'_> {
    /// The node that a lineage ends at, given each name with its level. It may leave out the root.
    ///
    /// # Errors
    /// Gives the place in `names` of one that leads to no node, with [`NONE`] or [`AMBIGUOUS`].
    pub fn locate(&self, names: &[(usize, impl AsRef<[u8]>)]) -> Result<u32, (usize, u32)> {
        let mut node = self.table.root;
        for (at, (level, name)) in names.iter().enumerate() {
            node = match self.child(node, name.as_ref(), *level) {
                NONE if at == 0 => self.child(NONE, name.as_ref(), *level),
                child => child,
            };
            if matches!(node, NONE | AMBIGUOUS) {
                return Err((at, node));
            }
        }
        Ok(node)
    }

    /// The child of `parent` with a name. Among several, it is the one with the rank of `level`.
    fn child(&self, parent: u32, name: &[u8], level: usize) -> u32 {
        // Only a taxonomy from lineages, which has no ids of its own, lists its ranks by level.
        let (rank_names, has_levels) =
            (self.taxa.rank_names(), self.tree.naming().has_numbered_taxa());
        let (found, at_level) = (Cell::new(NONE), Cell::new(NONE));
        self.table.entries.find(self.table.entries.hash(parent, name), |entry| {
            let (node, is_repeated) = self.table.nodes[entry as usize];
            if self.tree.parent(node) == parent && self.names.bytes(node as usize) == Some(name) {
                found.set(if found.get() != NONE || is_repeated { AMBIGUOUS } else { node });
                let rank = rank_names.bytes(self.taxa.rank(node) as usize);
                if has_levels && !is_repeated && rank == rank_names.bytes(level + 1) {
                    at_level.set(node);
                }
            }
            false
        });
        if at_level.get() == NONE { found.get() } else { at_level.get() }
    }
}
