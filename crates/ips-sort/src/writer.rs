//! Turning sorted entries into the output.

use crate::budget::Sizes;
use crate::entry::KeyOrder;
use crate::files::Output;
use crate::shelf::{Place, Shelf};
use ips_external::SortedBatch;
use ips4o::Config;
use std::io::{self, Write};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Duplicates {
    Keep,
    /// Only the first of equal records is written.
    Drop,
}

/// Lets the first of each set of equal entries pass, if duplicates are dropped.
pub struct Filter {
    duplicates: Duplicates,
    last: Option<Vec<u8>>,
}

impl Filter {
    pub fn new(duplicates: Duplicates) -> Self {
        Self { duplicates, last: None }
    }

    #[inline]
    pub fn admits(&mut self, entry: &[u8], shelf: &Shelf) -> io::Result<bool> {
        if self.duplicates == Duplicates::Keep {
            return Ok(true);
        }
        if let Some(last) = &self.last
            && shelf.compare(last, entry)?.is_eq()
        {
            return Ok(false);
        }
        entry.clone_into(self.last.get_or_insert_default());
        Ok(true)
    }
}

enum Task<'a, 'o> {
    Write(&'a mut Output<'o>, &'a mut [Vec<u8>], &'a mut io::Result<()>),
    Gather(Range<usize>, &'a mut Vec<u8>),
}

/// Writes the output of a sorter. In each round, all threads gather records into pieces, while one writes those of the
/// round before.
pub struct Writer<'a, 'o> {
    output: &'a mut Output<'o>,
    shelf: &'a Shelf,
    config: &'a Config,
    sizes: Sizes,
    filter: Filter,
    /// The pieces that are yet to be written, and the buffers for the next ones.
    gathered: Vec<Vec<u8>>,
    free: Vec<Vec<u8>>,
    /// The first bytes that the latest stubs share, and their places. They wait for others with those bytes.
    tied_prefix: Vec<u8>,
    tied: Vec<Place>,
}

fn write_pieces(output: &mut Output<'_>, pieces: &mut [Vec<u8>]) -> io::Result<()> {
    for piece in pieces {
        output.write_all(piece)?;
        piece.clear();
    }
    Ok(())
}

impl<'a, 'o> Writer<'a, 'o> {
    pub fn new(
        output: &'a mut Output<'o>,
        shelf: &'a Shelf,
        config: &'a Config,
        sizes: Sizes,
        duplicates: Duplicates,
    ) -> Self {
        Self {
            output,
            shelf,
            config,
            sizes,
            filter: Filter::new(duplicates),
            gathered: vec![Vec::new(); sizes.pieces],
            free: vec![Vec::new(); sizes.pieces],
            tied_prefix: Vec::new(),
            tied: Vec::new(),
        }
    }

    pub fn write(&mut self, mut batch: SortedBatch<'_>) -> io::Result<()> {
        while let Some(first) = batch.get(0) {
            let written = if self.shelf.is_stub(first) {
                self.add_stub(first)?;
                1
            } else {
                self.write_tied()?;
                self.round(&batch, first)?
            };
            batch = batch.slice(written..batch.len());
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_tied()?;
        write_pieces(self.output, &mut self.gathered)
    }

    /// The entries of the next pieces of `batch`. They end before a stub.
    fn cut(&self, batch: &SortedBatch<'_>) -> Vec<Range<usize>> {
        let mut end = 0;
        let next_piece = || {
            let start = end;
            let mut bytes = 0;
            while bytes < 2 * self.sizes.piece_bytes()
                && let Some(entry) = batch.get(end).filter(|entry| !self.shelf.is_stub(entry))
            {
                bytes += entry.len() + 1;
                end += 1;
            }
            (start < end).then_some(start..end)
        };
        std::iter::from_fn(next_piece).take(self.sizes.pieces).collect()
    }

    /// Gathers some leading entries of `batch`, of which `first` is no stub, and returns how many they were.
    fn round(&mut self, batch: &SortedBatch<'_>, first: &[u8]) -> io::Result<usize> {
        if !self.filter.admits(first, self.shelf)? {
            return Ok(1);
        }
        let ranges = self.cut(batch);
        let len = ranges.last().map_or(0, |range| range.end);
        let shape = self.shelf.shape;
        let drops_duplicates = self.filter.duplicates == Duplicates::Drop;
        let gather = |range: Range<usize>, mut piece: Vec<u8>| {
            let are_equal = |a, b| {
                shape.order.compare(shape.layout.identity(a), shape.layout.identity(b)).is_eq()
            };
            let mut last = range.start.checked_sub(1).and_then(|before| batch.get(before));
            for entry in batch.slice(range).iter() {
                if drops_duplicates
                    && last.replace(entry).is_some_and(|last| are_equal(last, entry))
                {
                    continue;
                }
                piece.extend_from_slice(&entry[shape.layout.parts(entry).record]);
                piece.extend(shape.terminator);
            }
            piece
        };

        let mut written = Ok(());
        let writing = Task::Write(self.output, &mut self.gathered, &mut written);
        let gathering =
            ranges.into_iter().zip(&mut self.free).map(|(range, piece)| Task::Gather(range, piece));
        self.config.for_each([writing].into_iter().chain(gathering), |task| match task {
            Task::Write(output, pieces, written) => *written = write_pieces(output, pieces),
            // A piece shares its cache line with those of other threads, so it is filled elsewhere.
            Task::Gather(range, piece) => *piece = gather(range, std::mem::take(piece)),
        });
        written?;
        std::mem::swap(&mut self.gathered, &mut self.free);
        // The next round must know the last entry of this one.
        self.filter.admits(batch.get(len - 1).expect("a round has an entry"), self.shelf)?;
        Ok(len)
    }

    fn add_stub(&mut self, stub: &[u8]) -> io::Result<()> {
        let prefix = &stub[..self.shelf.prefix_len];
        if prefix != self.tied_prefix {
            self.write_tied()?;
            prefix.clone_into(&mut self.tied_prefix);
        }
        self.tied.push(Place::of(stub));
        Ok(())
    }

    fn write_tied(&mut self) -> io::Result<()> {
        if self.tied.is_empty() {
            return Ok(());
        }
        write_pieces(self.output, &mut self.gathered)?;
        // The sorter has compared collated entries on the shelf itself.
        if self.shelf.shape.order == KeyOrder::Bytes {
            self.shelf.sort(&mut self.tied)?;
        }
        let mut stub = std::mem::take(&mut self.tied_prefix);
        for place in self.tied.drain(..) {
            stub.truncate(self.shelf.prefix_len);
            place.append_to(&mut stub);
            if self.filter.admits(&stub, self.shelf)? {
                self.shelf.write_record(&stub, self.output)?;
            }
        }
        Ok(())
    }
}
