//! Small integers stored in just the bits that they need.

use super::{Buf, stored};
use crate::error::Result;
use crate::{cpu, host};

/// An array of integers of `width` bits each, at most 32.
pub struct Packed {
    /// Padded, so that eight bytes can be read at any entry.
    bytes: Buf<u8>,
    width: u64,
}

stored!([] Packed { bytes, width });

/// An entry that has been found, and not yet read.
#[derive(Clone, Copy)]
pub struct PackedEntry<'a> {
    word: &'a [u8; 8],
    shift: u32,
    width: u32,
}

impl PackedEntry<'_> {
    /// One that reads as zero.
    pub const ZERO: Self = Self { word: &[0; 8], shift: 0, width: 0 };

    /// Starts loading it.
    #[inline(always)]
    pub fn prefetch(self) {
        cpu::prefetch(self.word, 0);
    }

    #[inline(always)]
    pub fn read(self) -> u32 {
        (u64::from_le_bytes(*self.word) >> self.shift & ((1 << (self.width % 64)) - 1)) as u32
    }
}

impl Packed {
    /// Packs `entries`, none of which is above `largest`.
    pub fn new(entries: impl ExactSizeIterator<Item = u32>, largest: u32) -> Result<Self> {
        let width = (u32::BITS - largest.leading_zeros()) as usize;
        let mut bytes = super::zeroed::<u8>((entries.len() * width).div_ceil(8) + 8)?;
        // The low `held` bits of `pending` belong at `bytes[at..]`.
        let (mut pending, mut held, mut at) = (0u64, 0, 0);
        for (index, entry) in entries.enumerate() {
            host::poll_at(index + 1)?;
            pending |= u64::from(entry) << held;
            bytes[at..at + 8].copy_from_slice(&pending.to_le_bytes());
            let whole_bytes = (held + width) / 8;
            pending >>= 8 * whole_bytes;
            held = (held + width) % 8;
            at += whole_bytes;
        }
        Ok(Self { bytes: bytes.into(), width: width as u64 })
    }

    /// The entry at `index`; zero, or junk, past the end.
    #[inline(always)]
    pub fn at(&self, index: usize) -> usize {
        self.entry(index).read() as usize
    }

    /// Where the entry at `index` is, for a batch that finds all of its entries before it reads any.
    #[inline(always)]
    pub fn entry(&self, index: usize) -> PackedEntry<'_> {
        let bit = self.first_bit(index);
        let word = self.bytes.get(bit / 8..bit / 8 + 8).and_then(<[u8]>::first_chunk);
        PackedEntry {
            word: word.unwrap_or(&[0; 8]),
            shift: bit as u32 % 8,
            width: self.width as u32,
        }
    }

    /// Starts loading the entry at `index`.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        cpu::prefetch_far(&self.bytes, self.first_bit(index) / 8);
    }

    #[inline(always)]
    fn first_bit(&self, index: usize) -> usize {
        index.wrapping_mul(self.width as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_round_trips() {
        let mut rng = fastrand::Rng::with_seed(1);
        for width in 0..=32 {
            let largest = ((1u64 << width) - 1) as u32;
            let mut entries: Vec<u32> = (0..99).map(|_| rng.u32(..=largest)).collect();
            entries.push(largest);
            let packed = Packed::new(entries.iter().copied(), largest).unwrap();
            let read: Vec<u32> = (0..100).map(|index| packed.at(index) as u32).collect();
            assert_eq!(read, entries, "width {width}");
        }
    }
}
