//! What long work owes to the program that embeds this crate.
//!
//! Python needs two things of it: that it releases the interpreter's lock, and that it stops at
//! Ctrl-C. The binding installs a [`Host`] that does both. Work is wrapped in [`run`], and its loops
//! call [`poll`]. With no host installed, as in a Rust program, neither does anything.

use std::cell::{Cell, OnceCell};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::error::Result;

/// Less work than this, in constant-time steps, keeps the lock: winning it back can take longer
/// than the work.
const BRIEF: usize = 2048;
/// The least time between two questions to the host, each of which takes its lock.
pub(crate) const POLL_EVERY: Duration = Duration::from_millis(50);

/// The embedding program's hooks.
pub struct Host {
    /// Calls its argument once, on the same thread, with the host's lock released.
    pub detach: fn(&mut (dyn FnMut() + Send)),
    /// Gives an error if the work should stop. It reaches the caller as an I/O error.
    pub check_signals: fn() -> io::Result<()>,
}

static HOST: OnceLock<Host> = OnceLock::new();

/// Installs the process's host, unless it has one.
pub fn install(host: Host) {
    HOST.get_or_init(|| host);
}

#[derive(Clone, Copy)]
enum Thread {
    /// The host's, and holding its lock.
    Attached,
    /// The host's, inside [`run`]. It last checked for signals at this time.
    Detached(Instant),
    /// Started by this crate, and unknown to the host.
    Worker,
}

thread_local!(static THREAD: Cell<Thread> = const { Cell::new(Thread::Attached) });

/// Sets the thread's state until it is dropped.
struct Restore(Thread);

impl Drop for Restore {
    fn drop(&mut self) {
        THREAD.set(self.0);
    }
}

thread_local!(static CANCELLED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() });

/// Marks the calling thread as one that this crate started. Its [`poll`] fails once `cancelled` is
/// set.
pub(crate) fn become_worker(cancelled: Arc<AtomicBool>) {
    CANCELLED.with(|flag| drop(flag.set(cancelled)));
    THREAD.set(Thread::Worker);
}

/// Runs `work`, which takes about `steps` constant-time steps, with the host's lock released if
/// that is worth while. Calls may nest.
#[inline]
pub fn run<T: Send>(steps: usize, work: impl FnOnce() -> T + Send) -> T {
    let (mut work, mut result) = (Some(work), None);
    let mut call = || result = work.take().map(|work| work());
    if steps < BRIEF {
        call();
    } else {
        detached(&mut call);
    }
    result.expect("a host calls the work that it is given")
}

fn detached(work: &mut (dyn FnMut() + Send)) {
    match (HOST.get(), THREAD.get()) {
        (Some(host), Thread::Attached) => {
            let _restore = Restore(THREAD.replace(Thread::Detached(Instant::now())));
            (host.detach)(work);
        }
        _ => work(),
    }
}

/// [`mem::collect`](crate::mem::collect), with polls, for items that are slow to make.
#[inline(always)]
pub(crate) fn collect<T>(mut source: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut items = crate::mem::with_capacity(source.len())?;
    items.extend(source.by_ref().take(1 << 14));
    while source.len() > 0 {
        poll()?;
        items.extend(source.by_ref().take(1 << 14));
    }
    Ok(items)
}

/// [`mem::zeroed`](crate::mem::zeroed), with polls, for a table that is filled in random order. Its
/// first few hundred entries would otherwise fault in all its huge pages between two polls.
pub(crate) fn zeroed<T: bytemuck::Pod>(len: usize) -> Result<Vec<T>> {
    let mut table = crate::mem::zeroed::<T>(len)?;
    for page in table.chunks_mut((2 << 20) / size_of::<T>()).skip(1) {
        page[0] = std::hint::black_box(T::zeroed());
        poll()?;
    }
    Ok(table)
}

/// Gives an error if the host wants the work to stop. It reads the clock, so call it every few
/// thousand steps.
pub(crate) fn poll() -> Result<()> {
    match (HOST.get(), THREAD.get()) {
        (Some(host), Thread::Detached(last)) if last.elapsed() >= POLL_EVERY => {
            // A signal handler may call this crate again, with the lock held.
            THREAD.set(Thread::Attached);
            let checked = (host.check_signals)();
            THREAD.set(Thread::Detached(Instant::now()));
            Ok(checked?)
        }
        (_, Thread::Worker)
            if CANCELLED.with(|flag| flag.get().is_some_and(|f| f.load(Relaxed))) =>
        {
            Err(io::Error::other("the batch was interrupted").into())
        }
        _ => Ok(()),
    }
}

/// [`poll`], for a reader or a writer.
pub(crate) fn poll_io() -> io::Result<()> {
    poll().map_err(|error| error.into_io().unwrap_or_else(io::Error::other))
}

/// Runs `work`, a call into a library that cannot [`poll`], so that the host can still stop it.
///
/// Long work goes to a thread of its own. If it is interrupted, that thread is left to finish, and
/// its result is dropped. Nothing waits for it, so a fork meanwhile is harmless.
#[cfg(feature = "suffix")]
pub(crate) fn run_unpolled<T: Send + 'static>(
    steps: usize,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    use std::sync::mpsc::{RecvTimeoutError, SendError, channel};

    if steps < 1 << 20 || !matches!(THREAD.get(), Thread::Detached(_)) {
        return work();
    }
    // The work is handed over once the thread exists, since starting one can fail.
    let (give, take) = channel::<Box<dyn FnOnce() -> Result<T> + Send>>();
    let (report, wait) = channel();
    drop(std::thread::Builder::new().spawn(move || take.recv().map(|work| report.send(work()))));
    if let Err(SendError(work)) = give.send(Box::new(work)) {
        return work();
    }
    loop {
        match wait.recv_timeout(POLL_EVERY) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => poll()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(io::Error::other("a helper thread ended early").into());
            }
        }
    }
}

/// [`poll`], on every 16,384th `step` of a loop.
#[inline(always)]
pub(crate) fn poll_at(step: usize) -> Result<()> {
    if step.is_multiple_of(1 << 14) { poll() } else { Ok(()) }
}

/// Paces [`poll`] in a loop whose rounds differ in size.
#[derive(Default)]
pub(crate) struct Pace(usize);

impl Pace {
    /// Counts `steps` more, and polls once 16,384 have added up.
    #[inline(always)]
    pub fn advance(&mut self, steps: usize) -> Result<()> {
        self.0 += steps;
        if self.0 < 1 << 14 {
            return Ok(());
        }
        self.0 = 0;
        poll()
    }
}

#[cfg(test)]
thread_local!(static INTERRUPTED: Cell<bool> = const { Cell::new(false) });

/// Runs `test` under a host that has been interrupted.
#[cfg(test)]
pub(crate) fn interrupted<T>(test: impl FnOnce() -> T) -> T {
    let check_signals = || match INTERRUPTED.get() {
        true => Err(io::Error::other("interrupted")),
        false => Ok(()),
    };
    install(Host { detach: |work| work(), check_signals });
    INTERRUPTED.set(true);
    let result = test();
    INTERRUPTED.set(false);
    result
}
