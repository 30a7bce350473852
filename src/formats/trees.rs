//! A file of trees, in Newick or NEXUS, read one tree at a time.

use std::io::Read;

use super::decode::Encoding;
use super::expand::Origin;
use super::foreign::{self, Foreign};
use super::newick::{Dialect, NewickFile};
use super::nexus::Nexus;
use super::text::{Location, Text};
use crate::error::{Error, ErrorKind, Result};
use crate::index::TreeParts;

enum Format {
    Newick(NewickFile),
    Nexus(Box<Nexus>),
}

/// Yields the trees of a source. It holds one tree at most, and stops at the first error.
pub struct TreeReader<R> {
    text: Text<Origin<R>>,
    format: Format,
    dialect: Dialect,
    /// What the source looks like, if not like trees.
    foreign: Option<Foreign>,
    has_trees: bool,
    finished: bool,
}

impl<R: Read> TreeReader<R> {
    /// Tells the format by content. `name` is for messages.
    pub fn new(name: &str, source: R, encoding: Encoding) -> Result<Self> {
        let mut text = Text::new(name, Origin(source), encoding)?;
        text.peek()?;
        let foreign = foreign::identify(text.buffered());
        let format = Format::Newick(NewickFile::default());
        let dialect = Dialect::default();
        let mut reader = Self { text, format, dialect, foreign, has_trees: false, finished: false };
        if reader.is_nexus().map_err(|error| reader.explain(error))? {
            (reader.format, reader.foreign) = (Format::Nexus(Box::default()), None);
        } else if let Some(foreign) = reader.foreign.as_ref().filter(|foreign| foreign.is_certain) {
            return Err(reader.foreign_error(foreign));
        }
        Ok(reader)
    }

    fn is_nexus(&mut self) -> Result<bool> {
        self.text.skip_blanks()?;
        self.text.is_at(b"#nexus")
    }

    /// The same reader, for another dialect.
    pub fn with_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// The next tree. A source with none at all is an error.
    pub fn next_tree(&mut self) -> Result<Option<TreeParts>> {
        Ok(self.next_located()?.map(|(_, tree)| tree))
    }

    /// The source's one tree.
    pub fn read_only_tree(&mut self) -> Result<TreeParts> {
        let tree = self.next_tree()?.unwrap_or_default();
        let Some((second, _)) = self.next_located()? else {
            return Ok(tree);
        };
        let cause = "a second tree starts here; use Reader::trees for several trees";
        Err(self.explain(second.error(self.text.name(), cause)))
    }

    /// The warnings since the last call. Each kind comes once for a source.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.text.take_warnings()
    }

    fn next_located(&mut self) -> Result<Option<(Location, TreeParts)>> {
        if std::mem::replace(&mut self.finished, true) {
            return Ok(None);
        }
        let next = self.read_next().map_err(|error| self.explain(error))?;
        self.finished = next.is_none();
        self.has_trees = true;
        Ok(next)
    }

    fn read_next(&mut self) -> Result<Option<(Location, TreeParts)>> {
        let next = match &mut self.format {
            Format::Nexus(file) => file.next_tree(&mut self.text, self.dialect)?,
            Format::Newick(file) => match file.next_tree(&mut self.text, self.dialect)? {
                Some((start, tree)) => Some((start, tree.into_parts(None)?)),
                None => None,
            },
        };
        if next.is_none() && !self.has_trees {
            return Err(self.text.error_here("there is no tree in it"));
        }
        Ok(next)
    }

    /// Replaces a syntax error by what the source is, if it is another kind of file.
    fn explain(&self, error: Error) -> Error {
        match &self.foreign {
            Some(foreign) if error.kind() == ErrorKind::Invalid && !self.text.has_failed() => {
                self.foreign_error(foreign)
            }
            _ => error,
        }
    }

    fn foreign_error(&self, foreign: &Foreign) -> Error {
        let what = foreign.description;
        let cause = format_args!("expected a Newick tree or #NEXUS, but this is {what}");
        Location::of_line(1).error(self.text.name(), cause)
    }
}
