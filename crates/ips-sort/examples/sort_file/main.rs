//! Sorts a file: its lines as bytes, as `LC_ALL=C sort` does, or its records of a fixed size.
//!
//! What does not fit in the memory budget goes through `ips-external`. The result is built in a temporary
//! file that has no name, and takes the place of the output only when it is complete. So after a signal, a
//! full disk or any other failure, the output is either as it was or sorted.

#[cfg(all(test, unix))]
mod tests;

use clap::Parser;
use ips_external::Builder;
use ips_sort::{input::Budget, memory, meter::Meter, output::deliver, place::Place, writing};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

/// Sorts the lines of FILE as bytes, or its records of a fixed size, and replaces FILE.
///
/// If FILE is standard input or another stream, the result goes to standard output.
#[derive(Parser)]
#[command(name = "sort_file")]
struct Arguments {
    /// Sort records of N bytes instead of lines
    #[arg(long, value_name = "N", value_parser = record_size)]
    record_size: Option<NonZeroUsize>,
    /// Write the result to OUT and leave FILE as it is; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Keep one of each set of equal lines or records
    #[arg(short, long)]
    unique: bool,
    /// The memory to use, such as 64M or 2G [default: a quarter of what there is]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse)]
    memory: Option<usize>,
    /// Where to keep what does not fit in memory [default: the system's temporary folder]
    #[arg(long, value_name = "DIR")]
    temp_dir: Option<PathBuf>,
    /// The file to sort; `-` is standard input
    file: PathBuf,
}

fn record_size(text: &str) -> Result<NonZeroUsize, String> {
    text.parse().map_err(|_| format!("the record size `{text}` is not a positive number"))
}

fn sort(arguments: &Arguments) -> io::Result<()> {
    let source = Place::of(&arguments.file)?;
    let (input, len) = (source.open()?, source.len());
    let target = match (&arguments.output, source) {
        (Some(path), _) => Place::of(path).map_err(|error| writing(path, error))?,
        (None, file @ Place::File(_)) => file,
        (None, _) => Place::Standard,
    };
    let (meter, bytes) = (Meter::new(len), arguments.memory.unwrap_or_else(memory::default));
    let read = || {
        let (input, budget) = (meter.count(input), Budget { bytes, flag: "--memory" });
        let builder = meter
            .follow(Builder::new(bytes))
            .folder(arguments.temp_dir.clone().unwrap_or_else(std::env::temp_dir));
        let builder = if arguments.unique { builder.unique() } else { builder };
        let mut sorter;
        if let Some(size) = arguments.record_size {
            sorter = builder.records(size.get(), ..).map_err(io::Error::other)?;
            budget.read_records(input, size.get(), &mut sorter)?;
        } else {
            sorter = builder.byte_strings();
            budget.for_each_line(input, b'\n', |line| Ok(sorter.push(line)?))?;
        }
        Ok(sorter.finish()?)
    };
    let end: &[u8] = if arguments.record_size.is_some() { b"" } else { b"\n" };
    deliver(&target, &meter, read, |mut sorted, output| {
        while let Some(bytes) = sorted.next_bytes() {
            output.write_all(bytes?)?;
            output.write_all(end)?;
        }
        Ok(())
    })
}

fn run(words: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    match Arguments::try_parse_from(words) {
        Ok(arguments) => match sort(&arguments) {
            Ok(()) => 0,
            // The reader has seen enough, as `head` does.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => 1,
            Err(error) => {
                eprintln!("cannot sort {}: {error}", arguments.file.display());
                1
            }
        },
        // A request for help arrives here too, and is the one that is not printed as an error.
        Err(error) => u8::from(error.print().is_err() || error.use_stderr()),
    }
}

fn main() -> ExitCode {
    run(std::env::args_os()).into()
}
