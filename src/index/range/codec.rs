//! Values to unsigned keys and back, so that every question becomes "which key is least?".
//!
//! The best value, lowest or highest, has the least key. NaN has the greatest, and `-0.0` has the
//! key of `0.0`. Apart from those two the map is one to one, so the keys are the only copy of the
//! values. Saved files hold keys: this map is part of the format, and lasts.

use super::{Class, Dtype};
use crate::cpu;
use crate::rmq::Key;

/// Which end of the order is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The least value.
    Min,
    /// The greatest value.
    Max,
}

/// The map for one dtype and direction.
#[derive(Clone, Copy)]
pub struct Codec {
    class: Class,
    width: usize,
    direction: Direction,
    /// The bits that differ between an integer and its key: the sign, if it has one, and for
    /// [`Direction::Max`] all of them. So signed and unsigned integers share their loops.
    toggled: u64,
}

impl Codec {
    /// The map for `dtype`.
    pub fn new(dtype: &Dtype, direction: Direction) -> Self {
        let codec = Self { class: dtype.class, width: dtype.width, direction, toggled: 0 };
        let sign = if dtype.class == Class::Signed { codec.sign() } else { 0 };
        Self { toggled: codec.flip() ^ sign, ..codec }
    }

    /// The same map, which is for `class` and as wide as `K`, in a form that the compiler can see
    /// through.
    #[inline(always)]
    pub fn specialised<K>(self, class: Class) -> Self {
        Self { class, width: size_of::<K>(), ..self }
    }

    /// The greatest key.
    #[inline(always)]
    fn mask(self) -> u64 {
        u64::MAX >> (64 - 8 * self.width)
    }

    #[inline(always)]
    fn sign(self) -> u64 {
        1 << (8 * self.width - 1)
    }

    #[inline(always)]
    fn flip(self) -> u64 {
        if self.direction == Direction::Max { self.mask() } else { 0 }
    }

    /// Which end of the order has the least key.
    pub fn direction(self) -> Direction {
        self.direction
    }

    /// The bits of infinity, for a float.
    #[inline(always)]
    pub fn infinity(self) -> u64 {
        match self.width {
            2 => 0x7c00,
            4 => f32::INFINITY.to_bits().into(),
            _ => f64::INFINITY.to_bits(),
        }
    }

    /// The bits of NaN, for a type that has one.
    #[inline(always)]
    pub fn nan(self) -> u64 {
        match self.class {
            // Infinity with the top bit of the fraction set.
            Class::Float => self.infinity() | self.infinity() >> 1,
            _ => self.sign(),
        }
    }

    /// Whether `bits` are NaN or "not a time".
    #[inline(always)]
    pub fn is_nan(self, bits: u64) -> bool {
        match self.class {
            Class::Float => bits & !self.sign() > self.infinity(),
            Class::Time => bits == self.sign(),
            _ => false,
        }
    }

    /// Whether `bits` are `-0.0`.
    #[inline(always)]
    pub fn is_negative_zero(self, bits: u64) -> bool {
        self.class == Class::Float && bits == self.sign()
    }

    /// Whether `bits` are one of those two, which keys do not tell apart from other values.
    #[inline(always)]
    pub fn is_special(self, bits: u64) -> bool {
        self.is_nan(bits) | self.is_negative_zero(bits)
    }

    /// The bits of `-0.0`.
    pub fn negative_zero(self) -> u64 {
        self.sign()
    }

    /// The key of a value. Neighbouring values have neighbouring keys.
    #[inline(always)]
    pub fn encode(self, bits: u64) -> u64 {
        let (sign, flip) = (self.sign(), self.flip());
        match self.class {
            Class::Bool => u64::from(bits != 0) ^ flip,
            Class::Unsigned | Class::Signed => bits ^ self.toggled,
            // "Not a time" starts as key 0. Flipping sends it to the top, and so does a step down.
            Class::Time => (bits ^ sign ^ flip).wrapping_sub(u64::from(flip == 0)),
            Class::Float => {
                // Masks rather than branches, so that a loop of these vectorises.
                let magnitude = bits & !sign;
                let negative = 0u64.wrapping_sub(bits >> (8 * self.width - 1));
                let ordered = sign.wrapping_add((magnitude ^ negative).wrapping_sub(negative));
                let excess = self.infinity().wrapping_sub(magnitude) & self.mask();
                let nan = 0u64.wrapping_sub(excess >> (8 * self.width - 1));
                (ordered ^ flip | nan) & self.mask()
            }
        }
    }

