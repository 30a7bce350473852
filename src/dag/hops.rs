//! The fewest edges up from one node to a common ancestor, and down to another.
//!
//! That ancestor need not be a lowest one, because an edge may skip levels. So the closure cannot
//! answer, and the distance to every ancestor is needed. In an ontology a node has a dozen or so, and
//! a table lists them all. In a deeper graph, each query climbs from its two nodes instead.

use std::collections::BinaryHeap;

use super::{Graph, NONE};
use crate::error::{Error, ErrorKind, Result};
use crate::mem::{self, Grow};
use crate::{cpu, host};

/// The most entries that building the table may read, which also bounds its size: 128 MiB in all,
/// and 2 KiB a node.
fn budget(len: usize) -> usize {
    len.saturating_mul(256).min(1 << 24)
}

/// Every node's distance to each of its ancestors.
pub struct AncestorDistances {
    /// By node, where its entries start and stop.
    spans: Vec<[u32; 2]>,
    /// An ancestor in the high half, and the fewest edges up to it in the low. A node's ascend.
    entries: Vec<u64>,
    /// The most entries that one node has.
    longest: usize,
}

impl AncestorDistances {
    /// `None` if that is past the budget, or takes more memory than can be had.
    pub(super) fn new(graph: &Graph) -> Result<Option<Self>> {
        graph.check()?;
        let counts = (0..graph.len() as u32).map(|node| graph.least_ancestor_count(node));
        let least = counts.map(u64::from).sum::<u64>();
        if least > budget(graph.len()) as u64 {
            return Ok(None);
        }
        match Self::merge_downwards(graph, least as usize) {
            Err(error) if error.kind() == ErrorKind::OutOfMemory => Ok(None),
            built => built,
        }
    }

    /// A node's list is the node itself, and its parents' lists with one more edge.
    fn merge_downwards(graph: &Graph, capacity: usize) -> Result<Option<Self>> {
        let (spans, entries) = (mem::zeroed(graph.len())?, mem::with_capacity(capacity)?);
        let mut table = Self { spans, entries, longest: 0 };
        let (mut list, mut reads, mut pace) = (Vec::new(), 0, host::Pace::default());
        for node in graph.top_down() {
            let inherited = graph.parents.of(node).iter().map(|&parent| table.of(parent));
            let len = 1 + inherited.clone().map(<[u64]>::len).sum::<usize>();
            reads += len;
            if reads > budget(graph.len()) {
                return Ok(None);
            }
            pace.advance(len)?;
            list.clear();
            list.try_grow(len)?;
            list.extend(inherited.flatten().map(|entry| entry + 1).chain([u64::from(node) << 32]));
            list.sort_unstable();
            list.dedup_by_key(|entry| *entry >> 32);
            let start = table.entries.len();
            table.entries.try_extend(&list)?;
            table.spans[node as usize] = [start as u32, table.entries.len() as u32];
            table.longest = table.longest.max(list.len());
        }
        Ok(Some(table))
    }

    /// The memory held.
    pub fn nbytes(&self) -> usize {
        size_of_val(&*self.spans) + size_of_val(&*self.entries)
    }

    #[inline]
    fn of(&self, node: u32) -> &[u64] {
        let [start, stop] = self.spans[node as usize];
        &self.entries[start as usize..stop as usize]
    }

    /// Merges the two nodes' lists. Which one advances is unpredictable, so there is no branch on it.
    #[inline]
    fn hops(&self, u: u32, v: u32) -> u32 {
        let (of_u, of_v) = (self.of(u), self.of(v));
        let (mut i, mut j, mut fewest) = (0, 0, NONE);
        while let (Some(&a), Some(&b)) = (of_u.get(i), of_v.get(j)) {
            let through = a as u32 + b as u32;
            fewest = fewest.min(std::hint::select_unpredictable(a >> 32 == b >> 32, through, NONE));
            i += usize::from(a >> 32 <= b >> 32);
            j += usize::from(b >> 32 <= a >> 32);
        }
        fewest
    }
}

/// Counts hops in a graph, with its table if it has one. The answer for two nodes with no common
/// ancestor is [`NONE`].
#[derive(Clone, Copy)]
pub struct Hops<'a> {
    pub(super) graph: &'a Graph,
    pub(super) table: Option<&'a AncestorDistances>,
}

impl Hops<'_> {
    /// The work for one pair at worst, counted in constant-time queries.
    pub fn cost(self) -> usize {
        let whole_graph = self.graph.len() + self.graph.parents.edge_count();
        self.table.map_or(whole_graph, |table| 2 + table.longest / 8)
    }

    /// The hops between each of `us` and the node of `vs` in the same place.
    pub fn fill(self, [us, vs]: [&[u32]; 2], out: &mut [u32]) -> Result<()> {
        let rows = us.iter().zip(vs).zip(out);
        if let Some(table) = self.table {
            for list in us.iter().chain(vs).map(|&node| table.of(node)) {
                cpu::prefetch(list, 0);
                cpu::prefetch(list, list.len().wrapping_sub(1));
            }
            rows.for_each(|((&u, &v), out)| *out = table.hops(u, v));
            return Ok(());
        }
        let mut waiting = BinaryHeap::new();
        for ((&u, &v), out) in rows {
            *out = self.climb(u, v, &mut waiting)?;
        }
        Ok(())
    }

    /// Visits the ancestors of both nodes by descending rank, so that each comes after all the ways
    /// that lead up to it. A way ends when it is as long as the best so far.
    ///
    /// `waiting` holds the rank of each node that has been reached, with the edges that led there from
    /// `u` and from `v`. It is empty at the start and at the end.
    fn climb(self, u: u32, v: u32, waiting: &mut BinaryHeap<(u32, [u32; 2])>) -> Result<u32> {
        let (graph, mut fewest, mut pace) = (self.graph, NONE, host::Pace::default());
        waiting.extend([(graph.rank(u), [0, NONE]), (graph.rank(v), [NONE, 0])]);
        while let Some((rank, mut edges)) = waiting.pop() {
            while let Some(&(_, other)) = waiting.peek().filter(|(next, _)| *next == rank) {
                edges = [edges[0].min(other[0]), edges[1].min(other[1])];
                waiting.pop();
            }
            fewest = fewest.min(edges[0].saturating_add(edges[1]));
            let further = edges.map(|edges| edges.saturating_add(1));
            let Some(node) = graph.node_at(rank).filter(|_| further[0].min(further[1]) < fewest)
            else {
                continue;
            };
            let parents = graph.parents.of(node);
            pace.advance(1 + parents.len())?;
            let room = waiting.try_reserve(parents.len());
            room.map_err(|_| {
                Error::new(ErrorKind::OutOfMemory, "cannot allocate a search's queue")
            })?;
            // Ranks fall on the way up, unless the file is corrupt.
            let above =
                parents.iter().map(|&parent| graph.rank(parent)).filter(|&above| above < rank);
            above.for_each(|above| waiting.push((above, further)));
        }
        Ok(fewest)
    }
}
