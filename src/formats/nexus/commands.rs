//! The tokens of NEXUS commands.

use std::io::Read;

use crate::error::Result;
use crate::formats::text::Text;
use crate::formats::tokens::{Quoted, is_metadata, is_quote};
use crate::mem::Grow;

/// The bytes that are tokens by themselves in a command.
const PUNCTUATION: &[u8] = b";,=(*";
/// The same in a list of names, where programs leave all else unquoted.
const LIST_PUNCTUATION: &[u8] = b";,";

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    /// A word or a quoted string.
    Word,
    Mark(u8),
    End,
}

impl Token {
    /// Whether the command has no more tokens.
    pub fn ends_command(self) -> bool {
        matches!(self, Self::Mark(b';') | Self::End)
    }
}

/// Is given a comment in a list of names, and whether the name being read had begun before it.
type Note<'a> = &'a mut dyn FnMut(&[u8], bool) -> Result<()>;

/// Reads tokens. Each leaves the text's mark at its start.
pub struct Tokens<'a, R> {
    pub text: &'a mut Text<R>,
    /// The text of the last [`Token::Word`].
    pub word: Vec<u8>,
    pub keep_brackets: bool,
}

impl<R: Read> Tokens<'_, R> {
    /// The next token of a command.
    pub fn next(&mut self) -> Result<Token> {
        self.word.clear();
        match self.text.skip_blanks()? {
            None => return Ok(Token::End),
            Some(byte) if PUNCTUATION.contains(&byte) => return Ok(self.mark(byte)),
            Some(quote) if quote == b'\'' || self.is_at_double_quoted()? => {
                self.text.read_quoted(quote, Quoted::Other, &mut self.word)?;
            }
            Some(_) => self.extend_word(PUNCTUATION)?,
        }
        Ok(Token::Word)
    }

    /// Whether the cursor is at a `"` that is closed on its line. To the standard a `"` is only
    /// punctuation, so it need not come in pairs.
    fn is_at_double_quoted(&mut self) -> Result<bool> {
        if self.text.peek()? != Some(b'"') {
            return Ok(false);
        }
        let end = self.text.look_past(1, |byte| !b"\"\r\n".contains(&byte))?;
        Ok(self.text.peek_at(end)? == Some(b'"'))
    }

    /// The next token of a list of names. A comment inside a name does not end it.
    pub fn next_name(&mut self) -> Result<Token> {
        self.next_annotated_name(&mut |_, _| Ok(()))
    }

    /// The same, where `note` is told of each `[&comment]` on the way.
    pub fn next_annotated_name(&mut self, note: Note) -> Result<Token> {
        self.next_listed(|_| true, note)
    }

    /// The next key of a TRANSLATE command. A comment does end a number.
    pub fn next_key(&mut self) -> Result<Token> {
        self.next_listed(|word| !word.iter().all(u8::is_ascii_digit), &mut |_, _| Ok(()))
    }

    fn next_listed(&mut self, goes_on: fn(&[u8]) -> bool, note: Note) -> Result<Token> {
        self.word.clear();
        while self.word.is_empty() {
            match self.text.skip_whitespace()? {
                None => return Ok(Token::End),
                Some(byte) if LIST_PUNCTUATION.contains(&byte) => return Ok(self.mark(byte)),
                Some(quote) if is_quote(quote) => {
                    self.text.read_quoted(quote, Quoted::ListedName, &mut self.word)?;
                    return Ok(Token::Word);
                }
                Some(b'[') => self.read_brackets(note)?,
                Some(_) => break,
            }
        }
        loop {
            match self.text.peek()? {
                Some(b'[') if goes_on(&self.word) => self.read_brackets(note)?,
                Some(byte) if continues_name(byte) => self.extend_word(LIST_PUNCTUATION)?,
                _ => return Ok(Token::Word),
            }
        }
    }

    /// Moves past the brackets at the cursor. If they touch a name, they may be part of it.
    fn read_brackets(&mut self, note: Note) -> Result<()> {
        let start = self.text.marked().len();
        self.text.skip_comment()?;
        let next = self.text.peek()?.filter(|&byte| continues_name(byte));
        let brackets = &self.text.marked()[start..];
        if is_metadata(brackets) {
            return note(brackets, !self.word.is_empty());
        } else if self.word.is_empty() && next.is_none() {
            return Ok(());
        } else if self.keep_brackets {
            return self.word.try_extend(brackets);
        }
        self.text.warn_if_part_of_name(start, &self.word, next);
        Ok(())
    }

    fn mark(&mut self, byte: u8) -> Token {
        self.text.advance(1);
        Token::Mark(byte)
    }

    /// Appends the text up to the next blank, comment or `punctuation` to the word.
    fn extend_word(&mut self, punctuation: &[u8]) -> Result<()> {
        let start = self.text.marked().len();
        let ends =
            |byte: &u8| byte.is_ascii_whitespace() || *byte == b'[' || punctuation.contains(byte);
        self.text.seek(|rest| rest.iter().position(ends))?;
        self.word.try_extend(&self.text.marked()[start..])
    }

    /// Whether the last word is `keyword`, in any letter case.
    pub fn is(&self, keyword: &str) -> bool {
        self.word.eq_ignore_ascii_case(keyword.as_bytes())
    }

    /// Moves past `mark` if it comes next, and returns whether it did.
    pub fn accept(&mut self, mark: u8) -> Result<bool> {
        let found = self.text.skip_blanks()? == Some(mark);
        self.text.advance(usize::from(found));
        Ok(found)
    }

    /// Moves past `mark`, which must come next. `place` is for the message.
    pub fn expect(&mut self, mark: u8, place: &str) -> Result<()> {
        if self.accept(mark)? {
            return Ok(());
        }
        let (mark, found) = (mark as char, self.text.found());
        Err(self.text.error_here(format_args!("expected {mark:?} {place}, but found {found}")))
    }

    /// Skips through the next `;`. In a TREES block it will not skip what may be a tree.
    pub fn skip_command(&mut self, among_trees: bool) -> Result<()> {
        loop {
            match self.next()? {
                token if token.ends_command() => return Ok(()),
                Token::Mark(b'(') if among_trees => {
                    let cause = "this looks like a tree, but its command is not TREE";
                    return Err(self.text.error_at(0, cause));
                }
                _ => {}
            }
        }
    }
}

fn continues_name(byte: u8) -> bool {
    !byte.is_ascii_whitespace() && !is_quote(byte) && !b";,[".contains(&byte)
}
