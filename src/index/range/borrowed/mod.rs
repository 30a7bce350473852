//! A range index that reads its values where they lie, and adds under a bit for each.
//!
//! The values are cut into blocks of a few hundred. [`blocks`] keeps each one's least key, and
//! [`scan`] looks at the parts of blocks that a range's ends cut off. O(n) to build, and O(1) per
//! query. Positions are `usize`, so there is no limit of 2³¹.
//!
//! The values may change behind the index's back. What is read from them is only ever compared, and
//! every position comes from the range that was asked about, so the worst result is a wrong answer.

mod blocks;
#[cfg(feature = "files")]
mod saved;
mod scan;
mod strided;
mod values;
mod window;

pub use values::Borrowed;

use std::ops::Range;

use super::{Class, Codec, Direction, Extremes, NanPolicy, RangeSpec, Ties, with_key_type};
use crate::error::{Error, Result};
use crate::index::RangeMethod;
use crate::mem::Archive;
use crate::parallel::CHUNK;
use crate::rmq::Key;
use blocks::{BlockIndex, Structure};
use values::Strides;

/// The most values: with more, an offset in a block would not fit in 16 bits.
const LONGEST: u64 = (1 << 46) - 1;

/// An index of values that it does not copy.
pub struct BorrowedIndex {
    spec: RangeSpec,
    codec: Codec,
    /// The key of NaN, if the dtype has one.
    nan_key: Option<u64>,
    /// Whether there is a NaN, and it is the answer of any range that holds it.
    nan_wins: bool,
    len: usize,
    values: Borrowed,
    strides: Option<Strides>,
    structure: Box<dyn Structure>,
    /// Whether the values came out of the index's own file, and so count as its memory.
    holds_values: bool,
}

impl BorrowedIndex {
    /// Indexes `values`, reading each once.
    pub fn new(values: Borrowed, direction: Direction, nan_policy: NanPolicy) -> Result<Self> {
        Self::with_tables(values, direction, nan_policy, None)
    }

    /// The same, with the tables from `saved` if it has current ones.
    fn with_tables(
        values: Borrowed,
        direction: Direction,
        nan_policy: NanPolicy,
        saved: Option<&Archive>,
    ) -> Result<Self> {
        let (dtype, lanes, len) = (values.dtype.clone(), values.lanes.clone(), values.len());
        if len as u64 > LONGEST {
            return Err(Error::invalid(format!(
                "{len} values are more than the limit of {LONGEST}"
            )));
        }
        let spec =
            RangeSpec { dtype, direction, nan_policy, method: Some(RangeMethod::Auto), lanes };
        let strides = values.strides();
        let structure: Box<dyn Structure> = with_key_type!(spec.dtype.width, K => {
            let mut scanner = scan::scanner::<K>(&spec.dtype, direction);
            if let Some(strides) = strides.clone() {
                scanner = Box::new(strided::Strided { scanner, strides });
            }
            Box::new(BlockIndex::new(values.words(), scanner, saved)?)
        });
        let first_nan = structure.nan(&values, 0..len, Ties::First);
        if let (NanPolicy::Raise, Some(at)) = (nan_policy, first_nan) {
            return Err(NanPolicy::refusal(&format!("values[{}]", spec.describe(at))));
        }
        let codec = spec.codec();
        let nan_key = spec.dtype.has_nan().then(|| codec.encode(codec.nan()));
        let nan_wins = nan_policy == NanPolicy::Propagate && first_nan.is_some();
        Ok(Self {
            codec,
            nan_key,
            nan_wins,
            spec,
            len,
            values,
            strides,
            structure,
            holds_values: false,
        })
    }

    /// What kind of index this is.
    #[inline]
    pub fn spec(&self) -> &RangeSpec {
        &self.spec
    }

    /// The number of values.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The memory held or mapped, which leaves out values that are someone else's.
    pub fn nbytes(&self) -> usize {
        self.structure.tables().nbytes()
            + if self.holds_values { self.values.bytes().len() } else { 0 }
    }

    /// The bits of the value at `position`.
    fn value(&self, position: usize) -> u64 {
        let at = self.strides.as_ref().map_or(position, |strides| strides.locate(position));
        with_key_type!(self.spec.dtype.width, K => Into::<u64>::into(self.values.words::<K>()[at]))
    }

