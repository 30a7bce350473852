//! The annotations of a tree that was read from a file.

use super::Tree;
use crate::api::query::{Count, Query, query};
use crate::error::{Error, Result};
use crate::labels::{Annotations, Label, Texts};
use crate::naming::Naming;
use crate::tree::NONE;

/// One key of a tree's annotations, such as BEAST's `posterior`, with each node's value for it.
///
/// A value costs O(log k) to find, where its node has k annotations.
#[derive(Clone, Copy)]
pub struct Annotation<'a> {
    naming: &'a Naming,
    annotations: &'a Annotations,
    key: u32,
}

impl<'a> Annotation<'a> {
    /// Whether every value is a number. One in quotes is not.
    pub fn is_numeric(self) -> bool {
        self.annotations.is_numeric(self.key)
    }

    /// A node's value as it was written, less any quotes around it.
    pub fn text(self, node: usize) -> Result<Option<&'a str>> {
        let row = self.text_query().one([node])?;
        Ok(row.and_then(|row| str::from_utf8(self.texts().bytes(row)?).ok()))
    }

    /// A node's value: NaN if it has none, or if that is no number.
    pub fn number(self, node: usize) -> Result<f64> {
        self.number_query().one([node])
    }

    /// The column that [`text_query`](Self::text_query) gives rows of.
    #[doc(hidden)]
    pub fn texts(self) -> &'a Texts {
        self.annotations.values()
    }

    /// [`text`](Self::text) as a query, for a row of [`texts`](Self::texts).
    #[doc(hidden)]
    pub fn text_query(self) -> impl Query<1, Count> + 'a {
        query(self.naming, move |[node]| Ok(self.annotations.find(self.key, node).unwrap_or(NONE)))
            .cost(2)
    }

    /// [`number`](Self::number) as a query.
    pub fn number_query(self) -> impl Query<1, f64> + 'a {
        let number = move |node| self.annotations.number(self.key, node);
        query(self.naming, move |[node]| Ok(number(node).unwrap_or(f64::NAN))).cost(4)
    }
}

impl Tree {
    /// The keys of the annotations, in order of first appearance. A tree has any only if it was read
    /// with them.
    pub fn annotation_keys(&self) -> impl Iterator<Item = &str> {
        let keys = self.index.annotations().map(Annotations::keys);
        let key = move |row| str::from_utf8(keys?.bytes(row)?).ok();
        (0..keys.map_or(0, Texts::len)).map(move |row| key(row).unwrap_or_default())
    }

    /// The annotation with a key. O(the number of keys).
    ///
    /// # Errors
    /// If the tree has no such key.
    pub fn annotation(&self, key: &str) -> Result<Annotation<'_>> {
        let row = self.annotation_keys().position(|known| known == key);
        if let (Some(annotations), Some(row)) = (self.index.annotations(), row) {
            return Ok(Annotation { naming: self.naming(), annotations, key: row as u32 });
        }
        let (key, known) = (Label::from(key), self.annotation_keys().take(50).collect::<Vec<_>>());
        Err(Error::invalid(match *known {
            [] => format!(
                "unknown annotation {key}: this tree has none. A support value that is written as a \
                 label, as in (A,B)95, is the node's name. To read the annotations that a file has \
                 in comments, set the option annotations to true"
            ),
            _ => format!("unknown annotation {key}: this tree has {known:?}"),
        }))
    }
}
