//! Rolling minima and maxima: one answer for each row, in O(n) at any width, with no index kept.
//!
//! A *series* is the values that one window moves along: a whole array, the values along its
//! axis at one place in the other axes, or one group of those. A *gap* is a value that is NaN or null.
//!
//! | step | modules |
//! | --- | --- |
//! | which rows each window holds | [`windows`], [`spans`], [`groups`] |
//! | reading the values, and writing the answers | [`input`], [`output`] |
//! | choosing a kernel, and sharing out the rows | [`job`], [`tiles`], [`layout`] |
//! | values of windows of one width, vectorised | [`stream`], [`passes`], [`gaps`], [`lines`] |
//! | positions, and values of all other windows | [`positions`], [`argmin`] |

mod argmin;
mod gaps;
mod groups;
mod input;
mod job;
mod layout;
mod lines;
mod output;
mod passes;
mod positions;
mod spans;
mod stream;
mod tiles;
mod windows;

pub use groups::RowGroups;
pub use input::{Bytes, Input};
pub use job::{Answers, Job};
pub use tiles::Shape;
pub use windows::{Placement, Sizes, Windows};

use crate::choices::named;
use crate::error::Error;

named! {
    /// Where a row lies in its window.
    enum Align as "align" {
        /// At its end, so that it looks back. A span is `(t - span, t]`, without the later rows
        /// that have the same time.
        #[default]
        Right = "right",
        /// At its start, so that it looks forward: the mirror image of `Right`.
        Left = "left",
        /// In the middle. An even number of rows has one more behind than ahead, and a span is
        /// `(t - span / 2, t + span / 2]`.
        Center = "center",
    }
}

named! {
    /// Which ends of a window count, as in pandas. The left end is on the side of the earlier rows.
    ///
    /// The two ends of a window of `w` rows are `w` rows apart. So it holds `w + 1` rows if both
    /// count, and `w - 1` if neither does.
    enum Closed as "closed" {
        /// Only the right end. A window that looks forward then leaves out its own row.
        #[default]
        Right = "right",
        /// Only the left end. A window that looks back then leaves out its own row.
        Left = "left",
        /// Both ends.
        Both = "both",
        /// Neither end.
        Neither = "neither",
    }
}
