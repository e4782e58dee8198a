//! Merging inputs that are sorted already.
//!
//! If they are too many to be open at once, groups of them are first merged into *runs* of entries. All runs share one
//! temporary file, so a merge needs few descriptors however many inputs it has.

mod overlap;
mod runs;
mod stretch;

use crate::format::Format;
use crate::job::Job;
use crate::reader::{Context, Reader};
use crate::system::Standard;
use crate::writer::Filter;
use ips_external::BytesBatch;
use overlap::Overlap;
use runs::{RunReader, Runs};
use std::io;
use std::ops::Range;
use std::path::Path;
use stretch::{Cursor, Stretch};

/// With more, the buffers of each input would be too short in a small budget.
const MAX_MERGED: usize = 64;

/// The runs and the shelf need a descriptor each.
const OWN_DESCRIPTORS: usize = 2;

/// Something sorted that is yet to be merged.
enum Pending<'a> {
    Input(&'a Path),
    Run(Range<u64>),
}

enum Source<'a, F: Format> {
    Input(Box<Reader<'a, F>>),
    Run(Box<RunReader>),
}

impl<F: Format> Source<'_, F> {
    fn batches(&self) -> &[BytesBatch] {
        match self {
            Self::Input(reader) => reader.batches(),
            Self::Run(run) => std::slice::from_ref(&run.block),
        }
    }
}

struct Merger<'a, F: Format> {
    job: &'a Job,
    context: Context<F>,
    runs: Runs,
}

impl<'a, F: Format> Merger<'a, F> {
    fn open(&mut self, group: &[Pending<'a>]) -> io::Result<Vec<Source<'a, F>>> {
        let open = |pending: &Pending<'a>| match pending {
            Pending::Input(path) => Reader::open(self.job, path, 0, &mut self.context)
                .map(|reader| Source::Input(reader.into())),
            Pending::Run(place) => Ok(Source::Run(RunReader::new(place.clone()).into())),
        };
        group.iter().map(open).collect()
    }

    /// Has `source` load its next entries, and returns whether there are any.
    fn refill(&mut self, source: &mut Source<'a, F>) -> io::Result<bool> {
        match source {
            Source::Input(reader) => reader.next_round(&mut self.context, &mut |_| Ok(())),
            Source::Run(run) => run.next_block(&mut self.runs),
        }
    }

    /// Has `merge_stretch` merge all entries of `sources`, which are refilled between its calls.
    fn merge(
        &mut self,
        mut sources: Vec<Source<'a, F>>,
        mut merge_stretch: impl FnMut(Stretch<'_>, &mut Runs) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut filter = Filter::new(self.job.duplicates);
        let mut cursors = vec![Cursor::default(); sources.len()];
        loop {
            let mut has_entries = false;
            for (source, cursor) in sources.iter_mut().zip(&mut cursors) {
                while cursor.settle(source.batches()).is_none() && self.refill(source)? {
                    *cursor = Cursor::default();
                }
                has_entries |= cursor.settle(source.batches()).is_some();
            }
            if !has_entries {
                return Ok(());
            }
            let stretch = Stretch {
                loaded: sources.iter().map(Source::batches).collect(),
                cursors: &mut cursors,
                filter: &mut filter,
                shelf: &self.context.shelf,
            };
            merge_stretch(stretch, &mut self.runs)?;
        }
    }

    fn merge_into_run(&mut self, group: &[Pending<'a>]) -> io::Result<Pending<'a>> {
        let sources = self.open(group)?;
        self.merge(sources, |stretch, runs| stretch.merge(|entry| runs.push(entry)))?;
        self.runs.end_run().map(Pending::Run)
    }
}

/// How many inputs are merged at once.
fn fan_in<F: Format>(job: &Job) -> usize {
    let wanted = job.batch_size.unwrap_or(MAX_MERGED).min(MAX_MERGED).min(job.inputs.len());
    let descriptors =
        Standard::free_descriptors(wanted + OWN_DESCRIPTORS).saturating_sub(OWN_DESCRIPTORS);
    let samples = job.budget.bytes / 2 / F::SAMPLE_BYTES.max(1);
    wanted.min(descriptors).min(samples).max(2)
}

pub fn run<F: Format>(job: &Job, format: F) -> io::Result<()> {
    let destination = job.target.prepare(&job.temporary_folder)?;
    let fan_in = fan_in::<F>(job);
    let sizes = job.budget.for_merge(fan_in);
    let runs = Runs::new(job.temporary_file(), sizes.round_bytes);
    let mut merger = Merger { job, context: Context::new(job, format, sizes), runs };

    let mut pending = Vec::new();
    for path in &job.inputs {
        let input = Pending::Input(path);
        // The output is written while the inputs are read, so a file that is both is read first.
        pending.push(if destination.overwrites(path) {
            merger.merge_into_run(&[input])?
        } else {
            input
        });
    }
    while pending.len() > fan_in {
        pending = pending
            .chunks(fan_in)
            .map(|group| merger.merge_into_run(group))
            .collect::<io::Result<_>>()?;
    }
    let sources = merger.open(&pending)?;
    destination.deliver(&job.meter, |output| {
        merger.context.top.write(output)?;
        let mut overlap = Overlap::new(output);
        merger.merge(sources, |stretch, _| overlap.merge(stretch, &job.config))?;
        overlap.finish()
    })
}
