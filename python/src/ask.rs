//! Asking the core a question about nodes: from a call's arguments to its result.
//!
//! A method reads its arguments with [`Question::new`], and hands the core's query to the function
//! for its kind of answer. That serves one node or arrays of them, in any graph with a [`Naming`].

use concestor::__private::zeroed;
use concestor::query::{Count, ListQuery, Node, NodeOutput, Nodes, Query, Unknown};
use concestor::{Naming, Texts};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyString, PyTuple};

use crate::array::Array;
use crate::failure::{Failure, Result, guarded};
use crate::input::{Input, Item, NodeColumn, NodeInput, NodeRows, Skipped, element, label, names};
use crate::layout::Layout;
use crate::objects::new_objects;
use crate::{Object, output};

/// The `N` node arguments of a call.
pub struct Question<'a, 'py, const N: usize> {
    py: Python<'py>,
    naming: &'a Naming,
    rows: Rows<N>,
}

enum Rows<const N: usize> {
    /// `None` if a node is unknown and to be skipped.
    One(Option<[usize; N]>),
    Many(NodeArrays<N>),
}

/// `N` arrays of nodes, broadcast together.
struct NodeArrays<const N: usize>(Box<[NodeArray; N]>);

/// Nodes in an array, which can be broadcast.
pub struct NodeArray {
    pub array: Array,
    /// Whether it holds ids. If not, it holds node numbers, with -1 for a skipped node.
    holds_ids: bool,
    name: &'static str,
    unknown: Unknown,
}

impl NodeArray {
    /// Strings and objects are looked up now, each once however it is broadcast later.
    pub fn new(
        naming: &Naming,
        input: NodeInput,
        name: &'static str,
        unknown: Unknown,
    ) -> Result<Self> {
        let (array, holds_ids) = match input {
            NodeInput::Many(NodeColumn { rows: NodeRows::Ids(array), .. }) => (array, true),
            NodeInput::One(node) => {
                (Array::from_vec(vec![node.map_or(-1, |n| n as i64)], &[]), false)
            }
            NodeInput::Many(column) => {
                let mut numbers = zeroed(column.layout().len())?;
                column.with_nodes(|nodes| {
                    guarded(|| naming.nodes().many([nodes], NodeOutput::Numbers(&mut numbers)))
                })?;
                (Array::from_vec(numbers, column.layout().shape()), false)
            }
        };
        Ok(Self { array, holds_ids, name, unknown })
    }

    pub fn nodes(&self) -> Nodes<'_> {
        let nodes =
            if self.holds_ids { Nodes::ids(&self.array) } else { Nodes::numbers(&self.array) };
        nodes.unknown(self.unknown).called(self.name)
    }
}

