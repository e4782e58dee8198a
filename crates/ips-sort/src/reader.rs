//! Turning an input into entries, on all threads.
//!
//! The text of a round is cut into pieces. For each, a thread guesses where its first record starts and encodes from
//! there, while another thread reads the next round. The pieces are then checked in order: one that does not start where
//! the one before has stopped is done again. So a guess decides only the speed, and the first fault is the one reported.

use crate::budget::Sizes;
use crate::encode::Sink;
use crate::entry::{Layout, Parts};
use crate::files::about;
use crate::format::{Format, Obstacle, Record, Top};
use crate::job::Job;
use crate::shelf::Shelf;
use crate::window::{Ahead, Source, Text, Window};
use ips_external::BytesBatch;
use ips4o::Config;
use std::io;
use std::ops::Range;
use std::path::Path;

/// A record of up to this length fits beside the budget.
const SPARE_BYTES: usize = 2 << 20;

/// What the readers of a job share.
pub struct Context<F> {
    pub format: F,
    pub shelf: Shelf,
    pub top: Top,
    pub sizes: Sizes,
    pub config: Config,
}

impl<F: Format> Context<F> {
    pub fn new(job: &Job, format: F, sizes: Sizes) -> Self {
        let shelf = Shelf::new(format.shape(), sizes.longest_entry, job.temporary_file());
        Self { format, shelf, top: Top::default(), sizes, config: job.config.clone() }
    }
}

/// Why a thread has left a piece.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    Done,
    /// The entries take all the room of the piece.
    Full,
    /// The next entry must go to the shelf.
    Long,
    Blocked(Obstacle),
}

/// Threads write to neighbouring pieces for every record, so each has cache lines of its own.
#[repr(align(128))]
struct Piece<S> {
    /// The records that start before this belong to it.
    end: usize,
    /// The text whose entries have been made.
    encoded: Range<usize>,
    /// How many lines end in that.
    lines: u64,
    stop: Stop,
    scratch: S,
    entry: Vec<u8>,
}

impl<S: Default> Piece<S> {
    fn new() -> Self {
        let scratch = S::default();
        Self { end: 0, encoded: 0..0, lines: 0, stop: Stop::Done, scratch, entry: Vec::new() }
    }

    fn restart(&mut self, start: usize, batch: &mut BytesBatch) {
        self.encoded = start..start;
        self.lines = 0;
        self.scratch = S::default();
        batch.clear();
    }
}

/// All that a thread needs to make entries of some text.
struct Encoder<'a, F: Format> {
    format: &'a F,
    dialect: &'a F::Dialect,
    layout: Layout,
    text: Text<'a>,
    /// How many bytes of all inputs came before the text.
    position: u64,
    sizes: Sizes,
}

impl<'a, F: Format> Encoder<'a, F> {
    fn new(
        format: &'a F,
        dialect: &'a F::Dialect,
        text: Text<'a>,
        position: u64,
        sizes: Sizes,
    ) -> Self {
        Self { format, dialect, layout: format.shape().layout, text, position, sizes }
    }

    #[inline]
    fn complete(&self, record: &Record, entry: &mut Sink<'_>) -> Parts {
        let position = self.position + record.bytes.start as u64;
        self.layout.complete(entry, position, &self.text.bytes[record.bytes.clone()], record.ending)
    }

    /// Adds the next entry of `piece` to `batch`.
    #[inline]
    fn add_entry(&self, piece: &mut Piece<F::Scratch>, batch: &mut BytesBatch) -> Result<(), Stop> {
        let longest = self.sizes.longest_entry;
        let mut sink = Sink::new(&mut piece.entry, longest);
        let record = self
            .format
            .encode(self.dialect, self.text, piece.encoded.end, &mut piece.scratch, &mut sink)
            .map_err(Stop::Blocked)?;
        let entry = if self.layout == Layout::Bare {
            Some(&self.text.bytes[record.bytes]).filter(|bytes| bytes.len() <= longest)
        } else {
            self.complete(&record, &mut sink);
            sink.whole()
        };
        batch.push(entry.ok_or(Stop::Long)?);
        piece.encoded.end = record.next;
        Ok(())
    }

    /// Goes on with `piece` for as long as any thread can.
    fn run(&self, piece: &mut Piece<F::Scratch>, batch: &mut BytesBatch) {
        let start = piece.encoded.end;
        let room = Sizes::GROWTH * self.sizes.piece_bytes();
        piece.stop = loop {
            if piece.encoded.end >= piece.end {
                break Stop::Done;
            } else if batch.bytes() >= room {
                break Stop::Full;
            } else if let Err(stop) = self.add_entry(piece, batch) {
                break stop;
            }
        };
        piece.lines += self.format.count_lines(&self.text.bytes[start..piece.encoded.end]);
    }

