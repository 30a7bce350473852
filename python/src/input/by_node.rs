//! Arguments that have a value for each node: a column in the order of the ids, or a dict.

use concestor::__private::{collect, zeroed};
use concestor::Naming;
use concestor::query::{NodeOutput, Nodes, Query, Unknown};
use pyo3::exceptions::{PyLookupError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use super::{NodeColumn, NodeRows, floats};
use crate::Object;
use crate::failure::{Failure, Result, guarded};
use crate::warnings::warn;

/// The number of the node that each of `keys` stands for, or -1 if it is skipped. Where ids are
/// strings and no key is one, the keys are names.
fn node_numbers(
    naming: &Naming,
    keys: &NodeColumn,
    name: &str,
    unknown: Unknown,
) -> Result<Vec<i64>> {
    let look_up = |nodes: Nodes| -> Result<Vec<i64>> {
        let (mut numbers, describe) = (zeroed(keys.layout().len())?, |_| name.to_owned());
        let nodes = nodes.rows_called(&describe);
        guarded(|| naming.nodes().many([nodes], NodeOutput::Numbers(&mut numbers)))?;
        Ok(numbers)
    };
    if let (NodeRows::Labels(labels, _), Some(_), Some(_)) =
        (&keys.rows, naming.text_ids(), naming.names())
        && look_up(Nodes::labels(&**labels).unknown(Unknown::Skip))?.iter().all(|&node| node < 0)
    {
        return look_up(Nodes::names(&**labels).unknown(unknown));
    }
    keys.with_nodes(look_up)
}

/// If the argument `name` is a dict: the numbers of its nodes, and a list of their values.
pub fn dict_by_node<'py>(
    naming: &Naming,
    given: &Object<'py>,
    name: &str,
    unknown: Unknown,
) -> Result<Option<(Vec<i64>, Object<'py>)>> {
    let Ok(dict) = given.cast::<PyMapping>() else { return Ok(None) };
    let called = format!("the keys of {name}");
    let keys = NodeColumn::without_warning(dict.keys()?.as_any(), &called, unknown)?;
    let nodes = node_numbers(naming, &keys, name, unknown)?;
    // Keys may be names where other nodes may not, so they are in doubt only if none was found.
    if nodes.iter().all(|&node| node < 0) {
        keys.check_skipped(given.py(), naming)?;
    }
    Ok(Some((nodes, dict.values()?.into_any())))
}

/// Warns if the argument `name`, which is read by position, is a pandas column or frame whose index
/// lists the nodes in another order. The default index, which counts from 0, says nothing of nodes.
pub fn warn_if_reordered(naming: &Naming, given: &Object, name: &str) -> Result<()> {
    let py = given.py();
    if !given.get_type().hasattr("iloc")? {
        return Ok(());
    }
    let Some(index) = given.getattr_opt("index")? else { return Ok(()) };
    let is = |field, int: i64| index.getattr_opt(field)?.map_or(Ok(false), |field| field.eq(int));
    if (is("start", 0)? && is("step", 1)?) || index.len()? != naming.len() {
        return Ok(());
    }
    let nodes = NodeColumn::without_warning(&index, name, Unknown::Skip)
        .and_then(|keys| node_numbers(naming, &keys, name, Unknown::Skip));
    let nodes = match nodes.map_err(PyErr::from) {
        Ok(nodes) => nodes,
        // An index of dates, tuples or ambiguous names lists no nodes.
        Err(error)
            if error.is_instance_of::<PyTypeError>(py)
                || error.is_instance_of::<PyValueError>(py)
                || error.is_instance_of::<PyLookupError>(py) =>
        {
            return Ok(());
        }
        Err(error) => return Err(error.into()),
    };
    if nodes.contains(&-1) || nodes.iter().copied().eq(0..nodes.len() as i64) {
        return Ok(());
    }
    let message = format!(
        "{name} is read by position, in the order of ids, but its index names the nodes in another \
         order. To go by the index, pass dict(zip({name}.index, {name}.to_numpy())); to go by \
         position, pass {name}.to_numpy()"
    );
    warn(py, &[message])
}

/// The argument `name`, as a float for each node. A dict must have every node, and only nodes.
pub fn floats_by_node(naming: &Naming, given: &Object, name: &str) -> Result<Vec<f64>> {
    let Some((nodes, values)) = dict_by_node(naming, given, name, Unknown::Raise)? else {
        let values = floats(given, name)?;
        return warn_if_reordered(naming, given, name).map(|()| values);
    };
    let mut by_node = collect((0..naming.len()).map(|_| None::<f64>))?;
    for (node, value) in nodes.into_iter().zip(floats(&values, name)?) {
        // Two keys, such as an id and a name, may stand for one node.
        if by_node[node as usize].replace(value).is_some_and(|other| other != value) {
            let id = naming.id(node as usize)?;
            return Err(Failure::value(format!("{name} has two different values for node {id}")));
        }
    }
    if let Some(node) = by_node.iter().position(Option::is_none) {
        let id = naming.id(node)?;
        return Err(Failure::value(format!("{name} needs every node, but has no value for {id}")));
    }
    Ok(collect(by_node.into_iter().map(Option::unwrap_or_default))?)
}
