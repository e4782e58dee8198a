//! The program `ips-sort`, as its users run it.
#![cfg(unix)]

mod csv;
mod gnu;

use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_ips-sort");

#[derive(Debug, PartialEq)]
struct Ending {
    code: Option<i32>,
    stdout: Vec<u8>,
    stderr: String,
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
        self
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    /// Standard input is the file `a`, if there is one.
    fn run(&self, program: &str, words: &[impl AsRef<std::ffi::OsStr>]) -> Ending {
        let stdin = std::fs::File::open(self.0.path().join("a")).map_or(Stdio::null(), Stdio::from);
        let output = Command::new(program)
            .args(words)
            .env("LC_ALL", "C")
            .stdin(stdin)
            .current_dir(&self.0)
            .output()
            .unwrap();
        Ending {
            code: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    /// Runs a shell `script` in which `$0` is the program.
    fn shell(&self, script: &str) -> Ending {
        self.run("bash", &["-c", script, PROGRAM])
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let ending = Folder::new().shell("seq 300000 | \"$0\" -rn | head -1; exit ${PIPESTATUS[1]}");
    assert_eq!(
        ending,
        Ending { code: Some(141), stdout: b"300000\n".into(), stderr: String::new() }
    );
}

#[test]
fn a_failure_leaves_the_output_as_it_was() {
    let folder = Folder::new();
    for script in [
        "\"$0\" -o a a missing",
        "trap '' XFSZ; ulimit -f 8; seq 9000 | \"$0\" -o a",
        "trap '' XFSZ; ulimit -f 600; seq 900000 | \"$0\" -o a",
        "\"$0\" --csv --by x:number -o a a",
    ] {
        let ending = folder.write("a", "x\nb\na\n").shell(script);
        assert!(ending.code == Some(2) && folder.read("a") == b"x\nb\na\n", "{ending:?}");
        assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 1);
    }
}

#[test]
fn an_input_may_be_the_output() {
    let folder = Folder::new();
    for script in ["\"$0\" -o a a b", "\"$0\" -m -o a a b", "\"$0\" -m -o /dev/fd/3 a b 3>>a"] {
        assert_eq!(folder.write("a", "1\n3\n").write("b", "2").shell(script).code, Some(0));
        assert_eq!(folder.read("a"), b"1\n2\n3\n", "{script}");
    }
}

#[test]
fn other_flags_are_refused_by_name() {
    for (flag, cause) in [
        ("-R", "-R"),
        ("--debug", "--debug"),
        ("-k1R", "`R`"),
        ("--by=x", "--csv"),
        ("--csv", "--by"),
    ] {
        let ending = Folder::new().run(PROGRAM, &[flag]);
        assert!(ending.code == Some(2) && ending.stderr.contains(cause), "{ending:?}");
    }
}

#[test]
fn it_describes_itself() {
    for (flag, text) in [
        ("--help", "by bytes in every locale"),
        ("--man", ".TH ips-sort"),
        ("--completions=zsh", "--files0-from"),
    ] {
        assert!(
            String::from_utf8(Folder::new().run(PROGRAM, &[flag]).stdout).unwrap().contains(text),
            "{flag}"
        );
    }
}
