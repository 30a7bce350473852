//! The four range classes, which differ only in names, and `cartesian_tree`.

mod borrow;
#[macro_use]
mod class;
mod ends;
mod items;
mod queries;
mod shared;

use std::sync::Arc;

use concestor::range::{AnyRange, Direction};
use concestor::saved::Saved;
use concestor::{Search, Ties};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::Object;
use crate::failure::{Failure, Result, guarded};
use crate::index::{Index, to_path};
use crate::input::{Passed, Values};
use crate::tree::Tree;
pub use borrow::for_tables as borrow_for_tables;
pub use ends::{GivenEnds, OneOrBatch, Start, checked_ranges};
pub use shared::SharedRange;

/// Indexes `values`. With no `method` the index is dynamic.
fn build(
    values: &Object,
    direction: Direction,
    method: Option<&str>,
    nan_policy: &str,
    axis: Option<&Object>,
) -> Result<SharedRange> {
    let (method, nan_policy) = (method.map(str::parse).transpose()?, nan_policy.parse()?);
    let (column, lanes) = match method {
        Some(_) => borrow::check_copyable(values).and_then(|()| Values::along(values, axis))?,
        None => (Values::new(values)?, None),
    };
    let index = guarded(|| match (method, &lanes) {
        (Some(method), Some((shape, axis))) => {
            AnyRange::with_lanes(&column, shape, *axis, direction, method, nan_policy)
        }
        (Some(method), None) => AnyRange::new(&column, direction, method, nan_policy),
        (None, _) => AnyRange::dynamic(&column, direction, nan_policy),
    });
    SharedRange::new(values.py(), index?, column.meaning)
}

/// The Cartesian tree of an array: the minimum, above the trees of what lies to each side of it.
///
/// Parameters
/// ----------
/// values : array_like
///     As ``RangeMin`` takes them. NaN counts as least, as it does for ``numpy.argmin``.
///
/// Returns
/// -------
/// Tree
///     Node i is position i, and the leftmost minimum is the root. So ``lca(i, j)`` is the position
///     of the minimum from i through j.
///
/// Raises
/// ------
/// TypeError
///     If the values have no order.
///
/// Notes
/// -----
/// O(n).
///
/// Examples
/// --------
/// >>> cc.cartesian_tree([2, 4, 3, 1, 6]).parent([0, 1, 2, 3, 4])
/// array([ 3,  2,  0, -1,  3])
#[pyfunction]
pub fn cartesian_tree<'py>(values: &Object<'py>) -> Result<Object<'py>> {
    let column = Values::new(values)?;
    Tree::wrap(values.py(), guarded(|| concestor::Tree::cartesian_of(&column))?)
}

