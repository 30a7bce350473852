//! The trees of a NEXUS file (Maddison, Swofford and Maddison, 1997).
//!
//! A file is blocks of commands, each ended by `;`. TREE and UTREE hold Newick, whose labels may be
//! keys of the block's TRANSLATE table or numbers of taxa. Commands that bear on neither are skipped.

mod commands;
mod matrix;
mod names;

use std::collections::HashMap;
use std::io::Read;

use super::newick::{Dialect, read_newick};
use super::text::{Location, Text};
use crate::error::{Error, ErrorKind, Result};
use crate::index::TreeParts;
use crate::labels::Label;
use crate::mem::{self, Grow};
use commands::{Token, Tokens};
use matrix::Layout;
use names::{TaxonList, TaxonNumbers, Translation};

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    /// TREES, or NETWORKS where the dialect allows them.
    Trees,
    /// DATA or CHARACTERS.
    Data,
    #[default]
    Other,
}

#[derive(Default)]
struct Block {
    kind: Kind,
    title: Option<Vec<u8>>,
    layout: Layout,
    translation: Option<Translation>,
    /// Which list of taxa this block gives, or has chosen with LINK.
    taxa: Option<usize>,
    /// Why its LINK could not be followed.
    broken_link: Option<String>,
}

/// The state of a NEXUS file between two trees.
#[derive(Default)]
pub struct Nexus {
    block: Option<Block>,
    /// Each list of taxa so far; `None` for a MATRIX whose labels could not be told from its states.
    taxa: Vec<Option<TaxonList>>,
    /// Whether any came from TAXLABELS. A MATRIX is then in no particular order.
    has_taxon_labels: bool,
    /// From a block's title, in lower case, to its list of taxa.
    titles: HashMap<Vec<u8>, usize>,
    /// The same with spaces for underscores, for a LINK that spells no title exactly.
    titles_with_spaces: HashMap<Vec<u8>, usize>,
    has_trees: bool,
    /// Whether a NETWORKS block was skipped.
    has_networks: bool,
}

/// In an unquoted NEXUS word, an underscore stands for a space.
fn with_spaces(title: &[u8]) -> Result<Vec<u8>> {
    mem::collect(title.iter().map(|&byte| if byte == b'_' { b' ' } else { byte }))
}

fn in_lower_case(word: &[u8]) -> Result<Vec<u8>> {
    mem::collect(word.iter().map(u8::to_ascii_lowercase))
}

impl Nexus {
    /// The next tree, and where it starts.
    pub fn next_tree<R: Read>(
        &mut self,
        text: &mut Text<R>,
        dialect: Dialect,
    ) -> Result<Option<(Location, TreeParts)>> {
        let tokens = &mut Tokens { text, word: Vec::new(), keep_brackets: dialect.keep_brackets };
        while self.read_command_name(tokens)? {
            let kind = self.block.as_ref().map(|block| block.kind);
            match (&*tokens.word, kind) {
                (b"#nexus", None) => {}
                (b"begin", _) => self.begin_block(tokens, dialect)?,
                (b"end" | b"endblock", _) => self.end_block()?,
                (b"tree" | b"utree" | b"network", Some(Kind::Trees)) => {
                    return self.read_tree(tokens, dialect).map(Some);
                }
                (_, Some(_)) => self.read_other_command(tokens, dialect)?,
                (word, None) => {
                    let word = Label::Text(word);
                    let cause = format_args!("expected BEGIN, but found {word} outside any block");
                    return Err(tokens.text.error_at(0, cause));
                }
            }
        }
        if self.block.is_some() {
            const CAUSE: &str = "the file ends before the END of a block: is it truncated";
            if !self.has_trees {
                return Err(text.error_here(format_args!("{CAUSE}?")));
            }
            text.warn_once("no end", 0, |_| format!("{CAUSE}, or still being written?"));
        } else if self.has_networks && !self.has_trees {
            let cause = "there is no tree in it, but a network; read it with Dag::from_newick";
            return Err(text.error_here(cause));
        }
        Ok(None)
    }

    /// Reads the first word of the next command, in lower case. Returns false at the end of the text.
    fn read_command_name<R: Read>(&self, tokens: &mut Tokens<R>) -> Result<bool> {
        let takes_remarks = self.block.as_ref().is_none_or(|block| block.kind == Kind::Trees);
        loop {
            tokens.text.skip_blanks()?;
            if tokens.text.skip_byte_order_mark()?
                || (takes_remarks && tokens.text.skip_remark()?)
            {
                continue;
            }
            match tokens.next()? {
                Token::End => return Ok(false),
                Token::Mark(b';') => continue,
                Token::Mark(mark) => tokens.word.push(mark),
                Token::Word => tokens.word.make_ascii_lowercase(),
            }
            return Ok(true);
        }
    }

    fn begin_block<R: Read>(&mut self, tokens: &mut Tokens<R>, dialect: Dialect) -> Result<()> {
        self.end_block()?;
        tokens.next()?;
        let kind = match &*in_lower_case(&tokens.word)? {
            b"trees" => Kind::Trees,
            b"networks" if dialect.networks => Kind::Trees,
            b"networks" => {
                self.has_networks = true;
                Kind::Other
            }
            b"data" | b"characters" => Kind::Data,
            _ => Kind::Other,
        };
        self.block = Some(Block { kind, ..Block::default() });
        tokens.expect(b';', "after the name of a block")
    }

