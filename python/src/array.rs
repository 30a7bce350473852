//! The only code that touches the memory of NumPy arrays.
//!
//! Another thread may write to an array while the GIL is released. So an element is copied out, into
//! a buffer or a register, and it is the copy that is checked and used. Code that is lent the elements
//! in place bounds every index that it makes of them.
#![allow(unsafe_code)]

use bytemuck::Pod;
use concestor::__private::{check_fits as check_memory, prefetch_address, vectorised, zeroed};
use concestor::column::{Column, IntColumn, ValueColumn};
use concestor::range::Dtype;
use numpy::ndarray::ArrayView1;
use numpy::npyffi::{NPY_ARRAY_WRITEABLE, NpyTypes, PY_ARRAY_API, get_type_object};
use numpy::{PyArray1, PyArrayDescr, PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::PyClass;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;

use crate::Object;
use crate::failure::{Result, guarded};
use crate::layout::{Layout, broadcast, tuple};

/// How many elements past a read are prefetched: as many as the core reads at a time.
const AHEAD: usize = 256;

/// The address of an array's first element.
pub fn data(array: &Bound<PyUntypedArray>) -> *const u8 {
    // SAFETY: this reads a field of a live array object.
    unsafe { (*array.as_array_ptr()).fields.data }.cast_const().cast()
}

/// An array of plain numbers, of any strides, alignment and byte order, that any thread can read.
pub struct Array {
    /// In bytes. It only ever describes elements of `owner`.
    layout: Layout,
    data: *const u8,
    /// NumPy's letter: `b`, `i`, `u`, `f`, `m` or `M`.
    kind: u8,
    width: usize,
    swapped: bool,
    owner: Owner,
}

enum Owner {
    /// NumPy will not move or free the memory of an array that has a reference elsewhere.
    NumPy(Py<PyUntypedArray>),
    Vec(#[expect(dead_code, reason = "held only to keep the elements alive")] Vec<i64>),
}

// SAFETY: `data` points into the owner, which is `Send` and `Sync`, and is only read from.
unsafe impl Send for Array {}
// SAFETY: as above.
unsafe impl Sync for Array {}

impl Array {
    /// `object`, if it is a NumPy array of integers with at least one dimension, as most batches are.
    #[inline(always)]
    pub fn of_ints(object: &Object) -> Option<Self> {
        let array = object.cast_exact::<PyUntypedArray>().ok().filter(|array| array.ndim() > 0)?;
        Self::new(array).filter(|array| matches!(array.kind, b'i' | b'u'))
    }

    /// `None` unless the elements are numbers or times of at most 64 bits.
    #[inline(always)]
    pub fn new(array: &Bound<PyUntypedArray>) -> Option<Self> {
        let dtype = array.dtype();
        let (kind, width) = (dtype.kind(), dtype.itemsize());
        let is_plain = matches!(kind, b'b' | b'i' | b'u' | b'f' | b'm' | b'M');
        (is_plain && matches!(width, 1 | 2 | 4 | 8)).then(|| Self {
            layout: Layout::new(array.shape(), array.strides()),
            data: data(array),
            kind,
            width,
            swapped: dtype.is_native_byteorder() == Some(false),
            owner: Owner::NumPy(array.clone().unbind()),
        })
    }

    /// An `int64` array of the given shape.
    pub fn from_vec(numbers: Vec<i64>, shape: &[usize]) -> Self {
        let layout = Layout::dense(shape, 8);
        assert_eq!(layout.len(), numbers.len());
        let data = numbers.as_ptr().cast();
        Self { layout, data, kind: b'i', width: 8, swapped: false, owner: Owner::Vec(numbers) }
    }

    /// Stretches named arrays to their common shape.
    pub fn broadcast<const N: usize>(arrays: [(&str, &mut Self); N]) -> Result<()> {
        broadcast(&mut arrays.map(|(name, array)| (name, &mut array.layout)))
    }

    /// Makes `axis` the last, as `numpy.moveaxis` does.
    pub fn move_to_end(&mut self, axis: usize) {
        self.layout.move_to_end(axis);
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

    /// The bytes in an element.
    pub fn width(&self) -> usize {
        self.width
    }

    /// NumPy's name for the elements' type. A time counts as a plain number of ticks.
    pub fn type_name(&self) -> &'static str {
        let names = match self.kind {
            b'b' => ["bool"; 4],
            b'u' => ["uint8", "uint16", "uint32", "uint64"],
            b'f' => ["", "float16", "float32", "float64"],
            _ => ["int8", "int16", "int32", "int64"],
        };
        names[self.width.ilog2() as usize]
    }

    /// The dtype, if it is a NumPy array's own and in this machine's byte order.
    pub fn native_dtype<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArrayDescr>> {
        let Owner::NumPy(array) = &self.owner else { return None };
        // Python code may have set another since.
        let is_same = |dtype: &Bound<PyArrayDescr>| {
            (dtype.kind(), dtype.itemsize()) == (self.kind, self.width)
        };
        Some(array.bind(py).dtype()).filter(|dtype| !self.swapped && is_same(dtype))
    }

    /// The elements where they lie, if that is side by side, in order and in native byte order.
    fn in_place(&self) -> Option<&[u8]> {
        let is_plain = !self.swapped && self.layout.is_dense(self.width) && self.len() > 0;
        // SAFETY: so many bytes from the first element are all elements, which the owner keeps alive
        // and in place.
        is_plain.then(|| unsafe { std::slice::from_raw_parts(self.data, self.len() * self.width) })
    }

    /// Fills `out` with the elements from `start`, each read as an `E` and passed through `convert`.
    #[inline(always)]
    fn read_as<E: Pod, T>(&self, start: usize, out: &mut [T], convert: impl Fn(E) -> T) {
        assert_eq!(size_of::<E>(), self.width);
        self.layout.for_each_run(
            start,
            out,
            #[inline(always)]
            |offset, stride, run| {
                // Read once, or the compiler reloads it after every store and does not vectorise.
                let data = self.data;
                // SAFETY: the layout gives only offsets of elements, which the owner keeps alive. They
                // are as wide as an `E`, and any bits are a valid `E`.
                let element =
                    |at: isize| unsafe { data.offset(offset + at).cast::<E>().read_unaligned() };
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
                    // The chunk after next can be on its way while two are answered.
                    let ahead =
                        data.wrapping_offset(offset).wrapping_add((run.len() + AHEAD) * self.width);
                    for line in (0..run.len().min(AHEAD) * size_of::<E>()).step_by(64) {
                        prefetch_address(ahead.wrapping_add(line));
                    }
                } else if stride == 0 {
                    let one = element(0);
                    run.iter_mut().for_each(|slot| *slot = convert(one));
                } else {
                    run.iter_mut()
                        .zip(0..)
                        .for_each(|(slot, i)| *slot = convert(element(i * stride)));
                }
            },
        );
    }

    /// Fills `out` with the bit patterns of the elements from `start`.
    pub fn read_bits(&self, start: usize, out: &mut [u64]) {
        match self.width {
            1 => self.read_as(start, out, |bits: u8| bits.into()),
            2 => self.read_as(start, out, |bits: u16| bits.into()),
            4 => self.read_as(start, out, |bits: u32| bits.into()),
            _ => self.read_as(start, out, |bits: u64| bits),
        }
    }

    /// A copy of the integers. One above `i64::MAX` becomes `too_large`.
    pub fn to_ints(&self, too_large: i64) -> Result<Vec<i64>> {
        let mut ints = zeroed(self.len())?;
        IntColumn::read(self, 0, &mut ints, too_large);
        Ok(ints)
    }
}

impl Column for Array {
    fn len(&self) -> usize {
        self.layout.len()
    }

    fn position(&self, row: usize) -> String {
        self.layout.position(row)
    }
}

impl IntColumn for Array {
    fn read(&self, start: usize, out: &mut [i64], too_large: i64) {
        vectorised(
            #[inline(always)]
            || match (self.kind, self.width) {
                (b'i', 1) => self.read_as(start, out, |int: i8| int.into()),
                (b'i', 2) => self.read_as(start, out, |int: i16| int.into()),
                (b'i', 4) => self.read_as(start, out, |int: i32| int.into()),
                (b'i', _) => self.read_as(start, out, |int: i64| int),
                (_, 1) => self.read_as(start, out, |int: u8| int.into()),
                (_, 2) => self.read_as(start, out, |int: u16| int.into()),
                (_, 4) => self.read_as(start, out, |int: u32| int.into()),
                _ => self.read_as(start, out, |int: u64| int.try_into().unwrap_or(too_large)),
            },
        );
    }

    fn read_u32(&self, start: usize, out: &mut [u32]) {
        // A negative integer is widened with its sign, so its high half is not zero either.
        let narrow = |bits: u64| if bits >> 32 == 0 { bits as u32 } else { u32::MAX };
        vectorised(
            #[inline(always)]
            || match (self.kind, self.width) {
                (b'i', 1) => self.read_as(start, out, |int: i8| narrow(int as u64)),
                (b'i', 2) => self.read_as(start, out, |int: i16| narrow(int as u64)),
                (b'i', 4) => self.read_as(start, out, |int: i32| narrow(int as u64)),
                (_, 1) => self.read_as(start, out, |int: u8| int.into()),
                (_, 2) => self.read_as(start, out, |int: u16| int.into()),
                (_, 4) => self.read_as(start, out, |int: u32| int),
                _ => self.read_as(start, out, narrow),
            },
        );
    }

    fn as_i64(&self) -> Option<&[i64]> {
        let bytes = self.in_place().filter(|_| (self.kind, self.width) == (b'i', 8))?;
        bytemuck::try_cast_slice(bytes).ok()
    }

    fn too_large(&self, row: usize) -> Option<u64> {
        let mut bits = [0];
        self.read_bits(row, &mut bits);
        Some(bits[0]).filter(|&bits| self.kind == b'u' && bits > i64::MAX as u64)
    }
}

impl ValueColumn for Array {
    fn dtype(&self) -> concestor::Result<Dtype> {
        self.type_name().parse()
    }

    fn read(&self, start: usize, out: &mut [u8]) {
        use bytemuck::cast_slice_mut as words;
        vectorised(
            #[inline(always)]
            || match self.width {
                1 => self.read_as(start, out, |bits: u8| bits),
                2 => self.read_as(start, words(out), |bits: u16| bits),
                4 => self.read_as(start, words(out), |bits: u32| bits),
                _ => self.read_as(start, words(out), |bits: u64| bits),
            },
        );
    }

    fn as_native_bytes(&self) -> Option<&[u8]> {
        self.in_place()
    }
}

/// The bytes of a contiguous array, for an index that only compares its values, and so survives their
/// changing.
pub struct Lent {
    array: Array,
    len: usize,
}

impl Lent {
    /// `None` unless the elements are numbers or times that lie side by side.
    pub fn new(array: &Bound<PyUntypedArray>) -> Option<Self> {
        let array = Array::new(array).filter(|_| array.is_contiguous())?;
        Some(Self { len: array.len() * array.width, array })
    }
}

impl AsRef<[u8]> for Lent {
    fn as_ref(&self) -> &[u8] {
        if self.len == 0 {
            return &[];
        }
        // SAFETY: a contiguous array has `len` bytes from its first element, which the owner keeps
        // alive and in place.
        unsafe { std::slice::from_raw_parts(self.array.data, self.len) }
    }
}

/// A read-only array of the bytes that a frozen object lends, which keeps that object alive.
pub fn lent_bytes<'py, T: PyClass<Frozen = True> + Sync>(
    owner: &Bound<'py, T>,
    lend: impl FnOnce(&T) -> &[u8],
) -> Object<'py> {
    let bytes = ArrayView1::from(lend(owner.get()));
    // SAFETY: a frozen object never changes, so what it lends stays for as long as it does.
    let array = unsafe { PyArray1::borrow_from_array(&bytes, owner.clone().into_any()) };
    // SAFETY: the array is new, so nothing else refers to it.
    unsafe { (*array.as_array_ptr()).fields.flags &= !NPY_ARRAY_WRITEABLE };
    array.into_any()
}

