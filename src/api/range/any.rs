//! The range index whose type of value is known only at run time. Every range query is here or
//! in `search`, and the typed indexes are thin covers over it.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::spans::{Extent, Ranges, empty_range, lanes_mismatch};
use crate::api::column::{
    IntColumn, NumberColumn, ValueColumn, check_position, check_range, check_rows, read_positions,
};
use crate::api::value::{Value, as_bits};
use crate::error::{Error, Result};
use crate::index::{
    Class, Direction, Dtype, Extremes, Lanes, NanPolicy, Number, RangeIndex, RangeMethod,
    RangeSpec, Storage, Ties, with_key_type,
};
use crate::parallel::{CHUNK, for_each_chunk};
use crate::rmq::{Key, Unchecked};
use crate::{host, mem};

/// Range minima or maxima of values of any [`Dtype`], fixed or dynamic.
///
/// A range's *extreme* is its minimum or its maximum, as the [`Direction`] says.
/// A range that is reversed or passes the end is an error of kind
/// [`OutOfRange`](crate::ErrorKind::OutOfRange), and an empty one is an error unless there is a
/// default.
///
/// ```
/// use concestor::Ties;
/// use concestor::range::{AnyRange, Direction, Ranges};
///
/// let values = [2.5f32, 4.0, 3.0];
/// let index = AnyRange::new(&values, Direction::Max, Default::default(), Default::default())?;
/// let mut positions = [0; 2];
/// index.positions(Ranges::new(&[0, 2], &[3, 2]), Ties::First, Some(-1), &mut positions)?;
/// assert_eq!(positions, [1, -1]);
/// # Ok::<(), concestor::Error>(())
/// ```
pub struct AnyRange {
    pub(in crate::api) index: Storage,
}

/// Evaluates `$body` with `$index` as the [`Extremes`] inside an [`AnyRange`].
macro_rules! with_index {
    ($range:expr, $index:ident => $body:expr) => {{
        match &$range.index {
            $crate::index::Storage::Copied($index) => $body,
            $crate::index::Storage::Borrowed(boxed) => {
                let $index = &**boxed;
                $body
            }
        }
    }};
}
pub(super) use with_index;

impl std::fmt::Debug for AnyRange {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("AnyRange").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl AnyRange {
    /// Indexes a copy of at most [`MAX_LEN`](crate::MAX_LEN) values, which then never change.
    pub fn new(
        values: &dyn ValueColumn,
        direction: Direction,
        method: RangeMethod,
        nan_policy: NanPolicy,
    ) -> Result<Self> {
        let dtype = values.dtype()?;
        Self::build(
            values,
            RangeSpec { dtype, direction, nan_policy, method: Some(method), lanes: None },
        )
    }

    /// The same for an array of `shape`, with ranges that run along `axis`.
    ///
    /// Each choice of a place on the other axes is a *lane*. Lanes are numbered in row-major order,
    /// and `values` holds one after another: it is the array with `axis` moved to the end. Only
    /// batches can be asked, with ranges [in lanes](Ranges::in_lanes).
    ///
    /// ```
    /// use concestor::range::{AnyRange, Direction, Ranges};
    ///
    /// let (rows, method, nan_policy) = ([5, 4, 6, 1, 3, 2], Default::default(), Default::default());
    /// let index = AnyRange::with_lanes(&rows, &[2, 3], 1, Direction::Min, method, nan_policy)?;
    /// let mut least = [0; 2];
    /// index.values(Ranges::new(&[0, 1], &[3, 3]).in_lanes(&[0, 1]), None, &mut least)?;
    /// assert_eq!(least, [4, 2]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn with_lanes(
        values: &dyn ValueColumn,
        shape: &[usize],
        axis: usize,
        direction: Direction,
        method: RangeMethod,
        nan_policy: NanPolicy,
    ) -> Result<Self> {
        let (dtype, lanes) = (values.dtype()?, Some(Lanes::new(shape, axis, values.len())?));
        Self::build(values, RangeSpec { dtype, direction, nan_policy, method: Some(method), lanes })
    }

