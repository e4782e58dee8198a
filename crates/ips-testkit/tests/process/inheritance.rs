//! What workers must not inherit from the thread that starts them, or a child from its parent.

use crate::threads::sort_on;
use ips_partition::{Config, Partitioner, Pool};
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

fn cpus() -> usize {
    thread::available_parallelism().unwrap().get()
}

/// What `observe` sees on a worker that helps with a call. It fails if no worker comes.
fn on_a_worker<R: Send>(config: &Config, observe: impl Fn() -> R + Sync) -> R {
    let (seen, caller) = (Mutex::new(HashMap::new()), thread::current().id());
    let (came, deadline) = (AtomicBool::new(false), Instant::now() + Duration::from_secs(20));
    let mut partitioner = Partitioner::with_config(config.clone().min_stripe_len(1).unwrap());
    partitioner.par_partition_by(&mut [0_u8; 1 << 14], 2, |_| {
        let id = thread::current().id();
        if id != caller {
            seen.lock().unwrap().entry(id).or_insert_with(&observe);
            came.store(true, Relaxed);
        }
        while !came.load(Relaxed) && Instant::now() < deadline {
            thread::yield_now();
        }
        0
    });
    seen.into_inner().unwrap().into_values().next().expect("no worker came")
}

#[cfg(not(feature = "rayon"))]
pub fn a_pinned_first_caller_does_not_shrink_the_default_pool() {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
    let (all, mut one) = (sched_getaffinity(None).unwrap(), CpuSet::new());
    one.set(sched_getcpu());
    let own = Config::new().executor(Arc::new(Pool::new(2).unwrap()));
    // With a single CPU, the default pool rightly has no worker.
    let configs = [own].into_iter().chain((cpus() > 1).then(Config::new));
    for config in configs {
        let sort_pinned = || (sched_setaffinity(None, &one).unwrap(), sort_on(config.clone()));
        sort_pinned();
        sched_setaffinity(None, &all).unwrap();
        assert_eq!(on_a_worker(&config, || sched_getaffinity(None).unwrap()), all);
        thread::scope(|scope| _ = scope.spawn(sort_pinned));
        assert_eq!(on_a_worker(&config, || sched_getaffinity(None).unwrap()), all);
    }
}

pub fn workers_do_not_keep_the_nice_value_of_their_first_caller() {
    use rustix::process::{getpriority_process, setpriority_process};
    let nice = || getpriority_process(None).unwrap();
    let check = || {
        let config = Config::new().executor(Arc::new(Pool::new(2).unwrap()));
        thread::scope(|scope| {
            scope.spawn(|| (setpriority_process(None, 19).unwrap(), on_a_worker(&config, nice)));
        });
        // A worker that may not raise its priority helps once more, and is then replaced.
        on_a_worker(&config, nice);
        assert_eq!(on_a_worker(&config, nice), nice());
    };
    check();
    const NOBODY: libc::uid_t = 65534;
    // SAFETY: it takes a number. For any user but root it fails, and changes nothing.
    unsafe { libc::setuid(NOBODY) };
    check();
}

pub fn a_forked_child_gets_working_threads() {
    let own = Config::new().executor(Arc::new(Pool::new(2).unwrap()));
    let mut unused = Some(Config::new().executor(Arc::new(Pool::new(3).unwrap())));
    unused.iter().cloned().for_each(sort_on);
    let configs: Vec<_> = [own].into_iter().chain((cpus() > 1).then(Config::new)).collect();
    let use_pools = || configs.iter().for_each(|config| on_a_worker(config, || ()));
    use_pools();
    let (stop, started) = (AtomicBool::new(false), std::sync::Barrier::new(2));
    thread::scope(|scope| {
        // This thread keeps taking the locks of the pools while the other one forks.
        scope.spawn(|| {
            started.wait();
            while !stop.load(Relaxed) {
                use_pools();
            }
        });
        started.wait();
        let mut fork_and_sort = || {
            // SAFETY: the child leaves through `_exit`, and an alarm ends it if it hangs.
            unsafe {
                let (child, mut status) = (libc::fork(), -1);
                if child == 0 {
                    libc::alarm(60);
                    let work = std::panic::AssertUnwindSafe(|| {
                        drop(unused.take());
                        use_pools();
                        configs.iter().cloned().for_each(sort_on);
                    });
                    libc::_exit(std::panic::catch_unwind(work).is_err().into());
                }
                libc::waitpid(child, &raw mut status, 0);
                status
            }
        };
        let failure = (0..30).map(|_| fork_and_sort()).find(|&status| status != 0);
        stop.store(true, Relaxed);
        assert_eq!(failure, None);
    });
}
