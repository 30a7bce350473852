//! One Newick tree, read in a loop: the parent array is the only stack.
//!
//! This file has the grammar. `label` and `branch` read what is written on a node, before and after
//! its colon, and `comments` its annotations. `network` tells extended Newick from a tree, and `file`
//! reads what lies between trees.

mod branch;
mod comments;
mod file;
mod label;
mod network;

use std::io::Read;

use super::text::Text;
use crate::error::{Error, MAX_LEN, Result};
use crate::index::TreeParts;
use crate::labels::{Annotations, AnnotationsBuilder, Pair, Texts, TextsBuilder};
use crate::mem::Grow;
use crate::tree::NONE;
pub use comments::{annotate, write_comment};
pub use file::NewickFile;
pub use network::{Tags, is_bare, split_tag};

/// The choices that a file leaves open.
#[derive(Clone, Copy, Default)]
pub struct Dialect {
    /// Whether to collect annotations.
    pub annotations: bool,
    /// Whether square brackets in an unquoted name are part of it, rather than a comment.
    pub keep_brackets: bool,
    /// Whether extended Newick is read, with its tags left in the labels, rather than refused.
    pub networks: bool,
}

/// A tree as written. Nodes are numbered in preorder.
pub struct Written {
    pub parents: Vec<u32>,
    lengths: Option<Vec<f64>>,
    /// In the order read, which puts a node's label after its descendants'.
    labels: Texts,
    /// By node, a row of `labels`, or [`NONE`].
    label_rows: Vec<u32>,
    pub annotations: Option<Annotations>,
    /// Whether a `;` closed it.
    pub terminated: bool,
}

impl Written {
    /// A node's label.
    pub fn label(&self, node: usize) -> Option<&[u8]> {
        self.labels.bytes(self.label_rows[node] as usize)
    }

    /// Whether a node has no children.
    pub fn is_tip(&self, node: usize) -> bool {
        is_tip(&self.parents, node)
    }

    /// The tree with the given `names`, or else with its labels as names.
    pub fn into_parts(self, names: Option<Texts>) -> Result<TreeParts> {
        Ok(TreeParts {
            names: Some(names.map_or_else(|| self.labels.select(&self.label_rows), Ok)?),
            parents: self.parents.into(),
            lengths: self.lengths.map(Into::into),
            annotations: self.annotations,
            ..TreeParts::default()
        })
    }
}

/// Whether a node has no children, in a tree that is numbered in preorder.
fn is_tip(parents: &[u32], node: usize) -> bool {
    parents.get(node + 1) != Some(&(node as u32))
}

/// Reads one tree and its `;`, which may be absent at the end of the text.
pub fn read_newick<R: Read>(text: &mut Text<R>, dialect: Dialect) -> Result<Written> {
    // Comments before the tree, such as `[&R]`, are about the whole of it.
    text.skip_blanks()?;
    let start = text.mark_location();
    let mut parser = Parser { text, dialect, nodes: Nodes::default(), word: Vec::new() };
    let terminated = parser.read_nodes()?;
    let Parser { nodes, .. } = parser;
    let tree = Written {
        annotations: nodes.annotations.finish(nodes.parents.len())?,
        parents: nodes.parents,
        lengths: nodes.has_lengths.then_some(nodes.lengths),
        labels: nodes.labels.finish(),
        label_rows: nodes.label_rows,
        terminated,
    };
    if !dialect.networks {
        let checked = network::check_is_tree(&tree, &nodes.hints);
        if let Some(doubt) = checked.map_err(|error| start.locate(text.name(), error))? {
            text.warn_once("network", 0, |_| doubt);
        }
    }
    if let Some(error) = nodes.hints.stray_fields {
        return Err(error);
    }
    Ok(tree)
}

/// The nodes read so far. See [`Written`] for the arrays.
#[derive(Default)]
struct Nodes {
    parents: Vec<u32>,
    lengths: Vec<f64>,
    labels: TextsBuilder,
    label_rows: Vec<u32>,
    label_count: u32,
    annotations: AnnotationsBuilder,
    has_lengths: bool,
    /// Whether a length was followed by `{7}`, which shows that the tree is from a jplace file.
    has_edge_numbers: bool,
    hints: network::Hints,
}

impl Nodes {
    /// Whether a node is the last one begun, and so has no children yet.
    fn is_last(&self, node: usize) -> bool {
        node + 1 == self.parents.len()
    }

