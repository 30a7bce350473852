//! Writing the best values: in their own dtype, or as floats if they are integers that need a NaN.

use std::hint::select_unpredictable as select;

use crate::cpu;
use crate::error::{Error, Result};
use crate::index::{Class, Codec, Direction, Dtype, Number, with_key_type};
use crate::rmq::Key;

/// Which of some windows have no answer.
#[derive(Clone, Copy)]
pub enum Blanks<'a, K> {
    None,
    /// Those whose byte is not zero.
    Flagged(&'a [u8]),
    /// Those whose best value is this one.
    Equal(K),
}

impl<K: Key> Blanks<'_, K> {
    /// The same, without the first `count` windows.
    pub fn skip(self, count: usize) -> Self {
        if let Self::Flagged(flags) = self { Self::Flagged(&flags[count..]) } else { self }
    }

    /// Sets `out[i]` to `answer(best[i], is_blank)`.
    #[inline(always)]
    fn map<T>(self, best: &[K], out: &mut [T], mut answer: impl FnMut(K, bool) -> T) {
        let pairs = out.iter_mut().zip(best);
        match self {
            Self::Flagged(flags) => {
                for ((out, &best), &flag) in pairs.zip(flags) {
                    *out = answer(best, flag != 0);
                }
            }
            Self::Equal(blank) => {
                for (out, &best) in pairs {
                    *out = answer(best, best == blank);
                }
            }
            Self::None => {
                for (out, &best) in pairs {
                    *out = answer(best, false);
                }
            }
        }
    }
}

/// The form in which values are written.
#[derive(Clone, Copy)]
pub struct Writer<'a> {
    /// That of the values.
    pub dtype: &'a Dtype,
    /// Whether they are integers or booleans, and are written as `f64`.
    pub as_floats: bool,
}

impl Writer<'_> {
    /// The bytes in an answer.
    pub fn width(self) -> usize {
        if self.as_floats { size_of::<f64>() } else { self.dtype.width }
    }

    /// The bits of "no answer", if there are any.
    fn nan(self) -> Result<u64> {
        match (self.as_floats, self.dtype.has_nan()) {
            (true, _) => Ok(f64::NAN.to_bits()),
            (false, true) => Ok(Codec::new(self.dtype, Direction::Min).nan()),
            (false, false) => Err(Error::invalid(format!(
                "a window has too few values for an answer, and {} has no NaN: ask for argmin or \
                 argmax, or pass floats",
                self.dtype
            ))),
        }
    }

    /// Fills `out` with "no answer".
    pub fn blank(self, out: &mut [u8]) -> Result<()> {
        if !out.is_empty() {
            let nan = self.nan()?;
            with_key_type!(self.width(), K => {
                bytemuck::cast_slice_mut(out).fill(K::from_low_bits(nan));
            });
        }
        Ok(())
    }

    /// Fills `out` with the values whose bits are `best[i] ^ flip`, but for the `blanks`.
    #[inline(never)]
    pub fn write<K: Key>(
        self,
        best: &[K],
        flip: K,
        blanks: Blanks<K>,
        out: &mut [u8],
    ) -> Result<()> {
        if self.as_floats {
            return self.write_floats(best, flip, blanks, bytemuck::cast_slice_mut(out));
        }
        let nan = K::from_low_bits(match blanks {
            Blanks::None => 0,
            Blanks::Flagged(flags)
                if !self.dtype.has_nan() && flags[..best.len()].iter().all(|&flag| flag == 0) =>
            {
                0
            }
            _ => self.nan()?,
        });
        let out: &mut [K] = bytemuck::cast_slice_mut(out);
        cpu::vectorised(
            #[inline(always)]
            move || {
                let flipped = |best: K| K::from_low_bits(best.into() ^ flip.into());
                blanks.map(best, out, |best, blank| select(blank, nan, flipped(best)));
            },
        );
        Ok(())
    }

    fn write_floats<K: Key>(
        self,
        best: &[K],
        flip: K,
        blanks: Blanks<K>,
        out: &mut [f64],
    ) -> Result<()> {
        // AVX2 cannot convert 64-bit integers. But an integer below 2⁵², put in the fraction of the
        // float 2⁵², makes the float that is their sum. Signed integers are raised by 2⁵¹ first.
        const BASE: f64 = (1u64 << 52) as f64;
        const FRACTION: u64 = (1 << 52) - 1;
        let (sign, raise): (u64, u64) = match self.dtype.class {
            Class::Signed => (1 << (8 * size_of::<K>() - 1), 1 << 51),
            _ => (0, 0),
        };
        let floats = &mut *out;
        let all_bits = cpu::vectorised(
            #[inline(always)]
            move || {
                let (to_unsigned, shift) = (flip.into() ^ sign, raise.wrapping_sub(sign));
                let (zero, mut all_bits) = (BASE + raise as f64, 0);
                blanks.map(best, floats, |best, blank| {
                    let raised = (best.into() ^ to_unsigned).wrapping_add(shift);
                    all_bits |= select(blank || size_of::<K>() < 8, 0, raised);
                    let float = f64::from_bits(BASE.to_bits() | raised & FRACTION) - zero;
                    select(blank, f64::NAN, float)
                });
                all_bits
            },
        );
        if all_bits <= FRACTION {
            return Ok(());
        }
        // Some answer is too large for that. The blanks have their NaN already.
        for (&best, out) in best.iter().zip(out).filter(|(_, out)| !out.is_nan()) {
            *out = exactly(self.dtype.number(best.into() ^ flip.into()))?;
        }
        Ok(())
    }
}

/// The float that equals an integer, if there is one.
fn exactly(integer: Number) -> Result<f64> {
    let float = integer.to_f64();
    if integer.compare(Number::Float(float)).is_some_and(|order| order.is_eq()) {
        return Ok(float);
    }
    Err(Error::invalid(format!(
        "a row may have no answer, so the answers are float64, but that would round {integer}: \
         ask for argmin or argmax, which give positions"
    )))
}
