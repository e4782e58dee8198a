//! Records of a fixed size, which are sorted by all of their bytes.

use crate::encode::{Direction, Sink};
use crate::entry::{KeyOrder, Layout, Shape};
use crate::flags::Flags;
use crate::format::{Format, Obstacle, Record, Top};
use crate::window::{Text, Window};
use std::io;
use std::num::NonZeroUsize;
use std::ops::Range;

pub struct FixedRecords {
    size: usize,
    direction: Direction,
}

impl FixedRecords {
    pub fn new(size: NonZeroUsize, flags: &Flags) -> Self {
        Self { size: size.get(), direction: Direction::reversed_if(flags.reverse) }
    }
}

impl Format for FixedRecords {
    type Dialect = ();
    type Scratch = ();

    fn shape(&self) -> Shape {
        Shape {
            layout: Layout::Bare,
            order: KeyOrder::Bytes,
            direction: self.direction,
            terminator: None,
        }
    }

    fn open(&mut self, _: &mut Window, _: &mut Top) -> io::Result<()> {
        Ok(())
    }

    fn guess_start(&self, (): &(), _: Text<'_>, range: Range<usize>) -> Option<usize> {
        range.start.checked_next_multiple_of(self.size).filter(|start| range.contains(start))
    }

    #[inline]
    fn encode(
        &self,
        (): &(),
        text: Text<'_>,
        start: usize,
        (): &mut (),
        _: &mut Sink<'_>,
    ) -> Result<Record, Obstacle> {
        if text.bytes.len() - start >= self.size {
            let next = start + self.size;
            Ok(Record { bytes: start..next, ending: b"", next })
        } else if text.is_last {
            Err(Obstacle::Doubt)
        } else {
            Err(Obstacle::Incomplete)
        }
    }

    fn resolve(
        &mut self,
        (): &mut (),
        text: Text<'_>,
        start: usize,
        number: u64,
    ) -> io::Result<()> {
        let size = self.size;
        let len = (number - 1) * size as u64 + (text.bytes.len() - start) as u64;
        Err(io::Error::other(format!(
            "its {len} bytes are not a multiple of the record size {size}"
        )))
    }

    /// Each record counts as a line.
    fn count_lines(&self, bytes: &[u8]) -> u64 {
        (bytes.len() / self.size) as u64
    }
}
