//! The range queries and updates, from a call's arguments to its result.

use std::ops::Range;

use concestor::ErrorKind;
use concestor::column::check_position;
use concestor::range::{Direction, Number};
use concestor::{Search, Ties};
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use super::ends::{GivenEnds, OneOrBatch};
use super::shared::SharedRange;
use crate::array::{Array, check_fits, new_array, new_values};
use crate::failure::{Failure, Result, guarded};
use crate::input::{Ints, Item, Numbers, Passed, Rounding};
use crate::layout::tuple;
use crate::{Object, output};

impl SharedRange {
    #[inline(always)]
    fn ranges(&self, ends: GivenEnds, thresholds: Option<&mut Numbers>) -> Result<OneOrBatch> {
        ends.read(self.len, self.lanes.as_ref().map(|lanes| &lanes.shape[..]), thresholds)
    }

    /// The range, if its ends are plain integers and it holds values, as nearly always in a loop.
    /// No option then makes a difference.
    #[inline(always)]
    fn plain_range(&self, ends: GivenEnds) -> Option<Range<usize>> {
        let (start, stop) = (Item::small_int(ends.start?)?, Item::small_int(ends.stop?)?);
        let range = usize::try_from(start).ok()?..usize::try_from(stop).ok()?;
        (!range.is_empty() && range.end <= self.len && self.lanes.is_none()).then_some(range)
    }

