//! A batch of byte strings in one buffer.
//!
//! The strings fill the buffer from the front, and their entries fill it from the back. So short and
//! long strings use the same pages, and the batch never takes more than its room.

mod entry;
mod mend;
mod sort;

use crate::batch::{Batch, Duplicates, Sorts, fitting, give_back, grow, with_cushion};
use crate::error::{Error, Result};
use bytemuck::allocation::try_zeroed_vec;
use bytemuck::{cast_slice, cast_slice_mut};
use entry::{Entry, HUGE, LEN_BITS, entry, fetch, string};
use ips_encode::Encode;
use ips2ra::Config;
use sort::Level;
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

const ENTRY_BYTES: usize = size_of::<Entry>();
/// In a run, a string of this length or more has its length in full behind the byte that holds a shorter one.
const ESCAPED: usize = u8::MAX as usize;

/// An order that differs from that of the bytes only between strings that agree up to a zero byte.
pub type Comparator = Arc<dyn Fn(&[u8], &[u8]) -> Ordering + Send + Sync>;

pub struct Strings {
    comparator: Option<Comparator>,
    buffer: Vec<Entry>,
    text_bytes: usize,
    len: usize,
    /// What the budget counts.
    bytes: usize,
    room: usize,
}

/// The memory that a string of `len` bytes takes.
#[inline]
pub fn bytes_of(len: usize) -> usize {
    ENTRY_BYTES + len
}

/// Strings that lie one after another, as a user's batch holds them.
#[derive(Clone, Copy)]
pub struct Joined<'a> {
    pub text: &'a [u8],
    /// Where each string ends in the text.
    pub ends: &'a [usize],
}

impl Joined<'_> {
    /// Whether the text can be copied as it is, because no string needs its length in front.
    pub fn is_plain(self) -> bool {
        self.text.len() < HUGE
    }
}

impl Strings {
    pub const ENTRY_BYTES: usize = ENTRY_BYTES;

    pub fn new(comparator: Option<Comparator>) -> Self {
        Self { comparator, buffer: Vec::new(), text_bytes: 0, len: 0, bytes: 0, room: 0 }
    }

    /// The text, and the entries from the last string to the first.
    #[inline]
    fn parts(&mut self) -> (&mut [u8], &mut [Entry]) {
        let start = self.buffer.len() - self.len;
        let (text, entries) = self.buffer.split_at_mut(start);
        (cast_slice_mut(text), entries)
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        string(cast_slice(&self.buffer), self.buffer[self.buffer.len() - 1 - index])
    }

    /// Fetches the strings from `start` on into the cache, and returns where it has stopped.
    pub fn fetch(&self, start: usize) -> usize {
        const GROUP_LEN: usize = 64;
        let end = self.len.min(start + GROUP_LEN);
        let places = self.buffer.len() - end..self.buffer.len() - start.min(end);
        fetch(cast_slice(&self.buffer), &self.buffer[places]);
        end
    }

    /// Allocates for one more string of `len` bytes.
    #[inline]
    pub fn reserve(&mut self, len: usize) -> Result<()> {
        self.reserve_many(1, len + if len >= HUGE { size_of::<u64>() } else { 0 })
    }

    #[inline]
    fn reserve_many(&mut self, count: usize, text_bytes: usize) -> Result<()> {
        let needed = (self.text_bytes + text_bytes).div_ceil(ENTRY_BYTES) + self.len + count;
        if needed <= self.buffer.len() { Ok(()) } else { self.enlarge(needed) }
    }

