//! The sorter of byte strings and records, which copies them in and lends them out.

use crate::Error;
use crate::batch::{Batch, Direction, Duplicates};
use crate::collect::Collector;
use crate::merge::Pieces;
use crate::records::Records;
use crate::settings::Settings;
use crate::strings::{self, Comparator, Joined, Strings};
use crate::whole::{BytesBatch, SortedBatch, Source};
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

enum Kind<S, R> {
    Strings(S),
    Records(R),
}

/// A stable sort puts a copy of the key and a tag in front of each record, and sorts by those.
struct Tags {
    key: Range<usize>,
    direction: Direction,
    pushed: u64,
    duplicates: Duplicates,
    /// How many more records are wanted.
    limit: u64,
    /// The last record that was pushed, and later the last one that was handed out.
    last: Vec<u8>,
}

impl Tags {
    fn prefix_len(&self) -> usize {
        self.key.len() + size_of::<u64>()
    }

    fn attach(&mut self, record: &[u8]) -> &[u8] {
        self.pushed += 1;
        self.last.clear();
        for part in
            [&record[self.key.clone()], &self.direction.tag(self.pushed).to_be_bytes(), record]
        {
            self.last.extend_from_slice(part);
        }
        &self.last
    }
}

/// Takes byte strings or records, and gives them back in order. A [`Builder`](crate::Builder) makes it.
///
/// ```
/// let mut sorter = ips_external::Builder::new(1 << 20).byte_strings();
/// sorter.push(b"pear")?;
/// sorter.push(b"fig")?;
/// let mut sorted = sorter.finish()?;
/// assert_eq!(sorted.next_bytes().transpose()?, Some(&b"fig"[..]));
/// # Ok::<(), ips_external::Error>(())
/// ```
pub struct BytesSorter(Kind<Collector<Strings>, Collector<Records>>, Option<Tags>);

impl BytesSorter {
    pub(crate) fn of_strings(comparator: Option<Comparator>, settings: Settings) -> Self {
        Self(Kind::Strings(Collector::new(Strings::new(comparator), settings)), None)
    }

    pub(crate) fn of_records(records: Records, settings: Settings) -> Self {
        Self(Kind::Records(Collector::new(records, settings)), None)
    }

    pub(crate) fn of_stable_records(records: Records, mut settings: Settings) -> Self {
        let (duplicates, limit) = settings.for_tags();
        let direction = settings.direction;
        let tags =
            Tags { key: records.key(), direction, pushed: 0, duplicates, limit, last: Vec::new() };
        Self(
            Kind::Records(Collector::new(records.behind_key(tags.prefix_len()), settings)),
            Some(tags),
        )
    }

    /// Adds a copy of one string or record.
    ///
    /// # Errors
    /// If it is larger than the budget or a record of another width, or an earlier batch could not be
    /// written.
    #[inline]
    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        match &mut self.0 {
            Kind::Strings(strings) => strings
                .batch_for(strings::bytes_of(bytes.len()), |batch| batch.reserve(bytes.len()))?
                .push(bytes),
            Kind::Records(records) => {
                let width = records.batch.width - self.1.as_ref().map_or(0, Tags::prefix_len);
                if bytes.len() != width {
                    return Err(Error::RecordWidth { bytes: bytes.len(), width });
                }
                let bytes = self.1.as_mut().map_or(bytes, |tags| tags.attach(bytes));
                records.batch_for(bytes.len(), |batch| batch.reserve(bytes.len()))?.push(bytes)
            }
        }
    }

    /// Adds copies of all strings or records of `batches`, in their order. The threads of the sort share the copying of
    /// strings, one batch at a time, so batches of 64 to 512 KiB are best.
    ///
    /// # Errors
    /// As [`push`](Self::push). It has then added all that came before.
    pub fn push_batches(&mut self, mut batches: &[BytesBatch]) -> Result<(), Error> {
        loop {
            if let Kind::Strings(strings) = &mut self.0 {
                batches = &batches[append_fitting(strings, batches)..];
            }
            // This one needs a run to be written first, or some other care.
            let Some(batch) = batches.split_off_first() else { return Ok(()) };
            batch.iter().try_for_each(|bytes| self.push(bytes))?;
        }
    }

    /// Leaves `bytes` of the budget to you until the next push. If the sorter needs them, it first writes all that it
    /// holds to the disk. That lets a program hold a very long element for a moment, and stay within the budget.
    ///
    /// # Errors
    /// If a batch could not be written.
    pub fn release_memory(&mut self, bytes: usize) -> Result<(), Error> {
        match &mut self.0 {
            Kind::Strings(strings) => strings.release(bytes),
            Kind::Records(records) => records.release(bytes),
        }
    }

    /// Ends the input, and starts the output.
    ///
    /// # Errors
    /// If the runs could not be written or read.
    pub fn finish(self) -> Result<SortedBytes, Error> {
        let pieces = match self.0 {
            Kind::Strings(strings) => Kind::Strings(strings.finish()?),
            Kind::Records(records) => Kind::Records(records.finish()?),
        };
        Ok(SortedBytes {
            stream: Stream { pieces, index: 0, len: 0 },
            tags: self.1.map(|tags| Tags { last: Vec::new(), ..tags }),
        })
    }
}

