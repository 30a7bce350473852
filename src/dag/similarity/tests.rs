//! Information content and similarities against sets of ancestors.

use std::cmp::Reverse;

use super::*;
use crate::dag::Adjacency;
use crate::dag::tests::{Naive, for_each_graph};

impl Naive {
    fn best(&self, scores: &[f64], u: u32, v: u32) -> Option<u32> {
        let key = |&a: &u32| (scores[a as usize].to_bits(), self.depths[a as usize], Reverse(a));
        self.common(&[u, v]).into_iter().max_by_key(key)
    }

    fn pair(&self, scores: &[f64], measure: Measure, u: u32, v: u32) -> f64 {
        let shared = self.best(scores, u, v).map_or(0.0, |best| scores[best as usize]);
        match (measure, scores[u as usize] + scores[v as usize]) {
            (Measure::Resnik, _) => shared,
            (Measure::Lin, 0.0) => 0.0,
            (Measure::Lin, sum) => 2.0 * shared / sum,
        }
    }
}

fn random_sets(rng: &mut fastrand::Rng, count: usize, len: usize) -> Adjacency {
    let pairs: Vec<_> =
        (0..3 * count).map(|_| (rng.u32(..count as u32), rng.u32(..len as u32))).collect();
    Adjacency::bipartite(count, len, pairs.into_iter()).unwrap()
}

#[test]
fn information_content_counts_each_item_once() {
    for_each_graph(50, |graph, naive, rng| {
        let sets = random_sets(rng, 9, graph.len());
        let items = || (0..9).map(|item| sets.of(item));
        let total = items().filter(|nodes| !nodes.is_empty()).count() as f64;
        for (node, content) in
            (0..).zip(information_content(graph, &sets, Unseen::Zero, false).unwrap())
        {
            let is_below = |&u: &u32| naive.ancestors[u as usize].contains(&node);
            let count = items().filter(|nodes| nodes.iter().any(is_below)).count() as f64;
            assert_eq!(content, if count == 0.0 { 0.0 } else { (total / count).ln() });
        }
    });
}

fn combined(pairs: &[Vec<f64>], a: &[u32], b: &[u32], combine: Combine) -> f64 {
    let best_in = |set: &[u32], u: u32| {
        set.iter().map(|&v| pairs[u as usize][v as usize]).fold(0.0, f64::max)
    };
    let [from_a, from_b] =
        [(a, b), (b, a)].map(|(from, to)| from.iter().map(|&u| best_in(to, u)).sum::<f64>());
    match combine {
        _ if a.is_empty() || b.is_empty() => f64::NAN,
        Combine::MeanOfMeans => (from_a / a.len() as f64 + from_b / b.len() as f64) / 2.0,
        Combine::Pooled => (from_a + from_b) / (a.len() + b.len()) as f64,
        Combine::Max => a.iter().map(|&u| best_in(b, u)).fold(0.0, f64::max),
    }
}

#[test]
fn similarities_of_pairs_and_sets() {
    let test = |graph: &Graph, naive: &Naive, rng: &mut fastrand::Rng| {
        let (scratch, nodes) = (&mut Scratch::default(), 0..graph.len() as u32);
        let values: Vec<f64> = nodes.clone().map(|_| f64::from(rng.u8(..5))).collect();
        let [rows, columns] = [(); 2].map(|()| {
            let count = rng.usize(1..80);
            random_sets(rng, count, graph.len())
        });
        for measure in [Measure::Resnik, Measure::Lin] {
            let scores = Scores::new(graph, values.clone().into(), measure).unwrap();
            let mut pairs = vec![Vec::new(); graph.len()];
            for (u, v) in nodes.clone().flat_map(|u| nodes.clone().map(move |v| (u, v))) {
                let (best, pair) = (naive.best(&values, u, v), naive.pair(&values, measure, u, v));
                assert_eq!(scores.ancestor(graph, u, v, scratch).unwrap(), best.unwrap_or(NONE));
                assert_eq!(scores.pair(graph, u, v, scratch).unwrap(), pair);
                pairs[u as usize].push(pair);
            }
            for combine in [Combine::MeanOfMeans, Combine::Pooled, Combine::Max] {
                for given in [None, Some(&columns)] {
                    let columns = given.unwrap_or(&rows);
                    let mut out = vec![-1.0f64; rows.len() * columns.len()];
                    let progress = &|_, _| Ok(());
                    scores
                        .between_sets(graph, (&rows, given), combine, &mut out, progress)
                        .unwrap();
                    for (at, got) in out.into_iter().enumerate() {
                        let [row, column] = [at / columns.len(), at % columns.len()];
                        let (a, b) = (rows.of(row as u32), columns.of(column as u32));
                        let want = combined(&pairs, a, b, combine);
                        assert!((got - want).abs() < 1e-12 || got.is_nan() && want.is_nan());
                    }
                }
            }
        }
    };
    crate::cpu::on_every_back_end(|| for_each_graph(15, test));
}
