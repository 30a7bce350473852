//! Reading a graph from OBO or from extended Newick.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::Dag;
use crate::api::files::{Encoding, Reader};
use crate::error::Result;
use crate::formats::{Dialect, TreeReader, merge_hybrids, read_obo};
use crate::host;

impl Reader<'_> {
    /// The ontology in an OBO source, with an edge for each of `relations`, such as `"is_a"` and
    /// `"part_of"`. Ids are the terms' ids, and names their labels.
    ///
    /// An `alt_id` stands for its term. An obsolete term is no node: unless it is
    /// [replaced](Self::obsolete), the error for it says what replaces it.
    /// A parent that no stanza defines is a root with no name.
    ///
    /// ```
    /// let text = "[Term]\nid: X:1\nname: all\n\n[Term]\nid: X:2\nalt_id: X:9\nis_a: X:1\n";
    /// let dag = concestor::files::Reader::default().obo("x.obo", text.as_bytes(), &["is_a"])?;
    /// assert_eq!(dag.ancestors(dag.naming().find("X:9")?)?, [0, 1]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn obo(self, name: &str, source: impl Read + Send, relations: &[&str]) -> Result<Dag> {
        let read = || read_obo(name, source, self.encoding, relations, self.obsolete);
        host::run(usize::MAX, read).map(|(index, warnings)| Dag::new(index, warnings))
    }

    /// The same for a file.
    pub fn open_obo(self, path: impl AsRef<Path>, relations: &[&str]) -> Result<Dag> {
        self.obo(&path.as_ref().display().to_string(), File::open(&path)?, relations)
    }

    /// The one network in the bytes of a text. See [`Dag::from_newick`].
    pub fn network_in(self, text: &[u8]) -> Result<Dag> {
        host::run(text.len() / 8, || {
            let dialect = Dialect { networks: true, annotations: false, ..self.dialect };
            let mut reader =
                TreeReader::new("the text", text, self.encoding)?.with_dialect(dialect);
            Ok(Dag::new(merge_hybrids(reader.read_only_tree()?)?, reader.take_warnings()))
        })
    }
}

impl Dag {
    /// The network in a text of extended Newick, where nodes tagged alike, as with `#H1`, are one.
    ///
    /// Nodes are numbered in preorder, at their first mention, and labels are names. A hybrid node's
    /// name is what comes before its tag, or else the tag. Lengths are not kept.
    ///
    /// ```
    /// let dag = concestor::Dag::from_newick("((a,#H1)x,((b)#H1,c)y)root;")?;
    /// let node = |name| dag.naming().find(name);
    /// assert_eq!(dag.parents(node("#H1")?)?, [node("x")?, node("y")?]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn from_newick(text: &str) -> Result<Self> {
        Reader::default().encoding(Encoding::Text).network_in(text.as_bytes())
    }
}
