//! No preprocessing: look at every key. O(n) per query.

use super::{Key, Rmq, search};
use crate::error::Result;
use crate::mem::stored;

/// The structure that stores nothing.
pub struct Scan {}

stored!([] Scan {});

impl<K: Key> Rmq<K> for Scan {
    fn build(_: &[K]) -> Result<Self> {
        Ok(Self {})
    }

    #[inline(never)]
    fn argmin(&self, keys: &[K], start: usize, stop: usize) -> usize {
        let range = keys.get(start..stop).unwrap_or_default();
        // `min_by_key` returns the first of equal minima.
        let least = range.iter().enumerate().min_by_key(|&(_, &key)| key);
        start + least.map_or(0, |(offset, _)| offset)
    }

    fn first_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        search::scan::<K, true>(keys, start, stop, bound)
    }

    fn last_at_most(&self, keys: &[K], start: usize, stop: usize, bound: K) -> Option<usize> {
        search::scan::<K, false>(keys, start, stop, bound)
    }

    fn cost(&self, len: usize) -> usize {
        1 + len / 16
    }
}
