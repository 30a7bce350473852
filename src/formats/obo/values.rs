//! The value of a clause: what lies between `tag:` and any `{qualifiers}` or `! comment`.

use memchr::{memchr, memchr3};

use crate::error::{Error, Result};
use crate::labels::Label;
use crate::mem::Grow;

/// The bytes of `text` that no backslash escapes, with their positions.
fn unescaped_bytes(text: &[u8]) -> impl Iterator<Item = (usize, u8)> {
    let mut escaped = false;
    text.iter().copied().enumerate().filter(move |&(_, byte)| {
        let is_plain = !escaped && byte != b'\\';
        escaped = !escaped && byte == b'\\';
        is_plain
    })
}

/// `text` with its escapes replaced. `scratch` holds the result if there are any.
pub fn unescape<'a>(text: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
    if !text.contains(&b'\\') {
        return Ok(text);
    }
    scratch.clear();
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        scratch.try_push(match byte {
            b'\\' => match bytes.next() {
                Some(b'n') => b'\n',
                Some(b't') => b'\t',
                // A space that was escaped at the end of a line has been trimmed.
                Some(b'W') | None => b' ',
                Some(other) => other,
            },
            _ => byte,
        })?;
    }
    Ok(scratch)
}

/// Whether a line goes on in the next: it ends with a backslash that is not escaped, and that is in
/// no comment.
#[inline]
pub fn is_continued(line: &[u8]) -> bool {
    if line.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0 {
        return false;
    }
    let mut quoted = false;
    !unescaped_bytes(line).any(|(_, byte)| {
        quoted ^= byte == b'"';
        byte == b'!' && !quoted
    })
}

/// Whether `rest` is all that may follow a value: qualifiers, a comment, both or neither.
#[inline]
pub fn ends_clause(rest: &[u8]) -> bool {
    let rest = rest.trim_ascii_start();
    let after = match rest {
        [b'{', block @ ..] => after_qualifiers(block),
        _ => Some(rest),
    };
    after.is_some_and(|after| matches!(after.trim_ascii_start(), [] | [b'!', ..]))
}

/// What follows the `}` of a block of qualifiers, if `block` starts with their `key=value` list.
fn after_qualifiers(block: &[u8]) -> Option<&[u8]> {
    let (mut quoted, mut has_key) = (false, false);
    for (at, byte) in unescaped_bytes(block) {
        match byte {
            b'"' if has_key => quoted = !quoted,
            _ if quoted => {}
            b'=' => has_key = true,
            b'}' if has_key || block[..at].trim_ascii().is_empty() => {
                return Some(&block[at + 1..]);
            }
            b'{' | b'}' | b'"' => return None,
            _ => {}
        }
    }
    None
}

/// The text that `value` starts with, still escaped. Chemical names have braces that nobody escaped,
/// so braces count as qualifiers only if they hold a `key=value` list and end the clause.
#[inline]
pub fn text(value: &[u8]) -> &[u8] {
    if memchr3(b'!', b'{', b'\\', value).is_none() {
        return value.trim_ascii();
    }
    let is_end =
        |&(at, byte): &(usize, u8)| matches!(byte, b'!' | b'{') && ends_clause(&value[at..]);
    value[..unescaped_bytes(value).find(is_end).map_or(value.len(), |(at, _)| at)].trim_ascii()
}

/// The id that an `xref` starts with, without the description in quotes that may follow it.
pub fn xref_id(value: &[u8]) -> &[u8] {
    let xref = text(value);
    let quote = unescaped_bytes(xref).find(|&(_, byte)| byte == b'"');
    xref[..quote.map_or(xref.len(), |(at, _)| at)].trim_ascii_end()
}

/// Whether the relation of a `relationship` is `is_a`, which old files also call `OBO_REL:is_a`.
#[inline]
pub fn names_is_a(value: &[u8]) -> bool {
    let value = value.trim_ascii_start();
    let rest = value.strip_prefix(b"OBO_REL:").unwrap_or(value).strip_prefix(b"is_a");
    rest.and_then(<[u8]>::first).is_some_and(u8::is_ascii_whitespace)
}

/// Whether an `is_a` or a `relationship` holds for the whole term, given the `rest` that follows its
/// words. By sections 5.2.2 and 5.3 of OBO 1.4, some qualifiers say that it does not:
///
/// | qualifier                                | meaning                                       |
/// |------------------------------------------|-----------------------------------------------|
/// | `gci_relation` and `gci_filler`          | it holds in one context, such as one species  |
/// | `cardinality="0"`, `maxCardinality="0"`  | it never holds                                |
/// | `all_only="true"`, without `all_some`    | the relation leads nowhere else, if anywhere  |
#[inline]
pub fn holds_always(rest: &[u8]) -> bool {
    let [b'{', block @ ..] = rest.trim_ascii_start() else { return true };
    let (mut is_only, mut is_some) = (false, false);
    for qualifier in qualifiers(block) {
        match qualifier {
            (b"gci_relation" | b"gci_filler", _) | (b"cardinality" | b"maxCardinality", b"0") => {
                return false;
            }
            (b"all_only", b"true") => is_only = true,
            (b"all_some", b"true") => is_some = true,
            _ => {}
        }
    }
    is_some || !is_only
}

/// The keys and values of the qualifiers that `block` starts with. Values lose their quotes.
fn qualifiers(block: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let (mut quoted, mut start) = (false, Some(0));
    let fields = unescaped_bytes(block).filter_map(move |(at, byte)| {
        quoted ^= byte == b'"';
        let field = &block[start.filter(|_| !quoted && matches!(byte, b',' | b'}'))?..at];
        start = (byte == b',').then_some(at + 1);
        Some(field)
    });
    fields.filter_map(|field| {
        let (key, value) = field.split_at(memchr(b'=', field)?);
        let value = match value[1..].trim_ascii() {
            [b'"', inside @ .., b'"'] => inside,
            bare => bare,
        };
        Some((key.trim_ascii(), value))
    })
}

/// The `N` words, such as ids, that are all of `value`, and the qualifiers and comment after them.
/// The words are still escaped.
#[inline]
pub fn words<'a, const N: usize>(tag: &[u8], value: &'a [u8]) -> Result<([&'a [u8]; N], &'a [u8])> {
    let mut rest = value;
    let words = [(); N].map(|()| {
        let start = rest.trim_ascii_start();
        let is_end = |&(_, byte): &(usize, u8)| matches!(byte, 0..=b' ' | b'!' | b'{');
        let word;
        (word, rest) =
            start.split_at(unescaped_bytes(start).find(is_end).map_or(start.len(), |end| end.0));
        word
    });
    if words.iter().all(|word| !word.is_empty()) && ends_clause(rest) {
        return Ok((words, rest));
    }
    let expected = match (tag, N) {
        (b"is_obsolete", _) => "true or false",
        (_, 1) => "one id",
        _ => "a relation and an id",
    };
    Err(Error::invalid(format!(
        "{} takes {expected}, then perhaps {{key=\"value\"}} or a ! comment, but has {}",
        String::from_utf8_lossy(tag),
        Label::Text(value.trim_ascii())
    )))
}
