//! The queries that the four range classes share, with their docstrings.

/// The `start` and `stop` of a docstring's parameters.
macro_rules! ends_doc {
    () => {
        r#"start, stop : int or array_like of int
    The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
    without the index's axis, if it has one. By default a range is the whole array.
clip : bool, default False
    Whether to cut a range that reaches outside the array, rather than refuse it."#
    };
}

/// The errors of a query that takes `default`.
macro_rules! raises_doc {
    () => {
        r#"Raises
------
IndexError
    Unless ``0 <= start <= stop <= len``.
ValueError
    If a range is empty and there is no `default`, or the result cannot hold `default`.
TypeError
    If an end is not an integer."#
    };
}

/// All of a search's docstring, up to its examples.
macro_rules! search_doc {
    ($which:literal, $past:literal) => {
        concat!(
            "The ", $which, " position in a range whose value is ", $past, r#" a threshold.

Parameters
----------
threshold : scalar or array_like
    It is compared exactly, whatever its type, and broadcasts with the ranges. NaN and nulls never
    match, as thresholds or as values.
"#,
            ends_doc!(), r#"
inclusive : bool, default False
    Whether a value equal to the threshold counts too.

Returns
-------
int, None or numpy.ndarray of int64
    The position in the whole array. If there is none, as in an empty range, ``None``, or -1 in an
    array.

Raises
------
IndexError
    Unless ``0 <= start <= stop <= len``.

Notes
-----
O(log n), and less if the answer is near. The method ``"sqrt"`` takes O(sqrt(n)), and ``"scan"`` O(n).

Examples
--------"#
        )
    };
}

