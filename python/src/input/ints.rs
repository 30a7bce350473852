//! Arguments that are integers and nothing else: positions, counts and parents.

use std::cell::Cell;

use concestor::__private::with_capacity;
use concestor::ErrorKind;

use super::argument::{Input, element, wrong_dtype};
use super::gaps::Role;
use super::item::Item;
use crate::Object;
use crate::array::Array;
use crate::failure::{Failure, Result};

/// One integer or many.
pub enum Ints {
    One(i128),
    Many(Array),
}

/// How an argument that allows gaps is read.
pub struct Gaps {
    role: Role,
    /// The integer that stands for a null.
    null: i64,
    /// Whether one has been read.
    pub found: Cell<bool>,
}

impl Gaps {
    pub fn new(role: Role, null: i64) -> Self {
        Self { role, null, found: Cell::new(false) }
    }
}

/// The argument `name`, which must be one integer.
#[inline]
pub fn one_int(object: &Object, name: &str) -> Result<i128> {
    match Ints::new(object, name)? {
        Ints::One(int) => Ok(int),
        Ints::Many(_) => Err(Failure::wrong_type(name, "one integer", object)),
    }
}

impl Ints {
    /// Reads the argument `name`. An integer past 64 bits, among many, is an `IndexError`.
    #[inline]
    pub fn new(object: &Object, name: &str) -> Result<Self> {
        match Item::small_int(object) {
            Some(int) => Ok(Self::One(int.into())),
            None => {
                Self::from_input(Input::new(object, name)?, name, Some(ErrorKind::OutOfRange), None)
            }
        }
    }

    /// Reads the argument `name`, which says where each group starts in a flat column.
    pub fn offsets(object: &Object, name: &str) -> Result<Array> {
        let input = Input::column(object, name)?;
        Ok(Self::from_input(input, name, Some(ErrorKind::Invalid), None)?.into_array())
    }

    /// An integer past 64 bits is an error of the kind `too_large`, or else is held at the end of the
    /// range. A null or a float is an error, unless there may be `gaps`.
    pub fn from_input(
        input: Input,
        name: &str,
        too_large: Option<ErrorKind>,
        gaps: Option<&Gaps>,
    ) -> Result<Self> {
        let null = || gaps.inspect(|gaps| gaps.found.set(true)).map(|gaps| gaps.null);
        // The least integer may be the one that stands for a null.
        let least = i64::MIN + i64::from(gaps.is_some());
        let read = |object: &Object, place: &dyn Fn() -> String| {
            let item = Item::of(object)?;
            let item = match gaps {
                Some(gaps) => item.with_gaps(gaps.role, place)?,
                None => item,
            };
            let int = match (item, too_large) {
                (Item::Int(int), Some(kind)) if i64::try_from(int).is_err() => {
                    let message =
                        |int: &str| format!("{} is {int}, which is out of range", place());
                    return Err(Failure::showing(kind, object, message));
                }
                (Item::Int(int), _) => Some(int.clamp(least.into(), i64::MAX.into()) as i64),
                (Item::Null, _) => null(),
                _ => None,
            };
            int.ok_or_else(|| Failure::wrong_type(place(), "an integer", object))
        };
        let input = match gaps {
            Some(gaps) => input.with_gaps(name, gaps.role)?,
            None => input,
        };
        Ok(match input {
            Input::Scalar(object) => Self::One(read(&object, &|| name.into())?.into()),
            Input::Objects(objects) => {
                let (mut ints, layout) = (with_capacity(objects.len())?, objects.layout());
                objects.for_each(|row, item| {
                    ints.push(read(item, &|| element(name, layout, row))?);
                    Ok(())
                })?;
                Self::Many(Array::from_vec(ints, layout.shape()))
            }
            Input::Numbers(array, _) if array.len() == 0 => {
                Self::Many(Array::from_vec(Vec::new(), array.layout().shape()))
            }
            Input::Numbers(array, _) if !b"iu".contains(&array.kind()) => {
                return Err(wrong_dtype(name, "integers", &array));
            }
            Input::Numbers(array, None) => Self::Many(array),
            Input::Numbers(array, Some(nulls)) => {
                let mut ints = array.to_ints(i64::MAX)?;
                for (index, _) in nulls.iter().enumerate().filter(|(_, flag)| **flag != 0) {
                    let place = || element(name, array.layout(), index);
                    let refuse = || format!("{} is null, but must be an integer", place());
                    ints[index] = null().ok_or_else(|| Failure::value(refuse()))?;
                }
                Self::Many(Array::from_vec(ints, array.layout().shape()))
            }
        })
    }

    /// As an array, which for one integer has no dimensions.
    pub fn into_array(self) -> Array {
        match self {
            Self::One(int) => Array::from_vec(vec![int as i64], &[]),
            Self::Many(array) => array,
        }
    }
}
