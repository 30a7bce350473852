//! Questions about a fixed number of nodes, asked once or for whole arrays.

use bytemuck::Pod;
use concestor::__private::{CHUNK, NONE, Texts, TreeIndex, prefetch};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat};

use super::nodes::{ManyNodes, Nodes, Unknown, found_ids, ids, one_id};
use crate::array::{Array, new_array};
use crate::batch::{detached, fill_chunks};
use crate::failure::{Failure, Result};
use crate::input::{Input, Ints, Item};
use crate::layout::Layout;
use crate::{Object, output};

/// The `N` node arguments of a call.
pub enum Asked<'a, const N: usize> {
    One([u32; N]),
    Many(Box<Batch<'a, N>>),
}

/// `N` arrays of nodes, broadcast together.
pub struct Batch<'a, const N: usize> {
    tree: &'a TreeIndex,
    arguments: [(&'static str, ManyNodes); N],
    layout: Layout,
}

/// Reads one node argument.
#[inline(always)]
pub fn single<'a>(tree: &'a TreeIndex, node: &Object) -> Result<Asked<'a, 1>> {
    match Nodes::new(tree, node, "node")? {
        Nodes::One(node) => Ok(Asked::One([node])),
        many => Batch::ask(tree, [("node", many)]),
    }
}

/// Reads two node arguments.
#[inline(always)]
pub fn pair<'a>(
    tree: &'a TreeIndex,
    [a, b]: [&'static str; 2],
    u: &Object,
    v: &Object,
) -> Result<Asked<'a, 2>> {
    match (Nodes::new(tree, u, a)?, Nodes::new(tree, v, b)?) {
        (Nodes::One(u), Nodes::One(v)) => Ok(Asked::One([u, v])),
        (u, v) => Batch::ask(tree, [(a, u), (b, v)]),
    }
}

impl<'a, const N: usize> Batch<'a, N> {
    #[inline(never)]
    fn ask(tree: &'a TreeIndex, arguments: [(&'static str, Nodes); N]) -> Result<Asked<'a, N>> {
        let mut arguments = arguments.map(|(name, nodes)| (name, nodes.into_many()));
        let layout =
            Array::broadcast(arguments.each_mut().map(|(name, nodes)| (*name, &mut nodes.array)))?;
        Ok(Asked::Many(Box::new(Self { tree, arguments, layout })))
    }

    /// Reads the chunk of each argument that goes with `out`, and has `kernel` answer it.
    #[inline(always)]
    fn answer<T>(
        &self,
        first: usize,
        out: &mut [T],
        kernel: impl Fn([&[u32]; N], &mut [T]),
    ) -> Result<()> {
        let mut chunks = [[0; CHUNK]; N];
        for ((name, nodes), chunk) in self.arguments.iter().zip(&mut chunks) {
            let place = |index| format!("{name} at position {}", self.layout.position(index));
            nodes.read(self.tree, first, &mut chunk[..out.len()], Unknown::Raise, &place)?;
        }
        kernel(chunks.each_ref().map(|chunk| &chunk[..out.len()]), out);
        Ok(())
    }

    /// Answers with nodes.
    fn ids<'py>(
        &self,
        py: Python<'py>,
        cost: usize,
        kernel: impl Fn([&[u32]; N], &mut [u32]) + Sync,
    ) -> Result<Object<'py>> {
        found_ids(py, self.tree, &self.layout, cost, &|first, out| self.answer(first, out, &kernel))
    }

    /// Answers with numbers of the given dtype.
    fn numbers<'py, T: Pod + Send>(
        &self,
        py: Python<'py>,
        dtype: &str,
        cost: usize,
        kernel: impl Fn([&[u32]; N], &mut [T]) + Sync,
    ) -> Result<Object<'py>> {
        new_array(py, self.layout.shape(), dtype, |out| {
            fill_chunks(py, out, cost, |first, out| self.answer(first, out, &kernel))
        })
    }
}

/// Makes sure of a table that is built on first use. For a batch, that releases the GIL.
#[inline(always)]
fn table<T: Send, const N: usize>(
    py: Python,
    asked: &Asked<N>,
    get: impl FnOnce() -> concestor::Result<T> + Send,
) -> Result<T> {
    match asked {
        Asked::One(_) => Ok(get()?),
        Asked::Many(batch) => detached(py, batch.layout.len(), get),
    }
}

/// A loop over plain integers is common enough to have a path with nothing else on it.
#[inline(always)]
pub fn lca<'py>(tree: &TreeIndex, u: &Object<'py>, v: &Object) -> Result<Object<'py>> {
    if let (Some(a), Some(b)) = (Item::small_int(u), Item::small_int(v))
        && let (a, b) = (tree.find_int(a), tree.find_int(b))
        && a.max(b) != NONE
    {
        return one_id(u.py(), tree, tree.lca(a, b));
    }
    any_lca(tree, u, v)
}

