//! A parallel call never deadlocks, on any executor.

use ips_testkit::{Distribution, digest, on_threads};
use ips4o::{Config, Executor, Helper, Seat, Sorter};
use rayon::prelude::*;
use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;

/// It hands helpers to a function, and fails at everything else.
struct Custom(fn(Helper));

impl Executor for Custom {
    fn num_threads(&self) -> usize {
        4
    }

    fn spawn(&self, helper: Helper) {
        self.0(helper);
    }

    fn distance(&self, _: Seat, _: Seat) -> u32 {
        std::panic::resume_unwind(Box::new(()))
    }

    fn enter(&self, _: &mut dyn FnMut()) {
        std::panic::resume_unwind(Box::new(()))
    }
}

/// The default executor is rayon's with the feature `rayon`.
fn executors() -> Vec<Config> {
    static HOARD: Mutex<Vec<Helper>> = Mutex::new(Vec::new());
    let custom: [fn(Helper); 6] = [
        |helper| _ = thread::spawn(|| helper.run()),
        |helper| rayon::spawn(|| helper.run()),
        Helper::run,
        drop,
        |_| std::panic::resume_unwind(Box::new(())),
        // Runs each helper when the next one comes, often long after its call has ended.
        |helper| {
            let earlier = std::mem::replace(&mut *HOARD.lock().unwrap(), vec![helper]);
            thread::spawn(|| earlier.into_iter().for_each(Helper::run));
        },
    ];
    let custom = custom.map(|spawn| Config::new().executor(Arc::new(Custom(spawn))));
    [Config::new(), on_threads(4), on_threads(64)]
        .into_iter()
        .chain(custom)
        .map(|config| {
            config.min_stripe_len(256).and_then(|config| config.cache_bytes(256)).unwrap()
        })
        .collect()
}

fn sort_and_check(config: &Config, len: usize, seed: u64, inside_comparator: impl Fn(u64) + Sync) {
    let mut v = Distribution::Uniform.generate::<u64>(len, seed);
    let expected = digest(&v);
    Sorter::with_config(config.clone()).par_sort_unstable_by(&mut v, |a, b| {
        inside_comparator(a ^ b);
        a.cmp(b)
    });
    assert!(v.is_sorted() && digest(&v) == expected);
}

#[test]
fn inside_rayon_jobs() {
    for (config, sorts) in executors().into_iter().zip([1000, 1000].into_iter().chain([30; 7])) {
        (0..sorts).into_par_iter().for_each(|seed| sort_and_check(&config, 2000, seed, drop));
    }
}

#[test]
fn while_holding_a_lock_that_other_jobs_want() {
    for config in executors() {
        let lock = Mutex::new(());
        (0..64).into_par_iter().for_each(|seed| {
            let _held = lock.lock().unwrap();
            sort_and_check(&config, 2000, seed, drop);
        });
    }
}

#[test]
fn from_many_threads_at_once() {
    for config in &executors() {
        thread::scope(|scope| {
            (0..16).for_each(|seed| {
                _ = scope.spawn(move || sort_and_check(config, 20_000, seed, drop))
            })
        });
    }
}

#[test]
fn nested_in_its_own_comparator() {
    for config in executors() {
        let nested = AtomicUsize::new(0);
        sort_and_check(&config, 20_000, 1, |pair| {
            if pair % 20_000 == 0 {
                nested.fetch_add(1, Relaxed);
                rayon::join(
                    || sort_and_check(&config, 3000, pair, drop),
                    || sort_and_check(&config, 3000, !pair, drop),
                );
            }
        });
        assert!(nested.into_inner() > 0);
    }
}

#[test]
fn a_panic_on_a_worker_reaches_the_caller_and_the_pool_goes_on() {
    let config = Config::new().executor(Arc::new(ips4o::Pool::new(2).unwrap()));
    let caller = thread::current().id();
    // The caller may get to all the work first, so each attempt is repeated until a worker joins.
    let attempt = || {
        let fail_on_worker = |_| {
            if thread::current().id() != caller {
                std::panic::resume_unwind(Box::new(17));
            }
        };
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            sort_and_check(&config, 200_000, 1, fail_on_worker)
        }))
        .err()
    };
    for _ in 0..3 {
        assert_eq!((0..200).find_map(|_| attempt()).unwrap().downcast_ref(), Some(&17));
    }
}

#[test]
fn the_thread_count_follows_the_input_and_the_settings() {
    let threads_used = |config: Config, len| {
        let seen = Mutex::new(HashSet::new());
        sort_and_check(&config, len, 1, |_| {
            _ = seen.lock().unwrap().insert(thread::current().id())
        });
        seen.into_inner().unwrap().len()
    };
    assert_eq!(threads_used(on_threads(8).min_stripe_len(1).unwrap(), 256), 1);
    assert_eq!(threads_used(on_threads(8), 10_000), 1);
    assert_eq!(threads_used(on_threads(8).threads(1).unwrap(), 100_000), 1);
    assert!(threads_used(on_threads(8).threads(3).unwrap(), 100_000) <= 3);
}

