//! One Newick tree, read in a loop: the parent array is the only stack.

use std::io::Read;

use super::text::Text;
use super::tokens::is_quote;
use crate::error::{Error, MAX_LEN, Result};
use crate::index::TreeParts;
use crate::labels::{Label, Texts, TextsBuilder};
use crate::mem::Grow;
use crate::tree::NONE;

/// A tree as written. Nodes are numbered in preorder.
pub struct Written {
    pub parents: Vec<u32>,
    lengths: Option<Vec<f64>>,
    /// In the order read, which puts a node's label after its descendants'.
    labels: Texts,
    /// By node, a row of `labels`, or [`NONE`].
    label_rows: Vec<u32>,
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
        self.parents.get(node + 1) != Some(&(node as u32))
    }

    /// The tree with the given `names`, or else with its labels as names.
    pub fn into_parts(self, names: Option<Texts>) -> Result<TreeParts> {
        Ok(TreeParts {
            names: Some(names.map_or_else(|| self.labels.select(&self.label_rows), Ok)?),
            parents: self.parents.into(),
            lengths: self.lengths.map(Into::into),
            ..TreeParts::default()
        })
    }
}

/// The bytes that end a run of unquoted text: punctuation, and control characters but the tab.
static ENDS_TEXT: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] =
            matches!(byte as u8, b'(' | b')' | b'[' | b']' | b',' | b':' | b';' | 0..=8 | 10..=31);
        byte += 1;
    }
    table
};

impl<R: Read> Text<R> {
    /// Reads unquoted text from the mark. Spaces inside it are kept. Comments and line breaks are
    /// not, because some programs wrap lines at a fixed width. `joined` is scratch.
    #[inline(always)]
    fn read_unquoted<'a>(&'a mut self, joined: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let find_end = |rest: &[u8]| rest.iter().position(|&byte| ENDS_TEXT[usize::from(byte)]);
        let mut next = self.seek(find_end)?;
        if !matches!(next, Some(b'[' | b'\n' | b'\r')) {
            return Ok(self.marked().trim_ascii_end());
        }
        joined.clear();
        let mut start = 0;
        loop {
            joined.try_extend(&self.marked()[start..])?;
            match next {
                Some(b'[') => self.skip_comment()?,
                Some(b'\n' | b'\r') => self.advance(1),
                _ => return Ok(joined.trim_ascii_end()),
            }
            start = self.marked().len();
            next = self.seek(find_end)?;
        }
    }

    /// Reads the number after a colon.
    #[inline(always)]
    fn read_length(&mut self, scratch: &mut Vec<u8>) -> Result<f64> {
        self.skip_blanks()?;
        let written = self.read_unquoted(scratch)?;
        let cause = match fast_float2::parse::<f64, _>(written) {
            Ok(length) if length.is_finite() || !written.iter().any(u8::is_ascii_digit) => {
                return Ok(length);
            }
            Ok(_) => format!("the branch length {} is too large", Label::Text(written)),
            Err(_) if written.is_empty() => "a branch length is missing after ':'".into(),
            Err(_) => format!("the branch length {} is not a number", Label::Text(written)),
        };
        Err(self.error_at(0, cause))
    }

    /// Reads one tree and its `;`, which may be absent at the end of the text.
    pub fn read_newick(&mut self) -> Result<Written> {
        let (mut parents, mut lengths, mut label_rows) = (Vec::new(), Vec::new(), Vec::new());
        let (mut labels, mut label_count, mut any_length) = (TextsBuilder::default(), 0, false);
        let mut scratch = Vec::new();
        // The node whose parenthesis is the innermost open one.
        let mut open = NONE;
        let terminated = 'tree: loop {
            let mut next = self.skip_blanks()?;
            let mut node = parents.len();
            if node == MAX_LEN {
                return Err(
                    self.error_here(format_args!("the tree is past the limit of {MAX_LEN} nodes"))
                );
            }
            parents.try_push(open)?;
            lengths.try_push(f64::NAN)?;
            label_rows.try_push(NONE)?;
            if next == Some(b'(') {
                self.advance(1);
                open = node as u32;
                continue;
            }
            // The label and length of this tip, then of each node that closes after it.
            loop {
                if let Some(first) = next.filter(|&byte| !ENDS_TEXT[usize::from(byte)]) {
                    if is_quote(first) {
                        scratch.clear();
                        self.read_quoted(first, true, &mut scratch)?;
                        labels.push_utf8(Some(&scratch))?;
                    } else {
                        labels.push_utf8(Some(self.read_unquoted(&mut scratch)?))?;
                        if node == 0 && parents.len() == 1 {
                            self.check_lone_label()?;
                        }
                    }
                    label_rows[node] = label_count;
                    label_count += 1;
                    next = self.skip_blanks()?;
                }
                if next == Some(b':') {
                    self.advance(1);
                    lengths[node] = self.read_length(&mut scratch)?;
                    any_length = true;
                    next = self.skip_blanks()?;
                }
                match (next, open) {
                    (None, NONE) => break 'tree false,
                    (Some(b';'), NONE) => {
                        self.advance(1);
                        break 'tree true;
                    }
                    (Some(b','), _) if open != NONE => {
                        self.advance(1);
                        break;
                    }
                    (Some(b')'), _) if open != NONE => {
                        self.advance(1);
                        (node, open) = (open as usize, parents[open as usize]);
                        next = self.skip_blanks()?;
                    }
                    _ => return Err(self.unexpected(next, open)),
                }
            }
        };
        let lengths = any_length.then_some(lengths);
        Ok(Written { parents, lengths, labels: labels.finish(), label_rows, terminated })
    }

    /// A tree may be one label. But prose or a file's name would read as one too, so the marked
    /// text must not run into a parenthesis or over lines, and must be a plain word if it ends all.
    #[cold]
    fn check_lone_label(&mut self) -> Result<()> {
        let next = self.peek()?;
        let written = self.marked().trim_ascii_end();
        let first_line = written.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
        let is_prose = match next {
            Some(b':' | b';') => first_line.len() < written.len(),
            None => written.iter().any(|byte| byte.is_ascii_whitespace() || b"./\\".contains(byte)),
            Some(_) => true,
        };
        let cause = format_args!(
            "expected a Newick tree or #NEXUS, but found the text {}",
            Label::Text(first_line)
        );
        if is_prose { Err(self.error_at(0, cause)) } else { Ok(()) }
    }

    #[cold]
    fn unexpected(&self, next: Option<u8>, open: u32) -> Error {
        let found = self.found();
        self.error_here(match (next, open) {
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
