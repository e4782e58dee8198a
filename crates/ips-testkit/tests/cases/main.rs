//! Kinds of input that have broken other sorts, each for every sort and several thread counts.

mod argsort;
mod borders;
mod counted;
mod descending;
mod frequent;
mod keys;
mod nan_last;
mod operations;
mod peers;
mod records;
mod recursion;
mod selection;
mod sizes;
mod stable_radix;
mod user_code;
mod work;

use ips_partition::{Config, RadixKey};
use ips_testkit::{Seed, mix, on_threads, tiny};
use std::cmp::Ordering;

type Run<'a, T> = &'a (dyn Fn(&mut [T]) + Sync);
type Sort<'a, T> = (&'static str, Run<'a, T>);

/// Checks all sorts against `std`'s. `compare` is the order of `T` as a radix key, and is `Equal`
/// only for identical elements. One thread stands for the sequential sorts: it is the same code.
fn check<T>(config: &Config, input: &[T], compare: fn(&T, &T) -> Ordering)
where
    T: RadixKey + Clone + Send + Sync,
{
    let mut expected = input.to_vec();
    expected.sort_by(compare);
    let sorts: [Sort<'_, T>; 5] = [
        ("ips4o", &|v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by(v, compare)),
        ("strict", &|v| {
            ips4o::Sorter::with_config(config.clone())
                .strictly_in_place()
                .par_sort_unstable_by(v, compare)
        }),
        ("ips2ra", &|v| ips2ra::Sorter::with_config(config.clone()).par_sort_unstable(v)),
        ("keys and values", &|v| {
            let mut positions: Vec<_> = (0..v.len() as u32).collect();
            ips2ra::Sorter::with_config(config.clone()).par_sort_keys_values(v, &mut positions);
            let mut seen = vec![false; v.len()];
            assert!(v.iter().zip(positions).all(|(key, position)| {
                compare(key, &input[position as usize]).is_eq()
                    && !std::mem::replace(&mut seen[position as usize], true)
            }));
        }),
        ("ps4o", &|v| ps4o::Sorter::with_config(config.clone()).par_sort_by(v, compare)),
    ];
    for (name, sort) in sorts {
        let mut v = input.to_vec();
        sort(&mut v);
        let right = v.iter().zip(&expected).all(|(a, b)| compare(a, b).is_eq());
        assert!(right, "{name} on {} of {}, {config:?}", v.len(), std::any::type_name::<T>());
    }
}

/// Checks only the unstable radix sort, for a type of key that means nothing special to the others. Each sort of each
/// type takes a second to compile.
fn check_radix<T: RadixKey + Clone + Send + Sync>(input: &[T], compare: fn(&T, &T) -> Ordering) {
    let mut expected = input.to_vec();
    expected.sort_by(compare);
    for config in everywhere() {
        let mut v = input.to_vec();
        ips2ra::Sorter::with_config(config.clone()).par_sort_unstable(&mut v);
        let right = v.iter().zip(&expected).all(|(a, b)| compare(a, b).is_eq());
        assert!(right, "{} of {}, {config:?}", v.len(), std::any::type_name::<T>());
    }
}

fn everywhere() -> [Config; 4] {
    [on_threads(1), on_threads(3), tiny(1, 64), tiny(7, 64)]
}

fn check_everywhere<T: RadixKey + Clone + Send + Sync>(
    input: &[T],
    compare: fn(&T, &T) -> Ordering,
) {
    for config in everywhere() {
        check(&config, input, compare);
    }
}

fn random(len: usize) -> impl Iterator<Item = u64> {
    let seed = mix(Seed::from_env().0);
    (0..len as u64).map(move |index| mix(index ^ seed))
}

fn keys<T>(len: usize, key: impl FnMut(u64) -> T) -> Vec<T> {
    random(len).map(key).collect()
}
