//! How much memory a call takes, and what it does without it.

use crate::threads::thread_count;
use ips_testkit::{Adversary, CountingAllocator, Distribution, Record, digest, mix, on_threads};
use ips4o::Config;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[global_allocator]
pub static ALLOCATOR: CountingAllocator = CountingAllocator::new();

pub const MIB: usize = 1 << 20;

type InPlace<T> = fn(Config, &mut [T]);

/// Operations that leave `u64` sorted, and the partition, which leaves the top 12 bits sorted.
const IN_PLACE: [InPlace<u64>; 7] = [
    |config, v| {
        let mut sorter = ips2ra::Sorter::with_config(config);
        v.iter_mut().for_each(|key| *key = key.to_be());
        sorter.par_sort_records(bytemuck::cast_slice_mut(v), 8, ..).unwrap();
        v.iter_mut().for_each(|key| *key = u64::from_be(*key));
    },
    |config, v| {
        // The halves stand in for keys and values, and another sort then puts all in order.
        let mut sorter = ips2ra::Sorter::with_config(config);
        let (keys, values) = v.split_at_mut(v.len() / 2);
        sorter.par_sort_keys_values(keys, values);
        assert!(keys.is_sorted());
        sorter.par_sort_unstable(v);
    },
    |config, v| ips4o::Sorter::with_config(config).par_sort_unstable_by(v, u64::cmp),
    |config, v| {
        ips4o::Sorter::with_config(config).strictly_in_place().par_sort_unstable_by(v, u64::cmp)
    },
    |config, v| ips2ra::Sorter::with_config(config).par_sort_unstable(v),
    |config, v| ips2ra::Sorter::with_config(config).par_sort_unstable_by_key(v, |&key| key),
    |config, v| {
        _ = ips_partition::Partitioner::with_config(config)
            .par_partition_by(v, 4096, |key| (key >> 52) as usize)
    },
];

fn check_memory_bound(len: usize, distribution: Distribution, thread_counts: &[usize]) {
    let input = distribution.generate::<u64>(len, 1);
    let mut v = input.clone();
    for (index, sort) in IN_PLACE.into_iter().enumerate() {
        for &threads in thread_counts {
            v.copy_from_slice(&input);
            let config = on_threads(threads);
            let peak = ALLOCATOR.measure(|| sort(config, &mut v)).peak;
            assert!(
                peak <= threads * 2 * MIB,
                "sort {index} took {peak} bytes on {threads} threads"
            );
            assert!(v.is_sorted_by_key(|key| key >> 52));
        }
    }
}

pub fn two_mib_per_thread() {
    check_memory_bound(1 << 23, Distribution::Uniform, &[1, 2]);
    for distribution in [Distribution::Zipf, Distribution::RootDup, Distribution::FewRuns] {
        check_memory_bound(1 << 21, distribution, &[1, 2, 16]);
    }

    let mut v: Vec<_> = (0..30_000).map(|index| [mix(index); 128]).collect();
    assert!(
        ALLOCATOR.measure(|| ips4o::sort_unstable_by_key(&mut v, |item| item[0])).peak <= 2 * MIB
    );
    assert!(
        ALLOCATOR.measure(|| ips2ra::sort_unstable_by_key(&mut v, |item| item[0] as u32)).peak
            <= 2 * MIB
    );

    let k = ips_partition::MAX_BUCKETS;
    let mut v = Distribution::Uniform.generate::<u64>(1 << 22, 1);
    let peak = ALLOCATOR
        .measure(|| _ = ips_partition::partition_by(&mut v, k, |&key| key as usize % k))
        .peak;
    assert!(peak <= 2 * MIB + (k + 1) * size_of::<usize>());
}

pub fn two_mib_per_thread_at_2_to_the_27() {
    check_memory_bound(1 << 27, Distribution::Uniform, &[1, 2]);
}

