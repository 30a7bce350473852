//! Arguments that are compared with values or stored among them, read without loss.

use concestor::__private::{Class, Dtype, Number, mem};
use pyo3::prelude::*;

use super::{Input, Item, each, element, wrong_dtype};
use crate::array::Array;
use crate::failure::{Failure, Result};
use crate::{Object, call};

/// What to do with a number that is neither a 127-bit integer nor a `float`, or a time between two
/// ticks: move it to the next that is, in a direction that changes no comparison, or keep it or fail.
#[derive(Clone, Copy)]
pub enum Rounding {
    Down = -1,
    Exact = 0,
    Up = 1,
}

/// One number or many.
pub enum Numbers {
    One(Number),
    /// The array holds the numbers, as the dtype says.
    Plain(Array, Dtype),
    /// The array holds indexes into the vector.
    Mixed(Array, Vec<Number>),
}

impl Numbers {
    /// Reads the argument `name`, to go with values of `dtype`. A null is NaN.
    #[inline]
    pub fn new(object: &Object, name: &str, dtype: &Dtype, rounding: Rounding) -> Result<Self> {
        let input = match (dtype.class, Item::small_int(object)) {
            (Class::Time, _) => {
                let arguments = (object, name, dtype.to_string(), rounding as i8);
                Input::adapted(&call!(object.py(), "concestor._times", "ticks", arguments)?)?
            }
            (_, Some(int)) => return Ok(Self::One(Number::Int(int.into()))),
            _ => Input::new(object, name)?,
        };
        Self::from_input(input, name, dtype.class == Class::Float, rounding)
    }

    fn from_input(input: Input, name: &str, floats: bool, rounding: Rounding) -> Result<Self> {
        let read = |object: &Object, place: &dyn Fn() -> String| -> Result<Number> {
            let plain = |object: &Object| -> Result<Option<Number>> {
                Ok(match Item::of(object)? {
                    Item::Int(i128::MIN | i128::MAX) | Item::Text(_) | Item::Other => None,
                    Item::Int(int) => Some(Number::Int(int)),
                    Item::Bool(flag) => Some(Number::Int(flag.into())),
                    Item::Float(float) => Some(Number::Float(float)),
                    Item::Null => Some(Number::Float(f64::NAN)),
                })
            };
            if let Some(number) = plain(object)? {
                return Ok(number);
            }
            let arguments = (object, place(), floats, rounding as i8);
            let rounded = plain(&call!(object.py(), "concestor._numbers", "plain", arguments)?)?;
            rounded.ok_or_else(|| Failure::wrong_type(place(), "a number", object))
        };
        let (numbers, shape) = match input {
            Input::Scalar(object) => return Ok(Self::One(read(&object, &|| name.into())?)),
            Input::Numbers(array, _) if b"mM".contains(&array.kind()) => {
                return Err(wrong_dtype(name, "numbers", &array));
            }
            Input::Numbers(array, None) => {
                let dtype = array.dtype();
                return Ok(Self::Plain(array, dtype));
            }
            Input::Numbers(array, Some(nulls)) => {
                let (mut bits, dtype) = (mem::zeroed(array.len())?, array.dtype());
                array.read_bits(0, &mut bits);
                let number = |(bits, is_null)| {
                    if is_null { Number::Float(f64::NAN) } else { dtype.number(bits) }
                };
                (
                    mem::collect(bits.into_iter().zip(nulls).map(number))?,
                    array.layout().shape().to_vec(),
                )
            }
            Input::Objects(items, layout) => {
                let mut numbers = mem::with_capacity(items.len())?;
                for item in each(&items) {
                    let (index, item) = item?;
                    numbers.push(read(&item, &|| element(name, &layout, index))?);
                }
                (numbers, layout.shape().to_vec())
            }
        };
        let indexes = mem::collect((0..numbers.len()).map(|index| index as i64))?;
        Ok(Self::Mixed(Array::from_vec(indexes, &shape), numbers))
    }

    /// The array to broadcast. One number becomes an array of no dimensions.
    pub fn array(&mut self) -> &mut Array {
        match self {
            Self::One(number) => {
                *self = Self::Mixed(Array::from_vec(vec![0], &[]), vec![*number]);
                self.array()
            }
            Self::Plain(array, _) | Self::Mixed(array, _) => array,
        }
    }

    /// The numbers from `first`, as many as `scratch` has room for.
    pub fn read<'a>(
        &'a self,
        first: usize,
        scratch: &'a mut [u64],
    ) -> impl Iterator<Item = Number> + 'a {
        if let Self::Plain(array, _) | Self::Mixed(array, _) = self {
            array.read_bits(first, scratch);
        }
        scratch.iter().map(move |&bits| match self {
            Self::One(number) => *number,
            Self::Plain(_, dtype) => dtype.number(bits),
            Self::Mixed(_, numbers) => numbers[bits as usize],
        })
    }
}

/// The one-dimensional argument `name`, as floats. A null is NaN.
pub fn floats(object: &Object, name: &str) -> Result<Vec<f64>> {
    let mut numbers =
        Numbers::from_input(Input::column(object, name)?, name, true, Rounding::Exact)?;
    let len = numbers.array().len();
    let (mut floats, mut scratch) = (mem::with_capacity(len)?, [0; 1024]);
    while floats.len() < len {
        let count = scratch.len().min(len - floats.len());
        floats.extend(numbers.read(floats.len(), &mut scratch[..count]).map(Number::to_f64));
    }
    Ok(floats)
}
