//! Sums over every subtree. Those of integers are exact, or else an error.

use super::Tree;
use crate::api::Value;
use crate::api::column::{ValueColumn, check_rows};
use crate::api::query::Nodes;
use crate::api::value::dtype_of;
use crate::cpu::prefetch_far;
use crate::error::{Error, ErrorKind, Result};
use crate::tree::NONE;
use crate::{host, mem};

/// The values that are read at a time.
const TILE: usize = 2048;

/// A type that [`Tree::subtree_sum`] adds: `i64`, `u64` or `f64`. It cannot be implemented elsewhere.
pub trait Summand: Value + Sealed {}

pub trait Sealed: Sized {
    /// A type in which no sum overflows.
    type Wide: Copy + Default + From<Self> + TryInto<Self> + std::ops::Add<Output = Self::Wide>;

    /// The sum, and whether it wrapped around.
    fn plus(self, other: Self) -> (Self, bool);
}

macro_rules! summands {
    ($($summand:ty => $wide:ty, $plus:expr;)*) => {$(
        impl Summand for $summand {}
        impl Sealed for $summand {
            type Wide = $wide;

            #[inline(always)]
            fn plus(self, other: Self) -> (Self, bool) {
                $plus(self, other)
            }
        }
    )*};
}
summands! {
    i64 => i128, i64::overflowing_add;
    u64 => u128, u64::overflowing_add;
    f64 => f64, |a, b| (a + b, false);
}

impl Tree {
    /// For each node, the sum of `values` over its subtree, itself included. There is a value for
    /// each node. O(n).
    ///
    /// ```
    /// let tree = concestor::Tree::new(&[-1, 0, 0, 2])?;
    /// assert_eq!(tree.subtree_sum(&[1i64, 2, 3, 4])?, [10, 2, 7, 4]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    ///
    /// # Errors
    /// Of the kind [`Overflow`](ErrorKind::Overflow), if a sum of integers does not fit in `T`.
    pub fn subtree_sum<T: Summand>(&self, values: &[T]) -> Result<Vec<T>> {
        let mut sums = mem::zeroed(self.len())?;
        self.subtree_sums(&values, None, 1, &mut sums)?;
        Ok(sums)
    }

    /// [`subtree_sum`](Self::subtree_sum) for a table of `T` with `width` columns, given row by row.
    ///
    /// `values` has a row for each of `nodes`, which may repeat; or without those, for each node. A
    /// skipped node's row is left out. `out` has a row for each node. O(the size of both).
    ///
    /// ```
    /// use concestor::query::Nodes;
    ///
    /// let (tree, mut sums) = (concestor::Tree::new(&[-1, 0, 0])?, [0u64; 6]);
    /// tree.subtree_sums(&[1u64, 10, 2, 20, 4, 40], Some(Nodes::numbers(&[2, 1, 2])), 2, &mut sums)?;
    /// assert_eq!(sums, [7, 70, 2, 20, 5, 50]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    #[doc(hidden)]
    pub fn subtree_sums<T: Summand>(
        &self,
        values: &dyn ValueColumn,
        nodes: Option<Nodes>,
        width: usize,
        out: &mut [T],
    ) -> Result<()> {
        let (given, dtype) = (values.dtype()?, dtype_of::<T>());
        if given != dtype {
            let cause = format!("values are {given}, but their sums are to be {dtype}");
            return Err(Error::new(ErrorKind::WrongType, cause));
        }
        check_table(values.len(), width, nodes.as_ref().map(Nodes::len), self.len())?;
        check_rows(out.len(), [self.len().saturating_mul(width)])?;
        let nodes = nodes.map(|nodes| nodes.collect(self.naming())).transpose()?;
        let table = Table { tree: self, values, nodes: nodes.as_deref(), width };
        host::run(out.len().max(values.len()), || {
            let mut wrapped = false;
            table.add_up::<T, T>(out, |sum, value| {
                let (sum, wraps) = sum.plus(value);
                wrapped |= wraps;
                sum
            })?;
            if wrapped { table.check_overflow::<T>() } else { Ok(()) }
        })
    }
}

/// Refuses `len` values unless they are a row of `width` for each of the nodes.
fn check_table(len: usize, width: usize, listed: Option<usize>, in_tree: usize) -> Result<()> {
    if Some(len) == listed.unwrap_or(in_tree).checked_mul(width) {
        return Ok(());
    }
    let found = match len.checked_div(width) {
        Some(rows) if width > 1 && rows * width == len => format!("{rows} rows"),
        _ => format!("{len} entries"),
    };
    Err(Error::invalid(match listed {
        Some(listed) => format!("values has {found}, but nodes has {listed}"),
        None => format!(
            "values has {found}, for {in_tree} nodes: give one for each node, or list the nodes \
             that they go with"
        ),
    }))
}

/// Values with their nodes, checked.
struct Table<'a> {
    tree: &'a Tree,
    values: &'a dyn ValueColumn,
    nodes: Option<&'a [u32]>,
    width: usize,
}

impl Table<'_> {
    /// Fills `sums`, in which values of type `T` are held as `S`.
    #[inline(always)]
    fn add_up<T: Summand, S: Copy + Default + From<T>>(
        &self,
        sums: &mut [S],
        mut add: impl FnMut(S, S) -> S,
    ) -> Result<()> {
        let Self { tree, values, nodes, width } = *self;
        if nodes.is_some() {
            for sums in sums.chunks_mut(1 << 16) {
                host::poll()?;
                sums.fill(S::default());
            }
        }
        let (mut tile, mut row, mut column) = ([T::default(); TILE], 0, 0);
        for first in (0..values.len()).step_by(TILE) {
            host::poll_at(first)?;
            let tile = &mut tile[..TILE.min(values.len() - first)];
            values.read(first, bytemuck::cast_slice_mut(tile));
            let Some(nodes) = nodes else {
                sums[first..].iter_mut().zip(tile).for_each(|(sum, value)| *sum = S::from(*value));
                continue;
            };
            for &value in &*tile {
                let start = |node: u32| (node as usize).wrapping_mul(width);
                prefetch_far(sums, nodes.get(row + 48).map_or(0, |&soon| start(soon)));
                if nodes[row] != NONE {
                    let sum = &mut sums[start(nodes[row]) + column];
                    *sum = add(*sum, value.into());
                }
                (row, column) = if column + 1 == width { (row + 1, 0) } else { (row, column + 1) };
            }
        }
        let edges = tree.index.bottom_up()?;
        match width {
            // A constant width spares the commonest case its inner loop.
            1 => edges.accumulate(sums, 1, add),
            _ => edges.accumulate(sums, width, add),
        }
    }

    /// A sum that wrapped around may have wrapped back, so this adds again, in a wider type.
    #[cold]
    fn check_overflow<T: Summand>(&self) -> Result<()> {
        let len = self.tree.len() * self.width;
        mem::check_fits((len * size_of::<T::Wide>()) as u128, "the exact sums")?;
        let mut sums = mem::filled(len, T::Wide::default())?;
        self.add_up::<T, _>(&mut sums, |sum, value| sum + value)?;
        let Some(at) = sums.into_iter().position(|sum| TryInto::<T>::try_into(sum).is_err()) else {
            return Ok(());
        };
        let node = self.tree.naming().id_of((at / self.width) as u32);
        let column = if self.width > 1 {
            format!(", in column {},", at % self.width)
        } else {
            String::new()
        };
        let cause = format!(
            "the sum over the subtree of node {node}{column} overflows {}: for a rounded sum, \
             convert the values to floats",
            dtype_of::<T>()
        );
        Err(Error::new(ErrorKind::Overflow, cause))
    }
}