#[inline(never)]
fn any_lca<'py>(tree: &TreeIndex, u: &Object<'py>, v: &Object) -> Result<Object<'py>> {
    let batch = match pair(tree, ["u", "v"], u, v)? {
        Asked::One([a, b]) => return one_id(u.py(), tree, tree.lca(a, b)),
        Asked::Many(batch) => batch,
    };
    let ids =
        batch.arguments.each_ref().map(|(_, nodes)| nodes.ids().filter(|_| tree.has_dense_ids()));
    found_ids(u.py(), tree, &batch.layout, tree.cost(), &|first, out| {
        if let [Some(us), Some(vs)] = ids {
            let mut scratch = [[0; CHUNK]; 2];
            let [these, those] = scratch.each_mut().map(|chunk| &mut chunk[..out.len()]);
            us.read_ints(first, these, -1);
            vs.read_ints(first, those, -1);
            if tree.lca_by_id(these, those, out) {
                return Ok(());
            }
        }
        batch.answer(first, out, |[us, vs], out| tree.lca_many(us, vs, out))
    })
}

/// A question whose answer is a node, which `answer` finds in O(1).
#[inline(always)]
pub fn related<'py>(
    tree: &TreeIndex,
    node: &Object<'py>,
    answer: impl Fn(u32) -> u32 + Sync,
) -> Result<Object<'py>> {
    match single(tree, node)? {
        Asked::One([one]) => one_id(node.py(), tree, answer(one)),
        Asked::Many(batch) => batch.ids(node.py(), 1, |[nodes], out| {
            nodes.iter().zip(out).for_each(|(&node, out)| *out = answer(node));
        }),
    }
}

/// A question whose answer is the row of `column` that `row` gives.
pub fn described<'py>(
    tree: &TreeIndex,
    node: &Object<'py>,
    column: &Texts,
    row: impl Fn(u32) -> u32 + Sync,
) -> Result<Object<'py>> {
    match single(tree, node)? {
        Asked::One([one]) => output::text(node.py(), column, row(one)),
        Asked::Many(batch) => {
            output::found_texts(node.py(), column, &batch.layout, 1, &|first, out| {
                batch.answer(first, out, |[nodes], out| {
                    nodes.iter().zip(out).for_each(|(&node, out)| *out = row(node))
                })
            })
        }
    }
}

/// A question whose answer is a list of nodes, or none. Many give an object array of arrays.
pub fn listed<'py, const N: usize>(
    py: Python<'py>,
    tree: &TreeIndex,
    asked: Asked<N>,
    list: impl Fn([u32; N]) -> concestor::Result<Option<Vec<u32>>>,
) -> Result<Object<'py>> {
    let answer =
        |nodes| list(nodes)?.map_or(Ok(py.None().into_bound(py)), |nodes| ids(py, tree, &nodes));
    let batch = match asked {
        Asked::One(nodes) => return answer(nodes),
        Asked::Many(batch) => batch,
    };
    output::check_fits(batch.layout.len() as u128 * 128, batch.layout.shape())?;
    let answers = (0..batch.layout.len()).map(|index| {
        let mut nodes = [[0; N]];
        batch.answer(index, &mut nodes, |chunks, out| out[0] = chunks.map(|chunk| chunk[0]))?;
        answer(nodes[0])
    });
    output::objects(py, batch.layout.shape(), answers)
}

pub fn depth<'py>(tree: &TreeIndex, node: &Object<'py>) -> Result<Object<'py>> {
    let (py, asked) = (node.py(), single(tree, node)?);
    let depths = &*table(py, &asked, || tree.places())?.depths;
    match asked {
        Asked::One([node]) => Ok(output::int(py, depths[node as usize].into())),
        Asked::Many(batch) => batch.numbers(py, "int64", 1, |[nodes], out: &mut [i64]| {
            nodes.iter().zip(out).for_each(|(&node, out)| *out = depths[node as usize].into());
        }),
    }
}

pub fn is_ancestor<'py>(
    tree: &TreeIndex,
    ancestor: &Object<'py>,
    node: &Object,
) -> Result<Object<'py>> {
    let (py, asked) = (ancestor.py(), pair(tree, ["ancestor", "node"], ancestor, node)?);
    let places = table(py, &asked, || tree.places())?;
    match asked {
        Asked::One([ancestor, node]) => {
            Ok(PyBool::new(py, places.is_ancestor(ancestor, node)).to_owned().into_any())
        }
        Asked::Many(batch) => batch.numbers(py, "bool", 1, |[ancestors, nodes], out: &mut [u8]| {
            for ((&ancestor, &node), out) in ancestors.iter().zip(nodes).zip(out) {
                *out = places.is_ancestor(ancestor, node).into();
            }
        }),
    }
}

