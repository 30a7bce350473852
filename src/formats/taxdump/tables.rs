//! The four files of a dump, each read into columns. They may come in any order.

use std::collections::HashMap;
use std::io::Read;

use crate::error::{Error, Result, check_len};
use crate::formats::dmp::for_each_row;
use crate::formats::text::{Location, Text};
use crate::labels::TextsBuilder;
use crate::mem::Grow;

/// A file of the dump that is used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Member {
    Nodes,
    Names,
    Merged,
    Deleted,
}

impl Member {
    /// The member at `path`, in any folder and letter case, gzipped or not.
    pub fn of(path: &str) -> Option<Self> {
        let file = path.rsplit(['/', '\\']).next()?.to_ascii_lowercase();
        match file.strip_suffix(".gz").unwrap_or(&file) {
            "nodes.dmp" => Some(Self::Nodes),
            "names.dmp" => Some(Self::Names),
            "merged.dmp" => Some(Self::Merged),
            "delnodes.dmp" => Some(Self::Deleted),
            _ => None,
        }
    }
}

/// The first column of a file, and where each row came from.
#[derive(Default)]
pub struct Taxids {
    /// `None` until the file is met.
    pub file: Option<String>,
    pub ids: Vec<i64>,
    pub lines: Vec<u32>,
}

impl Taxids {
    fn push(&mut self, id: i64, line: usize) -> Result<()> {
        check_len(self.ids.len() + 1, "rows")?;
        self.ids.try_push(id)?;
        self.lines.try_push(u32::try_from(line).unwrap_or(u32::MAX))
    }

    /// The error for something wrong with a row.
    pub fn error(&self, row: usize, cause: impl std::fmt::Display) -> Error {
        Location::of_line(self.lines[row] as usize)
            .error(self.file.as_deref().unwrap_or_default(), cause)
    }
}

/// The classes of name, besides the scientific one, that find a taxon. The others are no names of it:
/// they cite authors or specimens, or name something that it only includes.
const SYNONYM_CLASSES: [&[u8]; 5] =
    [b"synonym", b"equivalent name", b"common name", b"genbank common name", b"genbank synonym"];

/// The other names of taxa.
#[derive(Default)]
pub struct OtherNames {
    pub ids: Vec<i64>,
    pub names: TextsBuilder,
}

impl OtherNames {
    fn push(&mut self, id: i64, name: &[u8]) -> Result<()> {
        if name.is_empty() {
            return Ok(());
        }
        check_len(self.ids.len() + 1, "synonyms")?;
        self.ids.try_push(id)?;
        self.names.push_utf8(Some(name))
    }
}

/// What has been read so far.
#[derive(Default)]
pub struct DumpTables {
    pub nodes: Taxids,
    pub parents: Vec<i64>,
    pub ranks: Vec<u16>,
    pub rank_names: TextsBuilder,
    /// The rows with a scientific name.
    pub named: Taxids,
    pub names: TextsBuilder,
    /// `None` if they are not wanted.
    pub synonyms: Option<OtherNames>,
    pub merged: Taxids,
    pub merged_into: Vec<i64>,
    pub deleted: Taxids,
}

impl DumpTables {
    pub fn new(synonyms: bool) -> Self {
        Self { synonyms: synonyms.then(OtherNames::default), ..Self::default() }
    }

    /// Reads one file.
    pub fn read(&mut self, member: Member, text: Text<impl Read>) -> Result<()> {
        let taxids = match member {
            Member::Nodes => &mut self.nodes,
            Member::Names => &mut self.named,
            Member::Merged => &mut self.merged,
            Member::Deleted => &mut self.deleted,
        };
        if let Some(other) = taxids.file.replace(text.name().into()) {
            return Err(Error::invalid(format!(
                "cannot choose between {other} and {}",
                text.name()
            )));
        }
        match member {
            Member::Nodes => {
                let mut codes: HashMap<Vec<u8>, u16> = HashMap::new();
                // Neighbouring rows mostly have the same rank.
                let mut last: Option<(Vec<u8>, u16)> = None;
                for_each_row::<_, 3>(text, |row| {
                    taxids.push(row.taxid(0)?, row.line)?;
                    self.parents.try_push(row.taxid(1)?)?;
                    let rank = row.fields[2];
                    if let Some((_, code)) = last.as_ref().filter(|(name, _)| name == rank) {
                        return self.ranks.try_push(*code);
                    }
                    if !codes.contains_key(rank) {
                        let code = u16::try_from(codes.len());
                        codes.insert(
                            rank.into(),
                            code.map_err(|_| {
                                row.error(2, "past the limit of 65,536 different ranks")
                            })?,
                        );
                        self.rank_names.push_utf8(Some(rank))?;
                    }
                    let (name, code) = last.get_or_insert_default();
                    rank.clone_into(name);
                    *code = codes[rank];
                    self.ranks.try_push(*code)
                })
            }
            Member::Names => for_each_row::<_, 4>(text, |row| {
                let (id, [_, name, unique_name, class]) = (row.taxid(0)?, row.fields);
                let is_scientific = class.eq_ignore_ascii_case(b"scientific name");
                if is_scientific {
                    taxids.push(id, row.line)?;
                    self.names.push_utf8(Some(name))?;
                }
                let is_synonym = || SYNONYM_CLASSES.iter().any(|of| class.eq_ignore_ascii_case(of));
                match &mut self.synonyms {
                    Some(others) if is_scientific && unique_name != name => {
                        others.push(id, unique_name)
                    }
                    Some(others) if is_synonym() => {
                        others.push(id, name)?;
                        others.push(id, unique_name)
                    }
                    _ => Ok(()),
                }
            }),
            Member::Merged => for_each_row::<_, 2>(text, |row| {
                taxids.push(row.taxid(0)?, row.line)?;
                self.merged_into.try_push(row.taxid(1)?)
            }),
            Member::Deleted => {
                for_each_row::<_, 1>(text, |row| taxids.push(row.taxid(0)?, row.line))
            }
        }
    }
}
