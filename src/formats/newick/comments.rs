//! The annotations that programs put in a node's comments, and how to write them back.
//!
//! | written                                | by                          |
//! |----------------------------------------|-----------------------------|
//! | `[&rate=0.1,range={1,2},place="a, b"]` | BEAST, MrBayes and FigTree  |
//! | `[&&NHX:S=human:B=100]`                | programs for gene trees     |
//! | `[q1=0.7;pp1=0.9]`                     | ASTRAL                      |
//! | `[58]`                                 | RAxML, for a support value  |

use std::cell::LazyCell;

use memchr::{memchr, memchr2};

use crate::error::{Error, Result};
use crate::formats::tokens::{is_number, is_quote};
use crate::labels::{AnnotationsBuilder, Label, Pair};
use crate::mem::Grow;

/// The key of a support value that has none in the file.
pub const SUPPORT: &[u8] = b"support";

/// Adds the pairs in a comment, given with its brackets, to a node.
///
/// Line breaks are dropped, because some programs wrap their output at a fixed width.
pub fn annotate(annotations: &mut AnnotationsBuilder, node: usize, comment: &[u8]) -> Result<()> {
    let (mut inside, mut unwrapped) = (&comment[1..comment.len() - 1], Vec::new());
    if has_line_break(inside) {
        unwrapped.try_extend(inside)?;
        unwrapped.retain(|byte| !b"\r\n".contains(byte));
        inside = &unwrapped;
    }
    if is_number(inside.trim_ascii()) {
        return annotations.push(node as u32, Pair::bare(SUPPORT, inside.trim_ascii()));
    }
    Pairs::inside(inside).try_for_each(|pair| annotations.push(node as u32, pair))
}

/// Appends a comment that reads back as `pairs`, unless there are none.
pub fn write_comment<'a>(pairs: impl Iterator<Item = Pair<'a>>, out: &mut Vec<u8>) -> Result<()> {
    let start = out.len();
    for pair in pairs {
        out.try_extend(if out.len() == start { b"[&" } else { b"," })?;
        write_pair(pair, out)?;
    }
    if out.len() > start { out.try_push(b']') } else { Ok(()) }
}

/// Appends `key=value`. Comments have no escapes, so this tries each way of quoting until one reads
/// back. As BEAST does, it prefers to leave numbers and `{lists}` bare, and to quote other text.
fn write_pair(pair: Pair, out: &mut Vec<u8>) -> Result<()> {
    /// Is appended for the trial. A quote or a brace that the pair leaves open would swallow it.
    const NEXT_PAIR: &[u8] = b",next=\"'\"";
    let quotes = |prefers_bare| match prefers_bare {
        true => [&b""[..], b"\"", b"'"],
        false => [&b"\""[..], b"'", b""],
    };
    let is_word = !pair.key.starts_with(b"&") && !pair.key.iter().any(u8::is_ascii_whitespace);
    let start = out.len();
    for key_quote in quotes(is_word) {
        for quote in quotes(pair.is_number() || pair.value.starts_with(b"{")) {
            out.truncate(start);
            for part in [key_quote, pair.key, key_quote, b"=", quote, pair.value, quote, NEXT_PAIR]
            {
                out.try_extend(part)?;
            }
            let trial = &out[start..];
            let mut read = Pairs { rest: trial, separator: b',' };
            let is_same = |read: Pair| {
                (read.key, read.value, read.is_number()) == (pair.key, pair.value, pair.is_number())
            };
            if read.next().is_some_and(is_same)
                && read.rest == &NEXT_PAIR[1..]
                && fits_in_comment(trial)
            {
                out.truncate(out.len() - NEXT_PAIR.len());
                return Ok(());
            }
        }
    }
    let [key, value] = [pair.key, pair.value].map(Label::Text);
    Err(Error::invalid(format!(
        "the value {value} of the annotation {key} cannot be written: a Newick comment has no way \
         to escape its brackets, quotes or line breaks"
    )))
}

/// Whether `text` has no line break, and its square brackets come in pairs.
fn fits_in_comment(text: &[u8]) -> bool {
    let open = text.iter().try_fold(0usize, |open, byte| match byte {
        b'[' => Some(open + 1),
        b']' => open.checked_sub(1),
        _ => Some(open),
    });
    open == Some(0) && !has_line_break(text)
}

/// The pairs in brackets that `label` starts with, if it does. ASTRAL writes its pairs as a label.
pub fn pairs_in_label(label: &[u8]) -> Option<&[u8]> {
    let inside = label.strip_prefix(b"[").filter(|inside| starts_with_key(inside))?;
    Some(&label[..memchr(b']', inside)? + 2])
}