fn allocates_nothing<R: Record + ips2ra::RadixKey>() {
    let sorts: [fn(&mut [R]); 6] = [
        ips2ra::par_sort,
        |v| ips2ra::par_sort_keys_values(v, &mut [0_u32; 256][..v.len()]),
        |v| ips4o::par_sort_unstable_by(v, R::compare),
        |v| ps4o::par_sort_by(v, R::compare),
        |v| ips2ra::par_sort_unstable_by_borrowed_key(v, R::key),
        ips2ra::par_sort_unstable,
    ];
    for (len, sort) in (0..=256).flat_map(|len| sorts.map(|sort| (len, sort))) {
        let mut v = Distribution::Uniform.generate::<R>(len, 1);
        assert_eq!(ALLOCATOR.measure(|| sort(&mut v)).total, 0, "{len} of {}", R::NAME);
    }
}

pub fn short_slices_allocate_nothing_and_wake_no_thread() {
    let before = thread_count();
    allocates_nothing::<u64>();
    allocates_nothing::<f64>();
    allocates_nothing::<String>();
    assert_eq!(thread_count(), before);
}

pub fn a_sorter_keeps_its_buffers() {
    let input = Distribution::Uniform.generate::<u64>(1 << 21, 1);
    // Of many threads on few cores, some get no work in the first sort.
    for (threads, allowed) in [(1, 0), (2, CountingAllocator::LARGE_BYTES), (16, MIB)] {
        let config = on_threads(threads);
        let mut sorters = (
            ips4o::Sorter::with_config(config.clone()),
            ips2ra::Sorter::with_config(config.clone()),
            ps4o::Sorter::with_config(config),
        );
        let mut totals = || {
            let mut copies = [(); 3].map(|()| input.clone());
            [
                ALLOCATOR.measure(|| sorters.0.par_sort_unstable_by(&mut copies[0], u64::cmp)),
                ALLOCATOR.measure(|| sorters.1.par_sort_unstable(&mut copies[1])),
                ALLOCATOR.measure(|| sorters.2.par_sort_by(&mut copies[2], u64::cmp)),
            ]
            .map(|usage| usage.total)
        };
        let first = totals();
        let second = totals();
        // On one thread, the sort by a comparator is a quicksort, which needs no buffers.
        let buffered = if threads == 1 { &first[1..] } else { &first[..] };
        assert!(
            buffered.iter().all(|&total| total > MIB)
                && second.iter().all(|&total| total <= allowed),
            "{first:?}, {second:?}"
        );
    }
}

pub fn strictly_in_place_uses_the_same_heap_and_stack_at_any_length() {
    // Four buckets per step make the ordinary recursion deep.
    let config = Config::new().max_buckets(4).and_then(|config| config.cache_bytes(0)).unwrap();
    let usage = |mut sorter: ips4o::Sorter, len| {
        let mut v = Distribution::Uniform.generate::<u64>(len, 1);
        let top = 0_u8;
        let mut deepest = usize::MAX;
        let mut compare = |a: &u64, b: &u64| {
            let here = 0_u8;
            deepest = deepest.min(std::ptr::from_ref(std::hint::black_box(&here)).addr());
            a.cmp(b)
        };
        let heap = ALLOCATOR.measure(|| sorter.sort_unstable_by(&mut v, &mut compare)).peak;
        assert!(v.is_sorted());
        (heap, std::ptr::from_ref(&top).addr() - deepest)
    };
    let [strict, ordinary] = [ips4o::Sorter::strictly_in_place, |sorter| sorter].map(|mode| {
        [1 << 16, 1 << 22].map(|len| usage(mode(ips4o::Sorter::with_config(config.clone())), len))
    });
    assert_eq!(strict[0].0, strict[1].0);
    // Small buckets still recurse, to a depth that varies by chance.
    assert!(
        strict[1].1 <= strict[0].1 + 1024 && ordinary[1].1 > ordinary[0].1 + 1024,
        "{strict:?}, {ordinary:?}"
    );
}

pub fn a_failed_allocation_loses_nothing() {
    let input = Distribution::Uniform.generate::<u64>(1 << 19, 1);
    let stable: InPlace<u64> =
        |config, v| ps4o::Sorter::with_config(config).par_sort_by(v, u64::cmp);
    for (index, sort) in IN_PLACE.into_iter().chain([stable]).enumerate() {
        for granted in 0..4 {
            let mut v = input.clone();
            ALLOCATOR.allow_large(granted);
            let result = catch_unwind(AssertUnwindSafe(|| sort(on_threads(3), &mut v)));
            ALLOCATOR.allow_large(usize::MAX);
            assert_eq!(digest(&v), digest(&input));
            match result {
                Ok(()) => assert!(v.is_sorted_by_key(|key| key >> 52)),
                // The in-place sorts need no memory to finish.
                Err(_) => assert!(index >= IN_PLACE.len() - 1, "sort {index} gave up"),
            }
        }
    }
}

