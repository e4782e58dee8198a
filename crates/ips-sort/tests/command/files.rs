//! The program as its users run it. Each run is a child process, which starts in the test `child`.

#[cfg(target_os = "linux")]
mod access;

use nix::sys::signal::{Signal, kill};
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

const ARGUMENTS: &str = "SORT_FILE_ARGUMENTS";
/// With this variable set, the program runs as a user without privileges.
const AS_NOBODY: &str = "SORT_FILE_AS_NOBODY";
const NOBODY: u32 = 65534;

fn become_nobody() {
    #[cfg(target_os = "linux")]
    nix::unistd::setgroups(&[]).unwrap();
    nix::unistd::setgid(NOBODY.into()).unwrap();
    nix::unistd::setuid(NOBODY.into()).unwrap();
}

#[test]
#[ignore = "the other tests start it"]
fn child() {
    let Ok(arguments) = std::env::var(ARGUMENTS) else { return };
    // The harness has printed to standard output, so the program gets a file of its own for that.
    let output = fs::File::create("../stdout").unwrap();
    nix::unistd::dup2_stdout(output).unwrap();
    if std::env::var_os(AS_NOBODY).is_some() {
        become_nobody();
    }
    let words = ["sort_file"].into_iter().chain(arguments.split_whitespace());
    std::process::exit(crate::run(words.map(Into::into)).into());
}

/// A folder that holds the file `data`.
struct Folder(tempfile::TempDir);

#[derive(Debug, PartialEq)]
struct Ending {
    code: Option<i32>,
    stdout: Vec<u8>,
    stderr: String,
}

fn success(stdout: &[u8]) -> Ending {
    Ending { code: Some(0), stdout: stdout.into(), stderr: String::new() }
}

impl Folder {
    fn with(data: &[u8]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::create_dir(folder.path("")).unwrap();
        fs::write(folder.path("data"), data).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("files").join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        fs::read_dir(self.path("")).unwrap().count()
    }

    /// The shell runs `setup` first. Standard input is `data`.
    fn command(&self, setup: &str, arguments: &str) -> Command {
        let script = format!(
            "{setup} exec \"$0\" --exact tests::child --ignored --nocapture <data >/dev/null"
        );
        let mut command = Command::new("sh");
        command.args(["-c", &script]).arg(std::env::current_exe().unwrap());
        command.env(ARGUMENTS, arguments).current_dir(self.path(""));
        command
    }

    fn run_after(&self, setup: &str, arguments: &str) -> Ending {
        let output = self.command(setup, arguments).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Ending { code: output.status.code(), stdout: self.read("../stdout"), stderr }
    }

    fn run(&self, arguments: &str) -> Ending {
        self.run_after("", arguments)
    }
}

fn sorted(flags: &str, data: &[u8]) -> Vec<u8> {
    let folder = Folder::with(data);
    assert_eq!((folder.run(&format!("{flags} data")), folder.file_count()), (success(b""), 1));
    folder.read("data")
}

fn scramble(index: usize) -> u32 {
    (index as u32).wrapping_mul(0x9e37_79b1).rotate_left(11).wrapping_mul(0x85eb_ca6b)
}

/// About one byte in sixteen ends a line.
fn random_bytes(len: usize) -> Vec<u8> {
    (0..len).map(|index| (scramble(index) >> 28) as u8).collect()
}

#[test]
fn lines_sort_as_bytes() {
    assert_eq!(sorted("", b""), b"");
    assert_eq!(sorted("", b"b\r\n\n\xff\na\0\nB\na"), b"\nB\na\na\0\nb\r\n\xff\n");
}

#[test]
#[ignore = "needs the word list of the package wamerican-insane"]
fn a_shuffled_word_list_sorts_as_the_sort_command_does() {
    const WORDS: &str = "/usr/share/dict/american-english-insane";
    let text = fs::read(WORDS).unwrap();
    let mut lines: Vec<_> = text.split_inclusive(|&byte| byte == b'\n').collect();
    (1..lines.len()).for_each(|index| lines.swap(index, scramble(index) as usize % (index + 1)));
    let expected = Command::new("sort").arg(WORDS).env("LC_ALL", "C").output().unwrap();
    assert!(sorted("", &lines.concat()) == expected.stdout);
}

