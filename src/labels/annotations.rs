//! What a tree file says about its nodes besides names and lengths: `key=value` pairs.
//!
//! The pairs are grouped by node, so memory follows their number and not that of keys times nodes.
//! Values stay text. Whether a key's values are all numbers is decided once, when it is read: a
//! value in quotes is no number, so that the samples `"01"` and `"1"` stay apart.

use super::{Numbering, Texts, TextsBuilder};
use crate::error::{Result, check_len};
use crate::host;
use crate::mem::{self, Buf, Grow, Table, stored};

/// One key of one node, with its value. Both are UTF-8.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub key: &'a [u8],
    pub value: &'a [u8],
    /// Whether the value is text even if it spells a number.
    pub is_text: bool,
}

impl<'a> Pair<'a> {
    /// A pair whose value had no quotes.
    pub fn bare(key: &'a [u8], value: &'a [u8]) -> Self {
        Self { key, value, is_text: false }
    }

    /// Whether the value is a number.
    pub fn is_number(self) -> bool {
        !self.is_text && to_number(self.value).is_some()
    }
}

/// Every node's pairs.
pub struct Annotations {
    /// The distinct keys, in order of first appearance.
    keys: Texts,
    /// By key, 1 if every value is a number.
    is_numeric: Buf<u8>,
    /// By node, where its pairs end.
    ends: Buf<u32>,
    /// By pair, a row of `keys`. They ascend within a node.
    pair_keys: Buf<u32>,
    values: Texts,
}

// This layout is part of the saved format, and lasts.
stored!([] Annotations { keys, is_numeric, ends, pair_keys, values });

/// The number that `text` spells, unless it is an integer too long for a float, such as an id.
fn to_number(text: &[u8]) -> Option<f64> {
    let number: f64 = fast_float2::parse(text).ok()?;
    let is_rounded = number.abs() >= 2f64.powi(53) && text.iter().all(u8::is_ascii_digit);
    (!is_rounded).then_some(number)
}

impl Annotations {
    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The keys, in order of first appearance.
    pub fn keys(&self) -> &Texts {
        &self.keys
    }

    /// Whether every value of a key is a number.
    pub fn is_numeric(&self, key: u32) -> bool {
        self.is_numeric.at(key as usize) == 1
    }

    /// A node's pairs, in the order of the keys.
    pub fn of(&self, node: u32) -> impl Iterator<Item = Pair<'_>> {
        self.pairs(node).filter_map(|pair| {
            let key = self.pair_keys[pair];
            let is_text = !self.is_numeric(key);
            Some(Pair {
                key: self.keys.bytes(key as usize)?,
                value: self.values.bytes(pair)?,
                is_text,
            })
        })
    }

    /// The rows of a node's pairs; none if a corrupt file puts them out of range.
    fn pairs(&self, node: u32) -> std::ops::Range<usize> {
        let start = node.checked_sub(1).map_or(0, |before| self.ends.at(before as usize));
        let pairs = start as usize..self.ends.at(node as usize) as usize;
        if self.pair_keys.get(pairs.clone()).is_some() { pairs } else { 0..0 }
    }

    /// The values, as they were written.
    pub fn values(&self) -> &Texts {
        &self.values
    }

    /// The row of [`values`](Self::values) that a node has for a key. O(log of the node's pairs).
    pub fn find(&self, key: u32, node: u32) -> Option<u32> {
        let pairs = self.pairs(node);
        Some((pairs.start + self.pair_keys[pairs].binary_search(&key).ok()?) as u32)
    }

    /// That value as a number.
    pub fn number(&self, key: u32, node: u32) -> Option<f64> {
        to_number(self.values.bytes(self.find(key, node)? as usize)?)
    }

    /// The annotations of the given nodes, in the given order, with all the same keys.
    pub fn select(&self, nodes: &[u32]) -> Result<Self> {
        let (mut ends, mut pairs) = (mem::with_capacity(nodes.len())?, Vec::new());
        for (step, &node) in nodes.iter().enumerate() {
            host::poll_at(step)?;
            self.pairs(node).try_for_each(|pair| pairs.try_push(pair as u32))?;
            ends.push(pairs.len() as u32);
        }
        Ok(Self {
            keys: self.keys.select(&mem::collect(0..self.keys.len() as u32)?)?,
            is_numeric: mem::copied(&self.is_numeric)?.into(),
            ends: ends.into(),
            pair_keys: mem::collect(pairs.iter().map(|&pair| self.pair_keys[pair as usize]))?
                .into(),
            values: self.values.select(&pairs)?,
        })
    }
}

