use ust_graph::sys::memory::available_for;

use crate::Error;

/// Refuses a task that needs more than `limit`, or by default more than is free.
pub(crate) fn check(
    task: &'static str,
    needed: u64,
    limit: Option<u64>,
    advice: &'static str,
) -> Result<(), Error> {
    let limit = limit.unwrap_or_else(|| available_for(needed));
    if needed <= limit { Ok(()) } else { Err(Error::Memory { task, needed, limit, advice }) }
}
