//! The steps that searches for the first or the last key at most a bound are made of.
//!
//! Each is written once for both directions: `FIRST` searches from the left, and `!FIRST` from the
//! right. A range may be empty.

use std::hint::select_unpredictable;

use super::batch::are_scattered;
use super::{Key, Span};
use crate::cpu::{self, Scratch};
use crate::parallel::CHUNK;

/// What a batch of searches gives for a range that holds no answer.
pub const NOT_FOUND: u32 = u32::MAX;

/// The keys that one vector comparison looks at.
const WINDOW: usize = 32;
/// The keys that the first stage of a batch looks at.
const NEAR: usize = 16;

/// Looks at one key after another.
#[inline(always)]
pub fn scan<K: Key, const FIRST: bool>(
    keys: &[K],
    start: usize,
    stop: usize,
    bound: K,
) -> Option<usize> {
    let (mut range, passes) = (keys.get(start..stop)?.iter(), |&key: &K| key <= bound);
    Some(start + if FIRST { range.position(passes) } else { range.rposition(passes) }?)
}

/// Looks at the nearest 32 keys of a range, all at once.
#[inline(always)]
pub fn scan_window<K: Key, const FIRST: bool>(
    keys: &[K],
    start: usize,
    stop: usize,
    bound: K,
) -> Option<usize> {
    let (is_found, position) = look::<K, FIRST, WINDOW>(keys, start, stop, bound);
    is_found.then_some(position)
}

/// Looks at the nearest `N` keys with no branch on the outcome. Returns whether it finds a position,
/// and if so which.
#[inline(always)]
fn look<K: Key, const FIRST: bool, const N: usize>(
    keys: &[K],
    start: usize,
    stop: usize,
    bound: K,
) -> (bool, usize) {
    let from = if FIRST { start } else { stop.wrapping_sub(N) };
    let Some(window) = keys.get(from..).and_then(<[K]>::first_chunk::<N>) else {
        return scan_at_edge::<K, FIRST>(keys, start, stop, bound);
    };
    let passing = !cpu::bits_where(|at| at < N && window[at % N] > bound);
    let skipped = match FIRST {
        true => passing.trailing_zeros() as usize,
        false => (passing << (WINDOW - N)).leading_zeros() as usize,
    };
    let position = if FIRST { start + skipped } else { (stop - 1).wrapping_sub(skipped) };
    (skipped < N.min(stop.saturating_sub(start)), position)
}

/// [`look`] where the array ends too soon for a whole window.
#[inline(never)]
fn scan_at_edge<K: Key, const FIRST: bool>(
    keys: &[K],
    start: usize,
    stop: usize,
    bound: K,
) -> (bool, usize) {
    scan::<K, FIRST>(keys, start, stop, bound).map_or((false, 0), |at| (true, at))
}

/// Searches keys that are cut into groups of 32, with `search_groups` to search the groups' minima.
///
/// The nearest 32 keys take in all that the range has of its nearest group. Of the other groups only
/// the farthest can stick out of the range, so the nearest whose minimum passes has any answer.
#[inline(always)]
pub fn by_groups<K: Key, const FIRST: bool>(
    keys: &[K],
    (start, stop): (usize, usize),
    bound: K,
    search_groups: impl FnOnce((usize, usize)) -> Option<usize>,
) -> Option<usize> {
    let near = scan_window::<K, FIRST>(keys, start, stop, bound);
    if near.is_some() || stop <= start + WINDOW {
        return near;
    }
    past_window::<K, FIRST>(keys, (start, stop), bound, search_groups)
}

/// The rest of [`by_groups`], once the nearest 32 keys of a longer range have failed.
#[inline(always)]
pub fn past_window<K: Key, const FIRST: bool>(
    keys: &[K],
    (start, stop): (usize, usize),
    bound: K,
    search_groups: impl FnOnce((usize, usize)) -> Option<usize>,
) -> Option<usize> {
    let (first, last) = (start / WINDOW, (stop - 1) / WINDOW);
    let group = search_groups(if FIRST { (first + 1, last + 1) } else { (first, last) })?;
    scan_window::<K, FIRST>(keys, start.max(group * WINDOW), stop.min((group + 1) * WINDOW), bound)
}

