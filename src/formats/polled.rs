//! Files that Ctrl-C can interrupt, even if they are pipes whose other end has stalled.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use crate::host;

/// The most bytes that are read or written between two polls of the host.
const PIECE: usize = 4 << 20;

/// A file that polls the host as it is read or written, and while it waits.
pub struct PolledFile {
    /// The file itself.
    pub file: File,
    /// Whether it is an ordinary file, which never waits for another process.
    pub is_ordinary: bool,
}

impl PolledFile {
    /// Opens a file for reading.
    pub fn open(path: &Path) -> io::Result<Self> {
        // Only Linux says whether a pipe that is opened without waiting has yet to see a writer.
        let waits = !(cfg!(target_os = "linux") && system::is_pipe(path));
        Self::new(system::options(waits).read(true).open(path)?)
    }

    /// Opens a pipe or a device for writing.
    pub(crate) fn open_to_write(path: &Path) -> io::Result<Self> {
        let is_pipe = system::is_pipe(path);
        loop {
            match system::options(!is_pipe).write(true).open(path) {
                Err(error) if is_pipe && system::has_no_reader(&error) => {
                    std::thread::sleep(host::POLL_EVERY / 5);
                    host::poll_io()?;
                }
                opened => return Self::new(opened?),
            }
        }
    }

    fn new(file: File) -> io::Result<Self> {
        Ok(Self { is_ordinary: file.metadata()?.is_file(), file })
    }

    /// Calls `step` once the file is ready for it.
    fn when_ready(
        &mut self,
        to_write: bool,
        mut step: impl FnMut(&mut File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        use io::ErrorKind::{Interrupted, WouldBlock};
        loop {
            host::poll_io()?;
            if self.is_ordinary || system::wait_briefly(&self.file, to_write) {
                match step(&mut self.file) {
                    Err(error) if matches!(error.kind(), Interrupted | WouldBlock) => {}
                    done => return done,
                }
            }
        }
    }
}

impl Read for PolledFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(PIECE);
        self.when_ready(false, |file| file.read(&mut buffer[..len]))
    }
}

impl Write for PolledFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.when_ready(true, |file| file.write(&bytes[..bytes.len().min(PIECE)]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for PolledFile {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

pub(crate) use system::sync;

#[cfg(unix)]
mod system {
    use std::fs::{File, OpenOptions};
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
    use std::{io, path::Path};

    pub fn is_pipe(path: &Path) -> bool {
        path.metadata().is_ok_and(|metadata| metadata.file_type().is_fifo())
    }

    pub fn options(waits: bool) -> OpenOptions {
        File::options().custom_flags(if waits { 0 } else { libc::O_NONBLOCK }).clone()
    }

    pub fn has_no_reader(error: &io::Error) -> bool {
        error.raw_os_error() == Some(libc::ENXIO)
    }

    /// Whether the file is ready, or has failed, within the time between two polls of the host.
    pub fn wait_briefly(file: &File, to_write: bool) -> bool {
        let events = if to_write { libc::POLLOUT } else { libc::POLLIN };
        let mut wanted = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
        // SAFETY: there is one structure, which outlives the call.
        match unsafe { libc::poll(&mut wanted, 1, crate::host::POLL_EVERY.as_millis() as _) } {
            -1 => io::Error::last_os_error().kind() != io::ErrorKind::Interrupted,
            ready => ready > 0,
        }
    }

    /// Flushes a file to its disk. On macOS the standard library asks for `F_FULLFSYNC`, which an SMB
    /// share refuses, so `fsync` is tried after it.
    pub fn sync(file: &File) -> io::Result<()> {
        file.sync_all().or_else(|error| {
            let is_refusal = matches!(error.raw_os_error(), Some(libc::ENOTSUP | libc::ENOTTY));
            // SAFETY: the descriptor is open for as long as the file is borrowed.
            if is_refusal && unsafe { libc::fsync(file.as_raw_fd()) } == 0 {
                Ok(())
            } else {
                Err(error)
            }
        })
    }
}

/// Here a stalled pipe cannot be interrupted.
#[cfg(not(unix))]
mod system {
    use std::fs::{File, OpenOptions};
    use std::{io, path::Path};

    pub fn is_pipe(_: &Path) -> bool {
        false
    }

    pub fn options(_: bool) -> OpenOptions {
        File::options()
    }

    pub fn has_no_reader(_: &io::Error) -> bool {
        false
    }

    pub fn wait_briefly(_: &File, _: bool) -> bool {
        true
    }

    pub fn sync(file: &File) -> io::Result<()> {
        file.sync_all()
    }
}
