//! `SuffixIndex`.

use concestor::__private::mem::{self, Contents};
use concestor::__private::{CHUNK, SuffixTables, check_len, check_position};
use pyo3::prelude::*;

use crate::array::Array;
use crate::batch::{detached, fill_chunks};
use crate::failure::Result;
use crate::index::{AnyIndex, Index};
use crate::input::Ints;
use crate::output::{self, Exposed};
use crate::{Object, call};

/// The longest common prefix of any two suffixes of a text, in O(1) after O(n) preprocessing.
///
/// ``text`` is bytes, a ``str`` (by code point) or an array of integers.
///
/// >>> cc.SuffixIndex("banana").lcp(1, 3)
/// 3
#[pyclass(module = "concestor", extends = Index, frozen)]
pub struct SuffixIndex {
    tables: SuffixTables,
    suffix_array: Exposed,
    lcp_array: Exposed,
}

impl From<SuffixTables> for SuffixIndex {
    fn from(tables: SuffixTables) -> Self {
        Self { tables, suffix_array: Exposed::default(), lcp_array: Exposed::default() }
    }
}

/// Indexes a copy of `symbols`: the sort would not survive another thread's changing them.
fn index(symbols: &Array) -> concestor::Result<SuffixTables> {
    check_len(symbols.len(), "symbols")?;
    if symbols.kind() == b'u' && symbols.dtype().width == 1 {
        let mut bytes = mem::zeroed(symbols.len())?;
        symbols.read_bytes(0, &mut bytes);
        return SuffixTables::from_bytes(&bytes);
    }
    let mut ints = mem::zeroed::<i64>(symbols.len())?;
    if symbols.kind() == b'u' {
        // Flipping the top bit carries the unsigned order over to signed numbers.
        symbols.read_bits(0, bytemuck::cast_slice_mut(&mut ints));
        ints.iter_mut().for_each(|int| *int ^= i64::MIN);
    } else {
        symbols.read_ints(0, &mut ints, 0);
    }
    SuffixTables::from_symbols(ints)
}

#[pymethods]
impl SuffixIndex {
    #[new]
    fn new(text: &Object) -> Result<PyClassInitializer<Self>> {
        let py = text.py();
        check_len(text.len().unwrap_or(0), "symbols")?;
        let symbols =
            Ints::new(&call!(py, "concestor._values", "symbols", (text,))?, "text")?.into_array();
        Ok(Index::of(detached(py, symbols.len(), || index(&symbols))?.into()))
    }

    /// The length of the common prefix of the suffixes that start at ``i`` and ``j``. O(1).
    fn lcp<'py>(&self, i: &Object<'py>, j: &Object) -> Result<Object<'py>> {
        let (py, tables, len) = (i.py(), &self.tables, self.tables.len());
        let (mut i, mut j) = match (Ints::new(i, "i")?, Ints::new(j, "j")?) {
            (Ints::One(i), Ints::One(j)) => {
                check_position("i", i, len)?;
                check_position("j", j, len)?;
                return Ok(output::int(py, tables.lcp(i as u32, j as u32).into()));
            }
            (i, j) => (i.into_array(), j.into_array()),
        };
        let batch = Array::broadcast([("i", &mut i), ("j", &mut j)])?;
        output::new_ints(py, batch.shape(), |out| {
            fill_chunks(py, out, 1, |first, out| {
                let mut scratch = [[0; CHUNK]; 3];
                let [is, js, found] = scratch.each_mut().map(|chunk| &mut chunk[..out.len()]);
                i.read_positions("i", &batch, len, first, is)?;
                j.read_positions("j", &batch, len, first, js)?;
                tables.lcp_many(is, js, found);
                output::widen(found, out);
                Ok(())
            })
        })
    }

    /// The starts of the suffixes, in sorted order.
    #[getter]
    fn suffix_array<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        let sort = || detached(py, self.len(), || self.tables.suffix_array());
        self.suffix_array.get(py, || output::ints(py, &sort()?))
    }

    /// ``lcp_array[k]`` is the common prefix of the suffixes ranked k - 1 and k. The first is 0.
    #[getter]
    fn lcp_array<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.lcp_array.get(py, || output::ints(py, self.tables.lcp_array()))
    }
}

impl AnyIndex for SuffixIndex {
    fn len(&self) -> usize {
        self.tables.len()
    }

    fn nbytes(&self, py: Python) -> Result<usize> {
        Ok(self.tables.nbytes() + self.suffix_array.nbytes(py) + self.lcp_array.nbytes(py))
    }

    fn with_contents(
        &self,
        _: Python,
        visit: &mut dyn FnMut(Contents) -> Result<()>,
    ) -> Result<()> {
        visit(self.tables.contents())
    }
}
