//! `rolling_min` and its three siblings.

use concestor::Rolling;
use concestor::range::{Direction, Dtype};
use pyo3::prelude::*;

use crate::array::new_values;
use crate::failure::{Failure, Result};
use crate::input::{Item, Numbers, Passed, Rounding, Values, axis_of, group_numbers, one_int};
use crate::layout::tuple;
use crate::{Object, adapters, output};

/// A call's arguments.
struct Call<'a, 'py> {
    values: &'a Object<'py>,
    window: &'a Object<'py>,
    by: Option<&'a Object<'py>>,
    groups: Option<&'a Object<'py>>,
    align: &'a str,
    min_count: Passed<'py>,
    axis: Passed<'py>,
    nan_policy: &'a str,
    /// `None` if values are wanted, and not positions.
    ties: Option<&'a str>,
}

impl<'py> Call<'_, 'py> {
    fn answer(self, direction: Direction) -> Result<Object<'py>> {
        let py = self.values.py();
        let (align, nan_policy) = (self.align.parse()?, self.nan_policy.parse()?);
        let ties = self.ties.map(str::parse).transpose()?;
        let min_count = self.min_count.0.map_or(Ok(1), |count| one_int(&count, "min_count"))?;
        if min_count < 0 {
            return Err(Failure::value(format!(
                "min_count is {min_count}, but cannot be negative"
            )));
        }
        let (window, by, widths_may_be_null): (Object, Option<Object>, bool) =
            match (Item::small_int(self.window), self.by) {
                (Some(_), None) => (self.window.clone(), None, false),
                _ => adapters::WINDOW.call(py, (self.window, self.by))?.extract()?,
            };
        let nullable = ties.is_none() && (min_count > 1 || widths_may_be_null);
        let values = &Values::rolled(self.values, nullable, false)?;
        let is_transposed = values.is_transposed;
        let shape = values.shape();
        let axis = axis_of(self.axis.0.as_ref(), shape.len())?;
        let axis = if is_transposed { shape.len() - 1 - axis } else { axis };

        let integers: Dtype = "int64".parse()?;
        let mut sizes = Numbers::new(&window, "window", &integers, Rounding::Up)?;
        if !matches!(sizes, Numbers::One(_)) {
            one_dimensional("window", sizes.array().layout().shape())?;
        }
        let mut rolling = match sizes {
            Numbers::One(size) => Rolling::new(size),
            _ => Rolling::per_row(&sizes),
        };
        let by = by.as_ref().map(Values::of_array).transpose()?;
        if let Some(by) = &by {
            one_dimensional("by", by.shape())?;
            rolling = rolling.by(by);
        }
        let keys =
            self.groups.map(|keys| group_numbers(keys, "groups", Some(shape[axis]))).transpose()?;
        if let Some(keys) = &keys {
            rolling = rolling.groups(keys);
        }
        let rolling = rolling.along(shape, axis).align(align).nan_policy(nan_policy);
        let rolling = rolling.min_count(min_count.try_into().unwrap_or(usize::MAX));

        let answers = if let Some(ties) = ties {
            output::ints(py, shape, |out| rolling.ties(ties).positions(values, direction, out))
        } else {
            let dtype = values.numpy_dtype(py)?;
            new_values!(shape, dtype, |out| rolling.values(values, direction, out))
        };
        let answers = if is_transposed { answers?.getattr("T")? } else { answers? };
        Ok(match values.meaning.as_ref().filter(|_| ties.is_none()) {
            Some(meaning) => meaning.bind(py).call_method1("decode", (answers,))?,
            None => answers,
        })
    }
}

fn one_dimensional(name: &str, shape: &[usize]) -> Result<()> {
    match shape {
        [_] => Ok(()),
        _ => Err(Failure::value(format!(
            "{name} must be one-dimensional, but has shape {}",
            tuple(shape)
        ))),
    }
}

/// The parameters of all four functions.
macro_rules! parameters {
    () => {
        r#"Parameters
----------
values : array_like
    Numbers, times or ordered categories, of any shape; or a data frame. Nulls are NaN.
window : int, timedelta, str or array_like
    The width in rows, at least 1. With `by` it is a positive span instead: a number if `by` holds
    numbers, and otherwise a timedelta or text such as ``"3D"`` or ``"1h30min"``, in which a day is
    24 hours. An array gives each row its own width or span, and a row whose own is null has no
    answer. A window is cut at the ends of the array.
by : array_like, optional
    The time, or any other number, of each row. It ascends or descends within each group, and may
    repeat. Windows follow the rows' order either way.
groups : array_like, optional
    A key for each row, in any order, or a table of several keys. A window holds only rows with its
    own row's key. Null keys are one more group.
align : {"right", "left", "center"}, default "right"
    ``"right"`` ends the window at its row, as pandas does: a span is ``(t - window, t]``, without
    the later rows that have the same time. ``"left"`` is its mirror image, and looks forward.
    ``"center"`` is pandas' ``center=True``.
min_count : int, default 1
    A window with fewer values than this that are not NaN has no answer.
axis : int, default 0
    The axis that the window moves along. `window`, `by` and `groups` follow it.
nan_policy : {"omit", "propagate", "raise"}, default "omit"
    Whether NaN is skipped, is the answer of any window that holds it, or is refused."#
    };
}

