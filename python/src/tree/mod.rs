//! `Tree` and `Taxonomy`.

mod build;
mod class;
mod export;
mod labels;
mod nearest;
mod questions;
mod ranks;
mod set_questions;
mod sets;
mod shared;
mod subtrees;
mod sums;
mod taxonomy;

pub use build::{reader, text_bytes};
pub use class::Tree;
pub use taxonomy::Taxonomy;
