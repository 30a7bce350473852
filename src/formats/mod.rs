//! Files: the ones that trees come in, and our own.
//!
//! Bytes pass through `expand` (gzip) and `decode` (encodings) to a `Text`, which knows its line and
//! column. The parsers read that once, without recursion, straight into arrays.

mod atomic;
mod decode;
mod dmp;
mod expand;
mod extended_newick;
mod foreign;
mod newick;
mod newick_writer;
mod nexus;
mod obo;
mod polled;
pub mod saved;
mod taxdump;
mod text;
mod tokens;
mod trees;

pub use decode::{Decode, Encoding};
pub use extended_newick::merge_hybrids;
pub use newick::Dialect;
pub use newick_writer::{NewickLabels, NewickStyle, to_newick};
pub use obo::{Obsolete, read_obo};
pub use polled::PolledFile;
pub use taxdump::Taxdump;
pub use trees::TreeReader;
