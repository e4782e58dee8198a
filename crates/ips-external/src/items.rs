//! A batch of typed elements.

use crate::batch::{Batch, Duplicates, Sorts, fitting, grow};
use crate::error::{Error, Result};
use crate::order::Order;
use ips_encode::Encode;
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

pub struct Items<T> {
    pub items: Vec<T>,
    bytes: usize,
    room: usize,
    order: Arc<dyn Order<T>>,
}

/// The memory that `item` takes. A zero-sized one counts too, so that a batch has an end.
#[inline]
pub fn bytes_of<T: Encode>(item: &T) -> usize {
    size_of::<T>().max(1) + if std::mem::needs_drop::<T>() { item.heap_bytes() } else { 0 }
}

impl<T: Encode> Items<T> {
    pub fn new(order: Arc<dyn Order<T>>) -> Self {
        Self { items: Vec::new(), bytes: 0, room: 0, order }
    }

    /// Allocates for `count` more elements.
    #[inline]
    pub fn reserve(&mut self, count: usize) -> Result<()> {
        let len = self.items.len() + count;
        grow(&mut self.items, len, self.room)
    }

    #[inline]
    pub fn push(&mut self, item: T, bytes: usize) {
        self.bytes += bytes;
        self.items.push(item);
    }

    fn bytes_from(&self, start: usize) -> usize {
        self.items[start..].iter().map(bytes_of).sum()
    }
}

impl<T: Encode + Send + 'static> Batch for Items<T> {
    fn with_room(&self, room: usize) -> Self {
        Self { room, ..Self::new(self.order.clone()) }
    }

    fn narrow(&mut self, room: usize) {
        self.room = room.min(self.room);
    }

    fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.bytes
    }

    fn clear(&mut self) {
        self.items.clear();
        self.bytes = 0;
        if std::mem::needs_drop::<T>() {
            // The next elements may be few and own much. The pages that these filled must not stay.
            self.items.shrink_to(1);
        }
    }

    fn truncate(&mut self, len: usize) {
        if len < self.len() {
            self.items.truncate(len);
            self.bytes = self.bytes_from(0);
        }
    }

    fn compare(&self, index: usize, other: &Self) -> Ordering {
        self.order.compare(&self.items[index], &other.items[0])
    }

    fn sort(&mut self, sorts: &mut Sorts, duplicates: Duplicates) {
        self.order.sort(&mut self.items, sorts, duplicates);
        if duplicates == Duplicates::Drop {
            self.bytes = self.bytes_from(0);
        }
    }

    fn move_tail(&mut self, start: usize, other: &mut Self) -> Result<()> {
        let bytes = self.bytes_from(start);
        other.reserve(self.len() - start)?;
        other.items.extend(self.items.drain(start..));
        self.bytes = self.bytes.saturating_sub(bytes);
        other.bytes += bytes;
        Ok(())
    }

    fn fitting(&self, start: usize, bytes: usize) -> (usize, usize) {
        if std::mem::needs_drop::<T>() {
            return fitting(self.items[start..].iter().map(bytes_of), bytes);
        }
        let size = size_of::<T>().max(1);
        let count = (bytes / size).clamp(1, self.len() - start);
        (count, count * size)
    }

    fn encode(&self, range: Range<usize>, output: &mut Vec<u8>) {
        T::encode_all(&self.items[range], output);
    }

    fn decode(&mut self, mut input: &[u8], count: usize) -> Result<()> {
        let start = self.len();
        self.reserve(count)?;
        T::decode_all(&mut input, count, &mut self.items)
            .filter(|()| input.is_empty() && self.len() == start + count)
            .ok_or(Error::Decode)?;
        self.bytes += self.bytes_from(start);
        Ok(())
    }
}