/// Refuses a result of `shape` that takes more `bytes` than the machine has.
#[inline]
pub fn check_fits(bytes: u128, shape: &[usize]) -> Result<()> {
    struct Shown<'a>(&'a [usize]);
    impl std::fmt::Display for Shown<'_> {
        fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            write!(f, "a result of shape {}", tuple(self.0))
        }
    }
    Ok(check_memory(bytes, Shown(shape))?)
}

/// A new contiguous array, whose elements have not been written.
pub fn uninitialised<'py>(
    shape: &[usize],
    dtype: Bound<'py, PyArrayDescr>,
) -> Result<Bound<'py, PyUntypedArray>> {
    let (py, null) = (dtype.py(), std::ptr::null_mut::<u8>());
    let width = dtype.itemsize() as u128;
    check_fits(shape.iter().fold(width, |bytes, &len| bytes.saturating_mul(len as u128)), shape)?;
    // SAFETY: NumPy copies the shape, and refuses one that is too large. It takes over the dtype's
    // reference, and returns a new array or sets an error.
    unsafe {
        let array = PY_ARRAY_API.PyArray_NewFromDescr(
            py,
            get_type_object(py, NpyTypes::PyArray_Type),
            dtype.into_dtype_ptr(),
            shape.len() as _,
            shape.as_ptr().cast_mut().cast(),
            null.cast(),
            null.cast(),
            0,
            null.cast(),
        );
        Ok(Bound::from_owned_ptr_or_err(py, array)?.cast_into_unchecked())
    }
}

