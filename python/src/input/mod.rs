//! Arguments: telling one from many, and reading each kind.

mod argument;
pub mod by_node;
mod copies;
mod gaps;
mod ints;
mod item;
mod keys;
mod labels;
mod lineages;
mod nodes;
mod numbers;
mod skipped;
mod values;

pub use argument::{Input, Passed, check_len, element, unwrap};
pub use gaps::Role;
pub use ints::{Gaps, Ints, one_int};
pub use item::{Item, load_numpy};
pub use keys::group_numbers;
pub use labels::{labels, root_marks, strings};
pub use lineages::LineageInput;
pub use nodes::{NodeColumn, NodeInput, NodeRows, label, names};
pub use numbers::{Numbers, Rounding, floats};
pub use skipped::Skipped;
pub use values::{Values, axis_of};
