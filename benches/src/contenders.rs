//! Our functions and their peers, for each task and type.

use crate::task::Task;
use ips_benches::foreign::{Library, Peer, Vectors};
use ips_testkit::{Bytes100, Pair, Quartet, Record};
use rayon::slice::ParallelSliceMut;
use rdst::RadixSort as _;
use std::cell::RefCell;
use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};
use voracious_radix_sort::RadixSort as _;

/// Does the task on each `len` elements, and returns the time that counts.
pub type Timed<R> = Box<dyn Fn(&mut [R], usize) -> Duration>;

pub enum Runner<R> {
    Rust(Timed<R>),
    /// A peer in another process, with the way to see elements as bytes.
    Foreign(Peer, fn(&mut [R]) -> &mut [u8]),
}

pub struct Contender<R> {
    pub name: &'static str,
    pub runner: Runner<R>,
}

/// A bare read-and-write pass. It is a yardstick, and its output is not sorted.
pub const MEMORY_PASS: &str = "memory-pass";

pub fn is_ours(name: &str) -> bool {
    (name.contains("ps4o") || name.contains("ips")) && !is_baseline(name)
}

pub fn is_baseline(name: &str) -> bool {
    name.ends_with(crate::baseline::SUFFIX)
}

pub fn is_parallel(name: &str) -> bool {
    name.starts_with("par-") || name == "rayon"
}

pub fn timed<R>(name: &'static str, run: impl Fn(&mut [R]) + 'static) -> Contender<R> {
    let timed = move |all: &mut [R], len| {
        let start = Instant::now();
        all.chunks_mut(len).for_each(|v| run(black_box(v)));
        start.elapsed()
    };
    Contender { name, runner: Runner::Rust(Box::new(timed)) }
}

/// Times `order`, and then applies its indices so that they can be checked.
pub fn by_indices<R: Clone>(
    name: &'static str,
    order: impl Fn(&[R]) -> Vec<usize> + 'static,
) -> Contender<R> {
    let timed = move |all: &mut [R], len| {
        let start = Instant::now();
        let orders: Vec<_> = all.chunks(len).map(&order).collect();
        let time = start.elapsed();
        for (v, order) in all.chunks_mut(len).zip(orders) {
            v.clone_from_slice(&order.iter().map(|&index| v[index].clone()).collect::<Vec<_>>());
        }
        time
    };
    Contender { name, runner: Runner::Rust(Box::new(timed)) }
}

pub fn on_columns(name: &'static str, sort: fn(&mut [u64], &mut [u64])) -> Contender<Pair> {
    let timed = move |all: &mut [Pair], len| {
        let (mut keys, mut values): (Vec<_>, Vec<_>) =
            all.iter().map(|pair| (pair.key, pair.payload)).unzip();
        let start = Instant::now();
        keys.chunks_mut(len)
            .zip(values.chunks_mut(len))
            .for_each(|(keys, values)| sort(keys, values));
        let time = start.elapsed();
        all.iter_mut()
            .zip(keys.into_iter().zip(values))
            .for_each(|(pair, (key, value))| *pair = Pair::new(key, value));
        time
    };
    Contender { name, runner: Runner::Rust(Box::new(timed)) }
}

fn zip_sort_unzip(keys: &mut [u64], values: &mut [u64]) {
    let mut pairs: Vec<_> = keys.iter().copied().zip(values.iter().copied()).collect();
    pairs.sort_unstable_by_key(|pair| pair.0);
    pairs
        .into_iter()
        .zip(keys.iter_mut().zip(values))
        .for_each(|(pair, (key, value))| (*key, *value) = pair);
}

fn comparison_sorts<R: Record>() -> Vec<Contender<R>> {
    let compare = |a: &R, b: &R| a.compare(b);
    vec![
        timed("std", move |v| v.sort_unstable_by(compare)),
        timed("ips4o", move |v| ips4o::sort_unstable_by(v, compare)),
        timed("ips4o-strict", move |v| {
            ips4o::Sorter::new().strictly_in_place().sort_unstable_by(v, compare)
        }),
        timed("rayon", move |v| v.par_sort_unstable_by(compare)),
        timed("par-ips4o", move |v| ips4o::par_sort_unstable_by(v, compare)),
    ]
}

