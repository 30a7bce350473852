//! Joining the files of a dump into one taxonomy.

use super::Taxdump;
use super::tables::{DumpTables, OtherNames, Taxids};
use crate::error::{Error, Result};
use crate::host;
use crate::index::{Taxa, TreeMethod, TreeParts};
use crate::labels::{Label, Labels, Lookup, Texts};
use crate::mem::{self, Grow};
use crate::naming::Synonyms;
use crate::parallel::CHUNK;
use crate::tree::{NONE, cycle_error, find_cycle};

/// A file's taxids, ready to be looked up.
struct Known {
    ids: Labels,
    lookup: Lookup,
    /// Each row that repeats an earlier taxid, with the first row that has it.
    repeats: Vec<(usize, usize)>,
}

impl Known {
    fn new(ids: Labels) -> Result<Self> {
        let mut repeats = Vec::new();
        let lookup = Lookup::new(&ids, |row, first| match row == first {
            true => Ok(()),
            false => repeats.try_push((row as usize, first as usize)),
        })?;
        Ok(Self { ids, lookup, repeats })
    }

    /// The row of each of `wanted`, or [`NONE`].
    fn rows(&self, wanted: &[i64]) -> Result<Vec<u32>> {
        let mut rows = mem::zeroed(wanted.len())?;
        for (at, (wanted, rows)) in wanted.chunks(CHUNK).zip(rows.chunks_mut(CHUNK)).enumerate() {
            host::poll_at(at * CHUNK)?;
            self.lookup.find_many(&self.ids, wanted.iter().map(|&id| Label::Int(id)), rows);
        }
        Ok(rows)
    }
}

impl DumpTables {
    /// Checks the files against each other, and indexes the tree. Each column is freed as soon as
    /// it has been used, to keep the peak low.
    pub fn assemble(self, dump: &str) -> Result<Taxdump> {
        let Self {
            mut nodes,
            mut parents,
            mut ranks,
            rank_names,
            named,
            names,
            synonyms,
            merged,
            merged_into,
            deleted,
        } = self;
        let Some(file) = nodes.file.clone() else {
            return Err(Error::invalid(format!("{dump}: there is no nodes.dmp in it")));
        };
        if nodes.ids.is_empty() {
            return Err(Error::invalid(format!("{file}: there are no taxa in it")));
        }
        let mut known = Known::new(std::mem::take(&mut nodes.ids).into())?;
        if !known.repeats.is_empty() {
            let mut kept = mem::collect(0..parents.len() as u32)?;
            for &(row, first) in &known.repeats {
                if (parents[row], ranks[row]) != (parents[first], ranks[first]) {
                    let (id, line) = (known.ids.describe(row), nodes.lines[first]);
                    let cause =
                        format_args!("taxid {id} has another parent or rank on line {line}");
                    return Err(nodes.error(row, cause));
                }
                kept[row] = NONE;
            }
            kept.retain(|&row| row != NONE);
            (parents, ranks, nodes.lines) =
                (pick(&parents, &kept)?, pick(&ranks, &kept)?, pick(&nodes.lines, &kept)?);
            known = Known::new(known.ids.select(&kept)?)?;
        }

        let mut warnings = Vec::new();
        let parents = parent_nodes(&known, nodes, parents, &mut warnings)?;
        let names = names_by_node(&known, named, names.finish(), &mut warnings)?;
        let synonyms = match synonyms {
            Some(OtherNames { ids, names }) if !ids.is_empty() => {
                Some(Synonyms::new(names.finish(), known.rows(&ids)?.into()))
            }
            _ => None,
        };
        let merged = final_successors(&known, &merged, &merged_into)?;
        let Taxids { ids: mut deleted, .. } = deleted;
        deleted.sort_unstable();
        let parts = TreeParts {
            parents: parents.into(),
            ids: Some(known.ids),
            names,
            taxa: Some(Taxa::new(ranks, rank_names.finish(), &merged, deleted)?),
            synonyms,
            ..TreeParts::default()
        };
        let taxonomy = parts.index_with(TreeMethod::Auto, Some(known.lookup), None)?;
        Ok(Taxdump { taxonomy, warnings })
    }
}

fn pick<T: Copy>(column: &[T], rows: &[u32]) -> Result<Vec<T>> {
    mem::collect(rows.iter().map(|&row| column[row as usize]))
}

