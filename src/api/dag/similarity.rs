//! Information content, and the similarity of nodes and of sets of nodes.

use super::Dag;
use super::queries::pair_query;
use crate::api::column::{LabelColumn, check_rows};
use crate::api::query::{Groups, Node, Nodes, Query};
use crate::api::sized;
use crate::dag::{Adjacency, Cell, Scores, information_content};
pub use crate::dag::{Combine, Measure, Unseen};
use crate::error::Result;
use crate::host;
use crate::index::SimilarityIndex;
use crate::naming::Naming;
use crate::tree::NONE;

/// The type of a matrix's entries: `f32` or `f64`. It cannot be implemented elsewhere.
pub trait Float: Cell {}
impl Float for f32 {}
impl Float for f64 {}

/// Is told now and then, on the calling thread, how much work is done and how much there is in all.
/// An error from it ends the work.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) -> Result<()> + Sync);

impl Dag {
    /// By node, -ln(the share of the distinct items that are at or below it), or 0 if none is.
    ///
    /// Each row annotates an item, such as a disease or a gene, with a node. An item all of whose
    /// nodes are skipped does not count. O(n + m), and O(s log s) for each row.
    pub fn information_content(&self, items: &dyn LabelColumn, nodes: Nodes) -> Result<Vec<f64>> {
        self.information_content_with(items, nodes, Unseen::Zero, false)
    }

    /// The same, where `unseen` scores the nodes that have no items.
    ///
    /// With `per_root`, a node's share is of the items under its own root, as is usual for the three
    /// namespaces of the Gene Ontology. Of several roots, the one with the most items counts.
    ///
    /// ```
    /// use concestor::{Dag, query::Nodes, similarity::Unseen};
    ///
    /// // 0 and 3 are roots, and no item is at 2.
    /// let dag = Dag::from_edges(&[0, 1, 2, 3], &[-1, 0, 1, -1])?;
    /// let (items, nodes) = (["a", "b", "c"], Nodes::numbers(&[0, 1, 3]));
    /// let content = dag.information_content_with(&items, nodes, Unseen::Inherit, true)?;
    /// assert_eq!(content, [0.0, 2f64.ln(), 2f64.ln(), 0.0]);
    /// # Ok::<(), concestor::Error>(())
    /// ```
    pub fn information_content_with(
        &self,
        items: &dyn LabelColumn,
        nodes: Nodes,
        unseen: Unseen,
        per_root: bool,
    ) -> Result<Vec<f64>> {
        let (groups, _) = Groups::by_key_called("items", self.naming(), nodes, items, None)?;
        host::run(self.len() + items.len().saturating_mul(self.index.graph.cost()), || {
            let sets = sets_of(&groups, self.naming())?;
            information_content(&self.index.graph, &sets, unseen, per_root)
        })
    }

    /// The similarity that comes from a score for each node. Scores need not grow downwards.
    /// O(n + m).
    ///
    /// # Errors
    /// Unless there is one finite score of at least 0 for each node.
    pub fn similarity(&self, scores: Vec<f64>, measure: Measure) -> Result<Similarity> {
        let rank = || Scores::new(&self.index.graph, scores.into(), measure);
        let scores = host::run(self.len(), rank)?;
        Ok(Similarity { index: SimilarityIndex { dag: self.index.clone(), scores } })
    }
}

/// The distinct, known members of each group.
fn sets_of(groups: &Groups, naming: &Naming) -> Result<Adjacency> {
    let groups = groups.of(naming)?;
    let members = (0..).zip(groups.offsets.windows(2)).flat_map(|(group, ends)| {
        groups.members[ends[0]..ends[1]].iter().map(move |&member| (group, member))
    });
    Adjacency::bipartite(groups.count(), naming.len(), members.filter(|&(_, node)| node != NONE))
}

/// How alike the nodes of a [`Dag`] are, by the score of their best common ancestor.
///
/// ```
/// use concestor::Dag;
/// use concestor::query::{Groups, Nodes};
/// use concestor::similarity::{Combine, Measure};
///
/// let dag = Dag::from_edges(&[0, 1, 2, 3], &[-1, 0, 1, 1])?;
/// let lin = dag.similarity(vec![0.0, 1.0, 2.0, 2.0], Measure::Lin)?;
/// assert_eq!((lin.ancestor(2, 3)?, lin.pair(2, 3)?), (Some(1), 0.5));
///
/// let sets = Groups::from_offsets(dag.naming(), Nodes::numbers(&[2, 2, 3]), &[0, 1, 3], None)?;
/// let mut matrix = [0.0; 4];
/// lin.between_sets(&sets, None, Combine::MeanOfMeans, &mut matrix, None)?;
/// assert_eq!(matrix, [1.0, 0.875, 0.875, 1.0]);
/// # Ok::<(), concestor::Error>(())
/// ```
pub struct Similarity {
    pub(in crate::api) index: SimilarityIndex,
}

sized!(Similarity);

