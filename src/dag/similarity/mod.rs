//! Similarity of nodes, by the score of their best common ancestor.
//!
//! Scores need not grow downwards, so the best common ancestor need not be a lowest one. But it is
//! an ancestor of a lowest one. So each node records its own best ancestor, and a pair takes the
//! best of those over its lowest common ancestors.

mod information;
mod matrix;
mod sweep;
#[cfg(test)]
mod tests;

pub use information::{Unseen, information_content};
pub use matrix::{Cell, Combine};

use std::cmp::Ordering;

use super::{Graph, NONE, Scratch};
use crate::choices::named;
use crate::error::{Error, Result};
use crate::host;
use crate::mem::{self, Buf, Stored, Table};

named! {
    /// How the score of the best common ancestor becomes a similarity.
    enum Measure as "measure" {
        /// That score.
        #[default]
        Resnik = "resnik",
        /// Twice that score over the sum of the two nodes' scores, or 0 if that sum is 0.
        Lin = "lin",
    }
}

/// Lin's measure. Halving each term keeps the sum finite.
#[inline(always)]
fn lin(shared: f64, u_score: f64, v_score: f64) -> f64 {
    let mean = 0.5 * u_score + 0.5 * v_score;
    if mean > 0.0 { shared / mean } else { 0.0 }
}

/// A score for each node of a graph, which every call is given.
pub struct Scores {
    measure: Measure,
    values: Buf<f64>,
    /// By node, its best ancestor.
    best_above: Buf<u32>,
}

impl Scores {
    /// O(nodes + edges).
    ///
    /// # Errors
    /// Unless there is one finite score of at least 0 for each node.
    pub fn new(graph: &Graph, values: Buf<f64>, measure: Measure) -> Result<Self> {
        if values.len() != graph.len() {
            return Err(Error::invalid(format!(
                "scores must have one value for each of the {} ids, but has {}",
                graph.len(),
                values.len()
            )));
        }
        if let Some(at) = values.iter().position(|score| !(0.0..f64::INFINITY).contains(score)) {
            return Err(Error::invalid(format!(
                "scores[{at}] is {}, but a score must be finite and at least 0",
                values[at]
            )));
        }
        graph.check()?;
        let mut scores = Self { measure, values, best_above: Buf::default() };
        let mut best_above = mem::collect(0..graph.len() as u32)?;
        let mut pace = host::Pace::default();
        for node in graph.top_down() {
            let parents = graph.parents.of(node);
            pace.advance(1 + parents.len())?;
            let inherited = parents.iter().map(|&parent| best_above.at(parent as usize));
            best_above[node as usize] = inherited.fold(node, |a, b| scores.better(graph, a, b));
        }
        scores.best_above = best_above.into();
        Ok(scores)
    }

    /// How scores become similarities.
    pub fn measure(&self) -> Measure {
        self.measure
    }

    /// By node, its score.
    pub fn values(&self) -> &Buf<f64> {
        &self.values
    }

    /// The first node that scores less than an ancestor, and the best of its ancestors. O(nodes).
    pub fn first_drop(&self) -> Option<[u32; 2]> {
        let mut pairs = (0..).zip(self.best_above.iter()).map(|(node, &above)| [node, above]);
        pairs.find(|&[node, above]| self.of(node) < self.of(above))
    }

    /// The memory held or mapped.
    pub fn nbytes(&self) -> usize {
        self.values.nbytes() + self.best_above.nbytes()
    }

    #[inline(always)]
    fn of(&self, node: u32) -> f64 {
        self.values.at(node as usize)
    }

    /// The node with the greater score; on a tie the deeper, and then the earlier.
    #[inline(always)]
    fn better(&self, graph: &Graph, a: u32, b: u32) -> u32 {
        let by_score = self.of(a).partial_cmp(&self.of(b)).unwrap_or(Ordering::Equal);
        let order = by_score.then_with(|| graph.preference(a).cmp(&graph.preference(b)));
        if order.is_ge() { a } else { b }
    }

    /// The best common ancestor, or [`NONE`].
    #[inline]
    pub fn ancestor(&self, graph: &Graph, u: u32, v: u32, scratch: &mut Scratch) -> Result<u32> {
        let mut best = NONE;
        graph.for_each_lca(&[u, v], scratch, |lca| {
            let above = self.best_above[lca as usize];
            best = if best == NONE { above } else { self.better(graph, best, above) };
            Ok(())
        })?;
        Ok(best)
    }

    /// The similarity of two nodes; 0 if they have no common ancestor.
    #[inline]
    pub fn pair(&self, graph: &Graph, u: u32, v: u32, scratch: &mut Scratch) -> Result<f64> {
        let shared = match self.ancestor(graph, u, v, scratch)? {
            NONE => 0.0,
            ancestor => self.of(ancestor),
        };
        Ok(match self.measure {
            Measure::Resnik => shared,
            Measure::Lin => lin(shared, self.of(u), self.of(v)),
        })
    }
}