/// Copies the leading `batches` that fit into the batch of `collector` as they are, and returns how many they were.
fn append_fitting(collector: &mut Collector<Strings>, batches: &[BytesBatch]) -> usize {
    let mut free_bytes = collector.free_bytes();
    let fitting = batches.iter().map_while(|batch| {
        free_bytes = free_bytes.checked_sub(batch.bytes())?;
        Some(Joined { text: &batch.text, ends: &batch.ends }).filter(|joined| joined.is_plain())
    });
    let parts: Vec<_> = fitting.collect();
    let config = collector.config();
    collector.batch.append(&parts, &config).map_or(0, |()| parts.len())
}

/// The strings or records in order. It ends after the last one, or after the first error.
pub struct SortedBytes {
    stream: Stream,
    tags: Option<Tags>,
}

struct Stream {
    pieces: Kind<Pieces<Strings>, Pieces<Records>>,
    /// The next element of the current piece, and how far that may be handed out without a further look.
    index: usize,
    len: usize,
}

impl SortedBytes {
    /// Like `next`, but it lends the bytes, and so allocates nothing.
    #[inline]
    pub fn next_bytes(&mut self) -> Option<Result<&[u8], Error>> {
        let Some(tags) = &mut self.tags else { return self.stream.next() };
        tags.limit = tags.limit.checked_sub(1)?;
        loop {
            match self.stream.next()? {
                Err(error) => return Some(Err(error)),
                Ok(record)
                    if tags.duplicates == Duplicates::Drop
                        && !tags.last.is_empty()
                        && tags.last.starts_with(&record[..tags.key.len()]) => {}
                Ok(record) => {
                    record.clone_into(&mut tags.last);
                    return Some(Ok(&tags.last[tags.prefix_len()..]));
                }
            }
        }
    }

    /// Lends all the next strings or records that are in memory, so that several threads can work on them. The records of
    /// a stable sort come one at a time.
    pub fn next_batch(&mut self) -> Option<Result<SortedBatch<'_>, Error>> {
        if self.tags.is_none() {
            return self.stream.next_batch();
        }
        let record = self.next_bytes()?;
        Some(record.map(|record| SortedBatch { source: Source::One(record), indices: 0..1 }))
    }
}

impl Stream {
    fn next_batch(&mut self) -> Option<Result<SortedBatch<'_>, Error>> {
        if let Err(error) = self.refill()? {
            return Some(Err(error));
        }
        let (source, len) = match &self.pieces {
            Kind::Strings(strings) => (Source::Strings(&strings.batch), strings.batch.len()),
            Kind::Records(records) => (Source::Records(&records.batch), records.batch.len()),
        };
        let indices = self.index..len;
        self.index = len;
        self.len = len;
        Some(Ok(SortedBatch { source, indices }))
    }

    #[inline]
    fn next(&mut self) -> Option<Result<&[u8], Error>> {
        if self.index == self.len
            && let Err(error) = self.refill()?
        {
            return Some(Err(error));
        }
        self.index += 1;
        Some(Ok(match &self.pieces {
            Kind::Strings(strings) => strings.batch.get(self.index - 1),
            Kind::Records(records) => records.batch.get(self.index - 1),
        }))
    }

    #[cold]
    fn refill(&mut self) -> Option<Result<(), Error>> {
        fn skip_used<B: Batch>(pieces: &mut Pieces<B>, index: &mut usize) -> Result<usize, Error> {
            while *index >= pieces.batch.len() {
                let Some(result) = pieces.advance() else { break };
                *index = 0;
                result?;
            }
            Ok(pieces.batch.len().max(*index))
        }
        let len = match &mut self.pieces {
            Kind::Strings(strings) => skip_used(strings, &mut self.index)
                .map(|_| strings.batch.fetch(self.index).max(self.index)),
            Kind::Records(records) => skip_used(records, &mut self.index),
        };
        self.len = *len.as_ref().unwrap_or(&self.index);
        len.map(|len| (self.index < len).then_some(())).transpose()
    }
}

impl Iterator for SortedBytes {
    type Item = Result<Vec<u8>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_bytes()?.map(Vec::from))
    }
}

impl FusedIterator for SortedBytes {}

impl fmt::Debug for BytesSorter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BytesSorter").finish_non_exhaustive()
    }
}

impl fmt::Debug for SortedBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SortedBytes").finish_non_exhaustive()
    }
}
