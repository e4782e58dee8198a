//! The program `ips-sort`, as its users run it.
#![cfg(unix)]

#[cfg(target_os = "linux")]
mod access;
mod csv;
mod dialects;
mod exports;
mod files;
mod gnu;
#[cfg(target_os = "linux")]
mod resources;

use std::path::PathBuf;
use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_ips-sort");

#[derive(Debug, PartialEq)]
struct Ending {
    code: Option<i32>,
    stdout: Vec<u8>,
    stderr: String,
}

impl Ending {
    fn success(stdout: impl AsRef<[u8]>) -> Self {
        Self { code: Some(0), stdout: stdout.as_ref().into(), stderr: String::new() }
    }

    /// Checks that it is an error without output, whose message has all `parts`.
    #[track_caller]
    fn assert_refusal(&self, parts: &[&str]) {
        let has_parts = parts.iter().all(|part| self.stderr.contains(part));
        let stdout = String::from_utf8_lossy(&self.stdout[..self.stdout.len().min(200)]);
        assert!(
            self.code == Some(2) && self.stdout.is_empty() && has_parts,
            "{parts:?}: {:?}, {stdout:?}, {}",
            self.code,
            self.stderr
        );
    }
}

struct Folder {
    root: tempfile::TempDir,
    locale: &'static str,
}

impl Folder {
    fn new() -> Self {
        Self { root: tempfile::tempdir().unwrap(), locale: "C" }
    }

    /// A folder with the file `a`.
    fn with(bytes: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("a", bytes);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        std::fs::read_dir(&self.root).unwrap().count()
    }

    /// Standard input is the file `a`, if there is one.
    fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let stdin = std::fs::File::open(self.path("a")).map_or(Stdio::null(), Stdio::from);
        let mut command = Command::new(program);
        command.env("LC_ALL", self.locale).env("LOCPATH", self.root.path()).env("LANGUAGE", "en");
        command.stdin(stdin).current_dir(&self.root);
        command
    }

    fn run(&self, program: &str, words: &[impl AsRef<std::ffi::OsStr>]) -> Ending {
        ending_of(self.command(program).args(words))
    }

    /// Runs the program with the `words` that spaces separate.
    fn sort(&self, words: &str) -> Ending {
        self.run(PROGRAM, &Vec::from_iter(words.split(' ').filter(|word| !word.is_empty())))
    }

    /// Runs a shell `script` in which `$0` is the program.
    fn shell(&self, script: &str) -> Ending {
        self.run("bash", &["-c", script, PROGRAM])
    }
}

fn ending_of(command: &mut Command) -> Ending {
    let output = command.output().unwrap();
    Ending {
        code: output.status.code(),
        stdout: output.stdout,
        stderr: String::from_utf8_lossy(&output.stderr).into(),
    }
}

#[test]
fn a_flag_at_fault_is_named_alone() {
    for (words, cause) in [
        ("--debug", "--debug"),
        ("-k1X", "`X`"),
        ("--by=x", "--by needs --csv"),
        ("--csv", "--csv needs --by"),
        ("--csv --by x -n", "ips-sort: -n is for lines, and does not go with --csv\n"),
        ("--record-size 4 -k2", "ips-sort: -k is for lines, and does not go with --record-size\n"),
    ] {
        Folder::new().sort(words).assert_refusal(&[cause]);
    }
}

#[test]
fn it_describes_itself() {
    for (flag, text) in [
        ("--help", "--record-size <N>"),
        ("--man", ".TH ips-sort"),
        ("--completions=zsh", "--files0-from"),
    ] {
        let ending = Folder::new().sort(flag);
        assert!(
            ending.code == Some(0) && String::from_utf8(ending.stdout).unwrap().contains(text),
            "{flag}"
        );
    }
}
