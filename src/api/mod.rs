//! The public interface, on which the Python binding is built too.
//!
//! Every node, range and length is checked here. The layers below are given only positions and
//! nodes that exist, and no layout of theirs shows through.

pub mod column;
mod dag;
mod distinct;
#[cfg(feature = "files")]
pub mod files;
mod naming;
mod next_better;
pub mod query;
pub mod range;
mod rolling;
#[cfg(feature = "files")]
pub mod saved;
#[cfg(feature = "suffix")]
mod suffix;
mod tree;
mod value;

pub use dag::{Dag, DagBuilder, DagQueries, similarity};
pub use distinct::RangeDistinct;
pub use next_better::NextSearch;
pub use range::typed::{DynamicRangeMax, DynamicRangeMin, RangeMax, RangeMin};
pub use rolling::Rolling;
#[cfg(feature = "suffix")]
pub use suffix::SuffixIndex;
pub use tree::{
    Annotation, Lineages, RankTable, Summand, Taxonomy, Tree, TreeBuilder, TreeQueries,
};
pub use value::Value;

use crate::error::Result;
use crate::mem;
use column::{Column, IntColumn};

/// Nodes or positions as the interface gives them.
fn to_usizes(numbers: Vec<u32>) -> Result<Vec<usize>> {
    mem::collect(numbers.into_iter().map(|number| number as usize))
}

/// Positions, with -1 for no answer, as the typed interface gives them.
fn to_positions(positions: Vec<i64>) -> Result<Vec<Option<usize>>> {
    mem::collect(positions.into_iter().map(|position| position.try_into().ok()))
}

/// The column of one field of each of some records.
struct Projected<'a, T, F>(&'a [T], F);

impl<T: Sync, F: Sync> Column for Projected<'_, T, F> {
    fn len(&self) -> usize {
        self.0.len()
    }
}

impl<T: Sync, F: Fn(&T) -> usize + Sync> IntColumn for Projected<'_, T, F> {
    fn read(&self, first: usize, out: &mut [i64], too_large: i64) {
        for (record, out) in self.0[first..].iter().zip(out) {
            *out = self.1(record).try_into().unwrap_or(too_large);
        }
    }

    fn too_large(&self, row: usize) -> Option<u64> {
        Some(self.1(&self.0[row]) as u64).filter(|&int| int > i64::MAX as u64)
    }
}

/// `len`, `is_empty`, `nbytes` and `Debug`, for a wrapper whose field `index` has the first three.
macro_rules! sized {
    ($type:ident $(<$value:ident>)?) => {
        impl$(<$value>)? $type$(<$value>)? {
            /// The number of elements or nodes.
            #[inline]
            pub fn len(&self) -> usize {
                self.index.len()
            }

            /// Whether there are none.
            pub fn is_empty(&self) -> bool {
                self.index.is_empty()
            }

            /// All the memory held now, in bytes.
            pub fn nbytes(&self) -> usize {
                self.index.nbytes()
            }
        }

        impl$(<$value>)? std::fmt::Debug for $type$(<$value>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($type)).field("len", &self.len()).finish_non_exhaustive()
            }
        }
    };
}
use sized;
