//! Similarity matrices between sets of nodes.
//!
//! A sweep from a *source* set gives every node its best match in that set. Adding those up over a
//! *target* set gives one direction of their similarity. So the matrix is filled in two passes: the
//! rows' sets as sources, and then the columns'. A matrix of single nodes is the case of sets of one.

use super::sweep::{LANES, PerSet, Subgraph, Sweeper};
use super::{Measure, Scores};
use crate::choices::named;
use crate::cpu::vectorised;
use crate::dag::{Adjacency, Graph};
use crate::error::{Error, Result};
use crate::host;
use crate::mem::{self, Table};
use crate::parallel::{for_each_piece, num_threads};

/// The sources that a thread takes at a time.
const BAND: usize = 8 * LANES;
/// The bands for each thread between two reports of progress.
const BANDS_PER_REPORT: usize = 4;

named! {
    /// How the best matches of two sets' members become one number.
    enum Combine as "combine" {
        /// The average of the two directions' means.
        #[default]
        MeanOfMeans = "mean_of_means",
        /// The mean of all best matches, in both directions.
        Pooled = "pooled",
        /// The greatest.
        Max = "max",
    }
}

/// The type of a matrix's entries: `f32` or `f64`. Sums are taken in `f64` either way.
pub trait Cell: Copy + Send + Sync + std::ops::Add<Output = Self> {
    /// The nearest value.
    #[doc(hidden)]
    fn from_f64(value: f64) -> Self;
}

impl Cell for f32 {
    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value as Self
    }
}

impl Cell for f64 {
    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value
    }
}

/// Which way a pass runs, and so how it stores its results.
#[derive(Clone, Copy, PartialEq)]
enum Sources {
    /// Each source writes its row.
    Rows,
    /// Each source adds to its column.
    Columns,
}

/// Up to [`BAND`] consecutive sources, and the entries that are theirs.
struct Band<'a, T> {
    sources: std::ops::Range<usize>,
    /// Whole rows, one for each source; or a piece of every row, with an entry for each source.
    rows: Vec<&'a mut [T]>,
}

impl Scores {
    /// Fills `out`, row by row, with the similarity of each set of `rows` to each of `columns`, or
    /// of `rows` again. It is NaN where a set is empty. `progress` is told the work done, and in all.
    pub fn between_sets<T: Cell>(
        &self,
        graph: &Graph,
        (rows, columns): (&Adjacency, Option<&Adjacency>),
        combine: Combine,
        out: &mut [T],
        progress: &dyn Fn(usize, usize) -> Result<()>,
    ) -> Result<()> {
        if out.is_empty() {
            return Ok(());
        }
        // The greatest match is the same in both directions.
        let is_directed = combine != Combine::Max;
        let second_sources = columns.filter(|_| is_directed);
        let total = rows.len() + second_sources.map_or(0, Adjacency::len);
        let pass = |sources, targets, way| Pass::new(graph, self, sources, targets, combine, way);

        let first = pass(rows, columns.unwrap_or(rows), Sources::Rows)?;
        first.run(out, &mut |done| progress(done, total))?;
        match second_sources {
            Some(columns) => pass(columns, rows, Sources::Columns)?
                .run(out, &mut |done| progress(rows.len() + done, total)),
            None if is_directed => add_transpose(out, rows.len()),
            None => Ok(()),
        }
    }
}

/// One direction of a matrix.
struct Pass<'a> {
    graph: &'a Graph,
    scores: &'a Scores,
    sources: &'a Adjacency,
    /// With their members' numbers in `subgraph`.
    targets: Adjacency,
    subgraph: Subgraph,
    combine: Combine,
    way: Sources,
}

impl<'a> Pass<'a> {
    fn new(
        graph: &'a Graph,
        scores: &'a Scores,
        sources: &'a Adjacency,
        targets: &Adjacency,
        combine: Combine,
        way: Sources,
    ) -> Result<Self> {
        let subgraph = Subgraph::above(graph, scores, targets.all())?;
        let targets = targets.map(|node| subgraph.numbers[node as usize])?;
        Ok(Self { graph, scores, sources, targets, subgraph, combine, way })
    }

    /// The work for one band, counted in constant-time queries.
    fn band_cost(&self) -> usize {
        let sweeps = match self.scores.measure {
            Measure::Resnik => 1,
            Measure::Lin => self.sources.edge_count().div_ceil(self.sources.len()),
        };
        let steps = sweeps.saturating_mul(self.subgraph.len()) / 4;
        (steps + self.targets.len() + self.targets.edge_count() / 8).saturating_mul(BAND / LANES)
    }

