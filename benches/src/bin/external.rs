//! The external sort and the command `ips-sort` against their peers. An argument keeps the rows that contain it.
//!
//! Each sort runs as a process of its own under GNU `time`, which reports its peak resident memory.

use anyhow::{Context, Result, bail, ensure};
use ips_benches::{in_turn, ratio, table, word_list};
use ips_testkit::mix;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const NUMBERS: usize = 1 << 28;
const NUMBER_BUDGET: usize = NUMBERS * size_of::<u64>() / 10;
const TEXT_BYTES: usize = 1 << 30;
const TEXT_BUDGET: usize = TEXT_BYTES / 10;
/// `cargo xtask bench external` installs it there.
const UUTILS: &str = "target/uutils/bin/sort";

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sortable(u64);

impl extsort::Sortable for Sortable {
    fn encode<W: Write>(&self, writer: &mut W) -> io::Result<()> {
        writer.write_all(&self.0.to_le_bytes())
    }

    fn decode<R: Read>(reader: &mut R) -> io::Result<Self> {
        let mut bytes = [0; 8];
        reader.read_exact(&mut bytes).map(|()| Self(u64::from_le_bytes(bytes)))
    }
}

/// Sorts generated numbers with the sorter of this `name`, and checks their order and their sum.
fn sort_numbers(name: &str) -> Result<()> {
    fn check<E>(output: impl Iterator<Item = Result<u64, E>>) -> Option<u64> {
        let (mut last, mut sum) = (0, 0_u64);
        for number in output {
            last = number.ok().filter(|&number| number >= last)?;
            sum = sum.wrapping_add(last);
        }
        Some(sum)
    }
    let (mut expected, run_len) = (0_u64, NUMBER_BUDGET / size_of::<u64>());
    let mut input =
        (0..NUMBERS as u64).map(mix).inspect(|&number| expected = expected.wrapping_add(number));
    let sum = match name {
        "ips-external" => {
            let mut sorter = ips_external::Builder::new(NUMBER_BUDGET).by_radix();
            input.try_for_each(|number| sorter.push(number))?;
            check(sorter.finish()?)
        }
        "extsort" => {
            let sorter =
                extsort::ExternalSorter::new().with_segment_size(run_len).with_parallel_sort();
            check(sorter.sort(input.map(Sortable))?.map(|item| item.map(|item| item.0)))
        }
        "ext-sort" => {
            let buffer = ext_sort::LimitedBufferBuilder::new(run_len, true);
            let sorter: ext_sort::ExternalSorter<u64, io::Error> =
                ext_sort::ExternalSorterBuilder::new().with_buffer(buffer).build()?;
            check(sorter.sort(input.map(Ok))?)
        }
        _ => bail!("there is no sorter `{name}`"),
    };
    ensure!(sum == Some(expected), "{name} gave the wrong output");
    Ok(())
}

/// The seconds that `words` take as a command, and its peak resident memory in MiB.
fn measure(words: &[&str]) -> Result<(f64, f64)> {
    let start = Instant::now();
    let output =
        Command::new("/usr/bin/time").args(["-f", "%M"]).args(words).env("LC_ALL", "C").output();
    let (output, time) =
        (output.context("GNU time is missing (apt install time)")?, start.elapsed());
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{words:?} failed: {errors}");
    Ok((time.as_secs_f64(), errors.trim().parse::<f64>()? / 1024.0))
}

fn row(
    input: &str,
    name: &str,
    budget: usize,
    (seconds, peak): (f64, f64),
    ours: f64,
) -> Vec<String> {
    let over = format!("{:+.1} MiB", peak - budget as f64 / f64::from(1 << 20));
    vec![input.into(), name.into(), format!("{seconds:.1}"), ratio(Some(seconds / ours)), over]
}

fn write_text(path: &Path, line: impl Fn(u64) -> String) -> Result<()> {
    let (mut file, mut bytes) = (BufWriter::new(File::create(path)?), 0);
    for line in (0..).map(line) {
        writeln!(file, "{line}")?;
        bytes += line.len() + 1;
        if bytes >= TEXT_BYTES {
            break;
        }
    }
    Ok(file.into_inner()?.sync_all()?)
}

/// Reads `sys.argv[1]` and writes it sorted to standard output. The other arguments are the order and the memory.
const DUCKDB: &str = r#"import duckdb, sys, tempfile
with tempfile.TemporaryDirectory() as folder:
    database = duckdb.connect(config={"threads": 2, "memory_limit": sys.argv[3], "temp_directory": folder})
    database.sql("set enable_progress_bar = false")
    database.sql(f"copy (from read_csv('{sys.argv[1]}') order by {sys.argv[2]}) to '/dev/stdout' (use_tmp_file false)")"#;

