//! How much memory there is. A system that overcommits grants more than that, and kills the process later.

use std::sync::OnceLock;

const UNKNOWN: usize = usize::MAX / 2;

/// The machine's memory, or the container's limit if that is less. It is read once.
pub fn bytes() -> usize {
    static BYTES: OnceLock<usize> = OnceLock::new();
    *BYTES.get_or_init(system::total).min(&UNKNOWN)
}

pub fn is_known() -> bool {
    bytes() < UNKNOWN
}

pub use system::resident;

#[cfg(any(windows, target_os = "macos"))]
mod system {
    pub fn total() -> usize {
        system_memory::Snapshot::get().map_or(usize::MAX, |memory| memory.total.try_into().unwrap_or(usize::MAX))
    }

    /// Windows does not overcommit, so it refuses a probe that does not fit beside what the process holds.
    #[cfg(windows)]
    pub fn resident() -> usize {
        0
    }

    /// What the process holds now, the host's share included.
    #[cfg(not(windows))]
    pub fn resident() -> usize {
        memory_stats::memory_stats().map_or(0, |held| held.physical_mem)
    }
}

#[cfg(not(any(windows, target_os = "macos")))]
use super::cgroup as system;