/// Collects pairs, whose nodes may come in any order.
#[derive(Default)]
pub struct AnnotationsBuilder {
    keys: TextsBuilder,
    /// Finds a key's row. It is made for the first pair, since most trees have none.
    key_rows: Option<Numbering>,
    /// Each pair's node and key.
    pairs: Vec<(u32, u32)>,
    /// By pair, whether its value is a number.
    is_number: Vec<bool>,
    values: TextsBuilder,
}

impl AnnotationsBuilder {
    /// Adds a pair. It replaces an earlier one with the same node and key.
    pub fn push(&mut self, node: u32, pair: Pair) -> Result<()> {
        check_len(self.pairs.len() + 1, "annotations")?;
        host::poll_at(self.pairs.len() + 1)?;
        let key_rows = match &mut self.key_rows {
            Some(key_rows) => key_rows,
            empty => empty.insert(Numbering::with_capacity(0)?),
        };
        let is_key = |row: u32| self.keys.bytes(row as usize) == Some(pair.key);
        let (row, is_new) = key_rows.number(key_rows.hash(0, pair.key), is_key)?;
        if is_new {
            self.keys.push_utf8(Some(pair.key))?;
        }
        self.pairs.try_push((node, row))?;
        self.is_number.try_push(pair.is_number())?;
        self.values.push_utf8(Some(pair.value))
    }

    /// Groups the pairs of `len` nodes, by a counting sort. Gives `None` if there are no pairs.
    pub fn finish(self, len: usize) -> Result<Option<Annotations>> {
        let Self { keys, pairs, is_number, values, .. } = self;
        if pairs.is_empty() {
            return Ok(None);
        }
        let mut ends = mem::zeroed::<u32>(len)?;
        pairs.iter().for_each(|&(node, _)| ends[node as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut order = mem::zeroed::<u32>(pairs.len())?;
        for (pair, &(node, _)) in pairs.iter().enumerate() {
            host::poll_at(pair)?;
            order[ends[node as usize] as usize] = pair as u32;
            ends[node as usize] += 1;
        }

        let key_of = |pair: u32| pairs[pair as usize].1;
        let (mut kept, mut start) = (mem::with_capacity::<u32>(pairs.len())?, 0);
        for (node, end) in ends.iter_mut().enumerate() {
            host::poll_at(node)?;
            let own = &mut order[std::mem::replace(&mut start, *end as usize)..*end as usize];
            crate::sort::sort_rows(own, &key_of);
            let same_key = own.chunk_by(|&a, &b| key_of(a) == key_of(b));
            kept.extend(same_key.filter_map(<[u32]>::last));
            *end = kept.len() as u32;
        }

        let (keys, values) = (keys.finish(), values.finish().select(&kept)?);
        let pair_keys = mem::collect(kept.iter().map(|&pair| key_of(pair)))?;
        let mut is_numeric = mem::filled(keys.len(), 1)?;
        for (step, &pair) in kept.iter().enumerate() {
            host::poll_at(step)?;
            is_numeric[key_of(pair) as usize] &= u8::from(is_number[pair as usize]);
        }
        Ok(Some(Annotations {
            keys,
            is_numeric: is_numeric.into(),
            ends: ends.into(),
            pair_keys: pair_keys.into(),
            values,
        }))
    }
}
