//! The two tables of methods. A new method is a file in `rmq` or `lca`, and a line here.

use super::range::rmq_over;
use crate::choices::named;
use crate::error::{Error, Result};
use crate::lca::{self, CartesianRmq, Lca, OverTour};
use crate::mem::Archive;
use crate::rmq::{self, Key, Rmq};

macro_rules! range_methods {
    ($($(#[$attribute:meta])* $variant:ident = $name:literal => $structure:ty,)*) => {
        named! {
            /// How a range index works. All give the same answers.
            enum RangeMethod as "method" { $($(#[$attribute])* $variant = $name,)* }
        }

        impl RangeMethod {
            /// Builds the structure, or takes it from `saved`.
            pub(super) fn index<K: Key>(self, keys: &[K], saved: Option<&Archive>) -> Result<Box<dyn Rmq<K>>> {
                match self {
                    $(Self::$variant => rmq_over::<K, $structure>(keys, saved),)*
                }
            }
        }
    };
}

macro_rules! tree_methods {
    ($($(#[$attribute:meta])* $variant:ident = $name:literal => $structure:ty,)*) => {
        named! {
            /// How a tree finds common ancestors. All give the same answers.
            enum TreeMethod as "method" { $($(#[$attribute])* $variant = $name,)* }
        }

        impl TreeMethod {
            /// Builds the structure, or takes it from `saved`.
            pub(super) fn index(self, parents: &[u32], saved: Option<&Archive>) -> Result<Box<dyn Lca>> {
                match self {
                    $(Self::$variant => lca_over::<$structure>(parents, saved),)*
                }
            }
        }
    };
}

fn lca_over<L: Lca + 'static>(parents: &[u32], saved: Option<&Archive>) -> Result<Box<dyn Lca>> {
    Ok(Box::new(match saved {
        Some(archive) => archive.cached("cache.lca", || L::build(parents))?,
        None => L::build(parents)?,
    }))
}

range_methods! {
    /// The tuned default. O(n) to build, O(1) per query.
    #[default]
    Auto = "auto" => rmq::Tuned<K>,
    /// Cartesian tree, Euler tour and ±1 blocks. O(n), O(1).
    Cartesian = "cartesian" => CartesianRmq,
    /// Fingerprinted blocks, for values that step by exactly one. O(n), O(1).
    PlusMinusOne = "plus_minus_one" => rmq::PlusMinusOne<K>,
    /// Minima of all windows whose length is a power of two. O(n log n), O(1).
    SparseTable = "sparse_table" => rmq::SparseTable,
    /// A sparse table over blocks of log n, and one inside each. O(n log log n), O(1).
    BlockSparseTable = "block_sparse_table" => rmq::BlockSparseTable<K>,
    /// A sparse table over blocks of log n, and scans inside. O(n), O(log n).
    BlockScan = "block_scan" => rmq::BlockScan<K>,
    /// A binary segment tree. O(n), O(log n).
    SegmentTree = "segment_tree" => rmq::SegmentTree<K, 2>,
    /// Blocks of √n. O(n), O(√n).
    Sqrt = "sqrt" => rmq::Sqrt<K>,
    /// Every answer, for up to 16,384 values. O(n²), O(1).
    FullTable = "full_table" => rmq::FullTable,
    /// No preprocessing. O(n) per query.
    Scan = "scan" => rmq::Scan,
}

tree_methods! {
    /// The tuned default. O(n) to build, O(1) per query.
    #[default]
    Auto = "auto" => lca::Tuned,
    /// Euler tour and ±1 blocks (Bender and Farach-Colton). O(n), O(1).
    PlusMinusOne = "plus_minus_one" => OverTour<rmq::PlusMinusOne<u32>>,
    /// Euler tour and a sparse table. O(n log n), O(1).
    SparseTable = "sparse_table" => OverTour<rmq::SparseTable>,
    /// Euler tour and sparse tables over and inside blocks. O(n log log n), O(1).
    BlockSparseTable = "block_sparse_table" => OverTour<rmq::BlockSparseTable<u32>>,
    /// Euler tour, a sparse table over blocks and scans inside. O(n), O(log n).
    BlockScan = "block_scan" => OverTour<rmq::BlockScan<u32>>,
    /// Euler tour and a segment tree. O(n), O(log n).
    SegmentTree = "segment_tree" => OverTour<rmq::SegmentTree<u32, 2>>,
    /// Ancestors at every power-of-two distance. O(n log h), O(log h).
    BinaryLifting = "binary_lifting" => lca::BinaryLifting,
    /// Sections of √h levels. O(n), O(√h).
    Sqrt = "sqrt" => lca::Sections,
    /// Every answer, for up to 16,384 nodes. O(n²), O(1).
    FullTable = "full_table" => lca::FullTable,
    /// Parent pointers alone. O(n), O(h).
    Climb = "climb" => lca::Climb,
}
