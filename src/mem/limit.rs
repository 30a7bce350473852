//! Refusing a result that the machine cannot hold. A system that overcommits would grant the
//! memory, and then kill the process that fills it.

use std::fmt::Display;
use std::fs;
use std::path::Path;

use super::human_bytes;
use crate::error::{Error, ErrorKind, Result};

/// A smaller result is not worth reading the system's files for.
const SMALL: u128 = 64 << 20;

/// Refuses `bytes` for `what` if they are more than this process could ever have.
#[inline]
pub fn check_fits(bytes: u128, what: impl Display) -> Result<()> {
    if bytes < SMALL { Ok(()) } else { check_large(bytes, &what) }
}

fn check_large(bytes: u128, what: &dyn Display) -> Result<()> {
    match total_memory() {
        Some(memory) if bytes > memory.into() => {
            let (needed, memory) = (human_bytes(bytes), human_bytes(memory.into()));
            let message = format!("{what} needs {needed}, and there is {memory} of memory");
            Err(Error::new(ErrorKind::OutOfMemory, message))
        }
        _ => Ok(()),
    }
}

fn total_memory() -> Option<u64> {
    linux_memory(Path::new("/")).or_else(super::alloc::physical_memory)
}

/// The memory within the process's control groups, plus swap, from the files under `root`.
fn linux_memory(root: &Path) -> Option<u64> {
    let meminfo = fs::read_to_string(root.join("proc/meminfo")).ok()?;
    let field = |name: &str| {
        let kibibytes = meminfo.split_once(name)?.1.split_whitespace().next()?;
        kibibytes.parse::<u64>().ok()?.checked_mul(1024)
    };
    let memory = field("MemTotal:")?.min(cgroup_limit(root).unwrap_or(u64::MAX));
    Some(memory.saturating_add(field("SwapTotal:").unwrap_or(0)))
}

/// The least limit on the process's control group or on any group above it, in cgroups v2 or v1.
fn cgroup_limit(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    // A line is `number:controllers:path`, and v2's has no controllers.
    let limit = |controller: &str, folder: &str, file: &str| {
        let group = memberships.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == controller).then_some(path)
        });
        let groups = Path::new(group.unwrap_or("").trim_start_matches('/')).ancestors();
        let read = |group| fs::read_to_string(root.join(folder).join(group).join(file)).ok();
        groups.filter_map(|group| read(group)?.trim().parse::<u64>().ok()).min()
    };
    let v2 = limit("", "sys/fs/cgroup", "memory.max");
    v2.into_iter().chain(limit("memory", "sys/fs/cgroup/memory", "memory.limit_in_bytes")).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn memory_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let meminfo = ("proc/meminfo", "MemTotal:  8 kB\nMemFree:  2 kB\nSwapTotal:  1 kB\n");
        for (path, text) in files.iter().chain([&meminfo]) {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        linux_memory(root.path())
    }

    #[test]
    fn the_least_limit_of_the_enclosing_control_groups_counts() {
        assert_eq!(memory_with(&[]), Some(9 * 1024));
        assert_eq!(memory_with(&[("sys/fs/cgroup/memory.max", "500\n")]), Some(1524));
        let nested = [
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("sys/fs/cgroup/slurm/memory.max", "900\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "300\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_8/memory.max", "100\n"),
        ];
        assert_eq!(memory_with(&nested), Some(1324));
        let v1 = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "200\n"),
        ];
        assert_eq!(memory_with(&v1), Some(1224));
    }

    #[test]
    #[cfg(any(unix, windows))]
    fn more_than_any_machine_has_is_refused() {
        let error = check_fits(1 << 60, "the result").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::OutOfMemory);
        assert!(error.to_string().starts_with("the result needs 1.0 EiB, and there is "));
        assert!(check_fits(SMALL, "the result").is_ok());
    }
}