#[test]
fn costly_comparisons_take_threads_earlier_than_cheap_ones() {
    static HELPERS: AtomicUsize = AtomicUsize::new(0);
    struct Counting;
    impl Executor for Counting {
        fn num_threads(&self) -> usize {
            4
        }

        fn spawn(&self, helper: Helper) {
            HELPERS.fetch_add(1, Relaxed);
            helper.run();
        }
    }
    let mut sorter = Sorter::with_config(Config::new().executor(Arc::new(Counting)));
    let mut numbers = Distribution::Uniform.generate::<u64>(6000, 1);
    let mut texts: Vec<_> = numbers.iter().map(u64::to_string).collect();
    sorter.par_sort_unstable_by(&mut numbers, |a, b| b.cmp(a));
    assert_eq!(HELPERS.load(Relaxed), 0);
    sorter.par_sort_unstable(&mut texts);
    assert!(texts.is_sorted() && HELPERS.load(Relaxed) > 0);
}

#[test]
fn payloads_that_panic_when_dropped_do_not_abort() {
    struct Bomb;

    impl Drop for Bomb {
        fn drop(&mut self) {
            std::panic::resume_unwind(Box::new(Bomb));
        }
    }

    let config = Config::new().executor(Arc::new(ips4o::Pool::new(3).unwrap()));
    let all_arrived = std::sync::Barrier::new(3);
    let mut v = vec![0_u8; 1 << 20];
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        ips_partition::Partitioner::with_config(config.clone()).par_partition_by(&mut v, 2, |_| {
            all_arrived.wait();
            std::panic::resume_unwind(Box::new(Bomb))
        })
    }));
    let bomb = result.unwrap_err().downcast::<Bomb>().ok().unwrap();
    std::mem::forget(bomb);
    sort_and_check(&config, 100_000, 1, drop);
}

#[test]
fn an_executor_that_runs_helpers_inline_is_asked_once_per_seat() {
    const THREADS: usize = 256;
    struct Inline(AtomicUsize);

    impl Executor for Inline {
        fn num_threads(&self) -> usize {
            THREADS
        }

        fn spawn(&self, helper: Helper) {
            self.0.fetch_add(1, Relaxed);
            helper.run();
        }
    }

    let executor = Arc::new(Inline(AtomicUsize::new(0)));
    let config = Config::new().executor(executor.clone()).min_stripe_len(1000).unwrap();
    ips_testkit::on_small_stack(|| sort_and_check(&config, 1000 * THREADS, 1, drop));
    // A few more are asked to free the buffers.
    assert!((THREADS - 1..THREADS * 5 / 4).contains(&executor.0.load(Relaxed)), "{:?}", executor.0);
}

/// Partitions on the `seats` threads of `config`. Each calls `arrive` with the first element that it
/// ever sees.
fn on_each_seat(config: &Config, seats: usize, arrive: impl Fn() + Sync) {
    let mut v = vec![0_u8; seats << 20];
    let classifier = |_: &u8| {
        thread_local!(static HAS_ARRIVED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
        if !HAS_ARRIVED.replace(true) {
            arrive();
        }
        0
    };
    ips_partition::Partitioner::with_config(config.clone().threads(seats).unwrap())
        .par_partition_by(&mut v, 2, classifier);
}

/// Waits until `count` has reached `goal`. It panics if that does not happen.
fn meet(count: &AtomicUsize, goal: usize) {
    count.fetch_add(1, Relaxed);
    let has_met = |_| {
        thread::sleep(std::time::Duration::from_millis(1));
        count.load(Relaxed) >= goal
    };
    assert!((0..60_000).any(has_met), "only {count:?} of {goal} threads came");
}

#[test]
fn concurrent_callers_get_workers_of_their_own() {
    let config = Config::new().executor(Arc::new(ips4o::Pool::new(32).unwrap()));
    let count = AtomicUsize::new(0);
    thread::scope(|scope| {
        (0..6).for_each(|_| _ = scope.spawn(|| on_each_seat(&config, 3, || meet(&count, 18))))
    });
    assert_eq!(count.into_inner(), 18);
}

#[test]
fn workers_get_the_stack_that_was_asked_for() {
    let pool = ips4o::Pool::new(2).unwrap().stack_bytes(64 << 20).unwrap();
    let caller = thread::current().id();
    let count = AtomicUsize::new(0);
    #[inline(never)]
    fn use_stack() {
        std::hint::black_box(&mut [0_u8; 16 << 20]);
    }
    on_each_seat(&Config::new().executor(Arc::new(pool)), 2, || {
        if thread::current().id() != caller {
            use_stack();
        }
        meet(&count, 2);
    });
    assert_eq!(ips4o::Pool::new(2).unwrap().stack_bytes(1).unwrap_err().name(), "stack_bytes");
}
