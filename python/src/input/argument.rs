//! The three forms of an argument: a scalar, numbers or objects.
//!
//! Numbers, strings, flat lists and NumPy arrays are read with no call into Python. Anything else is
//! first [unwrapped](unwrap), which is all that a plain pandas or polars column needs. Only what is
//! still unusual then goes to the adapter.

use concestor::__private::zeroed;
use concestor::column::ValueColumn;
use numpy::{PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyString, PyTuple};

use super::item;
use crate::array::Array;
use crate::arrow::Arrow;
use crate::failure::{Failure, Result};
use crate::layout::{Layout, tuple};
use crate::objects::Objects;
use crate::{Object, adapters};

/// An argument, in one of the three forms that everything is reduced to.
pub enum Input<'py> {
    Scalar(Object<'py>),
    /// If some are null, with a byte for each, in order, that is not zero where it is.
    Numbers(Array, Option<Vec<u8>>),
    Objects(Objects<'py>),
}

/// An optional argument, if it was passed. `None` is then a value like any other.
pub struct Passed<'py>(pub Option<Object<'py>>);

impl<'py> Passed<'py> {
    /// The argument `default`. A compiled function's signature can show only a literal, so it shows
    /// this string, and passing that is the same as passing nothing.
    #[inline(always)]
    pub fn into_default(self) -> Option<Object<'py>> {
        self.0.filter(|given| !given.cast::<PyString>().is_ok_and(|text| text == "<no default>"))
    }
}

impl<'py> FromPyObject<'_, 'py> for Passed<'py> {
    type Error = std::convert::Infallible;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> Result<Self, Self::Error> {
        Ok(Self(Some(object.to_owned())))
    }
}

fn is_plain_scalar(object: &Object) -> Result<bool> {
    Ok(object.is_instance_of::<PyInt>()
        || object.is_instance_of::<PyString>()
        || object.is_instance_of::<PyFloat>()
        || object.is_none()
        || item::is_numpy_scalar(object)?)
}

/// Whether `object` has nothing around it to [`unwrap`].
#[inline]
pub fn is_builtin(object: &Object) -> Result<bool> {
    Ok(object.is_exact_instance_of::<PyUntypedArray>()
        || object.is_exact_instance_of::<PyList>()
        || object.is_exact_instance_of::<PyTuple>()
        || is_plain_scalar(object)?
        || object.is_exact_instance_of::<Arrow>())
}

/// What `object` holds, as something that has a length and can be read twice.
#[inline]
pub fn unwrap<'py>(object: &Object<'py>) -> Result<Object<'py>> {
    if is_builtin(object)? {
        return Ok(object.clone());
    }
    Ok(adapters::UNWRAPPER.call(object.py(), (object.get_type(),))?.call1((object,))?)
}

impl<'py> Input<'py> {
    /// Reads the argument `name`.
    pub fn new(object: &Object<'py>, name: &str) -> Result<Self> {
        Self::unwrapped(unwrap(object)?, name)
    }

    /// The same, for an argument that has been [unwrapped](unwrap).
    pub fn unwrapped(object: Object<'py>, name: &str) -> Result<Self> {
        if let Ok(array) = object.cast_exact::<PyUntypedArray>() {
            let numbers = Array::new(array).map(|numbers| Self::Numbers(numbers, None));
            let input = numbers.or_else(|| Objects::of_array(array).map(Self::Objects));
            if let Some(input) = input.filter(|_| array.ndim() > 0) {
                return Ok(input);
            }
        } else if is_plain_scalar(&object)? {
            return Ok(Self::Scalar(object));
        } else if let Ok(list) = object.cast_exact::<PyList>()
            && list.iter().next().map_or(Ok(true), |first| is_plain_scalar(&first))?
        {
            return Ok(Self::Objects(Objects::of_list(list)));
        } else if let Some((integers, mask)) = Arrow::integers(&object)? {
            return Self::masked(integers, mask);
        }
        Self::adapted(&adapters::ADAPT.call(object.py(), (&object, name))?)
    }

    /// Reads what an adapter returned: a scalar or an array, and a mask or `None`.
    pub fn adapted(pair: &Object<'py>) -> Result<Self> {
        let (object, mask): (Object, Option<Object>) = pair.extract()?;
        Self::masked(object, mask)
    }

    fn masked(object: Object<'py>, mask: Option<Object<'py>>) -> Result<Self> {
        let Ok(array) = object.cast::<PyUntypedArray>() else {
            return Ok(Self::Scalar(object));
        };
        let Some(numbers) = Array::new(array) else {
            let objects = Objects::of_array(array);
            return Ok(Self::Objects(objects.ok_or_else(|| {
                Failure::wrong_type("an adapter's array", "of numbers or objects", &object)
            })?));
        };
        Ok(Self::Numbers(numbers, mask_bytes(mask)?.filter(|mask| mask.iter().any(|&at| at != 0))))
    }

    /// Reads the argument `name`, which must be one-dimensional and within the size limit.
    pub fn column(object: &Object<'py>, name: &str) -> Result<Self> {
        Self::unwrapped_column(unwrap(object)?, name)
    }

    /// The same, for an argument that has been [unwrapped](unwrap).
    pub fn unwrapped_column(column: Object<'py>, name: &str) -> Result<Self> {
        check_len(&column, name)?;
        let input = Self::unwrapped(column.clone(), name)?;
        match input.shape() {
            [_] => Ok(input),
            [] => Err(Failure::wrong_type(name, "a sequence or an array", &column)),
            shape => Err(Failure::value(format!(
                "{name} must be one-dimensional, but has shape {}",
                tuple(shape)
            ))),
        }
    }

    pub fn shape(&self) -> &[usize] {
        match self {
            Self::Scalar(_) => &[],
            Self::Numbers(array, _) => array.layout().shape(),
            Self::Objects(objects) => objects.layout().shape(),
        }
    }
}

/// A copy of an adapter's mask, in row-major order.
pub fn mask_bytes(mask: Option<Object>) -> Result<Option<Vec<u8>>> {
    let Some(mask) = mask.and_then(|mask| Array::new(mask.cast().ok()?)) else { return Ok(None) };
    let mut bytes = zeroed(mask.len())?;
    ValueColumn::read(&mask, 0, &mut bytes);
    Ok(Some(bytes))
}

/// An element of an argument, for a message: `start[3]`, or just `start` for a scalar.
pub fn element(name: &str, layout: &Layout, index: usize) -> String {
    match layout.shape() {
        [] => name.into(),
        _ => format!("{name}[{}]", layout.position(index).trim_matches(['(', ')'])),
    }
}

/// The error for an array whose elements are of the wrong kind.
pub fn wrong_dtype(name: &str, wanted: &str, array: &Array) -> Failure {
    let found = match array.kind() {
        b'M' => "datetime64".into(),
        b'm' => "timedelta64".into(),
        b'f' => {
            format!("{} (if they are whole numbers, convert them with astype)", array.type_name())
        }
        _ => array.type_name().into(),
    };
    Failure::type_error(format!("{name} must be {wanted}, not an array of {found}"))
}

/// Refuses an [unwrapped](unwrap) argument that is too long for an index, before it is converted.
pub fn check_len(object: &Object, what: &str) -> Result<()> {
    match object.len() {
        Ok(len) => Ok(concestor::column::check_len(len, what)?),
        Err(error) if error.is_instance_of::<PyTypeError>(object.py()) => Ok(()),
        Err(error) => Err(error.into()),
    }
}
