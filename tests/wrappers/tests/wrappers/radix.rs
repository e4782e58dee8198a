use ips_testkit::conformance::{Pivot, apply, index, itself};
use ips2ra::composite;

fn sorter(config: ips2ra::Config) -> ips2ra::Sorter {
    ips2ra::Sorter::with_config(config)
}

ips_testkit::conformance! {
    wrappers:
    borrowed_key: Sequential Sorted, |c, v| sorter(c).sort_unstable_by_borrowed_key(v, itself);
    strategy: Sequential Sorted, |c, v| sorter(c).sort_unstable_with(v, &Pivot);
    select_by_key: Sequential Selected, |c, v| sorter(c).select_nth_unstable_by_key(v, index(v), E::key);
    top: Sequential Prefix, |c, v| sorter(c).partial_sort_unstable(v, index(v));
    top_by_key: Sequential Prefix, |c, v| sorter(c).partial_sort_unstable_by_key(v, index(v), E::key);
    argsort_by_key: Sequential Stable, |c, v| apply(sorter(c).argsort_by_key(v, E::key), v);
    stable_by_key: Sequential Stable, |c, v| sorter(c).sort_by_key(v, E::key);
    composite: Sequential Sorted, |c, v| sorter(c).sort_unstable_by_composite_key(v, |e| composite((e.key(), "")));
    stable_composite: Sequential Stable, |c, v| sorter(c).sort_by_composite_key(v, |e| composite((e.key(), "")));
    select_composite: Sequential Selected, |c, v| sorter(c).select_nth_unstable_by_composite_key(v, index(v), |e| composite((e.key(), "")));
    top_composite: Sequential Prefix, |c, v| sorter(c).partial_sort_unstable_by_composite_key(v, index(v), |e| composite((e.key(), "")));
    par_stable: Parallel Stable, |c, v| sorter(c).par_sort(v);
    par_stable_composite: Parallel Stable, |c, v| sorter(c).par_sort_by_composite_key(v, |e| composite((e.key(), "")));
    par_select_composite: Parallel Selected, |c, v| sorter(c).par_select_nth_unstable_by_composite_key(v, index(v), |e| composite((e.key(), "")));
    par_top_composite: Parallel Prefix, |c, v| sorter(c).par_partial_sort_unstable_by_composite_key(v, index(v), |e| composite((e.key(), "")));
    par_sort_by_key: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_by_key(v, E::key);
    par_borrowed_key: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_by_borrowed_key(v, itself);
    par_strategy: Parallel Sorted, |c, v| sorter(c).par_sort_unstable_with(v, &Pivot);
    par_select: Parallel Selected, |c, v| sorter(c).par_select_nth_unstable(v, index(v));
    par_select_by_key: Parallel Selected, |c, v| sorter(c).par_select_nth_unstable_by_key(v, index(v), E::key);
    par_top_by_key: Parallel Prefix, |c, v| sorter(c).par_partial_sort_unstable_by_key(v, index(v), E::key);
    par_argsort: Parallel Stable, |c, v| apply(sorter(c).par_argsort(v), v);
}
