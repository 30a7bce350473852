//! What people call things: columns of integers or strings, and the tables that find them.

mod column;
mod lookup;
mod texts;

pub use column::{Label, Labels};
pub use lookup::{Codes, Lookup};
pub use texts::{Texts, TextsBuilder};
