//! Every node's best match in a set, from one pass down the graph.
//!
//! Mark the set's ancestors with their scores, and let each node take the greatest of its own mark
//! and its parents' results. That is the greatest score of an ancestor that the node shares with
//! any member, which is its best Resnik match. [`LANES`] sets go down together, in one vector.
//!
//! Lin's measure also depends on which member is matched, so it takes a pass for each member.

use bytemuck::{Pod, Zeroable};

use super::{Measure, Scores, lin};
use crate::cpu::vectorised;
use crate::dag::intervals::normalise;
use crate::dag::{Adjacency, Graph, NONE, Scratch};
use crate::error::Result;
use crate::host;
use crate::mem::{self, Grow, Table};

/// How many sets one pass serves. A node's mark has a bit for each.
pub const LANES: usize = u8::BITS as usize;

/// A number for each of the sets of a pass: one cache line.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct PerSet(pub [f64; LANES]);

impl PerSet {
    /// Applies `combine` lane by lane.
    #[inline(always)]
    pub fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self(std::array::from_fn(|lane| combine(self.0[lane], other.0[lane])))
    }

    /// The greater in each lane. There is no NaN, so this is one instruction where `f64::max` is not.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }
}

/// The part of a graph that a pass has to visit: the ancestors of the nodes whose matches are
/// wanted, numbered again in topological order.
pub struct Subgraph {
    ranks: Vec<u32>,
    scores: Vec<f64>,
    parents: Adjacency,
    /// By node of the whole graph, its number here, if it has one.
    pub numbers: Vec<u32>,
}

impl Subgraph {
    /// The ancestors of `nodes`. O(the graph).
    pub fn above(graph: &Graph, scores: &Scores, nodes: &[u32]) -> Result<Self> {
        let scratch = &mut Scratch::default();
        let reached = scratch.reached[0].search(&graph.parents, nodes)?;
        let mut by_rank = mem::filled(graph.len(), NONE)?;
        for &node in reached {
            if let Some(slot) = by_rank.get_mut(graph.rank(node) as usize) {
                *slot = node;
            }
        }
        by_rank.retain(|&node| node != NONE);
        let mut numbers = mem::zeroed(graph.len())?;
        for (number, &node) in (0..).zip(&by_rank) {
            numbers[node as usize] = number;
        }
        let edges = (0..).zip(&by_rank).flat_map(|(number, &node)| {
            let numbers = numbers.as_slice();
            graph.parents.of(node).iter().map(move |&parent| (number, numbers.at(parent as usize)))
        });
        Ok(Self {
            parents: Adjacency::new(by_rank.len(), edges)?,
            ranks: mem::collect(by_rank.iter().map(|&node| graph.rank(node)))?,
            scores: mem::collect(by_rank.iter().map(|&node| scores.of(node)))?,
            numbers,
        })
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.ranks.len()
    }
}

/// One thread's tables for passes over a [`Subgraph`].
pub struct Sweeper<'a> {
    graph: &'a Graph,
    scores: &'a Scores,
    subgraph: &'a Subgraph,
    scratch: Scratch,
    /// By rank, a bit for each lane whose set has the node as an ancestor. All 0 between passes.
    marks: Vec<u8>,
    /// The intervals of `marks` that are not 0.
    marked: Vec<[u32; 2]>,
    /// By number in the subgraph, the last pass's result.
    shared: Vec<PerSet>,
    /// The same for the best Lin match so far.
    best_lin: Vec<PerSet>,
}

impl<'a> Sweeper<'a> {
    pub fn new(graph: &'a Graph, scores: &'a Scores, subgraph: &'a Subgraph) -> Result<Self> {
        let lin_len = if scores.measure == Measure::Lin { subgraph.len() } else { 0 };
        Ok(Self {
            graph,
            scores,
            subgraph,
            scratch: Scratch::default(),
            marks: mem::zeroed(graph.len())?,
            marked: Vec::new(),
            shared: mem::zeroed(subgraph.len())?,
            best_lin: mem::zeroed(lin_len)?,
        })
    }

    /// By number in the subgraph, the node's greatest similarity to a member of each set.
    pub fn best_matches(&mut self, sets: [&[u32]; LANES]) -> Result<&[PerSet]> {
        if self.scores.measure == Measure::Resnik {
            self.sweep(sets)?;
            return Ok(&self.shared);
        }
        self.best_lin.fill(PerSet::default());
        for at in 0..sets.iter().map(|set| set.len()).max().unwrap_or(0) {
            let members = sets.map(|set| set.get(at..=at).unwrap_or_default());
            self.sweep(members)?;
            let own = PerSet(members.map(|one| one.first().map_or(0.0, |&u| self.scores.of(u))));
            let rows = self.best_lin.iter_mut().zip(&self.shared).zip(&self.subgraph.scores);
            vectorised(
                #[inline(always)]
                || {
                    for ((best, shared), &score) in rows {
                        *best = best.max(shared.zip(own, |shared, own| lin(shared, own, score)));
                    }
                },
            );
        }
        Ok(&self.best_lin)
    }

    /// Fills `shared` with each node's best Resnik match in each set.
    fn sweep(&mut self, sets: [&[u32]; LANES]) -> Result<()> {
        host::poll()?;
        for (lane, set) in sets.into_iter().enumerate() {
            let ancestors = self.graph.ancestor_ranks(set, &mut self.scratch)?;
            // In a deep graph the members' intervals are long, and mostly the same.
            if ancestors.iter().any(|[start, stop]| stop - start > 64) {
                normalise(ancestors);
            }
            for &[start, stop] in ancestors.iter() {
                self.marks[start as usize..stop as usize].iter_mut().for_each(|m| *m |= 1 << lane);
            }
            self.marked.try_extend(ancestors)?;
        }

        let (Subgraph { ranks, scores, parents, .. }, marks) = (self.subgraph, &self.marks[..]);
        let shared = &mut self.shared[..];
        vectorised(
            #[inline(always)]
            || {
                for (number, (&rank, &score)) in ranks.iter().zip(scores).enumerate() {
                    let mut best = PerSet::default();
                    let mark = marks[rank as usize];
                    if mark != 0 {
                        let own = |lane| if mark >> lane & 1 == 1 { score } else { 0.0 };
                        best = PerSet(std::array::from_fn(own));
                    }
                    for &parent in parents.of(number as u32) {
                        best = best.max(shared[parent as usize]);
                    }
                    shared[number] = best;
                }
            },
        );

        for [start, stop] in self.marked.drain(..) {
            self.marks[start as usize..stop as usize].fill(0);
        }
        Ok(())
    }
}
