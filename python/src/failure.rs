//! Errors on their way to Python.

use std::any::Any;
use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use concestor::{Error, ErrorKind};
use pyo3::PyTypeInfo;
use pyo3::exceptions::*;
use pyo3::prelude::*;

use crate::Object;

pyo3::create_exception!(
    concestor,
    UnknownNodeError,
    PyLookupError,
    r#"No node has the id or the name. It is a ``LookupError``.

Examples
--------
>>> cc.Tree([-1, 0]).parent(7)
Traceback (most recent call last):
concestor.UnknownNodeError: node: unknown node 7: out of range for 2 nodes"#
);
pyo3::create_exception!(
    concestor,
    AmbiguousNameError,
    PyLookupError,
    r#"Several nodes have the name. It is a ``LookupError``.

Examples
--------
>>> cc.Tree.from_newick("(A,A);").id("A")
Traceback (most recent call last):
concestor.AmbiguousNameError: name: the name "A" is ambiguous: use one of the ids 1, 2"#
);

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// A Python exception, which can be made from the core's errors and on any thread.
pub struct Failure(Box<PyErr>);

impl Failure {
    #[cold]
    #[inline(never)]
    pub fn of_kind(kind: ErrorKind, message: String) -> Self {
        let message = in_python(&message);
        Self::from(match kind {
            ErrorKind::OutOfRange => PyIndexError::new_err(message),
            ErrorKind::UnknownNode => UnknownNodeError::new_err(message),
            ErrorKind::AmbiguousName => AmbiguousNameError::new_err(message),
            ErrorKind::OutOfMemory => PyMemoryError::new_err(message),
            ErrorKind::Io => PyOSError::new_err(message),
            ErrorKind::Overflow => PyOverflowError::new_err(message),
            ErrorKind::WrongType => PyTypeError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }

    pub fn value(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Invalid, message.into())
    }

    /// The `TypeError` for `found`, where `name` must be `wanted`.
    pub fn wrong_type(name: impl Display, wanted: &str, found: &Object) -> Self {
        Self::of_wrong_type(&name, wanted, found)
    }

    #[cold]
    #[inline(never)]
    fn of_wrong_type(name: &dyn Display, wanted: &str, found: &Object) -> Self {
        match found.get_type().name() {
            Ok(class) => Self::showing(ErrorKind::WrongType, found, |found| {
                format!("{name} must be {wanted}, not {class} {found}")
            }),
            Err(error) => error.into(),
        }
    }

    /// An error whose message shows `object`; or the one that its `repr` raised, such as Ctrl-C's.
    #[cold]
    pub fn showing(kind: ErrorKind, object: &Object, message: impl FnOnce(&str) -> String) -> Self {
        short_repr(object).map_or_else(|error| error, |text| Self::of_kind(kind, message(&text)))
    }

    #[cold]
    pub fn type_error(message: String) -> Self {
        PyTypeError::new_err(message).into()
    }

    /// `error`, about the argument or element `place`.
    #[cold]
    pub fn about(place: impl Display, error: Error) -> Self {
        match error.kind() {
            ErrorKind::Io => error.into(),
            kind => Self::of_kind(kind, format!("{place}: {error}")),
        }
    }

    /// This error, with `advice` added if it is an `E` whose message is about the argument `name`.
    #[cold]
    pub fn with_advice<E: PyTypeInfo>(self, py: Python, name: &str, advice: &str) -> Self {
        let error = self.0.value(py);
        match error.is_exact_instance_of::<E>().then(|| error.to_string()) {
            Some(message) if message.starts_with(name) => {
                PyErr::new::<E, _>(format!("{message}; {advice}")).into()
            }
            _ => self,
        }
    }

    /// `error` from work on the file `path`, with the errno and file name that Python would give.
    #[cold]
    pub fn with_file(path: &Object, error: Error) -> Self {
        let error = match error.into_io() {
            Ok(error) => error,
            Err(error) => return Self::of_kind(error.kind(), error.to_string()),
        };
        let Some(code) = error.raw_os_error() else {
            return PyErr::from(error).into();
        };
        let text = error.to_string();
        let text = text.split(" (os error").next().unwrap_or_default().to_owned();
        // On Windows the code is not an errno. Python derives one from the fourth argument.
        let windows_code = cfg!(windows).then_some(code);
        PyOSError::new_err((code, text, path.clone().unbind(), windows_code)).into()
    }
}

/// The Rust that the core's messages name, and the same in Python.
const ADVICE: [(&str, &str); 7] = [
    ("give Reader::encoding a decoder for UTF-32", "pass encoding=\"utf-32\""),
    (
        "give Reader::encoding a decoder for it",
        "pass the file's encoding, such as encoding=\"cp1252\"",
    ),
    ("Reader::tree", "read_tree"),
    ("Tree::from_", "Tree.from_"),
    ("Taxonomy::from_", "Taxonomy.from_"),
    ("Dag::from_", "Dag.from_"),
    ("whose tables were saved alone", "saved with values=False"),
];

/// A message of the core, with its advice in Python. Besides [`ADVICE`], `the option NAME` becomes
/// `NAME=`, and a closing `set the option NAME to VALUE` becomes `pass NAME=VALUE`.
#[cold]
pub fn in_python(message: &str) -> String {
    let set = message.rsplit_once("set the option ").and_then(|(lead, advice)| {
        let (name, value) = advice.split_once(" to ").filter(|(name, _)| !name.contains(' '))?;
        Some(format!("{lead}pass {name}={}", if value == "true" { "True" } else { value }))
    });
    let mut text = set.unwrap_or_else(|| message.into());
    while let Some((lead, rest)) = text.split_once("the option ") {
        let end = rest.find(|c: char| !c.is_ascii_lowercase() && c != '_').unwrap_or(rest.len());
        text = format!("{lead}{}={}", &rest[..end], &rest[end..]);
    }
    ADVICE.iter().fold(text, |text, (rust, python)| text.replace(rust, python))
}

/// Calls the core. It is written not to panic, but if it does, that is still an ordinary exception.
#[inline(always)]
pub fn guarded<T, E: Into<Failure>>(work: impl FnOnce() -> Result<T, E>) -> Result<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result.map_err(Into::into),
        Err(panic) => Err(internal_error(panic)),
    }
}

