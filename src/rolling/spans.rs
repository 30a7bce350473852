//! Windows that cover a span of time, or of any other sorted number.
//!
//! Integers and times are compared exactly, as unsigned ticks. A group whose times descend is turned
//! over first, so that the searches only ever see times that ascend.

use bytemuck::Pod;

use super::groups::{RowGroups, each_group, rows_in, slots_of};
use super::windows::{Placement, Sizes, Windows};
use super::{Align, Input};
use crate::error::{Error, Result};
use crate::index::{Class, Codec, Direction, Number};
use crate::parallel::{CHUNK, for_each_piece};
use crate::rmq::Span;
use crate::{cpu, host, mem};

/// A moment: `u64` for integers and times, or `f64`.
trait Time: Pod + PartialOrd + Send + Sync {
    /// How far one side of a window reaches, for a positive `span` that is perhaps `halved`.
    fn reach(span: Number, halved: bool, has_end: bool) -> Self;
    /// The earliest time in the window of a row at this time.
    fn earliest(self, behind: Self, has_end: bool) -> Self;
    /// The latest.
    fn latest(self, ahead: Self, has_end: bool) -> Self;
    /// The time at the same place in the opposite order.
    fn reversed(self) -> Self;
}

impl Time for u64 {
    fn reach(span: Number, halved: bool, has_end: bool) -> u64 {
        let (floor, ceiling) = match span {
            Number::Int(span) => (span as u128, span as u128),
            Number::Float(span) => (span as u128, span.ceil() as u128),
        };
        // An open end is a closed one at the tick before.
        let ticks = if has_end { floor } else { ceiling - 1 } >> u8::from(halved);
        ticks.try_into().unwrap_or(u64::MAX)
    }

    #[inline(always)]
    fn earliest(self, behind: u64, _: bool) -> u64 {
        self.saturating_sub(behind)
    }

    #[inline(always)]
    fn latest(self, ahead: u64, _: bool) -> u64 {
        self.saturating_add(ahead)
    }

    fn reversed(self) -> u64 {
        !self
    }
}

impl Time for f64 {
    fn reach(span: Number, halved: bool, _: bool) -> f64 {
        if halved { span.to_f64() / 2.0 } else { span.to_f64() }
    }

    #[inline(always)]
    fn earliest(self, behind: f64, has_end: bool) -> f64 {
        let end = self - behind;
        if has_end { end } else { end.next_up() }.min(self)
    }

    #[inline(always)]
    fn latest(self, ahead: f64, has_end: bool) -> f64 {
        let end = self + ahead;
        if has_end { end } else { end.next_down() }.max(self)
    }

    fn reversed(self) -> f64 {
        -self
    }
}

impl Windows {
    /// Windows that cover `spans` of the column `by`. Any doubt about it is added to `warnings`.
    pub fn of_spans(
        spans: Sizes,
        placement: Placement,
        by: &Input,
        groups: Option<&RowGroups>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut times = read_times(by, slots_of(groups))?;
        if by.dtype.class == Class::Float {
            let times: &mut [f64] = bytemuck::cast_slice_mut(&mut times);
            warnings.extend(make_ascending(times, groups)?);
            find(times, spans, placement, groups)
        } else {
            warnings.extend(make_ascending(&mut times, groups)?);
            find(&times, spans, placement, groups)
        }
    }
}

/// The bits of each row's [`Time`], in the order of `slots`.
fn read_times(by: &Input, slots: Option<&[u32]>) -> Result<Vec<u64>> {
    let codec = Codec::new(by.dtype, Direction::Min);
    let (mut times, mut chunk) = (mem::zeroed(by.len)?, [0; CHUNK]);
    for first in (0..by.len).step_by(CHUNK) {
        host::poll_at(first)?;
        let chunk = &mut chunk[..CHUNK.min(by.len - first)];
        if by.read_keys(codec, first, chunk) {
            let row = by.first_gap(codec)?.unwrap_or(first);
            return Err(Error::invalid(format!(
                "by[{row}] is NaN, NaT or null, and every row needs a place in the order"
            )));
        }
        if by.dtype.class == Class::Float {
            let float = |key: u64| by.dtype.number(codec.decode(key)).to_f64();
            chunk.iter_mut().for_each(|time| *time = float(*time).to_bits());
        }
        match slots {
            Some(slots) => {
                slots[first..]
                    .iter()
                    .zip(chunk)
                    .for_each(|(&slot, time)| times[slot as usize] = *time);
            }
            None => times[first..][..chunk.len()].copy_from_slice(chunk),
        }
    }
    Ok(times)
}

