//! The position of the least key in each of many windows: four kernels, from the most special to
//! the most general. Of equal keys, each finds the last if `LAST`, and otherwise the first.

use std::hint::select_unpredictable;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::windows::Windows;
use crate::cpu::{prefetch_address, vectorised};
use crate::error::Result;
use crate::host::Pace;
use crate::parallel::CHUNK;
use crate::rmq::{Rmq, Span, Tuned};

/// A window of up to this many rows is sooner compared whole than scanned.
const NARROW: usize = 4;

/// A key and its row.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Entry(u64, u64);

/// The keys of consecutive rows.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    pub keys: &'a [u64],
    /// The row of `keys[0]`. Windows and answers are counted in rows.
    pub first: usize,
}

#[inline(always)]
fn better<const LAST: bool>(earlier: Entry, later: Entry) -> Entry {
    let later_wins = if LAST { later.0 <= earlier.0 } else { later.0 < earlier.0 };
    Entry(
        select_unpredictable(later_wins, later.0, earlier.0),
        select_unpredictable(later_wins, later.1, earlier.1),
    )
}

impl Stretch<'_> {
    /// Answers `rows` of a series of `len`, whose `windows` never move back. `suffixes` is as long
    /// as the widest of them, and `upcoming` is the bytes of the next tile's values, if at hand.
    pub fn slide<const LAST: bool>(
        self,
        windows: &Windows,
        rows: Range<usize>,
        len: usize,
        suffixes: &mut [Entry],
        upcoming: &[u8],
        out: &mut [i64],
    ) -> Result<()> {
        let reach = match windows {
            Windows::Fixed(reach) => reach.within(len),
            Windows::Listed { spans, .. } => {
                let spans = &spans[rows];
                return self.sliding::<LAST>(|i| spans[i].ends(), suffixes, out);
            }
        };
        // Only the windows that are cut by an end of the series differ in width.
        let uncut = reach.rows_with(reach.width(), len);
        let whole = uncut.start.clamp(rows.start, rows.end);
        let cut = uncut.end.clamp(whole, rows.end);
        let (head, rest) = out.split_at_mut(whole - rows.start);
        let (middle, tail) = rest.split_at_mut(cut - whole);
        for (first, out) in [(rows.start, head), (cut, tail)] {
            self.sliding::<LAST>(|i| reach.window(first + i, len), suffixes, out)?;
        }
        let (start, width) = (reach.window(whole, len).0, reach.width());
        match width {
            _ if middle.is_empty() => {}
            ..=NARROW => self.narrow::<LAST>(start, width, middle),
            _ => self.fixed::<LAST>(start, &mut suffixes[..width], upcoming, middle)?,
        }
        Ok(())
    }

    /// Fills `suffixes` with the best of each suffix of as many rows from `start`. Returns the last
    /// of those rows.
    #[inline(always)]
    fn scan_suffixes<const LAST: bool>(self, start: usize, suffixes: &mut [Entry]) -> Entry {
        let keys = &self.keys[start - self.first..][..suffixes.len()];
        let last = Entry(keys[keys.len() - 1], (start + keys.len() - 1) as u64);
        let mut best = last;
        for (i, (suffix, &key)) in suffixes.iter_mut().zip(keys).enumerate().rev() {
            best = better::<LAST>(Entry(key, (start + i) as u64), best);
            *suffix = best;
        }
        last
    }

    /// Windows of a `width` up to [`NARROW`], of which the `i`th starts at row `start + i`.
    #[inline(never)]
    fn narrow<const LAST: bool>(self, start: usize, width: usize, out: &mut [i64]) {
        // A narrower window compares its last row more than once.
        let offsets: [usize; NARROW] = std::array::from_fn(|offset| offset.min(width - 1));
        vectorised(
            #[inline(always)]
            move || {
                let len = out.len();
                let from = |n: usize| &self.keys[start - self.first + offsets[n]..][..len];
                let keys = [from(0), from(1), from(2), from(3)];
                for (i, out) in (0..len).zip(out) {
                    let entry = |n: usize| Entry(keys[n][i], offsets[n] as u64);
                    let halves =
                        (better::<LAST>(entry(0), entry(1)), better::<LAST>(entry(2), entry(3)));
                    *out = (start + i) as i64 + better::<LAST>(halves.0, halves.1).1 as i64;
                }
            },
        );
    }

    /// Windows as wide as `suffixes`, of which the `i`th starts at row `start + i`.
    ///
    /// The method of van Herk, Gil and Werman: each window is a suffix of one block of that width
    /// and a prefix of the next. Meanwhile as many of the `upcoming` values are prefetched.
    #[inline(never)]
    fn fixed<const LAST: bool>(
        self,
        start: usize,
        suffixes: &mut [Entry],
        upcoming: &[u8],
        out: &mut [i64],
    ) -> Result<()> {
        let (width, mut pace) = (suffixes.len(), Pace::default());
        let upcoming = if upcoming.is_empty() { bytemuck::cast_slice(self.keys) } else { upcoming };
        let (mut start, mut upcoming) = (start, upcoming.as_ptr());
        for out in out.chunks_mut(width) {
            pace.advance(width)?;
            let mut prefix = self.scan_suffixes::<LAST>(start, suffixes);
            let last = start + width - 1;
            let rows = out.iter_mut().zip(&*suffixes).zip(&self.keys[last - self.first..]);
            for (i, ((out, &suffix), &key)) in rows.enumerate() {
                prefetch_address(upcoming);
                upcoming = upcoming.wrapping_add(size_of::<u64>());
                prefix = better::<LAST>(prefix, Entry(key, (last + i) as u64));
                *out = better::<LAST>(suffix, prefix).1 as i64;
            }
            start += width;
        }
        Ok(())
    }

    /// Windows that never move back. The answer for an empty one is left as it is.
    ///
    /// The same idea with blocks of any length, which is known as a queue made of two stacks. When
    /// a window starts past the current block, that window becomes the block. So each key is in one
    /// scan of suffixes at most. Unlike a monotonic deque, it has no branch that depends on keys.
    fn sliding<const LAST: bool>(
        self,
        window: impl Fn(usize) -> (usize, usize),
        suffixes: &mut [Entry],
        out: &mut [i64],
    ) -> Result<()> {
        let (mut i, mut pace) = (0, Pace::default());
        while i < out.len() {
            let (block_start, mut next) = window(i);
            pace.advance(next - block_start + 1)?;
            if block_start == next {
                i += 1;
                continue;
            }
            let suffixes = &mut suffixes[..next - block_start];
            let mut prefix = self.scan_suffixes::<LAST>(block_start, suffixes);
            while let Some(out) = out.get_mut(i) {
                let (start, stop) = window(i);
                let Some(&suffix) = suffixes.get(start - block_start) else { break };
                while next < stop {
                    prefix =
                        better::<LAST>(prefix, Entry(self.keys[next - self.first], next as u64));
                    next += 1;
                }
                *out = better::<LAST>(suffix, prefix).1 as i64;
                i += 1;
            }
        }
        Ok(())
    }
}

