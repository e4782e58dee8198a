//! An *entry* is the keys and the bytes of a record, as one string whose bytes give the [order](KeyOrder).

use crate::collation;
use crate::encode::{Direction, Sink};
use std::cmp::Ordering;
use std::ops::Range;

/// The bytes of a record's position in the input, which keeps equal keys in their order.
const POSITION_BYTES: usize = 6;

type Length = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// The record is its own key.
    Bare,
    /// The keys, the byte `mark`, and the record, which decides ties. No record holds that byte.
    Keyed { mark: u8 },
    /// The keys, the position, the record and its length. Records with equal keys are equal.
    Stable,
}

/// How the identities of two entries are compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeyOrder {
    Bytes,
    /// They hold text for the [`collation`] of a language. Their bytes give nearly that order, and their layout is stable.
    Collated,
}

impl KeyOrder {
    #[inline]
    pub fn compare(self, a: &[u8], b: &[u8]) -> Ordering {
        match self {
            Self::Bytes => a.cmp(b),
            Self::Collated => collation::compare(a, b),
        }
    }
}

/// What all entries of a job have in common.
#[derive(Clone, Copy)]
pub struct Shape {
    pub layout: Layout,
    pub order: KeyOrder,
    pub direction: Direction,
    /// The byte that follows each record in the output, unless the record includes its own.
    pub terminator: Option<u8>,
}

/// Where the parts of an entry lie.
#[derive(Clone)]
pub struct Parts {
    /// Equal records agree in this many leading bytes, which are their *identity*.
    pub identity_len: usize,
    pub record: Range<usize>,
}

impl Layout {
    /// Completes an entry whose keys are in `entry`. The record is `bytes` and then `ending`.
    #[inline]
    pub fn complete(
        self,
        entry: &mut Sink<'_>,
        position: u64,
        bytes: &[u8],
        ending: &[u8],
    ) -> Parts {
        let keys_len = entry.len();
        match self {
            Self::Bare => {}
            Self::Keyed { mark } => entry.push(mark),
            Self::Stable => {
                entry.extend(&position.to_be_bytes()[size_of::<u64>() - POSITION_BYTES..])
            }
        }
        let start = entry.len();
        entry.extend(bytes);
        ending.iter().for_each(|&byte| entry.push(byte));
        let record = start..entry.len();
        if self == Self::Stable {
            // A record whose length does not fit is on the shelf, where this is not read.
            entry.extend(&(record.len() as Length).to_ne_bytes());
            Parts { identity_len: keys_len, record }
        } else {
            Parts { identity_len: record.end, record }
        }
    }

    /// The parts of a whole `entry`.
    #[inline]
    pub fn parts(self, entry: &[u8]) -> Parts {
        let len = entry.len();
        match self {
            Self::Bare => Parts { identity_len: len, record: 0..len },
            Self::Keyed { mark } => {
                let start = memchr::memrchr(mark, entry).map_or(0, |at| at + 1);
                Parts { identity_len: len, record: start..len }
            }
            Self::Stable => {
                let (rest, &length) = entry.split_last_chunk().expect("it ends with a length");
                let start = rest.len() - Length::from_ne_bytes(length) as usize;
                Parts { identity_len: start - POSITION_BYTES, record: start..rest.len() }
            }
        }
    }

    /// The identity of a whole `entry`.
    #[inline]
    pub fn identity(self, entry: &[u8]) -> &[u8] {
        if self == Self::Stable { &entry[..self.parts(entry).identity_len] } else { entry }
    }
}
