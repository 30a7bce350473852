//! Results as Python objects.

use bytemuck::Pod;
use concestor::__private::zeroed;
use concestor::column::IntColumn;
use concestor::query::{NodeOutput, Nodes, Query};
use concestor::{Label, Naming, Texts};
use numpy::Element;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyTuple};

pub use crate::array::check_fits;
use crate::array::new_array;
use crate::failure::{Result, guarded};
use crate::objects::new_objects;
use crate::{Object, adapters};

/// A position or a count, or `None`.
#[inline]
pub fn int_or_none(py: Python<'_>, number: Option<usize>) -> Object<'_> {
    number.map_or_else(|| py.None().into_bound(py), |number| int(py, number as i64))
}

#[inline]
pub fn int(py: Python<'_>, number: i64) -> Object<'_> {
    let Ok(int) = number.into_pyobject(py);
    int.into_any()
}

/// A tuple of two.
pub fn pair<'py>(first: Object<'py>, second: Object<'py>) -> Result<Object<'py>> {
    Ok(PyTuple::new(first.py(), [first, second])?.into_any())
}

/// Writes the elements of a result. It is `dyn`, so that all queries share the code around it.
type Fill<'a, T> = &'a mut dyn FnMut(&mut [T]) -> concestor::Result<()>;

/// Lets a closure that can run only once be a [`Fill`].
fn once<T>(
    fill: impl FnOnce(&mut [T]) -> concestor::Result<()>,
) -> impl FnMut(&mut [T]) -> concestor::Result<()> {
    let mut fill = Some(fill);
    move |out| fill.take().map_or(Ok(()), |fill| fill(out))
}

/// An array that `fill` writes.
#[inline(never)]
fn filled<'py, T: Element + Pod>(
    py: Python<'py>,
    shape: &[usize],
    fill: Fill<T>,
) -> Result<Object<'py>> {
    new_array(shape, numpy::dtype::<T>(py), fill)
}

/// An `int64` array that `fill` writes.
#[inline]
pub fn ints<'py>(
    py: Python<'py>,
    shape: &[usize],
    fill: impl FnOnce(&mut [i64]) -> concestor::Result<()>,
) -> Result<Object<'py>> {
    filled(py, shape, &mut once(fill))
}

/// A `float64` array that `fill` writes.
#[inline]
pub fn floats<'py>(
    py: Python<'py>,
    shape: &[usize],
    fill: impl FnOnce(&mut [f64]) -> concestor::Result<()>,
) -> Result<Object<'py>> {
    filled(py, shape, &mut once(fill))
}

/// Positions or counts as an `int64` array.
pub fn ints_of<'py>(py: Python<'py>, numbers: &dyn IntColumn) -> Result<Object<'py>> {
    ints(py, &[numbers.len()], |out| {
        numbers.read(0, out, -1);
        Ok(())
    })
}

/// A `bool` array that `fill` writes.
pub fn flags<'py>(
    py: Python<'py>,
    shape: &[usize],
    fill: impl FnOnce(&mut [bool]) -> concestor::Result<()>,
) -> Result<Object<'py>> {
    new_array(shape, numpy::dtype::<bool>(py), |bytes: &mut [u8]| {
        bytes.fill(0);
        fill(bytemuck::checked::cast_slice_mut(bytes))
    })
}

/// UTF-8 as a `str`, or `None`.
pub fn text<'py>(py: Python<'py>, bytes: Option<&[u8]>) -> Result<Object<'py>> {
    Ok(match bytes {
        Some(bytes) => PyString::from_bytes(py, bytes)?.into_any(),
        None => py.None().into_bound(py),
    })
}

/// An object array of the rows of `column` that `find` writes, with `None` for -1.
pub fn texts<'py>(
    py: Python<'py>,
    column: &Texts,
    shape: &[usize],
    find: impl FnOnce(&mut [i64]) -> concestor::Result<()>,
) -> Result<Object<'py>> {
    texts_of_rows(py, column, shape, &mut once(find))
}

