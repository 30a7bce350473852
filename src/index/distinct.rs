//! The distinct items of a range, in time proportional to their number (Muthukrishnan, 2002).
//!
//! A position is the first of its item in a range exactly when the item's previous occurrence lies
//! before the range. If any position of a sub-range qualifies, the one with the earliest previous
//! occurrence does. So each range-minimum query either reports a position or closes a sub-range.

use std::ops::Range;

use crate::error::{Result, check_len};
use crate::host;
use crate::labels::{Labels, Lookup};
use crate::mem::{self, Archive, Buf, Contents, Grow, Stored};
use crate::rmq::{Rmq, Tuned};

/// Range minima over previous occurrences.
pub struct DistinctIndex {
    /// The position of the item's previous occurrence, plus one; zero if there is none.
    previous: Buf<u32>,
    rmq: Tuned<u32>,
}

impl DistinctIndex {
    /// The name of the class, in Python and in saved files.
    pub const CLASS: &str = "RangeDistinct";

    /// Expected O(n). Missing items count as one more item.
    pub fn new(items: &Labels) -> Result<Self> {
        check_len(items.len(), "items")?;
        let mut previous = mem::zeroed::<u32>(items.len())?;
        // By an item's first position, its latest so far, plus one.
        let mut latest = mem::zeroed::<u32>(items.len())?;
        Lookup::new(items, |row, first| {
            previous[row as usize] = std::mem::replace(&mut latest[first as usize], row + 1);
            Ok(())
        })?;
        let mut latest_gap = 0;
        for row in (0..items.len()).filter(|&row| items.get(row).is_none()) {
            previous[row] = std::mem::replace(&mut latest_gap, row as u32 + 1);
        }
        Ok(Self { rmq: Tuned::build(&previous)?, previous: previous.into() })
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.previous.len()
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.previous.is_empty()
    }

    /// The memory held or mapped.
    pub fn nbytes(&self) -> usize {
        self.previous.nbytes() + self.rmq.nbytes()
    }

    /// Appends the first position of each distinct item in a valid range, ascending.
    pub(crate) fn first_occurrences(
        &self,
        Range { start, end: stop }: Range<usize>,
        found: &mut Vec<u32>,
        pace: &mut host::Pace,
    ) -> Result<()> {
        // Positions that qualify, whose left sides are still being searched; the nearest on top.
        let (mut waiting, mut from) = (Vec::<u32>::new(), start);
        loop {
            pace.advance(1)?;
            let to = waiting.last().map_or(stop, |&position| position as usize);
            let earliest = (from < to).then(|| self.rmq.argmin(&self.previous, from, to));
            let qualifies =
                |&at: &usize| (from..to).contains(&at) && self.previous[at] as usize <= start;
            if let Some(position) = earliest.filter(qualifies) {
                waiting.try_push(position as u32)?;
            } else if let Some(position) = waiting.pop() {
                found.try_push(position)?;
                from = position as usize + 1;
            } else {
                return Ok(());
            }
        }
    }

    /// What a saved file holds.
    pub fn contents(&self) -> Contents<'_> {
        Contents::new(Self::CLASS).part("previous", &self.previous).part("cache.rmq", &self.rmq)
    }

    /// The index that `archive` holds.
    pub fn restore(archive: &Archive) -> Result<Self> {
        let previous = Buf::restore("previous", archive)?;
        check_len(previous.len(), "items")?;
        Ok(Self { rmq: archive.cached("cache.rmq", || Tuned::build(&previous))?, previous })
    }
}
