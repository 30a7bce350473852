//! Making a range index: from values, or from a saved file.

use std::sync::{Mutex, PoisonError};

use super::keys::{Indexed, Keys, rmq_over};
use super::marks::{Marks, set_bit};
use super::{Codec, Direction, Lanes, NanPolicy, Number, RangeIndex, RangeSpec};
use crate::error::{Error, Result, check_len};
use crate::index::RangeMethod;
use crate::mem::{self, Archive, Buf, Contents, Stored};
use crate::parallel::for_each_part;
use crate::rmq::{Key, SegmentTree, check_full_table};
use crate::tree::cartesian_parents;

/// The fanout of a dynamic index. Its levels add a third to the values' memory. Wider groups would
/// save some of that, and cost more comparisons than they save levels.
const FANOUT: usize = 4;
/// Values read and encoded at a time: they stay in the first-level cache between the two.
const TILE: usize = 2048;
/// The work for a tile, counted in constant-time queries.
const TILE_COST: usize = TILE / 8;

/// Writes the bytes of the values from a given position onwards into a buffer, filling it.
type Reader<'a> = &'a (dyn Fn(usize, &mut [u8]) + Sync);

/// Evaluates `$body` with `$key` as the unsigned type of `$width` bytes.
macro_rules! with_key_type {
    ($width:expr, $key:ident => $body:expr) => {
        match $width {
            1 => {
                type $key = u8;
                $body
            }
            2 => {
                type $key = u16;
                $body
            }
            4 => {
                type $key = u32;
                $body
            }
            _ => {
                type $key = u64;
                $body
            }
        }
    };
}

pub(crate) use with_key_type;

/// What keys leave out. Each is absent until there is such a value.
#[derive(Default)]
struct Specials {
    nans: Option<Marks>,
    negative_zeros: Option<Vec<u64>>,
}

impl RangeSpec {
    /// Refuses `len` values if they are past a limit. Call it before allocating for them.
    pub fn check_len(&self, len: usize) -> Result<()> {
        check_len(len, "values")?;
        match self.method {
            Some(RangeMethod::FullTable) => check_full_table(len, "values"),
            _ => Ok(()),
        }
    }

    /// The parents in the Cartesian tree of `len` values. A NaN beats everything, as it does in
    /// [`NanPolicy::Propagate`].
    pub fn cartesian_parents(&self, len: usize, read: Reader) -> Result<Vec<u32>> {
        self.check_len(len)?;
        with_key_type!(self.dtype.width, K => {
            let mut keys = mem::zeroed::<K>(len)?;
            if self.encode(read, bytemuck::cast_slice_mut(&mut keys))?.nans.is_some() {
                keys.iter_mut().for_each(|key| *key = key.wrapping_add(1));
            }
            cartesian_parents(&keys)
        })
    }

    pub(super) fn codec(&self) -> Codec {
        Codec::new(&self.dtype, self.direction)
    }

