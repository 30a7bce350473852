//! The nearest member of a set.

use super::Tree;
use crate::api::column::check_rows;
use crate::api::query::{NodeOutput, Nodes};
use crate::error::Result;
use crate::host;
use crate::parallel::CHUNK;
use crate::tree::NONE;

impl Tree {
    /// For each of `nodes`, writes the closest member of `among` to `out`, and how far that is to
    /// `distances`: by length, or by edges in a tree that has no lengths. Lengths may be negative.
    ///
    /// A tie goes to the lowest number. Unless `include_self` is set, a node is not its own neighbour.
    /// A member is out of reach if it is in another tree, or if a length on the way is missing or
    /// infinite. Where none can be reached, or the node is skipped, the answers are -1 and NaN.
    ///
    /// O(k) for k nodes and members in all, whatever the size of the tree, once the first call has
    /// built a table in O(n).
    ///
    /// ```
    /// use concestor::query::{NodeOutput, Nodes};
    ///
    /// let tree = concestor::Tree::new(&[-1, 0, 0, 2, 3, 2, 5, 5])?;
    /// let (nodes, among) = (Nodes::numbers(&[0, 4, 6]), Nodes::numbers(&[1, 6, 7]));
    /// let (mut found, mut distances) = ([0; 3], [0.0; 3]);
    /// tree.nearest(nodes, among, false, NodeOutput::Numbers(&mut found), &mut distances)?;
    /// assert_eq!((found, distances), ([1, 1, 7], [1.0, 4.0, 2.0]));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn nearest(
        &self,
        nodes: Nodes,
        among: Nodes,
        include_self: bool,
        out: NodeOutput,
        distances: &mut [f64],
    ) -> Result<()> {
        let (out, writer) = out.open(self.naming())?;
        check_rows(out.len(), [nodes.len(), distances.len()])?;
        let (nodes, among) = (nodes.collect(self.naming())?, among.collect(self.naming())?);
        host::run((nodes.len() + among.len()).saturating_mul(self.index.cost()), || {
            let nearest = self.index.nearest(&nodes, &among, include_self)?;
            let chunks = out.chunks_mut(CHUNK).zip(distances.chunks_mut(CHUNK));
            for ((out, distances), first) in chunks.zip((0..).step_by(CHUNK)) {
                host::poll_at(first)?;
                let members = &mut [NONE; CHUNK][..out.len()];
                for (at, (member, distance)) in members.iter_mut().zip(distances).enumerate() {
                    (*member, *distance) = nearest.get(first + at).unwrap_or((NONE, f64::NAN));
                }
                writer.write(members, out);
            }
            Ok(())
        })
    }
}