    /// The NaN that is a range's answer, if there is one.
    #[inline(always)]
    fn winning_nan(&self, range: Range<usize>, ties: Ties) -> Option<usize> {
        self.nan_wins.then(|| self.structure.nan(&self.values, range, ties))?
    }

    /// The position of a range's best value, given its least key and where that first is.
    #[inline(always)]
    fn position_from(
        &self,
        range: Range<usize>,
        ties: Ties,
        (key, first): (u64, usize),
    ) -> Option<usize> {
        self.winning_nan(range.clone(), ties).or_else(|| match ties {
            _ if Some(key) == self.nan_key => None,
            Ties::First => Some(first),
            Ties::Last => self.search(first + 1, range.end, key, ties).or(Some(first)),
        })
    }

    /// The bits of that value. It is read only if it is a zero, whose key leaves out its sign.
    fn value_from(&self, range: Range<usize>, (key, first): (u64, usize)) -> u64 {
        match self.codec.decode(key) {
            _ if self.winning_nan(range, Ties::First).is_some() => self.codec.nan(),
            0 if self.spec.dtype.class == Class::Float => self.value(first),
            bits => bits,
        }
    }
}

fn or_minus_one(position: Option<usize>) -> i64 {
    position.map_or(-1, |position| position as i64)
}

impl Extremes for BorrowedIndex {
    type Span = [usize; 2];

    #[inline(always)]
    fn span(start: usize, stop: usize) -> [usize; 2] {
        [start, stop]
    }

    /// A query may scan a few hundred values, or wait for the disk.
    fn cost(&self) -> usize {
        if self.strides.is_some() || self.values.bytes().len() > 1 << 30 { 128 } else { 8 }
    }

    fn best_position(&self, start: usize, stop: usize, ties: Ties) -> Option<usize> {
        self.position_from(start..stop, ties, self.structure.least(&self.values, start..stop))
    }

    fn best_value(&self, start: usize, stop: usize) -> u64 {
        self.value_from(start..stop, self.structure.least(&self.values, start..stop))
    }

    fn search(&self, start: usize, stop: usize, bound: u64, which: Ties) -> Option<usize> {
        self.structure.at_most(&self.values, start..stop, bound, which)
    }

    fn best_positions(&self, spans: &[[usize; 2]], ties: Ties, out: &mut [i64]) {
        let least = &mut [(0, 0); CHUNK][..spans.len()];
        self.structure.least_many(&self.values, spans, least);
        for ((&[start, stop], &least), out) in spans.iter().zip(&*least).zip(out) {
            *out = or_minus_one(self.position_from(start..stop, ties, least));
        }
    }

    fn best_values<K: Key>(&self, spans: &[[usize; 2]], out: &mut [K]) {
        if self
            .structure
            .least_of_short(&self.values, spans, bytemuck::cast_slice_mut(out))
            .is_some()
        {
            self.codec.decode_all(out);
            // The sign of a zero is not in its key, so that takes the position after all.
            if self.spec.dtype.class != Class::Float || !out.contains(&K::default()) {
                return;
            }
        }
        let least = &mut [(0, 0); CHUNK][..spans.len()];
        self.structure.least_many(&self.values, spans, least);
        out.iter_mut().zip(&*least).for_each(|(out, &(key, _))| *out = K::from_low_bits(key));
        self.codec.decode_all(out);
        if self.spec.dtype.class == Class::Float || self.nan_wins {
            for ((&[start, stop], &least), out) in spans.iter().zip(&*least).zip(out) {
                if self.nan_wins || *out == K::default() {
                    *out = K::from_low_bits(self.value_from(start..stop, least));
                }
            }
        }
    }

    fn search_many<K: Key>(
        &self,
        spans: &[[usize; 2]],
        bounds: &[K],
        which: Ties,
        out: &mut [i64],
    ) {
        for ((&[start, stop], &bound), out) in spans.iter().zip(bounds).zip(out) {
            *out = or_minus_one(self.search(start, stop, bound.into(), which));
        }
    }
}
