//! What a range index can be made from: values that it borrows, and the types of numbers. The indexes
//! themselves are [`RangeMin`](crate::RangeMin) and its siblings.

mod any;
mod borrowing;
mod search;
mod spans;
pub(super) mod typed;

pub use crate::index::{Borrowed, Dtype, Number};
pub use search::Search;

// The binding's side: an index whose type of value is known only at run time, and its arguments.
#[doc(hidden)]
pub use self::{any::AnyRange, spans::Ranges, spans::clip_range};
#[doc(hidden)]
pub use crate::index::{Class, Direction};
