//! GNU `sort` is the specification. `cargo xtask command` runs these tests against a current one, and in several locales.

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
    "1.000,5",
    "Mär",
    "ß",
    "É",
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
        letters(rng, "ngV", 9) + &letters(rng, "hMdiR", 14) + &letters(rng, "bfr", 5)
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
        let start = position(rng, 1);
        let end = position(rng, 0);
        flags.push(if rng.u8(..4) == 0 {
            format!("-k{start}")
        } else {
            format!("-k{start},{end}")
        });
    }
    flags.push("--random-source=salt".into());
    flags
}

#[track_caller]
fn assert_same(
    folder: &Folder,
    words: &[impl AsRef<std::ffi::OsStr> + std::fmt::Debug],
) -> Vec<u8> {
    let ours = folder.run(PROGRAM, words);
    let gnu = folder.run("sort", words);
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

/// The version of GNU `sort`, unless the system has another one.
fn gnu_version() -> Option<[u32; 2]> {
    let text = String::from_utf8(Folder::new().run("sort", &["--version"]).stdout).unwrap();
    let version = text.lines().next().and_then(|line| line.strip_prefix("sort (GNU coreutils) "));
    assert!(
        version.is_some() || !cfg!(target_os = "linux"),
        "these tests need the sort of GNU coreutils"
    );
    let (major, minor) = version?.split_once('.')?;
    Some([major, minor].map(|number| number.parse().unwrap()))
}

fn is_gnu() -> bool {
    gnu_version().is_some()
}

fn compare_random_cases(folder: &Folder, usual_count: u64) {
    let Some(version) = gnu_version() else { return };
    let count = std::env::var("IPS_CASES").map_or(usual_count, |count| count.parse().unwrap());
    folder.write("salt", "sixteen bytes or more");
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let flags = flags(rng);
        // Before 9.2, GNU took all of a name such as `.vimrc` for its suffix.
        if version < [9, 2] && flags.iter().any(|flag| flag.contains('V')) {
            continue;
        }
        let with = |more: &[&str]| {
            Vec::from_iter(flags.iter().cloned().chain(more.iter().map(|&word| word.into())))
        };
        let lines = rng.usize(..90);
        folder.write("a", text(rng, lines)).write("b", text(rng, lines / 2));
        folder.write("sorted", assert_same(folder, &with(&["-", "b"])));
        let operations = [
            &["-c", "sorted"][..],
            &["-c"],
            &["-C", "b"],
            &["-cu", "sorted"],
            &["-m", "sorted", "a", "sorted"],
        ];
        assert_same(folder, &with(operations[rng.usize(..operations.len())]));
    }
}

#[test]
fn random_flags_and_lines() {
    compare_random_cases(&Folder::new(), 600);
}

/// A folder in which `locale` is compiled and in force.
fn in_locale(locale: &'static str) -> Folder {
    let folder = Folder { locale, ..Folder::with("B\na\n") };
    let (language, charset) = locale.split_once('.').unwrap();
    let made = folder.run("localedef", &["-i", language, "-f", charset, &format!("./{locale}")]);
    assert_eq!(made.code, Some(0), "{made:?}");
    assert_eq!(folder.sort("").stdout, if language == "C" { b"B\na\n" } else { b"a\nB\n" });
    folder
}

#[test]
#[ignore = "needs the sources of locales, which Debian has in the package locales"]
fn random_flags_and_lines_in_other_locales() {
    for locale in ["en_US.UTF-8", "de_DE.UTF-8", "de_DE.ISO-8859-1", "C.UTF-8"] {
        let folder = in_locale(locale);
        compare_random_cases(&folder, 250);
        folder.write("a", long_lines());
        for words in [&["-S4M"][..], &["-S4M", "-ru", "-k2"]] {
            assert_same(&folder, words);
        }
    }
}

