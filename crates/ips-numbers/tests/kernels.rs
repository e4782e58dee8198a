//! Every back end that this CPU has, against a naive reference.

use ips_numbers::parts::{Grid, with_halves};
use ips_numbers::{Codec, Kernels, Lane, Unsigned, Width};
use ips_simd::Isa;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

const GUARD_LEN: usize = 32;

/// Random keys; few distinct keys; and the extremes, which the padding must not be confused with.
fn patterns<K: Unsigned>(len: usize) -> [Vec<K>; 4] {
    let random = |index: usize| {
        let mixed = ((index + len * 1000) as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(20)
    };
    let extremes = [0, 1, u64::MAX, u64::MAX - 1, 1 << (K::BITS - 1)];
    let make = |key: &dyn Fn(usize) -> u64| (0..len).map(|index| K::truncate(key(index))).collect();
    [
        make(&random),
        make(&|i| random(i) % 3),
        make(&|i| extremes[random(i) as usize % 5]),
        make(&|_| u64::MAX),
    ]
}

/// Runs `kernel` on a copy of `keys` between guards, which it must leave alone.
fn guarded<K: Unsigned>(keys: &[K], kernel: impl FnOnce(&mut [K])) -> Vec<K> {
    let guard = [K::truncate(0x5a5a); GUARD_LEN];
    let mut all = [&guard, keys, &guard].concat();
    kernel(&mut all[GUARD_LEN..][..keys.len()]);
    assert!(all.starts_with(&guard) && all.ends_with(&guard), "wrote outside {} keys", keys.len());
    all[GUARD_LEN..][..keys.len()].to_vec()
}

fn check<K: Unsigned + std::fmt::Debug>(kernels: Kernels<K>) {
    for len in (0..=600).chain([1023, 1025, 1100, 5000, 100_000]) {
        for keys in patterns::<K>(len) {
            let context = format!("{:?}, {len} keys", kernels.isa());
            let mut sorted = keys.clone();
            sorted.sort();
            assert_eq!(guarded(&keys, |keys| kernels.sort(keys)), sorted, "{context}");
            assert_eq!(guarded(&keys, |to| kernels.sort_into(&keys, to)), sorted, "{context}");
            for index in
                [0, len / 3, len.saturating_sub(1)].into_iter().filter(|&index| index < len)
            {
                let mut selected = guarded(&keys, |keys| kernels.select(keys, index));
                selected[..index].sort();
                selected[index + 1..].sort();
                assert_eq!(selected, sorted, "rank {index}, {context}");
            }
            for pivot in [K::zero(), K::max_value()].into_iter().chain(keys.get(len / 2).copied()) {
                let mut below = 0;
                let mut split = guarded(&keys, |keys| below = kernels.partition(keys, pivot));
                assert_eq!(below, sorted.partition_point(|&key| key < pivot), "{context}");
                split[..below].sort();
                split[below..].sort();
                assert_eq!(split, sorted, "{context}");
            }
        }
    }
}

#[test]
fn kernels_for_16_bits() {
    Isa::available().for_each(|isa| check(u16::kernels_of(isa)));
}

#[test]
fn kernels_for_32_bits() {
    Isa::available().for_each(|isa| check(u32::kernels_of(isa)));
}

#[test]
fn kernels_for_64_bits() {
    Isa::available().for_each(|isa| check(u64::kernels_of(isa)));
}

fn check_encoded<T: Copy, K: Unsigned + std::fmt::Debug>(kernels: Kernels<K>) {
    let (_, codec) = ips_numbers::as_numbers::<T, K>(&mut []).unwrap();
    for (codec, len) in
        (0..=kernels.network_len()).flat_map(|len| [(codec, len), (codec.reversed(), len)])
    {
        for keys in patterns::<K>(len) {
            let mut sorted = keys.clone();
            sorted.sort_by_key(|&key| codec.encode(key));
            assert_eq!(
                guarded(&keys, |keys| kernels.sort_by_network(keys, codec)),
                sorted,
                "{codec:?}"
            );
        }
    }
    for (codec, len) in [codec, codec.reversed()]
        .into_iter()
        .flat_map(|codec| [7, 301, 999].map(|len| (codec, len)))
    {
        for keys in patterns::<K>(len) {
            for pivot in keys[..7].iter().map(|&key| codec.encode(key)) {
                let mut below = 0;
                let mut split =
                    guarded(&keys, |keys| below = kernels.partition_encoded(keys, pivot, codec));
                assert!(
                    split
                        .iter()
                        .enumerate()
                        .all(|(at, &key)| (codec.encode(key) < pivot) == (at < below))
                );
                let mut sorted = keys.clone();
                sorted.sort();
                split.sort();
                assert_eq!(split, sorted);
            }
        }
    }
}

#[test]
fn signed_numbers_and_floats_get_their_own_order() {
    for isa in Isa::available() {
        check_encoded::<i16, _>(u16::kernels_of(isa));
        check_encoded::<i32, _>(u32::kernels_of(isa));
        check_encoded::<f32, _>(u32::kernels_of(isa));
        check_encoded::<i64, _>(u64::kernels_of(isa));
        check_encoded::<f64, _>(u64::kernels_of(isa));
    }
}

#[test]
fn halves_stand_for_their_keys_also_after_a_panic() {
    for (isa, len) in Isa::available().flat_map(|isa| (0..200).map(move |len| (isa, len))) {
        let shift = len as u32 % 33;
        let grid = Grid { low: u64::MAX - (u64::from(u32::MAX) << shift), shift };
        let [halves, ..] = patterns::<u32>(len);
        let key = |&half: &u32| grid.low + (u64::from(half) << shift);
        let mut keys: Vec<_> = halves.iter().map(key).collect();
        let reversed = guarded(&keys, |keys| {
            let body = |lent: &mut [u32]| {
                assert_eq!(lent, halves);
                lent.reverse();
                if len % 2 == 1 {
                    resume_unwind(Box::new(()));
                }
            };
            let call = AssertUnwindSafe(|| with_halves(isa, keys, grid, body));
            assert_eq!(catch_unwind(call).is_err(), len % 2 == 1);
        });
        keys.reverse();
        assert_eq!(reversed, keys);
    }
}

#[test]
fn floats_that_hold_whole_numbers_keep_their_bits_beside_any_stray() {
    for stray in [1.0, 0.0, -7.0, 0.1, 3.0 + f64::EPSILON * 2.0, 1e300, f64::NAN] {
        let mut floats: Vec<_> = (0..20_000).map(|at| f64::from(1 + at * 7919 % 3001)).collect();
        floats[12_345] = stray;
        let mut keys: Vec<_> = floats.into_iter().map(f64::to_bits).collect();
        let mut expected = keys.clone();
        expected.sort_unstable();
        u64::sort(&mut keys, Codec::identity(), Default::default());
        assert!(keys == expected, "{stray}");
    }
}

#[test]
fn the_sample_of_periodic_keys_spans_their_range() {
    for len in (10..=18).map(|log| 1_u32 << log) {
        for period in (5..len.ilog2()).map(|log| 1 << log) {
            let mut keys: Vec<_> = (0..len).map(|index| index % period).collect();
            let mut span = 0;
            u32::kernels_of(Isa::best()).sort_with(&mut keys, 0, &mut |_, sample| {
                span = sample[sample.len() - 1] - sample[0];
                ips_core::internal::Attempt::Done
            });
            assert!(span > period / 2, "{len} keys of period {period} show a span of {span}");
        }
    }
}

/// An access outside the keys ends the process here, even one that a mask should have hidden.
#[cfg(target_os = "linux")]
#[test]
fn keys_may_touch_an_unmapped_page_at_either_end() {
    use rustix::mm::{MapFlags, MprotectFlags, ProtFlags, mmap_anonymous, mprotect};

    fn check_at_edges<K: Unsigned + std::fmt::Debug>(kernels: Kernels<K>, page: &mut [u8]) {
        // SAFETY: any bytes are a valid unsigned integer.
        let page = unsafe { page.align_to_mut::<K>() }.1;
        for len in 0..=512 {
            for start in [0, page.len() - len] {
                let [mut expected, ..] = patterns::<K>(len);
                let keys = &mut page[start..][..len];
                keys.copy_from_slice(&expected);
                kernels.sort(keys);
                expected.sort();
                assert_eq!(keys, expected);
            }
        }
    }

    let size = rustix::param::page_size();
    // SAFETY: it maps three new pages, which are never unmapped, and opens the middle one.
    let page = unsafe {
        let pages =
            mmap_anonymous(std::ptr::null_mut(), 3 * size, ProtFlags::empty(), MapFlags::PRIVATE);
        let middle = pages.unwrap().byte_add(size);
        mprotect(middle, size, MprotectFlags::READ | MprotectFlags::WRITE).unwrap();
        std::slice::from_raw_parts_mut(middle.cast(), size)
    };
    for isa in Isa::available() {
        check_at_edges(u16::kernels_of(isa), page);
        check_at_edges(u32::kernels_of(isa), page);
        check_at_edges(u64::kernels_of(isa), page);
    }
}
