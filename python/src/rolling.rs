//! `rolling_min` and its three siblings, and `next_greater` and its mirror.

use concestor::__private::RollingAnswers;
use concestor::column::ValueColumn;
use concestor::range::Direction;
use concestor::{NextSearch, Rolling};
use numpy::PyArrayDescrMethods;
use pyo3::prelude::*;

use crate::array::{new_array, new_values};
use crate::failure::{Failure, Result};
use crate::input::{
    Item, Numbers, Passed, Rounding, Values, axis_of, group_numbers, one_int, unwrap,
};
use crate::layout::tuple;
use crate::warnings::warn;
use crate::{Object, adapters, output};

/// A call's arguments.
struct Call<'a, 'py> {
    values: &'a Object<'py>,
    window: &'a Object<'py>,
    by: Option<&'a Object<'py>>,
    groups: Option<&'a Object<'py>>,
    align: &'a str,
    closed: Option<&'a str>,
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
        let min_count =
            self.min_count.0.as_ref().map_or(Ok(1), |count| one_int(count, "min_count"))?;
        if min_count < 0 {
            return Err(Failure::value(format!(
                "min_count is {min_count}, but cannot be negative"
            )));
        }

        let (mut sizes, by, sizes_may_be_null) = self.sizes_and_times()?;
        if !matches!(sizes, Numbers::One(_)) {
            one_dimensional("window", sizes.array().layout().shape())?;
        }
        let mut rolling = match sizes {
            Numbers::One(size) => Rolling::new(size),
            _ => Rolling::per_row(&sizes),
        };
        rolling = rolling.align(align).nan_policy(nan_policy).ties(ties.unwrap_or_default());
        rolling = rolling.min_count(min_count.try_into().unwrap_or(usize::MAX));
        if let Some(closed) = self.closed {
            rolling = rolling.closed(closed.parse()?);
        }
        if let Some(by) = &by {
            one_dimensional("by", by.shape())?;
            rolling = rolling.by(by);
        }

        let nullable = ties.is_none() && (sizes_may_be_null || rolling.may_leave_gaps());
        let values = &Values::rolled(self.values, nullable)?;
        let shape = values.shape();
        let axis = axis_of(self.axis.0.as_ref(), shape.len())?;
        let axis = if values.is_transposed { shape.len() - 1 - axis } else { axis };
        let keys = self
            .groups
            .map(|keys| group_numbers(&unwrap(keys)?, "groups", Some(shape[axis])))
            .transpose()?;
        if let Some(keys) = &keys {
            rolling = rolling.groups(keys);
        }

        let (rolling, mut warnings) = (rolling.along(shape, axis), Vec::new());
        let answers = new_answers(py, values, ties.is_some(), nullable, &mut |answers| {
            rolling.answer(values, direction, answers).map(|doubts| warnings = doubts)
        })?;
        warn(py, &warnings)?;
        let answers = if values.is_transposed { answers.getattr("T")? } else { answers };
        Ok(match values.meaning.as_ref().filter(|_| ties.is_none()) {
            Some(meaning) => meaning.bind(py).call_method1("decode", (answers,))?,
            None => answers,
        })
    }

    /// The arguments `window` and `by`, and whether the type of `window` can hold nulls.
    fn sizes_and_times(&self) -> Result<(Numbers, Option<Values>, bool)> {
        if let (Some(width), None) = (Item::small_int(self.window), self.by) {
            return Ok((Numbers::One(width.into()), None, false));
        }
        let (sizes, by, may_be_null): (Object, Option<Object>, bool) =
            adapters::WINDOW.call(self.window.py(), (self.window, self.by))?.extract()?;
        let sizes = Numbers::new(&sizes, "window", &"int64".parse()?, Rounding::Up)?;
        Ok((sizes, by.as_ref().map(Values::of_array).transpose()?, may_be_null))
    }
}

/// An array in the shape of `values`, which `fill` writes. It holds positions, or else values. Integers
/// become floats if they have nulls, or if the answers must be `nullable` for another reason.
fn new_answers<'py>(
    py: Python<'py>,
    values: &Values,
    are_positions: bool,
    nullable: bool,
    fill: &mut dyn FnMut(RollingAnswers) -> concestor::Result<()>,
) -> Result<Object<'py>> {
    let shape = values.shape();
    if are_positions {
        return output::ints(py, shape, |out| fill(RollingAnswers::Positions(out)));
    }
    let dtype = values.numpy_dtype(py)?;
    let has_nulls = || values.nulls().is_some_and(|nulls| nulls.iter().any(|&null| null != 0));
    if b"biu".contains(&dtype.kind()) && values.meaning.is_none() && (nullable || has_nulls()) {
        return new_array(shape, numpy::dtype::<f64>(py), |out| fill(RollingAnswers::Floats(out)));
    }
    new_values!(shape, dtype, |out| fill(RollingAnswers::Values(bytemuck::cast_slice_mut(out))))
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
    A key for each row, in any order, or a table or a list of several columns of keys. A window
    holds only rows with its own row's key. Null keys are one more group.
align : {"right", "left", "center"}, default "right"
    ``"right"`` ends the window at its row, as pandas does: a span is ``(t - window, t]``, without
    the later rows that have the same time. ``"left"`` is its mirror image, and looks forward.
    ``"center"`` is pandas' ``center=True``.
