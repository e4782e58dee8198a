//! Memory, threads and terminals.

use crate::{Ending, Folder, PROGRAM};
use nix::pty::{OpenptyResult, Winsize, openpty};
use std::fs::File;
use std::io::{Read, Write};
use std::process::Stdio;
use std::time::Duration;

const MIB: usize = 1 << 20;

/// The most memory that the program has had once it writes to a pipe, which it cannot finish before we read that.
fn peak_and_output(folder: &Folder, words: &str) -> (usize, Vec<u8>) {
    let mut child = folder
        .command(PROGRAM)
        .args(words.split_whitespace())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut pipe = child.stdout.take().unwrap();
    let mut output = Vec::new();
    let mut peak = 0;
    while (&mut pipe).take(MIB as u64).read_to_end(&mut output).unwrap() > 0 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        peak = kib.map_or(peak, |kib| kib.trim().parse::<usize>().unwrap() << 10);
    }
    assert!(child.wait().unwrap().success() && peak > 0, "{words}");
    (peak, output)
}

#[test]
fn the_budget_is_a_bound_with_lines_of_any_length() {
    for (budget, long_len, flags) in [
        (32, 15_000_000, ""),
        (32, 31_000_000, "-f"),
        (4, 3_000_000, "-f"),
        (4, 1_000_000, "-V"),
        (16, 300_000, ""),
    ] {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut lines = Vec::new();
        for _ in 0..(3 * budget * MIB / long_len / 2).max(2) {
            lines.extend((0..long_len / 40).map(|_| format!("{:019}\n", rng.u64(..1 << 63))));
            lines.push(format!("9{}{}\n", "9".repeat(long_len), rng.u8(..10)));
        }
        let folder = Folder::with(lines.concat());
        let (peak, output) = peak_and_output(&folder, &format!("-S{budget}M {flags}"));
        assert!(peak <= (budget + 16) * MIB, "{} MiB in {budget} with {flags}", peak / MIB);
        lines.sort();
        assert!(output == lines.concat().as_bytes());
    }
}

#[test]
fn a_small_file_needs_little_of_a_large_budget() {
    for words in ["-S2G", "-S2G --record-size 2", ""] {
        let ending = Folder::with("b\na\n").shell(&format!("ulimit -v 1000000; \"$0\" {words}"));
        assert_eq!(ending, Ending::success("a\nb\n"));
    }
}

#[test]
fn it_sorts_when_no_thread_can_start() {
    let script = "seq 400000 | RUST_MIN_STACK=4611686018427387904 \"$0\" -S4M -rn -o a && seq 400000 -1 1 | cmp - a";
    assert_eq!(Folder::new().shell(script), Ending::success(""));
}

fn terminal() -> OpenptyResult {
    openpty(&Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap()
}

#[test]
fn one_end_of_input_from_a_terminal_is_enough() {
    for flags in ["", "--record-size 2", "--csv --by 1 --header-line 0"] {
        let terminal = terminal();
        nix::unistd::write(&terminal.master, b"b\na\n\x04").unwrap();
        let name = nix::unistd::ttyname(&terminal.slave).unwrap();
        let ending = Folder::new().shell(&format!("timeout 30 \"$0\" {flags} {}", name.display()));
        assert_eq!(ending, Ending::success("a\nb\n"));
    }
}

#[test]
fn slow_work_shows_a_bar_on_a_terminal_and_clears_it() {
    for (pause, shows_bar) in [(Duration::from_millis(1500), true), (Duration::ZERO, false)] {
        let terminal = terminal();
        let folder = Folder::new();
        let mut command = folder.command(PROGRAM);
        command.args(["-o", "a"]).env("TERM", "xterm").stdin(Stdio::piped()).stderr(terminal.slave);
        let mut child = command.spawn().unwrap();
        drop(command);
        let mut input = child.stdin.take().unwrap();
        input.write_all(b"b\n").unwrap();
        std::thread::sleep(pause);
        input.write_all(b"a\n").unwrap();
        drop(input);
        assert!(child.wait().unwrap().success() && folder.read("a") == b"a\nb\n");

        // A terminal that nobody has open any more ends with an error.
        let mut screen = Vec::new();
        let _ = File::from(terminal.master).read_to_end(&mut screen);
        let screen = String::from_utf8_lossy(&screen);
        let is_erased = screen.ends_with("\x1b[2K");
        assert!(
            if shows_bar {
                screen.contains("reading") && is_erased
            } else {
                screen.is_empty() || is_erased
            },
            "{screen:?}"
        );
    }
}
