//! Vectors whose allocation failure is an error rather than an abort.
//!
//! Every allocation whose size follows the input goes through here.

use bytemuck::Zeroable;

use crate::error::{Error, ErrorKind, Result};

/// An empty vector with room for exactly `capacity` items.
#[inline(never)]
pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| out_of_memory(capacity, size_of::<T>()))?;
    advise_huge_pages(&items);
    Ok(items)
}

/// `len` zeros. Large vectors come from the system already zeroed, so this does not touch them.
#[inline(never)]
pub fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    let items = bytemuck::try_zeroed_vec(len).map_err(|()| out_of_memory(len, size_of::<T>()))?;
    advise_huge_pages(&items);
    Ok(items)
}

/// `len` copies of `item`.
pub fn filled<T: Clone>(len: usize, item: T) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, item);
    Ok(items)
}

/// A copy of `source`.
pub fn copied<T: Copy>(source: &[T]) -> Result<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    items.extend_from_slice(source);
    Ok(items)
}

/// The items of an iterator of known length.
#[inline(always)]
pub fn collect<T>(source: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    items.extend(source);
    Ok(items)
}

/// Growing a vector whose final length is not known.
pub trait Grow<T> {
    /// Makes room for `more` items, doubling as `Vec` does.
    fn try_grow(&mut self, more: usize) -> Result<()>;
    /// Appends one item.
    fn try_push(&mut self, item: T) -> Result<()>;
    /// Appends a slice.
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy;
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn try_grow(&mut self, more: usize) -> Result<()> {
        if self.capacity() - self.len() < more {
            return grow(self, more);
        }
        Ok(())
    }

    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_grow(1)?;
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy,
    {
        self.try_grow(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }
}

#[cold]
#[inline(never)]
fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    let len = items.len().saturating_add(more);
    items.try_reserve(more).map_err(|_| out_of_memory(len, size_of::<T>()))?;
    advise_huge_pages(items);
    Ok(())
}

/// A size for an error message, such as `"1.5 GiB"`.
pub fn human_bytes(bytes: u128) -> String {
    let units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let power = (bytes.max(1).ilog2() as usize / 10).min(units.len() - 1);
    let amount = bytes as f64 / 1024f64.powi(power as i32);
    format!("{amount:.1} {}", units[power])
}

#[cold]
fn out_of_memory(len: usize, width: usize) -> Error {
    let size = human_bytes(len as u128 * width as u128);
    Error::new(ErrorKind::OutOfMemory, format!("cannot allocate {size}"))
}

/// Asks for 2 MiB pages. They make fresh memory cheaper to touch, and spare random reads most of
/// their TLB misses.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise_huge_pages<T>(items: &Vec<T>) {
    const PAGE: usize = 4096;
    let bytes = items.capacity() * size_of::<T>();
    if bytes >= 2 << 20 {
        // Whole pages, rounded outwards: advice on part of a mapping would split it, and the
        // allocator could then no longer grow it in place.
        let start = items.as_ptr().addr() / PAGE * PAGE;
        let len = items.as_ptr().addr() + bytes - start;
        // SAFETY: this advice changes no contents and no permissions, and failure is harmless.
        unsafe { libc::madvise(start as *mut libc::c_void, len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages<T>(_: &Vec<T>) {}

/// The machine's memory in bytes, where the C library tells it.
#[cfg(unix)]
#[allow(unsafe_code)]
pub(super) fn physical_memory() -> Option<u64> {
    // SAFETY: `sysconf` takes any name, and touches no memory of ours.
    let setting = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    setting(libc::_SC_PHYS_PAGES)?.checked_mul(setting(libc::_SC_PAGESIZE)?)
}

/// The most that Windows will commit to this process: its memory and page files.
#[cfg(windows)]
#[allow(unsafe_code)]
pub(super) fn physical_memory() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

    let len = size_of::<MEMORYSTATUSEX>() as u32;
    let mut status = MEMORYSTATUSEX { dwLength: len, ..Default::default() };
    // SAFETY: the call writes only to `status`, whose length it is told.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullTotalPageFile)
}

#[cfg(not(any(unix, windows)))]
pub(super) fn physical_memory() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_impossible_size_is_an_error() {
        let error = zeroed::<u64>(1 << 57).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OutOfMemory);
        assert_eq!(error.to_string(), "cannot allocate 1.0 EiB");
        assert!(with_capacity::<u64>(usize::MAX).is_err());
        assert!(vec![0u8].try_grow(usize::MAX).is_err());
    }
}
