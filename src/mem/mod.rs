//! Memory: allocation that can fail, and tables that may live in a mapped file.

mod alloc;
mod buf;
mod lazy;
mod limit;
mod packed;
mod stored;

pub use alloc::{Grow, collect, copied, filled, human_bytes, with_capacity, zeroed};
pub use buf::{Buf, SharedBytes};
pub use lazy::Lazy;
pub use limit::check_fits;
pub use packed::{Packed, PackedEntry};
pub(crate) use stored::stored;
pub use stored::{Archive, Contents, SavedArray, Stored, Word, damaged, list_field};

/// Reading a table without trusting the index.
///
/// A table from an unverified file may hold anything, so a query that follows a stored index
/// reads through [`at`](Table::at): damage gives a wrong answer, never a panic.
pub trait Table<T> {
    /// The entry at `index`, or zero past the end.
    fn at(&self, index: usize) -> T;
}

impl<T: bytemuck::Pod> Table<T> for [T] {
    #[inline(always)]
    fn at(&self, index: usize) -> T {
        match self.get(index) {
            Some(&entry) => entry,
            None => past_the_end(),
        }
    }
}

#[cold]
fn past_the_end<T: bytemuck::Pod>() -> T {
    T::zeroed()
}
