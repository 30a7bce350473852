//! The only code that touches the structures of the Arrow C data and stream interfaces.
//!
//! It takes over what a producer exports, and lends each buffer as a slice of the size that
//! [the format](https://arrow.apache.org/docs/format/Columnar.html) gives it. Offsets, views and
//! codes inside the buffers are not trusted.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::Arc;

use concestor::__private::Grow;
use pyo3::exceptions::PyOSError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::Object;
use crate::failure::{Failure, Result};

/// How far types may nest.
const DEEPEST: usize = 32;

#[repr(C)]
struct Schema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const u8,
    flags: i64,
    n_children: i64,
    children: *const *const Schema,
    dictionary: *const Schema,
    release: Option<unsafe extern "C" fn(*mut Schema)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct Data {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *const *const u8,
    children: *const *const Data,
    dictionary: *const Data,
    release: Option<unsafe extern "C" fn(*mut Data)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct Stream {
    get_schema: Option<unsafe extern "C" fn(*mut Stream, *mut Schema) -> c_int>,
    get_next: Option<unsafe extern "C" fn(*mut Stream, *mut Data) -> c_int>,
    get_last_error: Option<unsafe extern "C" fn(*mut Stream) -> *const c_char>,
    release: Option<unsafe extern "C" fn(*mut Stream)>,
    private_data: *mut c_void,
}

macro_rules! owned {
    ($($type:ident in $capsule:literal),*) => {$(
        impl $type {
            /// A structure that holds nothing.
            fn released() -> Self {
                // SAFETY: every field is a number, a raw pointer or an optional function.
                unsafe { std::mem::zeroed() }
            }

            /// Moves the structure out of its capsule, as the interface allows.
            fn take(capsule: &Object) -> Result<Self> {
                let capsule = capsule.cast::<PyCapsule>().map_err(PyErr::from)?;
                let pointer = capsule.pointer_checked(Some($capsule))?.cast::<Self>();
                // SAFETY: a capsule of this name holds this structure, and the GIL is held.
                let taken = unsafe { pointer.replace(Self::released()) };
                let consumed = || Failure::value("the Arrow data has been consumed already");
                if taken.release.is_some() { Ok(taken) } else { Err(consumed()) }
            }
        }

        impl Drop for $type {
            fn drop(&mut self) {
                if let Some(release) = self.release {
                    // SAFETY: the structure is ours, and has not been released.
                    unsafe { release(self) };
                }
            }
        }

        // SAFETY: the interface ties none of its structures to a thread.
        unsafe impl Send for $type {}
    )*};
}
owned!(Schema in c"arrow_schema", Data in c"arrow_array", Stream in c"arrow_array_stream");

// SAFETY: exported data is immutable, and a shared `Data` only reads it.
unsafe impl Sync for Data {}

pub fn malformed() -> Failure {
    Failure::value("the Arrow column is malformed")
}

/// # Safety
/// `start` is null, which gives nothing, or points to `len` items that are there while they are used.
unsafe fn items<'a, T>(start: *const T, len: i64) -> &'a [T] {
    if start.is_null() {
        return &[];
    }
    // SAFETY: the caller says so.
    unsafe { std::slice::from_raw_parts(start, len.max(0) as usize) }
}

/// # Safety
/// `start` is null, or points to text that ends in a NUL.
unsafe fn text(start: *const c_char) -> String {
    if start.is_null() {
        return String::new();
    }
    // SAFETY: the caller says so.
    unsafe { CStr::from_ptr(start) }.to_string_lossy().into()
}

/// How a type's rows are stored. A number is a width in bytes, or the items in each fixed list.
#[derive(Clone, Copy, PartialEq)]
pub enum ArrowLayout {
    Bits,
    Fixed(usize),
    /// Strings end to end, with their offsets.
    Offsets(usize),
    /// Sixteen bytes for each string, which hold it or say where it is.
    Views,
    Lists(usize),
    ListViews(usize),
    FixedLists(usize),
    Struct,
    RunEnds,
    /// The null type, and those that are not read. No buffer of theirs is touched.
    None,
}

impl ArrowLayout {
    fn of(format: &str) -> Self {
        let (code, detail) = format.split_once(':').unwrap_or((format, ""));
        let size = |text: &str| text.parse::<u32>().ok().map(|size| size as usize);
        match code {
            "b" => Self::Bits,
            "c" | "C" => Self::Fixed(1),
            "s" | "S" | "e" => Self::Fixed(2),
            "i" | "I" | "f" | "tdD" | "tts" | "ttm" => Self::Fixed(4),
            "l" | "L" | "g" | "tdm" | "ttu" | "ttn" => Self::Fixed(8),
            "tss" | "tsm" | "tsu" | "tsn" | "tDs" | "tDm" | "tDu" | "tDn" => Self::Fixed(8),
            "d" => Self::Fixed(detail.split(',').nth(2).and_then(size).unwrap_or(128) / 8),
            "w" => size(detail).map_or(Self::None, Self::Fixed),
            "u" | "z" => Self::Offsets(4),
            "U" | "Z" => Self::Offsets(8),
            "vu" | "vz" => Self::Views,
            "+l" => Self::Lists(4),
            "+L" => Self::Lists(8),
            "+vl" => Self::ListViews(4),
            "+vL" => Self::ListViews(8),
            "+w" => size(detail).map_or(Self::None, Self::FixedLists),
            "+s" => Self::Struct,
            "+r" => Self::RunEnds,
            _ => Self::None,
        }
    }
}

/// A type.
pub struct ArrowType {
    /// Its code, such as `u` for strings.
    pub format: String,
    pub name: String,
    /// Keys and values in turn, which name an extension type.
    pub metadata: Vec<String>,
    pub storage: ArrowLayout,
    pub is_ordered: bool,
    /// Whether the rows are codes. The type of the entries is then the only child.
    pub has_dictionary: bool,
    pub children: Vec<Arc<ArrowType>>,
}

impl ArrowType {
    fn new(schema: &Schema, depth: usize) -> Result<Arc<Self>> {
        if depth > DEEPEST {
            return Err(Failure::type_error(format!("the Arrow type nests over {DEEPEST} deep")));
        }
        let has_dictionary = !schema.dictionary.is_null();
        // SAFETY: a schema that has not been released has these two texts and so many children. Its
        // metadata is null, or a count of pairs, and then each key and value after its length.
        unsafe {
            let (format, name, mut metadata) = (text(schema.format), text(schema.name), Vec::new());
            let mut next = schema.metadata.wrapping_add(4);
            for _ in 0..2 * signed(items(schema.metadata, 4)) {
                let bytes = items(next.add(4), signed(items(next, 4)));
                metadata.push(String::from_utf8_lossy(bytes).into());
                next = next.add(4 + bytes.len());
            }
            let (dictionary, storage) = ([schema.dictionary], ArrowLayout::of(&format));
            let inner = items(schema.children, schema.n_children);
            let inner = if has_dictionary { &dictionary } else { inner }.iter();
            let children =
                inner.map(|child| Self::new(child.as_ref().ok_or_else(malformed)?, depth + 1));
            let (children, is_ordered) = (children.collect::<Result<_>>()?, schema.flags & 1 == 1);
            Ok(Arc::new(Self {
                format,
                name,
                metadata,
                storage,
                is_ordered,
                has_dictionary,
                children,
            }))
        }
    }
}

/// One array.
pub struct Chunk {
    pub len: usize,
    /// How many rows before the first the buffers also hold.
    pub offset: usize,
    /// One for each child of its type.
    pub children: Vec<Arc<Chunk>>,
    /// They live as long as the owner, and are lent only for as long as the chunk lives.
    buffers: Vec<&'static [u8]>,
    _owner: Arc<Data>,
}

impl Chunk {
    fn new(field: &ArrowType, data: &Data, owner: &Arc<Data>) -> Result<Arc<Self>> {
        // Far past any real array, and low enough that no size in bytes overflows.
        if !(0..1 << 48).contains(&data.length) || !(0..1 << 48).contains(&data.offset) {
            return Err(malformed());
        }
        let (rows, mut buffers) = (data.offset + data.length, Vec::new());
        // SAFETY: there are so many pointers of each kind, which live as long as the owner.
        let (starts, inner) =
            unsafe { (items(data.buffers, data.n_buffers), items(data.children, data.n_children)) };
        let mut buffer = |number: usize, size: i64| -> Result<&'static [u8]> {
            // SAFETY: every call below passes a size that the format gives that buffer.
            let bytes = starts.get(number).map_or(&[][..], |&start| unsafe { items(start, size) });
            buffers.try_push(bytes)?;
            if number == 0 || bytes.len() as i64 == size { Ok(bytes) } else { Err(malformed()) }
        };
        let size = |count: i64, width: usize| count.checked_mul(width as i64).ok_or_else(malformed);
        let is_bare =
            data.length == 0 || matches!(field.storage, ArrowLayout::RunEnds | ArrowLayout::None);
        buffer(0, if is_bare || data.null_count == 0 { 0 } else { (rows + 7) / 8 })?;
        match field.storage {
            _ if is_bare => {}
            ArrowLayout::Bits => _ = buffer(1, (rows + 7) / 8)?,
            ArrowLayout::Fixed(width) => _ = buffer(1, size(rows, width)?)?,
            ArrowLayout::Lists(width) => _ = buffer(1, size(rows + 1, width)?)?,
            ArrowLayout::ListViews(width) => {
                _ = (buffer(1, size(rows, width)?)?, buffer(2, size(rows, width)?)?)
            }
            ArrowLayout::Offsets(width) => {
                let offsets = buffer(1, size(rows + 1, width)?)?;
                buffer(2, signed(&offsets[offsets.len() - width..]))?;
            }
            ArrowLayout::Views => {
                buffer(1, size(rows, 16)?)?;
                let count = starts.len().saturating_sub(3);
                // SAFETY: after the views come `count` buffers of text, and then one of their sizes.
                let sizes = starts.last().map(|&last| unsafe { items(last, 8 * count as i64) });
                for (size, number) in sizes.unwrap_or_default().chunks(8).zip(2..) {
                    buffer(number, signed(size))?;
                }
            }
            _ => {}
        }
        let (dictionary, mut children) = ([data.dictionary], Vec::new());
        let inner = if field.has_dictionary { &dictionary } else { inner };
        for (number, field) in field.children.iter().enumerate() {
            // SAFETY: each is null, or an array that lives as long as the owner.
            let child = inner.get(number).and_then(|child| unsafe { child.as_ref() });
            children.try_push(Self::new(field, child.ok_or_else(malformed)?, owner)?)?;
        }
        let (len, offset) = (data.length as usize, data.offset as usize);
        Ok(Arc::new(Self { len, offset, children, buffers, _owner: owner.clone() }))
    }

    /// The buffers, from the bitmap of valid rows, which is empty if no row is null.
    #[inline(always)]
    pub fn buffers(&self) -> &[&[u8]] {
        &self.buffers
    }
}

