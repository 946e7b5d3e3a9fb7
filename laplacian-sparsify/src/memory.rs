use crate::Error;

/// A request this small is granted without asking the system, which takes a millisecond.
const ALWAYS_FITS: u64 = 1 << 28;

/// Refuses a task that needs more than `limit`, or by default more than is free.
pub(crate) fn check(
    task: &'static str,
    needed: u64,
    limit: Option<u64>,
    advice: &'static str,
) -> Result<(), Error> {
    let limit = limit.unwrap_or_else(|| if needed <= ALWAYS_FITS { ALWAYS_FITS } else { free() });
    if needed <= limit { Ok(()) } else { Err(Error::Memory { task, needed, limit, advice }) }
}

fn free() -> u64 {
    let Ok(mut system) = sysinfo::System::new() else { return u64::MAX };
    system.refresh_memory();
    let container =
        system.cgroup_limits().map(|group| group.total_memory.saturating_sub(group.rss));
    // Zero means that this system does not say.
    let known = [Some(system.available_memory()), container].into_iter().flatten();
    known.filter(|&bytes| bytes > 0).min().unwrap_or(u64::MAX)
}
