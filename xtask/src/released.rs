//! Holds the checkout to what earlier releases promised.
//!
//! A program that was written against a release must keep working. The examples, the doc examples
//! and the public-API tests of each released commit are such programs, so they are taken from git
//! as they were, built against today's crates, and run.

use crate::tools::{cargo, export_commit, root, run};
use crate::variants::Extent;
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

/// The commits that count as released, oldest first.
const RELEASES: [&str; 1] = ["608f62b"];

/// The crate that holds the public-API tests. It becomes the home of all programs of a release.
const TEST_CRATE: &str = "ips-testkit";

/// The tests that compile hundreds of sorts, which takes minutes for each release.
const LONG_SUITES: [&str; 3] = ["cases", "conformance", "properties"];

/// Unless the `extent` is full, the long suites are type-checked and not run.
pub fn check(extent: Extent) -> Result<()> {
    for commit in RELEASES {
        println!("Running the programs of release {commit} against the checkout");
        let release = export_commit(commit)?;
        let programs = root().join("target/released").join(commit);
        let not_run = if extent == Extent::Full { &[][..] } else { &LONG_SUITES };
        assemble(&release, &programs, not_run)?;
        let cargo = |verb: &str| {
            let mut cargo = cargo();
            // Compiling the programs takes far longer than running them, so they are optimised less.
            cargo.arg(format!("--config=profile.test.package.{TEST_CRATE}.opt-level=1"));
            cargo.args([verb, "--target-dir"]).arg(root().join("target"));
            cargo.current_dir(programs.join("crates").join(TEST_CRATE));
            cargo
        };
        run(cargo("test").arg("--no-fail-fast"))?;
        if !not_run.is_empty() {
            let suites = not_run.iter().flat_map(|suite| ["--test", suite]);
            run(cargo("check").args(suites))?;
        }
    }
    Ok(())
}

/// Makes a workspace in `programs` whose only member is the test crate of `release`, extended by
/// the examples and doc examples of all its other crates. `cargo test` leaves out the tests `not_run`.
fn assemble(release: &Path, programs: &Path, not_run: &[&str]) -> Result<()> {
    let home = Path::new("crates").join(TEST_CRATE);
    let mut manifest = read_manifest(&release.join(&home))?;
    let (mut examples, mut docs) = (Vec::new(), String::new());
    for file in files_below(release)? {
        let path = file.strip_prefix(release)?;
        let has_part = |part: &str| path.iter().any(|other| other == part);
        if path.starts_with(&home)
            || has_part("examples")
            || path.extension() == Some("md".as_ref())
        {
            write_if_changed(&programs.join(path), &fs::read(&file)?)?;
        } else if path.starts_with("crates") && has_part("src") {
            docs += &doc_examples(&fs::read_to_string(&file)?, path);
        }
    }
    let mut workspace = read_manifest(release)?;
    // With the checkout's profiles, the builds of other people's crates are shared.
    workspace
        .insert("profile".into(), table(&mut read_manifest(root())?, "profile")?.clone().into());
    table(table(table(&mut workspace, "profile")?, "test")?, "package")?.remove("xtask");
    for folder in fs::read_dir(release.join("crates"))? {
        let name = folder?.file_name().to_string_lossy().into_owned();
        if name == TEST_CRATE {
            continue;
        }
        let mut other = read_manifest(&release.join("crates").join(&name))?;
        let in_checkout = root().join("crates").join(&name).display().to_string();
        let dependency = Value::from(Table::from_iter([("path".into(), in_checkout.into())]));
        table(table(&mut workspace, "workspace")?, "dependencies")?
            .insert(name.clone(), dependency.clone());
        // Our crates are no members here, and would be left unoptimised as other people's are.
        table(table(table(&mut workspace, "profile")?, "test")?, "package")?
            .insert(name.clone(), toml::toml! { opt-level = 2 }.into());
        table(&mut manifest, "dependencies")?.entry(&name).or_insert(dependency);
        table(&mut manifest, "dev-dependencies")?
            .extend(table(&mut other, "dev-dependencies")?.clone());
        for example in other.get("example").and_then(Value::as_array).into_iter().flatten() {
            let example = example["name"].as_str().context("an example has no name")?;
            let folder = programs.join("crates").join(&name).join("examples");
            let path = [format!("{example}.rs"), format!("{example}/main.rs")]
                .map(|file| folder.join(file))
                .into_iter()
                .find(|path| path.exists())
                .with_context(|| format!("the example {example} has no source"))?;
            let path = path.display().to_string();
            examples.push(toml::toml! { name = example path = path test = true });
        }
    }
    let tests = manifest.entry("test").or_insert_with(|| Value::Array(Vec::new()));
    let tests = tests.as_array_mut().context("`test` is not a list")?;
    tests.extend(not_run.iter().map(|&suite| toml::toml! { name = suite test = false }.into()));
    manifest.insert("example".into(), examples.into());
    table(&mut workspace, "workspace")?
        .insert("members".into(), vec![home.display().to_string()].into());
    write_if_changed(&programs.join("Cargo.toml"), workspace.to_string().as_bytes())?;
    write_if_changed(&programs.join(&home).join("Cargo.toml"), manifest.to_string().as_bytes())?;
    let library = fs::read_to_string(release.join(&home).join("src/lib.rs"))? + &docs;
    write_if_changed(&programs.join(&home).join("src/lib.rs"), library.as_bytes())?;
    // The same versions as the checkout's, so that their builds are shared.
    fs::copy(root().join("Cargo.lock"), programs.join("Cargo.lock"))?;
    Ok(())
}

/// An empty module, named after `path`, whose docs are all doc comments of `source`.
fn doc_examples(source: &str, path: &Path) -> String {
    let comments: String = source
        .lines()
        .map(str::trim_start)
        .filter_map(|line| line.strip_prefix("///").or(line.strip_prefix("//!")))
        .map(|text| format!("///{text}\n"))
        .collect();
    let name = path.to_string_lossy().replace(|letter: char| !letter.is_alphanumeric(), "_");
    if comments.contains("```") {
        format!("{comments}#[cfg(doctest)]\nmod {name} {{}}\n")
    } else {
        String::new()
    }
}

pub fn read_manifest(folder: &Path) -> Result<Table> {
    Ok(fs::read_to_string(folder.join("Cargo.toml"))?.parse()?)
}

pub fn table<'a>(parent: &'a mut Table, name: &str) -> Result<&'a mut Table> {
    let entry = parent.entry(name).or_insert_with(|| Table::new().into());
    entry.as_table_mut().with_context(|| format!("`{name}` is not a table"))
}

pub fn files_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        files.extend(if path.is_dir() { files_below(&path)? } else { vec![path] });
    }
    files.sort();
    Ok(files)
}

/// Cargo rebuilds whatever is newer than its last build, so an unchanged file is left alone.
pub fn write_if_changed(path: &Path, contents: &[u8]) -> Result<()> {
    if fs::read(path).ok().as_deref() != Some(contents) {
        fs::create_dir_all(path.parent().context("a file lies in a folder")?)?;
        fs::write(path, contents)?;
    }
    Ok(())
}
