//! Reading Newick, NEXUS and the NCBI taxdump, and writing Newick.
//!
//! ```
//! use concestor::files::Reader;
//!
//! let source = "(A,B);\n((A,B),C);".as_bytes();
//! let trees = Reader::default().trees("two.nwk", source)?.collect::<Result<Vec<_>, _>>()?;
//! assert_eq!(trees[1].hops(trees[1].find("A")?, trees[1].find("C")?)?, Some(3));
//! # Ok::<(), concestor::Error>(())
//! ```
//!
//! A source may be gzipped, and its format is told by its content. A fault is an error that gives
//! its line and column, and a doubt is one of the tree's [warnings](Tree::warnings).

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Taxonomy, Tree};
use crate::error::Result;
pub use crate::formats::{Decode, Encoding, NewickLabels, NewickStyle, Obsolete};
use crate::formats::{Dialect, Taxdump, TreeReader, to_newick};
use crate::host;
use crate::index::{TreeMethod, TreeParts};
use crate::mem::damaged;

/// How to read a file. Where a method takes a `name`, that is what errors call the source.
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct Reader<'a> {
    pub(super) encoding: Encoding<'a>,
    method: TreeMethod,
    pub(super) dialect: Dialect,
    skips_synonyms: bool,
    pub(super) obsolete: Obsolete,
}

impl<'a> Reader<'a> {
    /// Sets the encoding.
    pub fn encoding(self, encoding: Encoding<'a>) -> Self {
        Self { encoding, ..self }
    }

    /// Sets how the trees of a Newick or NEXUS source find common ancestors.
    pub fn method(self, method: TreeMethod) -> Self {
        Self { method, ..self }
    }

    /// Sets whether the nodes' [annotations](Tree::annotation) are kept. By default they are not.
    ///
    /// They come from `[&key=value,...]` comments, NHX tags, ASTRAL's `[q1=0.7;pp1=0.9]`, RAxML's
    /// `[58]`, whose key is `support`, and jplace's `{7}`, whose key is `edge`.
    ///
    /// ```
    /// let reader = concestor::files::Reader::default().annotations(true);
    /// let tree = reader.tree_in(b"((A,B)[&posterior=0.9],C[&&NHX:S=cat]);")?;
    /// assert_eq!(tree.annotation("posterior")?.number(1)?, 0.9);
    /// assert_eq!(tree.annotation("S")?.text(tree.find("C")?)?, Some("cat"));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn annotations(self, annotations: bool) -> Self {
        Self { dialect: Dialect { annotations, ..self.dialect }, ..self }
    }

    /// Sets whether square brackets in an unquoted name, as in `[Clostridium]_scindens`, are part of
    /// it. By default they are a comment, and those that start with `[&` always are.
    pub fn keep_brackets(self, keep_brackets: bool) -> Self {
        Self { dialect: Dialect { keep_brackets, ..self.dialect }, ..self }
    }

    /// Sets whether the taxa of a taxdump can also be found by their unique names, synonyms,
    /// equivalent names and common names. By default they can.
    pub fn synonyms(self, synonyms: bool) -> Self {
        Self { skips_synonyms: !synonyms, ..self }
    }

    /// Sets what the obsolete terms of an [ontology](Self::obo) stand for. By default it is nothing.
    ///
    /// ```
    /// use concestor::files::{Obsolete, Reader};
    ///
    /// let text = "[Term]\nid: new\n[Term]\nid: old\nis_obsolete: true\nreplaced_by: new\n";
    /// let reader = Reader::default().obsolete(Obsolete::Replace);
    /// let dag = reader.obo("x.obo", text.as_bytes(), &["is_a"])?;
    /// assert_eq!(dag.naming().find("old")?, dag.naming().find("new")?);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn obsolete(self, obsolete: Obsolete) -> Self {
        Self { obsolete, ..self }
    }

    /// The trees of a Newick or NEXUS source, one at a time. Nodes are numbered in preorder, and
    /// labels are names.
    pub fn trees<R: Read + Send>(self, name: &str, source: R) -> Result<Trees<R>> {
        host::run(usize::MAX, || self.start(name, source))
    }

    fn start<R: Read>(self, name: &str, source: R) -> Result<Trees<R>> {
        let reader = TreeReader::new(name, source, self.encoding)?.with_dialect(self.dialect);
        Ok(Trees { reader, method: self.method })
    }

    /// The one tree of such a source.
    pub fn tree(self, name: &str, source: impl Read + Send) -> Result<Tree> {
        host::run(usize::MAX, || self.only_tree(name, source))
    }

    /// The one tree in the bytes of a text.
    pub fn tree_in(self, text: &[u8]) -> Result<Tree> {
        host::run(text.len() / 8, || self.only_tree("the text", text))
    }

    /// The one tree in a file.
    pub fn open_tree(self, path: impl AsRef<Path>) -> Result<Tree> {
        self.tree(&path.as_ref().display().to_string(), File::open(&path)?)
    }

    fn only_tree(self, name: &str, source: impl Read) -> Result<Tree> {
        let mut trees = self.start(name, source)?;
        let parts = trees.reader.read_only_tree()?;
        trees.index(parts)
    }

    /// The taxonomy in an NCBI taxdump: a folder, or a tar, gzipped tar or zip archive. Ids are
    /// taxids, and names are scientific names. Only `nodes.dmp` is required.
    pub fn open_taxdump(self, path: impl AsRef<Path>) -> Result<Taxonomy> {
        let path = path.as_ref();
        host::run(usize::MAX, || Taxdump::open(path, self.encoding, !self.skips_synonyms))
            .map(taxonomy)
    }

    /// The same for an archive that is read from a stream.
    pub fn taxdump(self, name: &str, source: impl Read + Send) -> Result<Taxonomy> {
        host::run(usize::MAX, || Taxdump::read(name, source, self.encoding, !self.skips_synonyms))
            .map(taxonomy)
    }
}

