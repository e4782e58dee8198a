//! Where an entry is written.

use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

impl Direction {
    pub fn reversed_if(is_reversed: bool) -> Self {
        if is_reversed { Self::Descending } else { Self::Ascending }
    }

    #[inline]
    pub fn apply(self, order: Ordering) -> Ordering {
        if self == Self::Descending { order.reverse() } else { order }
    }
}

/// The bytes of one entry. It holds only so many, because the keys of a long record can be several times as long.
pub struct Sink<'a> {
    bytes: &'a mut Vec<u8>,
    limit: usize,
    /// All bits are set while a descending key is written.
    flip: u8,
    /// How many bytes have left the buffer.
    passed: usize,
    overflow: Option<Overflow<'a>>,
}

/// It takes the bytes that leave the buffer.
type Overflow<'a> = &'a mut dyn FnMut(&[u8]);

impl<'a> Sink<'a> {
    /// An empty sink in `buffer`. It loses an entry that is longer than `limit`.
    #[inline]
    pub fn new(buffer: &'a mut Vec<u8>, limit: usize) -> Self {
        buffer.clear();
        Self { bytes: buffer, limit, flip: 0, passed: 0, overflow: None }
    }

    /// The same, but it gives `overflow` the bytes that it cannot hold.
    pub fn with_overflow(
        buffer: &'a mut Vec<u8>,
        limit: usize,
        overflow: &'a mut dyn FnMut(&[u8]),
    ) -> Self {
        Self { overflow: Some(overflow), ..Self::new(buffer, limit) }
    }

    /// How many bytes have been written.
    #[inline]
    pub fn len(&self) -> usize {
        self.passed + self.bytes.len()
    }

    /// All bytes, if it has held them.
    #[inline]
    pub fn whole(&self) -> Option<&[u8]> {
        (self.passed == 0).then_some(self.bytes)
    }

    /// Has `write` write a key that orders in this `direction`.
    #[inline]
    pub fn directed<R>(&mut self, direction: Direction, write: impl FnOnce(&mut Self) -> R) -> R {
        let flip = if direction == Direction::Descending { u8::MAX } else { 0 };
        self.flip ^= flip;
        let result = write(self);
        self.flip ^= flip;
        result
    }

    #[inline]
    pub fn push(&mut self, byte: u8) {
        if self.bytes.len() >= self.limit {
            self.flush();
        }
        self.bytes.push(byte ^ self.flip);
    }

    #[inline]
    pub fn extend(&mut self, bytes: &[u8]) {
        if self.bytes.len() + bytes.len() <= self.limit {
            self.append(bytes);
        } else {
            self.extend_past_limit(bytes);
        }
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) {
        match self.flip {
            0 => self.bytes.extend_from_slice(bytes),
            flip => self.bytes.extend(bytes.iter().map(|byte| byte ^ flip)),
        }
    }

    #[cold]
    fn extend_past_limit(&mut self, bytes: &[u8]) {
        if self.overflow.is_none() {
            self.passed += bytes.len();
            return;
        }
        for chunk in bytes.chunks(self.limit) {
            self.flush();
            self.append(chunk);
        }
    }

    /// Passes on the bytes that it holds.
    #[cold]
    pub fn flush(&mut self) {
        if let Some(overflow) = &mut self.overflow {
            overflow(self.bytes);
        }
        self.passed += self.bytes.len();
        self.bytes.clear();
    }
}