fn record_sorts<R: Record>() -> Vec<Contender<R>> {
    let mut sorts = comparison_sorts();
    sorts.push(timed("ips2ra", |v| ips2ra::sort_unstable_by_borrowed_key(v, R::key)));
    sorts.push(timed("par-ips2ra", |v| ips2ra::par_sort_unstable_by_borrowed_key(v, R::key)));
    sorts
}

/// A type with everything that can be timed on it.
pub trait Subject: Record {
    fn contenders(task: Task) -> Vec<Contender<Self>> {
        if task == Task::Sort { record_sorts() } else { Vec::new() }
    }
}

impl Subject for (u32, u32) {}
impl Subject for Quartet {}
impl Subject for Bytes100 {}
impl Subject for String {}

impl Subject for Pair {
    fn contenders(task: Task) -> Vec<Contender<Self>> {
        match task {
            Task::Sort => record_sorts()
                .into_iter()
                .chain([timed("radsort", |v| radsort::sort_by_key(v, |pair: &Self| pair.key))])
                .chain(forced_strategies(|pair: &Self| pair.key))
                .chain([paper(|v: &mut [Self]| {
                    // SAFETY: a pair is two words without padding.
                    unsafe { std::slice::from_raw_parts_mut(v.as_mut_ptr().cast(), size_of_val(v)) }
                })])
                .collect(),
            Task::Stable => vec![
                timed("std", |v| v.sort_by(Self::compare)),
                timed("ps4o", |v| ps4o::sort_by(v, Self::compare)),
                timed("ips2ra", |v| ips2ra::sort_by_key(v, |pair: &Self| pair.key)),
                timed("par-ips2ra", |v| ips2ra::par_sort_by_key(v, |pair: &Self| pair.key)),
                timed("rayon", |v| v.par_sort_by(Self::compare)),
                timed("par-ps4o", |v| ps4o::par_sort_by(v, Self::compare)),
            ],
            Task::KeysValues => vec![
                on_columns("std", zip_sort_unzip),
                on_columns("ips2ra", ips2ra::sort_keys_values),
                on_columns("par-ips2ra", ips2ra::par_sort_keys_values),
            ],
            _ => Vec::new(),
        }
    }
}

fn foreign<R: bytemuck::Pod>(library: Library) -> [Contender<R>; 2] {
    [Vectors::Native, Vectors::Avx2].map(|vectors| Peer(library, vectors)).map(|peer| Contender {
        name: peer.name(),
        runner: Runner::Foreign(peer, bytemuck::cast_slice_mut),
    })
}

fn paper<R>(as_bytes: fn(&mut [R]) -> &mut [u8]) -> Contender<R> {
    let peer = Peer(Library::Paper, Vectors::Native);
    Contender { name: peer.name(), runner: Runner::Foreign(peer, as_bytes) }
}

/// The paper's algorithms, which make steps where the defaults would not.
fn forced_strategies<R: Record>(
    key: impl Fn(&R) -> u64 + Copy + Sync + 'static,
) -> [Contender<R>; 2] {
    [
        timed("ips4o-tree", |v| {
            ips4o::sort_unstable_with(v, &ips4o::TreeStrategy::new(R::compare))
        }),
        timed("ips2ra-radix", move |v| {
            ips2ra::sort_unstable_with(v, &ips2ra::RadixStrategy::new(key))
        }),
    ]
}

macro_rules! number_sorts {
    () => {{
        let threads = rayon::current_num_threads();
        let mut sorts = comparison_sorts();
        sorts.extend([
            timed("ips2ra", ips2ra::sort_unstable),
            timed("voracious", |v: &mut [Self]| v.voracious_sort()),
            timed("rdst", |v: &mut [Self]| {
                v.radix_sort_builder().with_parallel(false).with_single_threaded_tuner().sort()
            }),
            timed("radsort", radsort::sort),
            timed("par-ips2ra", ips2ra::par_sort_unstable),
            timed("par-voracious", move |v: &mut [Self]| v.voracious_mt_sort(threads)),
            timed("par-rdst", |v: &mut [Self]| v.radix_sort_unstable()),
        ]);
        sorts.extend([Library::NumPy, Library::Vqsort].into_iter().flat_map(foreign));
        sorts
    }};
}

