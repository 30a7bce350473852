//! Information content: how rare it is for an item to be annotated at or below a node.

use crate::choices::named;
use crate::dag::{Adjacency, Graph};
use crate::error::{Error, Result};
use crate::{host, mem};

named! {
    /// The information content of a node that has no items at or below it.
    enum Unseen as "unseen" {
        /// 0. Such a node then scores less than its parents, so Lin's measure can exceed 1.
        #[default]
        Zero = "zero",
        /// The greatest score among its parents, or 0 for a root.
        Inherit = "inherit",
    }
}

/// By node, -ln(the share of the items that are at or below it).
///
/// `items` has the nodes of each item. One with no nodes does not count. With `per_root`, the share
/// is of the items under the node's root, or under the fullest of its roots.
pub fn information_content(
    graph: &Graph,
    items: &Adjacency,
    unseen: Unseen,
    per_root: bool,
) -> Result<Vec<f64>> {
    graph.check()?;
    let all = items.lists().filter(|nodes| !nodes.is_empty()).count() as u32;
    let counts = graph.count_sets_below(items.lists())?;
    // By node, the number of items that its share is taken of.
    let mut totals = mem::zeroed::<u32>(graph.len())?;
    let (mut content, mut pace) = (mem::zeroed::<f64>(graph.len())?, host::Pace::default());
    for node in graph.top_down() {
        let parents = graph.parents.of(node).iter().map(|&parent| parent as usize);
        pace.advance(1 + parents.len())?;
        let (node, count) = (node as usize, counts[node as usize]);
        totals[node] = match per_root {
            true => parents.clone().map(|parent| totals[parent]).fold(count, u32::max),
            false => all,
        };
        content[node] = match (count, unseen) {
            (0, Unseen::Zero) => 0.0,
            (0, Unseen::Inherit) => parents.map(|parent| content[parent]).fold(0.0, f64::max),
            _ => (f64::from(totals[node]) / f64::from(count)).ln(),
        };
    }
    Ok(content)
}