#[cold]
#[inline(never)]
fn internal_error(_panic: Box<dyn Any + Send>) -> Failure {
    PyRuntimeError::new_err("internal error in concestor").into()
}

/// The value, or `None` for an exception of the class `E`. Any other is passed on.
pub fn unless<E: PyTypeInfo, T>(py: Python, result: PyResult<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is_instance_of::<E>(py) => Ok(None),
        result => Ok(Some(result?)),
    }
}

/// An object's `repr`, cut short if it is long.
pub fn short_repr(object: &Object) -> Result<String> {
    // Python refuses to write out an integer of thousands of digits.
    let Some(text) = unless::<PyValueError, _>(object.py(), object.repr())? else {
        return Ok("(too large to show)".into());
    };
    let text = text.to_string_lossy();
    Ok(match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    })
}

impl From<Error> for Failure {
    #[cold]
    #[inline(never)]
    fn from(error: Error) -> Self {
        match error.into_io() {
            // An exception from a Python file object or a signal handler comes back out as it went in.
            Ok(error) => PyErr::from(error).into(),
            Err(error) => Self::of_kind(error.kind(), error.to_string()),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        PyErr::from(error).into()
    }
}

impl From<PyErr> for Failure {
    #[cold]
    #[inline(never)]
    fn from(error: PyErr) -> Self {
        Self(Box::new(error))
    }
}

impl From<pyo3::CastIntoError<'_>> for Failure {
    fn from(error: pyo3::CastIntoError) -> Self {
        PyErr::from(error).into()
    }
}

impl From<Failure> for PyErr {
    #[cold]
    #[inline(never)]
    fn from(failure: Failure) -> Self {
        *failure.0
    }
}
