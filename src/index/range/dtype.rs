//! The types of value that a range index holds, and exact arithmetic across them.
//!
//! A value travels as its bit pattern, in the low bits of a `u64`.

use std::{cmp::Ordering, fmt, str::FromStr};

use crate::error::{Error, Result};

/// How a bit pattern is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// Zero is false, and anything else is true.
    Bool,
    /// An unsigned integer.
    Unsigned,
    /// A signed integer.
    Signed,
    /// An IEEE 754 float.
    Float,
    /// A signed count of some unit, whose least value stands for "not a time".
    Time,
}

/// A type of value, which is parsed from NumPy's name for it and displayed as that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dtype {
    name: String,
    pub(crate) class: Class,
    /// In bytes.
    pub(crate) width: usize,
}

impl FromStr for Dtype {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let (class, width) = match name {
            "bool" => (Class::Bool, 1),
            "uint8" => (Class::Unsigned, 1),
            "uint16" => (Class::Unsigned, 2),
            "uint32" => (Class::Unsigned, 4),
            "uint64" => (Class::Unsigned, 8),
            "int8" => (Class::Signed, 1),
            "int16" => (Class::Signed, 2),
            "int32" => (Class::Signed, 4),
            "int64" => (Class::Signed, 8),
            "float16" => (Class::Float, 2),
            "float32" => (Class::Float, 4),
            "float64" => (Class::Float, 8),
            _ if is_time(name) => (Class::Time, 8),
            _ => return Err(Error::invalid(format!("values cannot have the dtype {name}"))),
        };
        Ok(Self { name: name.into(), class, width })
    }
}

/// Whether `name` is `datetime64` or `timedelta64`, perhaps with a unit such as `[10ms]`.
fn is_time(name: &str) -> bool {
    const UNITS: [&str; 13] =
        ["Y", "M", "W", "D", "h", "m", "s", "ms", "us", "ns", "ps", "fs", "as"];
    let is_unit = |unit: &str| {
        let base = unit.trim_start_matches(|c: char| c.is_ascii_digit());
        let count = &unit[..unit.len() - base.len()];
        UNITS.contains(&base) && (count.is_empty() || count.parse::<i32>().is_ok_and(|n| n > 0))
    };
    let rest = name.strip_prefix("datetime64").or(name.strip_prefix("timedelta64"));
    rest.is_some_and(|rest| {
        let unit = rest.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        rest.is_empty() || unit.is_some_and(is_unit)
    })
}

impl fmt::Display for Dtype {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// A number of any type, exactly. NaN also stands for "not a time".
#[derive(Clone, Copy, Debug)]
pub enum Number {
    /// An integer, a boolean or a count of time units.
    Int(i128),
    /// A float.
    Float(f64),
}

impl Number {
    /// The exact order of two numbers; `None` if one is NaN.
    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(&b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(&b),
            // Rounding keeps order, so only a float that the integer rounds to is in doubt.
            (Self::Int(a), Self::Float(b)) => match (a as f64).partial_cmp(&b)? {
                Ordering::Equal if b < i128::MAX as f64 => Some(a.cmp(&(b as i128))),
                Ordering::Equal => Some(Ordering::Less),
                order => Some(order),
            },
            (Self::Float(_), Self::Int(_)) => other.compare(self).map(Ordering::reverse),
        }
    }

    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Int(number) => number as f64,
            Self::Float(number) => number,
        }
    }
}

macro_rules! numbers_from {
    ($variant:ident($wide:ty): $($type:ty),*) => {$(
        impl From<$type> for Number {
            fn from(number: $type) -> Self {
                Self::$variant(number as $wide)
            }
        }
    )*};
}
numbers_from!(Int(i128): i32, i64, u32, u64, usize);
numbers_from!(Float(f64): f32, f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => number.fmt(f),
            Self::Float(number) => write!(f, "{number:?}"),
        }
    }
}

impl Dtype {
    /// How a value's bits are read.
    #[inline]
    #[doc(hidden)]
    pub fn class(&self) -> Class {
        self.class
    }

    /// Whether one of the values is NaN, or "not a time".
    #[doc(hidden)]
    pub fn has_nan(&self) -> bool {
        matches!(self.class, Class::Float | Class::Time)
    }

