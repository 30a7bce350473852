//! Saving indexes, and loading them in this or any later release.
//!
//! The files are those of the Python package, so either language opens what the other wrote.
//!
//! ```
//! use concestor::RangeMin;
//! use concestor::saved::Saved;
//!
//! let mut bytes = Vec::new();
//! RangeMin::new(&[5u8, 4, 6])?.write_to(&mut bytes)?;
//! assert_eq!(RangeMin::<u8>::from_bytes(&bytes)?.min(0..3)?, Some(4));
//! assert!(RangeMin::<f64>::from_bytes(&bytes).is_err());
//! # Ok::<(), concestor::Error>(())
//! ```

use std::io::Write;
use std::path::Path;

use super::dag::{Dag, similarity::Similarity};
use super::range::{AnyRange, Borrowed};
use super::{DynamicRangeMax, DynamicRangeMin, RangeDistinct, RangeMax, RangeMin};
use super::{Taxonomy, Tree, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::saved::{self, Image, Loaded};
use crate::host;
use crate::index::Direction;
use crate::mem::Contents;

/// A loaded index, of whatever kind the file held.
#[derive(Debug)]
#[non_exhaustive]
pub enum AnyIndex {
    /// Range minima or maxima, fixed or dynamic.
    Range(AnyRange),
    /// A tree without ranks.
    Tree(Tree),
    /// A taxonomy.
    Taxonomy(Taxonomy),
    /// A directed acyclic graph.
    Dag(Dag),
    /// A similarity, with its graph.
    Similarity(Similarity),
    /// Distinct items.
    Distinct(RangeDistinct),
    /// Suffixes.
    #[cfg(feature = "suffix")]
    Suffix(super::SuffixIndex),
}

impl AnyIndex {
    fn new(loaded: Loaded) -> Self {
        match loaded {
            Loaded::Range(index) => Self::Range(AnyRange { index }),
            Loaded::Tree(tree) if tree.taxa().is_ok() => Self::Taxonomy(Taxonomy(tree.into_tree())),
            Loaded::Tree(tree) => Self::Tree(tree.into_tree()),
            Loaded::Dag(index) => Self::Dag(Dag::new(index, Vec::new())),
            Loaded::Similarity(index) => Self::Similarity(Similarity { index }),
            Loaded::Distinct(index) => Self::Distinct(RangeDistinct { index }),
            #[cfg(feature = "suffix")]
            Loaded::Suffix(index) => Self::Suffix(super::SuffixIndex { index }),
        }
    }

    /// The index, if it is a `T`. A taxonomy is also a tree.
    pub fn downcast<T: Saved>(self) -> Result<T> {
        let mut fields = self.contents().fields.into_iter();
        let class = fields.next().unwrap_or_default().1;
        let dtype = fields.find(|(name, _)| *name == "dtype");
        let dtype = dtype.map_or(String::new(), |(_, dtype)| format!(" of {dtype}"));
        T::take(self).ok_or_else(|| {
            let cause =
                format!("this is a saved {class}{dtype}, not a {}", std::any::type_name::<T>());
            Error::new(ErrorKind::WrongType, cause)
        })
    }
}

/// How to load an index. By default the file is read into memory and verified.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Loader {
    mmap: bool,
    verify: bool,
}

impl Default for Loader {
    fn default() -> Self {
        Self { mmap: false, verify: true }
    }
}

impl Loader {
    /// Sets whether the file is mapped rather than read, so that processes share one copy.
    ///
    /// A mapped file must not be rewritten in place while the index lives, which can crash the
    /// process. [`Saved::save`] never does that.
    pub fn mmap(self, mmap: bool) -> Self {
        Self { mmap, ..self }
    }

