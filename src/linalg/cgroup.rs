//! The memory of a Linux machine, and the limits of the control groups that the process is in.

use std::path::Path;

pub fn total() -> usize {
    under(Path::new("/"))
}

/// What the process holds now, the host's share included. Pages of files can be given back, and do not count.
pub fn resident() -> usize {
    size_in(&std::fs::read_to_string("/proc/self/status").unwrap_or_default(), "RssAnon:").unwrap_or(0)
}

/// In bytes, from a line such as `MemTotal: 8 kB`.
fn size_in(report: &str, key: &str) -> Option<usize> {
    Some(report.split_once(key)?.1.split_whitespace().next()?.parse::<usize>().ok()? << 10)
}

fn under(root: &Path) -> usize {
    let text = |path: &Path| std::fs::read_to_string(root.join(path)).unwrap_or_default();
    let mut least = size_in(&text(Path::new("proc/meminfo")), "MemTotal:").unwrap_or(usize::MAX);

    // Each line is number:controllers:group, and every group above that one limits it too. A
    // container sees its own group as the top, whatever the line says.
    for line in text(Path::new("proc/self/cgroup")).lines() {
        let (top, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("sys/fs/cgroup", "memory.max", group),
            [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        let limit = |group: &Path| text(&Path::new(top).join(group).join(file)).trim().parse().ok();
        least = Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).fold(least, usize::min);
    }
    least
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_of_the_machine_and_of_the_groups_above_the_process_counts() {
        let root = std::env::temp_dir().join(format!("cerne-capacity-{}", std::process::id()));
        let with = |path: &str, text: &str| {
            std::fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
            std::fs::write(root.join(path), text).unwrap();
            under(&root)
        };
        assert_eq!(with("proc/meminfo", "MemTotal:  8 kB\nMemFree: 1 kB\n"), 8192);
        assert_eq!(with("proc/self/cgroup", "4:cpu,memory:/docker/abc\n0::/jobs/one\n"), 8192);
        assert_eq!(with("sys/fs/cgroup/jobs/one/memory.max", "max\n"), 8192);
        assert_eq!(with("sys/fs/cgroup/jobs/two/memory.max", "10\n"), 8192);
        assert_eq!(with("sys/fs/cgroup/jobs/memory.max", "5000\n"), 5000);
        assert_eq!(with("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n"), 3000);
        std::fs::remove_dir_all(root).unwrap();
    }
}