closed : {"right", "left", "both", "neither"}, optional
    Which ends of the window count, as in pandas. By default that is the right end, or the left if
    `align` is ``"left"``. ``closed="left"`` gives the previous `window` rows, without the row
    itself. In a span it also leaves out the other rows that have the same time.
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

Warns
-----
ConcestorWarning
    If `by` ascends in one group and descends in another, or `min_count` is above a fixed width.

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
        ///     In the shape and the dtype of `values`, with NaN or NaT for a row that has no answer.
        ///     So integers become ``float64`` if they have nulls, if `min_count` is above 1, if
        ///     `closed` opens the end where the row is, or if the widths are an array that can hold
        ///     nulls. They are then refused if that would round an answer.
        ///
        #[doc = concat!(raises_and_notes!(), "\n")]
        /// Examples
        /// --------
        $(#[$value_examples])*
        #[pyfunction]
        #[pyo3(signature = (values, window, *, by = None, groups = None, align = "right", closed = None, min_count = Passed(None), axis = Passed(None), nan_policy = "omit"))]
        #[pyo3(text_signature = "(values, window, *, by=None, groups=None, align='right', closed=None, min_count=1, axis=0, nan_policy='omit')")]
        #[expect(clippy::too_many_arguments)]
        pub fn $value<'py>(
            values: &Object<'py>, window: &Object<'py>, by: Option<&Object<'py>>, groups: Option<&Object<'py>>,
            align: &str, closed: Option<&str>, min_count: Passed<'py>, axis: Passed<'py>, nan_policy: &str,
        ) -> Result<Object<'py>> {
            Call { values, window, by, groups, align, closed, min_count, axis, nan_policy, ties: None }.answer($direction)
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
        #[pyo3(signature = (values, window, *, by = None, groups = None, align = "right", closed = None, min_count = Passed(None), axis = Passed(None), nan_policy = "omit", ties = "first"))]
        #[pyo3(text_signature = "(values, window, *, by=None, groups=None, align='right', closed=None, min_count=1, axis=0, nan_policy='omit', ties='first')")]
        #[expect(clippy::too_many_arguments)]
        pub fn $position<'py>(
            values: &Object<'py>, window: &Object<'py>, by: Option<&Object<'py>>, groups: Option<&Object<'py>>,
            align: &str, closed: Option<&str>, min_count: Passed<'py>, axis: Passed<'py>, nan_policy: &str, ties: &str,
        ) -> Result<Object<'py>> {
            Call { values, window, by, groups, align, closed, min_count, axis, nan_policy, ties: Some(ties) }.answer($direction)
        }
    };
}

rolling_functions! {
    "minimum", Direction::Min,
    /// >>> cc.rolling_min([5, 4, 6, 2, 3, 7], 3)
    /// array([5, 4, 4, 2, 2, 2])
    /// >>> cc.rolling_min([5, 4, 6, 2, 3, 7], 2, by=[1, 2, 3, 7, 8, 10])
    /// array([5, 4, 4, 2, 2, 7])
    /// >>> cc.rolling_min([5, 4, 6, 2, 3, 7], 2, closed="left")
    /// array([nan,  5.,  4.,  4.,  2.,  2.])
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

/// Defines the function for the next value that is `$better`.
macro_rules! next_function {
    ($better:literal, $direction:expr, $(#[$examples:meta])* $name:ident) => {
        #[doc = concat!("For each row, the position of the nearest later value that is ", $better, ".\n")]
        /// Parameters
        /// ----------
        /// values : array_like
        ///     Numbers, times or ordered categories, in one dimension. NaN and nulls are never an
        ///     answer, and have none.
        /// inclusive : bool, default False
        ///     Whether an equal value counts too.
        /// backward : bool, default False
        ///     Whether to look at the earlier rows instead.
        ///
        /// Returns
        /// -------
        /// numpy.ndarray of int64
        ///     A position for each row, or -1 if there is no such value.
        ///
        /// Notes
        /// -----
        /// O(n), with no index kept.
        ///
        /// Examples
        /// --------
        $(#[$examples])*
        #[pyfunction]
        #[pyo3(signature = (values, *, inclusive = false, backward = false))]
        pub fn $name<'py>(values: &Object<'py>, inclusive: bool, backward: bool) -> Result<Object<'py>> {
            find_next(values, NextSearch::new().inclusive(inclusive).backward(backward), $direction)
        }
    };
}

fn find_next<'py>(
    values: &Object<'py>,
    search: NextSearch,
    direction: Direction,
) -> Result<Object<'py>> {
    let column = Values::new(values)?;
    output::ints(values.py(), column.shape(), |out| search.positions(&column, direction, out))
}

next_function! {
    "greater", Direction::Max,
    /// >>> cc.next_greater([5, 4, 6, 2, 6])
    /// array([ 2,  2, -1,  4, -1])
    /// >>> cc.next_greater([5, 4, 6, 2, 6], inclusive=True, backward=True)
    /// array([-1,  0, -1,  2,  2])
    next_greater
}

next_function! {
    "smaller", Direction::Min,
    /// >>> cc.next_smaller([5, 4, 6, 2, 6])
    /// array([ 1,  3,  3, -1, -1])
    next_smaller
}
