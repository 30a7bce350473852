//! A column of labels: all integers or all strings, with gaps.

use std::fmt;

use super::{Texts, TextsBuilder};
use crate::error::{Error, Result};
use crate::mem::{self, Archive, Buf, SavedArray, Stored, damaged};

/// An id, a name or an item: an integer or a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label<'a> {
    /// An integer.
    Int(i64),
    /// A string, as UTF-8. It is bytes so that a column can be searched without validating it.
    Text(&'a [u8]),
}

impl<'a> Label<'a> {
    /// The integer, if it is one.
    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        if let Self::Int(number) = self { Some(number) } else { None }
    }

    /// The string, if it is one.
    pub fn as_str(self) -> Option<&'a str> {
        str::from_utf8(self.as_bytes()?).ok()
    }

    #[inline(always)]
    pub(crate) fn as_bytes(self) -> Option<&'a [u8]> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

impl From<i64> for Label<'_> {
    fn from(number: i64) -> Self {
        Self::Int(number)
    }
}

impl<'a> From<&'a str> for Label<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.as_bytes())
    }
}

/// For messages: a string is quoted, so that `"7"` and `7` look different, and cut if long.
impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 120;
        match *self {
            Label::Int(number) => number.fmt(f),
            Label::Text(text) => {
                let (shown, rest) = text.split_at(text.len().min(SHOWN));
                let more = if rest.is_empty() { "" } else { "..." };
                write!(f, "{:?}{more}", String::from_utf8_lossy(shown))
            }
        }
    }
}

/// Labels by row.
pub enum Labels {
    /// The numbers, and which rows are missing. Rows past the end of that list are present.
    Ints(Buf<i64>, Vec<bool>),
    Texts(Texts),
}

impl From<Vec<i64>> for Labels {
    fn from(numbers: Vec<i64>) -> Self {
        Self::Ints(numbers.into(), Vec::new())
    }
}

impl Labels {
    /// The number of rows.
    pub fn len(&self) -> usize {
        match self {
            Self::Ints(numbers, _) => numbers.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A row's label; `None` if it is missing.
    #[inline(always)]
    pub fn get(&self, row: usize) -> Option<Label<'_>> {
        match self {
            Self::Ints(_, missing) if missing.get(row) == Some(&true) => None,
            Self::Ints(numbers, _) => numbers.get(row).map(|&number| Label::Int(number)),
            Self::Texts(texts) => texts.bytes(row).map(Label::Text),
        }
    }

    /// The strings, if that is what the labels are.
    #[inline]
    pub fn texts(&self) -> Option<&Texts> {
        match self {
            Self::Ints(..) => None,
            Self::Texts(texts) => Some(texts),
        }
    }

    /// A row's label, for a message.
    pub fn describe(&self, row: usize) -> String {
        self.get(row).map_or("None".into(), |label| label.to_string())
    }

    /// The given rows, in the given order. None of them may be a missing integer.
    pub fn select(&self, rows: &[u32]) -> Result<Self> {
        Ok(match self {
            Self::Ints(numbers, _) => {
                mem::collect(rows.iter().map(|&row| numbers[row as usize]))?.into()
            }
            Self::Texts(texts) => Self::Texts(texts.select(rows)?),
        })
    }

    /// These rows and then those of `more`. No integer is missing in either, and they are of one
    /// kind unless `more` is empty.
    pub fn extended(self, more: &Self) -> Result<Self> {
        Ok(match (self, more) {
            (labels, _) if more.is_empty() => labels,
            (Self::Texts(texts), Self::Texts(more)) => Self::Texts(texts.joined(more)?),
            (Self::Ints(numbers, _), Self::Ints(more, _)) => {
                let mut all = mem::with_capacity(numbers.len() + more.len())?;
                all.extend_from_slice(&numbers);
                all.extend_from_slice(more);
                all.into()
            }
            _ => return Err(Error::invalid("the ids mix integers and strings")),
        })
    }

    /// Collects labels, which are all strings if `texts` and otherwise all integers.
    pub fn collect<'a>(
        texts: bool,
        labels: impl ExactSizeIterator<Item = Option<Label<'a>>>,
    ) -> Result<Self> {
        if texts {
            let mut column = TextsBuilder::with_capacity(labels.len(), 0)?;
            for label in labels {
                column.push_utf8(match label {
                    Some(Label::Text(text)) => Some(text),
                    _ => None,
                })?;
            }
            return Ok(Self::Texts(column.finish()));
        }
        let (mut numbers, mut missing) = (mem::zeroed(labels.len())?, mem::zeroed(labels.len())?);
        for (row, label) in labels.enumerate() {
            match label {
                Some(Label::Int(number)) => numbers[row] = number,
                _ => missing[row] = true,
            }
        }
        Ok(Self::Ints(numbers.into(), missing))
    }
}

/// Only a column with no missing integers is ever stored.
impl Stored for Labels {
    fn columns<'a>(&'a self, name: &str, out: &mut Vec<SavedArray<'a>>) {
        match self {
            Self::Ints(numbers, _) => numbers.columns(&format!("{name}.ints"), out),
            Self::Texts(texts) => texts.columns(&format!("{name}.texts"), out),
        }
    }

    fn restore(name: &str, archive: &Archive) -> Result<Self> {
        let numbers = Option::restore(&format!("{name}.ints"), archive)?;
        match (numbers, Option::restore(&format!("{name}.texts"), archive)?) {
            (Some(numbers), None) => Ok(Self::Ints(numbers, Vec::new())),
            (None, Some(texts)) => Ok(Self::Texts(texts)),
            _ => Err(damaged(format_args!("{name:?} is neither integers nor strings"))),
        }
    }

    fn nbytes(&self) -> usize {
        match self {
            Self::Ints(numbers, _) => numbers.nbytes(),
            Self::Texts(texts) => texts.nbytes(),
        }
    }
}
