//! Every query against sets of ancestors, with the closure and without it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::*;

pub struct Naive {
    pub ancestors: Vec<BTreeSet<u32>>,
    pub depths: Vec<u32>,
}

impl Naive {
    pub fn common(&self, nodes: &[u32]) -> Vec<u32> {
        let above_all = |a: &u32| nodes.iter().all(|&u| self.ancestors[u as usize].contains(a));
        (0..self.depths.len() as u32).filter(|a| !nodes.is_empty() && above_all(a)).collect()
    }

    fn lcas(&self, nodes: &[u32]) -> Vec<u32> {
        let common = self.common(nodes);
        let is_above = |a: u32, b: u32| a != b && self.ancestors[b as usize].contains(&a);
        common.iter().copied().filter(|&a| !common.iter().any(|&b| is_above(a, b))).collect()
    }
}

fn graph_of(len: usize, edges: &[(u32, u32)], budget: usize) -> Result<Graph, Cycle> {
    Graph::with_budget(Adjacency::new(len, edges.iter().copied()).unwrap(), budget).unwrap()
}

/// Random graphs with shuffled nodes and repeated edges, each indexed and not.
pub fn for_each_graph(count: u64, test: impl Fn(&Graph, &Naive, &mut fastrand::Rng)) {
    for seed in 0..count {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (len, reach, most_parents) = (rng.usize(1..40), rng.usize(1..40), rng.usize(1..5));
        let mut nodes: Vec<u32> = (0..len as u32).collect();
        rng.shuffle(&mut nodes);
        let mut naive = Naive { ancestors: vec![BTreeSet::new(); len], depths: vec![0; len] };
        let mut edges = Vec::new();
        for (at, &node) in nodes.iter().enumerate() {
            let mut ancestors = BTreeSet::from([node]);
            for _ in 0..if at == 0 { 0 } else { rng.usize(..=most_parents) } {
                let parent = nodes[rng.usize(at.saturating_sub(reach)..at)];
                edges.push((node, parent));
                ancestors.extend(&naive.ancestors[parent as usize]);
                let depth = naive.depths[parent as usize] + 1;
                naive.depths[node as usize] = depth.max(naive.depths[node as usize]);
            }
            naive.ancestors[node as usize] = ancestors;
        }
        rng.shuffle(&mut edges);
        for budget in [usize::MAX, 0] {
            let graph = graph_of(len, &edges, budget).unwrap();
            assert_eq!(graph.is_indexed(), budget > 0);
            test(&graph, &naive, rng);
        }
    }
}

fn listed(query: impl FnOnce(&mut Vec<u32>) -> Result<()>) -> Vec<u32> {
    let mut out = Vec::new();
    query(&mut out).unwrap();
    out
}

#[test]
fn ancestors_and_lowest_common_ancestors() {
    for_each_graph(150, |graph, naive, rng| {
        let (scratch, nodes) = (&mut Scratch::default(), 0..graph.len() as u32);
        for u in nodes.clone() {
            let above = &naive.ancestors[u as usize];
            let below = nodes.clone().filter(|&v| naive.ancestors[v as usize].contains(&u));
            assert_eq!(graph.depth(u), naive.depths[u as usize]);
            let least = [
                graph.least_ancestor_count(u),
                graph.least_descendant_counts().unwrap()[u as usize],
            ];
            for (least, count) in least.into_iter().zip([above.len(), below.clone().count()]) {
                assert!(
                    least as usize == count || (!graph.is_indexed() && (least as usize) < count)
                );
            }
            assert!(listed(|out| graph.ancestors(u, scratch, out)).iter().eq(above));
            assert!(listed(|out| graph.descendants(u, scratch, out)).into_iter().eq(below));
            for v in nodes.clone() {
                let lcas = naive.lcas(&[u, v]);
                let deepest = lcas.iter().min_by_key(|&&lca| Reverse(naive.depths[lca as usize]));
                assert_eq!(listed(|out| graph.lcas(&[u, v], scratch, out)), lcas);
                assert_eq!(graph.lca(u, v, scratch).unwrap(), *deepest.unwrap_or(&NONE));
                assert_eq!(graph.is_ancestor(v, u, scratch).unwrap(), above.contains(&v));
            }
            let set: Vec<u32> = (0..u % 6).map(|_| rng.u32(nodes.clone())).collect();
            assert_eq!(listed(|out| graph.lcas(&set, scratch, out)), naive.lcas(&set));
        }
    });
}

#[test]
fn hops_with_the_table_and_without_it() {
    for_each_graph(100, |graph, naive, _| {
        let len = graph.len();
        // By node and ancestor, the fewest edges up. No way has as many edges as there are nodes.
        let mut up = vec![vec![len as u32; len]; len];
        for node in graph.top_down() {
            let parents = graph.parents.of(node);
            let fewest = |above: usize| {
                let through = parents.iter().map(|&parent| up[parent as usize][above] + 1);
                if above == node as usize { 0 } else { through.fold(len as u32, u32::min) }
            };
            up[node as usize] = (0..len).map(fewest).collect();
        }
        let (us, vs): (Vec<u32>, Vec<u32>) =
            (0..len * len).map(|at| ((at / len) as u32, (at % len) as u32)).unzip();
        let fewest = |(&u, &v): (&u32, &u32)| {
            let through = |a: u32| up[u as usize][a as usize] + up[v as usize][a as usize];
            naive.common(&[u, v]).into_iter().map(through).min().unwrap_or(NONE)
        };
        let expected: Vec<u32> = us.iter().zip(&vs).map(fewest).collect();
        for table in [Some(graph.hops().unwrap().table.unwrap()), None] {
            let mut found = vec![0; us.len()];
            Hops { graph, table }.fill([&us, &vs], &mut found).unwrap();
            assert_eq!(found, expected);
        }
    });
}

#[test]
fn a_cycle_is_found_without_the_path_to_it() {
    let edges = [(0, 1), (1, 4), (1, 2), (2, 3), (3, 1)];
    assert_eq!(graph_of(5, &edges, usize::MAX).err().unwrap().0, [1, 2, 3]);
    assert_eq!(graph_of(2, &[(1, 1)], usize::MAX).err().unwrap().0, [1]);
}

#[test]
fn a_caterpillar_takes_few_intervals_in_any_order() {
    let len = 20_000;
    let top_down: Vec<_> = (1..len).map(|node| (node, (node - 1) & !1)).collect();
    let bottom_up = top_down.iter().map(|&(a, b)| (len - 1 - a, len - 1 - b)).collect();
    for edges in [top_down, bottom_up] {
        assert!(graph_of(len as usize, &edges, 2 * len as usize).unwrap().is_indexed());
    }
}

#[test]
fn a_node_may_have_very_many_parents() {
    // The leaves take the roots in turn, so that the last leaf's 3,000 roots are no interval.
    let own_leaves = (0..6000).map(|root| (6000 + root, root));
    let edges: Vec<_> = own_leaves.chain((0..6000).step_by(2).map(|root| (12_000, root))).collect();
    let (graph, scratch) = (graph_of(12_001, &edges, usize::MAX).unwrap(), &mut Scratch::default());
    for root in 0..6000 {
        assert_eq!(graph.is_ancestor(root, 12_000, scratch).unwrap(), root % 2 == 0);
    }
}
