//! What every index has: a length, a size in memory, and a saved form.

use std::path::PathBuf;

use concestor::__private::mem::Contents;
use concestor::__private::saved::{self, Image, Loaded};
use concestor::ErrorKind;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::batch::detached;
use crate::distinct::RangeDistinct;
use crate::failure::{Failure, Result};
use crate::suffix::SuffixIndex;
use crate::tree::Tree;
use crate::{Object, range};

/// The behaviour behind [`Index`].
pub trait AnyIndex {
    fn len(&self) -> usize;
    fn nbytes(&self, py: Python) -> Result<usize>;
    /// Settings for `repr`, each after a comma.
    fn settings(&self) -> String {
        String::new()
    }
    /// Lends the contents, which do not change meanwhile.
    fn with_contents(
        &self,
        py: Python,
        visit: &mut dyn FnMut(Contents) -> Result<()>,
    ) -> Result<()>;
}

/// The base of every index class.
#[pyclass(name = "_Index", module = "concestor._core", subclass, frozen, weakref)]
pub struct Index;

impl Index {
    /// A new object of a class that extends this one directly.
    pub fn of<T: pyo3::PyClass<BaseType = Self>>(index: T) -> PyClassInitializer<T> {
        PyClassInitializer::from(Self).add_subclass(index)
    }
}

fn behind<'a>(object: &'a Bound<Index>) -> Result<&'a dyn AnyIndex> {
    let object = object.as_any();
    if let Ok(tree) = object.cast::<Tree>() {
        Ok(tree.get())
    } else if let Ok(distinct) = object.cast::<RangeDistinct>() {
        Ok(distinct.get())
    } else if let Ok(suffixes) = object.cast::<SuffixIndex>() {
        Ok(suffixes.get())
    } else {
        Ok(range::behind(object).ok_or_else(|| Failure::wrong_type("self", "an index", object))?)
    }
}

/// A path argument, as Python's own functions take it.
pub fn to_path(path: &Object) -> Result<PathBuf> {
    let path: PathBuf = crate::call!(path.py(), "os", "fsdecode", (path,))?.extract()?;
    if path.as_os_str().as_encoded_bytes().contains(&0) {
        return Err(Failure::value("the path has a NUL character in it"));
    }
    Ok(path)
}

#[pymethods]
impl Index {
    fn __len__(slf: &Bound<Self>) -> Result<usize> {
        Ok(behind(slf)?.len())
    }

    fn __repr__(slf: &Bound<Self>) -> Result<String> {
        let index = behind(slf)?;
        Ok(format!("{}(len={}{})", slf.get_type().name()?, index.len(), index.settings()))
    }

    /// All the memory that the index holds or maps now, in bytes.
    #[getter]
    fn nbytes(slf: &Bound<Self>) -> Result<usize> {
        behind(slf)?.nbytes(slf.py())
    }

    /// Write the index to a file that ``concestor.load`` opens.
    ///
    /// The file is replaced atomically and durably, even while other processes have it mapped.
    fn save(slf: &Bound<Self>, path: &Object) -> Result<()> {
        let file = to_path(path)?;
        behind(slf)?.with_contents(slf.py(), &mut |contents| {
            let saved = detached(slf.py(), usize::MAX, || {
                Ok::<_, Failure>(Image::new(contents).save(&file))
            })?;
            saved.map_err(|error| Failure::with_file(path, error))
        })
    }

    /// A pickle holds the bytes of a saved file, and the name `concestor._from_bytes`. Both last.
    fn __reduce__<'py>(
        slf: &Bound<'py, Self>,
    ) -> Result<(Object<'py>, (Option<Bound<'py, PyBytes>>,))> {
        let (py, mut bytes) = (slf.py(), None);
        behind(slf)?.with_contents(py, &mut |contents| {
            let image = Image::new(contents);
            let write =
                |mut out: &mut [u8]| Ok(detached(py, out.len() / 64, || image.write(&mut out))?);
            bytes = Some(PyBytes::new_with(py, image.size(), write)?);
            Ok(())
        })?;
        Ok((py.import("concestor")?.getattr("_from_bytes")?, (bytes,)))
    }
}

fn wrap(py: Python<'_>, loaded: Loaded) -> Result<Object<'_>> {
    match loaded {
        Loaded::Range(index) => range::wrap(py, index),
        Loaded::Tree(index) => Tree::wrap(py, *index),
        Loaded::Distinct(index) => Ok(Bound::new(py, Index::of(RangeDistinct(index)))?.into_any()),
        Loaded::Suffix(tables) => {
            Ok(Bound::new(py, Index::of(SuffixIndex::from(tables)))?.into_any())
        }
    }
}

/// Open an index that ``save`` wrote.
///
/// With ``mmap``, the file is mapped rather than read, so processes share one copy. With ``verify``,
/// every byte is checked against the checksum. Without it, opening takes constant time, and a
/// damaged file may give wrong answers. Loading never runs code from the file.
#[pyfunction]
#[pyo3(signature = (path, *, mmap = true, verify = true))]
pub fn load<'py>(path: &Object<'py>, mmap: bool, verify: bool) -> Result<Object<'py>> {
    let file = to_path(path)?;
    let loaded =
        detached(path.py(), usize::MAX, || Ok::<_, Failure>(saved::load(&file, mmap, verify)))?;
    let loaded = loaded.map_err(|error| match error.kind() {
        ErrorKind::Invalid => Failure::about(file.display(), error),
        _ => Failure::with_file(path, error),
    });
    wrap(path.py(), loaded?)
}

/// The index in the bytes of a saved file.
#[pyfunction(name = "_from_bytes")]
pub fn from_bytes<'py>(py: Python<'py>, data: &[u8]) -> Result<Object<'py>> {
    wrap(py, detached(py, data.len() / 64, || saved::from_bytes(data, true))?)
}