/// A new array of `dtype`, whose elements the core writes as `T`s before anyone else can see it.
#[inline]
pub fn new_array<'py, T: Pod>(
    shape: &[usize],
    dtype: Bound<'py, PyArrayDescr>,
    fill: impl FnOnce(&mut [T]) -> concestor::Result<()>,
) -> Result<Object<'py>> {
    assert!(dtype.itemsize() == size_of::<T>() && !dtype.has_object());
    let array = uninitialised(shape, dtype)?;
    let elements = match array.len() {
        0 => &mut [],
        // SAFETY: the array has `len` aligned elements as wide as a `T`, side by side. It is new, so
        // nothing else refers to it. `fill` writes each element before it reads it.
        len => unsafe { std::slice::from_raw_parts_mut(data(&array).cast_mut().cast(), len) },
    };
    guarded(|| fill(elements))?;
    Ok(array.into_any())
}

/// [`new_array`] for values of any dtype, whose bits `fill` writes as unsigned integers.
macro_rules! new_values {
    ($shape:expr, $dtype:expr, $fill:expr) => {
        match numpy::PyArrayDescrMethods::itemsize(&$dtype) {
            1 => $crate::array::new_array::<u8>($shape, $dtype, $fill),
            2 => $crate::array::new_array::<u16>($shape, $dtype, $fill),
            4 => $crate::array::new_array::<u32>($shape, $dtype, $fill),
            _ => $crate::array::new_array::<u64>($shape, $dtype, $fill),
        }
    };
}
pub(crate) use new_values;
