//! Range minima within a window of 32 keys, from one byte per key.
//!
//! A key's *reach* is the number of keys that follow it before a lesser one comes, capped at 31.
//! The leftmost minimum of a range is its first key that reaches the end of the range. So a query
//! is one vector comparison over 32 consecutive bytes, wherever the range starts, and reads no keys.
//!
//! ```text
//! position   0   1   2   3   4   5
//! key        6   4   7   4   5   2
//! reach      0   3   0   1   0   …
//! ```
//!
//! The range `2..5` ends at position 4. Position 2 would need a reach of 2, and position 3 needs 1,
//! which it has. So the minimum is at 3.
//!
//! Keys of one byte are no larger than their reaches, so for them the window itself is scanned.

use std::hint::select_unpredictable as select;

use super::{BLOCK, REGION};
use crate::cpu;
use crate::error::Result;
use crate::mem::{self, Buf, stored};
use crate::rmq::{Key, Rmq, Scan, Span};

/// Each key's reach.
pub struct Reaches {
    /// Padded, so that a window can be read at any key. Empty for keys of one byte.
    reaches: Buf<u8>,
}

stored!([] Reaches { reaches });

/// 30, 29, 28, and so on down.
static COUNTDOWN: [i8; 2 * BLOCK] = {
    let (mut numbers, mut at) = ([0; 2 * BLOCK], 0);
    while at < numbers.len() {
        numbers[at] = 30 - at as i8;
        at += 1;
    }
    numbers
};

/// Whether keys of this type have their reaches stored.
const fn is_kept<K>() -> bool {
    size_of::<K>() > 1
}

impl Reaches {
    /// Zeros for the reaches of `len` keys, and for their padding.
    pub fn room<K>(len: usize) -> Result<Vec<u8>> {
        mem::zeroed(if is_kept::<K>() { len + BLOCK } else { 0 })
    }

    /// The table, once its [`room`](Self::room) has been filled.
    pub fn new(reaches: Vec<u8>) -> Self {
        Self { reaches: reaches.into() }
    }

    /// What queries read.
    #[inline(always)]
    pub fn windows<'a, K: Key>(&'a self, keys: &'a [K]) -> ReachWindows<'a, K> {
        ReachWindows { reaches: &self.reaches, keys }
    }
}

/// The reaches together with their keys.
#[derive(Clone, Copy)]
pub struct ReachWindows<'a, K> {
    reaches: &'a [u8],
    keys: &'a [K],
}

impl<'a, K: Key> ReachWindows<'a, K> {
    /// The leftmost minimum of a range of up to 32 keys.
    #[inline(always)]
    pub fn argmin(self, span: Span) -> u32 {
        let (Self { reaches, keys }, (start, stop)) = (self, span.ends());
        // How far each key of the window is from the last of the range, less one.
        let goals = window(&COUNTDOWN, start.wrapping_sub(stop) % BLOCK).unwrap_or(&[0; BLOCK]);
        let found = if is_kept::<K>() {
            let Some(window) = window(reaches, start) else { return span.start };
            cpu::bits_where(|at| window[at] as i8 > goals[at])
        } else {
            let Some(window) = window(keys, start) else {
                return Scan {}.argmin(keys, start, stop) as u32;
            };
            let mut least = K::MAX;
            for (&goal, &key) in goals.iter().zip(window) {
                least = least.min(if goal < -1 { K::MAX } else { key });
            }
            cpu::bits_where(|at| window[at] == least)
        };
        span.start + found.trailing_zeros()
    }

    /// The bytes that [`argmin`](Self::argmin) reads.
    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        if is_kept::<K>() { self.reaches } else { bytemuck::cast_slice(self.keys) }
    }

    /// Starts loading the window at `start`.
    #[inline(always)]
    pub fn prefetch(self, start: u32) {
        prefetch_window(self.bytes(), start);
    }
}

/// Starts loading the window of `bytes` at `start`, which may span two cache lines.
#[inline(always)]
pub fn prefetch_window(bytes: &[u8], start: u32) {
    cpu::prefetch_far(bytes, start as usize);
    cpu::prefetch_far(bytes, start as usize + BLOCK - 1);
}

#[inline(always)]
fn window<T>(items: &[T], start: usize) -> Option<&[T; BLOCK]> {
    items.get(start..start + BLOCK)?.first_chunk()
}

/// Finds the reach of each key in the first `blocks` blocks of a region, by comparing it with the 31 after it.
///
/// In vectors that is several times faster than the stack algorithm, whose every pop is a
/// mispredicted branch.
#[inline(always)]
pub fn measure<K: Key>(keys: &[K::Signed; REGION + BLOCK], blocks: usize, out: &mut [u8; REGION]) {
    let mut reaches = [K::Signed::default(); REGION];
    let reaches = &mut reaches[..blocks.min(BLOCK) * BLOCK];
    for (at, out) in reaches.iter_mut().enumerate() {
        let mut reach = K::Signed::from(BLOCK as i8 - 1);
        // Written out in full, so that the loop over keys is the one that is vectorised.
        macro_rules! compare {
            ($($gap:literal)*) => {$(
                reach = select(keys[at + $gap + 1] < keys[at], K::Signed::from($gap), reach);
            )*};
        }
        // Farthest first, so that the nearest lesser key has the last word.
        compare!(30 29 28 27 26 25 24 23 22 21 20 19 18 17 16);
        compare!(15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0);
        *out = reach;
    }
    for (out, &mut reach) in out.iter_mut().zip(reaches) {
        *out = K::low_byte(reach);
    }
}
