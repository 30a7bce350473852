//! Tables that are built on first use.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use crate::error::Result;
use crate::host;

/// A build of fewer steps than this is over too soon to be worth waiting for.
const SMALL: usize = 1 << 16;

/// No process has this id.
const NOBODY: u32 = 0;

thread_local!(static IS_BUILDING: Cell<bool> = const { Cell::new(false) });

/// A value built when first needed.
///
/// One thread builds a large value, and others that need it meanwhile wait. They do not wait on a
/// lock, which a `fork` would copy into a child where no thread could release it. The builder notes
/// the id of its process instead, so a child sees that the build is not its own, and starts another.
pub struct Lazy<T> {
    value: OnceLock<T>,
    /// The process in which a thread is building the value.
    builder: AtomicU32,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), builder: AtomicU32::new(NOBODY) }
    }
}

impl<T> Lazy<T> {
    /// The value, if it has been built.
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    /// The value, from `build` if need be. That takes about `steps` constant-time steps, which
    /// decides whether the [host](crate::host)'s lock is released.
    #[inline]
    pub fn get_or_build(&self, steps: usize, build: impl FnOnce() -> Result<T> + Send) -> Result<&T>
    where
        T: Send + Sync,
    {
        match self.value.get() {
            Some(value) => Ok(value),
            None => host::run(steps, || {
                let _turn = Turn::wait(&self.builder, steps)?;
                match self.value.get() {
                    Some(value) => Ok(value),
                    None => build().map(|value| self.value.get_or_init(|| value)),
                }
            }),
        }
    }
}

/// A thread's turn to build a value. It ends when dropped, so after a failed build the next thread
/// tries.
struct Turn<'a>(&'a AtomicU32);

impl<'a> Turn<'a> {
    /// Waits until no other thread of this process is the `builder`, or until Ctrl-C.
    ///
    /// A thread that is in a build already goes ahead without a turn. It may be running a signal
    /// handler that asks for the same value, and would then wait for itself.
    fn wait(builder: &'a AtomicU32, steps: usize) -> Result<Option<Self>> {
        if steps < SMALL || IS_BUILDING.get() {
            return Ok(None);
        }
        // Only Unix can fork, and some other targets have no process ids.
        let process = if cfg!(unix) { std::process::id() } else { 1 };
        while builder.swap(process, SeqCst) == process {
            std::thread::sleep(Duration::from_millis(1));
            host::poll()?;
        }
        IS_BUILDING.set(true);
        Ok(Some(Self(builder)))
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        IS_BUILDING.set(false);
        self.0.store(NOBODY, SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn eight_threads_build_once_more_than_they_fail() {
        let (lazy, builds) = (Lazy::default(), AtomicU32::new(0));
        let build = || {
            std::thread::sleep(Duration::from_millis(20));
            match builds.fetch_add(1, SeqCst) {
                0 => Err(Error::invalid("the first build fails")),
                count => Ok(count),
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| lazy.get_or_build(SMALL, build).is_ok());
            }
        });
        assert_eq!((lazy.get(), builds.load(SeqCst)), (Some(&1), 2));
    }

    #[test]
    fn a_build_in_the_parent_of_a_fork_is_not_waited_for() {
        let lazy = Lazy { value: OnceLock::new(), builder: AtomicU32::new(u32::MAX) };
        assert_eq!(lazy.get_or_build(SMALL, || Ok(7)).unwrap(), &7);
    }

    #[test]
    fn a_builder_does_not_wait_for_itself() {
        let lazy = Lazy::default();
        let from_a_handler = || lazy.get_or_build(SMALL, || Ok(7)).copied();
        assert_eq!(lazy.get_or_build(SMALL, from_a_handler).unwrap(), &7);
    }

    #[test]
    fn a_wait_can_be_interrupted() {
        let lazy = Lazy::default();
        let _turn = Turn::wait(&lazy.builder, SMALL).unwrap();
        let wait = || host::interrupted(|| lazy.get_or_build(SMALL, || Ok(7)).is_err());
        assert!(std::thread::scope(|scope| scope.spawn(wait).join().unwrap()));
    }
}
