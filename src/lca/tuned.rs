//! The tuned default: a range minimum over preorder. O(n) to build, O(1) per query.
//!
//! Take two different nodes at preorder positions a < b. Everything in a + 1 ..= b lies strictly
//! below their lowest common ancestor, and includes one of its children. So the answer is the parent
//! of the shallowest node there. That needs n entries where the Euler tour needs 2n.
//!
//! Each entry is a depth and a parent in one word, depth first, so the least entry *is* the answer.
//! Across two trees it is a root's, whose parent is [`NONE`](crate::tree::NONE).
//!
//! A typical query reads two positions at random, and otherwise only the small tables of
//! [`rmq::Tuned`].

use std::hint::select_unpredictable as select;

use super::Lca;
use crate::cpu::{self, gather_far};
use crate::error::Result;
use crate::mem::{self, Buf, Table, stored};
use crate::parallel::CHUNK;
use crate::rmq::{self, Rmq, Span};
use crate::tree;

/// Preorder positions, and range minima over them.
pub struct Tuned {
    positions: Buf<u32>,
    /// By position: the depth in the high half, and the parent in the low.
    entries: Buf<u64>,
    rmq: rmq::Tuned<u64>,
}

stored!([] Tuned { positions, entries, rmq });

impl Tuned {
    #[inline(always)]
    fn between(&self, u: u32, v: u32) -> Span {
        Span::after_first(self.positions.at(u as usize), self.positions.at(v as usize))
    }
}

impl Lca for Tuned {
    fn build(parents: &[u32]) -> Result<Self> {
        let mut positions = mem::zeroed::<u32>(parents.len())?;
        let mut entries = mem::zeroed::<u64>(parents.len())?;
        tree::number(parents, |visit| {
            positions[visit.node as usize] = visit.position;
            entries[visit.position as usize] =
                u64::from(visit.depth) << 32 | u64::from(visit.parent);
        })?;
        let rmq = rmq::Tuned::build(&entries)?;
        Ok(Self { positions: positions.into(), entries: entries.into(), rmq })
    }

    fn lca(&self, _: &[u32], u: u32, v: u32) -> u32 {
        if u == v {
            return u;
        }
        let (start, stop) = self.between(u, v).ends();
        self.rmq.min(&self.entries, start, stop) as u32
    }

    fn lca_many(&self, _: &[u32], us: &[u32], vs: &[u32], out: &mut [u32]) {
        let [mut these, mut those] = Default::default();
        let positions = [
            gather_far(&self.positions, us, &mut these),
            gather_far(&self.positions, vs, &mut those),
        ];
        self.lca_by_position(positions, out);
        for ((&u, &v), out) in us.iter().zip(vs).zip(out) {
            *out = select(u == v, u, *out);
        }
    }

    fn lca_by_position(&self, positions: [&[u32]; 2], out: &mut [u32]) {
        cpu::vectorised(
            #[inline(always)]
            || {
                let mut least = [0; CHUNK];
                let least = self.rmq.min_between(&self.entries, positions, &mut least);
                out.iter_mut().zip(least).for_each(|(out, &entry)| *out = entry as u32);
            },
        );
    }

    fn preorder(&self) -> Option<&[u32]> {
        Some(&self.positions)
    }
}
