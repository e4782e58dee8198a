//! The table of plans, on a machine with 1 MiB of cache per core.

use ips_core::internal::Stability::{Stable, Unstable};
use ips_plan::{ComparatorPlan, IndexPlan, KeyPlan, NumberPlan, TreeOrQuicksort};
use ips_plan::{Cost, Key, Machine, Profile, Steps, Task};
use std::cell::Cell;

const EVEN: Profile =
    Profile { distinct: usize::MAX, is_dominated: false, range: u64::MAX, is_even: true };
const CLUSTERED: Profile = Profile { is_even: false, ..EVEN };
const FEW: Profile = Profile { distinct: 26, ..CLUSTERED };
const MOSTLY_ONE: Profile = Profile { distinct: 8, is_dominated: true, ..CLUSTERED };

/// The plans of all orders as one type. A step has its number of buckets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Plan {
    TreeStep(usize),
    RadixStep(usize),
    SplitOffDominant,
    Quicksort,
    References,
    Packed,
    Tally,
    NumberLeaf,
}

const TREE: Plan = Plan::TreeStep(0);
const RADIX: Plan = Plan::RadixStep(0);

fn plan(task: Task, profile: Profile) -> Plan {
    let was_sampled = Cell::new(false);
    let sample = &|| {
        assert!(!was_sampled.replace(true), "a second sample was drawn");
        profile
    };
    let tree = |shape: ips_plan::sizes::TreeShape| Plan::TreeStep(1 << shape.levels);
    match task.cost.key {
        Key::Comparator | Key::ComparatorWithState if task.cost.stability == Stable => {
            match task.by_comparator_stably(sample) {
                TreeOrQuicksort::TreeStep(shape) => tree(shape),
                TreeOrQuicksort::Quicksort => Plan::Quicksort,
            }
        }
        Key::Comparator | Key::ComparatorWithState => match task.by_comparator(sample) {
            ComparatorPlan::TreeStep(shape) => tree(shape),
            ComparatorPlan::SplitOffDominant => Plan::SplitOffDominant,
            ComparatorPlan::Quicksort => Plan::Quicksort,
            ComparatorPlan::References => Plan::References,
        },
        Key::Number => match task.of_numbers(sample) {
            NumberPlan::RadixStep(ranges) => Plan::RadixStep(ranges),
            NumberPlan::SharingStep(shape) => tree(shape),
            NumberPlan::Leaf => Plan::NumberLeaf,
        },
        Key::Index => match task.of_indices(sample) {
            IndexPlan::Packed => Plan::Packed,
            IndexPlan::Tally => Plan::Tally,
            IndexPlan::RadixSort => RADIX,
            IndexPlan::Quicksort => Plan::Quicksort,
        },
        _ => match task.by_key(sample) {
            KeyPlan::RadixStep(ranges) => Plan::RadixStep(ranges),
            KeyPlan::SharingStep(shape) => tree(shape),
            KeyPlan::Packed => Plan::Packed,
            KeyPlan::Quicksort => Plan::Quicksort,
        },
    }
}

fn unstable<T>(key: Key) -> Cost {
    Cost::of::<T>(key, Unstable)
}

fn planned(log_len: u32, cost: Cost, threads: usize, lanes: usize, profile: Profile) -> Plan {
    let machine = Machine {
        threads,
        cache_bytes: 1 << 20,
        max_buckets: 4096,
        lanes,
        steps: if threads > 1 { Steps::OutOfCache } else { Steps::WhereFaster },
    };
    plan(Task { len: 1 << log_len, cost, machine }, profile)
}

#[test]
fn one_thread() {
    use {Key::*, Plan::*, core::mem::discriminant};
    let with_values = Cost { value_bytes: 8, ..unstable::<u64>(Word) };
    // Each row has the logarithm of the length, the cost class, the lanes, the profile and the plan.
    let table = [
        (24, unstable::<u64>(Comparator), 1, EVEN, Quicksort),
        (28, unstable::<u64>(Comparator), 1, EVEN, TREE),
        (28, unstable::<u64>(Comparator), 1, FEW, Quicksort),
        (28, unstable::<[u8; 100]>(Comparator), 1, EVEN, Quicksort),
        (10, unstable::<[u8; 999]>(Comparator), 1, EVEN, References),
        (20, unstable::<[u8; 999]>(Comparator), 1, EVEN, TREE),
        (14, unstable::<&u64>(Comparator), 1, EVEN, TREE),
        (14, unstable::<&u64>(Comparator), 1, MOSTLY_ONE, Quicksort),
        (18, Cost::of::<u64>(Comparator, Stable), 1, EVEN, Quicksort),
        (22, Cost::of::<u64>(Comparator, Stable), 1, EVEN, TREE),
        (22, Cost::of::<u64>(Comparator, Stable), 1, MOSTLY_ONE, Quicksort),
        (28, Cost::of::<u16>(Comparator, Stable), 1, EVEN, Quicksort),
        (5, unstable::<u128>(Word), 4, EVEN, Quicksort),
        (7, unstable::<u128>(Word), 4, EVEN, Packed),
        (7, unstable::<u128>(Word), 1, EVEN, Quicksort),
        (12, unstable::<u128>(Word), 4, FEW, Packed),
        (20, unstable::<u128>(Words), 4, EVEN, RADIX),
        (20, unstable::<u128>(Words), 4, FEW, Quicksort),
        (20, unstable::<u128>(Word), 4, Profile { range: 25, ..FEW }, RADIX),
        (12, with_values, 4, MOSTLY_ONE, Packed),
        (5, unstable::<&str>(Long), 4, EVEN, Quicksort),
        (5, unstable::<&str>(Built), 4, EVEN, Packed),
        (20, unstable::<&str>(Long), 4, FEW, RADIX),
        (20, Cost::of::<usize>(Index, Stable), 4, EVEN, Packed),
        (20, Cost::of::<usize>(Index, Stable), 4, FEW, Tally),
        (20, Cost::of::<usize>(Index, Stable), 4, MOSTLY_ONE, Quicksort),
        (20, unstable::<u64>(Number), 8, EVEN, NumberLeaf),
        (24, unstable::<u64>(Number), 4, EVEN, RADIX),
        (26, unstable::<u64>(Number), 8, EVEN, RADIX),
        (24, unstable::<u64>(Number), 8, CLUSTERED, NumberLeaf),
        (28, unstable::<u64>(Number), 8, MOSTLY_ONE, NumberLeaf),
        (12, unstable::<u16>(Number), 8, EVEN, NumberLeaf),
    ];
    for row @ (log_len, cost, lanes, profile, expected) in table {
        let found = planned(log_len, cost, 1, lanes, profile);
        assert_eq!(discriminant(&found), discriminant(&expected), "{found:?} for {row:?}");
    }
}

