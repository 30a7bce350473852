//! The `start` and `stop` of a batch, read and checked a chunk at a time.

use std::ops::Range;

use crate::api::column::{IntColumn, check_position, check_range, check_rows, exact};
use crate::cpu::vectorised;
use crate::error::{Error, Result};
use crate::parallel::{CHUNK, for_each_chunk};
use crate::rmq::Unchecked;

/// The half-open ranges of a batch, as two columns of one length.
#[derive(Clone, Copy)]
#[must_use]
pub struct Ranges<'a> {
    starts: &'a dyn IntColumn,
    stops: &'a dyn IntColumn,
    lanes: Option<&'a dyn IntColumn>,
    clip: bool,
    nullable: bool,
}

/// What ranges must lie within.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// Of the array, or of each lane.
    pub len: usize,
    /// How many lanes there are, if the index has an axis.
    pub lanes: Option<usize>,
}

/// [`check_range`], after moving each end that is outside the array to its nearest edge.
///
/// # Errors
/// If the range is still reversed.
#[inline]
pub fn clip_range(start: i128, stop: i128, len: usize) -> Result<Range<usize>> {
    check_range(start.clamp(0, len as i128), stop.clamp(0, len as i128), len)
}

/// The error for an empty range with no default.
#[cold]
pub(super) fn empty_range(start: i128, position: String) -> Error {
    let position =
        if position.is_empty() { position } else { format!(" (at position {position})") };
    Error::invalid(format!(
        "the range is empty: start and stop are both {start}{position}; pass the option default to allow that"
    ))
}

impl<'a> Ranges<'a> {
    /// The `start` or `stop` that stands for null, if the ranges are [`nullable`](Self::nullable).
    pub const NULL: i64 = i64::MIN;

    /// The range in each row is `start..stop`.
    pub fn new(starts: &'a dyn IntColumn, stops: &'a dyn IntColumn) -> Self {
        Self { starts, stops, lanes: None, clip: false, nullable: false }
    }

    /// Whether to cut each range to the array, as [`clip_range`] does.
    pub fn clip(self, clip: bool) -> Self {
        Self { clip, ..self }
    }

    /// Whether an end that is [`NULL`](Self::NULL) makes its range empty, rather than an error.
    pub fn nullable(self, nullable: bool) -> Self {
        Self { nullable, ..self }
    }

    /// Gives the lane of each range, for an index [with lanes](super::AnyRange::with_lanes).
    pub fn in_lanes(self, lanes: &'a dyn IntColumn) -> Self {
        Self { lanes: Some(lanes), ..self }
    }

    /// Checks the ranges as a query on `len` values would, and writes each one's start and stop. It
    /// is for code that answers them some other way.
    pub fn resolve(&self, len: usize, allow_empty: bool, out: &mut [[i64; 2]]) -> Result<()> {
        let extent = Extent { len: len.min(i64::MAX as usize), lanes: None };
        self.check_rows(extent, out.len())?;
        for_each_chunk(out, 1, |first, out| {
            let pair = |start, stop| [start as i64, stop as i64];
            self.read(extent, first, out, pair, allow_empty.then_some(&mut [false; CHUNK]))
                .map(drop)
        })
    }

    /// The number of rows.
    pub(in crate::api) fn len(&self) -> usize {
        self.starts.len()
    }

    /// How an error names a row.
    pub(super) fn position(&self, row: usize) -> String {
        self.starts.position(row)
    }

    /// Refuses the columns unless each has a row for each of the `answers`, and they have lanes if
    /// the index does.
    pub(super) fn check_rows(&self, extent: Extent, answers: usize) -> Result<()> {
        if self.lanes.is_some() != extent.lanes.is_some() {
            return Err(lanes_mismatch());
        }
        let lanes = self.lanes.map_or(answers, |lanes| lanes.len());
        check_rows(answers, [self.starts.len(), self.stops.len(), lanes])
    }