    /// The same for values that can be [updated](Self::update). Queries then cost O(log n).
    pub fn dynamic(
        values: &dyn ValueColumn,
        direction: Direction,
        nan_policy: NanPolicy,
    ) -> Result<Self> {
        let dtype = values.dtype()?;
        Self::build(values, RangeSpec { dtype, direction, nan_policy, method: None, lanes: None })
    }

    fn build(values: &dyn ValueColumn, spec: RangeSpec) -> Result<Self> {
        let build = || RangeIndex::new(spec, values.len(), &|first, out| values.read(first, out));
        let mut index = host::run(values.len(), build)?;
        index.meaning = values.meaning().map(Into::into);
        Ok(Self { index: Storage::Copied(index) })
    }

    /// The [`meaning`](ValueColumn::meaning) of the column that it was built from.
    pub fn meaning(&self) -> Option<&str> {
        match &self.index {
            Storage::Copied(index) => index.meaning.as_deref(),
            Storage::Borrowed(_) => None,
        }
    }

    #[inline(always)]
    pub(super) fn spec(&self) -> &RangeSpec {
        with_index!(self, index => index.spec())
    }

    pub(super) fn extent(&self) -> Extent {
        Extent { len: self.len(), lanes: self.spec().lanes.as_ref().map(Lanes::count) }
    }

    /// The number of values, or the length of the axis if there is one.
    #[inline]
    pub fn len(&self) -> usize {
        self.spec().lanes.as_ref().map_or(with_index!(self, index => index.len()), Lanes::len)
    }

    /// Whether [`len`](Self::len) is zero.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// All the memory held now, in bytes.
    pub fn nbytes(&self) -> usize {
        with_index!(self, index => index.nbytes())
    }

    /// The shape and the axis, for an index [with lanes](Self::with_lanes).
    pub fn shape_and_axis(&self) -> Option<(&[usize], usize)> {
        self.spec().lanes.as_ref().map(|lanes| (&lanes.shape[..], lanes.axis))
    }

    /// The type of the values.
    #[inline]
    pub fn dtype(&self) -> &Dtype {
        &self.spec().dtype
    }

    /// Whether it finds minima or maxima.
    pub fn direction(&self) -> Direction {
        self.spec().direction
    }

    /// What NaN means.
    pub fn nan_policy(&self) -> NanPolicy {
        self.spec().nan_policy
    }

    /// The algorithm; `None` for a dynamic index.
    pub fn method(&self) -> Option<RangeMethod> {
        self.spec().method
    }

    #[inline(always)]
    pub(super) fn check(&self, range: &Range<usize>, allow_empty: bool) -> Result<()> {
        let is_valid = with_index!(self, index => {
            let is_in_order = if allow_empty { range.start <= range.end } else { !range.is_empty() };
            is_in_order & (range.end <= index.len()) & index.spec().lanes.is_none()
        });
        if is_valid { Ok(()) } else { Err(self.refusal(range.start, range.end)) }
    }

    /// What is wrong with a range that has failed the [`check`](Self::check).
    #[cold]
    fn refusal(&self, start: usize, stop: usize) -> Error {
        match check_range(start as i128, stop as i128, self.len()) {
            _ if self.spec().lanes.is_some() => lanes_mismatch(),
            Err(error) => error,
            Ok(_) => empty_range(start as i128, String::new()),
        }
    }

    /// The position of the range's extreme; `None` if it holds only omitted NaN.
    #[inline(always)]
    pub fn position(&self, range: Range<usize>, ties: Ties) -> Result<Option<usize>> {
        self.check(&range, false)?;
        Ok(with_index!(self, index => index.best_position(range.start, range.end, ties)))
    }

