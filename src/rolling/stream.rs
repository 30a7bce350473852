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

use bytemuck::{cast, cast_slice};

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
/// With no more bytes of answers than this, the cache holds the arrays, and nothing is prefetched.
const CACHED_BYTES: usize = 1 << 18;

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
    /// The fewest rows that make whole lines, which is a power of two. The scans take that many at
    /// a step.
    step: usize,
}

/// How the windows of a strip are made up: each is `steps + 1` runs of `run` rows, a step apart.
#[derive(Clone, Copy)]
struct Plan {
    run: usize,
    steps: usize,
}

impl Plan {
    fn new(width: usize, step: usize) -> Self {
        let steps = if width <= FEW_STEPS * step { 0 } else { (width >> step.ilog2()) - 1 };
        Self { run: width - steps * step, steps }
    }

    /// The passes over each chunk.
    fn passes(self) -> usize {
        passes::passes_for(self.run) + usize::from(self.steps > 0)
    }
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
        let (reach, min_count) = (self.reach.within(tile.series.len()), self.job.min_count);
        let omits = self.job.nan_policy != NanPolicy::Propagate;
        let mut stand_in = match (T::IS_FLOAT && self.input.nulls.is_none(), min_count) {
            (true, _) if !omits || min_count == reach.width() => Some(T::BEST),
            (true, 1) => Some(T::WORST),
            _ => None,
        };

        // The first window may start before the series does, and the last may end after it.
        let (width, origin) = (reach.width(), tile.rows.start as isize - reach.before);
        let rows = tile.rows.len() + width - 1;
        let end = rows.min((tile.series.len() as isize - origin) as usize);
        let real = (-origin).max(0) as usize..end;
        let Buffers { items, blocks, copies, flags } = buffers;
        while strip.first < columns {
            strip.len = strip.stride.min(columns - strip.first);
            let needed = omits.then_some(min_count);
            let roller = Roller {
                stream: self,
                strip,
                origin: tile.series.start as isize + origin,
                rows,
                real: real.clone(),
                width,
                flip,
                stand_in,
                has_stand_ins: false,
                flags: Flags::new(rows, real.clone(), strip.stride, width, needed, flags),
                copies,
            };
            match roller.roll(items, blocks, out)? {
                true => strip.first += strip.len,
                false => stand_in = None,
            }
        }
        Ok(())
    }
}

/// Rolls one strip of one tile.
///
/// Rows are counted here from the start of the tile's first window, so window `i` starts at row `i`.
struct Roller<'a, T: Item> {
    stream: &'a Stream<'a>,
    strip: Strip,
    /// The place of row 0 among the rows of the whole array.
    origin: isize,
    /// The rows that the windows cover, and those of them that are inside the series.
    rows: usize,
    real: Range<usize>,
    width: usize,
    /// The bits that turn a value into an item, and back.
    flip: T::Bits,
    /// What [stands in](gaps) for NaN, and whether it has yet. Without it, gaps are flagged.
    stand_in: Option<T>,
    has_stand_ins: bool,
    flags: Flags<'a>,
    copies: &'a mut Buffer,
}

