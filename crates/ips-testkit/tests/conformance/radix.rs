use ips_testkit::conformance::{apply, filled, index, with_values};
use ips2ra::{RadixStrategy, composite};

fn sorter(config: ips2ra::Config) -> ips2ra::Sorter {
    ips2ra::Sorter::with_config(config)
}

ips_testkit::conformance! {
    sort: Sequential Sorted, |c, v| sorter(c).sort_unstable(v);
    sort_by_key: Sequential Sorted, |c, v| sorter(c).sort_unstable_by_key(v, E::key);
    keys_values: Sequential Sorted, |c, v| with_values(v, |k, v| sorter(c).sort_keys_values(k, v));
    select: Sequential Selected, |c, v| sorter(c).select_nth_unstable(v, index(v));
    argsort: Sequential Stable, |c, v| apply(sorter(c).argsort(v), v);
    stable: Sequential Stable, |c, v| sorter(c).sort(v);
    par_stable_by_key: Parallel Stable, |c, v| sorter(c).par_sort_by_key(v, E::key);
    par_composite: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_by_composite_key(v, |e| composite((e.key(), "")));
    par_radix_strategy: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_with(v, &RadixStrategy::new(E::key));
    par_sort: Parallel Sorted, |c, v| sorter(c).par_sort_unstable(v);
    par_keys_values: Parallel Sorted, |c, v| with_values(v, |k, v| sorter(c).par_sort_keys_values(k, v));
    par_top: Parallel Prefix, |c, v| sorter(c).par_partial_sort_unstable(v, index(v));
    par_argsort_by_key: Parallel Stable, |c, v| apply(sorter(c).par_argsort_by_key(v, E::key), v);
}

ips_testkit::conformance! {
    small:
    par_argsort_into: Parallel Stable, |c, v| apply(filled(v.len(), |order| sorter(c).par_argsort_into(v, order)), v);
    par_argsort_segments: Parallel Stable, |c, v| { let mut sorter = sorter(c); apply(sorter.par_argsort_segments(v, &[0, v.len() / 9, v.len() / 8, v.len()]), v); apply(sorter.par_argsort(v), v) };
    par_argsort_rows: Parallel Stable, |c, v| apply(filled(v.len(), |rows| sorter(c).par_argsort_rows(v, rows)), v);
}

#[test]
fn shipped_sizes_permute_blocks() {
    crate::engine::assert_shipped_sizes_permute_blocks::<sort::Subject>();
    crate::engine::assert_shipped_sizes_permute_blocks::<par_sort::Subject>();
}
