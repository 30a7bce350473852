//! The three range queries, for one range or many.

use concestor::__private::{
    CHUNK, Class, Direction, Key, NONE, Number, Span, check_range, with_key_type,
};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat};

use super::held::Held;
use super::spans::{Spans, empty_range};
use crate::array::{Array, new_array};
use crate::batch::fill_chunks;
use crate::failure::{Failure, Result, brief};
use crate::input::{Ints, Item, Numbers, Rounding};
use crate::{Object, output};

/// What a call asks about.
enum Asked {
    One(usize, usize),
    Many(Box<Spans>),
}

impl Held {
    #[inline(always)]
    fn asked(&self, start: &Object, stop: &Object) -> Result<Asked> {
        let (start, stop) = match (Item::small_int(start), Item::small_int(stop)) {
            (Some(start), Some(stop)) => (start.into(), stop.into()),
            _ => match (Ints::new(start, "start")?, Ints::new(stop, "stop")?) {
                (Ints::One(start), Ints::One(stop)) => (start, stop),
                (starts, stops) => {
                    let (mut starts, mut stops) = (starts.into_array(), stops.into_array());
                    let batch = Array::broadcast([("start", &mut starts), ("stop", &mut stops)])?;
                    return Ok(Asked::Many(Box::new(Spans {
                        starts,
                        stops,
                        batch,
                        len: self.len,
                    })));
                }
            },
        };
        check_range(start, stop, self.len)?;
        Ok(Asked::One(start as usize, stop as usize))
    }

    /// `argmin` or `argmax`.
    pub fn best_position<'py>(
        &self,
        start: &Object<'py>,
        stop: &Object,
        default: Option<Object<'py>>,
    ) -> Result<Object<'py>> {
        let py = start.py();
        let spans = match self.asked(start, stop)? {
            Asked::One(start, stop) if start == stop => {
                return default.ok_or_else(|| empty_range(start, ""));
            }
            Asked::One(start, stop) => {
                let position = self.read(py, |index| Ok(index.best_position(start, stop)))?;
                return Ok(output::int_or_none(
                    py,
                    position.map_or(NONE, |position| position as u32),
                ));
            }
            Asked::Many(spans) => spans,
        };
        let default = default.map(|default| match Item::of(&default)? {
            Item::Null => Ok(-1),
            Item::Int(int) => i64::try_from(int).map_err(|_| {
                Failure::value(format!("default {} does not fit int64", brief(&default)))
            }),
            _ => {
                Err(Failure::wrong_type("default", "an integer or None for many ranges", &default))
            }
        });
        let default = default.transpose()?;
        output::new_ints(py, spans.batch.shape(), |out| {
            self.read(py, |index| {
                fill_chunks(py, out, index.cost(), |first, out| {
                    spans.answer(first, out, default, |spans, out| {
                        let found = &mut [0; CHUNK][..out.len()];
                        index.best_positions(spans, found);
                        output::widen(found, out);
                    })
                })
            })
        })
    }

    /// `min` or `max`.
    pub fn best_value<'py>(
        &self,
        start: &Object<'py>,
        stop: &Object,
        default: Option<Object<'py>>,
    ) -> Result<Object<'py>> {
        let py = start.py();
        let spans = match self.asked(start, stop)? {
            Asked::One(start, stop) if start == stop => {
                return default.ok_or_else(|| empty_range(start, ""));
            }
            Asked::One(start, stop) => {
                return self.scalar(py, self.read(py, |index| Ok(index.best_value(start, stop)))?);
            }
            Asked::Many(spans) => spans,
        };
        let default = default.map(|default| self.default_bits(&default)).transpose()?;
        with_key_type!(self.spec.dtype.width, K => new_array(py, spans.batch.shape(), &self.dtype, |out: &mut [K]| {
            self.read(py, |index| {
                fill_chunks(py, out, index.cost(), |first, out| {
                    spans.answer(first, out, default.map(K::truncate), |spans, out| index.best_values(spans, out))
                })
            })
        }))
    }

    fn default_bits(&self, default: &Object) -> Result<u64> {
        let dtype = &self.spec.dtype;
        let Numbers::One(number) = Numbers::new(default, "default", dtype, Rounding::Exact)? else {
            return Err(Failure::wrong_type("default", "one value", default));
        };
        dtype.hold(number).ok_or_else(|| {
            Failure::value(format!(
                "default {} cannot be held by the result, whose dtype is {dtype}",
                brief(default)
            ))
        })
    }

    /// A value as a Python scalar; a time, as a NumPy scalar.
    #[inline]
    fn scalar<'py>(&self, py: Python<'py>, bits: u64) -> Result<Object<'py>> {
        Ok(match (self.spec.dtype.class, self.spec.dtype.number(bits)) {
            (Class::Time, _) => {
                let fill = |out: &mut [u64]| {
                    out.fill(bits);
                    Ok(())
                };
                new_array(py, &[1], &self.dtype, fill)?.get_item(0)?
            }
            (Class::Bool, _) => PyBool::new(py, bits != 0).to_owned().into_any(),
            (Class::Unsigned, _) => {
                let Ok(int) = bits.into_pyobject(py);
                int.into_any()
            }
            (_, Number::Int(int)) => output::int(py, int as i64),
            (_, Number::Float(float)) => PyFloat::new(py, float).into_any(),
        })
    }

    /// `first_below` or `first_above`.
    pub fn first_beyond<'py>(
        &self,
        threshold: &Object<'py>,
        start: Option<&Object>,
        stop: Option<&Object>,
    ) -> Result<Object<'py>> {
        let py = threshold.py();
        let rounding =
            if self.spec.direction == Direction::Min { Rounding::Up } else { Rounding::Down };
        let thresholds = Numbers::new(threshold, "threshold", &self.spec.dtype, rounding)?;
        let starts = start.map_or(Ok(Ints::One(0)), |start| Ints::new(start, "start"))?;
        let stops = stop.map_or(Ok(Ints::One(self.len as i128)), |stop| Ints::new(stop, "stop"))?;
        let (mut thresholds, mut starts, mut stops) = match (thresholds, starts, stops) {
            (Numbers::One(threshold), Ints::One(start), Ints::One(stop)) => {
                check_range(start, stop, self.len)?;
                let position = self.read(py, |index| {
                    Ok(index.first_beyond(threshold, start as usize, stop as usize))
                })?;
                return Ok(output::int_or_none(
                    py,
                    position.map_or(NONE, |position| position as u32),
                ));
            }
            (thresholds, starts, stops) => (thresholds, starts.into_array(), stops.into_array()),
        };
        let batch = Array::broadcast([
            ("threshold", thresholds.array()),
            ("start", &mut starts),
            ("stop", &mut stops),
        ])?;
        let spans = Spans { starts, stops, batch, len: self.len };
        output::new_ints(py, spans.batch.shape(), |out| {
            self.read(py, |index| {
                fill_chunks(py, out, 16 * index.cost(), |first, out| {
                    let (ranges, scratch) =
                        (&mut [Span::default(); CHUNK][..out.len()], &mut [0; CHUNK][..out.len()]);
                    spans.read(first, ranges, true)?;
                    for ((threshold, range), out) in
                        thresholds.read(first, scratch).zip(ranges).zip(out)
                    {
                        let (start, stop) = range.ends();
                        *out = index
                            .first_beyond(threshold, start, stop)
                            .map_or(-1, |position| position as i64);
                    }
                    Ok(())
                })
            })
        })
    }
}