/// Any windows at all, through a range index of `keys`, whose first is that of row `first`. An
/// empty window gets some row. With `last`, `keys` is left reversed.
pub fn arbitrary(
    keys: &mut [u64],
    first: usize,
    last: bool,
    windows: &[Span],
    out: &mut [i64],
) -> Result<()> {
    if last {
        keys.reverse();
    }
    let (index, len, mut pace) = (Tuned::build(keys)?, keys.len() as u32, Pace::default());
    let (mut spans, mut found) = ([Span::default(); CHUNK], [0; CHUNK]);
    for (windows, out) in windows.chunks(CHUNK).zip(out.chunks_mut(CHUNK)) {
        pace.advance(CHUNK)?;
        let spans = &mut spans[..out.len()];
        let room = &mut *spans;
        vectorised(
            #[inline(always)]
            move || {
                for (span, window) in room.iter_mut().zip(windows) {
                    let start = (window.start - first as u32).min(len - 1);
                    let stop = (window.stop - first as u32).max(start + 1);
                    let mirrored = Span { start: len - stop, stop: len - start };
                    *span = if last { mirrored } else { Span { start, stop } };
                }
            },
        );
        index.argmin_many(keys, spans, &mut found[..out.len()]);
        for (out, &at) in out.iter_mut().zip(&found) {
            *out = (first + if last { len - 1 - at } else { at } as usize) as i64;
        }
    }
    Ok(())
}
