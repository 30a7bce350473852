//! From a label to the first row that has it.
//!
//! Integers that lie close together index a table directly. Anything else goes through a hash table
//! with linear probing. It is ours, not a library's, because it has to be a flat array that a file
//! can hold and many processes can map. Either way memory follows the number of rows.

use twox_hash::XxHash3_64;

use super::{Label, Labels};
use crate::cpu::prefetch;
use crate::error::{Error, Result};
use crate::mem::{self, Buf, Grow, Table, stored};
use crate::parallel::CHUNK;

/// A direct table may have this many entries a row: it is then no larger than a hash table.
const DIRECT_ENTRIES: usize = 4;
/// Bounds a search in a damaged table. At half load, chance does not come near it.
const LONGEST_PROBE: usize = 1024;
/// What a search for an absent label gives.
const ABSENT: u32 = u32::MAX;

/// Finds labels in the column that it was built from, which every call is given.
pub struct Lookup {
    /// Each integer's row plus one, from `least` up. Empty if the labels are hashed.
    direct: Buf<u32>,
    least: u64,
    /// The high half of a label's hash, over its row plus one.
    slots: Buf<u64>,
    /// A hash of the whole column, so that nobody can choose labels that collide.
    seed: u64,
}

stored!([] Lookup { direct, least, slots, seed });

#[inline(always)]
fn hash(label: Label, seed: u64) -> u64 {
    match label {
        Label::Int(number) => XxHash3_64::oneshot_with_seed(seed, &number.to_le_bytes()),
        Label::Text(text) => XxHash3_64::oneshot_with_seed(seed, text),
    }
}

/// The slot where the search for a hash starts.
#[inline(always)]
fn home(slots: &[u64], hash: u64) -> usize {
    ((u128::from(hash as u32) * slots.len() as u128) >> 32) as usize
}

/// The slot that holds `label`, or the empty one where it would go.
#[inline(always)]
fn probe(slots: &[u64], labels: &Labels, label: Label, hash: u64) -> Option<usize> {
    let mut at = home(slots, hash);
    for _ in 0..LONGEST_PROBE {
        let slot = *slots.get(at)?;
        let row = (slot as u32).wrapping_sub(1) as usize;
        if slot == 0 || (slot >> 32 == hash >> 32 && labels.get(row) == Some(label)) {
            return Some(at);
        }
        at = if at + 1 == slots.len() { 0 } else { at + 1 };
    }
    None
}

impl Lookup {
    /// Indexes `labels`, in expected O(n), and calls `seen(row, first)` for each present row in
    /// order, with the first row that has its label.
    pub fn new(labels: &Labels, mut seen: impl FnMut(u32, u32) -> Result<()>) -> Result<Self> {
        if labels.len() >= ABSENT as usize {
            return Err(Error::invalid(format!("too many rows: {}", labels.len())));
        }
        let content = match labels {
            Labels::Ints(numbers, _) => {
                let rows = || (0..numbers.len()).filter(|&row| labels.get(row).is_some());
                let (least, most) = rows().fold((i64::MAX, i64::MIN), |(least, most), row| {
                    (least.min(numbers[row]), most.max(numbers[row]))
                });
                if least <= most && most.abs_diff(least) < (DIRECT_ENTRIES * numbers.len()) as u64 {
                    let mut direct = mem::zeroed::<u32>(most.abs_diff(least) as usize + 1)?;
                    for row in rows() {
                        let entry = &mut direct[numbers[row].abs_diff(least) as usize];
                        *entry = if *entry == 0 { row as u32 + 1 } else { *entry };
                        seen(row as u32, *entry - 1)?;
                    }
                    let (direct, least) = (direct.into(), least as u64);
                    return Ok(Self { direct, least, slots: Buf::default(), seed: 0 });
                }
                bytemuck::cast_slice(numbers)
            }
            Labels::Texts(texts) => texts.all_bytes(),
        };

        let seed = XxHash3_64::oneshot(content);
        let mut slots = mem::zeroed::<u64>(2 * labels.len() + 1)?;
        let mut hashes = [0; CHUNK];
        for start in (0..labels.len()).step_by(CHUNK) {
            let rows = start..labels.len().min(start + CHUNK);
            let present = rows.filter_map(|row| Some((row, labels.get(row)?)));
            for (row, label) in present.clone() {
                hashes[row - start] = hash(label, seed);
                prefetch(&slots, home(&slots, hashes[row - start]));
            }
            for (row, label) in present {
                let hash = hashes[row - start];
                let at = probe(&slots, labels, label, hash)
                    .ok_or_else(|| Error::invalid("too many labels have the same hash"))?;
                if slots[at] == 0 {
                    slots[at] = (hash >> 32 << 32) | (row as u64 + 1);
                }
                seen(row as u32, slots[at] as u32 - 1)?;
            }
        }
        Ok(Self { direct: Buf::default(), least: 0, slots: slots.into(), seed })
    }

