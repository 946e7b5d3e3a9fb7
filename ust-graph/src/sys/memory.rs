//! The one guard on memory. Every large allocation asks it first.

use std::fs;
use std::path::Path;

use crate::Error;
pub use crate::error::shown;

/// A request this small is granted without asking the system.
const ALWAYS_FITS: u64 = 1 << 23;

/// Refuses a task that needs more bytes than this process can still get.
///
/// # Errors
/// It does.
pub fn check(task: &'static str, needed: u64) -> Result<(), Error> {
    let available = available_for(needed);
    if needed <= available { Ok(()) } else { Err(Error::Memory { task, needed, available }) }
}

/// The bytes that a graph of this size takes while it is built and used.
pub fn graph_bytes(vertices: usize, edges: f64) -> u64 {
    (24.0 * vertices as f64 + 48.0 * edges) as u64
}

/// As [`available`], or less but enough if the request is small.
pub fn available_for(needed: u64) -> u64 {
    if needed <= ALWAYS_FITS { ALWAYS_FITS } else { available() }
}

/// The least of the machine's free memory, what the process's control groups have left, and what
/// its own limits leave. Where the system does not say, there is no limit.
pub fn available() -> u64 {
    available_under(Path::new("/"))
}

fn available_under(root: &Path) -> u64 {
    let read = |file: &str| fs::read_to_string(root.join(file)).unwrap_or_default();
    let limits = read("proc/self/limits");
    let status = read("proc/self/status");
    let left = |limit: &str, used: &str| {
        Some(field(&limits, limit)?.saturating_sub(1024 * field(&status, used)?))
    };
    let machine = field(&read("proc/meminfo"), "MemAvailable:").map(|kibibytes| 1024 * kibibytes);
    let bounds = [
        machine.or_else(free_elsewhere),
        left("Max address space", "VmSize:"),
        left("Max data size", "VmData:"),
        left_in_groups(&root.join("sys/fs/cgroup"), &read("proc/self/cgroup")),
    ];
    bounds.into_iter().flatten().min().unwrap_or(u64::MAX)
}

/// The number after the name that begins a line. "unlimited" and "max" give none.
fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// A group's limit binds all groups below it, so the process's own and all above it are read.
fn left_in_groups(mount: &Path, memberships: &str) -> Option<u64> {
    let mut bounds = Vec::new();
    for line in memberships.lines() {
        let (mount, files, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => (mount.to_owned(), VERSION_2, group),
            [_, "memory", group] => (mount.join("memory"), VERSION_1, group),
            _ => continue,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        bounds.extend(groups.filter_map(|group| files.left_in(&mount.join(group))));
    }
    bounds.into_iter().min()
}

struct GroupFiles {
    limit: &'static str,
    usage: &'static str,
    /// The lines of `memory.stat` for cached files, which the kernel drops when it must.
    cached: [&'static str; 2],
}

const VERSION_1: GroupFiles = GroupFiles {
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cached: ["total_inactive_file ", "total_active_file "],
};
const VERSION_2: GroupFiles = GroupFiles {
    limit: "memory.max",
    usage: "memory.current",
    cached: ["inactive_file ", "active_file "],
};

impl GroupFiles {
    fn left_in(&self, group: &Path) -> Option<u64> {
        let number = |file: &str, name| field(&fs::read_to_string(group.join(file)).ok()?, name);
        let limit = number(self.limit, "")?;
        let cached: u64 = self.cached.iter().filter_map(|name| number("memory.stat", name)).sum();
        Some(limit.saturating_sub(number(self.usage, "").unwrap_or(0).saturating_sub(cached)))
    }
}

#[cfg(target_os = "linux")]
fn free_elsewhere() -> Option<u64> {
    None
}

#[cfg(not(target_os = "linux"))]
fn free_elsewhere() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    // Zero means that this system does not say.
    Some(system.available_memory()).filter(|&bytes| bytes > 0)
}

#[cfg(all(test, target_os = "linux"))]
#[test]
fn each_limit_binds_in_its_turn() {
    let root = tempfile::TempDir::new().unwrap();
    let after = |files: &[(&str, &str)]| {
        for (file, text) in files {
            fs::create_dir_all(root.path().join(file).parent().unwrap()).unwrap();
            fs::write(root.path().join(file), text).unwrap();
        }
        available_under(root.path())
    };
    assert_eq!(after(&[]), u64::MAX);
    assert_eq!(after(&[("proc/meminfo", "MemTotal: 99 kB\nMemAvailable:  50 kB\n")]), 51_200);
    let limits =
        "Max data size  unlimited  unlimited  bytes\nMax address space  50000  60000  bytes";
    let status = "VmSize:\t 10 kB\nVmData:\t 5 kB";
    assert_eq!(after(&[("proc/self/limits", limits), ("proc/self/status", status)]), 39_760);
    let second = [
        ("proc/self/cgroup", "0::/batch/job\n"),
        ("sys/fs/cgroup/batch/job/memory.max", "max\n"),
        ("sys/fs/cgroup/batch/memory.max", "30000\n"),
        ("sys/fs/cgroup/batch/memory.current", "9000\n"),
        ("sys/fs/cgroup/batch/memory.stat", "anon 5000\ninactive_file 4000\n"),
        ("sys/fs/cgroup/other/memory.max", "1\n"),
    ];
    assert_eq!(after(&second), 25_000);
    let first = [
        ("proc/self/cgroup", "5:cpu:/\n4:memory:/job\n"),
        ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "7000\n"),
    ];
    assert_eq!(after(&first), 7000);
}
