//! How tools write a name in a lineage: with its rank before it, and perhaps a confidence after it.
//!
//! | written as | by |
//! | --- | --- |
//! | `g__Bacillus` | GTDB, Greengenes, MetaPhlAn, UNITE, MGnify and RESCRIPt |
//! | `D_5__Bacillus` | older releases of SILVA for QIIME |
//! | `g:Bacillus(0.99)` | SINTAX |
//! | `g_Bacillus`, and `-_Terrabacteria group` for any minor rank | MMseqs2 |
//! | `Bacillus(99)` | mothur |
//!
//! The last three could be ordinary names, as `t_shirts` and `clade(2)` are. So they count as marks
//! only if most of the input is written that way.

use super::taxa::NO_RANK;
use crate::labels::Label;
use crate::naming::Ids;
use crate::tree::NONE;

/// The ranks that prefixes stand for. A prefix has the first rank listed for it, unless its place in
/// the lineage says otherwise. `sp`, `sc`, `so`, `sf` and `ss` are left out: tools disagree on them.
const PREFIXES: [(&str, &str); 26] = [
    ("s", "species"),
    ("g", "genus"),
    ("f", "family"),
    ("o", "order"),
    ("c", "class"),
    ("p", "phylum"),
    ("k", "kingdom"),
    ("d", "domain"),
    ("t", "strain"),
    ("t", "tribe"),
    ("f", "forma"),
    ("sk", "superkingdom"),
    ("ks", "subkingdom"),
    ("ps", "subphylum"),
    ("pi", "infraphylum"),
    ("cs", "subclass"),
    ("ci", "infraclass"),
    ("co", "cohort"),
    ("os", "suborder"),
    ("oi", "infraorder"),
    ("op", "parvorder"),
    ("fs", "subfamily"),
    ("ts", "subtribe"),
    ("gs", "subgenus"),
    ("sgs", "species subgroup"),
    ("ssb", "subspecies"),
];

/// The rank that the letters of a prefix stand for.
pub fn rank_of_letters(letters: &[u8]) -> &'static str {
    let known = PREFIXES.iter().find(|(known, _)| letters.eq_ignore_ascii_case(known.as_bytes()));
    known.map_or(NO_RANK, |(_, rank)| rank)
}

/// The letters of a rank's prefix, if it has one. A superkingdom is a domain by its older name.
pub fn letters_of_rank(rank: &str) -> Option<&'static str> {
    let rank = trimmed(rank);
    let rank = if rank.eq_ignore_ascii_case("superkingdom") { "domain" } else { rank };
    PREFIXES.iter().find(|(_, known)| known.eq_ignore_ascii_case(rank)).map(|&(letters, _)| letters)
}

/// Splits `g__Bacillus` into `g` and `Bacillus`, and `D_5__Bacillus` into `D_5` and `Bacillus`.
#[inline]
pub fn split_prefix(name: &[u8]) -> Option<(&[u8], &[u8])> {
    if let [b'a'..=b'z', b'_', b'_', rest @ ..] = name {
        return Some((&name[..1], rest));
    }
    let len = name.windows(2).take(5).position(|pair| pair == b"__")?;
    let is_prefix = match &name[..len] {
        [b'D', b'_', level @ ..] => level.iter().all(u8::is_ascii_digit),
        letters => len <= 3 && letters.iter().all(u8::is_ascii_alphabetic),
    };
    is_prefix.then(|| (&name[..len], &name[len + 2..]))
}

/// Splits `g:Bacillus` or `g_Bacillus` into `g` and `Bacillus`.
#[inline]
pub fn split_short_prefix(name: &[u8]) -> Option<(&[u8], &[u8])> {
    let [letter, b':' | b'_', rest @ ..] = name else { return None };
    (!rest.starts_with(b"_") && b"dkpcofgst-".contains(letter)).then(|| (&name[..1], rest))
}

/// `Bacillus` for `Bacillus(99)` or `Bacillus(0.99)`. A confidence is a number from 0 to 100.
pub fn before_confidence(name: &[u8]) -> Option<&[u8]> {
    let open = name.strip_suffix(b")")?;
    let digits = open.iter().rev().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count();
    let (before, number) = open.split_at(open.len() - digits);
    let (before, number) = (before.strip_suffix(b"(")?, str::from_utf8(number).ok()?);
    (number.parse::<f64>().ok()? <= 100.0).then(|| before.trim_ascii_end())
}

/// `text` without the spaces around it, including no-break spaces and a file's byte-order mark.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}')
}