fn has_line_break(text: &[u8]) -> bool {
    memchr2(b'\n', b'\r', text).is_some()
}

/// Whether `text` starts with one word and an `=`, as a remark for people hardly does.
fn starts_with_key(text: &[u8]) -> bool {
    let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_\r\n".contains(byte);
    let len = text.iter().take_while(in_word).count();
    len > 0 && text.get(len) == Some(&b'=')
}

/// The pairs of one comment that have both a key and a value.
struct Pairs<'a> {
    rest: &'a [u8],
    separator: u8,
}

impl<'a> Pairs<'a> {
    /// `text` is what lies between the brackets.
    fn inside(text: &'a [u8]) -> Self {
        let (rest, separator) = match text.trim_ascii() {
            [b'&', b'&', fields @ ..] => (fields, b':'),
            [b'&', fields @ ..] => (fields, b','),
            fields if starts_with_key(fields) => (fields, b';'),
            _ => (&[][..], b','),
        };
        Self { rest, separator }
    }

    /// Where the value that `self.rest[start..end]` begins really ends.
    ///
    /// Programs leave lists such as `A1G,T3C` and ids such as `GO:0005634` unquoted, so a field with
    /// no `=` continues the value before it. The exception is a word after a value that is whole,
    /// as in `rate=0.5,selected`: BEAST's grammar makes that a flag.
    fn end_of_value(&self, start: usize, mut end: usize) -> usize {
        let first = self.rest[start..end].trim_ascii();
        let is_whole = LazyCell::new(|| {
            first.last().is_none_or(|&last| last == b'}')
                || is_number(first)
                || between_quotes(first).is_some()
        });
        // Nearly always a pair comes next, which shows without finding where that field ends.
        let is_pair = |text: &[u8]| {
            text.iter().find(|&&byte| byte == b'=' || byte == self.separator) == Some(&b'=')
        };
        let mut scanned = end;
        while let Some(after) = self.rest.get(scanned + 1..).filter(|after| !is_pair(after)) {
            let len = field_len(after, self.separator);
            let field = after[..len].trim_ascii();
            let is_word = field.first().is_some_and(|&b| b.is_ascii_alphabetic() || b == b'!');
            if field.contains(&b'=') || (is_word && *is_whole) {
                break;
            }
            scanned += 1 + len;
            end = if field.is_empty() { end } else { scanned };
        }
        end
    }
}

impl<'a> Iterator for Pairs<'a> {
    type Item = Pair<'a>;

    fn next(&mut self) -> Option<Pair<'a>> {
        while !self.rest.is_empty() {
            let (text, len) = (self.rest, field_len(self.rest, self.separator));
            let equals = memchr(b'=', &text[..len]);
            let end = equals.map_or(len, |equals| self.end_of_value(equals + 1, len));
            self.rest = text.get(end + 1..).unwrap_or_default();
            // What has no `=`, such as `NHX` or `R`, is no pair.
            let Some(equals) = equals else { continue };
            let (key, value) = (text[..equals].trim_ascii(), text[equals + 1..end].trim_ascii());
            let quoted = between_quotes(value).filter(|_| end == len);
            let (key, value) = (between_quotes(key).unwrap_or(key), quoted.unwrap_or(value));
            if !key.is_empty() && !value.is_empty() {
                return Some(Pair { key, value, is_text: quoted.is_some() });
            }
        }
        None
    }
}

/// The length of the first field. A separator inside braces, brackets or quotes does not end it.
fn field_len(fields: &[u8], separator: u8) -> usize {
    let (mut at, mut depth) = (0, 0usize);
    while let Some(&byte) = fields.get(at) {
        match byte {
            _ if byte == separator && depth == 0 => break,
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.saturating_sub(1),
            // A quote opens only at the start of a value, so `O'Hara` is plain text.
            _ if is_quote(byte) && starts_value(&fields[..at]) => {
                at += memchr(byte, &fields[at + 1..]).map_or(0, |inside| inside + 1);
            }
            _ => {}
        }
        at += 1;
    }
    at
}

fn starts_value(before: &[u8]) -> bool {
    before.trim_ascii_end().last().is_none_or(|byte| b"={,".contains(byte))
}

fn between_quotes(text: &[u8]) -> Option<&[u8]> {
    match text {
        [first, inside @ .., last] if first == last && is_quote(*first) => Some(inside),
        _ => None,
    }
}
