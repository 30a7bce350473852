//! Rolling minima and maxima.

use super::column::keys::GroupNumbers;
use super::column::{LabelColumn, NumberColumn, ValueColumn, check_len};
use super::value::{Value, as_bits};
use crate::error::{Error, Result};
use crate::index::{Codec, Direction, Lanes, NanPolicy, Number, Ties};
use crate::rolling::{
    Align, Answers, Bytes, Closed, Input, Job, Placement, RowGroups, Shape, Sizes, Windows,
};
use crate::{host, mem};

/// A window that moves along an array, and gives one answer for each row.
///
/// A call costs O(n) whatever the width, keeps nothing, and uses [threads](crate::set_num_threads).
/// A window is cut at the ends of the array. By default it ends at its row, and NaN is omitted.
///
/// ```
/// use concestor::{Align, Rolling};
///
/// let prices = [5.0, 4.0, 6.0, 2.0, 3.0];
/// assert_eq!(Rolling::new(2).min(&prices)?, [5.0, 4.0, 4.0, 2.0, 2.0]);
///
/// let days = [1, 2, 3, 7, 8];
/// let next_three_days = Rolling::new(3).by(&days).align(Align::Left);
/// assert_eq!(next_three_days.argmax(&prices)?, [2, 2, 2, 4, 4].map(Some));
/// # Ok::<(), concestor::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Rolling<'a> {
    window: Window<'a>,
    by: Option<&'a dyn ValueColumn>,
    groups: Option<&'a dyn LabelColumn>,
    along: Option<(&'a [usize], usize)>,
    align: Align,
    closed: Option<Closed>,
    min_count: usize,
    nan_policy: NanPolicy,
    ties: Ties,
}

#[derive(Clone, Copy)]
enum Window<'a> {
    One(Number),
    Each(&'a dyn NumberColumn),
}

impl<'a> Rolling<'a> {
    /// Windows of `size` rows, which must be at least 1; or, with [`by`](Self::by), of that span.
    pub fn new(size: impl Into<Number>) -> Self {
        Self {
            window: Window::One(size.into()),
            by: None,
            groups: None,
            along: None,
            align: Align::Right,
            closed: None,
            min_count: 1,
            nan_policy: NanPolicy::Omit,
            ties: Ties::First,
        }
    }

    /// Windows with a size for each row. A row whose size is NaN has no answer. Spans that differ
    /// from row to row cost a bisection each.
    pub fn per_row(sizes: &'a dyn NumberColumn) -> Self {
        Self { window: Window::Each(sizes), ..Self::new(1) }
    }

    /// Measures windows along `times`, which must ascend or descend within each group.
    pub fn by(self, times: &'a dyn ValueColumn) -> Self {
        Self { by: Some(times), ..self }
    }

    /// Keeps each window among the rows that have its own row's key. Missing keys are one group.
    pub fn groups(self, keys: &'a dyn LabelColumn) -> Self {
        Self { groups: Some(keys), ..self }
    }

    /// Takes the values as an array of `shape` in row-major order, and moves along `axis`. Rows and
    /// positions are then counted on that axis.
    pub fn along(self, shape: &'a [usize], axis: usize) -> Self {
        Self { along: Some((shape, axis)), ..self }
    }

