//! Columns of ids, items, keys or names.

use concestor::__private::{Labels, Number, Texts, TextsBuilder, mem};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::{Input, Item, each, wrong_dtype};
use crate::Object;
use crate::array::Array;
use crate::failure::{Failure, Result, brief};

/// What a column's labels are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// They are given back, so integers must fit `int64`. -1 may stand among strings, for a gap.
    Ids,
    /// They are only compared with one another, so `uint64` will do too.
    Items,
}

const WANTED: &str = "integers or strings";

/// A whole float as the integer that it stands for, if a float of `digits` bits is sure of that.
fn whole(float: f64, digits: u32, place: impl Fn() -> String) -> Result<i64> {
    if float.fract() != 0.0 {
        return Err(Failure::value(format!(
            "{} is {float:?}, which is not a whole number",
            place()
        )));
    } else if float.abs() >= 2f64.powi(digits as i32) {
        return Err(Failure::value(format!(
            "{} is {float:?}, a float too large to be exact: read the column as integers (in pandas, \
             dtype=\"Int64\")",
            place()
        )));
    }
    Ok(float as i64)
}

/// Reads the one-dimensional argument `name`. Null and NaN are missing, and whole floats are integers.
pub fn labels(object: &Object, name: &str, role: Role) -> Result<Labels> {
    match Input::column(object, name)? {
        Input::Numbers(array, nulls) => from_numbers(&array, nulls.unwrap_or_default(), name, role),
        Input::Objects(items, _) => from_objects(&items, name, role),
        Input::Scalar(object) => Err(Failure::wrong_type(name, WANTED, &object)),
    }
}

impl Input<'_> {
    /// pandas makes floats of an integer column with a gap. This is that column, with nulls.
    pub fn with_gaps_as_nulls(self, name: &str) -> Result<Self> {
        let Self::Numbers(array, None) = &self else { return Ok(self) };
        if array.kind() != b'f' {
            return Ok(self);
        }
        Ok(match from_numbers(array, Vec::new(), name, Role::Ids) {
            Ok(Labels::Ints(ints, gaps)) if gaps.contains(&true) => {
                Self::Numbers(Array::from_vec(mem::copied(&ints)?, &[ints.len()]), Some(gaps))
            }
            _ => self,
        })
    }
}

fn from_numbers(array: &Array, mut missing: Vec<bool>, name: &str, role: Role) -> Result<Labels> {
    let is_bool_item = array.kind() == b'b' && role == Role::Items;
    if !b"iuf".contains(&array.kind()) && !is_bool_item && array.len() > 0 {
        return Err(wrong_dtype(name, WANTED, array));
    }
    let mut ints = mem::zeroed::<i64>(array.len())?;
    if array.kind() == b'i' {
        array.read_ints(0, &mut ints, 0);
        return Ok(Labels::Ints(ints.into(), missing));
    }
    array.read_bits(0, bytemuck::cast_slice_mut(&mut ints));
    if missing.is_empty() {
        missing = mem::zeroed(ints.len())?;
    }
    let dtype = array.dtype();
    let digits = match dtype.width {
        2 => 11,
        4 => f32::MANTISSA_DIGITS,
        _ => f64::MANTISSA_DIGITS,
    };
    for (row, (int, missing)) in ints.iter_mut().zip(&mut missing).enumerate() {
        match dtype.number(*int as u64) {
            _ if *missing => {}
            Number::Float(float) if float.is_nan() => *missing = true,
            Number::Float(float) => *int = whole(float, digits, || format!("{name}[{row}]"))?,
            Number::Int(large) if *int < 0 && role == Role::Ids => {
                return Err(Failure::value(format!(
                    "{name}[{row}] is {large}, which does not fit int64"
                )));
            }
            Number::Int(_) => {}
        }
    }
    Ok(Labels::Ints(ints.into(), missing))
}

fn from_objects(items: &Bound<PyTuple>, name: &str, role: Role) -> Result<Labels> {
    let (mut ints, mut missing) = (mem::zeroed::<i64>(items.len())?, mem::zeroed(items.len())?);
    let mut texts = TextsBuilder::with_capacity(items.len(), 0)?;
    // The first row of each kind.
    let (mut int_row, mut text_row, mut negative_row, mut unsigned_row) = (None, None, None, None);
    for item in each(items) {
        let (row, object) = item?;
        let place = || format!("{name}[{row}]");
        let (int, text) = match Item::of(&object)? {
            Item::Text(text) => (None, Some(text)),
            Item::Null => (None, None),
            Item::Float(float) if float.is_nan() => (None, None),
            Item::Float(float) => (Some(whole(float, f64::MANTISSA_DIGITS, place)?.into()), None),
            Item::Int(int) => (Some(int), None),
            Item::Bool(flag) if role == Role::Items => (Some(flag.into()), None),
            _ => return Err(Failure::wrong_type(place(), "an integer or a string", &object)),
        };
        if let Some(int) = int {
            negative_row = negative_row.or((int < 0).then_some(row));
            unsigned_row = unsigned_row.or((int > i64::MAX.into()).then_some(row));
            let fits_unsigned =
                role == Role::Items && negative_row.is_none() && u64::try_from(int).is_ok();
            if (i64::try_from(int).is_err() || unsigned_row.is_some()) && !fits_unsigned {
                let row = unsigned_row.unwrap_or(row);
                let shown = brief(&items.get_item(row)?);
                return Err(Failure::value(format!(
                    "{name}[{row}] is {shown}, which does not fit int64"
                )));
            }
            ints[row] = int as i64;
            int_row = int_row.or((int != -1 || role != Role::Ids).then_some(row));
        }
        missing[row] = int.is_none();
        text_row = text_row.or(text.map(|_| row));
        texts.push(text)?;
    }
    match (int_row, text_row) {
        (Some(int), Some(text)) => Err(Failure::value(format!(
            "{name} mixes integers and strings: {name}[{int}] is {}, and {name}[{text}] is {}",
            brief(&items.get_item(int)?),
            brief(&items.get_item(text)?)
        ))),
        (None, Some(_)) => Ok(Labels::Texts(texts.finish())),
        (_, None) => Ok(Labels::Ints(ints.into(), missing)),
    }
}

/// Reads the argument `names`: strings, any of which may be missing.
pub fn names(object: &Object) -> Result<Texts> {
    match labels(object, "names", Role::Items)? {
        Labels::Texts(texts) => Ok(texts),
        ints => match (0..ints.len()).find(|&row| ints.get(row).is_some()) {
            Some(row) => Err(Failure::type_error(format!(
                "names must be strings or None, but names[{row}] is {}",
                ints.describe(row)
            ))),
            None => Ok(Texts::default().select(&mem::zeroed(ints.len())?)?),
        },
    }
}
