//! Extended Newick (Cardona, Rosselló and Valiente, 2008), which describes a network.
//!
//! A node with several parents is written once under each, with a tag such as `#H1`. Read as a tree,
//! all but one of those copies would be false tips.
//!
//! The letters of a tag are optional, but a bare `#1` is also how PAML marks a branch. PAML's tips
//! have distinct names, so a bare tag counts only if a tip with it has no name, or repeats one.

use super::{Written, is_tip};
use crate::error::{Error, Result};
use crate::labels::{Codes, Label, Labels};
use crate::{host, mem};

/// Splits `name#H1` into the name, which may be empty, and the tag `#H1`. The kind of a tag is `H`,
/// `R`, `LGT` or nothing.
pub fn split_tag(label: &[u8]) -> Option<(&[u8], &[u8])> {
    let (name, tag) = label.split_at(memchr::memrchr(b'#', label)?);
    let kinds = [&b"#H"[..], b"#R", b"#LGT", b"#"];
    let number = kinds.iter().find_map(|kind| tag.strip_prefix(*kind))?;
    (!number.is_empty() && number.iter().all(u8::is_ascii_digit))
        .then(|| (name.trim_ascii_end(), tag))
}

/// Whether a tag has no letters.
pub fn is_bare(tag: &[u8]) -> bool {
    tag[1].is_ascii_digit()
}

/// The distinct tags of a tree.
pub struct Tags {
    /// By node, the number of its tag; and by number, the first node with it.
    pub codes: Codes,
    /// By number, whether two nodes with the tag look like copies of one.
    pub has_copies: Vec<bool>,
}

impl Tags {
    /// `parents` are in preorder, and `split` gives a node's name and tag.
    pub fn new<'a>(
        parents: &[u32],
        split: &dyn Fn(usize) -> Option<(&'a [u8], &'a [u8])>,
    ) -> Result<Self> {
        let tags = (0..parents.len()).map(|node| Some(Label::Text(split(node)?.1)));
        let codes = Codes::new(&Labels::collect(true, tags)?)?;
        let mut has_copies = mem::zeroed::<bool>(codes.first_rows.len())?;
        let mut latest = mem::copied(&codes.first_rows)?;
        for (node, &number) in codes.of_rows.iter().enumerate() {
            host::poll_at(node)?;
            let Some((name, tag)) = split(node) else { continue };
            let other = std::mem::replace(&mut latest[number as usize], node as u32) as usize;
            let Some((other_name, _)) = split(other).filter(|_| other != node) else { continue };
            // A copy is a tip with no name, or with the name of the node that it stands for.
            let is_copy =
                |node, own: &[u8]| is_tip(parents, node) && (own.is_empty() || name == other_name);
            // Tips `a#H1` and `b#H1` are two samples, such as haplotypes.
            let has_inner = !is_tip(parents, node) || !is_tip(parents, other);
            has_copies[number as usize] |=
                is_copy(node, name) || is_copy(other, other_name) || (has_inner && !is_bare(tag));
        }
        Ok(Self { codes, has_copies })
    }
}

/// What the parser saw that the finished tree does not show.
#[derive(Default)]
pub struct Hints {
    /// The nodes with a `#` inside quotes, where it is only text.
    pub quoted: Vec<u32>,
    /// The nodes with more fields after their length than a tree can have.
    pub with_fields: Vec<u32>,
    /// The error for the first of those.
    pub stray_fields: Option<Error>,
}

/// Refuses a tree in which two nodes are copies of one, or a tagged node has a network's fields.
/// Bare tags leave room for doubt, so for those it returns a warning.
pub fn check_is_tree(tree: &Written, hints: &Hints) -> Result<Option<String>> {
    if memchr::memchr(b'#', tree.labels.all_bytes()).is_none() {
        return Ok(None);
    }
    let mut is_quoted = mem::zeroed::<bool>(tree.parents.len())?;
    hints.quoted.iter().for_each(|&node| is_quoted[node as usize] = true);
    let split = |node: usize| split_tag(tree.label(node).filter(|_| !is_quoted[node])?);
    let tag_of = |&node: &u32| Some(split(node as usize)?.1);
    let Tags { codes, has_copies } = Tags::new(&tree.parents, &split)?;
    let copied = codes.first_rows.iter().zip(&has_copies).filter(|(_, has)| **has);
    let mut copied = copied.filter_map(|(first, _)| tag_of(first));

    let advice = |lead: &str, tag: &[u8]| {
        format!(
            "{lead} a network, not a tree: the tag {} marks a node with several parents; read it \
             with Dag::from_newick",
            Label::Text(tag)
        )
    };
    let with_fields = hints.with_fields.iter().find_map(tag_of);
    match with_fields.or_else(|| copied.clone().find(|tag| !is_bare(tag))) {
        Some(tag) => Err(Error::invalid(advice("this is", tag))),
        None => Ok(copied.next().map(|tag| advice("what ends here looks like", tag))),
    }
}
