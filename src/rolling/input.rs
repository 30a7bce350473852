//! Reading a column of numbers or times: as it is, or as keys.

use bytemuck::Pod;

use super::tiles::Buffer;
use crate::error::Result;
use crate::index::{Class, Codec, Dtype, with_key_type};
use crate::parallel::CHUNK;
use crate::rmq::Key;
use crate::{cpu, host};

/// The bytes of an array, in row-major order.
#[derive(Clone, Copy)]
pub enum Bytes<'a> {
    /// They lie side by side. Another thread may be writing to them, so they are only compared.
    InPlace(&'a [u8]),
    /// The function fills a buffer with those of the values from a given position onwards.
    Copied(&'a (dyn Fn(usize, &mut [u8]) + Sync)),
}

/// A column of numbers or times.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub bytes: Bytes<'a>,
    /// A byte for each value, which is not zero if the value is null.
    pub nulls: Option<&'a [u8]>,
    pub dtype: &'a Dtype,
    pub len: usize,
}

impl<'a> Input<'a> {
    /// Fills `out` with the values from `first`. `T` is a byte or is as wide as they are.
    #[inline]
    pub fn read<T: Pod>(&self, first: usize, out: &mut [T]) {
        let out: &mut [u8] = bytemuck::cast_slice_mut(out);
        match self.bytes {
            Bytes::InPlace(all) => {
                out.copy_from_slice(&all[first * self.dtype.width..][..out.len()]);
            }
            Bytes::Copied(read) => read(first, out),
        }
    }

    /// The values from `first` to the end, if they can be read where they lie; otherwise none.
    #[inline]
    pub fn in_place<T: Pod>(&self, first: usize) -> &'a [T] {
        let Bytes::InPlace(all) = self.bytes else { return &[] };
        bytemuck::try_cast_slice(all).ok().and_then(|all| all.get(first..)).unwrap_or_default()
    }

    /// The `len` values from `first`: where they lie if possible, and otherwise in `copies`.
    /// Booleans are given as 0 and 1, whatever their bytes are.
    pub(super) fn values<'b, T: Pod>(
        &self,
        first: usize,
        len: usize,
        copies: &'b mut Buffer,
    ) -> Result<&'b [T]>
    where
        'a: 'b,
    {
        let is_bool = self.dtype.class == Class::Bool;
        if let Some(values) = self.in_place(first).get(..len).filter(|_| !is_bool) {
            return Ok(values);
        }
        let values = copies.room(len)?;
        self.read(first, values);
        if is_bool {
            let bytes: &mut [u8] = bytemuck::cast_slice_mut(values);
            bytes.iter_mut().for_each(|byte| *byte = 1.min(*byte));
        }
        Ok(values)
    }

    /// Fills `keys` with the keys of the values from `first`, and returns whether any value is a
    /// gap. Every gap has the [greatest key](Self::greatest_key).
    ///
    /// Keys of every dtype are widened to 64 bits, so that what follows is compiled only once.
    #[inline(never)]
    pub fn read_keys(&self, codec: Codec, first: usize, keys: &mut [u64]) -> bool {
        match self.dtype.width {
            8 => {
                self.read(first, keys);
                codec.encode_all(keys);
            }
            width => with_key_type!(width, K => self.read_narrow_keys::<K>(codec, first, keys)),
        }
        let (greatest, has_nan) = (self.greatest_key(), self.dtype.has_nan());
        let nulls = self.nulls.map_or(&[][..], |nulls| &nulls[first..]);
        cpu::vectorised(
            #[inline(always)]
            move || {
                // A count vectorises, where stopping at the first gap would not.
                let mut gaps = 0;
                for &key in if has_nan { &*keys } else { &[] } {
                    gaps += u64::from(key == greatest);
                }
                for (key, &null) in keys.iter_mut().zip(nulls) {
                    *key |= greatest & u64::from(null != 0).wrapping_neg();
                    gaps += u64::from(null);
                }
                gaps > 0
            },
        )
    }

    #[inline(never)]
    fn read_narrow_keys<K: Key>(&self, codec: Codec, first: usize, keys: &mut [u64]) {
        let mut narrow = [K::default(); CHUNK];
        for (first, keys) in (first..).step_by(CHUNK).zip(keys.chunks_mut(CHUNK)) {
            let narrow = &mut narrow[..keys.len()];
            self.read(first, narrow);
            codec.encode_all(narrow);
            cpu::vectorised(
                #[inline(always)]
                move || {
                    keys.iter_mut().zip(&*narrow).for_each(|(key, &narrow)| *key = narrow.into())
                },
            );
        }
    }

    /// The key of every gap. The worst integer has it too.
    #[inline]
    pub fn greatest_key(&self) -> u64 {
        u64::MAX >> (64 - 8 * self.dtype.width)
    }

    /// Whether the value at `position`, which has `key`, is a gap.
    #[inline(always)]
    pub fn is_gap(&self, position: usize, key: u64) -> bool {
        (self.dtype.has_nan() & (key == self.greatest_key()))
            | self.nulls.is_some_and(|nulls| nulls[position] != 0)
    }

    /// The position of the first gap.
    pub fn first_gap(&self, codec: Codec) -> Result<Option<usize>> {
        if !self.dtype.has_nan() && self.nulls.is_none() {
            return Ok(None);
        }
        let mut keys = [0; CHUNK];
        for first in (0..self.len).step_by(CHUNK) {
            host::poll_at(first)?;
            let keys = &mut keys[..CHUNK.min(self.len - first)];
            if self.read_keys(codec, first, keys) {
                return Ok(
                    (first..first + keys.len()).find(|&at| self.is_gap(at, keys[at - first]))
                );
            }
        }
        Ok(None)
    }
}