/// Turns the parents' taxids into nodes. A root's parent is itself, or 0.
///
/// A parent with no line is a sign of a truncated file, since a whole one starts with its root. If
/// there is no root, the file is a subset instead, and the taxa without a parent are its tops.
fn parent_nodes(
    known: &Known,
    nodes: Taxids,
    parent_ids: Vec<i64>,
    warnings: &mut Vec<String>,
) -> Result<Vec<u32>> {
    let mut parents = known.rows(&parent_ids)?;
    let (mut has_root, mut first_orphan, mut orphans) = (false, None, 0);
    for (node, parent) in parents.iter_mut().enumerate() {
        if *parent as usize == node || (*parent == NONE && parent_ids[node] == 0) {
            (*parent, has_root) = (NONE, true);
        } else if *parent == NONE {
            first_orphan.get_or_insert(node);
            orphans += 1;
        }
    }
    if let Some(node) = first_orphan {
        let (id, parent) = (known.ids.describe(node), parent_ids[node]);
        let cause = format!("the parent of taxid {id} is {parent}, which has no line");
        if has_root {
            return Err(nodes.error(node, format_args!("{cause}: is the file truncated?")));
        }
        let outcome = match orphans {
            1 => format!("{id} is taken as the root"),
            _ => format!("the {orphans} such taxa are taken as roots of separate trees"),
        };
        warnings.push(nodes.error(node, format_args!("{cause}, so {outcome}")).to_string());
    }
    drop(parent_ids);
    refuse_cycle(&parents, &known.ids, &nodes)?;
    Ok(parents)
}

/// Refuses rows of `file` whose `parents` form a cycle, at the line of one of them.
fn refuse_cycle(parents: &[u32], ids: &Labels, file: &Taxids) -> Result<()> {
    let Some(cycle) = find_cycle(parents)? else { return Ok(()) };
    Err(file.error(cycle[0] as usize, cycle_error(&cycle, |row| ids.describe(row as usize))))
}

fn names_by_node(
    known: &Known,
    named: Taxids,
    names: Texts,
    warnings: &mut Vec<String>,
) -> Result<Option<Texts>> {
    let Some(file) = &named.file else {
        return Ok(None);
    };
    if names.is_empty() {
        let taxa = known.ids.len();
        warnings.push(format!("{file}: {taxa} taxa have no scientific name, as it gives none"));
        return Ok(None);
    }
    // In NCBI's own dumps the two files run in step.
    if matches!(&known.ids, Labels::Ints(ids, _) if **ids == *named.ids) {
        return Ok(Some(names));
    }
    let (mut rows, mut strays) = (mem::filled(known.ids.len(), NONE)?, 0);
    for (row, node) in known.rows(&named.ids)?.into_iter().enumerate() {
        match rows.get_mut(node as usize) {
            None => strays += 1,
            Some(first) if *first == NONE => *first = row as u32,
            Some(first) if names.bytes(*first as usize) == names.bytes(row) => {}
            Some(first) => {
                let (id, line) = (named.ids[row], named.lines[*first as usize]);
                return Err(named.error(
                    row,
                    format_args!("taxid {id} has another scientific name on line {line}"),
                ));
            }
        }
    }
    let nameless = rows.iter().filter(|&&row| row == NONE).count();
    if strays > 0 {
        warnings.push(format!(
            "{file}: {strays} names are of taxids that nodes.dmp lacks, and are left out"
        ));
    }
    if nameless > 0 {
        warnings.push(format!("{file}: {nameless} taxa have no scientific name"));
    }
    names.select(&rows).map(Some)
}

/// Each merged taxid with the end of its chain of merges, sorted. A taxid that is live ends a chain.
fn final_successors(live: &Known, merged: &Taxids, into: &[i64]) -> Result<Vec<(i64, i64)>> {
    let old = Known::new(mem::copied(&merged.ids)?.into())?;
    if let Some(&(row, first)) = old.repeats.iter().find(|&&(row, first)| into[row] != into[first])
    {
        let (id, line) = (merged.ids[row], merged.lines[first]);
        return Err(
            merged.error(row, format_args!("taxid {id} is merged into another on line {line}"))
        );
    }
    // Merges form a forest, in which a row's parent is the row that merges its successor.
    let mut next = old.rows(into)?;
    next.iter_mut()
        .zip(live.rows(into)?)
        .filter(|(_, node)| *node != NONE)
        .for_each(|(next, _)| *next = NONE);
    refuse_cycle(&next, &old.ids, merged)?;
    let mut pairs = mem::collect(merged.ids.iter().copied().zip(into.iter().copied()))?;
    crate::tree::top_down(&next, |node, parent| {
        if let Some(&(_, last)) = pairs.get(parent as usize) {
            pairs[node as usize].1 = last;
        }
    })?;
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}