macro_rules! static_class {
    ($(#[$doc:meta])* $class:ident $names:tt, $direction:expr) => {
        range_class!($(#[$doc])* $class $names {
            #[new]
            #[pyo3(signature = (values, *, method = "auto", nan_policy = "propagate", axis = None, copy = true))]
            fn new(values: &Object, method: &str, nan_policy: &str, axis: Option<&Object>, copy: bool) -> Result<PyClassInitializer<Self>> {
                let index = match copy {
                    true => build(values, $direction, Some(method), nan_policy, axis),
                    false => borrow::build(values, $direction, method, nan_policy, axis),
                };
                Ok(Index::extended(index?, Self))
            }

            /// Write the index to a file that ``concestor.load`` opens.
            ///
            /// Parameters
            /// ----------
            /// path : str or path-like
            ///     The file. It is replaced atomically and durably, even while others have it mapped.
            /// values : bool, default True
            ///     If false, write only the tables of an index that was built with ``copy=False``.
            ///     ``load(path, values=array)`` joins the two again.
            ///
            /// Raises
            /// ------
            /// ValueError
            ///     If `values` is false, and the index has its own copy of them.
            ///
            /// Notes
            /// -----
            /// The time is proportional to the size of the file.
            ///
            /// Examples
            /// --------
            /// >>> import numpy as np, tempfile
            /// >>> signal = np.array([5, 4, 6, 2])
            /// >>> with tempfile.TemporaryDirectory() as folder:
            /// ...     cc.RangeMin(signal, copy=False).save(f"{folder}/tables", values=False)
            /// ...     cc.load(f"{folder}/tables", values=signal, mmap=False).min(0, 3)
            /// 4
            #[pyo3(signature = (path, *, values = true))]
            fn save(&self, path: &Object, values: bool) -> Result<()> {
                let (file, index) = (to_path(path)?, self.0.read(path.py())?);
                if !values && !index.is_borrowing() {
                    return Err(Failure::value("only an index that was built with copy=False can be saved without its values"));
                }
                let save = || if values { index.save(&file) } else { index.save_tables(&file) };
                guarded(|| save().map_err(|error| Failure::with_file(path, error)))
            }

            /// The axis that ranges run along, or ``None`` if the values have one dimension.
            ///
            /// Examples
            /// --------
            #[doc = concat!(">>> cc.", stringify!($class), "([[1, 2, 3]], axis=-1).axis")]
            /// 1
            #[getter]
            fn axis(&self) -> Option<usize> {
                self.0.lanes.as_ref().map(|lanes| lanes.axis)
            }

            /// The shape of the values.
            ///
            /// Examples
            /// --------
            #[doc = concat!(">>> cc.", stringify!($class), "([[1, 2, 3]], axis=0).shape")]
            /// (1, 3)
            #[getter]
            fn shape<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
                PyTuple::new(py, self.0.shape())
            }

            /// The name of the algorithm.
            ///
            /// Examples
            /// --------
            #[doc = concat!(">>> cc.", stringify!($class), "([1.5]).method")]
            /// 'auto'
            #[getter]
            fn method(&self) -> &'static str {
                self.0.method.unwrap_or_default().name()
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
                Ok(Index::extended(build(values, $direction, None, nan_policy, None)?, Self))
            }

            /// Set the value at a position, or at many in order.
            ///
            /// Parameters
            /// ----------
            /// index : int or array_like of int
            ///     The positions. If one repeats, its last value stays.
            /// value : scalar or array_like
            ///     The new values, which are broadcast to the shape of ``index``.
            ///
            /// Raises
            /// ------
            /// IndexError
            ///     If a position is out of range.
            /// ValueError
            ///     If the column cannot hold a value, or there are more values than positions.
            ///
            /// Notes
            /// -----
            /// O(log n) for each position. If any is refused, nothing changes, and no other thread
            /// sees part of a batch.
            ///
            /// Examples
            /// --------
            /// >>> index = cc.DynamicRangeMin([5, 4, 6, 2])
            /// >>> index.update([1, 3], 9)
            /// >>> index.min(0, 4)
            /// 5
            fn update(&self, index: &Object, value: &Object) -> Result<()> {
                self.0.update(index, value)
            }
        });
    };
}

/// What the docstrings of `RangeMin` and `RangeMax` share.
macro_rules! fixed_doc {
    () => {
        r#"Parameters
----------
values : array_like
    Booleans, numbers, times or ordered categories. Nulls, masked entries and NaT count as NaN.
method : str, default "auto"
    The algorithm. All give the same answers.
nan_policy : {"propagate", "omit", "raise"}, default "propagate"
    Whether NaN is the answer of any range that holds it, as in NumPy; is skipped; or is
    refused.
axis : int, optional
    The axis that ranges run along, which values of several dimensions need. ``axis=0`` indexes
    every column of a data frame. The ends and thresholds of a query then broadcast with the
    shape that is left without that axis, and ``len`` is the length of the axis.
copy : bool, default True
    If false, borrow a contiguous NumPy array or memory map, of any length, and keep it alive.
    The index then adds under a bit for each value, and a query may scan a few hundred. If the
    array is changed afterwards, answers may be wrong. While the index lives, the array cannot be
    resized, nor a map or a buffer under it closed.

Raises
------
TypeError
    If the values have no order.
ValueError
    If they have several dimensions and no `axis`, if more than 2**31 - 1 are to be copied, if
    they are to be borrowed and cannot be, or if NaN is refused.

Notes
-----
With the default method, O(n) to build and O(1) for each query."#
    };
}

