//! Directed acyclic graphs: ancestors, lowest common ancestors, and similarity.
//!
//! Nodes are numbered from 0 in the order given, and [`NONE`] is "no answer". A node may have
//! several parents, so two nodes may have several *lowest* common ancestors: those with no
//! descendant that is a common ancestor too.
//!
//! Nodes get ranks in a topological order (`order`), and each node keeps its ancestors' ranks as a
//! list of intervals (`closure`), from which the questions are answered (`ancestors`, `lcas`).
//!
//! A graph whose lists would be too large has none, and is searched instead (`search`). Counting
//! edges takes more than those lists hold, and has its own table (`hops`).

mod adjacency;
mod ancestors;
mod closure;
mod hops;
mod intervals;
mod lcas;
mod order;
mod search;
mod similarity;
#[cfg(test)]
mod tests;

pub use adjacency::Adjacency;
pub use order::Cycle;
pub use similarity::{Cell, Combine, Measure, Scores, Unseen, information_content};

use crate::error::Result;
use crate::mem::{self, Archive, Buf, Contents, Lazy, Stored, Table};
use crate::tree::NONE;
use closure::Closure;
use hops::{AncestorDistances, Hops};
use intervals::Interval;
use order::Order;
use search::Reached;

/// An indexed graph. Every node that it is asked about must exist.
pub struct Graph {
    parents: Adjacency,
    order: Order,
    /// `None` if it is past its budget.
    closure: Option<Closure>,
    children: Lazy<Adjacency>,
    descendant_counts: Lazy<Buf<u32>>,
    /// `None` if they are past their budget.
    distances: Lazy<Option<AncestorDistances>>,
}

/// Working memory that one thread reuses from query to query.
#[derive(Default)]
pub struct Scratch {
    intervals: [Vec<Interval>; 2],
    reached: [Reached; 2],
    common: Vec<u32>,
}

impl Graph {
    /// Indexes the graph in which each node has the given parents.
    pub fn new(parents: Adjacency) -> Result<Result<Self, Cycle>> {
        let budget = closure::budget(parents.len());
        Self::with_budget(parents, budget)
    }

    fn with_budget(parents: Adjacency, budget: usize) -> Result<Result<Self, Cycle>> {
        let order = match Order::new(&parents)? {
            Ok(order) => order,
            Err(cycle) => return Ok(Err(cycle)),
        };
        let closure = Closure::new(&parents, &order, budget)?;
        Ok(Ok(Self::of(parents, order, closure)))
    }

    fn of(parents: Adjacency, order: Order, closure: Option<Closure>) -> Self {
        let (children, descendant_counts, distances) = Default::default();
        Self { parents, order, closure, children, descendant_counts, distances }
    }

    /// Adds the graph to what is to be saved.
    pub fn add_to<'a>(&'a self, contents: Contents<'a>) -> Contents<'a> {
        contents
            .part("parents", &self.parents)
            .part("cache.order", &self.order)
            .part("cache.closure", &self.closure)
    }

    /// The graph in a saved file. It is indexed again if the file's tables have an old layout.
    pub fn restore(archive: &Archive) -> Result<Self> {
        let parents = Adjacency::restore("parents", archive)?;
        if !archive.cache_is_current {
            parents.check()?;
            return Self::new(parents)?.map_err(|_| mem::damaged("the graph has a cycle"));
        }
        let order = Order::restore("cache.order", archive)?;
        if [&order.ranks, &order.nodes, &order.depths].iter().any(|of| of.len() != parents.len()) {
            return Err(mem::damaged("the graph's arrays differ in length"));
        }
        let closure = Stored::restore("cache.closure", archive)?;
        Ok(Self::of(parents, order, closure))
    }

    /// Refuses a corrupt graph on which a pass over every node's parents could take quadratic time,
    /// because lists overlap or the order repeats a node. O(nodes + edges).
    pub fn check(&self) -> Result<()> {
        self.parents.check()?;
        let is_own = |rank| self.node_at(rank).is_some_and(|node| self.rank(node) == rank);
        match (0..self.len() as u32).all(is_own) {
            true => Ok(()),
            false => Err(mem::damaged("the graph's order does not list each node once")),
        }
    }

    /// The number of nodes.
    #[inline]
    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// The memory held or mapped now.
    pub fn nbytes(&self) -> usize {
        self.parents.nbytes()
            + self.order.nbytes()
            + self.closure.nbytes()
            + self.children.get().map_or(0, Adjacency::nbytes)
            + self.descendant_counts.get().map_or(0, Buf::nbytes)
            + self.distances.get().and_then(Option::as_ref).map_or(0, AncestorDistances::nbytes)
    }

    /// Whether ancestors are stored, rather than searched for.
    pub fn is_indexed(&self) -> bool {
        self.closure.is_some()
    }

    /// The work for one pair of nodes, counted in constant-time queries.
    pub fn cost(&self) -> usize {
        match &self.closure {
            Some(closure) => 2 + closure.longest(),
            None => self.len() + self.parents.edge_count(),
        }
    }

    /// Each node's parents, in the order given.
    pub fn parents(&self) -> &Adjacency {
        &self.parents
    }

    /// Each node's children, ascending.
    pub fn children(&self) -> Result<&Adjacency> {
        self.children.get_or_build(self.len() + self.parents.edge_count(), || {
            self.parents.check()?;
            self.parents.reversed()
        })
    }

    /// What counts the edges between two nodes. The first call tries to build a table for it.
    pub fn hops(&self) -> Result<Hops<'_>> {
        let steps = self.len() + self.parents.edge_count();
        let table = self.distances.get_or_build(16 * steps, || AncestorDistances::new(self))?;
        Ok(Hops { graph: self, table: table.as_ref() })
    }

    /// The edges on the longest path from a root to `node`.
    #[inline]
    pub fn depth(&self, node: u32) -> u32 {
        self.order.depths.at(node as usize)
    }

    /// The nodes, each after its parents.
    fn top_down(&self) -> impl Iterator<Item = u32> {
        (0..self.len() as u32).filter_map(|rank| self.node_at(rank))
    }

    #[inline(always)]
    fn rank(&self, node: u32) -> u32 {
        self.order.ranks.at(node as usize)
    }

    /// The node with `rank`; `None` if either is out of range, which a corrupt file can cause.
    #[inline(always)]
    fn node_at(&self, rank: u32) -> Option<u32> {
        self.order.nodes.get(rank as usize).copied().filter(|&node| (node as usize) < self.len())
    }
}
