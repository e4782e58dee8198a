//! Streams, outputs and failures: no data is lost.

use crate::{Ending, Folder, PROGRAM};
use nix::sys::signal::{Signal, kill};
use std::fs;
use std::time::Instant;

/// About one byte in sixteen ends a line.
fn random_bytes(len: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..len).map(|_| rng.u8(..16)).collect()
}

fn sorted(flags: &str, data: &[u8]) -> Vec<u8> {
    let folder = Folder::with(data);
    assert_eq!(
        (folder.sort(&format!("{flags} -o a a")), folder.file_count()),
        (Ending::success(""), 1)
    );
    folder.read("a")
}

#[test]
fn lines_sort_as_bytes() {
    assert_eq!(sorted("", b""), b"");
    assert_eq!(sorted("", b"b\r\n\n\xff\na\0\nB\na"), b"\nB\na\na\0\nb\r\n\xff\n");
}

#[test]
fn records_of_any_size() {
    for (size, count) in [(1, 0), (1, 900), (3, 400_000), (8, 90_000), (100, 30_000), (300_000, 9)]
    {
        let bytes = random_bytes(size * count);
        let mut records: Vec<_> = bytes.chunks(size).collect();
        records.sort();
        assert!(sorted(&format!("--record-size {size}"), &bytes) == records.concat());
        records.dedup();
        records.reverse();
        assert!(sorted(&format!("--record-size {size} -ru -S4M"), &bytes) == records.concat());
    }
}

#[test]
fn streams_and_other_outputs_leave_the_input_alone() {
    for flags in ["", "--record-size 2"] {
        let folder = Folder::with("b\na\n");
        for words in ["-", "/dev/stdin", "/dev/fd/0", "a", "-o /dev/stdout -"] {
            assert_eq!(
                folder.sort(&format!("{flags} {words}")),
                Ending::success("a\nb\n"),
                "{words}"
            );
        }
        assert_eq!(folder.sort(&format!("{flags} -o new a")), Ending::success(""));
        assert_eq!([folder.read("a"), folder.read("new")], [b"b\na\n", b"a\nb\n"]);
        assert_eq!(folder.sort(&format!("{flags} -o a -")), Ending::success(""));
        assert_eq!(folder.read("a"), b"a\nb\n");
    }
}

#[test]
fn an_input_may_be_the_output() {
    let folder = Folder::new();
    for script in [
        "\"$0\" -o a a b",
        "\"$0\" -m -o a a b",
        "\"$0\" -m -o /dev/fd/3 a b 3>>a",
        "\"$0\" -u -o /dev/fd/3 a b b 3<>a",
    ] {
        assert_eq!(folder.write("a", "1\n3\n").write("b", "2").shell(script).code, Some(0));
        assert_eq!(folder.read("a"), b"1\n2\n3\n", "{script}");
    }
}

#[test]
fn a_merge_knows_its_output_under_any_name() {
    let lines = String::from_iter((100_000..400_000).map(|number| format!("{number}\n")));
    let merged = format!("0\n{lines}");
    for (output, expected) in [
        (">> link", format!("{lines}{merged}")),
        ("-o /dev/fd/3 3<>link", merged.clone()),
        ("-o link", merged),
    ] {
        let folder = Folder::with(&lines);
        folder.write("b", "0\n");
        // The limit ends a merge that reads its own output.
        let ending = folder.shell(&format!("ln a link; ulimit -f 20000; \"$0\" -m a b {output}"));
        assert!(
            ending == Ending::success("") && folder.read("a") == expected.as_bytes(),
            "{output}"
        );
    }
}

