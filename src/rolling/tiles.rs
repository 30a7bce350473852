//! Cutting the rows into tiles, which are shared among threads.

use std::ops::Range;

use bytemuck::Pod;

use super::groups::RowGroups;
use super::lines::LINE;
use super::windows::Reach;
use crate::error::Result;
use crate::mem;
use crate::parallel::for_each_piece;

/// An array in C order, as seen from the axis that windows move along.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The product of the extents before the axis.
    pub outer: usize,
    /// The extent of the axis.
    pub rows: usize,
    /// The product of the extents after the axis.
    pub inner: usize,
}

impl Shape {
    /// The number of items.
    pub fn len(self) -> usize {
        self.outer * self.rows * self.inner
    }
}

/// Some consecutive rows of a series.
pub struct Tile {
    /// The rows of the series, counted through the whole array.
    pub series: Range<usize>,
    /// The rows of the tile, counted from the start of the series.
    pub rows: Range<usize>,
}

impl Tile {
    /// Calls `blank` on the parts of `out` whose windows are cut to fewer than `min_count` rows by
    /// an end of the series. Returns the rows between those, and their part of `out`.
    pub fn trim<'a, T>(
        &self,
        reach: Reach,
        min_count: usize,
        out: &'a mut [T],
        blank: impl Fn(&mut [T]) -> Result<()>,
    ) -> Result<(Range<usize>, &'a mut [T])> {
        let (full, per_row) =
            (reach.rows_with(min_count, self.series.len()), out.len() / self.rows.len());
        let start = full.start.clamp(self.rows.start, self.rows.end);
        let rows = start..full.end.clamp(start, self.rows.end);
        let (head, rest) = out.split_at_mut((start - self.rows.start) * per_row);
        let (middle, tail) = rest.split_at_mut(rows.len() * per_row);
        blank(head)?;
        blank(tail)?;
        Ok((rows, middle))
    }
}

/// How to cut an array into tiles.
#[derive(Clone, Copy)]
pub struct Tiling<'a> {
    /// The array is not empty.
    pub shape: Shape,
    /// If there are groups, each is a series, and the rows are in their order.
    pub groups: Option<&'a RowGroups>,
    /// The rows in a tile.
    pub rows: usize,
    /// How many bytes of answers take as long as one constant-time query.
    pub bytes_per_query: usize,
}

type TileWork<'a, S> = &'a (dyn Fn(&mut S, &Tile, &mut [u8]) -> Result<()> + Sync);

impl Tiling<'_> {
    /// Tiles that hold the whole axis `count` times, each time with all its columns. The rows of such
    /// a tile are counted along `shape.outer`.
    pub fn of_whole_series(shape: Shape, count: usize, bytes_per_query: usize) -> Self {
        let shape = Shape { outer: 1, rows: shape.outer, inner: shape.rows * shape.inner };
        Self { shape, groups: None, rows: count, bytes_per_query }
    }

    /// Calls `work(scratch, tile, out)` on each tile, with the bytes of its answers.
    pub fn for_each<S: Default>(self, out: &mut [u8], work: TileWork<S>) -> Result<()> {
        let (rows, all_rows) = (self.shape.rows, self.shape.outer * self.shape.rows);
        if all_rows == rows && rows <= self.rows && self.groups.is_none() {
            return work(&mut S::default(), &Tile { series: 0..rows, rows: 0..rows }, out);
        }
        let row_bytes = out.len() / all_rows;
        let tile_rows = match self.rows.min(all_rows) {
            several_series if several_series >= rows => several_series - several_series % rows,
            part_of_one => part_of_one,
        };
        let mut tiles = mem::collect(out.chunks_mut(tile_rows * row_bytes))?;
        let cost = (tile_rows * row_bytes).div_ceil(self.bytes_per_query);
        for_each_piece(&mut tiles, cost, &|first, tiles| {
            let (mut scratch, mut at) = (S::default(), first * tile_rows);
            for tile in tiles {
                // A tile that crosses the end of a series is worked on in parts.
                let (mut rest, end) = (&mut **tile, all_rows.min(at + tile_rows));
                while at < end {
                    let (row, axis_start) = (at % rows, at - at % rows);
                    let group = self.groups.map_or(0..rows, |groups| groups.around(row));
                    let (start, len) = (row - group.start, (group.end - row).min(end - at));
                    let (part, after) = rest.split_at_mut(len * row_bytes);
                    let series = axis_start + group.start..axis_start + group.end;
                    work(&mut scratch, &Tile { series, rows: start..start + len }, part)?;
                    (at, rest) = (at + len, after);
                }
            }
            Ok(())
        })
    }
}

/// Scratch memory that a thread reuses from tile to tile.
#[derive(Default)]
pub struct Buffer(Vec<u64>);

impl Buffer {
    /// Room for `len` items, whose contents are unspecified. It starts on a cache line, so that no
    /// vector store straddles two.
    #[inline]
    pub fn room<T: Pod>(&mut self, len: usize) -> Result<&mut [T]> {
        match len {
            0 => Ok(&mut []),
            _ => self.bytes(len.saturating_mul(size_of::<T>())).map(bytemuck::cast_slice_mut),
        }
    }

    fn bytes(&mut self, len: usize) -> Result<&mut [u8]> {
        let words = len.saturating_add(LINE).div_ceil(size_of::<u64>());
        if self.0.len() < words {
            self.0 = Vec::new();
            self.0 = mem::zeroed(words)?;
        }
        let start = self.0.as_ptr().addr().wrapping_neg() % LINE;
        Ok(&mut bytemuck::cast_slice_mut(&mut self.0)[start..][..len])
    }
}