    /// Copies [plain](Joined::is_plain) `parts` on all threads of `config`. After an error it has added nothing.
    pub fn append(&mut self, parts: &[Joined<'_>], config: &Config) -> Result<()> {
        let count = parts.iter().map(|part| part.ends.len()).sum();
        let text_bytes = parts.iter().map(|part| part.text.len()).sum();
        self.reserve_many(count, text_bytes)?;
        let mut next_start = self.text_bytes;
        self.len += count;
        self.text_bytes += text_bytes;
        self.bytes += text_bytes + count * ENTRY_BYTES;

        let (text, entries) = self.parts();
        let mut text = &mut text[next_start..];
        let mut entries = &mut entries[..count];
        let places = parts.iter().map(|part| {
            let offset = next_start;
            next_start += part.text.len();
            let text = text.split_off_mut(..part.text.len()).expect("it is reserved");
            let entries = entries.split_off_mut(entries.len() - part.ends.len()..);
            (part, offset, text, entries.expect("they are reserved"))
        });
        config.for_each(places, |(part, offset, text, entries)| {
            text.copy_from_slice(part.text);
            let mut start = 0;
            for (place, &end) in entries.iter_mut().rev().zip(part.ends) {
                *place = entry(&part.text[start..end], offset + start);
                start = end;
            }
        });
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, string: &[u8]) -> Result<()> {
        self.reserve(string.len())?;
        let mut start = self.text_bytes;
        (self.len, self.bytes) = (self.len + 1, self.bytes + bytes_of(string.len()));
        let (text, entries) = self.parts();
        if string.len() >= HUGE {
            text[start..][..8].copy_from_slice(&(string.len() as u64).to_le_bytes());
            start += 8;
        }
        text[start..][..string.len()].copy_from_slice(string);
        entries[0] = entry(string, start);
        self.text_bytes = start + string.len();
        Ok(())
    }

    /// Gives the buffer at least `needed` places, and moves the entries to its new end.
    #[cold]
    fn enlarge(&mut self, needed: usize) -> Result<()> {
        /// A longer buffer would have starts that no place can hold.
        const MAX_BYTES: u64 = u64::MAX >> (LEN_BITS + 1);
        let bytes = needed.saturating_mul(ENTRY_BYTES);
        if bytes as u64 > MAX_BYTES {
            return Err(Error::OutOfMemory { bytes });
        }
        // Rounded up, so that strings which fill the room exactly need no more.
        let room = ((self.room as u64).min(MAX_BYTES) as usize).div_ceil(ENTRY_BYTES);
        let old_entries = self.buffer.len() - self.len..self.buffer.len();
        if needed > room {
            grow(&mut self.buffer, needed, 0)?;
            self.buffer.resize(self.buffer.capacity(), [0; 2]);
            let start = self.buffer.len() - self.len;
            self.buffer.copy_within(old_entries, start);
        } else {
            let mut buffer = zeroed_buffer(needed, room)?;
            ips2ra::prefer_huge_pages(&mut buffer);
            let text = ..self.text_bytes.div_ceil(ENTRY_BYTES);
            let start = buffer.len() - self.len;
            buffer[text].copy_from_slice(&self.buffer[text]);
            buffer[start..].copy_from_slice(&self.buffer[old_entries]);
            self.buffer = buffer;
        }
        Ok(())
    }
}

/// A buffer of from `needed` to `room` places.
///
/// Zeroed pages cost nothing until a thread first writes to them. So the buffer grows in a few long steps, which end at
/// the room, and takes shorter ones only if the system refuses those.
fn zeroed_buffer(needed: usize, room: usize) -> Result<Vec<Entry>> {
    const STEP_BITS: u32 = 6;
    let mut len = room >> ((room / needed).ilog2() / STEP_BITS * STEP_BITS);
    loop {
        let buffer = with_cushion(len * ENTRY_BYTES, || try_zeroed_vec(len).ok());
        len /= 2;
        if buffer.is_ok() || len < needed {
            return buffer;
        }
    }
}

impl Drop for Strings {
    fn drop(&mut self) {
        give_back(&mut self.buffer);
    }
}

impl Batch for Strings {
    fn with_room(&self, room: usize) -> Self {
        let mut empty = Self::new(self.comparator.clone());
        empty.room = room;
        empty
    }

    fn narrow(&mut self, room: usize) {
        self.room = room.min(self.room);
        let end = self.buffer.len();
        let used = self.text_bytes.div_ceil(ENTRY_BYTES) + self.len;
        let new_end = self.room.div_ceil(ENTRY_BYTES).max(used);
        if new_end < end {
            self.buffer.copy_within(end - self.len..end, new_end - self.len);
            self.buffer.truncate(new_end);
            self.buffer.shrink_to_fit();
        }
    }

    #[inline]
    fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.bytes
    }

    fn clear(&mut self) {
        self.text_bytes = 0;
        self.len = 0;
        self.bytes = 0;
    }

    fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    fn compare(&self, index: usize, other: &Self) -> Ordering {
        match &self.comparator {
            Some(compare) => compare(self.get(index), other.get(0)),
            None => self.get(index).cmp(other.get(0)),
        }
    }

    fn sort(&mut self, sorts: &mut Sorts, duplicates: Duplicates) {
        let comparator = self.comparator.clone();
        let (text, entries) = self.parts();
        let text = &*text;
        Level::first(text, sorts.direction).sort(entries, &sorts.config);
        if let Some(compare) = &comparator {
            mend::mend(text, entries, &**compare, sorts);
        }
        if duplicates == Duplicates::Drop {
            let differ = |a: Entry, b: Entry| match &comparator {
                Some(compare) => compare(string(text, a), string(text, b)).is_ne(),
                None => a[0] != b[0] || string(text, a) != string(text, b),
            };
            let mut first_kept = entries.len();
            for index in (0..entries.len()).rev() {
                let entry = entries[index];
                if entries.get(first_kept).is_none_or(|&kept| differ(kept, entry)) {
                    first_kept -= 1;
                    entries[first_kept] = entry;
                }
            }
            self.len -= first_kept;
        }
    }

    fn move_tail(&mut self, start: usize, other: &mut Self) -> Result<()> {
        (start..self.len).try_for_each(|index| other.push(self.get(index)))?;
        self.len = start;
        Ok(())
    }

    fn fitting(&self, start: usize, bytes: usize) -> (usize, usize) {
        fitting((start..self.len).map(|index| bytes_of(self.get(index).len())), bytes)
    }

    fn encode(&self, range: Range<usize>, output: &mut Vec<u8>) {
        let mut fetched = range.start;
        for index in range {
            if index == fetched {
                fetched = self.fetch(index);
            }
            let string = self.get(index);
            output.push(string.len().min(ESCAPED) as u8);
            if string.len() >= ESCAPED {
                string.len().encode(output);
            }
            output.extend_from_slice(string);
        }
    }

    fn share<J: Send>(&self, config: &Config, jobs: &mut [J], work: impl Fn(&Self, &mut J) + Sync) {
        config.for_each(jobs, |job| work(self, job));
    }

    fn decode(&mut self, mut input: &[u8], count: usize) -> Result<()> {
        let mut next = || {
            let len = match u8::decode(&mut input)?.into() {
                ESCAPED => usize::decode(&mut input)?,
                len => len,
            };
            input.split_off(..len)
        };
        (0..count).try_for_each(|_| self.push(next().ok_or(Error::Decode)?))
    }
}
