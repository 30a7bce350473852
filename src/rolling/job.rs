//! One rolling call: the choice of kernel, and the moves of data that it needs.

use bytemuck::cast_slice_mut;

use super::groups::{RowGroups, rows_in, slots_of};
use super::layout::{SeriesOrder, transpose};
use super::lines::LINE;
use super::output::Writer;
use super::positions::Finder;
use super::stream::{Buffers, Stream};
use super::tiles::{Buffer, Shape, Tile, Tiling};
use super::windows::{Reach, Windows};
use super::{Bytes, Input};
use crate::error::Result;
use crate::index::{Direction, NanPolicy, Ties};

/// Starting a series costs as much as moving about this many values. Shorter ones are moved, so that
/// many lie side by side as the columns of a table.
const SHORT_SERIES: usize = 128;
/// The values in such a table.
const SMALL_TABLE: usize = 1024;

/// What is asked of each window, and where the answers go.
pub enum Answers<'a> {
    /// The best value, in its own dtype. The bytes are aligned for that.
    Values(&'a mut [u8]),
    /// The best value of integers or booleans as a float, so that NaN can stand for no answer.
    Floats(&'a mut [f64]),
    /// The position of the best value along the axis, or -1.
    Positions(&'a mut [i64]),
}

/// The values, the windows and the options, all checked. The values are not empty.
pub struct Job<'a> {
    pub input: Input<'a>,
    pub shape: Shape,
    pub direction: Direction,
    pub groups: Option<&'a RowGroups>,
    pub windows: &'a Windows,
    /// At least 1.
    pub min_count: usize,
    pub nan_policy: NanPolicy,
    pub ties: Ties,
}

impl Job<'_> {
    /// Answers every window.
    pub fn answer(&self, answers: Answers) -> Result<()> {
        let (as_floats, out) = match answers {
            Answers::Positions(out) => return self.positions(out),
            Answers::Values(out) => (false, out),
            Answers::Floats(out) => (true, cast_slice_mut(out)),
        };
        let writer = Writer { dtype: self.input.dtype, as_floats };
        match *self.windows {
            Windows::Fixed(reach) if Stream::can_roll(&self.input) => {
                self.fixed_values(reach, writer, out)
            }
            _ => self.with_finder(out, &|job, finder, tile, out| {
                finder.find_values(job, tile, writer, out)
            }),
        }
    }

    fn positions(&self, out: &mut [i64]) -> Result<()> {
        // A finder counts from the start of a group, or of the short series that it takes at once.
        let rows_in_slots = match (slots_of(self.groups), self.series_at_once()) {
            (Some(slots), _) => Some(rows_in(slots)?),
            (None, 1) => None,
            (None, count) => Some((0..count).flat_map(|_| 0..self.shape.rows as u32).collect()),
        };
        self.with_finder(cast_slice_mut(out), &|job, finder, tile, out| {
            let (out, start) = (cast_slice_mut(out), tile.series.start % self.shape.rows);
            finder.find_positions(job, tile, out)?;
            if let Some(rows) = &rows_in_slots {
                let rows = &rows[start..];
                let row = |slot: i64| rows.get(slot as usize).map_or(-1, |&row| row.into());
                out.iter_mut().for_each(|out| *out = row(*out));
            } else if start > 0 {
                out.iter_mut().for_each(|out| *out += if *out < 0 { 0 } else { start as i64 });
            }
            Ok(())
        })
    }

    /// How many series a finder takes at once, laid end to end. It is several if they are short.
    fn series_at_once(&self) -> usize {
        let Shape { outer, rows, inner } = self.shape;
        let is_short = self.groups.is_none() && rows <= SHORT_SERIES / 2;
        if is_short { (SMALL_TABLE / rows).min(outer * inner) } else { 1 }
    }

    /// Calls `work` on each tile, with a job in which each series is contiguous.
    fn with_finder(&self, out: &mut [u8], work: FinderWork) -> Result<()> {
        let (count, bytes_per_query) = (self.series_at_once(), 4 * out.len() / self.shape.len());
        self.series_by_series(out, &|input, shape, out| {
            if count > 1 {
                let job =
                    Job { input, windows: &self.windows.repeated(shape.rows, count)?, ..*self };
                let tiling = Tiling::of_whole_series(shape, count, bytes_per_query);
                return tiling.for_each(out, &|finder, tile, out| {
                    let series = tile.rows.start * shape.rows..tile.rows.end * shape.rows;
                    work(&job, finder, &Tile { rows: 0..series.len(), series }, out)
                });
            }
            // A tile's keys stay in the cache, and two tiles share few of them.
            let rows = self.windows.widest().saturating_mul(4).max(4096);
            // Listed windows have been cut at the ends of groups already.
            let groups = self.groups.filter(|_| matches!(self.windows, Windows::Fixed(_)));
            let (job, tiling) =
                (Job { input, ..*self }, Tiling { shape, groups, rows, bytes_per_query });
            tiling.for_each(out, &|finder, tile, out| work(&job, finder, tile, out))
        })
    }

    fn fixed_values(&self, reach: Reach, writer: Writer, out: &mut [u8]) -> Result<()> {
        let roll = |input: Input, shape: Shape, out: &mut [u8]| {
            let stream = Stream { job: self, input, columns: shape.inner, reach, writer };
            // Each tile reads a window's worth of rows before it has its first answer.
            let rows = reach.width().saturating_mul(16).max((1usize << 16).div_ceil(shape.inner));
            let tiling = Tiling { shape, groups: self.groups, rows, bytes_per_query: 32 };
            tiling.for_each(out, &|buffers, tile, out| stream.roll(tile, buffers, out))
        };
        let Shape { outer, rows, inner } = self.shape;
        if slots_of(self.groups).is_some() {
            self.series_by_series(out, &roll)
        } else if self.groups.is_none() && outer > 1 && rows * inner <= SHORT_SERIES {
            self.short_series(reach, writer, out)
        } else {
            roll(self.input, self.shape, out)
        }
    }

    /// Rolls many short series at once, as the columns of a table.
    fn short_series(&self, reach: Reach, writer: Writer, out: &mut [u8]) -> Result<()> {
        let Shape { rows, inner, .. } = self.shape;
        let (each, width) = (rows * inner, self.input.dtype.width);
        // So many series make whole cache lines of each row of the table.
        let together = (SMALL_TABLE / each).next_multiple_of(LINE / width);
        let tiling = Tiling::of_whole_series(self.shape, together, 16);
        tiling.for_each(out, &|(buffers, room): &mut (Buffers, [Buffer; 3]), tile, out| {
            let (first, count) = (tile.rows.start * each, tile.rows.len());
            let ([table, null_table, answers], len) = (room, count * each);
            let (table, answers) = (table.room(len * width)?, answers.room(out.len())?);
            // The answers' room is free until the table has been made.
            self.input.read(first, &mut answers[..table.len()]);
            transpose(&answers[..table.len()], each, width, table);
            let mut input = Input { bytes: Bytes::InPlace(table), len, ..self.input };
            if let Some(nulls) = self.input.nulls {
                let null_table = null_table.room(len)?;
                transpose(&nulls[first..][..len], each, 1, null_table);
                input.nulls = Some(null_table);
            }
            let stream = Stream { job: self, input, columns: inner * count, reach, writer };
            stream.roll(&Tile { series: 0..rows, rows: 0..rows }, buffers, answers)?;
            transpose(answers, count, writer.width(), out);
            Ok(())
        })
    }

    /// Calls `work(input, shape, out)` with each series of values and of answers contiguous. That
    /// takes a copy of both, unless they are so already.
    fn series_by_series(&self, out: &mut [u8], work: SeriesWork) -> Result<()> {
        let (Shape { outer, rows, inner }, slots) = (self.shape, slots_of(self.groups));
        if inner == 1 && slots.is_none() {
            return work(self.input, self.shape, out);
        }
        let (order, len) = (SeriesOrder { shape: self.shape, slots }, self.input.len);
        let [values, answers] = &mut <[Buffer; 2]>::default();
        let (values, answers) =
            (values.room(len * self.input.dtype.width)?, answers.room(out.len())?);
        order.arrange(&self.input, values)?;
        let nulls = self.input.nulls.map(|nulls| order.arrange_bytes(nulls)).transpose()?;
        let input = Input { bytes: Bytes::InPlace(values), nulls: nulls.as_deref(), ..self.input };
        work(input, Shape { outer: outer * inner, rows, inner: 1 }, answers)?;
        order.restore(answers, out.len() / len, out)
    }
}

type SeriesWork<'a> = &'a dyn Fn(Input, Shape, &mut [u8]) -> Result<()>;
type FinderWork<'a> = &'a (dyn Fn(&Job, &mut Finder, &Tile, &mut [u8]) -> Result<()> + Sync);
