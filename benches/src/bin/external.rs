//! The external sort against its peers, with input ten times the budget.
//!
//! Each sort runs as a process of its own under GNU `time`, which reports its peak resident memory.

use anyhow::{Context, Result, bail, ensure};
use ips_benches::{ratio, table, word_list};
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
///
/// The faster of two runs counts, because on a virtual machine the first use of each page is slow.
fn measure(words: &[&str]) -> Result<(f64, f64)> {
    let (first, second) = (measure_once(words)?, measure_once(words)?);
    Ok((first.0.min(second.0), first.1.max(second.1)))
}

fn measure_once(words: &[&str]) -> Result<(f64, f64)> {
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

fn main() -> Result<()> {
    if let Some(name) = std::env::args().nth(1) {
        return sort_numbers(&name);
    }
    let (program, mut rows, mut ours) = (std::env::current_exe()?, Vec::new(), None);
    for name in ["ips-external", "extsort", "ext-sort"] {
        let result = measure(&[&program.to_string_lossy(), name])?;
        rows.push(row("2 GiB of u64", name, NUMBER_BUDGET, result, *ours.get_or_insert(result.0)));
    }

    let (text, folder) = (word_list()?, tempfile::tempdir()?);
    let words: Vec<_> = text.lines().collect();
    let word = |seed: u64| words[mix(seed) as usize % words.len()];
    let phrase =
        |id: u64| Vec::from_iter((0..=mix(!id) % 8).map(|at| word(id << 3 | at))).join(" ");
    let url = |id: u64| {
        let host = word(mix(id) % (1 << (mix(!id) % 14)));
        format!("https://www.{host}.example/{}?id={}", word(id | 1 << 50), mix(id + 2) % 100_000)
    };
    let [input, output] =
        ["input", "output"].map(|name| folder.path().join(name).display().to_string());
    let sort_file = program.with_file_name("examples").join("sort_file").display().to_string();
    for (kind, line) in [("1 GiB of phrases", &phrase as &dyn Fn(_) -> _), ("1 GiB of URLs", &url)]
    {
        write_text(input.as_ref(), line)?;
        // Both write to standard output, because with `-o` only ours would wait for the disk.
        let mut outputs = Vec::new();
        let mut run = |command: String| {
            let result = measure(&["sh", "-c", &format!("exec {command} '{input}' > '{output}'")])?;
            outputs.push(Command::new("cksum").arg(&output).output()?.stdout);
            std::fs::remove_file(&output)?;
            anyhow::Ok(result)
        };
        let ours = run(format!("'{sort_file}' --memory {TEXT_BUDGET} -o -"))?;
        let gnu = run(format!("sort --parallel=2 -S {TEXT_BUDGET}b"))?;
        ensure!(outputs[0] == outputs[1], "sort_file and sort disagree on {kind}");
        rows.push(row(kind, "sort_file", TEXT_BUDGET, ours, ours.0));
        rows.push(row(kind, "GNU sort", TEXT_BUDGET, gnu, ours.0));
    }
    table(
        &["input", "sorter", "seconds", "our speed over it", "peak memory over the budget"],
        rows,
    );
    Ok(())
}
