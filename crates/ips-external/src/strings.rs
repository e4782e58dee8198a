//! A batch of byte strings in one buffer.
//!
//! The strings fill the buffer from the front, and their entries fill it from the back. So short and
//! long strings use the same pages, and the batch never takes more than its room.

use crate::batch::{Batch, Duplicates, Sorts, fitting};
use crate::error::{Error, Result};
use bytemuck::{cast_slice, cast_slice_mut};
use ips_encode::Encode;
use std::cmp::{Ordering, Reverse};
use std::ops::Range;

/// The head of a string, and its place.
///
/// The head holds the first bytes and how many there are, so most of a sort reads no string. The
/// place holds the start in the buffer, and the length in its low byte.
type Entry = [u64; 2];

const ENTRY_BYTES: usize = size_of::<Entry>();
const HEAD_BYTES: usize = 7;
/// A string of this length or more has its length in the eight bytes before it.
const LONG: usize = u8::MAX as usize;

#[derive(Default)]
pub struct Strings {
    buffer: Vec<Entry>,
    text_bytes: usize,
    len: usize,
    room: usize,
}

/// The memory that a string of `len` bytes takes.
#[inline]
pub fn bytes_of(len: usize) -> usize {
    ENTRY_BYTES + len + if len >= LONG { size_of::<u64>() } else { 0 }
}

#[inline]
fn head(string: &[u8]) -> u64 {
    match string.first_chunk() {
        Some(&bytes) => u64::from_be_bytes(bytes) | 0xff,
        None => {
            let bytes = string.iter().zip((1..=HEAD_BYTES).rev());
            bytes.fold(string.len() as u64, |head, (&byte, at)| head | u64::from(byte) << (8 * at))
        }
    }
}

#[inline(always)]
fn string(text: &[u8], [_, place]: Entry) -> &[u8] {
    let (before, rest) = text.split_at((place >> 8) as usize);
    match (place as u8).into() {
        LONG => &rest[..before.last_chunk().map_or(0, |&len| u64::from_le_bytes(len) as usize)],
        len => &rest[..len],
    }
}

/// Orders as the whole string does.
#[inline(always)]
fn key(text: &[u8], entry: Entry) -> (u64, &[u8]) {
    let string = string(text, entry);
    (entry[0], &string[HEAD_BYTES.min(string.len())..])
}

impl Strings {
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

    #[inline]
    pub fn push(&mut self, string: &[u8]) -> Result<()> {
        let bytes = self.bytes() + bytes_of(string.len());
        if bytes > size_of_val(&*self.buffer) {
            self.resize(bytes + bytes / 8)?;
        }
        let mut start = self.text_bytes;
        self.len += 1;
        let (text, entries) = self.parts();
        if string.len() >= LONG {
            text[start..][..8].copy_from_slice(&(string.len() as u64).to_le_bytes());
            start += 8;
        }
        text[start..][..string.len()].copy_from_slice(string);
        entries[0] = [head(string), (start as u64) << 8 | string.len().min(LONG) as u64];
        self.text_bytes = start + string.len();
        Ok(())
    }

    #[cold]
    fn resize(&mut self, bytes: usize) -> Result<()> {
        let buffer = bytemuck::allocation::try_zeroed_vec(bytes.div_ceil(ENTRY_BYTES))
            .map_err(|()| Error::OutOfMemory { bytes })?;
        let mut old = std::mem::replace(self, Self { buffer, ..*self });
        let used = old.text_bytes;
        let ((text, entries), (old_text, old_entries)) = (self.parts(), old.parts());
        text[..used].copy_from_slice(&old_text[..used]);
        entries.copy_from_slice(old_entries);
        Ok(())
    }
}

impl Batch for Strings {
    fn with_room(&self, bytes: usize) -> Result<Self> {
        let mut batch = Self { room: bytes, ..Self::default() };
        batch.resize(bytes).map(|()| batch)
    }

    #[inline]
    fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.text_bytes + self.len * ENTRY_BYTES
    }

    fn clear(&mut self) {
        (self.text_bytes, self.len) = (0, 0);
        if self.buffer.len() > self.room.div_ceil(ENTRY_BYTES) {
            // If this fails, the larger buffer stays.
            let _ = self.resize(self.room);
        }
    }

    fn compare(&self, index: usize, other: &Self) -> Ordering {
        self.get(index).cmp(other.get(0))
    }

    fn sort(&mut self, sorts: &mut Sorts, duplicates: Duplicates) {
        let (text, entries) = self.parts();
        let text = &*text;
        sorts.radix.par_sort_unstable_by_key(entries, |&entry| Reverse(key(text, entry)));
        if duplicates == Duplicates::Drop {
            let mut first_kept = entries.len();
            for index in (0..entries.len()).rev() {
                let entry = entries[index];
                if entries.get(first_kept).is_none_or(|&kept| key(text, kept) != key(text, entry)) {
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
        // Sorted strings lie all over the buffer. A loop that only touches them has many cache misses
        // under way at once, which the loop that copies them has not.
        const GROUP_LEN: usize = 64;
        for start in range.clone().step_by(GROUP_LEN) {
            let strings = (start..range.end.min(start + GROUP_LEN)).map(|index| self.get(index));
            let ends = strings.clone().map(|string| (string.first(), string.last()));
            std::hint::black_box(
                ends.fold(0, |sum, (first, last)| sum ^ first.unwrap_or(&0) ^ last.unwrap_or(&0)),
            );
            for string in strings {
                output.push(string.len().min(LONG) as u8);
                if string.len() >= LONG {
                    string.len().encode(output);
                }
                output.extend_from_slice(string);
            }
        }
    }

    fn decode(&mut self, mut input: &[u8], count: usize) -> Result<()> {
        let mut next = || {
            let len = match u8::decode(&mut input)?.into() {
                LONG => usize::decode(&mut input)?,
                len => len,
            };
            input.split_off(..len)
        };
        (0..count).try_for_each(|_| self.push(next().ok_or(Error::Decode)?))
    }
}
