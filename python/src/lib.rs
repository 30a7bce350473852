//! The Python binding: it reads arguments, calls the core, and builds results.
//!
//! It is built on the core's public interface, which holds every query. Arguments are read in
//! [`input`], with the help of the [`adapters`] for the types of other libraries.

mod adapters;
mod allocator;
mod array;
mod arrow;
mod ask;
mod compiled;
mod dag;
mod distinct;
mod failure;
mod files;
mod groups;
mod host;
mod index;
mod input;
mod layout;
mod load;
mod objects;
mod output;
mod range;
mod rolling;
mod suffix;
mod threads;
mod tree;
mod warnings;

use pyo3::prelude::*;

// Lists and arrays of objects are read in place, which is safe only under the GIL.
#[pymodule(name = "_core", gil_used = true)]
mod core {
    #[pymodule_export]
    use crate::{
        adapters::resolve_all,
        arrow::Arrow,
        dag::{Dag, Similarity, read_obo},
        distinct::RangeDistinct,
        failure::{AmbiguousNameError, UnknownNodeError},
        files::{read_taxdump, read_tree, read_trees},
        index::Index,
        load::{from_bytes, load},
        range::{
            DynamicRangeMax, DynamicRangeMin, RangeMax, RangeMin, cartesian_tree, checked_ranges,
        },
        rolling::{
            next_greater, next_smaller, rolling_argmax, rolling_argmin, rolling_max, rolling_min,
        },
        suffix::SuffixIndex,
        threads::{get_num_threads, limit_threads, set_num_threads},
        tree::{Taxonomy, Tree},
        warnings::ConcestorWarning,
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(py: pyo3::Python) -> pyo3::PyResult<()> {
        crate::input::load_numpy(py)?;
        crate::host::install();
        crate::threads::check_environment(py)
    }
}

/// Any Python object.
type Object<'py> = Bound<'py, PyAny>;
