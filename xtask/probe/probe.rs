//! A program that uses every kind of sort, for targets that cannot run the tests.
#![no_std]

extern crate alloc;
#[cfg(target_family = "wasm")]
extern crate std;

use alloc::{format, vec::Vec};

/// Whether each sort agrees with the standard library on `len` numbers.
#[unsafe(no_mangle)]
pub extern "C" fn all_sorts_are_right(len: usize) -> bool {
    let input: Vec<_> = (0..len as u64).map(|index| index.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
    let mut expected = input.clone();
    expected.sort_unstable();
    let sorts: [fn(&mut [u64]); 6] = [
        ips2ra::sort_unstable,
        |v| ips2ra::sort_unstable_by_key(v, |&key| (0_u64, key)),
        |v| ips2ra::sort_unstable_by_key(v, |key| format!("{key:016x}")),
        |v| ips4o::sort_unstable_by(v, u64::cmp),
        |v| ps4o::sort_by(v, u64::cmp),
        |v| {
            let buckets = ips_partition::partition_by(v, 256, |key| (key >> 56) as usize);
            buckets.split_mut(v).for_each(ips4o::sort_unstable);
        },
    ];
    sorts.iter().all(|sort| {
        let mut v = input.clone();
        sort(&mut v);
        v == expected
    })
}
