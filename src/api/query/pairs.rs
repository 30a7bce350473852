//! A batch of pairs from two slices, as one plain call.

use super::{Answer, Driven, Node, Nodes};
use crate::api::Tree;
use crate::error::Result;
use crate::mem;

impl Tree {
    /// [`lca`](Self::lca) of `us[i]` and `vs[i]` for each `i`, several times faster than a loop.
    ///
    /// ```
    /// let tree = concestor::Tree::new(&[-1, 0, 0, 2, 3, 2, 5, 5])?;
    /// assert_eq!(tree.lca_batch(&[1, 6], &[4, 7])?, [Some(0), Some(5)]);
    /// assert!(tree.lca_batch(&[1, 6], &[4]).is_err());
    /// # Ok::<(), concestor::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the slices differ in length, or a node is out of range.
    pub fn lca_batch(&self, us: &[usize], vs: &[usize]) -> Result<Vec<Option<usize>>> {
        self.lca_of_columns([Nodes::numbers(&us), Nodes::numbers(&vs)])
    }

    /// [`lca`](Self::lca) for each row of two columns.
    pub(in crate::api) fn lca_of_columns(
        &self,
        [us, vs]: [Nodes; 2],
    ) -> Result<Vec<Option<usize>>> {
        let mut answers = mem::filled(us.len(), None)?;
        self.query().lca().fill(
            [us.called("u"), vs.called("v")],
            &mut answers,
            &|nodes, out| {
                nodes.iter().zip(out).for_each(|(&node, out)| *out = Node::one(node));
            },
        )?;
        Ok(answers)
    }
}
