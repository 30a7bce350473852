//! Running work with the GIL released, on several threads, and open to Ctrl-C.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use concestor::__private::{CHUNK, Work, for_each_piece};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::failure::{Failure, Result};

/// Less work than this keeps the GIL: winning it back can take a whole switch interval.
const BRIEF: usize = 2048;

thread_local! {
    /// Whether this thread is running a signal handler in the middle of a batch.
    static HANDLING_SIGNAL: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is running a signal handler in the middle of a batch.
pub fn is_handling_signal() -> bool {
    HANDLING_SIGNAL.get()
}

/// Runs `work`, with the GIL released unless `size`, in constant-time steps, is small.
pub fn detached<T: Send, E: Send + Into<Failure>>(
    py: Python,
    size: usize,
    work: impl FnOnce() -> Result<T, E> + Send,
) -> Result<T> {
    // The core is written not to panic. If it does, that is still an ordinary exception.
    let guarded = || catch_unwind(AssertUnwindSafe(work));
    match if size < BRIEF { guarded() } else { py.detach(guarded) } {
        Ok(result) => result.map_err(Into::into),
        Err(_) => Err(PyRuntimeError::new_err("internal error in concestor").into()),
    }
}

/// Calls `work(first, piece)` on pieces of `out`. `cost` is per item, in constant-time queries.
pub fn fill_pieces<T: Send>(
    py: Python,
    out: &mut [T],
    cost: usize,
    work: Work<T, Failure>,
) -> Result<()> {
    let mut poll = || {
        let was = HANDLING_SIGNAL.replace(true);
        // While the interpreter shuts down there is nobody left to ask.
        let result = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
        HANDLING_SIGNAL.set(was);
        Ok(result?)
    };
    detached(py, out.len().saturating_mul(cost), || for_each_piece(out, cost, &mut poll, work))
}

/// The same, in chunks of at most [`CHUNK`] items.
pub fn fill_chunks<T: Send>(
    py: Python,
    out: &mut [T],
    cost: usize,
    work: impl Fn(usize, &mut [T]) -> Result<()> + Sync,
) -> Result<()> {
    fill_pieces(py, out, cost, &|first, piece| {
        piece
            .chunks_mut(CHUNK)
            .zip((first..).step_by(CHUNK))
            .try_for_each(|(chunk, first)| work(first, chunk))
    })
}
