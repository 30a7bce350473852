//! Writing the lineages of taxa as strings.

use memchr::memmem::Finder;

use crate::error::{Error, Result};
use crate::host::{self, Pace};
use crate::index::TreeIndex;
use crate::index::tree::dialect::{letters_of_rank, split_prefix, split_short_prefix};
use crate::labels::{Label, Texts, TextsBuilder};
use crate::mem::{self, Grow};
use crate::tree::NONE;

/// The taxa whose names are fetched together, so that their cache misses overlap.
const BATCH: usize = 32;

/// Writes one string for each of some taxa.
pub struct LineageWriter<'a> {
    tree: &'a TreeIndex,
    /// Ids that are strings serve as names if there are no others.
    names: Option<&'a Texts>,
    separator: Finder<'a>,
    has_prefixes: bool,
    /// The lineage that is being written, with a separator after each field.
    line: Vec<u8>,
    lines: TextsBuilder,
    /// About the first field that has the separator in it.
    warning: Option<String>,
}

impl TreeIndex {
    /// A writer that joins names by `separator`, and adds prefixes such as `g__` if `has_prefixes`.
    pub fn lineage_writer<'a>(
        &'a self,
        separator: &'a str,
        has_prefixes: bool,
    ) -> Result<LineageWriter<'a>> {
        if separator.is_empty() {
            return Err(Error::invalid("the separator must not be empty"));
        }
        Ok(LineageWriter {
            tree: self,
            names: self.naming().names().or(self.naming().text_ids()),
            separator: Finder::new(separator),
            has_prefixes,
            line: Vec::new(),
            lines: TextsBuilder::default(),
            warning: None,
        })
    }
}

impl LineageWriter<'_> {
    /// Writes every level of each of `nodes`. The root is left out, unless there are several.
    pub fn write_levels(&mut self, nodes: &[u32]) -> Result<()> {
        let (tree, taxa) = (self.tree, self.tree.taxa()?);
        let (depths, root) = (tree.depths()?, tree.only_root()?);
        let fields: u128 = nodes.iter().map(|&node| u128::from(depths[node as usize])).sum();
        mem::check_fits(fields * (self.separator.needle().len() as u128 + 1), "the lineages")?;
        let prefix = |node| {
            letters_of_rank(
                str::from_utf8(taxa.rank_names().bytes(taxa.rank(node) as usize)?).ok()?,
            )
        };
        host::run(usize::try_from(fields).unwrap_or(usize::MAX), || {
            let (mut path, mut pace) = (Vec::new(), Pace::default());
            for &node in nodes {
                let climb = std::iter::successors(Some(node), |&node| {
                    Some(tree.parent(node)).filter(|&parent| parent != NONE)
                });
                // The depth ends the climb if a corrupt file has a cycle.
                let climb = climb.take((depths[node as usize] as usize).min(tree.len()) + 1);
                climb.take_while(|&node| node != root).try_for_each(|node| path.try_push(node))?;
                while let Some(node) = path.pop() {
                    pace.advance(1)?;
                    self.push_taxon(node, if self.has_prefixes { prefix(node) } else { None })?;
                }
                self.end_line()?;
            }
            Ok(())
        })
    }

    /// Writes a field for each of `ranks`, with `fill` where a node has no ancestor of that rank.
    pub fn write_ranks(&mut self, nodes: &[u32], ranks: &[&str], fill: &str) -> Result<()> {
        let fields = nodes.len().saturating_mul(ranks.len());
        mem::check_fits(fields as u128 * self.separator.needle().len() as u128, "the lineages")?;
        // For each rank, every node's ancestor of that rank, and the letters of its prefix.
        let mut columns = mem::with_capacity(ranks.len())?;
        for rank in ranks {
            let ancestors =
                self.tree.ancestors_at_rank(rank).map_err(|error| error.about("rank"))?;
            columns.push((ancestors, letters_of_rank(rank).filter(|_| self.has_prefixes)));
        }
        let ancestor =
            |ancestors: &[u32], node: u32| *ancestors.get(node as usize).unwrap_or(&NONE);
        host::run(fields, || {
            let mut pace = Pace::default();
            for nodes in nodes.chunks(BATCH) {
                pace.advance(nodes.len() * (ranks.len() + 1))?;
                if let Some(names) = self.names {
                    let taxa = columns.iter().flat_map(|(ancestors, _)| {
                        nodes.iter().map(|&node| ancestor(ancestors, node) as usize)
                    });
                    taxa.clone().for_each(|taxon| names.prefetch(taxon));
                    taxa.for_each(|taxon| names.prefetch_bytes(taxon));
                }
                for &node in nodes {
                    for &(ancestors, prefix) in &columns {
                        match ancestor(ancestors, node) {
                            NONE => self.push_field(fill.as_bytes(), prefix)?,
                            taxon => self.push_taxon(taxon, prefix)?,
                        }
                    }
                    self.end_line()?;
                }
            }
            Ok(())
        })
    }

    /// The strings, in the order written, and the warnings.
    pub fn finish(self) -> (Texts, Vec<String>) {
        (self.lines.finish(), self.warning.into_iter().collect())
    }

    /// Adds a taxon's name, or its id if it has none.
    fn push_taxon(&mut self, node: u32, prefix: Option<&str>) -> Result<()> {
        let name = self.names.and_then(|names| names.bytes(node as usize));
        match name.map_or_else(|| self.tree.naming().id_of(node), Label::Text) {
            Label::Text(name) => self.push_field(name, prefix),
            Label::Int(id) => self.push_field(id.to_string().as_bytes(), prefix),
        }
    }

    /// Adds a field, after the prefix with the given letters unless it has one.
    fn push_field(&mut self, name: &[u8], prefix: Option<&str>) -> Result<()> {
        if let Some(letters) = prefix.map(str::as_bytes)
            && split_prefix(name).is_none()
            && split_short_prefix(name).is_none_or(|(own, _)| own != letters)
        {
            self.line.try_extend(letters)?;
            self.line.try_extend(b"__")?;
        }
        if self.warning.is_none() && self.separator.find(name).is_some() {
            self.warning = Some(format!(
                "the name {} has the separator in it, so it will be read back as several names. To \
                 avoid that, choose another separator (the option sep)",
                Label::Text(name)
            ));
        }
        self.line.try_extend(name)?;
        self.line.try_extend(self.separator.needle())
    }

    fn end_line(&mut self) -> Result<()> {
        let len = self.line.len().saturating_sub(self.separator.needle().len());
        self.lines.push_utf8(Some(&self.line[..len]))?;
        self.line.clear();
        Ok(())
    }
}
