//! A range index as Python objects share it: behind a lock, if it can change.
//!
//! A whole batch runs under one hold of the lock. Nobody waits for the lock while holding the GIL,
//! so a holder that needs the GIL always gets it.

use std::ops::Deref;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard, TryLockError};

use concestor::range::{AnyRange, Direction, Dtype};
use concestor::{NanPolicy, RangeMethod};
use numpy::PyArrayDescr;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;

use super::items::Meaning;
use crate::failure::{Failure, Result};
use crate::host::is_handling_signal;
use crate::index::{AnyIndex, Savable};
use crate::layout::tuple;

enum Store {
    Fixed(AnyRange),
    Dynamic(RwLock<AnyRange>),
}

/// What an index of several dimensions has besides the axis that ranges run along.
pub struct OtherAxes {
    /// Where among them that axis was.
    pub axis: usize,
    /// The shape that is left without the axis.
    pub shape: Vec<usize>,
}

/// The index, and what can be known of it without the lock.
pub struct SharedRange {
    store: Store,
    pub len: usize,
    pub lanes: Option<OtherAxes>,
    pub dtype: Dtype,
    pub numpy_dtype: Py<PyArrayDescr>,
    pub meaning: Meaning,
    pub direction: Direction,
    pub nan_policy: NanPolicy,
    /// `None` for a dynamic index.
    pub method: Option<RangeMethod>,
}

/// The index, which does not change while this lives.
pub enum Reading<'a> {
    Fixed(&'a AnyRange),
    Dynamic(RwLockReadGuard<'a, AnyRange>),
}

impl Deref for Reading<'_> {
    type Target = AnyRange;

    #[inline(always)]
    fn deref(&self) -> &AnyRange {
        match self {
            Self::Fixed(index) => index,
            Self::Dynamic(guard) => guard,
        }
    }
}

/// The guard from `attempt`, or else from `wait`, unless this thread would be waiting for itself.
#[inline(always)]
fn acquire<G>(
    attempt: Result<G, TryLockError<G>>,
    wait: impl FnOnce() -> Result<G, PoisonError<G>>,
) -> Result<G> {
    match attempt {
        Ok(guard) => Ok(guard),
        Err(error) => {
            drop(error);
            wait_for(wait)
        }
    }
}

#[cold]
#[inline(never)]
fn wait_for<G>(wait: impl FnOnce() -> Result<G, PoisonError<G>>) -> Result<G> {
    if is_handling_signal() {
        let message = "a signal handler cannot use an index that is in use";
        return Err(PyRuntimeError::new_err(message).into());
    }
    Ok(wait().unwrap_or_else(PoisonError::into_inner))
}

impl SharedRange {
    /// `meaning` is the column's, if the index has just been built from one.
    pub fn new(py: Python, index: AnyRange, meaning: Option<Py<PyAny>>) -> Result<Self> {
        Ok(Self {
            meaning: Meaning::new(py, meaning, index.meaning())?,
            len: index.len(),
            lanes: index.shape_and_axis().map(|(shape, axis)| OtherAxes {
                axis,
                shape: [&shape[..axis], &shape[axis + 1..]].concat(),
            }),
            dtype: index.dtype().clone(),
            numpy_dtype: PyArrayDescr::new(py, index.dtype().to_string())?.unbind(),
            direction: index.direction(),
            nan_policy: index.nan_policy(),
            method: index.method(),
            store: match index.method() {
                Some(_) => Store::Fixed(index),
                None => Store::Dynamic(index.into()),
            },
        })
    }

    /// The shape of the values.
    pub fn shape(&self) -> Vec<usize> {
        let (axis, rest) =
            self.lanes.as_ref().map_or((0, &[][..]), |lanes| (lanes.axis, &lanes.shape));
        [&rest[..axis], &[self.len], &rest[axis..]].concat()
    }

    /// The index, unless it is dynamic. This needs neither the lock nor the GIL.
    #[inline(always)]
    pub fn fixed(&self) -> Option<&AnyRange> {
        if let Store::Fixed(index) = &self.store { Some(index) } else { None }
    }

    #[inline(always)]
    pub fn read(&self, py: Python) -> Result<Reading<'_>> {
        match &self.store {
            Store::Fixed(index) => Ok(Reading::Fixed(index)),
            Store::Dynamic(lock) => {
                acquire(lock.try_read(), || lock.read_py_attached(py)).map(Reading::Dynamic)
            }
        }
    }

    #[inline(always)]
    pub fn write(&self, py: Python) -> Result<RwLockWriteGuard<'_, AnyRange>> {
        match &self.store {
            Store::Fixed(_) => Err(Failure::type_error("this index cannot be updated".into())),
            Store::Dynamic(lock) => acquire(lock.try_write(), || lock.write_py_attached(py)),
        }
    }
}

impl AnyIndex for SharedRange {
    fn len(&self) -> usize {
        self.len
    }

    fn nbytes(&self, py: Python) -> Result<usize> {
        Ok(self.read(py)?.nbytes())
    }

    fn settings(&self) -> String {
        let method = self.method.map(|method| format!(", method='{method}'"));
        let dtype = self.meaning.result_dtype_name().map_or(self.dtype.to_string(), Into::into);
        let axis = self
            .lanes
            .as_ref()
            .map(|lanes| format!(", shape={}, axis={}", tuple(&self.shape()), lanes.axis));
        let borrows = self.fixed().is_some_and(AnyRange::is_borrowing);
        let copy = if borrows { ", copy=False" } else { "" };
        format!("{}, dtype={dtype}{}{copy}", axis.unwrap_or_default(), method.unwrap_or_default())
    }

    fn with_core(
        &self,
        py: Python,
        visit: &mut dyn FnMut(&dyn Savable) -> Result<()>,
    ) -> Result<()> {
        visit(&*self.read(py)?)
    }
}