/// The window of each row, among `times` that ascend in each group.
fn find<T: Time>(
    times: &[T],
    spans: Sizes,
    placement: Placement,
    groups: Option<&RowGroups>,
) -> Result<Windows> {
    let Placement { align, has_left_end, has_right_end } = placement;
    let reach =
        |span| [has_left_end, has_right_end].map(|end| T::reach(span, align == Align::Center, end));
    let reaches = spans.in_order(times.len(), groups, |span| match span.to_f64() {
        ..=0.0 => Err(Error::invalid("window must be a positive span, but is zero or negative")),
        length => Ok((!length.is_nan()).then(|| reach(span))),
    })?;
    let mut windows = mem::zeroed(times.len())?;
    let mut pace = host::Pace::default();
    for group in each_group(groups, times.len()) {
        let (times, out) = (&times[group.clone()], &mut windows[group.clone()]);
        let in_whole = |(start, stop)| Span {
            start: (group.start + start) as u32,
            stop: (group.start + stop) as u32,
        };
        let bisect = |row, reach| window(times, row, reach, placement, None);
        for_each_piece(out, 1, &|first, out| {
            if let [Some(reach)] = reaches[..] {
                // Each window is a few rows on from the last, so each step waits for the one before.
                // Two walks side by side overlap those waits.
                let (front, back) = out.split_at_mut(out.len() / 2);
                let middle = first + front.len();
                let mut ends = [first, middle].map(|row| bisect(row, reach));
                for (i, out) in back.iter_mut().enumerate() {
                    ends[0] = window(times, first + i, reach, placement, Some(ends[0]));
                    ends[1] = window(times, middle + i, reach, placement, Some(ends[1]));
                    *out = in_whole(ends[1]);
                    if let Some(out) = front.get_mut(i) {
                        *out = in_whole(ends[0]);
                    }
                }
                return Ok(());
            }
            for (out, row) in out.iter_mut().zip(first..) {
                *out = in_whole(match reaches[(group.start + row).min(reaches.len() - 1)] {
                    Some(reach) => bisect(row, reach),
                    None => (row, row),
                });
            }
            Ok(())
        })?;
        pace.advance(group.len())?;
    }
    Ok(Windows::listed(windows))
}

/// The window of `row`: by walking on from that of an `earlier` row, or else by bisection.
///
/// Where the row is itself an end, a closed end stops at the row, and an open one leaves out every
/// row that has the same time.
#[inline(always)]
fn window<T: Time>(
    times: &[T],
    row: usize,
    [behind, ahead]: [T; 2],
    Placement { align, has_left_end, has_right_end }: Placement,
    earlier: Option<(usize, usize)>,
) -> (usize, usize) {
    let (now, (start, stop)) = (times[row], earlier.unzip());
    let start = match align {
        Align::Left if has_left_end => row,
        Align::Left => skip_while(times, start, |time| time <= now),
        _ => {
            let earliest = now.earliest(behind, has_left_end);
            skip_while(times, start, |time| time < earliest)
        }
    };
    let stop = match align {
        Align::Right if has_right_end => row + 1,
        Align::Right => skip_while(times, stop, |time| time < now),
        _ => {
            let latest = now.latest(ahead, has_right_end);
            skip_while(times, stop, |time| time <= latest)
        }
    };
    (start, stop)
}

/// The first position whose time fails `test`, after which all do. It is a little past `from`.
///
/// It counts four at a time, because a branch on each would be mispredicted on irregular times.
#[inline(always)]
fn skip_while<T: Time>(times: &[T], from: Option<usize>, test: impl Fn(T) -> bool) -> usize {
    let Some(mut at) = from else { return times.partition_point(|&time| test(time)) };
    while let Some(next) = times[at..].first_chunk::<4>() {
        let passed: usize = next.iter().map(|&time| usize::from(test(time))).sum();
        at += passed;
        if passed < 4 {
            return at;
        }
    }
    at + times[at..].iter().take_while(|&&time| test(time)).count()
}

/// Turns over the times of each group in which they descend, and refuses any that are not sorted.
/// Returns a warning if they ascend in one group and descend in another.
fn make_ascending<T: Time>(times: &mut [T], groups: Option<&RowGroups>) -> Result<Option<String>> {
    let rows_at = |slots: [usize; 2]| -> Result<[usize; 2]> {
        let rows = slots_of(groups).map(rows_in).transpose()?;
        Ok(slots.map(|slot| rows.as_ref().map_or(slot, |rows| rows[slot] as usize)))
    };
    // The start of the first group that ascends, and of the first that descends.
    let (mut examples, mut pace) = ([None; 2], host::Pace::default());
    for group in each_group(groups, times.len()) {
        pace.advance(group.len())?;
        let times = &mut times[group.clone()];
        // The first change decides the direction.
        let Some(&changed) = times.iter().find(|&&time| time != times[0]) else { continue };
        let descends = changed < times[0];
        examples[usize::from(descends)].get_or_insert(group.start);
        if descends {
            times.iter_mut().for_each(|time| *time = time.reversed());
        }
        if let Some(at) = first_step_back(times) {
            let [before, after] = rows_at([group.start + at, group.start + at + 1])?;
            let (trend, step) =
                if descends { ("descends", "greater") } else { ("ascends", "less") };
            return Err(Error::invalid(format!(
                "by must be sorted{}, but it {trend} and then by[{after}] is {step} than \
                 by[{before}]: sort the rows by it first",
                if groups.is_some() { " within each group" } else { "" },
            )));
        }
    }
    let [Some(ascends), Some(descends)] = examples else { return Ok(None) };
    let [ascends, descends] = rows_at([ascends, descends])?;
    Ok(Some(format!(
        "by ascends in the group of row {ascends} but descends in that of row {descends}. Windows \
         follow the order of the rows, so one group looks back in time where the other looks \
         forward: sort the rows by it first"
    )))
}

/// The first position whose time is later than the next.
fn first_step_back<T: Time>(times: &[T]) -> Option<usize> {
    let steps_back = || times.iter().zip(&times[1..]).map(|(time, next)| next < time);
    // Counting vectorises, where stopping at the first would not.
    let count = cpu::vectorised(
        #[inline(always)]
        || steps_back().map(usize::from).sum::<usize>(),
    );
    (count > 0).then(|| steps_back().position(|is_back| is_back))?
}
