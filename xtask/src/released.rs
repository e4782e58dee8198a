//! Holds the checkout to what earlier releases promised.
//!
//! A program that was written against a release must keep working. The programs in its docs, its examples and its
//! tests of documented behaviour are such programs, so they are taken from git as they were, built against today's
//! crates, and run. One that the checkout or a later release has word for word is run only there, so a further
//! release adds little.

use crate::files::{files_below, read_manifest, table, write_folder};
use crate::tools::{cargo, export_commit, output, root, run};
use anyhow::{Context, Result};
use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use toml::{Table, Value};

/// The commits that count as released, newest first.
const RELEASES: [&str; 2] = ["d672215", "608f62b"];

/// The tests that check only what the docs say, by the start of their path under `crates`.
const TESTS: [&str; 3] =
    ["ips-testkit/tests/engine.rs", "ips-testkit/tests/keys/", "ips-external/tests/external/"];

/// Tests among those that demanded a result which has since been corrected.
const CORRECTED: [&str; 1] = [
    // A budget was allocated whole at the first element.
    "a_budget_that_cannot_be_allocated",
];

/// The name of the crate whose helpers the tests use. Each release's package takes its place.
const TEST_KIT: &str = "ips-testkit";

/// The files of a program, by their paths in a package.
type Files = BTreeMap<PathBuf, Vec<u8>>;

/// The programs of a commit.
#[derive(Default)]
struct Programs {
    /// The blocks of code in its docs.
    snippets: Vec<String>,
    /// Its examples and tests, by the folder or file that holds each.
    targets: BTreeMap<PathBuf, Files>,
    test_kit: Files,
}

impl Programs {
    /// Those among `paths`, which lie under `folder`.
    fn of(folder: &Path, paths: impl Iterator<Item = PathBuf>) -> Result<Self> {
        let mut programs = Self::default();
        for path in paths.filter(|path| folder.join(path).is_file()) {
            let (name, contents) = (path.to_string_lossy(), fs::read(folder.join(&path))?);
            let text = String::from_utf8_lossy(&contents).into_owned();
            let in_crate: PathBuf = path.iter().skip(2).collect();
            let is_test = TESTS.iter().any(|test| name.starts_with(&format!("crates/{test}")));
            if path.starts_with(Path::new("crates").join(TEST_KIT).join("src")) {
                programs.test_kit.insert(in_crate, without_docs(&text).into());
            } else if is_test || in_crate.starts_with("examples") {
                let target = programs.targets.entry(in_crate.iter().take(2).collect());
                target.or_default().insert(in_crate, contents);
            } else if name.ends_with(".md") {
                programs.snippets.extend(snippets(text.lines()));
            } else if in_crate.starts_with("src") && path.starts_with("crates") {
                programs.snippets.extend(snippets(text.lines().filter_map(doc_comment)));
            }
        }
        Ok(programs)
    }
}

fn doc_comment(line: &str) -> Option<&str> {
    let text = line.trim_start().strip_prefix("///").or(line.trim_start().strip_prefix("//!"))?;
    Some(text.strip_prefix(' ').unwrap_or(text))
}

/// `source` without what would make doc tests of it.
fn without_docs(source: &str) -> String {
    let code = source.lines().filter(|line| doc_comment(line).is_none());
    code.map(|line| line.replace("cfg(doctest)", "cfg(any())") + "\n").collect()
}

/// The blocks of Rust in some Markdown. That one fails to compile is no promise.
fn snippets<'a>(mut lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut found = Vec::new();
    while let Some(kind) = lines.find_map(|line| line.strip_prefix("```")) {
        let code: Vec<_> = lines.by_ref().take_while(|line| !line.starts_with("```")).collect();
        if kind.split(',').all(|word| ["", "rust", "no_run", "should_panic"].contains(&word)) {
            found.push(format!("```{kind}\n{}\n```\n", code.join("\n")));
        }
    }
    found
}

pub fn check() -> Result<()> {
    let tracked = output(Command::new("git").arg("ls-files"))?;
    let today = Programs::of(root(), tracked.lines().map(PathBuf::from))?;
    let mut snippets: HashSet<_> = today.snippets.into_iter().collect();
    let mut targets: HashSet<_> = today.targets.values().cloned().collect();
    for commit in RELEASES {
        let folder = export_commit(commit)?;
        let paths = files_below(&folder)?.into_iter();
        let paths = paths.filter_map(|path| Some(path.strip_prefix(&folder).ok()?.into()));
        let mut release = Programs::of(&folder, paths)?;
        // The flags of `sort_file` are a promise too, so its old tests run today's program.
        let program = Path::new("examples/sort_file");
        if let Some(old) = release.targets.get_mut(program) {
            let is_test =
                |path: &Path| path.starts_with(program.join("tests")) || path.ends_with("tests.rs");
            old.retain(|path, _| is_test(path));
            old.extend(
                today.targets[program].clone().into_iter().filter(|(path, _)| !is_test(path)),
            );
        }
        release.snippets.retain(|snippet| snippets.insert(snippet.clone()));
        release.targets.retain(|_, files| targets.insert(files.clone()));
        println!(
            "Release {commit} has {} programs in its docs and {} others that have changed since",
            release.snippets.len(),
            release.targets.len()
        );
        replay(commit, &folder, release)?;
    }
    Ok(())
}