    /// The bits of the range's extreme, which [`Dtype::number`] reads.
    #[inline(always)]
    pub fn value(&self, range: Range<usize>) -> Result<u64> {
        self.check(&range, false)?;
        Ok(with_index!(self, index => index.best_value(range.start, range.end)))
    }

    /// Answers each chunk of `ranges` with `kernel`, which sees no empty one. Those get `default`.
    /// The index is first given the chance to answer a chunk `in_one_pass`.
    fn fill<I: Extremes, T: Copy + Send + Sync>(
        &self,
        index: &I,
        ranges: Ranges,
        default: Option<T>,
        out: &mut [T],
        in_one_pass: impl Fn(Unchecked, &mut [T]) -> Option<()> + Sync,
        kernel: impl Fn(&[I::Span], &mut [T]) + Sync,
    ) -> Result<()> {
        let extent = self.extent();
        ranges.check_rows(extent, out.len())?;
        let in_place = ranges.in_place();
        for_each_chunk(out, index.cost(), |first, out| {
            if in_place.and_then(|all| in_one_pass(all.from(first), out)).is_some() {
                return Ok(());
            }
            crate::cpu::prefetch_all(out);
            let spans = &mut [I::Span::default(); CHUNK][..out.len()];
            let mut is_empty = [false; CHUNK];
            let any_empty =
                ranges.read(extent, first, spans, I::span, default.and(Some(&mut is_empty)))?;
            let Some(default) = default.filter(|_| any_empty) else {
                kernel(spans, out);
                return Ok(());
            };
            for (span, is_empty) in spans.iter_mut().zip(is_empty) {
                *span = select(is_empty, I::span(0, 1), *span);
            }
            if extent.len > 0 {
                kernel(spans, out);
            }
            for (out, is_empty) in out.iter_mut().zip(is_empty) {
                *out = if is_empty { default } else { *out };
            }
            Ok(())
        })
    }

    /// Turns positions among all the lanes into positions along the axis. -1 stays as it is.
    pub(super) fn count_within_lanes(&self, positions: &mut [i64]) {
        if let Some(len) = self.spec().lanes.as_ref().map(Lanes::len) {
            let found = positions.iter_mut().filter(|position| **position > 0);
            found.for_each(|position| *position %= len.max(1) as i64);
        }
    }

    /// [`position`](Self::position) for each range, with -1 for `None`.
    pub fn positions(
        &self,
        ranges: Ranges,
        ties: Ties,
        default: Option<i64>,
        out: &mut [i64],
    ) -> Result<()> {
        with_index!(self, index => {
            let in_one_pass =
                |ranges: Unchecked, out: &mut _| index.positions_in_one_pass(ranges, ties, out);
            self.fill(index, ranges, default, out, in_one_pass, |spans, out| {
                index.best_positions(spans, ties, out);
                self.count_within_lanes(out);
            })
        })
    }

    /// [`value`](Self::value) for each range. The bits are written as they are, so `T` is any type as
    /// wide as the values.
    ///
    /// # Errors
    /// Besides a bad range, if the dtype cannot hold `default`.
    pub fn values<T: Value>(
        &self,
        ranges: Ranges,
        default: Option<Number>,
        out: &mut [T],
    ) -> Result<()> {
        self.values_as_bytes(ranges, default, bytemuck::cast_slice_mut(as_bits(out, self.dtype())?))
    }

    /// It is not generic, so that its callers do not compile the queries again.
    fn values_as_bytes(
        &self,
        ranges: Ranges,
        default: Option<Number>,
        out: &mut [u8],
    ) -> Result<()> {
        let dtype = self.dtype();
        let default = default.map(|number| {
            dtype.hold(number).ok_or_else(|| {
                Error::invalid(format!(
                    "default {number} cannot be held by the result, whose dtype is {dtype}"
                ))
            })
        });
        let default = default.transpose()?;
        with_index!(self, index => with_key_type!(dtype.width, K => {
            let (default, out) = (default.map(K::from_low_bits), bytemuck::cast_slice_mut(out));
            let in_one_pass = |ranges: Unchecked, out: &mut _| index.values_in_one_pass(ranges, out);
            self.fill(index, ranges, default, out, in_one_pass, |spans, out| {
                index.best_values(spans, out);
            })
        }))
    }

