//! Questions about sets of nodes, from a call's arguments to its result.

use concestor::query::{NodeOutput, Nodes, Unknown};
use concestor::{Naming, Tree};
use pyo3::prelude::*;

use super::shared::Core;
use crate::array::new_array;
use crate::failure::{Result, guarded};
use crate::groups::GroupOptions;
use crate::input::NodeColumn;
use crate::{Object, output};

pub fn lca_of<'py>(
    tree: &Tree,
    nodes: &Object<'py>,
    fraction: f64,
    options: GroupOptions,
) -> Result<Object<'py>> {
    let (group, mut answer) = (options.one(tree.naming(), nodes)?, [-1]);
    guarded(|| tree.lca_groups(&group, fraction, NodeOutput::Numbers(&mut answer)))?;
    output::id(nodes.py(), tree.naming(), answer[0].try_into().ok())
}

pub fn lca_groups<'py>(
    tree: &Tree,
    groups: &Object<'py>,
    offsets: Option<&Object>,
    fraction: f64,
    options: GroupOptions,
) -> Result<Object<'py>> {
    let (py, groups) =
        (groups.py(), options.nested(tree.naming(), ("groups", groups), ("offsets", offsets))?);
    output::ids(py, tree.naming(), &[groups.len()], |out| tree.lca_groups(&groups, fraction, out))
}

pub fn lca_by<'py>(
    tree: &Tree,
    keys: &Object<'py>,
    nodes: &Object,
    fraction: f64,
    options: GroupOptions,
) -> Result<(Object<'py>, Object<'py>)> {
    let (groups, keys) = options.by_key(tree.naming(), keys, nodes)?;
    let find = |out: NodeOutput| tree.lca_groups(&groups, fraction, out);
    let answers = output::ids(keys.py(), tree.naming(), &[groups.len()], find)?;
    Ok((keys, answers))
}

/// The smaller tree or taxonomy that `make` makes of the argument `nodes`.
pub fn smaller<'py>(
    naming: &Naming,
    nodes: &Object<'py>,
    unknown: Unknown,
    make: impl FnOnce(Nodes) -> concestor::Result<Core>,
) -> Result<Object<'py>> {
    let column = NodeColumn::flat(naming, nodes, "nodes", unknown)?;
    match column.with_nodes(|nodes| guarded(|| make(nodes)))? {
        Core::Tree(tree) => super::Tree::wrap(nodes.py(), tree),
        Core::Taxonomy(taxonomy) => super::Taxonomy::wrap(nodes.py(), taxonomy),
    }
}

pub fn distance_matrix<'py>(
    py: Python<'py>,
    tree: &Tree,
    nodes: Option<&Object>,
    unknown: Unknown,
) -> Result<Object<'py>> {
    let matrix = |len: usize, nodes: Nodes| {
        // A tree with no lengths says so before any room is made for the result.
        guarded(|| tree.query().distance().map(drop))?;
        new_array(&[len, len], numpy::dtype::<f64>(py), |out| tree.distance_matrix(nodes, out))
    };
    let Some(nodes) = nodes else {
        let leaves = guarded(|| tree.leaves())?;
        return matrix(leaves.len(), Nodes::numbers(&leaves));
    };
    let column = NodeColumn::flat(tree.naming(), nodes, "nodes", unknown)?;
    column.with_nodes(|nodes| matrix(column.layout().len(), nodes))
}