    /// Goes through the sources a panel at a time, and tells `report` how many are done.
    fn run<T: Cell>(
        &self,
        out: &mut [T],
        report: &mut dyn FnMut(usize) -> Result<()>,
    ) -> Result<()> {
        let (len, target_count) = (self.sources.len(), self.targets.len());
        let panel = num_threads().get().saturating_mul(BANDS_PER_REPORT * BAND);
        for start in (0..len).step_by(panel) {
            let stop = len.min(start.saturating_add(panel));
            let mut bands = mem::with_capacity((stop - start).div_ceil(BAND))?;
            for first in (start..stop).step_by(BAND) {
                let room = if self.way == Sources::Rows { BAND } else { target_count };
                let sources = first..stop.min(first + BAND);
                bands.push(Band { sources, rows: mem::with_capacity(room)? });
            }
            match self.way {
                Sources::Rows => {
                    let rows =
                        out[start * target_count..stop * target_count].chunks_mut(target_count);
                    rows.enumerate().for_each(|(at, row)| bands[at / BAND].rows.push(row));
                }
                Sources::Columns => {
                    for row in out.chunks_mut(len) {
                        let pieces = row[start..stop].chunks_mut(BAND);
                        bands
                            .iter_mut()
                            .zip(pieces)
                            .for_each(|(band, piece)| band.rows.push(piece));
                    }
                }
            }
            for_each_piece(&mut bands, self.band_cost(), &|_, bands| {
                let mut sweeper = Sweeper::new(self.graph, self.scores, &self.subgraph)?;
                bands.iter_mut().try_for_each(|band| self.fill(band, &mut sweeper))
            })?;
            report(stop)?;
        }
        Ok(())
    }

    fn fill<T: Cell>(&self, band: &mut Band<T>, sweeper: &mut Sweeper) -> Result<()> {
        let (first, rows) = (band.sources.start, &mut band.rows[..]);
        let source = |at: u32| self.sources.of(first as u32 + at);
        let mut order: [u32; BAND] = std::array::from_fn(|at| at as u32);
        let order = &mut order[..band.sources.len()];
        if self.scores.measure == Measure::Lin {
            // Sets that share a sweep take as long as the largest of them.
            crate::sort::sort_rows(order, &|at| source(at).len() as u32);
        }
        for group in order.chunks(LANES) {
            let sets =
                std::array::from_fn(|lane| group.get(lane).map_or(&[][..], |&at| source(at)));
            let matches = sweeper.best_matches(sets)?;
            // NaN for an empty set, which spreads to its similarities.
            let sizes = PerSet(sets.map(size_or_nan));
            vectorised(
                #[inline(always)]
                || {
                    for (target, members) in self.targets.lists().enumerate() {
                        let PerSet(shares) = self.share(matches, sizes, members);
                        for (&at, share) in group.iter().zip(shares.map(T::from_f64)) {
                            let at = at as usize;
                            match self.way {
                                Sources::Rows => rows[at][target] = share,
                                Sources::Columns => rows[target][at] = rows[target][at] + share,
                            }
                        }
                    }
                },
            );
        }
        Ok(())
    }

    /// What the matches of a target's `members` add to its similarity to each source.
    #[inline(always)]
    fn share(&self, matches: &[PerSet], source_sizes: PerSet, members: &[u32]) -> PerSet {
        let size = size_or_nan(members);
        let matches = members.iter().map(|&member| matches.at(member as usize));
        if self.combine == Combine::Max {
            let greatest = matches.fold(PerSet::default(), PerSet::max);
            return greatest.zip(source_sizes, |best, other| best + 0.0 * (size + other));
        }
        let sum = matches.fold(PerSet::default(), |sum, best| sum.zip(best, |a, b| a + b));
        match self.combine {
            Combine::Pooled => sum.zip(source_sizes, |sum, other| sum / (size + other)),
            _ => sum.zip(source_sizes, |sum, other| sum / (2.0 * size + 0.0 * other)),
        }
    }
}

#[inline(always)]
fn size_or_nan(set: &[u32]) -> f64 {
    if set.is_empty() { f64::NAN } else { set.len() as f64 }
}

/// Adds a square matrix's transpose to it, in tiles that stay in the cache.
fn add_transpose<T: Cell>(matrix: &mut [T], side: usize) -> Result<()> {
    const TILE: usize = 32;
    for top in (0..side).step_by(TILE) {
        host::poll()?;
        for left in (top..side).step_by(TILE) {
            for row in top..side.min(top + TILE) {
                for column in left.max(row)..side.min(left + TILE) {
                    let sum = matrix[row * side + column] + matrix[column * side + row];
                    (matrix[row * side + column], matrix[column * side + row]) = (sum, sum);
                }
            }
        }
    }
    Ok(())
}
