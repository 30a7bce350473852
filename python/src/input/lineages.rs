//! Lineages as an argument: strings, lists of names, or the rows of a table.

use concestor::__private::with_capacity;
use concestor::column::{Column, LabelColumn};
use concestor::{Label, Lineages};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyList, PyString};

use super::argument::{Input, unwrap};
use super::gaps::Role;
use super::ints::Ints;
use super::item::Item;
use super::labels::{self, labels};
use crate::array::Array;
use crate::failure::Result;
use crate::{Object, adapters};

enum Form {
    /// One string, as a column of one row.
    One(Box<dyn LabelColumn>),
    Joined(Box<dyn LabelColumn>),
    /// All the names, and their offsets.
    Lists(Box<dyn LabelColumn>, Array),
    Table(Vec<Box<dyn LabelColumn>>),
}

/// Python strings, read where they lie. Lineages are long, so copying them would be most of the work.
struct Borrowed(Vec<Option<PyBackedStr>>);

impl Column for Borrowed {
    fn len(&self) -> usize {
        self.0.len()
    }
}

impl LabelColumn for Borrowed {
    fn read<'a>(&'a self, first: usize, out: &mut [Option<Label<'a>>]) {
        let texts = self.0[first..].iter().map(|text| text.as_deref().map(Label::from));
        texts.zip(out).for_each(|(text, out)| *out = text);
    }
}

/// Reads a column that is probably of strings.
fn strings(column: &Object) -> Result<Box<dyn LabelColumn>> {
    let column = &unwrap(column)?;
    if let Some(strings) = labels::strings(column)? {
        return Ok(strings);
    } else if let Input::Objects(objects) = Input::unwrapped_column(column.clone(), "lineages")? {
        let mut texts = with_capacity(objects.len())?;
        objects.for_each(|_, object| {
            match object.cast::<PyString>() {
                Ok(text) => texts.push(Some(text.clone().try_into()?)),
                Err(_) => match Item::of(object)? {
                    Item::Null => texts.push(None),
                    Item::Float(float) if float.is_nan() => texts.push(None),
                    _ => {}
                },
            }
            Ok(())
        })?;
        if texts.len() == objects.len() {
            return Ok(Box::new(Borrowed(texts)));
        }
    }
    labels(column, "lineages", Role::Ids)
}

/// Reads the argument `missing`: one name, or any number of them.
fn missing_names(object: &Object) -> Result<Box<dyn LabelColumn>> {
    if object.is_instance_of::<PyString>() || matches!(Item::of(object)?, Item::Int(_)) {
        return labels(PyList::new(object.py(), [object])?.as_any(), "missing", Role::Ids);
    }
    labels(object, "missing", Role::Ids)
}

/// The arguments `lineages` and `missing`.
pub struct LineageInput {
    form: Form,
    missing: Option<Box<dyn LabelColumn>>,
    /// The names of a table's columns.
    pub header: Option<Vec<String>>,
}

impl LineageInput {
    pub fn new(object: &Object, missing: Option<&Object>) -> Result<Self> {
        let (form, columns, header): (String, Vec<Object>, _) =
            adapters::LINEAGE_COLUMNS.call(object.py(), (object,))?.extract()?;
        let names = |column| labels(column, "lineages", Role::Ids);
        let form = match (&*form, &*columns) {
            ("one", [column]) => Form::One(names(column)?),
            ("joined", [column]) => Form::Joined(strings(column)?),
            ("lists", [column, ends]) => {
                Form::Lists(names(column)?, Ints::offsets(ends, "offsets")?)
            }
            _ => Form::Table(columns.iter().map(names).collect::<Result<_>>()?),
        };
        Ok(Self { form, missing: missing.map(missing_names).transpose()?, header })
    }

    /// Whether the argument is one lineage, rather than a column of them.
    pub fn is_one(&self) -> bool {
        matches!(self.form, Form::One(_))
    }

    /// Lends the lineages as the core takes them.
    pub fn with_lineages<T>(&self, separator: &str, work: impl FnOnce(Lineages) -> T) -> T {
        let work = |lineages: Lineages| match &self.missing {
            Some(names) => work(lineages.missing(&**names)),
            None => work(lineages),
        };
        match &self.form {
            Form::One(column) | Form::Joined(column) => {
                work(Lineages::joined(&**column, separator))
            }
            Form::Lists(names, offsets) => work(Lineages::lists(&**names, offsets)),
            Form::Table(columns) => {
                work(Lineages::table(&columns.iter().map(|column| &**column).collect::<Vec<_>>()))
            }
        }
    }
}
