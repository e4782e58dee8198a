//! Counts how often a parallel sort passes over memory, in the cache that Valgrind simulates for a larger machine.
//!
//! Each case runs twice, once without the sort. The difference in misses of the last-level cache, in bytes, over the bytes of
//! the input is the number of passes. Words among the arguments choose the cases whose names contain them.

use anyhow::{Context, Result, ensure};
use ips_benches::{foreign, table};
use rayon::prelude::*;
use std::hint::black_box;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;

const CACHE_PER_THREAD: usize = 2 << 20;
const LINE_BYTES: usize = 64;

type Pair = (u64, u64);

#[derive(Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumString)]
enum Sorter {
    None,
    Ours,
    Rayon,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    PairsByComparator,
    NumbersByClosure,
    PairsByKey,
    Numbers,
    SkewedNumbers,
    SkewedHalves,
    SkewedPairsByComparator,
    MostlyEqualPairs,
    Strings,
    StablePairs,
    Argsort,
}

struct Case {
    name: &'static str,
    kind: Kind,
    len: usize,
    threads: usize,
    /// The bytes of an element, with what it points to and with its index.
    bytes: usize,
    /// The type under which the paper's code sorts the same.
    for_paper: Option<&'static str>,
}

const fn case(name: &'static str, kind: Kind, log_len: u32, bytes: usize) -> Case {
    Case { name, kind, len: 1 << log_len, threads: 8, bytes, for_paper: None }
}

const CASES: [Case; 11] = [
    Case {
        for_paper: Some("pair"),
        ..case("pairs by comparator", Kind::PairsByComparator, 25, 16)
    },
    Case { for_paper: Some("u8"), ..case("u64 by closure", Kind::NumbersByClosure, 27, 8) },
    case("pairs by key", Kind::PairsByKey, 25, 16),
    Case { threads: 16, ..case("u64 as numbers", Kind::Numbers, 25, 8) },
    case("skewed u64", Kind::SkewedNumbers, 25, 8),
    case("skewed pairs", Kind::SkewedPairsByComparator, 24, 16),
    case("skewed u32", Kind::SkewedHalves, 26, 4),
    case("mostly equal pairs", Kind::MostlyEqualPairs, 24, 16),
    case("strings", Kind::Strings, 22, 16 + 16),
    case("stable pairs", Kind::StablePairs, 24, 16),
    case("argsort", Kind::Argsort, 24, 8 + 8),
];

fn filled<T>(len: usize, make: impl Fn(u64) -> T) -> Vec<T> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..len).map(|_| make(random.u64(..))).collect()
}

/// Each magnitude is as likely as any other.
fn skewed(key: u64) -> u64 {
    key >> (key % 64)
}

/// Makes the input of `case`, and sorts it.
fn perform(case: &Case, sorter: Sorter) -> Result<()> {
    let pool = Arc::new(ips4o::Pool::new(case.threads)?);
    let config = ips4o::Config::new().executor(pool).cache_bytes(CACHE_PER_THREAD / 2)?;
    let mut compared = ips4o::Sorter::with_config(config.clone());
    let mut stable = ps4o::Sorter::with_config(config.clone());
    let mut radix = ips2ra::Sorter::with_config(config);
    rayon::ThreadPoolBuilder::new().num_threads(case.threads).build_global()?;
    let by_key = |a: &Pair, b: &Pair| a.0.cmp(&b.0);
    fn run<T>(
        sorter: Sorter,
        mut v: Vec<T>,
        ours: impl FnOnce(&mut [T]),
        rayon: impl FnOnce(&mut [T]),
    ) {
        match sorter {
            Sorter::None => {}
            Sorter::Ours => ours(&mut v),
            Sorter::Rayon => rayon(&mut v),
        }
        black_box(v);
    }
    let shape = match case.kind {
        Kind::SkewedNumbers | Kind::SkewedPairsByComparator => skewed,
        Kind::MostlyEqualPairs => |key: u64| if key.is_multiple_of(16) { key } else { 0 },
        _ => |key| key,
    };
    let numbers = || filled(case.len, shape);
    let pairs = || filled(case.len, |key| (shape(key), key));
    match case.kind {
        Kind::PairsByComparator | Kind::SkewedPairsByComparator | Kind::MostlyEqualPairs => {
            run(
                sorter,
                pairs(),
                |v| compared.par_sort_unstable_by(v, by_key),
                |v| v.par_sort_unstable_by(by_key),
            );
        }
        Kind::NumbersByClosure => {
            run(
                sorter,
                numbers(),
                |v| compared.par_sort_unstable_by(v, |a, b| a.cmp(b)),
                |v| v.par_sort_unstable(),
            );
        }
        Kind::PairsByKey => {
            run(
                sorter,
                pairs(),
                |v| radix.par_sort_unstable_by_key(v, |pair| pair.0),
                |v| v.par_sort_unstable_by(by_key),
            );
        }
        Kind::Numbers | Kind::SkewedNumbers => {
            run(sorter, numbers(), |v| radix.par_sort_unstable(v), |v| v.par_sort_unstable());
        }
        Kind::SkewedHalves => {
            let halves = filled(case.len, |key| (key >> 32 >> (key % 32)) as u32);
            run(sorter, halves, |v| radix.par_sort_unstable(v), |v| v.par_sort_unstable());
        }
        Kind::Strings => {
            let text = filled(2 * case.len, |key| key.to_le_bytes().map(|byte| b'a' + byte % 26));
            let strings = text.as_flattened().chunks(16).collect();
            run(sorter, strings, |v| radix.par_sort_unstable(v), |v| v.par_sort_unstable());
        }
        Kind::StablePairs => {
            run(sorter, pairs(), |v| stable.par_sort_by(v, by_key), |v| v.par_sort_by(by_key))
        }
        Kind::Argsort => run(
            sorter,
            numbers(),
            |v| drop(black_box(radix.par_argsort(v))),
            |v| black_box(Vec::from_iter(0..v.len())).par_sort_by_key(|&index| v[index]),
        ),
    }
    Ok(())
}