impl<T: Item> Roller<'_, T> {
    /// Fills the strip's columns of `out`. Gives up, and returns false, if a value equals the stand-in.
    fn roll(mut self, items: &mut Buffer, blocks: &mut Buffer, out: &mut [u8]) -> Result<bool> {
        let (Strip { stride, step, .. }, rows, width) = (self.strip, self.rows, self.width);
        let plan @ Plan { run, steps } = Plan::new(width, step);
        let mut scans = None;
        if steps > 0 {
            // If no window starts after the series does, each is a prefix, and needs no blocks.
            let block_len = if rows - width <= self.real.start { 0 } else { steps };
            scans = Some(Scans::<T>::new(blocks.room((block_len + 1) * step * stride)?, block_len));
        }

        // A chunk is so many runs. It loads the rows of its last run, and the next loads them again.
        let whole_steps = |rows: usize| (rows + step - 1) & !(step - 1);
        let chunk = whole_steps((CHUNK_BYTES / size_of::<T>() / stride).max(4 * run).min(rows));
        // Allocating would take a good part of the time of a short series.
        let (len, mut on_stack) = ((chunk + run) * stride + T::PER_LINE, [[0u64; 8]; 32]);
        let items: &mut [T] = match bytemuck::cast_slice_mut(&mut on_stack).get_mut(..len) {
            Some(items) => items,
            None => items.room(len)?,
        };
        let (answer_bytes, passes) = (self.stream.writer.width(), plan.passes().max(1));
        let is_far = self.stream.input.len * answer_bytes > CACHED_BYTES;
        let steps_ahead = is_far.then(|| {
            [size_of::<T>(), answer_bytes].map(|bytes| LINE.min(T::PER_LINE * bytes / passes))
        });

        // Runs that hold no real row need not be made, unless they end a window.
        let mut start = (self.real.start + 1).saturating_sub(run).min(width - run);
        let mut pace = Pace::default();
        while start + run <= rows {
            let runs = chunk.min(rows + 1 - run - start);
            let end = start + runs + run - 1;
            pace.advance(runs * stride)?;
            if !self.load(start..end, items)? {
                return Ok(false);
            }

            // The windows that end with these runs.
            let windows = (start + run).saturating_sub(width)..(end + 1).saturating_sub(width);
            // Prefetching an address that is not mapped is slow, so there is always a real one.
            let values = self.stream.input.in_place::<T>(self.position(end)).first();
            let values = values.map_or(items.as_ptr(), std::ptr::from_ref).cast();
            let answers = out[windows.start * self.stream.columns * answer_bytes..].as_ptr();
            let ahead = &mut Lookahead {
                addresses: [values, answers],
                steps: steps_ahead.unwrap_or_default(),
            };
            passes::widen(items, runs * stride, run, stride, ahead);
            if let Some(scans) = &mut scans {
                scans.push(&mut items[..whole_steps(runs) * stride], ahead);
            }
            self.write(&items[(runs - windows.len()) * stride..], windows, out)?;
            start += runs;
        }
        Ok(true)
    }

    /// Makes `items` of `rows`, and notes their gaps. Returns false if a value equals the stand-in.
    fn load(&mut self, rows: Range<usize>, items: &mut [T]) -> Result<bool> {
        let (input, stride) = (&self.stream.input, self.strip.stride);
        let real = rows.start.max(self.real.start)..rows.end.min(self.real.end).max(rows.start);
        items[..(real.start - rows.start) * stride].fill(T::WORST);
        items[(real.end - rows.start) * stride..rows.len() * stride].fill(T::WORST);
        for (row, len) in self.segments(real) {
            let (first, items) =
                (self.position(row), &mut items[(row - rows.start) * stride..][..len]);
            let values = input.values::<T>(first, len, self.copies)?;
            if let Some(stand_in) = self.stand_in.filter(|_| T::IS_FLOAT) {
                // Where there has been one NaN there are often more, so the plain load is not tried.
                self.has_stand_ins =
                    self.has_stand_ins || gaps::load(values, self.flip, stand_in, items);
                if self.has_stand_ins
                    && gaps::load_with_stand_in(values, self.flip, stand_in, items)
                {
                    return Ok(false);
                }
            } else {
                let may_have_nan =
                    gaps::load(values, self.flip, T::WORST, items) && input.dtype.has_nan();
                let nulls = input.nulls.map(|nulls| &nulls[first..][..len]);
                self.flags.set(row, may_have_nan.then_some(values), nulls, items)?;
            }
        }
        Ok(true)
    }

    /// Writes the answers of `windows`, whose least items start `best`.
    fn write(&mut self, best: &[T], windows: Range<usize>, out: &mut [u8]) -> Result<()> {
        let (columns, writer) = (self.stream.columns, self.stream.writer);
        let segments = self.segments(windows.clone());
        let blanks = match self.stand_in {
            Some(stand_in) if self.has_stand_ins => Blanks::Equal(cast(stand_in)),
            _ => self.flags.blanks(windows.clone())?.map_or(Blanks::None, Blanks::Flagged),
        };
        for (window, len) in segments {
            let (at, first) =
                ((window - windows.start) * self.strip.stride, window * columns + self.strip.first);
            let out = &mut out[first * writer.width()..][..len * writer.width()];
            writer.write(cast_slice(&best[at..][..len]), self.flip, blanks.skip(at), out)?;
        }
        Ok(())
    }

    /// The position in the array of the strip's first value in `row`, which is not before the series.
    fn position(&self, row: usize) -> usize {
        row.wrapping_add_signed(self.origin) * self.stream.columns + self.strip.first
    }

    /// The first row and the length of each stretch of `rows` that lies side by side in the array.
    fn segments(&self, rows: Range<usize>) -> impl Iterator<Item = (usize, usize)> + use<T> {
        let Strip { len, stride, .. } = self.strip;
        let (count, len) = match stride == self.stream.columns && len == stride {
            true => (rows.len().min(1), rows.len() * len),
            false => (rows.len(), len),
        };
        (rows.start..rows.start + count).map(move |row| (row, len))
    }
}
