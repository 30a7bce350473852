//! Reading ontologies and networks, and questioning DAGs.

use std::io::Read;

use concestor::Dag;
use concestor::files::{Obsolete, Reader};
use concestor::query::{Groups, NodeOutput, Nodes, Query};
use concestor::similarity::{Combine, Measure, Similarity};

use crate::Trickle;

/// Each node's id, name and parents, with the warnings; or the error.
fn described(source: impl Read + Send) -> Result<String, String> {
    let read =
        Reader::default().obsolete(Obsolete::Replace).obo("fuzz", source, &["is_a", "part_of"]);
    let dag = read.map_err(|error| error.to_string())?;
    question(&dag);
    let describe = |node| {
        let id = dag.naming().id(node).unwrap();
        assert_eq!(dag.naming().get(id), Some(node));
        (id.to_string(), dag.naming().name(node).unwrap(), dag.parents(node).unwrap())
    };
    Ok(format!("{:?} {:?}", (0..dag.len()).map(describe).collect::<Vec<_>>(), dag.warnings()))
}

/// However a text arrives it gives the same ontology, or an error that says where it is broken.
pub fn check_ontology(text: &[u8]) {
    // The start of a source is looked at in one piece, so the trickle begins after some blanks.
    let padded = [&[b' '; 262], text].concat();
    let whole = described(&*padded);
    assert_eq!(whole.as_ref().ok(), described(Trickle(&padded)).as_ref().ok());
    for error in [whole, described(text)].into_iter().filter_map(Result::err) {
        assert!(error.starts_with("fuzz, line "), "{error}");
    }
    if let Ok(network) = Reader::default().network_in(text) {
        question(&network);
    }
}

/// Asks a graph every kind of question. Any of them may fail, if the graph is damaged.
pub fn question(dag: &Dag) {
    let us: Vec<usize> = (0..dag.len()).take(32).collect();
    let vs: Vec<usize> = us.iter().map(|u| (u * 7 + 3) % dag.len()).collect();
    let (ask, [u, v]) = (dag.query(), [Nodes::numbers(&us), Nodes::numbers(&vs)]);
    let _ = ask.lca().many([u, v], NodeOutput::Ids(&mut vec![0; us.len()]));
    let _ = ask.is_ancestor().many([u, v], &mut vec![false; us.len()]);
    let _ = (ask.lcas().many([u, v]), ask.ancestors().many([u]), ask.parents().many([u]));
    let _ = [ask.descendants(), ask.children()].map(|query| query?.many([v]));
    let _ = (ask.hops().map(|hops| hops.many([u, v], &mut vec![0; us.len()])), dag.subset(v));
    let _ = (dag.lcas_of(v), dag.depth(0), dag.roots(), dag.leaves());
    let _ = ["X:30", "X:6", "SYM:90", "SYM:91"].map(|id| dag.naming().find(id));
    let items: Vec<i64> = us.iter().map(|&u| u as i64 / 2).collect();
    if let Ok(content) = dag.information_content(&items, v) {
        let _ = dag.similarity(content, Measure::Lin).map(|lin| question_similarity(&lin));
    }
}

/// The same for a similarity.
pub fn question_similarity(similarity: &Similarity) {
    let nodes: Vec<usize> = (0..similarity.len()).rev().take(9).collect();
    nodes.iter().for_each(|&node| _ = similarity.pair(0, node));
    let (out, nodes) = (&mut vec![0f32; nodes.len().pow(2)], Nodes::numbers(&nodes));
    let _ = similarity.matrix(nodes, None, out, None);
    if let Ok(set) = Groups::one(similarity.naming(), nodes, None) {
        let _ = similarity.between_sets(&set, Some(&set), Combine::Pooled, &mut [0f64], None);
    }
}
