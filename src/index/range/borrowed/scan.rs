//! Scanning values where they lie. Each is turned into its key on the way, in vectors.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::window::run_len;
use crate::cpu::{self, prefetch_far};
use crate::index::range::{Class, Codec, Direction, Dtype, Ties};
use crate::rmq::Key;

/// The values that a search compares at once.
pub const WINDOW: usize = 32;
/// How many scans ahead their values are prefetched.
const AHEAD: usize = 8;

/// A block is 512 bytes but at least 128 values, which keeps the tables under a bit for each.
pub const fn usual_block_len<K>() -> usize {
    if size_of::<K>() < 4 { 512 / size_of::<K>() } else { 128 }
}

/// The scans, for one dtype and direction. `K` is the bits of a value, and also its key.
pub trait Scanner<K>: Send + Sync {
    /// Scans each part, and keeps its least key and that key's leftmost position in `best` if they
    /// are less than those there. NaN has the greatest key.
    fn improve(&self, values: &[K], parts: &[Part], best: &mut [(u64, usize)]);

    /// The least key of each range, if all are short and there is a quicker way to find keys than
    /// positions. The values must have no NaN.
    fn least_of_short(&self, _values: &[K], _: &[[usize; 2]], _out: &mut [K]) -> Option<()> {
        None
    }

    /// The first or the last position of a range whose key is at most `bound`.
    fn at_most(&self, values: &[K], range: Range<usize>, bound: K, which: Ties) -> Option<usize>;

    /// The position of the first or the last NaN of a range.
    fn nan(&self, values: &[K], range: Range<usize>, which: Ties) -> Option<usize>;

    /// Summarises each block of `block_len` values, from `start` on.
    fn summarise(&self, values: &[K], start: usize, block_len: usize, out: &mut [Summary<K>]);
}

/// A non-empty part of the range of one query in a batch.
#[derive(Clone, Copy)]
pub struct Part {
    pub query: usize,
    pub start: usize,
    pub stop: usize,
}

/// What a scan finds in a block.
#[derive(Clone, Copy, Default)]
pub struct Summary<K> {
    pub least: K,
    pub offset: u16,
    pub has_nan: bool,
}

/// The scanner for `dtype`, which is as wide as `K`.
pub fn scanner<K: Key>(dtype: &Dtype, direction: Direction) -> Box<dyn Scanner<K>> {
    let codec = Codec::new(dtype, direction);
    // The constant conditions keep the compiler from making scanners for types that do not exist.
    match dtype.class {
        Class::Bool if const { size_of::<K>() == 1 } => Box::new(ClassScans(codec, || Class::Bool)),
        Class::Float if const { size_of::<K>() > 1 } => {
            Box::new(ClassScans(codec, || Class::Float))
        }
        Class::Time if const { size_of::<K>() == 8 } => Box::new(ClassScans(codec, || Class::Time)),
        // The codec has what tells signed integers from unsigned ones.
        _ => Box::new(ClassScans(codec, || Class::Unsigned)),
    }
}

/// A codec, and a function that gives its class. So each class has a type, and loops, of its own.
#[derive(Clone, Copy)]
pub struct ClassScans<C>(Codec, pub C);

impl<C: Fn() -> Class + Copy> ClassScans<C> {
    #[inline(always)]
    pub fn key<K: Key>(self, bits: K) -> K {
        K::from_low_bits(self.0.specialised::<K>(self.1()).encode(bits.into()))
    }

    #[inline(always)]
    fn is_nan<K: Key>(self, bits: K) -> bool {
        self.0.specialised::<K>(self.1()).is_nan(bits.into())
    }

    /// The least key of some values and its leftmost offset, and whether they have a NaN.
    ///
    /// One pass finds the key and a second its position, since only so do they vectorise.
    #[inline(always)]
    fn scan<K: Key>(self, part: &[K]) -> (K, usize, bool) {
        if self.1() == Class::Float
            && let Some(bits) = self.best_float(part)
        {
            // A zero may have either sign.
            let magnitude = K::MAX.into() >> 1;
            let mask =
                K::from_low_bits(if bits.into() & magnitude == 0 { magnitude } else { u64::MAX });
            let is_equal = |other: K| {
                K::from_low_bits((other.into() ^ bits.into()) & mask.into()) == K::default()
            };
            return (self.key(bits), first_offset(part, is_equal), false);
        }
        let (mut least, mut nans) = (K::MAX.to_signed(), K::Signed::from(0));
        for &bits in part {
            least = least.min(self.key(bits).to_signed());
            nans = nans | K::Signed::from(-i8::from(self.is_nan(bits)));
        }
        let least = K::from_signed(least);
        (least, first_offset(part, |bits| self.key(bits) == least), nans != K::Signed::from(0))
    }

