//! Nodes as arguments: one id or name, or a column of them.

use concestor::column::LabelColumn;
use concestor::query::{Nodes, Unknown};
use concestor::{ErrorKind, Label, Naming};
use pyo3::exceptions::PyUnicodeEncodeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString};

use super::argument::{Input, element, unwrap, wrong_dtype};
use super::copies::{IntLabels, MixedLabels};
use super::gaps::Role;
use super::item::Item;
use super::labels::strings;
use crate::Object;
use crate::array::Array;
use crate::failure::{Failure, Result, short_repr, unless};
use crate::layout::Layout;

const WANTED: &str = "an integer id or a string";

/// The label that a scalar stands for; `None` if it is of the right type but can be nobody's.
#[inline(always)]
pub fn label<'a>(
    object: &'a Object,
    unknown: Unknown,
    place: &dyn Fn() -> String,
) -> Result<Option<Label<'a>>> {
    if let Ok(text) = object.cast::<PyString>() {
        // Only a lone surrogate cannot be encoded, and no id or name has one.
        return Ok(unless::<PyUnicodeEncodeError, _>(object.py(), text.to_str())?.map(Into::into));
    }
    let item = Item::of(object)?;
    match if unknown == Unknown::Skip { item.with_gaps(Role::Nodes, place)? } else { item } {
        Item::Int(id) => Ok(id.try_into().ok().map(Label::Int)),
        Item::Null => Ok(None),
        Item::Float(float) if float.is_nan() => Ok(None),
        _ => Err(Failure::wrong_type(place(), WANTED, object)),
    }
}

/// One node or many.
pub enum NodeInput {
    /// Its number; `None` if it is unknown and to be skipped.
    One(Option<usize>),
    Many(NodeColumn),
}

/// Nodes that have not been looked up yet.
pub enum NodeColumn {
    Ids(Array),
    Labels(Box<dyn LabelColumn>, Layout),
}

impl NodeInput {
    /// Reads the argument `name`.
    pub fn new(naming: &Naming, object: &Object, name: &str, unknown: Unknown) -> Result<Self> {
        let object = unwrap(object)?;
        if let Some(column) = NodeColumn::of_strings(&object)? {
            return Ok(Self::Many(column));
        }
        Ok(match Input::new(&object, name)? {
            Input::Scalar(object) => Self::One(one_node(naming, &object, name, unknown)?),
            many => Self::Many(NodeColumn::from_input(many, name, unknown)?),
        })
    }
}

fn one_node(
    naming: &Naming,
    object: &Object,
    name: &str,
    unknown: Unknown,
) -> Result<Option<usize>> {
    let (label, skips) = (label(object, unknown, &|| name.into())?, unknown == Unknown::Skip);
    match label {
        Some(label) if skips && !naming.contains(label)? => Ok(None),
        Some(label) => Ok(Some(naming.find(label).map_err(|error| Failure::about(name, error))?)),
        None if skips => Ok(None),
        None if object.is_none() => Err(Failure::type_error(format!(
            "{name} must be {WANTED}, not None, which means \"no answer\""
        ))),
        None if object.is_instance_of::<PyFloat>() => {
            Err(Failure::wrong_type(name, WANTED, object))
        }
        None => {
            let message = format!("{name}: unknown node {}", short_repr(object)?);
            Err(Failure::of_kind(ErrorKind::UnknownNode, message))
        }
    }
}

impl NodeColumn {
    /// Reads the argument `name`, which must be one-dimensional.
    pub fn flat(object: &Object, name: &str, unknown: Unknown) -> Result<Self> {
        let object = unwrap(object)?;
        if let Some(column) = Self::of_strings(&object)? {
            return Ok(column);
        }
        match Input::column(&object, name)? {
            // Floats are refused here. But if a gap made them floats, the gap is the cause to name.
            Input::Numbers(array, nulls)
                if array.kind() == b'f' && array.len() > 0 && unknown == Unknown::Raise =>
            {
                let refusal = wrong_dtype(name, "integer ids or strings", &array);
                match Input::Numbers(array, nulls).with_gaps(name, Role::Nodes)? {
                    gapped @ Input::Numbers(_, Some(_)) => Self::from_input(gapped, name, unknown),
                    _ => Err(refusal),
                }
            }
            input => Self::from_input(input, name, unknown),
        }
    }

