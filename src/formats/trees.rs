//! A file of trees, in Newick or NEXUS, read one tree at a time.

use std::io::Read;

use super::decode::Encoding;
use super::expand::Origin;
use super::nexus::Nexus;
use super::text::{Location, Text};
use crate::error::Result;
use crate::index::TreeParts;

/// Yields the trees of a source. It holds one tree at most, and stops at the first error.
pub struct TreeReader<R> {
    text: Text<Origin<R>>,
    /// `None` for Newick.
    nexus: Option<Nexus>,
    trees_read: usize,
    finished: bool,
}

impl<R: Read> TreeReader<R> {
    /// Tells the format by content. `name` is for messages.
    pub fn new(name: &str, source: R, encoding: Encoding) -> Result<Self> {
        let mut text = Text::new(name, Origin(source), encoding)?;
        text.skip_blanks()?;
        let nexus = text.is_at(b"#nexus")?.then(Nexus::default);
        if nexus.is_none() {
            skip_count_line(&mut text)?;
        }
        Ok(Self { text, nexus, trees_read: 0, finished: false })
    }

    /// The next tree. A source with none at all is an error.
    pub fn next_tree(&mut self) -> Result<Option<TreeParts>> {
        Ok(self.next_located()?.map(|(_, tree)| tree))
    }

    /// The source's one tree.
    pub fn only_tree(mut self) -> Result<TreeParts> {
        let tree = self.next_tree()?.unwrap_or_default();
        let Some((second, _)) = self.next_located()? else {
            return Ok(tree);
        };
        Err(second
            .error(self.text.name(), "a second tree starts here; use read_trees for several trees"))
    }

    fn next_located(&mut self) -> Result<Option<(Location, TreeParts)>> {
        if std::mem::replace(&mut self.finished, true) {
            return Ok(None);
        }
        let next = match &mut self.nexus {
            Some(nexus) => nexus.next_tree(&mut self.text)?,
            None => self.next_newick()?,
        };
        if next.is_none() && self.trees_read == 0 {
            return Err(self.text.error_here("there is no tree in it"));
        }
        self.finished = next.is_none();
        self.trees_read += 1;
        Ok(next)
    }

    fn next_newick(&mut self) -> Result<Option<(Location, TreeParts)>> {
        let (text, first) = (&mut self.text, self.trees_read == 0);
        text.skip_blanks()?;
        text.skip_byte_order_mark()?;
        // A tree cut out of a NEXUS file may bring the end of its block along.
        if !first && text.is_at(b"end;")? {
            text.advance(4);
        }
        if text.skip_blanks()?.is_none() {
            return Ok(None);
        }
        let start = text.mark_location();
        let written = text.read_newick()?;
        if !first && !written.terminated && written.parents.len() == 1 {
            return Err(start.error(text.name(), "this text after the last tree is not a tree"));
        }
        // A doubled `;` is a slip, not a tree of one nameless node.
        while written.terminated && text.peek()? == Some(b';') {
            text.advance(1);
            text.set_mark();
        }
        Ok(Some((start, written.into_parts(None)?)))
    }
}

/// Skips the line of counts that PHYLIP and PAML put before their trees.
fn skip_count_line<R: Read>(text: &mut Text<R>) -> Result<()> {
    let mut ahead = 0;
    let mut skip = |wanted: fn(&u8) -> bool| -> Result<Option<u8>> {
        while text.peek_at(ahead)?.as_ref().is_some_and(wanted) {
            ahead += 1;
        }
        text.peek_at(ahead)
    };
    if matches!(skip(|byte| b"0123456789 \t".contains(byte))?, Some(b'\n' | b'\r'))
        && matches!(skip(u8::is_ascii_whitespace)?, Some(b'(' | b'['))
    {
        text.advance(ahead);
    }
    Ok(())
}
