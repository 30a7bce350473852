//! Warnings about roots that are probably mistakes.
//!
//! An id that appears only as a parent becomes a root. That is what most tables mean, but it is also
//! what becomes of a misspelled parent, and of a value that stands for "no parent".

use super::NumberedEdges;
use super::spelling::Spellings;
use crate::error::Result;
use crate::host;
use crate::labels::{Label, Texts};
use crate::tree::NONE;

/// What spreadsheets, databases and people write in a cell that has no value, in any letter case.
const BLANKS: [&str; 14] =
    ["", "-", "--", ".", "?", "na", "n/a", "#n/a", "<na>", "nan", "none", "null", "nil", "\\n"];

/// Whether `text` is what is commonly written in a cell that has no value.
pub fn is_blank(text: &[u8]) -> bool {
    let text = text.trim_ascii();
    text.len() <= 4 && BLANKS.iter().any(|blank| text.eq_ignore_ascii_case(blank.as_bytes()))
}

fn is_negative(id: Label) -> bool {
    match id {
        Label::Int(int) => int < 0,
        Label::Text(text) => matches!(text, [b'-', b'0'..=b'9', ..]),
    }
}

/// Whether `id` is a common mark for a missing value: a blank, or the largest integer of a type.
fn is_mark(id: Label) -> bool {
    match id {
        Label::Int(int) => [i32::MAX.into(), u32::MAX.into(), i64::MAX].contains(&int),
        Label::Text(text) => is_blank(text),
    }
}

impl NumberedEdges {
    /// At most one warning of each kind. Expected O(n).
    pub fn root_warnings(&self) -> Result<Vec<String>> {
        let ids = &self.ids.labels;
        let is_node = |&&node: &&u32| node != NONE;
        let first_top =
            self.children.iter().filter(is_node).max().map_or(0, |&last| last as usize + 1);
        let ids_of = |nodes: std::ops::Range<usize>| nodes.filter_map(|node| ids.get(node));
        let tops = || ids_of(first_top..ids.len());

        let negative = tops().find(|&id| is_negative(id));
        let negative = negative.filter(|_| !ids_of(0..first_top).any(is_negative));
        let mark = negative.or_else(|| tops().find(|&id| is_mark(id))).map(|id| {
            format!(
                "the parent {id} is no row's child, so it became a root above every row that names \
                 it. If it stands for \"no parent\", set the option no_parent to {id}"
            )
        });

        // A misspelled parent splits a tree, so there are two roots at least.
        let mut rows = self.children.iter().zip(&self.parents);
        let is_split = match ids.len() - first_top {
            0 => false,
            1 => rows.any(|(child, parent)| *parent == NONE || parent == child),
            _ => true,
        };
        let alike = ids.texts().filter(|_| is_split).map(|texts| alike(texts, first_top));
        let misspelled = alike.transpose()?.flatten().map(|pair| {
            let [top, other] = pair.map(|node| ids.describe(node));
            format!(
                "the parent {top} is no row's child, so it became a root, but there is also a node \
                 {other}. If they are one node, spell them alike"
            )
        });
        Ok(mark.into_iter().chain(misspelled).collect())
    }
}

/// A node from `first_top` on, and another node whose id is spelled almost as its id is.
fn alike(ids: &Texts, first_top: usize) -> Result<Option<[usize; 2]>> {
    let tops = Spellings::new(ids, first_top..ids.len())?;
    for node in 0..ids.len() {
        host::poll_at(node)?;
        if let Some(top) = ids.bytes(node).and_then(|id| tops.first_like(id))
            && top != node
        {
            return Ok(Some([top, node]));
        }
    }
    Ok(None)
}
