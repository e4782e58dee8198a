//! The NUMA nodes that the process may run on.

use crate::os::{CpuMask, current_cpu};
use crate::per_process::PerProcess;
use std::collections::BinaryHeap;
use std::fs;
use std::path::Path;

/// `indices` in the order of their keys. A heap adds a tenth as much code to a program as a sort of `std` would.
pub(crate) fn ordered_by<K: Ord>(
    indices: impl Iterator<Item = usize>,
    key: impl Fn(usize) -> K,
) -> Vec<usize> {
    let heap: BinaryHeap<_> = indices.map(|index| (key(index), index)).collect();
    heap.into_sorted_vec().into_iter().map(|(_, index)| index).collect()
}

/// The distances that firmware gives for the same node and for a near one.
const LOCAL: u32 = 10;
const REMOTE: u32 = 20;
/// A list that names a greater number is taken as damaged.
const MAX_ID: usize = 1 << 16;

/// A node with usable CPUs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    /// Its usable CPUs.
    pub(crate) cpus: Vec<usize>,
    /// Its distance to each node of the topology.
    pub(crate) distances: Vec<u32>,
}

/// At least one node, in the order of the system's numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Topology(Vec<Node>);

impl Topology {
    /// The part of this machine that lies in `mask`.
    pub(crate) fn within(mask: Option<CpuMask>) -> Self {
        let allowed = mask.map(|mask| mask.cpus());
        Self::read(Path::new("/sys/devices/system/node"), allowed.as_deref())
    }

    /// Whether this machine has several nodes with CPUs, usable or not. It is read once.
    pub(crate) fn machine_has_several_nodes() -> bool {
        static ANSWER: PerProcess<bool> = PerProcess::new();
        *ANSWER.get(|| {
            let path = "/sys/devices/system/node/has_cpu";
            let list = CpuMask::for_call().and_then(|_| fs::read_to_string(path).ok());
            list.and_then(|list| parse_list(&list)).is_some_and(|nodes| nodes.len() > 1)
        })
    }

    /// Reads a folder in the format of Linux. Nodes without an `allowed` CPU are left out, and
    /// anything unknown counts as one node.
    fn read(folder: &Path, allowed: Option<&[usize]>) -> Self {
        let nodes = allowed
            .and_then(|allowed| read_nodes(folder, allowed))
            .filter(|nodes| !nodes.is_empty());
        Self(nodes.unwrap_or_else(|| {
            vec![Node { cpus: allowed.unwrap_or(&[0]).to_vec(), distances: vec![LOCAL] }]
        }))
    }

    #[cfg(test)]
    pub(crate) fn in_a_row(nodes: usize, cpus_per_node: usize) -> Self {
        let node = |index: usize| Node {
            cpus: (index * cpus_per_node..).take(cpus_per_node).collect(),
            distances: (0..nodes).map(|other| LOCAL * (1 + index.abs_diff(other) as u32)).collect(),
        };
        Self((0..nodes).map(node).collect())
    }

    /// The fewest nodes that have `cpus` CPUs, around the one on which the process first asked. A small
    /// quota is best spent on one node, and each process having its own keeps them apart.
    pub(crate) fn around_home(self, cpus: usize) -> Self {
        static HOME: PerProcess<usize> = PerProcess::new();
        if self.0.len() == 1 { self } else { self.around(*HOME.get(current_cpu), cpus) }
    }

    fn around(self, home_cpu: usize, mut cpus: usize) -> Self {
        let home = self.0.iter().position(|node| node.cpus.contains(&home_cpu)).unwrap_or(0);
        let nearest =
            ordered_by(0..self.0.len(), |node| (node != home, self.0[home].distances[node]));
        let mut is_needed = vec![false; self.0.len()];
        for node in nearest {
            is_needed[node] = node == home || cpus > 0;
            cpus = cpus.saturating_sub(self.0[node].cpus.len());
        }
        let kept: Vec<_> = (0..self.0.len()).filter(|&node| is_needed[node]).collect();
        let node = |&node: &usize| Node {
            cpus: self.0[node].cpus.clone(),
            distances: kept.iter().map(|&other| self.0[node].distances[other]).collect(),
        };
        Self(kept.iter().map(node).collect())
    }

    /// The nodes.
    pub(crate) fn nodes(&self) -> &[Node] {
        &self.0
    }

    /// The node of item `index` when `count` are dealt out in order, in proportion to the CPUs.
    pub(crate) fn node_of(&self, index: usize, count: usize) -> usize {
        let cpus: usize = self.0.iter().map(|node| node.cpus.len()).sum();
        let cpu = (index as u64 * cpus as u64 / count as u64) as usize;
        let mut end = 0;
        let holds_cpu = |node: &Node| {
            end += node.cpus.len();
            cpu < end
        };
        self.0.iter().position(holds_cpu).unwrap_or(0)
    }
}

