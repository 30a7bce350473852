//! A whole `Tree` in another form: a tour, Newick or a picture.

use concestor::files::NewickStyle;
use pyo3::prelude::*;

use super::class::Tree;
use crate::failure::{Result, guarded};
use crate::output::{self};
use crate::{Object, adapters};

#[pymethods]
impl Tree {
    /// The walk around each tree, which lists a node on arrival and after each of its children.
    ///
    /// Returns
    /// -------
    /// EulerTour
    ///     The named tuple ``(nodes, depths, first)``. Roots and children come in the order given,
    ///     and ``first`` follows ``ids``.
    ///
    /// Notes
    /// -----
    /// O(n).
    ///
    /// Examples
    /// --------
    /// >>> cc.Tree([-1, 0, 0]).euler_tour().nodes
    /// array([0, 1, 0, 2, 0])
    fn euler_tour<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        let tour = guarded(|| self.tree().euler_tour())?;
        let [nodes, depths, first] = [
            output::ids_of(py, self.naming(), &tour.nodes)?,
            output::ints_of(py, &tour.depths)?,
            output::ints_of(py, &tour.first)?,
        ]
        .map(|array| output::read_only(&array));
        Ok(adapters::EULER_TOUR.call(py, (nodes?, depths?, first?))?)
    }

    /// Write the tree in Newick, which reads back with exactly the same names and lengths.
    ///
    /// Parameters
    /// ----------
    /// labels : {"auto", "names", "ids"}
    ///     What labels the nodes. ``"auto"`` is the names, if the tree was given any.
    /// quote_underscores : bool
    ///     Whether a label with an underscore is quoted. The standard reads a bare underscore as a
    ///     space, but many programs keep it, and some of those take the quotes for part of the name.
    /// annotations : bool
    ///     Whether each node's ``annotations`` follow its label, in a ``[&key=value,...]`` comment
    ///     that reads back as the same values.
    ///
    /// Returns
    /// -------
    /// str
    ///     A line for each tree of the forest.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If no comment can hold an annotation, such as one with an unmatched square bracket.
    ///
    /// Notes
    /// -----
    /// O(n).
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_newick("(Homo_sapiens:1,Pan:2);")
    /// >>> tree.to_newick(), tree.to_newick(quote_underscores=False)
    /// ("('Homo_sapiens':1,Pan:2);", '(Homo_sapiens:1,Pan:2);')
    /// >>> cc.Tree.from_newick("(A[&&NHX:S=cat:B=9],B);", annotations=True).to_newick(annotations=True)
    /// '(A[&S="cat",B=9],B);'
    #[pyo3(signature = (*, labels = "auto", quote_underscores = true, annotations = false))]
    fn to_newick<'py>(
        &self,
        py: Python<'py>,
        labels: &str,
        quote_underscores: bool,
        annotations: bool,
    ) -> Result<Object<'py>> {
        let style = NewickStyle::default().labels(labels.parse()?);
        let style = style.quote_underscores(quote_underscores).annotations(annotations);
        output::text(py, Some(guarded(|| self.tree().to_newick(style))?.as_bytes()))
    }

    /// Draw the tree with matplotlib, marking some nodes, their paths and their common ancestor.
    ///
    /// Of a large tree it draws the subtree that ``nodes`` induce, or else the top.
    ///
    /// Parameters
    /// ----------
    /// nodes : id, name or array of them, optional
    /// ax : matplotlib.axes.Axes, optional
    ///     By default, those of a new figure.
    ///
    /// Returns
    /// -------
    /// matplotlib.axes.Axes
    ///
    /// Raises
    /// ------
    /// UnknownNodeError
    ///     If a node is not in the tree.
    /// ImportError
    ///     If matplotlib, of the extra ``plot``, is not installed.
    ///
    /// Notes
    /// -----
    /// O(the nodes drawn).
    ///
    /// Examples
    /// --------
    /// >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
    /// >>> tree.plot(["A", "B"]).get_xlabel()
    /// 'length'
    #[pyo3(signature = (nodes = None, ax = None))]
    fn plot<'py>(
        slf: &Bound<'py, Self>,
        nodes: Option<&Object<'py>>,
        ax: Option<&Object<'py>>,
    ) -> Result<Object<'py>> {
        Ok(adapters::PLOT.call(slf.py(), (slf, nodes, ax))?)
    }
}
