//! Smaller trees made of some of a tree's nodes: exactly those, or the subtree that they induce.

use super::{TreeIndex, TreeParts};
use crate::error::Result;
use crate::host;
use crate::mem::{self, Grow};
use crate::sort::sort;
use crate::tree::NONE;

impl TreeIndex {
    /// Exactly `nodes`, which ascend, and the edges among them. O(k log k).
    ///
    /// A taxonomy, if it `keeps_taxa`, also makes a pass over its synonyms and merged ids.
    pub fn subset(&self, nodes: &[u32], keeps_taxa: bool) -> Result<Self> {
        let place = |node: u32| nodes.binary_search(&node).map_or(NONE, |place| place as u32);
        let parents = host::collect(nodes.iter().map(|&node| place(self.parent(node))))?;
        let lengths = self.lengths().map(|lengths| entries_of(lengths, nodes)).transpose()?;
        let mut parts = self.parts_of(nodes, parents, lengths)?;
        if keeps_taxa {
            let (taxa, mut merged) = (self.taxa()?, Vec::new());
            for (step, (old, new)) in taxa.merges().enumerate() {
                host::poll_at(step)?;
                if place(self.naming.node_with_id(new.into())) != NONE {
                    merged.try_push((old, new))?;
                }
            }
            parts.taxa = Some(taxa.select(nodes, &merged)?);
            parts.synonyms = self.naming.synonyms_of(nodes)?;
        }
        parts.index(self.method)
    }

    /// The nodes and their pairwise common ancestors, with the same distances. O(k log k), whatever
    /// the size of the tree.
    ///
    /// With the nodes in preorder, every pairwise common ancestor is that of two neighbours. Add
    /// those, sort again, and each node's new parent is its common ancestor with the node before it.
    pub fn induced(&self, nodes: &[u32], keeps_ranks: bool) -> Result<Self> {
        let mut nodes = self.in_preorder(nodes)?;
        nodes.try_extend(&self.lca_with_previous(&nodes)?)?;
        let nodes = self.in_preorder(&nodes)?;
        let parents = parent_indexes(&nodes, &self.lca_with_previous(&nodes)?)?;
        let (nodes, parents) = in_ascending_order(&nodes, &parents)?;

        let lengths = self.lengths.as_ref().map(|_| {
            let distances = self.distances()?;
            host::collect(nodes.iter().zip(&parents).map(|(&node, &parent)| {
                nodes.get(parent as usize).map_or(f64::NAN, |&above| distances.climb(node, above))
            }))
        });
        let mut parts = self.parts_of(&nodes, parents, lengths.transpose()?)?;
        parts.taxa = keeps_ranks.then(|| self.taxa()?.select(&nodes, &[])).transpose()?;
        parts.index(self.method)
    }

    /// Some ascending `nodes` under new parents. They keep their ids, names and annotations.
    fn parts_of(
        &self,
        nodes: &[u32],
        parents: Vec<u32>,
        lengths: Option<Vec<f64>>,
    ) -> Result<TreeParts> {
        let (ids, names) = self.naming.select(nodes)?;
        let keys = self.sibling_keys.as_ref().map(|keys| entries_of(keys, nodes));
        Ok(TreeParts {
            parents: parents.into(),
            ids: Some(ids),
            names,
            lengths: lengths.map(Into::into),
            sibling_keys: keys.transpose()?.map(Into::into),
            annotations: self.annotations().map(|all| all.select(nodes)).transpose()?,
            are_numbered: self.naming.has_numbered_taxa(),
            ..TreeParts::default()
        })
    }

    /// Each of `nodes` once, in preorder. [`NONE`] is left out.
    fn in_preorder(&self, nodes: &[u32]) -> Result<Vec<u32>> {
        let records = self.preorder()?;
        let key = |&node: &u32| records.get(node as usize).map_or(u64::MAX, |at| at.key(node));
        let mut keys = host::collect(nodes.iter().map(key))?;
        sort(&mut keys)?;
        keys.dedup();
        keys.pop_if(|key| *key == u64::MAX);
        host::collect(keys.into_iter().map(|key| key as u32))
    }

    /// Each node's common ancestor with the node before it; [`NONE`] for the first.
    pub(super) fn lca_with_previous(&self, nodes: &[u32]) -> Result<Vec<u32>> {
        let mut tops = mem::filled(nodes.len(), NONE)?;
        for start in (1..nodes.len()).step_by(self.chunk_len()) {
            host::poll()?;
            let stop = nodes.len().min(start + self.chunk_len());
            self.lca_many(&nodes[start - 1..stop - 1], &nodes[start..stop], &mut tops[start..stop]);
        }
        Ok(tops)
    }
}

fn entries_of<T: Copy>(by_node: &[T], nodes: &[u32]) -> Result<Vec<T>> {
    host::collect(nodes.iter().map(|&node| by_node[node as usize]))
}

/// Where each node's parent is in `nodes`, which are in preorder; [`NONE`] for a root.
///
/// The parent is the node before, or above that one. No later search passes the same nodes: O(k).
fn parent_indexes(nodes: &[u32], parents: &[u32]) -> Result<Vec<u32>> {
    let mut indexes: Vec<u32> = mem::with_capacity(nodes.len())?;
    for (at, &parent) in parents.iter().enumerate() {
        host::poll_at(at)?;
        let mut above = (at as u32).wrapping_sub(1);
        while above != NONE && nodes[above as usize] != parent {
            above = indexes[above as usize];
        }
        indexes.push(above);
    }
    Ok(indexes)
}

/// The sorted `nodes`, and the same forest over their new indexes.
fn in_ascending_order(nodes: &[u32], parents: &[u32]) -> Result<(Vec<u32>, Vec<u32>)> {
    // A key has a node in its high half, and that node's old index in its low half.
    let key = |(old, &node): (usize, &u32)| u64::from(node) << 32 | old as u64;
    let mut sorted = host::collect(nodes.iter().enumerate().map(key))?;
    sort(&mut sorted)?;
    let mut new_indexes = mem::zeroed::<u32>(nodes.len())?;
    for (new, &key) in sorted.iter().enumerate() {
        host::poll_at(new)?;
        new_indexes[key as u32 as usize] = new as u32;
    }
    let parent = |old: u32| *new_indexes.get(parents[old as usize] as usize).unwrap_or(&NONE);
    let parents = host::collect(sorted.iter().map(|&key| parent(key as u32)))?;
    Ok((host::collect(sorted.iter().map(|&key| (key >> 32) as u32))?, parents))
}