/// Answers each pair with `measure(u, v, their common ancestor)`, after a `prepare` for each node.
#[inline(always)]
fn along_paths<T>(
    tree: &TreeIndex,
    [us, vs]: [&[u32]; 2],
    out: &mut [T],
    prepare: impl Fn(u32),
    measure: impl Fn(u32, u32, u32) -> T,
) {
    let tops = &mut [0; CHUNK][..out.len()];
    tree.lca_many(us, vs, tops);
    us.iter().chain(vs).chain(&*tops).for_each(|&node| prepare(node));
    for (((&u, &v), &top), out) in us.iter().zip(vs).zip(&*tops).zip(out) {
        *out = measure(u, v, top);
    }
}

pub fn hops<'py>(tree: &TreeIndex, u: &Object<'py>, v: &Object) -> Result<Object<'py>> {
    let (py, asked) = (u.py(), pair(tree, ["u", "v"], u, v)?);
    let places = table(py, &asked, || tree.places())?;
    match asked {
        Asked::One([u, v]) => Ok(output::int_or_none(py, places.hops(u, v, tree.lca(u, v)))),
        Asked::Many(batch) => batch.numbers(py, "int64", tree.cost(), |nodes, out| {
            let prepare = |node| prefetch(&places.depths, node as usize);
            along_paths(tree, nodes, out, prepare, |u, v, top| {
                i64::from(places.hops(u, v, top) as i32)
            });
        }),
    }
}

pub fn distance<'py>(tree: &TreeIndex, u: &Object<'py>, v: &Object) -> Result<Object<'py>> {
    let (py, asked) = (u.py(), pair(tree, ["u", "v"], u, v)?);
    let distances = table(py, &asked, || tree.distances())?;
    match asked {
        Asked::One([u, v]) => {
            Ok(PyFloat::new(py, distances.between(u, v, tree.lca(u, v))).into_any())
        }
        Asked::Many(batch) => {
            batch.numbers(py, "float64", tree.cost() + distances.cost(), |nodes, out| {
                along_paths(
                    tree,
                    nodes,
                    out,
                    |node| distances.prefetch(node),
                    |u, v, top| distances.between(u, v, top),
                );
            })
        }
    }
}

pub fn ancestor<'py>(tree: &TreeIndex, node: &Object<'py>, k: &Object) -> Result<Object<'py>> {
    let py = node.py();
    let negative =
        |k: i64, place: &str| Failure::value(format!("k must not be negative, but is {k}{place}"));
    let levels = Ints::from_input(Input::new(k, "k")?, "k", None, None)?;
    let (mut nodes, mut levels) = match (Nodes::new(tree, node, "node")?, levels) {
        (Nodes::One(node), Ints::One(k)) => {
            let k = u64::try_from(k).map_err(|_| negative(k as i64, ""))?;
            return one_id(py, tree, tree.jumps()?.ancestor(node, k));
        }
        (nodes, levels) => (nodes.into_many(), levels.into_array()),
    };
    let layout = Array::broadcast([("node", &mut nodes.array), ("k", &mut levels)])?;
    let jumps = detached(py, layout.len(), || tree.jumps())?;
    found_ids(py, tree, &layout, 16, &|first, out| {
        let ks = &mut [0; CHUNK][..out.len()];
        levels.read_ints(first, ks, i64::MAX);
        nodes.read(tree, first, out, Unknown::Raise, &|index| {
            format!("node at position {}", layout.position(index))
        })?;
        for ((&k, node), index) in ks.iter().zip(out).zip(first..) {
            let k = u64::try_from(k)
                .map_err(|_| negative(k, &format!(" at position {}", layout.position(index))))?;
            *node = jumps.ancestor(*node, k);
        }
        Ok(())
    })
}

pub fn length<'py>(tree: &TreeIndex, node: &Object<'py>) -> Result<Object<'py>> {
    let length = |node: u32| tree.lengths().map_or(f64::NAN, |lengths| lengths[node as usize]);
    match single(tree, node)? {
        Asked::One([one]) => Ok(PyFloat::new(node.py(), length(one)).into_any()),
        Asked::Many(batch) => batch.numbers(node.py(), "float64", 1, |[nodes], out| {
            nodes.iter().zip(out).for_each(|(&node, out)| *out = length(node));
        }),
    }
}
