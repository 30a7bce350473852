//! Reading trees and taxonomies.

mod source;

use std::ffi::CString;
use std::io::Read;
use std::sync::Mutex;

use concestor::__private::{Encoding, Taxdump, TreeIndex, TreeReader};
use concestor::TreeMethod;
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::Object;
use crate::batch::detached;
use crate::failure::{Failure, Result};
use crate::index::to_path;
use crate::tree::Tree;
use source::{Source, is_open_file, with_encoding};

type Reader = TreeReader<Box<dyn Read + Send>>;

fn open(source: &Object, encoding: Option<&str>) -> Result<Reader> {
    let (py, Source { name, reader, is_text }) = (source.py(), Source::new(source)?);
    with_encoding(py, encoding, is_text, |encoding| {
        detached(py, usize::MAX, || TreeReader::new(&name, reader, encoding))
    })
}

/// The one tree in a `str` or `bytes`.
pub fn from_text(text: &Object, method: TreeMethod) -> Result<TreeIndex> {
    let (bytes, encoding) = match (text.cast::<PyString>(), text.cast::<PyBytes>()) {
        (Ok(text), _) => (text.to_str()?.as_bytes(), Encoding::Text),
        (_, Ok(bytes)) => (bytes.as_bytes(), Encoding::Detect),
        _ => return Err(Failure::wrong_type("text", "a string (for a file, use read_tree)", text)),
    };
    detached(text.py(), bytes.len() / 8, || {
        TreeReader::new("the text", bytes, encoding)?.only_tree()?.index(method)
    })
}

/// The one tree in a Newick or NEXUS file, which may be gzipped.
///
/// ``source`` is a path or an open file. Without ``encoding`` it must be UTF-8 or UTF-16. Ids are
/// positions in preorder, and labels are names.
#[pyfunction]
#[pyo3(signature = (source, *, encoding = None, method = "auto"))]
pub fn read_tree<'py>(
    source: &Object<'py>,
    encoding: Option<&str>,
    method: &str,
) -> Result<Object<'py>> {
    let (method, reader) = (method.parse()?, open(source, encoding)?);
    Tree::wrap(
        source.py(),
        detached(source.py(), usize::MAX, || reader.only_tree()?.index(method))?,
    )
}

/// An iterator over the trees of a Newick or NEXUS file, which holds one at a time.
///
/// The arguments are those of ``read_tree``.
#[pyfunction]
#[pyo3(signature = (source, *, encoding = None, method = "auto"))]
pub fn read_trees(source: &Object, encoding: Option<&str>, method: &str) -> Result<Trees> {
    Ok(Trees { method: method.parse()?, reader: Mutex::new(Some(open(source, encoding)?)) })
}

/// The trees of a file.
#[pyclass(name = "_Trees", module = "concestor._core", frozen)]
pub struct Trees {
    /// Dropped at the end or at an error, which closes the file.
    reader: Mutex<Option<Reader>>,
    method: TreeMethod,
}

#[pymethods]
impl Trees {
    fn __iter__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    fn __next__<'py>(&self, py: Python<'py>) -> Result<Option<Object<'py>>> {
        let mut slot = self
            .reader
            .try_lock()
            .map_err(|_| Failure::value("this iterator is already running"))?;
        let Some(mut reader) = slot.take() else {
            return Ok(None);
        };
        let tree = detached(py, usize::MAX, || {
            reader.next_tree()?.map(|parts| parts.index(self.method)).transpose()
        })?;
        *slot = tree.is_some().then_some(reader);
        tree.map(|tree| Tree::wrap(py, tree)).transpose()
    }
}

/// The ``Taxonomy`` in an NCBI taxdump: a folder, or a ``.tar.gz`` or ``.zip`` read in place.
///
/// Ids are taxids, and names are scientific names. Only ``nodes.dmp`` is required.
#[pyfunction]
#[pyo3(signature = (source, *, encoding = None))]
pub fn read_taxdump<'py>(source: &Object<'py>, encoding: Option<&str>) -> Result<Object<'py>> {
    let py = source.py();
    let Taxdump { taxonomy, warnings } = with_encoding(py, encoding, false, |encoding| {
        if !is_open_file(source)? {
            let path = to_path(source)?;
            let dump =
                detached(py, usize::MAX, || Ok::<_, Failure>(Taxdump::open(&path, encoding)))?;
            return dump.map_err(|error| Failure::with_file(source, error));
        }
        match Source::new(source)? {
            Source { is_text: true, .. } => Err(Failure::wrong_type(
                "source",
                "a path, or an archive opened in binary mode",
                source,
            )),
            Source { name, reader, .. } => {
                detached(py, usize::MAX, || Taxdump::read(&name, reader, encoding))
            }
        }
    })?;
    for warning in warnings {
        let message = CString::new(warning.replace('\0', "")).unwrap_or_default();
        PyErr::warn(py, &py.get_type::<PyUserWarning>(), &message, 1)?;
    }
    Tree::wrap(py, taxonomy)
}
