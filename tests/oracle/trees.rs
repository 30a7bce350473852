use concestor::query::Nodes;
use concestor::{ErrorKind, Label, Tree, TreeMethod};
use fastrand::Rng;

fn lineage(parents: &[i64], node: usize) -> Vec<usize> {
    let above = |&node: &usize| usize::try_from(parents[node]).ok();
    let mut nodes: Vec<usize> = std::iter::successors(Some(node), above).collect();
    nodes.reverse();
    nodes
}

fn naive_lca(parents: &[i64], u: usize, v: usize) -> Option<usize> {
    let (us, vs) = (lineage(parents, u), lineage(parents, v));
    us.into_iter().zip(vs).take_while(|(u, v)| u == v).last().map(|(node, _)| node)
}

/// Random, deep, path, star, balanced and a forest; each with parents first, last and shuffled.
fn forests(len: usize) -> Vec<Vec<i64>> {
    let mut rng = Rng::with_seed(len as u64);
    let shapes: [fn(&mut Rng, i64) -> i64; 6] = [
        |rng, node| rng.i64(0..node),
        |rng, node| (node - rng.i64(1..=10)).max(0),
        |_, node| node - 1,
        |_, _| 0,
        |_, node| (node - 1) / 2,
        |rng, node| if rng.u8(..20) == 0 { -1 } else { rng.i64(0..node) },
    ];
    let mut forests = Vec::new();
    for shape in shapes {
        let parents: Vec<i64> = (0..len as i64)
            .map(|node| if node == 0 { -1 } else { shape(&mut rng, node) })
            .collect();
        let mut shuffled: Vec<usize> = (0..len).collect();
        rng.shuffle(&mut shuffled);
        for ids in [(0..len).collect(), (0..len).rev().collect(), shuffled] {
            let mut renamed = vec![-1; len];
            for (node, &parent) in parents.iter().enumerate().filter(|(_, parent)| **parent >= 0) {
                renamed[ids[node]] = ids[parent as usize] as i64;
            }
            forests.push(renamed);
        }
    }
    forests
}

fn check(parents: &[i64], pairs: &[(usize, usize)]) {
    let right: Vec<_> = pairs.iter().map(|&(u, v)| naive_lca(parents, u, v)).collect();
    for &method in TreeMethod::ALL
        .iter()
        .filter(|&&method| method != TreeMethod::FullTable || parents.len() < 2000)
    {
        let tree = Tree::with_method(parents, method).unwrap();
        let single: Vec<_> = pairs.iter().map(|&(u, v)| tree.lca(u, v).unwrap()).collect();
        assert!(single == right, "{method}, single, {} nodes", parents.len());
        assert!(tree.lca_many(pairs).unwrap() == right, "{method}, batch, {} nodes", parents.len());
    }
}

fn all_pairs(len: usize) -> Vec<(usize, usize)> {
    (0..len).flat_map(|u| (0..len).map(move |v| (u, v))).collect()
}

#[test]
fn every_pair_of_every_small_size() {
    for len in (0..=36).chain([63, 64, 65, 97, 130]) {
        forests(len).iter().for_each(|parents| check(parents, &all_pairs(len)));
    }
}

#[test]
fn every_parent_array_of_five_nodes() {
    let mut accepted = 0;
    for code in 0..5i64.pow(5) {
        let given: Vec<i64> = (0..5).map(|digit| code / 5i64.pow(digit) % 5).collect();
        let parents: Vec<i64> = given
            .iter()
            .zip(0..)
            .map(|(&parent, node)| if parent == node { -1 } else { parent })
            .collect();
        let reaches_root = |node| {
            (0..5).try_fold(node, |node: usize, _| usize::try_from(parents[node]).ok()).is_none()
        };
        if (0..5).all(reaches_root) {
            check(&parents, &all_pairs(5));
            accepted += usize::from(Tree::new(&given).is_ok());
        } else {
            for &method in TreeMethod::ALL {
                assert!(
                    Tree::with_method(&given, method).unwrap_err().to_string().contains("cycle")
                );
            }
        }
    }
    assert_eq!(accepted, 6usize.pow(4), "Cayley's count of rooted forests");
}