fn taxonomy(dump: Taxdump) -> Taxonomy {
    Taxonomy(Tree { index: dump.taxonomy, warnings: dump.warnings })
}

/// The trees of a source. It holds one at a time, and ends at the first error.
pub struct Trees<R> {
    reader: TreeReader<R>,
    method: TreeMethod,
}

impl<R: Read> Trees<R> {
    fn index(&mut self, parts: TreeParts) -> Result<Tree> {
        Ok(Tree { index: parts.index(self.method)?, warnings: self.take_warnings() })
    }

    /// The warnings that no tree has carried, which are about what follows the last one.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.reader.take_warnings()
    }
}

impl<R: Read + Send> Iterator for Trees<R> {
    type Item = Result<Tree>;

    fn next(&mut self) -> Option<Result<Tree>> {
        let next = || self.reader.next_tree()?.map(|parts| self.index(parts)).transpose();
        host::run(usize::MAX, next).transpose()
    }
}

impl Tree {
    /// The one tree in a Newick or NEXUS text. Nodes are numbered in preorder. O(its length).
    ///
    /// ```
    /// let tree = concestor::Tree::from_newick("((A:1,B:2):3,C:4);")?;
    /// assert_eq!(tree.distance(tree.find("B")?, tree.find("C")?)?, 9.0);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn from_newick(text: &str) -> Result<Self> {
        Reader::default().encoding(Encoding::Text).tree_in(text.as_bytes())
    }

    /// The forest in Newick, one tree to a line. It reads back with the same labels and lengths. O(n).
    ///
    /// `style` is a [`NewickStyle`], or just its [`NewickLabels`].
    ///
    /// ```
    /// use concestor::files::{NewickStyle, Reader};
    ///
    /// let tree = Reader::default().annotations(true).tree_in(b"(A[&&NHX:S=cat],B);")?;
    /// assert_eq!(tree.to_newick(NewickStyle::default().annotations(true))?, r#"(A[&S="cat"],B);"#);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no comment can hold an annotation, such as one with an unmatched square bracket.
    pub fn to_newick(&self, style: impl Into<NewickStyle>) -> Result<String> {
        let style = style.into();
        let text = host::run(self.len(), || to_newick(&self.index, style))?;
        String::from_utf8(text).map_err(|_| damaged("a label is not UTF-8"))
    }
}
