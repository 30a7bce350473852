//! A file of Newick trees, and what people put between them.
//!
//! PHYLIP and PAML start with a line of counts, read that many trees, and ignore the rest. So their
//! files go on with prose and further trees. After a count line, what is not a tree is a note.

use std::io::Read;

use super::{Dialect, Written, read_newick};
use crate::error::{ErrorKind, Result};
use crate::formats::text::{Location, Text};
use crate::formats::tokens::{is_number, is_quote};
use crate::labels::Label;

/// The state of a Newick file between two trees.
#[derive(Default)]
pub struct NewickFile {
    has_trees: bool,
    /// How many more trees the last count line announces; `None` if there has been no such line.
    announced: Option<u64>,
    /// Whether a remark or a note has been skipped.
    has_notes: bool,
}

impl NewickFile {
    /// The next tree, and where it starts.
    pub fn next_tree<R: Read>(
        &mut self,
        text: &mut Text<R>,
        dialect: Dialect,
    ) -> Result<Option<(Location, Written)>> {
        while let Some(first) = self.skip_to_tree(text)? {
            let start = text.mark_location();
            let tree = match self.announced {
                Some(0) => match self.read_unannounced(text, dialect, start)? {
                    Some(tree) => tree,
                    None => continue,
                },
                _ => read_newick(text, dialect)?,
            };
            if self.has_trees && tree.parents.len() == 1 {
                check_lone_node(text, &tree, first, start)?;
            }
            // A doubled `;` is a slip, not a tree of one nameless node.
            while tree.terminated && text.peek()? == Some(b';') {
                text.advance(1);
                text.set_mark();
            }
            self.has_trees = true;
            self.announced = self.announced.map(|count| count.saturating_sub(1));
            return Ok(Some((start, tree)));
        }
        Ok(None)
    }

    /// Moves to the start of the next tree, and returns its first byte.
    fn skip_to_tree<R: Read>(&mut self, text: &mut Text<R>) -> Result<Option<u8>> {
        loop {
            let next = text.skip_blanks()?;
            if matches!(next, None | Some(b'(')) {
                return Ok(next);
            } else if text.skip_byte_order_mark()? {
                continue;
            } else if self.has_trees && text.is_at(b"end;")? {
                // A tree cut out of a NEXUS file may bring the end of its block along.
                text.advance(4);
            } else if let Some(count) = read_count_line(text)? {
                // Among the notes, a number on a line may be anything.
                let is_note = self.has_notes && self.announced == Some(0);
                self.announced = Some(if is_note { 0 } else { count });
            } else if text.skip_remark()? {
                self.has_notes = true;
            } else if self.announced.is_some() {
                text.skip_line()?;
                self.has_notes = true;
                let line = text.marked().trim_ascii_end();
                let is_marked_off = line.starts_with(b"*") || line.starts_with(b"/");
                if line.ends_with(b");") && line.contains(&b',') && !is_marked_off {
                    text.warn_once("note", 0, |_| {
                        "this line does not start with '(', so it was skipped as a note".into()
                    });
                }
            } else {
                return Ok(next);
            }
        }
    }

    /// Reads what starts with `(` after all the announced trees: one more tree, or a note.
    fn read_unannounced<R: Read>(
        &mut self,
        text: &mut Text<R>,
        dialect: Dialect,
        start: Location,
    ) -> Result<Option<Written>> {
        let is_nested = text.is_at(b"((")?;
        let fault = match read_newick(text, dialect) {
            Ok(tree) if is_more_than_prose(&tree, is_nested || !self.has_notes) => {
                return Ok(Some(tree));
            }
            Ok(_) => None,
            Err(error) if error.kind() != ErrorKind::Invalid || text.has_failed() => {
                return Err(error);
            }
            Err(error) => Some(error),
        };
        if let Some(fault) = fault.filter(|_| is_nested || !self.has_notes) {
            text.warn_once("note", 0, |_| {
                format!("what starts on line {} was skipped as a note ({fault})", start.line)
            });
        }
        // A `(` that begins a line may begin the next tree.
        text.set_mark();
        if text.mark_location().column > 1 {
            text.skip_line()?;
        }
        self.has_notes = true;
        Ok(None)
    }
}

/// Whether a tree is more than words in parentheses, such as `(Yang 1998) has the data`.
///
/// Where a tree `is_likely`, it is enough to have either several tips or a `;`. But a number alone,
/// as in `(123);` or `((12)3);`, is a note or PAML's old notation for a tree, which has no commas.
fn is_more_than_prose(tree: &Written, is_likely: bool) -> bool {
    let last = tree.parents.len() - 1;
    let has_several_tips = (0..last).any(|node| tree.is_tip(node));
    let is_number = tree.label(last).is_some_and(is_number);
    let has_sentence = tree.label(0).is_some_and(|label| label.contains(&b' '));
    match (has_several_tips, tree.terminated) {
        (true, true) => true,
        (false, false) => false,
        (false, true) if is_number => false,
        _ => is_likely && !has_sentence,
    }
}

/// After the first tree, one label alone is more often stray text than a tree of one node.
fn check_lone_node<R: Read>(
    text: &mut Text<R>,
    tree: &Written,
    first: u8,
    start: Location,
) -> Result<()> {
    if !tree.terminated {
        return Err(start.error(text.name(), "this text after the last tree is not a tree"));
    }
    let is_quoted = is_quote(first);
    if let Some(label) = tree.label(0).filter(|label| !is_quoted && label.contains(&b' ')) {
        text.warn_once("lone label", 0, |_| {
            let label = Label::Text(label);
            format!(
                "{label} was read as a tree of one node; if it is a remark, put it in [brackets]"
            )
        });
    }
    Ok(())
}

/// Reads a line of counts at the mark, if there is one. Its last number counts the trees.
fn read_count_line<R: Read>(text: &mut Text<R>) -> Result<Option<u64>> {
    let len = text.look_past(0, |byte| b"0123456789 \t".contains(&byte))?;
    let is_line = len > 0 && text.peek_at(len)?.is_some_and(|byte| b"\r\n".contains(&byte));
    let has_remark = len > 0
        && text.peek_at(len - 1)?.is_some_and(|byte| byte.is_ascii_whitespace())
        && text.peek_at(len)?.is_some_and(|byte| b"/*".contains(&byte));
    // A number that nothing follows, or only its length or `;`, is a tree of one node.
    let next = text.look_past(len, |byte| byte.is_ascii_whitespace())?;
    if !(is_line || has_remark) || matches!(text.peek_at(next)?, None | Some(b':' | b';')) {
        return Ok(None);
    }
    text.advance(len);
    let last = text.marked().trim_ascii_end().rsplit(u8::is_ascii_whitespace).next();
    let count = last.and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
    Ok(Some(count.unwrap_or(u64::MAX)))
}