    /// `argmin` or `argmax`.
    #[inline(always)]
    pub fn position<'py>(
        &self,
        py: Python<'py>,
        ends: GivenEnds,
        ties: Ties,
        default: Passed<'py>,
    ) -> Result<Object<'py>> {
        match self.plain_range(ends) {
            Some(range) => Ok(output::int_or_none(py, self.read(py)?.position(range, ties)?)),
            None => self.any_position(py, ends, ties, default.into_default()),
        }
    }

    #[inline(never)]
    fn any_position<'py>(
        &self,
        py: Python<'py>,
        ends: GivenEnds,
        ties: Ties,
        default: Option<Object<'py>>,
    ) -> Result<Object<'py>> {
        let ends = GivenEnds { nullable: default.is_some(), ..ends };
        let (batch, default) = match (self.ranges(ends, None)?, default) {
            (OneOrBatch::One(range), Some(default)) if range.is_empty() => return Ok(default),
            (OneOrBatch::One(range), _) => {
                return Ok(output::int_or_none(py, self.read(py)?.position(range, ties)?));
            }
            (OneOrBatch::Batch(batch), default) => (batch, default),
        };
        if is_nan(default.as_ref())? {
            let index = self.read(py)?;
            return new_array::<i64>(batch.shape(), numpy::dtype::<f64>(py), |out| {
                index.positions(batch.ranges(), ties, Some(-1), out)?;
                let as_float =
                    |position: i64| if position < 0 { f64::NAN } else { position as f64 };
                out.iter_mut().for_each(|out| *out = as_float(*out).to_bits() as i64);
                Ok(())
            });
        }
        let (default, index) =
            (default.as_ref().map(default_position).transpose()?, self.read(py)?);
        output::ints(py, batch.shape(), |out| index.positions(batch.ranges(), ties, default, out))
    }

    /// `min` or `max`.
    #[inline(always)]
    pub fn value<'py>(
        &self,
        py: Python<'py>,
        ends: GivenEnds,
        default: Passed<'py>,
    ) -> Result<Object<'py>> {
        let Some(range) = self.plain_range(ends) else {
            return self.any_value(py, ends, default.into_default());
        };
        let bits = self.read(py)?.value(range)?;
        self.scalar(py, bits)
    }

    #[inline(never)]
    fn any_value<'py>(
        &self,
        py: Python<'py>,
        ends: GivenEnds,
        default: Option<Object<'py>>,
    ) -> Result<Object<'py>> {
        let ends = GivenEnds { nullable: default.is_some(), ..ends };
        let (batch, given) = match (self.ranges(ends, None)?, default) {
            (OneOrBatch::One(range), Some(default)) if range.is_empty() => return Ok(default),
            (OneOrBatch::One(range), _) => {
                let bits = self.read(py)?.value(range)?;
                return self.scalar(py, bits);
            }
            (OneOrBatch::Batch(batch), default) => (batch, default),
        };
        let (ranges, shape) = (batch.ranges(), batch.shape());
        if !self.dtype.has_nan() && is_nan(given.as_ref())? {
            let index = self.read(py)?;
            return output::floats(py, shape, |out| index.float_values(ranges, out));
        }
        let default = self.default_value(given.as_ref())?;
        let (dtype, index) = (self.numpy_dtype.bind(py).clone(), self.read(py)?);
        let stored = new_values!(shape, dtype, |out| index.values(ranges, default, out));
        drop(index);
        self.decoded(stored?, given.as_ref())
    }

    /// `first_below`, `last_below`, `first_above` or `last_above`.
    pub fn search<'py>(
        &self,
        search: Search,
        inclusive: bool,
        threshold: &Object<'py>,
        ends: GivenEnds,
    ) -> Result<Object<'py>> {
        let (py, search) = (threshold.py(), search.inclusive(inclusive));
        // Between two neighbours, `< t` is `<` the upper one, and `<= t` is `<=` the lower.
        let rounding = if (self.direction == Direction::Min) != inclusive {
            Rounding::Up
        } else {
            Rounding::Down
        };
        let mut thresholds = self.numbers(threshold, "threshold", rounding)?;
        match (self.ranges(ends, Some(&mut thresholds))?, &thresholds) {
            (OneOrBatch::One(range), &Numbers::One(threshold)) => {
                Ok(output::int_or_none(py, self.read(py)?.search(search, threshold, range)?))
            }
            (OneOrBatch::One(_), _) => unreachable!("many thresholds make a batch"),
            (OneOrBatch::Batch(batch), _) => {
                let index = self.read(py)?;
                output::ints(py, batch.shape(), |out| {
                    index.search_many(search, &thresholds, batch.ranges(), out)
                })
            }
        }
    }

    /// `update`.
    #[inline(always)]
    pub fn update(&self, index: &Object, value: &Object) -> Result<()> {
        // A loop over plain numbers has a path with nothing else on it.
        let float = || Some(Number::Float(value.cast_exact::<PyFloat>().ok()?.value()));
        if let Some(position) = Item::small_int(index).and_then(|at| usize::try_from(at).ok())
            && let Some(value) =
                float().or_else(|| Some(Number::Int(Item::small_int(value)?.into())))
            && self.holds_plain_numbers()
        {
            return Ok(self.write(index.py())?.update(position, value)?);
        }
        self.any_update(index, value)
    }

    #[inline(never)]
    fn any_update(&self, index: &Object, value: &Object) -> Result<()> {
        let py = index.py();
        let values = self.numbers(value, "value", Rounding::Exact)?;
        let (mut positions, mut values) = match (Ints::new(index, "index")?, values) {
            (Ints::One(position), Numbers::One(value)) => {
                let position = check_position("index", position, self.len)?;
                return Ok(self.write(py)?.update(position, value)?);
            }
            (positions, values) => (positions.into_array(), values),
        };
        let shapes = [&positions, values.array()].map(|array| array.layout().clone());
        Array::broadcast([("index", &mut positions), ("value", values.array())])?;
        if !shapes[0].shape().is_empty() && positions.len() != shapes[0].len() {
            // Shapes that stretch past the memory have always been a `MemoryError`.
            check_fits(positions.len() as u128, positions.layout().shape())?;
            let [index, value] = shapes.map(|layout| tuple(layout.shape()));
            return Err(Failure::value(format!(
                "value has shape {value}, which cannot be broadcast to the shape of index, {index}"
            )));
        }
        let mut index = self.write(py)?;
        guarded(|| index.update_many(&positions, &values))
    }
}

/// Whether there is a `default`, and it is a float's NaN.
fn is_nan(default: Option<&Object>) -> Result<bool> {
    Ok(matches!(default.map(Item::of).transpose()?, Some(Item::Float(float)) if float.is_nan()))
}

/// The `default` of a batch of `argmin` or `argmax`.
fn default_position(default: &Object) -> Result<i64> {
    match Item::of(default)? {
        Item::Null => Ok(-1),
        Item::Int(int) => i64::try_from(int).map_err(|_| {
            Failure::showing(ErrorKind::Invalid, default, |int| {
                format!("default {int} does not fit int64")
            })
        }),
        _ => {
            Err(Failure::wrong_type("default", "an integer, None or NaN for many ranges", default))
        }
    }
}