/// What the docstrings of the two dynamic classes share.
macro_rules! dynamic_doc {
    () => {
        r#"Parameters
----------
values : array_like
    One-dimensional: booleans, numbers, times or ordered categories. They are copied.
nan_policy : {"propagate", "omit", "raise"}, default "propagate"
    Whether NaN is the answer of any range that holds it, as in NumPy; is skipped; or is refused,
    in updates too.

Raises
------
TypeError
    If the values have no order.
ValueError
    If they have several dimensions, if there are more than 2**31 - 1, or if NaN is refused.

Notes
-----
O(n) to build, and O(log n) for each query and each update."#
    };
}

static_class! {
    /// An index of a fixed array, which finds the minimum of any range.
    ///
    #[doc = fixed_doc!()]
    ///
    /// Examples
    /// --------
    /// >>> index = cc.RangeMin([2, 4, 3, 1, 6, 7, 8, 9, 1, 7])
    /// >>> index.argmin(2, 8)
    /// 3
    /// >>> index.min([0, 4], [3, 8])
    /// array([2, 6])
    /// >>> cc.RangeMin([[5, 1], [4, 3], [6, 2]], axis=0).min([0, 1], 3)
    /// array([4, 2])
    RangeMin(
        "minimum", "below", argmin, min, first_below, last_below,
        ["(1, array([1, 3]))", "(4, array([2, 0]))", "2", "(1, array([ 1,  3, -1]))", "(5, array([-1,  1,  3]))"]
    ), Direction::Min
}
static_class! {
    /// An index of a fixed array, which finds the maximum of any range.
    ///
    #[doc = fixed_doc!()]
    ///
    /// Examples
    /// --------
    /// >>> cc.RangeMax([2, 4, 3, 1, 6]).max([0, 2], [3, 5])
    /// array([4, 6])
    RangeMax(
        "maximum", "above", argmax, max, first_above, last_above,
        ["(2, array([2, 4]))", "(7, array([5, 0]))", "7", "(2, array([ 2,  4, -1]))", "(4, array([-1,  2,  4]))"]
    ), Direction::Max
}
dynamic_class! {
    /// An index of an array that changes, which finds the minimum of any range.
    ///
    #[doc = dynamic_doc!()]
    ///
    /// Examples
    /// --------
    /// >>> index = cc.DynamicRangeMin([5, 4, 6, 2])
    /// >>> index.update(2, 1)
    /// >>> index.argmin(0, 4)
    /// 2
    DynamicRangeMin(
        "minimum", "below", argmin, min, first_below, last_below,
        ["(1, array([1, 3]))", "(4, array([2, 0]))", "2", "(1, array([ 1,  3, -1]))", "(5, array([-1,  1,  3]))"]
    ), Direction::Min
}
dynamic_class! {
    /// An index of an array that changes, which finds the maximum of any range.
    ///
    #[doc = dynamic_doc!()]
    ///
    /// Examples
    /// --------
    /// >>> index = cc.DynamicRangeMax([5, 4, 6, 2])
    /// >>> index.update(3, 9)
    /// >>> index.argmax(0, 4)
    /// 3
    DynamicRangeMax(
        "maximum", "above", argmax, max, first_above, last_above,
        ["(2, array([2, 4]))", "(7, array([5, 0]))", "7", "(2, array([ 2,  4, -1]))", "(4, array([-1,  2,  4]))"]
    ), Direction::Max
}

/// What a `RangeMin` or a `RangeMax` holds; `None` for any other object.
pub fn shared_by(object: &Object) -> Option<Arc<SharedRange>> {
    let min = object.cast::<RangeMin>().map(|min| min.get().0.clone());
    min.or_else(|_| object.cast::<RangeMax>().map(|max| max.get().0.clone())).ok()
}

/// An object of the right class for `index`.
pub fn wrap(py: Python<'_>, index: AnyRange) -> Result<Object<'_>> {
    let index = SharedRange::new(py, index, None)?;
    Ok(match (index.method, index.direction) {
        (Some(_), Direction::Min) => Bound::new(py, Index::extended(index, RangeMin))?.into_any(),
        (Some(_), Direction::Max) => Bound::new(py, Index::extended(index, RangeMax))?.into_any(),
        (None, Direction::Min) => {
            Bound::new(py, Index::extended(index, DynamicRangeMin))?.into_any()
        }
        (None, Direction::Max) => {
            Bound::new(py, Index::extended(index, DynamicRangeMax))?.into_any()
        }
    })
}
