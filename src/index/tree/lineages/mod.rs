//! The taxonomy that lineages such as `d__Bacteria; p__Bacillota; c__` spell out.
//!
//! The taxonomy is a trie: a node is its whole path, so a name is looked up under its parent.

mod warnings;
mod writer;

use super::dialect::{Dialect, rank_of_letters, split_prefix};
use super::taxa::NO_RANK;
use super::{Taxa, TreeParts};
use crate::error::{Error, Result};
use crate::host::{self, Pace};
use crate::labels::{Label, Numbering, TextsBuilder};
use crate::mem::{self, Grow};
use crate::naming::Ids;
use crate::tree::NONE;

/// The node that every lineage hangs from.
const ROOT: u32 = 0;

/// Builds a taxonomy from lineages.
pub struct Trie<'a> {
    /// Have it see a sample of the lineages before one that it matters to is inserted.
    pub dialect: Dialect<'a>,
    /// Whether a name's rank is that of its level, rather than of its prefix.
    has_given_ranks: bool,
    /// The root's rank, and then each level's; or else those of the prefixes.
    rank_names: Vec<&'a str>,
    /// By level, the first row of `rank_names` with that level's rank.
    level_ranks: Vec<u16>,
    nodes: Numbering,
    /// A parent comes before its children.
    parents: Vec<u32>,
    ranks: Vec<u16>,
    names: TextsBuilder,
    pace: Pace,
}

impl<'a> Trie<'a> {
    /// A taxonomy of the root alone. `ranks` has one for each level, and `missing` has more names
    /// that stand for an empty rank.
    pub fn new(ranks: Option<&[&'a str]>, missing: Option<&'a Ids>) -> Result<Self> {
        let given = ranks.unwrap_or_default();
        if given.len() > usize::from(u16::MAX) {
            return Err(Error::invalid("ranks is past the limit of 65,535 entries"));
        }
        let rank_names = [&[NO_RANK], given].concat();
        let mut first_rows = std::collections::HashMap::from([(NO_RANK, 0)]);
        let rows = given.iter().zip(1..=u16::MAX);
        let level_ranks = rows.map(|(&rank, row)| *first_rows.entry(rank).or_insert(row)).collect();
        let mut trie = Self {
            dialect: Dialect::new(missing),
            has_given_ranks: ranks.is_some(),
            rank_names,
            level_ranks,
            nodes: Numbering::with_capacity(256)?,
            parents: Vec::new(),
            ranks: Vec::new(),
            names: TextsBuilder::default(),
            pace: Pace::default(),
        };
        trie.child(NONE, b"root", 0, 0)?;
        Ok(trie)
    }

    /// Adds a lineage, given as each name with its level, and returns the node that it ends at.
    ///
    /// A node's hash is that of its whole path, so it is known before its parent is found. A few are
    /// computed at a time, and the cache misses of their searches overlap.
    pub fn insert(&mut self, names: &[(usize, impl AsRef<[u8]>)]) -> Result<u32> {
        const AT_ONCE: usize = 8;
        let (dialect, mut node, mut hash) = (self.dialect.of(names), ROOT, 0u64);
        for names in names.chunks(AT_ONCE) {
            let (mut steps, mut count) = ([(0, &[][..], 0); AT_ONCE], 0);
            for (level, name) in names {
                let Some(name) = dialect.taxon(name.as_ref()) else { continue };
                let rank = self.rank_at(*level, name)?;
                let above = hash.rotate_left(23).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                hash = self.nodes.hash(rank.into(), name).wrapping_add(above);
                self.nodes.prefetch(hash);
                (steps[count], count) = ((rank, name, hash), count + 1);
            }
            for &(rank, name, hash) in &steps[..count] {
                node = self.child(node, name, rank, hash)?;
            }
        }
        Ok(node)
    }

    /// The rank that was given for `level`, where `name` stands; 0 if no ranks were given.
    #[inline]
    fn rank_at(&self, level: usize, name: &[u8]) -> Result<u16> {
        match self.level_ranks.get(level) {
            None if self.has_given_ranks => Err(Error::invalid(format!(
                "there are more names than ranks: {} is name {}, and there are {} ranks",
                Label::Text(name),
                level + 1,
                self.level_ranks.len()
            ))),
            rank => Ok(*rank.unwrap_or(&0)),
        }
    }

    /// The child of `parent` with a name, which is added if it is new. After a gap, one name may
    /// stand at two ranks under one parent, and is then two taxa.
    #[inline]
    fn child(&mut self, parent: u32, name: &[u8], rank: u16, hash: u64) -> Result<u32> {
        let (node, is_new) = self.nodes.number(hash, |node| {
            let node = node as usize;
            self.parents[node] == parent
                && self.names.bytes(node) == Some(name)
                && (!self.has_given_ranks || self.ranks[node] == rank)
        })?;
        if is_new {
            refuse_unsplit(name)?;
            self.push(parent, name, rank)?;
        }
        Ok(node)
    }

    fn push(&mut self, parent: u32, name: &[u8], rank: u16) -> Result<()> {
        self.pace.advance(1)?;
        self.parents.try_push(parent)?;
        self.ranks.try_push(rank)?;
        self.names.push_utf8(Some(name))
    }

    fn name(&self, node: usize) -> &[u8] {
        self.names.bytes(node).unwrap_or_default()
    }

    fn rank(&self, node: usize) -> &'a str {
        self.rank_names[usize::from(self.ranks[node])]
    }

