//! What Newick and NEXUS share: blanks, `[comments]`, remarks and quoted strings.

use std::io::Read;

use memchr::{memchr, memchr2};

use super::text::Text;
use crate::error::Result;
use crate::labels::Label;
use crate::mem::Grow;

/// How far to look ahead to decide what a `\'` means. The bound keeps reading linear.
const LOOKAHEAD: usize = 1024;

/// Whether `byte` opens a quoted string, at the start of a token. Some programs use double quotes.
pub fn is_quote(byte: u8) -> bool {
    matches!(byte, b'\'' | b'"')
}

/// Whether a comment, with its brackets, is meant for programs: `[&key=value]` or `[!shown]`.
#[inline]
pub fn is_metadata(comment: &[u8]) -> bool {
    // A program that wraps its lines may have broken one after the bracket.
    matches!(comment.iter().skip(1).find(|byte| !b"\r\n".contains(byte)), Some(b'&' | b'!'))
}

/// Whether `text` is a number written with digits.
pub fn is_number(text: &[u8]) -> bool {
    fast_float2::parse::<f64, _>(text).is_ok() && text.iter().any(u8::is_ascii_digit)
}

/// Where a quoted string stands, which decides what may follow it.
#[derive(Clone, Copy, PartialEq)]
pub enum Quoted {
    /// A label in a tree, which punctuation follows.
    Label,
    /// A name in a NEXUS list, which a space and another name may follow.
    ListedName,
    /// Anything else. It has no escapes, since a backslash may end a path.
    Other,
}

impl<R: Read> Text<R> {
    /// Moves the cursor and the mark past spaces and line breaks, and returns the next byte.
    #[inline(always)]
    pub fn skip_whitespace(&mut self) -> Result<Option<u8>> {
        loop {
            self.set_mark();
            match self.peek()? {
                Some(byte) if byte.is_ascii_whitespace() => self.advance(1),
                next => return Ok(next),
            }
        }
    }

    /// Moves the cursor and the mark past whitespace and comments, and returns the next byte.
    #[inline(always)]
    pub fn skip_blanks(&mut self) -> Result<Option<u8>> {
        loop {
            match self.skip_whitespace()? {
                Some(b'[') => self.skip_comment()?,
                next => return Ok(next),
            }
        }
    }

    /// Moves past the comment at the cursor, and the comments inside it.
    pub fn skip_comment(&mut self) -> Result<()> {
        let (start, mut open) = (self.marked().len(), 0usize);
        loop {
            match self.seek(|rest| memchr2(b'[', b']', rest))? {
                Some(b'[') => open += 1,
                Some(_) => open -= 1,
                None => return Err(self.error_at(start, "this comment is never closed")),
            }
            self.advance(1);
            if open == 0 {
                return Ok(());
            }
        }
    }

    /// The inside of the comment just skipped, which began `start` bytes past the mark.
    pub fn comment_from(&self, start: usize) -> &[u8] {
        self.marked()[start + 1..self.marked().len() - 1].trim_ascii()
    }

    /// Warns if the comment just skipped looks like part of a name, as in NCBI's
    /// `[Clostridium]_scindens`. `before` is the name so far, and `next` its byte after the comment.
    pub fn warn_if_part_of_name(&mut self, start: usize, before: &[u8], next: Option<u8>) {
        let inside = self.comment_from(start);
        let is_genus = inside.first().is_some_and(u8::is_ascii_uppercase)
            && inside.iter().all(|byte| byte.is_ascii_alphabetic() || b"_.-".contains(byte));
        let leaves_underscore = match before {
            [] => next == Some(b'_'),
            _ => before.ends_with(b"_") && !is_number(inside),
        };
        if leaves_underscore || (is_genus && next.is_some()) {
            self.warn_once("brackets", start, |text| {
                format!(
                    "{} was dropped from a name as a comment; to keep it, set the option \
                     keep_brackets to true",
                    Label::Text(&text.marked()[start..])
                )
            });
        }
    }

    /// Moves to the end of the line.
    pub fn skip_line(&mut self) -> Result<()> {
        self.seek(|rest| memchr2(b'\n', b'\r', rest)).map(drop)
    }

