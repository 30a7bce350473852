//! The batch driver: it cuts a batch into pieces for threads, and those into chunks for kernels.
//!
//! Threads are started for one call and joined before it returns. No pool outlives a call, so a
//! process that forks has nothing to lose.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::error::{Error, ErrorKind, Result};
use crate::{host, mem};

/// The environment variable that sets the initial thread count.
pub const THREADS_VARIABLE: &str = "CONCESTOR_NUM_THREADS";

/// Queries that a staged loop takes at a time: enough to keep the memory system busy, and few
/// enough that what one stage prefetches is still in the first-level cache for the next.
pub const CHUNK: usize = 256;

/// The least work worth handing to a thread, in constant-time queries: a few times the cost of
/// starting it.
const SMALLEST_PIECE: usize = 1 << 14;
/// The most: a huge page of 8-byte answers, so that threads seldom fault on the same page.
const LARGEST_PIECE: usize = 1 << 18;

/// Zero until first read or set.
static THREADS: AtomicUsize = AtomicUsize::new(0);

thread_local!(static LIMIT: Cell<Option<NonZeroUsize>> = const { Cell::new(None) });

/// Caps the threads of batches that the calling thread starts, and returns the cap before. It is
/// for a thread that has only a share of the machine, such as a Dask worker's.
pub fn limit_this_thread(limit: Option<NonZeroUsize>) -> Option<NonZeroUsize> {
    LIMIT.replace(limit)
}

/// The most threads that one batch uses.
///
/// Until [`set_num_threads`] is called, it is the environment variable `CONCESTOR_NUM_THREADS`, or
/// else the number of processors available.
pub fn num_threads() -> NonZeroUsize {
    NonZeroUsize::new(THREADS.load(Relaxed)).unwrap_or_else(|| {
        let asked = std::env::var(THREADS_VARIABLE).ok();
        let threads = asked
            .and_then(|text| text.trim().parse().ok())
            .or_else(|| thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN);
        set_num_threads(threads);
        threads
    })
}

/// Sets the most threads that one batch uses, for the whole process.
pub fn set_num_threads(threads: NonZeroUsize) {
    THREADS.store(threads.get(), Relaxed);
}

