//! Lowest common ancestors and range minima in constant time after linear preprocessing.

mod error;
mod labels;
mod mem;

pub use error::{Error, ErrorKind, MAX_LEN, Result};

/// What the Python binding, the benchmarks and the fuzzers need. It is not part of the public
/// interface, and may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::error::check_len;
    pub use crate::labels::*;
    pub mod mem {
        pub use crate::mem::*;
    }
}
