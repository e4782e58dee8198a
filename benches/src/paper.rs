//! The paper's evaluation: types by distributions by sizes, and what is derived from that.

use crate::case::Case;
use crate::contenders::{MEMORY_PASS, is_parallel};
use crate::measure::Bench;
use crate::plot::{Axes, Series, lines, time_by_length};
use crate::report::{
    FASTEST, distinct, geometric_mean, losses, ratio, sorters, speedups, table, write_csv,
};
use crate::selection::Selection;
use anyhow::Result;
use std::path::Path;

const SORTERS: &str = "ips2ra,ips4o,std,numpy,numpy-avx2,voracious,rdst,radsort,par-ips2ra,par-ips4o,rayon,par-voracious,par-rdst";

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Preset {
    Quick,
    Full,
}

/// The time of `sorter` over that of the fastest one with as many threads.
fn slowdown(case: &Case, sorter: &str) -> Option<f64> {
    let rivals =
        case.timings.iter().filter(|timing| is_parallel(timing.sorter) == is_parallel(sorter));
    Some(case.time(sorter)? / rivals.map(|timing| timing.nanos_per_element).reduce(f64::min)?)
}

fn average_slowdowns(hard: &[Case]) {
    let types = distinct(hard.iter().map(|case| case.type_name));
    let mut sorters = sorters(hard);
    sorters.sort_by_key(|sorter| is_parallel(sorter));
    let cell = |sorter, name| {
        ratio(geometric_mean(
            hard.iter()
                .filter(|case| case.type_name == name)
                .filter_map(|case| slowdown(case, sorter)),
        ))
    };
    let row = |sorter: &'static str| {
        [sorter.into()].into_iter().chain(types.iter().map(|&name| cell(sorter, name))).collect()
    };
    table(&[&["average slowdown"], &types[..]].concat(), sorters.into_iter().map(row));
}

/// For each factor, the share of its inputs on which a sorter is within that of the fastest.
fn profile(hard: &[Case], sorter: &'static str) -> Series {
    let slowdowns: Vec<_> = hard.iter().filter_map(|case| slowdown(case, sorter)).collect();
    let share = |factor: f64| {
        slowdowns.iter().filter(|&&slowdown| slowdown <= factor).count() as f64
            / slowdowns.len() as f64
    };
    (
        sorter,
        (20..=100)
            .map(|step| f64::from(step) / 20.0)
            .map(|factor| (factor, 100.0 * share(factor)))
            .collect(),
    )
}

fn plots(hard: &[Case], sweep: &[Case], folder: &Path) -> Result<()> {
    for (parallel, name, threads) in
        [(false, "sequential", "one thread"), (true, "parallel", "all threads")]
    {
        let sorters = || {
            sorters(sweep)
                .into_iter()
                .filter(|&sorter| is_parallel(sorter) == parallel && sorter != MEMORY_PASS)
        };
        let axes = Axes {
            title: format!("Performance profile, {threads}"),
            x: "time over that of the fastest sorter",
            y: "% of the sorter's inputs",
            y_end: 102.0,
        };
        lines(
            &folder.join(format!("profile-{name}.svg")),
            &axes,
            sorters().map(|sorter| profile(hard, sorter)).collect(),
        )?;
        let path = folder.join(format!("time-{name}.svg"));
        time_by_length(&path, &format!("Uniform u64, {threads}"), sweep, sorters())?;
    }
    Ok(())
}

fn memory(largest: &Case) {
    let pass = largest.time(MEMORY_PASS).unwrap_or(f64::NAN);
    let rows = largest.timings.iter().map(|timing| {
        let peak = timing
            .peak_bytes
            .map_or("not seen".into(), |bytes| format!("{:.2}", bytes as f64 / f64::from(1 << 20)));
        vec![
            timing.sorter.into(),
            format!("{:.2}", timing.nanos_per_element),
            format!("{:.0}", timing.nanos_per_element / pass),
            peak,
        ]
    });
    table(&[&largest.label(), "ns", "memory passes", "peak extra MiB"], rows);
}

pub fn report(bench: &mut Bench, preset: Preset, folder: &Path) -> Result<()> {
    let (grids, sweep) = match preset {
        Preset::Quick => (
            ["u32,u64,f64,Pair hard,easy 20.1", "Quartet,100B hard,easy 20.1"],
            "4,6,8,10,12,14,16,18,20,21,22,23,24",
        ),
        Preset::Full => (
            ["u32,u64,f64,Pair hard,easy 18,21,24", "Quartet,100B hard,easy 18,20,22"],
            "2-26,16.5-25.5",
        ),
    };
    let mut grid = Vec::new();
    for inputs in grids {
        grid.extend(bench.run(&Selection::new(&format!("sort {inputs}"), SORTERS))?);
    }
    let mut sweep = bench.run(&Selection::new(
        &format!("sort u64 Uniform {sweep}"),
        &format!("{SORTERS},{MEMORY_PASS}"),
    ))?;
    sweep.sort_by_key(|case| case.len);
    let mut real = bench.run(&Selection::new("sort u32,f64 flights 18.3", SORTERS))?;
    real.extend(bench.run(&Selection::new("sort String Words 19.3", SORTERS))?);

    let hard: Vec<_> = grid.iter().filter(|case| case.source.is_hard()).cloned().collect();
    average_slowdowns(&hard);
    sweep.last().into_iter().for_each(memory);
    speedups(&real, FASTEST);
    plots(&hard, &sweep, folder)?;
    let all = [grid, sweep, real].concat();
    // A peer that uses the key is set against our sort that does.
    let ours =
        [("ips2ra", FASTEST), ("par-ips2ra", FASTEST), ("ips4o", "std"), ("par-ips4o", "rayon")];
    losses(all.iter().flat_map(|case| ours.map(|(ours, peer)| (case, ours, peer))));
    write_csv(&folder.join("paper.csv"), &all)
}
