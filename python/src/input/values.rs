//! The values that a range index is built from, or that a window rolls over.

use concestor::column::{Column, ValueColumn};
use concestor::range::Dtype;
use numpy::{PyArrayDescr, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;

use super::argument::{check_len, mask_bytes, unwrap};
use super::ints::one_int;
use crate::array::Array;
use crate::arrow::Arrow;
use crate::failure::{Failure, Result};
use crate::layout::tuple;
use crate::{Object, adapters};

/// An array, with its full dtype, which for times has a unit.
pub struct Values {
    array: Array,
    dtype: Dtype,
    /// A byte for each integer, which is not zero where it is null.
    nulls: Option<Vec<u8>>,
    /// The column's `Zone` or `Coding`, if it has one.
    pub meaning: Option<Py<PyAny>>,
    /// The same, as it is saved.
    meaning_text: Option<String>,
    /// Whether the user's array has these axes in reverse.
    pub is_transposed: bool,
}

impl Values {
    /// Reads the argument `values`, which must be one-dimensional.
    pub fn new(values: &Object) -> Result<Self> {
        Self::of_any_shape(values)?.one_dimensional("")
    }

    /// Reads `values` and `axis`. With several dimensions, the axis is moved to the end, and the
    /// shape and the axis are returned as they were.
    pub fn along(values: &Object, axis: Option<&Object>) -> Result<(Self, Option<ShapeAndAxis>)> {
        let mut column = Self::of_any_shape(values)?;
        let shape = column.shape().to_vec();
        let axis = axis.map(|axis| axis_of(Some(axis), shape.len())).transpose()?;
        let Some(axis) = axis.filter(|_| shape.len() > 1) else {
            return Ok((column.without_axis()?, None));
        };
        column.array.move_to_end(axis);
        Ok((column, Some((shape, axis))))
    }

    /// Reads values for an index, in which a null is NaN.
    fn of_any_shape(values: &Object) -> Result<Self> {
        let (py, column) = (values.py(), unwrap(values)?);
        check_len(&column, "values")?;
        if let Some(plain) = column.cast_exact().ok().and_then(Array::new) {
            return Self::of_numbers(plain, &column);
        }
        let adapted = adapters::VALUES.call(py, (values, column))?;
        let (array, meaning, meaning_text): (Object, _, _) = adapted.extract()?;
        Ok(Self { meaning, meaning_text, ..Self::of_array(&array)? })
    }

    /// Reads values for a rolling window. Integers keep their nulls in a mask, and a data frame,
    /// whose columns are contiguous, is turned round. If some rows may have no answer, the results
    /// must be `nullable`.
    pub fn rolled(values: &Object, nullable: bool) -> Result<Self> {
        let (py, mut array, mut mask, mut meaning) = (values.py(), unwrap(values)?, None, None);
        match array.cast_exact().ok().and_then(Array::new) {
            Some(plain) if plain.layout().shape().len() == 1 => {
                return Self::of_numbers(plain, &array);
            }
            Some(_) => {}
            None => match Arrow::integers(&array)? {
                Some(integers) => (array, mask) = integers,
                None => {
                    (array, mask, meaning) =
                        adapters::ROLLED.call(py, (values, array, nullable))?.extract()?
                }
            },
        }
        let is_transposed = array
            .cast::<PyUntypedArray>()
            .is_ok_and(|array| array.is_fortran_contiguous() && !array.is_c_contiguous());
        if is_transposed {
            array = array.getattr("T")?;
            mask = mask.map(|mask: Object| mask.getattr("T")).transpose()?;
        }
        Ok(Self { nulls: mask_bytes(mask)?, meaning, is_transposed, ..Self::of_array(&array)? })
    }

    /// A NumPy array of numbers or times.
    pub fn of_array(object: &Object) -> Result<Self> {
        let array = object.cast().ok().and_then(Array::new);
        Self::of_numbers(
            array.ok_or_else(|| Failure::wrong_type("values", "numbers", object))?,
            object,
        )
    }

    fn of_numbers(array: Array, object: &Object) -> Result<Self> {
        let dtype = if let kind @ (b'm' | b'M') = array.kind() {
            // NumPy works out a dtype's name in Python, slowly, but not its code, such as `<M8[ns]`.
            let code: String = object.getattr("dtype")?.getattr("str")?.extract()?;
            format!("{}64{}", if kind == b'M' { "datetime" } else { "timedelta" }, &code[3..])
                .parse()
        } else {
            array.dtype()
        }?;
        Ok(Self {
            array,
            dtype,
            nulls: None,
            meaning: None,
            meaning_text: None,
            is_transposed: false,
        })
    }

    /// Refuses values that would need an axis.
    pub fn without_axis(self) -> Result<Self> {
        let hint =
            if self.shape().is_empty() { "" } else { ": pass axis= to say which way ranges run" };
        self.one_dimensional(hint)
    }

    fn one_dimensional(self, hint: &str) -> Result<Self> {
        match self.shape() {
            [_] => Ok(self),
            shape => Err(Failure::value(format!(
                "values must be one-dimensional (1-D), but has shape {}{hint}",
                tuple(shape)
            ))),
        }
    }

    /// The dtype of results that hold these values.
    pub fn numpy_dtype<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyArrayDescr>> {
        let own = self.array.native_dtype(py);
        Ok(own.map_or_else(|| PyArrayDescr::new(py, self.dtype.to_string()), Ok)?)
    }

    pub fn shape(&self) -> &[usize] {
        self.array.layout().shape()
    }
}

type ShapeAndAxis = (Vec<usize>, usize);

/// The argument `axis`, by default 0, of an array with so many `dimensions`. It may count from the end.
pub fn axis_of(axis: Option<&Object>, dimensions: usize) -> Result<usize> {
    let (axis, count) = (axis.map_or(Ok(0), |axis| one_int(axis, "axis"))?, dimensions as i128);
    if !(-count..count).contains(&axis) {
        return Err(Failure::value(format!(
            "axis {axis} is out of range for {count}-dimensional values"
        )));
    }
    Ok(axis.rem_euclid(count) as usize)
}

impl Column for Values {
    fn len(&self) -> usize {
        self.array.len()
    }

    fn position(&self, row: usize) -> String {
        let position = self.array.position(row);
        let mut indexes: Vec<_> = position.trim_matches(['(', ')']).split(", ").collect();
        if self.is_transposed {
            indexes.reverse();
        }
        indexes.join(", ")
    }
}

impl ValueColumn for Values {
    fn dtype(&self) -> concestor::Result<Dtype> {
        Ok(self.dtype.clone())
    }

    fn read(&self, first: usize, out: &mut [u8]) {
        ValueColumn::read(&self.array, first, out);
    }

    fn as_native_bytes(&self) -> Option<&[u8]> {
        self.array.as_native_bytes()
    }

    fn nulls(&self) -> Option<&[u8]> {
        self.nulls.as_deref()
    }

    fn meaning(&self) -> Option<&str> {
        self.meaning_text.as_deref()
    }
}