impl<const N: usize> NodeArrays<N> {
    /// The arguments, if all are NumPy arrays of integers. A small batch is mostly overhead, so that
    /// usual case has a short way in.
    #[inline(always)]
    fn of_ints(arguments: [(&'static str, &Object); N], unknown: Unknown) -> Option<Self> {
        let mut arrays = Vec::with_capacity(N);
        for (name, object) in arguments {
            arrays.push(NodeArray {
                array: Array::of_ints(object)?,
                holds_ids: true,
                name,
                unknown,
            });
        }
        arrays.into_boxed_slice().try_into().ok().map(Self)
    }

    fn broadcast(&mut self) -> Result<()> {
        Array::broadcast(self.0.each_mut().map(|nodes| (nodes.name, &mut nodes.array)))
    }

    fn layout(&self) -> &Layout {
        self.0[0].array.layout()
    }

    #[inline(never)]
    fn nodes(&self) -> [Nodes<'_>; N] {
        self.0.each_ref().map(NodeArray::nodes)
    }
}

/// The node whose id is `object`, if that is a plain integer. A loop nearly always passes those.
#[inline(always)]
pub fn plain_node(naming: &Naming, object: &Object) -> Option<usize> {
    naming.get(Item::small_int(object)?)
}

impl<'a, 'py, const N: usize> Question<'a, 'py, N> {
    /// Reads the named arguments. `unknown` is the argument of that name.
    #[inline(always)]
    pub fn new(
        naming: &'a Naming,
        arguments: [(&'static str, &Object<'py>); N],
        unknown: &str,
    ) -> Result<Self> {
        let (py, unknown) = (arguments[0].1.py(), unknown.parse()?);
        // A plain loop, because the compiler does not inline an array's `map`.
        let mut nodes = [0; N];
        for (node, (_, object)) in nodes.iter_mut().zip(&arguments) {
            match plain_node(naming, object) {
                Some(plain) => *node = plain,
                None => {
                    return Ok(Self { py, naming, rows: Self::read(naming, arguments, unknown)? });
                }
            }
        }
        Ok(Self { py, naming, rows: Rows::One(Some(nodes)) })
    }

    #[inline(never)]
    fn read(
        naming: &Naming,
        arguments: [(&'static str, &Object); N],
        unknown: Unknown,
    ) -> Result<Rows<N>> {
        if let Some(mut batch) = NodeArrays::of_ints(arguments, unknown) {
            if unknown == Unknown::Skip {
                for ((argument, object), ids) in arguments.into_iter().zip(&*batch.0) {
                    Skipped { py: object.py(), naming, argument }.check_ids(&ids.array)?;
                }
            }
            batch.broadcast()?;
            return Ok(Rows::Many(batch));
        }
        let mut inputs = [const { NodeInput::One(None) }; N];
        for (input, (name, object)) in inputs.iter_mut().zip(arguments) {
            *input = NodeInput::new(naming, object, name, unknown)?;
        }
        let ones = inputs.each_ref().map(|input| match input {
            NodeInput::One(node) => Some(*node),
            NodeInput::Many(_) => None,
        });
        if ones.iter().all(Option::is_some) {
            let known = !ones.contains(&Some(None));
            return Ok(Rows::One(known.then(|| ones.map(|node| node.flatten().unwrap_or(0)))));
        }
        let mut arrays = [const { None }; N];
        for ((array, input), (name, _)) in arrays.iter_mut().zip(inputs).zip(arguments) {
            *array = Some(NodeArray::new(naming, input, name, unknown)?);
        }
        let mut batch =
            NodeArrays(Box::new(arrays.map(|array| array.expect("the loop filled it"))));
        batch.broadcast()?;
        Ok(Rows::Many(batch))
    }

    /// Answers with ids.
    #[inline(always)]
    pub fn ids(&self, query: impl Query<N, Node>) -> Result<Object<'py>> {
        match &self.rows {
            Rows::One(nodes) => {
                let node = nodes.map_or(Ok(None), |nodes| query.one(nodes))?;
                output::id(self.py, self.naming, node)
            }
            Rows::Many(batch) => output::ids(self.py, self.naming, batch.layout().shape(), |out| {
                query.many(batch.nodes(), out)
            }),
        }
    }

    /// Answers with integers.
    #[inline(always)]
    pub fn counts(&self, query: impl Query<N, Count>) -> Result<Object<'py>> {
        match &self.rows {
            Rows::One(nodes) => {
                Ok(output::int_or_none(self.py, nodes.map_or(Ok(None), |nodes| query.one(nodes))?))
            }
            Rows::Many(batch) => {
                output::ints(self.py, batch.layout().shape(), |out| query.many(batch.nodes(), out))
            }
        }
    }

    /// Answers with booleans.
    #[inline(always)]
    pub fn flags(&self, query: impl Query<N, bool>) -> Result<Object<'py>> {
        match &self.rows {
            Rows::One(nodes) => {
                let flag = nodes.map_or(Ok(false), |nodes| query.one(nodes))?;
                Ok(PyBool::new(self.py, flag).to_owned().into_any())
            }
            Rows::Many(batch) => {
                output::flags(self.py, batch.layout().shape(), |out| query.many(batch.nodes(), out))
            }
        }
    }

    /// Answers with floats.
    #[inline(always)]
    pub fn floats(&self, query: impl Query<N, f64>) -> Result<Object<'py>> {
        match &self.rows {
            Rows::One(nodes) => {
                let float = nodes.map_or(Ok(f64::NAN), |nodes| query.one(nodes))?;
                Ok(PyFloat::new(self.py, float).into_any())
            }
            Rows::Many(batch) => output::floats(self.py, batch.layout().shape(), |out| {
                query.many(batch.nodes(), out)
            }),
        }
    }

