//! Every question about a fixed number of a graph's nodes: its kernel for one, and for a chunk.

use crate::api::query::{Count, Driven, ListQuery, Node, Query, Raw, list_query, query};
use crate::dag::{Adjacency, Scratch};
use crate::error::Result;
use crate::host;
use crate::index::DagIndex;
use crate::mem::Grow;

/// A graph's questions as [`Query`] values, which answer one row or whole columns.
///
/// Each means what the [`Dag`](super::Dag) method of its name means. One that returns a `Result`
/// needs a table, which it builds on first use.
#[derive(Clone, Copy)]
pub struct DagQueries<'a>(pub(super) &'a DagIndex);

/// The query that `answer` answers from the ancestors of two nodes.
#[inline(always)]
pub(super) fn pair_query<'a, A: Raw + 'a>(
    dag: &'a DagIndex,
    answer: impl Fn(u32, u32, &mut Scratch) -> Result<A::Raw> + Copy + Send + Sync + 'a,
) -> impl Driven<2, A> + 'a {
    let (graph, cost) = (&dag.graph, dag.graph.cost());
    let one = move |[u, v]: [u32; 2]| host::run(cost, || answer(u, v, &mut Scratch::default()));
    query(&dag.naming, one).cost(cost).chunked(move |[us, vs], out| {
        let scratch = &mut Scratch::default();
        graph.prefetch([us, vs]);
        for ((&u, &v), out) in us.iter().zip(vs).zip(out) {
            *out = answer(u, v, scratch)?;
        }
        Ok(())
    })
}

/// The query whose list `append` makes. `len` gives its length, or less if that is not known.
fn reach_query<'a>(
    dag: &'a DagIndex,
    len: impl Fn(u32) -> u32 + Copy + Send + Sync + 'a,
    append: impl Fn(u32, &mut Scratch, &mut Vec<u32>) -> Result<()> + Copy + Send + Sync + 'a,
) -> ListQuery<'a, 1> {
    let search_cost = if dag.graph.is_indexed() { 0 } else { dag.graph.cost() };
    let one = move |[node]: [u32; 1], list: &mut Vec<u32>| {
        let work = || append(node, &mut Scratch::default(), list);
        host::run(search_cost + len(node) as usize, work).map(|()| true)
    };
    list_query(&dag.naming, one)
        .cost(search_cost)
        .measured(move |[nodes], lens| {
            nodes.iter().zip(lens).for_each(|(&node, out)| *out = len(node));
            Ok(())
        })
        .chunked(move |[nodes], items, lens| {
            let scratch = &mut Scratch::default();
            append_each(items, lens, |row, items| append(nodes[row], scratch, items))
        })
}

/// Has `append` add each row's list to `items`, and notes their lengths.
#[inline(always)]
fn append_each(
    items: &mut Vec<u32>,
    lens: &mut [u32],
    mut append: impl FnMut(usize, &mut Vec<u32>) -> Result<()>,
) -> Result<()> {
    items.try_grow(lens.len() + lens.len() / 4)?;
    for (row, len) in lens.iter_mut().enumerate() {
        let before = items.len();
        append(row, items)?;
        *len = (items.len() - before) as u32;
    }
    Ok(())
}

impl<'a> DagQueries<'a> {
    /// The lowest common ancestors.
    pub fn lcas(self) -> ListQuery<'a, 2> {
        let graph = &self.0.graph;
        let one = move |pair: [u32; 2], list: &mut Vec<u32>| {
            host::run(graph.cost(), || graph.lcas(&pair, &mut Scratch::default(), list))?;
            Ok(true)
        };
        list_query(&self.0.naming, one).cost(graph.cost()).chunked(move |[us, vs], items, lens| {
            let scratch = &mut Scratch::default();
            graph.prefetch([us, vs]);
            append_each(items, lens, |row, items| graph.lcas(&[us[row], vs[row]], scratch, items))
        })
    }

    /// The deepest of those.
    #[inline]
    pub fn lca(self) -> impl Query<2, Node> + 'a {
        let graph = &self.0.graph;
        pair_query::<Node>(self.0, move |u, v, scratch| graph.lca(u, v, scratch))
    }

    /// Whether the first node is an ancestor of the second.
    #[inline]
    pub fn is_ancestor(self) -> impl Query<2, bool> + 'a {
        let graph = &self.0.graph;
        pair_query::<bool>(self.0, move |u, v, scratch| graph.is_ancestor(u, v, scratch))
    }

    /// The fewest edges up from the first node to a common ancestor, and down to the second.
    pub fn hops(self) -> Result<impl Query<2, Count> + 'a> {
        let hops = self.0.graph.hops()?;
        let one = move |[u, v]: [u32; 2]| {
            let mut out = [0];
            host::run(hops.cost(), || hops.fill([&[u], &[v]], &mut out)).map(|()| out[0])
        };
        Ok(query(&self.0.naming, one)
            .cost(hops.cost())
            .chunked(move |nodes, out| hops.fill(nodes, out)))
    }

    /// The number of edges on the longest path from a root.
    #[inline]
    pub fn depth(self) -> impl Query<1, Count> + 'a {
        let graph = &self.0.graph;
        query(&self.0.naming, move |[node]| Ok(graph.depth(node)))
    }

    /// The node and its ancestors.
    pub fn ancestors(self) -> ListQuery<'a, 1> {
        let graph = &self.0.graph;
        let len = move |node| graph.least_ancestor_count(node);
        reach_query(self.0, len, move |node, scratch, list| graph.ancestors(node, scratch, list))
    }

    /// The node and its descendants.
    pub fn descendants(self) -> Result<ListQuery<'a, 1>> {
        let graph = &self.0.graph;
        let (_, counts) = (graph.children()?, graph.least_descendant_counts()?);
        let len = move |node| counts[node as usize];
        Ok(reach_query(self.0, len, move |node, scratch, list| {
            graph.descendants(node, scratch, list)
        }))
    }

    /// The parents.
    pub fn parents(self) -> ListQuery<'a, 1> {
        self.neighbours(self.0.graph.parents())
    }

    /// The children.
    pub fn children(self) -> Result<ListQuery<'a, 1>> {
        Ok(self.neighbours(self.0.graph.children()?))
    }

    fn neighbours(self, edges: &'a Adjacency) -> ListQuery<'a, 1> {
        let append = move |[node]: [u32; 1], list: &mut Vec<u32>| {
            // Only a corrupt file has an edge that is out of range.
            let mut exist = edges.of(node).iter().filter(|&&other| (other as usize) < edges.len());
            exist.try_for_each(|&other| list.try_push(other)).map(|()| true)
        };
        list_query(&self.0.naming, append).measured(move |[nodes], lens| {
            nodes.iter().zip(lens).for_each(|(&node, len)| *len = edges.of(node).len() as u32);
            Ok(())
        })
    }
}
