//! Writing Newick that reads back exactly, here and elsewhere.

use std::io::Write;

use super::newick::write_comment;
use crate::choices::named;
use crate::error::{Error, Result};
use crate::index::TreeIndex;
use crate::labels::Label;
use crate::mem::Grow;
use crate::tree::{self, NONE, Step};

named! {
    /// What labels a written tree.
    enum NewickLabels as "labels" {
        /// Names if the tree was given any, and otherwise ids.
        #[default]
        Auto = "auto",
        /// Names, and nothing for a node without one.
        Names = "names",
        /// Ids.
        Ids = "ids",
    }
}

/// How to write Newick.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct NewickStyle {
    labels: NewickLabels,
    quote_underscores: bool,
    annotations: bool,
}

impl Default for NewickStyle {
    fn default() -> Self {
        NewickLabels::default().into()
    }
}

impl From<NewickLabels> for NewickStyle {
    fn from(labels: NewickLabels) -> Self {
        Self { labels, quote_underscores: true, annotations: false }
    }
}

impl NewickStyle {
    /// Sets what labels the nodes.
    pub fn labels(self, labels: NewickLabels) -> Self {
        Self { labels, ..self }
    }

    /// Sets whether an underscore makes a label need quotes. By default it does, because the standard
    /// reads a bare one as a space.
    pub fn quote_underscores(self, quote_underscores: bool) -> Self {
        Self { quote_underscores, ..self }
    }

    /// Sets whether each node's annotations follow its label, in a `[&key=value,...]` comment that
    /// reads back as the same values. By default they are left out.
    pub fn annotations(self, annotations: bool) -> Self {
        Self { annotations, ..self }
    }
}

/// The UTF-8 of a forest in Newick, one tree per line. O(n).
pub fn to_newick(tree: &TreeIndex, style: NewickStyle) -> Result<Vec<u8>> {
    let NewickStyle { labels, quote_underscores, annotations } = style;
    let annotations = tree.annotations().filter(|_| annotations);
    let plain_marks = if quote_underscores { ".-+|/" } else { ".-+|/_" };
    let use_ids = labels == NewickLabels::Ids
        || (labels == NewickLabels::Auto && tree.naming().names().is_none());
    let mut out = Vec::new();
    // Whether the last step went down, so that the node entered has had no child yet.
    let mut descending = false;
    tree::walk_in_order(tree.parents(), tree.sibling_order()?, |step| {
        // Room for punctuation and numbers.
        out.try_grow(64)?;
        let was_descending = std::mem::replace(&mut descending, matches!(step, Step::Down(_)));
        match step {
            Step::Down(_) if out.is_empty() && !was_descending => {}
            Step::Down(node) if tree.parent(node) == NONE => out.push(b'\n'),
            Step::Down(_) => out.push(if was_descending { b'(' } else { b',' }),
            Step::Up(node) => {
                if !was_descending {
                    out.push(b')');
                }
                let name = || Some(Label::Text(tree.naming().names()?.bytes(node as usize)?));
                match if use_ids { Some(tree.naming().id_of(node)) } else { name() } {
                    Some(Label::Int(id)) => write!(out, "{id}")?,
                    Some(Label::Text(text)) => write_text(text, plain_marks, &mut out)?,
                    None => {}
                }
                let length = tree.lengths().map_or(f64::NAN, |lengths| lengths[node as usize]);
                match annotations.filter(|all| all.of(node).next().is_some()) {
                    // A comment that starts a tree is no node's. So in a tree of one nameless node
                    // it follows the length, even if that is missing.
                    Some(all) if matches!(out.last(), None | Some(b'\n')) => {
                        write!(out, ":{length:?}")?;
                        write_comment(all.of(node), &mut out)?;
                    }
                    Some(all) => {
                        write_comment(all.of(node), &mut out)?;
                        write_length(length, &mut out)?;
                    }
                    None => write_length(length, &mut out)?,
                }
                if tree.parent(node) == NONE {
                    out.try_push(b';')?;
                }
            }
        }
        Ok(())
    })?;
    Ok(out)
}

/// Writes the shortest digits that read back as the same length, or nothing for NaN.
fn write_length(length: f64, out: &mut Vec<u8>) -> Result<()> {
    if !length.is_nan() {
        out.try_grow(32)?;
        write!(out, ":{length:?}")?;
        out.truncate(out.strip_suffix(b".0").unwrap_or(out).len());
    }
    Ok(())
}

/// Quotes all but words of letters, digits and `plain_marks`.
fn write_text(text: &[u8], plain_marks: &str, out: &mut Vec<u8>) -> Result<()> {
    out.try_grow(2 * text.len() + 64)?;
    let is_plain =
        |word: &str| word.chars().all(|c| c.is_alphanumeric() || plain_marks.contains(c));
    if !text.is_empty()
        && str::from_utf8(text).is_ok_and(is_plain)
        // Between trees these would be skipped.
        && !text.eq_ignore_ascii_case(b"end")
        && !text.starts_with(b"//")
    {
        out.extend_from_slice(text);
        return Ok(());
    }
    out.push(b'\'');
    for &byte in text {
        out.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'\'')));
    }
    out.push(b'\'');
    Ok(())
}
