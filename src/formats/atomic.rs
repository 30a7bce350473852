//! Replacing a file so that a crash, a kill or a full disk leaves the old one whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// Has `write` fill a new file beside `path`, flushes it to disk, and renames it into place.
///
/// A process that has the old file mapped keeps its contents. A symbolic link is followed, and an
/// existing file's permissions are kept.
pub fn replace(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device is written to, never renamed over. A folder fails to open.
        return write(&mut File::options().write(true).open(path)?);
    }
    let path = follow_links(path);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));

    // Opened here rather than by `tempfile`, so that it has ordinary permissions and plain errors.
    let mut builder = tempfile::Builder::new();
    let mut new = builder
        .prefix(".concestor-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    write(new.as_file_mut())?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    // The rename is durable once the folder is. Not every system can open or flush a folder.
    if let Ok(folder) = File::open(folder) {
        folder.sync_all().or_else(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported => Ok(()),
            _ => Err(error),
        })?;
    }
    Ok(())
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_path_buf();
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    path
}
