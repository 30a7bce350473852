//! What the batches of several structures share.

use super::{Key, Rmq, Span};
use crate::cpu::lanes::LANES;
use crate::cpu::prefetch_far;
use crate::mem::Table;
use crate::parallel::CHUNK;

/// With fewer ranges than this that need a stage, they are done one by one.
pub const FEW: usize = LANES * 3 / 8;

/// Whether ranges have one `end` so far apart that what is read there is worth prefetching. In a small
/// array they do not, and nor do sliding windows, which the processor sees coming by itself.
#[inline(always)]
pub fn are_scattered(spans: &[Span], end: impl Fn(&Span) -> u32 + Clone) -> bool {
    let sample = spans.iter().step_by(LANES / 2 - 1).map(end);
    sample.clone().max().unwrap_or(0) - sample.min().unwrap_or(0) > 1 << 16
}

/// Calls `many` on whole multiples of [`LANES`], padded if need be, and `one` on a few left over.
#[inline(never)]
pub fn in_lanes<T: Copy + Default>(
    spans: &[Span],
    out: &mut [T],
    one: &dyn Fn(usize, usize) -> T,
    many: &dyn Fn(&[Span], &mut [T]),
) {
    let (whole, rest) = spans.split_at(spans.len() / LANES * LANES);
    let (out, out_rest) = out[..spans.len()].split_at_mut(whole.len());
    if !whole.is_empty() {
        many(whole, out);
    }
    if rest.len() < FEW {
        for (span, out) in rest.iter().zip(out_rest) {
            *out = one(span.start as usize, span.stop as usize);
        }
    } else {
        let (mut padded, mut found) = ([rest[0]; LANES], [T::default(); LANES]);
        padded[..rest.len()].copy_from_slice(rest);
        many(&padded, &mut found);
        out_rest.copy_from_slice(&found[..rest.len()]);
    }
}

/// [`Rmq::min_many`] for a structure whose quickest batch is [`Rmq::argmin_many`].
#[inline(never)]
pub fn min_by_argmin<K: Key>(rmq: &dyn Rmq<K>, keys: &[K], spans: &[Span], out: &mut [K]) {
    let positions = &mut [0; CHUNK][..spans.len()];
    rmq.argmin_many(keys, spans, positions);
    positions.iter().for_each(|&position| prefetch_far(keys, position as usize));
    for (out, &position) in out.iter_mut().zip(&*positions) {
        *out = keys.at(position as usize);
    }
}
