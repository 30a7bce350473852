//! The best value of every window of one width, for a series or for all the columns of a table.
//!
//! The rows stream through a buffer that fits in the first-level cache, a *chunk* at a time:
//!
//! 1. The values are loaded with some bits flipped, so that the best is the least. A gap, or a row
//!    past either end, becomes the worst value.
//! 2. The [`passes`](super::passes) replace each with the least of its window.
//! 3. The answers are flipped back and written, except where a window has too many [`gaps`].
//!
//! The rows of a table follow each other in the buffer, so a window's values are a row apart, and
//! every column is served at once. A wide table is taken in *strips* of columns.

use std::ops::Range;

use super::gaps::{self, Flags};
use super::lines::{Item, LINE};
use super::output::{Blanks, Writer};
use super::passes::{self, Lookahead, Scans};
use super::tiles::{Buffer, Tile};
use super::windows::Reach;
use super::{Input, Job};
use crate::error::Result;
use crate::host::Pace;
use crate::index::{Class, Direction, NanPolicy};
use crate::rmq::Key;

/// The least size of a chunk, in bytes.
const CHUNK_BYTES: usize = 8192;
/// A window of up to this many [steps](Strip::step) is found sooner by widening alone than by scans.
const FEW_STEPS: usize = 8;
/// The most bytes in a step, beyond which a table is cut into strips.
const WIDEST_STEP: usize = 4096;
/// A strip is as wide as keeps a window's rows within this many bytes, but at least 8 lines.
const WINDOW_BYTES: usize = 1 << 18;

/// A thread's buffers.
#[derive(Default)]
pub struct Buffers {
    items: Buffer,
    /// For values that cannot be read where they lie.
    copies: Buffer,
    blocks: Buffer,
    flags: [Buffer; 3],
}

/// Rolls the tiles of one array.
pub struct Stream<'a> {
    pub job: &'a Job<'a>,
    pub input: Input<'a>,
    /// The values in a row.
    pub columns: usize,
    pub reach: Reach,
    pub writer: Writer<'a>,
}

/// Some columns of a table, as they lie in the buffer.
#[derive(Clone, Copy)]
struct Strip {
    /// The first column, and the number of them.
    first: usize,
    len: usize,
    /// The items from one row to the next in the buffer.
    stride: usize,
    /// The fewest rows that make whole lines. It is a power of two, and the scans take that many at a step.
    step: usize,
}

/// How the rolling of a strip ended.
enum Outcome {
    Done,
    /// A real value equals the stand-in for NaN, so the strip must be rolled again without one.
    MetStandIn,
}

