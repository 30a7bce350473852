//! Range minima and maxima of slices of a known type.

use std::marker::PhantomData;
use std::ops::Range;

use super::{AnyRange, Borrowed, Ranges, Search};
use crate::api::value::{Value, from_bits, to_bits};
use crate::api::{Projected, sized, to_positions};
use crate::error::Result;
use crate::index::{Direction, NanPolicy, RangeMethod, Ties};
use crate::mem;

/// Whether `range` is empty and within `index`. Here such a range has no answer, and is no error.
#[inline(always)]
fn is_allowed_empty(index: &AnyRange, range: &Range<usize>) -> bool {
    range.start == range.end && range.end <= index.len()
}

/// Calls `fill` with `ranges` as columns, and room for an answer to each.
fn many<A: Clone>(
    ranges: &[Range<usize>],
    blank: A,
    fill: impl FnOnce(Ranges, &mut [A]) -> Result<()>,
) -> Result<Vec<A>> {
    let starts = Projected(ranges, |range: &Range<usize>| range.start);
    let stops = Projected(ranges, |range: &Range<usize>| range.end);
    let mut answers = mem::filled(ranges.len(), blank)?;
    fill(Ranges::new(&starts, &stops), &mut answers)?;
    Ok(answers)
}

macro_rules! queries {
    (
        $(#[$doc:meta])* $type:ident: $best:literal, $beyond:literal,
        $arg:ident, $arg_many:ident, $value:ident, $value_many:ident, $first:ident,
        $last:ident, $last_arg:ident, $last_arg_many:ident, $arg_batch:ident, $value_batch:ident
    ) => {
        $(#[$doc])*
        ///
        /// Ranges are half-open, and ties go to the leftmost position. A range that is reversed or
        /// passes the end is an error of kind [`OutOfRange`](crate::ErrorKind::OutOfRange).
        pub struct $type<T> {
            pub(in crate::api) index: AnyRange,
            values: PhantomData<T>,
        }

        sized!($type<T>);

        impl<T: Value> $type<T> {
            #[doc = concat!("The position of the ", $best, " value; `None` if the range is empty,")]
            /// or holds only omitted NaN.
            #[inline]
            pub fn $arg(&self, range: Range<usize>) -> Result<Option<usize>> {
                if is_allowed_empty(&self.index, &range) { Ok(None) } else { self.index.position(range, Ties::First) }
            }

            #[doc = concat!("[`", stringify!($arg), "`](Self::", stringify!($arg), ") with ties going to the rightmost position.")]
            pub fn $last_arg(&self, range: Range<usize>) -> Result<Option<usize>> {
                if is_allowed_empty(&self.index, &range) { Ok(None) } else { self.index.position(range, Ties::Last) }
            }

            #[doc = concat!("The ", $best, " value; `None` if the range is empty.")]
            #[inline]
            pub fn $value(&self, range: Range<usize>) -> Result<Option<T>> {
                let has_value = !is_allowed_empty(&self.index, &range);
                has_value.then(|| self.index.value(range).map(from_bits)).transpose()
            }

            #[doc = concat!("[`", stringify!($arg), "`](Self::", stringify!($arg), ") for each range, several times faster than a loop.")]
            pub fn $arg_many(&self, ranges: &[Range<usize>]) -> Result<Vec<Option<usize>>> {
                to_positions(many(ranges, 0, |ranges, out| self.index.positions(ranges, Ties::First, Some(-1), out))?)
            }

            #[doc = concat!("[`", stringify!($last_arg), "`](Self::", stringify!($last_arg), ") for each range.")]
            pub fn $last_arg_many(&self, ranges: &[Range<usize>]) -> Result<Vec<Option<usize>>> {
                to_positions(many(ranges, 0, |ranges, out| self.index.positions(ranges, Ties::Last, Some(-1), out))?)
            }

            #[doc = concat!("[`", stringify!($value), "`](Self::", stringify!($value), ") for each range, several times faster than a loop.")]
            pub fn $value_many(&self, ranges: &[Range<usize>]) -> Result<Vec<Option<T>>> {
                many(ranges, None, |ranges, out| self.index.converted_values(ranges, None, out, |bits| Some(from_bits(bits))))
            }

            #[doc = concat!("[`", stringify!($arg), "`](Self::", stringify!($arg), ") of `starts[i]..stops[i]` for each `i`. The slices must have one length.")]
            pub fn $arg_batch(&self, starts: &[usize], stops: &[usize]) -> Result<Vec<Option<usize>>> {
                let mut positions = mem::zeroed(starts.len())?;
                self.index.positions(Ranges::new(&starts, &stops), Ties::First, Some(-1), &mut positions)?;
                to_positions(positions)
            }

            #[doc = concat!("[`", stringify!($value), "`](Self::", stringify!($value), ") of `starts[i]..stops[i]` for each `i`. The slices must have one length.")]
            pub fn $value_batch(&self, starts: &[usize], stops: &[usize]) -> Result<Vec<Option<T>>> {
                let mut values = mem::filled(starts.len(), None)?;
                self.index.converted_values(Ranges::new(&starts, &stops), None, &mut values, |bits| Some(from_bits(bits)))?;
                Ok(values)
            }

            #[doc = concat!("The first position whose value is ", $beyond, " `threshold`. See [`search`](Self::search).")]
            pub fn $first(&self, threshold: T, range: Range<usize>) -> Result<Option<usize>> {
                self.search(Search::FIRST, threshold, range)
            }

            #[doc = concat!("The last position whose value is ", $beyond, " `threshold`. See [`search`](Self::search).")]
            pub fn $last(&self, threshold: T, range: Range<usize>) -> Result<Option<usize>> {
                self.search(Search::LAST, threshold, range)
            }

            #[doc = concat!("The first or the last position whose value is ", $beyond, " `threshold`, or perhaps at it.")]
            /// NaN never is. O(log n), but for the methods `scan` and `sqrt`.
            pub fn search(&self, search: Search, threshold: T, range: Range<usize>) -> Result<Option<usize>> {
                self.index.search(search, self.index.dtype().number(to_bits(threshold)), range)
            }

            /// [`search`](Self::search) for each threshold and its range.
            pub fn search_many(&self, search: Search, thresholds: &[T], ranges: &[Range<usize>]) -> Result<Vec<Option<usize>>> {
                to_positions(many(ranges, 0, |ranges, out| self.index.search_many(search, &thresholds, ranges, out))?)
            }

            /// `index`, if it is of this type.
            #[cfg(feature = "files")]
            pub(in crate::api) fn cover(index: AnyRange, direction: Direction, dynamic: bool) -> Option<Self> {
                let kind = (index.dtype().to_string(), index.direction(), index.method().is_none());
                let fits = kind == (T::DTYPE.into(), direction, dynamic)
                    && index.meaning().is_none()
                    && index.shape_and_axis().is_none();
                fits.then_some(Self { index, values: PhantomData })
            }
        }
    };
}

queries! {
    /// Minima of ranges of a fixed array. By default O(n) to build and O(1) per query.
    ///
    /// ```
    /// let index = concestor::RangeMin::new(&[2, 4, 3, 1, 6, 7, 8, 9, 1, 7])?;
    /// assert_eq!(index.argmin(2..8)?, Some(3));
    /// assert_eq!(index.min_many(&[0..3, 4..8, 5..5])?, [Some(2), Some(6), None]);
    /// assert_eq!(index.min_batch(&[0, 4, 5], &[3, 8, 5])?, [Some(2), Some(6), None]);
    /// assert_eq!(index.argmin_batch(&[0, 4, 5], &[3, 8, 5])?, [Some(0), Some(4), None]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    RangeMin: "least", "below", argmin, argmin_many, min, min_many, first_below,
    last_below, last_argmin, last_argmin_many, argmin_batch, min_batch
}
queries! {
    /// Maxima of ranges of a fixed array. By default O(n) to build and O(1) per query.
    RangeMax: "greatest", "above", argmax, argmax_many, max, max_many, first_above,
    last_above, last_argmax, last_argmax_many, argmax_batch, max_batch
}
queries! {
    /// Minima of ranges of an array that changes. O(log n) per query and per update.
    ///
    /// ```
    /// let mut index = concestor::DynamicRangeMin::new(&[5, 4, 6, 2])?;
    /// index.update(2, 1)?;
    /// assert_eq!(index.first_below(3, 1..4)?, Some(2));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    DynamicRangeMin: "least", "below", argmin, argmin_many, min, min_many, first_below,
    last_below, last_argmin, last_argmin_many, argmin_batch, min_batch
}
queries! {
    /// Maxima of ranges of an array that changes. O(log n) per query and per update.
    DynamicRangeMax: "greatest", "above", argmax, argmax_many, max, max_many, first_above,
    last_above, last_argmax, last_argmax_many, argmax_batch, max_batch
}

macro_rules! constructors {
    ($fixed:ident, $dynamic:ident, $direction:expr) => {
        impl<T: Value> $fixed<T> {
            /// Indexes a copy of at most [`MAX_LEN`](crate::MAX_LEN) values, with the defaults.
            pub fn new(values: &[T]) -> Result<Self> {
                Self::with_options(values, RangeMethod::default(), NanPolicy::default())
            }

            /// The same, with a choice of method and of what NaN means.
            pub fn with_options(
                values: &[T],
                method: RangeMethod,
                nan_policy: NanPolicy,
            ) -> Result<Self> {
                let index = AnyRange::new(&values, $direction, method, nan_policy)?;
                Ok(Self { index, values: PhantomData })
            }

            /// Indexes values without copying them, however many. See [`AnyRange::borrowing`].
            pub fn borrowing(
                values: impl AsRef<[T]> + Send + Sync + 'static,
                nan_policy: NanPolicy,
            ) -> Result<Self> {
                let index = AnyRange::borrowing(Borrowed::new(values)?, $direction, nan_policy)?;
                Ok(Self { index, values: PhantomData })
            }

            /// See [`AnyRange::save_tables`].
            #[cfg(feature = "files")]
            pub fn save_tables(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
                self.index.save_tables(path)
            }
        }

        impl<T: Value> $dynamic<T> {
            /// Indexes a copy of at most [`MAX_LEN`](crate::MAX_LEN) values. O(n).
            pub fn new(values: &[T]) -> Result<Self> {
                Self::with_nan_policy(values, NanPolicy::default())
            }

            /// The same, with a choice of what NaN means.
            pub fn with_nan_policy(values: &[T], nan_policy: NanPolicy) -> Result<Self> {
                let index = AnyRange::dynamic(&values, $direction, nan_policy)?;
                Ok(Self { index, values: PhantomData })
            }

            /// Sets the value at `position`. An error changes nothing. O(log n).
            pub fn update(&mut self, position: usize, value: T) -> Result<()> {
                self.index.update(position, self.index.dtype().number(to_bits(value)))
            }

            /// Sets the value at each position, in order. If any is refused, nothing changes.
            pub fn update_many(&mut self, positions: &[usize], values: &[T]) -> Result<()> {
                self.index.update_many(&positions, &values)
            }
        }
    };
}

constructors!(RangeMin, DynamicRangeMin, Direction::Min);
constructors!(RangeMax, DynamicRangeMax, Direction::Max);
