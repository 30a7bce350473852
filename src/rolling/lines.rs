//! Comparing a cache line of values at once: in AVX2, and in portable code.
//!
//! This one step is written by hand because the passes work in place. The compiler then often gives
//! up on vectors, or picks masked stores, which are slow.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
use std::ops::{Add, BitXor};

use bytemuck::{Pod, cast, cast_slice};

use crate::rmq::Key;

/// The bytes in a cache line.
pub const LINE: usize = 64;

/// A type that vectors compare in one or two instructions. Every dtype is rolled as one of these,
/// and for its minimum: flipping some of a value's bits changes its sign or reverses its order.
pub trait Item: Pod + PartialOrd {
    /// The unsigned integer of the same width.
    type Bits: Key + From<bool> + Add<Output = Self::Bits> + BitXor<Output = Self::Bits>;
    /// The items in a cache line.
    type Line: Pod + AsRef<[Self]> + AsMut<[Self]>;
    /// How many those are.
    const PER_LINE: usize = LINE / size_of::<Self>();
    const IS_FLOAT: bool;
    /// An item that is less than no other. It stands for the rows past the ends.
    const WORST: Self;
    /// An item that is greater than no other.
    const BEST: Self;

    /// Whether this is NaN. For `i64` that is "not a time", which matters only among times.
    fn is_nan(self) -> bool;

    /// This item with the bits of `flip` flipped.
    #[inline(always)]
    fn flipped(self, flip: Self::Bits) -> Self {
        cast(cast::<Self, Self::Bits>(self) ^ flip)
    }
}

macro_rules! items {
    ($($item:ty => $bits:ty, $is_float:literal, $best:ident..$worst:ident, $is_nan:expr;)*) => {$(
        impl Item for $item {
            type Bits = $bits;
            type Line = [$item; LINE / size_of::<$item>()];
            const IS_FLOAT: bool = $is_float;
            const WORST: Self = <$item>::$worst;
            const BEST: Self = <$item>::$best;

            #[inline(always)]
            fn is_nan(self) -> bool {
                $is_nan(self)
            }
        }
    )*};
}
items! {
    u8 => u8, false, MIN..MAX, |_| false;
    i16 => u16, false, MIN..MAX, |_| false;
    i32 => u32, false, MIN..MAX, |_| false;
    i64 => u64, false, MIN..MAX, |ticks| ticks == i64::MIN;
    f32 => u32, true, NEG_INFINITY..INFINITY, f32::is_nan;
    f64 => u64, true, NEG_INFINITY..INFINITY, f64::is_nan;
}

/// The line of items that starts at `at`, which need not be aligned.
#[inline(always)]
pub fn line_at<T: Item>(items: &[T], at: usize) -> T::Line {
    cast_slice(&items[at..][..T::PER_LINE])[0]
}

/// A line of copies of `item`.
#[inline(always)]
pub fn line_of<T: Item>(item: T) -> T::Line {
    let mut line: T::Line = bytemuck::Zeroable::zeroed();
    line.as_mut().fill(item);
    line
}

/// The instructions that this processor compares lines with.
#[derive(Clone, Copy)]
pub struct Vectors {
    /// Only ever true if the processor has AVX2.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    avx2: bool,
}

impl Vectors {
    /// Runs `work`, which is compiled once for each kind of processor. Mark it `#[inline(always)]`.
    #[inline(always)]
    pub fn with<R>(work: impl FnOnce(Self) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2")]
            fn with_avx2<R>(work: impl FnOnce(Vectors) -> R) -> R {
                work(Vectors { avx2: true })
            }
            if is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has the feature that `with_avx2` enables.
                return unsafe { with_avx2(work) };
            }
        }
        work(Self { avx2: false })
    }

    /// The lesser of each pair. The earlier wins a tie, so that the first of two zeros keeps its sign.
    #[inline(always)]
    pub fn lesser<T: Item>(self, mut earlier: T::Line, later: T::Line) -> T::Line {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            let ([a, b], [c, d]): ([__m256i; 2], [__m256i; 2]) = (cast(earlier), cast(later));
            // SAFETY: the processor has AVX2.
            return cast(unsafe { [lesser_avx2::<T>(a, c), lesser_avx2::<T>(b, d)] });
        }
        for (earlier, &later) in earlier.as_mut().iter_mut().zip(later.as_ref()) {
            *earlier = if later < *earlier { later } else { *earlier };
        }
        earlier
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn lesser_avx2<T: Item>(earlier: __m256i, later: __m256i) -> __m256i {
    match (T::IS_FLOAT, size_of::<T>()) {
        // These two give their second argument unless the first is less.
        (true, 4) => cast(_mm256_min_ps(cast(later), cast(earlier))),
        (true, _) => cast(_mm256_min_pd(cast(later), cast(earlier))),
        (false, 1) => _mm256_min_epu8(earlier, later),
        (false, 2) => _mm256_min_epi16(earlier, later),
        (false, 4) => _mm256_min_epi32(earlier, later),
        (false, _) => _mm256_blendv_epi8(earlier, later, _mm256_cmpgt_epi64(earlier, later)),
    }
}

#[cfg(test)]
mod tests {
    use bytemuck::bytes_of;

    use super::*;

    /// Lines of the bits of zeros, infinities, NaN and extreme integers, and of random bits.
    fn both_back_ends_agree<T: Item>() {
        let mut rng = fastrand::Rng::with_seed(1);
        let special = [0, 1 << 63, 1 << 31, u64::MAX, f64::INFINITY.to_bits(), 0x7f80_0000];
        let mut line = || -> T::Line {
            cast([0; 8].map(|_| special.get(rng.usize(..9)).copied().unwrap_or(rng.u64(..))))
        };
        for (a, b) in (0..1000).map(|_| (line(), line())) {
            let lesser = |with: Vectors| bytes_of(&with.lesser::<T>(a, b)).to_vec();
            assert_eq!(Vectors::with(lesser), lesser(Vectors { avx2: false }));
        }
    }

    #[test]
    fn vectors_agree_with_portable_code() {
        both_back_ends_agree::<u8>();
        both_back_ends_agree::<i16>();
        both_back_ends_agree::<i32>();
        both_back_ends_agree::<i64>();
        both_back_ends_agree::<f32>();
        both_back_ends_agree::<f64>();
    }
}
