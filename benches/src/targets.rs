//! The speed goals of the project, and how they stand.

use crate::case::Case;
use crate::measure::Bench;
use crate::report::{FASTEST, distinct, geometric_mean, losses, ratio, speedup, table, write_csv};
use crate::selection::Selection;
use anyhow::{Result, ensure};
use std::path::Path;

/// Our sorter, its peer, the goal for the geometric mean, and that for the worst input.
type Goal = (&'static str, &'static str, Option<f64>, Option<f64>);

/// Goals that are measured in one go. Each type gets a row of its own.
struct Target {
    group: &'static str,
    /// Tasks, types, distributions and sizes, separated by spaces.
    inputs: &'static str,
    goals: &'static [Goal],
}

const fn each(ours: &'static str, peer: &'static str, goal: f64) -> Goal {
    (ours, peer, None, Some(goal))
}

const fn both(ours: &'static str, peer: &'static str, mean: f64, worst: f64) -> Goal {
    (ours, peer, Some(mean), Some(worst))
}

/// It is measured to be shown.
const fn no_goal(ours: &'static str, peer: &'static str) -> Goal {
    (ours, peer, None, None)
}

const fn target(group: &'static str, inputs: &'static str, goals: &'static [Goal]) -> Target {
    Target { group, inputs, goals }
}

const KEY_PEERS: &str = "std,numpy,numpy-avx2,voracious,rdst,radsort";
const BY_COMPARISON: &[Goal] =
    &[both("ips4o", "std", 1.2, 0.95), both("par-ips4o", "rayon", 1.5, 1.0)];
/// It needs the variable `IPS_SIMD=avx2`, and runs only when it is asked for.
const AVX2_GROUP: &str = "avx2";

const TARGETS: &[Target] = &[
    target(
        "headline",
        "sort u64 Uniform 24",
        &[
            each("ips2ra", "std", 2.0),
            each("ips4o", "std", 1.0),
            each("par-ips2ra", "rayon", 1.0),
            each("par-ips4o", "rayon", 1.0),
        ],
    ),
    target("keys", "sort u64,f64 hard,shapes 24", &[both("ips2ra", FASTEST, 1.25, 0.9)]),
    target("keys-32", "sort u32 hard,shapes 24", &[both("ips2ra", FASTEST, 1.0, 0.8)]),
    target("keys", "sort u64 hard,shapes 10,12,14,16,18,20", &[both("ips2ra", FASTEST, 1.0, 0.8)]),
    target("large", "sort u64,f64 hard,shapes 27", &[both("ips2ra", FASTEST, 1.25, 0.9)]),
    target(AVX2_GROUP, "sort u64 hard,shapes 24", &[both("ips2ra", "std", 2.2, 1.5)]),
    target("records", "sort Pair hard,shapes 24", &[both("ips2ra", "std", 2.5, 1.5)]),
    target("records", "sort Quartet,100B hard,shapes 22", &[both("ips2ra", "std", 2.0, 1.5)]),
    target("records", "sort String Words,Urls 20", &[both("ips2ra", "std", 2.0, 1.2)]),
    target("comparator", "sort u64,f64,Pair hard 24", BY_COMPARISON),
    target("wide", "sort Quartet,100B hard 22", BY_COMPARISON),
    target("wide", "sort String hard 22", &[both("ips4o", "std", 1.5, 1.0)]),
    target("comparator", "sort u64,Pair Uniform 2-20", &[both("ips4o", "std", 1.0, 0.9)]),
    target("comparator", "sort u64,Pair AlmostSorted 24", &[each("ips4o", "std", 3.0)]),
    target("comparator", "sort u64,Pair easy 24", &[each("ips4o", "std", 0.95)]),
    target(
        "threads",
        "sort u64 Uniform,Exponential,Zipf 25",
        &[
            each("par-ips2ra", "ips2ra", 1.8),
            each("par-ips4o", "ips4o", 1.8),
            each("par-ips2ra-64", "par-ips2ra", 0.5),
        ],
    ),
    target(
        "threads",
        "sort u64 Uniform 2-22",
        &[each("par-ips2ra", "ips2ra", 0.95), each("par-ips4o", "ips4o", 0.95)],
    ),
    target(
        "engine",
        "partition-16,partition-256,partition-4096 u64 Uniform 24",
        &[
            each("ips-partition", "scatter", 1.5),
            each("ips-partition", "american-flag", 2.0),
            each("par-ips-partition", "ips-partition", 1.7),
        ],
    ),
    target(
        "family",
        "stable Pair Uniform 24",
        &[each("ps4o", "std", 1.2), each("par-ps4o", "rayon", 1.3)],
    ),
    target("family", "sort u64,Pair Uniform 24", &[each("ips4o-strict", "ips4o", 0.85)]),
    target(
        "family",
        "select u64 Uniform 24",
        &[each("ips4o", "std", 1.0), each("ips2ra", FASTEST, 0.9), each("par-ips4o", "std", 1.5)],
    ),
    target(
        "family",
        "top-10,top-1000,top-tenth u64 Uniform 24",
        &[each("ips4o", "std", 1.0), each("ips2ra", "std", 1.0)],
    ),
    target("family", "argsort u64 Uniform 24", &[each("ips2ra", FASTEST, 3.0)]),
    target("family", "keys-values Pair Uniform 24", &[each("ips2ra", "std", 2.0)]),
    target(
        "family-hard",
        "stable Pair hard 22",
        &[no_goal("ps4o", "std"), no_goal("par-ps4o", "rayon")],
    ),
    target("family-hard", "sort Pair hard 22", &[no_goal("ips4o-strict", "ips4o")]),
    target(
        "family-hard",
        "select,top-tenth u64 hard 22",
        &[no_goal("ips4o", "std"), no_goal("ips2ra", "std")],
    ),
    target("family-hard", "argsort u64 hard 22", &[no_goal("ips2ra", "numpy-avx2")]),
    target("family-hard", "keys-values Pair hard 22", &[no_goal("ips2ra", "std")]),
];

