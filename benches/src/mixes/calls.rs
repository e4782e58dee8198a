//! Each of our calls, the one that it replaces, and the timing of the two in turn.

use super::Times;
use super::mix::Mix;
use crate::snapshot::Snapshot;
use anyhow::{Result, ensure};
use fastrand::Rng;
use ips2ra::RadixKey;
use rayon::prelude::*;
use std::cmp::Ordering;
use std::hint::black_box;
use std::time::{Duration, Instant};
use strum::{Display, EnumString, VariantArray};

#[derive(Clone, Copy, Debug, PartialEq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Call {
    Compare,
    Key,
    Stable,
    ParCompare,
    ParKey,
    ParStable,
    SelectCompare,
    SelectKey,
    /// The least ten.
    TopCompare,
    TopKey,
    ArgsortCompare,
    ArgsortKey,
    ParArgsortKey,
    CachedKey,
    KeysValues,
    StableKey,
}

/// A call on one slice. An argsort returns its indices, and the others nothing.
type Run<'a, T> = Box<dyn Fn(&mut [T]) -> Vec<usize> + 'a>;

/// Our call and its peer.
type Rivals<'a, T> = [Run<'a, T>; 2];

fn run<'a, T>(call: impl Fn(&mut [T]) + 'a) -> Run<'a, T> {
    Box::new(move |v| {
        call(v);
        Vec::new()
    })
}

fn top(len: usize) -> usize {
    len.min(10)
}

/// An order of `T`, as a user would write it for `std`.
pub trait Compare<T>: Fn(&T, &T) -> Ordering + Copy + Sync + Send {}
impl<T, F: Fn(&T, &T) -> Ordering + Copy + Sync + Send> Compare<T> for F {}

fn std_peer<'a, T: Send + Sync>(call: Call, compare: impl Compare<T> + 'a) -> Run<'a, T> {
    match call {
        Call::Stable | Call::StableKey => run(move |v: &mut [T]| v.sort_by(compare)),
        Call::ParStable => run(move |v: &mut [T]| v.par_sort_by(compare)),
        Call::ParCompare | Call::ParKey => run(move |v: &mut [T]| v.par_sort_unstable_by(compare)),
        _ => run(move |v: &mut [T]| v.sort_unstable_by(compare)),
    }
}

/// The three sorts by comparator and `by_key`, each also in parallel.
fn sorts<'a, T: Send + Sync>(
    call: Call,
    compare: impl Compare<T> + 'a,
    by_key: impl Fn(&mut [T]) + 'a,
    par_by_key: impl Fn(&mut [T]) + 'a,
) -> Option<Rivals<'a, T>> {
    let ours = match call {
        Call::Compare => run(move |v| ips4o::sort_unstable_by(v, compare)),
        Call::Key => run(by_key),
        Call::Stable => run(move |v| ps4o::sort_by(v, compare)),
        Call::ParCompare => run(move |v| ips4o::par_sort_unstable_by(v, compare)),
        Call::ParKey => run(par_by_key),
        Call::ParStable => run(move |v| ps4o::par_sort_by(v, compare)),
        _ => return None,
    };
    Some([ours, std_peer(call, compare)])
}

/// The sorts, by a key that is made from the element.
pub fn by_key<'a, T: Send + Sync, K: RadixKey>(
    call: Call,
    compare: impl Compare<T> + 'a,
    key: impl Fn(&T) -> K + Copy + Sync + 'a,
) -> Option<Rivals<'a, T>> {
    sorts(
        call,
        compare,
        move |v| ips2ra::sort_unstable_by_key(v, key),
        move |v| ips2ra::par_sort_unstable_by_key(v, key),
    )
}

/// The sorts, for elements that are their own keys.
pub fn by_itself<'a, T: RadixKey + Send + Sync + 'a>(
    call: Call,
    compare: impl Compare<T> + 'a,
) -> Option<Rivals<'a, T>> {
    sorts(call, compare, ips2ra::sort_unstable, ips2ra::par_sort_unstable)
}

/// Selection, top-k and argsort. They take long to compile, so only some elements have them.
fn others<'a, T: Send + Sync>(
    call: Call,
    compare: impl Compare<T> + 'a,
    by_key: impl FnOnce() -> Option<Run<'a, T>>,
) -> Option<Rivals<'a, T>> {
    let ours: Run<'a, T> = match call {
        Call::SelectCompare => {
            run(move |v| _ = ips4o::select_nth_unstable_by(v, v.len() / 2, compare))
        }
        Call::TopCompare => run(move |v| ips4o::partial_sort_unstable_by(v, top(v.len()), compare)),
        Call::ArgsortCompare => Box::new(move |v| ips4o::argsort_by(v, compare)),
        _ => by_key()?,
    };
    let peer: Run<'a, T> = match call {
        Call::SelectCompare | Call::SelectKey => {
            run(move |v: &mut [T]| _ = v.select_nth_unstable_by(v.len() / 2, compare))
        }
        Call::TopCompare | Call::TopKey => run(move |v: &mut [T]| {
            v.select_nth_unstable_by(top(v.len()) - 1, compare).0.sort_unstable_by(compare)
        }),
        _ => Box::new(move |v| {
            let (mut indices, by_index): (Vec<_>, _) =
                ((0..v.len()).collect(), |&a: &usize, &b: &usize| compare(&v[a], &v[b]));
            if call == Call::ParArgsortKey {
                indices.par_sort_by(by_index)
            } else {
                indices.sort_by(by_index)
            }
            indices
        }),
    };
    Some([ours, peer])
}

