use ips_testkit::conformance::{Pivot, apply, apply_front, index};
use ips4o::TreeStrategy;

fn sorter(config: ips4o::Config) -> ips4o::Sorter {
    ips4o::Sorter::with_config(config)
}

ips_testkit::conformance! {
    sort: Sequential Sorted, |c, v| sorter(c).sort_unstable(v);
    cached_key: Sequential Sorted, |c, v| sorter(c).sort_unstable_by_cached_key(v, E::key);
    strict: Sequential Sorted, |c, v| sorter(c).strictly_in_place().sort_unstable(v);
    strategy: Sequential Sorted, |c, v| sorter(c).sort_unstable_with(v, &Pivot);
    select: Sequential Selected, |c, v| sorter(c).select_nth_unstable(v, index(v));
    top: Sequential Prefix, |c, v| sorter(c).partial_sort_unstable(v, index(v));
    argsort: Sequential Stable, |c, v| apply(sorter(c).argsort(v), v);
    par_sort: Parallel Sorted, |c, v| sorter(c).par_sort_unstable(v);
    par_cached_key: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_by_cached_key(v, E::key);
    par_strict: Parallel Sorted, |c, v| sorter(c).strictly_in_place().par_sort_unstable(v);
    par_tree_strategy: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_with(v, &TreeStrategy::new(E::cmp));
    par_strategy: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_with(v, &Pivot);
    par_select: Parallel Selected, |c, v| sorter(c).par_select_nth_unstable(v, index(v));
    par_top: Parallel Prefix, |c, v| sorter(c).par_partial_sort_unstable(v, index(v));
    par_argsort: Parallel Stable, |c, v| apply(sorter(c).par_argsort(v), v);
}

ips_testkit::conformance! {
    small:
    try_sort: Sequential Sorted, |c, v| sorter(c).try_sort_unstable_by(v, |a, b| Ok::<_, ()>(a.cmp(b)));
    unshared: Parallel Sorted, |c, v| sorter(c).unshared().par_sort_unstable(v);
    reproducible: Parallel Sorted, |c, v| sorter(c).reproducible().par_sort_unstable(v);
    par_select_many: Parallel Selected, |c, v| sorter(c).par_select_many_unstable(v, &[v.len() - 1, index(v), v.len() / 2]);
    par_partial_argsort: Parallel Least, |c, v| apply_front(sorter(c).par_partial_argsort(v, v.len() / 40), v);
}

#[test]
fn shipped_sizes_permute_blocks() {
    crate::engine::assert_shipped_sizes_permute_blocks::<sort::Subject>();
    crate::engine::assert_shipped_sizes_permute_blocks::<par_sort::Subject>();
}
