//! Paths, open files and codecs, as the core's readers want them.

use std::io::{self, Cursor, Read};

use concestor::__private::{Grow, PolledFile};
use concestor::files::{Decode, Encoding};
use concestor::{Error, ErrorKind};
use pyo3::exceptions::PyFileNotFoundError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::failure::{Failure, Result, short_repr};
use crate::index::to_path;
use crate::{Object, adapters};

/// An open source of bytes.
pub struct Source {
    pub name: String,
    pub reader: Box<dyn Read + Send>,
    /// Whether the bytes come from a file that Python has already decoded.
    pub is_text: bool,
}

/// Whether `source` is an open file rather than a path.
pub fn is_open_file(source: &Object) -> Result<bool> {
    Ok(source.hasattr("read")? && !source.hasattr("__fspath__")?)
}

/// The error for a path that cannot be opened, which may be a tree's text passed by mistake.
fn not_opened(source: &Object, error: io::Error) -> Failure {
    let text = source.cast::<PyString>().map(|text| text.to_string_lossy()).unwrap_or_default();
    if text.contains('(') && text.trim_end().ends_with(';') {
        let shown = match short_repr(source) {
            Ok(shown) => shown,
            Err(error) => return error,
        };
        let message = format!("there is no file {shown}; for Newick text, use Tree.from_newick");
        return PyFileNotFoundError::new_err(message).into();
    }
    Failure::with_file(source, error.into())
}

impl Source {
    /// Opens a path, or wraps an open file, which is read from where it stands and is left open.
    pub fn new(source: &Object) -> Result<Self> {
        if !is_open_file(source)? {
            let path = to_path(source)?;
            // A folder opens, and fails only when it is read.
            let open = || {
                PolledFile::open(&path).and_then(|mut open| open.file.read(&mut []).map(|_| open))
            };
            let file = source.py().detach(open).map_err(|error| not_opened(source, error))?;
            return Ok(Self {
                name: path.display().to_string(),
                reader: Box::new(file),
                is_text: false,
            });
        }
        let name = source.getattr_opt("name")?;
        let name =
            name.and_then(|name| Some(name.cast::<PyString>().ok()?.to_string_lossy().into()));
        let name = name.filter(|name: &String| !name.is_empty()).unwrap_or("the open file".into());
        let is_text = source.call_method1("read", (0,))?.is_instance_of::<PyString>();
        let reader =
            Box::new(PythonFile { file: source.clone().unbind(), unread: Cursor::default() });
        Ok(Self { name, reader, is_text })
    }
}

struct PythonFile {
    file: Py<PyAny>,
    /// Characters are asked for, and may come to more bytes than there was room for.
    unread: Cursor<Vec<u8>>,
}

impl Read for PythonFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.position() == self.unread.get_ref().len() as u64 {
            let bytes = Python::attach(|py| {
                let block = adapters::READ_BLOCK.call(py, (&self.file, buffer.len()))?;
                PyResult::Ok(block.cast_into::<PyBytes>()?.as_bytes().to_vec())
            });
            // Always of the kind `Other`, so that nothing on the way retries or reinterprets it.
            self.unread = Cursor::new(bytes.map_err(io::Error::other)?);
        }
        self.unread.read(buffer)
    }
}

/// One of Python's incremental decoders, so that `encoding=` means what it means to `open`.
struct PythonDecoder(Py<PyAny>);

impl Decode for PythonDecoder {
    fn decode(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> concestor::Result<()> {
        Python::attach(|py| {
            let decoded = self.0.bind(py).call_method1("feed", (bytes,));
            let decoded = decoded.and_then(|pair| {
                Ok((
                    pair.get_item(0)?.cast_into::<PyBytes>()?,
                    pair.get_item(1)?.extract::<Option<String>>()?,
                ))
            });
            let (text, fault) = decoded.map_err(io::Error::other)?;
            out.try_extend(text.as_bytes())?;
            fault.map_or(Ok(()), |fault| Err(Error::new(ErrorKind::Invalid, fault)))
        })
    }
}

/// Calls `read` with the encoding that the argument `encoding` names.
pub fn with_encoding<T>(
    py: Python,
    encoding: Option<&str>,
    is_text: bool,
    read: impl FnOnce(Encoding) -> Result<T>,
) -> Result<T> {
    let Some(name) = encoding else {
        return read(if is_text { Encoding::Text } else { Encoding::Detect });
    };
    let new = |py: Python| adapters::DECODER.call(py, (name,)).map(Bound::unbind);
    new(py)?; // An unknown name is an error even if a byte-order mark overrules it.
    let decoder = || {
        Ok(Box::new(PythonDecoder(Python::attach(new).map_err(io::Error::other)?))
            as Box<dyn Decode>)
    };
    read(if is_text { Encoding::Text } else { Encoding::Given(&decoder) })
}
