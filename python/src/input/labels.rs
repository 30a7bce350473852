//! Columns of ids, items or names.

use concestor::__private::zeroed;
use concestor::Label;
use concestor::column::{Column, IntColumn, LabelColumn};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use super::argument::{Input, is_builtin, unwrap, wrong_dtype};
use super::copies::{IntLabels, MixedLabels};
use super::gaps::Role;
use super::item::Item;
use crate::array::Array;
use crate::arrow::Arrow;
use crate::failure::{Failure, Result, short_repr};
use crate::objects::Objects;
use crate::{Object, adapters};

/// Codes into a column of entries, with -1 for a null.
struct Dictionary(Box<dyn LabelColumn>, Array);

impl Column for Dictionary {
    fn len(&self) -> usize {
        self.1.len()
    }
}

impl LabelColumn for Dictionary {
    fn read<'a>(&'a self, first: usize, out: &mut [Option<Label<'a>>]) {
        for (out, first) in out.chunks_mut(256).zip((first..).step_by(256)) {
            let codes = &mut [0; 256][..out.len()];
            self.1.read_u32(first, codes);
            out.fill(None);
            for (out, &code) in out.chunks_mut(1).zip(&*codes) {
                if (code as usize) < self.0.len() {
                    self.0.read(code as usize, out);
                }
            }
        }
    }

    fn dictionary(&self) -> Option<(&dyn LabelColumn, &dyn IntColumn)> {
        Some((&*self.0, &self.1))
    }
}

/// An [unwrapped](unwrap) column, if it is of Arrow strings or of codes into strings. Those are read
/// in place, with no Python object for a row.
pub fn strings(column: &Object) -> Result<Option<Box<dyn LabelColumn>>> {
    if let Ok(arrow) = column.cast_exact::<Arrow>() {
        return Ok(arrow.get().is_text().then(|| Box::new(arrow.get().clone()) as _));
    } else if is_builtin(column)? || !column.is_exact_instance(adapters::CODED.get(column.py())?) {
        return Ok(None);
    }
    let entries = column.getattr("entries")?;
    let objects = entries.cast().ok().and_then(Objects::of_array);
    let mut is_text = objects.is_some();
    objects.iter().try_for_each(|objects| {
        objects.for_each(|_, entry| {
            is_text &= entry.cast::<PyString>().is_ok_and(|text| text.to_str().is_ok());
            Ok(())
        })
    })?;
    let entries = if is_text { Some(labels(&entries, "", Role::Ids)?) } else { strings(&entries)? };
    let codes = Array::of_ints(&column.getattr("codes")?);
    Ok(entries.zip(codes).map(|(entries, codes)| Box::new(Dictionary(entries, codes)) as _))
}

/// Reads the one-dimensional argument `name`, which allows gaps.
pub fn labels(object: &Object, name: &str, role: Role) -> Result<Box<dyn LabelColumn>> {
    let object = unwrap(object)?;
    match strings(&object)? {
        Some(strings) => Ok(concestor::column::check_len(strings.len(), name).map(|()| strings)?),
        None => from_input(Input::unwrapped_column(object, name)?, name, role),
    }
}

/// Reads the argument `no_parent`: one id, or any number of them.
pub fn root_marks(object: &Object) -> Result<Box<dyn LabelColumn>> {
    from_input(Input::new(object, "no_parent")?, "no_parent", Role::Ids)
}

fn from_input(input: Input, name: &str, role: Role) -> Result<Box<dyn LabelColumn>> {
    let (array, missing) = match input.with_gaps(name, role)? {
        Input::Scalar(one) => return labels(PyList::new(one.py(), [&one])?.as_any(), name, role),
        Input::Objects(objects) => return Ok(Box::new(from_objects(&objects, name, role)?)),
        Input::Numbers(array, nulls) => (array, nulls.unwrap_or_default()),
    };
    let mut ints = zeroed::<i64>(array.len())?;
    match (array.kind(), role) {
        (b'i', _) => IntColumn::read(&array, 0, &mut ints, 0),
        (b'u', _) | (b'b', Role::Items) => array.read_bits(0, bytemuck::cast_slice_mut(&mut ints)),
        _ if ints.is_empty() => {}
        _ => return Err(wrong_dtype(name, "integers or strings", &array)),
    }
    if array.kind() == b'u' && role == Role::Ids {
        let is_large = |&row: &usize| ints[row] < 0 && missing.get(row).is_none_or(|&at| at == 0);
        if let Some(row) = (0..ints.len()).find(is_large) {
            return Err(too_large(name, row, &(ints[row] as u64).to_string()));
        }
    }
    Ok(Box::new(IntLabels { ints, missing }))
}

fn too_large(name: &str, row: usize, shown: &str) -> Failure {
    Failure::value(format!("{name}[{row}] is {shown}, which does not fit int64"))
}

pub fn from_objects(objects: &Objects, name: &str, role: Role) -> Result<MixedLabels> {
    let mut labels = MixedLabels::with_capacity(objects.len())?;
    // Integers above `i64::MAX` are kept as their bits, which only works if none is negative.
    let (mut any_negative, mut first_unsigned) = (false, None);
    objects.for_each(|row, object| {
        let place = || format!("{name}[{row}]");
        let int = match Item::of(object)?.with_gaps(role, &place)? {
            Item::Text(text) => return labels.push(text.into()),
            Item::Null => return labels.push_missing(|| short_repr(object)),
            Item::Int(int) => int,
            Item::Bool(flag) if role == Role::Items => flag.into(),
            _ => return Err(Failure::wrong_type(place(), "an integer or a string", object)),
        };
        any_negative |= int < 0;
        if i64::try_from(int).is_err() || first_unsigned.is_some() {
            let (row, shown) = match &first_unsigned {
                Some(first) => first,
                None => &*first_unsigned.insert((row, short_repr(object)?)),
            };
            if role != Role::Items || any_negative || u64::try_from(int).is_err() {
                return Err(too_large(name, *row, shown));
            }
        }
        labels.push(Label::Int(int as i64))
    })?;
    Ok(labels)
}