/// A class with the queries under the given names, and further methods.
///
/// The examples are all of `[5, 2, 7, 2, 7, 4]`, and `$answers` are what they print.
macro_rules! range_class {
    (
        $(#[$doc:meta])*
        $class:ident(
            $extreme:tt, $past:tt, $position:ident, $value:ident, $first:ident, $last:ident,
            [$positions:literal, $values:literal, $threshold:literal, $firsts:literal, $lasts:literal]
        )
        { $($methods:tt)* }
    ) => {
        $(#[$doc])*
        #[pyclass(module = "concestor", extends = Index, frozen)]
        pub struct $class(Arc<SharedRange>);

        #[pymethods]
        impl $class {
            #[doc = concat!("The position of the ", $extreme, " of ``values[start:stop]``.\n")]
            /// Parameters
            /// ----------
            #[doc = ends_doc!()]
            /// ties : {"first", "last"}, default "first"
            ///     Which of several equal values, or of several NaN that propagate, to give.
            /// default : optional
            ///     The answer for an empty range. With it, a null or NaN end makes an empty range, and
            ///     whole floats in a column are positions. For many ranges it is an integer; or
            ///     ``None``, which gives -1; or NaN, which makes the result ``float64``.
            ///
            /// Returns
            /// -------
            /// int, None or numpy.ndarray of int64
            ///     The position in the whole array. A range of nothing but omitted NaN gives ``None``,
            ///     or -1 in an array.
            ///
            #[doc = concat!(raises_doc!(), "\n")]
            /// Notes
            /// -----
            /// O(1) with the default method, and O(log n) for a dynamic index. ``ties="last"`` adds a
            /// search if there is a tie.
            ///
            /// Examples
            /// --------
            #[doc = concat!(">>> index = cc.", stringify!($class), "([5, 2, 7, 2, 7, 4])")]
            #[doc = concat!(">>> index.", stringify!($position), "(0, 6), index.", stringify!($position), "(0, [3, 6], ties=\"last\")")]
            #[doc = $positions]
            #[pyo3(signature = (start = Start(None), stop = None, *, ties = None, clip = false, default = Passed(None)))]
            #[pyo3(text_signature = "($self, start=0, stop=None, *, ties='first', clip=False, default='<no default>')")]
            fn $position<'py>(
                &self, py: Python<'py>, start: Start<'_, 'py>, stop: Option<&Object<'py>>, ties: Option<&str>, clip: bool, default: Passed<'py>,
            ) -> Result<Object<'py>> {
                let ties = ties.map_or(Ok(Ties::First), str::parse)?;
                let ends = GivenEnds { start: start.0.as_deref(), stop, clip, nullable: false };
                self.0.position(py, ends, ties, default)
            }

            #[doc = concat!("The ", $extreme, " of ``values[start:stop]``.\n")]
            /// Parameters
            /// ----------
            #[doc = ends_doc!()]
            /// default : optional
            ///     The answer for an empty range. With it, a null or NaN end makes an empty range, and
            ///     whole floats in a column are positions. For many ranges the dtype must hold it,
            ///     except that NaN makes integers ``float64``, unless that would round an answer.
            ///
            /// Returns
            /// -------
            /// scalar or numpy.ndarray
            ///     In the dtype of the values. A range of nothing but omitted NaN gives NaN.
            ///
            #[doc = concat!(raises_doc!(), "\n")]
            /// Notes
            /// -----
            /// O(1) with the default method, and O(log n) for a dynamic index.
            ///
            /// Examples
            /// --------
            #[doc = concat!(">>> index = cc.", stringify!($class), "([5, 2, 7, 2, 7, 4])")]
            #[doc = concat!(">>> index.", stringify!($value), "(4), index.", stringify!($value), "([-1, None], 2, clip=True, default=0)")]
            #[doc = $values]
            #[pyo3(signature = (start = Start(None), stop = None, *, clip = false, default = Passed(None)))]
            #[pyo3(text_signature = "($self, start=0, stop=None, *, clip=False, default='<no default>')")]
            fn $value<'py>(
                &self, py: Python<'py>, start: Start<'_, 'py>, stop: Option<&Object<'py>>, clip: bool, default: Passed<'py>,
            ) -> Result<Object<'py>> {
                let ends = GivenEnds { start: start.0.as_deref(), stop, clip, nullable: false };
                self.0.value(py, ends, default)
            }

            #[doc = search_doc!("first", $past)]
            #[doc = concat!(">>> index = cc.", stringify!($class), "([5, 2, 7, 2, 7, 4])")]
            #[doc = concat!(">>> index.", stringify!($first), "(5), index.", stringify!($first), "(", $threshold, ", [0, 3, 5], inclusive=True)")]
            #[doc = $firsts]
            #[pyo3(signature = (threshold, start = Start(None), stop = None, *, inclusive = false, clip = false))]
            #[pyo3(text_signature = "($self, threshold, start=0, stop=None, *, inclusive=False, clip=False)")]
            fn $first<'py>(
                &self, threshold: &Object<'py>, start: Start<'_, 'py>, stop: Option<&Object<'py>>, inclusive: bool, clip: bool,
            ) -> Result<Object<'py>> {
                let ends = GivenEnds { start: start.0.as_deref(), stop, clip, nullable: false };
                self.0.search(Search::FIRST, inclusive, threshold, ends)
            }

            #[doc = search_doc!("last", $past)]
            #[doc = concat!(">>> index = cc.", stringify!($class), "([5, 2, 7, 2, 7, 4])")]
            #[doc = concat!(">>> index.", stringify!($last), "(5), index.", stringify!($last), "(", $threshold, ", 0, [1, 3, 5], inclusive=True)")]
            #[doc = $lasts]
            #[pyo3(signature = (threshold, start = Start(None), stop = None, *, inclusive = false, clip = false))]
            #[pyo3(text_signature = "($self, threshold, start=0, stop=None, *, inclusive=False, clip=False)")]
            fn $last<'py>(
                &self, threshold: &Object<'py>, start: Start<'_, 'py>, stop: Option<&Object<'py>>, inclusive: bool, clip: bool,
            ) -> Result<Object<'py>> {
                let ends = GivenEnds { start: start.0.as_deref(), stop, clip, nullable: false };
                self.0.search(Search::LAST, inclusive, threshold, ends)
            }

            /// The dtype of the values, and so of a batch of answers.
            ///
            /// It is ``object`` for words, decimals and times of day, and ``float64`` for integers
            /// with nulls.
            ///
            /// Examples
            /// --------
            #[doc = concat!(">>> cc.", stringify!($class), "([1.5, 2.5]).dtype")]
            /// dtype('float64')
            #[getter]
            fn dtype<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
                self.0.result_dtype(py)
            }

            /// The column's time zone, as a ``tzinfo``, or ``None`` if it has none.
            ///
            /// Times given as text without an offset are in this zone. Answers are ``datetime64``
            /// in UTC.
            ///
            /// Examples
            /// --------
            /// >>> from datetime import UTC, datetime
            /// >>> cc.RangeMin([datetime(2025, 6, 2, tzinfo=UTC)]).tz
            /// datetime.timezone.utc
            #[getter]
            fn tz<'py>(&self, py: Python<'py>) -> Result<Option<Object<'py>>> {
                self.0.meaning.tz(py)
            }

            /// The `Zone` or `Coding` of the values, if they have one. `concestor.polars` reads it.
            #[getter(_meaning)]
            fn meaning(&self, py: Python) -> Option<Py<PyAny>> {
                self.0.meaning.object().map(|object| object.clone_ref(py))
            }

            /// What NaN means: ``"propagate"``, ``"omit"`` or ``"raise"``.
            ///
            /// Examples
            /// --------
            #[doc = concat!(">>> cc.", stringify!($class), "([1.5]).nan_policy")]
            /// 'propagate'
            #[getter]
            fn nan_policy(&self) -> &'static str {
                self.0.nan_policy.name()
            }

            $($methods)*
        }
    };
}
