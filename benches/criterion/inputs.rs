//! Seeded arrays, trees and queries.

use std::ops::Range;

use fastrand::Rng;

/// Enough that a batch does not leave all that it reads in the cache for the next.
pub const QUERIES: usize = 1 << 18;

/// Values from all of `u64`.
pub fn random(len: usize) -> Vec<u64> {
    let mut rng = Rng::with_seed(1);
    (0..len).map(|_| rng.u64(..)).collect()
}

/// A walk by steps of one, which every method accepts.
pub fn walk(len: usize) -> Vec<i64> {
    let (mut rng, mut height) = (Rng::with_seed(2), 0);
    let step = |_| {
        height += if rng.bool() { 1 } else { -1 };
        height
    };
    (0..len).map(step).collect()
}

/// Widths are uniform from 1 to `widest`.
pub fn ranges(len: usize, widest: usize) -> Vec<Range<usize>> {
    let mut rng = Rng::with_seed(3);
    let range = |_| {
        let width = rng.usize(1..=widest);
        let start = rng.usize(..=len - width);
        start..start + width
    };
    (0..QUERIES).map(range).collect()
}

/// Each node's parent is among the 100 before it, so the height is about n / 50. Ids are shuffled.
pub fn tree(len: usize) -> Vec<i64> {
    let (mut rng, mut ids) = (Rng::with_seed(4), (0..len).collect::<Vec<_>>());
    rng.shuffle(&mut ids);
    let mut parents = vec![-1; len];
    for node in 1..len {
        parents[ids[node]] = ids[rng.usize(node.saturating_sub(100)..node)] as i64;
    }
    parents
}

/// Uniform pairs.
pub fn pairs(len: usize) -> Vec<(usize, usize)> {
    let mut rng = Rng::with_seed(5);
    (0..QUERIES).map(|_| (rng.usize(..len), rng.usize(..len))).collect()
}
