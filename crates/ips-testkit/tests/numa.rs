//! Where threads run and where pages lie. `cargo xtask numa` runs this in guests with several
//! nodes, whose number it passes in `IPS_NODES`, and four CPUs.
#![cfg(target_os = "linux")]

use ips_partition::{Config, Partitioner, Pinning, Placement, Pool};
use ips_testkit::{digest, mix};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{fs, ptr, thread};

const CPUS: usize = 4;
const LEN: usize = 1 << 21;
/// So many that the whole permutation is shared.
const BUCKETS: usize = 1024;
const PAGE_LEN: usize = 4096 / size_of::<u64>();

fn nodes() -> usize {
    std::env::var("IPS_NODES").expect("run by `cargo xtask numa`").parse().unwrap()
}

fn node_of<T>(value: &T) -> usize {
    let page = ptr::from_ref(value);
    let mut node = -1_i32;
    // SAFETY: without target nodes, the call only writes the node of the one page.
    let status = unsafe {
        libc::syscall(
            libc::SYS_move_pages,
            0,
            1_usize,
            &raw const page,
            ptr::null::<i32>(),
            &raw mut node,
            0,
        )
    };
    assert_eq!(status, 0);
    node.try_into().unwrap()
}

fn current_node() -> usize {
    // SAFETY: it takes no argument.
    usize::try_from(unsafe { libc::sched_getcpu() }).unwrap() * nodes() / CPUS
}

fn allowed_cpus() -> String {
    let status = fs::read_to_string("/proc/thread-self/status").unwrap();
    status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap().trim().into()
}

fn striped() -> Box<[u64]> {
    Placement::Striped.boxed_slice(LEN, |index| mix(index as u64))
}

#[test]
#[ignore = "needs several nodes"]
fn pages_lie_as_placed() {
    let before = allowed_cpus();
    let pages = |v: &[u64]| {
        v[PAGE_LEN..LEN - PAGE_LEN].iter().step_by(PAGE_LEN).map(node_of).collect::<Vec<_>>()
    };
    let interleaved = pages(&Placement::Interleaved.boxed_slice(LEN, |index| index as u64));
    assert!(interleaved.windows(2).all(|pair| pair[1] == (pair[0] + 1) % nodes()));
    let striped = pages(&striped());
    assert!(striped.is_sorted());
    // A border may lie in a huge page, which goes to one node whole.
    for node in 0..nodes() {
        assert!(
            striped.iter().filter(|&&page| page == node).count().abs_diff(striped.len() / nodes())
                <= 512
        );
    }
    assert_eq!(allowed_cpus(), before);
}

/// What one thread did in a partition.
#[derive(Debug, Default)]
struct Trace {
    allowed_cpus: String,
    ran_on: BTreeSet<usize>,
    /// The node of the middle of its stripe.
    stripe_node: usize,
    buffer_nodes: BTreeSet<usize>,
}

/// Partitions a striped slice, and returns the traces in the order of the stripes.
fn trace(pinning: Pinning, threads: usize) -> Vec<Trace> {
    let mut v = striped();
    let slice = v.as_ptr().addr()..v.as_ptr_range().end.addr();
    let middles: Vec<_> =
        v.chunks(LEN / threads).map(|stripe| node_of(&stripe[stripe.len() / 2])).collect();
    let traces = Mutex::new(BTreeMap::<usize, Trace>::new());
    let deadline = Instant::now() + Duration::from_secs(60);
    thread_local!(static STRIPE: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) });
    STRIPE.set(None);
    let config = Config::new()
        .executor(Arc::new(Pool::with_pinning(CPUS, pinning).unwrap()))
        .threads(threads)
        .unwrap();
    Partitioner::with_config(config).par_partition_by(&mut v, BUCKETS, |key| {
        let address = ptr::from_ref(key).addr();
        if STRIPE.get().is_none() {
            let stripe = (address - slice.start) * threads / slice.len();
            STRIPE.set(Some(stripe));
            let trace = Trace {
                allowed_cpus: allowed_cpus(),
                stripe_node: middles[stripe],
                ..Trace::default()
            };
            traces.lock().unwrap().insert(stripe, trace);
            // Under emulation the caller could do every stripe before a worker is up.
            while traces.lock().unwrap().len() < threads && Instant::now() < deadline {
                thread::yield_now();
            }
        }
        if key % 1024 == 0 || !slice.contains(&address) {
            let mut traces = traces.lock().unwrap();
            let trace = traces.get_mut(&STRIPE.get().unwrap()).unwrap();
            trace.ran_on.insert(current_node());
            trace.buffer_nodes.extend((!slice.contains(&address)).then(|| node_of(key)));
        }
        // A block in a buffer is classified only in the shared round of the permutation. The caller
        // must not finish that before a worker has joined.
        let worker_has_joined =
            || traces.lock().unwrap().values().skip(1).any(|trace| !trace.buffer_nodes.is_empty());
        while !slice.contains(&address) && !worker_has_joined() && Instant::now() < deadline {
            thread::yield_now();
        }
        *key as usize % BUCKETS
    });
    traces.into_inner().unwrap().into_values().collect()
}

