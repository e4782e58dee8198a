//! Holds the checkout to what the last release promised.
//!
//! A program that follows the user docs of that release must keep working, unless the changelog says what to change. So
//! the programs in those docs are taken from git, built against today's crates, and run. One that today's docs have word
//! for word is already run there.

use crate::files::{files_below, write_folder};
use crate::tools::{cargo, export_commit, output, root, run};
use anyhow::Result;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const RELEASE: &str = "028c08e";

/// What users depend on, with the features that its docs need.
const PUBLIC_CRATES: [(&str, &str); 5] = [
    ("ips4o", ""),
    ("ips2ra", "'derive'"),
    ("ps4o", ""),
    ("ips-partition", ""),
    ("ips-external", "'lz4', 'serde'"),
];

/// The calls that `CHANGELOG.md` tells users to replace.
const REMOVED: [&str; 2] = ["::descending(&", "::descending_ref("];

fn doc_comment(line: &str) -> Option<&str> {
    let text = line.trim_start().strip_prefix("///").or(line.trim_start().strip_prefix("//!"))?;
    Some(text.strip_prefix(' ').unwrap_or(text))
}

/// The blocks of Rust in some Markdown. That one fails to compile is no promise.
fn programs_in<'a>(mut lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut found = Vec::new();
    while let Some(kind) = lines.find_map(|line| line.strip_prefix("```")) {
        let code: Vec<_> = lines.by_ref().take_while(|line| !line.starts_with("```")).collect();
        if kind.split(',').all(|word| ["", "rust", "no_run", "should_panic"].contains(&word)) {
            found.push(format!("```{kind}\n{}\n```\n", code.join("\n")));
        }
    }
    found
}

/// The programs in the manual and in the reference of the public crates, among the `paths` under `folder`.
fn programs(folder: &Path, paths: impl Iterator<Item = PathBuf>) -> Result<BTreeSet<String>> {
    let mut programs = BTreeSet::new();
    for path in paths.filter(|path| folder.join(path).is_file()) {
        let is_in = |(name, _): &(&str, &str)| path.starts_with(format!("crates/{name}/src"));
        if path.extension().is_some_and(|extension| extension == "md") {
            programs.extend(programs_in(fs::read_to_string(folder.join(path))?.lines()));
        } else if PUBLIC_CRATES.iter().any(is_in) {
            let source = fs::read_to_string(folder.join(path))?;
            programs.extend(programs_in(source.lines().filter_map(doc_comment)));
        }
    }
    Ok(programs)
}

pub fn check() -> Result<()> {
    let tracked = output(Command::new("git").arg("ls-files"))?;
    let today = programs(root(), tracked.lines().map(PathBuf::from))?;
    let folder = export_commit(RELEASE)?;
    let paths = files_below(&folder)?.into_iter();
    let released =
        programs(&folder, paths.filter_map(|path| Some(path.strip_prefix(&folder).ok()?.into())))?;
    let is_promised = |program: &&String| !REMOVED.iter().any(|call| program.contains(call));
    let changed: Vec<_> = released.difference(&today).filter(is_promised).cloned().collect();
    println!(
        "Of {} programs in the docs of {RELEASE}, {} are no longer in ours",
        released.len(),
        changed.len()
    );
    if changed.is_empty() { Ok(()) } else { replay(&changed) }
}

/// Runs `programs` as the doc tests of a package that depends on today's crates.
fn replay(programs: &[String]) -> Result<()> {
    let mut manifest =
        String::from("[workspace]\n[package]\nname = 'user'\nedition = '2024'\n[dependencies]\n");
    for (name, features) in PUBLIC_CRATES {
        writeln!(manifest, "{name} = {{ path = '../../crates/{name}', features = [{features}] }}")?;
    }
    let files = BTreeMap::from([
        ("Cargo.toml".into(), manifest.into()),
        ("Cargo.lock".into(), fs::read("Cargo.lock")?),
        ("docs.md".into(), programs.join("\n").into()),
        ("src/lib.rs".into(), b"#![doc = include_str!(\"../docs.md\")]\n".into()),
    ]);
    let folder = root().join("target/released");
    write_folder(&folder, &files)?;
    run(cargo().args(["test", "--doc", "--target-dir", "../released-build"]).current_dir(folder))
}
