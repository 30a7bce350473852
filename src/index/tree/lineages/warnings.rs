//! Signs that lineages were not read as their author meant.

use super::{ROOT, Trie, is_ranked};
use crate::error::Result;
use crate::host;
use crate::index::tree::dialect::{
    before_confidence, letters_of_rank, rank_of_letters, split_short_prefix,
};
use crate::labels::{Codes, Label, Labels, TextsBuilder};
use crate::naming::is_blank;

/// The letters of a rank's prefix. Tools call Bacteria a domain, a superkingdom or a kingdom, so
/// those three are alike.
fn kind_of_rank(rank: &str) -> Option<&'static str> {
    letters_of_rank(rank).map(|letters| if letters == "k" { "d" } else { letters })
}

/// The separator in a name such as `d:Bacteria,p:Bacillota`, which is a lineage that was not split.
fn separator_in(name: &[u8]) -> Option<char> {
    let is_short = |name: &[u8]| split_short_prefix(name.trim_ascii_start()).is_some();
    let (is_long_style, is_short_style) = (is_ranked(name), is_short(name));
    let separates = |&at: &usize| match name[at] {
        b',' | b';' | b'|' => {
            (is_short_style && is_short(&name[at + 1..]))
                || (before_confidence(&name[..at]).is_some() && at + 1 < name.len())
        }
        b'\t' | b' ' | b'.' | b'/' | b'>' => is_long_style && is_ranked(&name[at + 1..]),
        _ => false,
    };
    // The first separator comes early, and a space may only stand beside it.
    let found = (0..name.len().min(256)).filter(separates);
    found.min_by_key(|&at| name[at] == b' ').map(|at| name[at].into())
}

impl Trie<'_> {
    /// At most one warning of each kind. `table_rows` is the number of lineages, if they were the
    /// rows of a table. O(n).
    pub fn warnings(&self, table_rows: Option<usize>) -> Result<Vec<String>> {
        let (mut unsplit, mut misranked, mut blanks, mut tops) = (None, None, Vec::new(), 0);
        let kinds: Vec<_> = self.rank_names.iter().map(|rank| kind_of_rank(rank)).collect();
        for node in 1..self.parents.len() {
            host::poll_at(node)?;
            let name = self.name(node);
            let (letters, rest) = self.dialect.split(name);
            if self.parents[node] == ROOT {
                tops += 1;
                unsplit = unsplit.or_else(|| Some((name, separator_in(name)?)));
            }
            // A dot is the current folder, in a path.
            if is_blank(rest) && rest != b"." && blanks.len() < 8 && !blanks.contains(&rest) {
                blanks.push(rest);
            }
            if let Some(given) = kinds[usize::from(self.ranks[node])]
                && letters != given.as_bytes()
                && kind_of_rank(rank_of_letters(letters)).is_some_and(|own| own != given)
            {
                misranked = misranked.or(Some((node, rank_of_letters(letters))));
            }
        }

        let mut warnings = Vec::new();
        if let Some((name, separator)) = unsplit {
            warnings.push(format!(
                "{} was read as one name, but looks like a whole lineage. To split it, give {:?} as \
                 the separator (the option sep)",
                Label::Text(name),
                separator.to_string()
            ));
        }
        // An empty list of missing names says that these are meant.
        if !blanks.is_empty() && !self.dialect.missing.is_some_and(|all| all.labels.is_empty()) {
            let blanks: Vec<_> = blanks.iter().map(|name| Label::Text(name).to_string()).collect();
            warnings.push(format!(
                "{} became a taxon, where lineages can meet. If that stands for an empty rank, list \
                 it among the missing names (the option missing); if it is a name, give an empty list",
                blanks.join(" or ")
            ));
        }
        if let Some((node, own)) = misranked {
            warnings.push(format!(
                "{} has the rank {:?} by its place, but {own:?} by its prefix. The ranks (the option ranks, or a \
                 table's header) go by place: leave an empty field for each rank that a lineage \
                 lacks, or give strings and no ranks, so that the prefixes decide",
                Label::Text(self.name(node)),
                self.rank(node)
            ));
        }
        if table_rows == Some(tops) && tops > 1 && self.are_tops_ids()? {
            warnings.push(format!(
                "the first column differs in every row, so all rows meet only at the root. If it \
                 holds ids, such as {}, leave it out of the lineages and give it as the labels \
                 (the option labels)",
                Label::Text(self.name(1))
            ));
        }
        Ok(warnings)
    }

    /// Whether the root's children, of which there is one for each row, are ids rather than taxa.
    /// They have no rank of a taxon, and the level below them is a top rank or has few names.
    fn are_tops_ids(&self) -> Result<bool> {
        let kind_at = |level: usize| kind_of_rank(self.rank_names.get(level + 1)?);
        if kind_at(0).is_some() || is_ranked(self.name(1)) {
            return Ok(false);
        }
        let mut below = TextsBuilder::default();
        for node in 1..self.parents.len() {
            if self.parents[self.parents[node] as usize] == ROOT {
                below.push_utf8(Some(self.name(node)))?;
            }
        }
        let Codes { of_rows, first_rows } = Codes::new(&Labels::Texts(below.finish()))?;
        let has_few_names = !of_rows.is_empty() && 3 * first_rows.len() <= 2 * of_rows.len();
        Ok(kind_at(1) == Some("d") || has_few_names)
    }
}
