//! Range minima within a window of 32 keys, from one byte per key.
//!
//! A key's *reach* is the number of keys that follow it before a lesser one comes, capped at 31.
//! The leftmost minimum of a range is its first key that reaches the end of the range. So a query
//! is one vector comparison over 32 consecutive bytes, wherever the range starts, and reads no keys.

use super::Key;
use crate::cpu;
use crate::error::Result;
use crate::mem::{self, Buf, stored};

/// The longest range answered: one AVX2 register of bytes, and at least log₂ n for every n allowed.
pub const WINDOW: usize = 32;

/// Keys measured at a time: a few vector registers' worth.
const LANES: usize = 16;
/// Keys converted at a time: they stay in the first-level cache.
const TILE: usize = 1024;

/// Each key's reach.
pub struct Reach {
    /// Padded, so that a window can be read at any key.
    steps: Buf<u8>,
}

stored!([] Reach { steps });

impl Reach {
    /// Compares each key with the 31 after it. In vectors that is several times faster than the
    /// stack algorithm, whose every pop is a mispredicted branch.
    pub fn new<K: Key>(keys: &[K]) -> Result<Self> {
        let mut steps = mem::zeroed::<u8>(keys.len().next_multiple_of(LANES) + WINDOW)?;
        cpu::vectorised(
            #[inline(always)]
            || {
                let mut tile = [K::Signed::default(); TILE + WINDOW];
                for start in (0..keys.len()).step_by(TILE) {
                    // What lies past the last key is stale, and no range ends there.
                    for (slot, key) in tile.iter_mut().zip(&keys[start..]) {
                        *slot = key.to_signed();
                    }
                    for at in (0..TILE.min(keys.len() - start)).step_by(LANES) {
                        let reaches = measure::<K>(&tile[at..at + LANES + WINDOW]);
                        steps[start + at..][..LANES].copy_from_slice(&reaches);
                    }
                }
            },
        );
        Ok(Self { steps: steps.into() })
    }

    /// The leftmost minimum of the `len` keys from `start`, where `1 <= len <= WINDOW`.
    #[inline(always)]
    pub fn argmin(&self, start: usize, len: usize) -> usize {
        let window = self.steps.get(start..start + WINDOW).and_then(<[u8]>::first_chunk);
        start + window.map_or(0, |steps| cpu::first_reaching(steps, (len - 1) as u8))
    }

    /// Starts loading the window at `start`, which may span two cache lines.
    #[inline(always)]
    pub fn prefetch(&self, start: usize) {
        cpu::prefetch(&self.steps, start);
        cpu::prefetch(&self.steps, start + WINDOW - 1);
    }
}

/// The reaches of the first `LANES` of `keys`.
#[inline(always)]
fn measure<K: Key>(keys: &[K::Signed]) -> [u8; LANES] {
    let mut reaches = [K::Signed::from(WINDOW as i8 - 1); LANES];
    // Farthest first, so that the nearest lesser key has the last word.
    for gap in (0..WINDOW - 1).rev() {
        let stop = K::Signed::from(gap as i8);
        for lane in 0..LANES {
            let lesser = keys[lane + gap + 1] < keys[lane];
            reaches[lane] = std::hint::select_unpredictable(lesser, stop, reaches[lane]);
        }
    }
    reaches.map(K::low_byte)
}
