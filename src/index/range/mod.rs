//! Range minima and maxima of typed values, static or dynamic.
//!
//! The structures below see only keys. This layer adds what keys leave out: NaN, which is kept in a
//! set of its own so that one key order serves every policy, and the sign of zero.

mod borrowed;
mod bounds;
mod build;
mod codec;
mod dtype;
mod extremes;
mod keys;
mod lanes;
mod marks;
mod update;

pub use borrowed::{Borrowed, BorrowedIndex};
pub(crate) use build::with_key_type;
pub use codec::{Codec, Direction};
pub use dtype::{Class, Dtype, Number};
pub use extremes::{Extremes, Ties};
pub(super) use keys::rmq_over;
pub use lanes::Lanes;

use super::RangeMethod;
use crate::choices::named;
use crate::cpu::widen;
use crate::error::Error;
use crate::mem::{Buf, Stored};
use crate::parallel::CHUNK;
use crate::rmq::{Key, Span, Unchecked};
use crate::tree::NONE;
use keys::Keys;
use marks::Marks;

named! {
    /// What NaN means to a range index.
    enum NanPolicy as "nan_policy" {
        /// The first NaN of a range is its answer, as in NumPy.
        #[default]
        Propagate = "propagate",
        /// NaN is skipped. A range of nothing else has the value NaN, and no position.
        Omit = "omit",
        /// NaN is refused.
        Raise = "raise",
    }
}

impl NanPolicy {
    /// The error of [`Raise`](Self::Raise), for the NaN at `place`.
    #[cold]
    pub(crate) fn refusal(place: &str) -> Error {
        Error::invalid(format!("{place} is NaN, NaT or null, and nan_policy is \"raise\""))
    }
}

/// What kind of range index to build.
#[derive(Clone, Debug)]
pub struct RangeSpec {
    pub dtype: Dtype,
    pub direction: Direction,
    pub nan_policy: NanPolicy,
    /// `None` for a dynamic index.
    pub method: Option<RangeMethod>,
    /// `None` for a single series.
    pub lanes: Option<Lanes>,
}

impl RangeSpec {
    /// The name of the class, in Python and in saved files.
    pub fn class(&self) -> &'static str {
        match (self.method, self.direction) {
            (Some(_), Direction::Min) => "RangeMin",
            (Some(_), Direction::Max) => "RangeMax",
            (None, Direction::Min) => "DynamicRangeMin",
            (None, Direction::Max) => "DynamicRangeMax",
        }
    }
}

/// A range index of either kind.
#[allow(clippy::large_enum_variant, reason = "a box would add a read to every query")]
pub enum Storage {
    Copied(RangeIndex),
    Borrowed(Box<BorrowedIndex>),
}

#[cfg(feature = "files")]
impl Storage {
    /// What a saved file holds.
    pub fn contents(&self) -> crate::mem::Contents<'_> {
        match self {
            Self::Copied(index) => index.contents(),
            Self::Borrowed(index) => index.contents(true),
        }
    }
}

/// An index that holds its own copy of the values, as keys.
pub struct RangeIndex {
    spec: RangeSpec,
    codec: Codec,
    len: usize,
    keys: Keys,
    /// Absent until there is a NaN.
    nans: Option<Marks>,
    /// A bit per value. Absent until there is a `-0.0`.
    negative_zeros: Option<Buf<u64>>,
    /// What the values stand for, in their owner's words. It is only kept, and saved.
    pub meaning: Option<String>,
}

impl RangeIndex {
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

    /// The memory held or mapped.
    pub fn nbytes(&self) -> usize {
        self.keys.nbytes()
            + self.nans.nbytes()
            + self.negative_zeros.nbytes()
            + self.meaning.nbytes()
    }

    /// The bits of the value at `position`.
    pub fn value(&self, position: usize) -> u64 {
        match &self.negative_zeros {
            Some(words) if marks::bit(words, position) => self.codec.negative_zero(),
            _ => self.codec.decode(self.keys.key(position)),
        }
    }

    /// The bits of a range's best value, where its key might not tell them.
    fn value_by_position(&self, start: usize, stop: usize) -> u64 {
        let position = self.best_position(start, stop, Ties::First);
        position.map_or(self.codec.nan(), |position| self.value(position))
    }

