//! Between a column's items and the numbers that its index holds.
//!
//! Numbers stand for themselves. Times are counts of a unit, and ordered categories, decimals and
//! times of day are codes. `concestor._columns` does those conversions.

use concestor::range::{Class, Number};
use numpy::PyArrayDescrMethods;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyFloat};

use super::shared::SharedRange;
use crate::array::new_array;
use crate::failure::{Failure, Result};
use crate::input::{Numbers, Rounding};
use crate::{Object, adapters, output};

/// What a column's dtype leaves unsaid.
pub enum Meaning {
    Plain,
    /// The times have this `Zone`.
    Zone(Py<PyAny>),
    /// The index holds the codes of this `Coding`, whose results have the named dtype.
    Coding(Py<PyAny>, String),
}

impl Meaning {
    /// From the adapter's `object` if there is one, or else from the `text` that was saved.
    pub fn new(py: Python, object: Option<Py<PyAny>>, text: Option<&str>) -> Result<Self> {
        let object = match (object, text) {
            (Some(object), _) => object.into_bound(py),
            (None, Some(text)) => adapters::LOAD_MEANING.call(py, (text,))?,
            (None, None) => return Ok(Self::Plain),
        };
        Ok(match object.getattr_opt("dtype")? {
            Some(dtype) => Self::Coding(object.unbind(), dtype.str()?.extract()?),
            None => Self::Zone(object.unbind()),
        })
    }

    pub fn object(&self) -> Option<&Py<PyAny>> {
        match self {
            Self::Plain => None,
            Self::Zone(object) | Self::Coding(object, _) => Some(object),
        }
    }

    /// The name of the results' dtype, unless that is the dtype that the index holds.
    pub fn result_dtype_name(&self) -> Option<&str> {
        if let Self::Coding(_, name) = self { Some(name) } else { None }
    }

    pub fn tz<'py>(&self, py: Python<'py>) -> Result<Option<Object<'py>>> {
        Ok(self.object().map(|object| object.bind(py).getattr("tzinfo")).transpose()?)
    }
}

impl SharedRange {
    /// Whether a Python number means the same number in the index.
    #[inline(always)]
    pub fn holds_plain_numbers(&self) -> bool {
        self.dtype.class() != Class::Time && matches!(self.meaning, Meaning::Plain)
    }

    /// The dtype of a batch of `min` or `max`.
    pub fn result_dtype<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        Ok(match &self.meaning {
            Meaning::Coding(coding, _) => coding.bind(py).getattr("dtype")?,
            _ => self.numpy_dtype.bind(py).clone().into_any(),
        })
    }

    /// Reads the argument `name`, which holds thresholds or new values. A null is NaN.
    #[inline]
    pub fn numbers(&self, object: &Object, name: &str, rounding: Rounding) -> Result<Numbers> {
        if self.holds_plain_numbers() {
            return Numbers::new(object, name, &self.dtype, rounding);
        } else if let Some(bits) = self.own_time(object)? {
            return Ok(Numbers::One(self.dtype.number(bits)));
        }
        let arguments = (object, name, &self.numpy_dtype, self.meaning.object(), rounding as i8);
        Numbers::adapted(&adapters::OPERAND.call(object.py(), arguments)?, name)
    }

    /// The bits of a NumPy scalar that has the index's own dtype, and so needs no conversion.
    fn own_time(&self, object: &Object) -> Result<Option<u64>> {
        let py = object.py();
        let dtype = self.numpy_dtype.bind(py);
        if matches!(self.meaning, Meaning::Coding(..))
            || !object.is_exact_instance(&dtype.typeobj())
            || !object.getattr(intern!(py, "dtype"))?.eq(dtype)?
        {
            return Ok(None);
        }
        Ok(PyByteArray::from(object)?.to_vec().first_chunk().copied().map(u64::from_ne_bytes))
    }

    /// What a batch of `min` or `max` holds for an empty range, until it is [`decoded`](Self::decoded).
    pub fn default_value(&self, default: Option<&Object>) -> Result<Option<Number>> {
        let Some(default) = default else { return Ok(None) };
        if let Meaning::Coding(coding, _) = &self.meaning {
            let code = coding.bind(default.py()).getattr("spare_code")?.extract()?;
            return Ok(Some(Number::Int(code)));
        }
        match self.numbers(default, "default", Rounding::Exact)? {
            Numbers::One(number) => Ok(Some(number)),
            _ => Err(Failure::wrong_type("default", "one value", default)),
        }
    }

    /// The items for an array or a scalar of the dtype that the index holds.
    pub fn decoded<'py>(
        &self,
        stored: Object<'py>,
        default: Option<&Object<'py>>,
    ) -> Result<Object<'py>> {
        let Meaning::Coding(coding, _) = &self.meaning else { return Ok(stored) };
        let decode = coding.bind(stored.py()).getattr("decode")?;
        Ok(match default {
            Some(default) => decode.call1((stored, default))?,
            None => decode.call1((stored,))?,
        })
    }

    /// A value as a Python scalar; a time, as a NumPy scalar.
    #[inline(always)]
    pub fn scalar<'py>(&self, py: Python<'py>, bits: u64) -> Result<Object<'py>> {
        match (self.dtype.class(), self.dtype.width(), &self.meaning) {
            (Class::Signed, 8, Meaning::Plain) => Ok(output::int(py, bits as i64)),
            (Class::Float, 8, Meaning::Plain) => {
                Ok(PyFloat::new(py, f64::from_bits(bits)).into_any())
            }
            _ => self.any_scalar(py, bits),
        }
    }

    #[inline(never)]
    fn any_scalar<'py>(&self, py: Python<'py>, bits: u64) -> Result<Object<'py>> {
        let stored = match (self.dtype.class(), self.dtype.number(bits)) {
            (Class::Time, _) => {
                let fill = |out: &mut [u64]| {
                    out.fill(bits);
                    Ok(())
                };
                new_array(&[1], self.numpy_dtype.bind(py).clone(), fill)?.get_item(0)?
            }
            (Class::Bool, _) => PyBool::new(py, bits != 0).to_owned().into_any(),
            (Class::Unsigned, _) => {
                let Ok(int) = bits.into_pyobject(py);
                int.into_any()
            }
            (_, Number::Int(int)) => output::int(py, int as i64),
            (_, Number::Float(float)) => PyFloat::new(py, float).into_any(),
        };
        if matches!(self.meaning, Meaning::Plain) { Ok(stored) } else { self.decoded(stored, None) }
    }
}
