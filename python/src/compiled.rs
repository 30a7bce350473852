//! Single queries as C function pointers, which `concestor._numba` calls from compiled code.
//!
//! An index hands out a capsule, which keeps it alive and starts with an array of [`Function`]s. All
//! have one signature. They run on any thread, with or without the GIL, and check their arguments
//! as every other query does.
//!
//! Compiled code cannot carry a Python exception. So a function that fails leaves its error with the
//! thread, and if the code does not recover, [`Index::raise_failure`] raises it on the way out.
//!
//! numba caches compiled code on disk. Whatever changes the order or the meaning of the functions
//! must therefore raise the number in the capsules' names, here and in `concestor._numba`.

use std::cell::Cell;
use std::ffi::CStr;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use concestor::column::check_range;
use concestor::range::{AnyRange, Class, Direction, Number};
use concestor::{ErrorKind, Label, Naming, Search, Ties};
use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyCapsule;

use crate::failure::{Failure, Result, guarded};
use crate::index::Index;
use crate::range::{SharedRange, shared_by};
use crate::tree::Tree;
use crate::{Object, adapters};

/// Takes up to four arguments, writes the answer, and returns whether there was no error. A float
/// travels as its bits.
type Function<I> = extern "C" fn(&Handle<I>, i64, i64, i64, i64, &mut i64) -> bool;

/// What a capsule points to.
#[repr(C)]
struct Handle<I> {
    functions: [Option<Function<I>>; 10],
    index: I,
    escapes: Arc<Mutex<Escapes>>,
    /// Compiled code may give the object back to Python.
    _owner: Py<PyAny>,
}

/// The errors that have left compiled code that used a handle.
///
/// numba drops an error that leaves a thread of a parallel loop. So after such a loop, the code asks
/// whether there have been any more, and fails with the last.
#[derive(Default)]
struct Escapes {
    count: i64,
    last: Option<PyErr>,
}

fn lock(escapes: &Mutex<Escapes>) -> MutexGuard<'_, Escapes> {
    escapes.lock().unwrap_or_else(PoisonError::into_inner)
}

thread_local! {
    /// This thread's last error, and where to note it if it escapes.
    static PENDING: Cell<Option<(Failure, Arc<Mutex<Escapes>>)>> = const { Cell::new(None) };
}

impl<I> Handle<I> {
    #[cold]
    fn fail(&self, failure: Failure) {
        // A thread that is ending has nowhere to keep it.
        let _ = PENDING.try_with(|pending| pending.set(Some((failure, self.escapes.clone()))));
    }

    fn escaped_since(&self, count: i64) -> Result<i64> {
        let mut escapes = lock(&self.escapes);
        let error = if escapes.count == count { None } else { escapes.last.take() };
        error.map_or(Ok(0), |error| Err(error.into()))
    }
}

/// The functions of a [`Handle`] to an `$index`: two for its [`Escapes`], and then the given ones.
macro_rules! functions {
    ($index:ty: $(|$handle:ident, $arguments:pat_param| $answer:expr,)*) => {
        functions!(@all $index:
            |handle, _| Ok(lock(&handle.escapes).count),
            |handle, [count, ..]| handle.escaped_since(count),
            $(|$handle, $arguments| $answer,)*
        )
    };
    (@all $index:ty: $(|$handle:ident, $arguments:pat_param| $answer:expr,)*) => {
        &[$({
            extern "C" fn function(
                $handle: &Handle<$index>, a: i64, b: i64, c: i64, d: i64, out: &mut i64,
            ) -> bool {
                let $arguments = [a, b, c, d];
                let answer = guarded(|| -> Result<i64> { $answer });
                answer.map(|answer| *out = answer).map_err(|failure| $handle.fail(failure)).is_ok()
            }
            function
        }),*]
    };
}

const TREE_CAPSULE: &CStr = c"concestor.tree.1";

/// A tree, and whether its ids are just the numbers of its nodes.
///
/// Most are, and they get functions of their own with no lookup in them. The fewer instructions a
/// query takes, the more queries' cache misses the processor can overlap.
struct TreeWith<const PLAIN_IDS: bool>(Py<Tree>);

macro_rules! tree_functions {
    ($index:ty) => {
        functions! { $index:
            |on, _| Ok(on.tree().len() as i64),
            |on, [u, v, ..]| on.id(on.tree().lca(on.node("u", u)?, on.node("v", v)?)?),
            |on, [node, ..]| on.id(on.tree().parent(on.node("node", node)?)?),
            |on, [node, ..]| Ok(on.tree().depth(on.node("node", node)?)? as i64),
            |on, [node, k, ..]| on.id(on.tree().ancestor(on.node("node", node)?, levels(k)?)?),
            |on, [ancestor, node, ..]| {
                let (ancestor, node) = (on.node("ancestor", ancestor)?, on.node("node", node)?);
                Ok(on.tree().is_ancestor(ancestor, node)?.into())
            },
            |on, [u, v, ..]| Ok(or_minus_one(on.tree().hops(on.node("u", u)?, on.node("v", v)?)?)),
            |on, [u, v, ..]| {
                Ok(on.tree().distance(on.node("u", u)?, on.node("v", v)?)?.to_bits() as i64)
            },
        }
    };
}