#[test]
fn records_of_any_size() {
    for (size, count) in [(1, 0), (1, 900), (7, 900), (8, 90_000), (100, 30_000)] {
        let bytes = random_bytes(size * count);
        let mut records: Vec<_> = bytes.chunks(size).collect();
        records.sort();
        assert!(sorted(&format!("--record-size {size}"), &bytes) == records.concat());
    }
}

#[test]
fn any_bytes_at_any_budget_sort_as_the_sort_command_does() {
    let mut data = random_bytes(1 << 20);
    // One line crosses several buffers of the input, and the last has no end.
    data.extend([b'x'; 600_000].into_iter().chain(*b"\n\xff"));
    let folder = Folder::with(&data);
    for unique in [None, Some("-u")] {
        let mut peer = Command::new("sort");
        let expected = peer.args(unique).arg(folder.path("data")).env("LC_ALL", "C").output();
        let expected = expected.unwrap().stdout;
        for memory in ["", "--memory 1M --temp-dir ."] {
            assert!(sorted(&format!("{memory} {}", unique.unwrap_or("")), &data) == expected);
        }
    }
}

#[test]
fn unique_records_within_a_budget() {
    let bytes = random_bytes(300_000);
    let records = std::collections::BTreeSet::from_iter(bytes.chunks(3));
    assert!(sorted("--record-size 3 --memory 20k -u", &bytes) == Vec::from_iter(records).concat());
}

#[test]
fn streams_and_other_outputs_leave_the_input_alone() {
    for flags in ["", "--record-size 2"] {
        let folder = Folder::with(b"b\na\n");
        for arguments in ["-", "/dev/stdin", "/dev/fd/0", "-o - data", "-o /dev/stdout -"] {
            assert_eq!(
                folder.run(&format!("{flags} {arguments}")),
                success(b"a\nb\n"),
                "{arguments}"
            );
        }
        assert_eq!(folder.run(&format!("{flags} -o new data")), success(b""));
        assert_eq!([folder.read("data"), folder.read("new")], [b"b\na\n", b"a\nb\n"]);
        assert_eq!(folder.run(&format!("{flags} -o data -")), success(b""));
        assert_eq!(folder.read("data"), b"a\nb\n");
    }
}

#[test]
fn a_file_behind_a_descriptor_is_emptied_once_the_input_is_read() {
    let folder = Folder::with(b"b\na\na\n");
    assert_eq!(folder.run_after("exec 3<>data;", "-u -o /dev/fd/3 data"), success(b""));
    assert_eq!(folder.read("data"), b"a\nb\n");
}

#[cfg(target_os = "linux")]
#[test]
fn one_end_of_input_from_a_terminal_is_enough() {
    for flags in ["", "--record-size 2"] {
        let (folder, terminal) = (Folder::with(b""), nix::pty::openpty(None, None).unwrap());
        nix::unistd::write(&terminal.master, b"b\na\n\x04").unwrap();
        let name = nix::unistd::ttyname(&terminal.slave).unwrap();
        let mut child = folder.command("", &format!("{flags} {}", name.display())).spawn().unwrap();
        let wait = |_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            child.try_wait().unwrap()
        };
        let status = (0..3000).find_map(wait);
        let _ = (child.kill(), child.wait());
        assert!(status.is_some_and(|status| status.success()));
        assert_eq!(folder.read("../stdout"), b"a\nb\n");
    }
}

#[test]
fn a_small_file_needs_little_of_a_large_budget() {
    let folder = Folder::with(b"b\na\n");
    for arguments in ["--memory 2G -o - data", "--memory 2G --record-size 2 -", "-"] {
        assert_eq!(folder.run_after("ulimit -v 1000000;", arguments), success(b"a\nb\n"));
    }
}

#[test]
fn help_is_no_error() {
    let ending = Folder::with(b"").run("--help");
    assert_eq!(ending.code, Some(0));
    assert!(String::from_utf8(ending.stdout).unwrap().contains("--record-size <N>"));
}

