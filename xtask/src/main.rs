//! `cargo xtask`: one verb for each check.

mod against;
mod bindings;
mod c;
mod consumer;
mod coverage;
mod cross;
mod files;
mod mpi;
mod numa;
mod oldest;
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
    Model {
        /// Allow one preemption in each interleaving, which takes seconds
        #[arg(long)]
        short: bool,
    },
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
    /// Test or time the sort across machines, under a local mpirun
    Mpi {
        #[arg(value_enum, default_value = "test")]
        job: mpi::Job,
    },
    /// Test ips-arrow, or also time it
    Arrow {
        #[arg(value_enum, default_value = "test")]
        profile: bindings::Profile,
    },
    /// Lint the Python package, build its wheel and test that, or also time it
    Python {
        #[arg(value_enum, default_value = "test")]
        profile: bindings::Profile,
    },
    /// Install the C library and run C and C++ programs against it, or time it
    C {
        #[arg(value_enum, default_value = "test")]
        profile: bindings::Profile,
    },
    /// Compare ips-sort with a current GNU sort, in several locales
    Command,
    /// Check the published crates with the oldest Rust, and the oldest versions of their dependencies
    Oldest,
    /// Check threads and pages in guests with two and four NUMA nodes
    Numa,
    /// Package the crates, and run a fresh crate for each kind of user against them
    Consumer,
    /// Run the programs in the docs of the last release against the checkout
    Released,
    /// Run each kind of public call under Valgrind
    Valgrind,
    /// Show that the tests of panics and lies reach the unsafe code
    Coverage,
}

fn bench(arguments: &[String]) -> Result<()> {
    let commit = arguments.iter().enumerate().find_map(|(index, word)| {
        match word.strip_prefix("--against")? {
            "" => arguments.get(index + 1).map(String::as_str),
            rest => rest.strip_prefix('='),
        }
    });
    // The mixes are timed by child processes, so another commit's own benchmark can serve.
    let has_mixes = arguments.iter().any(|word| word == "workloads" || word == "hunt");
    let program = commit.filter(|_| has_mixes).map(against::program).transpose()?;
    let manifest =
        commit.filter(|_| !has_mixes).map_or(Ok("benches/Cargo.toml".into()), against::manifest)?;
    let build = |verb: &str| {
        let mut command = cargo();
        command.args([verb, "--release", "--target-dir", "target"]);
        command
    };
    let start = |program: &str, features: &str, arguments: &[String]| {
        let selection = ["--bin", program, "--features", features, "--manifest-path"];
        run(build("run").args(selection).arg(&manifest).arg("--").args(arguments))
    };
    // The timers are in a build of their own, so that they slow down no other measurement.
    match arguments.first().map(String::as_str) {
        Some("phases") => start("ips-benches", "phases", arguments),
        Some("paper") => {
            start("ips-benches", "", arguments)?;
            start("ips-benches", "phases", &[&["paper-phases".into()], &arguments[1..]].concat())
        }
        Some("widths") => start("widths", "", &arguments[1..]),
        Some("operations") => start("operations", "", &arguments[1..]),
        Some("passes") => start("passes", "", &arguments[1..]),
        Some("keys") => start("keys", "", &[]),
        Some("scale") => start("scale", "", &[]).and_then(|()| start("chains", "phases", &[])),
        Some("external") => {
            run(build("build").args(["--package", "ips-sort"]))?;
            run(cargo().args(["install", "--quiet", "uu_sort", "xan", "--root", "target/uutils"]))?;
            tools::conda_program("coreutils", "sort")?;
            tools::conda_program("qsv", "qsv")?;
            std::fs::create_dir_all("target/locales")?;
            let mut localedef = std::process::Command::new(tools::program("localedef", "locales")?);
            run(localedef.args(["-i", "en_US", "-f", "UTF-8", "target/locales/en_US.UTF-8"]))?;
            start("external", "external", &arguments[1..])
        }
        _ => {
            let baseline = program.map(|path| format!("--baseline-program={}", path.display()));
            start("ips-benches", "", &[arguments, baseline.as_slice()].concat())
        }
    }
}

fn main() -> ExitCode {
    perform(Verb::parse())
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn perform(verb: Verb) -> Result<()> {
    std::env::set_current_dir(tools::root())?;
    let extent = |short| if short { variants::Extent::Short } else { variants::Extent::Full };
    match verb {
        Verb::Bench { arguments } => bench(&arguments),
        Verb::Model { short } => variants::model(extent(short)),
        Verb::Sanitize { sanitizer, short } => variants::sanitize(sanitizer, extent(short)),
        Verb::Fuzz { seconds } => variants::fuzz(seconds),
        Verb::Cross { targets } => cross::check(&targets),
        Verb::Mpi { job } => mpi::perform(job),
        Verb::Arrow { profile } => bindings::arrow(profile),
        Verb::Python { profile } => bindings::python(profile),
        Verb::C { profile } => c::check(profile),
        Verb::Command => bindings::command(),
        Verb::Oldest => oldest::check(),
        Verb::Numa => numa::check(),
        Verb::Consumer => consumer::check(),
        Verb::Released => released::check(),
        Verb::Valgrind => variants::valgrind(),
        Verb::Coverage => coverage::check(),
    }
}
