//! `RangeDistinct`.

use concestor::__private::mem::Contents;
use concestor::__private::{DistinctIndex, check_range};
use pyo3::prelude::*;

use crate::batch::detached;
use crate::failure::Result;
use crate::index::{AnyIndex, Index};
use crate::input::{Role, labels, one_int};
use crate::{Object, output};

/// The distinct items of any range, in time proportional to their number.
///
/// ``items`` are integers or strings. Nulls count as one more item. O(n) to build.
///
/// >>> cc.RangeDistinct(["a", "a", "b", "a", "c"]).first_occurrences(1, 5)
/// array([1, 2, 4])
#[pyclass(module = "concestor", extends = Index, frozen)]
pub struct RangeDistinct(pub DistinctIndex);

#[pymethods]
impl RangeDistinct {
    #[new]
    fn new(items: &Object) -> Result<PyClassInitializer<Self>> {
        let column = labels(items, "items", Role::Items)?;
        Ok(Index::of(Self(detached(items.py(), column.len(), || DistinctIndex::new(&column))?)))
    }

    /// The first position of each distinct item in the one range ``[start, stop)``, ascending.
    fn first_occurrences<'py>(&self, start: &Object<'py>, stop: &Object) -> Result<Object<'py>> {
        let (py, start, stop) = (start.py(), one_int(start, "start")?, one_int(stop, "stop")?);
        check_range(start, stop, self.0.len())?;
        let (start, stop) = (start as usize, stop as usize);
        output::ints(py, &detached(py, stop - start, || self.0.first_occurrences(start, stop))?)
    }
}

impl AnyIndex for RangeDistinct {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn nbytes(&self, _: Python) -> Result<usize> {
        Ok(self.0.nbytes())
    }

    fn with_contents(
        &self,
        _: Python,
        visit: &mut dyn FnMut(Contents) -> Result<()>,
    ) -> Result<()> {
        visit(self.0.contents())
    }
}
