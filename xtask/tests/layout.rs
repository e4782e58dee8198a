//! The rules of the repository.

use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

/// A crate depends only on rows above its own.
const ROWS: [&[&str]; 17] = [
    &["ips-core", "ips-derive", "ips-encode"],
    &["ips-classify"],
    &["ips-permute"],
    &["ips-cleanup"],
    &["ips-sched"],
    &["ips-simd"],
    &["ips-numbers"],
    &["ips-leaf"],
    &["ips-partition"],
    &["ips-plan"],
    &["ips-runs"],
    &["ips-recursion"],
    &["ips-driver"],
    &["ips4o", "ips2ra", "ps4o"],
    &["ips-arrow", "ips-external", "ips-mpi"],
    &["ips-c", "ips-python", "ips-sort"],
    &["ips-testkit"],
];

/// The row of the façades.
const FACADES: usize = 13;

/// These reach their users in other ways than through a registry, or not at all.
const UNPUBLISHED: [&str; 3] = ["ips-c", "ips-python", "ips-testkit"];

/// What a crate must not know, even though it lies above.
const STRANGERS: [(&str, &[&str]); 10] = [
    ("ips-permute", &["ips-classify"]),
    ("ips-cleanup", &["ips-classify", "ips-permute"]),
    ("ips-sched", &["ips-classify", "ips-permute", "ips-cleanup"]),
    ("ips-simd", &["ips-permute", "ips-cleanup", "ips-sched"]),
    ("ips-numbers", &["ips-permute", "ips-cleanup", "ips-sched"]),
    ("ips-leaf", &["ips-permute", "ips-cleanup", "ips-sched"]),
    ("ips-partition", &["ips-simd", "ips-leaf"]),
    ("ips-runs", &["ips-numbers", "ips-leaf"]),
    ("ips-plan", &["ips-numbers", "ips-leaf", "ips-partition", "ips-sched"]),
    ("ips-recursion", &["ips-plan", "ips-runs"]),
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn cargo(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(root()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// All that `package` needs at run time, itself included.
fn tree(package: &str) -> BTreeSet<String> {
    let tree = cargo(&["tree", "--package", package, "--edges", "normal", "--prefix", "none"]);
    tree.lines().map(|line| line.split(' ').next().unwrap().into()).collect()
}

fn row(name: &str) -> Option<usize> {
    ROWS.iter().position(|row| row.contains(&name))
}

#[test]
fn crates_depend_only_on_rows_above() {
    for folder in fs::read_dir(root().join("crates")).unwrap() {
        let name = folder.unwrap().file_name().into_string().unwrap();
        let own = row(&name).unwrap_or_else(|| panic!("{name} has no row"));
        let strangers = STRANGERS
            .iter()
            .find(|(known, _)| *known == name)
            .map_or(&[][..], |(_, strangers)| strangers);
        for dependency in tree(&name).iter().filter(|&dependency| *dependency != name) {
            assert!(
                row(dependency) < Some(own) && !strangers.contains(&&**dependency),
                "{name} depends on {dependency}"
            );
        }
    }
}

#[test]
fn the_default_members_are_all_crates_that_need_only_rust() {
    let metadata = cargo(&["metadata", "--no-deps", "--format-version", "1"]);
    let metadata = serde_json::from_str::<Value>(&metadata).unwrap();
    let defaults = metadata["workspace_default_members"].as_array().unwrap();
    let packages = metadata["packages"].as_array().unwrap().iter();
    let others = packages.filter(|package| !defaults.contains(&package["id"]));
    let others: BTreeSet<_> = others.map(|package| package["name"].as_str().unwrap()).collect();
    assert_eq!(others, ["ips-arrow", "ips-benches", "ips-c", "ips-mpi", "ips-python"].into());
}

#[test]
fn facades_are_safe_and_light() {
    for facade in ROWS[FACADES] {
        assert!(
            fs::read_to_string(root().join("crates").join(facade).join("src/lib.rs"))
                .unwrap()
                .contains("#![forbid(unsafe_code)]")
        );
        let foreign: Vec<_> = tree(facade).into_iter().filter(|name| row(name).is_none()).collect();
        assert!(foreign.len() <= 11, "{facade} pulls in {foreign:?}");
    }
}

#[test]
fn published_crates_have_their_metadata() {
    let metadata = cargo(&["metadata", "--no-deps", "--format-version", "1"]);
    let metadata = serde_json::from_str::<Value>(&metadata).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let published: Vec<_> =
        packages.iter().filter(|package| package["publish"].is_null()).collect();
    assert_eq!(published.len(), ROWS.concat().len() - UNPUBLISHED.len());
    for package in published {
        assert!(
            ["description", "license", "rust_version"]
                .iter()
                .all(|field| package[field].is_string()),
            "{}",
            package["name"]
        );
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            let path = Path::new(package["manifest_path"].as_str().unwrap()).with_file_name(file);
            assert!(
                fs::metadata(&path).is_ok_and(|file| file.len() > 0),
                "{} is missing",
                path.display()
            );
        }
    }
}

#[test]
fn miri_sees_no_assembly() {
    let sources = Command::new("git")
        .args(["grep", "--files-with-matches", "asm!", "crates"])
        .current_dir(root())
        .output();
    let sources = String::from_utf8(sources.unwrap().stdout).unwrap();
    assert!(!sources.is_empty());
    for path in sources.lines() {
        let text = fs::read_to_string(root().join(path)).unwrap();
        for (at, _) in text.match_indices("asm!") {
            let condition = text[..at].lines().rfind(|line| line.contains("[cfg("));
            assert!(
                condition
                    .is_some_and(|line| line.contains("not(miri)") || line.contains("x86_vectors")),
                "{path}"
            );
        }
    }
}

#[test]
fn the_crates_above_the_facades_use_only_the_public_api() {
    for name in ROWS[FACADES + 1..=FACADES + 2].concat() {
        let search = Command::new("git")
            .args(["grep", "--untracked", "-E", "::internal|ips_(core|classify|driver|sched)"])
            .current_dir(root().join("crates").join(name))
            .output()
            .unwrap();
        assert_eq!(search.status.code(), Some(1), "{}", String::from_utf8_lossy(&search.stdout));
    }
}

/// The code in a file, or in all files of a folder, without tests and comments.
fn code_in(path: &Path) -> String {
    if let Ok(entries) = fs::read_dir(path) {
        return entries.map(|entry| code_in(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.split("#[cfg(test)]").next().unwrap().lines();
    lines.filter(|line| !line.trim().starts_with("//")).collect()
}

/// For each module of the crate in `folder`, the others that it names.
fn imports(folder: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let words = |text: &str| -> Vec<String> {
        text.split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .map(Into::into)
            .collect()
    };
    let root = fs::read_to_string(folder.join("lib.rs")).unwrap_or_default();
    // A name that the root exports stands for the module that defines it.
    let exports = root
        .split("pub use ")
        .skip(1)
        .map(|line| words(line.trim_start_matches("crate::").split(';').next().unwrap()));
    let homes: BTreeMap<_, _> = exports
        .flat_map(|names| names.clone().into_iter().map(move |name| (name, names[0].clone())))
        .collect();
    let paths = fs::read_dir(folder).into_iter().flatten().map(|file| file.unwrap().path());
    let module = |path: std::path::PathBuf| {
        let name = path.file_stem()?.to_str()?.to_owned();
        let code = code_in(&path);
        let named = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
            Some(group) => words(group.split('}').next().unwrap()),
            None => words(rest)[..1].to_vec(),
        });
        let others = named.map(|other| homes.get(&other).cloned().unwrap_or(other));
        Some((name.clone(), others.filter(|other| *other != name).collect()))
    };
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for (name, others) in paths.filter_map(module).filter(|(name, _)| name != "lib") {
        // A module may be a file and a folder.
        imports.entry(name).or_default().extend::<BTreeSet<_>>(others);
    }
    imports
}

#[test]
fn no_crate_has_a_circle_of_imports() {
    let mut modules = 0;
    for folder in fs::read_dir(root().join("crates")).unwrap().map(|folder| folder.unwrap().path())
    {
        let mut left = imports(&folder.join("src"));
        modules += left.len();
        while let Some(lowest) = left
            .keys()
            .find(|&name| !left[name].iter().any(|other| left.contains_key(other)))
            .cloned()
        {
            left.remove(&lowest);
        }
        assert!(left.is_empty(), "in {}: {left:?}", folder.display());
    }
    assert!(modules > 100);
}