#[test]
fn a_closed_stream_is_an_error() {
    let folder = Folder::with("b\na\n");
    for (words, cause) in [
        ("-o a <&-", "standard input is closed"),
        ("-o a /dev/stdin <&-", "cannot read /dev/stdin"),
        ("a >&-", "standard output is closed"),
        ("-o /dev/stdout a >&-", "cannot write /dev/stdout"),
    ] {
        folder.shell(&format!("\"$0\" {words}")).assert_refusal(&[cause]);
        assert_eq!(folder.read("a"), b"b\na\n");
    }
    assert_eq!(folder.shell("\"$0\" -o a a <&- >&-"), Ending::success(""));
    assert_eq!(folder.read("a"), b"a\nb\n");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let ending = Folder::new().shell("seq 300000 | \"$0\" -rn | head -1; exit ${PIPESTATUS[1]}");
    assert_eq!(ending, Ending { code: Some(141), ..Ending::success("300000\n") });
}

#[test]
fn errors_are_clear_and_change_nothing() {
    let data = random_bytes(3_000_001);
    // A limit on the size of files stands in for a full disk.
    let full = "trap '' XFSZ; ulimit -f 16;";
    for (setup, words, cause) in [
        ("", "--record-size 2 -o a a", "3000001 bytes are not a multiple of the record size 2"),
        ("", "--record-size 0 -o a a", "invalid value '0'"),
        ("", "-o a a missing", "cannot read missing: "),
        ("", "-o missing/new a", "cannot write missing/new: "),
        ("", "-o a .", "Is a directory"),
        ("", "-o new/ a", "cannot write new/: "),
        ("", "-o new/. a", "cannot write new/.: "),
        ("", "-o a/ a", "cannot write a/: "),
        ("", "-o a a/", "Not a directory"),
        ("", "-S lots -o a a", "no size"),
        (
            "",
            "-S4M -o a /dev/zero",
            "line 1 is longer than the memory budget of 4194304 bytes; raise -S",
        ),
        ("", "-S4M -T missing -o a a", "cannot use a temporary file in missing: "),
        ("", "--csv --by x:number -o a a", "a: "),
        (full, "-S4M -T . -o a a", "temporary file in .: File too large"),
        (full, "-o a a", "cannot write a: File too large"),
        (full, "--record-size 853 -o a a", "File too large"),
    ] {
        let folder = Folder::with(&data);
        folder.shell(&format!("{setup} \"$0\" {words}")).assert_refusal(&[cause]);
        assert!(folder.read("a") == data && folder.file_count() == 1, "{words}");
    }
}

#[test]
fn after_a_signal_the_file_is_as_it_was_or_sorted() {
    const MOMENTS: u32 = 8;
    let data = random_bytes(8 << 20);
    for (flags, is_linked) in
        [("", false), ("--record-size 8", false), ("-S4M -T .", false), ("", true)]
    {
        let start = Instant::now();
        let expected = sorted(flags, &data);
        let duration = start.elapsed();
        let mut interrupted = 0;
        let signals = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGKILL].into_iter().cycle();
        for (moment, signal) in (0..MOMENTS).zip(signals) {
            let folder = Folder::with(&data);
            if is_linked {
                fs::hard_link(folder.path("a"), folder.path("link")).unwrap();
            }
            let mut child = folder
                .command(PROGRAM)
                .args(flags.split_whitespace())
                .args(["-o", "a"])
                .spawn()
                .unwrap();
            std::thread::sleep(duration * moment / MOMENTS);
            kill(nix::unistd::Pid::from_raw(child.id().cast_signed()), signal).unwrap();
            interrupted += usize::from(!child.wait().unwrap().success());

            // Nothing holds back SIGKILL. It can leave the complete result under a name of its own.
            let paths = fs::read_dir(&folder.root).unwrap().map(|entry| entry.unwrap().path());
            let left: Vec<_> =
                paths.filter(|path| !path.ends_with("a") && !path.ends_with("link")).collect();
            assert!(
                left.iter()
                    .all(|path| signal == Signal::SIGKILL && fs::read(path).unwrap() == expected)
            );
            let now = folder.read("a");
            assert!(
                now == data || now == expected || is_linked && !left.is_empty(),
                "{signal} at moment {moment}"
            );
        }
        assert!(interrupted > 0);
    }
}
