//! Odd element sizes, small stacks, and very long slices.

use crate::{Run, check, keys, random};
use ips_testkit::{on_small_stack, on_threads, tiny};

/// Sorts elements that are filled with their key, and never has one on the stack.
fn check_filled<T: Send + Sync>(len: usize) {
    let mut v = Box::<[T]>::new_uninit_slice(len);
    // SAFETY: the box has room for `len` elements, whose bytes may be anything.
    unsafe { v.as_mut_ptr().write_bytes(0, len) };
    let bytes = |item: &std::mem::MaybeUninit<T>| {
        // SAFETY: every byte of the slice is initialised, and `T` has no padding.
        unsafe { std::slice::from_raw_parts(item.as_ptr().cast::<u8>(), size_of::<T>()) }
    };
    let key = |item: &_| bytes(item).first().copied();
    for config in [on_threads(1), tiny(3, 64)] {
        let sorts: [Run<'_, _>; 6] = [
            &|v| {
                let mut keys: Vec<_> = v.iter().map(key).collect();
                ips2ra::Sorter::with_config(config.clone()).par_sort_keys_values(&mut keys, v);
            },
            &|v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by_key(v, key),
            &|v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by_cached_key(v, key),
            &|v| ips2ra::Sorter::with_config(config.clone()).par_sort_unstable_by_key(v, key),
            &|v| ps4o::Sorter::with_config(config.clone()).par_sort_by_key(v, key),
            &|v| {
                _ = ips_partition::Partitioner::with_config(config.clone()).par_partition_by(
                    v,
                    256,
                    |item| key(item).map_or(0, usize::from),
                )
            },
        ];
        for sort in sorts {
            for (item, fill) in v.iter_mut().zip(random(len)) {
                // SAFETY: it writes one element's bytes.
                unsafe { item.as_mut_ptr().write_bytes(fill as u8, 1) };
            }
            let mut expected: Vec<_> = v.iter().map(key).collect();
            expected.sort();
            on_small_stack(|| sort(&mut v));
            assert!(v.iter().map(key).eq(expected), "{len} of {} bytes", size_of::<T>());
            assert!(v.iter().all(|item| bytes(item).last().copied() == key(item)));
        }
    }
}

#[test]
fn odd_elements() {
    #[repr(align(128))]
    struct Line(#[allow(dead_code)] [u8; 128]);
    #[repr(align(4096))]
    struct Page(#[allow(dead_code)] [u8; 4096]);
    for len in [2, 200, 3000] {
        check_filled::<()>(len);
        check_filled::<[u8; 3]>(200 * len);
        check_filled::<[u8; 2049]>(len);
        check_filled::<Line>(8 * len);
        check_filled::<Page>(len);
    }
    check_filled::<[u8; 1_000_000]>(101);
    check_filled::<[u8; 200_000]>(300);
}

#[test]
fn small_stacks() {
    let input = keys(3_000_000, |key| key >> (key % 40));
    on_small_stack(|| check(&on_threads(32), &input, u64::cmp));
    on_small_stack(|| check(&on_threads(1), &input[..1_000_000], u64::cmp));
}

#[test]
#[ignore = "takes 4 GiB and a minute"]
fn more_than_32_bits_of_elements() {
    let mut v = vec![0_u8; (1 << 32) + 1];
    let sorts: [fn(&mut [u8]); 4] = [
        |v| ips4o::par_sort_unstable_by(v, u8::cmp),
        |v| ips2ra::sort_unstable_by_key(v, |&byte| byte),
        ips2ra::par_sort_unstable,
        |v| _ = ips_partition::partition_by(v, 256, |&byte| byte.into()),
    ];
    let histogram = |v: &[u8]| {
        v.iter().fold(vec![0_u64; 256], |mut counts, &byte| {
            counts[usize::from(byte)] += 1;
            counts
        })
    };
    for sort in sorts {
        v.iter_mut().zip(random(usize::MAX)).for_each(|(byte, key)| *byte = key as u8);
        let expected = histogram(&v);
        sort(&mut v);
        assert!(v.is_sorted() && histogram(&v) == expected);
    }
}

#[test]
fn elements_aligned_to_a_huge_page() {
    #[repr(align(2097152))]
    struct HugePage(#[allow(dead_code)] [u8; 2 << 20]);
    check_filled::<HugePage>(12);
}

#[test]
fn zero_sized_elements_take_no_time_at_any_length() {
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    #[repr(align(32768))]
    struct Aligned;

    fn check_all<T: Ord + Send + Sync>(v: &mut [T]) {
        let len = v.len();
        let compare = |_: &T, _: &T| unreachable!("they cannot differ");
        for k in [3, 5000] {
            assert_eq!(ips_partition::partition_by(v, k, |_| 1).range(1), 0..len);
            assert_eq!(ips_partition::par_partition_by(v, k, |_| 2).range(2), 0..len);
        }
        assert_eq!(ips4o::select_nth_unstable_by(v, len / 2, compare).0.len(), len / 2);
        assert_eq!(ips2ra::par_select_nth_unstable_by_key(v, 0, |_| 0_u8).2.len(), len - 1);
        ips4o::par_partial_sort_unstable_by(v, len / 2, compare);
        ips4o::sort_unstable_by_cached_key(v, |_| 0);
        ips4o::sort_unstable_by(v, compare);
        ips2ra::par_sort_unstable_by_key(v, |_| 0_u8);
        ps4o::par_sort_by(v, compare);
    }
    check_all(&mut [(); usize::MAX]);
    check_all(&mut [Aligned; 1000]);
}
