//! Every call from the binding up into the Python package.
//!
//! Other libraries' columns and graphs, dates, codecs and plots are reached through Python APIs
//! that change often. So they are handled in Python, and found here by
//! name on first use. No compiler checks those names: a test calls [`resolve_all`] instead.

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::Object;

/// A function or class of the Python package.
pub struct Adapter {
    module: &'static str,
    name: &'static str,
    found: PyOnceLock<Py<PyAny>>,
}

impl Adapter {
    pub fn get<'py>(&self, py: Python<'py>) -> PyResult<&Object<'py>> {
        self.found.import(py, self.module, self.name)
    }

    pub fn call<'py>(
        &self,
        py: Python<'py>,
        arguments: impl PyCallArgs<'py>,
    ) -> PyResult<Object<'py>> {
        self.get(py)?.call1(arguments)
    }
}

macro_rules! adapters {
    ($($adapter:ident = $module:literal, $name:literal;)*) => {
        $(pub static $adapter: Adapter =
            Adapter { module: $module, name: $name, found: PyOnceLock::new() };)*

        /// Imports every adapter, and returns them.
        #[pyfunction(name = "_adapters")]
        pub fn resolve_all(py: Python<'_>) -> PyResult<Vec<Object<'_>>> {
            [$(&$adapter),*].into_iter().map(|adapter| adapter.get(py).cloned()).collect()
        }
    };
}

adapters! {
    FROM_BYTES = "concestor", "_from_bytes";
    DECODER = "concestor._codecs", "Decoder";
    READ_BLOCK = "concestor._codecs", "read_block";
    ADAPT = "concestor._columns", "adapt";
    CODED = "concestor._columns", "Coded";
    UNWRAPPER = "concestor._columns.reader", "unwrapper";
    IS_NULL = "concestor._columns", "is_null";
    PLAIN_NUMBER = "concestor._columns.numbers", "plain";
    LOAD_MEANING = "concestor._columns.saving", "loads";
    LINKAGE_COLUMNS = "concestor._graphs", "linkage_columns";
    NAMED_IDS = "concestor._graphs", "named_ids";
    NETWORKX_DAG = "concestor._dag_graphs", "networkx_dag";
    NETWORKX_EDGES = "concestor._graphs", "networkx_edges";
    FLATTEN_GROUPS = "concestor._groups", "flatten";
    KEY_COLUMNS = "concestor._groups", "key_columns";
    KEYS_AT = "concestor._groups", "keys_at";
    LINEAGE_COLUMNS = "concestor._lineages", "columns";
    NUMBA_TYPE = "concestor._numba", "type_of";
    PLOT = "concestor._plot", "plot";
    WINDOW = "concestor._rolling", "window_and_times";
    DAG_PLOT = "concestor._dag_plot", "plot";
    PROGRESS_BAR = "concestor._progress", "ProgressBar";
    SUMMANDS = "concestor._sums", "summands";
    DEEP_NBYTES = "concestor._system", "deep_nbytes";
    EULER_TOUR = "concestor._types", "EulerTour";
    OPERAND = "concestor._values", "operand";
    ROLLED = "concestor._values", "rolled";
    SYMBOLS = "concestor._values", "symbols";
    VALUES = "concestor._values", "values";
}
