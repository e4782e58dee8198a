//! The plot and the table of `docs/performance.md`: each sort against the call that it replaces.

use crate::measure::Bench;
use crate::plot::time_by_length;
use crate::report::{FASTEST, geometric_mean, losses, ratio, sorters, speedup, table, write_csv};
use crate::selection::Selection;
use anyhow::Result;
use std::path::Path;

/// Our sorter and its peer.
type Pairing = (&'static str, &'static str);

const ALL: &[Pairing] =
    &[("ips2ra", "std"), ("par-ips2ra", "rayon"), ("ips4o", "std"), ("par-ips4o", "rayon")];
const SEQUENTIAL: &[Pairing] = &[("ips2ra", "std"), ("ips4o", "std")];

/// Each is a task, a type, distributions and a size, with what is set against each other on them.
const ROWS: &[(&str, &[Pairing])] = &[
    (
        "sort u64 scattered 24",
        &[
            ("ips2ra", "std"),
            ("ips2ra", FASTEST),
            ("par-ips2ra", "rayon"),
            ("ips4o", "std"),
            ("par-ips4o", "rayon"),
            ("par-ips4o", "par-paper"),
        ],
    ),
    ("sort f64 scattered 24", &[("ips2ra", "std"), ("ips2ra", FASTEST), ("ips4o", "std")]),
    ("sort u32 scattered 24", &[("ips2ra", "std"), ("ips2ra", FASTEST)]),
    ("sort Pair scattered 22", ALL),
    ("sort Pair scattered 20,22", &[("par-ips4o", "par-paper")]),
    ("sort 100B scattered 20", SEQUENTIAL),
    ("sort String Words,Urls 20", ALL),
    ("stable Pair scattered 22", &[("ps4o", "std"), ("par-ps4o", "rayon")]),
    ("select u64 scattered 22", SEQUENTIAL),
    ("top-1000 u64 scattered 22", SEQUENTIAL),
    ("argsort u64 scattered 20", SEQUENTIAL),
    ("keys-values Pair scattered 22", &[("ips2ra", "std")]),
    ("partition-256 u64 Uniform 24", &[("ips-partition", "scatter")]),
    ("sort Pair presorted 22", SEQUENTIAL),
    ("stable Pair presorted 22", &[("ps4o", "std")]),
];

fn plot(bench: &mut Bench, path: &Path) -> Result<()> {
    let inputs = "sort u64 Uniform 2,4,6,8,10,12,14,16,18,20,22,24";
    let sweep = bench.run(&Selection::new(inputs, "ips2ra,ips4o,std,numpy,voracious,radsort"))?;
    time_by_length(path, "Uniform u64, one thread", &sweep, sorters(&sweep).into_iter())
}

pub fn report(bench: &mut Bench, folder: &Path) -> Result<()> {
    plot(bench, &folder.join("summary.svg"))?;
    let mut rows = Vec::new();
    let mut measured = Vec::new();
    for &(inputs, pairings) in ROWS {
        let names = pairings.iter().flat_map(|&(ours, peer)| {
            [ours, if peer == FASTEST { "numpy,numpy-avx2,vqsort,vqsort-avx2" } else { peer }]
        });
        let cases = bench.run(&Selection::new(inputs, &names.collect::<Vec<_>>().join(",")))?;
        for &(ours, peer) in pairings {
            let ratios =
                || cases.iter().filter_map(|case| Some((speedup(case, ours, peer)?.0, case)));
            let worst = ratios().min_by(|a, b| a.0.total_cmp(&b.0));
            rows.push(vec![
                inputs.into(),
                ours.into(),
                peer.into(),
                ratio(geometric_mean(ratios().map(|(ratio, _)| ratio))),
                ratio(worst.map(|(ratio, _)| ratio)),
                worst.map_or(String::new(), |(_, case)| case.source.to_string()),
            ]);
        }
        measured.extend(cases.into_iter().map(|case| (case, pairings)));
    }
    table(&["input", "ours", "peer", "mean", "worst", "worst on"], rows);
    losses(
        measured.iter().flat_map(|(case, pairings)| {
            pairings.iter().map(move |&(ours, peer)| (case, ours, peer))
        }),
    );
    write_csv(
        &folder.join("summary.csv"),
        &measured.into_iter().map(|(case, _)| case).collect::<Vec<_>>(),
    )
}