    fn end_block(&mut self) -> Result<()> {
        if let Some(Block { title: Some(title), taxa: Some(taxa), .. }) = self.block.take() {
            let room = self.titles.try_reserve(1).and(self.titles_with_spaces.try_reserve(1));
            room.map_err(|_| Error::new(ErrorKind::OutOfMemory, "cannot allocate the titles"))?;
            self.titles_with_spaces.insert(with_spaces(&title)?, taxa);
            self.titles.insert(title, taxa);
        }
        Ok(())
    }

    /// Reads the rest of a command that is inside a block and holds no tree.
    fn read_other_command<R: Read>(
        &mut self,
        tokens: &mut Tokens<R>,
        dialect: Dialect,
    ) -> Result<()> {
        let block = self.block.get_or_insert_default();
        match (&*tokens.word, block.kind) {
            (b"translate", Kind::Trees) => block.translation = Some(Translation::read(tokens)?),
            (b"link", Kind::Trees) => self.read_link(tokens)?,
            (b"(", Kind::Trees) => {
                return Err(tokens.text.error_at(0, "expected TREE, a name and '=' before a tree"));
            }
            (b"taxlabels", _) => {
                block.taxa = Some(self.taxa.len());
                self.taxa.try_push(Some(TaxonList::read(tokens, dialect.annotations)?))?;
                self.has_taxon_labels = true;
            }
            (_, Kind::Trees) => tokens.skip_command(true)?,
            (b"title", _) => {
                if tokens.next()? == Token::Word {
                    block.title = Some(in_lower_case(&tokens.word)?);
                    tokens.skip_command(false)?;
                }
            }
            (b"dimensions" | b"format", _) => block.layout.read(tokens)?,
            (b"matrix", Kind::Data) if !self.has_taxon_labels => {
                block.taxa = Some(self.taxa.len());
                let names = block.layout.read_taxa(tokens)?;
                self.taxa.try_push(names.map(|names| TaxonList { names, annotations: None }))?;
            }
            (b"matrix", _) => matrix::skip_rest(tokens)?,
            _ => tokens.skip_command(false)?,
        }
        Ok(())
    }

    /// `LINK TAXA = title;` says whose numbers the trees use.
    fn read_link<R: Read>(&mut self, tokens: &mut Tokens<R>) -> Result<()> {
        while !tokens.next()?.ends_command() {
            if !tokens.is("taxa") {
                continue;
            }
            tokens.expect(b'=', "after LINK TAXA")?;
            if tokens.next()? != Token::Word {
                let cause = "expected the title of a block after LINK TAXA =";
                return Err(tokens.text.error_at(0, cause));
            }
            let title = in_lower_case(&tokens.word)?;
            let spaced = with_spaces(&title)?;
            let linked = self.titles.get(&title).or_else(|| self.titles_with_spaces.get(&spaced));
            let block = self.block.get_or_insert_default();
            block.taxa = linked.copied();
            // A block cut out of a larger file keeps its LINK, which matters only to numbered tips.
            block.broken_link = (linked.is_none() && !self.taxa.is_empty()).then(|| {
                let title = Label::Text(&tokens.word);
                format!("LINK TAXA names {title}, and no block of taxa before it has that title")
            });
        }
        Ok(())
    }

    fn read_tree<R: Read>(
        &mut self,
        tokens: &mut Tokens<R>,
        dialect: Dialect,
    ) -> Result<(Location, TreeParts)> {
        let start = tokens.text.mark_location();
        loop {
            match tokens.next()? {
                Token::Mark(b'=') => break,
                token if token.ends_command() => {
                    return Err(tokens.text.error_at(0, "expected '=' and a tree after TREE"));
                }
                _ => {}
            }
        }
        let text = &mut *tokens.text;
        let mut tree = read_newick(text, dialect)?;
        if !tree.terminated {
            return Err(text.error_here("the file ends inside a TREE command: is it truncated?"));
        }
        self.has_trees = true;
        let translation = self.block.as_ref().and_then(|block| block.translation.as_ref());
        let names = names::resolve(&tree, translation, self.numbering());
        let names = names.map_err(|error| start.locate(text.name(), error))?;
        if let TaxonNumbers::Listed(taxa) = self.numbering() {
            taxa.annotate_tips(&mut tree, &names)?;
        }
        Ok((start, tree.into_parts(Some(names))?))
    }

    /// The taxa that the current block's trees may give by number.
    fn numbering(&self) -> TaxonNumbers<'_> {
        let block = self.block.as_ref();
        if let Some(reason) = block.and_then(|block| block.broken_link.as_ref()) {
            return TaxonNumbers::Unknown(reason);
        }
        match block.and_then(|block| self.taxa.get(block.taxa?)).or(self.taxa.last()) {
            None => TaxonNumbers::Absent,
            Some(Some(taxa)) => TaxonNumbers::Listed(taxa),
            Some(None) => TaxonNumbers::Unknown(
                "the taxa cannot be read from the MATRIX, whose rows do not fit its DIMENSIONS and \
                 FORMAT; add a TAXA block",
            ),
        }
    }
}
