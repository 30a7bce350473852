//! Columns of lineages: strings, lists of names, or the rows of a table.

use std::borrow::Cow;

use memchr::memmem::Finder;

use crate::api::column::{IntColumn, LabelColumn};
use crate::api::query::read_offsets;
use crate::cpu::{prefetch, prefetch_far};
use crate::error::{Error, ErrorKind, Result, check_len};
use crate::host::{self, Pace};
use crate::index::name_in;
use crate::labels::{Label, Numbering};
use crate::mem::{self, Grow};
use crate::parallel::CHUNK;
use crate::tree::NONE;

/// A column of lineages: names from the top of a taxonomy down.
///
/// Spaces around a name are dropped. A rank may be empty: `""`, missing, -1, or a bare prefix such as
/// `s__`. It is skipped, and the names after it keep their own levels. An integer is the name that it
/// spells. Where the names end in confidences, as in mothur's `Bacillus(99)`, those are dropped.
#[derive(Clone, Copy)]
pub struct Lineages<'a> {
    layout: Layout<'a>,
    pub(super) missing: Option<&'a dyn LabelColumn>,
}

#[derive(Clone, Copy)]
enum Layout<'a> {
    Joined(&'a dyn LabelColumn, &'a str),
    Lists(&'a dyn LabelColumn, &'a dyn IntColumn),
    Table(&'a [&'a dyn LabelColumn]),
}

/// The names of one lineage, each with its level.
pub type Names<'a> = Vec<(usize, Cow<'a, [u8]>)>;

/// A label as a name.
pub fn spelled(label: Label<'_>) -> Cow<'_, [u8]> {
    match label {
        Label::Text(text) => text.into(),
        Label::Int(int) => int.to_string().into_bytes().into(),
    }
}

/// Sets `names` to those in a lineage's fields.
fn set_names<'a>(
    names: &mut Names<'a>,
    fields: impl Iterator<Item = Option<Label<'a>>>,
) -> Result<()> {
    names.clear();
    for (level, field) in fields.enumerate() {
        host::poll_at(level + 1)?;
        let name = match field {
            Some(Label::Text(text)) => name_in(text).map(Cow::from),
            int => int.filter(|&int| int != Label::Int(-1)).map(spelled),
        };
        name.map_or(Ok(()), |name| names.try_push((level, name)))?;
    }
    Ok(())
}

impl<'a> Lineages<'a> {
    /// Strings, with `separator` between the names.
    pub fn joined(lineages: &'a dyn LabelColumn, separator: &'a str) -> Self {
        Self { layout: Layout::Joined(lineages, separator), missing: None }
    }

    /// Lineage i is the rows `offsets[i]..offsets[i + 1]` of `names`.
    pub fn lists(names: &'a dyn LabelColumn, offsets: &'a dyn IntColumn) -> Self {
        Self { layout: Layout::Lists(names, offsets), missing: None }
    }

    /// The rows of a table with a column for each level.
    pub fn table(columns: &'a [&'a dyn LabelColumn]) -> Self {
        Self { layout: Layout::Table(columns), missing: None }
    }

    /// Sets more names that stand for an empty rank, such as `"NA"`, with or without a prefix.
    #[must_use]
    pub fn missing(self, names: &'a dyn LabelColumn) -> Self {
        Self { missing: Some(names), ..self }
    }

    /// The number of lineages.
    pub fn len(&self) -> usize {
        match self.layout {
            Layout::Joined(lineages, _) => lineages.len(),
            Layout::Lists(_, offsets) => offsets.len().saturating_sub(1),
            Layout::Table(columns) => columns.first().map_or(0, |column| column.len()),
        }
    }

    /// Whether there are no lineages.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the names of a row are given apart, as a table's cells are.
    pub(super) fn is_split(&self) -> bool {
        !matches!(self.layout, Layout::Joined(..))
    }

    /// Roughly the steps that it takes to read all the rows. A few strings may be very long.
    pub(super) fn cost(&self) -> usize {
        let names = match self.layout {
            Layout::Joined(column, _) => {
                let first = &mut [None; CHUNK][..CHUNK.min(column.len())];
                column.read(0, first);
                first.iter().flatten().filter_map(|label| Some(label.as_bytes()?.len() / 8)).sum()
            }
            Layout::Lists(names, _) => names.len(),
            Layout::Table(columns) => self.len().saturating_mul(columns.len()),
        };
        self.len().saturating_mul(8).max(names)
    }

    /// Checks the shape of the lineages, so that they can be read.
    pub(super) fn rows(self) -> Result<LineageRows<'a>> {
        check_len(self.len(), "lineages")?;
        let offsets = match self.layout {
            Layout::Joined(_, "") => return Err(Error::invalid("the separator must not be empty")),
            Layout::Joined(..) => Vec::new(),
            Layout::Lists(names, offsets) => read_offsets(offsets, names.len())?,
            Layout::Table(columns) => check_table(columns).map(|()| Vec::new())?,
        };
        Ok(LineageRows { layout: self.layout, len: self.len(), offsets })
    }
}

