//! An array that is either owned or a window on a loaded file.
#![allow(unsafe_code)]

use std::{fs::File, ops::Deref, ops::Range, ptr::NonNull, sync::Arc};

use bytemuck::Pod;

use crate::error::Result;

/// The bytes of a saved index, shared by the tables that point into them.
#[derive(Clone)]
pub struct SharedBytes(Arc<Backing>);

enum Backing {
    #[cfg(feature = "files")]
    Mapped(memmap2::Mmap),
    /// Words, so that the bytes are aligned for every table; and the length in bytes.
    Heap(Vec<u64>, usize),
}

impl SharedBytes {
    /// Maps `file` read-only.
    #[cfg(feature = "files")]
    pub fn map(file: &File) -> Result<Self> {
        // SAFETY: mapping is sound while nobody rewrites the file in place. Our own writer replaces
        // files by renaming, and the documentation asks the same of others.
        let map = unsafe { memmap2::Mmap::map(file) }?;
        Ok(Self(Arc::new(Backing::Mapped(map))))
    }

    /// `len` bytes on the heap, written by `fill`.
    pub fn filled_by(len: usize, fill: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<Self> {
        let mut words = super::zeroed::<u64>(len.div_ceil(8))?;
        fill(&mut bytemuck::cast_slice_mut(&mut words)[..len])?;
        Ok(Self(Arc::new(Backing::Heap(words, len))))
    }
}

impl Deref for SharedBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match &*self.0 {
            #[cfg(feature = "files")]
            Backing::Mapped(map) => map,
            Backing::Heap(words, len) => &bytemuck::cast_slice(words)[..*len],
        }
    }
}

/// A fixed-length array of plain data, which reads as a slice wherever it lives.
pub struct Buf<T> {
    /// Points into `owner`, so that reading needs no branch on it.
    items: NonNull<[T]>,
    owner: BufOwner<T>,
}

#[expect(dead_code, reason = "held only to keep the items alive")]
enum BufOwner<T> {
    Vec(Vec<T>),
    Shared(SharedBytes),
}

// SAFETY: `items` only borrows from `owner`, which is `Send` and moves with it.
unsafe impl<T: Send + Sync> Send for Buf<T> {}
// SAFETY: a shared `Buf` gives out nothing but `&[T]`.
unsafe impl<T: Send + Sync> Sync for Buf<T> {}

impl<T: Pod> Buf<T> {
    /// A window on `bytes`; `None` if it is out of bounds, misaligned or no whole number of items.
    pub fn window(bytes: &SharedBytes, range: Range<usize>) -> Option<Self> {
        let items: &[T] = match bytes.get(range)? {
            [] => &[],
            window => bytemuck::try_cast_slice(window).ok()?,
        };
        Some(Self { items: items.into(), owner: BufOwner::Shared(bytes.clone()) })
    }

    /// Whether the items are this array's own, rather than a window.
    #[inline]
    pub fn is_owned(&self) -> bool {
        matches!(self.owner, BufOwner::Vec(_))
    }

    /// The items, for writing. A window is copied first, so a file is never altered.
    #[inline]
    pub fn make_mut(&mut self) -> Result<&mut [T]> {
        if !self.is_owned() {
            self.copy_out()?;
        }
        // SAFETY: `items` is the whole of a vector that `self` owns, and `self` is borrowed
        // exclusively.
        Ok(unsafe { self.items.as_mut() })
    }

    #[cold]
    #[inline(never)]
    fn copy_out(&mut self) -> Result<()> {
        super::copied(self).map(|items| *self = items.into())
    }
}

impl<T> From<Vec<T>> for Buf<T> {
    #[inline(never)]
    fn from(mut items: Vec<T>) -> Self {
        // Shrinking to a small size may move the items, which must not abort if memory is short.
        let mut exact = Vec::new();
        if size_of_val(items.as_slice()) >= 2 << 20 {
            items.shrink_to_fit();
        } else if items.capacity() > items.len() && exact.try_reserve_exact(items.len()).is_ok() {
            exact.append(&mut items);
            items = exact;
        }
        let first = NonNull::new(items.as_mut_ptr()).unwrap_or(NonNull::dangling());
        Self {
            items: NonNull::slice_from_raw_parts(first, items.len()),
            owner: BufOwner::Vec(items),
        }
    }
}

impl<T> Default for Buf<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> Deref for Buf<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `owner` keeps the items alive and in place for as long as `self` lives.
        unsafe { self.items.as_ref() }
    }
}
