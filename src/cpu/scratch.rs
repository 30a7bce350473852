//! Room on the stack for one stage's results. Zeroing it first would cost a sixth of a fast query.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

use crate::parallel::CHUNK;

/// A list of at most `N` items.
pub struct Scratch<T, const N: usize = CHUNK> {
    /// The first `len` have been written.
    items: [MaybeUninit<T>; N],
    len: usize,
}

impl<T: Copy, const N: usize> Default for Scratch<T, N> {
    #[inline(always)]
    fn default() -> Self {
        Self { items: [const { MaybeUninit::uninit() }; N], len: 0 }
    }
}

impl<T: Copy, const N: usize> Scratch<T, N> {
    /// Replaces the contents with as many of `items` as fit, and returns them.
    #[inline(always)]
    pub fn collect(&mut self, items: impl Iterator<Item = T>) -> &mut [T] {
        // A plain loop: `fold` is not always inlined, and then misses the wider vectors.
        let mut len = 0;
        for (slot, item) in self.items.iter_mut().zip(items) {
            slot.write(item);
            len += 1;
        }
        self.len = len;
        self.filled()
    }

    /// Appends an item, for which there must be room.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.items[self.len].write(item);
        self.len += 1;
    }

    /// The contents.
    #[inline(always)]
    pub fn filled(&mut self) -> &mut [T] {
        // SAFETY: the first `len` items have been written, and `MaybeUninit<T>` is laid out as `T`.
        unsafe { std::slice::from_raw_parts_mut(self.items.as_mut_ptr().cast(), self.len) }
    }
}