/// How often `program` misses the last-level cache with data.
fn misses(case: &Case, program: &Path, arguments: &[&str], input: &str) -> Result<f64> {
    let mut valgrind = Command::new("valgrind");
    valgrind.args([
        "--tool=cachegrind",
        "--cache-sim=yes",
        "--fair-sched=yes",
        "--cachegrind-out-file=/dev/null",
    ]);
    valgrind.arg(format!("--LL={},16,{LINE_BYTES}", case.threads * CACHE_PER_THREAD));
    valgrind.env("OMP_WAIT_POLICY", "passive").env("OMP_NUM_THREADS", case.threads.to_string());
    valgrind
        .arg(program)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped());
    let mut child = valgrind.spawn().context("Valgrind is not installed (apt install valgrind)")?;
    child.stdin.take().context("no pipe")?.write_all(input.as_bytes())?;
    let output = child.wait_with_output()?;
    let report = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{report}");
    let (_, count) = report.split_once("LLd misses:").context("Valgrind has counted nothing")?;
    Ok(count.split_whitespace().next().unwrap_or_default().replace(',', "").parse()?)
}

fn row(case: &Case, paper: Option<&Path>, with_peers: bool) -> Result<Vec<String>> {
    let passes = |with: f64, without: f64| {
        format!("{:.1}", (with - without) * LINE_BYTES as f64 / (case.len * case.bytes) as f64)
    };
    let this = std::env::current_exe()?;
    let count =
        |sorter: Sorter| misses(case, &this, &["--perform", case.name, &sorter.to_string()], "");
    let without = count(Sorter::None)?;
    let of_paper = match paper.zip(case.for_paper) {
        Some((program, dtype)) => {
            let count = |operation| {
                misses(case, program, &[], &format!("{operation} {dtype} {} random\n", case.len))
            };
            passes(count("sort")?, count("none")?)
        }
        None => String::new(),
    };
    let of_rayon = if with_peers { passes(count(Sorter::Rayon)?, without) } else { String::new() };
    let input = format!("2^{} {}", case.len.ilog2(), case.name);
    Ok(vec![
        input,
        case.threads.to_string(),
        passes(count(Sorter::Ours)?, without),
        of_paper,
        of_rayon,
    ])
}

fn main() -> Result<()> {
    let mut words: Vec<_> = std::env::args().skip(1).collect();
    if let [flag, name, sorter] = &words[..]
        && flag == "--perform"
    {
        return perform(
            CASES.iter().find(|case| case.name == name).context("no such case")?,
            sorter.parse()?,
        );
    }
    let with_peers = words.extract_if(.., |word| word == "--no-peers").count() == 0;
    let folder = tempfile::tempdir()?;
    // Valgrind has no AVX-512.
    let paper = with_peers.then(|| foreign::build_paper(folder.path(), "x86-64-v3")).transpose()?;
    let is_wanted =
        |case: &&Case| words.is_empty() || words.iter().any(|word| case.name.contains(word));
    // A count does not depend on what else runs.
    let rows =
        CASES.par_iter().filter(is_wanted).map(|case| row(case, paper.as_deref(), with_peers));
    table(
        &["input", "threads", "ours", "the paper's C++", "rayon"],
        rows.collect::<Result<Vec<_>>>()?,
    );
    Ok(())
}