    /// Puts the next entry of `piece` on the shelf, and its stub into `batch`.
    fn shelve(
        &self,
        piece: &mut Piece<F::Scratch>,
        batch: &mut BytesBatch,
        shelf: &Shelf,
    ) -> io::Result<()> {
        let start = piece.encoded.end;
        // The buffers of the thread have grown with the record, and must not stay that large.
        let mut scratch = std::mem::take(&mut piece.scratch);
        let stub = shelf.store(|sink| {
            let record = self.format.encode(self.dialect, self.text, start, &mut scratch, sink);
            let record = record.ok().expect("the record was found before");
            piece.encoded.end = record.next;
            self.complete(&record, sink)
        })?;
        batch.push(&stub);
        piece.lines += self.format.count_lines(&self.text.bytes[start..piece.encoded.end]);
        Ok(())
    }
}

enum Task<'a, S> {
    ReadAhead(&'a mut Source, &'a mut Ahead, &'a mut io::Result<()>),
    Encode(Range<usize>, &'a mut Piece<S>, &'a mut BytesBatch),
}

/// What the last round has made of the start of the text.
#[derive(Clone, Copy, Default)]
struct Progress {
    bytes: usize,
    lines: u64,
    batches: usize,
}

pub struct Reader<'a, F: Format> {
    path: &'a Path,
    window: Window,
    dialect: F::Dialect,
    ahead: Ahead,
    pieces: Vec<Piece<F::Scratch>>,
    batches: Vec<BytesBatch>,
    /// It is shortened where the entries would not fit otherwise.
    piece_bytes: usize,
    progress: Progress,
}

impl<'a, F: Format> Reader<'a, F> {
    /// `position` is the number of bytes in the inputs before this one.
    pub fn open(
        job: &Job,
        path: &'a Path,
        position: u64,
        context: &mut Context<F>,
    ) -> io::Result<Self> {
        let mut window = Window::new(job.open(path)?);
        window.position = position;
        let dialect = context
            .format
            .open(&mut window, &mut context.top)
            .map_err(|error| about(path, error))?;
        Ok(Self {
            path,
            window,
            dialect,
            ahead: Ahead::default(),
            pieces: Vec::new(),
            batches: Vec::new(),
            piece_bytes: context.sizes.piece_bytes(),
            progress: Progress::default(),
        })
    }

    /// The entries of the last round, in the order of the input.
    pub fn batches(&self) -> &[BytesBatch] {
        &self.batches[..self.progress.batches]
    }

    /// How many bytes of all inputs came before those entries.
    pub fn position(&self) -> u64 {
        self.window.position
    }

    /// The number of the line in which the record of entry `index` of the last round starts.
    pub fn line_of(&self, index: usize, format: &F) -> u64 {
        let text = self.window.text();
        let mut scratch = F::Scratch::default();
        let mut keys = Vec::new();
        let start = (0..index).fold(0, |start, _| {
            let record = format.encode(
                &self.dialect,
                text,
                start,
                &mut scratch,
                &mut Sink::new(&mut keys, 0),
            );
            record.map_or(start, |record| record.next)
        });
        self.window.line + format.count_lines(&text.bytes[..start])
    }

    /// Makes the next entries, and returns whether there are any. Before it takes memory for a long record, it tells
    /// `make_room` how much.
    pub fn next_round(
        &mut self,
        context: &mut Context<F>,
        make_room: &mut dyn FnMut(usize) -> io::Result<()>,
    ) -> io::Result<bool> {
        let Progress { bytes, lines, .. } = std::mem::take(&mut self.progress);
        self.window.advance(bytes, lines);
        loop {
            self.window.append(&mut self.ahead);
            let text = self.window.text();
            if text.bytes.is_empty() && text.is_last {
                return Ok(false);
            }
            self.encode_pieces(context)?;
            self.join_pieces(context)?;
            if self.progress.bytes > 0 {
                return Ok(true);
            }
            self.read_long_record(context, make_room)?;
        }
    }