impl Stream<'_> {
    /// Whether there is an [`Item`] for the values. Vectors cannot compare `float16`.
    pub fn can_roll(input: &Input) -> bool {
        (input.dtype.class, input.dtype.width) != (Class::Float, 2)
    }

    /// Fills `out` with the answers for a tile.
    pub fn roll(&self, tile: &Tile, buffers: &mut Buffers, out: &mut [u8]) -> Result<()> {
        let (rows, out) =
            tile.trim(self.reach, self.job.min_count, out, |out| self.writer.blank(out))?;
        let tile = &Tile { rows, series: tile.series.clone() };
        let dtype = self.input.dtype;
        let (all, sign) = (self.input.greatest_key(), 1 << (8 * dtype.width - 1));
        // Bytes are compared without a sign, and wider integers with one.
        let is_signed = matches!(dtype.class, Class::Signed | Class::Time);
        let to_item = if is_signed == (dtype.width == 1) { sign } else { 0 };
        let flip = match (dtype.class, self.job.direction) {
            (Class::Float, Direction::Min) => 0,
            (Class::Float, Direction::Max) => sign,
            (_, Direction::Min) => to_item,
            (_, Direction::Max) => to_item ^ all,
        };
        match (dtype.class, dtype.width) {
            _ if out.is_empty() => Ok(()),
            (Class::Float, 4) => self.roll_as::<f32>(tile, flip, buffers, out),
            (Class::Float, _) => self.roll_as::<f64>(tile, flip, buffers, out),
            (_, 1) => self.roll_as::<u8>(tile, flip, buffers, out),
            (_, 2) => self.roll_as::<i16>(tile, flip, buffers, out),
            (_, 4) => self.roll_as::<i32>(tile, flip, buffers, out),
            _ => self.roll_as::<i64>(tile, flip, buffers, out),
        }
    }

    #[inline(never)]
    fn roll_as<T: Item>(
        &self,
        tile: &Tile,
        flip: u64,
        buffers: &mut Buffers,
        out: &mut [u8],
    ) -> Result<()> {
        let (columns, flip) = (self.columns, T::Bits::from_low_bits(flip));
        let step = T::PER_LINE >> columns.trailing_zeros().min(T::PER_LINE.ilog2());
        let mut strip = Strip { first: 0, len: columns, stride: columns, step };
        if step * columns * size_of::<T>() > WIDEST_STEP {
            let widest = (WINDOW_BYTES / self.reach.width()).clamp(8 * LINE, WIDEST_STEP);
            let strips = (columns * size_of::<T>()).div_ceil(widest);
            (strip.stride, strip.step) =
                (columns.div_ceil(strips).next_multiple_of(T::PER_LINE), 1);
        }
        let min_count = self.job.min_count;
        let mut stand_in = match self.job.nan_policy {
            _ if !T::IS_FLOAT || self.input.nulls.is_some() => None,
            NanPolicy::Propagate => Some(T::BEST),
            _ if min_count == self.reach.within(tile.series.len()).width() => Some(T::BEST),
            _ => (min_count == 1).then_some(T::WORST),
        };
        while strip.first < columns {
            strip.len = strip.stride.min(columns - strip.first);
            match self.roll_strip(tile, strip, flip, stand_in, buffers, out)? {
                Outcome::Done => strip.first += strip.len,
                Outcome::MetStandIn => stand_in = None,
            }
        }
        Ok(())
    }

    /// Rows are counted here from the start of the tile's first window, which may lie before the
    /// series does. So the `i`th window starts at row `i`.
    fn roll_strip<T: Item>(
        &self,
        tile: &Tile,
        strip: Strip,
        flip: T::Bits,
        stand_in: Option<T>,
        buffers: &mut Buffers,
        out: &mut [u8],
    ) -> Result<Outcome> {
        let (Strip { stride, step, .. }, reach) = (strip, self.reach.within(tile.series.len()));
        let (width, windows) = (reach.width(), tile.rows.len());
        let (origin, rows) = (tile.rows.start as isize - reach.before, windows + width - 1);
        let real =
            (-origin).max(0) as usize..rows.min((tile.series.len() as isize - origin) as usize);
        let position = |row: usize| {
            (tile.series.start + row).wrapping_add_signed(origin) * self.columns + strip.first
        };

        // A window is one run, or else `steps + 1` runs that start a step apart.
        let steps = if width <= FEW_STEPS * step { 0 } else { (width >> step.ilog2()) - 1 };
        let run = width - steps * step;
        let block_len = if windows <= real.start + 1 { 0 } else { steps };
        let blocks =
            buffers.blocks.room(if steps > 0 { (block_len + 1) * step * stride } else { 0 })?;
        let mut scans = (steps > 0).then(|| Scans::<T>::new(blocks, block_len));

        // Each chunk loads the rows of its last run, and the next loads them again.
        let chunk = (CHUNK_BYTES / size_of::<T>() / stride).max(4 * run).min(rows);
        let whole_steps = |rows: usize| (rows + step - 1) & !(step - 1);
        let chunk = whole_steps(chunk);
        let items = buffers.items.room::<T>((chunk + run) * stride + T::PER_LINE)?;
        let (passes, out_bytes) =
            (passes::passes_for(run) + usize::from(steps > 0), self.writer.width());
        let shares =
            [size_of::<T>(), out_bytes].map(|bytes| LINE.min(T::PER_LINE * bytes / passes.max(1)));

        let min_count = (self.job.nan_policy != NanPolicy::Propagate).then_some(self.job.min_count);
        let mut flags =
            Flags::new((rows, real.clone()), stride, width, min_count, &mut buffers.flags);
        let (mut stand_ins, mut pace) = (Blanks::None, Pace::default());

        // Runs that hold no real row need not be made, unless they end a window.
        let mut start = (real.start + 1).saturating_sub(run).min(width - run);
        while start + run <= rows {
            let runs = chunk.min(rows + 1 - run - start);
            let loaded = start.max(real.start)..real.end.min(start + runs + run - 1).max(start);
            pace.advance(runs * stride)?;

            items[..(loaded.start - start) * stride].fill(T::WORST);
            items[(loaded.end - start) * stride..(runs + run - 1) * stride].fill(T::WORST);
            for (row, len) in self.segments(strip, loaded.clone()) {
                let values = self.values::<T>(position(row), len, &mut buffers.copies)?;
                let items = &mut items[(row - start) * stride..][..len];
                let may_have_nan = gaps::load(values, flip, stand_in.unwrap_or(T::WORST), items);
                let may_have_nan = may_have_nan && self.input.dtype.has_nan();
                match stand_in.filter(|_| T::IS_FLOAT) {
                    Some(_) if !may_have_nan => {}
                    Some(stand_in) if gaps::any_equals(values, stand_in.flipped(flip)) => {
                        return Ok(Outcome::MetStandIn);
                    }
                    Some(stand_in) => stand_ins = Blanks::Equal(bytemuck::cast(stand_in)),
                    None => {
                        let nulls = self.input.nulls.map(|nulls| &nulls[position(row)..][..len]);
                        flags.set(row, may_have_nan.then_some(values), nulls, items)?;
                    }
                }
            }

            // The windows that end with these runs.
            let ended =
                (start + run).saturating_sub(width)..(start + runs + run).saturating_sub(width);
            let next_values = self.input.in_place::<T>(position(loaded.end)).as_ptr().cast();
            let next_answers = out.as_ptr().wrapping_add(ended.start * self.columns * out_bytes);
            let lookahead =
                &mut Lookahead { streams: [(next_values, shares[0]), (next_answers, shares[1])] };
            passes::widen(items, runs * stride, run, stride, lookahead);
            if let Some(scans) = &mut scans {
                scans.push(&mut items[..whole_steps(runs) * stride], lookahead);
            }

            let best = &items[(runs - ended.len()) * stride..runs * stride];
            let best: &[T::Bits] = bytemuck::cast_slice(best);
            let blanks = flags.blanks(ended.clone())?.map_or(stand_ins, Blanks::Flagged);
            for (window, len) in self.segments(strip, ended.clone()) {
                let at = (window - ended.start) * stride;
                let out = &mut out[(window * self.columns + strip.first) * out_bytes..];
                self.writer.write(
                    &best[at..][..len],
                    flip,
                    blanks.skip(at),
                    &mut out[..len * out_bytes],
                )?;
            }
            start += runs;
        }
        Ok(Outcome::Done)
    }

    /// The first row and the length of each stretch of `rows` that lies side by side in the array.
    fn segments(&self, strip: Strip, rows: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let (count, len) = match strip.stride == self.columns && strip.len == self.columns {
            true => (rows.len().min(1), rows.len() * strip.len),
            false => (rows.len(), strip.len),
        };
        (rows.start..rows.start + count).map(move |row| (row, len))
    }

    /// The `len` values from `first`: where they lie if possible, and otherwise in `copies`.
    fn values<'b, T: Item>(
        &'b self,
        first: usize,
        len: usize,
        copies: &'b mut Buffer,
    ) -> Result<&'b [T]> {
        let is_bool = self.input.dtype.class == Class::Bool;
        if let Some(values) = self.input.in_place(first).get(..len).filter(|_| !is_bool) {
            return Ok(values);
        }
        let values = copies.room(len)?;
        self.input.read(first, values);
        if is_bool {
            // Any byte but zero is true.
            bytemuck::cast_slice_mut(values)
                .iter_mut()
                .for_each(|byte: &mut u8| *byte = 1.min(*byte));
        }
        Ok(values)
    }
}
