//! What a sort costs beside time: comparisons, code size and compile time.

use crate::report::table;
use anyhow::{Context, Result, ensure};
use ips_testkit::{Distribution, Record};
use std::cmp::Ordering;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// How many more instantiations the second build has than the first.
const EXTRA: usize = 16;

/// Each sorts `v`, with a closure that is a type of its own in every instantiation.
const CALLS: [(&str, &str); 7] = [
    ("std", "v.sort_unstable_by(|a, b| a.0.cmp(&b.0))"),
    ("ips4o", "ips4o::sort_unstable_by(v, |a, b| a.0.cmp(&b.0))"),
    ("rayon", "rayon::slice::ParallelSliceMut::par_sort_unstable_by(v, |a, b| a.0.cmp(&b.0))"),
    ("par-ips4o", "ips4o::par_sort_unstable_by(v, |a, b| a.0.cmp(&b.0))"),
    ("ips2ra", "ips2ra::sort_unstable_by_key(v, |a| a.0)"),
    ("std, stable", "v.sort_by(|a, b| a.0.cmp(&b.0))"),
    ("ps4o", "ps4o::sort_by(v, |a, b| a.0.cmp(&b.0))"),
];

fn comparisons<R: Record>(distribution: Distribution, log: u32) -> Vec<String> {
    type Sort<R> = fn(&mut [R], &mut dyn FnMut(&R, &R) -> Ordering);
    let sorts: [Sort<R>; 4] = [
        |v, by| v.sort_unstable_by(by),
        |v, by| ips4o::sort_unstable_by(v, by),
        |v, by| v.sort_by(by),
        |v, by| ps4o::sort_by(v, by),
    ];
    let count = |sort: Sort<R>| {
        let mut v = distribution.generate(1 << log, 0);
        let mut count = 0.0;
        sort(&mut v, &mut |a, b| {
            count += 1.0;
            a.compare(b)
        });
        format!("{:.2}", count / (v.len() as f64 * f64::from(log)))
    };
    [format!("{} {distribution:?} 2^{log}", R::NAME)].into_iter().chain(sorts.map(count)).collect()
}

/// The bytes of a stripped program with `instances` instantiations of `call`, and its build time.
fn build(folder: &Path, call: &str, instances: usize) -> Result<(f64, f64)> {
    // Each flips other bits of its keys, so that the compiler cannot merge them.
    let instance = |index: usize| {
        let call = call
            .replace("a.0", &format!("(a.0 ^ {index})"))
            .replace("b.0", &format!("(b.0 ^ {index})"));
        format!(
            "{{ let v = &mut vec![(0_u64, 0_u64); std::env::args().count()][..]; let v = black_box(v); {call}; black_box(v); }}\n"
        )
    };
    fs::write(
        folder.join("src/main.rs"),
        format!(
            "#![allow(unused)]\nuse std::hint::black_box;\nfn main() {{\n{}}}",
            (0..instances).map(instance).collect::<String>()
        ),
    )?;
    let start = Instant::now();
    let status = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--release", "--target-dir", "target"])
        .current_dir(folder)
        .status()?;
    ensure!(status.success(), "the probe does not build");
    let program =
        folder.join("target/release/probe").with_extension(std::env::consts::EXE_EXTENSION);
    Ok((fs::metadata(program)?.len() as f64, start.elapsed().as_secs_f64()))
}

pub fn report() -> Result<()> {
    let rows = [
        comparisons::<u64>(Distribution::Uniform, 24),
        comparisons::<u64>(Distribution::Zipf, 24),
        comparisons::<u64>(Distribution::AlmostSorted, 24),
        comparisons::<String>(Distribution::Uniform, 20),
    ];
    table(&["comparisons per n log2 n", "std", "ips4o", "std, stable", "ps4o"], rows);

    let folder = tempfile::tempdir()?;
    let crates =
        Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("no workspace")?.join("crates");
    let ours = ["ips4o", "ips2ra", "ps4o"]
        .map(|name| format!("{name} = {{ path = '{}' }}\n", crates.join(name).display()))
        .concat();
    fs::create_dir(folder.path().join("src"))?;
    fs::write(
        folder.path().join("Cargo.toml"),
        format!(
            "[package]\nname = 'probe'\nedition = '2024'\n[profile.release]\nstrip = true\n[dependencies]\nrayon = '1'\n{ours}"
        ),
    )?;
    let (empty, _) = build(folder.path(), "", 0)?;
    let mut rows = Vec::new();
    for (name, call) in CALLS {
        eprintln!("building {name}");
        let one = build(folder.path(), call, 1)?;
        let many = build(folder.path(), call, 1 + EXTRA)?;
        let bytes = (many.0 - one.0) / EXTRA as f64;
        let seconds = (many.1 - one.1) / EXTRA as f64;
        rows.push(vec![
            name.into(),
            format!("{:.0}", (one.0 - empty) / 1024.0),
            format!("{:.1}", bytes / 1024.0),
            format!("{:.0}", seconds * 1e3),
        ]);
    }
    table(
        &["16-byte elements", "KiB for the first", "KiB for one more", "ms to compile one more"],
        rows,
    );
    Ok(())
}
