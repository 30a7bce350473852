//! Two classic uses of range minima.

use std::ops::Range;

use super::sized;
use crate::error::{Result, check_len};
use crate::index::{DistinctIndex, SuffixTables, check_position, check_range};
use crate::mem;

/// The distinct items of any range.
///
/// ```
/// let index = concestor::RangeDistinct::new(&[7, 7, 9, 7, 8])?;
/// assert_eq!(index.first_occurrences(1..5)?, [1, 2, 4]);
/// # Ok::<(), concestor::Error>(())
/// ```
pub struct RangeDistinct {
    index: DistinctIndex,
}

sized!(RangeDistinct);

impl RangeDistinct {
    /// Indexes at most [`MAX_LEN`](crate::MAX_LEN) items. Expected O(n).
    pub fn new(items: &[i64]) -> Result<Self> {
        check_len(items.len(), "items")?;
        Ok(Self { index: DistinctIndex::new(&mem::copied(items)?.into())? })
    }

    /// The first position of each distinct item in `range`, ascending. O(their number).
    pub fn first_occurrences(&self, range: Range<usize>) -> Result<Vec<usize>> {
        check_range(range.start as i128, range.end as i128, self.len())?;
        let positions = self.index.first_occurrences(range.start, range.end)?;
        mem::collect(positions.into_iter().map(|position| position as usize))
    }
}

/// The longest common prefix of any two suffixes of a text.
///
/// ```
/// assert_eq!(concestor::SuffixIndex::new(b"banana")?.lcp(1, 3)?, 3);
/// # Ok::<(), concestor::Error>(())
/// ```
pub struct SuffixIndex {
    index: SuffixTables,
}

sized!(SuffixIndex);

impl SuffixIndex {
    /// Indexes at most [`MAX_LEN`](crate::MAX_LEN) bytes. O(n).
    pub fn new(text: &[u8]) -> Result<Self> {
        Ok(Self { index: SuffixTables::from_bytes(text)? })
    }

    /// The length of the common prefix of the suffixes at `i` and `j`, both below `len`. O(1).
    pub fn lcp(&self, i: usize, j: usize) -> Result<usize> {
        check_position("i", i as i128, self.len())?;
        check_position("j", j as i128, self.len())?;
        Ok(self.index.lcp(i as u32, j as u32) as usize)
    }
}
