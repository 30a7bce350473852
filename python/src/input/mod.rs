//! Arguments: telling one from many, and reading each kind.

mod argument;
pub mod by_node;
mod copies;
mod ints;
mod item;
mod labels;
mod lineages;
mod nodes;
mod numbers;
mod values;

pub use argument::{Input, Passed, check_len, element};
pub use ints::{Ints, one_int};
pub use item::{Item, load_numpy};
pub use labels::{Role, column_with_gaps, labels, root_marks, whole};
pub use lineages::LineageInput;
pub use nodes::{NameInput, NodeColumn, NodeInput, label};
pub use numbers::{Numbers, Rounding, floats};
pub use values::{Values, axis_of};
