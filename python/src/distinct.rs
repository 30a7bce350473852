//! `RangeDistinct`.

use std::sync::Arc;

use pyo3::prelude::*;

use crate::failure::{Result, guarded};
use crate::index::{AnyIndex, Index, Savable};
use crate::input::{Role, labels};
use crate::objects::new_objects;
use crate::range::{GivenEnds, OneOrBatch, Start};
use crate::{Object, output};

/// An index of a column, which lists the distinct items of any range.
///
/// Parameters
/// ----------
/// items : array_like of int or str
///     Nulls count as one more item.
///
/// Raises
/// ------
/// ValueError
///     If the items mix integers and strings.
///
/// Notes
/// -----
/// Expected O(n) to build.
///
/// Examples
/// --------
/// >>> cc.RangeDistinct(["a", "a", "b", "a", "c"]).first_occurrences(1, 5)
/// array([1, 2, 4])
#[pyclass(module = "concestor", extends = Index, frozen)]
pub struct RangeDistinct(Arc<concestor::RangeDistinct>);

impl RangeDistinct {
    pub fn holding(index: concestor::RangeDistinct) -> PyClassInitializer<Self> {
        Index::extended(index, Self)
    }
}

#[pymethods]
impl RangeDistinct {
    #[new]
    fn new(items: &Object) -> Result<PyClassInitializer<Self>> {
        let column = labels(items, "items", Role::Items)?;
        Ok(Self::holding(guarded(|| concestor::RangeDistinct::from_labels(&*column))?))
    }

    /// The first position of each distinct item in ``items[start:stop]``.
    ///
    /// Parameters
    /// ----------
    /// start, stop : int or array_like of int
    ///     The half-open ranges, which broadcast together. By default a range is the whole column.
    /// flat : bool, default False
    ///     Whether to give the positions for all the ranges in one array, with offsets into it.
    ///
    /// Returns
    /// -------
    /// ndarray or (ndarray, ndarray)
    ///     Positions in the whole column, ascending. For many ranges, an object array that holds
    ///     such an array for each. With `flat`, ``(positions, offsets)``, where the answer for
    ///     range ``i`` is ``positions[offsets[i]:offsets[i + 1]]``.
    ///
    /// Raises
    /// ------
    /// IndexError
    ///     Unless ``0 <= start <= stop <= len``.
    ///
    /// Notes
    /// -----
    /// O(the size of the answer), however long the range.
    ///
    /// Examples
    /// --------
    /// >>> cc.RangeDistinct([7, 7, 9, 7]).first_occurrences(1, 4)
    /// array([1, 2])
    /// >>> cc.RangeDistinct([7, 7, 9, 7]).first_occurrences([0, 1], [2, 4], flat=True)
    /// (array([0, 1, 2]), array([0, 1, 3]))
    #[pyo3(signature = (start = Start(None), stop = None, *, flat = false))]
    #[pyo3(text_signature = "($self, start=0, stop=None, *, flat=False)")]
    fn first_occurrences<'py>(
        &self,
        py: Python<'py>,
        start: Start<'_, 'py>,
        stop: Option<&Object<'py>>,
        flat: bool,
    ) -> Result<Object<'py>> {
        let ends = GivenEnds { start: start.0.as_deref(), stop, clip: false, nullable: false };
        let batch = match ends.read(self.0.len(), None, None)? {
            OneOrBatch::Batch(batch) => batch,
            OneOrBatch::One(range) => {
                let found = guarded(|| self.0.first_occurrences(range))?;
                let positions = output::ints_of(py, &found)?;
                return match flat {
                    true => output::pair(positions, output::ints_of(py, &[0, found.len()])?),
                    false => Ok(positions),
                };
            }
        };
        if !flat {
            let rows =
                batch.shape().iter().fold(1, |all: u128, &len| all.saturating_mul(len as u128));
            output::check_fits(rows.saturating_mul(128), batch.shape())?;
        }
        let (positions, offsets) = guarded(|| self.0.first_occurrences_many(batch.ranges()))?;
        if flat {
            return output::pair(output::ints_of(py, &positions)?, output::ints_of(py, &offsets)?);
        }
        let lists =
            offsets.windows(2).map(|ends| output::ints_of(py, &&positions[ends[0]..ends[1]]));
        new_objects(py, batch.shape(), lists)
    }
}

impl AnyIndex for concestor::RangeDistinct {
    fn len(&self) -> usize {
        self.len()
    }

    fn nbytes(&self, _: Python) -> Result<usize> {
        Ok(self.nbytes())
    }

    fn with_core(
        &self,
        _: Python,
        visit: &mut dyn FnMut(&dyn Savable) -> Result<()>,
    ) -> Result<()> {
        visit(self)
    }
}