    fn of_strings(unwrapped: &Object) -> Result<Option<Self>> {
        Ok(strings(unwrapped)?.map(|strings| {
            let layout = Layout::dense(&[strings.len()], 1);
            Self::Labels(strings, layout)
        }))
    }

    /// A scalar becomes a column with no dimensions.
    fn from_input(input: Input, name: &str, unknown: Unknown) -> Result<Self> {
        let input =
            if unknown == Unknown::Skip { input.with_gaps(name, Role::Nodes)? } else { input };
        let layout = Layout::dense(input.shape(), 1);
        let push =
            |labels: &mut MixedLabels, row, object: &Object| match label(object, unknown, &|| {
                element(name, &layout, row)
            })? {
                Some(label) => labels.push(label),
                None => labels.push_missing(|| short_repr(object)),
            };
        Ok(match input {
            Input::Scalar(object) => {
                let mut labels = MixedLabels::with_capacity(1)?;
                push(&mut labels, 0, &object)?;
                Self::Labels(Box::new(labels), layout)
            }
            Input::Objects(objects) => {
                let mut labels = MixedLabels::with_capacity(objects.len())?;
                objects.for_each(|row, object| push(&mut labels, row, object))?;
                Self::Labels(Box::new(labels), layout)
            }
            Input::Numbers(array, _) if array.len() == 0 => {
                Self::Ids(Array::from_vec(Vec::new(), layout.shape()))
            }
            Input::Numbers(array, _) if !b"iu".contains(&array.kind()) => {
                return Err(wrong_dtype(name, "integer ids or strings", &array));
            }
            Input::Numbers(array, None) => Self::Ids(array),
            Input::Numbers(array, Some(missing)) => {
                Self::Labels(Box::new(IntLabels { ints: array.to_ints(-1)?, missing }), layout)
            }
        })
    }

    pub fn layout(&self) -> &Layout {
        match self {
            Self::Ids(array) => array.layout(),
            Self::Labels(_, layout) => layout,
        }
    }

    /// Lends the column as the core takes it. Errors call its rows `name[0]`, `name[1]` and so on.
    pub fn with_nodes<T>(&self, name: &str, unknown: Unknown, ask: impl FnOnce(Nodes) -> T) -> T {
        let layout = self.layout();
        let describe = |row| element(name, layout, row);
        let nodes = match self {
            Self::Ids(array) => Nodes::ids(array),
            Self::Labels(labels, _) => Nodes::labels(&**labels),
        };
        ask(nodes.unknown(unknown).rows_called(&describe))
    }
}

/// The argument `name`: one string or integer, or many.
pub struct NameInput {
    pub labels: Box<dyn LabelColumn>,
    /// With no dimensions, for one.
    pub layout: Layout,
}

impl NameInput {
    pub fn new(object: &Object, unknown: Unknown) -> Result<Self> {
        let object = unwrap(object)?;
        let column = match NodeColumn::of_strings(&object)? {
            Some(column) => column,
            None if object.is_none() && unknown == Unknown::Raise => {
                return Err(Failure::wrong_type("name", "a string or an integer", &object));
            }
            None => NodeColumn::from_input(Input::new(&object, "name")?, "name", unknown)?,
        };
        Ok(match column {
            NodeColumn::Labels(labels, layout) => Self { labels, layout },
            NodeColumn::Ids(array) => {
                let labels =
                    Box::new(IntLabels { ints: array.to_ints(i64::MAX)?, missing: Vec::new() });
                Self { labels, layout: Layout::dense(array.layout().shape(), 1) }
            }
        })
    }
}
