//! A sort command for lines and CSV files.
//!
//! The keys of each line are turned once into bytes that order as the line should. Those go in front of the line, and
//! `ips-external` sorts the whole as a byte string.
#![forbid(unsafe_code)]

mod csv;
mod encode;
mod flags;
mod job;
mod key;
mod lines;
mod order;

use flags::Flags;
use job::{Job, Verdict};
use std::io::{self, Write};
use std::process::ExitCode;

/// What a shell reports for a program that a closed pipe has ended.
const CLOSED_PIPE: u8 = 128 + 13;

fn run(flags: Flags) -> io::Result<Verdict> {
    if let Some(shell) = flags.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut flags::command(), "ips-sort", &mut script);
        io::stdout().write_all(&script)?;
    } else if flags.man {
        clap_mangen::Man::new(flags::command()).render(&mut io::stdout())?;
    } else if flags.csv {
        csv::sort(&flags, &Job::new(&flags)?)?;
    } else {
        return lines::run(&flags, &Job::new(&flags)?);
    }
    Ok(Verdict::Sorted)
}

fn main() -> ExitCode {
    ExitCode::from(match run(flags::parse()) {
        Ok(Verdict::Sorted) => 0,
        Ok(Verdict::OutOfOrder) => 1,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => CLOSED_PIPE,
        Err(error) => {
            let _ = writeln!(io::stderr(), "ips-sort: {error}");
            2
        }
    })
}
