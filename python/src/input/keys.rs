//! Keys of any dtype, in any number of columns, as group numbers.

use concestor::__private::{GroupNumbers, with_capacity};
use concestor::column::ValueColumn;
use concestor::range::Number;
use numpy::{PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use super::argument::{Input, check_len};
use super::gaps::Role;
use super::item::Item;
use super::labels::{from_objects, strings};
use crate::array::Array;
use crate::failure::{Failure, Result, guarded, unless};
use crate::objects::Objects;
use crate::{Object, adapters, output};

/// Numbers the [unwrapped](super::unwrap) argument `name`. Given how many `rows` it should have, it
/// may be a table or a list of columns. All nulls in a column are one key.
pub fn group_numbers(keys: &Object, name: &str, rows: Option<usize>) -> Result<GroupNumbers> {
    check_len(keys, name)?;
    let is_plain = |array: &Bound<PyUntypedArray>| array.ndim() == 1 && Array::new(array).is_some();
    let columns: Vec<Object> = match keys.cast_exact().is_ok_and(is_plain) {
        true => vec![keys.clone()],
        false => adapters::KEY_COLUMNS.call(keys.py(), (keys, name, rows))?.extract()?,
    };
    let mut numbered = columns.iter().map(|column| of_column(column, name));
    let none = || Err(Failure::value(format!("{name} must have at least one column")));
    let first = numbered.next().unwrap_or_else(none)?;
    numbered.try_fold(first, |so_far, next| next.and_then(|next| guarded(|| so_far.and(&next))))
}

fn of_column(column: &Object, name: &str) -> Result<GroupNumbers> {
    let py = column.py();
    if let Some(strings) = strings(column)? {
        return guarded(|| GroupNumbers::new(&*strings));
    }
    match Input::unwrapped_column(column.clone(), name)? {
        Input::Numbers(array, nulls) => guarded(|| of_numbers(&array, nulls.as_deref())),
        // Integers and strings are numbered faster as labels, which refuse any other kind of object.
        Input::Objects(objects) => {
            match from_objects(&objects, name, Role::Items).map_err(PyErr::from) {
                Ok(labels) => guarded(|| GroupNumbers::new(&labels)),
                Err(error)
                    if error.is_instance_of::<PyTypeError>(py)
                        || error.is_instance_of::<PyValueError>(py) =>
                {
                    of_objects(py, &objects, name)
                }
                Err(error) => Err(error.into()),
            }
        }
        Input::Scalar(one) => Err(Failure::wrong_type(name, "a column of keys", &one)),
    }
}

/// Numbers and times are equal where their bits are, but for zeros and NaN.
fn of_numbers(array: &Array, nulls: Option<&[u8]>) -> concestor::Result<GroupNumbers> {
    let (kind, dtype) = (array.kind(), array.dtype()?);
    let null = match kind {
        b'f' => f64::NAN.to_bits() as i64,
        b'm' | b'M' => i64::MIN,
        _ => 0,
    };
    let numbers = GroupNumbers::of_ints(array.len(), &|first, out| {
        array.read_bits(first, bytemuck::cast_slice_mut(out));
        if matches!(kind, b'f' | b'b') {
            for bits in &mut *out {
                *bits = match dtype.number(*bits as u64) {
                    Number::Float(float) if float.is_nan() => null,
                    Number::Float(float) => (float + 0.0).to_bits() as i64,
                    Number::Int(flag) => (flag != 0).into(),
                };
            }
        }
        let flags = out.iter_mut().zip(nulls.map_or(&[][..], |nulls| &nulls[first..]));
        flags.for_each(|(bits, &flag)| *bits = if flag != 0 { null } else { *bits });
    })?;
    // Integers have no value to spare for a null, so being null is a second key.
    let Some(nulls) = nulls.filter(|_| null == 0) else { return Ok(numbers) };
    numbers.and(&GroupNumbers::of_ints(nulls.len(), &|first, out| {
        out.iter_mut().zip(&nulls[first..]).for_each(|(out, &flag)| *out = (flag != 0).into());
    })?)
}

/// Objects are equal as they are in a `dict`.
fn of_objects(py: Python, objects: &Objects, name: &str) -> Result<GroupNumbers> {
    let (seen, mut of_rows) = (PyDict::new(py), with_capacity(objects.len())?);
    let mut first_rows = with_capacity(objects.len())?;
    objects.for_each(|row, object| {
        let Some(mut number) = unless::<PyTypeError, _>(py, seen.get_item(object))? else {
            return Err(Failure::wrong_type(format!("{name}[{row}]"), "hashable", object));
        };
        if number.is_none() {
            let key = match object.is_instance_of::<PyString>() {
                true => object.clone(),
                false => match Item::of(object)? {
                    Item::Int(int) if int as i64 as i128 == int => output::int(py, int as i64),
                    Item::Null => py.None().into_bound(py),
                    _ if object.ne(object)? => py.None().into_bound(py),
                    _ => object.clone(),
                },
            };
            number = seen.get_item(&key)?;
            if number.is_none() {
                seen.set_item(key, first_rows.len())?;
                first_rows.push(row as u32);
            }
        }
        of_rows.push(number.map_or(Ok(first_rows.len() as u32 - 1), |number| number.extract())?);
        Ok(())
    })?;
    Ok(GroupNumbers { of_rows, first_rows })
}
