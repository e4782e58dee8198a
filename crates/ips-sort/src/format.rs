//! What the reader must know of lines, tables and records of a fixed size.

use crate::encode::Sink;
use crate::entry::Shape;
use crate::window::{Text, Window};
use std::io::{self, Write};
use std::ops::Range;

/// A record whose keys have been written.
pub struct Record {
    /// What its entry keeps of it.
    pub bytes: Range<usize>,
    /// What follows those bytes in the entry, if the input ends without a line end.
    pub ending: &'static [u8],
    /// Where the next record starts.
    pub next: usize,
}

/// Why no entry can be made at some place, for now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// The record goes on behind the text.
    Incomplete,
    /// The record is at fault, or shows something new about the input. [`Format::resolve`] tells which.
    Doubt,
}

/// The lines that stay on top of the output.
#[derive(Default)]
pub struct Top {
    /// Those above the header. Each input adds its own, unless an earlier one had the same.
    pub titles: Vec<Vec<u8>>,
    /// The header of a table, which is the same in all inputs.
    pub header: Vec<u8>,
}

impl Top {
    pub fn add_title(&mut self, lines: &[u8]) {
        if !self.titles.iter().any(|known| known == lines) {
            self.titles.push(lines.into());
        }
    }

    pub fn write(&self, output: &mut impl Write) -> io::Result<()> {
        self.titles.iter().chain([&self.header]).try_for_each(|lines| output.write_all(lines))
    }
}

/// A way to cut input into records, and to give each its keys.
///
/// Many threads encode records at once, so that cannot change the format. A record that needs a change is a
/// [doubt](Obstacle::Doubt), and doubts are resolved on one thread in the order of the input.
pub trait Format: Sync {
    /// What is known about one input.
    type Dialect: Sync;
    /// The buffers for consecutive records of one text.
    type Scratch: Default + Send;

    /// How much of each input [`open`](Self::open) looks at.
    const SAMPLE_BYTES: usize = 0;

    fn shape(&self) -> Shape;

    /// Looks at the start of an input, and moves the lines that are not sorted from `window` to `top`.
    fn open(&mut self, window: &mut Window, top: &mut Top) -> io::Result<Self::Dialect>;

    /// Where the first record that starts in `range` probably does. The text starts with a record, and the range does not.
    fn guess_start(
        &self,
        dialect: &Self::Dialect,
        text: Text<'_>,
        range: Range<usize>,
    ) -> Option<usize>;

    /// Finds the record at `start`, and writes its keys.
    fn encode(
        &self,
        dialect: &Self::Dialect,
        text: Text<'_>,
        start: usize,
        scratch: &mut Self::Scratch,
        keys: &mut Sink<'_>,
    ) -> Result<Record, Obstacle>;

    /// Learns from the record at `start`, which is in this `line` and was in doubt, or says what is wrong with it.
    fn resolve(
        &mut self,
        dialect: &mut Self::Dialect,
        text: Text<'_>,
        start: usize,
        line: u64,
    ) -> io::Result<()>;

    /// How many lines end in the bytes of some whole records.
    fn count_lines(&self, bytes: &[u8]) -> u64;

    /// How many times its length a record takes in memory while its keys are made.
    fn footprint(&self) -> usize {
        1
    }
}