    /// Moves past a `// remark`, `# remark` or `/* remark */` at the mark, and returns whether there
    /// was one. No standard has them, but people write them between trees.
    pub fn skip_remark(&mut self) -> Result<bool> {
        if self.is_at(b"//")? || self.is_at(b"# ")? || self.is_at(b"##")? {
            self.skip_line()?;
        } else if self.is_at(b"/*")? {
            self.skip_block_remark()?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn skip_block_remark(&mut self) -> Result<()> {
        self.advance(2);
        while self.seek(|rest| memchr(b'*', rest))?.is_some() {
            self.advance(1);
            if self.peek()? == Some(b'/') {
                self.advance(1);
                return Ok(());
            }
        }
        // It may run to the end, as long as it hides no tree.
        match memchr(b';', self.marked()) {
            Some(_) => Err(self.error_at(0, "this remark is never closed")),
            None => Ok(()),
        }
    }

    /// The next byte that is not a space or a tab.
    pub fn peek_past_spaces(&mut self) -> Result<Option<u8>> {
        let ahead = self.look_past(0, |byte| matches!(byte, b' ' | b'\t'))?;
        self.peek_at(ahead)
    }

    /// Appends to `out` the string at the cursor, which is at an opening `quote`.
    ///
    /// A doubled quote stands for one. In a name so does `\'`, which some programs write, but only
    /// where the standard reading would end the string in a place where no string can end.
    pub fn read_quoted(&mut self, quote: u8, place: Quoted, out: &mut Vec<u8>) -> Result<()> {
        let opening = self.marked().len();
        self.advance(1);
        loop {
            let start = self.marked().len();
            if self.seek(|rest| memchr(quote, rest))?.is_none() {
                return Err(self.error_at(opening, "this quote is never closed"));
            }
            out.try_extend(&self.marked()[start..])?;
            self.advance(1);
            let is_doubled = self.peek()? == Some(quote);
            if place != Quoted::Other && out.ends_with(b"\\") && self.is_escape(quote, place)? {
                out.pop();
            } else if is_doubled {
                self.advance(1);
            } else {
                break;
            }
            out.try_push(quote)?;
        }
        if place != Quoted::Other && memchr2(b'\n', b'\r', out).is_some() {
            self.warn_once("line break", opening, |_| {
                format!(
                    "the quoted name {} has a line break in it, which is kept",
                    Label::Text(out)
                )
            });
        }
        Ok(())
    }

    /// Whether the `\'` before the cursor is an escaped quote.
    fn is_escape(&mut self, quote: u8, place: Quoted) -> Result<bool> {
        if self.peek()? != Some(quote) {
            return Ok(!self.can_end_name(0, place)?);
        } else if !self.can_end_name(1, place)? {
            return Ok(false);
        }
        // `\''` ends the name, unless reading it as a doubled quote also leads to a proper end.
        let mut ahead = 1;
        while ahead < LOOKAHEAD {
            match self.peek_at(ahead)? {
                None => return Ok(true),
                Some(byte) if byte != quote => ahead += 1,
                Some(_) if self.peek_at(ahead + 1)? == Some(quote) => ahead += 2,
                Some(_) => {
                    let is_spaced =
                        place == Quoted::ListedName && self.peek_at(ahead + 1)? == Some(b' ');
                    return Ok(!is_spaced && !self.can_end_name(ahead + 1, place)?);
                }
            }
        }
        Ok(false)
    }

    /// Whether a name can end `from` bytes past the cursor: after any spaces and comments, there is
    /// punctuation or the end of a line.
    fn can_end_name(&mut self, from: usize, place: Quoted) -> Result<bool> {
        let mut open = 0usize;
        let mut is_after_comment = false;
        for ahead in from..from + LOOKAHEAD {
            match self.peek_at(ahead)? {
                None => return Ok(open == 0),
                Some(b'[') => open += 1,
                Some(b']') if open > 0 => (open, is_after_comment) = (open - 1, true),
                Some(_) if open > 0 => {}
                Some(b' ' | b'\t') if is_after_comment && place == Quoted::ListedName => break,
                Some(b' ' | b'\t') => {}
                Some(byte) => return Ok(b",:;)=\r\n".contains(&byte)),
            }
        }
        Ok(true)
    }
}
