//! How much memory this process can have.

use std::{fs, path::Path};

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// This is what a version of Linux's control groups calls a group's limit, its use, and the parts of that use
/// which are cached files, and are given back on demand.
struct Names {
    limit: &'static str,
    used: &'static str,
    cached: [&'static str; 2],
}

const VERSION_1: Names = Names {
    limit: "memory.limit_in_bytes",
    used: "memory.usage_in_bytes",
    cached: ["total_active_file ", "total_inactive_file "],
};
const VERSION_2: Names =
    Names { limit: "memory.max", used: "memory.current", cached: ["active_file ", "inactive_file "] };

/// Gives the bytes that it can have, counting what it holds already: the least that is left of the machine's
/// memory, of every control group that it is in (a container's, a batch job's), and of its `ulimit`s.
///
/// A `ulimit` also counts what is mapped and not used, which grows with the threads. That is taken to be `unused`, if
/// that is given.
pub fn available(unused: Option<f64>) -> f64 {
    let wanted = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let free = System::new_with_specifics(wanted).ok().map(|system| system.available_memory() as f64);
    within_limits(free.filter(|&free| free > 0.0), unused, Path::new("/"))
}

/// Gives the bytes that it holds already, where the system says.
pub fn resident() -> f64 {
    1024.0 * number(&read(Path::new("/"), "proc/self/status"), "VmRSS:").unwrap_or(0.0)
}

/// Gives a file's text, which is empty if there is no such file, as on other systems than Linux.
fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap_or_default()
}

/// Gives the number after `key`, on the line that starts with it. "No limit" is a word, and so gives none.
fn number(text: &str, key: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// `root` is that of the file system.
fn within_limits(free: Option<f64>, unused: Option<f64>, root: &Path) -> f64 {
    let status = read(root, "proc/self/status");
    let limits = read(root, "proc/self/limits");
    let own = |key: &str| 1024.0 * number(&status, key).unwrap_or(0.0);
    let ulimits = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];
    let mapped = |key: &str| unused.map_or_else(|| own(key), |unused| unused + own("VmRSS:"));
    let ulimits =
        ulimits.into_iter().filter_map(|(limit, used)| Some(number(&limits, limit)? - mapped(used)));
    let mounts = read(root, "proc/self/mountinfo");
    let groups = read(root, "proc/self/cgroup");
    let groups =
        mounts.lines().flat_map(|mount| groups.lines().filter_map(move |group| left_of(group, mount, root)));
    free.into_iter().chain(ulimits).chain(groups).fold(f64::INFINITY, f64::min).max(0.0) + own("VmRSS:")
}

/// Gives the least that is left in a group and those above it, from its line in `cgroup`, if this line of
/// `mountinfo` shows it.
fn left_of(group: &str, mount: &str, root: &Path) -> Option<f64> {
    let (controllers, path) = group.split_once(':')?.1.split_once(':')?;
    let (place, kind) = mount.split_once(" - ")?;
    let has_memory = |list: &str| list.split([',', ' ']).any(|word| word == "memory");
    let names = match kind.split(' ').next()? {
        "cgroup2" if controllers.is_empty() => VERSION_2,
        "cgroup" if has_memory(controllers) && has_memory(kind) => VERSION_1,
        _ => return None,
    };
    let mut fields = place.split(' ').skip(3);
    let mounted = fields.next()?;
    let top = root.join(fields.next()?.trim_start_matches('/'));
    let left = |folder: &Path| {
        let value = |name: &str| number(&read(folder, name), "");
        let limit = value(names.limit)?;
        let statistics = read(folder, "memory.stat");
        let cached: f64 = names.cached.iter().filter_map(|key| number(&statistics, key)).sum();
        Some(limit - (value(names.used).unwrap_or(0.0) - cached).max(0.0))
    };
    // A container may see only its own part of the tree.
    let inside = Path::new(path).strip_prefix(mounted).unwrap_or(Path::new(""));
    inside.ancestors().filter_map(|above| left(&top.join(above))).reduce(f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives the room on a machine with 64 GB free, for a process that holds 1,024,000 bytes.
    fn room(files: &[(&str, &str)]) -> f64 {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in
            [("proc/self/status", "VmSize:\t 3000 kB\nVmRSS:\t 1000 kB\n")].iter().chain(files)
        {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), text).unwrap();
        }
        within_limits(Some(64e9), None, root.path()) - 1_024_000.0
    }

    const UNIFIED: (&str, &str) =
        ("proc/self/mountinfo", "30 23 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n");

    #[test]
    fn a_container_has_what_is_left_of_its_limit_and_its_cache() {
        let files = |used| {
            [
                UNIFIED,
                ("proc/self/cgroup", "0::/\n"),
                ("cg/memory.max", "8000\n"),
                ("cg/memory.current", used),
                ("cg/memory.stat", "anon 1\ninactive_file 700\nactive_file 300\n"),
            ]
        };
        assert_eq!((room(&files("6000\n")), room(&files("9500\n")), room(&[])), (3000.0, 0.0, 64e9));
    }

    #[test]
    fn a_batch_job_is_held_by_a_group_above_its_own() {
        let unified = [
            UNIFIED,
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("cg/slurm/job_7/step_0/memory.max", "max\n"),
            ("cg/slurm/job_7/memory.max", "4000\n"),
            ("cg/slurm/job_7/memory.current", "1500\n"),
            ("cg/slurm/job_8/memory.max", "10\n"),
        ];
        assert_eq!(room(&unified), 2500.0);
        let separate = [
            (
                "proc/self/mountinfo",
                "33 32 0:30 / /cpu rw - cgroup cgroup rw,cpu\n36 32 0:33 /box /memory rw - cgroup cgroup rw,memory\n",
            ),
            ("proc/self/cgroup", "4:memory:/box/job_7/step_0\n1:cpu:/other\n0::/\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/job_7/memory.limit_in_bytes", "4000\n"),
            ("memory/job_7/memory.usage_in_bytes", "1500\n"),
            ("memory/job_7/memory.stat", "inactive_file 1\ntotal_inactive_file 200\n"),
        ];
        assert_eq!(room(&separate), 2700.0);
    }

    #[test]
    fn a_ulimit_counts_what_is_mapped_already() {
        let limits =
            "Max data size   unlimited  unlimited  bytes\nMax address space  5072000  unlimited  bytes\n";
        assert_eq!(room(&[("proc/self/limits", limits)]), 2e6);
    }
}
