//! Each operation against the call that a user would make without it. An argument keeps the rows that contain it.

use ips_benches::{in_turn, mean_and_worst, table};
use ips_testkit::{Distribution, Pair, Record, mix};
use rayon::prelude::*;
use std::cell::Cell;
use std::hint::black_box;
use std::sync::Arc;

/// Short inputs are timed in batches of this many elements, each input a different one.
const BATCH_LEN: usize = 1 << 18;

struct Report {
    filter: Option<String>,
    rows: Vec<Vec<String>>,
}

/// Some lengths as their logarithms, and the input of one kind, length and seed.
type Inputs<'a, T> = (&'a [u32], &'a dyn Fn(Distribution, usize, u64) -> Vec<T>);

impl Report {
    fn row<T: Clone>(
        &mut self,
        label: &str,
        (logs, make): Inputs<'_, T>,
        mut ours: impl FnMut(&mut [T]),
        mut peer: impl FnMut(&mut [T]),
        is_right: impl Fn(&[T]) -> bool,
    ) {
        if self.filter.as_ref().is_some_and(|filter| !label.contains(filter)) {
            return;
        }
        let mut ratios = Vec::new();
        for (len, &kind) in logs
            .iter()
            .flat_map(|log| Distribution::SCATTERED.iter().map(move |kind| (1 << log, kind)))
        {
            let input: Vec<_> = (0..BATCH_LEN.div_ceil(len) as u64)
                .flat_map(|seed| make(kind, len, seed))
                .collect();
            let [ours, peer] = in_turn(
                &input,
                if len > 1 << 22 { 1 } else { 3 },
                [&mut |v| v.chunks_mut(len).for_each(&mut ours), &mut |v| {
                    v.chunks_mut(len).for_each(&mut peer)
                }],
                |v| v.chunks(len).all(&is_right),
            );
            ratios.push(peer / ours);
        }
        self.rows.push(mean_and_worst(label, &ratios));
    }
}

fn of<R: Record>(kind: Distribution, len: usize, seed: u64) -> Vec<R> {
    kind.generate(len, seed)
}

fn is_sorted<R: Record>(v: &[R]) -> bool {
    v.is_sorted_by(|a, b| a.compare(b).is_le())
}

fn comparators<R: Record>(report: &mut Report, name: &str) {
    let compare = |a: &R, b: &R| a.compare(b);
    let ours = |v: &mut [R]| ips4o::sort_unstable_by(v, compare);
    let label = format!("closure on {name}, 2^12 to 2^24, over std");
    report.row(
        &label,
        (&[12, 15, 18, 21, 24], &of),
        ours,
        |v| v.sort_unstable_by(compare),
        is_sorted,
    );

    let pool = rayon::ThreadPoolBuilder::new().num_threads(16).build().expect("threads start");
    let config =
        ips4o::Config::new().executor(Arc::new(ips4o::Pool::new(16).expect("a valid count")));
    report.row(
        &format!("16 threads on {name}, 2^16 to 2^24, over rayon"),
        (&[16, 18, 21, 24], &of),
        |v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by(v, compare),
        |v| pool.install(|| v.par_sort_unstable_by(compare)),
        is_sorted,
    );
    let forced = |v: &mut [R]| ips4o::sort_unstable_with(v, &ips4o::TreeStrategy::new(compare));
    report.row(
        &format!("TreeStrategy on {name}, 2^22, over our default"),
        (&[22], &of),
        forced,
        ours,
        is_sorted,
    );
}

fn variants(report: &mut Report) {
    let cells = |kind, len, seed| of::<u64>(kind, len, seed).into_iter().map(Cell::new).collect();
    let (cells, pairs): (Inputs<'_, Cell<u64>>, Inputs<'_, Pair>) =
        ((&[16, 22], &cells), (&[16, 22], &of));
    let unshared = |v: &mut [_]| ips4o::Sorter::new().unshared().par_sort_unstable(v);
    report.row(
        "unshared unstable sort, over rayon",
        cells,
        unshared,
        |v| v.par_sort_unstable(),
        <[_]>::is_sorted,
    );
    let unshared = |v: &mut [_]| ps4o::Sorter::new().unshared().par_sort(v);
    report.row(
        "unshared stable sort, over rayon",
        cells,
        unshared,
        |v| v.par_sort(),
        <[_]>::is_sorted,
    );

    let key = |pair: &Pair| pair.key;
    let compare = |a: &Pair, b: &Pair| a.compare(b);
    report.row(
        "reproducible ips4o, over the ordinary one",
        pairs,
        |v| ips4o::Sorter::new().reproducible().par_sort_unstable_by(v, compare),
        |v| ips4o::par_sort_unstable_by(v, compare),
        is_sorted,
    );
    report.row(
        "reproducible ips2ra, over the ordinary one",
        pairs,
        |v| ips2ra::Sorter::new().reproducible().par_sort_unstable_by_key(v, key),
        |v| ips2ra::par_sort_unstable_by_key(v, key),
        is_sorted,
    );
    fallible::<f64>(report, "f64", (&[12, 20], &of));
    fallible::<String>(report, "String", (&[12, 17], &of));
}

