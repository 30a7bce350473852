//! What people call things: columns of integers or strings, and the tables that find them.

mod annotations;
mod codes;
mod column;
mod hashed;
mod lookup;
mod numbering;
mod texts;

pub use annotations::{Annotations, AnnotationsBuilder, Pair};
pub use codes::Codes;
pub use column::{Label, Labels};
pub use lookup::Lookup;
pub use numbering::Numbering;
pub use texts::{Texts, TextsBuilder};
