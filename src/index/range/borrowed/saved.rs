//! Saving a borrowed index, with its values or without, and joining saved tables to values again.

use std::hash::Hasher;

use twox_hash::XxHash3_64;

use super::{Borrowed, BorrowedIndex};
use crate::error::{Error, Result};
use crate::index::range::{Direction, Dtype, Lanes, with_key_type};
use crate::mem::{Archive, Buf, Contents, SavedArray, Stored, Word, damaged};
use crate::rmq::Key;

/// The sample of the values is this many runs, spread evenly, of this many values each.
const RUNS: usize = 256;
const RUN_LEN: usize = 64;

/// Values that came out of a saved file.
struct LoadedValues<K>(Buf<K>);

impl<K: Key> AsRef<[u8]> for LoadedValues<K> {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}

fn mismatch(why: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the saved tables were made from other values: {why}"))
}

impl BorrowedIndex {
    /// Whether `archive` holds an index of this kind.
    pub fn is_in(archive: &Archive) -> bool {
        archive.fields.contains_key("length")
    }

    /// Whether it holds one without its values.
    pub fn lacks_values(archive: &Archive) -> bool {
        archive.fields.contains_key("sample")
    }

    /// What a saved file holds. Without the values, it has a hash of a sample of them.
    pub fn contents(&self, with_values: bool) -> Contents<'_> {
        let mut contents = self.spec.contents().field("length", self.len).needs_version(2);
        if with_values {
            let (dtype, width) =
                with_key_type!(self.spec.dtype.width, K => (K::DTYPE, size_of::<K>()));
            contents.columns.push(SavedArray {
                name: "values".into(),
                dtype,
                width,
                bytes: self.values.bytes(),
            });
            contents = contents.field("order", if self.values.is_column_major { "F" } else { "C" });
        } else {
            contents = contents.field("sample", self.sample());
        }
        contents.part("cache.blocks", self.structure.tables())
    }

    /// The hash of the sample, each value as eight bytes. A small array's sample is all of it.
    fn sample(&self) -> u64 {
        let mut hasher = XxHash3_64::new();
        let last_start = self.len.saturating_sub(RUN_LEN);
        for start in
            (0..RUNS).map(|run| (last_start as u64 * run as u64 / (RUNS as u64 - 1)) as usize)
        {
            for position in start..self.len.min(start + RUN_LEN) {
                hasher.write(&self.value(position).to_le_bytes());
            }
        }
        hasher.finish()
    }

    /// The index that `archive` holds, over `values` if it has none of its own.
    pub fn restore(
        archive: &Archive,
        direction: Direction,
        values: Option<Borrowed>,
    ) -> Result<Self> {
        let (dtype, len): (Dtype, usize) = (archive.field("dtype")?, archive.field("length")?);
        let (lanes, nan_policy) = (Lanes::restore(archive, len)?, archive.field("nan_policy")?);
        let with_tables = |values| Self::with_tables(values, direction, nan_policy, Some(archive));
        let Some(mut values) = values else {
            if Self::lacks_values(archive) {
                return Err(Error::invalid(format!(
                    "the index was saved without its values: load it with the option values, which must \
                     be the same {len} of dtype {dtype}"
                )));
            }
            let values = Borrowed { lanes, ..own_values(archive, dtype, len)? };
            return Ok(Self { holds_values: true, ..with_tables(values)? });
        };
        check_alike(&values, &dtype, len, lanes.as_ref())?;
        values.lanes = lanes;
        let index = with_tables(values)?;
        // The second test finds values that changed between the build and the saving.
        let agrees = index.sample() == archive.field::<u64>("sample")?
            && index.structure.agrees_with(&index.values, RUNS);
        agrees.then_some(index).ok_or_else(|| mismatch("a sample of the values differs"))
    }
}

/// The `len` values in a file.
fn own_values(archive: &Archive, dtype: Dtype, len: usize) -> Result<Borrowed> {
    let values = with_key_type!(dtype.width, K => {
        Borrowed::from_bytes(LoadedValues(Buf::<K>::restore("values", archive)?), dtype)?
    });
    if values.len() != len {
        return Err(damaged(format_args!("it has {} values, and says {len}", values.len())));
    }
    Ok(values.column_major(archive.field::<String>("order")? == "F"))
}

/// Refuses `values` unless they have the saved dtype, length and shape.
fn check_alike(values: &Borrowed, dtype: &Dtype, len: usize, lanes: Option<&Lanes>) -> Result<()> {
    let shape = |lanes: Option<&Lanes>, len| lanes.map_or(vec![len], |lanes| lanes.shape.clone());
    match (shape(lanes, len), shape(values.lanes.as_ref(), values.len())) {
        _ if values.dtype != *dtype => {
            Err(mismatch(format_args!("their dtype was {dtype}, not {}", values.dtype)))
        }
        _ if values.len() != len => {
            Err(mismatch(format_args!("their length was {len}, not {}", values.len())))
        }
        (saved, given) if saved != given => {
            Err(mismatch(format_args!("their shape was {saved:?}, not {given:?}")))
        }
        _ => Ok(()),
    }
}