/// Fills part of a batch, given the position of its first item.
pub type Work<'a, T> = &'a (dyn Fn(usize, &mut [T]) -> Result<()> + Sync + 'a);

/// Calls `work(first, chunk)` on consecutive chunks of `out`, of at most [`CHUNK`] items.
///
/// Every batch query runs through here, or through [`for_each_piece`] beneath it.
#[inline]
pub fn for_each_chunk<T: Send>(
    out: &mut [T],
    cost: usize,
    work: impl Fn(usize, &mut [T]) -> Result<()> + Sync,
) -> Result<()> {
    for_each_piece(out, cost, &|first, piece| {
        let mut chunks = piece.chunks_mut(CHUNK).zip((first..).step_by(CHUNK));
        chunks.try_for_each(|(chunk, first)| work(first, chunk))
    })
}

/// Calls `work(first, piece)` on consecutive pieces of `out`, on several threads if that pays.
///
/// `cost` is the work for one item, in constant-time queries. A long batch releases the
/// [host](crate::host)'s lock and can be interrupted. Of several errors from `work` the one in the
/// earliest piece is returned, so the result does not depend on the number of threads.
#[inline(never)]
pub fn for_each_piece<T: Send>(out: &mut [T], cost: usize, work: Work<T>) -> Result<()> {
    for_each_part(out.len(), cost, |len| out.chunks_mut(len), work)
}

/// [`for_each_piece`] for `count` items that need not be one slice, such as the rows of several
/// tables. `cut(len)` gives the consecutive parts that hold `len` items each.
#[inline]
pub fn for_each_part<Parts: Iterator + Send>(
    count: usize,
    cost: usize,
    cut: impl FnOnce(usize) -> Parts,
    work: impl Fn(usize, Parts::Item) -> Result<()> + Sync,
) -> Result<()> {
    let total = count.saturating_mul(cost);
    let (threads, len) = plan(count, cost, total);
    let parts = Mutex::new(cut(len).enumerate());
    share_out(threads, total, &|| {
        let (number, part) = lock(&parts).next()?;
        Some((number, work(number * len, part)))
    })
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How many threads to use, and how many items to put in a piece.
fn plan(count: usize, cost: usize, total: usize) -> (usize, usize) {
    if total < 2 * SMALLEST_PIECE {
        return (1, count.max(1));
    }
    let threads = num_threads()
        .min(LIMIT.get().unwrap_or(NonZeroUsize::MAX))
        .get()
        .min(total / SMALLEST_PIECE);
    let len = (total / threads / 8).clamp(SMALLEST_PIECE, LARGEST_PIECE).div_ceil(cost);
    let threads = threads.min(count.div_ceil(len));
    // The C library aborts a process whose new thread cannot have its thread-local memory.
    let has_room = || std::hint::black_box(mem::with_capacity::<u8>(threads << 22)).is_ok();
    (if threads > 1 && has_room() { threads } else { 1 }, len)
}

/// Does the next piece, if one is left, and gives its number and its outcome.
type NextPiece<'a> = &'a (dyn Fn() -> Option<(usize, Result<()>)> + Sync + 'a);

/// Has so many threads do the pieces. It is not generic, so that all batches share its code.
fn share_out(threads: usize, total: usize, next: NextPiece) -> Result<()> {
    host::run(total, || match threads {
        _ if total < 2 * SMALLEST_PIECE => next().map_or(Ok(()), |(_, outcome)| outcome),
        1 => std::iter::from_fn(next).try_for_each(|(_, done)| done.and_then(|()| host::poll())),
        _ => share_with_helpers(threads - 1, next),
    })
}

/// Keeps a thread that does a piece from starting threads of its own, until it is dropped.
struct NoNesting(Option<NonZeroUsize>);

impl NoNesting {
    fn new() -> Self {
        Self(limit_this_thread(Some(NonZeroUsize::MIN)))
    }
}

impl Drop for NoNesting {
    fn drop(&mut self) {
        limit_this_thread(self.0);
    }
}

fn share_with_helpers(helpers: usize, next: NextPiece) -> Result<()> {
    // The error in the earliest piece. Any error stops the handing out.
    let earliest = Mutex::new(None::<(usize, Error)>);
    let fail = |number: usize, error: Error| {
        let earliest = &mut *lock(&earliest);
        if earliest.as_ref().is_none_or(|(other, _)| number < *other) {
            *earliest = Some((number, error));
        }
    };
    let cancelled = Arc::new(AtomicBool::new(false));
    let do_next = || {
        let has_stopped = cancelled.load(Relaxed) || lock(&earliest).is_some();
        if has_stopped { None } else { next() }
    };
    // Each helper holds a sender, so the channel closes when the last of them is done.
    let (running, all_done) = mpsc::channel::<()>();
    let lead = move || {
        let _alone = NoNesting::new();
        while let Some((number, outcome)) = do_next() {
            match outcome {
                Ok(()) => host::poll()?,
                // The work polled the host itself, and was interrupted.
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                Err(error) => fail(number, error),
            }
        }
        while all_done.recv_timeout(host::POLL_EVERY) == Err(RecvTimeoutError::Timeout) {
            host::poll()?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        for _ in 0..helpers {
            let (running, cancelled) = (running.clone(), cancelled.clone());
            let helper = move || {
                host::become_worker(cancelled);
                let _alone = NoNesting::new();
                while let Some((number, outcome)) = do_next() {
                    outcome.unwrap_or_else(|error| fail(number, error));
                }
                drop(running);
            };
            if thread::Builder::new().spawn_scoped(scope, helper).is_err() {
                break; // The threads that did start share the work.
            }
        }
        drop(running);
        lead().inspect_err(|_| cancelled.store(true, Relaxed))
    })?;
    lock(&earliest).take().map_or(Ok(()), |(_, error)| Err(error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_cover_the_batch_and_the_earliest_error_wins() {
        set_num_threads(NonZeroUsize::new(3).unwrap());
        for (len, cost) in [(0, 1), (5, 1), (5, usize::MAX), (300_001, 1), (1000, 999)] {
            let mut out = vec![0; len];
            let number = |offset, piece: &mut [usize]| {
                piece.iter_mut().zip(offset..).for_each(|(slot, i)| *slot += i);
                Ok(())
            };
            for_each_piece(&mut out, cost, &number).unwrap();
            assert!(out.into_iter().eq(0..len));
        }
        let late_failures = |offset, piece: &mut [u8]| match offset + piece.len() > 100_000 {
            true => Err(Error::invalid(usize::max(offset, 100_000).to_string())),
            false => Ok(()),
        };
        let result = for_each_piece(&mut vec![0; 1 << 20], 1, &late_failures);
        assert_eq!(result.unwrap_err().to_string(), "100000");
    }

    #[test]
    fn a_batch_inside_a_piece_stays_on_that_thread() {
        set_num_threads(NonZeroUsize::new(3).unwrap());
        let outer = |_, _: &mut [u8]| {
            let own = thread::current().id();
            for_each_piece(&mut [0u8; 9], usize::MAX, &|_, _| {
                thread::sleep(host::POLL_EVERY / 50);
                assert_eq!(thread::current().id(), own);
                Ok(())
            })
        };
        for_each_piece(&mut [0; 9], usize::MAX, &outer).unwrap();
        assert_eq!(LIMIT.get(), None);
    }

    #[test]
    fn an_interruption_ends_the_batch() {
        let mut out = vec![false; 1000];
        let slow = |_, piece: &mut [bool]| {
            thread::sleep(host::POLL_EVERY / 5);
            piece.fill(true);
            Ok(())
        };
        let result = host::interrupted(|| for_each_piece(&mut out, usize::MAX, &slow));
        assert_eq!(result.unwrap_err().to_string(), "interrupted");
        assert!(out.contains(&false));
    }

    #[test]
    fn an_interruption_reaches_a_helper_in_the_middle_of_a_piece() {
        set_num_threads(NonZeroUsize::new(3).unwrap());
        let (caller, helper_started) = (thread::current().id(), AtomicBool::new(false));
        // The caller runs out of pieces, and the helper's never ends unless it is told to.
        let endless = |_, _: &mut [u8]| {
            let is_caller = thread::current().id() == caller;
            helper_started.fetch_or(!is_caller, Relaxed);
            while !(is_caller && helper_started.load(Relaxed)) {
                host::poll()?;
                thread::sleep(host::POLL_EVERY / 50);
            }
            Ok(())
        };
        let result = host::interrupted(|| for_each_piece(&mut [0; 2], usize::MAX, &endless));
        assert_eq!(result.unwrap_err().to_string(), "interrupted");
    }
}