/// Lineages whose shape has been checked.
pub struct LineageRows<'a> {
    layout: Layout<'a>,
    len: usize,
    /// Of lists.
    offsets: Vec<usize>,
}

impl LineageRows<'_> {
    /// Calls `visit` with the top names of some rows, which are spread evenly over all of them.
    pub fn sample(&self, mut visit: impl FnMut(&Names)) -> Result<()> {
        const ROWS: usize = 1024;
        const LEVELS: usize = 64;
        let (mut names, count) = (Names::new(), self.len.min(ROWS));
        for row in (0..count).map(|at| (at as u64 * self.len as u64 / count as u64) as usize) {
            let mut fields = [None; LEVELS];
            match self.layout {
                Layout::Joined(column, separator) => {
                    column.read(row, &mut fields[..1]);
                    if let Some(Label::Text(text)) = fields[0] {
                        let separator = Finder::new(separator);
                        let pairs = fields.iter_mut().zip(split(text, &separator));
                        pairs.for_each(|(field, text)| *field = Some(Label::Text(text)));
                    }
                }
                Layout::Lists(column, _) => {
                    let len = LEVELS.min(self.offsets[row + 1] - self.offsets[row]);
                    column.read(self.offsets[row], &mut fields[..len]);
                }
                Layout::Table(columns) => {
                    let pairs = columns.iter().zip(fields.chunks_mut(1));
                    pairs.for_each(|(column, field)| column.read(row, field));
                }
            }
            set_names(&mut names, fields.into_iter())?;
            visit(&names);
        }
        Ok(())
    }

    /// For each row, the node that `visit` gives for its names, or for `None` if it is missing.
    pub fn nodes(&self, mut visit: impl FnMut(Option<&Names>) -> Result<u32>) -> Result<Vec<u32>> {
        let (mut nodes, mut pace) = (mem::with_capacity(self.len)?, Pace::default());
        let mut visit = |names: Option<&Names>| {
            pace.advance(1 + names.map_or(0, Vec::len))?;
            visit(names)
        };
        let outcome = match self.layout {
            Layout::Joined(column, separator) => {
                visit_joined(column, &Finder::new(separator), &mut nodes, &mut visit)
            }
            Layout::Lists(names, _) => visit_lists(names, &self.offsets, &mut nodes, &mut visit),
            Layout::Table(columns) => visit_table(columns, self.len, &mut nodes, &mut visit),
        };
        match outcome {
            Err(error) if !matches!(error.kind(), ErrorKind::Io | ErrorKind::OutOfMemory) => {
                Err(error.about(format_args!("the lineage in row {}", nodes.len())))
            }
            outcome => outcome.map(|()| nodes),
        }
    }
}

/// The distinct strings of a column, in order of first appearance, and by row the number of its own;
/// [`NONE`] if it is no string.
///
/// [`Codes`](crate::labels::Codes) would copy the column and make a table for all its rows, where
/// lineages are long and few are distinct. A chunk is searched in stages, so that misses overlap.
fn distinct_strings(column: &dyn LabelColumn) -> Result<(Vec<&[u8]>, Vec<u32>)> {
    let (mut strings, mut numbers) = (Vec::<&[u8]>::new(), mem::with_capacity(column.len())?);
    let mut numbering = Numbering::with_capacity(CHUNK)?;
    for first in (0..column.len()).step_by(CHUNK) {
        host::poll()?;
        let chunk = &mut [None; CHUNK][..CHUNK.min(column.len() - first)];
        column.read(first, chunk);
        let texts = chunk.iter().map(|label| label.and_then(Label::as_bytes));
        let (mut hashes, mut guesses) = ([0; CHUNK], [0; CHUNK]);
        texts.clone().flatten().for_each(prefetch_text);
        for (text, hash) in texts.clone().zip(&mut hashes) {
            *hash = numbering.hash(0, text.unwrap_or_default());
            numbering.prefetch(*hash);
        }
        for (&hash, guess) in hashes.iter().zip(&mut guesses[..chunk.len()]) {
            *guess = numbering.guess(hash) as usize;
            prefetch(&strings, *guess);
        }
        let likely = guesses[..chunk.len()].iter().filter_map(|&guess| strings.get(guess));
        likely.copied().for_each(prefetch_text);
        for ((text, hash), guess) in texts.zip(hashes).zip(guesses) {
            numbers.push(match text {
                None => NONE,
                Some(text) if strings.get(guess) == Some(&text) => guess as u32,
                Some(text) => {
                    let (number, is_new) =
                        numbering.number(hash, |at| strings[at as usize] == text)?;
                    if is_new {
                        strings.try_push(text)?;
                    }
                    number
                }
            });
        }
    }
    Ok((strings, numbers))
}

