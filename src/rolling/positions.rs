//! The position of the best value in any kind of window, a tile at a time. It makes keys of the
//! values, runs a kernel of [`argmin`](super::argmin), and then deals with gaps.

use std::ops::Range;

use super::Job;
use super::argmin::{Stretch, arbitrary};
use super::output::{Blanks, Writer};
use super::tiles::{Buffer, Tile};
use super::windows::Windows;
use crate::error::Result;
use crate::index::{Codec, NanPolicy, Ties, with_key_type};
use crate::parallel::CHUNK;
use crate::rmq::{Key, Span};
use crate::{cpu, host};

/// A thread's buffers, which hold the rows that the windows of one tile cover.
#[derive(Default)]
pub struct Finder {
    keys: Buffer,
    suffixes: Buffer,
    gaps_before: Buffer,
    positions: Buffer,
}

impl Finder {
    /// Fills `out` with the best value of each window of a tile.
    pub fn find_values(
        &mut self,
        job: &Job,
        tile: &Tile,
        writer: Writer,
        out: &mut [u8],
    ) -> Result<()> {
        let mut buffer = std::mem::take(&mut self.positions);
        let positions = buffer.room(tile.rows.len())?;
        let (input, covered) = (&job.input, self.find_positions(job, tile, positions)?);
        let first = tile.series.start + covered.start;
        if let Some(nulls) = input.nulls {
            // A null that propagates has a position, but no value.
            let is_null =
                |at: &&mut i64| **at >= 0 && nulls[tile.series.start + **at as usize] != 0;
            positions.iter_mut().filter(is_null).for_each(|at| *at = -1);
        }
        with_key_type!(input.dtype.width, K => {
            let values = input.values::<K>(first, covered.len(), &mut self.keys)?;
            write_values_at(positions, values, covered.start, writer, out)?;
        });
        self.positions = buffer;
        Ok(())
    }

    /// Fills `out` with the answers for a tile, counted from the start of its series. No answer is
    /// -1. Returns a range of rows that holds them all.
    pub fn find_positions(
        &mut self,
        job: &Job,
        tile: &Tile,
        out: &mut [i64],
    ) -> Result<Range<usize>> {
        let (rows, out) = match *job.windows {
            Windows::Fixed(reach) => tile.trim(reach, job.min_count, out, |out| {
                out.fill(-1);
                Ok(())
            })?,
            Windows::Listed { .. } => (tile.rows.clone(), out),
        };
        let (len, window) = (tile.series.len(), |row| job.windows.window(row, tile.series.len()));
        let (first, end) = match job.windows {
            _ if rows.is_empty() => return Ok(0..0),
            Windows::Listed { spans, sliding: false, .. } => cover(&spans[rows.clone()], &rows),
            _ => (window(rows.start).0, window(rows.end - 1).1),
        };

        let (input, keys, mut has_gaps) = (&job.input, self.keys.room(end - first)?, false);
        let (codec, offset) = (Codec::new(input.dtype, job.direction), tile.series.start + first);
        for (at, keys) in (0..).step_by(CHUNK).zip(keys.chunks_mut(CHUNK)) {
            host::poll_at(at + CHUNK)?;
            has_gaps |= input.read_keys(codec, offset + at, keys);
        }
        // NaN has the greatest key, so it wins only where a window holds nothing else. If one value
        // is enough for an answer, the winner's key says all that a count of the gaps would. But the
        // kernel for arbitrary windows does not leave the keys in place.
        let is_arbitrary = matches!(job.windows, Windows::Listed { sliding: false, .. });
        let one_will_do = job.min_count == 1 && job.nan_policy != NanPolicy::Propagate;
        let counts_gaps = has_gaps && (!one_will_do || is_arbitrary || input.nulls.is_some());
        let gaps_before = self.gaps_before.room(if counts_gaps { keys.len() + 1 } else { 0 })?;
        if let Some((none, counts)) = gaps_before.split_first_mut() {
            *none = 0;
            let mut gaps = 0;
            for ((&key, count), position) in keys.iter().zip(counts).zip(offset..) {
                gaps += usize::from(input.is_gap(position, key));
                *count = gaps;
            }
        }

        let is_last = job.ties == Ties::Last;
        if let Windows::Listed { spans, sliding: false, .. } = job.windows {
            arbitrary(keys, first, is_last, &spans[rows.clone()], out)?;
        } else {
            let stretch = Stretch { keys, first };
            let suffixes = self.suffixes.room(job.windows.widest().min(keys.len()))?;
            let upcoming = input.in_place(input.dtype.width * (tile.series.start + end));
            let slide = if is_last { Stretch::slide::<true> } else { Stretch::slide::<false> };
            slide(stretch, job.windows, rows.clone(), len, suffixes, upcoming, out)?;
        }

        if has_gaps && !counts_gaps {
            let nan = input.greatest_key();
            for out in out.iter_mut() {
                *out |= -i64::from(keys.get((*out as usize).wrapping_sub(first)) == Some(&nan));
            }
        }
        if counts_gaps {
            let gaps = GapCounts { before: gaps_before, first };
            for (out, window) in out.iter_mut().zip(rows.map(window)) {
                *out = gaps.settle(job, window, *out);
            }
        } else if let Windows::Listed { spans, .. } = job.windows {
            let (answers, min_count) = (out.iter_mut().zip(&spans[rows]), job.min_count);
            cpu::vectorised(
                #[inline(always)]
                move || {
                    for (out, span) in answers {
                        *out |= -i64::from(((span.stop - span.start) as usize) < min_count);
                    }
                },
            );
        }
        Ok(first..end)
    }
}

