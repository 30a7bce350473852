//! Questions about nodes, asked once or for whole columns.
//!
//! ```
//! use concestor::Tree;
//! use concestor::query::{Nodes, Query, Unknown};
//!
//! let staff = Tree::from_edges(&["bo", "cy", "di"], &["al", "al", "cy"])?;
//! let (us, vs) = (["bo", "di", "nobody"], ["di", "al", "al"]);
//! let (us, vs) = (Nodes::labels(&us).unknown(Unknown::Skip), Nodes::labels(&vs));
//! let mut hops = [0; 3];
//! staff.query().hops()?.many([us, vs], &mut hops)?;
//! assert_eq!(hops, [3, 2, -1]);
//! # Ok::<(), concestor::Error>(())
//! ```
//!
//! A batch is several times as fast as a loop, and a long one uses
//! [several threads](crate::num_threads). If it fails, its output holds nothing of use.

mod answers;
pub(crate) mod groups;
mod kernel;
mod lists;
mod members;
mod nodes;
mod output;
mod pairs;

pub(super) use crate::cpu::widen;
pub(super) use answers::Raw;
pub use answers::{Answer, Count, Node};
pub use groups::Groups;
pub(super) use groups::read_offsets;
pub(super) use kernel::{Driven, query};
pub(super) use lists::list_query;
pub use lists::{ListQuery, Lists};
pub use nodes::{Nodes, Unknown};
pub use output::NodeOutput;

use crate::error::Result;

/// A question about `N` nodes, whose answer is of the kind `A`. It cannot be implemented elsewhere.
pub trait Query<const N: usize, A: Answer>: Driven<N, A> {
    /// The answer for some nodes, given by number.
    #[inline(always)]
    fn one(&self, nodes: [usize; N]) -> Result<A::One> {
        Ok(A::one(self.answer(self.naming().check_each(nodes)?)?))
    }

    /// The answer for each row of some columns, which are as long as `out`.
    #[inline]
    fn many(&self, nodes: [Nodes; N], out: A::Many<'_>) -> Result<()> {
        A::fill(self, nodes, out)
    }
}

impl<const N: usize, A: Answer, T: Driven<N, A>> Query<N, A> for T {}
