//! Arguments: telling one from many, and reading each kind.

mod ints;
mod item;
mod labels;
mod numbers;

pub use ints::{Ints, one_int};
pub use item::Item;
pub use labels::{Role, labels, names};
pub use numbers::{Numbers, Rounding, floats};

use concestor::__private::{check_len, mem};
use numpy::{PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::array::Array;
use crate::failure::{Failure, Result};
use crate::layout::{Layout, tuple};
use crate::{Object, call};

/// An argument, in one of the three forms that everything is reduced to.
pub enum Input<'py> {
    Scalar(Object<'py>),
    /// With a flag for each element, in order, if some are null.
    Numbers(Array, Option<Vec<bool>>),
    Objects(Bound<'py, PyTuple>, Layout),
}

/// An optional argument for which `None` is a value like any other.
pub struct Given<'py>(pub Option<Object<'py>>);

impl<'py> FromPyObject<'_, 'py> for Given<'py> {
    type Error = std::convert::Infallible;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> Result<Self, Self::Error> {
        Ok(Self(Some(object.to_owned())))
    }
}

/// Whether `object` is a Python or NumPy scalar, without asking the adapter.
fn is_plain_scalar(object: &Object) -> Result<bool> {
    Ok(object.is_instance_of::<PyInt>()
        || object.is_instance_of::<PyString>()
        || object.is_instance_of::<PyFloat>()
        || object.is_none()
        || item::is_numpy(object, item::NumPy::Generic)?)
}

impl<'py> Input<'py> {
    /// Reads the argument `name`.
    pub fn new(object: &Object<'py>, name: &str) -> Result<Self> {
        if let Ok(array) = object.cast_exact::<PyUntypedArray>() {
            if let Some(array) = Array::new(array).filter(|_| array.ndim() > 0) {
                return Ok(Self::Numbers(array, None));
            }
        } else if is_plain_scalar(object)? {
            return Ok(Self::Scalar(object.clone()));
        } else if let Ok(list) = object.cast_exact::<PyList>()
            && list.iter().next().map_or(Ok(true), |first| is_plain_scalar(&first))?
        {
            // A copy, because the list could change while it is read.
            let items = list.as_sequence().to_tuple()?;
            let layout = Layout::dense(&[items.len()], 1);
            return Ok(Self::Objects(items, layout));
        }
        Self::adapted(&call!(object.py(), "concestor._columns", "adapt", (object, name))?)
    }

    /// Reads what an adapter returned: a scalar or an array, and a mask or `None`.
    pub fn adapted(pair: &Object<'py>) -> Result<Self> {
        let (object, mask): (Object, Option<Object>) = pair.extract()?;
        let Ok(array) = object.cast::<PyUntypedArray>() else {
            return Ok(Self::Scalar(object));
        };
        let Some(numbers) = Array::new(array) else {
            let items =
                array.call_method0("ravel")?.call_method0("tolist")?.cast_into::<PyList>()?;
            return Ok(Self::Objects(
                items.as_sequence().to_tuple()?,
                Layout::dense(array.shape(), 1),
            ));
        };
        let mask = mask.and_then(|mask| Array::new(mask.cast().ok()?)).map(|mask| -> Result<_> {
            let mut flags = mem::zeroed::<u8>(mask.len())?;
            mask.read_bytes(0, &mut flags);
            Ok(mem::collect(flags.into_iter().map(|flag| flag != 0))?)
        });
        Ok(Self::Numbers(numbers, mask.transpose()?))
    }

    /// Reads the argument `name`, which must be one-dimensional and within the size limit.
    pub fn column(object: &Object<'py>, name: &str) -> Result<Self> {
        check_len(object.len().unwrap_or(0), name)?;
        let input = Self::new(object, name)?;
        match input.shape() {
            [_] => Ok(input),
            [] => Err(Failure::wrong_type(name, "a sequence or an array", object)),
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
            Self::Objects(_, layout) => layout.shape(),
        }
    }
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
        b'f' => format!("{} (if they are whole numbers, convert them with astype)", array.dtype()),
        _ => array.dtype().to_string(),
    };
    Failure::type_error(format!("{name} must be {wanted}, not an array of {found}"))
}

/// The items of a tuple, with a look at pending signals now and then.
pub fn each<'a, 'py>(
    items: &'a Bound<'py, PyTuple>,
) -> impl Iterator<Item = Result<(usize, Borrowed<'a, 'py, PyAny>)>> {
    items.iter_borrowed().enumerate().map(|(index, item)| {
        if index % (1 << 16) == 0 {
            item.py().check_signals()?;
        }
        Ok((index, item))
    })
}