    /// Sets where a row lies in its window.
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Sets which ends of a window count. Without this, one does: the right end, or the left end of
    /// a window that looks forward.
    ///
    /// ```
    /// use concestor::{Closed, Rolling};
    ///
    /// let previous_two = Rolling::new(2).closed(Closed::Left);
    /// assert_eq!(previous_two.argmin(&[5, 4, 6, 2])?, [None, Some(0), Some(1), Some(1)]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn closed(self, closed: Closed) -> Self {
        Self { closed: Some(closed), ..self }
    }

    /// Gives no answer for a window with fewer than `min_count` values that are not NaN or null.
    pub fn min_count(self, min_count: usize) -> Self {
        Self { min_count: min_count.max(1), ..self }
    }

    /// Sets what NaN means.
    pub fn nan_policy(self, nan_policy: NanPolicy) -> Self {
        Self { nan_policy, ..self }
    }

    /// Sets which of several equal values a position is that of.
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// The minimum of each window, or NaN if it has no answer.
    ///
    /// # Errors
    /// If a size is not positive, a column has the wrong length, the times are not sorted, or NaN is
    /// refused. Also if the values are integers and a row has no answer.
    pub fn min<T: Value>(&self, values: &[T]) -> Result<Vec<T>> {
        self.collect_values(values, Direction::Min)
    }

    /// The maximum of each window: the mirror of [`min`](Self::min).
    pub fn max<T: Value>(&self, values: &[T]) -> Result<Vec<T>> {
        self.collect_values(values, Direction::Max)
    }

    /// The position in the whole array of the minimum of each window.
    pub fn argmin<T: Value>(&self, values: &[T]) -> Result<Vec<Option<usize>>> {
        self.collect_positions(values, Direction::Min)
    }

    /// The position in the whole array of the maximum of each window.
    pub fn argmax<T: Value>(&self, values: &[T]) -> Result<Vec<Option<usize>>> {
        self.collect_positions(values, Direction::Max)
    }

    fn collect_values<T: Value>(&self, values: &[T], direction: Direction) -> Result<Vec<T>> {
        let mut out = mem::zeroed(values.len())?;
        self.values(&values, direction, &mut out)?;
        Ok(out)
    }

    fn collect_positions<T: Value>(
        &self,
        values: &[T],
        direction: Direction,
    ) -> Result<Vec<Option<usize>>> {
        let mut out = mem::zeroed(values.len())?;
        self.positions(&values, direction, &mut out)?;
        super::to_positions(out)
    }

    /// [`min`](Self::min) or [`max`](Self::max) of any column. The bits are written as they are, so
    /// `T` is any type as wide as the values.
    #[doc(hidden)]
    pub fn values<T: Value>(
        &self,
        values: &dyn ValueColumn,
        direction: Direction,
        out: &mut [T],
    ) -> Result<()> {
        let out = bytemuck::cast_slice_mut(as_bits(out, &values.dtype()?)?);
        self.answer(values, direction, Answers::Values(out)).map(drop)
    }

    /// [`argmin`](Self::argmin) or [`argmax`](Self::argmax) of any column, with -1 for no answer.
    #[doc(hidden)]
    pub fn positions(
        &self,
        values: &dyn ValueColumn,
        direction: Direction,
        out: &mut [i64],
    ) -> Result<()> {
        self.answer(values, direction, Answers::Positions(out)).map(drop)
    }

    /// Whether the options alone can leave a row with no answer, whatever the values are.
    #[doc(hidden)]
    pub fn may_leave_gaps(&self) -> bool {
        self.min_count > 1 || !Placement::new(self.align, self.closed).holds_own_row()
    }

    /// Checks the arguments, finds the windows and answers them. Returns any warnings.
    #[doc(hidden)]
    pub fn answer(
        &self,
        values: &dyn ValueColumn,
        direction: Direction,
        answers: Answers,
    ) -> Result<Vec<String>> {
        with_input(values, |input| {
            let count = match &answers {
                Answers::Values(bytes) => bytes.len() / input.dtype.width,
                Answers::Floats(floats) => floats.len(),
                Answers::Positions(positions) => positions.len(),
            };
            let shape = self.shape(input.len, count)?;
            host::run(shape.len().max(shape.rows), || {
                let (groups, mut warnings) = (self.groups.map(group_rows).transpose()?, Vec::new());
                let groups = groups.as_ref();
                let windows = &self.windows(shape.rows, groups, &mut warnings)?;
                if self.nan_policy == NanPolicy::Raise
                    && let Some(at) = input.first_gap(Codec::new(input.dtype, direction))?
                {
                    return Err(NanPolicy::refusal(&format!("values[{}]", values.position(at))));
                }
                let Self { min_count, nan_policy, ties, .. } = *self;
                let job =
                    Job { input, shape, direction, groups, windows, min_count, nan_policy, ties };
                if count > 0 {
                    job.answer(answers)?;
                }
                Ok(warnings)
            })
        })
    }

    /// The shape of `len` values, if every other column fits it.
    fn shape(&self, len: usize, answers: usize) -> Result<Shape> {
        let series = [len];
        let (extents, axis) = self.along.unwrap_or((&series, 0));
        let is_series = (extents, axis) == (&series, 0);
        let rows = if is_series { len } else { Lanes::new(extents, axis, len)?.len() };
        let [outer, inner] =
            [&extents[..axis], &extents[axis + 1..]].map(|axes| axes.iter().product());
        let shape = Shape { outer, rows, inner };
        let sizes = match self.window {
            Window::One(_) => None,
            Window::Each(sizes) => Some(sizes.len()),
        };
        let columns = [
            ("the result", Some(answers), len),
            ("window", sizes, shape.rows),
            ("by", self.by.map(|by| by.len()), shape.rows),
            ("groups", self.groups.map(|groups| groups.len()), shape.rows),
        ];
        for (name, rows, wanted) in columns {
            if let Some(rows) = rows.filter(|&rows| rows != wanted) {
                let along = if extents.len() > 1 { " along the axis" } else { "" };
                let message = format!("{name} has {rows} rows, but values has {wanted}{along}");
                return Err(Error::invalid(message));
            }
        }
        if sizes.is_some() || self.by.is_some() {
            check_len(shape.rows, "rows")?;
        }
        Ok(shape)
    }

    fn windows(
        &self,
        rows: usize,
        groups: Option<&RowGroups>,
        warnings: &mut Vec<String>,
    ) -> Result<Windows> {
        let placement = Placement::new(self.align, self.closed);
        if let (Window::One(width), None) = (self.window, self.by) {
            warnings.extend(placement.doubt_about(width, self.min_count));
        }
        let mut of_sizes = |sizes: Sizes| match self.by {
            None => Windows::of_rows(sizes, placement, rows, groups),
            Some(by) => {
                with_input(by, |by| Windows::of_spans(sizes, placement, &by, groups, warnings))
            }
        };
        match self.window {
            Window::One(size) => of_sizes(Sizes::One(size)),
            Window::Each(sizes) => {
                let read = |first, out: &mut _| sizes.read(first, out);
                match sizes.as_values() {
                    Some(column) => {
                        with_input(column, |input| of_sizes(Sizes::Each(&read, Some(input))))
                    }
                    None => of_sizes(Sizes::Each(&read, None)),
                }
            }
        }
    }
}

/// Calls `work` with a column in the form that the kernels read.
pub(super) fn with_input<T>(
    column: &dyn ValueColumn,
    work: impl FnOnce(Input) -> Result<T>,
) -> Result<T> {
    let (dtype, len, nulls) = (&column.dtype()?, column.len(), column.nulls());
    if let Some(flags) = nulls.map(<[u8]>::len).filter(|&flags| flags != len) {
        return Err(Error::invalid(format!(
            "a column of {len} values has {flags} flags for nulls"
        )));
    }
    let read = |first, out: &mut _| column.read(first, out);
    let bytes = column.as_native_bytes().map_or(Bytes::Copied(&read), Bytes::InPlace);
    work(Input { bytes, nulls, dtype, len })
}

fn group_rows(keys: &dyn LabelColumn) -> Result<RowGroups> {
    check_len(keys.len(), "rows")?;
    if let Some((codes, count)) = keys.as_codes() {
        return RowGroups::new(codes, count);
    }
    let numbers = GroupNumbers::new(keys)?;
    RowGroups::new(&numbers.of_rows, numbers.first_rows.len())
}
