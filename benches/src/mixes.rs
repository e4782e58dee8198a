//! Our calls against those of `std` and rayon, on data as programs have it.
//!
//! A *mix* names a call, a kind of element, how its keys are drawn, the order that they already have,
//! a length and a back end. `workloads` runs a fixed list of mixes, and `hunt` draws them at random.

mod calls;
mod elements;
mod hunt;
mod layout;
mod mix;
mod server;
mod workloads;

pub use hunt::hunt;
pub use server::serve;
pub use workloads::workloads;

use anyhow::Result;
use mix::Mix;
use std::path::{Path, PathBuf};

/// We count as slower than a peer below this ratio, as noise alone gives ratios above it.
const FLOOR: f64 = 0.9;

#[derive(clap::Args)]
pub struct Options {
    /// For `workloads` and `hunt`: only those whose names contain all these words
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// For `hunt`: the number of mixes
    #[arg(long, default_value = "2000")]
    mixes: usize,
    /// For `hunt`: the seed of the draw; a fresh one by default
    #[arg(long)]
    seed: Option<u64>,
    /// For `hunt`: time these mixes instead of random ones
    #[arg(long, value_delimiter = ',')]
    replay: Vec<Mix>,
    /// The benchmark of the commit that `cargo xtask bench --against` has built
    #[arg(long, hide = true)]
    pub baseline_program: Option<PathBuf>,
    /// Time the mixes on standard input
    #[arg(long, hide = true)]
    pub serve: bool,
}

impl Options {
    fn wants(&self, name: &str) -> bool {
        self.only.iter().all(|word| name.contains(word))
    }
}

/// Nanoseconds per element.
#[derive(Clone, Copy, Debug)]
struct Times {
    ours: f64,
    peer: f64,
}

impl Times {
    fn ratio(self) -> f64 {
        self.peer / self.ours
    }
}

fn write_csv(path: &Path, results: &[(Mix, Times)]) -> Result<()> {
    let mut file = csv::Writer::from_path(path)?;
    file.write_record(["mix", "our_ns_per_element", "peer_ns_per_element", "ratio"])?;
    for (mix, times) in results {
        let [ours, peer, ratio] =
            [times.ours, times.peer, times.ratio()].map(|value| format!("{value:.2}"));
        file.write_record([mix.to_string(), ours, peer, ratio])?;
    }
    Ok(file.flush()?)
}
