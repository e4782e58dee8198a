//! Uses the crates as a newcomer would: from a fresh crate outside the checkout.

use crate::tools::{cargo, root, run};
use anyhow::Result;
use std::fs;
use std::path::Path;
use std::process::Command;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Each kind of user, as the example that is its program and the crates that it depends on.
const USERS: [(&str, &str, &[&str]); 3] = [
    ("facade", "crates/ips2ra/examples/quickstart.rs", &["ips4o", "ips2ra"]),
    ("engine", "crates/ips-partition/examples/group_by.rs", &["ips-partition"]),
    ("classifier", "crates/ips2ra/examples/cdf_sort.rs", &["ips2ra"]),
];

fn try_users(folder: &Path, source: &str, patches: &str) -> Result<()> {
    for (name, program, dependencies) in USERS {
        println!("The {name} user, with {source}");
        let user = folder.join(name);
        fs::create_dir_all(user.join("src"))?;
        fs::copy(program, user.join("src/main.rs"))?;
        let dependencies: String =
            dependencies.iter().map(|name| format!("{name} = {{ {source} }}\n")).collect();
        fs::write(
            user.join("Cargo.toml"),
            format!(
                "[package]\nname = '{name}'\nedition = '2024'\n[dependencies]\n{dependencies}{patches}"
            ),
        )?;
        run(cargo()
            .args(["run", "--quiet", "--release", "--target-dir"])
            .arg(folder.join("target"))
            .current_dir(user))?;
    }
    Ok(())
}

/// Builds all targets of the unpacked packages in `folder`, and runs their doc tests.
fn build_contents(folder: &Path, patches: &str) -> Result<()> {
    let workspace = format!("[workspace]\nresolver = '3'\nmembers = ['*-{VERSION}']\n{patches}");
    fs::write(folder.join("Cargo.toml"), workspace)?;
    for arguments in [["check", "--all-targets"], ["test", "--doc"]] {
        run(cargo().args(arguments).args(["--workspace", "--quiet"]).current_dir(folder))?;
    }
    Ok(())
}

pub fn check() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let packaged = folder.path().join("package");
    // The first two would need MPI and all of arrow, and the others are not published.
    let left_out = [
        "ips-mpi",
        "ips-arrow",
        "ips-c",
        "ips-python",
        "ips-testkit",
        "ips-wrapper-tests",
        "ips-benches",
        "xtask",
    ];
    run(cargo()
        .args(["package", "--workspace", "--allow-dirty", "--no-verify"])
        .args(left_out.map(|name| ["--exclude", name]).as_flattened())
        .arg("--target-dir")
        .arg(folder.path()))?;

    let mut patches = String::from("[patch.crates-io]\n");
    for archive in fs::read_dir(&packaged)? {
        let archive = archive?.file_name();
        if let Some(name) = archive.to_string_lossy().strip_suffix(&format!("-{VERSION}.crate")) {
            run(Command::new("tar").arg("xzf").arg(&archive).current_dir(&packaged))?;
            patches +=
                &format!("{name} = {{ path = '{}/{name}-{VERSION}' }}\n", packaged.display());
        }
    }
    build_contents(&packaged, &patches)?;
    try_users(&folder.path().join("from-packages"), &format!("version = '={VERSION}'"), &patches)?;
    // These see what is committed, not the working tree.
    let git = format!("file://{}", root().display());
    let installed = folder.path().join("installed");
    run(cargo()
        .args(["install", "--quiet", "--debug", "--git", &git, "ips-sort", "--root"])
        .arg(&installed))?;
    run(Command::new(installed.join("bin/ips-sort")).arg("--version"))?;
    try_users(&folder.path().join("from-git"), &format!("git = 'file://{}'", root().display()), "")
}
