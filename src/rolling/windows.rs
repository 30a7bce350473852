//! Which rows each window holds.

use std::num::NonZeroU64;
use std::ops::Range;

use super::groups::{RowGroups, each_group, slots_of};
use super::{Align, Closed, Input};
use crate::error::{Error, Result, check_len};
use crate::index::{Class, Codec, Direction, Number};
use crate::parallel::CHUNK;
use crate::rmq::Span;
use crate::{cpu, host, mem};

/// With fewer rows than this in the average group, starting afresh in each group would cost more than
/// listing every window.
const SMALL_GROUP: usize = 32;

/// How a window lies around its row.
#[derive(Clone, Copy)]
pub struct Placement {
    pub align: Align,
    /// Whether the end on the side of the earlier rows counts.
    pub has_left_end: bool,
    /// Whether the other end does.
    pub has_right_end: bool,
}

impl Placement {
    /// Unless `closed` says otherwise, a window has one end: the right, unless it looks forward.
    pub fn new(align: Align, closed: Option<Closed>) -> Self {
        let usual = if align == Align::Left { Closed::Left } else { Closed::Right };
        let closed = closed.unwrap_or(usual);
        Self {
            align,
            has_left_end: matches!(closed, Closed::Left | Closed::Both),
            has_right_end: matches!(closed, Closed::Right | Closed::Both),
        }
    }

    /// Whether a window of any size holds its own row, so that it cannot be empty.
    pub fn holds_own_row(self) -> bool {
        if self.align == Align::Left { self.has_left_end } else { self.has_right_end }
    }

    /// A warning, if no window of `width` rows can hold `min_count` values.
    pub fn doubt_about(self, width: Number, min_count: usize) -> Option<String> {
        let ends = u64::from(self.has_left_end) + u64::from(self.has_right_end);
        let rows = (whole_rows(width).ok()??.get() - 1).saturating_add(ends);
        (min_count > 1 && min_count as u64 > rows).then(|| {
            format!("min_count is {min_count}, but a window holds only {rows} rows, so no row has an answer")
        })
    }

    /// The rows that a window of `width` rows takes in before its own, and after it.
    #[inline(always)]
    fn reach(self, width: isize) -> Reach {
        let (left, right) = (isize::from(self.has_left_end), isize::from(self.has_right_end));
        // How far ahead of the row the right end is. The left end is `width` rows before that.
        let ahead = match self.align {
            Align::Right => 0,
            Align::Left => width,
            Align::Center => (width - 1) >> 1,
        };
        Reach { before: width - ahead - 1 + left, after: ahead - 1 + right }
    }
}

/// The sizes of the windows, in rows or as spans. NaN is a null size.
#[derive(Clone, Copy)]
pub enum Sizes<'a> {
    One(Number),
    /// The function fills a buffer with the sizes from a given row onwards. If they are all of one
    /// dtype, they are also given as a column.
    Each(&'a dyn Fn(usize, &mut [Number]), Option<Input<'a>>),
}

impl Sizes<'_> {
    /// The result of `convert` for the one size, or for each of `len` in the groups' order.
    pub(super) fn in_order<T: Copy>(
        self,
        len: usize,
        groups: Option<&RowGroups>,
        convert: impl Fn(Number) -> Result<Option<T>>,
    ) -> Result<Vec<Option<T>>> {
        let read = match self {
            Self::One(size) => return Ok(vec![convert(size)?]),
            Self::Each(read, _) => read,
        };
        let (mut all, mut sizes) = (mem::filled(len, None)?, [Number::Int(0); CHUNK]);
        for first in (0..len).step_by(CHUNK) {
            host::poll_at(first)?;
            let sizes = &mut sizes[..CHUNK.min(len - first)];
            read(first, sizes);
            for (&size, row) in sizes.iter().zip(first..) {
                let slot = slots_of(groups).map_or(row, |slots| slots[row] as usize);
                all[slot] = convert(size).map_err(|error| error.at(row.to_string()))?;
            }
        }
        Ok(all)
    }

    /// The width of each of `len` windows in the groups' order, with zero for a null. A width that
    /// does not fit is cut, and still reaches past both ends of the rows.
    fn widths(self, len: usize, groups: Option<&RowGroups>) -> Result<Vec<u32>> {
        if let Self::Each(_, Some(input)) = self
            && let Some(widths) = positive_integers(&input, slots_of(groups))?
        {
            return Ok(widths);
        }
        let widths = self.in_order(len, groups, whole_rows)?;
        let cut = |width: NonZeroU64| width.get().try_into().unwrap_or(u32::MAX);
        host::collect((0..len).map(|row| widths[row.min(widths.len() - 1)].map_or(0, cut)))
    }
}

/// The values in the order of `slots`, if all are integers from 1 to 2³¹, as widths mostly are.
fn positive_integers(input: &Input, slots: Option<&[u32]>) -> Result<Option<Vec<u32>>> {
    if !matches!(input.dtype.class, Class::Signed | Class::Unsigned) {
        return Ok(None);
    }
    let codec = Codec::new(input.dtype, Direction::Min);
    let (mut widths, mut keys, one) = (mem::zeroed(input.len)?, [0; CHUNK], codec.encode(1));
    for first in (0..input.len).step_by(CHUNK) {
        host::poll_at(first)?;
        let keys = &mut keys[..CHUNK.min(input.len - first)];
        let has_nulls = input.read_keys(codec, first, keys);
        keys.iter_mut().for_each(|key| *key = key.wrapping_sub(one));
        if has_nulls || keys.iter().fold(0, |all, key| all | key) >> 31 != 0 {
            return Ok(None);
        }
        let read = keys.iter().map(|&key| key as u32 + 1);
        match slots {
            Some(slots) => {
                read.zip(&slots[first..]).for_each(|(read, &at)| widths[at as usize] = read)
            }
            None => read.zip(&mut widths[first..]).for_each(|(read, width)| *width = read),
        }
    }
    Ok(Some(widths))
}

