//! Checking whether an input is sorted.

use crate::flags::Check;
use crate::format::Format;
use crate::job::Job;
use crate::reader::{Context, Reader};
use crate::writer::Duplicates;
use std::io::{self, Write};

pub enum Verdict {
    Sorted,
    OutOfOrder,
}

pub fn run(job: &Job, format: impl Format, check: Check) -> io::Result<Verdict> {
    let path = &job.inputs[0];
    let mut context = Context::new(job, format, job.budget.for_sort());
    let mut reader = Reader::open(job, path, 0, &mut context)?;
    let mut last_of_round: Option<Vec<u8>> = None;
    while reader.next_round(&mut context, &mut |_| Ok(()))? {
        let mut last = last_of_round.as_deref();
        for (index, entry) in reader.batches().iter().flat_map(|batch| batch.iter()).enumerate() {
            let Some(before) = last.replace(entry) else { continue };
            let order = context.shelf.compare(before, entry)?;
            if order.is_lt() || order.is_eq() && job.duplicates == Duplicates::Keep {
                continue;
            }
            job.meter.hide();
            if check == Check::DiagnoseFirst {
                let mut message = io::BufWriter::new(io::stderr());
                let line = reader.line_of(index, &context.format);
                write!(message, "ips-sort: {}:{line}: disorder: ", path.display())?;
                context.shelf.write_record(entry, &mut message)?;
                message.flush()?;
            }
            return Ok(Verdict::OutOfOrder);
        }
        last_of_round = last.map(Vec::from);
    }
    Ok(Verdict::Sorted)
}
