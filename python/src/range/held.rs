//! A range index as Python objects share it: behind a lock, if it can change.
//!
//! A whole batch runs under one hold of the lock. Nobody waits for the lock while holding the GIL,
//! so a holder that needs the GIL always gets it.

use std::sync::{PoisonError, RwLock, TryLockError};

use concestor::__private::mem::{self, Contents};
use concestor::__private::{CHUNK, Class, Number, RangeIndex, RangeSpec, check_position};
use numpy::PyArrayDescr;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;
use pyo3::types::PyFloat;

use crate::Object;
use crate::array::Array;
use crate::batch::{detached, fill_chunks, is_handling_signal};
use crate::failure::{Failure, Result};
use crate::index::AnyIndex;
use crate::input::{Ints, Item, Numbers, Rounding};

enum Store {
    Fixed(RangeIndex),
    Changing(RwLock<RangeIndex>),
}

/// The index, and what can be known of it without the lock.
pub struct Held {
    store: Store,
    pub spec: RangeSpec,
    pub len: usize,
    pub dtype: Py<PyArrayDescr>,
}

/// The guard from `attempt`, or else from `wait`, unless this thread would be waiting for itself.
#[inline(always)]
fn acquire<G>(
    attempt: Result<G, TryLockError<G>>,
    wait: impl FnOnce() -> Result<G, PoisonError<G>>,
) -> Result<G> {
    match attempt {
        Ok(guard) => Ok(guard),
        Err(_) if is_handling_signal() => {
            Err(PyRuntimeError::new_err("a signal handler cannot use an index that is in use")
                .into())
        }
        Err(error) => {
            drop(error);
            Ok(wait().unwrap_or_else(PoisonError::into_inner))
        }
    }
}

impl Held {
    pub fn new(py: Python, index: RangeIndex) -> Result<Self> {
        let (spec, len) = (index.spec().clone(), index.len());
        let dtype = PyArrayDescr::new(py, spec.dtype.to_string())?.unbind();
        let store =
            if spec.method.is_some() { Store::Fixed(index) } else { Store::Changing(index.into()) };
        Ok(Self { store, spec, len, dtype })
    }

    /// Lends the index, which does not change meanwhile.
    #[inline(always)]
    pub fn read<T>(&self, py: Python, visit: impl FnOnce(&RangeIndex) -> Result<T>) -> Result<T> {
        match &self.store {
            Store::Fixed(index) => visit(index),
            Store::Changing(lock) => {
                visit(&*acquire(lock.try_read(), || lock.read_py_attached(py))?)
            }
        }
    }

    #[inline(always)]
    fn apply(&self, py: Python, changes: &[(u32, u64)]) -> Result<()> {
        let Store::Changing(lock) = &self.store else {
            return Err(Failure::type_error("this index cannot be updated".into()));
        };
        let index = &mut *acquire(lock.try_write(), || lock.write_py_attached(py))?;
        detached(py, changes.len(), || index.update(changes))
    }

    /// Checks every change, and only then makes any.
    #[inline(always)]
    pub fn update(&self, index: &Object, value: &Object) -> Result<()> {
        // A loop over plain numbers has a path with nothing else on it.
        let float = || Some(Number::Float(value.cast_exact::<PyFloat>().ok()?.value()));
        if let Some(position) = Item::small_int(index).filter(|&at| (at as u64) < self.len as u64)
            && let Some(value) =
                float().or_else(|| Some(Number::Int(Item::small_int(value)?.into())))
            && self.spec.dtype.class != Class::Time
        {
            return self.apply(index.py(), &[(position as u32, self.spec.admit(value)?)]);
        }
        self.update_any(index, value)
    }

    #[inline(never)]
    fn update_any(&self, index: &Object, value: &Object) -> Result<()> {
        let py = index.py();
        let values = Numbers::new(value, "value", &self.spec.dtype, Rounding::Exact)?;
        let (mut positions, mut values) = match (Ints::new(index, "index")?, values) {
            (Ints::One(position), Numbers::One(value)) => {
                check_position("index", position, self.len)?;
                return self.apply(py, &[(position as u32, self.spec.admit(value)?)]);
            }
            (positions, values) => (positions.into_array(), values),
        };
        let batch = Array::broadcast([("index", &mut positions), ("value", values.array())])?;
        let mut changes = mem::zeroed::<(u32, u64)>(batch.len())?;
        fill_chunks(py, &mut changes, 1, |first, out| {
            let (mut at, mut scratch) = ([0; CHUNK], [0; CHUNK]);
            positions.read_positions("index", &batch, self.len, first, &mut at[..out.len()])?;
            for (i, value) in values.read(first, &mut scratch[..out.len()]).enumerate() {
                let bits = self
                    .spec
                    .admit(value)
                    .map_err(|error| Failure::at(batch.position(first + i), error))?;
                out[i] = (at[i], bits);
            }
            Ok(())
        })?;
        self.apply(py, &changes)
    }
}

impl AnyIndex for Held {
    fn len(&self) -> usize {
        self.len
    }

    fn nbytes(&self, py: Python) -> Result<usize> {
        self.read(py, |index| Ok(index.nbytes()))
    }

    fn settings(&self) -> String {
        let method = self.spec.method.map(|method| format!(", method='{method}'"));
        format!(", dtype={}{}", self.spec.dtype, method.unwrap_or_default())
    }

    fn with_contents(
        &self,
        py: Python,
        visit: &mut dyn FnMut(Contents) -> Result<()>,
    ) -> Result<()> {
        self.read(py, |index| visit(index.contents()))
    }
}
