//! What workers must not inherit from the thread that starts them, or a child from its parent.

use crate::threads::{settles, sort_on, workers};
use ips_partition::{Config, Partitioner, Pool};
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

fn cpus() -> usize {
    thread::available_parallelism().unwrap().get()
}

/// What `observe` sees on a worker that helps with a call. It fails if no worker comes.
fn on_a_worker<R: Send>(config: &Config, observe: impl Fn() -> R + Sync) -> R {
    let seen = Mutex::new(HashMap::new());
    let caller = thread::current().id();
    let came = AtomicBool::new(false);
    let deadline = Instant::now() + Duration::from_secs(20);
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
    let all = sched_getaffinity(None).unwrap();
    let mut one = CpuSet::new();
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

/// Checks that a first caller which has called `lower` leaves the workers as the main thread is.
fn check_priority(lower: fn(), priority: fn() -> i32) {
    let check = || {
        let config = Config::new().executor(Arc::new(Pool::new(2).unwrap()));
        thread::scope(|scope| _ = scope.spawn(|| (lower(), on_a_worker(&config, priority))));
        // A worker that may not raise its priority helps once more, and is then replaced.
        on_a_worker(&config, priority);
        assert_eq!(on_a_worker(&config, priority), priority());
    };
    check();
    const NOBODY: libc::uid_t = 65534;
    // SAFETY: it takes a number. For any user but root it fails, and changes nothing.
    unsafe { libc::setuid(NOBODY) };
    check();
}

pub fn workers_do_not_keep_the_nice_value_of_their_first_caller() {
    use rustix::process::{getpriority_process, setpriority_process};
    check_priority(
        || setpriority_process(None, 19).unwrap(),
        || getpriority_process(None).unwrap(),
    );
}

pub fn workers_do_not_keep_the_policy_of_their_first_caller() {
    // SAFETY: the call only reads its parameters, for which zeros are valid.
    let lower = || unsafe {
        assert_eq!(libc::sched_setscheduler(0, libc::SCHED_IDLE, &std::mem::zeroed()), 0);
    };
    // SAFETY: it takes a number.
    check_priority(lower, || unsafe { libc::sched_getscheduler(0) });
}

/// The filter is that of systemd's `SystemCallFilter=~@resources`, as far as it concerns threads.
pub fn a_sandbox_that_forbids_changes_to_threads_is_not_provoked() {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W, sock_filter, sock_fprog};
    let step = |code: u32, jf, k| sock_filter { code: code as u16, jt: 0, jf, k };
    let mut filter = vec![step(BPF_LD | BPF_W | BPF_ABS, 0, 0)];
    for call in [
        libc::SYS_sched_setaffinity,
        libc::SYS_sched_setscheduler,
        libc::SYS_sched_setattr,
        libc::SYS_sched_setparam,
        libc::SYS_setpriority,
        libc::SYS_set_mempolicy,
        libc::SYS_mbind,
    ] {
        filter.push(step(BPF_JMP | BPF_JEQ, 1, call as u32));
        filter.push(step(BPF_RET, 0, libc::SECCOMP_RET_KILL_PROCESS));
    }
    filter.push(step(BPF_RET, 0, libc::SECCOMP_RET_ALLOW));
    let program = sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
    // SAFETY: the kernel only reads the program, which outlives the call.
    unsafe {
        assert_eq!(libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
        assert_eq!(libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &program), 0);
    }
    let pool = Pool::with_pinning(3, ips_partition::Pinning::Off).unwrap();
    let own = Config::new().executor(Arc::new(pool));
    // On several nodes, the default pool rightly pins its threads.
    let has_one_node = !std::path::Path::new("/sys/devices/system/node/node1").exists();
    for config in [own].into_iter().chain((cpus() > 1 && has_one_node).then(Config::new)) {
        on_a_worker(&config, || ());
        sort_on(config);
    }
}

/// Runs `work` in the child of a `fork`, and returns the child's status.
fn in_a_child(work: impl FnOnce()) -> i32 {
    // SAFETY: the child leaves through `_exit`, and an alarm ends it if it hangs.
    unsafe {
        let child = libc::fork();
        let mut status = -1;
        if child == 0 {
            libc::alarm(60);
            libc::_exit(catch_unwind(AssertUnwindSafe(work)).is_err().into());
        }
        libc::waitpid(child, &raw mut status, 0);
        status
    }
}

pub fn a_forked_child_gets_working_threads() {
    let own = Config::new().executor(Arc::new(Pool::new(2).unwrap()));
    let mut unused = Some(Config::new().executor(Arc::new(Pool::new(3).unwrap())));
    unused.iter().cloned().for_each(sort_on);
    let configs: Vec<_> = [own].into_iter().chain((cpus() > 1).then(Config::new)).collect();
    let use_pools = || configs.iter().for_each(|config| on_a_worker(config, || ()));
    use_pools();
    let stop = AtomicBool::new(false);
    let started = std::sync::Barrier::new(2);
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
            in_a_child(|| {
                drop(unused.take());
                use_pools();
                configs.iter().cloned().for_each(sort_on);
            })
        };
        let failure = (0..30).map(|_| fork_and_sort()).find(|&status| status != 0);
        stop.store(true, Relaxed);
        assert_eq!(failure, None);
    });
}

pub fn workers_leave_signals_to_the_program() {
    sort_on(ips_testkit::on_threads(4));
    assert!(settles(|| !workers().is_empty()));
    let mut received = 0;
    // SAFETY: a zeroed set is valid, and each pointer leads to a live value.
    unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigaddset(&mut signals, libc::SIGTERM);
        libc::pthread_sigmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
        libc::kill(libc::getpid(), libc::SIGTERM);
        libc::sigwait(&signals, &mut received);
    }
    assert_eq!(received, libc::SIGTERM);
}