    /// Fills `out` with `span(start, stop)` for the ranges from `first`, counted from the start of
    /// the first lane. Returns whether any is empty. If so they are marked in `is_empty`, or without
    /// that are an error.
    #[inline(never)]
    pub(super) fn read<S>(
        &self,
        extent: Extent,
        first: usize,
        out: &mut [S],
        span: impl Fn(usize, usize) -> S,
        is_empty: Option<&mut [bool; CHUNK]>,
    ) -> Result<bool> {
        let len = extent.len as i64;
        if let Some(ranges) = self.in_place().map(|all| all.from(first))
            && make_spans(ranges, len, out, &span)
        {
            (0..out.len()).step_by(8).for_each(|row| ranges.prefetch(row + 2 * CHUNK));
            return Ok(false);
        }
        let mut scratch = [[0; CHUNK]; 2];
        let [starts, stops] = scratch.each_mut().map(|chunk| &mut chunk[..out.len()]);
        self.starts.read(first, starts, i64::MAX);
        self.stops.read(first, stops, i64::MAX);
        if self.nullable | self.clip {
            self.adjust(len, starts, stops);
        }
        let all_plain = make_spans(Unchecked { starts, stops }, len, out, &span);
        if !all_plain {
            self.check(extent.len, first, [starts, stops], is_empty)?;
        }
        if let (Some(column), Some(count)) = (self.lanes, extent.lanes) {
            let lanes = &mut [0; CHUNK][..out.len()];
            column.read(first, lanes, i64::MAX);
            for (i, out) in out.iter_mut().enumerate() {
                let offset = check_position("lane", lanes[i].into(), count)? * extent.len;
                *out = span(offset + starts[i] as usize, offset + stops[i] as usize);
            }
        }
        Ok(!all_plain)
    }

    /// The ranges where they lie, if they are the usual ones: `int64`, and with nothing to adjust.
    pub(super) fn in_place(&self) -> Option<Unchecked<'a>> {
        if self.lanes.is_some() || self.clip || self.nullable {
            return None;
        }
        Some(Unchecked { starts: self.starts.as_i64()?, stops: self.stops.as_i64()? })
    }

    /// Empties the ranges that have a null end, and clips the rest, as far as either is asked for.
    fn adjust(&self, len: i64, starts: &mut [i64], stops: &mut [i64]) {
        let (least, most) = if self.clip { (0, len) } else { (i64::MIN, i64::MAX) };
        let nullable = self.nullable;
        vectorised(
            #[inline(always)]
            || {
                for (start, stop) in starts.iter_mut().zip(stops) {
                    let is_null = nullable & ((*start == Self::NULL) | (*stop == Self::NULL));
                    let adjusted = |end: i64| if is_null { 0 } else { end.max(least).min(most) };
                    (*start, *stop) = (adjusted(*start), adjusted(*stop));
                }
            },
        );
    }

    fn check(
        &self,
        len: usize,
        first: usize,
        [starts, stops]: [&[i64]; 2],
        mut is_empty: Option<&mut [bool; CHUNK]>,
    ) -> Result<()> {
        for (i, (&start, &stop)) in starts.iter().zip(stops).enumerate() {
            let row = first + i;
            if let Err(error) = check_range(start.into(), stop.into(), len) {
                let (start, stop) = (exact(self.starts, row, start), exact(self.stops, row, stop));
                let error = check_range(start, stop, len).err().unwrap_or(error);
                return Err(error.at(self.starts.position(row)));
            }
            match &mut is_empty {
                Some(is_empty) => is_empty[i] = start == stop,
                None if start < stop => {}
                None => return Err(empty_range(start.into(), self.starts.position(row))),
            }
        }
        Ok(())
    }
}

/// Fills `out` with `span(start, stop)`, and returns whether every range is within `len` and not empty.
fn make_spans<S>(
    ranges: Unchecked,
    len: i64,
    out: &mut [S],
    span: &impl Fn(usize, usize) -> S,
) -> bool {
    vectorised(
        #[inline(always)]
        || {
            // With both ends not negative, neither difference can overflow.
            let mut signs = 0;
            for ((&start, &stop), out) in ranges.starts.iter().zip(ranges.stops).zip(&mut *out) {
                *out = span(start as usize, stop as usize);
                signs |= start
                    | stop
                    | stop.wrapping_sub(start).wrapping_sub(1)
                    | len.wrapping_sub(stop);
            }
            signs >= 0
        },
    )
}

/// The error for a query that has no lanes where the index has them, or the reverse.
#[cold]
pub(super) fn lanes_mismatch() -> Error {
    Error::invalid("ranges must be given `in_lanes` if the index has an axis, and only then")
}
