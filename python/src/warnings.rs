//! Warnings, in a category of their own.

use std::ffi::CString;

use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;

use crate::failure::{Result, in_python};

pyo3::create_exception!(
    concestor,
    ConcestorWarning,
    PyUserWarning,
    r#"The input was read, but may not be what its author meant. It is a ``UserWarning``.

Examples
--------
>>> import warnings
>>> with warnings.catch_warnings(action="error", category=cc.ConcestorWarning):
...     cc.Tree.from_edges(child=[0, 1], parent=[-9999, -9999])
Traceback (most recent call last):
concestor.ConcestorWarning: ...no_parent=..."#
);

/// Issues each message as a `ConcestorWarning`. That is an error if the user's filters say so.
pub fn warn(py: Python, messages: &[String]) -> Result<()> {
    for message in messages {
        let message = CString::new(in_python(message).replace('\0', "")).unwrap_or_default();
        PyErr::warn(py, &py.get_type::<ConcestorWarning>(), &message, 1)?;
    }
    Ok(())
}
