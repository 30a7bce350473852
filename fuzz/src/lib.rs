//! What the fuzzers share. Errors are fine; a panic, a hang or a bad access is a finding.

pub mod dags;

use std::io::{self, Read};

use concestor::files::{NewickLabels, NewickStyle, Reader};
use concestor::query::{Groups, NodeOutput, Nodes, Query, Unknown};
use concestor::{Result, Taxonomy, Tree, TreeMethod};

/// A source that gives one byte at a time, which puts a buffer's edge inside every token.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

/// Each tree of a source, written out again.
fn rewritten(reader: Reader, source: impl Read + Send) -> Result<Vec<String>> {
    let trees = reader.method(TreeMethod::Climb).trees("fuzz", source)?;
    trees.map(|tree| tree?.to_newick(NewickLabels::Names)).collect()
}

/// However a text arrives it gives the same trees, with or without annotations, and each reads back
/// as it was written.
pub fn check_trees(text: &[u8]) {
    let reader = Reader::default().keep_brackets(text.len() % 2 == 1);
    // The start of a source is looked at in one piece, so the trickle begins after some blanks.
    let padded = [&[b' '; 262], text].concat();
    let trickled = rewritten(reader.annotations(true), Trickle(&padded));
    assert_eq!(rewritten(reader, &*padded).ok(), trickled.ok());
    for tree in rewritten(reader, text).unwrap_or_default() {
        let padded = [&[b' '; 262], tree.as_bytes()].concat();
        assert_eq!(rewritten(reader, &*padded).unwrap(), [tree]);
    }
    let (reader, style) = (reader.annotations(true), NewickStyle::default().annotations(true));
    let trees = reader.trees("fuzz", text).into_iter().flatten().flatten();
    for written in trees.filter_map(|tree| tree.to_newick(style).ok()) {
        reader.tree_in(&[&[b' '; 262], written.as_bytes()].concat()).unwrap();
    }
}

/// Asks a tree every kind of question. Any of them may fail, if the tree is damaged.
pub fn question(tree: &Tree) {
    let us: Vec<usize> = (0..tree.len()).take(64).collect();
    let vs: Vec<usize> = us.iter().map(|u| (u * 7 + 3) % tree.len()).collect();
    let (naming, ask, out) = (tree.naming(), tree.query(), &mut vec![0; us.len()]);
    let [u, v] = [Nodes::numbers(&us), Nodes::ids(&vs).unknown(Unknown::Skip)];
    let _ = ask.lca().many([u, v], NodeOutput::Ids(out));
    let _ = ask.ancestors(u, &vs, NodeOutput::Numbers(out));
    let _ = ask.hops().map(|hops| hops.many([u, v], out));
    let _ = ask.is_ancestor().map(|test| test.many([u, v], &mut vec![false; us.len()]));
    let _ = ask.distance().map(|distance| distance.many([u, v], &mut vec![0.0; us.len()]));
    let _ = (ask.path().many([u, v]), ask.lineage().many([v]));
    let ids: Vec<_> = us.iter().filter_map(|&u| naming.id(u).ok()).collect();
    let _ = naming.nodes().many([Nodes::labels(&ids)], NodeOutput::Numbers(out));
    for (&u, &v) in us.iter().zip(&vs) {
        let _ = (naming.find(u as i64), tree.path(u, v), tree.ancestor(u, v), tree.hops(u, v));
    }
    for fraction in [0.6, 1.0] {
        let answer = |group| tree.lca_groups(&group, fraction, NodeOutput::Numbers(&mut [0]));
        let _ = Groups::one(naming, v, None).map(answer);
    }
    let _ = (tree.find("A"), tree.leaves(), tree.children(0), tree.euler_tour());
    for annotation in tree.annotation_keys().filter_map(|key| tree.annotation(key).ok()).take(8) {
        us.iter().for_each(|&u| drop((annotation.text(u), annotation.number(u))));
    }
    let _ = (tree.induced(v), tree.subset(v), tree.to_newick(NewickLabels::Auto));
    let _ = tree.distance_matrix(v, &mut vec![0.0; vs.len() * vs.len()]);
}

/// The same, and the questions about ranks.
pub fn question_taxonomy(taxonomy: &Taxonomy) {
    question(taxonomy);
    let _ = (taxonomy.rank(0), taxonomy.ancestor_at_rank(0, "genus"));
    let _ = (taxonomy.find("human"), taxonomy.find("2"), taxonomy.locate("A;;B", ";"));
    let _ = Groups::one(taxonomy.naming(), Nodes::labels(&["1;2", "A"]), Some(vec![1.0; 2]));
}
