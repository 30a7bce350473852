//! Lowest common ancestors and range minima in constant time after linear preprocessing.
//!
//! ```
//! use concestor::{RangeMin, Tree};
//!
//! let tree = Tree::new(&[-1, 0, 0, 2, 3, 2, 5, 5])?;
//! assert_eq!(tree.lca(4, 7)?, Some(2));
//!
//! let prices = RangeMin::new(&[5.0, 4.0, 6.0, 2.0])?;
//! assert_eq!(prices.min(0..3)?, Some(4.0));
//!
//! // A batch takes its pairs from two slices, and is several times as fast as a loop.
//! assert_eq!(tree.lca_batch(&[1, 6], &[4, 7])?, [Some(0), Some(5)]);
//! assert_eq!(prices.min_batch(&[0, 1], &[2, 4])?, [Some(4.0), Some(2.0)]);
//! # Ok::<(), concestor::Error>(())
//! ```
//!
//! | for | start at |
//! | --- | --- |
//! | trees, and trees with ranks | [`Tree`], [`Taxonomy`] |
//! | graphs in which a node may have several parents | [`Dag`] |
//! | the least or greatest value of a range | [`RangeMin`], [`RangeMax`], [`DynamicRangeMin`] |
//! | moving windows, and the next greater value | [`Rolling`], [`NextSearch`] |
//! | the distinct items of a range | [`RangeDistinct`] |
//!
//! [`TreeMethod`] and [`RangeMethod`] choose among the classic algorithms, which all give the same
//! answers. This crate is also the core of the Python package of the same name.
//!
//! | module | what is in it |
//! | --- | --- |
//! | [`query`] | questions about whole columns of nodes, by number, id or name; groups |
//! | [`similarity`] | how alike the nodes of a [`Dag`] are, and sets of them |
//! | [`range`] | values that a range index borrows, and the types of numbers |
//! | [`mod@column`] | the traits through which batches read their arguments |
//! | `files` | Newick, NEXUS, the NCBI taxdump and OBO |
//! | `saved` | saving and loading, in the Python package's format |
//!
//! # Features
//!
//! Both are on by default. Without them the crate needs no C compiler, and no archive library.
//!
//! - `files`: the modules `files` and `saved`, and the methods that read and write Newick.
//! - `suffix`: `SuffixIndex`, whose suffixes are sorted by the C library `libsais`.

#![deny(missing_docs)]
// What only saved files and the readers use is left in place without them.
#![cfg_attr(not(feature = "files"), allow(dead_code, unused_imports))]

#[cfg(target_endian = "big")]
compile_error!("concestor maps little-endian files directly, and needs a little-endian machine");

mod api;
mod choices;
mod cpu;
mod dag;
mod error;
#[cfg(feature = "files")]
mod formats;
mod host;
mod index;
mod labels;
mod lca;
mod mem;
mod naming;
mod next_better;
mod parallel;
mod rmq;
mod rolling;
mod sort;
mod tree;

#[cfg(feature = "suffix")]
pub use api::SuffixIndex;
pub use api::range::Search;
pub use api::{
    Annotation, DynamicRangeMax, DynamicRangeMin, Lineages, RangeDistinct, RangeMax, RangeMin,
    RankTable, Summand, Taxonomy, Tree, TreeBuilder, TreeQueries, Value, column, query, range,
};
pub use api::{Dag, DagBuilder, DagQueries, similarity};
pub use api::{NextSearch, Rolling};
#[cfg(feature = "files")]
pub use api::{files, saved};
pub use error::{Error, ErrorKind, MAX_LEN, Result};
pub use index::{NanPolicy, RangeMethod, Ties, TreeMethod};
pub use labels::Label;
#[doc(hidden)]
pub use labels::Texts;
pub use naming::Naming;
pub use parallel::{num_threads, set_num_threads};
pub use rolling::{Align, Closed};
pub use tree::EulerTour;

/// The memory, processor and thread helpers that the Python binding shares. They are not part of
/// the public interface, and may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::api::column::keys::GroupNumbers;
    pub use crate::api::query::groups::numbered_groups;
    pub use crate::cpu::{prefetch_address, vectorised};
    #[cfg(feature = "files")]
    pub use crate::formats::PolledFile;
    pub use crate::host::{Host, install as install_host, run as run_detached};
    pub use crate::mem::{Grow, check_fits, collect, with_capacity, zeroed};
    pub use crate::parallel::{THREADS_VARIABLE, limit_this_thread};
    pub use crate::rolling::Answers as RollingAnswers;
}
