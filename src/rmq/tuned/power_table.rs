//! A sparse table that holds the minima themselves, in one flat array.

use super::log2;
use crate::cpu;
use crate::cpu::lanes::{self, PerQuery};
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};
use crate::rmq::Key;

/// The minimum of every run of items whose length is a power of two.
pub struct PowerTable<K> {
    /// One row for each length, with an entry for each item. Then some extra entries.
    pub entries: Buf<K>,
    len: u64,
}

stored!([K: Key] PowerTable<K> { entries, len });

impl<K: Key> PowerTable<K> {
    /// The table of `items`, with `extra` after its last row.
    #[inline(never)]
    pub fn new(items: &[K], extra: &[K]) -> Result<Self> {
        let (len, levels) = (items.len(), items.len().max(1).ilog2() as usize + 1);
        let mut entries = mem::zeroed::<K>(levels * len + extra.len())?;
        entries[..len].copy_from_slice(items);
        entries[levels * len..].copy_from_slice(extra);
        cpu::vectorised(
            #[inline(always)]
            || {
                for level in 1..levels {
                    let (below, row) = entries[(level - 1) * len..].split_at_mut(len);
                    let halves = below.iter().zip(&below[1 << (level - 1)..]);
                    for (entry, (&left, &right)) in row.iter_mut().zip(halves) {
                        *entry = left.min(right);
                    }
                }
            },
        );
        Ok(Self { entries: entries.into(), len: len as u64 })
    }

    /// The two entries whose runs cover the items `from..to`, of which there is at least one.
    #[inline(always)]
    pub fn cover(&self, from: u32, to: u32) -> (u32, u32) {
        let level = log2(to.wrapping_sub(from));
        let row = level.wrapping_mul(self.len as u32);
        (row.wrapping_add(from), row.wrapping_add(to).wrapping_sub(1 << level))
    }

    /// The least of the items `from..to`.
    #[inline(always)]
    pub fn min(&self, from: u32, to: u32) -> K {
        let (left, right) = self.cover(from, to);
        self.entries.at(left as usize).min(self.entries.at(right as usize))
    }

    /// [`min`](Self::min) for many: first the arithmetic, in vectors, and then the reads.
    #[inline(always)]
    pub fn minima(&self, [froms, tos]: [&PerQuery<u32>; 2], out: &mut PerQuery<K>) {
        lanes::gather_lesser(&self.entries, |i| self.cover(froms[i], tos[i]), out);
    }
}
