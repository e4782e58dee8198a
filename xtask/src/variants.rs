//! The tests in special builds. Each has its own folder in `target`, so none evicts another.

use crate::tools::{
    cargo, cargo_with_std_sources, entry, executable, host, nightly_cargo, program, root, run,
    succeeds,
};
use anyhow::{Result, ensure};
use clap::ValueEnum;
use std::fs;
use std::process::Command;

#[derive(Clone, Copy, ValueEnum)]
pub enum Sanitizer {
    Address,
    Thread,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Short,
    /// All but the two suites that take minutes under emulation.
    Medium,
    Full,
}

/// The tests of a whole process are left out: they start children, and count memory and threads.
pub fn tests<'a>(
    cargo: &'a mut Command,
    folder: &str,
    target: &str,
    extent: Extent,
) -> &'a mut Command {
    let tests = match extent {
        Extent::Short => &["kernels", "engine", "threads", "every_call", "plain"][..],
        Extent::Medium => &["kernels", "engine", "threads", "plain", "properties", "stack"],
        Extent::Full => &[
            "kernels",
            "engine",
            "threads",
            "cases",
            "properties",
            "conformance",
            "plain",
            "stack",
        ],
    };
    cargo.args(["test", "--target", target, "--target-dir", folder, "--no-fail-fast", "--lib"]);
    for package in ["ips-numbers", "ips-sched", "ips-leaf", "ips-runs", "ips-testkit"] {
        cargo.args(["--package", package]);
    }
    cargo.args(tests.iter().flat_map(|test| ["--test", test]))
}

pub fn model(extent: Extent) -> Result<()> {
    let arguments = [
        "test",
        "--target-dir",
        "target/loom",
        "--lib",
        "--package",
        "ips-permute",
        "--package",
        "ips-sched",
        "--features",
        "ips-permute/parallel",
        "model",
    ];
    let bound = (extent != Extent::Full).then_some(("LOOM_MAX_PREEMPTIONS", "1"));
    run(cargo().args(arguments).env("RUSTFLAGS", "--cfg loom").envs(bound))
}

pub fn sanitize(only: Option<Sanitizer>, extent: Extent) -> Result<()> {
    for &sanitizer in only.as_ref().map_or(Sanitizer::value_variants(), std::slice::from_ref) {
        let (mut cargo, folder) = match sanitizer {
            Sanitizer::Address => {
                // The stable toolchain ships this sanitizer, and only its flag is unstable.
                let mut cargo = cargo();
                cargo.env("RUSTFLAGS", "-Zsanitizer=address").env("RUSTC_BOOTSTRAP", "1");
                (cargo, "target/asan")
            }
            Sanitizer::Thread => {
                const PACKAGE: &str = "libclang-rt-19-dev";
                let runtime = entry(
                    "/usr/lib/llvm-19/lib/clang/19/lib/linux",
                    &format!("rt.tsan-{}.a", std::env::consts::ARCH),
                    PACKAGE,
                )?;
                // The entry may be the list of symbols beside the library.
                let runtime = runtime.to_string_lossy().trim_end_matches(".syms").to_owned();
                // A system root of our own supplies the runtime that Debian's compiler lacks.
                let sysroot = root().join("target/tsan/sysroot");
                let libraries = sysroot.join("lib/rustlib").join(host()?).join("lib");
                fs::create_dir_all(&libraries)?;
                for name in ["librustc-stable_rt.tsan.a", "librustc_rt.tsan.a"] {
                    fs::copy(&runtime, libraries.join(name))?;
                }
                let mut cargo = cargo_with_std_sources()?;
                // Without an instrumented standard library, it reports races that are none.
                cargo.arg("-Zbuild-std").env(
                    "RUSTFLAGS",
                    format!("-Zsanitizer=thread --sysroot={}", sysroot.display()),
                );
                cargo.env(
                    "TSAN_OPTIONS",
                    format!(
                        "halt_on_error=1 suppressions={}",
                        root().join("xtask/tsan.supp").display()
                    ),
                );
                (cargo, "target/tsan")
            }
        };
        run(tests(&mut cargo, folder, &host()?, extent).env("IPS_SANITIZER", "1"))?;
    }
    Ok(())
}

pub fn valgrind() -> Result<()> {
    // With all default members, the features and so the build are those of `cargo test`.
    let tests = executable(cargo().args(["test", "--no-run", "--test", "every_call"]))?;
    let mut valgrind = Command::new(program("valgrind", "valgrind")?);
    run(valgrind.args(["--quiet", "--error-exitcode=1", "--fair-sched=yes"]).arg(tests))
}

pub fn fuzz(seconds: u32) -> Result<()> {
    ensure!(
        succeeds(nightly_cargo()?.args(["fuzz", "--version"])),
        "cargo-fuzz is missing: cargo install cargo-fuzz"
    );
    let limits = [
        format!("-max_total_time={seconds}"),
        "-timeout=60".into(),
        "-len_control=0".into(),
        "-max_len=1500".into(),
    ];
    run(nightly_cargo()?
        .args([
            "fuzz",
            "run",
            "--fuzz-dir",
            "xtask/fuzz",
            "--codegen-units",
            "16",
            "contract",
            "--",
        ])
        .args(limits))
}
