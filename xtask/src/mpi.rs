//! The tests and the benchmark of `ips-mpi`, under a real `mpirun` that stays on this machine.

use crate::bindings::{Profile, cargo_on};
use crate::tools::{executable, output, program, run};
use anyhow::{Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const PACKAGES: &str = "libopenmpi-dev openmpi-bin libclang-dev pkg-config";

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Job {
    /// The tests on 1 to 16 ranks, and the example
    Test,
    /// More than 2^31 elements per rank, which takes 9 GiB
    Large,
    /// The speed on two ranks, and the traffic on up to 32
    Bench,
}

/// Builds the target `name` of the given `kind`, and returns the path of its program.
fn build(kind: &str, name: &str, profile: Profile) -> Result<PathBuf> {
    executable(cargo_on("ips-mpi", "build", profile).args([kind, name]))
}

fn mpirun(ranks: usize, program: &Path) -> Command {
    let mut command = Command::new("mpirun");
    command.envs([
        ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
        ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
        // Only shared memory and the loopback interface are used.
        ("OMPI_MCA_pml", "ob1"),
        ("OMPI_MCA_btl", "self,vader"),
        ("OMPI_MCA_oob_tcp_if_include", "lo"),
        ("OMPI_MCA_btl_tcp_if_include", "lo"),
    ]);
    if output(Command::new("mpirun").arg("--version")).is_ok_and(|text| text.contains("HYDRA")) {
        // This is MPICH's launcher.
        command.envs([("MPIEXEC_TIMEOUT", "600"), ("UCX_TLS", "self,sm"), ("FI_PROVIDER", "shm")]);
        command.args(["-launcher", "fork", "-hosts", "127.0.0.1", "-iface", "lo"]);
    } else {
        command.args(["--timeout", "240", "--oversubscribe", "--bind-to", "none"]);
    }
    command.arg("-n").arg(ranks.to_string()).arg(program);
    command
}

fn check_example() -> Result<()> {
    let example = build("--example", "sort_records", Profile::Test)?;
    let folder = tempfile::tempdir()?;
    let [input, sorted] = ["input", "sorted"].map(|name| folder.path().join(name));
    let record = |index: u64| format!("{:010}{index:090}", index * 7919 % 10_007);
    let mut records: Vec<_> = (0..10_007).map(record).collect();
    fs::write(&input, records.concat())?;
    run(mpirun(3, &example).args([&input, &sorted]))?;
    records.sort();
    ensure!(fs::read_to_string(sorted)? == records.concat(), "the example wrote the wrong records");
    Ok(())
}

pub fn perform(job: Job) -> Result<()> {
    program("mpirun", PACKAGES)?;
    match job {
        Job::Test => {
            let tests = build("--test", "ranks", Profile::Test)?;
            [1, 2, 3, 7, 16].into_iter().try_for_each(|ranks| run(&mut mpirun(ranks, &tests)))?;
            run(mpirun(2, &tests).arg("single"))?;
            run(cargo_on("ips-mpi", "test", Profile::Test).arg("--doc"))?;
            check_example()
        }
        Job::Large => run(mpirun(2, &build("--test", "ranks", Profile::Bench)?).arg("large")),
        Job::Bench => {
            let bench = build("--bench", "speed", Profile::Bench)?;
            run(&mut mpirun(2, &bench))?;
            [2, 8, 32].into_iter().try_for_each(|ranks| run(mpirun(ranks, &bench).arg("traffic")))
        }
    }
}