fn fallible<T: Clone + PartialOrd>(report: &mut Report, name: &str, inputs: Inputs<'_, T>) {
    let may_fail = |a: &T, b: &T| a.partial_cmp(b).ok_or(());
    let may_panic = |a: &T, b: &T| a.partial_cmp(b).unwrap();
    report.row(
        &format!("try_sort_unstable_by on {name}, over sort_unstable_by"),
        inputs,
        |v| ips4o::try_sort_unstable_by(v, may_fail).unwrap(),
        |v| ips4o::sort_unstable_by(v, may_panic),
        <[_]>::is_sorted,
    );
    report.row(
        &format!("try_sort_by on {name}, over sort_by"),
        inputs,
        |v| ps4o::try_sort_by(v, may_fail).unwrap(),
        |v| ps4o::sort_by(v, may_panic),
        <[_]>::is_sorted,
    );
}

fn segments_and_ranks(report: &mut Report) {
    for row in [8, 20, 100, 5000] {
        let whole_rows = |v: &[u64]| v.len() / row * row;
        report.row(
            &format!("par_sort_segments, rows of {row} u64, over par_chunks_mut"),
            (&[22], &of),
            |v| ips2ra::par_sort_segments(v.split_at_mut(whole_rows(v)).0, row),
            |v| v.par_chunks_exact_mut(row).for_each(<[u64]>::sort_unstable),
            |v| v.chunks_exact(row).all(<[u64]>::is_sorted),
        );
    }
    for parts in [10, 100] {
        let ranks: Vec<_> = (1..parts).map(|part| (part << 24) / parts).collect();
        report.row::<f64>(
            &format!("select_many_unstable, {} ranks of 2^24 f64, over our sort", parts - 1),
            (&[24], &of),
            |v| ips2ra::select_many_unstable(v, &ranks),
            ips2ra::sort_unstable,
            |v| {
                ranks.windows(2).all(|ends| {
                    v[ends[0]..ends[1]].iter().all(|x| (v[ends[0]]..=v[ends[1]]).contains(x))
                })
            },
        );
    }
}

/// These leave the slice as it is. The tests check their results.
fn indices(report: &mut Report) {
    report.row::<u64>(
        "partial_argsort, 100 of 2^24, over partial_sort_unstable",
        (&[24], &of),
        |v| _ = black_box(ips2ra::partial_argsort(v, 100)),
        |v| ips2ra::partial_sort_unstable(v, 100),
        |_| true,
    );
    let mut buffer = vec![1_u32; 1 << 22];
    report.row::<u64>(
        "argsort_into, u32 indices, over argsort",
        (&[12, 22], &of),
        |v| ips2ra::Sorter::new().argsort_into(v, &mut buffer[..v.len()]),
        |v| _ = black_box(ips2ra::argsort(v)),
        |_| true,
    );
}

fn floats(report: &mut Report) {
    let with_nans = |kind, len, seed| {
        let value = |(x, at): (f64, u64)| if mix(at).is_multiple_of(100) { -f64::NAN } else { x };
        of::<f64>(kind, len, seed).into_iter().zip(0..).map(value).collect()
    };
    for (label, make) in [("no NaN", &of as &dyn Fn(_, _, _) -> _), ("1% NaN", &with_nans)] {
        report.row::<f64>(
            &format!("nan_last, {label}, over our sort of floats"),
            (&[12, 22], make),
            |v| ips2ra::sort_unstable(ips2ra::nan_last(v)),
            ips2ra::sort_unstable,
            |v| v.iter().filter(|x| !x.is_nan()).is_sorted(),
        );
    }
}

fn main() {
    let mut report = Report { filter: std::env::args().nth(1), rows: Vec::new() };
    for rows in [variants, segments_and_ranks, indices, floats] {
        rows(&mut report);
    }
    comparators::<u64>(&mut report, "u64");
    comparators::<(u32, u32)>(&mut report, "(u32, u32)");
    comparators::<Pair>(&mut report, "Pair");
    table(&["operation", "mean", "worst"], report.rows);
}
