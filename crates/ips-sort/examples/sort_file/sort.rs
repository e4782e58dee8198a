//! Sorting lines and records.

use crate::{Arguments, memory};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use ips_external::{Builder, BytesSorter, SortedBytes, Stage};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};

const BUFFER_BYTES: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    Terminal,
    Elsewhere,
}

/// The lines or records in order.
pub struct Sorted {
    items: SortedBytes,
    /// What follows each.
    end: &'static [u8],
    bar: ProgressBar,
}

/// Reads all of `input`, which has `len` bytes if that is known.
pub fn read(arguments: &Arguments, input: impl Read, len: Option<u64>) -> io::Result<Sorted> {
    // It shows only on a terminal.
    let bar = len.map_or_else(ProgressBar::no_length, ProgressBar::new);
    let style = ProgressStyle::with_template("{msg:9} {wide_bar} {percent:>3}% {elapsed}");
    let bar = bar.with_style(style.map_err(io::Error::other)?).with_message("reading");
    let bar = bar.with_finish(ProgressFinish::AndClear);

    let budget = arguments.memory.unwrap_or_else(memory::default);
    let builder = builder(arguments, budget, bar.clone());
    let input = BufReader::with_capacity(BUFFER_BYTES, bar.wrap_read(input));
    let (sorter, end): (_, &[u8]) = match arguments.record_size {
        Some(size) => (read_records(input, size.get(), budget, builder)?, b""),
        None => (read_lines(input, budget, builder)?, b"\n"),
    };
    Ok(Sorted { items: sorter.finish()?, end, bar })
}

pub fn write(sorted: Sorted, output: impl Write, destination: Destination) -> io::Result<()> {
    let Sorted { mut items, end, bar } = sorted;
    if destination == Destination::Terminal {
        // The bar would be drawn between the lines.
        bar.finish_and_clear();
        bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
    }
    let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
    while let Some(bytes) = items.next_bytes() {
        output.write_all(bytes?)?;
        output.write_all(end)?;
    }
    output.flush()
}

fn builder(arguments: &Arguments, budget: usize, bar: ProgressBar) -> Builder {
    let builder = Builder::new(budget).on_progress(move |progress| {
        bar.set_message(match progress.stage {
            Stage::Collecting => return,
            Stage::Combining => "merging",
            _ => "writing",
        });
        bar.set_length(progress.total);
        bar.set_position(progress.done);
    });
    let builder = builder.folder(arguments.temp_dir.clone().unwrap_or_else(std::env::temp_dir));
    if arguments.unique { builder.unique() } else { builder }
}

fn read_lines(mut input: impl BufRead, budget: usize, builder: Builder) -> io::Result<BytesSorter> {
    let (mut sorter, mut line) = (builder.byte_strings(), Vec::new());
    loop {
        let (buffer, mut start) = (input.fill_buf()?, 0);
        for end in memchr::memchr_iter(b'\n', buffer) {
            sorter.push(&buffer[start..end])?;
            start = end + 1;
        }
        input.consume(start);
        // The line that crosses the end of the buffer is put together, as far as it can fit.
        line.clear();
        if input.by_ref().take((budget as u64).saturating_add(1)).read_until(b'\n', &mut line)? == 0
        {
            return Ok(sorter);
        }
        if line.len() > budget {
            return Err(too_large("a line", budget));
        }
        sorter.push(line.strip_suffix(b"\n").unwrap_or(&line))?;
    }
}

fn read_records(
    mut input: impl BufRead,
    size: usize,
    budget: usize,
    builder: Builder,
) -> io::Result<BytesSorter> {
    let mut sorter = builder.records(size, ..).map_err(io::Error::other)?;
    let (mut record, mut len) = (Vec::new(), 0);
    loop {
        let buffer = input.fill_buf()?;
        buffer.chunks_exact(size).try_for_each(|record| sorter.push(record))?;
        let whole = buffer.len() / size * size;
        input.consume(whole);
        record.clear();
        let limit = size.min(budget.saturating_add(1)) as u64;
        len += (whole + input.by_ref().take(limit).read_to_end(&mut record)?) as u64;
        match record.len() {
            0 => return Ok(sorter),
            bytes if bytes > budget => return Err(too_large("a record", budget)),
            bytes if bytes == size => sorter.push(&record)?,
            _ => {
                return Err(io::Error::other(format!(
                    "its {len} bytes are not a multiple of the record size {size}"
                )));
            }
        }
    }
}

fn too_large(what: &str, budget: usize) -> io::Error {
    io::Error::other(format!(
        "{what} is longer than the memory budget of {budget} bytes; raise --memory"
    ))
}
