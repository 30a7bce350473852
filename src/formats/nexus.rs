//! The trees of a NEXUS file (Maddison, Swofford and Maddison, 1997).
//!
//! A file is blocks of commands, each ended by `;`. TREE and UTREE hold Newick, whose labels may be
//! keys of the block's TRANSLATE table or numbers of taxa. Every other command is skipped.

use std::io::Read;

use super::newick::Written;
use super::text::{Location, Text};
use super::tokens::is_quote;
use crate::error::{Error, Result};
use crate::index::TreeParts;
use crate::labels::{Label, Labels, Lookup, Texts, TextsBuilder};
use crate::mem::{self, Grow};

/// The bytes that are tokens by themselves in a command.
const PUNCTUATION: &[u8] = b";,=(*";
/// The same in a list of names, where programs leave all else unquoted.
const LIST_PUNCTUATION: &[u8] = b";,";

#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// A word or a quoted string.
    Word,
    Mark(u8),
    End,
}

/// Words that can be looked up.
struct Words {
    words: Labels,
    lookup: Lookup,
    /// A row that repeats an earlier one.
    repeat: Option<usize>,
}

impl Words {
    fn new(words: TextsBuilder) -> Result<Self> {
        let (words, mut repeat) = (Labels::Texts(words.finish()), None);
        let lookup = Lookup::new(&words, |row, first| {
            repeat = repeat.or((row != first).then_some(row as usize));
            Ok(())
        })?;
        Ok(Self { words, lookup, repeat })
    }

    fn find(&self, word: &[u8]) -> Option<usize> {
        let row = self.lookup.find(&self.words, Label::Text(word)) as usize;
        (row < self.words.len()).then_some(row)
    }

    fn get(&self, row: usize) -> Option<&[u8]> {
        self.words.texts()?.bytes(row)
    }
}

/// The table of a TRANSLATE command.
struct Translation {
    keys: Words,
    lower_case_keys: Words,
    names: Words,
}

impl Translation {
    /// The row of a key. Its letter case does not matter, where that leaves no doubt.
    fn row(&self, label: &[u8]) -> Option<usize> {
        self.keys.find(label).or_else(|| {
            let is_clear =
                self.lower_case_keys.repeat.is_none() && self.names.find(label).is_none();
            is_clear.then(|| self.lower_case_keys.find(&label.to_ascii_lowercase()))?
        })
    }
}

struct Block {
    holds_trees: bool,
    title: Vec<u8>,
    translation: Option<Translation>,
    /// Which list of taxa a LINK chose.
    linked: Option<usize>,
}

/// The state of a NEXUS file between two trees.
#[derive(Default)]
pub struct Nexus {
    block: Option<Block>,
    /// Each TAXLABELS so far, with its block's title.
    taxa: Vec<(Vec<u8>, Words)>,
    /// The text of the last [`Token::Word`].
    word: Vec<u8>,
}

impl Nexus {
    /// The next tree, and where it starts.
    pub fn next_tree<R: Read>(
        &mut self,
        text: &mut Text<R>,
    ) -> Result<Option<(Location, TreeParts)>> {
        loop {
            text.skip_blanks()?;
            text.skip_byte_order_mark()?;
            match self.token(text, PUNCTUATION)? {
                Token::End if self.block.is_some() => {
                    return Err(text
                        .error_here("the file ends before the END of a block: is it truncated?"));
                }
                Token::End => return Ok(None),
                Token::Mark(b';') => continue,
                Token::Mark(mark) => self.word = vec![mark],
                Token::Word => self.word.make_ascii_lowercase(),
            }
            match (&*self.word, self.block.as_ref().map(|block| block.holds_trees)) {
                (b"#nexus", None) => {}
                (b"begin", _) => {
                    self.token(text, PUNCTUATION)?;
                    let holds_trees = self.word.eq_ignore_ascii_case(b"trees");
                    self.expect(text, b';', "after the name of a block")?;
                    self.block = Some(Block {
                        holds_trees,
                        title: Vec::new(),
                        translation: None,
                        linked: None,
                    });
                }
                (b"end" | b"endblock", _) => self.block = None,
                (b"tree" | b"utree", Some(true)) => return self.tree(text).map(Some),
                (b"translate", Some(true)) => self.translate(text)?,
                (b"link", Some(true)) => self.link(text)?,
                (b"taxlabels", Some(_)) => self.taxon_labels(text)?,
                (b"title", Some(false)) => {
                    if let (Token::Word, Some(block)) =
                        (self.token(text, PUNCTUATION)?, &mut self.block)
                    {
                        block.title.clone_from(&self.word);
                        self.skip_command(text, false)?;
                    }
                }
                (b"(", Some(true)) => {
                    return Err(text.error_at(0, "expected TREE, a name and '=' before a tree"));
                }
                (_, Some(holds_trees)) => self.skip_command(text, holds_trees)?,
                (word, None) => {
                    let word = Label::Text(word);
                    return Err(text.error_at(
                        0,
                        format_args!("expected BEGIN, but found {word} outside any block"),
                    ));
                }
            }
        }
    }

