//! Questions about sets of nodes.

use concestor::__private::{
    Codes, Groups, Labels, Matrix, NONE, TreeIndex, check_fraction, check_len, check_weights, mem,
};
use concestor::ErrorKind;
use pyo3::prelude::*;

use super::nodes::{Place, Unknown, all_nodes, found_ids, one_id};
use crate::array::new_array;
use crate::batch::{detached, fill_pieces};
use crate::failure::{Failure, Result};
use crate::input::{Input, Ints, Role, floats, labels};
use crate::layout::Layout;
use crate::{Object, call, output};

/// The keyword arguments that every group question has.
pub struct Options<'a, 'py> {
    pub fraction: f64,
    pub weights: Option<&'a Object<'py>>,
    pub unknown: &'a str,
}

impl Options<'_, '_> {
    /// All of `nodes`, as one group.
    fn read(
        &self,
        tree: &TreeIndex,
        nodes: &Object,
        name: &str,
        place: Option<Place>,
    ) -> Result<Groups> {
        check_fraction(self.fraction)?;
        let unknown = match self.unknown {
            "raise" => Unknown::Raise,
            "skip" => Unknown::Skip,
            other => {
                return Err(Failure::value(format!(
                    "unknown must be \"raise\" or \"skip\", not {other:?}"
                )));
            }
        };
        let members = all_nodes(tree, nodes, name, unknown, place)?;
        let weights = self.weights.map(|weights| floats(weights, "weights")).transpose()?;
        weights.as_ref().map_or(Ok(()), |weights| check_weights(weights, members.len()))?;
        Ok(Groups { offsets: vec![0, members.len()], members, weights, fraction: self.fraction })
    }
}

fn answers<'py>(py: Python<'py>, tree: &TreeIndex, groups: &Groups) -> Result<Object<'py>> {
    let cost = detached(py, groups.members.len(), || tree.group_cost(groups))?;
    let batch = Layout::dense(&[groups.count()], 1);
    found_ids(py, tree, &batch, cost, &|first, out| Ok(tree.lca_of_groups(groups, first, out)?))
}

pub fn lca_of<'py>(tree: &TreeIndex, nodes: &Object<'py>, options: Options) -> Result<Object<'py>> {
    let (group, mut answer) = (options.read(tree, nodes, "nodes", None)?, [NONE]);
    detached(nodes.py(), group.members.len(), || tree.lca_of_groups(&group, 0, &mut answer))?;
    one_id(nodes.py(), tree, answer[0])
}

/// Reads `offsets`, which must ascend from 0 to `len`.
fn read_offsets(offsets: &Object, len: usize) -> Result<Vec<usize>> {
    let input = Input::column(offsets, "offsets")?;
    let array = Ints::from_input(input, "offsets", Some(ErrorKind::Invalid), None)?.into_array();
    let mut offsets = mem::zeroed(array.len())?;
    array.read_ints(0, &mut offsets, i64::MAX);
    let ends = [offsets.first(), offsets.last()].map(|end| *end.unwrap_or(&0));
    if let Some(at) = offsets.windows(2).position(|pair| pair[0] > pair[1]) {
        let (before, after) = (offsets[at], offsets[at + 1]);
        return Err(Failure::value(format!(
            "offsets must not decrease, but offsets[{}] is {after} after {before}",
            at + 1
        )));
    } else if ends != [0, len as i64] {
        return Err(Failure::value(format!(
            "offsets must run from 0 to the number of nodes, {len}, with one more entry than there \
             are groups, but run from {} to {}",
            ends[0], ends[1]
        )));
    }
    Ok(mem::collect(offsets.into_iter().map(|offset| offset as usize))?)
}

pub fn lca_groups<'py>(
    tree: &TreeIndex,
    groups: &Object<'py>,
    offsets: Option<&Object>,
    options: Options,
) -> Result<Object<'py>> {
    let py = groups.py();
    let flattened = call!(py, "concestor._groups", "flatten", (groups, offsets, options.weights))?;
    let (nodes, offsets, weights): (Object, Object, Option<Object>) = flattened.extract()?;
    let offsets = read_offsets(&offsets, nodes.len()?)?;
    let place = |index| {
        let group = offsets.partition_point(|&offset| offset <= index).saturating_sub(1);
        format!("group {group}, position {}", index - offsets.get(group).unwrap_or(&0))
    };
    let all = Options { weights: weights.as_ref(), ..options }.read(
        tree,
        &nodes,
        "groups",
        Some(&place),
    )?;
    if offsets.last().is_some_and(|&end| end != all.members.len()) {
        return Err(Failure::value("groups changed while it was being read"));
    }
    answers(py, tree, &Groups { offsets, ..all })
}

pub fn lca_by<'py>(
    tree: &TreeIndex,
    keys: &Object<'py>,
    nodes: &Object,
    options: Options,
) -> Result<(Object<'py>, Object<'py>)> {
    let py = keys.py();
    let keys = call!(py, "concestor._groups", "keys", (keys,))?;
    let (column, mut groups) =
        (labels(&keys, "keys", Role::Items)?, options.read(tree, nodes, "nodes", None)?);
    if column.len() != groups.members.len() {
        let (keys, nodes) = (column.len(), groups.members.len());
        return Err(Failure::value(format!(
            "keys and nodes must have the same length, but have {keys} and {nodes}"
        )));
    }
    let first_rows = detached(py, column.len(), || {
        let Codes { of_rows, first_rows } = Codes::new(&column)?;
        if let Some(row) = of_rows.iter().position(|&code| code == NONE) {
            return Err(Failure::value(format!("keys[{row}] is null, and every row needs a key")));
        }
        groups.regroup(&of_rows, first_rows.len())?;
        Ok(first_rows)
    })?;
    let distinct = match &column {
        Labels::Texts(texts) => output::texts(py, texts, &first_rows, &[first_rows.len()])?,
        Labels::Ints(..) => {
            call!(py, "concestor._groups", "integer_keys", (keys, output::ints(py, &first_rows)?))?
        }
    };
    Ok((distinct, answers(py, tree, &groups)?))
}

pub fn distance_matrix<'py>(
    py: Python<'py>,
    tree: &TreeIndex,
    nodes: Option<&Object>,
) -> Result<Object<'py>> {
    let nodes = match nodes {
        Some(nodes) => all_nodes(tree, nodes, "nodes", Unknown::Raise, None)?,
        None => detached(py, tree.len(), || tree.leaves())?,
    };
    let len = nodes.len();
    check_len(len, "nodes")?;
    detached(py, len * len, || tree.distances())?;
    new_array(py, &[len, len], "float64", |entries| {
        let matrix = detached(py, len, || Matrix::new(tree, &nodes))?;
        let mut rows = mem::collect(entries.chunks_mut(len.max(1)))?;
        fill_pieces(py, &mut rows, matrix.cost(), &|first, rows| Ok(matrix.fill(first, rows)?))
    })
}
