//! Scanning up to 32 values with no branch on how many there are.
//!
//! A plain loop over a short range spends most of its time on the branch that ends it, which the
//! processor cannot predict. Here the work is the same for any length: take a whole window, and
//! overwrite the values past the range's end with one that cannot win. With a window of eight:
//!
//! ```text
//! window            7   3   9   3   8   1   4   2
//! a range of five   7   3   9   3   8   max max max
//! equal to least    0   1   0   1   0   0   0   0      so the minimum is at offset 1
//! ```

use super::scan::{ClassScans, WINDOW, xor};
use crate::cpu;
use crate::index::range::Class;
use crate::rmq::Key;

/// The masks for a window start as far before the middle as it has values to keep. A value of all
/// ones is the greatest key, and as a float it is NaN.
static ZEROS_THEN_ONES: [[u64; WINDOW]; 2] = [[0; WINDOW], [u64::MAX; WINDOW]];

/// A window is read in runs of so many values, which are at most a cache line's worth.
pub const fn run_len<K>() -> usize {
    if size_of::<K>() == 1 { WINDOW } else { 64 / size_of::<K>() }
}

impl<C: Fn() -> Class + Copy> ClassScans<C> {
    /// The least key of the first `len` values of a window, and its leftmost offset. If they are all
    /// NaN, only the offset is right.
    #[inline(always)]
    pub fn scan_window<K: Key>(self, window: &[K; WINDOW], len: usize) -> (K, usize) {
        // In place of a run that is not needed an earlier one is read again, which saves a miss.
        let (last, run_len) = ((len - 1) % WINDOW, run_len::<K>());
        let mut copy = [K::default(); WINDOW];
        for (number, run) in copy.chunks_exact_mut(run_len).enumerate() {
            run.copy_from_slice(&window[number.min(last / run_len) * run_len..][..run_len]);
        }
        let masks: &[K] = bytemuck::cast_slice(&ZEROS_THEN_ONES);
        let masks = &masks[masks.len() / 2 - 1 - last..][..WINDOW];
        let masked = |at: usize, bits: K| K::from_low_bits(bits.into() | masks[at].into());

        if self.1() == Class::Float && size_of::<K>() >= 4 {
            for (at, bits) in copy.iter_mut().enumerate() {
                *bits = masked(at, xor(*bits, self.negation()));
            }
            let (least, offset) = match size_of::<K>() {
                4 => least_float(&copy, f32::INFINITY),
                _ => least_float(&copy, f64::INFINITY),
            };
            return (self.key(xor(least, self.negation())), offset);
        }
        let mut keys = [K::Signed::default(); WINDOW];
        for (at, key) in keys.iter_mut().enumerate() {
            *key = masked(at, self.key(copy[at])).to_signed();
        }
        let least = keys.iter().copied().fold(K::MAX.to_signed(), Ord::min);
        (K::from_signed(least), first_set(cpu::bits_where(|at| keys[at] == least)))
    }
}

/// The bits of the least of some floats, and its leftmost offset; infinity and 0 if all are NaN.
///
/// The processor's own comparison passes over NaN and takes the two zeros as equal, just as their
/// keys do, in one step where a key takes ten.
#[inline(always)]
fn least_float<K: Key, F: bytemuck::Pod + PartialOrd>(
    bits: &[K; WINDOW],
    infinity: F,
) -> (K, usize) {
    let floats: &[F; WINDOW] = bytemuck::cast_ref(bits);
    let lesser = |best: F, other: F| if other < best { other } else { best };
    let mut eight = [infinity; 8];
    for vector in floats.as_chunks::<8>().0 {
        eight.iter_mut().zip(vector).for_each(|(best, &other)| *best = lesser(*best, other));
    }
    // The compiler finds these vectors only if it has to store one.
    let [a, b, c, d] =
        std::hint::black_box([0, 1, 2, 3].map(|at| lesser(eight[at], eight[at + 4])));
    let least = lesser(lesser(a, b), lesser(c, d));
    (bytemuck::cast(least), first_set(cpu::bits_where(|at| floats[at] == least)))
}

#[inline(always)]
fn first_set(bits: u32) -> usize {
    bits.trailing_zeros() as usize % WINDOW
}
