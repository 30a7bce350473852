//! Finding where a lineage ends: by walking down a taxonomy, or by climbing from its last name.

use std::cell::Cell;

use super::dialect::{Dialect, rank_of_letters, split_prefix, split_short_prefix};
use super::{Taxa, TreeIndex};
use crate::error::{Error, Result};
use crate::host::{self, Pace};
use crate::labels::{Numbering, Texts};
use crate::mem::{self, Grow};
use crate::naming::{AMBIGUOUS, Ids};
use crate::tree::NONE;

/// Finds a node by its parent and its name. Nodes that share those and a rank have one entry.
pub struct ChildrenByName {
    entries: Numbering,
    /// By entry, its first node, and whether there are others.
    nodes: Vec<(u32, bool)>,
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
        Ok(Self { entries, nodes })
    }

    pub fn nbytes(&self) -> usize {
        self.entries.nbytes() + size_of_val(&*self.nodes)
    }
}

/// Finds all the nodes with a name. They form a linked list.
pub struct Namesakes {
    entries: Numbering,
    /// By entry, its last node.
    lasts: Vec<u32>,
    /// By node, the one before it with the same name, or [`NONE`].
    earlier: Vec<u32>,
}

impl Namesakes {
    fn new(names: &Texts) -> Result<Self> {
        let mut entries = Numbering::with_capacity(names.len())?;
        let mut lasts: Vec<u32> = mem::with_capacity(names.len())?;
        let mut earlier = mem::filled(names.len(), NONE)?;
        for (node, earlier) in earlier.iter_mut().enumerate() {
            host::poll_at(node)?;
            let Some(name) = names.bytes(node) else { continue };
            let has_name = |entry: u32| names.holds(lasts[entry as usize], name);
            match entries.number(entries.hash(0, name), has_name)? {
                (_, true) => lasts.push(node as u32),
                (entry, _) => *earlier = std::mem::replace(&mut lasts[entry as usize], node as u32),
            }
        }
        Ok(Self { entries, lasts, earlier })
    }

    /// The nodes with `name`, descending.
    fn of(&self, names: &Texts, name: &[u8]) -> impl Iterator<Item = u32> + use<'_> {
        let has_name = |entry: u32| names.holds(self.lasts[entry as usize], name);
        let entry = self.entries.find(self.entries.hash(0, name), has_name);
        let earlier = |&node: &u32| Some(self.earlier[node as usize]).filter(|&node| node != NONE);
        std::iter::successors(entry.map(|entry| self.lasts[entry as usize]), earlier)
    }

    pub fn nbytes(&self) -> usize {
        self.entries.nbytes() + size_of_val(&*self.lasts) + size_of_val(&*self.earlier)
    }
}

/// A lineage: each name, with its level.
type Lineage<'n> = [(usize, &'n [u8])];

/// The node that a lineage ends at; or else the level of a name that leads to no one node,
/// with [`NONE`] or [`AMBIGUOUS`].
type Located = Result<u32, (usize, u32)>;

/// A taxonomy, ready for lineages to be located in it.
pub struct Locator<'a> {
    tree: &'a TreeIndex,
    taxa: &'a Taxa,
    names: &'a Texts,
    /// [`NONE`] if there are several.
    root: u32,
    children: &'a ChildrenByName,
    /// Only if a lineage may leave out levels.
    namesakes: Option<&'a Namesakes>,
    missing: Option<&'a Ids>,
}

impl TreeIndex {
    /// A locator, whose tables are built on first use in expected O(n). Ids that are strings serve
    /// as names if there are no others. `missing` has more names that stand for an empty rank.
    pub fn locator<'a>(&'a self, is_exact: bool, missing: Option<&'a Ids>) -> Result<Locator<'a>> {
        let (taxa, naming) = (self.taxa()?, self.naming());
        let names = naming.names().or(naming.text_ids());
        let names = names.ok_or_else(|| Error::invalid("this taxonomy has no names to follow"))?;
        let build = || ChildrenByName::new(self, taxa, names);
        let children = taxa.children_by_name.get_or_build(self.len(), build)?;
        let namesakes = || taxa.namesakes.get_or_build(self.len(), || Namesakes::new(names));
        let (namesakes, root) = ((!is_exact).then(namesakes).transpose()?, self.only_root()?);
        Ok(Locator { tree: self, taxa, names, root, children, namesakes, missing })
    }
}

