//! The only code that touches the slots of lists and of NumPy arrays of objects.
//!
//! They are read in place, because copying a million references misses the cache a million times.
//! Python code that runs between two reads may change them, so each read takes its own reference.
#![allow(unsafe_code)]

use concestor::__private::prefetch_address;
use numpy::{PyArrayDescr, PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::ffi::PyObject;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::Object;
use crate::array::{data, uninitialised};
use crate::failure::{Failure, Result};
use crate::layout::Layout;

/// How many rows ahead an object is prefetched.
const AHEAD: usize = 16;

/// Python objects, in row-major order.
pub struct Objects<'py> {
    container: Container<'py>,
    layout: Layout,
}

enum Container<'py> {
    List(Bound<'py, PyList>),
    /// With its first slot. NumPy will not move the slots of an array that has a reference elsewhere.
    Array(Bound<'py, PyUntypedArray>, *const u8),
}

impl<'py> Objects<'py> {
    pub fn of_list(list: &Bound<'py, PyList>) -> Self {
        Self { layout: Layout::dense(&[list.len()], 1), container: Container::List(list.clone()) }
    }

    /// `None` unless the array's dtype is `object`.
    pub fn of_array(array: &Bound<'py, PyUntypedArray>) -> Option<Self> {
        (array.dtype().kind() == b'O').then(|| Self {
            layout: Layout::new(array.shape(), array.strides()),
            container: Container::Array(array.clone(), data(array)),
        })
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn len(&self) -> usize {
        self.layout.len()
    }

    fn py(&self) -> Python<'py> {
        match &self.container {
            Container::List(list) => list.py(),
            Container::Array(array, _) => array.py(),
        }
    }

    /// What a row's slot points to now, which may be null; `None` past the end.
    #[inline(always)]
    fn slot(&self, row: usize, len: usize) -> Option<*mut PyObject> {
        match &self.container {
            // SAFETY: the GIL is held, and the row is within the list's present length.
            Container::List(list) => (row < list.len())
                .then(|| unsafe { pyo3::ffi::PyList_GetItem(list.as_ptr(), row as isize) }),
            // SAFETY: the layout gives the offset of a slot, which the array keeps alive.
            Container::Array(_, first) => (row < len).then(|| unsafe {
                first.offset(self.layout.offset(row)).cast::<*mut PyObject>().read_unaligned()
            }),
        }
    }

    /// Calls `visit(row, object)` on each, with a look at pending signals now and then.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize, &Object<'py>) -> Result<()>) -> Result<()> {
        let (py, len) = (self.py(), self.len());
        for row in 0..len {
            if row % (1 << 16) == 0 {
                py.check_signals()?;
            }
            if let Some(ahead) = self.slot(row + AHEAD, len) {
                // A short string's characters follow its header, in the next line or the same.
                prefetch_address(ahead);
                prefetch_address(ahead.wrapping_byte_add(56));
            }
            let changed = || Failure::value("a list became shorter while it was being read");
            let slot = self.slot(row, len).ok_or_else(changed)?;
            // SAFETY: the slot holds a reference or null, and no Python code has run since it was read.
            let object = unsafe { Bound::from_borrowed_ptr_or_opt(py, slot) };
            visit(row, &object.unwrap_or_else(|| py.None().into_bound(py)))?;
        }
        Ok(())
    }
}

/// A new array of `shape` that holds `items`, of which there must be enough.
pub fn new_objects<'py>(
    py: Python<'py>,
    shape: &[usize],
    items: impl Iterator<Item = Result<Object<'py>>>,
) -> Result<Object<'py>> {
    // NumPy starts the slots of an object array as null, which it reads as `None`.
    let array = uninitialised(shape, PyArrayDescr::object(py))?;
    let slots = data(&array).cast_mut().cast::<*mut PyObject>();
    for (row, item) in (0..array.len()).zip(items) {
        if row % (1 << 12) == 0 {
            py.check_signals()?;
        }
        // SAFETY: the array is new and contiguous, and has this slot, which holds no reference yet.
        unsafe { slots.add(row).write(item?.into_ptr()) };
    }
    Ok(array.into_any())
}

/// The value of an `int`, unless it is past 64 bits. PyO3's `extract` takes two more calls.
#[inline(always)]
pub fn as_i64(int: &Bound<pyo3::types::PyInt>) -> Option<i64> {
    let mut overflow = 0;
    // SAFETY: the object is a live `int`, for which the call runs no Python code and sets no error.
    let value = unsafe { pyo3::ffi::PyLong_AsLongLongAndOverflow(int.as_ptr(), &mut overflow) };
    (overflow == 0).then_some(value)
}
