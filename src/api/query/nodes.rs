//! Nodes going into a batch: read, looked up and checked a chunk at a time.

use std::str::FromStr;

use crate::api::column::{IntColumn, LabelColumn, exact};
use crate::cpu::Scratch;
use crate::error::{Error, ErrorKind, Result};
use crate::naming::{AMBIGUOUS, Naming};
use crate::parallel::{CHUNK, for_each_chunk};
use crate::tree::NONE;
use crate::{cpu, mem};

/// What to do with an unknown node, a null or -1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknown {
    /// It is an error of the kind [`UnknownNode`](ErrorKind::UnknownNode).
    #[default]
    Raise,
    /// Its row has no answer, and a group does without it. An ambiguous name is still an error.
    Skip,
}

impl FromStr for Unknown {
    type Err = Error;

    #[inline]
    fn from_str(name: &str) -> Result<Self> {
        match name {
            "raise" => Ok(Self::Raise),
            "skip" => Ok(Self::Skip),
            _ => {
                Err(Error::invalid(format!("unknown must be \"raise\" or \"skip\", not {name:?}")))
            }
        }
    }
}

#[derive(Clone, Copy)]
enum NodesGiven<'a> {
    Numbers(&'a dyn IntColumn),
    IntIds(&'a dyn IntColumn),
    Labels(&'a dyn LabelColumn),
    Names(&'a dyn LabelColumn),
}

/// A column of nodes, as an argument of a batch.
#[derive(Clone, Copy)]
pub struct Nodes<'a> {
    source: NodesGiven<'a>,
    unknown: Unknown,
    name: &'a str,
    describe_row: Option<&'a (dyn Fn(usize) -> String + Sync)>,
}

impl<'a> Nodes<'a> {
    fn of(source: NodesGiven<'a>) -> Self {
        Self { source, unknown: Unknown::Raise, name: "node", describe_row: None }
    }

    /// Nodes by their numbers.
    pub fn numbers(column: &'a dyn IntColumn) -> Self {
        Self::of(NodesGiven::Numbers(column))
    }

    /// Nodes by their integer ids.
    pub fn ids(column: &'a dyn IntColumn) -> Self {
        Self::of(NodesGiven::IntIds(column))
    }

    /// Nodes by their ids of either kind. Where ids are integers, a string is a name.
    pub fn labels(column: &'a dyn LabelColumn) -> Self {
        Self::of(NodesGiven::Labels(column))
    }

    /// Nodes by their names, even where ids are strings.
    pub fn names(column: &'a dyn LabelColumn) -> Self {
        Self::of(NodesGiven::Names(column))
    }

    /// Sets what an unknown node means.
    #[must_use]
    pub fn unknown(self, unknown: Unknown) -> Self {
        Self { unknown, ..self }
    }

    /// Sets what an error calls the argument.
    #[must_use]
    #[doc(hidden)]
    pub fn called(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    /// Sets what an error calls each row, in place of the argument's name and the row's position.
    #[must_use]
    #[doc(hidden)]
    pub fn rows_called(self, describe: &'a (dyn Fn(usize) -> String + Sync)) -> Self {
        Self { describe_row: Some(describe), ..self }
    }

    /// The number of rows.
    pub(in crate::api) fn len(&self) -> usize {
        match self.source {
            NodesGiven::Numbers(column) | NodesGiven::IntIds(column) => column.len(),
            NodesGiven::Labels(column) | NodesGiven::Names(column) => column.len(),
        }
    }

    /// The column, if it holds ids and names.
    pub(super) fn label_column(&self) -> Option<&'a dyn LabelColumn> {
        if let NodesGiven::Labels(column) = self.source { Some(column) } else { None }
    }

    /// The same argument, with another column of ids and names.
    pub(super) fn with_labels(self, column: &'a dyn LabelColumn) -> Self {
        Self { source: NodesGiven::Labels(column), ..self }
    }

    /// What an error calls a row.
    #[cold]
    pub(super) fn describe(&self, row: usize) -> String {
        let position = match (self.describe_row, self.source) {
            (Some(describe), _) => return describe(row),
            (_, NodesGiven::Numbers(column) | NodesGiven::IntIds(column)) => column.position(row),
            (_, NodesGiven::Labels(column) | NodesGiven::Names(column)) => column.position(row),
        };
        format!("{} at position {position}", self.name)
    }

    /// The work to find one row's node, counted in constant-time queries.
    pub(in crate::api) fn cost(&self) -> usize {
        if matches!(self.source, NodesGiven::Labels(_) | NodesGiven::Names(_)) { 4 } else { 0 }
    }

    /// Prepares to read the nodes of `naming`.
    #[inline]
    pub(in crate::api) fn reader(self, naming: &'a Naming) -> Result<NodeReader<'a>> {
        let mut reader = NodeReader { nodes: self, naming, dictionary: None };
        if let NodesGiven::Labels(column) | NodesGiven::Names(column) = self.source {
            reader.prepare_labels(column)?;
        }
        Ok(reader)
    }

    /// Every row's node, or [`NONE`] where it is skipped.
    pub(in crate::api) fn collect(self, naming: &Naming) -> Result<Vec<u32>> {
        crate::error::check_len(self.len(), "nodes")?;
        let (reader, mut nodes) = (self.reader(naming)?, mem::zeroed(self.len())?);
        for_each_chunk(&mut nodes, 1 + self.cost(), |first, out| {
            reader.read(first, out).map(drop)
        })?;
        Ok(nodes)
    }
}

/// Room for `len` items, or for a chunk if that is fewer. Only that much is cleared,
/// which matters to a batch of a few rows.
#[inline(always)]
pub(super) fn blank<T: Copy + Default>(scratch: &mut Scratch<T>, len: usize) -> &mut [T] {
    scratch.collect(std::iter::repeat_n(T::default(), len))
}

/// Reads and checks a column of nodes, a chunk at a time.
pub(in crate::api) struct NodeReader<'a> {
    nodes: Nodes<'a>,
    naming: &'a Naming,
    /// For a dictionary-encoded column, what the search for each entry gave, and each row's entry.
    dictionary: Option<(Vec<u32>, &'a dyn IntColumn)>,
}

impl<'a> NodeReader<'a> {
    fn prepare_labels(&mut self, column: &'a dyn LabelColumn) -> Result<()> {
        // The first search builds any table that it needs, so that the threads do not each build it.
        if !column.is_empty() {
            self.search(column, 0, &mut [0])?;
        }
        // A few rows cut from a long column keep its whole dictionary, and are better searched for.
        if let Some((entries, codes)) = column.dictionary()
            && entries.len() <= 2 * column.len()
        {
            let mut found = mem::zeroed(entries.len())?;
            for_each_chunk(&mut found, 4, |first, out| self.search(entries, first, out))?;
            self.dictionary = Some((found, codes));
        }
        Ok(())
    }

    /// Searches for a chunk of labels, with no check of what is found.
    fn search(&self, column: &dyn LabelColumn, first: usize, out: &mut [u32]) -> Result<()> {
        let labels = &mut [None; CHUNK][..out.len()];
        column.read(first, labels);
        match self.nodes.source {
            NodesGiven::Names(_) => self.naming.nodes_with_names(labels, out),
            _ => self.naming.nodes_of(labels, out),
        }
    }

    /// Fills `out`, at most a chunk, with the nodes from `first`. Returns whether all are known; a
    /// skipped one is [`NONE`].
    #[inline]
    pub fn read(&self, first: usize, out: &mut [u32]) -> Result<bool> {
        let (column, are_ids) = match self.nodes.source {
            NodesGiven::Numbers(column) => (column, false),
            NodesGiven::IntIds(column) => (column, true),
            NodesGiven::Labels(column) | NodesGiven::Names(column) => {
                return self.read_labels(column, first, out);
            }
        };
        if !are_ids || self.naming.ids().is_none() {
            column.read_u32(first, out);
            if (cpu::greatest(out) as usize) < self.naming.len() {
                return Ok(true);
            }
        }
        let mut ints = Scratch::default();
        let ints = blank(&mut ints, out.len());
        column.read(first, ints, -1);
        let all_known = match are_ids {
            true => self.naming.nodes_with_int_ids(ints, out),
            false => self.naming.nodes_with_numbers(ints, out),
        };
        if all_known || self.nodes.unknown == Unknown::Skip {
            return Ok(all_known);
        }
        let at = out.iter().position(|&node| node == NONE).unwrap_or(0);
        let int = exact(column, first + at, ints[at]);
        let error = match i64::try_from(int) {
            _ if !are_ids => self.naming.out_of_range(int),
            Ok(id) => self.naming.unknown(id.into()),
            Err(_) => Error::new(ErrorKind::UnknownNode, format!("unknown node {int}")),
        };
        Err(error.about(self.nodes.describe(first + at)))
    }

    fn read_labels(&self, column: &dyn LabelColumn, first: usize, out: &mut [u32]) -> Result<bool> {
        if let Some((found, codes)) = &self.dictionary {
            let entries = &mut [0; CHUNK][..out.len()];
            codes.read(first, entries, -1);
            let node = |entry: i64| found.get(usize::try_from(entry).ok()?).copied();
            entries.iter().zip(&mut *out).for_each(|(&at, out)| *out = node(at).unwrap_or(NONE));
        } else {
            self.search(column, first, out)?;
        }
        let raises = self.nodes.unknown == Unknown::Raise;
        let Some(at) = out.iter().position(|&node| node == AMBIGUOUS || (node == NONE && raises))
        else {
            return Ok(!out.contains(&NONE));
        };
        let (row, mut label) = (first + at, [None]);
        column.read(row, &mut label);
        let error = match (label, self.nodes.source) {
            ([None], _) => {
                let message = format!("unknown node {}", column.describe_missing(row));
                Error::new(ErrorKind::UnknownNode, message)
            }
            ([Some(name)], _) if out[at] == AMBIGUOUS => self.naming.ambiguous(name),
            ([Some(name)], NodesGiven::Names(_)) => self.naming.unknown_name(name),
            ([Some(label)], _) => self.naming.unknown(label),
        };
        Err(error.about(self.nodes.describe(row)))
    }
}

impl Naming {
    /// `number` as a node, if there is such a node.
    #[inline(always)]
    pub(in crate::api) fn check(&self, number: usize) -> Result<u32> {
        if number < self.len() { Ok(number as u32) } else { Err(self.out_of_range(number as i128)) }
    }

    /// [`check`](Self::check) for each of `numbers`.
    #[inline(always)]
    pub(super) fn check_each<const N: usize>(&self, numbers: [usize; N]) -> Result<[u32; N]> {
        numbers.iter().try_for_each(|&number| self.check(number).map(drop))?;
        Ok(numbers.map(|number| number as u32))
    }
}
