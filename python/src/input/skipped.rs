//! A warning for nodes that `unknown="skip"` would pass over only because they are of the wrong kind,
//! such as names where the ids are strings. Every row would silently have no answer.

use concestor::column::{IntColumn, LabelColumn};
use concestor::query::{NodeOutput, Unknown};
use concestor::{Label, Naming};
use pyo3::prelude::*;

use crate::array::Array;
use crate::failure::Result;
use crate::warnings::warn;

/// How many rows of a column are tried at most. They are evenly spaced.
const SAMPLE: usize = 64;

/// The check of one argument.
#[derive(Clone, Copy)]
pub struct Skipped<'a> {
    pub py: Python<'a>,
    pub naming: &'a Naming,
    pub argument: &'a str,
}

impl Skipped<'_> {
    pub fn check_ids(self, ids: &Array) -> Result<()> {
        self.check(&mut sample(ids.len()).map(|row| {
            let mut id = [-1];
            IntColumn::read(ids, row, &mut id, -1);
            Label::Int(id[0])
        }))
    }

    pub fn check_labels(self, labels: &dyn LabelColumn) -> Result<()> {
        self.check(&mut sample(labels.len()).filter_map(|row| {
            let mut label = [None];
            labels.read(row, &mut label);
            label[0]
        }))
    }

    /// Warns if one of `labels` is of the wrong kind, unless one before it is a node. So a column of
    /// the right kind usually costs one lookup.
    pub fn check(self, labels: &mut dyn Iterator<Item = Label>) -> Result<()> {
        for label in labels {
            if self.naming.contains(label)? {
                break;
            }
            if self.is_wrong_kind(label)?
                && let Err(cause) = self.naming.find(label)
            {
                let argument = self.argument;
                let message = format!("unknown=\"skip\" may hide a mistake in {argument}: {cause}");
                return warn(self.py, &[message]);
            }
        }
        Ok(())
    }

    /// Whether a label that stands for no node is of a kind that never could, or would stand for one
    /// if it were taken in another way.
    fn is_wrong_kind(self, label: Label) -> Result<bool> {
        let (naming, ids_are_texts) = (self.naming, self.naming.text_ids().is_some());
        Ok(match label.as_int() {
            Some(-1) => false,
            // The leaves of a Newick tree are often named by numbers, which are not their ids.
            Some(_) => ids_are_texts || naming.ids_are_numbers() && self.is_name(label)?,
            None if ids_are_texts => self.is_name(label)?,
            // Where named nodes are merely numbered, digits would find a node only by chance.
            None if naming.ids_are_numbers() && naming.names().is_some() => false,
            None => match label.as_str().map(str::parse) {
                Some(Ok(id)) => naming.contains(Label::Int(id))?,
                _ => false,
            },
        })
    }

    /// Expected O(1), after O(n) once to build the lookup of names.
    fn is_name(self, label: Label) -> Result<bool> {
        let mut node = [-1];
        self.naming.find_unique_names(&[label], Unknown::Skip, NodeOutput::Numbers(&mut node))?;
        Ok(node[0] >= 0)
    }
}

fn sample(len: usize) -> impl Iterator<Item = usize> {
    (0..len).step_by(len.div_ceil(SAMPLE).max(1))
}
