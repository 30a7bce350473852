//! The system's allocator, except that each large block is a mapping of its own, in huge pages.
//!
//! `malloc` reuses blocks of up to 32 MiB, and in a process that has been at work they are already
//! backed by small pages. Random reads from them miss the TLB, which costs a batch a tenth or more.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

const HUGE_PAGE: usize = 2 << 20;

pub struct Pages;

fn is_large(layout: Layout) -> bool {
    layout.size() >= HUGE_PAGE * 3 / 4 && layout.align() <= 4096
}

/// Whole huge pages, which Linux then also aligns.
fn mapped_len(size: usize) -> usize {
    size.next_multiple_of(HUGE_PAGE)
}

fn map(size: usize) -> *mut u8 {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping touches no memory that exists.
    advised(unsafe { libc::mmap(null_mut(), mapped_len(size), access, kind, -1, 0) }, size)
}

fn advised(mapping: *mut libc::c_void, size: usize) -> *mut u8 {
    if mapping == libc::MAP_FAILED {
        return null_mut();
    }
    // SAFETY: this advice changes no contents and no permissions, and failure is harmless.
    unsafe { libc::madvise(mapping, mapped_len(size), libc::MADV_HUGEPAGE) };
    mapping.cast()
}

// SAFETY: a block's layout tells whether it is a mapping, which is zeroed and aligned to a page, or
// the system's. Each goes back where it came from.
unsafe impl GlobalAlloc for Pages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        if is_large(layout) { map(layout.size()) } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        if is_large(layout) { map(layout.size()) } else { unsafe { System.alloc_zeroed(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller is done with the block, and it was made with this layout.
        unsafe {
            if is_large(layout) {
                libc::munmap(block.cast(), mapped_len(layout.size()));
            } else {
                System.dealloc(block, layout);
            }
        }
    }

    /// Between a mapping and the system's heap it fails, and leaves the caller to copy.
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `block` has `layout`, and that `size` suits its alignment.
        unsafe {
            let new_layout = Layout::from_size_align_unchecked(size, layout.align());
            match (is_large(layout), is_large(new_layout)) {
                (false, false) => System.realloc(block, layout, size),
                (true, true) => {
                    let (old, new) = (mapped_len(layout.size()), mapped_len(size));
                    advised(libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE), size)
                }
                _ => null_mut(),
            }
        }
    }
}