#[test]
#[ignore = "needs the sources of locales, which Debian has in the package locales"]
fn lines_with_the_same_letters_collate_as_in_gnu() {
    let folder = in_locale("en_US.UTF-8");
    folder.write("a", lines_with_the_same_letters());
    for flags in [&[][..], &["-ru"], &["-t,", "-k1,1", "-k3n", "-k2,2fr"], &["-s", "-k2"]] {
        let with = |more: &[&'static str]| [&["-S4M"], flags, more].concat();
        folder.write("sorted", assert_same(&folder, &with(&[])));
        assert_same(&folder, &with(&["-c", "sorted"]));
        assert_same(&folder, &with(&["-m", "sorted", "sorted"]));
    }
}

/// Lines that differ only in case, accents and punctuation. Some come often, and a few are long or hold a zero byte.
fn lines_with_the_same_letters() -> String {
    let rng = &mut Rng::with_seed(3);
    let line = |_| {
        let mut line = String::new();
        for _ in 0..rng.usize(1..7) {
            let spellings = match rng.u8(..4) {
                0 => ["z3.h", "z3++.h", "Z3.h", "z_3h"],
                _ => ["resumes", "resumes", "RESUMES", "résumé's"],
            };
            line += spellings[rng.usize(..4)];
            line += ["", " ", ","][rng.usize(..3)];
        }
        match rng.u16(..2000) {
            0 => format!("resumes, {}{}\n", "x".repeat(40_000), ["a", "A", "-a"][rng.usize(..3)]),
            1 => line + "\0a\n",
            2 => (line + "\n").repeat(500),
            _ => line + "\n",
        }
    };
    (0..30_000).map(line).collect()
}

#[test]
#[ignore = "needs the word list of the package wamerican-insane"]
fn a_word_list() {
    for flags in ["-r", "-fu"] {
        assert_same(&Folder::new(), &[flags, "/usr/share/dict/american-english-insane"]);
    }
}

#[test]
fn orders_that_older_versions_or_random_lines_miss() {
    let huge = format!("0.{}1e25005", "0".repeat(25_000));
    for (flags, lines) in [
        ("-V", &[".0", ".A", ".bash_history", ".vimrc", "a", "a.tar.gz", "a1~", "a1", "a10"][..]),
        ("-g", &["5", &huge, "1e5"]),
    ] {
        let reversed = Vec::from_iter(lines.iter().rev().copied());
        assert!(
            Folder::with(reversed.join("\n")).sort(flags).stdout
                == (lines.join("\n") + "\n").as_bytes(),
            "{flags}"
        );
    }
}

#[test]
fn a_shuffle_differs_from_run_to_run() {
    let folder = Folder::with(String::from_iter((0..100).map(|number| format!("{number}\n"))));
    assert_ne!(folder.sort("-R").stdout, folder.sort("-R").stdout);
}

/// Short lines among some that go to the disk in a small budget, and that differ only near their ends.
fn long_lines() -> String {
    let rng = &mut Rng::with_seed(2);
    let line = |_| {
        let filling = "x".repeat([0, 1, 65_530, 65_535, 150_000][rng.usize(..5)]);
        format!("{} {filling}{} {}\n", rng.u8(..3), rng.u8(..12), rng.u8(..2))
    };
    (0..120).map(line).collect()
}

#[test]
fn long_lines_in_a_small_budget() {
    let folder = Folder::with(long_lines());
    for flags in
        ["", "-r", "-u", "-f", "-V", "-k2", "-ru -k2,2", "-s -k1,1", "-u -k3n", "-k3r -k2,2"]
            .iter()
            .filter(|_| is_gnu())
    {
        let with = |more: &'static str| {
            Vec::from_iter(
                ["-S4M"].into_iter().chain(flags.split_whitespace()).chain(more.split_whitespace()),
            )
        };
        folder.write("sorted", assert_same(&folder, &with("")));
        for more in ["-c", "-c sorted", "-m --batch-size=2 sorted sorted sorted"] {
            assert_same(&folder, &with(more));
        }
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
        |-k1.0|-k1,0|-k1x|-k|-k1.|-k99999999999999999999999|-cC|-c a b|-c -o b|-o x -o y|missing|.|-S 1 --parallel 3|-S 10% -T .|-S 1X|--parallel=0|-- a -r|a -r|empty\
        |+1|+0.1n|+0 -1 -r|+1b -2.1 a|+0 -0|+1x|-k +2|-k 1,+1|-t + +1|--key +2|-S M|-S +5k|--sort=human|--sort=g|--check=q|--check=s a|--check=d\
        |--batch-size=2 -m a b a|--batch-size=1|--compress-program=gzip|-R --random-source=a|--sort=r --random-source=b|-Rn";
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
        ["-S4M", "--compress-program=gzip", "-k2"],
        ["-S4M", "-m", "a"],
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
        let ending = folder.shell(&format!(
            "(ulimit -n 12; \"$0\" {flags} -o out f*) && sort {flags} f* | cmp - out"
        ));
        assert!(ending.code == Some(0) && ending.stderr.is_empty(), "{flags}: {ending:?}");
    }
}
