//! The steps of a staged batch that take a whole chunk, of any length.
#![deny(unsafe_code)]

use bytemuck::Pod;

use super::{Scratch, prefetch_far};
use crate::mem::Table;

/// Whether a table is too large for the second-level cache, so that prefetching it pays.
#[inline(always)]
fn is_far<T>(table: &[T]) -> bool {
    size_of_val(table) > 1 << 20
}

/// Starts loading the entry at each index, unless the table fits in the cache.
#[inline(always)]
pub fn prefetch_each<T>(table: &[T], indexes: &[u32]) {
    if is_far(table) {
        indexes.iter().for_each(|&index| prefetch_far(table, index as usize));
    }
}

/// Starts loading all of a short slice, such as the part of a result that a chunk will fill.
#[inline(always)]
pub fn prefetch_all<T>(items: &[T]) {
    let per_line = 64usize.div_ceil(size_of::<T>().max(1));
    (0..items.len()).step_by(per_line).for_each(|index| prefetch_far(items, index));
}

/// `table.at(index)` for each index. Prefetching keeps dozens of reads in flight at once.
#[inline(always)]
pub fn gather_far<'a, T: Pod>(table: &[T], indexes: &[u32], out: &'a mut Scratch<T>) -> &'a [T] {
    prefetch_each(table, indexes);
    out.collect(indexes.iter().map(|&index| table.at(index as usize)))
}

/// The greatest of some numbers, or zero.
pub fn greatest(numbers: &[u32]) -> u32 {
    super::vectorised(
        #[inline(always)]
        || numbers.iter().fold(0, |greatest, &number| number.max(greatest)),
    )
}

/// Widens nodes, positions or counts, with -1 for `u32::MAX`, which stands for none.
pub fn widen(numbers: &[u32], out: &mut [i64]) {
    super::vectorised(
        #[inline(always)]
        || numbers.iter().zip(out).for_each(|(&number, out)| *out = (number as i32).into()),
    );
}
