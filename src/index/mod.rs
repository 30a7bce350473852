//! Whole indexes: source data, the structure chosen for it, and the questions people ask.

mod distinct;
mod methods;
mod range;
mod suffix;
mod tree;

pub use distinct::DistinctIndex;
pub(crate) use methods::named;
pub use methods::{RangeMethod, TreeMethod};
pub use range::{Class, Codec, Direction, Dtype, NanPolicy, Number, RangeIndex, RangeSpec};
pub use suffix::SuffixTables;
pub use tree::{Edges, Groups, Matrix, Taxa, TreeIndex, TreeParts, check_fraction, check_weights};

use crate::error::{Error, ErrorKind, Result};

/// Checks `0 <= start <= stop <= len`.
#[inline]
pub fn check_range(start: i128, stop: i128, len: usize) -> Result<()> {
    if 0 <= start && start <= stop && stop <= len as i128 {
        return Ok(());
    }
    let outside = |name, value| format!("{name} {value} is out of range for length {len}");
    let cause = if !(0..=len as i128).contains(&start) {
        outside("start", start)
    } else if !(0..=len as i128).contains(&stop) {
        outside("stop", stop)
    } else {
        format!("the range is reversed: start {start} is after stop {stop}")
    };
    Err(Error::new(ErrorKind::OutOfRange, cause))
}

/// Checks `0 <= position < len` for the argument `name`.
#[inline]
pub fn check_position(name: &str, position: i128, len: usize) -> Result<()> {
    if (0..len as i128).contains(&position) {
        return Ok(());
    }
    let cause = format!("{name} {position} is out of range for length {len}");
    Err(Error::new(ErrorKind::OutOfRange, cause))
}