impl<const PLAIN_IDS: bool> Handle<TreeWith<PLAIN_IDS>> {
    #[inline(always)]
    fn tree(&self) -> &concestor::Tree {
        self.index.0.get().tree()
    }

    /// The node whose id is in the argument `name`.
    #[inline(always)]
    fn node(&self, name: &str, id: i64) -> Result<usize> {
        let naming = self.tree().naming();
        let node = match PLAIN_IDS {
            true => ((id as u64) < naming.len() as u64).then_some(id as usize),
            false => naming.get(id),
        };
        node.ok_or_else(|| unknown_node(naming, name, id))
    }

    #[inline(always)]
    fn id(&self, node: Option<usize>) -> Result<i64> {
        Ok(match node {
            Some(node) if !PLAIN_IDS => match self.tree().naming().id(node)? {
                Label::Int(id) => id,
                _ => -1,
            },
            _ => or_minus_one(node),
        })
    }
}

/// The search is made again for its message. A bad node is an `IndexError` in compiled code.
#[cold]
fn unknown_node(naming: &Naming, name: &str, id: i64) -> Failure {
    let cause = match naming.find(id) {
        Err(interrupted) if interrupted.kind() == ErrorKind::Io => return interrupted.into(),
        Err(error) => error.to_string(),
        Ok(_) => "the tree's file has changed".into(),
    };
    Failure::of_kind(ErrorKind::OutOfRange, format!("{name}: {cause}"))
}

fn levels(k: i64) -> Result<usize> {
    k.try_into().map_err(|_| Failure::value(format!("k must not be negative, but is {k}")))
}

#[inline(always)]
fn or_minus_one(answer: Option<usize>) -> i64 {
    answer.map_or(-1, |answer| answer as i64)
}

const RANGE_CAPSULE: &CStr = c"concestor.range.1";
const RANGE_FUNCTIONS: &[Function<Arc<SharedRange>>] = functions! { Arc<SharedRange>:
    |on, _| Ok(on.values()?.len() as i64),
    |on, [start, stop, ..]| {
        let bits = on.ask(start, stop, AnyRange::value)?;
        // Every answer is widened to 64 bits.
        let dtype = on.values()?.dtype();
        Ok(match (dtype.width() < 8).then(|| dtype.number(bits)) {
            None => bits as i64,
            Some(Number::Int(int)) => int as i64,
            Some(Number::Float(float)) => float.to_bits() as i64,
        })
    },
    |on, [start, stop, ..]| {
        on.ask(start, stop, |values, range| values.position(range, Ties::First)).map(or_minus_one)
    },
    |on, arguments| on.search(Search::FIRST, arguments),
    |on, arguments| on.search(Search::LAST, arguments),
};

impl Handle<Arc<SharedRange>> {
    #[inline(always)]
    fn values(&self) -> Result<&AnyRange> {
        self.index.fixed().ok_or_else(|| Failure::type_error(NOT_A_KNOWN_CLASS.into()))
    }

    /// Asks about a range. The core checks it, and finds a negative end to be far too large.
    #[inline(always)]
    fn ask<T>(
        &self,
        start: i64,
        stop: i64,
        query: impl FnOnce(&AnyRange, Range<usize>) -> concestor::Result<T>,
    ) -> Result<T> {
        let [from, to] = [start, stop].map(|end| usize::try_from(end as u64).unwrap_or(usize::MAX));
        query(self.values()?, from..to).map_err(|error| self.bad_range(start, stop, error))
    }

    /// The core's message would misstate a negative end, and would advise `default` for an empty
    /// range, which compiled code does not have.
    #[cold]
    fn bad_range(&self, start: i64, stop: i64, error: concestor::Error) -> Failure {
        match check_range(start.into(), stop.into(), self.index.len) {
            Ok(range) if range.is_empty() => {
                Failure::value(format!("the range is empty: start and stop are both {start}"))
            }
            checked => checked.err().unwrap_or(error).into(),
        }
    }

    /// `kind` is the first letter of the threshold's type: `float64`, `uint64` or `int64`.
    fn search(&self, search: Search, [threshold, start, stop, kind]: [i64; 4]) -> Result<i64> {
        let threshold = match kind as u8 {
            b'f' => Number::from(f64::from_bits(threshold as u64)),
            b'u' => Number::from(threshold as u64),
            _ => Number::from(threshold),
        };
        self.ask(start, stop, |values, range| values.search(search, threshold, range))
            .map(or_minus_one)
    }
}

const NOT_A_KNOWN_CLASS: &str = "numba takes only a Tree, a Taxonomy, a RangeMin or a RangeMax. \
    Ask this index in a batch outside the compiled function, or inside numba.objmode. For values \
    that no longer change, build a RangeMin or a RangeMax";
