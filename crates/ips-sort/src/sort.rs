//! Sorting.

use crate::encode::Direction;
use crate::entry::Layout;
use crate::format::Format;
use crate::job::Job;
use crate::reader::{Context, Reader};
use crate::writer::{Duplicates, Writer};
use ips_external::SortedBytes;
use std::io;

fn read_all<F: Format>(job: &Job, context: &mut Context<F>) -> io::Result<SortedBytes> {
    let shape = context.shelf.shape;
    let mut builder = job.builder();
    if shape.direction == Direction::Descending {
        builder = builder.descending();
    }
    // The writer would drop these duplicates too, but only after their trip to the disk.
    if job.duplicates == Duplicates::Drop && shape.layout == Layout::Bare {
        builder = builder.unique();
    }
    let mut sorter = builder.byte_strings();
    let mut position = 0;
    for path in &job.inputs {
        let mut reader = Reader::open(job, path, position, context)?;
        while reader.next_round(context, &mut |bytes| Ok(sorter.release_memory(bytes)?))? {
            sorter.push_batches(reader.batches())?;
        }
        position = reader.position();
    }
    Ok(sorter.finish()?)
}

pub fn run(job: &Job, format: impl Format) -> io::Result<()> {
    let mut context = Context::new(job, format, job.budget.for_sort());
    let destination = job.target.prepare(&job.temporary_folder)?;
    let mut sorted = read_all(job, &mut context)?;
    // The sorter is dropped with this closure, so its threads have ended before the result takes its place.
    destination.deliver(&job.meter, move |output| {
        let Context { shelf, top, sizes, config, .. } = &context;
        top.write(output)?;
        let mut writer = Writer::new(output, shelf, config, *sizes, job.duplicates);
        while let Some(batch) = sorted.next_batch() {
            writer.write(batch?)?;
        }
        writer.finish()
    })
}