/// The name in a lineage's field, without the spaces around it; `None` for an empty rank.
#[inline(always)]
pub fn name_in(field: &[u8]) -> Option<&[u8]> {
    let name = match field.trim_ascii() {
        name @ ([0x80..=0xff, ..] | [.., 0x80..=0xff]) => {
            str::from_utf8(name).map_or(name, |name| trimmed(name).as_bytes())
        }
        name => name,
    };
    let is_bare_prefix =
        name.ends_with(b"__") && split_prefix(name).is_some_and(|(_, rest)| rest.is_empty());
    (!name.is_empty() && !is_bare_prefix).then_some(name)
}

/// How some lineages are written, as far as those that it has [seen](Self::see) tell.
#[derive(Clone, Copy)]
pub struct Dialect<'a> {
    /// More names that stand for an empty rank.
    pub missing: Option<&'a Ids>,
    /// The names seen; and of those, the ones in lineages that have a confidence on every name, or a
    /// short prefix on every name.
    names: usize,
    with_confidences: usize,
    with_short_prefixes: usize,
}

impl<'a> Dialect<'a> {
    /// The dialect in which every name is as it is written, unless it is `missing`.
    pub fn new(missing: Option<&'a Ids>) -> Self {
        Self { missing, names: 0, with_confidences: 0, with_short_prefixes: 0 }
    }

    /// Whether the way to read `lineage` depends on what has been seen.
    #[inline]
    pub fn matters_to(&self, lineage: &[(usize, impl AsRef<[u8]>)]) -> bool {
        let may_be_marked =
            |name: &[u8]| name.ends_with(b")") || split_short_prefix(name).is_some();
        lineage.iter().any(|(_, name)| may_be_marked(name.as_ref()))
    }

    /// Takes a lineage into account.
    pub fn see(&mut self, lineage: &[(usize, impl AsRef<[u8]>)]) {
        // Classifiers write these without any mark.
        let is_filler = |name: &[u8]| name.ends_with(b"unclassified") || name == b"unknown";
        let names = || {
            let names = lineage.iter().map(|(_, name)| name.as_ref());
            names.filter(|name| !is_filler(name) && !self.is_missing(name))
        };
        let count = names().count();
        let have_confidences = names().all(|name| before_confidence(name).is_some());
        let have_short_prefixes = names().all(|name| split_short_prefix(name).is_some());
        self.names += count;
        self.with_confidences += count * usize::from(have_confidences);
        self.with_short_prefixes += count * usize::from(have_short_prefixes);
    }

    /// The dialect of one of the lineages. Three confidences in a row are no coincidence, even if
    /// most lineages have none.
    #[inline]
    pub fn of(self, lineage: &[(usize, impl AsRef<[u8]>)]) -> Self {
        if self.has_confidences() || lineage.len() < 3 || !lineage[0].1.as_ref().ends_with(b")") {
            return self;
        }
        let mut own = Self::new(self.missing);
        own.see(lineage);
        if own.with_confidences >= 3 { own } else { self }
    }

    fn has_confidences(&self) -> bool {
        2 * self.with_confidences > self.names
    }

    fn has_short_prefixes(&self) -> bool {
        2 * self.with_short_prefixes > self.names
    }

    /// Whether names have marks that only the lineages seen reveal.
    pub fn has_marks(&self) -> bool {
        self.has_confidences() || self.has_short_prefixes()
    }

    fn is_missing(&self, name: &[u8]) -> bool {
        self.missing.is_some_and(|all| all.lookup.find(&all.labels, Label::Text(name)) != NONE)
    }

    /// The letters of a name's prefix, which are none if it has no prefix, and the rest of it.
    pub fn split<'n>(&self, name: &'n [u8]) -> (&'n [u8], &'n [u8]) {
        let short = || split_short_prefix(name).filter(|_| self.has_short_prefixes());
        split_prefix(name).or_else(short).unwrap_or((b"", name))
    }

    /// The name of a taxon, which keeps its prefix but not its confidence; `None` for an empty rank.
    #[inline]
    pub fn taxon<'n>(&self, name: &'n [u8]) -> Option<&'n [u8]> {
        if !self.has_marks() && self.missing.is_none() {
            return Some(name);
        }
        let name = before_confidence(name).filter(|_| self.has_confidences()).unwrap_or(name);
        let (_, rest) = self.split(name);
        (!rest.is_empty() && !self.is_missing(name) && !self.is_missing(rest)).then_some(name)
    }
}