fn row(label: String, cases: &[&Case], &(ours, peer, mean_goal, worst_goal): &Goal) -> Vec<String> {
    let ratios = || cases.iter().filter_map(|&case| Some((speedup(case, ours, peer)?.0, case)));
    let any_hard = cases.iter().any(|case| case.source.is_hard());
    let mean = geometric_mean(
        ratios().filter(|(_, case)| case.source.is_hard() == any_hard).map(|(ratio, _)| ratio),
    );
    let worst = ratios().min_by(|a, b| a.0.total_cmp(&b.0));
    let against = |value: Option<f64>, goal: Option<f64>| match goal {
        Some(goal) if value < Some(goal) => format!("**{}** (misses {goal})", ratio(value)),
        Some(goal) => format!("{} ({goal})", ratio(value)),
        None if (mean_goal, worst_goal) == (None, None) => ratio(value),
        None => String::new(),
    };
    let place = worst.filter(|_| cases.len() > 1).map_or(String::new(), |(_, case)| {
        case.label().split_once(' ').unwrap_or_default().1.into()
    });
    vec![
        label,
        ours.into(),
        peer.into(),
        against(mean, mean_goal),
        against(worst.map(|(ratio, _)| ratio), worst_goal),
        place,
    ]
}

/// Measures the targets of the `groups`, which are separated by commas, or all.
pub fn report(bench: &mut Bench, groups: Option<&str>, folder: &Path) -> Result<()> {
    let known = distinct(TARGETS.iter().map(|target| target.group));
    let groups = groups
        .map_or(known.iter().copied().filter(|&group| group != AVX2_GROUP).collect(), |groups| {
            groups.split(',').collect::<Vec<_>>()
        });
    ensure!(
        groups.iter().all(|group| known.contains(group)),
        "the groups are {}",
        known.join(", ")
    );
    ensure!(
        !groups.contains(&AVX2_GROUP) || ips_simd::Isa::best().name() == "avx2",
        "the group `{AVX2_GROUP}` needs IPS_SIMD=avx2"
    );

    let mut measured = Vec::new();
    for group in groups {
        let mut rows = Vec::new();
        for target in TARGETS.iter().filter(|target| target.group == group) {
            let names = target.goals.iter().flat_map(|&(ours, peer, ..)| {
                [ours, if peer == FASTEST { KEY_PEERS } else { peer }]
            });
            let selection = Selection::new(target.inputs, &names.collect::<Vec<_>>().join(","));
            let cases = bench.run(&selection)?;
            for (task, type_name) in distinct(cases.iter().map(|case| (case.task, case.type_name)))
            {
                let cases: Vec<_> = cases
                    .iter()
                    .filter(|case| (case.task, case.type_name) == (task, type_name))
                    .collect();
                let label =
                    format!("{task} {type_name}, {}, 2^{}", selection.sources, selection.sizes);
                rows.extend(target.goals.iter().map(|goal| row(label.clone(), &cases, goal)));
            }
            measured.extend(cases.into_iter().map(|case| (case, target.goals)));
        }
        println!("### {group}\n");
        table(&["input", "ours", "peer", "mean (goal)", "worst (goal)", "worst on"], rows);
    }
    losses(
        measured.iter().flat_map(|(case, goals)| {
            goals.iter().map(move |&(ours, peer, ..)| (case, ours, peer))
        }),
    );
    write_csv(
        &folder.join("targets.csv"),
        &measured.into_iter().map(|(case, _)| case).collect::<Vec<_>>(),
    )
}
