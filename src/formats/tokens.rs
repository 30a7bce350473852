//! What Newick and NEXUS share: blanks, `[comments]` and quoted strings.

use std::io::Read;

use memchr::{memchr, memchr2};

use super::text::Text;
use crate::error::Result;
use crate::mem::Grow;

/// Whether `byte` opens a quoted string, at the start of a token. Some programs use double quotes.
pub fn is_quote(byte: u8) -> bool {
    matches!(byte, b'\'' | b'"')
}

impl<R: Read> Text<R> {
    /// Moves the cursor and the mark past blanks and comments, and returns the next byte.
    #[inline(always)]
    pub fn skip_blanks(&mut self) -> Result<Option<u8>> {
        loop {
            self.set_mark();
            match self.peek()? {
                Some(b'[') => self.skip_comment()?,
                Some(byte) if byte.is_ascii_whitespace() => self.advance(1),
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

    /// Appends to `out` the string at the cursor, which is at an opening `quote`.
    ///
    /// A doubled quote stands for one. With `escapes` so does `\'`, which some programs write, but
    /// only where the standard reading would end the string in a place where no string can end.
    pub fn read_quoted(&mut self, quote: u8, escapes: bool, out: &mut Vec<u8>) -> Result<()> {
        let opening = self.marked().len();
        self.advance(1);
        loop {
            let start = self.marked().len();
            if self.seek(|rest| memchr(quote, rest))?.is_none() {
                return Err(self.error_at(opening, "this quote is never closed"));
            }
            out.try_extend(&self.marked()[start..])?;
            self.advance(1);
            if self.peek()? == Some(quote) {
                self.advance(1);
            } else if escapes && out.ends_with(b"\\") && !self.is_at_delimiter()? {
                out.pop();
            } else {
                return Ok(());
            }
            out.try_push(quote)?;
        }
    }

    /// Whether what follows, after any spaces, may follow a label.
    fn is_at_delimiter(&mut self) -> Result<bool> {
        let mut ahead = 0;
        while matches!(self.peek_at(ahead)?, Some(b' ' | b'\t')) {
            ahead += 1;
        }
        Ok(self.peek_at(ahead)?.is_none_or(|byte| b",:;)[=\r\n".contains(&byte)))
    }
}