    /// Reads the values into `keys`, which is the bytes of a slice of them, and encodes them there.
    fn encode(&self, read: Reader, keys: &mut [u8]) -> Result<Specials> {
        let (codec, width, specials) = (self.codec(), self.dtype.width, Mutex::default());
        let len = keys.len() / width;
        let note = |specials: &mut Specials, position: usize, bits: u64| -> Result<()> {
            if codec.is_nan(bits) {
                self.allow_nan(|| format!("values[{}]", self.describe(position)))?;
                present(&mut specials.nans, || Marks::new(len))?.set(position, true)?;
            } else {
                let new = || mem::zeroed(len.div_ceil(64));
                set_bit(present(&mut specials.negative_zeros, new)?, position, true);
            }
            Ok(())
        };
        let encode_tile = |start: usize, tile: &mut [u8]| {
            read(start, tile);
            with_key_type!(width, K => {
                let tile: &mut [K] = bytemuck::cast_slice_mut(tile);
                if codec.any_special(tile) {
                    let specials = &mut *specials.lock().unwrap_or_else(PoisonError::into_inner);
                    for (position, &bits) in (start..).zip(&*tile) {
                        if codec.is_special(Into::<u64>::into(bits)) {
                            note(specials, position, Into::<u64>::into(bits))?;
                        }
                    }
                }
                codec.encode_all(tile);
            });
            Ok(())
        };
        let encode_tiles = |first: usize, part: &mut [u8]| {
            let mut tiles = (first..).zip(part.chunks_mut(TILE * width));
            tiles.try_for_each(|(number, tile)| encode_tile(number * TILE, tile))
        };
        let (count, tile_bytes) = (len.div_ceil(TILE), TILE * width);
        for_each_part(count, TILE_COST, |tiles| keys.chunks_mut(tiles * tile_bytes), encode_tiles)?;
        Ok(specials.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// A position as the user would index the values.
    pub(super) fn describe(&self, position: usize) -> String {
        self.lanes.as_ref().map_or_else(|| position.to_string(), |lanes| lanes.describe(position))
    }

    /// Refuses the NaN at `place` if the policy says so.
    pub(super) fn allow_nan(&self, place: impl Fn() -> String) -> Result<()> {
        match self.nan_policy {
            NanPolicy::Raise => Err(NanPolicy::refusal(&place())),
            _ => Ok(()),
        }
    }

    fn check_unit_steps(&self, len: usize, key: &dyn Fn(usize) -> u64) -> Result<()> {
        let codec = self.codec();
        let value = |position: usize| self.dtype.number(codec.decode(key(position)));
        let is_unit_step = |before: Number, after: Number| match (before, after) {
            (Number::Int(a), Number::Int(b)) => a.abs_diff(b) == 1,
            // Rounding can hide an inexact step from one of these sums, but not from all three.
            (a, b) => {
                let (a, b) = (a.to_f64(), b.to_f64());
                let (low, high) = if a < b { (a, b) } else { (b, a) };
                high - low == 1.0 && low + 1.0 == high && high - 1.0 == low
            }
        };
        // No range crosses from one lane to the next, so that step may be anything.
        let lane = self.lanes.as_ref().map_or(len, Lanes::len);
        let mut before = Number::Int(0);
        let is_wrong = |&position: &usize| {
            let after = value(position);
            !is_unit_step(std::mem::replace(&mut before, after), after) && position % lane != 0
        };
        match (0..len).find(is_wrong) {
            None => Ok(()),
            Some(position) => Err(Error::invalid(format!(
                "method \"plus_minus_one\" needs every step to be +1 or -1, but position {} \
                 has {} after {} at position {}",
                self.describe(position),
                value(position),
                value(position - 1),
                self.describe(position - 1)
            ))),
        }
    }

    /// The settings that a saved file holds.
    pub(super) fn contents<'a>(&self) -> Contents<'a> {
        let mut contents = Contents::new(self.class())
            .field("dtype", &self.dtype)
            .field("nan_policy", self.nan_policy);
        if let Some(method) = self.method {
            contents = contents.field("method", method);
        }
        match &self.lanes {
            Some(lanes) => lanes.add_to(contents),
            None => contents,
        }
    }

    /// Builds the structure over `keys`, or takes it from `saved`.
    fn indexed<K: Key>(&self, keys: Buf<K>, saved: Option<&Archive>) -> Result<Indexed<K>> {
        let rmq = match self.method {
            Some(method) => method.index(&keys, saved)?,
            None => rmq_over::<K, SegmentTree<K, FANOUT>>(&keys, saved)?,
        };
        Ok(Indexed { keys, rmq })
    }
}

/// The contents of `slot`, made by `new` if there are none.
pub(super) fn present<T>(slot: &mut Option<T>, new: impl FnOnce() -> Result<T>) -> Result<&mut T> {
    match slot {
        Some(contents) => Ok(contents),
        None => Ok(slot.insert(new()?)),
    }
}

impl RangeIndex {
    /// Indexes `len` values, reading each once.
    pub fn new(spec: RangeSpec, len: usize, read: Reader) -> Result<Self> {
        spec.check_len(len)?;
        let (keys, Specials { nans, negative_zeros }) = with_key_type!(spec.dtype.width, K => {
            let mut keys = mem::zeroed::<K>(len)?;
            let specials = spec.encode(read, bytemuck::cast_slice_mut(&mut keys))?;
            if spec.method == Some(RangeMethod::PlusMinusOne) {
                spec.check_unit_steps(len, &|position| Into::<u64>::into(keys[position]))?;
            }
            (spec.indexed(keys.into(), None)?.into(), specials)
        });
        let negative_zeros = negative_zeros.map(Buf::from);
        Ok(Self { codec: spec.codec(), spec, len, keys, nans, negative_zeros, meaning: None })
    }

    /// What a saved file holds.
    pub fn contents(&self) -> Contents<'_> {
        let mut contents = self.spec.contents();
        if let Some(meaning) = &self.meaning {
            contents = contents.part("meaning", meaning).needs_version(2);
        }
        let contents = contents.part("negative_zeros", &self.negative_zeros);
        self.keys.add_to(contents.part("cache.nans", &self.nans))
    }

    /// The index that `archive` holds.
    pub fn restore(archive: &Archive, direction: Direction, dynamic: bool) -> Result<Self> {
        let mut spec = RangeSpec {
            dtype: archive.field("dtype")?,
            direction,
            nan_policy: archive.field("nan_policy")?,
            method: (!dynamic).then(|| archive.field("method")).transpose()?,
            lanes: None,
        };
        let keys: Keys = with_key_type!(spec.dtype.width, K => {
            let keys = Buf::<K>::restore("keys", archive)?;
            spec.check_len(keys.len())?;
            spec.indexed(keys, Some(archive))?.into()
        });
        let (codec, len) = (spec.codec(), keys.len());
        spec.lanes = Lanes::restore(archive, len)?;
        let nans = archive.cached("cache.nans", || {
            let mut nans = None;
            for position in (0..len).filter(|&at| codec.is_nan(codec.decode(keys.key(at)))) {
                present(&mut nans, || Marks::new(len))?.set(position, true)?;
            }
            Ok(nans)
        })?;
        let negative_zeros = Option::restore("negative_zeros", archive)?;
        let meaning = Option::restore("meaning", archive)?;
        Ok(Self { spec, codec, len, keys, nans, negative_zeros, meaning })
    }
}
