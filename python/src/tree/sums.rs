//! `subtree_sum`, from a call's arguments to its result.

use concestor::query::{Nodes, Unknown};
use concestor::{Summand, Tree};
use numpy::{Element, PyUntypedArray};
use pyo3::prelude::*;

use crate::array::{Array, new_array};
use crate::failure::{Failure, Result};
use crate::input::NodeColumn;
use crate::input::by_node::{dict_by_node, warn_if_reordered};
use crate::{Object, adapters};

pub fn subtree_sum<'py>(
    tree: &Tree,
    values: &Object<'py>,
    nodes: Option<&Object>,
    unknown: Unknown,
) -> Result<Object<'py>> {
    match (dict_by_node(tree.naming(), values, "values", unknown)?, nodes) {
        (Some(_), Some(_)) => {
            Err(Failure::type_error("values is a dict of nodes, so leave out nodes=".into()))
        }
        (Some((numbers, values)), None) => {
            let nodes = Nodes::numbers(&numbers).unknown(Unknown::Skip);
            add_up(tree, &values, Some(nodes), numbers.len())
        }
        (None, Some(nodes)) => {
            let column = NodeColumn::flat(tree.naming(), nodes, "nodes", unknown)?;
            let rows = column.layout().len();
            column.with_nodes(|nodes| add_up(tree, values, Some(nodes), rows))
        }
        (None, None) => {
            let sums = add_up(tree, values, None, tree.len())?;
            warn_if_reordered(tree.naming(), values, "values").map(|()| sums)
        }
    }
}

/// Sums `values`, which should have `rows` rows, in the type that suits them.
fn add_up<'py>(
    tree: &Tree,
    values: &Object<'py>,
    nodes: Option<Nodes>,
    rows: usize,
) -> Result<Object<'py>> {
    let py = values.py();
    let array = adapters::SUMMANDS.call(py, (values, rows))?.cast_into::<PyUntypedArray>()?;
    let array =
        Array::new(&array).ok_or_else(|| Failure::wrong_type("values", "numbers", values))?;
    match array.kind() {
        b'i' => sums::<i64>(py, tree, &array, nodes),
        b'u' => sums::<u64>(py, tree, &array, nodes),
        _ => sums::<f64>(py, tree, &array, nodes),
    }
}

fn sums<'py, T: Summand + Element>(
    py: Python<'py>,
    tree: &Tree,
    values: &Array,
    nodes: Option<Nodes>,
) -> Result<Object<'py>> {
    let columns = values.layout().shape().get(1).copied();
    let shape: Vec<usize> = [tree.len()].into_iter().chain(columns).collect();
    new_array(&shape, numpy::dtype::<T>(py), |out: &mut [T]| {
        tree.subtree_sums(values, nodes, columns.unwrap_or(1), out)
    })
}
