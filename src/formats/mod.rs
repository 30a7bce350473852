//! Files: the ones that trees come in, and our own.

mod atomic;
pub mod saved;
