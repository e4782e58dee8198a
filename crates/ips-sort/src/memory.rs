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
    total() / 4
}

/// The memory of which the default is a share.
pub fn total() -> usize {
    available(Path::new("/")).unwrap_or(u32::MAX as usize)
}

/// The least limit that the files of Linux under `root` show.
fn available(root: &Path) -> Option<usize> {
    let text = |path: &Path| read_to_string(root.join(path)).unwrap_or_default();
    let machine = text("proc/meminfo".as_ref());
    let machine =
        machine.lines().find_map(|line| parse(line.strip_prefix("MemTotal:")?.trim()).ok());
    // A line has a number, the controllers of a version 1 hierarchy or none for version 2, and the group.
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let file = match controllers {
            "" => "memory.max",
            _ if controllers.split(',').any(|name| name == "memory") => "memory.limit_in_bytes",
            _ => return None,
        };
        let hierarchy = Path::new("sys/fs/cgroup").join(controllers);
        let limit = |group| parse(text(&hierarchy.join(group).join(file)).trim()).ok();
        Path::new(group).ancestors().filter_map(limit).min()
    };
    text("proc/self/cgroup".as_ref()).lines().filter_map(limit_of).chain(machine).min()
}

#[test]
fn the_limit_of_a_control_group_of_either_version_counts() {
    for (groups, file, expected) in [
        ("0::/a/b", "a/memory.max", 5000),
        ("7:cpu:/\n4:memory:/a/b\n0::/", "memory/a/b/memory.limit_in_bytes", 5000),
        // A container sees its own group as the root.
        ("4:memory:/docker/a", "memory/memory.limit_in_bytes", 5000),
        ("4:memory:/a", "memory/other/memory.limit_in_bytes", 8192),
    ] {
        let root = tempfile::tempdir().unwrap();
        let limit = format!("sys/fs/cgroup/{file}");
        for (path, text) in
            [("proc/meminfo", "MemTotal:  8 kB"), ("proc/self/cgroup", groups), (&limit, "5000\n")]
        {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(available(root.path()), Some(expected), "{groups}");
    }
}