#[test]
fn any_number_of_threads_starts_with_a_step_that_has_buckets_for_all() {
    for key in [Key::Comparator, Key::Number, Key::Word, Key::Words, Key::Long] {
        let costs = [unstable::<u64>(key), Cost::of::<u32>(key, Stable), unstable::<&u8>(key)];
        for (cost, profile) in costs
            .into_iter()
            .flat_map(|cost| [EVEN, FEW, MOSTLY_ONE].map(|profile| (cost, profile)))
        {
            for (threads, log_len) in [(2, 13), (2, 28), (4, 20), (5, 20), (64, 24), (200, 30)] {
                let buckets = match planned(log_len, cost, threads, 4, profile) {
                    Plan::TreeStep(buckets) | Plan::RadixStep(buckets) => buckets,
                    // All threads share these partitions, and what they leave is planned anew.
                    Plan::SplitOffDominant if profile.is_dominated => continue,
                    other => panic!("{other:?} for {cost:?} on {threads} threads"),
                };
                assert!(buckets >= 4 * threads, "{buckets} for {cost:?} on {threads} threads");
            }
        }
    }
}

/// The most steps above an element of a parallel call, and the bytes of its leaf, if all buckets turn out even.
fn steps_and_leaf(mut task: Task, profile: Profile) -> (usize, usize) {
    for steps in 0.. {
        task.len /= match plan(task, profile) {
            Plan::TreeStep(buckets) | Plan::RadixStep(buckets) => buckets,
            _ => return (steps, task.len * task.cost.bytes),
        };
        task.machine.threads = 1;
    }
    unreachable!()
}

#[test]
fn a_parallel_call_makes_steps_until_its_tasks_fit_the_cache() {
    const SHARE_OF_CACHE: usize = 2 << 20;
    let costs = [
        unstable::<u32>(Key::Number),
        unstable::<u64>(Key::Number),
        unstable::<u64>(Key::Comparator),
        unstable::<u128>(Key::Comparator),
        unstable::<[u64; 3]>(Key::ComparatorWithState),
        unstable::<u128>(Key::Word),
        Cost::of::<u16>(Key::Comparator, Stable),
        Cost::of::<u128>(Key::Comparator, Stable),
        Cost::of::<u128>(Key::Word, Stable),
    ];
    // These are no vectors, NEON, AVX2 and AVX-512.
    for (cost, vector_bytes) in
        costs.into_iter().flat_map(|cost| [0, 16, 32, 64].map(|bytes| (cost, bytes)))
    {
        let lanes = (vector_bytes / cost.bytes.min(8)).max(1);
        let machine = Machine {
            threads: 64,
            cache_bytes: 1 << 20,
            max_buckets: 4096,
            lanes,
            steps: Steps::OutOfCache,
        };
        for profile in [EVEN, CLUSTERED] {
            let (steps, leaf_bytes) = steps_and_leaf(Task { len: 1 << 30, cost, machine }, profile);
            assert!(
                steps <= 2 && leaf_bytes <= SHARE_OF_CACHE,
                "{steps} steps to {leaf_bytes} bytes for {cost:?}, {lanes} lanes"
            );
        }
    }
}

#[test]
fn a_profile_tells_the_kinds_of_keys_apart() {
    let profile = |key: fn(u64) -> u64| {
        Profile::of_numbers(5000, &core::array::from_fn::<_, 32, _>(|at| key(at as u64)))
    };
    assert_eq!(profile(|at| at * 100), Profile { distinct: 5000, range: 3100, ..EVEN });
    assert_eq!(profile(|at| at / 4), Profile { distinct: 8, range: 7, ..CLUSTERED });
    assert!(profile(|at| at.max(25)).is_dominated && !profile(|at| at.max(15)).is_dominated);
    assert!(!profile(|at| ((at / 8) << 40) + at).is_even);
}
