//! Ratios, tables and CSV.

use crate::case::Case;
use crate::contenders::{MEMORY_PASS, is_baseline, is_ours, is_parallel};
use anyhow::Result;
pub use ips_benches::{geometric_mean, ratio, table};
use std::path::Path;

/// The peer that was fastest on each input, among those with as many threads.
pub const FASTEST: &str = "fastest";

/// The same sorter as the commit of `--against` has it.
pub const BASELINE: &str = "baseline";

/// Each value once, in the order of its first appearance.
pub fn distinct<T: PartialEq>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    values.into_iter().fold(Vec::new(), |mut seen, value| {
        seen.extend((!seen.contains(&value)).then_some(value));
        seen
    })
}

pub fn sorters(cases: &[Case]) -> Vec<&'static str> {
    distinct(cases.iter().flat_map(|case| case.timings.iter().map(|timing| timing.sorter)))
}

/// The speed of `ours` over that of `peer`, with the name of that peer.
pub fn speedup(case: &Case, ours: &str, peer: &str) -> Option<(f64, &'static str)> {
    let counts = |name: &str| {
        name == peer
            || (peer == BASELINE && name.strip_suffix(crate::baseline::SUFFIX) == Some(ours))
            || (peer == FASTEST
                && !is_ours(name)
                && !is_baseline(name)
                && name != MEMORY_PASS
                && is_parallel(name) == is_parallel(ours))
    };
    let best = case
        .timings
        .iter()
        .filter(|timing| counts(timing.sorter))
        .min_by(|a, b| a.nanos_per_element.total_cmp(&b.nanos_per_element))?;
    Some((best.nanos_per_element / case.time(ours)?, best.sorter))
}

/// Prints the speed of each of ours over `peer`, input by input.
pub fn speedups(cases: &[Case], peer: &str) {
    let ours: Vec<_> =
        sorters(cases).into_iter().filter(|&name| is_ours(name) && name != peer).collect();
    let row = |label: String, cell: &dyn Fn(&str) -> String| {
        [label].into_iter().chain(ours.iter().map(|ours| cell(ours))).collect()
    };
    let cell = |case, ours: &str| {
        speedup(case, ours, peer)
            .map_or(String::new(), |(speedup, peer)| format!("{speedup:.2}x {peer}"))
    };
    let all = |ours: &str| {
        cases.iter().filter_map(|case| Some(speedup(case, ours, peer)?.0)).collect::<Vec<_>>()
    };
    let summary = [
        row("geometric mean".into(), &|ours| ratio(geometric_mean(all(ours)))),
        row("worst".into(), &|ours| ratio(all(ours).into_iter().reduce(f64::min))),
    ];
    let rows = cases
        .iter()
        .map(|case| row(format!("{} {}", case.task, case.label()), &|ours| cell(case, ours)));
    table(&[&["our speed over the peer's"], &ours[..]].concat(), rows.chain(summary));
}

/// Prints every input on which a peer is faster than `ours`.
pub fn losses<'a>(comparisons: impl IntoIterator<Item = (&'a Case, &'a str, &'a str)>) {
    let row = |(case, ours, peer): (&Case, &str, &str)| {
        let (speedup, peer) = speedup(case, ours, peer).filter(|(speedup, _)| *speedup < 0.995)?;
        Some(vec![
            format!("{} {}", case.task, case.label()),
            ours.into(),
            peer.into(),
            ratio(Some(speedup)),
        ])
    };
    table(
        &["where a peer wins", "ours", "peer", "our speed"],
        distinct(comparisons.into_iter().filter_map(row)),
    );
}

pub fn write_csv(path: &Path, cases: &[Case]) -> Result<()> {
    let mut file = csv::Writer::from_path(path)?;
    file.write_record([
        "task",
        "type",
        "distribution",
        "n",
        "sorter",
        "ns_per_element",
        "peak_extra_bytes",
    ])?;
    for case in cases {
        for timing in &case.timings {
            let peak = timing.peak_bytes.map_or(String::new(), |bytes| bytes.to_string());
            let time = format!("{:.3}", timing.nanos_per_element);
            let sorter = timing.sorter.into();
            file.write_record([
                case.task.to_string(),
                case.type_name.into(),
                case.source.to_string(),
                case.len.to_string(),
                sorter,
                time,
                peak,
            ])?;
        }
    }
    Ok(file.flush()?)
}
