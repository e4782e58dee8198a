//! Entries that are too long to be held in memory with others.
//!
//! A sort holds many copies of its longest element. So a long entry is written to a temporary file, the *shelf*, and a
//! *stub* stands in for it: its first bytes, and then its place. A stub is longer than any whole entry, which is how it is
//! known. It orders as its entry does, except where those first bytes do not decide. Then the disk is read.

use crate::encode::Sink;
use crate::entry::{KeyOrder, Parts, Shape};
use crate::files::TemporaryFile;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// So much of a long entry is read at a time.
const CHUNK_BYTES: usize = 32 << 10;

/// Where a long entry and its parts lie on the shelf.
#[derive(Clone)]
pub struct Place {
    identity: Range<u64>,
    record: Range<u64>,
}

impl Place {
    const BYTES: usize = 4 * size_of::<u64>();

    /// Appends it to the first bytes of its entry, which makes a stub. A place starts with a zero, so the sorter of
    /// collated entries leaves all stubs with the same first bytes to its comparator.
    pub fn append_to(&self, prefix: &mut Vec<u8>) {
        let Self { identity, record } = self;
        for offset in [identity.start, identity.end, record.start, record.end] {
            prefix.extend(offset.to_be_bytes());
        }
    }

    pub fn of(stub: &[u8]) -> Self {
        let (fields, _) = stub[stub.len() - Self::BYTES..].as_chunks();
        let offset = |index: usize| u64::from_be_bytes(fields[index]);
        Self { identity: offset(0)..offset(1), record: offset(2)..offset(3) }
    }
}

/// Its clones share the file.
#[derive(Clone)]
pub struct Shelf {
    pub shape: Shape,
    /// The length of the longest whole entry, and of the first bytes in a stub.
    pub prefix_len: usize,
    file: Arc<Mutex<TemporaryFile>>,
}

impl Shelf {
    pub fn new(shape: Shape, prefix_len: usize, file: TemporaryFile) -> Self {
        Self { shape, prefix_len, file: Arc::new(Mutex::new(file)) }
    }

    fn file(&self) -> MutexGuard<'_, TemporaryFile> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub fn is_stub(&self, entry: &[u8]) -> bool {
        entry.len() > self.prefix_len
    }

    /// Has `encode` write a long entry to the shelf, and returns its stub.
    pub fn store(&self, encode: impl FnOnce(&mut Sink<'_>) -> Parts) -> io::Result<Vec<u8>> {
        let mut file = self.file();
        let start = file.len();
        let mut written = Ok(());
        let mut write = |bytes: &[u8]| {
            if written.is_ok() {
                written = file.write_all(bytes);
            }
        };
        let mut buffer = Vec::new();
        let mut sink = Sink::with_overflow(&mut buffer, CHUNK_BYTES, &mut write);
        let Parts { identity_len, record } = encode(&mut sink);
        sink.flush();
        written?;

        let mut stub = vec![0; self.prefix_len];
        file.read_at(start, &mut stub)?;
        let at = |offset: usize| start + offset as u64;
        let place =
            Place { identity: start..at(identity_len), record: at(record.start)..at(record.end) };
        place.append_to(&mut stub);
        Ok(stub)
    }

    /// The order of two entries, either of which may be a stub. Those of equal records are equal.
    #[inline]
    pub fn compare(&self, a: &[u8], b: &[u8]) -> io::Result<Ordering> {
        let layout = self.shape.layout;
        let order = if self.is_stub(a) || self.is_stub(b) {
            self.compare_long(a, b)?
        } else {
            self.shape.order.compare(layout.identity(a), layout.identity(b))
        };
        Ok(self.shape.direction.apply(order))
    }

    /// The same, but equal records of the stable layout go by their positions.
    #[inline]
    pub fn compare_stably(&self, a: &[u8], b: &[u8]) -> io::Result<Ordering> {
        match self.compare(a, b)? {
            Ordering::Equal => Ok(self.position(a)?.cmp(&self.position(b)?)),
            order => Ok(order),
        }
    }

    /// The bytes between the identity and the record.
    #[inline]
    fn position<'a>(&self, entry: &'a [u8]) -> io::Result<Cow<'a, [u8]>> {
        if self.is_stub(entry) {
            let Place { identity, record } = Place::of(entry);
            return self.file().read(identity.end..record.start).map(Cow::Owned);
        }
        let Parts { identity_len, record } = self.shape.layout.parts(entry);
        Ok(Cow::Borrowed(&entry[identity_len..record.start]))
    }

    #[cold]
    fn compare_long(&self, a: &[u8], b: &[u8]) -> io::Result<Ordering> {
        let (a_front, a_rest) = self.split_identity(a);
        let (b_front, b_rest) = self.split_identity(b);
        match (self.shape.order.compare(a_front, b_front), self.shape.order) {
            (Ordering::Equal, KeyOrder::Bytes) => self.compare_stored(a_rest, b_rest),
            (Ordering::Equal, KeyOrder::Collated) => {
                // The C library needs whole texts. The lock lets only one thread at a time hold two of them.
                let mut file = self.file();
                let mut whole = |front: &[u8], rest: Range<u64>| match rest.is_empty() {
                    true => Ok(front.to_vec()),
                    false => file.read(rest.start - front.len() as u64..rest.end),
                };
                Ok(self.shape.order.compare(&whole(a_front, a_rest)?, &whole(b_front, b_rest)?))
            }
            (order, _) => Ok(order),
        }
    }

    /// The part of the identity that is in memory, and where the rest is.
    fn split_identity<'a>(&self, entry: &'a [u8]) -> (&'a [u8], Range<u64>) {
        if !self.is_stub(entry) {
            return (self.shape.layout.identity(entry), 0..0);
        }
        let Range { start, end } = Place::of(entry).identity;
        let front_len = (end - start).min(self.prefix_len as u64);
        (&entry[..front_len as usize], start + front_len..end)
    }

    fn compare_stored(&self, mut a: Range<u64>, mut b: Range<u64>) -> io::Result<Ordering> {
        let mut a_chunk = Vec::new();
        let mut b_chunk = Vec::new();
        loop {
            self.file().take_chunk(&mut a, CHUNK_BYTES, &mut a_chunk)?;
            self.file().take_chunk(&mut b, CHUNK_BYTES, &mut b_chunk)?;
            if a_chunk != b_chunk || a_chunk.is_empty() {
                return Ok(a_chunk.cmp(&b_chunk));
            }
        }
    }

    /// Sorts the entries of stubs that have the same first bytes. Equal ones keep their order.
    pub fn sort(&self, places: &mut [Place]) -> io::Result<()> {
        // The entries were stored in the order of the input.
        let by_input = |a: &Place, b: &Place| a.identity.start.cmp(&b.identity.start);
        ips4o::try_sort_unstable_by(places, |a, b| {
            let order = self.compare_stored(a.identity.clone(), b.identity.clone())?;
            Ok(self.shape.direction.apply(order).then(by_input(a, b)))
        })
    }

    /// Writes the record of `entry`, which may be a stub, and its terminator.
    #[inline]
    pub fn write_record(&self, entry: &[u8], output: &mut impl Write) -> io::Result<()> {
        if self.is_stub(entry) {
            let mut record = Place::of(entry).record;
            let mut chunk = Vec::new();
            while !record.is_empty() {
                self.file().take_chunk(&mut record, CHUNK_BYTES, &mut chunk)?;
                output.write_all(&chunk)?;
            }
        } else {
            output.write_all(&entry[self.shape.layout.parts(entry).record])?;
        }
        output.write_all(self.shape.terminator.as_slice())
    }
}
