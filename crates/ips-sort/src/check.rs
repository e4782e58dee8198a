//! Checking whether an input is sorted.

use crate::flags::Check;
use crate::format::Format;
use crate::job::Job;
use crate::reader::{Context, Reader};
use crate::shelf::Shelf;
use crate::writer::Duplicates;
use ips_external::BytesBatch;
use std::io::{self, Write};

pub enum Verdict {
    Sorted,
    OutOfOrder,
}

/// The index of the first entry of `batch` that must not follow the one before it. The first follows `last`.
fn first_disorder<'a>(
    mut last: Option<&'a [u8]>,
    batch: &'a BytesBatch,
    shelf: &Shelf,
    duplicates: Duplicates,
) -> io::Result<Option<usize>> {
    for (index, entry) in batch.iter().enumerate() {
        let Some(before) = last.replace(entry) else { continue };
        let order = shelf.compare(before, entry)?;
        if order.is_gt() || order.is_eq() && duplicates == Duplicates::Drop {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

pub fn run(job: &Job, format: impl Format, check: Check) -> io::Result<Verdict> {
    let path = &job.inputs[0];
    let duplicates = job.duplicates;
    let mut context = Context::new(job, format, job.budget.for_sort());
    let mut reader = Reader::open(job, path, 0, &mut context)?;
    let mut last_of_round: Option<Vec<u8>> = None;
    while reader.next_round(&mut context, &mut |_| Ok(()))? {
        let Context { shelf, config, format, .. } = &context;
        let mut last = last_of_round.as_deref();
        let stretches = reader.batches().iter().map(|batch| {
            let before = last;
            last = batch.len().checked_sub(1).and_then(|index| batch.get(index)).or(last);
            (before, batch)
        });
        let found = config
            .map(stretches, |(before, batch)| first_disorder(before, batch, shelf, duplicates));
        let mut earlier = 0;
        for (batch, found) in reader.batches().iter().zip(found) {
            let Some(index) = found? else {
                earlier += batch.len();
                continue;
            };
            job.meter.hide();
            if check == Check::DiagnoseFirst {
                let mut message = io::BufWriter::new(io::stderr());
                let line = reader.line_of(earlier + index, format);
                write!(message, "ips-sort: {}:{line}: disorder: ", path.display())?;
                shelf.write_record(batch.get(index).expect("it was found there"), &mut message)?;
                message.flush()?;
            }
            return Ok(Verdict::OutOfOrder);
        }
        last_of_round = last.map(Vec::from);
    }
    Ok(Verdict::Sorted)
}