/// Has `exporter` export its data, once. A stream is preferred, since it can hold several chunks.
pub fn import(exporter: &Object) -> Result<(Arc<ArrowType>, Vec<Arc<Chunk>>)> {
    let py = exporter.py();
    let chunk = |field: &ArrowType, data| {
        let owner = Arc::new(data);
        Chunk::new(field, &owner, &owner)
    };
    let Some(export) = exporter.getattr_opt(intern!(py, "__arrow_c_stream__"))? else {
        let (schema, data): (Object, Object) =
            exporter.call_method0("__arrow_c_array__")?.extract()?;
        let field = ArrowType::new(&Schema::take(&schema)?, 0)?;
        return Ok((field.clone(), vec![chunk(&field, Data::take(&data)?)?]));
    };
    let mut stream = Stream::take(&export.call0()?)?;
    let schema = stream.fetch(py, stream.get_schema, Schema::released())?;
    let (field, mut chunks) = (ArrowType::new(&schema, 0)?, Vec::new());
    loop {
        let data = stream.fetch(py, stream.get_next, Data::released())?;
        if data.release.is_none() {
            return Ok((field, chunks));
        }
        chunks.try_push(chunk(&field, data)?)?;
        py.check_signals()?;
    }
}

impl Stream {
    /// Has `get` fill `out`. The GIL is released, since a producer may wait for threads that need it.
    fn fetch<T: Send>(
        &mut self,
        py: Python,
        get: Option<unsafe extern "C" fn(*mut Self, *mut T) -> c_int>,
        mut out: T,
    ) -> Result<T> {
        let get = get.ok_or_else(malformed)?;
        // SAFETY: the stream is live, and fills a structure that holds nothing yet.
        let status = py.detach(|| unsafe { get(self, &mut out) });
        if status == 0 {
            return Ok(out);
        }
        // SAFETY: after a failure the stream gives null, or a message that ends in a NUL.
        let cause = unsafe { text(self.get_last_error.map_or(std::ptr::null(), |get| get(self))) };
        Err(PyOSError::new_err((status, format!("the Arrow stream failed: {cause}"))).into())
    }
}

/// A signed integer of two, four or eight bytes, which need not be aligned.
#[inline(always)]
pub fn signed(bytes: &[u8]) -> i64 {
    match *bytes {
        [a, b, c, d, e, f, g, h] => i64::from_ne_bytes([a, b, c, d, e, f, g, h]),
        [a, b, c, d] => i32::from_ne_bytes([a, b, c, d]).into(),
        [a, b] => i16::from_ne_bytes([a, b]).into(),
        _ => 0,
    }
}