    /// Sets whether every byte is checked against the checksum. Without that, mapping takes constant
    /// time, and a damaged file may give wrong answers.
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }

    /// The index in a file.
    pub fn load(self, path: impl AsRef<Path>) -> Result<AnyIndex> {
        self.open(path.as_ref(), None)
    }

    /// The index whose [tables alone](AnyRange::save_tables) are in a file, over the same values.
    ///
    /// # Errors
    /// If the values' dtype, length or shape is not as it was, or a sample of them differs.
    pub fn load_with(self, path: impl AsRef<Path>, values: Borrowed) -> Result<AnyIndex> {
        self.open(path.as_ref(), Some(values))
    }

    fn open(self, path: &Path, values: Option<Borrowed>) -> Result<AnyIndex> {
        match host::run(usize::MAX, || saved::load(path, self.mmap, self.verify, values)) {
            Ok(loaded) => Ok(AnyIndex::new(loaded)),
            Err(error) if error.kind() == ErrorKind::Invalid => Err(error.about(path.display())),
            Err(error) => Err(error),
        }
    }

    /// The index in a copy of a file's bytes.
    pub fn load_bytes(self, bytes: &[u8]) -> Result<AnyIndex> {
        host::run(bytes.len() / 64, || saved::from_bytes(bytes, self.verify, None))
            .map(AnyIndex::new)
    }
}

/// An index that can be saved and loaded. It cannot be implemented elsewhere.
pub trait Saved: Sealed {
    /// Replaces the file at `path`, atomically and durably, even while others have it mapped.
    fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (image, path) = (Image::new(self.contents()), path.as_ref());
        host::run(usize::MAX, || image.save(path))
    }

    /// Writes what [`save`](Self::save) would put in a file.
    fn write_to(&self, out: &mut (impl Write + Send)) -> Result<()> {
        let image = Image::new(self.contents());
        Ok(host::run(image.size() / 64, || image.write(out))?)
    }

    /// The bytes that [`write_to`](Self::write_to) writes.
    #[doc(hidden)]
    fn saved_size(&self) -> usize {
        Image::new(self.contents()).size()
    }

    /// The index in a file, which must be of this type. [`Loader`] has options.
    fn load(path: impl AsRef<Path>) -> Result<Self> {
        Loader::default().load(path)?.downcast()
    }

    /// The same for a file's bytes.
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Loader::default().load_bytes(bytes)?.downcast()
    }
}

mod sealed {
    pub trait Sealed: Sized {
        #[doc(hidden)]
        fn contents(&self) -> crate::mem::Contents<'_>;
        #[doc(hidden)]
        fn take(index: super::AnyIndex) -> Option<Self>;
    }
}
use sealed::Sealed;

impl AnyIndex {
    fn contents(&self) -> Contents<'_> {
        match self {
            Self::Range(range) => range.contents(),
            Self::Tree(tree) | Self::Taxonomy(Taxonomy(tree)) => tree.contents(),
            Self::Dag(dag) => dag.contents(),
            Self::Similarity(similarity) => similarity.contents(),
            Self::Distinct(distinct) => distinct.contents(),
            #[cfg(feature = "suffix")]
            Self::Suffix(suffixes) => suffixes.contents(),
        }
    }
}

/// Implements [`Saved`] for a type with a field `index`, given the pattern that takes it out of an
/// [`AnyIndex`].
macro_rules! saved {
    ($([$($generics:tt)*] $type:ty: $pattern:pat => $taken:expr;)*) => {$(
        impl<$($generics)*> Saved for $type {}

        impl<$($generics)*> Sealed for $type {
            fn contents(&self) -> Contents<'_> {
                self.index.contents()
            }

            fn take(index: AnyIndex) -> Option<Self> {
                if let $pattern = index { $taken } else { None }
            }
        }
    )*};
}

saved! {
    [] AnyRange: AnyIndex::Range(range) => Some(range);
    [] Tree: AnyIndex::Tree(tree) | AnyIndex::Taxonomy(Taxonomy(tree)) => Some(tree);
    [] Taxonomy: AnyIndex::Taxonomy(taxonomy) => Some(taxonomy);
    [] Dag: AnyIndex::Dag(dag) => Some(dag);
    [] Similarity: AnyIndex::Similarity(similarity) => Some(similarity);
    [] RangeDistinct: AnyIndex::Distinct(distinct) => Some(distinct);
    [T: Value] RangeMin<T>: AnyIndex::Range(any) => Self::cover(any, Direction::Min, false);
    [T: Value] RangeMax<T>: AnyIndex::Range(any) => Self::cover(any, Direction::Max, false);
    [T: Value] DynamicRangeMin<T>: AnyIndex::Range(any) => Self::cover(any, Direction::Min, true);
    [T: Value] DynamicRangeMax<T>: AnyIndex::Range(any) => Self::cover(any, Direction::Max, true);
}

#[cfg(feature = "suffix")]
saved! {
    [] super::SuffixIndex: AnyIndex::Suffix(suffixes) => Some(suffixes);
}
