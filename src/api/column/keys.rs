//! Turning keys into group numbers.

use super::{Column, LabelColumn, check_len};
use crate::error::{Error, Result};
use crate::host;
use crate::labels::{Label, Numbering};
use crate::mem::{self, Grow};
use crate::parallel::CHUNK;

/// A number for each row, which is the same where the rows' keys are. The numbers count from 0, in
/// order of first appearance.
pub struct GroupNumbers {
    /// Each row's number.
    pub of_rows: Vec<u32>,
    /// Each number's first row.
    pub first_rows: Vec<u32>,
}

impl GroupNumbers {
    /// Numbers integers and strings, in expected O(n). The missing keys are one group.
    pub fn new(keys: &dyn LabelColumn) -> Result<Self> {
        if let Some((entries, codes)) = keys.dictionary().filter(|(of, _)| of.len() <= keys.len()) {
            // A dictionary may repeat an entry, or hold a null, so the entries are numbered first.
            let numbered = Self::new(entries)?;
            let is_missing = |&row: &u32| {
                let mut entry = [None];
                entries.read(row as usize, &mut entry);
                entry == [None]
            };
            let missing = numbered.first_rows.iter().position(is_missing);
            let number = |code: i64| match numbered.of_rows.get(code as usize) {
                Some(&number) if Some(number as usize) != missing => i64::from(number) + 1,
                _ => 0,
            };
            return Self::of_ints(keys.len(), &|first, out| {
                codes.read(first, out, -1);
                out.iter_mut().for_each(|code| *code = number(*code));
            });
        }
        let (mut seen, mut distinct) = (Numbering::with_capacity(CHUNK)?, Vec::new());
        let (mut labels, mut hashes) = ([None; CHUNK], [0; CHUNK]);
        Self::by_chunks(keys.len(), &mut |first, out, first_rows| {
            keys.read(first, &mut labels[..out.len()]);
            for (hash, label) in hashes.iter_mut().zip(&labels[..out.len()]) {
                *hash = match *label {
                    Some(Label::Text(text)) => seen.hash(0, text),
                    Some(Label::Int(int)) => int as u64,
                    None => 0,
                };
                seen.prefetch(*hash);
            }
            for (at, out) in out.iter_mut().enumerate() {
                let matches = |number: u32| distinct.get(number as usize) == Some(&labels[at]);
                *out = seen.guess(hashes[at]);
                if !matches(*out) {
                    let is_new;
                    (*out, is_new) = seen.number(hashes[at], matches)?;
                    if is_new {
                        distinct.try_push(labels[at])?;
                        first_rows.try_push((first + at) as u32)?;
                    }
                }
            }
            Ok(())
        })
    }

    /// Numbers `len` integers, of which `read(first, out)` gives a chunk. Small ones index a table,
    /// and the others are hashed.
    pub fn of_ints(len: usize, read: &(dyn Fn(usize, &mut [i64]) + Sync)) -> Result<Self> {
        check_len(len, "keys")?;
        // Both hold a number plus one, so that zero stands for a key that has not been seen.
        let (mut small, mut large) = (mem::zeroed::<u32>(len + CHUNK)?, Vec::new());
        let (mut seen, mut ints) = (Numbering::with_capacity(CHUNK)?, [0; CHUNK]);
        Self::by_chunks(len, &mut |first, out, first_rows| {
            read(first, &mut ints[..out.len()]);
            for ((&int, out), row) in ints.iter().zip(out).zip(first as u32..) {
                let entry = if (int as u64) < small.len() as u64 {
                    &mut small[int as usize]
                } else {
                    let mut place = seen.guess(int as u64);
                    if place as usize >= large.len() {
                        place = seen.number(int as u64, |_| true)?.0;
                        if place as usize == large.len() {
                            large.try_push(0)?;
                        }
                    }
                    &mut large[place as usize]
                };
                if *entry == 0 {
                    first_rows.try_push(row)?;
                    *entry = first_rows.len() as u32;
                }
                *out = *entry - 1;
            }
            Ok(())
        })
    }

    /// The numbers for keys of two parts, whose second part `other` has numbered.
    pub fn and(&self, other: &Self) -> Result<Self> {
        let (len, other_len, count) = (self.len(), other.len(), other.first_rows.len() as i64);
        if len != other_len {
            return Err(Error::invalid(format!(
                "the columns of keys must have the same length, but have {len} and {other_len}"
            )));
        }
        Self::of_ints(len, &|first, out| {
            let pairs = self.of_rows[first..].iter().zip(&other.of_rows[first..]);
            pairs.zip(out).for_each(|((&a, &b), out)| *out = i64::from(a) * count + i64::from(b));
        })
    }

    fn by_chunks(len: usize, number: NumberChunk) -> Result<Self> {
        check_len(len, "keys")?;
        let (mut of_rows, mut first_rows) = (mem::zeroed(len)?, Vec::new());
        host::run(len, || {
            of_rows.chunks_mut(CHUNK).zip((0..).step_by(CHUNK)).try_for_each(|(out, first)| {
                host::poll_at(first)?;
                number(first, out, &mut first_rows)
            })
        })?;
        Ok(Self { of_rows, first_rows })
    }
}

/// Numbers the chunk that starts at a row, and adds the first row of each new key to a list.
type NumberChunk<'a> = &'a mut (dyn FnMut(usize, &mut [u32], &mut Vec<u32>) -> Result<()> + Send);

impl Column for GroupNumbers {
    fn len(&self) -> usize {
        self.of_rows.len()
    }
}

impl LabelColumn for GroupNumbers {
    fn read<'a>(&'a self, first: usize, out: &mut [Option<Label<'a>>]) {
        let labels = self.of_rows[first..].iter().map(|&number| Label::Int(number.into()));
        labels.zip(out).for_each(|(label, out)| *out = Some(label));
    }

    fn as_codes(&self) -> Option<(&[u32], usize)> {
        Some((&self.of_rows, self.first_rows.len()))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    fn twin<T: std::hash::Hash + Eq>(keys: impl Iterator<Item = T>) -> Vec<u32> {
        let mut numbers = HashMap::new();
        let number = |key| {
            let next = numbers.len() as u32;
            *numbers.entry(key).or_insert(next)
        };
        keys.map(number).collect()
    }

    #[test]
    fn equals_a_map_for_small_large_and_text_keys() {
        let mut rng = fastrand::Rng::with_seed(3);
        for (len, distinct) in [(0, 1), (9, 3), (5000, 7), (5000, 3000)] {
            let ints: Vec<i64> =
                (0..len).map(|_| rng.i64(-1..distinct) << (40 * rng.u8(..2))).collect();
            let words: Vec<_> =
                (0..len).map(|_| rng.bool().then(|| rng.i64(0..distinct).to_string())).collect();
            let read = |first, out: &mut [i64]| out.copy_from_slice(&ints[first..][..out.len()]);
            let (by_int, by_word) =
                (GroupNumbers::of_ints(len, &read).unwrap(), GroupNumbers::new(&words).unwrap());
            assert_eq!(by_int.of_rows, twin(ints.iter()));
            assert_eq!(by_int.of_rows, GroupNumbers::new(&ints).unwrap().of_rows);
            assert_eq!(by_word.of_rows, twin(words.iter()));
            let both = by_int.and(&by_word).unwrap();
            assert_eq!(both.of_rows, twin(ints.iter().zip(&words)));
            let firsts = both.first_rows.iter().map(|&row| both.of_rows[row as usize]);
            assert!(firsts.eq(0..both.first_rows.len() as u32));
        }
    }
}
