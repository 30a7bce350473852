//! Arguments that are compared with values or stored among them, read without loss.

use concestor::__private::{collect, with_capacity, zeroed};
use concestor::column::{Column, NumberColumn, ValueColumn};
use concestor::range::{Class, Dtype, Number};

use super::argument::{Input, element, wrong_dtype};
use super::item::Item;
use crate::array::Array;
use crate::failure::{Failure, Result};
use crate::{Object, adapters};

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
    /// Reads the argument `name`, to go with values that are plain numbers. A null is NaN.
    #[inline]
    pub fn new(object: &Object, name: &str, dtype: &Dtype, rounding: Rounding) -> Result<Self> {
        if let Some(int) = Item::small_int(object) {
            return Ok(Self::One(Number::Int(int.into())));
        }
        Self::from_input(Input::new(object, name)?, name, dtype.class() == Class::Float, rounding)
    }

    /// Reads what an adapter made of times or coded items: counts, which need no more rounding.
    pub fn adapted(pair: &Object, name: &str) -> Result<Self> {
        Self::from_input(Input::adapted(pair)?, name, false, Rounding::Up)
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
            let rounded = plain(&adapters::PLAIN_NUMBER.call(object.py(), arguments)?)?;
            rounded.ok_or_else(|| Failure::wrong_type(place(), "a number", object))
        };
        let (numbers, shape) = match input {
            Input::Scalar(object) => return Ok(Self::One(read(&object, &|| name.into())?)),
            Input::Numbers(array, _) if b"mM".contains(&array.kind()) => {
                return Err(wrong_dtype(name, "numbers", &array));
            }
            Input::Numbers(array, None) => {
                let dtype = array.dtype()?;
                return Ok(Self::Plain(array, dtype));
            }
            Input::Numbers(array, Some(nulls)) => {
                let (mut bits, dtype) = (zeroed(array.len())?, array.dtype()?);
                array.read_bits(0, &mut bits);
                let number = |(bits, flag)| {
                    if flag != 0 { Number::Float(f64::NAN) } else { dtype.number(bits) }
                };
                (collect(bits.into_iter().zip(nulls).map(number))?, array.layout().shape().to_vec())
            }
            Input::Objects(objects) => {
                let (mut numbers, layout) = (with_capacity(objects.len())?, objects.layout());
                objects.for_each(|row, item| {
                    numbers.push(read(item, &|| element(name, layout, row))?);
                    Ok(())
                })?;
                (numbers, layout.shape().to_vec())
            }
        };
        let indexes = collect((0..numbers.len()).map(|index| index as i64))?;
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
}

impl Column for Numbers {
    fn len(&self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::Plain(array, _) | Self::Mixed(array, _) => array.len(),
        }
    }
}

impl NumberColumn for Numbers {
    fn as_values(&self) -> Option<&dyn ValueColumn> {
        if let Self::Plain(array, _) = self { Some(array) } else { None }
    }

    fn read(&self, first: usize, out: &mut [Number]) {
        const STEP: usize = 256;
        for (out, first) in out.chunks_mut(STEP).zip((first..).step_by(STEP)) {
            let bits = &mut [0; STEP][..out.len()];
            if let Self::Plain(array, _) | Self::Mixed(array, _) = self {
                array.read_bits(first, bits);
            }
            for (&bits, out) in bits.iter().zip(out) {
                *out = match self {
                    Self::One(number) => *number,
                    Self::Plain(_, dtype) => dtype.number(bits),
                    Self::Mixed(_, numbers) => numbers[bits as usize],
                };
            }
        }
    }
}

/// The one-dimensional argument `name`, as floats. A null is NaN.
pub fn floats(object: &Object, name: &str) -> Result<Vec<f64>> {
    let numbers = Numbers::from_input(Input::column(object, name)?, name, true, Rounding::Exact)?;
    let (mut floats, mut scratch) = (with_capacity(numbers.len())?, [Number::Int(0); 256]);
    while floats.len() < numbers.len() {
        object.py().check_signals()?;
        let chunk = &mut scratch[..256.min(numbers.len() - floats.len())];
        numbers.read(floats.len(), chunk);
        floats.extend(chunk.iter().map(|number| number.to_f64()));
    }
    Ok(floats)
}
