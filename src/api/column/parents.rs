//! Reading a column of parents, in which some values may stand for "no parent".

use super::{Column, Content, LabelColumn, collect_labels, for_each_row};
use crate::error::Result;
use crate::labels::{Label, Labels, Texts, TextsBuilder};
use crate::mem::Grow;
use crate::naming::Ids;
use crate::sort::sort;
use crate::tree::NONE;

/// The values that stand for "no parent". An integer and the text that spells it are one value,
/// since a table's reader may give either.
pub struct RootMarks {
    ints: Vec<i64>,
    texts: Ids,
    /// Of the texts. Most ids are longer, and need not be hashed.
    longest: usize,
    /// Whether the empty string is a mark, even if it is not among the texts.
    has_empty: bool,
}

impl RootMarks {
    pub fn new(values: Option<&dyn LabelColumn>) -> Result<Self> {
        let (mut ints, mut texts, mut longest) = (Vec::new(), TextsBuilder::default(), 0);
        for_each_row(values.unwrap_or(&[0i64; 0]), |_, label| {
            let Some(label) = label else { return Ok(()) };
            let int = label.as_int().or_else(|| label.as_str()?.parse().ok());
            ints.try_extend(int.as_slice())?;
            let digits = label.as_int().map(|int| int.to_string()).unwrap_or_default();
            let text = label.as_bytes().unwrap_or(digits.as_bytes());
            longest = longest.max(text.len());
            texts.push_utf8(Some(text))
        })?;
        sort(&mut ints)?;
        let texts = Ids::new(Labels::Texts(texts.finish()), None)?;
        Ok(Self { ints, texts, longest, has_empty: false })
    }

    #[inline]
    fn has(&self, label: Label) -> bool {
        match label {
            Label::Int(int) => self.ints.binary_search(&int).is_ok(),
            Label::Text([]) if self.has_empty => true,
            Label::Text(text) => {
                text.len() <= self.longest
                    && self.texts.lookup.find(&self.texts.labels, label) != NONE
            }
        }
    }

    /// Turns each of `parents` that is a mark into -1.
    pub fn apply(&self, parents: &mut [i64]) {
        if !self.ints.is_empty() {
            parents.iter_mut().filter(|int| self.has(Label::Int(**int))).for_each(|int| *int = -1);
        }
    }
}

/// A column whose marks read as missing.
struct Unmarked<'a>(&'a dyn LabelColumn, RootMarks);

impl Column for Unmarked<'_> {
    fn len(&self) -> usize {
        self.0.len()
    }
}

impl LabelColumn for Unmarked<'_> {
    fn read<'a>(&'a self, first: usize, out: &mut [Option<Label<'a>>]) {
        self.0.read(first, out);
        out.iter_mut().for_each(|label| *label = label.filter(|&label| !self.1.has(label)));
    }
}

/// Copies of the arguments `child` and `parent`. A parent is missing if it is one of `no_parent`, or
/// an empty string that is no row's child.
pub fn collect_edges(
    child: &dyn LabelColumn,
    parent: &dyn LabelColumn,
    no_parent: Option<&dyn LabelColumn>,
) -> Result<[(&'static str, Labels); 2]> {
    let children = collect_labels(child, "child", Content::Ids)?;
    let mut marks = RootMarks::new(no_parent)?;
    let has_empty =
        |texts: &Texts| (0..texts.len()).any(|row| texts.bytes(row).is_some_and(<[u8]>::is_empty));
    marks.has_empty = !children.texts().is_some_and(has_empty);
    let parents = collect_labels(&Unmarked(parent, marks), "parent", Content::Ids)?;
    Ok([("child", children), ("parent", parents)])
}