    /// The bits of the best of some floats, unless any is NaN. It takes a third of the steps of keys.
    ///
    /// Flipping a positive float's sign and all of a negative one's bits puts them in order, with NaN
    /// at both ends. Adding a constant then wraps the NaN at the top around to the bottom.
    #[inline(always)]
    fn best_float<K: Key>(self, floats: &[K]) -> Option<K> {
        let (codec, sign) = (self.0.specialised::<K>(Class::Float), K::MAX.into() / 2 + 1);
        let flips = |is_negative: bool| select(is_negative, K::MAX, K::from_low_bits(sign));
        let negation = self.negation::<K>();
        let wrap = sign - 1 - codec.infinity();
        let mut least = K::MAX.to_signed();
        for &bits in floats {
            let bits = xor(bits, negation);
            let ordered = xor(bits, flips(bits >= K::from_low_bits(sign)));
            least = least.min(K::from_low_bits(ordered.into().wrapping_add(wrap)).to_signed());
        }
        let ordered = K::from_low_bits(K::from_signed(least).into().wrapping_sub(wrap));
        let bits = xor(xor(ordered, flips(ordered < K::from_low_bits(sign))), negation);
        (!self.is_nan(bits)).then_some(bits)
    }

    /// [`scan`](Self::scan) for a part of any length, in one copy of the code.
    #[inline(never)]
    fn scan_any<K: Key>(self, part: &[K]) -> (K, usize, bool) {
        cpu::vectorised(
            #[inline(always)]
            || self.scan(part),
        )
    }

    /// The bits to flip in a float so that the best one is the least.
    #[inline(always)]
    pub fn negation<K: Key>(self) -> K {
        let sign = K::MAX.into() / 2 + 1;
        K::from_low_bits(if self.0.direction() == Direction::Max { sign } else { 0 })
    }
}

#[inline(always)]
pub fn xor<K: Key>(a: K, b: K) -> K {
    K::from_low_bits(a.into() ^ b.into())
}

impl<K: Key, C: Fn() -> Class + Copy + Send + Sync> Scanner<K> for ClassScans<C> {
    fn improve(&self, values: &[K], parts: &[Part], best: &mut [(u64, usize)]) {
        let scans = *self;
        cpu::vectorised(
            #[inline(always)]
            move || {
                for (number, ahead) in with_prefetches(parts.len()) {
                    if let Some(ahead) = parts.get(ahead) {
                        prefetch(values, ahead.start..ahead.stop);
                    }
                    let Some(&Part { query, start, stop }) = parts.get(number) else { continue };
                    let (key, offset) = match values[start..].first_chunk() {
                        Some(window) if stop - start <= WINDOW => {
                            let offset = scans.scan_window(window, stop - start).1;
                            (scans.key(window[offset]), offset)
                        }
                        _ => {
                            let (key, offset, _) = scans.scan_any(&values[start..stop]);
                            (key, offset)
                        }
                    };
                    let (found, known) = ((key.into(), start + offset), best[query]);
                    let wins = (found.0 < known.0) | (found.0 == known.0) & (found.1 < known.1);
                    best[query] = select(wins, found, known);
                }
            },
        );
    }

    fn least_of_short(&self, values: &[K], ranges: &[[usize; 2]], out: &mut [K]) -> Option<()> {
        ranges.iter().all(|[start, stop]| stop - start <= WINDOW).then_some(())?;
        let scans = *self;
        cpu::vectorised(
            #[inline(always)]
            move || {
                for (number, ahead) in with_prefetches(ranges.len()) {
                    if let Some(&[start, stop]) = ranges.get(ahead) {
                        prefetch(values, start..stop);
                    }
                    let Some(&[start, stop]) = ranges.get(number) else { continue };
                    out[number] = match values[start..].first_chunk() {
                        Some(window) => scans.scan_window(window, stop - start).0,
                        None => scans.scan_any(&values[start..stop]).0,
                    };
                }
            },
        );
        Some(())
    }

    fn at_most(&self, values: &[K], range: Range<usize>, bound: K, which: Ties) -> Option<usize> {
        let scans = *self;
        cpu::vectorised(
            #[inline(always)]
            || find(values, range, which, |bits| scans.key(bits) <= bound),
        )
    }

