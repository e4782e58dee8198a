//! Builds the published crates with the oldest version that each of their dependencies allows.

use crate::released::{read_manifest, write_if_changed};
use crate::tools::{cargo, root, run};
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;

/// What a user can depend on, with all features.
const USES: [(&str, &str); 4] = [
    ("ips2ra", "'rayon', 'derive', 'uuid', 'ordered-float', 'half', 'chrono'"),
    ("ips4o", ""),
    ("ps4o", ""),
    ("ips-external", ""),
];

pub fn check() -> Result<()> {
    let folder = root().join("target/oldest");
    let mut manifest =
        String::from("[workspace]\n[package]\nname = 'user'\nedition = '2024'\n[dependencies]\n");
    for (name, features) in USES {
        writeln!(manifest, "{name} = {{ path = '../../crates/{name}', features = [{features}] }}")?;
    }
    // The user names each of those dependencies too, so that the resolver counts it as a direct one.
    let (workspace, mut foreign) = (read_manifest(root())?, BTreeMap::new());
    for entry in fs::read_dir("crates")? {
        let package = read_manifest(&entry?.path())?;
        if package["package"].get("publish").is_some() || package.contains_key("workspace") {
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
    write_if_changed(&folder.join("src/lib.rs"), b"")?;
    // This way of resolving is unstable in cargo. The build that follows is an ordinary one.
    let resolve = ["generate-lockfile", "-Zdirect-minimal-versions"];
    run(cargo().args(resolve).env("RUSTC_BOOTSTRAP", "1").current_dir(&folder))?;
    run(cargo().args(["check", "--locked"]).current_dir(&folder))
}
