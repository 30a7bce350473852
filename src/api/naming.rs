//! From ids and names to node numbers, and back.

use super::column::{LabelColumn, check_rows};
use super::query::{Answer, Count, Node, NodeOutput, Nodes, Query, Unknown, query};
use crate::error::{Error, ErrorKind, Result};
use crate::host;
use crate::labels::Label;
use crate::naming::{AMBIGUOUS, Naming};
use crate::parallel::{CHUNK, for_each_chunk};
use crate::sort::sort;
use crate::tree::NONE;

impl Naming {
    /// The id of a node. O(1).
    #[inline]
    pub fn id(&self, node: usize) -> Result<Label<'_>> {
        Ok(self.id_of(self.check(node)?))
    }

    /// The name of a node, if it has one. O(1).
    pub fn name(&self, node: usize) -> Result<Option<&str>> {
        self.check(node)?;
        Ok(self.names().and_then(|names| str::from_utf8(names.bytes(node)?).ok()))
    }

    /// The node with an id, if there is one. A name is never taken for an id. O(1).
    #[inline(always)]
    pub fn get<'a>(&self, id: impl Into<Label<'a>>) -> Option<usize> {
        Node::one(self.node_with_id(id.into()))
    }

    /// The node that an id stands for, or a name where ids are integers. O(1).
    ///
    /// # Errors
    /// If it stands for no node, or for several.
    pub fn find<'a>(&self, label: impl Into<Label<'a>>) -> Result<usize> {
        let label = label.into();
        match self.node_of(label)? {
            NONE => Err(self.unknown(label)),
            AMBIGUOUS => Err(self.ambiguous(label)),
            node => Ok(node as usize),
        }
    }

    /// The node with a name, even where ids are strings. An integer is the name that it spells. O(1).
    ///
    /// # Errors
    /// If no node has it, or several do.
    pub fn find_name<'a>(&self, name: impl Into<Label<'a>>) -> Result<usize> {
        let name = name.into();
        match self.node_with_name(name)? {
            NONE => Err(self.unknown_name(name)),
            AMBIGUOUS => Err(self.ambiguous(name)),
            node => Ok(node as usize),
        }
    }

    /// [`find_name`](Self::find_name) for a column, in which a name that several nodes have gets no
    /// answer and is no error. O(1) for each.
    ///
    /// ```
    /// use concestor::query::{NodeOutput, Unknown};
    ///
    /// let tree = concestor::Tree::builder().names(&["a", "b", "b"]).build_from_parents(&[-1, 0, 0])?;
    /// let mut nodes = [0; 2];
    /// tree.naming().find_unique_names(&["b", "a"], Unknown::Raise, NodeOutput::Numbers(&mut nodes))?;
    /// assert_eq!(nodes, [-1, 0]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn find_unique_names(
        &self,
        names: &dyn LabelColumn,
        unknown: Unknown,
        out: NodeOutput,
    ) -> Result<()> {
        let (out, writer) = out.open(self)?;
        check_rows(out.len(), [names.len()])?;
        let is_batch = out.len() > 1;
        for_each_chunk(out, 5, |first, out| {
            let (wanted, nodes) = (&mut [None; CHUNK][..out.len()], &mut [0; CHUNK][..out.len()]);
            names.read(first, wanted);
            self.nodes_with_names(wanted, nodes)?;
            if unknown == Unknown::Raise
                && let Some(at) = nodes.iter().position(|&node| node == NONE)
            {
                let missing = || Error::new(ErrorKind::UnknownNode, "a name is missing");
                let error = wanted[at].map_or_else(missing, |name| self.unknown_name(name));
                return Err(if is_batch { error.at(names.position(first + at)) } else { error });
            }
            nodes.iter_mut().filter(|node| **node == AMBIGUOUS).for_each(|node| *node = NONE);
            writer.write(nodes, out);
            Ok(())
        })
    }

    /// Each of `nodes` once, ascending, without those that are skipped. O(k log k).
    pub(super) fn node_set(&self, nodes: Nodes) -> Result<Vec<u32>> {
        let mut nodes = nodes.collect(self)?;
        host::run(nodes.len(), || sort(&mut nodes))?;
        nodes.dedup();
        nodes.pop_if(|node| *node == NONE);
        Ok(nodes)
    }

    /// Whether [`find`](Self::find) would find one node or more. O(1).
    pub fn contains<'a>(&self, label: impl Into<Label<'a>>) -> Result<bool> {
        Ok(self.node_of(label.into())? != NONE)
    }

    /// The query whose answer is the node asked about. As a batch, it turns ids or names into
    /// numbers, and numbers into ids.
    pub fn nodes(&self) -> impl Query<1, Node> {
        query(self, |[node]| Ok(node))
    }

    /// The query for a node's row of [`names`](Self::names).
    #[doc(hidden)]
    pub fn name_rows(&self) -> impl Query<1, Count> {
        query(self, |[node]| Ok(node))
    }
}

impl std::fmt::Debug for Naming {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Naming").field("len", &self.len()).finish_non_exhaustive()
    }
}
