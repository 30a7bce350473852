//! The one importer of Arrow data. It joins a column's chunks, and reads strings in place.
//!
//! It knows only how each type is stored. What the types mean is in `concestor._columns.arrow`.

mod ffi;

use std::sync::Arc;

use concestor::__private::{Grow, with_capacity, zeroed};
use concestor::Label;
use concestor::column::{Column, LabelColumn};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::array::{lent_bytes, new_array};
use crate::failure::Result;
use crate::objects::new_objects;
use crate::{Object, output};
use ffi::{ArrowLayout, ArrowType, Chunk, malformed, signed};

/// Consecutive rows of one chunk.
#[derive(Clone)]
struct Piece {
    chunk: Arc<Chunk>,
    /// Where they are in the chunk's buffers.
    rows: std::ops::Range<usize>,
    /// The first of them in the whole column.
    first: usize,
}

impl Piece {
    #[inline(always)]
    fn is_valid(&self, row: usize) -> bool {
        self.chunk.buffers()[0].get(row / 8).is_none_or(|byte| byte >> (row % 8) & 1 == 1)
    }

    #[inline(always)]
    fn int(&self, buffer: usize, row: usize, width: usize) -> i64 {
        signed(&self.chunk.buffers()[buffer][row * width..][..width])
    }

    /// A row's string; `None` if it is null, or lies outside the buffers.
    #[inline(always)]
    fn string(&self, storage: ArrowLayout, row: usize) -> Option<&[u8]> {
        let buffers = self.chunk.buffers();
        let between = |start: i64, stop: i64, buffer: i64| {
            let text = buffers.get(2 + usize::try_from(buffer).ok()?)?;
            text.get(usize::try_from(start).ok()?..usize::try_from(stop).ok()?)
        };
        match storage {
            _ if !self.is_valid(row) => None,
            ArrowLayout::Offsets(4) => between(self.int(1, row, 4), self.int(1, row + 1, 4), 0),
            ArrowLayout::Offsets(_) => between(self.int(1, row, 8), self.int(1, row + 1, 8), 0),
            ArrowLayout::Views => {
                // The length, and then a short string itself, or a prefix, a buffer and an offset.
                let view = &buffers[1][16 * row..][..16];
                let field = |number: usize| signed(&view[4 * number..][..4]);
                match field(0) {
                    len @ 0..=12 => Some(&view[4..4 + len as usize]),
                    len => between(field(3), field(3) + len, field(2)),
                }
            }
            _ => None,
        }
    }
}

/// A column of Arrow data, which can be read any number of times.
#[pyclass(name = "_Arrow", module = "concestor._core", frozen)]
#[derive(Clone)]
pub struct Arrow {
    field: Arc<ArrowType>,
    /// None is empty.
    pieces: Vec<Piece>,
    len: usize,
}

impl Arrow {
    fn empty(field: &Arc<ArrowType>) -> Self {
        Self { field: field.clone(), pieces: Vec::new(), len: 0 }
    }

    /// Appends `len` rows of `chunk`, from `start`.
    fn push(&mut self, chunk: &Arc<Chunk>, start: usize, len: usize) -> Result<()> {
        if len == 0 {
            return Ok(());
        } else if start.saturating_add(len) > chunk.len || self.len > usize::MAX >> 8 {
            return Err(malformed());
        }
        let rows = chunk.offset + start..chunk.offset + start + len;
        match self.pieces.last_mut() {
            Some(last) if Arc::ptr_eq(&last.chunk, chunk) && last.rows.end == rows.start => {
                last.rows.end = rows.end;
            }
            _ => self.pieces.try_push(Piece { chunk: chunk.clone(), rows, first: self.len })?,
        }
        self.len += len;
        Ok(())
    }

    /// Whether the rows are strings, which it then gives as a [`LabelColumn`].
    pub fn is_text(&self) -> bool {
        matches!(&*self.field.format, "u" | "U" | "vu")
    }

