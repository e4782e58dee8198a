//! The installed GNU `sort` is the specification.

use crate::{Folder, PROGRAM};
use fastrand::Rng;

const PIECES: &[&str] = &[
    "0",
    "1",
    "2",
    "9",
    "10",
    "007",
    "-",
    "-",
    "+",
    ".",
    ".",
    ",",
    ":",
    "=",
    " ",
    " ",
    "  ",
    "\t",
    "\0",
    "\x01",
    "\x0b",
    "\r",
    "é",
    "~",
    "_",
    "a",
    "B",
    "b",
    "e",
    "E3",
    "e-2",
    "K",
    "k",
    "M",
    "m",
    "G",
    "Y",
    "jan",
    "FEB",
    "Dec",
    "inf",
    "0x",
    "fp1",
    ".tar",
    ".gz",
    "-0",
    "1,000",
    "1234567890123456789012345678901234567890",
    "18446744073709551617",
    "18446744073709551616",
    "e99999",
    "e-4940",
    "0000000000000000000000000000000000000000000000000000000000000000",
];

fn text(rng: &mut Rng, lines: usize) -> Vec<u8> {
    let pieces = rng.choose_multiple(PIECES.iter().copied(), [4, 12, 50][lines % 3]);
    let line =
        |_| (0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]).collect::<String>();
    let text = (0..lines).map(line).collect::<Vec<_>>().join("\n");
    (if rng.bool() { text + "\n" } else { text }).into()
}

fn letters(rng: &mut Rng, from: &str, one_in: usize) -> String {
    from.chars().filter(|_| rng.usize(..one_in) == 0).collect()
}

fn flags(rng: &mut Rng) -> Vec<String> {
    let kind = |rng: &mut Rng| {
        letters(rng, "ngV", 9) + &letters(rng, "hMdi", 14) + &letters(rng, "bfr", 5)
    };
    let mut flags: Vec<_> =
        (kind(rng) + &letters(rng, "suz", 5)).chars().map(|letter| format!("-{letter}")).collect();
    flags.extend(
        rng.choice(["-t,", "-t:", "-t=", "-t-", "-t ", "-t.", "-t\\0"])
            .filter(|_| rng.bool())
            .map(Into::into),
    );
    for _ in 0..rng.usize(..3) {
        let position = |rng: &mut Rng, least| {
            let byte =
                if rng.u8(..3) == 0 { format!(".{}", rng.u8(least..5)) } else { String::new() };
            format!(
                "{}{byte}{}",
                rng.u8(1..4),
                if rng.u8(..3) == 0 { kind(rng) } else { String::new() }
            )
        };
        let (start, end) = (position(rng, 1), position(rng, 0));
        flags.push(if rng.u8(..4) == 0 {
            format!("-k{start}")
        } else {
            format!("-k{start},{end}")
        });
    }
    flags
}

#[track_caller]
fn assert_same(
    folder: &Folder,
    words: &[impl AsRef<std::ffi::OsStr> + std::fmt::Debug],
) -> Vec<u8> {
    let (ours, gnu) = (folder.run(PROGRAM, words), folder.run("sort", words));
    let first_difference =
        ours.stdout.iter().zip(&gnu.stdout).take_while(|(a, b)| a == b).count().saturating_sub(40);
    let [near_ours, near_gnu] = [&ours, &gnu].map(|ending| {
        ending.stdout[first_difference..]
            .iter()
            .take(160)
            .copied()
            .collect::<Vec<_>>()
            .escape_ascii()
            .to_string()
    });
    assert!(
        ours.code == gnu.code && ours.stdout == gnu.stdout,
        "{words:?}: {:?} {}\n{near_ours}\n{near_gnu}",
        ours.code,
        ours.stderr
    );
    if gnu.code == Some(1) {
        assert_eq!(ours.stderr.trim_start_matches("ips-"), gnu.stderr);
    }
    gnu.stdout
}

fn is_gnu() -> bool {
    let is_gnu = Folder::new().run("sort", &["--version"]).stdout.starts_with(b"sort (GNU");
    assert!(is_gnu || !cfg!(target_os = "linux"), "these tests need the sort of GNU coreutils");
    is_gnu
}

#[test]
fn random_flags_and_lines() {
    let (folder, count) =
        (Folder::new(), std::env::var("IPS_CASES").map_or(600, |count| count.parse().unwrap()));
    for seed in 0..if is_gnu() { count } else { 0 } {
        let rng = &mut Rng::with_seed(seed);
        let (flags, lines) = (flags(rng), rng.usize(..90));
        let with = |more: &[&str]| {
            flags.iter().cloned().chain(more.iter().map(|&word| word.into())).collect::<Vec<_>>()
        };
        folder.write("a", text(rng, lines)).write("b", text(rng, lines / 2));
        folder.write("sorted", assert_same(&folder, &with(&["-", "b"])));
        assert_same(
            &folder,
            &with(
                [
                    &["-c", "sorted"][..],
                    &["-c"],
                    &["-C", "b"],
                    &["-cu", "sorted"],
                    &["-m", "sorted", "a", "sorted"],
                ][rng.usize(..5)],
            ),
        );
    }
}

#[test]
fn long_forms_and_bad_flags() {
    let folder = Folder::new();
    folder
        .write("a", "nan\n-inf\nx\n1e3\n+5 b\n 2K,1\n")
        .write("b", "3")
        .write("list", "a\0b\0")
        .write("gap", "a\0\0b")
        .write("empty", "");
    let cases = "--numeric-sort --reverse|--general-numeric-sort|--sort=human-numeric --stable|--key 2 --field-separator , --unique|--rev --month\
        |--check|--check=quiet a|--merge a b|--files0-from=list|--files0-from=gap|--files0-from=empty|--files0-from=list a|-rr -t, -t,|-t, -t:|-tab|-k0\
        |-k1.0|-k1,0|-k1x|-k|-k1.|-k99999999999999999999999|-cC|-c a b|-c -o b|-o x -o y|missing|.|-S 1 --parallel 3|-S 10% -T .|-S 1X|--parallel=0|-- a -r|a -r|empty";
    cases
        .split('|')
        .filter(|_| is_gnu())
        .for_each(|words| _ = assert_same(&folder, &words.split_whitespace().collect::<Vec<_>>()));
}

#[test]
fn input_beyond_the_budget() {
    let folder = Folder::new();
    folder.write("a", text(&mut Rng::with_seed(1), 200_000));
    for words in [
        ["-S4M", "-r", "-u"],
        ["-S4M", "-rs", "-k2n"],
        ["-S4M", "-r", "-k2,2f"],
        ["-S4M", "-u", "-k1.2,1.4"],
    ]
    .iter()
    .filter(|_| is_gnu())
    {
        assert_same(&folder, words);
    }
}

#[test]
fn thousands_of_inputs_need_few_descriptors() {
    let folder = Folder::new();
    (0..2000).for_each(|file| {
        _ = folder
            .write(&format!("f{file}"), format!("{} {file}\n{} {file}", file % 7, file % 13 + 7))
    });
    for flags in ["-n", "-msn", "-mun"].iter().filter(|_| is_gnu()) {
        let ending =
            folder.shell(&format!("ulimit -n 40; cmp <(\"$0\" {flags} f*) <(sort {flags} f*)"));
        assert!(ending.code == Some(0) && ending.stderr.is_empty(), "{flags}: {ending:?}");
    }
}
