//! Edges of blocks, stripes and runs.

use crate::{Sort, check, keys, random};
use ips_testkit::{on_threads, tiny};

#[test]
fn one_hot_bucket() {
    let mut v = vec![7_u64; 10_000_000];
    v[5_000_000] = 3;
    check(&on_threads(30), &v, u64::cmp);
    assert_eq!(
        ips_partition::Partitioner::with_config(on_threads(30))
            .par_partition_by(&mut v, 8, |&key| key as usize)
            .range(3),
        0..1
    );
    assert_eq!(v[0], 3);
}

#[test]
fn block_and_stripe_edges() {
    const BLOCK_LEN: usize = 256;
    for threads in [1, 2, 3, 7, 16, 64] {
        for blocks in [1, 2, 3, 5, 4 * threads] {
            for len in blocks * BLOCK_LEN - 1..=blocks * BLOCK_LEN + 1 {
                let config = tiny(threads, 8 * BLOCK_LEN);
                let mut v = keys(len, |key| key);
                check(&config, &v, u64::cmp);
                let digest = ips_testkit::digest(&v);
                for k in [1, 2, 3] {
                    ips_partition::Partitioner::with_config(config.clone()).par_partition_by(
                        &mut v,
                        k,
                        |&key| key as usize % k,
                    );
                    assert!(
                        v.is_sorted_by_key(|&key| key as usize % k)
                            && ips_testkit::digest(&v) == digest
                    );
                }
            }
        }
    }
}

#[test]
fn no_shortcut_skips_a_border() {
    const LEN: usize = 1 << 20;
    for threads in [1, 2, 4] {
        let mut v = keys(LEN, |key| key);
        v.chunks_mut(LEN / threads.max(2)).for_each(<[u64]>::sort_unstable);
        check(&on_threads(threads), &v, u64::cmp);
    }
    // One step the wrong way around each power of two, where the chunks of a scan meet.
    for place in (8..16).flat_map(|log| [0, 255, 256, 257].map(|offset| (1 << log) + offset)) {
        for mut v in [(0..40_000).collect::<Vec<u64>>(), (0..40_000).rev().collect()] {
            v.swap(place - 1, place);
            check(&on_threads(1), &v, u64::cmp);
        }
    }
    // A single swap at every position, so also at the border of every stripe and of the scan.
    for threads in [1, 2, 3] {
        for swapped in 1..400 {
            for mut v in [(0..400).collect::<Vec<u64>>(), (0..400).rev().collect()] {
                v.swap(swapped - 1, swapped);
                check(&tiny(threads, 64), &v, u64::cmp);
            }
        }
    }
}

#[test]
fn no_shortcut_ignores_the_key() {
    let input: Vec<_> = (0..100_000_u64).rev().zip(random(100_000)).collect();
    let sorts: [Sort<'_, (u64, u64)>; 6] = [
        ("ips4o", &|v| ips4o::sort_unstable_by_key(v, |pair| pair.1)),
        ("par ips4o", &|v| ips4o::par_sort_unstable_by_key(v, |pair| pair.1)),
        ("ips2ra", &|v| ips2ra::sort_unstable_by_key(v, |pair| pair.1)),
        ("par ips2ra", &|v| ips2ra::par_sort_unstable_by_key(v, |pair| pair.1)),
        ("ps4o", &|v| ps4o::sort_by_key(v, |pair| pair.1)),
        ("par ps4o", &|v| ps4o::par_sort_by_key(v, |pair| pair.1)),
    ];
    let mut expected = input.clone();
    expected.sort_by_key(|pair| pair.1);
    for (name, sort) in sorts {
        let mut v = input.clone();
        sort(&mut v);
        assert!(v == expected, "{name}");
    }
}
