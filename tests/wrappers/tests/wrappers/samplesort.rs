use ips_testkit::conformance::{apply, index};

fn sorter(config: ips4o::Config) -> ips4o::Sorter {
    ips4o::Sorter::with_config(config)
}

ips_testkit::conformance! {
    wrappers:
    sort_by: Sequential Sorted, |c, v| sorter(c).sort_unstable_by(v, E::cmp);
    sort_by_key: Sequential Sorted, |c, v| sorter(c).sort_unstable_by_key(v, E::key);
    select_by: Sequential Selected, |c, v| sorter(c).select_nth_unstable_by(v, index(v), E::cmp);
    select_by_key: Sequential Selected, |c, v| sorter(c).select_nth_unstable_by_key(v, index(v), E::key);
    top_by: Sequential Prefix, |c, v| sorter(c).partial_sort_unstable_by(v, index(v), E::cmp);
    top_by_key: Sequential Prefix, |c, v| sorter(c).partial_sort_unstable_by_key(v, index(v), E::key);
    argsort_by: Sequential Stable, |c, v| apply(sorter(c).argsort_by(v, E::cmp), v);
    argsort_by_key: Sequential Stable, |c, v| apply(sorter(c).argsort_by_key(v, E::key), v);
    par_sort_by: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_by(v, E::cmp);
    par_sort_by_key: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_by_key(v, E::key);
    par_select_by: Parallel Selected, |c, v| sorter(c).par_select_nth_unstable_by(v, index(v), E::cmp);
    par_select_by_key: Parallel Selected, |c, v| sorter(c).par_select_nth_unstable_by_key(v, index(v), E::key);
    par_top_by: Parallel Prefix, |c, v| sorter(c).par_partial_sort_unstable_by(v, index(v), E::cmp);
    par_top_by_key: Parallel Prefix, |c, v| sorter(c).par_partial_sort_unstable_by_key(v, index(v), E::key);
    par_argsort_by: Parallel Stable, |c, v| apply(sorter(c).par_argsort_by(v, E::cmp), v);
    par_argsort_by_key: Parallel Stable, |c, v| apply(sorter(c).par_argsort_by_key(v, E::key), v);
}
