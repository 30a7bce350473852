//! Moving values into the order that a kernel needs, and moving its answers back.
//!
//! Items travel here as bytes, with their `width` given beside them.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::Input;
use super::tiles::Shape;
use crate::error::Result;
use crate::index::with_key_type;
use crate::parallel::for_each_piece;
use crate::{cpu, host, mem};

/// Values read at a time.
const BLOCK: usize = 2048;
/// How many rows ahead a place is prefetched.
const AHEAD: usize = 64;

/// The order in which each series is contiguous: the axis is moved to the end, and its rows are
/// sorted by group.
#[derive(Clone, Copy)]
pub struct SeriesOrder<'a> {
    pub shape: Shape,
    /// The place of each row along the axis, if rows move.
    pub slots: Option<&'a [u32]>,
}

impl SeriesOrder<'_> {
    /// Calls `visit(item, place)` on each of `items`, which are the array's from `first` on. The
    /// places are in `table`, and are prefetched.
    #[inline(always)]
    fn for_each_place<T>(
        self,
        items: &mut [T],
        first: usize,
        table: *const T,
        mut visit: impl FnMut(&mut T, usize),
    ) {
        let Shape { rows, inner, .. } = self.shape;
        if let Some(slots) = self.slots.filter(|_| self.shape.len() == rows) {
            let slots = &slots[first..];
            for (i, (item, &slot)) in items.iter_mut().zip(slots).enumerate() {
                let later = slots.get(i + AHEAD).unwrap_or(&slot);
                cpu::prefetch_address(table.wrapping_add(*later as usize));
                visit(item, slot as usize);
            }
            return;
        }
        let (mut outer, mut row, mut column) =
            (first / inner / rows, first / inner % rows, first % inner);
        for item in items {
            let slot = self.slots.map_or(row, |slots| slots[row] as usize);
            visit(item, (outer * inner + column) * rows + slot);
            column += 1;
            if column == inner {
                (row, column) = (row + 1, 0);
                if row == rows {
                    (outer, row) = (outer + 1, 0);
                }
            }
        }
    }

    /// Fills `out` with the values of `input`, in this order.
    pub fn arrange(self, input: &Input, out: &mut [u8]) -> Result<()> {
        with_key_type!(input.dtype.width, K => {
            self.arrange_items::<K>(&|first, block| input.read(first, block), cast_slice_mut(out))
        })
    }

    /// A byte for each value, in this order.
    pub fn arrange_bytes(self, bytes: &[u8]) -> Result<Vec<u8>> {
        let mut out = mem::zeroed(bytes.len())?;
        let read =
            |first: usize, block: &mut [u8]| block.copy_from_slice(&bytes[first..][..block.len()]);
        self.arrange_items(&read, &mut out)?;
        Ok(out)
    }

    fn arrange_items<T: Pod>(self, read: &dyn Fn(usize, &mut [T]), out: &mut [T]) -> Result<()> {
        let mut block = [T::zeroed(); BLOCK];
        for first in (0..out.len()).step_by(BLOCK) {
            host::poll_at(first)?;
            let block = &mut block[..BLOCK.min(out.len() - first)];
            read(first, block);
            self.for_each_place(block, first, out.as_ptr(), |item, place| out[place] = *item);
        }
        Ok(())
    }

    /// Fills `out` with `answers`, which are in this order, in the order of the array.
    pub fn restore(self, answers: &[u8], width: usize, out: &mut [u8]) -> Result<()> {
        with_key_type!(width, K => {
            let answers: &[K] = cast_slice(answers);
            for_each_piece(cast_slice_mut(out), 1, &|first, out: &mut [K]| {
                self.for_each_place(out, first, answers.as_ptr(), |item, place| *item = answers[place]);
                Ok(())
            })
        })
    }
}

/// Fills `out` with the columns of `table`, which has `columns` items in each row.
pub fn transpose(table: &[u8], columns: usize, width: usize, out: &mut [u8]) {
    with_key_type!(width, K => transpose_items::<K>(cast_slice(table), columns, cast_slice_mut(out)));
}

fn transpose_items<T: Copy>(table: &[T], columns: usize, out: &mut [T]) {
    // The inner loop runs along the longer side.
    let rows = table.len() / columns;
    if rows >= columns {
        for (column, out) in out.chunks_exact_mut(rows).enumerate() {
            out.iter_mut()
                .zip(table.chunks_exact(columns))
                .for_each(|(out, row)| *out = row[column]);
        }
    } else {
        for (row, items) in table.chunks_exact(columns).enumerate() {
            out.chunks_exact_mut(rows).zip(items).for_each(|(out, &item)| out[row] = item);
        }
    }
}
