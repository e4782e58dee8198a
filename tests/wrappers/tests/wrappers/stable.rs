fn sorter(config: ps4o::Config) -> ps4o::Sorter {
    ps4o::Sorter::with_config(config)
}

ips_testkit::conformance! {
    wrappers:
    sort_by: Sequential Stable, |c, v| sorter(c).sort_by(v, E::cmp);
    sort_by_key: Sequential Stable, |c, v| sorter(c).sort_by_key(v, E::key);
    par_sort_by: Parallel Stable, |c, v| sorter(c).par_sort_by(v, E::cmp);
    par_sort_by_key: Parallel Stable, |c, v| sorter(c).par_sort_by_key(v, E::key);
}
