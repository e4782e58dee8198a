//! Merging inputs that are sorted already.
//!
//! If they are too many to be open at once, groups of them are first merged into *runs* of entries. All runs share one
//! temporary file, so a merge needs few descriptors however many inputs it has.

mod runs;

use crate::format::Format;
use crate::job::Job;
use crate::reader::{Context, Reader};
use crate::shelf::Shelf;
use crate::system::Standard;
use crate::writer::Filter;
use ips_external::BytesBatch;
use runs::{RunReader, Runs};
use std::io;
use std::ops::Range;
use std::path::Path;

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
    Run(RunReader),
}

impl<F: Format> Source<'_, F> {
    fn batches(&self) -> &[BytesBatch] {
        match self {
            Self::Input(reader) => reader.batches(),
            Self::Run(run) => std::slice::from_ref(&run.block),
        }
    }
}

/// How far the batches that a source has in memory are merged.
#[derive(Clone, Copy, Default)]
struct Cursor {
    batch: usize,
    entry: usize,
}

impl Cursor {
    /// The entry at the cursor, after it has passed the ends of batches.
    #[inline]
    fn settle<'a>(&mut self, batches: &'a [BytesBatch]) -> Option<&'a [u8]> {
        loop {
            if let Some(entry) = batches.get(self.batch)?.get(self.entry) {
                return Some(entry);
            }
            *self = Self { batch: self.batch + 1, entry: 0 };
        }
    }
}

/// The next entry of the source with this number.
#[derive(Clone, Copy)]
struct Head<'a> {
    entry: &'a [u8],
    source: usize,
}

/// Moves the first of `heads` back to its place among the others, which are in order. Ties go to the earlier source.
#[inline]
fn sink_first(heads: &mut [Head<'_>], shelf: &Shelf) -> io::Result<()> {
    let moved = heads[0];
    let mut candidates = 1..heads.len();
    while !candidates.is_empty() {
        let middle = candidates.start.midpoint(candidates.end);
        let order = shelf.compare(heads[middle].entry, moved.entry)?;
        if order.then(heads[middle].source.cmp(&moved.source)).is_lt() {
            candidates.start = middle + 1;
        } else {
            candidates.end = middle;
        }
    }
    for place in 1..candidates.start {
        heads.swap(place - 1, place);
    }
    Ok(())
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
            Pending::Run(place) => Ok(Source::Run(RunReader::new(place.clone()))),
        };
        group.iter().map(open).collect()
    }

    /// Has `source` load its next entries, and returns whether there are any.
    fn refill(&mut self, source: &mut Source<'a, F>) -> io::Result<bool> {
        match source {
            Source::Input(reader) => reader.next_round(&mut self.context, &mut |_| Ok(())),
            Source::Run(run) => run.next_block(&self.runs),
        }
    }

    /// Gives `emit` the entries of all `sources` in order.
    fn merge(
        &mut self,
        mut sources: Vec<Source<'a, F>>,
        mut emit: impl FnMut(&[u8], &Shelf, &mut Runs) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut filter = Filter::new(self.job.duplicates);
        let mut cursors = vec![Cursor::default(); sources.len()];
        loop {
            for (source, cursor) in sources.iter_mut().zip(&mut cursors) {
                while cursor.settle(source.batches()).is_none() && self.refill(source)? {
                    *cursor = Cursor::default();
                }
            }
            let shelf = &self.context.shelf;
            let mut heads = Vec::new();
            for (source, cursor) in cursors.iter_mut().enumerate() {
                if let Some(entry) = cursor.settle(sources[source].batches()) {
                    heads.insert(0, Head { entry, source });
                    sink_first(&mut heads, shelf)?;
                }
            }
            if heads.is_empty() {
                return Ok(());
            }
            // The heads borrow from the sources, so they are set up anew when one of those needs a refill.
            loop {
                let Head { entry, source } = heads[0];
                if filter.admits(entry, shelf)? {
                    emit(entry, shelf, &mut self.runs)?;
                }
                cursors[source].entry += 1;
                let Some(next) = cursors[source].settle(sources[source].batches()) else { break };
                heads[0].entry = next;
                sink_first(&mut heads, shelf)?;
            }
        }
    }

    fn merge_into_run(&mut self, group: &[Pending<'a>]) -> io::Result<Pending<'a>> {
        let sources = self.open(group)?;
        self.merge(sources, |entry, _, runs| runs.push(entry))?;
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
        merger.merge(sources, |entry, shelf, _| shelf.write_record(entry, output))
    })
}
