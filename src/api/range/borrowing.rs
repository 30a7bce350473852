//! Indexing values without copying them.

use std::marker::PhantomData;

use super::{AnyRange, Borrowed, Direction};
use crate::api::value::{Value, dtype_of};
use crate::error::Result;
use crate::host;
use crate::index::{BorrowedIndex, NanPolicy, Storage};

/// The owner of a slice of `T`, as the owner of its bytes.
struct Typed<O, T>(O, PhantomData<T>);

impl<T: Value, O: AsRef<[T]>> AsRef<[u8]> for Typed<O, T> {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(self.0.as_ref())
    }
}

impl Borrowed {
    /// The values that `owner` has as a slice.
    pub fn new<T: Value>(owner: impl AsRef<[T]> + Send + Sync + 'static) -> Result<Self> {
        Self::from_bytes(Typed(owner, PhantomData), dtype_of::<T>())
    }
}

impl AnyRange {
    /// Indexes values where they lie, with tables of under a bit for each, and no limit of
    /// [`MAX_LEN`](crate::MAX_LEN). O(n) to build, and O(1) per query, which may scan a few hundred.
    ///
    /// [`nbytes`](Self::nbytes) counts only the tables. A saved index has the values too.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use concestor::{NanPolicy, RangeMax, RangeMin};
    ///
    /// let signal: Arc<[i16]> = Arc::new([5, 4, 6, 2]);
    /// let lows = RangeMin::borrowing(signal.clone(), NanPolicy::default())?;
    /// let highs = RangeMax::borrowing(signal, NanPolicy::default())?;
    /// assert_eq!((lows.min(0..3)?, highs.max(0..3)?), (Some(4), Some(6)));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn borrowing(
        values: Borrowed,
        direction: Direction,
        nan_policy: NanPolicy,
    ) -> Result<Self> {
        let index =
            host::run(values.len() / 16, || BorrowedIndex::new(values, direction, nan_policy))?;
        Ok(Self { index: Storage::Borrowed(index.into()) })
    }

    /// Whether it is a [`borrowing`](Self::borrowing) index, or was loaded from one.
    pub fn is_borrowing(&self) -> bool {
        matches!(self.index, Storage::Borrowed(_))
    }

    /// Saves a [`borrowing`](Self::borrowing) index without its values.
    /// [`Loader::load_with`](crate::saved::Loader::load_with) joins the two again.
    ///
    /// # Errors
    /// If the index has its own copy of the values.
    #[cfg(feature = "files")]
    pub fn save_tables(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        let (Storage::Borrowed(index), path) = (&self.index, path.as_ref()) else {
            return Err(crate::Error::invalid(
                "only an index that borrows its values, and has no copy, can be saved without them",
            ));
        };
        host::run(usize::MAX, || {
            crate::formats::saved::Image::new(index.contents(false)).save(path)
        })
    }
}
