//! The external sort and the command `ips-sort` against their peers.
//!
//! Each sort runs as a process of its own under GNU `time`, which reports its peak resident memory.

use anyhow::{Context, Result, bail, ensure};
use ips_benches::{in_turn, ratio, table, word_list};
use ips_testkit::mix;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::process::Command;

const NUMBERS: usize = 1 << 28;
const NUMBER_BUDGET: usize = NUMBERS * size_of::<u64>() / 10;
/// `cargo xtask bench external` installs the peers there, and the locale.
const UUTILS: &str = "target/uutils/bin/sort";
const GNU: &str = "target/conda/coreutils/bin/sort";
const QSV: &str = "target/conda/qsv/bin/qsv";
const XAN: &str = "target/uutils/bin/xan";
const IN_ENGLISH: [&str; 3] = ["env", "LOCPATH=target/locales", "LC_ALL=en_US.UTF-8"];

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
        let mut last = 0;
        let mut sum = 0_u64;
        for number in output {
            last = number.ok().filter(|&number| number >= last)?;
            sum = sum.wrapping_add(last);
        }
        Some(sum)
    }
    let mut expected = 0_u64;
    let run_len = NUMBER_BUDGET / size_of::<u64>();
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

/// What a command has taken.
#[derive(Clone, Copy)]
struct Usage {
    seconds: f64,
    cpu_seconds: f64,
    peak_bytes: f64,
}

fn measure(words: &[&str]) -> Result<Usage> {
    let mut time = Command::new("/usr/bin/time");
    let output = time.args(["-f", "%e %U %S %M"]).args(words).env("LC_ALL", "C").output();
    let output = output.context("GNU time is missing (apt install time)")?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{words:?} failed: {errors}");
    let figures = errors.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let [seconds, user, system, peak_kib] = figures[..] else { bail!("time said {errors}") };
    Ok(Usage { seconds, cpu_seconds: user + system, peak_bytes: peak_kib * 1024.0 })
}

fn row(input: &str, name: &str, budget: usize, usage: Usage, ours: Usage) -> Vec<String> {
    let row = vec![
        input.into(),
        name.into(),
        format!("{:.1}", usage.seconds),
        ratio(Some(usage.seconds / ours.seconds)),
        format!("{:.2}", usage.cpu_seconds / usage.seconds),
        format!("{:+.1} MiB", (usage.peak_bytes - budget as f64) / f64::from(1 << 20)),
    ];
    eprintln!("{}", row.join(" | "));
    row
}