impl Locator<'_> {
    /// Locates a lineage, which may leave out the root.
    ///
    /// The names are tried as they are written, and only then without their confidences, since the
    /// taxonomy's own names may end in numbers.
    pub fn locate(&self, names: &[(usize, impl AsRef<[u8]>)], pace: &mut Pace) -> Result<Located> {
        let mut dialect = Dialect::new(self.missing);
        let as_written = self.locate_in(&dialect, names, pace)?;
        if !matches!(as_written, Err((_, NONE))) {
            return Ok(as_written);
        }
        dialect.see(names);
        if dialect.has_marks() { self.locate_in(&dialect, names, pace) } else { Ok(as_written) }
    }

    fn locate_in(
        &self,
        dialect: &Dialect,
        names: &[(usize, impl AsRef<[u8]>)],
        pace: &mut Pace,
    ) -> Result<Located> {
        let taxa = || {
            names.iter().filter_map(|(level, name)| Some((*level, dialect.taxon(name.as_ref())?)))
        };
        match (self.walk_down(taxa()), self.namesakes) {
            (Err(_), Some(namesakes)) => {
                let mut lineage = mem::with_capacity(names.len())?;
                lineage.extend(taxa());
                self.climb_up(namesakes, &mut lineage, pace)
            }
            (located, _) => Ok(located),
        }
    }

    /// Takes each name for that of a child of the node before it.
    fn walk_down<'n>(&self, lineage: impl Iterator<Item = (usize, &'n [u8])>) -> Located {
        let mut node = self.root;
        for (at, (level, name)) in lineage.enumerate() {
            node = match self.child(node, name, level) {
                NONE if at == 0 => self.child(NONE, name, level),
                child => child,
            };
            if matches!(node, NONE | AMBIGUOUS) {
                return Err((level, node));
            }
        }
        Ok(node)
    }

    /// The child of `parent` with a name. Among several, it is the one with the rank of `level`.
    fn child(&self, parent: u32, name: &[u8], level: usize) -> u32 {
        // Only a taxonomy from lineages lists its ranks by level.
        let has_levels = self.tree.naming().has_numbered_taxa();
        let (found, at_level) = (Cell::new(NONE), Cell::new(NONE));
        self.children.entries.find(self.children.entries.hash(parent, name), |entry| {
            let (node, is_repeated) = self.children.nodes[entry as usize];
            if self.tree.parent(node) == parent && self.names.bytes(node as usize) == Some(name) {
                found.set(if found.get() != NONE || is_repeated { AMBIGUOUS } else { node });
                let rank_of_level = self.taxa.rank_names().bytes(level + 1);
                if has_levels && !is_repeated && self.rank(node) == rank_of_level {
                    at_level.set(node);
                }
            }
            false
        });
        if at_level.get() == NONE { found.get() } else { at_level.get() }
    }

    fn rank(&self, node: u32) -> Option<&[u8]> {
        self.taxa.rank_names().bytes(self.taxa.rank(node) as usize)
    }

    /// Finds the nodes with the last name that have the other names among their ancestors, in order.
    ///
    /// A name that no node has is tried without its prefix. Of several nodes, those with the rank of
    /// that prefix come first. Then one that is above all the others wins, as the genus Drosophila
    /// does over its subgenus of the same name.
    fn climb_up(
        &self,
        namesakes: &Namesakes,
        lineage: &mut Lineage,
        pace: &mut Pace,
    ) -> Result<Located> {
        let is_known = |name: &[u8]| namesakes.of(self.names, name).next().is_some();
        let mut last_rank = None;
        for (level, name) in &mut *lineage {
            last_rank = None;
            if !is_known(name) {
                let split = split_prefix(name).or_else(|| split_short_prefix(name));
                let Some((letters, rest)) = split.filter(|(_, rest)| is_known(rest)) else {
                    return Ok(Err((*level, NONE)));
                };
                (*name, last_rank) = (rest, Some(rank_of_letters(letters).as_bytes()));
            }
        }
        let Some((&(level, last), above)) = lineage.split_last() else { return Ok(Ok(self.root)) };
        let mut found = Vec::new();
        for node in namesakes.of(self.names, last) {
            if self.is_below(node, above, pace)? {
                found.try_push(node)?;
            }
        }
        if found.iter().any(|&node| self.rank(node) == last_rank) {
            found.retain(|&node| self.rank(node) == last_rank);
        }
        let top = found.iter().copied().reduce(|top, node| match top {
            NONE => NONE,
            _ => self.tree.lca(top, node),
        });
        Ok(match top {
            None => Err((level, NONE)),
            Some(top) if found.contains(&top) => Ok(top),
            Some(_) => Err((level, AMBIGUOUS)),
        })
    }

    /// Whether the ancestors of `node` have all the names of `lineage`, in order. The lowest ancestor
    /// with a name leaves the most for the names above it, so one climb decides.
    fn is_below(&self, mut node: u32, mut lineage: &Lineage, pace: &mut Pace) -> Result<bool> {
        // The count ends the climb if a corrupt file has a cycle.
        for _ in 0..self.tree.len() {
            pace.advance(1)?;
            node = self.tree.parent(node);
            match lineage {
                [] => return Ok(true),
                _ if node == NONE => break,
                [above @ .., (_, name)] if self.names.holds(node, name) => lineage = above,
                _ => {}
            }
        }
        Ok(false)
    }
}
