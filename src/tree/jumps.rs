//! Level ancestors in O(log h) from one jump pointer per node (Myers, 1983).
//!
//! A node jumps to its parent, unless the parent's jump and the jump after that are equally long:
//! then it jumps over both. Jump lengths are then the digits of skew-binary numbers, and taking
//! every jump that does not overshoot reaches any ancestor in O(log h) moves.

use super::{NONE, number};
use crate::error::Result;
use crate::mem;

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Links {
    parent: u32,
    jump: u32,
    /// The edges that `jump` covers; zero for a root, which jumps to itself.
    length: u32,
}

/// The parent and the jump of every node.
pub struct Jumps(Vec<Links>);

impl Jumps {
    /// O(n).
    pub fn new(parents: &[u32]) -> Result<Self> {
        let mut links = mem::zeroed::<Links>(parents.len())?;
        number(parents, |visit| {
            let (node, parent) = (visit.node, visit.parent);
            let (jump, length) = match links.get(parent as usize) {
                None => (node, 0),
                Some(first) => match links[first.jump as usize] {
                    second if second.length == first.length => (second.jump, 2 * first.length + 1),
                    _ => (parent, 1),
                },
            };
            links[node as usize] = Links { parent, jump, length };
        })?;
        Ok(Self(links))
    }

    /// The ancestor `levels` above `node`, or [`NONE`]. O(log h).
    pub fn ancestor(&self, mut node: u32, mut levels: u64) -> u32 {
        while levels > 0 {
            let Links { parent, jump, length } = self.0[node as usize];
            if parent == NONE {
                return NONE;
            }
            let fits = u64::from(length) <= levels;
            node = if fits { jump } else { parent };
            levels -= if fits { u64::from(length) } else { 1 };
        }
        node
    }

    /// The memory held.
    pub fn nbytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}