    fn set_rank(&mut self, node: usize, rank: &'a str) {
        let row = self.rank_names.iter().position(|&name| name == rank).unwrap_or_else(|| {
            self.rank_names.push(rank);
            self.rank_names.len() - 1
        });
        self.ranks[node] = row as u16;
    }

    /// Gives each node the rank of its prefix. Two prefixes depend on their place: `f__` below a
    /// species is a forma, and `t__` is a tribe rather than a strain where it stands above a genus.
    fn rank_by_prefixes(&mut self) -> Result<()> {
        let len = self.parents.len();
        // By node, whether it is a genus or a species, or below one.
        let (mut is_low, mut has_tribes) = (mem::zeroed::<bool>(len)?, false);
        for node in 1..len {
            host::poll_at(node)?;
            let parent = self.parents[node] as usize;
            let rank = match rank_of_letters(self.dialect.split(self.name(node)).0) {
                "family" if matches!(self.rank(parent), "species" | "subspecies") => "forma",
                rank => rank,
            };
            is_low[node] = is_low[parent] || matches!(rank, "genus" | "species");
            has_tribes |= (is_low[node] || rank == "subtribe")
                && !is_low[parent]
                && self.rank(parent) == "strain";
            self.set_rank(node, rank);
        }
        // Then `t__` is a tribe also in a lineage that stops short of the genus.
        for node in (1..len).take_while(|_| has_tribes) {
            if !is_low[node] && self.rank(node) == "strain" {
                self.set_rank(node, "tribe");
            }
        }
        Ok(())
    }

    /// The taxonomy, with `leaves` hung under it: each a parent and a name.
    pub fn finish<'n>(
        mut self,
        mut leaves: impl Iterator<Item = (u32, &'n [u8])>,
    ) -> Result<TreeParts> {
        if !self.has_given_ranks {
            self.rank_by_prefixes()?;
        }
        leaves.try_for_each(|(parent, name)| self.push(parent, name, 0))?;
        let names = self.names.finish();
        if let Some(node) = names.first_invalid() {
            let name = Label::Text(names.bytes(node).unwrap_or_default());
            return Err(Error::invalid(format!("the name {name} is not valid UTF-8")));
        }
        let mut rank_names = TextsBuilder::default();
        self.rank_names.iter().try_for_each(|rank| rank_names.push(Some(rank)))?;
        Ok(TreeParts {
            parents: self.parents.into(),
            names: Some(names),
            taxa: Some(Taxa::new(self.ranks, rank_names.finish(), &[], Vec::new())?),
            ..TreeParts::default()
        })
    }
}

/// Whether a name starts with the prefix of a main rank, as `k__Bacteria` does.
fn is_ranked(name: &[u8]) -> bool {
    let letters = split_prefix(name.trim_ascii_start()).map_or(&b""[..], |(letters, _)| letters);
    (letters.len() == 1 || letters.eq_ignore_ascii_case(b"sk"))
        && rank_of_letters(letters) != NO_RANK
}

/// Refuses a name such as `k__Bacteria|p__Bacillota`, which is a lineage that was not split.
fn refuse_unsplit(name: &[u8]) -> Result<()> {
    let mut separators = memchr::memchr3_iter(b';', b'|', b',', name);
    match separators.find(|&at| is_ranked(&name[at + 1..]) && is_ranked(name)) {
        None => Ok(()),
        Some(at) => Err(Error::invalid(format!(
            "the name {} is a whole lineage: pass a column of such strings, and set the option sep to \"{}\"",
            Label::Text(name),
            name[at] as char
        ))),
    }
}
