//! What kind of scalar a Python object is.

use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString, PyType};

use crate::failure::{Result, unless};
use crate::{Object, adapters};

/// A scalar.
pub enum Item<'a> {
    /// An integer past 127 bits is held at the nearest end of the range.
    Int(i128),
    Bool(bool),
    Float(f64),
    Text(&'a str),
    /// `None`, or a library's own mark for a missing value.
    Null,
    Other,
}

/// NumPy's scalar types.
#[derive(Clone, Copy)]
enum NumPy {
    Generic,
    Int64,
    Bool,
    Float16,
    Float32,
}

static NUMPY_TYPES: PyOnceLock<[Py<PyType>; 5]> = PyOnceLock::new();

/// Loads all that is needed of NumPy. That runs Python code, which Ctrl-C can interrupt, and
/// rust-numpy panics if that happens on first use. So it is done once, on import.
pub fn load_numpy(py: Python) -> PyResult<()> {
    numpy::get_array_module(py)?;
    numpy::npyffi::is_numpy_2(py);
    let numpy = py.import("numpy")?;
    let [a, b, c, d, e] = ["generic", "int64", "bool_", "float16", "float32"]
        .map(|name| PyResult::Ok(numpy.getattr(name)?.cast_into::<PyType>()?.unbind()));
    NUMPY_TYPES.get_or_try_init(py, || PyResult::Ok([a?, b?, c?, d?, e?]))?;
    Ok(())
}

#[inline(always)]
fn numpy_type(py: Python<'_>, kind: NumPy) -> Option<&Bound<'_, PyType>> {
    NUMPY_TYPES.get(py).map(|types| types[kind as usize].bind(py))
}

/// Whether `object` is of exactly this type.
#[inline(always)]
fn is_numpy(object: &Object, kind: NumPy) -> bool {
    numpy_type(object.py(), kind).is_some_and(|class| object.is_exact_instance(class))
}

pub fn is_numpy_scalar(object: &Object) -> Result<bool> {
    let generic = numpy_type(object.py(), NumPy::Generic);
    Ok(generic.map_or(Ok(false), |class| object.get_type().is_subclass(class))?)
}

/// Whether `object` is a library's mark for a missing value. A list may be full of pandas' two, so
/// they are known without a call.
fn is_null(object: &Object) -> Result<bool> {
    let class = object.get_type().name()?;
    Ok(class == "NAType"
        || class == "NaTType"
        || adapters::IS_NULL.call(object.py(), (object,))?.is_truthy()?)
}

/// What `operator.index` gives, or `None` for an object that is no integer.
fn as_index(object: &Object) -> Result<Option<i128>> {
    let py = object.py();
    let Some(method) = object.getattr_opt(intern!(py, "__index__"))? else { return Ok(None) };
    // An array has the method whatever it holds, and a null Arrow scalar's gives `None`.
    let int = unless::<PyTypeError, _>(py, method.call0())?;
    let Some(int) = int.filter(|int| int.is_instance_of::<PyInt>()) else { return Ok(None) };
    Ok(Some(match unless::<PyOverflowError, _>(py, int.extract())? {
        Some(exact) => exact,
        None if int.lt(0)? => i128::MIN,
        None => i128::MAX,
    }))
}

impl<'a> Item<'a> {
    #[inline]
    pub fn of(object: &'a Object) -> Result<Self> {
        match Self::small_int(object) {
            Some(int) => Ok(Self::Int(int.into())),
            None => Self::of_other(object),
        }
    }

    /// The value of a plain `int` or `numpy.int64`, which is what a loop nearly always passes.
    #[inline(always)]
    pub fn small_int(object: &Object) -> Option<i64> {
        match object.cast_exact::<PyInt>() {
            Ok(int) => crate::objects::as_i64(int),
            Err(_) if is_numpy(object, NumPy::Int64) => object.extract().ok(),
            Err(_) => None,
        }
    }

    fn of_other(object: &'a Object) -> Result<Self> {
        Ok(if let Ok(text) = object.cast::<PyString>() {
            Self::Text(text.to_str()?)
        } else if let Ok(float) = object.cast::<PyFloat>() {
            Self::Float(float.value())
        } else if object.is_none() {
            Self::Null
        } else if object.is_instance_of::<PyBool>() || is_numpy(object, NumPy::Bool) {
            Self::Bool(object.is_truthy()?)
        } else if is_numpy(object, NumPy::Float32) || is_numpy(object, NumPy::Float16) {
            Self::Float(object.extract()?)
        } else if !(object.is_instance_of::<PyInt>() || is_numpy_scalar(object)?)
            && is_null(object)?
        {
            // This comes first, since a masked integer still has `__index__`.
            Self::Null
        } else {
            as_index(object)?.map_or(Self::Other, Self::Int)
        })
    }
}
