//! Every answer, by dynamic programming. O(n²) to build, O(1) per query.
//!
//! The minimum of `start..stop` is the lesser of the minimum of `start..stop - 1` and the last key.

use super::{Key, Rmq, lesser};
use crate::error::{Error, Result};
use crate::mem::{self, Buf, Table, stored};

/// The most elements or nodes in a full table, which then takes 256 MiB.
const LIMIT: usize = 1 << 14;

/// Refuses a full table over `len` of `what` if it is past the limit.
pub fn check_full_table(len: usize, what: &str) -> Result<()> {
    if len <= LIMIT {
        return Ok(());
    }
    let entry_bytes = if len < 1 << 16 { 2 } else { 4 };
    let size = mem::human_bytes(len as u128 * (len as u128 + 1) / 2 * entry_bytes);
    Err(Error::invalid(format!(
        "method \"full_table\" would need {size} of memory for {len} {what}, and its limit is \
         {LIMIT} {what}; method \"auto\" is as fast in linear memory"
    )))
}

/// The answer for every range.
pub struct FullTable {
    /// A triangle. Row `stop` has an answer for each `start` below it.
    answers: Buf<u16>,
}

stored!([] FullTable { answers });

/// Where row `stop` begins.
fn row(stop: usize) -> usize {
    stop * (stop - 1) / 2
}

impl<K: Key> Rmq<K> for FullTable {
    fn build(keys: &[K]) -> Result<Self> {
        check_full_table(keys.len(), "values")?;
        let mut answers: Vec<u16> = mem::with_capacity(row(keys.len() + 1))?;
        for last in 0..keys.len() {
            for start in 0..last {
                let without_last = answers[row(last) + start];
                answers.push(lesser(keys, without_last.into(), last) as u16);
            }
            answers.push(last as u16);
        }
        Ok(Self { answers: answers.into() })
    }

    fn argmin(&self, _: &[K], start: usize, stop: usize) -> usize {
        self.answers.at(row(stop) + start).into()
    }
}