    /// Answers with the rows of `texts` that `query` gives.
    pub fn texts(&self, query: impl Query<N, Count>, texts: Option<&Texts>) -> Result<Object<'py>> {
        let none = Texts::default();
        let texts = texts.unwrap_or(&none);
        match &self.rows {
            Rows::One(nodes) => {
                let row = nodes.map_or(Ok(None), |nodes| query.one(nodes))?;
                output::text(self.py, row.and_then(|row| texts.bytes(row)))
            }
            Rows::Many(batch) => output::texts(self.py, texts, batch.layout().shape(), |out| {
                query.many(batch.nodes(), out)
            }),
        }
    }

    /// Answers with an array of ids for each row; or if `flat`, with all the ids and their offsets.
    pub fn lists(&self, query: ListQuery<N>, flat: bool) -> Result<Object<'py>> {
        let (py, naming) = (self.py, self.naming);
        let batch = match &self.rows {
            Rows::Many(batch) => batch,
            Rows::One(nodes) => {
                let list =
                    nodes.map_or(Ok(Some(Vec::new())), |nodes| guarded(|| query.one(nodes)))?;
                if !flat {
                    let none = || Ok(py.None().into_bound(py));
                    return list.map_or_else(none, |list| output::ids_of(py, naming, &list));
                }
                let list = list.unwrap_or_default();
                let offsets = output::ints_of(py, &[0, list.len()])?;
                return output::pair(output::ids_of(py, naming, &list)?, offsets);
            }
        };
        if !flat {
            output::check_fits(batch.layout().len() as u128 * 128, batch.layout().shape())?;
        }
        let lists = guarded(|| query.many(batch.nodes()))?;
        if flat {
            let ids = output::ids(py, naming, &[lists.total_len()], |out| lists.write_nodes(out))?;
            let offsets = output::ints(py, &[lists.len() + 1], |out| lists.write_offsets(out))?;
            return output::pair(ids, offsets);
        }
        let array = |list: Option<&[u32]>| match list {
            Some(nodes) => output::ids_of(py, naming, &nodes),
            None => Ok(py.None().into_bound(py)),
        };
        new_objects(py, batch.layout().shape(), lists.iter().map(array))
    }
}

/// Whether `node` is an id or a name.
pub fn contains(naming: &Naming, node: &Object) -> Result<bool> {
    // A tuple is one key to `in`, as it is for a set.
    if node.is_instance_of::<PyTuple>() {
        return Ok(false);
    }
    let Input::Scalar(node) = Input::new(node, "node")? else {
        let wanted = "one node (for many, use numpy.isin with the ids, or unknown=\"skip\")";
        return Err(Failure::wrong_type("the left side of `in`", wanted, node));
    };
    if !node.is_instance_of::<PyString>() && !matches!(Item::of(&node)?, Item::Int(_)) {
        return Ok(false);
    }
    Ok(label(&node, Unknown::Raise, &|| "node".into())?
        .map_or(Ok(false), |label| naming.contains(label))?)
}

/// The id that goes with each name. Unlike a node argument, a name is never taken for an id.
pub fn ids_of_names<'py>(
    naming: &Naming,
    name: &Object<'py>,
    unknown: &str,
    ambiguous: &str,
) -> Result<Object<'py>> {
    if !matches!(ambiguous, "raise" | "skip") {
        let cause = format!("ambiguous must be \"raise\" or \"skip\", not {ambiguous:?}");
        return Err(Failure::value(cause));
    }
    let (py, unknown) = (name.py(), unknown.parse()?);
    let (names, layout) = names(name, unknown)?;
    let describe = |row| element("name", &layout, row);
    let nodes = Nodes::names(&*names).unknown(unknown).rows_called(&describe);
    let find = |out: NodeOutput| match ambiguous {
        "skip" => naming.find_unique_names(&*names, unknown, out),
        _ => naming.nodes().many([nodes], out),
    };
    if !layout.shape().is_empty() {
        return output::ids(py, naming, layout.shape(), find);
    }
    let mut node = [0];
    guarded(|| find(NodeOutput::Numbers(&mut node)))?;
    output::id(py, naming, node[0].try_into().ok())
}
