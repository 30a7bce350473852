//! Arrays with one item for each of 64 queries, and the steps that a staged batch takes on them.
//!
//! The length is fixed, so the compiler turns each step into vector code with no loop for leftovers.
#![allow(unsafe_code)]

use bytemuck::Pod;

use crate::mem::Table;

/// The queries that go through a stage together.
pub const LANES: usize = 64;

/// An item for each of them.
pub type PerQuery<T> = [T; LANES];

/// `item(i)` for each lane.
#[inline(always)]
pub fn map<T: Pod>(item: impl Fn(usize) -> T) -> PerQuery<T> {
    let mut out = [T::zeroed(); LANES];
    for (lane, out) in out.iter_mut().enumerate() {
        *out = item(lane);
    }
    out
}

/// Both halves of `pair(i)` for each lane.
#[inline(always)]
pub fn unzip<A: Pod, B: Pod>(pair: impl Fn(usize) -> (A, B)) -> (PerQuery<A>, PerQuery<B>) {
    let (mut firsts, mut seconds) = ([A::zeroed(); LANES], [B::zeroed(); LANES]);
    for (lane, (first, second)) in firsts.iter_mut().zip(&mut seconds).enumerate() {
        (*first, *second) = pair(lane);
    }
    (firsts, seconds)
}

/// A bit for each lane that passes a test.
#[inline(always)]
pub fn mask(test: impl Fn(usize) -> bool) -> u64 {
    u64::from(super::bits_where(&test)) | u64::from(super::bits_where(|at| test(32 + at))) << 32
}

/// The lanes whose bits are set. A branch on each bit would be a coin toss.
#[inline(always)]
pub fn each(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then_some(mask.trailing_zeros() as usize % LANES);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

/// Starts loading the entry at each index.
#[inline(always)]
pub fn prefetch<T>(table: &[T], indexes: &PerQuery<u32>) {
    indexes.iter().for_each(|&index| super::prefetch_far(table, index as usize));
}

/// `table.at(index)` for each index.
///
/// One vector pass checks them all. That leaves three instructions for each read, so the processor
/// has dozens in flight at once.
#[inline(always)]
pub fn gather<T: Pod>(table: &[T], indexes: &PerQuery<u32>, out: &mut PerQuery<T>) {
    if greatest(indexes) >= table.len() {
        return fill_slowly(out, &|lane| table.at(indexes[lane] as usize));
    }
    for (out, &index) in out.iter_mut().zip(indexes) {
        // SAFETY: the greatest index is in bounds.
        *out = unsafe { *table.get_unchecked(index as usize) };
    }
}

/// The lesser of two entries, for each pair of `indexes(i)`. An index past the end reads the last.
#[inline(always)]
pub fn gather_lesser<T: Pod + Ord>(
    table: &[T],
    indexes: impl Fn(usize) -> (u32, u32),
    out: &mut PerQuery<T>,
) {
    let Some(last) = table.len().checked_sub(1) else { return };
    let clamp = |index: u32| index.min(last.try_into().unwrap_or(u32::MAX));
    let (these, those) = unzip(|lane| {
        let (this, that) = indexes(lane);
        (clamp(this), clamp(that))
    });
    // SAFETY: no index is above that of the last entry.
    let at = |index: u32| unsafe { *table.get_unchecked(index as usize) };
    for (lane, out) in out.iter_mut().enumerate() {
        *out = at(these[lane]).min(at(those[lane]));
    }
}

/// [`gather`] for the entry at each index and the next, in one read.
#[inline(always)]
pub fn gather_pairs(table: &[u32], indexes: &PerQuery<u32>) -> (PerQuery<u32>, PerQuery<u32>) {
    let mut pairs = [[0; 2]; LANES];
    if greatest(indexes) + 1 >= table.len() {
        fill_slowly(&mut pairs, &|lane| [0, 1].map(|next| table.at(indexes[lane] as usize + next)));
    } else {
        for (pair, &index) in pairs.iter_mut().zip(indexes) {
            // SAFETY: the entry after the greatest index is in bounds, and a pair is aligned as an
            // entry is.
            *pair = unsafe { table.as_ptr().add(index as usize).cast::<[u32; 2]>().read() };
        }
    }
    unzip(|lane| pairs[lane].into())
}

#[inline(always)]
fn greatest(indexes: &PerQuery<u32>) -> usize {
    indexes.iter().fold(0, |greatest, &index| index.max(greatest)) as usize
}

/// For indexes past the end, which only a corrupt file gives.
#[cold]
#[inline(never)]
fn fill_slowly<T>(out: &mut PerQuery<T>, item: &dyn Fn(usize) -> T) {
    *out = std::array::from_fn(item);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_past_the_end_stay_inside() {
        let table = Vec::from_iter(1..=100);
        for last in [98, 99, 100, u32::MAX] {
            let indexes = map(|lane| if lane == 37 { last } else { lane as u32 });
            let at = |lane: usize, next: usize| table.at(indexes[lane] as usize + next);
            let mut out = [7; LANES];
            gather(&table, &indexes, &mut out);
            assert_eq!(out, map(|lane| at(lane, 0)));
            gather_lesser(&table, |lane| (99, indexes[lane]), &mut out);
            assert_eq!(out, map(|lane| indexes[lane].min(99) + 1));
            assert_eq!(gather_pairs(&table, &indexes), unzip(|lane| (at(lane, 0), at(lane, 1))));
        }
    }
}
