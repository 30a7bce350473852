//! Common ancestors straight from dense integer ids, such as taxids.
//!
//! Going from an id to its node and then to the node's preorder position is two cache misses. A
//! table of positions by id makes it one.

use super::TreeIndex;
use crate::cpu::{self, Scratch, for_each_flagged, gather_far};
use crate::error::Result;
use crate::labels::Lookup;
use crate::lca::Lca;
use crate::mem::{self, Buf, stored};
use crate::parallel::CHUNK;
use crate::tree::NONE;

/// Each id's preorder position.
pub(super) struct PositionsById {
    /// From the id `least` up, and then one more entry. [`NONE`] where no node has the id.
    positions: Buf<u32>,
    least: u64,
}

stored!([] PositionsById { positions, least });

impl PositionsById {
    /// `None` unless the ids are dense and `lca` works by preorder.
    pub fn new(lookup: &Lookup, lca: &dyn Lca) -> Result<Option<Self>> {
        let (Some((least, nodes)), Some(preorder)) = (lookup.dense_rows(), lca.preorder()) else {
            return Ok(None);
        };
        let mut positions = mem::with_capacity(nodes.len() + 1)?;
        positions
            .extend(nodes.chain([NONE]).map(|node| *preorder.get(node as usize).unwrap_or(&NONE)));
        Ok(Some(Self { positions: positions.into(), least }))
    }

    #[inline(always)]
    fn find<'a>(&self, ids: &[i64], out: &'a mut Scratch<u32>) -> &'a [u32] {
        let (mut entries, last) = (Scratch::<_>::default(), self.positions.len().saturating_sub(1));
        let entry = |&id: &i64| (id as u64).wrapping_sub(self.least).min(last as u64) as u32;
        gather_far(&self.positions, entries.collect(ids.iter().map(entry)), out)
    }
}

impl TreeIndex {
    /// Whether [`lca_by_id`](Self::lca_by_id) can ever succeed.
    pub fn has_dense_ids(&self) -> bool {
        self.positions_by_id().is_some()
    }

    fn positions_by_id(&self) -> Option<&PositionsById> {
        self.ids.as_ref()?.positions.as_ref()
    }

    /// [`lca_many`](Self::lca_many) for a chunk of pairs of ids. Returns whether all were known.
    pub fn lca_by_id(&self, us: &[i64], vs: &[i64], out: &mut [u32]) -> bool {
        let Some(table) = self.positions_by_id() else {
            return false;
        };
        // Equal and merged ids go the ordinary way.
        let mut unusual = [false; CHUNK];
        cpu::vectorised(
            #[inline(always)]
            || {
                let ([mut a, mut b], [mut x, mut y]) =
                    <([Scratch<u32>; 2], [Scratch<u32>; 2])>::default();
                let (these, those) = (table.find(us, &mut a), table.find(vs, &mut b));
                for ((&a, &b), unusual) in these.iter().zip(those).zip(&mut unusual) {
                    *unusual = (a == b) | (a.max(b) == NONE);
                }
                let known = |&position: &u32| if position == NONE { 0 } else { position };
                let positions =
                    [x.collect(these.iter().map(known)), y.collect(those.iter().map(known))];
                self.lca.lca_by_position(positions.map(|positions| &*positions), out);
                out.iter_mut().for_each(|node| *node = self.checked(*node));
            },
        );
        let mut all_known = true;
        for_each_flagged(&unusual, |at| match (self.find_int(us[at]), self.find_int(vs[at])) {
            (NONE, _) | (_, NONE) => all_known = false,
            (u, v) => out[at] = self.lca(u, v),
        });
        all_known
    }
}