/// Exponential search, given a test of whether a non-empty range holds an answer.
///
/// It skips 1, 2, 4, ... positions until a run holds one, and then bisects that run.
#[inline(always)]
pub fn gallop<const FIRST: bool>(
    start: usize,
    stop: usize,
    holds_one: impl Fn(usize, usize) -> bool,
) -> Option<usize> {
    // Runs are given by their distances from the near end.
    let holds_one = |near: usize, far: usize| match FIRST {
        true => holds_one(start + near, start + far),
        false => holds_one(stop - far, stop - near),
    };
    let (len, mut near, mut far) = (stop.saturating_sub(start), 0, 0);
    loop {
        if far == len {
            return None;
        }
        (near, far) = (near.max(far), len.min(2 * far + 1));
        if holds_one(near, far) {
            break;
        }
    }
    while far - near > 1 {
        let middle = near.midpoint(far);
        (near, far) = if holds_one(near, middle) { (near, middle) } else { (middle, far) };
    }
    Some(if FIRST { start + near } else { stop - far })
}

/// [`gallop`] in one copy, for all the structures that have no search of their own.
#[inline(never)]
pub fn shared_gallop<const FIRST: bool>(
    start: usize,
    stop: usize,
    holds_one: &dyn Fn(usize, usize) -> bool,
) -> Option<usize> {
    gallop::<FIRST>(start, stop, holds_one)
}

/// Runs `search(start, stop, bound)` on each range of a batch.
#[inline(never)]
pub fn each<K: Key>(
    spans: &[Span],
    bounds: &[K],
    out: &mut [u32],
    search: &dyn Fn(usize, usize, K) -> Option<usize>,
) {
    for ((span, &bound), out) in spans.iter().zip(bounds).zip(out) {
        let (start, stop) = span.ends();
        *out = search(start, stop, bound).map_or(NOT_FOUND, |position| position as u32);
    }
}

/// Sets `out` to any answer among the nearest `N` keys, and returns whether one may still lie beyond.
#[inline(always)]
fn is_left_open<K: Key, const FIRST: bool, const N: usize>(
    keys: &[K],
    span: Span,
    bound: K,
    out: &mut u32,
) -> bool {
    let (start, stop) = span.ends();
    let (is_found, position) = look::<K, FIRST, N>(keys, start, stop, bound);
    *out = select_unpredictable(is_found, position as u32, NOT_FOUND);
    !is_found & (start + N < stop)
}

/// Runs a batch of searches in stages, each of which takes only what the one before has left.
///
/// Most answers are either very near or missing. So looks at the nearest 16 keys and the nearest 32
/// come first, with no branch on the outcome. Then `min_many` rules out the ranges that hold no
/// answer, and only the rest pay for `search`.
#[inline(always)]
pub fn in_stages<K: Key, const FIRST: bool>(
    keys: &[K],
    (spans, bounds): (&[Span], &[K]),
    out: &mut [u32],
    min_many: impl Fn(&[Span], &mut [K]),
    search: impl Fn(usize, usize, K) -> Option<usize>,
) {
    if are_scattered(spans, |span| if FIRST { span.start } else { span.stop }) {
        for span in spans {
            cpu::prefetch_far(keys, if FIRST { span.start } else { span.stop } as usize);
        }
    }
    let (mut rows, mut left) = ([0u16; CHUNK], 0);
    for (row, ((&span, &bound), out)) in spans.iter().zip(bounds).zip(&mut *out).enumerate() {
        rows[left % CHUNK] = row as u16;
        left += usize::from(is_left_open::<K, FIRST, NEAR>(keys, span, bound, out));
    }
    for at in 0..std::mem::take(&mut left) {
        let row = usize::from(rows[at]);
        rows[left % CHUNK] = row as u16;
        left += usize::from(is_left_open::<K, FIRST, WINDOW>(
            keys,
            spans[row],
            bounds[row],
            &mut out[row],
        ));
    }
    let (mut rest, mut least) = (Scratch::<_>::default(), Scratch::<_>::default());
    let rest = rest.collect(rows[..left].iter().map(|&row| spans[usize::from(row)]));
    let least = least.collect(std::iter::repeat_n(K::default(), left));
    min_many(rest, least);
    for ((&row, span), &mut least) in rows.iter().zip(rest).zip(least) {
        let (row, (start, stop)) = (usize::from(row), span.ends());
        if least <= bounds[row] {
            out[row] =
                search(start, stop, bounds[row]).map_or(NOT_FOUND, |position| position as u32);
        }
    }
}