const STRING_IDS: &str = "numba takes only a tree with integer ids, and these are strings. Build the \
    tree from integer codes, such as those of pandas.factorize, and pass the strings as names=";
const HAS_AN_AXIS: &str =
    "numba takes only an index of one-dimensional values. Build one index for each series";
const NOT_PLAIN_NUMBERS: &str = "numba takes only an index of booleans, integers or floats. Build it \
    from numbers: times.view(\"int64\") for times, the codes for categories, and floats for decimals";

fn capsule<'py, I: Send + 'static>(
    owner: &Object<'py>,
    index: I,
    functions: &[Function<I>],
    name: &'static CStr,
) -> Result<Bound<'py, PyCapsule>> {
    let handle = Handle {
        functions: std::array::from_fn(|at| functions.get(at).copied()),
        index,
        escapes: Arc::default(),
        _owner: owner.clone().unbind(),
    };
    // Unless PyO3 knows that the GIL is held, it puts off releasing the index until its next call.
    let release = |handle, _| Python::try_attach(|_| drop(handle)).unwrap_or(());
    Ok(PyCapsule::new_with_value_and_destructor(owner.py(), handle, name, release)?)
}

/// An index that compiled code can use.
enum Usable {
    Tree(Py<Tree>),
    Range(Arc<SharedRange>),
}

impl Usable {
    /// The error says why `object` cannot be used, and what to do.
    fn new(object: &Object) -> Result<Self, &'static str> {
        if let Ok(tree) = object.cast::<Tree>() {
            let has_string_ids = tree.get().tree().naming().text_ids().is_some();
            return if has_string_ids {
                Err(STRING_IDS)
            } else {
                Ok(Self::Tree(tree.clone().unbind()))
            };
        }
        match shared_by(object) {
            Some(range) if range.lanes.is_some() => Err(HAS_AN_AXIS),
            Some(range) if !range.holds_plain_numbers() => Err(NOT_PLAIN_NUMBERS),
            Some(range) => Ok(Self::Range(range)),
            None => Err(NOT_A_KNOWN_CLASS),
        }
    }

    /// A number up to 32 for each type that numba can give an index.
    fn type_number(&self) -> usize {
        let Self::Range(range) = self else { return 0 };
        let class = [Class::Bool, Class::Unsigned, Class::Signed]
            .iter()
            .position(|&class| class == range.dtype.class());
        let (class, width) = (class.unwrap_or(3), range.dtype.width().ilog2() as usize);
        1 + 8 * class + 2 * width + usize::from(range.direction == Direction::Min)
    }
}

#[pymethods]
impl Index {
    /// The type that numba gives this index. numba looks for this attribute first on every call.
    #[getter(_numba_type_)]
    fn numba_type<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        static TYPES: [PyOnceLock<Py<PyAny>>; 33] = [const { PyOnceLock::new() }; 33];
        let (py, index) = (slf.py(), Usable::new(slf).map_err(PyAttributeError::new_err)?);
        let known = &TYPES[index.type_number()];
        if let Some(known) = known.get(py) {
            return Ok(known.bind(py).clone());
        }
        // Listing an index's attributes must not import numba.
        if !py.import("sys")?.getattr("modules")?.contains("numba")? {
            return Err(PyAttributeError::new_err("numba has not been imported"));
        }
        let made = match index {
            Usable::Tree(_) => adapters::NUMBA_TYPE.call(py, ())?,
            Usable::Range(range) => {
                let finds_minima = range.direction == Direction::Min;
                adapters::NUMBA_TYPE.call(py, (&range.numpy_dtype, finds_minima))?
            }
        };
        Ok(known.get_or_init(py, || made.unbind()).bind(py).clone())
    }

    /// A new capsule, for one call of a compiled function.
    #[getter(_capsule)]
    fn new_capsule<'py>(slf: &Bound<'py, Self>) -> Result<Bound<'py, PyCapsule>> {
        match Usable::new(slf).map_err(PyAttributeError::new_err)? {
            Usable::Tree(tree) if tree.get().tree().naming().ids_are_numbers() => {
                capsule(slf, TreeWith(tree), tree_functions!(TreeWith<true>), TREE_CAPSULE)
            }
            Usable::Tree(tree) => {
                capsule(slf, TreeWith(tree), tree_functions!(TreeWith<false>), TREE_CAPSULE)
            }
            Usable::Range(range) => capsule(slf, range, RANGE_FUNCTIONS, RANGE_CAPSULE),
        }
    }

    /// Raises the error of the last function that failed on this thread, if there is one.
    #[staticmethod]
    #[pyo3(name = "_raise_failure")]
    fn raise_failure(py: Python) -> PyResult<()> {
        let Some((failure, escapes)) = PENDING.take() else { return Ok(()) };
        let error = PyErr::from(failure);
        // The handle keeps a copy, since the error's traceback could lead back to the handle.
        let copy = PyErr::from_type(error.get_type(py), error.value(py).to_string());
        let mut escapes = lock(&escapes);
        *escapes = Escapes { count: escapes.count + 1, last: Some(copy) };
        Err(error)
    }
}
