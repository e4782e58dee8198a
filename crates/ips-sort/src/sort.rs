//! Sorting.

use crate::encode::Direction;
use crate::entry::{KeyOrder, Layout};
use crate::format::Format;
use crate::job::Job;
use crate::reader::{Context, Reader};
use crate::writer::{Duplicates, Writer};
use ips_external::SortedBytes;
use std::io;
use std::sync::mpsc::{Sender, channel};

/// A comparison that fails to read the shelf sends its error to `failures`.
fn read_all<F: Format>(
    job: &Job,
    context: &mut Context<F>,
    failures: Sender<io::Error>,
) -> io::Result<SortedBytes> {
    let shape = context.shelf.shape;
    let mut builder = job.builder();
    if shape.direction == Direction::Descending {
        builder = builder.descending();
    }
    // The writer would drop these duplicates too, but only after their trip to the disk.
    if job.duplicates == Duplicates::Drop && shape.layout == Layout::Bare {
        builder = builder.unique();
    }
    let shelf = context.shelf.clone();
    let mut sorter = match shape.order {
        KeyOrder::Bytes => builder.byte_strings(),
        KeyOrder::Collated => builder.byte_strings_by(move |a, b| {
            shelf.compare_stably(a, b).unwrap_or_else(|error| {
                _ = failures.send(error);
                a.cmp(b)
            })
        }),
    };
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
    let (sender, failures) = channel();
    let mut sorted = read_all(job, &mut context, sender)?;
    // The sorter is dropped with this closure, so its threads have ended before the result takes its place.
    destination.deliver(&job.meter, move |output| {
        let Context { shelf, top, sizes, config, .. } = &context;
        top.write(output)?;
        let mut writer = Writer::new(output, shelf, config, *sizes, job.duplicates);
        while let Some(batch) = sorted.next_batch() {
            failures.try_recv().map_or(Ok(()), Err)?;
            writer.write(batch?)?;
        }
        writer.finish()
    })
}
