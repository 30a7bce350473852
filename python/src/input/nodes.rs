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
use super::skipped::Skipped;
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
pub enum NodeInput<'n> {
    /// Its number; `None` if it is unknown and to be skipped.
    One(Option<usize>),
    Many(NodeColumn<'n>),
}

/// The nodes of the argument `name`, which have not been looked up yet.
pub struct NodeColumn<'n> {
    pub rows: NodeRows,
    name: &'n str,
    unknown: Unknown,
}

pub enum NodeRows {
    Ids(Array),
    Labels(Box<dyn LabelColumn>, Layout),
}

impl<'n> NodeInput<'n> {
    /// Reads the argument `name`.
    pub fn new(naming: &Naming, object: &Object, name: &'n str, unknown: Unknown) -> Result<Self> {
        let rows = match NodeRows::strings_or(object, name, Input::unwrapped)? {
            Ok(strings) => strings,
            Err(Input::Scalar(one)) => return one_node(naming, &one, name, unknown).map(Self::One),
            Err(many) => NodeRows::new(many, name, unknown)?,
        };
        let column = NodeColumn { rows, name, unknown };
        column.check_skipped(object.py(), naming)?;
        Ok(Self::Many(column))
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
        Some(label) if skips && !naming.contains(label)? => {
            let skipped = Skipped { py: object.py(), naming, argument: name };
            skipped.check(&mut [label].into_iter()).map(|()| None)
        }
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

impl<'n> NodeColumn<'n> {
    /// Reads the argument `name`, which must be one-dimensional.
    pub fn flat(naming: &Naming, object: &Object, name: &'n str, unknown: Unknown) -> Result<Self> {
        let column = Self::without_warning(object, name, unknown)?;
        column.check_skipped(object.py(), naming).map(|()| column)
    }

    /// The same, but it leaves [`check_skipped`](Self::check_skipped) to the caller.
    pub fn without_warning(object: &Object, name: &'n str, unknown: Unknown) -> Result<Self> {
        let rows = match NodeRows::strings_or(object, name, Input::unwrapped_column)? {
            Ok(strings) => strings,
            // Floats are refused here. But if a gap made them floats, the gap is the cause to name.
            Err(Input::Numbers(array, nulls))
                if array.kind() == b'f' && array.len() > 0 && unknown == Unknown::Raise =>
            {
                let refusal = wrong_dtype(name, "integer ids or strings", &array);
                match Input::Numbers(array, nulls).with_gaps(name, Role::Nodes)? {
                    gapped @ Input::Numbers(_, Some(_)) => NodeRows::new(gapped, name, unknown)?,
                    _ => return Err(refusal),
                }
            }
            Err(input) => NodeRows::new(input, name, unknown)?,
        };
        Ok(Self { rows, name, unknown })
    }

    /// Warns if unknown nodes are to be skipped, and these seem to be of the wrong kind.
    pub fn check_skipped(&self, py: Python, naming: &Naming) -> Result<()> {
        let skipped = Skipped { py, naming, argument: self.name };
        match &self.rows {
            _ if self.unknown != Unknown::Skip => Ok(()),
            NodeRows::Ids(ids) => skipped.check_ids(ids),
            NodeRows::Labels(labels, _) => skipped.check_labels(&**labels),
        }
    }

    pub fn layout(&self) -> &Layout {
        match &self.rows {
            NodeRows::Ids(array) => array.layout(),
            NodeRows::Labels(_, layout) => layout,
        }
    }

    /// Lends the column as the core takes it. Errors call its rows `name[0]`, `name[1]` and so on.
    pub fn with_nodes<T>(&self, ask: impl FnOnce(Nodes) -> T) -> T {
        let describe = |row| element(self.name, self.layout(), row);
        let nodes = match &self.rows {
            NodeRows::Ids(array) => Nodes::ids(array),
            NodeRows::Labels(labels, _) => Nodes::labels(&**labels),
        };
        ask(nodes.unknown(self.unknown).rows_called(&describe))
    }
}

impl NodeRows {
    /// Unwraps an argument, and gives its strings if they can be read in place, or else `read`s it.
    fn strings_or<'py>(
        object: &Object<'py>,
        name: &str,
        read: fn(Object<'py>, &str) -> Result<Input<'py>>,
    ) -> Result<Result<Self, Input<'py>>> {
        let object = unwrap(object)?;
        let Some(strings) = strings(&object)? else { return read(object, name).map(Err) };
        let layout = Layout::dense(&[strings.len()], 1);
        Ok(Ok(Self::Labels(strings, layout)))
    }

    /// A scalar becomes a column with no dimensions.
    fn new(input: Input, name: &str, unknown: Unknown) -> Result<Self> {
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
}

/// The argument `name`: strings or integers, and their layout, which for one has no dimensions.
pub fn names(object: &Object, unknown: Unknown) -> Result<(Box<dyn LabelColumn>, Layout)> {
    if object.is_none() && unknown == Unknown::Raise {
        return Err(Failure::wrong_type("name", "a string or an integer", object));
    }
    let read = NodeRows::strings_or(object, "name", Input::unwrapped)?;
    Ok(match read.or_else(|input| NodeRows::new(input, "name", unknown))? {
        NodeRows::Labels(labels, layout) => (labels, layout),
        NodeRows::Ids(array) => {
            let labels = IntLabels { ints: array.to_ints(i64::MAX)?, missing: Vec::new() };
            (Box::new(labels), Layout::dense(array.layout().shape(), 1))
        }
    })
}
