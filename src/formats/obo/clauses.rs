//! Reading an OBO file line by line, and keeping the clauses that shape the graph.

use std::io::Read;

use super::values::{
    ends_clause, holds_always, is_continued, names_is_a, text, unescape, words, xref_id,
};
use crate::error::{Error, Result, check_len};
use crate::formats::text::{Location, Text};
use crate::host;
use crate::labels::{Label, TextsBuilder};
use crate::mem::Grow;

/// What a kept value is.
#[derive(Clone, Copy, PartialEq)]
pub enum Tag {
    /// A term's own id.
    Id,
    AltId,
    IsA,
    /// The first word of a `relationship`. Its `Target` comes next, if it makes an edge.
    Relation,
    Target,
    ReplacedBy,
    Consider,
    /// The id, name or xref of a `[Typedef]`, all of which stand for its relation.
    RelationAlias,
}

/// Where a kept value comes from.
#[derive(Clone, Copy)]
pub struct Clause {
    pub tag: Tag,
    pub stanza: u32,
    pub line: usize,
}

/// A stanza of any kind.
#[derive(Default)]
pub struct Stanza {
    pub line: usize,
    /// For a term, the clause that has its id.
    pub id: Option<u32>,
    pub is_obsolete: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Header,
    Term,
    Typedef,
    Other,
}

/// All that is kept of a file.
#[derive(Default)]
pub struct Clauses {
    pub clauses: Vec<Clause>,
    /// By clause.
    pub values: TextsBuilder,
    pub stanzas: Vec<Stanza>,
    /// Each `name` of a term, and by name its stanza and line.
    pub names: TextsBuilder,
    pub name_places: Vec<(u32, usize)>,
    /// Whether the header says that other files define some of the terms.
    pub has_imports: bool,
    /// The first stanza of a kind that OBO does not have, and its line.
    pub unknown_stanza: Option<(String, usize)>,
    /// The lines that are not OBO, but that can have no bearing on the graph.
    pub skipped: Faults,

    section: Section,
    keeps_relationships: bool,
    scratch: Vec<u8>,
}

/// The first of several faults of one kind, and their number.
#[derive(Default)]
pub struct Faults(Option<(usize, String)>, usize);

impl Faults {
    /// Counts a fault. Only the first is described.
    pub fn add(&mut self, line: usize, describe: impl FnOnce() -> String) {
        self.0.get_or_insert_with(|| (line, describe()));
        self.1 += 1;
    }

    /// The one warning for them all, if there were any.
    pub fn warning(&self, file: &str) -> Option<String> {
        let (line, cause) = self.0.as_ref()?;
        let more =
            if self.1 > 1 { format!(" (and {} more like it)", self.1 - 1) } else { "".into() };
        Some(format!("{file}, line {line}: {cause}{more}"))
    }
}

/// The error for something wrong in a line.
#[cold]
pub fn error_in(file: &str, line: usize, cause: impl std::fmt::Display) -> Error {
    Location::of_line(line).error(file, cause)
}

impl Clauses {
    /// Reads a whole file. Relations other than `is_a` are skipped unless `keeps_relationships`.
    pub fn read(source: &mut Text<impl Read>, keeps_relationships: bool) -> Result<Self> {
        let mut kept = Self { keeps_relationships, ..Self::default() };
        let (mut number, mut joined) = (1, Vec::new());
        while source.next_line(&mut number)?.is_some() {
            host::poll_at(number)?;
            let first_number = number;
            let mut line = source.marked();
            if is_continued(line) && !line.starts_with(b"#") {
                join_lines(source, &mut number, &mut joined)?;
                line = &joined;
            }
            // Joined files have a byte-order mark in the middle.
            let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
            if line.starts_with(b"[") {
                kept.check_last_stanza(source.name())?;
            }
            let taken = kept.take_line(line, first_number);
            taken.map_err(|error| Location::of_line(first_number).locate(source.name(), error))?;
        }
        kept.check_last_stanza(source.name())?;
        Ok(kept)
    }

