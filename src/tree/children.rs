//! Each node's children, as runs of one array.

use crate::error::Result;
use crate::host;
use crate::mem::{self, Buf, stored};

/// The children of every node.
pub struct Children {
    /// Where each node's run starts; then the roots' run, and the end.
    starts: Buf<u32>,
    nodes: Buf<u32>,
}

stored!([] Children { starts, nodes });

impl Children {
    /// A counting sort by parent. Siblings ascend by their `keys`, if there are any, and otherwise by
    /// their numbers. O(n), and a sort of each node's children by keys.
    pub fn new(parents: &[u32], keys: Option<&[u32]>) -> Result<Self> {
        let run = |parent: u32| parents.len().min(parent as usize);
        let mut starts = mem::zeroed::<u32>(parents.len() + 2)?;
        for (node, &parent) in parents.iter().enumerate() {
            host::poll_at(node)?;
            starts[run(parent)] += 1;
        }
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        // Filling each run from its end leaves `starts` at its start.
        let mut nodes = mem::zeroed(parents.len())?;
        for (node, &parent) in parents.iter().enumerate().rev() {
            host::poll_at(node)?;
            starts[run(parent)] -= 1;
            nodes[starts[run(parent)] as usize] = node as u32;
        }
        if let Some(keys) = keys {
            for (parent, ends) in starts.windows(2).enumerate() {
                host::poll_at(parent)?;
                let siblings = &mut nodes[ends[0] as usize..ends[1] as usize];
                crate::sort::sort_rows(siblings, &|node| keys[node as usize]);
            }
        }
        Ok(Self { starts: starts.into(), nodes: nodes.into() })
    }

    /// Every node once, with siblings together and in order.
    pub fn all(&self) -> &[u32] {
        &self.nodes
    }

    /// The children of `node`; the roots, for [`NONE`](super::NONE). O(1).
    pub fn of(&self, node: u32) -> &[u32] {
        let run = self.nodes.len().min(node as usize);
        &self.nodes[self.starts[run] as usize..self.starts[run + 1] as usize]
    }
}
