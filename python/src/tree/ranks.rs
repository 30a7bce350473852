//! Ranks as an argument, and what `at_ranks` and `to_lineages` return.

use concestor::__private::{Grow, prefetch_address, with_capacity, zeroed};
use concestor::query::{NodeOutput, Unknown};
use concestor::{Taxonomy, Texts};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::ask::NodeArray;
use crate::failure::{Failure, Result, guarded};
use crate::input::{Input, NodeInput};
use crate::objects::new_objects;
use crate::warnings::warn;
use crate::{Object, output};

/// Reads the argument `ranks`. One string is one rank.
pub fn names(ranks: &Object) -> Result<Vec<String>> {
    let mut names = Vec::new();
    let mut push = |row, rank: &Object| {
        let wrong = |_| Failure::wrong_type(format!("ranks[{row}]"), "a string", rank);
        names.push(rank.cast::<PyString>().map_err(wrong)?.to_str()?.into());
        Ok(())
    };
    match Input::new(ranks, "ranks")? {
        Input::Scalar(rank) => push(0, &rank)?,
        Input::Objects(ranks) => ranks.for_each(push)?,
        Input::Numbers(..) => return Err(Failure::wrong_type("ranks", "strings", ranks)),
    }
    Ok(names)
}

/// Warns if `ranks` are asked of a taxonomy in which no taxon has one.
#[inline]
pub fn warn_if_unranked(py: Python, taxonomy: &Taxonomy, ranks: &[impl AsRef<str>]) -> Result<()> {
    let known = taxonomy.rank_names()?;
    let is_rank = |rank: &str| !rank.eq_ignore_ascii_case("no rank");
    if known.len() != 1
        || known.get(0).is_some_and(|rank| is_rank(&rank))
        || !ranks.iter().any(|rank| is_rank(rank.as_ref()))
    {
        return Ok(());
    }
    let message = "this taxonomy has no ranks, so no taxon has an ancestor of that rank. Pass \
                   ranks= when you build it";
    warn(py, &[message.into()])
}

/// The lineage of each of `nodes`, as a string. `sep`, `prefixes` and `fill` say how it is written.
pub fn lineages<'py>(
    taxonomy: &Taxonomy,
    nodes: &Object<'py>,
    ranks: Option<&[&str]>,
    (sep, prefixes, fill): (&str, bool, &str),
    unknown: Unknown,
) -> Result<Object<'py>> {
    let (py, naming) = (nodes.py(), taxonomy.naming());
    let nodes = NodeInput::new(naming, nodes, "nodes", unknown)?;
    let nodes = NodeArray::new(naming, nodes, "nodes", unknown)?;
    let (len, shape) = (nodes.array.layout().len(), nodes.array.layout().shape());
    output::check_fits(len as u128 * 28, shape)?;
    let mut rows = zeroed(len)?;
    let (strings, warnings) =
        guarded(|| taxonomy.to_lineages(nodes.nodes(), ranks, sep, prefixes, fill, &mut rows))?;
    warn_if_unranked(py, taxonomy, ranks.unwrap_or_default())?;
    warn(py, &warnings)?;
    match shape {
        [] => output::text(py, strings.bytes(rows[0] as usize)),
        _ => shared_strings(py, &strings, &rows, shape),
    }
}

/// The same strings, borrowed.
pub fn borrowed(ranks: &Option<Vec<String>>) -> Option<Vec<&str>> {
    ranks.as_ref().map(|all| all.iter().map(|rank| &**rank).collect())
}

/// From each of `ranks` to the names or ids of the ancestors of `nodes`.
pub fn table<'py>(
    taxonomy: &Taxonomy,
    nodes: &Object<'py>,
    ranks: &[String],
    labels: &str,
    unknown: Unknown,
) -> Result<Object<'py>> {
    let (py, naming, no_names) = (nodes.py(), taxonomy.naming(), Default::default());
    // The strings that answers are rows of; `None` if they are integer ids.
    let texts = match labels {
        "names" => Some(naming.names().unwrap_or(&no_names)),
        "ids" => naming.text_ids(),
        _ => {
            let cause = format!("labels must be \"names\" or \"ids\", not {labels:?}");
            return Err(Failure::value(cause));
        }
    };
    let nodes = NodeInput::new(naming, nodes, "nodes", unknown)?;
    let nodes = NodeArray::new(naming, nodes, "nodes", unknown)?;
    let (len, shape) = (nodes.array.layout().len(), nodes.array.layout().shape());
    output::check_fits(len as u128 * (ranks.len() as u128 + 2) * 8, shape)?;
    let (rows, table) = (guarded(|| taxonomy.at_ranks(nodes.nodes()))?, PyDict::new(py));
    let mut ancestors = zeroed(if texts.is_some() || shape.is_empty() { len } else { 0 })?;
    for rank in ranks {
        if texts.is_none() && !shape.is_empty() {
            table.set_item(rank, output::ids(py, naming, shape, |out| rows.column(rank, out))?)?;
            continue;
        }
        guarded(|| rows.column(rank, NodeOutput::Numbers(&mut ancestors)))?;
        let only = ancestors.first().and_then(|&node| usize::try_from(node).ok());
        let column = match (texts, shape) {
            (None, _) => output::id(py, naming, only)?,
            (Some(texts), []) => output::text(py, only.and_then(|node| texts.bytes(node)))?,
            (Some(texts), _) => shared_strings(py, texts, &ancestors, shape)?,
        };
        table.set_item(rank, column)?;
    }
    warn_if_unranked(py, taxonomy, ranks)?;
    Ok(table.into_any())
}

/// An array of the given rows of `texts`, with `None` for -1.
///
/// A rank has few taxa, so in a long column each string is made once, in the order of `texts`. A
/// bitmap marks those needed, and a row's string is then found by counting the marks before it.
fn shared_strings<'py>(
    py: Python<'py>,
    texts: &Texts,
    rows: &[i64],
    shape: &[usize],
) -> Result<Object<'py>> {
    if rows.len() < texts.len() / 64 + 64 {
        return output::texts(py, texts, shape, |out| {
            out.copy_from_slice(rows);
            Ok(())
        });
    }
    let place = |row: i64| {
        let row = (row as usize).min(texts.len());
        (row / 64, 1u64 << (row % 64))
    };
    let mut marks = zeroed::<u64>(texts.len() / 64 + 1)?;
    rows.iter().map(|&row| place(row)).for_each(|(word, bit)| marks[word] |= bit);

    let (mut marks_before, mut strings) = (with_capacity(marks.len())?, Vec::new());
    for (word, mut bits) in marks.iter().copied().enumerate() {
        if word % 1024 == 0 {
            py.check_signals()?;
        }
        marks_before.push(strings.len());
        while bits != 0 {
            let row = 64 * word + bits.trailing_zeros() as usize;
            strings.try_push(output::text(py, texts.bytes(row))?)?;
            bits &= bits - 1;
        }
    }
    let string = |&row: &i64| {
        let (word, bit) = place(row);
        &strings[marks_before[word] + (marks[word] & (bit - 1)).count_ones() as usize]
    };
    // Each new reference writes to its string, so a chunk's strings are loaded together.
    let chunks = rows.chunks(64).flat_map(|chunk| {
        let mut found = [None; 64];
        chunk.iter().zip(&mut found).for_each(|(row, found)| *found = Some(string(row)));
        found.iter().flatten().for_each(|string| prefetch_address(string.as_ptr()));
        found.into_iter().flatten()
    });
    new_objects(py, shape, chunks.map(|string| Ok(string.clone())))
}
