//! The `start` and `stop` of a call, as one range or a batch of them.

use std::ops::Range;

use concestor::__private::collect;
use concestor::ErrorKind;
use concestor::column::check_range;
use concestor::range::{Ranges, clip_range};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::Object;
use crate::array::{Array, new_array};
use crate::failure::Result;
use crate::input::{Gaps, Input, Ints, Item, Numbers, Role};

/// For an end that is not an integer.
const USE_POSITIONS: &str =
    "the ends of a range are positions, which searchsorted finds for times or other sorted labels";

/// The argument `start`, if it was passed. `None` is then a null, and not the default.
pub struct Start<'a, 'py>(pub Option<Borrowed<'a, 'py, PyAny>>);

impl<'a, 'py> FromPyObject<'a, 'py> for Start<'a, 'py> {
    type Error = std::convert::Infallible;

    #[inline(always)]
    fn extract(object: Borrowed<'a, 'py, PyAny>) -> Result<Self, Self::Error> {
        Ok(Self(Some(object)))
    }
}

/// The arguments that say which ranges a call is about.
#[derive(Clone, Copy)]
pub struct GivenEnds<'a, 'py> {
    /// `None` for 0.
    pub start: Option<&'a Object<'py>>,
    /// `None` for the length.
    pub stop: Option<&'a Object<'py>>,
    pub clip: bool,
    /// Whether there is a default, so that a null end makes an empty range.
    pub nullable: bool,
}

/// One range, which has been checked, or a batch, which the core will check.
pub enum OneOrBatch {
    One(Range<usize>),
    Batch(Box<RangeArrays>),
}

/// The columns of a batch, broadcast together.
pub struct RangeArrays {
    starts: Array,
    stops: Array,
    lanes: Option<Array>,
    clip: bool,
    has_nulls: bool,
}

impl RangeArrays {
    pub fn ranges(&self) -> Ranges<'_> {
        let ranges =
            Ranges::new(&self.starts, &self.stops).clip(self.clip).nullable(self.has_nulls);
        self.lanes.as_ref().map_or(ranges, |lanes| ranges.in_lanes(lanes))
    }

    /// Of the result.
    pub fn shape(&self) -> &[usize] {
        self.starts.layout().shape()
    }
}

impl GivenEnds<'_, '_> {
    /// Reads the ranges of `len` values. If there is an axis, `lanes` is the shape that is left
    /// without it. Any `thresholds` are broadcast with the ranges.
    #[inline(always)]
    pub fn read(
        self,
        len: usize,
        lanes: Option<&[usize]>,
        thresholds: Option<&mut Numbers>,
    ) -> Result<OneOrBatch> {
        // The two usual calls have a short way in.
        if let (Some(start), Some(stop), None, None) = (self.start, self.stop, lanes, &thresholds) {
            if let (Some(start), Some(stop)) = (Item::small_int(start), Item::small_int(stop)) {
                return self.one(start.into(), stop.into(), len);
            } else if let Some(batch) = self.of_int_arrays(start, stop) {
                return batch.map(OneOrBatch::Batch);
            }
        }
        self.read_any(len, lanes, thresholds)
    }

    #[inline(always)]
    fn one(self, start: i128, stop: i128, len: usize) -> Result<OneOrBatch> {
        let range =
            if self.clip { clip_range(start, stop, len) } else { check_range(start, stop, len) };
        Ok(OneOrBatch::One(range?))
    }

    #[inline(never)]
    fn of_int_arrays(self, start: &Object, stop: &Object) -> Option<Result<Box<RangeArrays>>> {
        let (starts, stops) = (Array::of_ints(start)?, Array::of_ints(stop)?);
        let mut batch =
            Box::new(RangeArrays { starts, stops, lanes: None, clip: self.clip, has_nulls: false });
        Some(
            Array::broadcast([("start", &mut batch.starts), ("stop", &mut batch.stops)])
                .map(|()| batch),
        )
    }

    #[inline(never)]
    fn read_any(
        self,
        len: usize,
        lanes: Option<&[usize]>,
        thresholds: Option<&mut Numbers>,
    ) -> Result<OneOrBatch> {
        let gaps = Gaps::new(Role::Positions, Ranges::NULL);
        let (too_large, allowed) =
            ((!self.clip).then_some(ErrorKind::OutOfRange), self.nullable.then_some(&gaps));
        let read = |end: Option<&Object>, name, absent: usize| {
            let Some(end) = end else { return Ok(Ints::One(absent as i128)) };
            if let Some(int) = Item::small_int(end) {
                return Ok(Ints::One(int.into()));
            }
            Input::new(end, name)
                .and_then(|input| Ints::from_input(input, name, too_large, allowed))
                .map_err(|failure| {
                    failure.with_advice::<PyTypeError>(end.py(), name, USE_POSITIONS)
                })
        };
        let (starts, stops) = (read(self.start, "start", 0)?, read(self.stop, "stop", len)?);
        let has_nulls = gaps.found.get();
        if let (Ints::One(start), Ints::One(stop), None, None | Some(Numbers::One(_))) =
            (&starts, &stops, lanes, thresholds.as_deref())
        {
            return if has_nulls { self.one(0, 0, len) } else { self.one(*start, *stop, len) };
        }
        let (mut starts, mut stops) = (starts.into_array(), stops.into_array());
        let mut lanes = lanes.map(lane_numbers).transpose()?;
        let (start, stop) = (("start", &mut starts), ("stop", &mut stops));
        let threshold = thresholds.map(|thresholds| ("threshold", thresholds.array()));
        match (threshold, lanes.as_mut().map(|lanes| ("values without its axis", lanes))) {
            (None, None) => Array::broadcast([start, stop]),
            (Some(threshold), None) => Array::broadcast([threshold, start, stop]),
            (None, Some(lanes)) => Array::broadcast([start, stop, lanes]),
            (Some(threshold), Some(lanes)) => Array::broadcast([threshold, start, stop, lanes]),
        }?;
        Ok(OneOrBatch::Batch(Box::new(RangeArrays {
            starts,
            stops,
            lanes,
            clip: self.clip,
            has_nulls,
        })))
    }
}

/// The number of each lane, in an array of `shape`.
fn lane_numbers(shape: &[usize]) -> Result<Array> {
    let count: usize = shape.iter().product();
    crate::output::check_fits(8 * count as u128, shape)?;
    Ok(Array::from_vec(collect((0..count).map(|lane| lane as i64))?, shape))
}

/// The ranges of a call on `len` values, checked: an array whose last axis is start and stop.
#[pyfunction(name = "_checked_ranges")]
pub fn checked_ranges<'py>(
    start: &Object<'py>,
    stop: Option<&Object<'py>>,
    len: usize,
    clip: bool,
    has_default: bool,
) -> Result<Object<'py>> {
    let int64 = numpy::dtype::<i64>(start.py());
    let batch = match (GivenEnds { start: Some(start), stop, clip, nullable: has_default })
        .read(len, None, None)?
    {
        OneOrBatch::Batch(batch) => *batch,
        OneOrBatch::One(range) => {
            let [starts, stops] =
                [range.start, range.end].map(|end| Ints::One(end as i128).into_array());
            RangeArrays { starts, stops, lanes: None, clip, has_nulls: false }
        }
    };
    new_array::<i64>(&[batch.shape(), &[2]].concat(), int64, |out| {
        batch.ranges().resolve(len, has_default, out.as_chunks_mut().0)
    })
}
