//! Sorts 30 million keys with `std` and with both sorts, checks the results, and prints the times.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Instant;

type Sort = fn(&mut [u64]);

const SORTS: [(&str, Sort); 5] = [
    ("std sort_unstable", |v| v.sort_unstable()),
    ("ips2ra::sort_unstable", ips2ra::sort_unstable),
    ("ips2ra::par_sort_unstable", ips2ra::par_sort_unstable),
    ("ips4o::sort_unstable_by", |v| ips4o::sort_unstable_by(v, u64::cmp)),
    ("ips4o::par_sort_unstable_by", |v| ips4o::par_sort_unstable_by(v, u64::cmp)),
];

fn random(index: u64) -> u64 {
    let mut hasher = DefaultHasher::new();
    index.hash(&mut hasher);
    hasher.finish()
}

fn race(len: u64) {
    println!("Sorting {len} random u64 keys");
    let input: Vec<_> = (0..len).map(random).collect();
    let mut reference = None;
    for (name, sort) in SORTS {
        let mut keys = input.clone();
        let start = Instant::now();
        sort(&mut keys);
        let seconds = start.elapsed().as_secs_f64();
        let (expected, baseline) = reference.get_or_insert_with(|| (keys.clone(), seconds));
        assert!(keys == *expected, "{name} disagrees with std");
        println!("{name:28} {:6.0} ms {:5.1}x", seconds * 1e3, *baseline / seconds);
    }
    println!("All results agree.");
}

fn main() {
    if cfg!(debug_assertions) {
        eprintln!("This is a debug build. Add --release for times that mean something.");
    }
    race(30_000_000);
}

#[test]
fn all_sorts_agree_with_std() {
    race(500_000);
}