    /// Reads a token, and leaves the mark at its start.
    fn token<R: Read>(&mut self, text: &mut Text<R>, punctuation: &[u8]) -> Result<Token> {
        self.word.clear();
        match text.skip_blanks()? {
            None => return Ok(Token::End),
            Some(byte) if punctuation.contains(&byte) => {
                text.advance(1);
                return Ok(Token::Mark(byte));
            }
            Some(quote) if is_quote(quote) => {
                // Only a list of names has escapes. Elsewhere a backslash may end a path.
                text.read_quoted(quote, punctuation == LIST_PUNCTUATION, &mut self.word)?
            }
            Some(_) => {
                let ends = |byte: &u8| {
                    byte.is_ascii_whitespace() || *byte == b'[' || punctuation.contains(byte)
                };
                text.seek(|rest| rest.iter().position(ends))?;
                self.word.try_extend(text.marked())?;
            }
        }
        Ok(Token::Word)
    }

    fn expect<R: Read>(&mut self, text: &mut Text<R>, mark: u8, place: &str) -> Result<()> {
        if text.skip_blanks()? != Some(mark) {
            return Err(text.error_here(format_args!(
                "expected {:?} {place}, but found {}",
                mark as char,
                text.found()
            )));
        }
        text.advance(1);
        Ok(())
    }

    /// Skips through the next `;`. In a TREES block it will not skip what may be a tree.
    fn skip_command<R: Read>(&mut self, text: &mut Text<R>, among_trees: bool) -> Result<()> {
        loop {
            match self.token(text, PUNCTUATION)? {
                Token::Mark(b';') | Token::End => return Ok(()),
                Token::Mark(b'(') if among_trees => {
                    return Err(
                        text.error_at(0, "this looks like a tree, but its command is not TREE")
                    );
                }
                _ => {}
            }
        }
    }

    fn taxon_labels<R: Read>(&mut self, text: &mut Text<R>) -> Result<()> {
        let mut labels = TextsBuilder::default();
        loop {
            match self.token(text, LIST_PUNCTUATION)? {
                Token::Word => labels.push_utf8(Some(&self.word))?,
                Token::Mark(b',') => {}
                _ => break,
            }
        }
        let title = self.block.as_ref().map(|block| block.title.clone());
        self.taxa.try_push((title.unwrap_or_default(), Words::new(labels)?))
    }

    /// `LINK TAXA = title;` says whose numbers the trees use.
    fn link<R: Read>(&mut self, text: &mut Text<R>) -> Result<()> {
        while !matches!(self.token(text, PUNCTUATION)?, Token::Mark(b';') | Token::End) {
            if self.word.eq_ignore_ascii_case(b"taxa") {
                self.expect(text, b'=', "after LINK TAXA")?;
                if self.token(text, PUNCTUATION)? != Token::Word {
                    return Err(text.error_at(0, "expected the title of a block after LINK TAXA ="));
                }
                let linked =
                    self.taxa.iter().rposition(|(title, _)| title.eq_ignore_ascii_case(&self.word));
                self.block.iter_mut().for_each(|block| block.linked = linked);
            }
        }
        Ok(())
    }

