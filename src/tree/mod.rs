//! Forests as parent arrays, and the tables derived from them.
//!
//! Nodes are numbered from 0 in the order given, and `parents[node]` is [`NONE`] for a root.

mod cartesian;
mod children;
mod euler;
mod forest;
mod jumps;
mod lengths;
mod preorder;
mod undirected;
mod wide;

pub use cartesian::cartesian_parents;
pub use children::Children;
pub use euler::{EulerTour, Step, walk};
pub use forest::{cycle_error, depths, find_cycle, parent_entry};
pub use jumps::Jumps;
pub use lengths::RootDistances;
pub use preorder::{Places, number};
pub use undirected::{Unrootable, orient};
pub use wide::Wide;

/// The parent of a root, and the answer where there is none.
pub const NONE: u32 = u32::MAX;
