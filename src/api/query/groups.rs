//! Groups of nodes, checked and ready to be asked about.

use super::Nodes;
use super::members::Members;
use crate::api::column::keys::GroupNumbers;
use crate::api::column::{Content, IntColumn, LabelColumn, collect_labels};
use crate::error::{Error, Result, check_len};
use crate::labels::Codes;
use crate::naming::Naming;
use crate::tree::NONE;
use crate::{host, index, mem};

/// Groups of the nodes of one graph, with a weight for each member if wanted.
///
/// `weights` has a finite number, not negative, for each row of `nodes`. In a taxonomy, a row such as
/// `"31;32"` stands for both taxids, each with the row's weight.
pub struct Groups<'a> {
    naming: &'a Naming,
    groups: index::NodeGroups,
}

/// [`Groups::by_key`], for keys that have been numbered already.
pub fn numbered_groups<'a>(
    naming: &'a Naming,
    nodes: Nodes,
    keys: GroupNumbers,
    weights: Option<Vec<f64>>,
) -> Result<(Groups<'a>, Vec<usize>)> {
    Groups::numbered("keys", naming, nodes, keys, weights)
}

impl<'a> Groups<'a> {
    /// All of `nodes`, as one group.
    pub fn one(naming: &'a Naming, nodes: Nodes, weights: Option<Vec<f64>>) -> Result<Self> {
        let members = Members::new(naming, nodes)?;
        let weights = weights_by_member(weights, nodes, &members)?;
        let offsets = vec![0, members.nodes.len()];
        Ok(Self { naming, groups: index::NodeGroups { offsets, members: members.nodes, weights } })
    }

    /// Group i is the rows `offsets[i]..offsets[i + 1]` of `nodes`. The offsets ascend from 0 to the
    /// number of rows.
    pub fn from_offsets(
        naming: &'a Naming,
        nodes: Nodes,
        offsets: &dyn IntColumn,
        weights: Option<Vec<f64>>,
    ) -> Result<Self> {
        let mut offsets = host::run(offsets.len(), || read_offsets(offsets, nodes.len()))?;
        let describe = |row| {
            let group = offsets.partition_point(|&offset| offset <= row).saturating_sub(1);
            format!("group {group}, position {}", row - offsets.get(group).unwrap_or(&0))
        };
        let members = Members::new(naming, nodes.rows_called(&describe))?;
        let weights = weights_by_member(weights, nodes, &members)?;
        members.shift(&mut offsets);
        Ok(Self { naming, groups: index::NodeGroups { offsets, members: members.nodes, weights } })
    }

    /// A group for each distinct key, in order of first appearance, and the first row of each key.
    /// `keys` has a key for each row of `nodes`, and the missing ones are one group. Expected O(their
    /// number).
    pub fn by_key(
        naming: &'a Naming,
        nodes: Nodes,
        keys: &dyn LabelColumn,
        weights: Option<Vec<f64>>,
    ) -> Result<(Self, Vec<usize>)> {
        Self::numbered("keys", naming, nodes, GroupNumbers::new(keys)?, weights)
    }

    /// [`by_key`](Self::by_key) for the argument `name`, whose keys must all be present and of one
    /// kind.
    pub(in crate::api) fn by_key_called(
        name: &str,
        naming: &'a Naming,
        nodes: Nodes,
        keys: &dyn LabelColumn,
        weights: Option<Vec<f64>>,
    ) -> Result<(Self, Vec<usize>)> {
        let number = || Codes::new(&collect_labels(keys, name, Content::Items)?);
        let Codes { of_rows, first_rows } = host::run(keys.len(), number)?;
        if let Some(row) = of_rows.iter().position(|&code| code == NONE) {
            return Err(Error::invalid(format!(
                "{name}[{row}] is null, and every row needs a key"
            )));
        }
        Self::numbered(name, naming, nodes, GroupNumbers { of_rows, first_rows }, weights)
    }

    fn numbered(
        name: &str,
        naming: &'a Naming,
        nodes: Nodes,
        GroupNumbers { of_rows, first_rows }: GroupNumbers,
        weights: Option<Vec<f64>>,
    ) -> Result<(Self, Vec<usize>)> {
        host::run(of_rows.len(), || {
            let members = Members::new(naming, nodes)?;
            let weights = weights_by_member(weights, nodes, &members)?;
            if of_rows.len() != nodes.len() {
                let (keys, nodes) = (of_rows.len(), nodes.len());
                return Err(Error::invalid(format!(
                    "{name} and nodes must have the same length, but have {keys} and {nodes}"
                )));
            }
            let (of_members, offsets) = (members.spread(of_rows)?, vec![0, members.nodes.len()]);
            let mut groups = index::NodeGroups { offsets, members: members.nodes, weights };
            groups.regroup(&of_members, first_rows.len())?;
            Ok((Self { naming, groups }, crate::api::to_usizes(first_rows)?))
        })
    }

    /// The number of groups.
    pub fn len(&self) -> usize {
        self.groups.count()
    }

    /// Whether there are no groups.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The members, if they are nodes of `naming`.
    pub(in crate::api) fn of(&self, naming: &Naming) -> Result<&index::NodeGroups> {
        match std::ptr::eq(self.naming, naming) {
            true => Ok(&self.groups),
            false => Err(Error::invalid("the groups were made from another graph's nodes")),
        }
    }
}

/// Checks the weight of each row of `nodes`, and gives it to the row's members.
fn weights_by_member(
    weights: Option<Vec<f64>>,
    nodes: Nodes,
    members: &Members,
) -> Result<Option<Vec<f64>>> {
    let Some(weights) = weights else { return Ok(None) };
    check_weights(&weights, nodes.len())?;
    members.spread(weights).map(Some)
}

/// Refuses weights that are not one finite, non-negative number for each of `len` nodes.
fn check_weights(weights: &[f64], len: usize) -> Result<()> {
    if weights.len() != len {
        let cause = format!("weights has {} entries, for {len} nodes", weights.len());
        return Err(Error::invalid(cause));
    }
    match weights.iter().position(|weight| !(weight.is_finite() && *weight >= 0.0)) {
        None => Ok(()),
        Some(at) => Err(Error::invalid(format!(
            "weights must be finite and not negative, but the one at position {at} is {}",
            weights[at]
        ))),
    }
}

/// A copy of `column`, which must ascend from 0 to `len`.
pub fn read_offsets(column: &dyn IntColumn, len: usize) -> Result<Vec<usize>> {
    check_len(column.len(), "offsets")?;
    let mut offsets = mem::zeroed(column.len())?;
    column.read(0, &mut offsets, i64::MAX);
    let ends = [offsets.first(), offsets.last()].map(|end| *end.unwrap_or(&0));
    if let Some(at) = offsets.windows(2).position(|pair| pair[0] > pair[1]) {
        let (before, after) = (offsets[at], offsets[at + 1]);
        return Err(Error::invalid(format!(
            "offsets must not decrease, but offsets[{}] is {after} after {before}",
            at + 1
        )));
    } else if ends != [0, len as i64] {
        return Err(Error::invalid(format!(
            "offsets must run from 0 to the number of nodes, {len}, with one more entry than there \
             are groups, but run from {} to {}",
            ends[0], ends[1]
        )));
    }
    mem::collect(offsets.into_iter().map(|offset| offset as usize))
}
