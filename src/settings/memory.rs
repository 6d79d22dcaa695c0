//! How much memory this process may count on.

use std::path::Path;

/// Three quarters of the machine's or the container's memory. No limit where neither is known, as outside Linux.
pub fn default_budget_mb() -> u64 {
    let read = |path: &Path| std::fs::read_to_string(path).ok();
    let least_bytes = limits_bytes(&read).into_iter().chain(address_space_bytes()).min();
    least_bytes.map_or(u64::MAX, |bytes| bytes / 4 * 3 / 1_000_000)
}

/// The machine's, and those of this process's control group and all above it, in either version.
fn limits_bytes(read: &dyn Fn(&Path) -> Option<String>) -> Vec<u64> {
    let machine = read(Path::new("/proc/meminfo")).and_then(|text| {
        let total = text.lines().find_map(|line| line.strip_prefix("MemTotal:")?.strip_suffix("kB"))?;
        total.trim().parse::<u64>().ok()?.checked_mul(1024)
    });
    let mut limits = Vec::from_iter(machine);
    for line in read(Path::new("/proc/self/cgroup")).unwrap_or_default().lines() {
        let (root, group, file) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", group, "memory.max"),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"),
            _ => continue,
        };
        let files =
            Path::new(group.trim_start_matches('/')).ancestors().map(|group| Path::new(root).join(group).join(file));
        limits.extend(files.filter_map(|file| read(&file)?.trim().parse::<u64>().ok()));
    }
    limits
}

/// Two thirds of `ulimit -v`, since stacks and the allocator map far more than they use.
fn address_space_bytes() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return rustix::process::getrlimit(rustix::process::Resource::As).current.map(|bytes| bytes / 3 * 2);
    #[cfg(not(target_os = "linux"))]
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_of_the_machine_and_of_every_enclosing_group_are_found() {
        let files = [
            ("/proc/meminfo", "MemTotal:       8 kB\nMemFree: 1 kB\n"),
            ("/proc/self/cgroup", "4:memory:/docker/1\n3:cpu:/other\n0::/system.slice/forebay.service\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n"),
            ("/sys/fs/cgroup/system.slice/forebay.service/memory.max", "max\n"),
            ("/sys/fs/cgroup/system.slice/memory.max", "4000\n"),
        ];
        let read = |path: &Path| files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned());
        assert_eq!(limits_bytes(&read), [8192, 5000, 4000]);
    }
}