/// The errors and the cost of all four functions.
macro_rules! raises_and_notes {
    () => {
        r#"Raises
------
ValueError
    If a width is below one row or a span is not positive; if `by` is not sorted or has a null; if a
    column has the wrong length; or if NaN is refused.
TypeError
    If `window` is of the wrong kind for `by`.

Notes
-----
O(n) whatever the width, on several threads, with no index kept. Spans that differ from row to row
cost O(log n) each."#
    };
}

/// Defines the functions for the value and for the position of one extreme.
macro_rules! rolling_functions {
    (
        $extreme:literal, $direction:expr,
        $(#[$value_examples:meta])* $value:ident,
        $(#[$position_examples:meta])* $position:ident
    ) => {
        #[doc = concat!("The ", $extreme, " of a window that moves along the rows.\n")]
        #[doc = concat!(parameters!(), "\n")]
        /// Returns
        /// -------
        /// numpy.ndarray
        ///     An answer for each row, in the shape and the dtype of `values`. No answer is NaN or NaT.
        ///     So integers become ``float64`` if `min_count` is above 1 or the widths are an array
        ///     that can hold nulls, and are then refused if that would round an answer.
        ///
        #[doc = concat!(raises_and_notes!(), "\n")]
        /// Examples
        /// --------
        $(#[$value_examples])*
        #[pyfunction]
        #[pyo3(signature = (values, window, *, by = None, groups = None, align = "right", min_count = Passed(None), axis = Passed(None), nan_policy = "omit"))]
        #[pyo3(text_signature = "(values, window, *, by=None, groups=None, align='right', min_count=1, axis=0, nan_policy='omit')")]
        #[expect(clippy::too_many_arguments)]
        pub fn $value<'py>(
            values: &Object<'py>, window: &Object<'py>, by: Option<&Object<'py>>, groups: Option<&Object<'py>>,
            align: &str, min_count: Passed<'py>, axis: Passed<'py>, nan_policy: &str,
        ) -> Result<Object<'py>> {
            Call { values, window, by, groups, align, min_count, axis, nan_policy, ties: None }.answer($direction)
        }

        #[doc = concat!("The position of the ", $extreme, " of a window that moves along the rows.\n")]
        #[doc = parameters!()]
        /// ties : {"first", "last"}, default "first"
        ///     Which of several equal values to give the position of.
        ///
        /// Returns
        /// -------
        /// numpy.ndarray of int64
        ///     For each row, a position along `axis` in the whole array, or -1 for no answer.
        ///
        #[doc = concat!(raises_and_notes!(), "\n")]
        /// Examples
        /// --------
        $(#[$position_examples])*
        #[pyfunction]
        #[pyo3(signature = (values, window, *, by = None, groups = None, align = "right", min_count = Passed(None), axis = Passed(None), nan_policy = "omit", ties = "first"))]
        #[pyo3(text_signature = "(values, window, *, by=None, groups=None, align='right', min_count=1, axis=0, nan_policy='omit', ties='first')")]
        #[expect(clippy::too_many_arguments)]
        pub fn $position<'py>(
            values: &Object<'py>, window: &Object<'py>, by: Option<&Object<'py>>, groups: Option<&Object<'py>>,
            align: &str, min_count: Passed<'py>, axis: Passed<'py>, nan_policy: &str, ties: &str,
        ) -> Result<Object<'py>> {
            Call { values, window, by, groups, align, min_count, axis, nan_policy, ties: Some(ties) }.answer($direction)
        }
    };
}

rolling_functions! {
    "minimum", Direction::Min,
    /// >>> cc.rolling_min([5, 4, 6, 2, 3, 7], 3)
    /// array([5, 4, 4, 2, 2, 2])
    /// >>> cc.rolling_min([5, 4, 6, 2, 3, 7], 2, by=[1, 2, 3, 7, 8, 10])
    /// array([5, 4, 4, 2, 2, 7])
    rolling_min,
    /// >>> cc.rolling_argmin([5, 4, 6, 2, 3, 7], 2, groups=list("ababab"))
    /// array([0, 1, 0, 3, 4, 3])
    rolling_argmin
}

rolling_functions! {
    "maximum", Direction::Max,
    /// >>> cc.rolling_max([5, 4, 6, 2, 3, 7], 3, align="left", min_count=3)
    /// array([ 6.,  6.,  6.,  7., nan, nan])
    rolling_max,
    /// >>> cc.rolling_argmax([7, 4, 7, 2, 3], 3, ties="last")
    /// array([0, 0, 2, 2, 2])
    rolling_argmax
}
