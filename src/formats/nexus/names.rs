//! From the labels in a NEXUS tree to names: TRANSLATE tables, and the numbers of taxa.

use std::io::Read;

use super::commands::{Token, Tokens};
use crate::error::{Error, Result, check_len};
use crate::formats::newick::{Written, annotate};
use crate::host;
use crate::labels::{Annotations, AnnotationsBuilder, Label, Labels, Lookup, Texts, TextsBuilder};
use crate::mem;

/// Words that can be looked up.
pub struct Words {
    words: Labels,
    lookup: Lookup,
    /// A row that repeats an earlier one.
    pub repeat: Option<usize>,
}

impl Words {
    pub fn new(words: TextsBuilder) -> Result<Self> {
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

/// A list of taxa.
pub struct TaxonList {
    pub names: Words,
    /// By taxon, what the comments after its label say. FigTree keeps its tips' attributes there.
    pub annotations: Option<Annotations>,
}

impl TaxonList {
    /// Reads the rest of a TAXLABELS command.
    pub fn read<R: Read>(tokens: &mut Tokens<R>, keeps_annotations: bool) -> Result<Self> {
        let (mut labels, mut annotations) =
            (TextsBuilder::default(), AnnotationsBuilder::default());
        let mut count = 0;
        loop {
            // A comment belongs to the label that began last.
            let note = &mut |comment: &[u8], has_begun| match count + usize::from(has_begun) {
                begun @ 1.. if keeps_annotations => annotate(&mut annotations, begun - 1, comment),
                _ => Ok(()),
            };
            match tokens.next_annotated_name(note)? {
                Token::Word => {
                    count += 1;
                    check_len(count, "taxa")?;
                    labels.push_utf8(Some(&tokens.word))?;
                }
                Token::Mark(b',') => {}
                _ => break,
            }
        }
        Ok(Self { names: Words::new(labels)?, annotations: annotations.finish(count)? })
    }

    /// Gives each tip of `tree` the annotations of the taxon that `names` says it is. Where a tip has
    /// a key of its own, its own value holds.
    pub fn annotate_tips(&self, tree: &mut Written, names: &Texts) -> Result<()> {
        let Some(of_taxa) = &self.annotations else { return Ok(()) };
        let mut all = AnnotationsBuilder::default();
        for node in 0..names.len() {
            host::poll_at(node)?;
            let name = names.bytes(node).filter(|_| tree.is_tip(node));
            let taxon = name.and_then(|name| self.names.find(name));
            let inherited = taxon.into_iter().flat_map(|taxon| of_taxa.of(taxon as u32));
            let own = tree.annotations.iter().flat_map(|own| own.of(node as u32));
            inherited.chain(own).try_for_each(|pair| all.push(node as u32, pair))?;
        }
        tree.annotations = all.finish(names.len())?;
        Ok(())
    }
}

/// The table of a TRANSLATE command.
pub struct Translation {
    keys: Words,
    lower_case_keys: Words,
    names: Words,
}

impl Translation {
    /// Reads the rest of the command.
    pub fn read<R: Read>(tokens: &mut Tokens<R>) -> Result<Self> {
        let start = tokens.text.mark_location();
        let [mut keys, mut lower_case_keys, mut names] = <[TextsBuilder; 3]>::default();
        let mut token = tokens.next_key()?;
        while token != Token::Mark(b';') {
            keys.push_utf8(Some(&tokens.word))?;
            tokens.word.make_ascii_lowercase();
            lower_case_keys.push_utf8(Some(&tokens.word))?;
            if token != Token::Word || tokens.next_name()? != Token::Word {
                return Err(tokens.text.error_at(0, "expected a key and a name in TRANSLATE"));
            }
            names.push_utf8(Some(&tokens.word))?;
            if tokens.text.skip_blanks()? != Some(b';') {
                let place = "or ';' after a name in TRANSLATE (a name with spaces needs quotes)";
                tokens.expect(b',', place)?;
            }
            token = tokens.next_key()?;
        }
        let keys = Words::new(keys)?;
        if let Some(row) = keys.repeat {
            let cause = format_args!("TRANSLATE gives the key {} twice", keys.words.describe(row));
            return Err(start.error(tokens.text.name(), cause));
        }
        Ok(Self { keys, lower_case_keys: Words::new(lower_case_keys)?, names: Words::new(names)? })
    }

    /// The row of a key. Its letter case does not matter, where that leaves no doubt.
    fn row(&self, label: &[u8]) -> Option<usize> {
        self.keys.find(label).or_else(|| {
            let is_clear =
                self.lower_case_keys.repeat.is_none() && self.names.find(label).is_none();
            is_clear.then(|| self.lower_case_keys.find(&label.to_ascii_lowercase()))?
        })
    }
}

/// The taxa that the numbers in a tree stand for.
#[derive(Clone, Copy)]
pub enum TaxonNumbers<'a> {
    /// The file lists none.
    Absent,
    Listed(&'a TaxonList),
    /// They cannot be known, for the given reason.
    Unknown(&'a str),
}

fn is_digits(label: &[u8]) -> bool {
    label.iter().all(u8::is_ascii_digit)
}

/// Whether the inner labels of a tree are keys. They are usually support values, which may look like
/// keys. So all must be keys that the tree uses once, and, for numbers, no inner node may lack one.
fn inner_labels_are_keys(tree: &Written, translation: &Translation) -> Result<bool> {
    let key = |node| translation.row(tree.label(node)?);
    let nodes = || 0..tree.parents.len();
    let mut uses = mem::zeroed::<u8>(translation.keys.words.len())?;
    nodes().filter_map(key).for_each(|row| uses[row] = uses[row].saturating_add(1));
    let inner = || nodes().filter(|&node| !tree.is_tip(node));
    let may_be_supports = inner().any(|node| tree.label(node).is_some_and(is_digits));
    Ok(inner().all(|node| match tree.label(node) {
        Some(_) => key(node).is_some_and(|row| uses[row] == 1),
        None => !may_be_supports,
    }))
}

/// The name of every node.
pub fn resolve(
    tree: &Written,
    translation: Option<&Translation>,
    numbering: TaxonNumbers,
) -> Result<Texts> {
    let inner_are_keys =
        translation.map_or(Ok(false), |table| inner_labels_are_keys(tree, table))?;
    let mut names = TextsBuilder::with_capacity(tree.parents.len(), 0)?;
    for node in 0..tree.parents.len() {
        host::poll_at(node)?;
        names.push_utf8(match tree.label(node) {
            Some(label) if inner_are_keys || tree.is_tip(node) => {
                Some(name_of(label, translation, numbering)?)
            }
            label => label,
        })?;
    }
    Ok(names.finish())
}

/// The name that a label stands for, as a key, as the number of a taxon, or as itself.
fn name_of<'a>(
    label: &'a [u8],
    translation: Option<&'a Translation>,
    numbering: TaxonNumbers<'a>,
) -> Result<&'a [u8]> {
    if let Some(name) = translation.and_then(|table| table.names.get(table.row(label)?)) {
        return Ok(name);
    }
    let number = str::from_utf8(label).ok().filter(|_| is_digits(label));
    let Some(number) = number.and_then(|digits| digits.parse::<usize>().ok()) else {
        return Ok(label);
    };
    let unlisted =
        || Error::invalid(format!("the tip {number} is in neither TRANSLATE nor the list of taxa"));
    match numbering {
        _ if translation.is_some_and(|table| table.names.find(label).is_some()) => Ok(label),
        TaxonNumbers::Absent if translation.is_none() => Ok(label),
        TaxonNumbers::Absent => Err(unlisted()),
        TaxonNumbers::Listed(taxa) if taxa.names.find(label).is_some() => Ok(label),
        TaxonNumbers::Listed(taxa) => taxa.names.get(number.wrapping_sub(1)).ok_or_else(unlisted),
        TaxonNumbers::Unknown(reason) => {
            Err(Error::invalid(format!("the tip {number} is the number of a taxon, but {reason}")))
        }
    }
}