#[inline(never)]
fn texts_of_rows<'py>(
    py: Python<'py>,
    column: &Texts,
    shape: &[usize],
    find: Fill<i64>,
) -> Result<Object<'py>> {
    let len = shape.iter().fold(1, |len: usize, &extent| len.saturating_mul(extent));
    check_fits(len as u128 * 16, shape)?;
    let mut rows = zeroed(len)?;
    guarded(|| find(&mut rows))?;
    // Answers repeat, so recent strings are shared rather than made again.
    let mut recent = vec![(-1, py.None().into_bound(py)); len.clamp(1, 4096).next_power_of_two()];
    let mask = recent.len() - 1;
    let found = rows.chunks(256).flat_map(|rows| rows.iter().zip(column.bytes_many(rows)));
    let strings = found.map(|(&row, bytes)| {
        let entry = &mut recent[row as usize & mask];
        if entry.0 != row {
            *entry = (row, text(py, bytes)?);
        }
        Ok(entry.1.clone())
    });
    new_objects(py, shape, strings)
}

/// A node's id, or `None`.
#[inline(always)]
pub fn id<'py>(py: Python<'py>, naming: &Naming, node: Option<usize>) -> Result<Object<'py>> {
    match node.map(|node| naming.id(node)).transpose()? {
        Some(Label::Int(id)) => Ok(int(py, id)),
        Some(Label::Text(id)) => text(py, Some(id)),
        None => text(py, None),
    }
}

/// An array of the ids of the nodes that `find` writes.
#[inline]
pub fn ids<'py>(
    py: Python<'py>,
    naming: &Naming,
    shape: &[usize],
    find: impl FnOnce(NodeOutput) -> concestor::Result<()>,
) -> Result<Object<'py>> {
    let text_ids = naming.text_ids();
    let find = &mut once(|out| {
        find(if text_ids.is_some() { NodeOutput::Numbers(out) } else { NodeOutput::Ids(out) })
    });
    match text_ids {
        Some(ids) => texts_of_rows(py, ids, shape, find),
        None => filled(py, shape, find),
    }
}

/// An array of the ids of some nodes.
pub fn ids_of<'py>(py: Python<'py>, naming: &Naming, nodes: &dyn IntColumn) -> Result<Object<'py>> {
    ids(py, naming, &[nodes.len()], |out| naming.nodes().many([Nodes::numbers(nodes)], out))
}

/// A read-only view of `array`, which is also made read-only so that the view cannot be unlocked.
pub fn read_only<'py>(array: &Object<'py>) -> Result<Object<'py>> {
    array.call_method1(intern!(array.py(), "setflags"), (false,))?;
    Ok(array.call_method0(intern!(array.py(), "view"))?)
}

/// An array that an index exposes as an attribute. It is kept, so that indexing it in a loop is cheap.
pub struct Exposed(PyOnceLock<(Py<PyAny>, usize)>);

impl Default for Exposed {
    fn default() -> Self {
        Self(PyOnceLock::new())
    }
}

impl Exposed {
    /// A read-only view of the array, which `make` makes on first use.
    pub fn get<'py>(
        &self,
        py: Python<'py>,
        make: impl FnOnce() -> Result<Object<'py>>,
    ) -> Result<Object<'py>> {
        let (array, _) = match self.0.get(py) {
            Some(kept) => kept,
            None => {
                let array = make()?;
                let nbytes = adapters::DEEP_NBYTES.call(py, (&array,))?.extract()?;
                self.0.get_or_init(py, || (array.unbind(), nbytes))
            }
        };
        read_only(array.bind(py))
    }

    /// The same for the ids of some nodes that take O(n) to `find`.
    pub fn ids<'py>(
        &self,
        py: Python<'py>,
        naming: &Naming,
        find: impl FnOnce() -> concestor::Result<Vec<usize>>,
    ) -> Result<Object<'py>> {
        self.get(py, || ids_of(py, naming, &guarded(find)?))
    }

    pub fn nbytes(&self, py: Python) -> usize {
        self.0.get(py).map_or(0, |&(_, nbytes)| nbytes)
    }
}