    /// `object`, if it is Arrow integers with no further meaning: an array, and a mask if it may have
    /// nulls. These are common, and need no call into Python.
    pub fn integers<'py>(
        object: &Object<'py>,
    ) -> Result<Option<(Object<'py>, Option<Object<'py>>)>> {
        let Ok(column) = object.cast_exact::<Self>() else { return Ok(None) };
        let (py, field) = (object.py(), &column.get().field);
        let dtype = match &*field.format {
            _ if field.has_dictionary || !field.metadata.is_empty() => return Ok(None),
            "c" => numpy::dtype::<i8>(py),
            "C" => numpy::dtype::<u8>(py),
            "s" => numpy::dtype::<i16>(py),
            "S" => numpy::dtype::<u16>(py),
            "i" => numpy::dtype::<i32>(py),
            "I" => numpy::dtype::<u32>(py),
            "l" => numpy::dtype::<i64>(py),
            "L" => numpy::dtype::<u64>(py),
            _ => return Ok(None),
        };
        let array = Self::values(column)?.call_method1(pyo3::intern!(py, "view"), (dtype,))?;
        Ok(Some((array, column.get().nulls(py)?)))
    }

    /// A boolean for each row, from the bitmap that is buffer `number`, with its bits `flipped`.
    fn flags<'py>(&self, py: Python<'py>, number: usize, flipped: u8) -> Result<Object<'py>> {
        new_array(&[self.len], numpy::dtype::<bool>(py), |out: &mut [u8]| {
            for Piece { chunk, rows, first } in &self.pieces {
                let bitmap = chunk.buffers()[number];
                let byte = |at: usize| u64::from(bitmap.get(at).unwrap_or(&u8::MAX) ^ flipped);
                let eight = |row: usize| {
                    let bits = (byte(row / 8) | byte(row / 8 + 1) << 8) >> (row % 8) & 0xff;
                    // Byte i keeps only bit i of its copy, and adding 127 carries that to its top.
                    let spread = (bits * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
                    ((spread + 0x7f7f_7f7f_7f7f_7f7f) >> 7 & 0x0101_0101_0101_0101).to_le_bytes()
                };
                let (whole, rest) = out[*first..][..rows.len()].as_chunks_mut();
                whole.iter_mut().zip(0..).for_each(|(out, at)| *out = eight(rows.start + 8 * at));
                rest.copy_from_slice(&eight(rows.end - rest.len())[..rest.len()]);
            }
            Ok(())
        })
    }
}

#[pymethods]
impl Arrow {
    #[new]
    fn new(exporter: &Object) -> Result<Self> {
        let (field, chunks) = ffi::import(exporter)?;
        let mut column = Self::empty(&field);
        chunks.iter().try_for_each(|chunk| column.push(chunk, 0, chunk.len))?;
        Ok(column)
    }

    fn __len__(&self) -> usize {
        self.len
    }

    /// The type's code, the column's name, its metadata, and whether it has a dictionary, and that
    /// an order.
    #[getter]
    fn field(&self) -> (&str, &str, Vec<String>, bool, bool) {
        let ArrowType { format, name, metadata, has_dictionary, is_ordered, .. } = &*self.field;
        (format, name, metadata.clone(), *has_dictionary, *is_ordered)
    }

