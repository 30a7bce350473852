//! The four range classes, which differ only in names, and `cartesian_tree`.

mod held;
mod queries;
mod spans;

use concestor::__private::{Direction, RangeIndex, RangeSpec, TreeParts, check_len};
use concestor::{NanPolicy, TreeMethod};
use numpy::PyUntypedArray;
use pyo3::prelude::*;

use crate::array::Array;
use crate::batch::detached;
use crate::failure::{Failure, Result};
use crate::index::Index;
use crate::input::Given;
use crate::tree::Tree;
use crate::{Object, call};
use held::Held;

/// The array of `values`, and the kind of index to make of it.
fn read_values(
    values: &Object,
    direction: Direction,
    method: Option<&str>,
    nan_policy: &str,
) -> Result<(Array, RangeSpec)> {
    let (method, nan_policy) = (method.map(str::parse).transpose()?, nan_policy.parse()?);
    check_len(values.len().unwrap_or(0), "values")?;
    let adapted = call!(
        values.py(),
        "concestor._values",
        "values",
        (values, nan_policy == NanPolicy::Raise)
    )?;
    let (array, dtype): (Bound<PyUntypedArray>, String) =
        (adapted.get_item(0)?.cast_into()?, adapted.get_item(1)?.extract()?);
    let array =
        Array::new(&array).ok_or_else(|| Failure::wrong_type("values", "numbers", values))?;
    Ok((array, RangeSpec { dtype: dtype.parse()?, direction, nan_policy, method }))
}

fn build(
    values: &Object,
    direction: Direction,
    method: Option<&str>,
    nan_policy: &str,
) -> Result<Held> {
    let (array, spec) = read_values(values, direction, method, nan_policy)?;
    let index = || RangeIndex::new(spec, array.len(), &|start, out| array.read_bytes(start, out));
    Held::new(values.py(), detached(values.py(), array.len(), index)?)
}

/// The Cartesian tree of ``values``, in O(n).
///
/// Node i is position i, and the leftmost minimum is the root. So ``lca(i, j)`` is the position of
/// the minimum from i through j. NaN counts as least, as it does for ``numpy.argmin``.
///
/// >>> cc.cartesian_tree([2, 4, 3, 1, 6]).parent([0, 1, 2, 3, 4])
/// array([ 3,  2,  0, -1,  3])
#[pyfunction]
pub fn cartesian_tree<'py>(values: &Object<'py>) -> Result<Object<'py>> {
    let (array, spec) = read_values(values, Direction::Min, None, "propagate")?;
    let tree = detached(values.py(), array.len(), || {
        let parents =
            spec.cartesian_parents(array.len(), &|start, out| array.read_bytes(start, out))?;
        TreeParts { parents: parents.into(), ..TreeParts::default() }.index(TreeMethod::Auto)
    });
    Tree::wrap(values.py(), tree?)
}

/// A class with the three queries under the given names, and further methods.
macro_rules! range_class {
    ($(#[$doc:meta])* $class:ident($position:ident, $value:ident, $first:ident) { $($methods:tt)* }) => {
        $(#[$doc])*
        #[pyclass(module = "concestor", extends = Index, frozen)]
        pub struct $class(Held);

        #[pymethods]
        impl $class {
            /// The position of the best value in ``[start, stop)``, leftmost among equals.
            ///
            /// A range of nothing but omitted NaN has no answer. An empty range is a ``ValueError``,
            /// unless ``default`` is given.
            #[pyo3(signature = (start, stop, *, default = Given(None)))]
            fn $position<'py>(&self, start: &Object<'py>, stop: &Object<'py>, default: Given<'py>) -> Result<Object<'py>> {
                self.0.best_position(start, stop, default.0)
            }

            /// The best value in ``[start, stop)``, in the dtype of the values.
            ///
            /// An empty range is a ``ValueError``, unless ``default`` is given.
            #[pyo3(signature = (start, stop, *, default = Given(None)))]
            fn $value<'py>(&self, start: &Object<'py>, stop: &Object<'py>, default: Given<'py>) -> Result<Object<'py>> {
                self.0.best_value(start, stop, default.0)
            }

            /// The first position in ``[start, stop)`` whose value is strictly past ``threshold``.
            ///
            /// Comparison is exact across types, and never true of NaN. O(log n).
            #[pyo3(signature = (threshold, start = Given(None), stop = None))]
            #[pyo3(text_signature = "($self, threshold, start=0, stop=None)")]
            fn $first<'py>(&self, threshold: &Object<'py>, start: Given<'py>, stop: Option<&Object<'py>>) -> Result<Object<'py>> {
                self.0.first_beyond(threshold, start.0.as_ref(), stop)
            }

            /// The dtype of the values.
            #[getter]
            fn dtype<'py>(&self, py: Python<'py>) -> Object<'py> {
                self.0.dtype.bind(py).clone().into_any()
            }

            /// What NaN means: ``"propagate"``, ``"omit"`` or ``"raise"``.
            #[getter]
            fn nan_policy(&self) -> &'static str {
                self.0.spec.nan_policy.name()
            }

            $($methods)*
        }
    };
}