fn read_nodes(folder: &Path, allowed: &[usize]) -> Option<Vec<Node>> {
    let text = |name: &str| fs::read_to_string(folder.join(name)).ok();
    let online = parse_list(&text("online")?)?;
    let mut usable = Vec::new();
    for (column, id) in online.iter().enumerate() {
        let mut cpus = parse_list(&text(&format!("node{id}/cpulist"))?)?;
        cpus.retain(|cpu| allowed.contains(cpu));
        if !cpus.is_empty() {
            usable.push((column, cpus));
        }
    }
    let node = |(column, cpus): &(usize, Vec<usize>)| {
        // The row has one column for each node that is online, whatever its number.
        let row = text(&format!("node{}/distance", online[*column]))
            .and_then(|row| {
                row.split_whitespace().map(|cell| cell.parse().ok()).collect::<Option<Vec<u32>>>()
            })
            .filter(|row| row.len() == online.len());
        let distance = |other: usize| {
            row.as_ref().map_or(if other == *column { LOCAL } else { REMOTE }, |row| row[other])
        };
        Node {
            cpus: cpus.clone(),
            distances: usable.iter().map(|(other, _)| distance(*other)).collect(),
        }
    };
    Some(usable.iter().map(node).collect())
}

/// Parses a list such as `0-3,8`.
fn parse_list(text: &str) -> Option<Vec<usize>> {
    let mut ids = Vec::new();
    for part in text.trim().split_terminator(',') {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        ids.extend(first.parse::<usize>().ok()?..=last.parse().ok().filter(|&last| last < MAX_ID)?);
    }
    Some(ids)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Node 1 is missing, and node 2 has memory only.
    const FILES: [(&str, &str); 7] = [
        ("online", "0,2-3\n"),
        ("node0/cpulist", "0-1,4\n"),
        ("node0/distance", "10 17 32\n"),
        ("node2/cpulist", "\n"),
        ("node2/distance", "17 10 21\n"),
        ("node3/cpulist", "2-3\n"),
        ("node3/distance", "32 21 10\n"),
    ];
    const ALL: &[usize] = &[0, 1, 2, 3, 4];

    /// Reads `FILES` with one of them replaced or removed.
    fn read(changed: &str, text: Option<&str>, allowed: Option<&[usize]>) -> Topology {
        let folder = tempfile::tempdir().unwrap();
        for (name, original) in FILES {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            if let Some(text) = if name == changed { text } else { Some(original) } {
                fs::write(path, text).unwrap();
            }
        }
        Topology::read(folder.path(), allowed)
    }

    fn node(cpus: &[usize], distances: &[u32]) -> Node {
        Node { cpus: cpus.to_vec(), distances: distances.to_vec() }
    }

    #[test]
    fn gaps_and_nodes_without_cpus_are_skipped() {
        let topology = read("", None, Some(ALL));
        assert_eq!(topology.nodes(), [node(&[0, 1, 4], &[10, 32]), node(&[2, 3], &[32, 10])]);
        assert_eq!([0, 1, 2, 3, 4].map(|thread| topology.node_of(thread, 5)), [0, 0, 0, 1, 1]);
    }

    #[test]
    fn the_affinity_mask_narrows_the_nodes() {
        assert_eq!(read("", None, Some(&[3])).nodes(), [node(&[3], &[10])]);
    }

    #[test]
    fn a_quota_takes_the_nearest_nodes_that_hold_it() {
        let around = |cpus| Topology::in_a_row(4, 2).around(7, cpus);
        assert_eq!(around(2).nodes(), [node(&[6, 7], &[10])]);
        assert_eq!(around(3).nodes(), [node(&[4, 5], &[10, 20]), node(&[6, 7], &[20, 10])]);
        assert_eq!(around(8), Topology::in_a_row(4, 2));
    }

    #[test]
    fn anything_unknown_is_one_node() {
        for file in ["online", "node3/cpulist"] {
            for text in [None, Some("x"), Some("0-99999999999")] {
                assert_eq!(read(file, text, Some(ALL)).nodes(), [node(ALL, &[10])]);
            }
        }
        assert_eq!(read("", None, None).nodes().len(), 1);
        assert_eq!(read("", None, Some(&[9])).nodes(), [node(&[9], &[10])]);
    }

    #[test]
    fn unreadable_distances_keep_the_nodes() {
        for text in [None, Some("10"), Some("a b c")] {
            assert_eq!(
                read("node0/distance", text, Some(ALL)).nodes()[0],
                node(&[0, 1, 4], &[10, 20])
            );
        }
    }
}
