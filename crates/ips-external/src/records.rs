//! A batch of records whose width is known only at run time.

use crate::batch::{Batch, Duplicates, Sorts, grow};
use crate::error::Result;
use ips2ra::{Config, RecordError};
use std::cmp::Ordering;
use std::ops::{Bound, Range};

type KeyRange = (Bound<usize>, Bound<usize>);

pub struct Records {
    bytes: Vec<u8>,
    pub width: usize,
    key: KeyRange,
    room: usize,
}

impl Records {
    pub fn new(width: usize, key: KeyRange) -> std::result::Result<Self, RecordError> {
        ips2ra::sort_records(&mut [], width, key).map(|()| Self {
            bytes: Vec::new(),
            width,
            key,
            room: 0,
        })
    }

    /// The positions of the key.
    pub fn key(&self) -> Range<usize> {
        let start = match self.key.0 {
            Bound::Included(start) => start,
            Bound::Excluded(before) => before + 1,
            Bound::Unbounded => 0,
        };
        start..match self.key.1 {
            Bound::Included(last) => last + 1,
            Bound::Excluded(end) => end,
            Bound::Unbounded => self.width,
        }
    }

    /// The same records behind a new key of so many `bytes`.
    pub fn behind_key(self, bytes: usize) -> Self {
        Self {
            width: self.width.saturating_add(bytes),
            key: (Bound::Unbounded, Bound::Excluded(bytes)),
            ..self
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index * self.width..][..self.width]
    }

    /// Allocates for `bytes` more.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Result<()> {
        let len = self.bytes.len() + bytes;
        grow(&mut self.bytes, len, self.room)
    }

    #[inline]
    pub fn push(&mut self, records: &[u8]) -> Result<()> {
        self.reserve(records.len()).map(|()| self.bytes.extend_from_slice(records))
    }
}

impl Batch for Records {
    fn with_room(&self, room: usize) -> Self {
        Self { bytes: Vec::new(), room, ..*self }
    }

    fn narrow(&mut self, room: usize) {
        self.room = room.min(self.room);
    }

    fn len(&self) -> usize {
        self.bytes.len() / self.width
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.bytes.len()
    }

    fn clear(&mut self) {
        self.bytes.clear();
    }

    fn truncate(&mut self, len: usize) {
        self.bytes.truncate(len.saturating_mul(self.width));
    }

    fn compare(&self, index: usize, other: &Self) -> Ordering {
        self.get(index)[self.key].cmp(&other.get(0)[self.key])
    }

    fn sort(&mut self, sorts: &mut Sorts, duplicates: Duplicates) {
        let width = self.width;
        let sorted = sorts.radix.par_sort_records(&mut self.bytes, width, self.key);
        sorted.expect("`new` has checked the layout");
        if duplicates == Duplicates::Drop {
            let mut kept = 0;
            for index in 0..self.len() {
                if kept == 0 || self.get(index)[self.key] != self.get(kept - 1)[self.key] {
                    self.bytes.copy_within(index * width..(index + 1) * width, kept * width);
                    kept += 1;
                }
            }
            self.bytes.truncate(kept * width);
        }
    }

    fn move_tail(&mut self, start: usize, other: &mut Self) -> Result<()> {
        other.push(&self.bytes[start * self.width..])?;
        self.bytes.truncate(start * self.width);
        Ok(())
    }

    fn fitting(&self, start: usize, bytes: usize) -> (usize, usize) {
        let count = (bytes / self.width).clamp(1, self.len() - start);
        (count, count * self.width)
    }

    fn encode(&self, range: Range<usize>, output: &mut Vec<u8>) {
        output.extend_from_slice(&self.bytes[range.start * self.width..range.end * self.width]);
    }

    fn share<J: Send>(&self, config: &Config, jobs: &mut [J], work: impl Fn(&Self, &mut J) + Sync) {
        config.for_each(jobs, |job| work(self, job));
    }

    fn decode(&mut self, input: &[u8], _: usize) -> Result<()> {
        self.push(input)
    }
}