    fn translate<R: Read>(&mut self, text: &mut Text<R>) -> Result<()> {
        let start = text.mark_location();
        let [mut keys, mut lower_case_keys, mut names] = <[TextsBuilder; 3]>::default();
        let mut token = self.token(text, LIST_PUNCTUATION)?;
        while token != Token::Mark(b';') {
            keys.push_utf8(Some(&self.word))?;
            self.word.make_ascii_lowercase();
            lower_case_keys.push_utf8(Some(&self.word))?;
            if token != Token::Word || self.token(text, LIST_PUNCTUATION)? != Token::Word {
                return Err(text.error_at(0, "expected a key and a name in TRANSLATE"));
            }
            names.push_utf8(Some(&self.word))?;
            if text.skip_blanks()? != Some(b';') {
                self.expect(
                    text,
                    b',',
                    "or ';' after a name in TRANSLATE (a name with spaces needs quotes)",
                )?;
            }
            token = self.token(text, LIST_PUNCTUATION)?;
        }
        let (keys, names) = (Words::new(keys)?, Words::new(names)?);
        if let Some(row) = keys.repeat {
            let key = keys.words.describe(row);
            return Err(
                start.error(text.name(), format_args!("TRANSLATE gives the key {key} twice"))
            );
        }
        if let Some(block) = &mut self.block {
            block.translation =
                Some(Translation { keys, lower_case_keys: Words::new(lower_case_keys)?, names });
        }
        Ok(())
    }

    fn tree<R: Read>(&mut self, text: &mut Text<R>) -> Result<(Location, TreeParts)> {
        let start = text.mark_location();
        loop {
            match self.token(text, PUNCTUATION)? {
                Token::Mark(b'=') => break,
                Token::Mark(b';') | Token::End => {
                    return Err(text.error_at(0, "expected '=' and a tree after TREE"));
                }
                _ => {}
            }
        }
        let written = text.read_newick()?;
        if !written.terminated {
            return Err(text.error_here("the file ends inside a TREE command: is it truncated?"));
        }
        let names = self.names(&written).map_err(|error| start.locate(text.name(), error))?;
        Ok((start, written.into_parts(Some(names))?))
    }

    /// The name of every node.
    fn names(&self, tree: &Written) -> Result<Texts> {
        let block = self.block.as_ref();
        let translation = block.and_then(|block| block.translation.as_ref());
        let taxa = block.and_then(|block| self.taxa.get(block.linked?)).or(self.taxa.last());
        let taxa = taxa.map(|(_, taxa)| taxa);
        let key = |node| translation?.row(tree.label(node)?);
        let nodes = || 0..tree.parents.len();

        // Inner labels are usually support values, which may look like keys. They are taken for
        // keys only if all are keys that the tree uses once, and, for numbers, no node lacks one.
        let mut uses = mem::zeroed::<u8>(translation.map_or(0, |table| table.keys.words.len()))?;
        nodes().filter_map(key).for_each(|row| uses[row] = uses[row].saturating_add(1));
        let inner = || nodes().filter(|&node| !tree.is_tip(node));
        let is_number = |label: &[u8]| label.iter().all(u8::is_ascii_digit);
        let may_be_supports = inner().any(|node| tree.label(node).is_some_and(is_number));
        let inner_are_keys = inner().all(|node| match tree.label(node) {
            Some(_) => key(node).is_some_and(|row| uses[row] == 1),
            None => !may_be_supports,
        });

        let mut names = TextsBuilder::with_capacity(tree.parents.len(), 0)?;
        for node in nodes() {
            let label = tree.label(node);
            let is_name = |label| {
                [taxa, translation.map(|table| &table.names)]
                    .into_iter()
                    .flatten()
                    .any(|known| known.find(label).is_some())
            };
            let number = label.filter(|label| is_number(label) && !is_name(label));
            let number =
                number.and_then(|digits| str::from_utf8(digits).ok()?.parse::<usize>().ok());
            names.push_utf8(match (key(node), number) {
                _ if !tree.is_tip(node) && !inner_are_keys => label,
                (Some(row), _) => translation.and_then(|table| table.names.get(row)),
                (None, Some(number)) if translation.is_some() || taxa.is_some() => {
                    let numbered = taxa.and_then(|taxa| taxa.get(number.checked_sub(1)?));
                    let cause =
                        || format!("the tip {number} is in neither TRANSLATE nor TAXLABELS");
                    Some(numbered.ok_or_else(|| Error::invalid(cause()))?)
                }
                _ => label,
            })?;
        }
        Ok(names.finish())
    }
}