/// Makes one package of the programs of a `release`, whose files are in `source`, and tests it.
fn replay(commit: &str, source: &Path, release: Programs) -> Result<()> {
    let mut files = release.test_kit;
    let docs = "#![allow(missing_docs, unused)]\n#![doc = include_str!(\"../docs.md\")]\n";
    files.get_mut(Path::new("src/lib.rs")).context("no test kit")?.splice(0..0, docs.bytes());
    files.insert("docs.md".into(), release.snippets.join("\n").into());
    let examples = release.targets.keys().filter(|target| target.starts_with("examples"));
    let examples = examples.filter_map(|target| target.file_stem()?.to_str());
    let examples: Vec<_> = examples.map(|name| toml::toml! { name = name test = true }).collect();
    let (mut manifest, texts) =
        (manifest(source)?, release.targets.values().flat_map(Files::values));
    // MPI takes long to build, and only a few programs need it.
    if !texts.chain(files.values()).any(|text| String::from_utf8_lossy(text).contains("ips_mpi")) {
        table(&mut manifest, "dependencies")?.remove("ips-mpi");
    }
    manifest.insert("example".into(), examples.into());
    files.extend(release.targets.into_values().flatten());
    files.insert("Cargo.toml".into(), manifest.to_string().into());
    // With the checkout's versions and profiles, the builds of other people's crates are shared.
    files.insert("Cargo.lock".into(), fs::read("Cargo.lock")?);
    let folder = root().join("target/released").join(commit);
    write_folder(&folder, &files)?;
    let mut cargo = cargo();
    cargo.args(["test", "--no-fail-fast", "--target-dir"]).arg(root().join("target"));
    run(cargo
        .arg("--")
        .args(CORRECTED.iter().flat_map(|test| ["--skip", test]))
        .current_dir(folder))
}

/// A manifest that depends on each of today's crates by its name, and on all else that the programs of the
/// release in `source` and today's `sort_file` use.
fn manifest(source: &Path) -> Result<Table> {
    let mut manifest = toml::toml! { [package] name = TEST_KIT edition = "2024" };
    let (mut checkout, mut dependencies) = (read_manifest(root())?, Table::new());
    let mut shared =
        table(table(&mut read_manifest(source)?, "workspace")?, "dependencies")?.clone();
    shared.extend(table(table(&mut checkout, "workspace")?, "dependencies")?.clone());
    let mut profiles = table(&mut checkout, "profile")?.clone();
    let packages = table(table(&mut profiles, "test")?, "package")?;
    packages.retain(|name, _| name == "*");
    // Compiling the programs takes far longer than running them, so they are optimised less.
    packages.insert(TEST_KIT.into(), toml::toml! { opt-level = 1 }.into());

    for folder in [
        source.join("crates").join(TEST_KIT),
        source.join("crates/ips2ra"),
        "crates/ips-sort".into(),
    ] {
        let package = read_manifest(&folder)?;
        let targets =
            package.get("target").and_then(Value::as_table).into_iter().flat_map(Table::values);
        for lists in targets.filter_map(Value::as_table).chain([&package]) {
            let lists =
                ["dependencies", "dev-dependencies"].map(|kind| lists.get(kind)?.as_table());
            dependencies.extend(lists.into_iter().flatten().flat_map(Table::clone));
        }
    }
    dependencies.retain(|name, _| !name.starts_with("ips") && name != "ps4o");
    shared.retain(|name, _| dependencies.contains_key(name));
    for folder in fs::read_dir("crates")? {
        let folder = root().join(folder?.path());
        let package = read_manifest(&folder)?;
        // Arrow takes long to build, and no release has a program that needs it.
        if package["package"].get("publish").is_none() && !folder.ends_with("ips-arrow") {
            let (name, path) = (package["package"]["name"].as_str(), folder.display().to_string());
            let name = name.context("a package has no name")?;
            let features =
                package.get("features").and_then(Value::as_table).into_iter().flat_map(Table::keys);
            let features: Vec<_> = features
                .filter(|name| *name != "rayon" && !name.starts_with('_'))
                .cloned()
                .collect();
            dependencies
                .insert(name.into(), toml::toml! { path = path features = features }.into());
            if name != "ips-mpi" {
                // Our crates are no members here, and would be left unoptimised as other people's are.
                packages.insert(name.into(), toml::toml! { opt-level = 2 }.into());
            }
        }
    }
    table(&mut manifest, "workspace")?.insert("dependencies".into(), shared.into());
    manifest.extend([
        ("dependencies".into(), dependencies.into()),
        ("profile".into(), profiles.into()),
    ]);
    Ok(manifest)
}
