//! Trees from arrays, tables of edges and text.

use concestor::column::LabelColumn;
use concestor::files::{Encoding, Reader};
use concestor::query::Unknown;
use concestor::{ErrorKind, Taxonomy, Tree, TreeBuilder};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::failure::{Failure, Result, guarded};
use crate::input::{Gaps, Input, Ints, Role, floats, label, labels, root_marks};
use crate::{Object, adapters};

/// The keyword arguments that the constructors share.
pub struct Extras<'a, 'py> {
    pub lengths: Option<&'a Object<'py>>,
    pub names: Option<&'a Object<'py>>,
    pub method: &'a str,
}

impl Extras<'_, '_> {
    /// Has `build` finish a builder that has these arguments, and those that are not `None`.
    fn build<T>(
        self,
        order: Option<&dyn LabelColumn>,
        no_parent: Option<&Object>,
        build: impl FnOnce(TreeBuilder) -> concestor::Result<T>,
    ) -> Result<T> {
        let mut builder = Tree::builder().method(self.method.parse()?);
        if let Some(lengths) = self.lengths {
            builder = builder.lengths(floats(lengths, "lengths")?);
        }
        let names = self.names.map(|names| labels(names, "names", Role::Items)).transpose()?;
        if let Some(names) = &names {
            builder = builder.names(&**names);
        }
        if let Some(order) = order {
            builder = builder.node_order(order);
        }
        let marks = no_parent.map(root_marks).transpose()?;
        if let Some(marks) = &marks {
            builder = builder.no_parent(&**marks);
        }
        guarded(|| build(builder))
    }
}

pub fn from_parents(parents: &Object, no_parent: Option<&Object>, extras: Extras) -> Result<Tree> {
    let (input, gaps) = (Input::column(parents, "parents")?, Gaps::new(Role::Nodes, -1));
    let array =
        Ints::from_input(input, "parents", Some(ErrorKind::Invalid), Some(&gaps))?.into_array();
    extras.build(None, no_parent, |builder| builder.build_from_parents(&array))
}

pub fn from_edges(
    child: &Object,
    parent: &Object,
    no_parent: Option<&Object>,
    extras: Extras,
) -> Result<Tree> {
    let (child, parent) =
        (labels(child, "child", Role::Ids)?, labels(parent, "parent", Role::Ids)?);
    extras.build(None, no_parent, |builder| builder.build_from_edges(&*child, &*parent))
}

pub fn taxonomy(
    child: &Object,
    parent: &Object,
    ranks: &Object,
    no_parent: Option<&Object>,
    extras: Extras,
) -> Result<Taxonomy> {
    let (child, parent) =
        (labels(child, "child", Role::Ids)?, labels(parent, "parent", Role::Ids)?);
    let ranks = labels(ranks, "ranks", Role::Items)?;
    extras.build(None, no_parent, |builder| builder.build_taxonomy(&*child, &*parent, &*ranks))
}

/// `order` is the nodes, if there is a list of them besides the edges.
pub fn from_undirected(
    u: &Object,
    v: &Object,
    root: &Object,
    order: Option<&Object>,
    extras: Extras,
) -> Result<Tree> {
    let (u, v) = (labels(u, "u", Role::Ids)?, labels(v, "v", Role::Ids)?);
    let order = order.map(|order| labels(order, "nodes", Role::Ids)).transpose()?;
    let message = |root: &str| format!("root: unknown node {root}");
    let unknown = || Failure::showing(ErrorKind::UnknownNode, root, message);
    // It may have been taken from a column that pandas made float, so it is read as if gaps were allowed.
    let root = label(root, Unknown::Skip, &|| "root".into())?.ok_or_else(unknown)?;
    extras.build(order.as_deref(), None, |builder| builder.build_from_undirected(&*u, &*v, root))
}

pub fn from_linkage(linkage: &Object, extras: Extras) -> Result<Tree> {
    let (merges, heights): (Object, Option<Object>) =
        adapters::LINKAGE_COLUMNS.call(linkage.py(), (linkage,))?.extract()?;
    let merges = Ints::from_input(Input::column(&merges, "Z")?, "Z", None, None)?;
    let merges = merges.into_array().to_ints(i64::MAX)?;
    let heights = heights.map(|heights| floats(&heights, "Z")).transpose()?;
    extras.build(None, None, |builder| {
        builder.build_from_linkage(merges.as_chunks().0, heights.as_deref())
    })
}

/// A reader with the keyword arguments that every source of trees has.
pub fn reader(annotations: bool, keep_brackets: bool, method: &str) -> Result<Reader<'static>> {
    let reader = Reader::default().annotations(annotations).keep_brackets(keep_brackets);
    Ok(reader.method(method.parse()?))
}

/// The one tree in a `str` or `bytes`.
pub fn from_text(text: &Object, reader: Reader) -> Result<Tree> {
    let (bytes, encoding) = text_bytes(text)?;
    guarded(|| reader.encoding(encoding).tree_in(bytes))
}

/// The bytes of a `str` or `bytes`, and their encoding.
pub fn text_bytes<'a>(text: &'a Object) -> Result<(&'a [u8], Encoding<'static>)> {
    Ok(match (text.cast::<PyString>(), text.cast::<PyBytes>()) {
        (Ok(text), _) => (text.to_str()?.as_bytes(), Encoding::Text),
        (_, Ok(bytes)) => (bytes.as_bytes(), Encoding::Detect),
        _ => return Err(Failure::wrong_type("text", "a string (for a file, use read_tree)", text)),
    })
}
