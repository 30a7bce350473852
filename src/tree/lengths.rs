//! Sums of branch lengths along paths, in O(1) from each node's distance to its root.
//!
//! The length from a node up to an ancestor is the difference of their distances to the root. Three
//! things would spoil that difference, and each has its remedy:
//!
//! - A long branch above swamps short ones below. The distances are [`Wide`] sums.
//! - A missing length above would make everything below NaN. It is counted instead of added.
//! - An infinite length, or lengths some 20 orders of magnitude apart, defeat even a wide sum.
//!   These are counted too, and a path that they would make inaccurate is summed edge by edge.

use super::{Wide, number};
use crate::error::Result;
use crate::mem;

/// What lies between a node and its root.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
pub struct RootDistance {
    /// The sum of the lengths that are not counted as `missing` or `extreme`.
    pub sum: Wide,
    missing: u32,
    /// Lengths that are infinite, or that the sum has no room for.
    extreme: u32,
    /// Lengths whose addition was rounded.
    rounded: u32,
}

impl RootDistance {
    /// Whether `sum` is the exact and whole story.
    pub fn is_exact(&self) -> bool {
        self.missing | self.extreme | self.rounded == 0
    }

    fn extended(mut self, length: f64) -> Self {
        let (sum, exact) = self.sum.plus(length);
        if length.is_nan() {
            self.missing += 1;
        } else if sum.high.abs() < f64::MAX / 8.0 {
            self.sum = sum;
            self.rounded += u32::from(!exact);
        } else {
            self.extreme += 1;
        }
        self
    }
}

/// The [`RootDistance`] of every node.
pub struct RootDistances {
    pub of_nodes: Vec<RootDistance>,
    /// The most edges that a query might sum one by one.
    pub longest_walk: usize,
}

impl RootDistances {
    /// `lengths` has the length above each node, or NaN. A root's is on no path. O(n).
    pub fn new(parents: &[u32], lengths: &[f64]) -> Result<Self> {
        let mut distances = mem::zeroed::<RootDistance>(parents.len())?;
        let (mut height, mut may_walk) = (0, false);
        number(parents, |visit| {
            if let Some(above) = distances.get(visit.parent as usize) {
                let distance = above.extended(lengths[visit.node as usize]);
                distances[visit.node as usize] = distance;
                height = height.max(visit.depth);
                may_walk |= distance.extreme | distance.rounded != 0;
            }
        })?;
        let longest_walk = if may_walk { height as usize } else { 0 };
        Ok(Self { of_nodes: distances, longest_walk })
    }

    /// The sum of the lengths from `node` up to its `ancestor`, to at least 12 digits unless
    /// lengths of opposite signs cancel; NaN if one is missing.
    #[inline]
    pub fn climb(&self, parents: &[u32], lengths: &[f64], node: u32, ancestor: u32) -> f64 {
        let (below, above) = (&self.of_nodes[node as usize], &self.of_nodes[ancestor as usize]);
        if below.missing != above.missing {
            return f64::NAN;
        }
        let length = below.sum.minus(above.sum);
        // Each rounded addition, and the subtraction, lose about ε² of the sum.
        let roundings = f64::from(below.rounded.wrapping_sub(above.rounded));
        let doubt = roundings * above.sum.high.abs() * (f64::EPSILON * f64::EPSILON);
        if below.extreme == above.extreme && doubt <= length.abs() * 1e-12 {
            length
        } else {
            sum_each_edge(parents, lengths, node, ancestor)
        }
    }

    /// The memory held.
    pub fn nbytes(&self) -> usize {
        size_of_val(self.of_nodes.as_slice())
    }
}

#[cold]
fn sum_each_edge(parents: &[u32], lengths: &[f64], mut node: u32, ancestor: u32) -> f64 {
    let mut sum = 0.0;
    while node != ancestor && (node as usize) < parents.len() {
        sum += lengths[node as usize];
        node = parents[node as usize];
    }
    sum
}
