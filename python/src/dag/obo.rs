//! `read_obo`.

use concestor::files::Reader;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::Dag;
use crate::Object;
use crate::failure::{Failure, Result};
use crate::files;

/// The argument `relations`: one string, or any number.
pub struct Relations(Vec<String>);

impl<'a, 'py> FromPyObject<'a, 'py> for Relations {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        let text = |item: &Object| match item.cast::<PyString>() {
            Ok(text) => Ok(text.to_str()?.to_owned()),
            Err(_) => Err(PyErr::from(Failure::wrong_type("a relation", "a string", item))),
        };
        if object.is_instance_of::<PyString>() {
            return Ok(Self(vec![text(&object)?]));
        }
        object.try_iter()?.map(|item| text(&item?)).collect::<PyResult<_>>().map(Self)
    }
}

/// The ontology in an OBO file, which may be gzipped.
///
/// Parameters
/// ----------
/// source : path or file
///     OBO 1.2 or 1.4.
/// relations : str or sequence of str, default ("is_a",)
///     The relations that make edges. One besides ``"is_a"``, such as ``"part_of"``, is taken from
///     ``relationship`` clauses, and goes by the id, name or xref of its ``[Typedef]``.
/// obsolete : {"raise", "replace"}, default "raise"
///     With ``"replace"``, an obsolete term with exactly one ``replaced_by`` stands for that term,
///     as an ``alt_id`` does. If that term is obsolete too, its own replacement is followed.
/// encoding : str, optional
///     Without it, the file must be UTF-8 or UTF-16.
///
/// Returns
/// -------
/// Dag
///     Ids are the terms' ids, in the file's order, and names are their labels. An ``alt_id`` stands
///     for its term. An obsolete term is no node: unless it is replaced, asking for it raises an
///     ``UnknownNodeError`` that gives its ``replaced_by``. A parent that no stanza defines is a root
///     with no name. A clause whose qualifiers restrict or deny it, such as ``gci_relation``, makes
///     no edge.
///
/// Raises
/// ------
/// ValueError
///     If the file is broken, or its edges form a cycle. The message gives the line.
///
/// Warns
/// -----
/// ConcestorWarning
///     If a parent is obsolete, or is undefined in a file with no ``import``; if a term has two names;
///     if a stanza is of an unknown kind; if a note or an empty clause is skipped; or if the file
///     lacks one of ``relations``.
///
/// Notes
/// -----
/// It costs O(the file's length), and the building of a ``Dag``.
///
/// Examples
/// --------
/// >>> import io
/// >>> lines = ["[Term]", "id: X:1", "name: all", "[Term]", "id: X:2", "alt_id: X:9", "is_a: X:1"]
/// >>> dag = cc.read_obo(io.StringIO("\n".join(lines)))
/// >>> dag.ancestors("X:9"), dag.name("X:1")
/// (array(['X:1', 'X:2'], dtype=object), 'all')
#[pyfunction]
#[pyo3(
    signature = (
        source, *, relations = Relations(vec!["is_a".into()]), obsolete = "raise", encoding = None
    ),
    text_signature = "(source, *, relations=('is_a',), obsolete='raise', encoding=None)"
)]
pub fn read_obo<'py>(
    source: &Object<'py>,
    relations: Relations,
    obsolete: &str,
    encoding: Option<&str>,
) -> Result<Object<'py>> {
    let relations: Vec<&str> = relations.0.iter().map(String::as_str).collect();
    let reader = Reader::default().obsolete(obsolete.parse()?);
    let dag = files::open(source, encoding, reader, |reader, name, bytes| {
        reader.obo(name, bytes, &relations)
    })?;
    Dag::wrap(source.py(), dag)
}
