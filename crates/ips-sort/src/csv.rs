//! Sorting the records of a CSV file.
//!
//! What is sorted is the keys of a record, its number, its bytes, and how many those are.

mod column;
mod date;
mod layout;
mod notation;
mod number;
mod scan;

use crate::encode;
use crate::flags::Flags;
use crate::job::Job;
use column::{Column, Spec};
use ips_external::SortedBytes;
use ips_sort::output::deliver;
use layout::Layout;
use scan::{Fault, MAX_RECORD_BYTES, Record, Window};
use std::io::{self, Read, Write};

type Length = u32;

fn read(
    flags: &Flags,
    job: &Job,
    specs: &[Spec],
    input: impl Read,
) -> Result<(Vec<u8>, SortedBytes), Fault> {
    let mut window = Window::new(input)?;
    let names: Vec<_> = specs.iter().filter_map(Spec::name).collect();
    let layout = Layout::find(&window, &names, job.separator, flags.table.header_line)?;
    if window.bytes().is_empty() {
        return Ok((Vec::new(), job.builder().byte_strings().finish().map_err(io::Error::from)?));
    }
    let mut columns = specs
        .iter()
        .map(|spec| Column::new(spec, &layout, &flags.table))
        .collect::<Result<Vec<_>, _>>()?;
    let top = window.take(layout.top_bytes, layout.dialect.newline);
    let (dialect, mut record, mut spare, mut entry) =
        (layout.dialect, Record::default(), Vec::new(), Vec::new());

    // The start of the file shows how numbers and dates are written. A fault in it is reported in its turn.
    let mut start = 0;
    while columns.iter().any(Column::is_undecided)
        && dialect
            .scan(window.bytes(), start, window.is_last(), &mut record)
            .is_ok_and(|is_whole| is_whole)
    {
        columns
            .iter_mut()
            .for_each(|column| column.learn(record.cell(window.bytes(), column.index, &mut spare)));
        start = record.span.end;
    }

    let (mut sorter, mut count) = (job.builder().byte_strings(), 0);
    while window.next(dialect, &mut record)? {
        let bytes = window.bytes();
        if let Some(extra) = (dialect.width..record.len())
            .find(|&index| !record.cell(bytes, index, &mut spare).is_empty())
        {
            let cause = format!(
                "it lies beyond the {} columns of the table; a cell with `{}` in it needs quotes",
                dialect.width,
                dialect.separator.escape_ascii()
            );
            return Err(window.fault_in(&record, extra, &format!("{}", extra + 1), &cause));
        }
        entry.clear();
        for column in &mut columns {
            let cell = record.cell(bytes, column.index, &mut spare);
            column
                .encode(cell, &mut entry)
                .map_err(|cause| window.fault_in(&record, column.index, &column.label, &cause))?;
        }
        count += 1;
        encode::line_number(count, &mut entry);
        let start = entry.len();
        entry.extend_from_slice(&bytes[record.span.clone()]);
        if entry.last() != Some(&dialect.newline) {
            entry.extend_from_slice(dialect.ending());
        }
        const { assert!(MAX_RECORD_BYTES < Length::MAX as usize / 2) };
        entry.extend(((entry.len() - start) as Length).to_ne_bytes());
        sorter.push(&entry).map_err(io::Error::from)?;
    }
    Ok((top, sorter.finish().map_err(io::Error::from)?))
}

pub fn sort(flags: &Flags, job: &Job) -> io::Result<()> {
    let [path] = &job.inputs[..] else { return Err(io::Error::other("--csv takes one input")) };
    let specs: Vec<_> = flags.table.by.iter().map(|text| Spec::parse(text)).collect();
    let read = || {
        read(flags, job, &specs, job.open(path)?).map_err(|fault| match fault {
            Fault::System(error) => error,
            Fault::Content(cause) => io::Error::other(format!("{}: {cause}", path.display())),
        })
    };
    deliver(&job.target, &job.meter, read, |(top, mut sorted), output| {
        output.write_all(&top)?;
        while let Some(entry) = sorted.next_bytes() {
            let (entry, &len) = entry?.split_last_chunk().expect("an entry ends with a length");
            output.write_all(&entry[entry.len() - Length::from_ne_bytes(len) as usize..])?;
        }
        Ok(())
    })
}