macro_rules! static_class {
    ($(#[$doc:meta])* $class:ident $names:tt, $direction:expr) => {
        range_class!($(#[$doc])* $class $names {
            #[new]
            #[pyo3(signature = (values, *, method = "auto", nan_policy = "propagate"))]
            fn new(values: &Object, method: &str, nan_policy: &str) -> Result<PyClassInitializer<Self>> {
                Ok(Index::of(Self(build(values, $direction, Some(method), nan_policy)?)))
            }

            /// The name of the algorithm.
            #[getter]
            fn method(&self) -> &'static str {
                self.0.spec.method.unwrap_or_default().name()
            }
        });
    };
}

macro_rules! dynamic_class {
    ($(#[$doc:meta])* $class:ident $names:tt, $direction:expr) => {
        range_class!($(#[$doc])* $class $names {
            #[new]
            #[pyo3(signature = (values, *, nan_policy = "propagate"))]
            fn new(values: &Object, nan_policy: &str) -> Result<PyClassInitializer<Self>> {
                Ok(Index::of(Self(build(values, $direction, None, nan_policy)?)))
            }

            /// Set the value at a position, or many in order. O(log n) each.
            ///
            /// If any is refused, nothing changes. No other thread sees part of a batch.
            fn update(&self, index: &Object, value: &Object) -> Result<()> {
                self.0.update(index, value)
            }
        });
    };
}

static_class! {
    /// Minima over many start/end pairs. By default O(n) to build, and O(1) per query.
    ///
    /// ``values`` is one-dimensional, and is copied. ``nan_policy`` is ``"propagate"`` (as NumPy
    /// does), ``"omit"`` or ``"raise"``. Every ``method`` gives the same answers.
    ///
    /// >>> index = cc.RangeMin([2, 4, 3, 1, 6, 7, 8, 9, 1, 7])
    /// >>> index.argmin(2, 8)
    /// 3
    /// >>> index.min([0, 4], [3, 8])
    /// array([2, 6])
    RangeMin(argmin, min, first_below), Direction::Min
}
static_class! {
    /// Maxima over many start/end pairs: the mirror of ``RangeMin``.
    RangeMax(argmax, max, first_above), Direction::Max
}
dynamic_class! {
    /// Range minima of an array that changes. O(log n) per query and per update.
    ///
    /// >>> index = cc.DynamicRangeMin([5, 4, 6, 2])
    /// >>> index.update(2, 1)
    /// >>> index.argmin(0, 4)
    /// 2
    DynamicRangeMin(argmin, min, first_below), Direction::Min
}
dynamic_class! {
    /// Range maxima of an array that changes: the mirror of ``DynamicRangeMin``.
    DynamicRangeMax(argmax, max, first_above), Direction::Max
}

/// The index inside an object of one of the four classes.
pub fn behind<'a>(object: &'a Object) -> Option<&'a Held> {
    None.or(object.cast::<RangeMin>().ok().map(|object| &object.get().0))
        .or(object.cast::<RangeMax>().ok().map(|object| &object.get().0))
        .or(object.cast::<DynamicRangeMin>().ok().map(|object| &object.get().0))
        .or(object.cast::<DynamicRangeMax>().ok().map(|object| &object.get().0))
}

/// An object of the right class for `index`.
pub fn wrap(py: Python<'_>, index: RangeIndex) -> Result<Object<'_>> {
    let held = Held::new(py, index)?;
    Ok(match (held.spec.method, held.spec.direction) {
        (Some(_), Direction::Min) => Bound::new(py, Index::of(RangeMin(held)))?.into_any(),
        (Some(_), Direction::Max) => Bound::new(py, Index::of(RangeMax(held)))?.into_any(),
        (None, Direction::Min) => Bound::new(py, Index::of(DynamicRangeMin(held)))?.into_any(),
        (None, Direction::Max) => Bound::new(py, Index::of(DynamicRangeMax(held)))?.into_any(),
    })
}
