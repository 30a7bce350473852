//! Keys together with their structure, behind one interface for every width and method.

use super::Ties;
use crate::error::Result;
use crate::mem::{Archive, Buf, Contents, Stored, Table};
use crate::rmq::{Key, Rmq, Span, Unchecked};

/// Builds the structure `R` over some keys, or takes it from `saved`.
pub fn rmq_over<K: Key, R: Rmq<K> + 'static>(
    keys: &[K],
    saved: Option<&Archive>,
) -> Result<Box<dyn Rmq<K>>> {
    Ok(Box::new(match saved {
        Some(archive) => archive.cached("cache.rmq", || R::build(keys))?,
        None => R::build(keys)?,
    }))
}

/// Keys of one width, and the structure over them.
pub struct Indexed<K> {
    pub keys: Buf<K>,
    pub rmq: Box<dyn Rmq<K>>,
}

/// Keys of any width. Its methods are those of [`Rmq`], with the keys supplied and widened to `u64`.
pub enum Keys {
    U8(Indexed<u8>),
    U16(Indexed<u16>),
    U32(Indexed<u32>),
    U64(Indexed<u64>),
}

macro_rules! keys_from {
    ($($variant:ident($key:ty)),*) => {$(
        impl From<Indexed<$key>> for Keys {
            fn from(indexed: Indexed<$key>) -> Self {
                Self::$variant(indexed)
            }
        }
    )*};
}
keys_from!(U8(u8), U16(u16), U32(u32), U64(u64));

/// Evaluates `$body` with the keys and the structure, whatever their width.
macro_rules! each_width {
    ($self:ident, |$keys:pat_param, $rmq:pat_param| $body:expr) => {
        match $self {
            Keys::U8(Indexed { keys: $keys, rmq: $rmq }) => $body,
            Keys::U16(Indexed { keys: $keys, rmq: $rmq }) => $body,
            Keys::U32(Indexed { keys: $keys, rmq: $rmq }) => $body,
            Keys::U64(Indexed { keys: $keys, rmq: $rmq }) => $body,
        }
    };
}

impl Keys {
    pub fn len(&self) -> usize {
        each_width!(self, |keys, _| keys.len())
    }

    pub fn key(&self, position: usize) -> u64 {
        each_width!(self, |keys, _| Into::<u64>::into(keys.at(position)))
    }

    #[inline(always)]
    pub fn argmin(&self, start: usize, stop: usize, ties: Ties) -> usize {
        each_width!(self, |keys, rmq| match ties {
            Ties::First => rmq.argmin(keys, start, stop),
            Ties::Last => rmq.last_argmin(keys, start, stop),
        })
    }

    #[inline(always)]
    pub fn min(&self, start: usize, stop: usize) -> u64 {
        each_width!(self, |keys, rmq| Into::<u64>::into(rmq.min(keys, start, stop)))
    }

    pub fn argmin_many(&self, spans: &[Span], ties: Ties, out: &mut [u32]) {
        each_width!(self, |keys, rmq| match ties {
            Ties::First => rmq.argmin_many(keys, spans, out),
            Ties::Last => rmq.last_argmin_many(keys, spans, out),
        })
    }

    /// `out` is the bytes of a slice of keys.
    pub fn min_many(&self, spans: &[Span], out: &mut [u8]) {
        each_width!(self, |keys, rmq| rmq.min_many(keys, spans, bytemuck::cast_slice_mut(out)))
    }

    pub fn argmin_in_one_pass(&self, ranges: Unchecked, out: &mut [i64]) -> Option<()> {
        each_width!(self, |keys, rmq| rmq.argmin_in_one_pass(keys, ranges, out))
    }

    pub fn min_in_one_pass(&self, ranges: Unchecked, out: &mut [u8]) -> Option<()> {
        each_width!(self, |keys, rmq| {
            rmq.min_in_one_pass(keys, ranges, bytemuck::cast_slice_mut(out))
        })
    }

    #[inline]
    pub fn search(&self, start: usize, stop: usize, bound: u64, which: Ties) -> Option<usize> {
        each_width!(self, |keys, rmq| match which {
            Ties::First => rmq.first_at_most(keys, start, stop, Key::from_low_bits(bound)),
            Ties::Last => rmq.last_at_most(keys, start, stop, Key::from_low_bits(bound)),
        })
    }

    /// `bounds` is the bytes of a slice of keys.
    pub fn search_many(&self, spans: &[Span], bounds: &[u8], which: Ties, out: &mut [u32]) {
        each_width!(self, |keys, rmq| match which {
            Ties::First => rmq.first_at_most_many(keys, spans, bytemuck::cast_slice(bounds), out),
            Ties::Last => rmq.last_at_most_many(keys, spans, bytemuck::cast_slice(bounds), out),
        })
    }

    #[inline]
    pub fn prepare_for_updates(&mut self) -> Result<()> {
        // The keys are copied last, so owning them means that all is ready.
        each_width!(self, |keys, rmq| match keys.is_owned() {
            true => Ok(()),
            false => rmq.prepare_for_updates().and_then(|()| keys.make_mut().map(drop)),
        })
    }

    #[inline]
    pub fn set(&mut self, position: usize, key: u64) -> Result<()> {
        each_width!(self, |keys, rmq| {
            keys.make_mut()?[position] = Key::from_low_bits(key);
            rmq.update(keys, position)
        })
    }

    pub fn cost(&self) -> usize {
        each_width!(self, |keys, rmq| rmq.cost(keys.len()))
    }

    pub fn nbytes(&self) -> usize {
        each_width!(self, |keys, rmq| keys.nbytes() + rmq.nbytes())
    }

    pub fn add_to<'a>(&'a self, contents: Contents<'a>) -> Contents<'a> {
        each_width!(self, |keys, rmq| contents.part("keys", keys).part("cache.rmq", &**rmq))
    }
}
