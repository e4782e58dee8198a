//! When workers start, sleep and end.

use ips_testkit::{Distribution, on_threads};
use ips4o::{Config, Pool};
use std::sync::Arc;
use std::time::Duration;
use std::{fs, thread};

/// The folders of our workers in `/proc`.
pub fn workers() -> Vec<std::path::PathBuf> {
    let tasks = fs::read_dir("/proc/self/task").unwrap().map(|task| task.unwrap().path());
    tasks
        .filter(|task| {
            fs::read_to_string(task.join("comm")).is_ok_and(|name| name.trim() == "ips-worker")
        })
        .collect()
}

pub fn thread_count() -> usize {
    fs::read_dir("/proc/self/task").unwrap().count()
}

/// A thread shows in `/proc` a moment after it is started, and for a moment after it is joined.
pub fn settles(condition: impl Fn() -> bool) -> bool {
    (0..2000).any(|_| {
        thread::sleep(Duration::from_millis(5));
        condition()
    })
}

pub fn sort_on(config: Config) {
    let mut v = Distribution::Uniform.generate::<u64>(1 << 20, 1);
    ips4o::Sorter::with_config(config).par_sort_unstable_by(&mut v, u64::cmp);
    assert!(v.is_sorted());
}

pub fn a_sort_finishes_when_no_thread_starts() {
    assert!(thread::Builder::new().spawn(|| ()).is_err());
    sort_on(on_threads(4));
}

pub fn workers_persist_sleep_and_end_with_their_pool() {
    let config = Config::new().executor(Arc::new(Pool::new(4).unwrap()));
    sort_on(config.clone());
    assert!(settles(|| workers().len() == 3));
    let first = workers();
    sort_on(config.clone());
    assert_eq!(workers(), first);

    // Its nanoseconds on a CPU come first in this file.
    let cpu_time = || {
        first
            .iter()
            .map(|task| fs::read_to_string(task.join("schedstat")).unwrap())
            .collect::<Vec<_>>()
    };
    let asleep = |task: &std::path::PathBuf| {
        fs::read_to_string(task.join("status")).unwrap().contains("(sleeping)")
    };
    assert!(settles(|| first.iter().all(asleep)));
    let before = cpu_time();
    thread::sleep(Duration::from_millis(300));
    assert_eq!(cpu_time(), before);

    drop(config);
    assert!(settles(|| workers().is_empty()));
}

#[cfg(not(feature = "rayon"))]
pub fn a_variable_caps_the_default_pool() {
    let before = thread_count();
    sort_on(Config::new());
    assert_eq!(thread_count(), before);
}

#[cfg(feature = "rayon")]
pub fn the_rayon_feature_uses_the_current_pool_and_no_other_thread() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let seen = std::sync::atomic::AtomicU8::new(0);
    let before = thread_count();
    let attempt = || {
        ips4o::par_sort_unstable_by(
            &mut Distribution::Uniform.generate::<u64>(1 << 18, 1),
            |a, b| {
                seen.fetch_or(
                    1 << pool.current_thread_index().unwrap(),
                    std::sync::atomic::Ordering::Relaxed,
                );
                a.cmp(b)
            },
        );
        seen.load(std::sync::atomic::Ordering::Relaxed).count_ones() > 1
    };
    assert!(pool.install(|| (0..200).any(|_| attempt())));
    assert_eq!(thread_count(), before);
}