pub fn the_cached_key_sort_takes_a_key_and_16_bytes_per_element() {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    #[repr(align(64))]
    struct Aligned(u64);

    fn check<K: Ord>(len: u64, key: fn(u64) -> K) {
        // Elements of this size are not copied.
        let mut v: Vec<_> = (0..len).map(|index| [mix(index); 5]).collect();
        let usage =
            ALLOCATOR.measure(|| ips4o::sort_unstable_by_cached_key(&mut v, |item| key(item[0])));
        let allowed = v.len() * (size_of::<K>() + 16) + 2 * MIB;
        assert!(usage.peak <= allowed, "{usage:?} for {}", std::any::type_name::<K>());
        assert!(v.is_sorted_by_key(|item| key(item[0])));
    }
    check(1 << 20, u128::from);
    check(1 << 20, |key| [key as u8; 9]);
    check(1 << 18, Aligned);
    check(300, |key| [key; 16 << 10]);
}

pub fn the_stable_sort_takes_one_copy_of_large_elements() {
    // Random input, and two runs that are merged.
    for key in [mix, |index| index % 150] {
        let mut bytes = vec![0_u8; 300 * MIB];
        let v = bytes.as_chunks_mut::<MIB>().0;
        v.iter_mut().zip(0..).for_each(|(item, index)| item[0] = key(index) as u8);
        let usage = ALLOCATOR.measure(|| ps4o::sort_by_key(v, |item| item[0]));
        assert!(usage.peak <= v.len() * MIB + 2 * MIB, "{usage:?}");
        assert!(v.is_sorted_by_key(|item| item[0]));
    }
}

pub fn crafted_input_takes_no_more_memory_in_the_stable_sort() {
    const LEN: usize = 400_000;
    let adversary = Adversary::new(LEN);
    let mut v = Vec::from_iter(0..LEN as u32);
    let compare = |&a: &u32, &b: &u32| adversary.compare(a as usize, b as usize);
    let usage = ALLOCATOR.measure(|| ps4o::sort_by(&mut v, compare));
    assert!(adversary.comparisons() > 30 * LEN as u64, "the adversary did not get at the sort");
    assert!(usage.peak <= size_of_val(&*v) + 2 * MIB, "{usage:?}");
    assert!(v.is_sorted_by(|a, b| compare(a, b).is_le()));
}

pub fn the_stable_radix_sort_takes_one_copy() {
    fn check<T: Send + Sync>(make: fn(u64) -> T, key: fn(&T) -> u32) {
        for threads in [1, 2] {
            let (mut v, config): (Vec<_>, _) =
                ((0..(4 << 20) + 1).map(mix).map(make).collect(), on_threads(threads));
            let usage = ALLOCATOR
                .measure(|| ips2ra::Sorter::with_config(config).par_sort_by_key(&mut v, key));
            assert!(
                usage.peak <= size_of_val(&*v) + threads * 2 * MIB,
                "{usage:?} for {} bytes",
                size_of::<T>()
            );
            assert!(v.is_sorted_by_key(key));
        }
    }
    check(|random| random as u8, |&item| item.into());
    check(|random| random as u32, |item| item >> 1);
}

pub fn a_guard_of_the_application_holds_up_none_of_our_garbage() {
    let _guard = crossbeam_epoch::pin();
    let config = ips_testkit::tiny(8, 64).max_buckets(1024).unwrap();
    let input = Distribution::Uniform.generate::<u64>(20_000, 1);
    let sort = |_| {
        ips4o::Sorter::with_config(config.clone())
            .par_sort_unstable_by(&mut input.clone(), u64::cmp)
    };
    let once = ALLOCATOR.measure(|| (0..10).for_each(sort)).peak;
    let often = ALLOCATOR.measure(|| (0..500).for_each(sort)).peak;
    assert!(often < once + MIB / 4, "{once} bytes, and then {often}");
}
