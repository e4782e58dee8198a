//! The memory budget.

use std::fs::read_to_string;
use std::path::Path;

/// Reads a size such as `64M`. A unit is a power of 1024.
pub fn parse(text: &str) -> Result<usize, String> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text).ok();
    let bytes = bytes.and_then(|bytes| usize::try_from(bytes).ok()).filter(|&bytes| bytes > 0);
    bytes.ok_or_else(|| format!("`{text}` is not a positive size, such as 500K, 64M or 2G"))
}

/// A quarter of the machine's memory, or of the limit of our control group if that is less. Where neither
/// is known, and in a small address space, it is 1 GiB.
pub fn default() -> usize {
    let field = |path, name| {
        let text = read_to_string(path).ok()?;
        text.lines().find_map(|line| Some(line.strip_prefix(name)?.trim().to_owned()))
    };
    let machine = field("/proc/meminfo", "MemTotal:").and_then(|size| parse(&size).ok());
    let group = field("/proc/self/cgroup", "0::/").unwrap_or_default();
    let limits = Path::new(&group).ancestors().filter_map(|group| {
        parse(
            read_to_string(Path::new("/sys/fs/cgroup").join(group).join("memory.max")).ok()?.trim(),
        )
        .ok()
    });
    limits.chain(machine).min().map_or(1 << 30, |bytes| bytes / 4)
}