#[test]
#[ignore = "needs several nodes"]
fn threads_work_on_the_node_of_their_stripe_and_their_buffers() {
    let before = allowed_cpus();
    for threads in [CPUS, nodes()] {
        let traces = trace(Pinning::ByNode, threads);
        println!("{traces:?}");
        assert_eq!(traces.len(), threads);
        for (stripe, trace) in traces.iter().enumerate() {
            let own = BTreeSet::from([stripe * nodes() / threads]);
            assert!(trace.ran_on == own && own.contains(&trace.stripe_node), "stripe {stripe}");
            assert!(trace.buffer_nodes.is_subset(&own), "stripe {stripe}");
        }
        assert!(traces[1..].iter().any(|trace| !trace.buffer_nodes.is_empty()));
        assert_eq!(allowed_cpus(), before);
    }
}

#[test]
#[ignore = "needs several nodes"]
fn pinning_can_be_switched_off() {
    assert!(trace(Pinning::Off, CPUS).iter().all(|trace| trace.allowed_cpus == "0-3"));
}

#[test]
#[ignore = "needs several nodes"]
fn sorts_are_right_and_give_the_affinity_back_even_after_a_panic() {
    let before = allowed_cpus();
    let mut v = striped();
    let expected = digest(&v);
    let failing = std::panic::AssertUnwindSafe(|| {
        ips4o::par_sort_unstable_by(&mut v, |a, b| {
            if a % 5000 == 0 { std::panic::resume_unwind(Box::new(())) } else { a.cmp(b) }
        })
    });
    assert!(std::panic::catch_unwind(failing).is_err());
    ips2ra::par_sort_unstable(&mut v);
    assert!(v.is_sorted() && digest(&v) == expected);
    assert_eq!(allowed_cpus(), before);
}

/// The lines of `/proc/self/smaps` for the mapping that holds `value`.
fn mapping_of<T>(value: &T) -> Vec<String> {
    let range = |line: &str| {
        let (start, end) = line.split(' ').next()?.split_once('-')?;
        Some(usize::from_str_radix(start, 16).ok()?..usize::from_str_radix(end, 16).ok()?)
    };
    let maps = fs::read_to_string("/proc/self/smaps").unwrap();
    let lines = maps.lines().skip_while(|line| {
        !range(line).is_some_and(|range| range.contains(&ptr::from_ref(value).addr()))
    });
    lines.skip(1).take_while(|line| range(line).is_none()).map(Into::into).collect()
}

#[test]
#[ignore = "needs several nodes"]
fn huge_pages_are_kept_and_no_advice_against_them_is_left() {
    let forbidden = || {
        fs::read_to_string("/proc/self/smaps")
            .unwrap()
            .lines()
            .filter(|line| line.starts_with("VmFlags") && line.contains(" nh"))
            .count()
    };
    let mut v = striped();
    let mut sorter = ips2ra::Sorter::new();
    let huge =
        mapping_of(&v[LEN / 2]).into_iter().find(|line| line.starts_with("AnonHugePages")).unwrap();
    assert!(!huge.ends_with(" 0 kB"), "{huge}");
    // The C library forbids them for the stack of each thread, so the workers must be there first.
    ips2ra::par_sort_unstable(&mut striped());
    let before = forbidden();
    sorter.par_sort_unstable(&mut v);
    let _interleaved = Placement::Interleaved.boxed_slice(LEN, |index| index as u64);
    assert_eq!(forbidden(), before);
}

