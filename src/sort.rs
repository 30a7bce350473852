//! Sorting that can be interrupted.

use crate::error::Result;
use crate::host;

/// So many items are sorted in a few hundredths of a second.
const PIECE: usize = 1 << 19;

/// [`sort_unstable`](slice::sort_unstable), with [polls](host::poll) in between.
pub fn sort<T: Ord>(items: &mut [T]) -> Result<()> {
    in_pieces(items, &|items| items.sort_unstable(), &|items, at| {
        items.select_nth_unstable(at);
    })
}

/// The same by a key. Each call in the source is a copy of the whole sort, about 20 kB of code.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Copy) -> Result<()> {
    in_pieces(items, &|items| items.sort_unstable_by_key(key), &|items, at| {
        items.select_nth_unstable_by_key(at, key);
    })
}

/// Splits a long slice at its median until the pieces are short, so the recursion is at most log n
/// deep.
fn in_pieces<T>(
    items: &mut [T],
    sort: &dyn Fn(&mut [T]),
    split_at: &dyn Fn(&mut [T], usize),
) -> Result<()> {
    if items.len() <= PIECE {
        sort(items);
        return Ok(());
    }
    split_at(items, items.len() / 2);
    let (lesser, greater) = items.split_at_mut(items.len() / 2);
    [lesser, greater].into_iter().try_for_each(|half| {
        host::poll()?;
        in_pieces(half, sort, split_at)
    })
}

/// Sorts rows by a key, and rows with equal keys by number, where the sort is a small part of the
/// work. All its callers share one copy of the code, at the price of two calls for each comparison.
pub fn sort_rows(rows: &mut [u32], key: &dyn Fn(u32) -> u32) {
    rows.sort_unstable_by_key(|&row| u64::from(key(row)) << 32 | u64::from(row));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_slice_is_sorted() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut items: Vec<u8> = (0..2 * PIECE + 9).map(|_| rng.u8(..)).collect();
        let mut expected = items.clone();
        expected.sort_unstable();
        sort(&mut items).unwrap();
        assert!(items == expected);
        sort_by_key(&mut items, |&item| !item).unwrap();
        expected.reverse();
        assert!(items == expected);
    }
}
