//! Everything that depends on the processor: vector instructions and prefetching.
//!
//! Hot loops are plain Rust, shaped so that the compiler vectorises them. [`vectorised`] compiles
//! such a loop a second time for AVX2 and picks a version at run time. One step, which compilers do
//! not find, is written by hand: [`bits_where`] packs the results of a comparison into a word.
#![allow(unsafe_code)]

mod bits;
mod chunk;
pub mod lanes;
mod scratch;

pub use bits::bits_where;
pub use chunk::{gather_far, greatest, prefetch_all, prefetch_each, widen};
pub use scratch::Scratch;

/// Runs `work` with the widest vector instructions that this processor has.
///
/// Only code inlined into `work` benefits, so mark the closure and what it calls
/// `#[inline(always)]`. All of that is compiled twice, for each set of type parameters around it.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[inline(never)]
        fn without_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has every feature that `with_avx2` enables.
        if has_avx2() { unsafe { with_avx2(work) } } else { without_avx2(work) }
    }
    #[cfg(not(target_arch = "x86_64"))]
    work()
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn has_avx2() -> bool {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    static WAS_DETECTED: AtomicBool = AtomicBool::new(false);
    #[inline(never)]
    fn detect() -> bool {
        let has_all = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        if has_all {
            WAS_DETECTED.store(true, Relaxed);
        }
        has_all
    }
    !portable_only() && (WAS_DETECTED.load(Relaxed) || detect())
}

/// Starts loading `table[index]` into the first-level cache. Any index is allowed.
#[inline(always)]
pub fn prefetch<T>(table: &[T], index: usize) {
    prefetch_into::<1>(table.as_ptr().wrapping_add(index).cast());
}

/// Starts loading `table[index]` into the second-level cache. Any index is allowed.
///
/// That cache can wait for more misses at once than the first, so this is the faster way to read
/// many entries of a table that is in main memory.
#[inline(always)]
pub fn prefetch_far<T>(table: &[T], index: usize) {
    prefetch_address(table.as_ptr().wrapping_add(index));
}

/// Starts loading what is at `address`, if anything is, into the second-level cache.
#[inline(always)]
pub fn prefetch_address<T>(address: *const T) {
    prefetch_into::<2>(address.cast());
}

#[inline(always)]
fn prefetch_into<const LEVEL: u8>(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint. It never faults, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        match LEVEL {
            1 => _mm_prefetch::<_MM_HINT_T0>(address),
            _ => _mm_prefetch::<_MM_HINT_T1>(address),
        }
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above.
    unsafe {
        use std::arch::asm;
        match LEVEL {
            1 => asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly)),
            _ => asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly)),
        }
    }
    let _ = address;
}

#[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(test)))]
#[inline(always)]
fn portable_only() -> bool {
    false
}

#[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), test))]
fn portable_only() -> bool {
    PORTABLE_ONLY.get()
}

#[cfg(test)]
thread_local!(static PORTABLE_ONLY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

/// Runs `test` on this processor's best code, then on the portable code.
#[cfg(test)]
pub fn on_every_back_end(test: impl Fn()) {
    for portable in [false, true] {
        PORTABLE_ONLY.set(portable);
        test();
    }
    PORTABLE_ONLY.set(false);
}