/// The allowed CPUs of each thread of a call on the default pool. The caller runs `meanwhile` in it.
fn masks_in_call(threads: usize, meanwhile: impl Fn() + Sync) -> Vec<String> {
    let masks = Mutex::new(std::collections::HashMap::new());
    let caller = thread::current().id();
    let deadline = Instant::now() + Duration::from_secs(60);
    ips_partition::par_partition_by(&mut vec![0_u8; LEN], 2, |item| {
        let id = thread::current().id();
        if ptr::from_ref(item).addr() % 4096 == 0 && !masks.lock().unwrap().contains_key(&id) {
            masks.lock().unwrap().insert(id, allowed_cpus());
            while masks.lock().unwrap().len() < threads && Instant::now() < deadline {
                thread::yield_now();
            }
            if id == caller {
                meanwhile();
            }
        }
        0
    });
    let mut masks = masks.into_inner().unwrap();
    masks.remove(&caller).into_iter().chain(masks.into_values()).collect()
}

#[test]
#[ignore = "needs several nodes"]
fn only_a_lone_caller_is_pinned() {
    let second_caller = Mutex::new(String::new());
    let first = masks_in_call(1, || {
        let unpinned = || {
            set_mask(None, &[0, 1, 2, 3]);
            masks_in_call(1, || ()).remove(0)
        };
        *second_caller.lock().unwrap() =
            thread::scope(|scope| scope.spawn(unpinned).join().unwrap());
    });
    assert_eq!(
        [&*first[0], &*second_caller.lock().unwrap()],
        [if nodes() == 2 { "0-1" } else { "0" }, "0-3"]
    );
}

fn set_mask(thread: Option<rustix::process::Pid>, cpus: &[usize]) {
    let mut mask = rustix::thread::CpuSet::new();
    cpus.iter().for_each(|&cpu| mask.set(cpu));
    rustix::thread::sched_setaffinity(thread, &mask).unwrap();
}

#[test]
#[ignore = "needs several nodes"]
fn a_mask_that_is_narrowed_during_a_call_holds_afterwards() {
    let set_for_process = |cpus: &[usize]| {
        [None, Some(rustix::process::getpid())].map(|thread| set_mask(thread, cpus))
    };
    masks_in_call(CPUS, || _ = set_for_process(&[2, 3]));
    assert_eq!(allowed_cpus(), "2-3");
    let masks = masks_in_call(2, || ());
    set_for_process(&[0, 1, 2, 3]);
    assert!(
        masks.len() == 2 && masks.iter().all(|mask| ["2", "3", "2-3"].contains(&&**mask)),
        "{masks:?}"
    );
}

#[test]
#[ignore = "needs a quota of two CPUs"]
fn a_quota_is_spent_on_the_fewest_nodes() {
    let masks = masks_in_call(2, || ());
    let v = striped();
    let used: BTreeSet<_> =
        v[PAGE_LEN..LEN - PAGE_LEN].iter().step_by(PAGE_LEN).map(node_of).collect();
    assert_eq!(used.len(), 2 * nodes() / CPUS);
    let node_of_mask = |mask: &String| mask[..1].parse::<usize>().unwrap() * nodes() / CPUS;
    assert!(
        !masks.contains(&"0-3".into())
            && BTreeSet::from_iter(masks.iter().map(node_of_mask)) == used,
        "{masks:?}"
    );
}

#[test]
#[ignore = "needs an affinity mask or a quota of two CPUs"]
fn limited_to_two_cpus() {
    let threads = || fs::read_dir("/proc/self/task").unwrap().count();
    let before = threads();
    ips2ra::par_sort_unstable(&mut striped());
    assert_eq!(threads(), before + 1);
}
