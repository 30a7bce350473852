//! Lowest common ancestors and range minima in constant time after linear preprocessing.

#[cfg(target_endian = "big")]
compile_error!("concestor maps little-endian files directly, and needs a little-endian machine");

mod cpu;
mod error;
mod formats;
mod index;
mod labels;
mod lca;
mod mem;
mod parallel;
mod rmq;
mod tree;

pub use error::{Error, ErrorKind, MAX_LEN, Result};
pub use index::{NanPolicy, RangeMethod, TreeMethod};
pub use parallel::{num_threads, set_num_threads};
pub use tree::EulerTour;

/// What the Python binding and the fuzzers need. It is not part of the public interface, and may
/// change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::__with_key_type as with_key_type;
    pub use crate::cpu::{prefetch, vectorised};
    pub use crate::error::check_len;
    pub use crate::formats::*;
    pub use crate::index::*;
    pub use crate::labels::*;
    pub use crate::parallel::{CHUNK, THREADS_VARIABLE, for_each_piece};
    pub use crate::rmq::{Key, Span};
    pub use crate::tree::NONE;
    pub mod mem {
        pub use crate::mem::*;
    }
}
