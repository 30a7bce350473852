//! The only code that touches the memory of NumPy arrays.
//!
//! Another thread may write to an array while the GIL is released. So elements are never borrowed,
//! only copied out, and it is the copy that is checked and used.
#![allow(unsafe_code)]

use bytemuck::Pod;
use concestor::__private::{CHUNK, Class, Dtype, Key, prefetch_address, vectorised, with_key_type};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::failure::{Failure, Result};
use crate::layout::{Layout, broadcast};
use crate::{Object, call};

/// An array of plain numbers, of any strides, alignment and byte order, that any thread can read.
pub struct Array {
    /// In bytes. It only ever describes elements of `owner`.
    layout: Layout,
    data: *const u8,
    /// NumPy's letter: `b`, `i`, `u`, `f`, `m` or `M`.
    kind: u8,
    width: usize,
    swapped: bool,
    _owner: Owner,
}

#[expect(dead_code, reason = "held only to keep the elements alive")]
enum Owner {
    /// NumPy will not move or free the memory of an array that has a reference elsewhere.
    NumPy(Py<PyUntypedArray>),
    Vec(Vec<i64>),
}

// SAFETY: `data` points into the owner, which is `Send` and `Sync`, and is only read from.
unsafe impl Send for Array {}
// SAFETY: as above.
unsafe impl Sync for Array {}

impl Array {
    /// `None` unless the elements are numbers or times of at most 64 bits.
    pub fn new(array: &Bound<PyUntypedArray>) -> Option<Self> {
        let dtype = array.dtype();
        let (kind, width) = (dtype.kind(), dtype.itemsize());
        (b"biufmM".contains(&kind) && [1, 2, 4, 8].contains(&width)).then(|| Self {
            layout: Layout::new(array.shape(), array.strides()),
            // SAFETY: this reads a field of a live array object.
            data: unsafe { (*array.as_array_ptr()).fields.data }.cast_const().cast(),
            kind,
            width,
            swapped: dtype.is_native_byteorder() == Some(false),
            _owner: Owner::NumPy(array.clone().unbind()),
        })
    }

    /// An `int64` array of the given shape.
    pub fn from_vec(numbers: Vec<i64>, shape: &[usize]) -> Self {
        let layout = Layout::dense(shape, 8);
        assert_eq!(layout.len(), numbers.len());
        let data = numbers.as_ptr().cast();
        Self { layout, data, kind: b'i', width: 8, swapped: false, _owner: Owner::Vec(numbers) }
    }