/// The start and stop of the least range that holds `rows` and all their `windows`.
fn cover(windows: &[Span], rows: &Range<usize>) -> (usize, usize) {
    cpu::vectorised(
        #[inline(always)]
        move || {
            let mut all = Span { start: rows.start as u32, stop: rows.end as u32 };
            for window in windows {
                all = Span { start: all.start.min(window.start), stop: all.stop.max(window.stop) };
            }
            all.ends()
        },
    )
}

/// How many gaps come before each row from `first` on.
struct GapCounts<'a> {
    before: &'a [usize],
    first: usize,
}

impl GapCounts<'_> {
    /// The answer for a window whose least key is at `found`.
    #[inline(always)]
    fn settle(&self, job: &Job, (start, stop): (usize, usize), found: i64) -> i64 {
        let gaps_before = |row: usize| self.before[row - self.first];
        let gaps = gaps_before(stop) - gaps_before(start);
        if stop - start - gaps < job.min_count {
            return -1;
        }
        // A gap is the answer if gaps propagate. Otherwise it never is, though a null has the same
        // key as the worst integer, and may have won the tie with it.
        let wants_gap = job.nan_policy == NanPolicy::Propagate && gaps > 0;
        let is_gap = |row: usize| gaps_before(row + 1) > gaps_before(row);
        if wants_gap || job.input.nulls.is_some() && is_gap(found as usize) {
            return self.find(start..stop, wants_gap, job.ties) as i64;
        }
        found
    }

    /// The first or the last row of a window that is a gap, or that is not. There is such a row.
    fn find(&self, window: Range<usize>, is_gap: bool, ties: Ties) -> usize {
        let such_before = |row: usize| match is_gap {
            true => self.before[row - self.first],
            false => row - self.before[row - self.first],
        };
        let wanted = match ties {
            Ties::First => such_before(window.start) + 1,
            Ties::Last => such_before(window.end),
        };
        let (mut row, mut len) = (window.start, window.len());
        while len > 1 {
            row += if such_before(row + len / 2) < wanted { len / 2 } else { 0 };
            len -= len / 2;
        }
        row
    }
}

/// Writes the value at each position. `values` starts at row `first`.
fn write_values_at<K: Key>(
    positions: &[i64],
    values: &[K],
    first: usize,
    writer: Writer,
    out: &mut [u8],
) -> Result<()> {
    let (mut best, mut blanks) = ([K::default(); CHUNK], [0; CHUNK]);
    for (positions, out) in positions.chunks(CHUNK).zip(out.chunks_mut(CHUNK * writer.width())) {
        for ((best, blank), &position) in best.iter_mut().zip(&mut blanks).zip(positions) {
            let value = values.get((position as usize).wrapping_sub(first));
            (*best, *blank) = (value.copied().unwrap_or_default(), value.is_none().into());
        }
        writer.write(&best[..positions.len()], K::default(), Blanks::Flagged(&blanks), out)?;
    }
    Ok(())
}