fn write_text(path: &Path, size: usize, line: impl Fn(u64) -> String) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    let mut bytes = 0;
    for line in (0..).map(line) {
        writeln!(file, "{line}")?;
        bytes += line.len() + 1;
        if bytes >= size {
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
fn to_file(output: &str, words: &[&str]) -> Result<(Usage, Vec<u8>)> {
    let result = measure(&[&["sh", "-c", r#"exec "$@" > "$0""#, output], words].concat())?;
    let sum = Command::new("cksum").arg(output).output()?.stdout;
    std::fs::remove_file(output)?;
    Ok((result, sum))
}

/// A program that does the same as ours, and whether its output must be the same bytes.
struct Peer<'a> {
    name: &'a str,
    words: Vec<&'a str>,
    must_agree: bool,
}

/// Runs `ours` and its `peers` in turn, and returns a row with the median of each.
fn compare(
    label: &str,
    budget: usize,
    rounds: usize,
    output: &str,
    ours: &[&str],
    peers: &[Peer<'_>],
) -> Result<Vec<Vec<String>>> {
    // On a virtual machine the first use of each page is slow, so the first run does not count.
    let (_, sum) = to_file(output, ours)?;
    let mut own = Vec::new();
    let mut theirs = vec![Vec::new(); peers.len()];
    for _ in 0..rounds {
        own.push(to_file(output, ours)?.0);
        for (peer, usages) in peers.iter().zip(&mut theirs) {
            match to_file(output, &peer.words) {
                Ok((_, their_sum)) if peer.must_agree && their_sum != sum => {
                    bail!("{} disagrees on {label}", peer.name)
                }
                Ok((usage, _)) => usages.push(usage),
                Err(error) => {
                    let error = error.to_string();
                    let cause = error.lines().rfind(|line| line.contains("rror"));
                    println!(
                        "{} has no figure for {label}: {}",
                        peer.name,
                        cause.unwrap_or("it failed")
                    );
                }
            }
        }
    }
    let median = |mut usages: Vec<Usage>| {
        usages.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        usages.get(usages.len() / 2).copied()
    };
    let own = median(own).context("there was no round")?;
    let peers =
        peers.iter().zip(theirs).filter_map(|(peer, usages)| Some((peer.name, median(usages)?)));
    Ok([("ips-sort", own)]
        .into_iter()
        .chain(peers)
        .map(|(name, usage)| row(label, name, budget, usage, own))
        .collect())
}

fn commands(options: &Options, rows: &mut Vec<Vec<String>>) -> Result<()> {
    let text = word_list()?;
    let folder = tempfile::tempdir()?;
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
    // qsv refuses a file whose name does not say that it is CSV.
    let [input, sorted, output] = ["input.csv", "sorted", "output"]
        .map(|name| folder.path().join(name).display().to_string());
    let ours = std::env::current_exe()?.with_file_name("ips-sort").display().to_string();
    let filter = &*options.filter;
    let bytes = options.mib << 20;
    let inputs: [(&str, &dyn Fn(u64) -> String); 4] = [
        ("phrases", &phrase),
        ("URLs", &url),
        ("fields", &|id| fields(id, " ")),
        ("CSV", &|id| fields(id, ",")),
    ];
    for (kind, line) in inputs.into_iter().filter(|input| input.0.contains(filter)) {
        write_text(input.as_ref(), bytes, line)?;
        for budget in [4 * bytes, bytes / 10] {
            let size = format!("{budget}b");
            let common = ["--parallel=2", "-S", &size];
            let mut against = |what: &str, ours: &[&str], peers: &[Peer<'_>]| {
                let label = format!("{kind} {what} in {} MiB", budget >> 20);
                rows.extend(compare(&label, budget, options.rounds, &output, ours, peers)?);
                anyhow::Ok(())
            };
            let mut against_sorts =
                |before: &[&str], flags: &[&str], files: &[&str], peers: &[(&str, &str)]| {
                    let words = |program| [before, &[program], &common, flags, files].concat();
                    let peers = peers.iter().map(|&(name, program)| Peer {
                        name,
                        words: words(program),
                        must_agree: before.is_empty(),
                    });
                    let what = [before.last().copied().as_slice(), flags].concat().join(" ");
                    against(&format!("`{what}`"), &words(&ours), &Vec::from_iter(peers))
                };
            let both = [("GNU sort", GNU), ("uutils sort", UUTILS)];
            let gnu = [("GNU sort", GNU)];
            match kind {
                "fields" => against_sorts(&[], &["-k2,2", "-k5,5nr"], &[&input], &both)?,
                "CSV" => against_sorts(&[], &["-t,", "-k3,3n"], &[&input], &both)?,
                _ => against_sorts(&[], &[], &[&input], &both)?,
            }
            if kind == "phrases" && budget < bytes {
                against_sorts(&IN_ENGLISH, &[], &[&input], &gnu)?;
                measure(&[&ours, "-o", &sorted, &input])?;
                against_sorts(&[], &["-c"], &[&sorted], &gnu)?;
                against_sorts(&[], &["-m"], &[&sorted, &sorted], &gnu)?;
            }
            let orders: [(&[&str], _, &[&str]); 2] = [
                (&["--by", "price"], "price", &["-N"]),
                (&["--by", "shop", "--by", "name"], "shop,name", &[]),
            ];
            for (by, columns, numeric) in orders.into_iter().filter(|_| kind == "CSV") {
                let peer = |name, words| Peer { name, words, must_agree: false };
                let mut peers =
                    vec![peer("DuckDB", vec!["python3", "-c", DUCKDB, &input, columns, &size])];
                // These two sort in memory.
                if budget > bytes {
                    peers.push(peer(
                        "qsv",
                        [&[QSV, "sort", "-j2", "-s", columns, &input], numeric].concat(),
                    ));
                    peers.push(peer(
                        "xan",
                        [&[XAN, "sort", "-p", "-s", columns, &input], numeric].concat(),
                    ));
                }
                against(
                    &format!("`--csv` by {columns}"),
                    &[&[&*ours, "--csv", &input], &common[..], by].concat(),
                    &peers,
                )?;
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
        let [own, gnu] = in_turn(&[], 301, [&mut start(&*ours), &mut start(GNU)], |_| true);
        println!("Ten lines take {:.2} ms, and with GNU sort {:.2} ms\n", own * 1e3, gnu * 1e3);
    }
    Ok(())
}

/// Times the external sort and the command in turn with their peers
#[derive(clap::Parser)]
struct Options {
    /// Only the inputs whose names contain this
    #[arg(default_value = "")]
    filter: String,
    /// The size of each text
    #[arg(long, default_value = "1024")]
    mib: usize,
    /// The runs of each command, of which the median counts
    #[arg(long, default_value = "3")]
    rounds: usize,
    #[arg(long, hide = true)]
    child: Option<String>,
}

fn main() -> Result<()> {
    let options = <Options as clap::Parser>::parse();
    let mut rows = Vec::new();
    let mut ours = None;
    if let Some(name) = &options.child {
        return sort_numbers(name);
    }
    for name in ["ips-external", "extsort", "ext-sort"]
        .into_iter()
        .filter(|_| "u64".contains(&options.filter))
    {
        let result =
            measure(&[&std::env::current_exe()?.to_string_lossy(), &format!("--child={name}")])?;
        rows.push(row("2 GiB of u64", name, NUMBER_BUDGET, result, *ours.get_or_insert(result)));
    }
    commands(&options, &mut rows)?;
    table(
        &[
            "input",
            "sorter",
            "seconds",
            "our speed over it",
            "busy cores",
            "peak memory over the budget",
        ],
        rows,
    );
    Ok(())
}