    /// If the labels are dense integers: the least, and the first row of each integer from it up.
    pub fn dense_rows(&self) -> Option<(u64, impl ExactSizeIterator<Item = u32>)> {
        let rows = self.direct.iter().map(|entry| entry.wrapping_sub(1));
        (1..ABSENT as usize).contains(&rows.len()).then_some((self.least, rows))
    }

    /// The first row with `label`, or `u32::MAX`. O(1).
    #[inline]
    pub fn find(&self, labels: &Labels, label: Label) -> u32 {
        match label {
            Label::Int(number) if self.slots.is_empty() => self.direct_row(labels.len(), number),
            _ => self.hashed_row(labels, label, hash(label, self.seed)),
        }
    }

    /// [`find`](Self::find) for each of up to [`CHUNK`] labels.
    #[inline(always)]
    pub fn find_many<'a>(
        &self,
        labels: &Labels,
        wanted: impl Iterator<Item = Label<'a>> + Clone,
        out: &mut [u32],
    ) {
        if self.slots.is_empty() {
            let len = labels.len();
            for label in wanted.clone() {
                if let Label::Int(number) = label {
                    prefetch(&self.direct, self.direct_entry(number));
                }
            }
            for (label, out) in wanted.zip(out) {
                *out = match label {
                    Label::Int(number) => self.direct_row(len, number),
                    Label::Text(_) => ABSENT,
                };
            }
            return;
        }
        let mut hashes = [0; CHUNK];
        for (label, slot) in wanted.clone().zip(&mut hashes) {
            *slot = hash(label, self.seed);
            prefetch(&self.slots, home(&self.slots, *slot));
        }
        for &hash in &hashes[..out.len()] {
            let likely_row = self.slots.at(home(&self.slots, hash)) as u32;
            labels.prefetch(likely_row.wrapping_sub(1) as usize);
        }
        for ((label, hash), out) in wanted.zip(hashes).zip(out) {
            *out = self.hashed_row(labels, label, hash);
        }
    }

    #[inline(always)]
    fn direct_entry(&self, number: i64) -> usize {
        usize::try_from((number as u64).wrapping_sub(self.least)).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn direct_row(&self, len: usize, number: i64) -> u32 {
        let row = self.direct.at(self.direct_entry(number)).wrapping_sub(1);
        if (row as usize) < len { row } else { ABSENT }
    }

    #[inline(always)]
    fn hashed_row(&self, labels: &Labels, label: Label, hash: u64) -> u32 {
        let at = probe(&self.slots, labels, label, hash);
        at.map_or(ABSENT, |at| (self.slots[at] as u32).wrapping_sub(1))
    }
}

/// The distinct labels of a column, numbered in order of first appearance.
pub struct Codes {
    /// Each row's number; `u32::MAX` for a missing label.
    pub of_rows: Vec<u32>,
    /// Each number's first row.
    pub first_rows: Vec<u32>,
}

impl Codes {
    /// Expected O(n).
    pub fn new(labels: &Labels) -> Result<Self> {
        let (mut of_rows, mut first_rows) = (mem::filled(labels.len(), ABSENT)?, Vec::new());
        Lookup::new(labels, |row, first| {
            if row == first {
                of_rows[row as usize] = first_rows.len() as u32;
                return first_rows.try_push(row);
            }
            of_rows[row as usize] = of_rows[first as usize];
            Ok(())
        })?;
        Ok(Self { of_rows, first_rows })
    }
}
