//! Replacing a file so that a crash, a kill or a full disk leaves the old one whole.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use super::polled::{PolledFile, sync};

/// Has `write` fill a new file beside `path`, flushes it to disk, and renames it into place.
///
/// A process that has the old file mapped keeps its contents. A symbolic link is followed, and an
/// existing file's permissions are kept, as are its owner and group where that is permitted.
pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device is written to, never renamed over. A folder fails to open.
        return write(&mut PolledFile::open_to_write(path)?);
    }
    let path = follow_links(path);
    if is_descriptor(&path) {
        // Whoever holds the descriptor must see the bytes, and the file may have no name. It is cut
        // afterwards, not before, because what is being saved may be mapped from it.
        let mut file = File::options().write(true).open(path)?;
        file.rewind()?; // On macOS it shares its offset with the descriptor.
        write(&mut file)?;
        let end = file.stream_position()?;
        return file.set_len(end);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));

    // A forked process has its parent's random state, so the name depends on the process too.
    let random = RandomState::new().hash_one(std::process::id());
    let draft = folder.join(format!(".concestor-{random:016x}.tmp"));
    let mut new = File::create_new(&draft)?;
    let mut draft = Draft { path: draft, is_renamed: false };
    if let Some(old) = old {
        keep_owner(&new, &old);
        new.set_permissions(old.permissions())?;
    }
    write(&mut new)?;
    sync(&new)?;
    fs::rename(&draft.path, &path)?;
    draft.is_renamed = true;
    // The rename is durable once the folder is. Not every system can open or flush a folder.
    if let Ok(folder) = File::open(folder) {
        sync(&folder).or_else(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported => Ok(()),
            _ => Err(error),
        })?;
    }
    Ok(())
}

/// A new file, which is removed again unless it has been renamed into place.
struct Draft {
    path: PathBuf,
    is_renamed: bool,
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.is_renamed {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Gives `new` the owner and group of `old`. Only root may give a file away, but anyone may choose
/// among their own groups, so a refusal is no error.
#[cfg(unix)]
fn keep_owner(new: &File, old: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};

    if fchown(new, Some(old.uid()), Some(old.gid())).is_err() {
        let _ = fchown(new, None, Some(old.gid()));
    }
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &fs::Metadata) {}

/// Whether `path` names an open file descriptor, as `/dev/fd/3` and `/proc/self/fd/3` do.
fn is_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.is_some_and(|folder| {
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    })
}

/// Where a chain of symbolic links ends, whether or not a file is there yet. A descriptor ends it.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_path_buf();
    for _ in 0..40 {
        let Some(target) = fs::read_link(&path).ok().filter(|_| !is_descriptor(&path)) else {
            break;
        };
        path.pop();
        path.push(target);
    }
    path
}
