//! The distinct items of a range.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::column::{Content, LabelColumn, check_range, collect_labels};
use super::range::Ranges;
use super::{sized, to_usizes};
use crate::error::Result;
use crate::index::DistinctIndex;
use crate::parallel::for_each_piece;
use crate::{host, mem};

/// The ranges of a batch whose answers are collected together.
const BLOCK: usize = 16;
/// For each range of a batch: its ends, its offset, and the caller's copy of that.
const BYTES_A_RANGE: u128 = 32;
/// For each position of a batch: its copy in a block, in the result, and the caller's.
const BYTES_A_POSITION: u128 = 16;

/// The distinct items of any range.
///
/// ```
/// let index = concestor::RangeDistinct::new(&[7, 7, 9, 7, 8])?;
/// assert_eq!(index.first_occurrences(1..5)?, [1, 2, 4]);
/// # Ok::<(), concestor::Error>(())
/// ```
pub struct RangeDistinct {
    pub(super) index: DistinctIndex,
}

sized!(RangeDistinct);

impl RangeDistinct {
    /// Indexes at most [`MAX_LEN`](crate::MAX_LEN) items. Expected O(n).
    pub fn new(items: &[i64]) -> Result<Self> {
        Self::from_labels(&items)
    }

    /// The same for a column of integers or of strings. Missing ones count as one more item.
    pub fn from_labels(items: &dyn LabelColumn) -> Result<Self> {
        let build = || DistinctIndex::new(&collect_labels(items, "items", Content::Items)?);
        Ok(Self { index: host::run(items.len(), build)? })
    }

    /// The first position of each distinct item in `range`, ascending. O(their number).
    pub fn first_occurrences(&self, range: Range<usize>) -> Result<Vec<usize>> {
        check_range(range.start as i128, range.end as i128, self.len())?;
        host::run(range.len(), || {
            let mut found = Vec::new();
            self.index.first_occurrences(range, &mut found, &mut Default::default())?;
            to_usizes(found)
        })
    }

    /// [`first_occurrences`](Self::first_occurrences) for each range. It returns all the positions
    /// end to end, and the offsets at which each range's positions start and the last range's end.
    ///
    /// ```
    /// use concestor::range::Ranges;
    ///
    /// let index = concestor::RangeDistinct::new(&[7, 7, 9, 7, 8])?;
    /// let (positions, offsets) = index.first_occurrences_many(Ranges::new(&[0, 1], &[2, 5]))?;
    /// assert_eq!((positions, offsets), (vec![0, 1, 2, 4], vec![0, 1, 4]));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    ///
    /// # Errors
    /// Besides a bad range, if the answers would not fit in the machine's memory.
    pub fn first_occurrences_many(&self, ranges: Ranges) -> Result<(Vec<u32>, Vec<usize>)> {
        let rows = ranges.len();
        let check_fits = |positions: usize| {
            let bytes = BYTES_A_RANGE * rows as u128 + BYTES_A_POSITION * positions as u128;
            mem::check_fits(bytes, format_args!("a result of {rows} lists"))
        };
        check_fits(0)?;
        let (mut ends, mut offsets) = (mem::zeroed(rows)?, mem::zeroed::<usize>(rows + 1)?);
        ranges.resolve(self.len(), true, &mut ends)?;

        // A range has at most as many answers as items.
        let items = ends.iter().map(|[start, stop]| (stop - start) as u128).sum::<u128>();
        let cost = BLOCK * (1 + (items / rows.max(1) as u128).min(1 << 16) as usize);
        let mut blocks =
            mem::collect(offsets[1..].chunks_mut(BLOCK).map(|lens| (lens, Vec::new())))?;
        let total = AtomicUsize::new(0);
        for_each_piece(&mut blocks, cost, &|first, blocks| {
            let mut pace = host::Pace::default();
            for ((lens, found), ends) in blocks.iter_mut().zip(ends[first * BLOCK..].chunks(BLOCK))
            {
                for (len, &[start, stop]) in lens.iter_mut().zip(ends) {
                    let before = found.len();
                    self.index.first_occurrences(
                        start as usize..stop as usize,
                        found,
                        &mut pace,
                    )?;
                    *len = found.len() - before;
                }
                let before = total.fetch_add(found.len(), Relaxed);
                // Finding out how much memory there is takes a while, so it is done now and then.
                if before >> 20 != (before + found.len()) >> 20 {
                    check_fits(before + found.len())?;
                }
            }
            Ok(())
        })?;
        let mut positions = mem::with_capacity(total.into_inner())?;
        blocks.into_iter().for_each(|(_, found)| positions.extend_from_slice(&found));
        (1..=rows).for_each(|row| offsets[row] += offsets[row - 1]);
        Ok((positions, offsets))
    }
}