    fn nan(&self, values: &[K], range: Range<usize>, which: Ties) -> Option<usize> {
        let scans = *self;
        cpu::vectorised(
            #[inline(always)]
            || find(values, range, which, |bits| scans.is_nan(bits)),
        )
    }

    fn summarise(&self, values: &[K], start: usize, block_len: usize, out: &mut [Summary<K>]) {
        let scans = *self;
        cpu::vectorised(
            #[inline(always)]
            || {
                for (start, out) in (start..values.len()).step_by(block_len).zip(out) {
                    let block = &values[start..values.len().min(start + block_len)];
                    let (least, offset, has_nan) = if block.len() == usual_block_len::<K>() {
                        // With a length that is known, the loops unroll and the search has no branch.
                        for at in (0..usual_block_len::<K>()).step_by(64 / size_of::<K>()) {
                            prefetch_far(block, AHEAD * usual_block_len::<K>() + at);
                        }
                        scans.scan(&block[..usual_block_len::<K>()])
                    } else {
                        scans.scan_any(block)
                    };
                    *out = Summary { least, offset: offset as u16, has_nan };
                }
            },
        );
    }
}

/// The steps of a loop over `len` items: the one to scan, and the one to prefetch. At either end of
/// the loop one of the two is out of range.
#[inline(always)]
fn with_prefetches(len: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..len + AHEAD).map(|ahead| (ahead.wrapping_sub(AHEAD), ahead))
}

/// Starts loading a non-empty range, a window at a time, so that a short one takes no branch.
#[inline(always)]
fn prefetch<K>(values: &[K], Range { mut start, end }: Range<usize>) {
    // A short range is read in whole runs.
    let last = start + ((end - 1 - start) | (run_len::<K>() - 1));
    loop {
        (0..WINDOW)
            .step_by(run_len::<K>())
            .for_each(|at| prefetch_far(values, last.min(start + at)));
        start += WINDOW;
        if start > last {
            return prefetch_far(values, last);
        }
    }
}

/// The offset of the first value that passes `test`, as one is expected to.
#[inline(always)]
fn first_offset<K: Key>(part: &[K], test: impl Fn(K) -> bool) -> usize {
    if size_of::<K>() == 8 || part.len() != usual_block_len::<K>() {
        return find(part, 0..part.len(), Ties::First, test).unwrap_or(0);
    }
    // Testing a whole block of narrow values costs less than a mispredicted exit.
    let mut offset = 0;
    for (number, [low, high]) in part.as_chunks().0.as_chunks().0.iter().enumerate().rev() {
        let bits = u64::from(passing(low, &test)) | u64::from(passing(high, &test)) << WINDOW;
        offset = select(bits != 0, 2 * WINDOW * number + bits.trailing_zeros() as usize, offset);
    }
    offset
}

/// The first or the last position of a range whose value passes `test`.
#[inline(always)]
fn find<K: Key>(
    values: &[K],
    range: Range<usize>,
    which: Ties,
    test: impl Fn(K) -> bool,
) -> Option<usize> {
    let part = &values[range.clone()];
    let (Some(first), Some(last)) = (part.first_chunk::<WINDOW>(), part.last_chunk::<WINDOW>())
    else {
        let (mut all, test) = (part.iter(), |&bits: &K| test(bits));
        let offset = if which == Ties::First { all.position(test) } else { all.rposition(test) };
        return Some(range.start + offset?);
    };
    // The window at the far end overlaps the one before it.
    if which == Ties::First {
        let windows = part.as_chunks::<WINDOW>().0.iter().zip((range.start..).step_by(WINDOW));
        for (window, start) in windows {
            if let passing @ 1.. = passing(window, &test) {
                return Some(start + passing.trailing_zeros() as usize);
            }
        }
        let passing = passing(last, &test);
        (passing != 0).then(|| range.end - WINDOW + passing.trailing_zeros() as usize)
    } else {
        for (number, window) in part.as_rchunks::<WINDOW>().1.iter().rev().enumerate() {
            if let passing @ 1.. = passing(window, &test) {
                return Some(range.end - (number + 1) * WINDOW + passing.ilog2() as usize);
            }
        }
        Some(range.start + passing(first, &test).checked_ilog2()? as usize)
    }
}

#[inline(always)]
fn passing<K: Key>(window: &[K; WINDOW], test: impl Fn(K) -> bool) -> u32 {
    cpu::bits_where(|at| test(window[at]))
}
