//! The binding's allocator: [`Pages`], with a reserve for when memory has run out.
//!
//! Large allocations are fallible, and end in a `MemoryError`. But reporting that error takes a few
//! small ones, and Rust aborts the process if one of those fails. They come from here instead.
#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
mod pages;

#[cfg(not(target_os = "linux"))]
use std::alloc::System as Pages;
use std::alloc::{GlobalAlloc, Layout};
use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

#[cfg(target_os = "linux")]
use pages::Pages;

/// Address space only, until it is needed.
const SIZE: usize = 4 << 20;
/// Above every buffer of fixed size, which are the allocations that cannot fail gracefully.
const LARGEST: usize = 128 << 10;
/// Of the reserve, and of every block in it.
const ALIGNMENT: usize = 64;

#[repr(align(64))]
struct WithReserve {
    bytes: UnsafeCell<[u8; SIZE]>,
    /// The blocks in use in the high half, and the bytes handed out in the low. When the last block
    /// comes back, so do all the bytes.
    state: AtomicU64,
}

#[global_allocator]
static ALLOCATOR: WithReserve =
    WithReserve { bytes: UnsafeCell::new([0; SIZE]), state: AtomicU64::new(0) };

// SAFETY: `state` hands each byte to one owner at a time.
unsafe impl Sync for WithReserve {}

impl WithReserve {
    #[cold]
    fn take(&self, layout: Layout) -> *mut u8 {
        let size = layout.size().next_multiple_of(ALIGNMENT);
        let allowed = size <= LARGEST && layout.align() <= ALIGNMENT;
        let taken = self.state.fetch_update(SeqCst, SeqCst, |state| {
            (allowed && state as u32 as usize + size <= SIZE)
                .then(|| state + (1 << 32) + size as u64)
        });
        let start = self.bytes.get().cast::<u8>();
        taken.map_or(std::ptr::null_mut(), |state| start.wrapping_add(state as u32 as usize))
    }

    fn owns(&self, block: *mut u8) -> bool {
        block.addr().wrapping_sub(self.bytes.get().addr()) < SIZE
    }
}

// SAFETY: a block is the system's, or is an aligned part of the reserve that nobody else holds.
// `owns` tells which, so each goes back where it came from.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        let block = unsafe { Pages.alloc(layout) };
        if block.is_null() { self.take(layout) } else { block }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        let mut block = unsafe { Pages.alloc_zeroed(layout) };
        if block.is_null() {
            block = self.take(layout);
            if !block.is_null() {
                // SAFETY: the block is ours, and at least this large.
                unsafe { block.write_bytes(0, layout.size()) };
            }
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if self.owns(block) {
            let one_fewer = |state: u64| Some(if state >> 32 == 1 { 0 } else { state - (1 << 32) });
            let _ = self.state.fetch_update(SeqCst, SeqCst, one_fewer);
        } else {
            // SAFETY: the block is the system's.
            unsafe { Pages.dealloc(block, layout) }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `block` has `layout`, and that `size` suits its
        // alignment. A new block is distinct from the old, and each holds the bytes copied.
        unsafe {
            if !self.owns(block) {
                let resized = Pages.realloc(block, layout, size);
                if !resized.is_null() {
                    return resized;
                }
            }
            let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !new.is_null() {
                new.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            new
        }
    }
}
