//! What the fuzzers share. Errors are fine; a panic, a hang or a bad access is a finding.

use std::io::{self, Read};

use concestor::__private::{
    Encoding, Groups, Label, Matrix, NewickLabels, TreeIndex, TreeReader, to_newick,
};
use concestor::{Result, TreeMethod};

/// A source that gives one byte at a time, which puts a buffer's edge inside every token.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

/// Each tree of a source, written out again.
fn rewritten(source: impl Read) -> Result<Vec<Vec<u8>>> {
    let (mut reader, mut trees) = (TreeReader::new("fuzz", source, Encoding::Detect)?, Vec::new());
    while let Some(parts) = reader.next_tree()? {
        trees.push(to_newick(&parts.index(TreeMethod::Climb)?, NewickLabels::Names)?);
    }
    Ok(trees)
}

/// However a text arrives it gives the same trees, and each reads back as it was written.
pub fn check_trees(text: &[u8]) {
    // The start of a source is looked at in one piece, so the trickle begins after some blanks.
    let padded = [&[b' '; 262], text].concat();
    assert_eq!(rewritten(&*padded).ok(), rewritten(Trickle(&padded)).ok());
    for tree in rewritten(text).unwrap_or_default() {
        let padded = [&[b' '; 262], &*tree].concat();
        assert_eq!(rewritten(&*padded).unwrap(), [tree]);
    }
}

/// Asks a tree every kind of question.
pub fn question(tree: &TreeIndex) -> Result<()> {
    let us: Vec<u32> = (0..tree.len() as u32).take(64).collect();
    let vs: Vec<u32> = us.iter().map(|u| (u * 7 + 3) % tree.len() as u32).collect();
    let mut out = us.clone();
    tree.lca_many(&us, &vs, &mut out);
    let ids: Vec<i64> = (0..us.len() as i64).collect();
    tree.find_ints(&ids, &mut out);
    tree.lca_by_id(&ids, &vs.iter().map(|&v| v.into()).collect::<Vec<_>>(), &mut out);
    for (&u, &v) in us.iter().zip(&vs) {
        tree.find(tree.id(u))?;
        tree.unknown(Label::Int(u.into()));
        tree.path(u, v)?;
    }
    for fraction in [0.6, 1.0] {
        let groups =
            Groups { members: vs.clone(), offsets: vec![0, vs.len()], weights: None, fraction };
        tree.lca_of_groups(&groups, 0, &mut [0])?;
    }
    let _ = (tree.find_name(b"A"), tree.leaves(), tree.children(), tree.ancestors_at_rank("genus"));
    let _ = (tree.induced(vs.clone()), to_newick(tree, NewickLabels::Auto), tree.euler_tour());
    for (&u, &v) in us.iter().zip(&vs) {
        tree.jumps()?.ancestor(u, v.into());
        tree.places()?.hops(u, v, tree.lca(u, v));
    }
    let mut entries = vec![0.0; vs.len() * vs.len()];
    let mut rows: Vec<&mut [f64]> = entries.chunks_mut(vs.len().max(1)).collect();
    Matrix::new(tree, &vs)?.fill(0, &mut rows)
}