impl Subject for u32 {
    fn contenders(task: Task) -> Vec<Contender<Self>> {
        if task == Task::Sort { number_sorts!() } else { Vec::new() }
    }
}

impl Subject for f64 {
    fn contenders(task: Task) -> Vec<Contender<Self>> {
        if task == Task::Sort { number_sorts!() } else { Vec::new() }
    }
}

impl Subject for u64 {
    fn contenders(task: Task) -> Vec<Contender<Self>> {
        let compare = |a: &u64, b: &u64| a.cmp(b);
        let k = move |v: &[u64]| task.sorted_len(v.len());
        let mut contenders = match task {
            Task::Sort => {
                let pool = Arc::new(ips4o::Pool::new(64).expect("a valid count"));
                let crowd =
                    RefCell::new(ips2ra::Sorter::with_config(ips2ra::Config::new().executor(pool)));
                let mut sorts = number_sorts!();
                sorts.extend(forced_strategies(|&key| key));
                sorts.push(paper(bytemuck::cast_slice_mut));
                sorts
                    .push(timed("par-ips2ra-64", move |v| crowd.borrow_mut().par_sort_unstable(v)));
                sorts.push(timed(MEMORY_PASS, |v: &mut [u64]| {
                    v.iter_mut().for_each(|key| *key = !*key)
                }));
                sorts
            }
            Task::Select => vec![
                timed("std", move |v: &mut [u64]| {
                    _ = v.select_nth_unstable_by(v.len() / 2, compare)
                }),
                timed("ips4o", move |v| _ = ips4o::select_nth_unstable_by(v, v.len() / 2, compare)),
                timed("ips2ra", |v| _ = ips2ra::select_nth_unstable(v, v.len() / 2)),
                timed("par-ips4o", move |v| {
                    _ = ips4o::par_select_nth_unstable_by(v, v.len() / 2, compare)
                }),
                timed("par-ips2ra", |v| _ = ips2ra::par_select_nth_unstable(v, v.len() / 2)),
            ],
            Task::Top(_) | Task::TopTenth => vec![
                timed("std", move |v: &mut [u64]| {
                    v.select_nth_unstable_by(k(v) - 1, compare).0.sort_unstable_by(compare)
                }),
                timed("ips4o", move |v| ips4o::partial_sort_unstable_by(v, k(v), compare)),
                timed("ips2ra", move |v| ips2ra::partial_sort_unstable(v, k(v))),
            ],
            Task::Argsort => vec![
                by_indices("std", |v: &[u64]| {
                    let mut indices: Vec<_> = (0..v.len()).collect();
                    indices.sort_by_key(|&index| v[index]);
                    indices
                }),
                by_indices("ips4o", move |v| ips4o::argsort_by(v, compare)),
                by_indices("ips2ra", ips2ra::argsort),
                by_indices("par-ips2ra", ips2ra::par_argsort),
            ],
            Task::Partition(k) => {
                let shift = 64 - k.ilog2() as usize;
                let digit = ips_partition::Digit::new(shift, 64 - shift).expect("a valid digit");
                let shared = digit.clone();
                vec![
                    Contender {
                        name: "scatter",
                        runner: Runner::Rust(Box::new(move |all, len| {
                            crate::partition_peers::time_scatter(all, len, shift)
                        })),
                    },
                    timed("american-flag", move |v| {
                        crate::partition_peers::american_flag(v, shift)
                    }),
                    timed("ips-partition", move |v| _ = ips_partition::partition(v, &digit)),
                    timed("par-ips-partition", move |v| {
                        _ = ips_partition::par_partition(v, &shared)
                    }),
                ]
            }
            Task::Stable | Task::KeysValues => Vec::new(),
        };
        if matches!(task, Task::Select | Task::Argsort) {
            contenders.extend(foreign(Library::NumPy));
        }
        contenders
    }
}