    /// Where it is null, or `None` if no chunk has a bitmap.
    fn nulls<'py>(&self, py: Python<'py>) -> Result<Option<Object<'py>>> {
        let has_bitmap = self.pieces.iter().any(|piece| !piece.chunk.buffers()[0].is_empty());
        has_bitmap.then(|| self.flags(py, 0, u8::MAX)).transpose()
    }

    /// Booleans, strings as objects, or else the bytes of the rows. One chunk's are not copied.
    fn values<'py>(slf: &Bound<'py, Self>) -> Result<Object<'py>> {
        let (py, column) = (slf.py(), slf.get());
        let (storage, pieces) = (column.field.storage, column.pieces.iter());
        if storage == ArrowLayout::Bits {
            return column.flags(py, 1, 0);
        } else if let ArrowLayout::Fixed(width) = storage {
            fn bytes(piece: &Piece, width: usize) -> &[u8] {
                &piece.chunk.buffers()[1][piece.rows.start * width..piece.rows.end * width]
            }
            if column.pieces.len() == 1 {
                return Ok(lent_bytes(slf, |column| bytes(&column.pieces[0], width)));
            }
            return new_array(&[column.len.saturating_mul(width)], numpy::dtype::<u8>(py), |out| {
                for (piece, bytes) in pieces.map(|piece| (piece, bytes(piece, width))) {
                    out[piece.first * width..][..bytes.len()].copy_from_slice(bytes);
                }
                Ok(())
            });
        }
        let is_text = column.is_text();
        let object = |string: Option<&[u8]>| match string {
            Some(bytes) if !is_text => Ok(PyBytes::new(py, bytes).into_any()),
            _ => output::text(py, string),
        };
        let rows =
            pieces.flat_map(|piece| piece.rows.clone().map(|row| piece.string(storage, row)));
        new_objects(py, &[column.len], rows.map(object))
    }

    /// The columns of a struct, or the items of lists that all have one size.
    fn children(&self) -> Result<Vec<Self>> {
        let size = if let ArrowLayout::FixedLists(size) = self.field.storage { size } else { 1 };
        let child = |(number, field)| {
            let mut child = Self::empty(field);
            for Piece { chunk, rows, .. } in &self.pieces {
                let [start, len] = [rows.start, rows.len()].map(|rows| rows.saturating_mul(size));
                child.push(&chunk.children[number], start, len)?;
            }
            Ok(child)
        };
        self.field.children.iter().enumerate().map(child).collect()
    }

    /// The items of lists end to end, and the size of each list. A null list is empty.
    fn lists<'py>(&self, py: Python<'py>) -> Result<(Self, Object<'py>)> {
        let mut items = Self::empty(self.field.children.first().ok_or_else(malformed)?);
        let mut sizes = with_capacity(self.len)?;
        for piece in &self.pieces {
            for row in piece.rows.clone() {
                let offset = |row, width| piece.int(1, row, width) as usize;
                let (start, size) = match self.field.storage {
                    _ if !piece.is_valid(row) => (0, 0),
                    ArrowLayout::Lists(width) => (
                        offset(row, width),
                        offset(row + 1, width).wrapping_sub(offset(row, width)),
                    ),
                    ArrowLayout::ListViews(width) => {
                        (offset(row, width), piece.int(2, row, width) as _)
                    }
                    ArrowLayout::FixedLists(size) => (row.saturating_mul(size), size),
                    _ => return Err(malformed()),
                };
                items.push(&piece.chunk.children[0], start, size)?;
                sizes.push(size);
            }
        }
        Ok((items, output::ints_of(py, &sizes)?))
    }

    /// The value of each run of a run-end encoded column, and its length.
    fn runs<'py>(&self, py: Python<'py>) -> Result<(Self, Object<'py>)> {
        let [ends, values] = &*self.field.children else { return Err(malformed()) };
        let ArrowLayout::Fixed(width) = ends.storage else { return Err(malformed()) };
        let (mut values, mut lengths) = (Self::empty(values), Vec::new());
        for Piece { chunk, rows, .. } in &self.pieces {
            let (ends, mut row) = (&chunk.children[0], rows.start);
            let bytes = ends.buffers().get(1).ok_or_else(malformed)?;
            let end = |run: usize| signed(&bytes[(ends.offset + run) * width..][..width]) as usize;
            // A chunk may be a slice of many more runs, so its first is found by bisection.
            let mut run = 0;
            for step in (0..48).rev().map(|power| 1 << power) {
                run += if run + step <= ends.len && end(run + step - 1) <= row { step } else { 0 };
            }
            while row < rows.end {
                let next = (run < ends.len).then(|| end(run).min(rows.end));
                let next = next.filter(|&next| next > row).ok_or_else(malformed)?;
                values.push(&chunk.children[1], run, 1)?;
                lengths.try_push(next - row)?;
                (row, run) = (next, run + 1);
            }
        }
        Ok((values, output::ints_of(py, &lengths)?))
    }

    /// The chunks' dictionaries end to end, where one that consecutive chunks share stands once. With
    /// them come each one's number of rows and number of entries.
    fn dictionaries(&self) -> Result<(Self, Vec<[usize; 2]>)> {
        let mut entries = Self::empty(self.field.children.first().ok_or_else(malformed)?);
        let (mut counts, mut last) = (zeroed::<[usize; 2]>(self.pieces.len())?, None);
        let mut distinct = 0;
        for Piece { chunk, rows, .. } in &self.pieces {
            let dictionary = &chunk.children[0];
            if !last.replace(dictionary).is_some_and(|last| is_same(last, dictionary)) {
                entries.push(dictionary, 0, dictionary.len)?;
                distinct += 1;
            }
            counts[distinct - 1] = [counts[distinct - 1][0] + rows.len(), dictionary.len];
        }
        counts.truncate(distinct);
        Ok((entries, counts))
    }
}

/// Whether two arrays of one type are stored alike.
fn is_same(a: &Chunk, b: &Chunk) -> bool {
    (a.len, a.offset, a.buffers().len()) == (b.len, b.offset, b.buffers().len())
        && a.buffers().iter().zip(b.buffers()).all(|(&a, &b)| std::ptr::eq(a, b) || a == b)
        && a.children.iter().zip(&b.children).all(|(a, b)| is_same(a, b))
}

impl Column for Arrow {
    fn len(&self) -> usize {
        self.len
    }
}

impl LabelColumn for Arrow {
    fn read<'a>(&'a self, mut first: usize, mut out: &mut [Option<Label<'a>>]) {
        let after = self.pieces.partition_point(|piece| piece.first <= first);
        for piece in &self.pieces[after.saturating_sub(1)..] {
            let rows = piece.rows.start + first - piece.first..piece.rows.end;
            let (run, rest) = out.split_at_mut(out.len().min(rows.len()));
            let labels = rows.map(|row| piece.string(self.field.storage, row).map(Label::Text));
            run.iter_mut().zip(labels).for_each(|(out, label)| *out = label);
            (first, out) = (first + run.len(), rest);
            if out.is_empty() {
                return;
            }
        }
    }
}
