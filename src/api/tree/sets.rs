//! Questions about sets of a tree's nodes.

use super::{Taxonomy, Tree};
use crate::api::column::check_rows;
use crate::api::query::{Answer, Groups, Node, NodeOutput, Nodes};
use crate::error::{Error, Result};
use crate::index::Matrix;
use crate::parallel::{CHUNK, for_each_chunk, for_each_piece};
use crate::tree::NONE;
use crate::{host, mem};

impl Tree {
    /// The deepest node above all of `nodes`; `None` if there are none, or they are in several trees.
    /// O(their number).
    pub fn lca_of(&self, nodes: &[usize]) -> Result<Option<usize>> {
        let (group, mut answer) = (Groups::one(self.naming(), Nodes::numbers(&nodes), None)?, [0]);
        self.lca_groups(&group, 1.0, NodeOutput::Numbers(&mut answer))?;
        Ok(Node::one(answer[0] as u32))
    }

    /// For each group, the deepest node whose subtree holds at least `fraction` of its weight. An
    /// empty group has no answer. O(k) for k members, or O(k log k) with a fraction below 1.
    ///
    /// ```
    /// use concestor::query::{Groups, NodeOutput, Nodes};
    ///
    /// let tree = concestor::Tree::new(&[-1, 0, 0, 2, 3, 2, 5, 5])?;
    /// let nodes = Nodes::numbers(&[6, 7, 7, 1, 4, 6]);
    /// let groups = Groups::from_offsets(tree.naming(), nodes, &[0, 4, 6], None)?;
    /// let mut answers = [0; 2];
    /// tree.lca_groups(&groups, 0.75, NodeOutput::Numbers(&mut answers))?;
    /// assert_eq!(answers, [5, 2]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless `fraction` is above 0.5 and at most 1.
    pub fn lca_groups(&self, groups: &Groups, fraction: f64, out: NodeOutput) -> Result<()> {
        if !(fraction > 0.5 && fraction <= 1.0) {
            let cause = format!("fraction must be above 0.5 and at most 1, not {fraction}");
            return Err(Error::invalid(cause));
        }
        let (tree, groups) = (&self.index, groups.of(self.naming())?);
        let (out, writer) = out.open(self.naming())?;
        check_rows(out.len(), [groups.count()])?;
        for_each_chunk(out, tree.group_cost(groups, fraction)?, |first, out| {
            let nodes = &mut [0; CHUNK][..out.len()];
            tree.lca_of_groups(groups, fraction, first, nodes)?;
            writer.write(nodes, out);
            Ok(())
        })
    }

    /// The tree of `nodes` and their pairwise common ancestors, with the same ids, names and
    /// distances. O(k log k) for k nodes.
    pub fn induced(&self, nodes: Nodes) -> Result<Self> {
        self.induced_as(nodes, false)
    }

    fn induced_as(&self, nodes: Nodes, is_taxonomy: bool) -> Result<Self> {
        let chosen = nodes.collect(self.naming())?;
        Ok(host::run(chosen.len(), || self.index.induced(&chosen, is_taxonomy))?.into_tree())
    }

    /// The forest of exactly `nodes` and the edges among them, in the order that they have here and
    /// with the same ids, names, lengths and annotations. A node whose parent is left out becomes a
    /// root. O(k log k) for k nodes.
    ///
    /// ```
    /// let tree = concestor::Tree::new(&[-1, 0, 0, 2, 3])?;
    /// let part = tree.subset(concestor::query::Nodes::numbers(&[4, 1, 3]))?;
    /// assert_eq!((part.roots()?, part.naming().id(2)?), (vec![0, 1], 4.into()));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn subset(&self, nodes: Nodes) -> Result<Self> {
        self.subset_as(nodes, false)
    }

    fn subset_as(&self, nodes: Nodes, is_taxonomy: bool) -> Result<Self> {
        let chosen = self.naming().node_set(nodes)?;
        let steps = if is_taxonomy { self.len() } else { chosen.len() };
        Ok(host::run(steps, || self.index.subset(&chosen, is_taxonomy))?.into_tree())
    }

    /// Fills `out`, row by row, with the k² distances among k `nodes`. The row and the column of a
    /// skipped node are NaN. O(k²).
    pub fn distance_matrix(&self, nodes: Nodes, out: &mut [f64]) -> Result<()> {
        let (mut nodes, len) = (nodes.collect(self.naming())?, nodes.len());
        check_rows(out.len(), [len.saturating_mul(len)])?;
        self.index.distances()?;
        // A skipped node is measured as if it were a known one, and blanked afterwards.
        let skipped = mem::collect(nodes.iter().map(|&node| node == NONE))?;
        let Some(&known) = nodes.iter().find(|&&node| node != NONE) else {
            out.fill(f64::NAN);
            return Ok(());
        };
        nodes.iter_mut().filter(|node| **node == NONE).for_each(|node| *node = known);
        let any_skipped = skipped.contains(&true);

        let matrix = host::run(len, || Matrix::new(&self.index, &nodes))?;
        let mut rows = mem::collect(out.chunks_mut(len))?;
        for_each_piece(&mut rows, matrix.cost(), &|first, rows| {
            matrix.fill(first, rows)?;
            for (row, &blank_row) in rows.iter_mut().zip(&skipped[first..]).filter(|_| any_skipped)
            {
                let blanks = row.iter_mut().zip(&skipped).filter(|&(_, &blank)| blank | blank_row);
                blanks.for_each(|(entry, _)| *entry = f64::NAN);
            }
            Ok(())
        })
    }
}

impl Taxonomy {
    /// [`Tree::induced`], as a taxonomy with the same ranks.
    pub fn induced_taxonomy(&self, nodes: Nodes) -> Result<Self> {
        self.induced_as(nodes, true).map(Self)
    }

    /// [`Tree::subset`], as a taxonomy whose taxa keep their ranks, synonyms and merged taxids.
    /// O((k + s) log k) for k nodes, and s synonyms and merges in this taxonomy.
    pub fn subset(&self, nodes: Nodes) -> Result<Self> {
        self.subset_as(nodes, true).map(Self)
    }
}
