//! A node's label, and the comments around it.

use std::io::Read;

use super::Parser;
use super::branch::{EDGE, split_edge_number};
use super::network::split_tag;
use crate::error::Result;
use crate::formats::tokens::{Quoted, is_metadata, is_number, is_quote};
use crate::labels::Label;
use crate::mem::Grow;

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

#[inline(always)]
fn is_text(byte: u8) -> bool {
    !ENDS_TEXT[usize::from(byte)]
}

#[inline(always)]
fn find_end_of_text(rest: &[u8]) -> Option<usize> {
    rest.iter().position(|&byte| !is_text(byte))
}

/// What a run of unquoted text is.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Label,
    Length,
}

impl<R: Read> Parser<'_, R> {
    /// Moves past the blanks and comments before a node's `(` or label, and returns the next byte.
    /// That is a `[` only if it begins the label.
    #[inline(always)]
    pub(super) fn skip_to_label(&mut self, node: usize) -> Result<Option<u8>> {
        loop {
            let next = self.text.skip_whitespace()?;
            if next != Some(b'[') || !self.skip_leading_comment(node)? {
                return Ok(next);
            }
        }
    }

    /// Moves past the brackets at the mark, unless they begin the label. Returns whether it did.
    fn skip_leading_comment(&mut self, node: usize) -> Result<bool> {
        self.text.skip_comment()?;
        if is_metadata(self.text.marked()) {
            self.annotate(node, 0)?;
            return Ok(true);
        }
        let next = self.text.peek_past_spaces()?;
        let is_before_text = next.is_some_and(|byte| is_text(byte) && !is_quote(byte));
        let is_alone = next.is_none_or(|byte| b",):;[".contains(&byte))
            && !is_number(self.text.comment_from(0));
        if self.dialect.keep_brackets && (is_before_text || is_alone) {
            self.text.return_to_mark();
            return Ok(false);
        }
        let is_after_parenthesis = !self.nodes.is_last(node);
        if is_before_text || (is_alone && !is_after_parenthesis && next != Some(b'[')) {
            self.text.warn_if_part_of_name(0, b"", next);
        }
        // A number before a tip or a `(` counts or labels it, and is no support value.
        if is_after_parenthesis {
            self.annotate(node, 0)?;
        }
        Ok(true)
    }

    /// Reads the label that starts with `first`, if one does, and returns the byte after it.
    #[inline(always)]
    pub(super) fn read_label(&mut self, node: usize, first: Option<u8>) -> Result<Option<u8>> {
        match first {
            Some(quote) if is_quote(quote) => self.read_quoted_label(node, quote)?,
            Some(byte) if is_text(byte) || byte == b'[' => {
                let is_joined = self.read_unquoted(node, Field::Label)?;
                let mut label = if is_joined { &self.word } else { self.text.marked() };
                label = label.trim_ascii_end();
                if self.nodes.has_edge_numbers && self.text.byte_at_cursor() != Some(b':') {
                    let edge;
                    (label, edge) = split_edge_number(label).unwrap_or((label, b""));
                    self.nodes.note(self.dialect, node, EDGE, edge)?;
                }
                if !label.is_empty() {
                    self.nodes.set_label(node, label)?;
                }
                if byte == b'[' {
                    self.nodes.annotate_from_label(self.dialect, node, label)?;
                }
                if self.nodes.parents.len() == 1 {
                    self.check_lone_label()?;
                }
            }
            _ => return Ok(first),
        }
        self.skip_blanks(node)
    }

    /// Reads a quoted label, and what some programs add after the quotes: a network's tag, an edge
    /// number, or the support values that IQ-TREE appends, each after a `/`.
    fn read_quoted_label(&mut self, node: usize, quote: u8) -> Result<()> {
        self.word.clear();
        self.text.read_quoted(quote, Quoted::Label, &mut self.word)?;
        if self.word.contains(&b'#') {
            self.nodes.hints.quoted.try_push(node as u32)?;
        }
        // This comes first, so that a comment after the label overrides it.
        self.nodes.annotate_from_label(self.dialect, node, &self.word)?;
        match self.skip_blanks(node)? {
            Some(b'/') => {
                self.join_pieces(node, Field::Label)?;
                self.word.truncate(self.word.trim_ascii_end().len());
            }
            Some(b'#' | b'{') => {
                self.text.seek(find_end_of_text)?;
                let suffix = self.text.marked().trim_ascii_end();
                if matches!(split_tag(suffix), Some(([], _))) {
                    self.word.try_extend(suffix)?;
                } else if let Some(([], edge)) = split_edge_number(suffix) {
                    self.nodes.note(self.dialect, node, EDGE, edge)?;
                } else {
                    self.text.return_to_mark();
                }
            }
            _ => {}
        }
        self.nodes.set_label(node, &self.word)
    }

    /// Reads unquoted text from the mark. Spaces inside it are kept. Comments and line breaks are
    /// not, because some programs wrap lines at a fixed width.
    ///
    /// Returns true if the text had to be joined in `word`, and false if it is the marked text.
    #[inline(always)]
    pub(super) fn read_unquoted(&mut self, node: usize, field: Field) -> Result<bool> {
        let is_interrupted =
            matches!(self.text.seek(find_end_of_text)?, Some(b'[' | b'\n' | b'\r'));
        if is_interrupted {
            self.word.clear();
            self.join_pieces(node, field)?;
        }
        Ok(is_interrupted)
    }

    /// Appends to `word` the unquoted text from the mark on.
    fn join_pieces(&mut self, node: usize, field: Field) -> Result<()> {
        let (mut start, mut is_on_name_line) = (0, true);
        loop {
            let next = self.text.seek(find_end_of_text)?;
            let piece = &self.text.marked()[start..];
            is_on_name_line |= !piece.trim_ascii().is_empty();
            self.word.try_extend(piece)?;
            match next {
                Some(b'[') => {
                    self.read_inner_comment(node, field == Field::Label && is_on_name_line)?
                }
                Some(b'\n' | b'\r') => {
                    self.text.advance(1);
                    is_on_name_line = false;
                }
                _ => return Ok(()),
            }
            start = self.text.marked().len();
        }
    }

    /// Moves past brackets in or after unquoted text. Those `in_name` may be part of the name.
    fn read_inner_comment(&mut self, node: usize, in_name: bool) -> Result<()> {
        let start = self.text.marked().len();
        self.text.skip_comment()?;
        let brackets = &self.text.marked()[start..];
        if !in_name || is_metadata(brackets) {
            return self.annotate(node, start);
        } else if self.dialect.keep_brackets {
            return self.word.try_extend(brackets);
        }
        let next = self.text.peek_past_spaces()?.filter(|&byte| is_text(byte));
        self.text.warn_if_part_of_name(start, &self.word, next);
        self.annotate(node, start)
    }

    /// A tree may be one label. But prose or a file's name would read as one too, so the marked
    /// text must not run into a parenthesis or over lines, and must be a plain word if it ends all.
    #[cold]
    fn check_lone_label(&mut self) -> Result<()> {
        let next = self.text.peek()?;
        let written = self.text.marked().trim_ascii_end();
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
        if is_prose { Err(self.text.error_at(0, cause)) } else { Ok(()) }
    }
}
