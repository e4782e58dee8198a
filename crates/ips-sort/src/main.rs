//! A sort command for lines and CSV files.
//!
//! A *record* is a line, a row of a table, or a fixed number of bytes, and a [`Format`](format::Format) finds it in the
//! input. Its keys are turned once into bytes that order as the record should. Those and the record make an *entry*, and
//! `ips-external` sorts the entries as byte strings. Only the [`collation`] of a language needs more than their bytes.
//!
//! ```text
//! files ─ reader ─ entries ─┬─ sort  ─┬─ writer ─ files
//!         (format)          ├─ merge ─┘
//!                           └─ check
//! ```
#![deny(unsafe_code)]

mod budget;
mod check;
mod collation;
mod csv;
mod encode;
mod entry;
mod files;
mod fixed;
mod flags;
mod format;
mod job;
mod lines;
mod merge;
mod meter;
mod reader;
mod shelf;
mod sort;
#[allow(unsafe_code)]
mod system;
mod window;
mod writer;

use check::Verdict;
use flags::Flags;
use format::Format;
use job::{Job, Operation};
use std::io::{self, Write};
use std::process::ExitCode;

/// What a shell reports for a program that a closed pipe has ended.
const CLOSED_PIPE: u8 = 128 + 13;

fn perform(job: &Job, format: impl Format) -> io::Result<Verdict> {
    match job.operation {
        Operation::Check(check) => return check::run(job, format, check),
        Operation::Merge => merge::run(job, format)?,
        Operation::Sort => sort::run(job, format)?,
    }
    Ok(Verdict::Sorted)
}

fn describe(flags: &Flags) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    match flags.completions {
        Some(shell) => clap_complete::generate(shell, &mut flags::command(), "ips-sort", &mut text),
        None => clap_mangen::Man::new(flags::command()).render(&mut text)?,
    }
    Ok(text)
}

fn run() -> io::Result<Verdict> {
    // No other thread exists yet, which both of these need.
    system::return_freed_memory();
    let locale = system::Locale::adopt();

    let flags = flags::parse()?;
    if flags.completions.is_some() || flags.man {
        system::Standard::Output.open()?.write_all(&describe(&flags)?)?;
        return Ok(Verdict::Sorted);
    }
    let job = Job::new(&flags)?;
    if flags.csv {
        perform(&job, csv::Table::new(&flags, &job))
    } else if let Some(size) = flags.record_size {
        perform(&job, fixed::FixedRecords::new(size, &flags))
    } else {
        perform(&job, lines::Lines::new(&flags, job.separator, locale)?)
    }
}

fn main() -> ExitCode {
    ExitCode::from(match run() {
        Ok(Verdict::Sorted) => 0,
        Ok(Verdict::OutOfOrder) => 1,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => CLOSED_PIPE,
        Err(error) => {
            let _ = writeln!(io::stderr(), "ips-sort: {error}");
            2
        }
    })
}
