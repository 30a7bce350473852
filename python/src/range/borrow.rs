//! The array that an index borrows with `copy=False`.

use concestor::RangeMethod;
use concestor::column::{ValueColumn, check_len};
use concestor::range::{AnyRange, Borrowed, Direction};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{PyMemoryView, PyWeakrefReference};

use super::shared::SharedRange;
use crate::Object;
use crate::array::Lent;
use crate::failure::{Failure, Result, guarded, unless};
use crate::input::{Values, axis_of};

fn refusal(why: impl std::fmt::Display) -> Failure {
    Failure::value(format!("values cannot be borrowed: {why}"))
}

/// Indexes `values` where they lie.
pub fn build(
    values: &Object,
    direction: Direction,
    method: &str,
    nan_policy: &str,
    axis: Option<&Object>,
) -> Result<SharedRange> {
    if method.parse::<RangeMethod>()? != RangeMethod::Auto {
        return Err(Failure::value(format!(
            "copy=False has one method of its own, and cannot use {method:?}"
        )));
    }
    let (borrowed, nan_policy) = (along(values, axis)?, nan_policy.parse()?);
    SharedRange::new(
        values.py(),
        guarded(|| AnyRange::borrowing(borrowed, direction, nan_policy))?,
        None,
    )
}

/// Refuses an array that is too long to copy, and says what to do.
pub fn check_copyable(values: &Object) -> Result<()> {
    let len = values.cast::<PyUntypedArray>().map_or(0, |array| array.len());
    check_len(len, "values")
        .map_err(|error| Failure::value(format!("{error}; copy=False has no such limit")))
}

/// Borrows `object`, with ranges along `axis`. Several dimensions need one.
fn along(object: &Object, axis: Option<&Object>) -> Result<Borrowed> {
    let (values, column) = whole(object)?;
    let shape = column.shape().to_vec();
    match axis.map(|axis| axis_of(Some(axis), shape.len())).transpose()? {
        Some(axis) if shape.len() > 1 => Ok(values.along(&shape, axis)?),
        _ => column.without_axis().map(|_| values),
    }
}

/// Borrows `object` for saved tables, which know the axis.
pub fn for_tables(object: &Object) -> Result<Borrowed> {
    let (values, column) = whole(object)?;
    Ok(if column.shape().len() > 1 { values.along(column.shape(), 0)? } else { values })
}

fn whole(object: &Object) -> Result<(Borrowed, Values)> {
    let Ok(array) = object.cast::<PyUntypedArray>() else {
        return Err(refusal(format_args!(
            "they must be a NumPy array or memory map, not {}; to_numpy() or numpy.frombuffer can \
             often give one without copying",
            object.get_type().name()?
        )));
    };
    let (holds, dtype) = (hold_in_place(object)?, array.dtype());
    if object.hasattr("mask")? {
        return Err(refusal("their mask would be ignored; pass filled() or data"));
    } else if !array.is_contiguous() {
        return Err(refusal(
            "they are not contiguous; borrow the whole array, with axis= for a column",
        ));
    } else if dtype.is_native_byteorder() == Some(false) {
        return Err(refusal(format_args!(
            "their dtype {dtype} is not in this machine's byte order"
        )));
    }
    let bytes = Lent::new(array).ok_or_else(|| {
        refusal(format_args!("their dtype {dtype} is not a number or a time of up to 64 bits"))
    })?;
    let column = Values::of_array(object)?;
    let values = Borrowed::from_bytes(Held { bytes, _holds: holds }, column.dtype()?)?;
    Ok((values.column_major(!array.is_c_contiguous()), column))
}

/// The bytes of an array, and what [keeps them where they are](hold_in_place).
struct Held {
    bytes: Lent,
    _holds: Vec<Py<PyAny>>,
}

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        self.bytes.as_ref()
    }
}

/// Objects that stop an array's memory from being moved or freed for as long as they live.
///
/// A reference is not enough: `resize(refcheck=False)` ignores it, and so does closing the `mmap`
/// under a memory map. But NumPy will not resize an array that has a weak reference, and nothing will
/// resize or close a buffer that has a view. The memory may belong to any of the array's bases.
fn hold_in_place(array: &Object) -> Result<Vec<Py<PyAny>>> {
    let (py, mut holds, mut next) = (array.py(), Vec::new(), Some(array.clone()));
    // NumPy shortens chains of views, so only a chain that loops is as long as this.
    for _ in 0..256 {
        let Some(object) = next.filter(|object| !object.is_none()) else { break };
        let hold = match object.is_instance_of::<PyUntypedArray>() {
            true => Some(PyWeakrefReference::new(&object)?.into_any()),
            false => {
                unless::<PyException, _>(py, PyMemoryView::from(&object))?.map(Bound::into_any)
            }
        };
        holds.extend(hold.map(Bound::unbind));
        let base = if object.is_instance_of::<PyMemoryView>() { "obj" } else { "base" };
        next = unless::<PyException, _>(py, object.getattr(base))?;
    }
    Ok(holds)
}
