//! Range minima and maxima.

use std::marker::PhantomData;
use std::ops::Range;

use super::value::{Value, from_bits, to_bits};
use super::{batch, sized};
use crate::error::{Error, Result};
use crate::index::{
    Direction, NanPolicy, RangeIndex, RangeMethod, RangeSpec, check_position, check_range,
};
use crate::parallel::CHUNK;
use crate::rmq::Span;
use crate::tree::NONE;

pub(super) fn spec<T: Value>(
    direction: Direction,
    method: Option<RangeMethod>,
    nan_policy: NanPolicy,
) -> Result<RangeSpec> {
    Ok(RangeSpec { dtype: T::DTYPE.parse()?, direction, nan_policy, method })
}

pub(super) fn reader<T: Value>(values: &[T]) -> impl Fn(usize, &mut [u8]) + Sync {
    |start, out| out.copy_from_slice(&bytemuck::cast_slice(&values[start..])[..out.len()])
}

#[inline]
fn check(index: &RangeIndex, range: &Range<usize>) -> Result<()> {
    check_range(range.start as i128, range.end as i128, index.len())
}

/// Answers a batch with `kernel`. An empty range has no answer, and others have what `finish` says.
fn many<K: Copy + Default, A: Clone + Send>(
    index: &RangeIndex,
    ranges: &[Range<usize>],
    kernel: impl Fn(&[Span], &mut [K]) + Sync,
    finish: impl Fn(K) -> Option<A> + Sync,
) -> Result<Vec<Option<A>>> {
    batch(ranges, index.cost(), |ranges, out| -> Result<(), (usize, Error)> {
        let mut spans = [Span::default(); CHUNK];
        for (at, (range, span)) in ranges.iter().zip(&mut spans).enumerate() {
            *span = Span { start: range.start as u32, stop: range.end as u32 };
            if range.is_empty() || range.end > index.len() {
                check(index, range).map_err(|error| (at, error))?;
                *span = Span { start: 0, stop: 1 };
            }
        }
        let mut found = [K::default(); CHUNK];
        if !index.is_empty() {
            kernel(&spans[..ranges.len()], &mut found[..ranges.len()]);
        }
        for ((range, found), out) in ranges.iter().zip(found).zip(out) {
            *out = finish(found).filter(|_| !range.is_empty());
        }
        Ok(())
    })
}

macro_rules! queries {
    (
        $(#[$doc:meta])* $type:ident: $best:literal, $beyond:literal,
        $arg:ident, $arg_many:ident, $value:ident, $value_many:ident, $first:ident
    ) => {
        $(#[$doc])*
        ///
        /// Ranges are half-open, and ties go to the leftmost position. A range that is reversed or
        /// passes the end is an error of kind [`OutOfRange`](crate::ErrorKind::OutOfRange).
        pub struct $type<T> {
            index: RangeIndex,
            values: PhantomData<T>,
        }

        sized!($type<T>);

        impl<T: Value> $type<T> {
            #[doc = concat!("The position of the ", $best, " value; `None` if the range is empty,")]
            /// or holds only omitted NaN.
            pub fn $arg(&self, range: Range<usize>) -> Result<Option<usize>> {
                check(&self.index, &range)?;
                Ok((!range.is_empty()).then(|| self.index.best_position(range.start, range.end)).flatten())
            }

            #[doc = concat!("The ", $best, " value; `None` if the range is empty.")]
            pub fn $value(&self, range: Range<usize>) -> Result<Option<T>> {
                check(&self.index, &range)?;
                Ok((!range.is_empty()).then(|| from_bits(self.index.best_value(range.start, range.end))))
            }

            #[doc = concat!("[`", stringify!($arg), "`](Self::", stringify!($arg), ") for each range, several times faster than a loop.")]
            pub fn $arg_many(&self, ranges: &[Range<usize>]) -> Result<Vec<Option<usize>>> {
                let kernel = |spans: &[Span], out: &mut [u32]| self.index.best_positions(spans, out);
                many(&self.index, ranges, kernel, |at| (at != NONE).then_some(at as usize))
            }

            #[doc = concat!("[`", stringify!($value), "`](Self::", stringify!($value), ") for each range, several times faster than a loop.")]
            pub fn $value_many(&self, ranges: &[Range<usize>]) -> Result<Vec<Option<T>>> {
                let kernel = |spans: &[Span], out: &mut [T::Bits]| self.index.best_values(spans, out);
                many(&self.index, ranges, kernel, |bits| Some(bytemuck::cast(bits)))
            }

            #[doc = concat!("The first position whose value is ", $beyond, " `threshold`. NaN never is. O(log n).")]
            pub fn $first(&self, threshold: T, range: Range<usize>) -> Result<Option<usize>> {
                check(&self.index, &range)?;
                let threshold = self.index.spec().dtype.number(to_bits(threshold));
                Ok(self.index.first_beyond(threshold, range.start, range.end))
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
    /// # Ok::<(), concestor::Error>(())
    /// ```
    RangeMin: "least", "below", argmin, argmin_many, min, min_many, first_below
}
queries! {
    /// Maxima of ranges of a fixed array. By default O(n) to build and O(1) per query.
    RangeMax: "greatest", "above", argmax, argmax_many, max, max_many, first_above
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
    DynamicRangeMin: "least", "below", argmin, argmin_many, min, min_many, first_below
}
queries! {
    /// Maxima of ranges of an array that changes. O(log n) per query and per update.
    DynamicRangeMax: "greatest", "above", argmax, argmax_many, max, max_many, first_above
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
                let spec = spec::<T>($direction, Some(method), nan_policy)?;
                Ok(Self {
                    index: RangeIndex::new(spec, values.len(), &reader(values))?,
                    values: PhantomData,
                })
            }
        }

        impl<T: Value> $dynamic<T> {
            /// Indexes a copy of at most [`MAX_LEN`](crate::MAX_LEN) values. O(n).
            pub fn new(values: &[T]) -> Result<Self> {
                Self::with_nan_policy(values, NanPolicy::default())
            }

            /// The same, with a choice of what NaN means.
            pub fn with_nan_policy(values: &[T], nan_policy: NanPolicy) -> Result<Self> {
                let spec = spec::<T>($direction, None, nan_policy)?;
                Ok(Self {
                    index: RangeIndex::new(spec, values.len(), &reader(values))?,
                    values: PhantomData,
                })
            }

            /// Sets the value at `position`. An error changes nothing. O(log n).
            pub fn update(&mut self, position: usize, value: T) -> Result<()> {
                check_position("position", position as i128, self.len())?;
                let spec = self.index.spec();
                let bits = spec.admit(spec.dtype.number(to_bits(value)))?;
                self.index.update(&[(position as u32, bits)])
            }
        }
    };
}

constructors!(RangeMin, DynamicRangeMin, Direction::Min);
constructors!(RangeMax, DynamicRangeMax, Direction::Max);
