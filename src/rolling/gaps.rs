//! Gaps in windows of one width.
//!
//! The passes never see a gap. In general it is replaced by the worst value, and flagged. A count of
//! the flags then slides along beside the passes, and says which windows have too many for an answer.
//!
//! Floats can mostly do without the count, by letting an infinity *stand in* for NaN. If one value is
//! enough for an answer, the stand-in is the worst infinity, which wins only where all are gaps. If
//! one gap is too many, it is the best infinity, which wins wherever there is a gap. Either way a
//! window has no answer exactly if the stand-in wins, provided that no real value equals it.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use bytemuck::cast;

use super::lines::Item;
use super::tiles::Buffer;
use crate::cpu;
use crate::error::Result;
use crate::rmq::Key;

/// Copies `values` into `items`, with the bits of `flip` flipped. Returns whether any value
/// [is NaN](Item::is_nan), or is a float whose item equals `stand_in`.
#[inline(never)]
pub fn load<T: Item>(values: &[T], flip: T::Bits, stand_in: T, items: &mut [T]) -> bool {
    cpu::vectorised(
        #[inline(always)]
        move || {
            // A count vectorises better than a flag.
            let mut count = T::Bits::default();
            for (item, &value) in items.iter_mut().zip(values) {
                *item = value.flipped(flip);
                // For floats this is one comparison, which is false of NaN.
                let differs = (*item < stand_in) | (*item > stand_in);
                count = count + if T::IS_FLOAT { !differs } else { value.is_nan() }.into();
            }
            count != T::Bits::default()
        },
    )
}

/// [`load`] for floats, with `stand_in` in place of NaN. Returns whether any other item equals it.
#[inline(never)]
pub fn load_with_stand_in<T: Item>(
    values: &[T],
    flip: T::Bits,
    stand_in: T,
    items: &mut [T],
) -> bool {
    cpu::vectorised(
        #[inline(always)]
        move || {
            let mut count = T::Bits::default();
            for (item, &value) in items.iter_mut().zip(values) {
                let flipped = value.flipped(flip);
                *item = select(flipped.is_nan(), stand_in, flipped);
                count = count + (flipped == stand_in).into();
            }
            count != T::Bits::default()
        },
    )
}

/// The flags of a table's rows, and their sliding count. Neither is made until a gap is met.
pub struct Flags<'a> {
    /// The rows that exist. Those around them are past the ends of the series.
    real: Range<usize>,
    rows: usize,
    /// The items in a row.
    stride: usize,
    /// The rows in a window.
    width: usize,
    /// The most flags that a window with an answer can have.
    allowed: usize,
    /// Whether the rows past the ends are flagged.
    flags_padding: bool,
    buffers: &'a mut [Buffer; 3],
    /// Whether there is a table of flags yet, and whether there are counts.
    has_flags: bool,
    has_counts: bool,
}

impl<'a> Flags<'a> {
    /// For `rows` of `stride` items, and windows of `width` rows. If a window needs `min_count`
    /// values, the rows that are not `real` count as gaps. Otherwise any true gap spoils it.
    pub fn new(
        rows: usize,
        real: Range<usize>,
        stride: usize,
        width: usize,
        min_count: Option<usize>,
        buffers: &'a mut [Buffer; 3],
    ) -> Self {
        let (allowed, flags_padding) =
            (min_count.map_or(0, |count| width - count), min_count.is_some());
        Self {
            real,
            rows,
            stride,
            width,
            allowed,
            flags_padding,
            buffers,
            has_flags: false,
            has_counts: false,
        }
    }

    /// Flags the gaps among `items`, which start a `row`, and makes them the worst. `with_nan` is
    /// their values, if any may be NaN.
    #[inline(never)]
    pub fn set<T: Item>(
        &mut self,
        row: usize,
        with_nan: Option<&[T]>,
        nulls: Option<&[u8]>,
        items: &mut [T],
    ) -> Result<()> {
        if with_nan.is_none() && nulls.is_none() {
            return Ok(());
        }
        let flags = self.buffers[0].room::<u8>(self.rows * self.stride)?;
        if !std::mem::replace(&mut self.has_flags, true) {
            flags.fill(self.flags_padding.into());
            flags[self.real.start * self.stride..self.real.end * self.stride].fill(0);
        }
        let flags = &mut flags[row * self.stride..];
        cpu::vectorised(
            #[inline(always)]
            move || {
                for (flag, value) in flags.iter_mut().zip(with_nan.unwrap_or_default()) {
                    *flag = value.is_nan().into();
                }
                for (flag, &null) in flags.iter_mut().zip(nulls.unwrap_or_default()) {
                    *flag |= null.min(1);
                }
                for (item, &flag) in items.iter_mut().zip(&*flags) {
                    // Masks, because a choice would become a masked store, which is slow.
                    let change: u64 = cast::<T, T::Bits>(item.flipped(cast(T::WORST))).into();
                    *item = item
                        .flipped(T::Bits::from_low_bits(change & u64::from(flag).wrapping_neg()));
                }
            },
        );
        Ok(())
    }