    fn check_last_stanza(&self, file: &str) -> Result<()> {
        match self.stanzas.last() {
            Some(stanza) if self.section == Section::Term && stanza.id.is_none() => {
                Err(error_in(file, stanza.line, "this [Term] has no id"))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn take_line(&mut self, line: &[u8], number: usize) -> Result<()> {
        let (tag, value) = match line {
            [] | [b'!', ..] => return Ok(()),
            [b'[', rest @ ..] => return self.start_stanza(rest, number),
            _ => match split_tag(line) {
                Some(clause) => clause,
                None => return self.take_stray_line(line, number),
            },
        };
        match (self.section, tag) {
            (Section::Term, _) => self.take_term_clause(tag, value, number),
            (Section::Typedef, b"id" | b"name" | b"xref") if self.keeps_relationships => {
                let alias = if tag == b"xref" { xref_id(value) } else { text(value) };
                self.keep(Tag::RelationAlias, alias, number)
            }
            (Section::Header, b"id" | b"is_a") => {
                Err(Error::invalid("this clause is in no stanza: is a [Term] line missing?"))
            }
            (Section::Header, b"import") => {
                self.has_imports = true;
                Ok(())
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn take_term_clause(&mut self, tag: &[u8], value: &[u8], number: usize) -> Result<()> {
        let stanza = self.stanzas.len() - 1;
        let kind = match tag {
            b"id" => {
                if self.stanzas[stanza].id.replace(self.clauses.len() as u32).is_some() {
                    let cause = "this term already has an id: is a [Term] line missing?";
                    return Err(Error::invalid(cause));
                }
                Tag::Id
            }
            b"is_a" | b"alt_id" | b"is_obsolete" if is_empty(value) => {
                self.skip_empty(tag, number);
                return Ok(());
            }
            b"is_a" => {
                let ([parent], rest) = words(tag, value)?;
                return if holds_always(rest) {
                    self.keep(Tag::IsA, parent, number)
                } else {
                    Ok(())
                };
            }
            b"alt_id" => Tag::AltId,
            b"replaced_by" | b"consider" => {
                // Files put all sorts of text here, and what is no id only ends up in messages.
                let kind = if tag == b"consider" { Tag::Consider } else { Tag::ReplacedBy };
                return self.keep(kind, text(value), number);
            }
            b"name" => {
                self.names.push_utf8(Some(unescape(text(value), &mut self.scratch)?))?;
                return self.name_places.try_push((stanza as u32, number));
            }
            b"relationship" if self.keeps_relationships || names_is_a(value) => {
                return self.take_relationship(tag, value, number);
            }
            b"is_obsolete" => {
                let ([word], _) = words(tag, value)?;
                let is_true = word.eq_ignore_ascii_case(b"true");
                if !is_true && !word.eq_ignore_ascii_case(b"false") {
                    let cause = format!("is_obsolete is {}, not true or false", Label::Text(word));
                    return Err(Error::invalid(cause));
                }
                self.stanzas[stanza].is_obsolete |= is_true;
                return Ok(());
            }
            _ => return Ok(()),
        };
        let ([id], _) = words(tag, value)?;
        self.keep(kind, id, number)
    }

    fn take_relationship(&mut self, tag: &[u8], value: &[u8], number: usize) -> Result<()> {
        if is_empty(value) {
            self.skip_empty(tag, number);
            return Ok(());
        }
        let ([relation, target], rest) = words(tag, value)?;
        self.keep(Tag::Relation, relation, number)?;
        if holds_always(rest) {
            self.keep(Tag::Target, target, number)?;
            if names_is_a(value) {
                self.keep(Tag::IsA, target, number)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn skip_empty(&mut self, tag: &[u8], number: usize) {
        let tag = String::from_utf8_lossy(tag);
        self.skipped.add(number, || format!("this {tag} has no value, so it is skipped"));
    }

    #[inline]
    fn keep(&mut self, tag: Tag, escaped: &[u8], line: usize) -> Result<()> {
        check_len(self.clauses.len() + 1, "clauses")?;
        self.values.push_utf8(Some(unescape(escaped, &mut self.scratch)?))?;
        self.clauses.try_push(Clause { tag, stanza: self.stanzas.len() as u32 - 1, line })
    }

    /// `rest` follows the `[`.
    fn start_stanza(&mut self, rest: &[u8], line: usize) -> Result<()> {
        let end = rest.iter().position(|&byte| byte == b']');
        let Some(end) = end.filter(|&end| ends_clause(&rest[end + 1..])) else {
            let found = Label::Text(rest);
            return Err(Error::invalid(format!(
                "expected a stanza's heading such as [Term], alone on its line, but after '[' \
                 found {found}"
            )));
        };
        let is = |kind: &[u8]| rest[..end].trim_ascii().eq_ignore_ascii_case(kind);
        self.section = match () {
            () if is(b"Term") => Section::Term,
            () if is(b"Typedef") => Section::Typedef,
            () => Section::Other,
        };
        if self.section == Section::Other && !is(b"Instance") {
            self.unknown_stanza
                .get_or_insert_with(|| (Label::Text(&rest[..end]).to_string(), line));
        }
        check_len(self.stanzas.len() + 1, "stanzas")?;
        self.stanzas.try_push(Stanza { line, ..Stanza::default() })
    }

    /// Skips a line that is no clause, if it is a `# note` or comes before the first stanza. Any other
    /// may be a misspelled clause, whose loss would change the graph.
    #[cold]
    fn take_stray_line(&mut self, line: &[u8], number: usize) -> Result<()> {
        let found = Label::Text(line);
        let hint = match (self.section, line) {
            (Section::Header, [b'<', ..]) => ": this is XML, such as OWL or a web page, not OBO",
            (Section::Header, [b'{', ..]) => ": this is JSON, not OBO",
            (Section::Header, [b'@', ..] | [b'P', b'r', b'e', b'f', b'i', b'x', b'(', ..]) => {
                ": this is OWL, not OBO"
            }
            (Section::Header, _) | (_, [b'#', ..]) => {
                self.skipped.add(number, || {
                    format!("{found} is not OBO, so it is skipped; a comment starts with '!'")
                });
                return Ok(());
            }
            _ => "",
        };
        Err(Error::invalid(format!("expected \"tag: value\", but found {found}{hint}")))
    }
}

/// Whether a clause has no value, though it may have a comment.
#[inline]
fn is_empty(value: &[u8]) -> bool {
    matches!(value.trim_ascii_start(), [] | [b'!', ..])
}

/// The bytes that tags are made of.
static IN_TAG: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] =
            (byte as u8).is_ascii_alphanumeric() || matches!(byte as u8, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// The tag and the value of a clause. A tag is one word, so `is_a GO:1` has none.
#[inline(always)]
fn split_tag(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (tag, rest) = line.split_at(line.iter().position(|&byte| !IN_TAG[usize::from(byte)])?);
    Some((tag, rest.trim_ascii_start().strip_prefix(b":")?)).filter(|_| !tag.is_empty())
}

/// Puts in `joined` the marked line, which ends with a backslash, and the lines that continue it.
#[cold]
fn join_lines(
    source: &mut Text<impl Read>,
    number: &mut usize,
    joined: &mut Vec<u8>,
) -> Result<()> {
    joined.clear();
    joined.try_extend(source.marked())?;
    loop {
        joined.pop();
        let broken = *number;
        let has_next = source.next_line(number)?.is_some() && *number == broken + 1;
        let next = source.marked();
        // A stray backslash must not swallow a clause that matters.
        let matters = matches!(
            split_tag(next.trim_ascii_start()),
            Some((b"id" | b"name" | b"is_a" | b"alt_id" | b"relationship" | b"is_obsolete", _))
        );
        if !has_next || matters || next.starts_with(b"[T") {
            let cause = "this line ends with a backslash, but the next does not continue it; \
                         write \\\\ for a backslash";
            return Err(error_in(source.name(), broken, cause));
        }
        joined.try_extend(next)?;
        if !is_continued(next) {
            return Ok(());
        }
    }
}