#[test]
fn errors_are_clear_and_change_nothing() {
    let data = random_bytes(100_001);
    // A limit on the size of files stands in for a full disk.
    let full = "trap '' XFSZ; ulimit -f 16;";
    for (setup, arguments, cause) in [
        ("", "--record-size 2 data", "100001 bytes are not a multiple of the record size 2"),
        ("", "--record-size 0 data", "not a positive number"),
        ("", "missing.txt", "cannot sort missing.txt: "),
        ("", "-o missing/new data", "cannot write missing/new: "),
        ("", ".", "Is a directory"),
        ("", "-o new/ data", "cannot write new/: "),
        ("", "-o new/. data", "cannot write new/.: "),
        ("", "-o data/ data", "cannot write data/: "),
        ("", "data/", "Not a directory"),
        ("", "", "Usage: sort_file"),
        ("", "--memory lots data", "`lots` is not a positive size"),
        ("", "--memory 20 data", "more than the memory budget of 20"),
        ("", "--memory 1k --record-size 999999 data", "a record is longer than the memory budget"),
        ("", "--memory 50k --temp-dir missing data", "cannot use a temporary file in missing: "),
        (full, "--memory 50k --temp-dir . data", "temporary file in .: File too large"),
        (full, "data", "File too large"),
        (full, "--record-size 11 data", "File too large"),
    ] {
        let folder = Folder::with(&data);
        let ending = folder.run_after(setup, arguments);
        assert!(ending.code == Some(1) && ending.stderr.contains(cause), "{ending:?}");
        assert!(folder.read("data") == data && folder.file_count() == 1, "{arguments}");
    }
}

#[test]
fn after_a_signal_the_file_is_as_it_was_or_sorted() {
    const MOMENTS: u32 = 8;
    let data = random_bytes(8 << 20);
    for flags in ["", "--record-size 8", "--memory 4M --temp-dir ."] {
        let start = Instant::now();
        let (expected, mut interrupted) = (sorted(flags, &data), 0);
        let duration = start.elapsed();
        let signals = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGKILL].into_iter().cycle();
        for (moment, signal) in (0..MOMENTS).zip(signals) {
            let folder = Folder::with(&data);
            let mut child = folder.command("", &format!("{flags} data")).spawn().unwrap();
            std::thread::sleep(duration * moment / MOMENTS);
            kill(nix::unistd::Pid::from_raw(child.id().cast_signed()), signal).unwrap();
            interrupted += usize::from(!child.wait().unwrap().success());
            let now = folder.read("data");
            assert!(now == data || now == expected, "{signal} at moment {moment}");
            // Nothing holds back SIGKILL, and the harness has a thread that takes the others. Only
            // between the last two system calls can that leave a file, which is then complete.
            let mut names = fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap());
            assert!(
                names.all(|entry| entry.file_name() == "data"
                    || fs::read(entry.path()).unwrap() == expected)
            );
        }
        assert!(interrupted > 0);
    }
}

#[test]
fn the_file_keeps_its_mode_its_owner_and_its_symbolic_links() {
    let folder = Folder::with(b"b\na\n");
    // Only root can give a file away. For any other user it stays their own.
    let _ = std::os::unix::fs::chown(folder.path("data"), Some(1234), Some(5678));
    fs::set_permissions(folder.path("data"), fs::Permissions::from_mode(0o640)).unwrap();
    std::os::unix::fs::symlink("data", folder.path("link")).unwrap();
    let identity = || {
        fs::metadata(folder.path("data")).map(|file| (file.mode(), file.uid(), file.gid())).unwrap()
    };
    let before = identity();
    assert_eq!(folder.run("link"), success(b""));
    assert_eq!((folder.read("data"), identity()), (b"a\nb\n".into(), before));
    assert!(folder.path("link").is_symlink());
}

#[test]
fn parting_from_hard_links_is_reported() {
    let folder = Folder::with(b"b\na\n");
    fs::hard_link(folder.path("data"), folder.path("other")).unwrap();
    let ending = folder.run("data");
    assert!(ending.code == Some(0) && ending.stderr.contains("1 other hard link"), "{ending:?}");
    assert_eq!([folder.read("data"), folder.read("other")], [b"a\nb\n", b"b\na\n"]);
}
