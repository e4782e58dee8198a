//! Our sorts as another commit has them. `cargo xtask bench --against COMMIT` links that commit.

use crate::contenders::{Contender, by_indices, on_columns, timed};
use crate::task::Task;
use ips_testkit::{Pair, Record};

// Without a baseline, this code is checked against the checkout, and never run.
#[cfg(not(baseline))]
use {
    ips_partition as base_ips_partition, ips2ra as base_ips2ra, ips4o as base_ips4o,
    ps4o as base_ps4o,
};

/// Ends the name of each sorter of the baseline.
pub const SUFFIX: &str = "@base";

/// Whether a baseline is linked.
pub const EXISTS: bool = cfg!(baseline);

fn comparison_sorts<R: Record>() -> Vec<Contender<R>> {
    let compare = |a: &R, b: &R| a.compare(b);
    vec![
        timed("ips4o@base", move |v| base_ips4o::sort_unstable_by(v, compare)),
        timed("ips4o-strict@base", move |v| {
            base_ips4o::Sorter::new().strictly_in_place().sort_unstable_by(v, compare)
        }),
        timed("par-ips4o@base", move |v| base_ips4o::par_sort_unstable_by(v, compare)),
    ]
}

pub fn records<R: Record<Key: base_ips2ra::RadixKey>>(task: Task) -> Vec<Contender<R>> {
    if !EXISTS || task != Task::Sort {
        return Vec::new();
    }
    let mut sorts = comparison_sorts();
    sorts.push(timed("ips2ra@base", |v| base_ips2ra::sort_unstable_by_borrowed_key(v, R::key)));
    sorts.push(timed("par-ips2ra@base", |v| {
        base_ips2ra::par_sort_unstable_by_borrowed_key(v, R::key)
    }));
    sorts
}

pub fn pairs(task: Task) -> Vec<Contender<Pair>> {
    match task {
        Task::Stable if EXISTS => vec![
            timed("ps4o@base", |v| base_ps4o::sort_by(v, Pair::compare)),
            timed("par-ps4o@base", |v| base_ps4o::par_sort_by(v, Pair::compare)),
        ],
        Task::KeysValues if EXISTS => {
            vec![on_columns("ips2ra@base", base_ips2ra::sort_keys_values)]
        }
        _ => records(task),
    }
}

pub fn numbers<R: Record + base_ips2ra::RadixKey>(task: Task) -> Vec<Contender<R>> {
    if !EXISTS {
        return Vec::new();
    }
    let compare = |a: &R, b: &R| a.compare(b);
    let k = move |v: &[R]| task.sorted_len(v.len());
    match task {
        Task::Sort => {
            let mut sorts = comparison_sorts();
            sorts.push(timed("ips2ra@base", base_ips2ra::sort_unstable));
            sorts.push(timed("par-ips2ra@base", base_ips2ra::par_sort_unstable));
            sorts
        }
        Task::Select => vec![
            timed("ips4o@base", move |v| {
                _ = base_ips4o::select_nth_unstable_by(v, v.len() / 2, compare)
            }),
            timed("ips2ra@base", |v| _ = base_ips2ra::select_nth_unstable(v, v.len() / 2)),
        ],
        Task::Top(_) | Task::TopTenth => vec![
            timed("ips4o@base", move |v| base_ips4o::partial_sort_unstable_by(v, k(v), compare)),
            timed("ips2ra@base", move |v| base_ips2ra::partial_sort_unstable(v, k(v))),
        ],
        Task::Argsort => vec![
            by_indices("ips4o@base", move |v| base_ips4o::argsort_by(v, compare)),
            by_indices("ips2ra@base", base_ips2ra::argsort),
        ],
        Task::Partition(k) if R::BITS == 64 => {
            let bits = k.ilog2() as usize;
            let digit =
                base_ips_partition::Digit::<R>::new(64 - bits, bits).expect("a valid digit");
            vec![timed("ips-partition@base", move |v| _ = base_ips_partition::partition(v, &digit))]
        }
        _ => Vec::new(),
    }
}
