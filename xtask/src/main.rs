//! `cargo xtask`: one verb for each check.

mod against;
mod consumer;
mod cross;
mod numa;
mod released;
mod tools;
mod variants;

use anyhow::Result;
use clap::Parser;
use std::process::ExitCode;
use tools::{cargo, run};

/// The checks of this workspace that are more than one cargo command.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Verb {
    /// Time the sorts in turn with their peers (see `bench --help`)
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Model-check the block permutation and the pool with loom
    Model,
    /// Run the tests under AddressSanitizer and ThreadSanitizer
    Sanitize {
        /// Only this one
        #[arg(value_enum)]
        sanitizer: Option<variants::Sanitizer>,
        /// Only the quick tests of the engine and the kernels
        #[arg(long)]
        short: bool,
    },
    /// Drive the engine and the sorts with fuzzed data, settings and faults
    Fuzz {
        #[arg(long, default_value = "600")]
        seconds: u32,
    },
    /// Build for other targets, and run the tests on emulated CPUs
    Cross {
        /// Only the targets whose names contain one of these words
        targets: Vec<String>,
    },
    /// Check threads and pages in guests with two and four NUMA nodes
    Numa,
    /// Package the crates, and run a fresh crate for each kind of user against them
    Consumer,
    /// Run the examples, doc examples and tests of every release against the checkout
    Released,
}

fn bench(arguments: &[String]) -> Result<()> {
    let commit = arguments.iter().enumerate().find_map(|(index, word)| {
        match word.strip_prefix("--against")? {
            "" => arguments.get(index + 1).map(String::as_str),
            rest => rest.strip_prefix('='),
        }
    });
    let manifest = commit.map_or(Ok("benches/Cargo.toml".into()), against::manifest)?;
    let start = |features: &str, arguments: &[String]| {
        run(cargo()
            .args([
                "run",
                "--release",
                "--target-dir",
                "target",
                "--features",
                features,
                "--manifest-path",
            ])
            .arg(&manifest)
            .arg("--")
            .args(arguments))
    };
    match arguments.split_first() {
        Some((report, _)) if report == "phases" => start("phases", arguments),
        // The timers are in a build of their own, so that they slow down no other measurement.
        Some((report, rest)) if report == "paper" => {
            start("", arguments)?;
            start("phases", &[&["paper-phases".into()], rest].concat())
        }
        _ => start("", arguments),
    }
}

fn main() -> ExitCode {
    perform(Verb::parse())
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn perform(verb: Verb) -> Result<()> {
    std::env::set_current_dir(tools::root())?;
    match verb {
        Verb::Bench { arguments } => bench(&arguments),
        Verb::Model => variants::model(),
        Verb::Sanitize { sanitizer, short } => variants::sanitize(
            sanitizer,
            if short { variants::Extent::Short } else { variants::Extent::Full },
        ),
        Verb::Fuzz { seconds } => variants::fuzz(seconds),
        Verb::Cross { targets } => cross::check(&targets),
        Verb::Numa => numa::check(),
        Verb::Consumer => consumer::check(),
        Verb::Released => released::check(),
    }
}
