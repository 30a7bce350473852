//! Trees whose nodes have ranks.

use std::ops::Deref;

use super::Tree;
use crate::api::query::{Count, Node, NodeOutput, Nodes, Query, Unknown, query};
use crate::cpu;
use crate::error::Result;
use crate::labels::Texts;
use crate::tree::NONE;

/// A [`Tree`] of taxa, each with a rank. A merged taxid stands for its successor.
#[derive(Debug)]
pub struct Taxonomy(pub(in crate::api) Tree);

impl Deref for Taxonomy {
    type Target = Tree;

    #[inline(always)]
    fn deref(&self) -> &Tree {
        &self.0
    }
}

impl Taxonomy {
    /// The rank of a taxon, as its source spells it. O(1).
    pub fn rank(&self, node: usize) -> Result<&str> {
        let names = self.rank_names()?;
        let name = self.rank_query()?.one([node])?.and_then(|row| names.bytes(row));
        Ok(name.and_then(|name| str::from_utf8(name).ok()).unwrap_or_default())
    }

    /// The ranks that occur.
    #[doc(hidden)]
    pub fn rank_names(&self) -> Result<&Texts> {
        Ok(self.index.taxa()?.rank_names())
    }

    /// The query for a taxon's rank, as a row of [`rank_names`](Self::rank_names).
    #[doc(hidden)]
    pub fn rank_query(&self) -> Result<impl Query<1, Count>> {
        let taxa = self.index.taxa()?;
        Ok(query(self.naming(), move |[node]| Ok(taxa.rank(node))))
    }

    /// The nearest ancestor of a rank, which may be the taxon itself. `"domain"` and
    /// `"superkingdom"` each find the other. O(1), after O(n) once for each rank.
    ///
    /// # Errors
    /// If the rank is neither in this taxonomy nor one of NCBI's.
    pub fn ancestor_at_rank(&self, node: usize, rank: &str) -> Result<Option<usize>> {
        self.ancestor_at_rank_query(rank)?.one([node])
    }

    /// Looks up a column of taxa once, to ask for their ancestors at several ranks.
    ///
    /// ```
    /// use concestor::query::{NodeOutput, Nodes};
    /// use concestor::{Lineages, Taxonomy};
    ///
    /// let tax = Taxonomy::from_lineages(Lineages::joined(&["f__A;g__B"], ";"), None, None)?;
    /// let table = tax.at_ranks(Nodes::labels(&["g__B", "f__A"]))?;
    /// let (mut families, mut genera) = ([0; 2], [0; 2]);
    /// table.column("family", NodeOutput::Numbers(&mut families))?;
    /// table.column("genus", NodeOutput::Numbers(&mut genera))?;
    /// assert_eq!((families, genera), ([1, 1], [2, -1]));
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn at_ranks(&self, nodes: Nodes) -> Result<RankTable<'_>> {
        Ok(RankTable { taxonomy: self, nodes: nodes.collect(self.naming())? })
    }

    /// [`ancestor_at_rank`](Self::ancestor_at_rank) as a query.
    pub fn ancestor_at_rank_query(&self, rank: &str) -> Result<impl Query<1, Node> + use<'_>> {
        let nearest = self.index.ancestors_at_rank(rank).map_err(|error| error.about("rank"))?;
        let find = move |node: u32| *nearest.get(node as usize).unwrap_or(&NONE);
        Ok(query(self.naming(), move |[node]| Ok(find(node))).chunked(move |[nodes], out| {
            cpu::prefetch_each(nearest, nodes);
            nodes.iter().zip(out).for_each(|(&node, out)| *out = find(node));
            Ok(())
        }))
    }
}

/// Some taxa, as the rows of a table with a column for each rank.
pub struct RankTable<'a> {
    taxonomy: &'a Taxonomy,
    /// [`NONE`] where one is skipped.
    nodes: Vec<u32>,
}

impl RankTable<'_> {
    /// Writes [`Taxonomy::ancestor_at_rank`] for each row.
    pub fn column(&self, rank: &str, out: NodeOutput) -> Result<()> {
        let nodes = Nodes::numbers(&self.nodes).unknown(Unknown::Skip);
        self.taxonomy.ancestor_at_rank_query(rank)?.many([nodes], out)
    }
}