#[inline(always)]
fn prefetch_text(text: &[u8]) {
    (0..text.len().min(256)).step_by(64).for_each(|at| prefetch_far(text, at));
    prefetch_far(text, text.len().wrapping_sub(1));
}

/// Visits each distinct string once.
fn visit_joined(
    column: &dyn LabelColumn,
    separator: &Finder,
    nodes: &mut Vec<u32>,
    visit: &mut impl FnMut(Option<&Names>) -> Result<u32>,
) -> Result<()> {
    let (strings, numbers) = distinct_strings(column)?;
    let (mut ends, mut names) = (mem::with_capacity(strings.len())?, Names::new());
    for (row, number) in numbers.into_iter().enumerate() {
        host::poll_at(row)?;
        if number as usize == ends.len() {
            strings.get(ends.len() + 4).copied().into_iter().for_each(prefetch_text);
            let fields = split(strings[ends.len()], separator);
            set_names(&mut names, fields.map(|field| Some(Label::Text(field))))?;
            ends.push(visit(Some(&names))?);
        }
        nodes.push(match ends.get(number as usize) {
            Some(&end) => end,
            None => {
                let mut other = [None];
                column.read(row, &mut other);
                set_names(&mut names, other.into_iter())?;
                visit(other[0].and(Some(&names)))?
            }
        });
    }
    Ok(())
}

fn split<'t>(text: &'t [u8], separator: &Finder) -> impl Iterator<Item = &'t [u8]> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = match separator.needle() {
            &[byte] => memchr::memchr(byte, text),
            _ => separator.find(text),
        };
        rest = end.map(|end| &text[end + separator.needle().len()..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

fn visit_lists(
    column: &dyn LabelColumn,
    offsets: &[usize],
    nodes: &mut Vec<u32>,
    visit: &mut impl FnMut(Option<&Names>) -> Result<u32>,
) -> Result<()> {
    let (mut fields, mut names) = (Vec::new(), Names::new());
    for ends in offsets.windows(2) {
        fields.clear();
        fields.try_grow(ends[1] - ends[0])?;
        fields.resize(ends[1] - ends[0], None);
        for (piece, fields) in fields.chunks_mut(CHUNK).enumerate() {
            column.read(ends[0] + piece * CHUNK, fields);
        }
        set_names(&mut names, fields.iter().copied())?;
        nodes.push(visit(Some(&names))?);
    }
    Ok(())
}

fn check_table(columns: &[&dyn LabelColumn]) -> Result<()> {
    let Some(level) = columns.iter().position(|column| column.len() != columns[0].len()) else {
        return Ok(());
    };
    let (first, other) = (columns[0].len(), columns[level].len());
    Err(Error::invalid(format!(
        "row {} is of the wrong length: column 0 has {first} rows, and column {level} has {other}",
        first.min(other)
    )))
}

fn visit_table(
    columns: &[&dyn LabelColumn],
    len: usize,
    nodes: &mut Vec<u32>,
    visit: &mut impl FnMut(Option<&Names>) -> Result<u32>,
) -> Result<()> {
    let (mut chunks, mut names) = (mem::filled(columns.len(), [None; CHUNK])?, Names::new());
    for first in (0..len).step_by(CHUNK) {
        let rows = CHUNK.min(len - first);
        columns
            .iter()
            .zip(&mut chunks)
            .for_each(|(column, out)| column.read(first, &mut out[..rows]));
        for row in 0..rows {
            set_names(&mut names, chunks.iter().map(|chunk| chunk[row]))?;
            nodes.push(visit(Some(&names))?);
        }
    }
    Ok(())
}