    /// Stretches named arrays to their common shape, and returns a dense layout of that shape.
    pub fn broadcast<const N: usize>(arrays: [(&str, &mut Self); N]) -> Result<Layout> {
        broadcast(&mut arrays.map(|(name, array)| (name, &mut array.layout)))
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn len(&self) -> usize {
        self.layout.len()
    }

    pub fn kind(&self) -> u8 {
        self.kind
    }

    /// The core's name for the elements' type. A time counts as a plain number of ticks.
    pub fn dtype(&self) -> Dtype {
        let class = match self.kind {
            b'b' => Class::Bool,
            b'u' => Class::Unsigned,
            b'f' => Class::Float,
            _ => Class::Signed,
        };
        Dtype::plain(class, self.width)
    }

    /// Fills `out` with the elements from `start`, each read as an `E` and passed through `convert`.
    #[inline(always)]
    fn read<E: Pod, T>(&self, start: usize, out: &mut [T], convert: impl Fn(E) -> T) {
        assert_eq!(size_of::<E>(), self.width);
        self.layout.for_each_run(
            start,
            out,
            #[inline(always)]
            |offset, stride, run| {
                // SAFETY: the layout gives only offsets of elements, which the owner keeps alive. They
                // are as wide as an `E`, and any bits are a valid `E`.
                let element = |at: isize| unsafe {
                    self.data.offset(offset + at).cast::<E>().read_unaligned()
                };
                if self.swapped {
                    for (slot, i) in run.iter_mut().zip(0..) {
                        let mut bits = element(i * stride);
                        bytemuck::bytes_of_mut(&mut bits).reverse();
                        *slot = convert(bits);
                    }
                } else if stride == size_of::<E>() as isize {
                    for (i, slot) in run.iter_mut().enumerate() {
                        *slot = convert(element((i * size_of::<E>()) as isize));
                    }
                    // The next chunk can be on its way while this one is answered.
                    let next =
                        self.data.wrapping_offset(offset).wrapping_add(run.len() * self.width);
                    for line in (0..run.len().min(CHUNK) * size_of::<E>()).step_by(64) {
                        prefetch_address(next.wrapping_add(line));
                    }
                } else {
                    run.iter_mut()
                        .zip(0..)
                        .for_each(|(slot, i)| *slot = convert(element(i * stride)));
                }
            },
        );
    }

    /// Fills `out` with the native bytes of the elements from `start`. It is aligned for them.
    pub fn read_bytes(&self, start: usize, out: &mut [u8]) {
        with_key_type!(self.width, K => {
            vectorised(#[inline(always)] || self.read(start, bytemuck::cast_slice_mut(out), |bits: K| bits));
        });
    }

    /// Fills `out` with the bit patterns of the elements from `start`.
    pub fn read_bits(&self, start: usize, out: &mut [u64]) {
        fn widen<K: Key>(bits: K) -> u64 {
            bits.into()
        }
        with_key_type!(self.width, K => self.read(start, out, widen::<K>));
    }

    /// Fills `out` with the integers from `start`. One past `i64::MAX` or more becomes `too_large`.
    pub fn read_ints(&self, start: usize, out: &mut [i64], too_large: i64) {
        vectorised(
            #[inline(always)]
            || match (self.kind, self.width) {
                (b'i', 1) => self.read(start, out, |int: i8| int.into()),
                (b'i', 2) => self.read(start, out, |int: i16| int.into()),
                (b'i', 4) => self.read(start, out, |int: i32| int.into()),
                (b'i', _) => self.read(start, out, |int: i64| int),
                (_, 1) => self.read(start, out, |int: u8| int.into()),
                (_, 2) => self.read(start, out, |int: u16| int.into()),
                (_, 4) => self.read(start, out, |int: u32| int.into()),
                _ => self.read(start, out, |int: u64| int.try_into().unwrap_or(too_large)),
            },
        );
    }

    /// The integer at `index`, given what [`read_ints`](Self::read_ints) made of it.
    #[cold]
    pub fn exact_int(&self, index: usize, read: i64) -> i128 {
        let mut bits = [0];
        self.read_bits(index, &mut bits);
        if self.kind == b'u' && bits[0] > i64::MAX as u64 { bits[0].into() } else { read.into() }
    }
}

/// A new array of `dtype`, whose elements `fill` writes as `T`s before anyone else can see it.
pub fn new_array<'py, T: Pod>(
    py: Python<'py>,
    shape: &[usize],
    dtype: impl IntoPyObject<'py>,
    fill: impl FnOnce(&mut [T]) -> Result<()>,
) -> Result<Object<'py>> {
    let bytes = shape
        .iter()
        .fold(size_of::<T>() as u128, |bytes, &extent| bytes.saturating_mul(extent as u128));
    crate::output::check_fits(bytes, shape)?;
    let array = call!(py, "numpy", "empty", (PyTuple::new(py, shape)?, dtype))?
        .cast_into::<PyUntypedArray>()?;
    let dtype = array.dtype();
    if dtype.itemsize() != size_of::<T>()
        || dtype.has_object()
        || !array.is_c_contiguous()
        || !array.is_aligned()
    {
        return Err(Failure::type_error("numpy.empty gave an unexpected array".into()));
    }
    fill(match array.len() {
        0 => &mut [],
        // SAFETY: the array has `len` aligned elements as wide as a `T`, side by side. It is new, so
        // nothing else refers to it. `fill` writes each element before it reads it.
        len => unsafe {
            std::slice::from_raw_parts_mut((*array.as_array_ptr()).fields.data.cast(), len)
        },
    })?;
    Ok(array.into_any())
}
