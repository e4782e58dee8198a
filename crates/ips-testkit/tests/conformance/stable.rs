fn sorter(config: ps4o::Config) -> ps4o::Sorter {
    ps4o::Sorter::with_config(config)
}

ips_testkit::conformance! {
    sort: Sequential Stable, |c, v| sorter(c).sort(v);
    cached_key: Sequential Stable, |c, v| sorter(c).sort_by_cached_key(v, E::key);
    par_cached_key: Parallel Stable, |c, v| sorter(c).par_sort_by_cached_key(v, E::key);
    par_descending: Parallel Stable, |c, v| sorter(c).descending().par_sort_by(v, |a, b| b.cmp(a));
    par_sort: Parallel Stable, |c, v| sorter(c).par_sort(v);
}

ips_testkit::conformance! {
    small:
    par_try_sort: Parallel Stable, |c, v| sorter(c).par_try_sort_by(v, |a, b| Ok::<_, ()>(a.cmp(b)));
    par_segments: Parallel Stable, |c, v| { let mut sorter = sorter(c); sorter.par_sort_segments(v, &[0, v.len() / 9, v.len() / 8, v.len()]); sorter.par_sort(v) };
    unshared: Parallel Stable, |c, v| sorter(c).unshared().par_sort(v);
    unshared_cached_key: Parallel Stable, |c, v| sorter(c).unshared().par_sort_by_cached_key(v, |e| (e.key(), ()));
}
