//! Builds of the benchmark with the sorts of another commit.

use crate::files::{files_below, read_manifest, table, write_folder, write_if_changed};
use crate::tools::{cargo, executable, export_commit, root};
use anyhow::Result;
use std::fs;
use std::path::PathBuf;
use toml::Value;

/// Builds the benchmark as `commit` has it, and returns its path.
pub fn program(commit: &str) -> Result<PathBuf> {
    let mut build = cargo();
    build.args(["build", "--release", "--package", "ips-benches", "--bin", "ips-benches"]);
    executable(
        build
            .current_dir(export_commit(commit)?)
            .arg("--target-dir")
            .arg(root().join("target/commit")),
    )
}

/// Writes a manifest that builds the benchmark with `commit` as its baseline, and returns its path.
pub fn manifest(commit: &str) -> Result<PathBuf> {
    let source = export_commit(commit)?;
    let folder = root().join("target/against");
    let baseline = root().join("target/baseline");
    let mut files = std::collections::BTreeMap::new();
    // Cargo refuses two local packages with the same name and version, so the copy gets its own.
    for file in files_below(&source)? {
        let mut contents = fs::read(&file)?;
        if file.ends_with("Cargo.toml") {
            let own = read_manifest(&source)?["workspace"]["package"]["version"].to_string();
            let own = own.trim_matches('"');
            contents = String::from_utf8(contents)?.replace(&format!("{own}\""), "0.0.0\"").into();
        }
        files.insert(file.strip_prefix(&source)?.into(), contents);
    }
    write_folder(&baseline, &files)?;

    let mut manifest = read_manifest(&root().join("benches"))?;
    let mut workspace = read_manifest(root())?;
    let workspace = table(&mut workspace, "workspace")?;
    workspace.retain(|key, _| !["members", "default-members", "exclude"].contains(&key));
    for (_, dependency) in table(workspace, "dependencies")?.iter_mut() {
        if let Some(Value::String(path)) = dependency.get_mut("path") {
            *path = root().join(&*path).display().to_string();
        }
    }
    manifest.insert("workspace".into(), workspace.clone().into());
    for package in ["ips4o", "ips2ra", "ps4o", "ips-partition"] {
        let path = baseline.join("crates").join(package).display().to_string();
        let dependency = toml::toml! { package = package path = path };
        table(&mut manifest, "dependencies")?.insert(format!("base-{package}"), dependency.into());
    }
    manifest.remove("bench");
    let [library, main] =
        ["lib", "main"].map(|name| format!("{}/benches/src/{name}.rs", root().display()));
    manifest.insert("lib".into(), toml::toml! { path = library }.into());
    manifest.insert("bin".into(), vec![toml::toml! { name = "ips-benches" path = main }].into());
    write_if_changed(
        &folder.join("build.rs"),
        b"//! Marks the build.\nfn main() { println!(\"cargo::rustc-cfg=baseline\"); }",
    )?;
    write_if_changed(&folder.join("Cargo.toml"), manifest.to_string().as_bytes())?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(folder.join("Cargo.toml"))
}
