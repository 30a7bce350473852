//! The order in which each group's rows are neighbours.

use std::ops::Range;

use crate::error::Result;
use crate::mem::{self, Grow};
use crate::{cpu, host};

/// Rows in an order that keeps each group together, and that keeps the order within it. A row's
/// place in that order is its *slot*.
#[derive(Clone, Debug)]
pub struct RowGroups {
    /// The slot of each row. `None` if the groups are together already, so that no row moves.
    pub slots: Option<Vec<u32>>,
    /// The slot at which each group starts, and then the number of rows. No group is empty.
    starts: Vec<u32>,
}

impl RowGroups {
    /// The groups of `codes`, which number each row's group and are all below `count`.
    pub fn new(codes: &[u32], count: usize) -> Result<Self> {
        if let Some(starts) = starts_if_together(codes, count)? {
            return Ok(Self { slots: None, starts });
        }
        // A counting sort.
        let mut starts = mem::zeroed::<u32>(count + 2)?;
        let counts = &mut starts[2..];
        for codes in codes.chunks(1 << 14) {
            host::poll()?;
            codes.iter().for_each(|&code| counts[code as usize] += 1);
        }
        (2..starts.len()).for_each(|group| starts[group] += starts[group - 1]);
        let next_slots = &mut starts[1..];
        let slots = host::collect(codes.iter().map(|&code| {
            next_slots[code as usize] += 1;
            next_slots[code as usize] - 1
        }))?;
        starts.dedup();
        Ok(Self { slots: Some(slots), starts })
    }

    /// The number of groups.
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The slots of the group that has `slot`.
    pub fn around(&self, slot: usize) -> Range<usize> {
        let next = self.starts.partition_point(|&start| start as usize <= slot);
        self.starts[next - 1] as usize..self.starts[next] as usize
    }
}

/// The row at which each group starts, and then the number of rows, if no group is in two parts.
fn starts_if_together(codes: &[u32], count: usize) -> Result<Option<Vec<u32>>> {
    let (mut seen, mut starts) = (mem::zeroed::<bool>(count)?, Vec::new());
    let (mut row, mut pace) = (0, host::Pace::default());
    while let Some(&code) = codes.get(row) {
        if std::mem::replace(&mut seen[code as usize], true) {
            return Ok(None);
        }
        starts.try_push(row as u32)?;
        let mut alike = 32;
        while alike == 32 {
            alike = match codes[row..].first_chunk::<32>() {
                Some(next) => cpu::bits_where(|at| next[at] == code).trailing_ones() as usize,
                None => codes[row..].iter().take_while(|&&other| other == code).count(),
            };
            row += alike;
            pace.advance(32)?;
        }
    }
    starts.try_push(row as u32)?;
    Ok(Some(starts))
}

/// The slot of each row, if there are groups and any row moves.
pub fn slots_of(groups: Option<&RowGroups>) -> Option<&[u32]> {
    groups?.slots.as_deref()
}

/// The row in each slot.
pub fn rows_in(slots: &[u32]) -> Result<Vec<u32>> {
    let mut rows = mem::zeroed(slots.len())?;
    for (row, &slot) in slots.iter().enumerate() {
        host::poll_at(row)?;
        rows[slot as usize] = row as u32;
    }
    Ok(rows)
}

/// The slots of each group that has any. Without `groups`, all `len` rows are one.
pub fn each_group(groups: Option<&RowGroups>, len: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = groups.map_or(&[][..], |groups| &groups.starts);
    let listed = starts.windows(2).map(|ends| ends[0] as usize..ends[1] as usize);
    listed.chain(groups.is_none().then_some(0..len)).filter(|group| !group.is_empty())
}
