//! The one rule for whole floats and nulls.
//!
//! pandas turns a column of integers into floats when one of them is missing. So in every argument
//! that allows gaps, a whole float is the integer that it stands for, and NaN is a null.

use concestor::__private::zeroed;
use concestor::ErrorKind;
use concestor::column::ValueColumn;
use concestor::range::Number;

use super::argument::{Input, element};
use super::item::Item;
use crate::array::Array;
use crate::failure::{Failure, Result};

/// What an argument's integers are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// They are kept and given back, so they must fit `int64`.
    Ids,
    /// They are only compared with one another, so `uint64` and booleans will do too.
    Items,
    /// They are looked up.
    Nodes,
    /// They are the ends of ranges, where any that is too large is past the end.
    Positions,
}

/// The integer that a float of `digits` bits stands for, or `None` for NaN.
#[inline]
fn whole(float: f64, digits: u32, role: Role, place: &dyn Fn() -> String) -> Result<Option<i64>> {
    let int = float as i64;
    let is_exact = float.abs() < (1u64 << digits) as f64;
    if float.is_nan() || is_exact && int as f64 == float {
        return Ok((!float.is_nan()).then_some(int));
    } else if !is_exact && role == Role::Positions {
        return Ok(Some(int.max(-i64::MAX)));
    }
    let cause = match is_exact {
        true => "which is not a whole number",
        false => {
            "a float too large to be exact: read the column as integers (in pandas, dtype=\"Int64\")"
        }
    };
    let is_query = matches!(role, Role::Nodes | Role::Positions);
    let kind = if is_query { ErrorKind::WrongType } else { ErrorKind::Invalid };
    Err(Failure::of_kind(kind, format!("{} is {float:?}, {cause}", place())))
}

impl Item<'_> {
    /// This item, with a float turned into an integer or a null.
    #[inline]
    pub fn with_gaps(self, role: Role, place: &dyn Fn() -> String) -> Result<Self> {
        let Self::Float(float) = self else { return Ok(self) };
        let int = whole(float, f64::MANTISSA_DIGITS, role, place)?;
        Ok(int.map_or(Self::Null, |int| Self::Int(int.into())))
    }
}

impl Input<'_> {
    /// This argument, with an array of floats turned into integers and nulls. Objects are left for
    /// [`Item::with_gaps`].
    pub fn with_gaps(self, name: &str, role: Role) -> Result<Self> {
        let (array, nulls) = match self {
            Self::Numbers(array, nulls) if array.kind() == b'f' => (array, nulls),
            other => return Ok(other),
        };
        let (mut ints, dtype) = (zeroed::<i64>(array.len())?, array.dtype()?);
        let mut nulls = nulls.map_or_else(|| zeroed(ints.len()), Ok)?;
        array.read_bits(0, bytemuck::cast_slice_mut(&mut ints));
        let digits = [11, f32::MANTISSA_DIGITS, f64::MANTISSA_DIGITS][array.width() / 4];
        for (row, (int, is_null)) in ints.iter_mut().zip(&mut nulls).enumerate() {
            if let (Number::Float(float), 0) = (dtype.number(*int as u64), *is_null) {
                let found = whole(float, digits, role, &|| element(name, array.layout(), row))?;
                (*int, *is_null) = (found.unwrap_or(0), found.is_none().into());
            }
        }
        let ints = Array::from_vec(ints, array.layout().shape());
        Ok(Self::Numbers(ints, nulls.iter().any(|&flag| flag != 0).then_some(nulls)))
    }
}
