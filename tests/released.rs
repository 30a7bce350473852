//! Programs written against each release, which must compile and pass unchanged in every later one.
//!
//! The records in `released/` use each public item with its types spelled out, and only have to
//! compile. The tests here hold what the first release's items do.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::str::FromStr;

use concestor::{
    DynamicRangeMax, DynamicRangeMin, Error, ErrorKind, EulerTour, MAX_LEN, NanPolicy,
    RangeDistinct, RangeMax, RangeMethod, RangeMin, Result, Tree, TreeMethod, Value, num_threads,
    set_num_threads,
};

#[allow(warnings, clippy::all)]
mod records {
    mod first {
        include!("released/43c97c9.rs");
    }
    mod second {
        include!("released/0.2.0.rs");
    }
    mod third {
        include!("released/0.3.0.rs");
    }
}

/// What every index has.
macro_rules! check_index {
    ($index:expr, $len:expr) => {{
        fn shareable(index: &(impl Debug + Send + Sync + Unpin + 'static)) -> String {
            format!("{index:?}")
        }
        let (len, is_empty, nbytes): (usize, bool, usize) =
            ($index.len(), $index.is_empty(), $index.nbytes());
        assert!(len == $len && !is_empty && nbytes > 0);
        assert!(shareable(&$index).contains("len"));
    }};
}

/// The five range queries, on values whose extreme is `$value` at position 1.
macro_rules! check_ranges {
    ($index:expr, $value:expr, $arg:ident, $args:ident, $one:ident, $many:ident, $first:ident) => {{
        check_index!($index, 3);
        let positions: Vec<Option<usize>> = $index.$args(&[0..3, 1..1])?;
        assert_eq!(positions, [$index.$arg(0..3)?, None]);
        assert_eq!(positions[0], Some(1));
        let values: Vec<Option<i32>> = $index.$many(&[0..3, 1..1])?;
        assert_eq!(values, [$index.$one(0..3)?, None]);
        assert_eq!(values[0], Some($value));
        assert_eq!($index.$first(0, 0..3)?, Some(1usize));
        assert_eq!($index.$arg(0..4).unwrap_err().kind(), ErrorKind::OutOfRange);
    }};
}

#[test]
fn ranges() -> Result<()> {
    let (valley, peak) = ([0, -1, 0], [0, 1, 0]);
    let (method, policy) = (RangeMethod::Scan, NanPolicy::Omit);
    for index in [RangeMin::<i32>::new(&valley)?, RangeMin::with_options(&valley, method, policy)?]
    {
        check_ranges!(index, -1, argmin, argmin_many, min, min_many, first_below);
    }
    for index in [RangeMax::<i32>::new(&peak)?, RangeMax::with_options(&peak, method, policy)?] {
        check_ranges!(index, 1, argmax, argmax_many, max, max_many, first_above);
    }
    for mut index in
        [DynamicRangeMin::<i32>::new(&peak)?, DynamicRangeMin::with_nan_policy(&peak, policy)?]
    {
        let () = index.update(1usize, -5)?;
        check_ranges!(index, -5, argmin, argmin_many, min, min_many, first_below);
    }
    for mut index in
        [DynamicRangeMax::<i32>::new(&valley)?, DynamicRangeMax::with_nan_policy(&valley, policy)?]
    {
        let () = index.update(1usize, 5)?;
        check_ranges!(index, 5, argmax, argmax_many, max, max_many, first_above);
    }
    Ok(())
}

#[test]
fn value_types() {
    fn holds<T: Value>() -> bool {
        RangeMin::new(&[T::default(); 2]).and_then(|index| index.min(0..2)).is_ok()
    }
    let unsigned = [holds::<u8>(), holds::<u16>(), holds::<u32>(), holds::<u64>()];
    let signed = [holds::<i8>(), holds::<i16>(), holds::<i32>(), holds::<i64>()];
    assert!(unsigned == [true; 4] && signed == [true; 4] && holds::<f32>() && holds::<f64>());
}

#[test]
fn trees() -> Result<()> {
    let parents: [i64; 4] = [-1, 0, 0, 2];
    for tree in [
        Tree::new(&parents)?,
        Tree::with_method(&parents, TreeMethod::Climb)?,
        Tree::from_newick("(A:1,(B:2):3);")?,
    ] {
        check_index!(tree, 4);
        let nodes: [Option<usize>; 3] = [tree.lca(1, 3)?, tree.parent(3)?, tree.ancestor(3, 9)?];
        assert_eq!(nodes, [Some(0), Some(2), None]);
        let many: Vec<Option<usize>> = tree.lca_many(&[(1usize, 3usize), (2, 3)])?;
        assert_eq!(many, [Some(0), Some(2)]);
        assert_eq!((tree.depth(3)?, tree.is_ancestor(2, 3)?), (2usize, true));
        assert_eq!(tree.lca(0, 4).unwrap_err().kind(), ErrorKind::UnknownNode);
        let tour: EulerTour = tree.euler_tour()?;
        let EulerTour { nodes, depths, first, .. } = tour.clone();
        let columns: [Vec<u32>; 3] = [nodes, depths, first];
        assert_eq!(columns, [&[0, 1, 0, 2, 3, 2, 0][..], &[0, 1, 0, 1, 2, 1, 0], &[0, 1, 3, 4]]);
        assert_eq!(tour, tree.euler_tour()?);
    }
    let tree = Tree::from_newick("(A:1,(B:2)A:3);")?;
    let (node, name): (usize, Option<&str>) = (tree.find("B")?, tree.name(3)?);
    assert_eq!((node, name, tree.distance(1, 3)?), (3, Some("B"), 6f64));
    assert_eq!(tree.find("A").unwrap_err().kind(), ErrorKind::AmbiguousName);
    assert_eq!(Tree::cartesian::<u8>(&[2, 1, 3])?.parent(0)?, Some(1));
    Ok(())
}

#[test]
fn distinct_items() -> Result<()> {
    let index = RangeDistinct::new(&[7i64, 7, 9])?;
    check_index!(index, 3);
    assert_eq!(index.first_occurrences(0..3)?, vec![0usize, 2]);
    Ok(())
}

#[test]
fn suffixes() -> Result<()> {
    let index = concestor::SuffixIndex::new(b"banana")?;
    check_index!(index, 6);
    assert_eq!(index.lcp(1usize, 3usize)?, 3usize);
    Ok(())
}

#[test]
fn choices() {
    fn check<T>(all: &[T], name: fn(T) -> &'static str, released: &[T], names: &str)
    where
        T: Copy + Debug + Default + Display + Eq + Hash + FromStr<Err = Error>,
    {
        assert_eq!(T::default(), released[0]);
        assert_eq!(names.split(' ').count(), released.len());
        for (&choice, text) in released.iter().zip(names.split(' ')) {
            assert!(all.contains(&choice));
            assert_eq!((name(choice), &*choice.to_string()), (text, text));
            assert_eq!(text.parse::<T>().unwrap(), choice);
        }
    }
    use {NanPolicy as N, RangeMethod as R, TreeMethod as T};
    check(N::ALL, N::name, &[N::Propagate, N::Omit, N::Raise], "propagate omit raise");
    let shared = "auto plus_minus_one sparse_table block_sparse_table block_scan segment_tree sqrt \
                  full_table";
    #[rustfmt::skip]
    check(R::ALL, R::name, &[
        R::Auto, R::PlusMinusOne, R::SparseTable, R::BlockSparseTable, R::BlockScan,
        R::SegmentTree, R::Sqrt, R::FullTable, R::Cartesian, R::Scan,
    ], &format!("{shared} cartesian scan"));
    #[rustfmt::skip]
    check(T::ALL, T::name, &[
        T::Auto, T::PlusMinusOne, T::SparseTable, T::BlockSparseTable, T::BlockScan,
        T::SegmentTree, T::Sqrt, T::FullTable, T::BinaryLifting, T::Climb,
    ], &format!("{shared} binary_lifting climb"));
}

#[test]
fn errors_limits_and_threads() {
    let invalid: Result<Tree, Error> = Tree::new(&[5]);
    let invalid: Error = invalid.unwrap_err().into_io().unwrap_err();
    assert_eq!(invalid.kind(), ErrorKind::Invalid);
    let boxed: Box<dyn std::error::Error + Send + Sync> = invalid.into();
    assert!(boxed.to_string().contains("out of range"));
    let io = Error::from(std::io::Error::other("unplugged"));
    assert!(io.kind() == ErrorKind::Io && io.kind() != ErrorKind::OutOfMemory);
    assert_eq!(io.into_io().unwrap().to_string(), "unplugged");

    assert_eq!(MAX_LEN, (1usize << 31) - 1);
    let three = NonZeroUsize::new(3).unwrap();
    let () = set_num_threads(three);
    assert_eq!(num_threads(), three);
}
