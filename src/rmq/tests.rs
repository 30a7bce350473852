//! Every query of the trait, on every structure, against a look at each key.

use fastrand::Rng;

use super::*;
use crate::cpu;
use crate::lca::CartesianRmq;

/// Noise, ties, slopes with and without flat steps, a valley, a hill, and the extreme keys.
pub fn shapes<K: Key>(len: usize) -> Vec<Vec<K>> {
    let mut rng = Rng::with_seed(len as u64);
    let mut noise =
        |largest: u64| Vec::from_iter((0..len).map(|_| K::from_low_bits(rng.u64(..=largest))));
    let mut shapes = vec![noise(u64::MAX), noise(2), noise(len as u64 / 4), vec![K::MAX; len]];
    for mut rising in [noise(u64::MAX), noise(40)] {
        rising.sort_unstable();
        let falling = Vec::from_iter(rising.iter().rev().copied());
        for (left, right) in [(&rising, &falling), (&falling, &rising)] {
            shapes.push(left.iter().chain(right).step_by(2).copied().collect());
        }
        shapes.extend([rising, falling]);
    }
    shapes.push(walk(len));
    shapes
}

fn walk<K: Key>(len: usize) -> Vec<K> {
    let (mut rng, mut height) = (Rng::with_seed(5), 1u64 << 14);
    let step = |_| {
        height = if rng.bool() { height + 1 } else { height - 1 };
        K::from_low_bits(height)
    };
    (0..len).map(step).collect()
}

/// A chunk of ranges for each order of magnitude of width. A quarter of each have any width.
fn chunks(len: usize) -> Vec<Vec<Span>> {
    let mut rng = Rng::with_seed(6);
    let mut span = |widest: usize, is_mixed: bool| {
        let widest = if is_mixed && rng.u8(..4) == 0 { 1 << rng.u32(..16) } else { widest };
        let width = rng.usize(1..=widest.min(len));
        // Ends at the edges of blocks and regions are the likeliest to go wrong.
        let start = rng.usize(..=len - width) & [!0, !31, !1023][rng.usize(..3)];
        let start = start.saturating_sub(rng.usize(..2));
        Span { start: start as u32, stop: (start + width) as u32 }
    };
    let kinds = [(32, false), (32, true), (70, true), (1100, true), (2200, true), (len, false)];
    kinds.map(|(widest, is_mixed)| (0..CHUNK).map(|_| span(widest, is_mixed)).collect()).into()
}

/// Checks each query, one at a time and in batches.
pub fn check<K: Key>(index: &dyn Rmq<K>, keys: &[K]) {
    let mut rng = Rng::with_seed(7);
    for spans in chunks(keys.len()) {
        let (mut firsts, mut lasts, mut minima) = ([0; CHUNK], [0; CHUNK], [K::MAX; CHUNK]);
        index.argmin_many(keys, &spans, &mut firsts);
        index.last_argmin_many(keys, &spans, &mut lasts);
        index.min_many(keys, &spans, &mut minima);
        for (at, (start, stop)) in spans.iter().map(|span| span.ends()).enumerate() {
            let least = *keys[start..stop].iter().min().unwrap();
            let mut ties = (start..stop).filter(|&position| keys[position] == least);
            let right = (least, ties.clone().next().unwrap(), ties.next_back().unwrap());
            let (first, last) =
                (index.argmin(keys, start, stop), index.last_argmin(keys, start, stop));
            assert_eq!((index.min(keys, start, stop), first, last), right, "{start}..{stop}");
            assert_eq!(
                (minima[at], firsts[at] as usize, lasts[at] as usize),
                right,
                "{start}..{stop}"
            );
        }

        // Some ranges are emptied. Minima make bounds whose answers are far away, or absent.
        let spans = Vec::from_iter(spans.iter().map(|&Span { start, stop }| Span {
            start: if rng.u8(..16) == 0 { stop } else { start },
            stop,
        }));
        let bounds = Vec::from_iter((0..CHUNK).map(|at| {
            [minima[at], minima[rng.usize(..CHUNK)], keys[rng.usize(..keys.len())]][at % 3]
        }));
        index.first_at_most_many(keys, &spans, &bounds, &mut firsts);
        index.last_at_most_many(keys, &spans, &bounds, &mut lasts);
        for (at, (span, &bound)) in spans.iter().zip(&bounds).enumerate() {
            let (start, stop) = span.ends();
            let mut passing = (start..stop).filter(|&position| keys[position] <= bound);
            let right = [passing.clone().next(), passing.next_back()];
            let first = index.first_at_most(keys, start, stop, bound);
            assert_eq!([first, index.last_at_most(keys, start, stop, bound)], right, "{span:?}");
            let right = right.map(|found| found.map_or(NOT_FOUND, |position| position as u32));
            assert_eq!([firsts[at], lasts[at]], right, "{span:?}");
        }
    }
}

fn check_shapes<K: Key, R: Rmq<K>>(lens: &[usize]) {
    for keys in lens.iter().flat_map(|&len| shapes::<K>(len)) {
        check(&R::build(&keys).unwrap(), &keys);
    }
}

#[test]
fn the_default_on_every_back_end_and_width() {
    cpu::on_every_back_end(|| {
        let lens = [1, 31, 33, 1024, 1057, 9000];
        check_shapes::<u8, Tuned<_>>(&lens);
        check_shapes::<u16, Tuned<_>>(&lens);
        check_shapes::<u32, Tuned<_>>(&lens);
        check_shapes::<u64, Tuned<_>>(&lens);
    });
}

#[test]
fn the_classic_structures() {
    let lens = [1, 2, 17, 64, 1100];
    check_shapes::<u32, Scan>(&lens);
    check_shapes::<u32, FullTable>(&lens);
    check_shapes::<u32, SparseTable>(&lens);
    check_shapes::<u32, Sqrt<_>>(&lens);
    check_shapes::<u32, BlockScan<_>>(&lens);
    check_shapes::<u32, BlockSparseTable<_>>(&lens);
    check_shapes::<u32, SegmentTree<_, 2>>(&lens);
    check_shapes::<u32, SegmentTree<_, 4>>(&lens);
    check_shapes::<u32, CartesianRmq>(&lens);
    for keys in [1, 2, 3, 17, 64, 1100, 20_000].map(walk::<u32>) {
        check(&PlusMinusOne::build(&keys).unwrap(), &keys);
    }
}
