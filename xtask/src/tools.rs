//! Finding and running tools. A missing one is an error that says how to get it.

use anyhow::{Context, Result, bail, ensure};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("it lies in the workspace")
}

pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} ended with {}", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

pub fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}

pub fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
}

pub fn host() -> Result<String> {
    Ok(output(Command::new("rustc").args(["--print", "host-tuple"]))?.trim().into())
}

/// The path of `program`, which Debian's `package` installs.
pub fn program(program: &str, package: &str) -> Result<PathBuf> {
    let found = env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .map(|folder| folder.join(program))
        .find(|path| path.is_file());
    found.with_context(|| format!("`{program}` is missing: apt install {package}"))
}

/// The path of `program` from conda-forge's `package`, which is installed under `target` if it is not there yet.
pub fn conda_program(package: &str, program: &str) -> Result<PathBuf> {
    let folder = root().join("target/conda").join(package.replace('=', "-"));
    let path = folder.join("bin").join(program);
    if !path.exists() {
        let mut install = Command::new("micromamba");
        install.args([
            "create",
            "--yes",
            "--quiet",
            "--override-channels",
            "--channel",
            "conda-forge",
        ]);
        run(install.arg("--prefix").arg(folder).arg(package))
            .with_context(|| format!("cannot install {package}, which needs micromamba"))?;
    }
    Ok(path)
}

/// `PATH` with `folder` in front.
pub fn path_with(folder: &Path) -> Result<OsString> {
    let path = env::var_os("PATH").unwrap_or_default();
    Ok(env::join_paths([folder.into()].into_iter().chain(env::split_paths(&path)))?)
}

/// Runs a cargo command that builds one program, and returns the path of that.
pub fn executable(cargo: &mut Command) -> Result<PathBuf> {
    let messages = output(cargo.arg("--message-format=json-render-diagnostics"))?;
    let path = |line| {
        Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.into())
    };
    messages.lines().rev().find_map(path).context("cargo built no program")
}

/// The last entry of `folder` whose name contains `part`.
pub fn entry(folder: &str, part: &str, package: &str) -> Result<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let found = entries
        .filter(|entry| entry.file_name().to_string_lossy().contains(part))
        .map(|entry| entry.path())
        .max();
    found.with_context(|| format!("there is no `*{part}*` in {folder}: apt install {package}"))
}

pub fn nightly_cargo() -> Result<Command> {
    let nightly = || {
        let mut command = Command::new("rustup");
        command.args(["run", "nightly", "cargo"]);
        command
    };
    ensure!(
        succeeds(nightly().arg("--version")),
        "no nightly toolchain is installed: rustup toolchain install nightly"
    );
    Ok(nightly())
}

/// Debian's cargo, which has the sources to rebuild the standard library.
pub fn cargo_with_std_sources() -> Result<Command> {
    const PACKAGES: &str = "rustc-web cargo-web rust-web-src";
    let cargo = "/usr/bin/cargo";
    let rustc = "/usr/bin/rustc";
    if !Path::new(cargo).exists() || !Path::new(rustc).exists() {
        bail!("Debian's Rust is missing: apt install {PACKAGES}");
    }
    entry("/usr/src", "rustc-", PACKAGES)?;
    let mut command = Command::new(cargo);
    command.env("RUSTC", rustc).env("RUSTC_BOOTSTRAP", "1").env_remove("LD_LIBRARY_PATH");
    Ok(command)
}

/// A folder under `target` that holds the files of `commit`.
pub fn export_commit(commit: &str) -> Result<PathBuf> {
    let hash = output(Command::new("git").args([
        "rev-parse",
        "--verify",
        &format!("{commit}^{{commit}}"),
    ]))
    .with_context(|| format!("git has no commit `{commit}`; a shallow clone must be deepened"))?;
    let commits = root().join("target/commits");
    let folder = commits.join(hash.trim());
    if !folder.exists() {
        fs::create_dir_all(&commits)?;
        // It gets its name only when it is complete.
        let unfinished = tempfile::tempdir_in(&commits)?;
        let archive = unfinished.path().join("tar");
        let files = unfinished.path().join("files");
        fs::create_dir(&files)?;
        run(Command::new("git").args(["archive", hash.trim(), "--output"]).arg(&archive))?;
        run(Command::new("tar").arg("xf").arg(&archive).current_dir(&files))?;
        fs::rename(files, &folder)?;
    }
    Ok(folder)
}
