//! Groups of nodes as arguments: one set, nested lists, or a column with keys.

use concestor::query::{Groups, Unknown};
use concestor::{Label, Naming};
use pyo3::prelude::*;

use crate::failure::{Result, guarded};
use crate::input::{Ints, NodeColumn, floats, group_numbers, strings, unwrap};
use crate::objects::new_objects;
use crate::{Object, adapters, output};

/// The keyword arguments that every question about groups has.
#[derive(Clone, Copy)]
pub struct GroupOptions<'a, 'py> {
    pub weights: Option<&'a Object<'py>>,
    pub unknown: Unknown,
}

fn read_weights(weights: Option<&Object>) -> Result<Option<Vec<f64>>> {
    weights.map(|weights| floats(weights, "weights")).transpose()
}

impl GroupOptions<'_, '_> {
    /// All of `nodes`, as one group.
    pub fn one<'n>(self, naming: &'n Naming, nodes: &Object) -> Result<Groups<'n>> {
        let (column, weights) =
            (NodeColumn::flat(naming, nodes, "nodes", self.unknown)?, read_weights(self.weights)?);
        column.with_nodes(|nodes| guarded(|| Groups::one(naming, nodes, weights)))
    }

    /// The lists or rows of `groups`, or its slices between `offsets`. Each comes with its name.
    pub fn nested<'n>(
        self,
        naming: &'n Naming,
        (name, groups): (&str, &Object),
        (offsets_name, offsets): (&str, Option<&Object>),
    ) -> Result<Groups<'n>> {
        let arguments = (groups, offsets, self.weights, name);
        let flat = adapters::FLATTEN_GROUPS.call(groups.py(), arguments)?;
        let (nodes, offsets, weights): (Object, Object, Option<Object>) = flat.extract()?;
        let offsets = Ints::offsets(&offsets, offsets_name)?;
        let (column, weights) = (
            NodeColumn::flat(naming, &nodes, name, self.unknown)?,
            read_weights(weights.as_ref())?,
        );
        column
            .with_nodes(|nodes| guarded(|| Groups::from_offsets(naming, nodes, &offsets, weights)))
    }

    /// The nodes of each key, and an array of the keys in order of first appearance.
    pub fn by_key<'n, 'py>(
        self,
        naming: &'n Naming,
        keys: &Object<'py>,
        nodes: &Object,
    ) -> Result<(Groups<'n>, Object<'py>)> {
        let (py, keys) = (keys.py(), unwrap(keys)?);
        let numbers = group_numbers(&keys, "keys", None)?;
        let column = NodeColumn::flat(naming, nodes, "nodes", self.unknown)?;
        let weights = read_weights(self.weights)?;
        let (groups, first_rows) = column.with_nodes(|nodes| {
            guarded(|| concestor::__private::numbered_groups(naming, nodes, numbers, weights))
        })?;
        let Some(strings) = strings(&keys)? else {
            return Ok((
                groups,
                adapters::KEYS_AT.call(py, (keys, output::ints_of(py, &first_rows)?))?,
            ));
        };
        let text = |&row: &usize| {
            let mut key = [None];
            strings.read(row, &mut key);
            output::text(py, if let [Some(Label::Text(text))] = key { Some(text) } else { None })
        };
        Ok((groups, new_objects(py, &[first_rows.len()], first_rows.iter().map(text))?))
    }
}