/// All write to standard output, because with `-o` only ours would wait for the disk.
fn to_file(output: &str, words: &[&str]) -> Result<((f64, f64), Vec<u8>)> {
    let result = measure(&[&["sh", "-c", r#"exec "$@" > "$0""#, output], words].concat())?;
    let sum = Command::new("cksum").arg(output).output()?.stdout;
    std::fs::remove_file(output)?;
    Ok((result, sum))
}

fn commands(filter: &str, rows: &mut Vec<Vec<String>>) -> Result<()> {
    let (text, folder) = (word_list()?, tempfile::tempdir()?);
    let words: Vec<_> = text.lines().collect();
    let word = |seed: u64| words[mix(seed) as usize % words.len()];
    let frequent = |id: u64| word(mix(id) % (1 << (mix(!id) % 14)));
    let phrase =
        |id: u64| Vec::from_iter((0..=mix(!id) % 8).map(|at| word(id << 3 | at))).join(" ");
    let url = |id: u64| {
        format!(
            "https://www.{}.example/{}?id={}",
            frequent(id),
            word(id | 1 << 50),
            mix(id + 2) % 100_000
        )
    };
    let fields = |id: u64, separator: &str| {
        let price = format!("{}.{:02}", mix(id + 3) % 100_000, mix(id + 4) % 100);
        let cells = [
            &id.to_string(),
            frequent(id),
            &price,
            word(!id),
            &(mix(id + 5) % 1000).to_string(),
            &url(id),
        ];
        if id == 0 { ["id", "shop", "price", "name", "count", "url"] } else { cells }
            .join(separator)
    };
    // Each has a name, its lines, and the flags of some sorts, with the same order in SQL if DuckDB is the peer.
    type Input<'a> = (&'a str, &'a dyn Fn(u64) -> String, &'a [(&'a str, &'a str)]);
    let inputs: [Input<'_>; 4] = [
        ("phrases", &phrase, &[("", "")]),
        ("URLs", &url, &[("", "")]),
        ("fields", &|id| fields(id, " "), &[("-k2,2 -k5,5nr", "")]),
        (
            "CSV",
            &|id| fields(id, ","),
            &[
                ("-t, -k3,3n", ""),
                ("--csv --by price:number", "price"),
                ("--csv --by shop --by name", "shop, name"),
            ],
        ),
    ];
    let [input, output] =
        ["input", "output"].map(|name| folder.path().join(name).display().to_string());
    let ours = std::env::current_exe()?.with_file_name("ips-sort").display().to_string();
    for (kind, line, sorts) in inputs.into_iter().filter(|input| input.0.contains(filter)) {
        write_text(input.as_ref(), line)?;
        for (&(flags, order), budget) in
            sorts.iter().flat_map(|sort| [(sort, 4 * TEXT_BYTES), (sort, TEXT_BUDGET)])
        {
            let (size, label) =
                (format!("{budget}b"), format!("{kind} `{flags}` in {} MiB", budget >> 20));
            let sort = |program| {
                [
                    &[program, "--parallel=2", "-S", &size, &input][..],
                    &Vec::from_iter(flags.split_whitespace()),
                ]
                .concat()
            };
            // On a virtual machine the first use of each page is slow, so the first run does not count.
            to_file(&output, &sort(&ours))?;
            let (own, sum) = to_file(&output, &sort(&ours))?;
            rows.push(row(&label, "ips-sort", budget, own, own.0));
            let peers = match order {
                "" => vec![("GNU sort", sort("sort")), ("uutils sort", sort(UUTILS))],
                _ => vec![("DuckDB", vec!["python3", "-c", DUCKDB, &input, order, &size])],
            };
            for (name, words) in peers {
                match to_file(&output, &words) {
                    Ok((_, theirs)) if order.is_empty() && theirs != sum => {
                        bail!("{name} disagrees on {label}")
                    }
                    Ok((result, _)) => rows.push(row(&label, name, budget, result, own.0)),
                    Err(error) => println!(
                        "{name} has no figure for {label}: {}",
                        error
                            .to_string()
                            .lines()
                            .rfind(|line| line.contains("rror"))
                            .unwrap_or("it failed")
                    ),
                }
            }
        }
    }
    if "start".contains(filter) {
        std::fs::write(&input, (0..10).map(|id| phrase(id) + "\n").collect::<String>())?;
        let start = |program| {
            let mut command = Command::new(program);
            command.arg(&input).env("LC_ALL", "C");
            move |_: &mut [()]| {
                assert!(command.output().is_ok_and(|output| output.status.success()))
            }
        };
        let [own, gnu] = in_turn(&[], 301, [&mut start(&*ours), &mut start("sort")], |_| true);
        println!("Ten lines take {:.2} ms, and with GNU sort {:.2} ms\n", own * 1e3, gnu * 1e3);
    }
    Ok(())
}

fn main() -> Result<()> {
    let (filter, mut rows, mut ours) =
        (std::env::args().nth(1).unwrap_or_default(), Vec::new(), None);
    if let Some(name) = filter.strip_prefix("--child=") {
        return sort_numbers(name);
    }
    for name in
        ["ips-external", "extsort", "ext-sort"].into_iter().filter(|_| "u64".contains(&filter))
    {
        let result =
            measure(&[&std::env::current_exe()?.to_string_lossy(), &format!("--child={name}")])?;
        rows.push(row("2 GiB of u64", name, NUMBER_BUDGET, result, *ours.get_or_insert(result.0)));
    }
    commands(&filter, &mut rows)?;
    table(
        &["input", "sorter", "seconds", "our speed over it", "peak memory over the budget"],
        rows,
    );
    Ok(())
}
