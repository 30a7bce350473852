//! Whole indexes: source data, the structure chosen for it, and the questions people ask.

mod dag;
mod distinct;
mod methods;
mod range;
#[cfg(feature = "suffix")]
mod suffix;
mod tree;

pub use dag::{DagIndex, RetiredTerms, SimilarityIndex};
pub use distinct::DistinctIndex;
pub use methods::{RangeMethod, TreeMethod};
pub(crate) use range::with_key_type;
pub use range::{
    Borrowed, BorrowedIndex, Class, Codec, Direction, Dtype, Extremes, Lanes, NanPolicy, Number,
    RangeIndex, RangeSpec, Storage, Ties,
};
#[cfg(feature = "suffix")]
pub use suffix::SuffixTables;
pub use tree::{Edges, Matrix, NodeGroups, Taxa, TreeIndex, TreeParts, Trie, name_in};
