//! From ancestors to ranges: the Euler tour under any range structure.
//!
//! The lowest common ancestor of two nodes is the shallowest entry of the tour between their first
//! occurrences. With [`PlusMinusOne`](crate::rmq::PlusMinusOne) as the range structure this is the
//! O(n), O(1) algorithm of Bender and Farach-Colton.
//!
//! The trees of a forest hang from an imaginary root at depth 0, which stands for "no answer".
//!
//! Only half of the tour's nodes are stored. The later node is still to be visited, so the tour
//! leaves the shallowest entry by a step *down*. An entry at position p and depth d has had
//! (p + d) / 2 steps down before it, so it is enough to know the node that each such step leaves.

use std::hint::select_unpredictable as select;

use super::Lca;
use crate::cpu::{self, Scratch};
use crate::error::Result;
use crate::mem::{self, Buf, Packed, stored};
use crate::rmq::{Rmq, Span};
use crate::tree::{self, Step};

/// The Euler tour, with `R` over its depths.
pub struct OverTour<R> {
    /// Each node's first position in the tour.
    first: Packed,
    /// The node that each step down leaves, plus one; zero for the imaginary root.
    origins: Packed,
    /// The depth at each position; empty if `R` does not read it.
    depths: Buf<u32>,
    rmq: R,
}

stored!([R: Rmq<u32>] OverTour<R> { first, origins, depths, rmq });

/// The fields `first`, `origins` and `depths` of [`OverTour`].
fn tour(parents: &[u32]) -> Result<(Packed, Packed, Vec<u32>)> {
    let len = parents.len();
    let mut first = mem::zeroed::<u32>(len)?;
    let mut origins = mem::with_capacity(len)?;
    let mut depths = mem::with_capacity(2 * len + 1)?;
    let mut depth = 0;
    depths.push(depth);
    tree::walk(parents, |step| {
        match step {
            Step::Down(node) => {
                first[node as usize] = depths.len() as u32;
                origins.push(parents[node as usize].wrapping_add(1));
                depth += 1;
            }
            Step::Up(_) => depth -= 1,
        }
        depths.push(depth);
        Ok(())
    })?;
    let first = Packed::new(first.into_iter(), 2 * len as u32)?;
    Ok((first, Packed::new(origins.into_iter(), len as u32)?, depths))
}

/// The tour from the earlier of two different nodes to just before the later.
#[inline(always)]
fn between(first: &Packed, u: u32, v: u32) -> Span {
    let (a, b) = (first.at(u as usize), first.at(v as usize));
    let start = a.min(b).min(u32::MAX as usize - 1);
    Span { start: start as u32, stop: a.max(b).max(start + 1) as u32 }
}

/// [`between`] for each pair.
#[inline(never)]
fn between_each(first: &Packed, us: &[u32], vs: &[u32], out: &mut Scratch<Span>) {
    cpu::vectorised(
        #[inline(always)]
        || {
            for (&u, &v) in us.iter().zip(vs) {
                first.prefetch(u as usize);
                first.prefetch(v as usize);
            }
            out.collect(us.iter().zip(vs).map(
                #[inline(always)]
                |(&u, &v)| between(first, u, v),
            ));
        },
    );
}

impl<R: Rmq<u32>> OverTour<R> {
    /// The number of the step down from `position`.
    #[inline(always)]
    fn step_from(&self, position: usize) -> usize {
        position.midpoint(self.rmq.level(&self.depths, position) as usize)
    }

    #[inline(always)]
    fn origin(&self, step: usize) -> u32 {
        (self.origins.at(step) as u32).wrapping_sub(1)
    }
}

impl<R: Rmq<u32>> Lca for OverTour<R> {
    fn build(parents: &[u32]) -> Result<Self> {
        let (first, origins, depths) = tour(parents)?;
        let rmq = R::build(&depths)?;
        let depths = if rmq.reads_keys() { depths.into() } else { Buf::default() };
        Ok(Self { first, origins, depths, rmq })
    }

    fn lca(&self, _: &[u32], u: u32, v: u32) -> u32 {
        if u == v {
            return u;
        }
        let (start, stop) = between(&self.first, u, v).ends();
        self.origin(self.step_from(self.rmq.argmin(&self.depths, start, stop)))
    }

    fn lca_many(&self, _: &[u32], us: &[u32], vs: &[u32], out: &mut [u32]) {
        let mut spans = Scratch::default();
        between_each(&self.first, us, vs, &mut spans);
        self.rmq.argmin_many(&self.depths, spans.filled(), out);
        cpu::vectorised(
            #[inline(always)]
            || {
                for entry in out.iter_mut() {
                    *entry = self.step_from(*entry as usize) as u32;
                    self.origins.prefetch(*entry as usize);
                }
                for ((&u, &v), out) in us.iter().zip(vs).zip(out) {
                    *out = select(u == v, u, self.origin(*out as usize));
                }
            },
        );
    }

    fn cost(&self) -> usize {
        2 * self.rmq.cost(self.depths.len())
    }
}
