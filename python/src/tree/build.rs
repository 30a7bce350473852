//! Trees from arrays and from tables of edges.

use concestor::__private::{Edges, Labels, TreeIndex, TreeParts};
use concestor::{ErrorKind, TreeMethod};

use super::nodes::label;
use crate::Object;
use crate::batch::detached;
use crate::failure::{Failure, Result, brief};
use crate::input::{self, Input, Ints, Role, floats, labels};

/// The keyword arguments that the constructors share.
pub struct Extras<'a, 'py> {
    pub lengths: Option<&'a Object<'py>>,
    pub names: Option<&'a Object<'py>>,
    pub method: &'a str,
}

impl Extras<'_, '_> {
    fn lengths(&self) -> Result<Option<Vec<f64>>> {
        self.lengths.map(|lengths| floats(lengths, "lengths")).transpose()
    }

    fn edges(
        &self,
        [(a, first), (b, second)]: [(&'static str, &Object); 2],
    ) -> Result<(Edges, TreeMethod)> {
        let method = self.method.parse()?;
        let ends = [(a, labels(first, a, Role::Ids)?), (b, labels(second, b, Role::Ids)?)];
        Ok((
            Edges {
                ends,
                lengths: self.lengths()?,
                names: self.names.map(input::names).transpose()?,
            },
            method,
        ))
    }
}

pub fn from_parents(parents: &Object, extras: Extras) -> Result<TreeIndex> {
    let (py, method) = (parents.py(), extras.method.parse()?);
    let input = Input::column(parents, "parents")?.with_gaps_as_nulls("parents")?;
    let array =
        Ints::from_input(input, "parents", Some(ErrorKind::Invalid), Some(-1))?.into_array();
    let (lengths, names) =
        (extras.lengths()?.map(Into::into), extras.names.map(input::names).transpose()?);
    detached(py, array.len(), || {
        let read = |start, out: &mut [i64]| array.read_ints(start, out, i64::MAX);
        let describe = |node| {
            let mut parent = [0];
            read(node, &mut parent);
            array.exact_int(node, parent[0]).to_string()
        };
        let parents = TreeParts::read_parents(array.len(), method, read, describe)?;
        TreeParts { parents, lengths, names, ..TreeParts::default() }.index(method)
    })
}

pub fn from_edges(child: &Object, parent: &Object, extras: Extras) -> Result<TreeIndex> {
    let (edges, method) = extras.edges([("child", child), ("parent", parent)])?;
    detached(child.py(), edges.ends[0].1.len(), || {
        let parts = edges.directed()?;
        drop(edges);
        parts.index(method)
    })
}

/// `order` is the nodes, if there is a list of them besides the edges.
pub fn from_undirected(
    u: &Object,
    v: &Object,
    root: &Object,
    order: Option<&Object>,
    extras: Extras,
) -> Result<TreeIndex> {
    let (edges, method) = extras.edges([("u", u), ("v", v)])?;
    let order =
        order.map_or(Ok(Labels::from(Vec::new())), |order| labels(order, "nodes", Role::Ids))?;
    let unknown =
        || Failure::of_kind(ErrorKind::UnknownNode, format!("root: unknown node {}", brief(root)));
    let root = label(root, || "root".into())?.ok_or_else(unknown)?;
    detached(u.py(), edges.ends[0].1.len(), || edges.undirected(root, &order)?.index(method))
}
