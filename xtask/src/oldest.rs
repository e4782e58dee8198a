//! Builds the published crates with the oldest Rust that we promise, and with the oldest version that each of
//! their dependencies allows.

use crate::files::{read_manifest, write_if_changed};
use crate::tools::{cargo, conda_program, host, root, run};
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::process::Command;

/// What a user can depend on, with all features.
const USES: [(&str, &str); 4] = [
    ("ips2ra", "'rayon', 'derive', 'uuid', 'ordered-float', 'half', 'chrono'"),
    ("ips4o", ""),
    ("ps4o", ""),
    ("ips-external", "'lz4', 'serde'"),
];

/// A program is built with our lock file, and the other two need whatever Rust their large dependencies do.
const LEFT_OUT: [&str; 3] = ["ips-sort", "ips-arrow", "ips-mpi"];

/// Generic code is compiled only where it is used.
const PROGRAM: &str = "fn main() {
    let sorts: [fn(&mut [(u32, u32)]); 3] = [ips4o::par_sort_unstable, ips2ra::par_sort_unstable, ps4o::par_sort];
    for sort in sorts {
        let mut v: Vec<_> = (0..100_000).map(|i| (i * 7919 % 1009, i)).collect();
        sort(&mut v);
        assert!(v.is_sorted());
    }
}";

pub fn check() -> Result<()> {
    let folder = root().join("target/oldest");
    let mut manifest =
        String::from("[workspace]\n[package]\nname = 'user'\nedition = '2024'\n[dependencies]\n");
    for (name, features) in USES {
        writeln!(manifest, "{name} = {{ path = '../../crates/{name}', features = [{features}] }}")?;
    }
    // The user names each of those dependencies too, so that the resolver counts it as a direct one.
    let workspace = read_manifest(root())?;
    let mut foreign = BTreeMap::new();
    for entry in fs::read_dir("crates")? {
        let package = read_manifest(&entry?.path())?;
        let name = package["package"]["name"].as_str().context("a package has a name")?;
        if package["package"].get("publish").is_some() || LEFT_OUT.contains(&name) {
            continue;
        }
        let targets = package.get("target").and_then(toml::Value::as_table).into_iter().flatten();
        let targets = targets.filter(|(condition, _)| *condition != "cfg(loom)");
        let lists = targets.map(|(_, target)| target.get("dependencies"));
        for list in lists.chain([package.get("dependencies")]).flatten() {
            for name in list.as_table().context("dependencies form a table")?.keys() {
                let shared = workspace["workspace"]["dependencies"].get(name);
                foreign.insert(
                    name.clone(),
                    shared.with_context(|| format!("the workspace lacks {name}"))?,
                );
            }
        }
    }
    for (name, dependency) in
        foreign.iter().filter(|(_, dependency)| dependency.get("path").is_none())
    {
        writeln!(manifest, "{name} = {dependency}")?;
    }
    write_if_changed(&folder.join("Cargo.toml"), manifest.as_bytes())?;
    write_if_changed(&folder.join("src/main.rs"), PROGRAM.as_bytes())?;
    // This way of resolving is unstable in cargo. The build that follows is an ordinary one.
    let resolve = ["generate-lockfile", "-Zdirect-minimal-versions"];
    run(cargo().args(resolve).env("RUSTC_BOOTSTRAP", "1").current_dir(&folder))?;
    let rust = format!("rust={}", env!("CARGO_PKG_RUST_VERSION"));
    let mut old_cargo = Command::new(conda_program(&rust, "cargo")?);
    old_cargo.env("RUSTC", conda_program(&rust, "rustc")?).env_remove("LD_LIBRARY_PATH");
    let linker = format!("target.{}.linker = 'cc'", host()?);
    run(old_cargo.args(["run", "--quiet", "--locked", "--config", &linker]).current_dir(&folder))
}
