//! Times our sorts in turn with their peers. Run it with `cargo xtask bench`.

mod baseline;
mod case;
mod contenders;
mod cost;
mod inputs;
mod measure;
mod mixes;
mod paper;
mod partition_peers;
#[cfg(feature = "phases")]
mod phases;
mod plot;
mod report;
mod selection;
mod snapshot;
mod summary;
mod task;

use anyhow::{Result, ensure};
use clap::Parser;
use measure::Bench;
use selection::Selection;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

/// Times our sorts in turn with their peers, checks every output, and prints ratios.
///
/// The reports `widths`, `operations`, `keys`, `scale`, `passes` and `external` exist too.
#[derive(Parser)]
#[command(name = "cargo xtask bench", bin_name = "cargo xtask bench")]
struct Arguments {
    /// What to report
    #[arg(value_enum, default_value = "compare")]
    report: Report,
    #[command(flatten)]
    selection: Selection,
    /// The sorter that ratios refer to, or fastest
    #[arg(long, default_value = report::FASTEST)]
    peer: String,
    /// Timed runs per sorter and input, of which the median counts
    #[arg(long, default_value = "3")]
    rounds: NonZeroUsize,
    /// Sorters to leave out, separated by commas
    #[arg(long, value_delimiter = ',')]
    without: Vec<String>,
    /// The extent of `paper`
    #[arg(long, value_enum, default_value = "quick")]
    preset: paper::Preset,
    /// Also time the sorts of this commit, and refer the ratios to them
    #[arg(long, value_name = "COMMIT")]
    against: Option<String>,
    #[command(flatten)]
    mixes: mixes::Options,
    /// The folder for CSV and SVG files
    #[arg(long, default_value = "target/bench")]
    out: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Report {
    /// Ratios on the selected inputs
    Compare,
    /// The time per phase on the selected inputs
    Phases,
    /// Each sort against the call that it replaces
    Summary,
    /// What programs really sort, against std and rayon
    Workloads,
    /// Random mixes of call, data, order, length and back end, with the worst timed again
    Hunt,
    /// The paper's evaluation, with plots
    Paper,
    #[value(hide = true)]
    PaperPhases,
    /// Comparisons, code size and compile time
    Cost,
}

fn main() -> ExitCode {
    perform()
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn perform() -> Result<()> {
    let Arguments { report, selection, peer, rounds, without, preset, against, mixes, out } =
        Arguments::parse();
    ensure!(
        against.is_some() == (baseline::EXISTS || mixes.baseline_program.is_some()),
        "only `cargo xtask bench` can link another commit"
    );
    let peer =
        if against.is_some() && peer == report::FASTEST { report::BASELINE.into() } else { peer };
    if mixes.serve {
        return mixes::serve();
    }
    std::fs::create_dir_all(&out)?;
    without.iter().for_each(|sorter| println!("Left out {sorter}"));
    let mut bench = Bench::new(rounds.get(), without);
    println!(
        "{} threads, {} kernels, times in ns per element\n",
        rayon::current_num_threads(),
        ips_simd::Isa::best().name()
    );
    match report {
        Report::Compare => {
            let cases = bench.run(&selection)?;
            ensure!(
                !cases.is_empty(),
                "no sorter of that name does that task on that type and distribution"
            );
            report::speedups(&cases, &peer);
            report::write_csv(&out.join("compare.csv"), &cases)?;
        }
        Report::Summary => summary::report(&mut bench, &out)?,
        Report::Workloads => mixes::workloads(&mixes, rounds.get(), &out)?,
        Report::Hunt => mixes::hunt(&mixes, rounds.get(), &out)?,
        Report::Paper => paper::report(&mut bench, preset, &out)?,
        Report::Cost => cost::report()?,
        #[cfg(feature = "phases")]
        Report::Phases => phases::report(&selection, &out)?,
        #[cfg(feature = "phases")]
        Report::PaperPhases => phases::report(
            &Selection::new("sort u64,Pair Uniform 24", "ips2ra,par-ips2ra,ips4o,par-ips4o"),
            &out,
        )?,
        #[cfg(not(feature = "phases"))]
        Report::Phases | Report::PaperPhases => anyhow::bail!(
            "the timers need the feature `phases`, which `cargo xtask bench phases` switches on"
        ),
    }
    bench.skipped.iter().for_each(|what| println!("Skipped {what}"));
    Ok(())
}