/// Every operation, for elements that are their own keys.
pub fn all_by_itself<'a, T: RadixKey + Send + Sync + 'a>(
    call: Call,
    compare: impl Compare<T> + 'a,
) -> Option<Rivals<'a, T>> {
    if call == Call::StableKey {
        return Some([run(ips2ra::sort), std_peer(call, compare)]);
    }
    by_itself(call, compare).or_else(|| {
        others(call, compare, || {
            Some(match call {
                Call::SelectKey => {
                    run(|v: &mut [T]| _ = ips2ra::select_nth_unstable(v, v.len() / 2))
                }
                Call::TopKey => run(|v: &mut [T]| ips2ra::partial_sort_unstable(v, top(v.len()))),
                Call::ArgsortKey => Box::new(|v| ips2ra::argsort(v)),
                Call::ParArgsortKey => Box::new(|v| ips2ra::par_argsort(v)),
                _ => return None,
            })
        })
    })
}

/// Every operation, by a key that is made from the element.
pub fn all_by_key<'a, T: Copy + Send + Sync, K: RadixKey + Ord + Copy>(
    call: Call,
    key: impl Fn(&T) -> K + Copy + Send + Sync + 'a,
) -> Option<Rivals<'a, T>> {
    let compare = move |a: &T, b: &T| key(a).cmp(&key(b));
    match call {
        Call::StableKey => {
            Some([run(move |v| ips2ra::sort_by_key(v, key)), std_peer(call, compare)])
        }
        Call::CachedKey => Some([
            run(move |v| ips4o::sort_unstable_by_cached_key(v, key)),
            run(move |v: &mut [T]| v.sort_by_cached_key(key)),
        ]),
        // Both start from a column of keys, and end with it sorted.
        Call::KeysValues => Some([
            run(move |v: &mut [T]| {
                ips2ra::sort_keys_values(&mut v.iter().map(key).collect::<Vec<_>>(), v)
            }),
            run(move |v: &mut [T]| {
                let mut keys: Vec<_> = v.iter().map(key).collect();
                let mut rows: Vec<_> = keys.iter().copied().zip(v.iter().copied()).collect();
                rows.sort_unstable_by_key(|row| row.0);
                rows.into_iter()
                    .zip(keys.iter_mut().zip(v))
                    .for_each(|(row, (key, value))| (*key, *value) = row);
                black_box(keys);
            }),
        ]),
        _ => by_key(call, compare, key).or_else(|| {
            others(call, compare, || {
                Some(match call {
                    Call::SelectKey => run(move |v: &mut [T]| {
                        _ = ips2ra::select_nth_unstable_by_key(v, v.len() / 2, key)
                    }),
                    Call::TopKey => run(move |v: &mut [T]| {
                        ips2ra::partial_sort_unstable_by_key(v, top(v.len()), key)
                    }),
                    Call::ArgsortKey => Box::new(move |v| ips2ra::argsort_by_key(v, key)),
                    _ => return None,
                })
            })
        }),
    }
}

/// Times `rivals` in turn on about `batch_len` elements that `make` makes, and checks that they agree.
pub fn race<T: Clone + PartialEq>(
    mix: &Mix,
    rounds: usize,
    batch_len: usize,
    make: &mut dyn FnMut(u64) -> T,
    compare: &dyn Fn(&T, &T) -> Ordering,
    rivals: Option<Rivals<'_, T>>,
) -> Result<Option<Times>> {
    let Some(rivals) = rivals else { return Ok(None) };
    // Each slice is another one, so that the CPU cannot learn its branches.
    let mut rng = Rng::with_seed(mix.len as u64);
    let mut all = Vec::new();
    let mut slices = Vec::new();
    while all.len() < batch_len {
        let start = all.len();
        let len =
            if mix.len > 0 { mix.len } else { (3.0 * (5000.0_f64 / 3.0).powf(rng.f64())) as usize };
        all.extend(mix.keys.draw(len, &mut rng).into_iter().map(&mut *make));
        mix.order.arrange(&mut all[start..], compare, &mut rng);
        slices.push(start..all.len());
    }
    let total = all.len();
    let mut input = Snapshot::new(all);

    let [ours, peer] = rivals.each_ref().map(|run| {
        let v = input.restore();
        let indices: Vec<_> = slices.iter().map(|slice| run(&mut v[slice.clone()])).collect();
        (indices, v.to_vec())
    });
    let agree = |slice: &std::ops::Range<usize>| {
        let ours = &ours.1[slice.clone()];
        let peer = &peer.1[slice.clone()];
        let mut checked = match mix.call {
            Call::Stable | Call::ParStable | Call::StableKey => return ours == peer,
            Call::SelectCompare | Call::SelectKey => slice.len() / 2..slice.len() / 2 + 1,
            Call::TopCompare | Call::TopKey => 0..top(slice.len()),
            _ => 0..slice.len(),
        };
        checked.all(|index| compare(&ours[index], &peer[index]).is_eq())
    };
    ensure!(ours.0 == peer.0 && slices.iter().all(agree), "{mix} disagrees with its peer");
    drop((ours, peer));

    let mut times = [Duration::MAX; 2];
    for _ in 0..rounds {
        for (run, times) in rivals.iter().zip(&mut times) {
            let v = input.restore();
            let start = Instant::now();
            slices.iter().for_each(|slice| drop(black_box(run(&mut v[slice.clone()]))));
            *times = start.elapsed().min(*times);
        }
    }
    // Noise only ever adds time, and the slices of one round are many, so the fastest round counts.
    let [ours, peer] = times.map(|times| times.as_secs_f64() * 1e9 / total as f64);
    Ok(Some(Times { ours, peer }))
}