impl Similarity {
    /// The graph, which shares its tables with this.
    pub fn dag(&self) -> Dag {
        Dag::new(self.index.dag.clone(), Vec::new())
    }

    /// The graph's ids and names.
    #[inline]
    pub fn naming(&self) -> &Naming {
        &self.index.dag.naming
    }

    /// How scores become similarities.
    pub fn measure(&self) -> Measure {
        self.index.scores.measure()
    }

    /// Signs that the scores do not suit the measure. O(n).
    ///
    /// Lin's measure can exceed 1 if a node scores less than an ancestor. Information content
    /// avoids that with [`Unseen::Inherit`].
    pub fn warnings(&self) -> Vec<String> {
        let scores = Some(&self.index.scores).filter(|scores| scores.measure() == Measure::Lin);
        let warning = scores.and_then(Scores::first_drop).map(|nodes| {
            let [node, ancestor] = nodes.map(|node| self.naming().id_of(node));
            format!(
                "node {node} scores less than its ancestor {ancestor}, so Lin's measure can exceed \
                 1. If the scores are from information_content, set the option unseen to \"inherit\""
            )
        });
        warning.into_iter().collect()
    }

    /// The questions about pairs, as values that also answer whole columns.
    #[inline]
    pub fn query(&self) -> SimilarityQueries<'_> {
        SimilarityQueries(&self.index)
    }

    /// The common ancestor with the greatest score; on a tie the deepest, and then the first. It
    /// costs one [`Dag::lcas`].
    pub fn ancestor(&self, u: usize, v: usize) -> Result<Option<usize>> {
        self.query().ancestor().one([u, v])
    }

    /// The similarity of two nodes; 0 if they have no common ancestor. It costs one [`Dag::lcas`].
    pub fn pair(&self, u: usize, v: usize) -> Result<f64> {
        self.query().pair().one([u, v])
    }

    /// Fills `out`, row by row, with the similarity of each of `us` to each of `vs`, or of `us` again.
    /// It is NaN for a skipped node. Every eight rows take a pass over the columns' ancestors.
    pub fn matrix<T: Float>(
        &self,
        us: Nodes,
        vs: Option<Nodes>,
        out: &mut [T],
        progress: Option<Progress>,
    ) -> Result<()> {
        let alone = |nodes: Nodes| {
            let nodes = nodes.collect(self.naming())?;
            let known = (0..).zip(nodes.iter().copied()).filter(|&(_, node)| node != NONE);
            Adjacency::bipartite(nodes.len(), self.len(), known)
        };
        host::run(usize::MAX, || {
            self.fill(alone(us)?, vs.map(alone).transpose()?, Combine::Max, out, progress)
        })
    }

    /// Fills `out`, row by row, with the similarity of each set of `a` to each of `b`, or of `a` again.
    ///
    /// Each member of a set has its best match in the other, and `combine` makes one number of those.
    /// A repeated member counts once, weights are not used, and an empty set gives NaN. Every eight
    /// sets take a pass over the other side's members and their ancestors. With [`Measure::Lin`],
    /// the pass over the ancestors is repeated for each member.
    pub fn between_sets<T: Float>(
        &self,
        a: &Groups,
        b: Option<&Groups>,
        combine: Combine,
        out: &mut [T],
        progress: Option<Progress>,
    ) -> Result<()> {
        let sets = |groups| sets_of(groups, self.naming());
        host::run(usize::MAX, || {
            self.fill(sets(a)?, b.map(sets).transpose()?, combine, out, progress)
        })
    }

    fn fill<T: Float>(
        &self,
        rows: Adjacency,
        columns: Option<Adjacency>,
        combine: Combine,
        out: &mut [T],
        progress: Option<Progress>,
    ) -> Result<()> {
        let width = columns.as_ref().unwrap_or(&rows).len();
        check_rows(out.len(), [rows.len().saturating_mul(width)])?;
        let (SimilarityIndex { dag, scores }, sets) = (&self.index, (&rows, columns.as_ref()));
        scores.between_sets(&dag.graph, sets, combine, out, progress.unwrap_or(&|_, _| Ok(())))
    }
}

/// A similarity's questions as [`Query`] values, which answer one row or whole columns.
#[derive(Clone, Copy)]
pub struct SimilarityQueries<'a>(&'a SimilarityIndex);

impl<'a> SimilarityQueries<'a> {
    /// [`Similarity::ancestor`].
    #[inline]
    pub fn ancestor(self) -> impl Query<2, Node> + 'a {
        let SimilarityIndex { dag, scores } = self.0;
        pair_query::<Node>(dag, move |u, v, scratch| scores.ancestor(&dag.graph, u, v, scratch))
    }

    /// [`Similarity::pair`].
    #[inline]
    pub fn pair(self) -> impl Query<2, f64> + 'a {
        let SimilarityIndex { dag, scores } = self.0;
        pair_query::<f64>(dag, move |u, v, scratch| scores.pair(&dag.graph, u, v, scratch))
    }
}