    /// The bytes in a value.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number that a value's bits, in the low end of `bits`, stand for.
    #[inline]
    #[doc(hidden)]
    pub fn number(&self, bits: u64) -> Number {
        let unused = 64 - 8 * self.width;
        match (self.class, self.width) {
            (Class::Bool, _) => Number::Int((bits != 0).into()),
            (Class::Unsigned, _) => Number::Int(bits.into()),
            (Class::Time, _) if bits as i64 == i64::MIN => Number::Float(f64::NAN),
            (Class::Signed | Class::Time, _) => {
                Number::Int(((bits as i64) << unused >> unused).into())
            }
            (Class::Float, 2) => Number::Float(from_float16(bits as u16)),
            (Class::Float, 4) => Number::Float(f32::from_bits(bits as u32).into()),
            (Class::Float, _) => Number::Float(f64::from_bits(bits)),
        }
    }

    /// The bits of a value of this type with none between it and `number`. For NaN they are NaN's,
    /// if the type has one.
    #[inline]
    pub(crate) fn nearest(&self, number: Number) -> u64 {
        let mask = u64::MAX >> (64 - 8 * self.width);
        let (all, positive) = (i128::from(mask), i128::from(mask >> 1));
        let (least, most) = match (self.class, self.width) {
            (Class::Float, 2) => return to_float16(number.to_f64()).into(),
            (Class::Float, 4) => return (number.to_f64() as f32).to_bits().into(),
            (Class::Float, _) => return number.to_f64().to_bits(),
            (Class::Bool, _) => (0, 1),
            (Class::Unsigned, _) => (0, all),
            (Class::Signed, _) => (-positive - 1, positive),
            (Class::Time, _) => (-positive, positive),
        };
        let whole = match number {
            Number::Float(number) if number.is_nan() => return (mask >> 1) + 1,
            Number::Float(number) => number as i128,
            Number::Int(number) => number,
        };
        whole.clamp(least, most) as u64 & mask
    }

    /// The bits of `number`, if this type can hold it. Only a float into a narrower float is rounded.
    #[inline(always)]
    pub(crate) fn hold(&self, number: Number) -> Option<u64> {
        match (number, self.class, self.width) {
            (Number::Int(int), Class::Signed, 8) => i64::try_from(int).ok().map(|int| int as u64),
            (Number::Float(float), Class::Float, 8) => Some(float.to_bits()),
            _ => self.hold_converted(number),
        }
    }

    fn hold_converted(&self, number: Number) -> Option<u64> {
        let bits = self.nearest(number);
        let holds = match (number, self.number(bits)) {
            (Number::Float(given), Number::Float(held)) => given.is_finite() == held.is_finite(),
            (given, held) => given.compare(held) == Some(Ordering::Equal),
        };
        holds.then_some(bits)
    }
}

/// A `float16` is a sign bit, five bits of exponent and ten of fraction. These are its infinity.
const FLOAT16_INFINITY: u16 = 0x7c00;

/// The gap between neighbouring `float16` values that have the exponent bits `exponent`, from 1 up.
fn float16_step(exponent: u16) -> f64 {
    f64::from(1u32 << exponent) / f64::from(1u32 << 25)
}

fn from_float16(bits: u16) -> f64 {
    let magnitude = match bits & 0x7fff {
        FLOAT16_INFINITY => f64::INFINITY,
        0x7c01.. => f64::NAN,
        finite => {
            let exponent = (finite >> 10).max(1);
            f64::from(finite - ((exponent - 1) << 10)) * float16_step(exponent)
        }
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}

/// The bits of the nearest `float16`; of two that are as near, the even one.
fn to_float16(number: f64) -> u16 {
    let magnitude = match number.abs() {
        65520.0.. => FLOAT16_INFINITY,
        nan if nan.is_nan() => FLOAT16_INFINITY | 1 << 9,
        finite => {
            // The exponent of an `f64` is biased by 1023, and that of a `float16` by 15.
            let exponent = ((finite.to_bits() >> 52) as u16).saturating_sub(1023 - 15).max(1);
            ((exponent - 1) << 10) + (finite / float16_step(exponent)).round_ties_even() as u16
        }
    };
    u16::from(number.is_sign_negative()) << 15 | magnitude
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_float16_is_read_and_is_the_nearest_to_the_numbers_around_it() {
        for bits in 0..=u16::MAX {
            let (number, expected) = (from_float16(bits), half::f16::from_bits(bits).to_f64());
            if expected.is_nan() {
                assert!(number.is_nan() && from_float16(to_float16(number)).is_nan());
                continue;
            }
            assert_eq!((number.to_bits(), to_float16(number)), (expected.to_bits(), bits));
            if number.is_finite() {
                let midpoint = number.midpoint(from_float16(bits + 1).clamp(-65536.0, 65536.0));
                let around = [-1, 0, 1].map(|step| midpoint.to_bits().wrapping_add_signed(step));
                let nearest = around.map(|bits| to_float16(f64::from_bits(bits)));
                assert_eq!(nearest, [bits, bits.next_multiple_of(2), bits + 1]);
            }
        }
    }
}