#[test]
fn large_forests_with_far_and_near_pairs() {
    let mut rng = Rng::with_seed(4);
    for len in [1025, 20_000] {
        for parents in forests(len) {
            let mut pair = |number| {
                let u = rng.usize(..len);
                let near = (0..rng.u8(..40))
                    .fold(u, |node, _| usize::try_from(parents[node]).unwrap_or(node));
                (u, if number % 2 == 0 { near } else { rng.usize(..len) })
            };
            check(&parents, &(0..600).map(&mut pair).collect::<Vec<_>>());
        }
    }
}

#[test]
fn depths_and_level_ancestors() {
    for parents in forests(300) {
        let tree = Tree::new(&parents).unwrap();
        for node in 0..300 {
            let line = lineage(&parents, node);
            assert_eq!(tree.depth(node).unwrap(), line.len() - 1);
            for levels in 0..=line.len() {
                assert_eq!(
                    tree.ancestor(node, levels).unwrap(),
                    line.iter().rev().nth(levels).copied()
                );
            }
            let mut above: Vec<usize> = line.clone();
            above.sort_unstable();
            assert!((0..300).filter(|&other| tree.is_ancestor(other, node).unwrap()).eq(above));
        }
    }
}

#[test]
fn a_subset_keeps_the_edges_among_its_nodes() {
    for parents in forests(500) {
        let chosen: Vec<usize> = (0..parents.len()).filter(|node| node % 3 > 0).collect();
        let part = Tree::new(&parents).unwrap().subset(Nodes::numbers(&chosen)).unwrap();
        assert_eq!(part.len(), chosen.len());
        for (new, &old) in chosen.iter().enumerate() {
            let parent = chosen.iter().position(|&node| node as i64 == parents[old] && node != old);
            assert_eq!(part.naming().id(new).unwrap(), Label::Int(old as i64));
            assert_eq!(part.parent(new).unwrap(), parent);
        }
    }
}

#[test]
fn the_worked_examples() {
    let tour = Tree::new(&[-1, 0, 0, 2, 3, 2, 5, 5]).unwrap().euler_tour().unwrap();
    assert_eq!(tour.nodes, [0, 1, 0, 2, 3, 4, 3, 2, 5, 6, 5, 7, 5, 2, 0]);
    assert_eq!(tour.depths, [0, 1, 0, 1, 2, 3, 2, 1, 2, 3, 2, 3, 2, 1, 0]);
    let tree = Tree::cartesian(&[2, 4, 3, 1, 6, 7, 8, 9, 1, 7]).unwrap();
    let parents: Vec<_> =
        (0..10).map(|node| tree.parent(node).unwrap().map_or(-1, |up| up as i64)).collect();
    assert_eq!(parents, [3, 2, 0, -1, 8, 4, 5, 6, 3, 8]);
}

#[test]
fn bad_input_is_named() {
    assert!(Tree::new(&[-1, 2]).unwrap_err().to_string().contains("parents[1] is 2"));
    assert!(Tree::new(&[-2]).unwrap_err().to_string().contains("parents[0] is -2"));
    let names = [None, Some("A"), None, Some("A"), Some("B")];
    let tree = Tree::builder().names(&names).build_from_parents(&[-1, 0, 0, 2, 2]).unwrap();
    assert_eq!(tree.lca(0, 5).unwrap_err().kind(), ErrorKind::UnknownNode);
    assert_eq!(tree.find("A").unwrap_err().kind(), ErrorKind::AmbiguousName);
    assert_eq!(tree.name(tree.find("B").unwrap()).unwrap(), Some("B"));
}