    /// The answer for a range, given the position of its least key.
    fn with_nans(&self, start: usize, stop: usize, ties: Ties, least: usize) -> Option<usize> {
        match (&self.nans, self.spec.nan_policy, ties) {
            (None, ..) => Some(least),
            (Some(nans), NanPolicy::Propagate, Ties::First) => {
                nans.first_in(start, stop).or(Some(least))
            }
            (Some(nans), NanPolicy::Propagate, Ties::Last) => {
                nans.last_in(start, stop).or(Some(least))
            }
            (Some(nans), ..) => (!nans.contains(least)).then_some(least),
        }
    }
}

impl Extremes for RangeIndex {
    type Span = Span;

    #[inline(always)]
    fn span(start: usize, stop: usize) -> Span {
        // Made as one word, so that a vector of them needs no shuffles.
        bytemuck::cast(u64::from(start as u32) | (stop as u64) << 32)
    }

    fn cost(&self) -> usize {
        self.keys.cost()
    }

    #[inline]
    fn best_position(&self, start: usize, stop: usize, ties: Ties) -> Option<usize> {
        let least = self.keys.argmin(start, stop, ties);
        if self.nans.is_none() { Some(least) } else { self.with_nans(start, stop, ties, least) }
    }

    #[inline]
    fn best_value(&self, start: usize, stop: usize) -> u64 {
        if self.nans.is_none() && self.negative_zeros.is_none() {
            return self.codec.decode(self.keys.min(start, stop));
        }
        self.value_by_position(start, stop)
    }

    #[inline]
    fn search(&self, start: usize, stop: usize, bound: u64, which: Ties) -> Option<usize> {
        self.keys.search(start, stop, bound, which)
    }

    fn best_positions(&self, spans: &[Span], ties: Ties, out: &mut [i64]) {
        let found = &mut [0; CHUNK][..out.len()];
        self.keys.argmin_many(spans, ties, found);
        if self.nans.is_some() {
            for (span, found) in spans.iter().zip(&mut *found) {
                let (start, stop) = span.ends();
                let position = self.with_nans(start, stop, ties, *found as usize);
                *found = position.map_or(NONE, |position| position as u32);
            }
        }
        widen(found, out);
    }

    fn best_values<K: Key>(&self, spans: &[Span], out: &mut [K]) {
        self.keys.min_many(spans, bytemuck::cast_slice_mut(out));
        self.codec.decode_all(out);
        let nans = self.nans.as_ref().filter(|_| self.spec.nan_policy == NanPolicy::Propagate);
        if nans.is_none() && self.negative_zeros.is_none() {
            return;
        }
        for (span, out) in spans.iter().zip(out) {
            let (start, stop) = span.ends();
            if nans.is_some_and(|nans| nans.first_in(start, stop).is_some()) {
                *out = K::from_low_bits(self.codec.nan());
            } else if self.negative_zeros.is_some() && *out == K::default() {
                *out = K::from_low_bits(self.value_by_position(start, stop));
            }
        }
    }

    fn positions_in_one_pass(&self, ranges: Unchecked, ties: Ties, out: &mut [i64]) -> Option<()> {
        (self.nans.is_none() && ties == Ties::First).then_some(())?;
        self.keys.argmin_in_one_pass(ranges, out)
    }

    fn values_in_one_pass<K: Key>(&self, ranges: Unchecked, out: &mut [K]) -> Option<()> {
        let propagates = self.nans.is_some() && self.spec.nan_policy == NanPolicy::Propagate;
        (!propagates && self.negative_zeros.is_none()).then_some(())?;
        self.keys.min_in_one_pass(ranges, bytemuck::cast_slice_mut(out))?;
        self.codec.decode_all(out);
        Some(())
    }

    fn search_many<K: Key>(&self, spans: &[Span], bounds: &[K], which: Ties, out: &mut [i64]) {
        let found = &mut [0; CHUNK][..out.len()];
        self.keys.search_many(spans, bytemuck::cast_slice(bounds), which, found);
        widen(found, out);
    }
}
