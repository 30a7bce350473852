//! The next greater value, and the next smaller.

use super::column::{ValueColumn, check_rows};
use super::rolling::with_input;
use super::value::Value;
use crate::error::Result;
use crate::index::Direction;
use crate::{host, mem, next_better};

/// Finds, for every value at once, the nearest later one that is greater or smaller.
///
/// A call costs O(n) and keeps nothing. NaN is neither greater nor smaller than anything.
///
/// ```
/// use concestor::NextSearch;
///
/// let prices = [5, 4, 6, 2, 6];
/// let next = NextSearch::new();
/// assert_eq!(next.greater(&prices)?, [Some(2), Some(2), None, Some(4), None]);
///
/// let previous = next.backward(true).inclusive(true);
/// assert_eq!(previous.greater(&prices)?, [None, Some(0), None, Some(2), Some(2)]);
/// # Ok::<(), concestor::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct NextSearch {
    inclusive: bool,
    backward: bool,
}

impl NextSearch {
    /// A search among the later rows, in which an equal value does not count.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether an equal value counts too.
    pub fn inclusive(self, inclusive: bool) -> Self {
        Self { inclusive, ..self }
    }

    /// Whether to look among the earlier rows instead.
    pub fn backward(self, backward: bool) -> Self {
        Self { backward, ..self }
    }

    /// For each value, the position of the nearest one that is greater.
    ///
    /// # Errors
    /// If the memory cannot be had.
    pub fn greater<T: Value>(self, values: &[T]) -> Result<Vec<Option<usize>>> {
        self.collect(&values, Direction::Max)
    }

    /// For each value, the position of the nearest one that is smaller.
    pub fn smaller<T: Value>(self, values: &[T]) -> Result<Vec<Option<usize>>> {
        self.collect(&values, Direction::Min)
    }

    fn collect(self, values: &dyn ValueColumn, direction: Direction) -> Result<Vec<Option<usize>>> {
        let mut out = mem::zeroed(values.len())?;
        self.positions(values, direction, &mut out)?;
        super::to_positions(out)
    }

    /// [`greater`](Self::greater) for [`Direction::Max`], or [`smaller`](Self::smaller), of any
    /// column, with -1 for no answer.
    pub fn positions(
        self,
        values: &dyn ValueColumn,
        direction: Direction,
        out: &mut [i64],
    ) -> Result<()> {
        check_rows(out.len(), [values.len()])?;
        with_input(values, |input| {
            let Self { inclusive, backward } = self;
            host::run(input.len, || next_better::find(&input, direction, inclusive, backward, out))
        })
    }
}
