//! Phylogenetic networks in extended Newick: a tree in which nodes tagged alike are one node.

use super::newick::{Tags, is_bare, split_tag};
use crate::dag::{Adjacency, Graph};
use crate::error::{Error, Result};
use crate::index::{DagIndex, TreeParts};
use crate::labels::{Codes, Label, TextsBuilder};
use crate::mem::{self, Grow};
use crate::{host, tree::NONE};

/// Merges the copies of each hybrid node of `tree`. Nodes keep the order of their first copies.
///
/// A hybrid node is named by what comes before its tag, or if nothing does, by the tag.
pub fn merge_hybrids(tree: TreeParts) -> Result<DagIndex> {
    let (len, labels) = (tree.parents.len(), tree.names.unwrap_or_default());
    let split = |copy: usize| labels.bytes(copy).and_then(split_tag);
    let Tags { codes, has_copies } = Tags::new(&tree.parents, &split)?;
    let Codes { of_rows: tag_numbers, first_rows: first_copies } = codes;

    let mut nodes = mem::with_capacity::<u32>(len)?;
    let mut names = Vec::<Option<&[u8]>>::new();
    for (copy, &tag_number) in tag_numbers.iter().enumerate() {
        host::poll_at(copy)?;
        let first = first_copies.get(tag_number as usize).map_or(copy, |&first| first as usize);
        let is_hybrid = |tag| first < copy && (!is_bare(tag) || has_copies[tag_number as usize]);
        let Some((name, tag)) = split(copy).filter(|&(_, tag)| is_hybrid(tag)) else {
            // A label whose tag joins it to no other stays whole, as it does in a tree.
            nodes.push(names.len() as u32);
            names.try_push(labels.bytes(copy))?;
            continue;
        };
        nodes.push(nodes[first]);
        let slot = &mut names[nodes[first] as usize];
        let so_far = slot.map(|label| label.strip_suffix(tag).unwrap_or(label).trim_ascii_end());
        *slot = Some(match (so_far.unwrap_or_default(), name) {
            ([], []) => tag,
            ([], name) | (name, []) => name,
            (one, other) if one == other => one,
            (one, other) => {
                let [tag, one, other] = [tag, one, other].map(Label::Text);
                let cause =
                    format!("the nodes tagged {tag} have different names: {one} and {other}");
                return Err(Error::invalid(cause));
            }
        });
    }

    let copies = nodes.iter().zip(tree.parents.iter()).filter(|&(_, &parent)| parent != NONE);
    let edges = copies.map(|(&node, &parent)| (node, nodes[parent as usize]));
    let describe = |node: u32| names[node as usize].map_or(Label::Int(node.into()), Label::Text);
    let graph = Graph::new(Adjacency::new(names.len(), edges)?)?;
    let graph = graph.map_err(|cycle| cycle.error(|node| describe(node).to_string()))?;
    let mut column = TextsBuilder::with_capacity(names.len(), 0)?;
    names.iter().try_for_each(|&name| column.push_utf8(name))?;
    Ok(DagIndex::new(graph, None, Some(column.finish()), None))
}
