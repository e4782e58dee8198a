//! Times our sorts in turn with their peers. Run it with `cargo xtask bench`.

mod contenders;
mod inputs;
mod measure;
mod numpy;
mod partition_peers;
#[cfg(feature = "phases")]
mod phases;
mod report;
mod task;

use anyhow::{Result, ensure};
use clap::Parser;
use measure::{Bench, Selection};
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// Times our sorts in turn with their peers, checks every output, and prints ratios.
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
}

fn main() -> Result<()> {
    let Arguments { report, selection, peer, rounds, out } = Arguments::parse();
    std::fs::create_dir_all(&out)?;
    let mut bench = Bench::new(rounds.get());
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
        #[cfg(feature = "phases")]
        Report::Phases => phases::report(&selection, &out)?,
        #[cfg(not(feature = "phases"))]
        Report::Phases => anyhow::bail!(
            "the timers need the feature `phases`, which `cargo xtask bench phases` switches on"
        ),
    }
    bench.skipped.iter().for_each(|what| println!("Skipped {what}"));
    Ok(())
}