    /// Calls `convert` on the bits of each range's extreme. An empty range gets `default`.
    pub(super) fn converted_values<T: Copy + Send + Sync>(
        &self,
        ranges: Ranges,
        default: T,
        out: &mut [T],
        convert: impl Fn(u64) -> T + Sync,
    ) -> Result<()> {
        with_index!(self, index => self.fill(index, ranges, Some(default), out, |_, _| None, |spans, out| {
            with_key_type!(self.dtype().width, K => {
                let found = &mut [K::default(); CHUNK][..out.len()];
                index.best_values(spans, found);
                out.iter_mut().zip(found).for_each(|(out, bits)| *out = convert(Into::<u64>::into(*bits)));
            })
        }))
    }

    /// [`value`](Self::value) for each range as a float, and NaN for an empty range.
    ///
    /// # Errors
    /// Besides a bad range, if an answer is an integer that `f64` would round.
    pub fn float_values(&self, ranges: Ranges, out: &mut [f64]) -> Result<()> {
        let dtype = self.dtype();
        self.converted_values(ranges, f64::NAN, out, |bits| match dtype.number(bits) {
            // No integer is infinite, so that can mark one which is rounded.
            Number::Int(int) if int.unsigned_abs() > 1 << 53 && int as f64 as i128 != int => {
                f64::INFINITY
            }
            Number::Int(int) if int < 0 => int as i64 as f64,
            Number::Int(int) => int as u64 as f64,
            Number::Float(float) => float,
        })?;
        let can_round = dtype.width == 8 && dtype.class != Class::Float;
        match can_round.then(|| out.iter().position(|answer| answer.is_infinite())).flatten() {
            None => Ok(()),
            Some(row) => Err(Error::invalid(format!(
                "a default of NaN makes the result float64, which would round the answer at position \
                 {}: pass an integer default, or ask for positions",
                ranges.position(row)
            ))),
        }
    }

    #[inline(always)]
    fn dynamic_index(&mut self) -> Result<&mut RangeIndex> {
        match &mut self.index {
            Storage::Copied(index) if index.spec().method.is_none() => Ok(index),
            _ => Err(Error::invalid("only a dynamic index can be updated")),
        }
    }

    /// Sets the value at `position`, in a dynamic index. An error changes nothing. O(log n).
    #[inline]
    pub fn update(&mut self, position: usize, value: Number) -> Result<()> {
        let index = self.dynamic_index()?;
        check_position("index", position as i128, index.len())?;
        index.update(&[(position as u32, index.spec().admit(value)?)])
    }

    /// Sets the value at each position, in order. If any is refused, nothing changes.
    pub fn update_many(
        &mut self,
        positions: &dyn IntColumn,
        values: &dyn NumberColumn,
    ) -> Result<()> {
        let index = self.dynamic_index()?;
        check_rows(positions.len(), [values.len()])?;
        mem::check_fits(16 * positions.len() as u128, "the batch of updates")?;
        let mut changes = mem::zeroed::<(u32, u64)>(positions.len())?;
        for_each_chunk(&mut changes, 1, |first, out| {
            let (mut at, mut numbers) = ([0; CHUNK], [Number::Int(0); CHUNK]);
            read_positions(positions, "index", index.len(), first, &mut at[..out.len()])?;
            values.read(first, &mut numbers[..out.len()]);
            for (i, out) in out.iter_mut().enumerate() {
                let bits = index.spec().admit(numbers[i]);
                *out = (at[i], bits.map_err(|error| error.at(positions.position(first + i)))?);
            }
            Ok(())
        })?;
        host::run(changes.len(), || index.update_many(&changes))
    }
}
