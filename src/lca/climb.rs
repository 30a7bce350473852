//! Follow parent pointers. O(n) to build, O(h) per query for a tree of height h.

use super::Lca;
use crate::error::Result;
use crate::mem::{Buf, Table, stored};
use crate::tree::{self, NONE};

/// Depths, so that the deeper node can be the one to move.
pub struct Climb {
    pub(super) depths: Buf<u32>,
    pub(super) height: u64,
}

stored!([] Climb { depths, height });

impl Lca for Climb {
    fn build(parents: &[u32]) -> Result<Self> {
        let depths = tree::depths(parents)?;
        let height = depths.iter().copied().max().unwrap_or(0).into();
        Ok(Self { depths: depths.into(), height })
    }

    fn lca(&self, parents: &[u32], mut u: u32, mut v: u32) -> u32 {
        // No path has more edges than there are nodes.
        for _ in 0..=parents.len() {
            if u == v {
                return u;
            }
            if self.depths.at(u as usize) < self.depths.at(v as usize) {
                (u, v) = (v, u);
            }
            u = parents.at(u as usize);
            if u == NONE {
                break;
            }
        }
        NONE
    }

    fn cost(&self) -> usize {
        1 + 4 * (self.height as u32 as usize)
    }
}
