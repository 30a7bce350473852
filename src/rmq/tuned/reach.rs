//! Range minima within a window of 32 keys, from one byte per key.
//!
//! A key's *reach* is the number of keys that follow it before a lesser one comes, capped at 31.
//! The leftmost minimum of a range is its first key that reaches the end of the range. So a query
//! is one vector comparison over 32 consecutive bytes, wherever the range starts, and reads no keys.

use std::hint::select_unpredictable as select;

use crate::cpu;
use crate::error::Result;
use crate::mem::{self, Buf, stored};
use crate::rmq::Key;

/// The longest range answered: one AVX2 register of bytes, and at least log₂ n for every n allowed.
pub const WINDOW: usize = 32;

/// Keys converted at a time: they stay in the first-level cache.
const TILE: usize = 512;

/// Each key's reach.
pub struct Reach {
    /// Padded, so that a window can be read at any key.
    steps: Buf<u8>,
}

stored!([] Reach { steps });

impl Reach {
    /// Compares each key with the 31 after it. In vectors that is several times faster than the
    /// stack algorithm, whose every pop is a mispredicted branch.
    ///
    /// It calls `found` with the place of each block's minimum, while that key is in the cache.
    pub fn new<K: Key>(keys: &[K], mut found: impl FnMut(usize)) -> Result<Self> {
        let mut steps = mem::zeroed::<u8>(keys.len() + WINDOW)?;
        cpu::vectorised(
            #[inline(always)]
            || {
                let (mut wide, mut narrow) =
                    ([K::Signed::default(); TILE + WINDOW], [0; TILE + WINDOW]);
                for start in (0..keys.len()).step_by(TILE) {
                    let stop = keys.len().min(start + TILE);
                    let tile = &keys[start..keys.len().min(stop + WINDOW)];
                    // Integers are often close enough together for twice as many to a vector.
                    let base = tile[0].into().saturating_sub(1 << 31).min(u64::MAX << 32);
                    let offset = |key: K| key.into().wrapping_sub(base);
                    if size_of::<K>() == 8
                        && tile.iter().fold(0, |all, &key| all | offset(key)) >> 32 == 0
                    {
                        measure(
                            tile,
                            |key| offset(key) as u32,
                            &mut narrow,
                            &mut steps[start..stop],
                        );
                    } else {
                        measure(tile, |key| key, &mut wide, &mut steps[start..stop]);
                    }
                    for block in (start..stop).step_by(WINDOW) {
                        found(argmin(&steps, block, WINDOW.min(stop - block)));
                    }
                }
            },
        );
        Ok(Self { steps: steps.into() })
    }

    /// The leftmost minimum of the `len` keys from `start`, where `1 <= len <= WINDOW`.
    #[inline(always)]
    pub fn argmin(&self, start: usize, len: usize) -> usize {
        argmin(&self.steps, start, len)
    }

    /// Starts loading the window at `start`, which may span two cache lines.
    #[inline(always)]
    pub fn prefetch(&self, start: usize) {
        cpu::prefetch(&self.steps, start);
        cpu::prefetch(&self.steps, start + WINDOW - 1);
    }
}

#[inline(always)]
fn argmin(steps: &[u8], start: usize, len: usize) -> usize {
    let window = steps.get(start..start + WINDOW).and_then(<[u8]>::first_chunk);
    start + window.map_or(0, |steps| cpu::first_reaching(steps, (len - 1) as u8))
}

/// Fills `steps` with the reaches of the first of `keys`, each compared as `convert` makes it.
#[inline(always)]
fn measure<K: Key, C: Key>(
    keys: &[K],
    convert: impl Fn(K) -> C,
    tile: &mut [C::Signed; TILE + WINDOW],
    steps: &mut [u8],
) {
    // What lies past the last key is stale, and no range ends there.
    for (slot, &key) in tile.iter_mut().zip(keys) {
        *slot = convert(key).to_signed();
    }
    let reaches = &mut [C::Signed::default(); TILE][..steps.len().min(TILE)];
    for (at, out) in reaches.iter_mut().enumerate() {
        let mut reach = C::Signed::from(WINDOW as i8 - 1);
        // Written out in full, so that the loop over keys is the one that is vectorised.
        macro_rules! compare {
            ($($gap:literal)*) => {$(
                reach = select(tile[at + $gap + 1] < tile[at], C::Signed::from($gap), reach);
            )*};
        }
        // Farthest first, so that the nearest lesser key has the last word.
        compare!(30 29 28 27 26 25 24 23 22 21 20 19 18 17 16);
        compare!(15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0);
        *out = reach;
    }
    for (step, &reach) in steps.iter_mut().zip(&*reaches) {
        *step = C::low_byte(reach);
    }
}