    #[inline(always)]
    fn set_label(&mut self, node: usize, label: &[u8]) -> Result<()> {
        self.label_rows[node] = self.label_count;
        self.label_count += 1;
        self.labels.push_utf8(Some(label))
    }

    /// Collects the pairs that ASTRAL writes as the label of an inner node.
    fn annotate_from_label(&mut self, dialect: Dialect, node: usize, label: &[u8]) -> Result<()> {
        if !dialect.annotations || self.is_last(node) {
            return Ok(());
        }
        let pairs = comments::pairs_in_label(label);
        pairs.map_or(Ok(()), |pairs| annotate(&mut self.annotations, node, pairs))
    }

    /// Annotates a node with a value that stood outside any comment, if there is one.
    fn note(&mut self, dialect: Dialect, node: usize, key: &[u8], value: &[u8]) -> Result<()> {
        if !dialect.annotations || value.is_empty() {
            return Ok(());
        }
        self.annotations.push(node as u32, Pair::bare(key, value))
    }
}

struct Parser<'a, R> {
    text: &'a mut Text<R>,
    dialect: Dialect,
    nodes: Nodes,
    /// A label or length that is not one stretch of the text: it was quoted or interrupted.
    word: Vec<u8>,
}

impl<R: Read> Parser<'_, R> {
    /// Reads to the end of the tree, and returns whether that is a `;`.
    fn read_nodes(&mut self) -> Result<bool> {
        // The node whose parenthesis is the innermost open one.
        let mut open = NONE;
        loop {
            let mut node = self.add_node(open)?;
            let mut next = self.skip_to_label(node)?;
            if next == Some(b'(') {
                self.text.advance(1);
                open = node as u32;
                continue;
            }
            // The label and length of this tip, then of each node that closes after it.
            loop {
                next = self.read_label(node, next)?;
                if next == Some(b':') {
                    next = self.read_branch(node)?;
                }
                match (next, open) {
                    (None, NONE) => return Ok(false),
                    (Some(b';'), NONE) => {
                        self.text.advance(1);
                        return Ok(true);
                    }
                    (Some(b','), _) if open != NONE => {
                        self.text.advance(1);
                        break;
                    }
                    (Some(b')'), _) if open != NONE => {
                        self.text.advance(1);
                        (node, open) = (open as usize, self.nodes.parents[open as usize]);
                        next = self.skip_to_label(node)?;
                    }
                    _ => return Err(self.unexpected(next, open)),
                }
            }
        }
    }

    #[inline(always)]
    fn add_node(&mut self, parent: u32) -> Result<usize> {
        let node = self.nodes.parents.len();
        if node == MAX_LEN {
            let cause = format_args!("the tree is past the limit of {MAX_LEN} nodes");
            return Err(self.text.error_here(cause));
        }
        self.nodes.parents.try_push(parent)?;
        self.nodes.lengths.try_push(f64::NAN)?;
        self.nodes.label_rows.try_push(NONE)?;
        Ok(node)
    }

    /// Moves past blanks and the comments on a node, and returns the next byte.
    #[inline(always)]
    fn skip_blanks(&mut self, node: usize) -> Result<Option<u8>> {
        loop {
            match self.text.skip_whitespace()? {
                Some(b'[') => self.text.skip_comment()?,
                next => return Ok(next),
            }
            self.annotate(node, 0)?;
        }
    }

    /// Collects the annotations in the comment just skipped, which began `start` past the mark.
    fn annotate(&mut self, node: usize, start: usize) -> Result<()> {
        if !self.dialect.annotations {
            return Ok(());
        }
        annotate(&mut self.nodes.annotations, node, &self.text.marked()[start..])
    }

    #[cold]
    fn unexpected(&self, next: Option<u8>, open: u32) -> Error {
        let found = self.text.found();
        self.text.error_here(match (next, open) {
            (None, _) => "the text ends before every '(' is closed: is it truncated?".into(),
            (Some(b';'), _) => "the tree ends before every '(' is closed".into(),
            (Some(b')'), _) => "this ')' closes no '('".into(),
            (Some(b','), _) => "this ',' is outside all parentheses".into(),
            (_, NONE) => format!("expected ';' after the tree, but found {found}"),
            _ => format!(
                "expected ',' or ')' but found {found}; a name with punctuation needs quotes"
            ),
        })
    }
}
