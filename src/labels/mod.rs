//! What people call their nodes: ids and names, and the tables that find them.

mod texts;

pub use texts::{Texts, TextsBuilder};
