//! Columns: the arguments of batches and of constructors, wherever they are stored.
//!
//! Slices, arrays and vectors are columns already. Implement a trait here to pass anything else
//! without copying it whole, as the Python binding does for NumPy and Arrow arrays. A column is read
//! in small pieces, from several threads, and never past its length. What is checked is a copy, so a
//! column that changes meanwhile can do no worse than give mixed answers.

mod checks;
mod collect;
pub(crate) mod keys;
mod parents;
mod slices;

#[doc(hidden)]
pub use checks::{check_position, check_range};
pub(super) use checks::{check_rows, exact, read_positions};
pub(super) use collect::{Content, collect_labels, collect_names, collect_strings, for_each_row};
pub(super) use parents::{RootMarks, collect_edges};

use crate::error::Result;
#[doc(hidden)]
pub use crate::error::check_len;
use crate::index::{Dtype, Number};
use crate::labels::Label;
use crate::parallel::CHUNK;

/// What every column has.
pub trait Column: Sync {
    /// The number of rows.
    fn len(&self) -> usize;

    /// Whether there are no rows.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How an error names a row. A table of two dimensions might say `(2, 1)`, and a scalar
    /// nothing.
    #[doc(hidden)]
    fn position(&self, row: usize) -> String {
        row.to_string()
    }
}

/// Positions, counts, node numbers or integer ids.
pub trait IntColumn: Column {
    /// Fills `out` with the rows from `first`. An integer above `i64::MAX` becomes `too_large`.
    fn read(&self, first: usize, out: &mut [i64], too_large: i64);

    /// The same, with `u32::MAX` for an integer that is negative or above it. Overriding this saves a
    /// copy.
    fn read_u32(&self, first: usize, out: &mut [u32]) {
        for (out, first) in out.chunks_mut(CHUNK).zip((first..).step_by(CHUNK)) {
            let ints = &mut [0; CHUNK][..out.len()];
            self.read(first, ints, -1);
            ints.iter().zip(out).for_each(|(&int, out)| *out = int.try_into().unwrap_or(u32::MAX));
        }
    }

    /// All the rows, if they lie side by side as `i64`. Overriding this saves a copy too.
    fn as_i64(&self) -> Option<&[i64]> {
        None
    }

    /// The integer in `row`, for an error, if it is above `i64::MAX`.
    #[doc(hidden)]
    fn too_large(&self, _row: usize) -> Option<u64> {
        None
    }
}

/// The values of a range index, or the symbols of a text.
pub trait ValueColumn: Column {
    /// The type of every row.
    fn dtype(&self) -> Result<Dtype>;

    /// Fills `out` with the native bytes of the rows from `first`. It is aligned for them.
    fn read(&self, first: usize, out: &mut [u8]);

    /// The native bytes of all the rows, if they lie side by side. Overriding this saves a copy.
    fn as_native_bytes(&self) -> Option<&[u8]> {
        None
    }

    /// A byte for each row that is not zero where the row is null, if any may be. It lets integers
    /// have gaps, and only [`Rolling`](crate::Rolling) reads it.
    #[doc(hidden)]
    fn nulls(&self) -> Option<&[u8]> {
        None
    }

    /// What the dtype leaves unsaid, such as a time zone or the categories that the rows are codes
    /// of. A range index keeps and saves this text without reading it.
    #[doc(hidden)]
    fn meaning(&self) -> Option<&str> {
        None
    }
}

/// Thresholds or new values, which need not be of one type.
pub trait NumberColumn: Column {
    /// Fills `out` with the rows from `first`.
    fn read(&self, first: usize, out: &mut [Number]);

    /// The same rows, if they are all of one type. A search is faster if that is the values' type.
    fn as_values(&self) -> Option<&dyn ValueColumn> {
        None
    }
}

/// Ids, names, keys or items, any of which may be missing.
pub trait LabelColumn: Column {
    /// Fills `out` with the rows from `first`.
    fn read<'a>(&'a self, first: usize, out: &mut [Option<Label<'a>>]);

    /// For a dictionary-encoded column, its entries and each row's entry, which is -1 where the row
    /// is missing. Each entry is then looked up once.
    fn dictionary(&self) -> Option<(&dyn LabelColumn, &dyn IntColumn)> {
        None
    }

    /// The rows, if they are group numbers already, and how many groups there are.
    #[doc(hidden)]
    fn as_codes(&self) -> Option<(&[u32], usize)> {
        None
    }

    /// How an error shows a missing row.
    #[doc(hidden)]
    fn describe_missing(&self, _row: usize) -> String {
        "null".into()
    }
}
