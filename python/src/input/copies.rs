//! Labels copied out of Python objects, so that the core can read them without the GIL.

use concestor::__private::{Grow, with_capacity};
use concestor::Label;
use concestor::column::{Column, LabelColumn};

use crate::failure::Result;

/// Integers with gaps.
pub struct IntLabels {
    pub ints: Vec<i64>,
    /// It is not zero where a row is missing. Rows past its end are present.
    pub missing: Vec<u8>,
}

impl Column for IntLabels {
    fn len(&self) -> usize {
        self.ints.len()
    }
}

impl LabelColumn for IntLabels {
    fn read<'a>(&'a self, first: usize, out: &mut [Option<Label<'a>>]) {
        for (out, row) in out.iter_mut().zip(first..) {
            let is_present = self.missing.get(row).is_none_or(|&flag| flag == 0);
            *out = is_present.then_some(Label::Int(self.ints[row]));
        }
    }
}

/// What a row of [`MixedLabels`] holds, in the low two bits of its end.
const MISSING: usize = 0;
const INT: usize = 1;
const TEXT: usize = 2;

/// Integers, strings and gaps, in any mixture.
pub struct MixedLabels {
    /// Where each row ends in `bytes`, above its kind.
    ends: Vec<usize>,
    bytes: Vec<u8>,
    /// How the first gap is shown. An error is only ever about the first.
    first_missing: Option<String>,
}

impl MixedLabels {
    pub fn with_capacity(rows: usize) -> Result<Self> {
        let (ends, bytes) = (with_capacity(rows)?, with_capacity(rows.saturating_mul(8))?);
        Ok(Self { ends, bytes, first_missing: None })
    }

    #[inline(always)]
    fn push_bytes(&mut self, bytes: &[u8], kind: usize) -> Result<()> {
        self.bytes.try_extend(bytes)?;
        Ok(self.ends.try_push(self.bytes.len() << 2 | kind)?)
    }

    #[inline(always)]
    pub fn push(&mut self, label: Label) -> Result<()> {
        match label {
            Label::Int(int) => self.push_bytes(&int.to_ne_bytes(), INT),
            Label::Text(text) => self.push_bytes(text, TEXT),
        }
    }

    /// Appends a gap, or an object that can be nobody's label.
    pub fn push_missing(&mut self, show: impl FnOnce() -> Result<String>) -> Result<()> {
        if self.first_missing.is_none() {
            self.first_missing = Some(show()?);
        }
        self.push_bytes(&[], MISSING)
    }
}

impl Column for MixedLabels {
    fn len(&self) -> usize {
        self.ends.len()
    }
}

impl LabelColumn for MixedLabels {
    fn read<'a>(&'a self, first: usize, out: &mut [Option<Label<'a>>]) {
        let mut start = first.checked_sub(1).map_or(0, |above| self.ends[above] >> 2);
        for (&end, out) in self.ends[first..].iter().zip(out) {
            let bytes = &self.bytes[std::mem::replace(&mut start, end >> 2)..end >> 2];
            *out = match end & 3 {
                TEXT => Some(Label::Text(bytes)),
                INT => bytes.first_chunk().map(|&bytes| Label::Int(i64::from_ne_bytes(bytes))),
                _ => None,
            };
        }
    }

    fn describe_missing(&self, _: usize) -> String {
        self.first_missing.clone().unwrap_or_default()
    }
}