    /// The value of a key.
    #[inline(always)]
    pub fn decode(self, key: u64) -> u64 {
        let (sign, flip) = (self.sign(), self.flip());
        match self.class {
            Class::Bool => (key ^ flip) & 1,
            Class::Unsigned | Class::Signed => key ^ self.toggled,
            Class::Time => key.wrapping_add(u64::from(flip == 0)) ^ flip ^ sign,
            Class::Float => {
                let ordered = key ^ flip;
                let bits = if ordered >= sign { ordered - sign } else { sign | (sign - ordered) };
                if key == self.mask() { self.nan() } else { bits }
            }
        }
    }

    /// Whether any of `values` is NaN or `-0.0`.
    #[inline(never)]
    pub fn any_special<K: Key>(self, values: &mut [K]) -> bool {
        let mut any = false;
        if matches!(self.class, Class::Float | Class::Time) {
            self.for_each(values, |codec, &mut value| any |= codec.is_special(value.into()));
        }
        any
    }

    /// Turns values into keys.
    #[inline(never)]
    pub fn encode_all<K: Key>(self, values: &mut [K]) {
        self.for_each(values, |codec, value| {
            *value = K::from_low_bits(codec.encode((*value).into()))
        });
    }

    /// Turns keys into values.
    #[inline(never)]
    pub fn decode_all<K: Key>(self, keys: &mut [K]) {
        self.for_each(keys, |codec, key| *key = K::from_low_bits(codec.decode((*key).into())));
    }

    /// One loop per class, each with a codec that the compiler can see through and so vectorise.
    #[inline(always)]
    fn for_each<K: Key>(self, items: &mut [K], mut apply: impl FnMut(Self, &mut K)) {
        macro_rules! each_as {
            ($class:expr) => {
                for item in items {
                    apply(self.specialised::<K>($class), item);
                }
            };
        }
        cpu::vectorised(
            #[inline(always)]
            // The constant conditions keep the compiler from making loops for types that do not exist.
            || match self.class {
                Class::Bool if const { size_of::<K>() == 1 } => each_as!(Class::Bool),
                Class::Float if const { size_of::<K>() > 1 } => each_as!(Class::Float),
                Class::Time if const { size_of::<K>() == 8 } => each_as!(Class::Time),
                _ => each_as!(Class::Unsigned),
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Ordering;

    use super::*;

    #[test]
    fn every_16_bit_value_keeps_its_order_and_comes_back() {
        cpu::on_every_back_end(|| {
            for name in ["uint16", "int16", "float16"] {
                for (direction, better) in
                    [(Direction::Min, Ordering::Less), (Direction::Max, Ordering::Greater)]
                {
                    let dtype: Dtype = name.parse().unwrap();
                    let codec = Codec::new(&dtype, direction);
                    let mut keys: Vec<u16> = (0..=u16::MAX).collect();
                    codec.encode_all(&mut keys);
                    let mut decoded = keys.clone();
                    codec.decode_all(&mut decoded);
                    for (bits, decoded) in (0..).zip(decoded) {
                        let special = codec.is_nan(bits).then_some(codec.nan());
                        let plain = if codec.is_negative_zero(bits) { 0 } else { bits };
                        assert_eq!(u64::from(decoded), special.unwrap_or(plain));
                    }
                    keys.sort_unstable();
                    keys.dedup();
                    codec.decode_all(&mut keys);
                    keys.pop_if(|last| codec.is_nan((*last).into()));
                    let number = |bits: u16| dtype.number(bits.into());
                    assert!(
                        keys.windows(2)
                            .all(|pair| number(pair[0]).compare(number(pair[1])) == Some(better))
                    );
                }
            }
        });
    }
}