/// How many rows a window takes in on each side of its own. One side is -1 if it leaves that row out.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub before: isize,
    pub after: isize,
}

impl Reach {
    /// As much of the reach as `len` rows can use.
    pub fn within(self, len: usize) -> Self {
        let most = len.saturating_sub(1) as isize;
        Self { before: self.before.min(most), after: self.after.min(most) }
    }

    /// The rows in a window that is not cut.
    pub fn width(self) -> usize {
        (self.before + 1 + self.after) as usize
    }

    /// The start and stop of the window of `row`, among `len` rows.
    #[inline(always)]
    pub fn window(self, row: usize, len: usize) -> (usize, usize) {
        let row = row as isize;
        ((row - self.before).max(0) as usize, ((row + 1 + self.after) as usize).min(len))
    }

    /// The rows, among `len`, whose windows hold at least `count` rows. `count` is at least 1.
    pub fn rows_with(self, count: usize, len: usize) -> Range<usize> {
        if count > self.width().min(len) {
            return 0..0;
        }
        let missing = |side: isize| (count as isize - 1 - side).max(0) as usize;
        missing(self.after)..len - missing(self.before)
    }
}

/// The window of each row. With groups, rows are counted in the [groups' order](RowGroups).
pub enum Windows {
    /// All alike, but for the ends of the array and of each group.
    Fixed(Reach),
    /// A row whose size is null has the empty range at that row.
    Listed {
        spans: Vec<Span>,
        widest: usize,
        /// Whether neither end ever moves back.
        sliding: bool,
    },
}

impl Windows {
    /// Windows that are a number of rows wide.
    pub fn of_rows(
        widths: Sizes,
        placement: Placement,
        len: usize,
        groups: Option<&RowGroups>,
    ) -> Result<Self> {
        // Any wider window reaches past both ends of the rows too.
        let fit = move |width: u64| width.min(2 * len as u64 + 3) as isize;
        if let Sizes::One(width) = widths
            && let Some(width) = whole_rows(width)?
            && groups.is_none_or(|groups| len / SMALL_GROUP >= groups.count())
        {
            let longest = each_group(groups, len).map(|group| group.len()).max();
            return Ok(Self::Fixed(placement.reach(fit(width.get())).within(longest.unwrap_or(0))));
        }
        check_len(len, "rows")?;
        let (widths, mut spans) = (widths.widths(len, groups)?, mem::zeroed::<Span>(len)?);
        let mut pace = host::Pace::default();
        for group in each_group(groups, len) {
            for first in group.clone().step_by(1 << 14) {
                let rows = first..group.end.min(first + (1 << 14));
                pace.advance(rows.len())?;
                let (spans, widths, group) =
                    (&mut spans[rows.clone()], &widths[rows], group.clone());
                cpu::vectorised(
                    #[inline(always)]
                    move || {
                        for (i, (span, &width)) in spans.iter_mut().zip(widths).enumerate() {
                            let row = first + i;
                            let window = placement.reach(fit(width.into())).window(row, group.end);
                            let (start, stop) = if width == 0 { (row, row) } else { window };
                            *span =
                                Span { start: start.max(group.start) as u32, stop: stop as u32 };
                        }
                    },
                );
            }
        }
        Ok(Self::listed(spans))
    }

    pub fn listed(spans: Vec<Span>) -> Self {
        let after = spans.get(1..).unwrap_or_default();
        let (widest, moves_back) = cpu::vectorised(
            #[inline(always)]
            || {
                let (mut most, mut any) = (1, 0);
                for span in &spans {
                    most = most.max(span.stop - span.start);
                }
                for (span, next) in spans.iter().zip(after) {
                    any |= u32::from((next.start < span.start) | (next.stop < span.stop));
                }
                (most, any != 0)
            },
        );
        Self::Listed { spans, widest: widest as usize, sliding: !moves_back }
    }

    /// The windows of several series of `len` rows, laid end to end.
    pub fn repeated(&self, len: usize, series: usize) -> Result<Self> {
        let span = |row: usize| {
            let ((start, stop), first) = (self.window(row % len, len), row - row % len);
            Span { start: (first + start) as u32, stop: (first + stop) as u32 }
        };
        mem::collect((0..len * series).map(span)).map(Self::listed)
    }

    /// At least the number of rows in any window.
    pub fn widest(&self) -> usize {
        match self {
            Self::Fixed(reach) => reach.width(),
            Self::Listed { widest, .. } => *widest,
        }
    }

    /// The start and stop of the window of `row`, among `len` rows.
    #[inline(always)]
    pub fn window(&self, row: usize, len: usize) -> (usize, usize) {
        match self {
            Self::Fixed(reach) => reach.window(row, len),
            Self::Listed { spans, .. } => spans[row].ends(),
        }
    }
}

/// A width as a count of rows; `None` for NaN.
fn whole_rows(width: Number) -> Result<Option<NonZeroU64>> {
    match width {
        Number::Float(rows) if rows.is_nan() => Ok(None),
        Number::Int(..1) | Number::Float(..1.0) => {
            Err(Error::invalid(format!("window must be at least 1 row, but is {width}")))
        }
        Number::Float(rows) if rows != rows.trunc() => Err(Error::invalid(format!(
            "window must be a whole number of rows, but is {width}; a span needs `by`"
        ))),
        Number::Float(rows) => Ok(NonZeroU64::new(rows as u64)),
        Number::Int(rows) => Ok(NonZeroU64::new(rows.try_into().unwrap_or(u64::MAX))),
    }
}