    /// For each column of the next `windows`, whether it has too many gaps. `None` if none has.
    pub fn blanks(&mut self, windows: Range<usize>) -> Result<Option<&[u8]>> {
        if !self.has_flags || windows.is_empty() {
            return Ok(None);
        }
        let ([flags, counts, blanks], stride) = (&mut *self.buffers, self.stride);
        let flags = &flags.room(self.rows * stride)?[windows.start * stride..];
        let (counts, blanks) = (counts.room(stride)?, blanks.room(windows.len() * stride)?);
        // A count is of the next window but for its last row.
        let (counted, entering) = flags.split_at((self.width - 1) * stride);
        if !std::mem::replace(&mut self.has_counts, true) {
            start_counts(counted, counts);
        }
        let (entering, leaving) = (&entering[..blanks.len()], &flags[..blanks.len()]);
        let [count] = counts else {
            slide_columns(counts, entering, leaving, self.allowed, blanks);
            return Ok(Some(blanks));
        };
        // Often the count cannot cross the limit among these windows, whatever the order of the flags.
        let (before, entered, left) = (*count, sum(entering), sum(leaving));
        *count = before.wrapping_add(entered).wrapping_sub(left);
        if before.saturating_add(entered) <= self.allowed {
            return Ok(None);
        } else if before.saturating_sub(left) > self.allowed {
            blanks.fill(1);
        } else {
            slide(before, entering, leaving, self.allowed, blanks);
        }
        Ok(Some(blanks))
    }
}

/// Sets `counts` to the sum of each column of `flags`.
fn start_counts(flags: &[u8], counts: &mut [usize]) {
    if let [count] = counts {
        *count = sum(flags);
        return;
    }
    counts.fill(0);
    for row in flags.chunks_exact(counts.len()) {
        counts.iter_mut().zip(row).for_each(|(count, &flag)| *count += usize::from(flag));
    }
}

/// Takes in the last flag of a window and lets go of its first. Returns 1 if it has too many.
///
/// If another thread changes a value, its flag may change between the two. So counts may wrap.
#[inline(always)]
fn step(count: &mut usize, entering: u8, leaving: u8, allowed: usize) -> u8 {
    let whole = count.wrapping_add(entering.into());
    *count = whole.wrapping_sub(leaving.into());
    (whole > allowed).into()
}

/// [`step`] for each row of a table, with a count for each column.
fn slide_columns(
    counts: &mut [usize],
    entering: &[u8],
    leaving: &[u8],
    allowed: usize,
    blanks: &mut [u8],
) {
    let columns = counts.len();
    let rows = entering.chunks_exact(columns).zip(leaving.chunks_exact(columns));
    cpu::vectorised(
        #[inline(always)]
        move || {
            for (blanks, (entering, leaving)) in blanks.chunks_exact_mut(columns).zip(rows) {
                let (outputs, flags) =
                    (blanks.iter_mut().zip(&mut *counts), entering.iter().zip(leaving));
                for ((blank, count), (&entering, &leaving)) in outputs.zip(flags) {
                    *blank = step(count, entering, leaving, allowed);
                }
            }
        },
    );
}

/// [`step`] for each window of one column, eight at a time in the bytes of a word.
fn slide(mut count: usize, entering: &[u8], leaving: &[u8], allowed: usize, blanks: &mut [u8]) {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The count can move by 64 at most in this many windows, so its distance to the limit fits a byte.
    const STRETCH: usize = 64;
    let (stretches, rest) = blanks.as_chunks_mut::<STRETCH>();
    let (entering, last_entering) = entering.as_chunks::<STRETCH>();
    let (leaving, last_leaving) = leaving.as_chunks::<STRETCH>();
    for (blanks, (entering, leaving)) in stretches.iter_mut().zip(entering.iter().zip(leaving)) {
        // The level is 128 or more exactly while the count is above the limit.
        let start = (127 + (count.wrapping_sub(allowed) as isize).clamp(-64, 64)) as u64;
        let (mut level, blanks) = (start, blanks.as_chunks_mut::<8>().0);
        for (word, blanks) in blanks.iter_mut().enumerate() {
            let read = |flags: &[u8; STRETCH]| u64::from_le_bytes(flags.as_chunks().0[word]);
            let (entering, leaving) = (read(entering), read(leaving));
            // The multiplication adds each byte to all those above it, which makes running totals.
            let levels = entering.wrapping_sub(leaving).wrapping_add(level).wrapping_mul(ONES);
            *blanks = (levels.wrapping_add(leaving) >> 7 & ONES).to_le_bytes();
            level = levels >> 56;
        }
        count = count.wrapping_add_signed((level.wrapping_sub(start) as i8).into());
    }
    for (blank, (&entering, &leaving)) in
        rest.iter_mut().zip(last_entering.iter().zip(last_leaving))
    {
        *blank = step(&mut count, entering, leaving, allowed);
    }
}

/// The number of flags that are set.
fn sum(flags: &[u8]) -> usize {
    cpu::vectorised(
        #[inline(always)]
        move || {
            // The sum of this many flags fits in a byte, so a vector adds 32 at once.
            let (parts, rest) = flags.as_chunks::<128>();
            let add = |flags: &[u8]| flags.iter().fold(0u8, |sum, &flag| sum.wrapping_add(flag));
            let mut sum = usize::from(add(rest));
            for part in parts {
                sum += usize::from(add(part));
            }
            sum
        },
    )
}