    /// Has all threads encode the pieces, and read ahead.
    fn encode_pieces(&mut self, context: &Context<F>) -> io::Result<()> {
        let Context { format, sizes, config, .. } = context;
        let position = self.window.position;
        let (text, source) = self.window.text_and_source();
        let piece_bytes = self.piece_bytes;
        let len = text.bytes.len().min(piece_bytes * sizes.pieces);
        let count = len.div_ceil(piece_bytes);
        self.pieces.resize_with(count, Piece::new);
        self.batches.resize_with(count, BytesBatch::new);
        if count == 0 {
            return self.ahead.read(source, sizes.round_bytes);
        }

        let mut read = Ok(());
        let missing_bytes = sizes.round_bytes.saturating_sub(text.bytes.len() - len);
        let reading =
            (!text.is_last).then_some(Task::ReadAhead(source, &mut self.ahead, &mut read));
        let ranges =
            (0..count).map(|index| index * piece_bytes..len.min((index + 1) * piece_bytes));
        let encoding = ranges.zip(self.pieces.iter_mut().zip(&mut self.batches));
        let encoding = encoding.map(|(range, (piece, batch))| Task::Encode(range, piece, batch));
        let encoder = Encoder::new(format, &self.dialect, text, position, *sizes);
        config.for_each(reading.into_iter().chain(encoding), |task| match task {
            Task::ReadAhead(source, ahead, read) => *read = ahead.read(source, missing_bytes),
            Task::Encode(range, piece, batch) => {
                piece.end = range.end;
                let start = match range.start {
                    0 => 0,
                    _ => format.guess_start(encoder.dialect, text, range).unwrap_or(piece.end),
                };
                piece.restart(start, batch);
                encoder.run(piece, batch);
            }
        });
        read
    }

    /// Checks the pieces in order, and does what their threads had to leave, until one is full or incomplete.
    fn join_pieces(&mut self, context: &mut Context<F>) -> io::Result<()> {
        let Context { format, shelf, sizes, .. } = context;
        // The window does not know of the text that was read ahead, so its end is not that of the input.
        let is_last = self.window.text().is_last && self.ahead.is_empty();
        let text = Text { is_last, ..self.window.text() };
        let mut progress = Progress::default();
        for (piece, batch) in self.pieces.iter_mut().zip(&mut self.batches) {
            if piece.encoded.start != progress.bytes {
                piece.restart(progress.bytes, batch);
            }
            loop {
                let encoder =
                    Encoder::new(format, &self.dialect, text, self.window.position, *sizes);
                encoder.run(piece, batch);
                match piece.stop {
                    Stop::Long => encoder.shelve(piece, batch, shelf)?,
                    Stop::Blocked(Obstacle::Doubt) => {
                        let line = self.window.line + progress.lines + piece.lines;
                        let resolved =
                            format.resolve(&mut self.dialect, text, piece.encoded.end, line);
                        resolved.map_err(|error| about(self.path, error))?;
                    }
                    Stop::Done | Stop::Full | Stop::Blocked(Obstacle::Incomplete) => break,
                }
            }
            progress.bytes = piece.encoded.end;
            progress.lines += piece.lines;
            progress.batches += 1;
            if piece.stop != Stop::Done {
                break;
            }
        }
        self.progress = progress;
        self.adapt_pieces(*sizes);
        Ok(())
    }

    /// Aims the next pieces at entries that take half of their room, if they grow as these have.
    fn adapt_pieces(&mut self, sizes: Sizes) {
        let entry_bytes: usize = self.batches().iter().map(BytesBatch::bytes).sum();
        let aim = (Sizes::GROWTH * sizes.piece_bytes() / 2) as u64;
        if let Some(bytes) = (aim * self.progress.bytes as u64).checked_div(entry_bytes as u64) {
            self.piece_bytes = bytes.clamp(1, sizes.piece_bytes() as u64) as usize;
        }
    }

    /// Reads on until the first record of the window may have ended.
    fn read_long_record(
        &mut self,
        context: &Context<F>,
        make_room: &mut dyn FnMut(usize) -> io::Result<()>,
    ) -> io::Result<()> {
        let Context { format, sizes, .. } = context;
        let mut searched = self.window.text().bytes.len();
        self.window.append(&mut self.ahead);
        loop {
            let text = self.window.text();
            let len = text.bytes.len();
            let footprint = len.saturating_mul(format.footprint());
            if footprint > SPARE_BYTES {
                make_room(footprint)?;
            }
            if text.is_last
                || format.guess_start(&self.dialect, text, searched.max(1)..len).is_some()
            {
                return Ok(());
            }
            if len > sizes.longest_record.saturating_add(1) {
                let cause = format!(
                    "line {} is longer than the memory budget of {} bytes; raise -S",
                    self.window.line, sizes.longest_record
                );
                return Err(about(self.path, io::Error::other(cause)));
            }
            searched = len;
            self.window.read_more(sizes.round_bytes)?;
        }
    }
}
