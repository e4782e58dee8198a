//! The paper's six element types, and strings.

use ips_partition::RadixKey;
use std::cmp::Ordering;
use std::fmt::Debug;

/// A bijective hash.
pub fn mix(value: u64) -> u64 {
    let round = |value: u64| (value ^ value >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    let value = round(round(value.wrapping_add(0x2545_f491_4f6c_dd1d)));
    value ^ value >> 32
}

/// A hash of the multiset of `records`.
pub fn digest<R: Record>(records: &[R]) -> u64 {
    records.iter().fold(0, |sum, record| sum.wrapping_add(record.hash()))
}

/// An element made from a number, and ordered like it.
pub trait Record: Clone + Debug + Send + Sync + 'static {
    /// What it is sorted by.
    type Key: RadixKey + ?Sized;
    /// Its name in reports.
    const NAME: &str;
    /// The width of the numbers that it can be made from.
    const BITS: u32 = 64;

    /// The element for `value`. `tag` goes into its payload, if it has one.
    fn new(value: u64, tag: u64) -> Self;
    /// Its radix key.
    fn key(&self) -> &Self::Key;
    /// Its order, without the help of `RadixKey`.
    fn compare(&self, other: &Self) -> Ordering;
    /// A hash of key and payload.
    fn hash(&self) -> u64;

    /// The element for a real number between -16 and 16.
    fn from_real(real: f64, tag: u64) -> Self {
        Self::new(((real + 16.0) * 2_f64.powi(Self::BITS as i32 - 5)) as u64, tag)
    }
}

macro_rules! integer_records {
    ($($type:ty),*) => {$(
        impl Record for $type {
            type Key = Self;
            const NAME: &str = stringify!($type);
            const BITS: u32 = <$type>::BITS;

            fn new(value: u64, _: u64) -> Self {
                value as Self
            }
            #[inline]
            fn key(&self) -> &Self {
                self
            }
            #[inline]
            fn compare(&self, other: &Self) -> Ordering {
                self.cmp(other)
            }
            fn hash(&self) -> u64 {
                mix(*self as u64)
            }
        }
    )*};
}
integer_records!(u16, u32, u64);

impl Record for f64 {
    type Key = Self;
    const NAME: &str = "f64";

    fn new(value: u64, _: u64) -> Self {
        value as Self
    }
    #[inline]
    fn key(&self) -> &Self {
        self
    }
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.total_cmp(other)
    }
    fn hash(&self) -> u64 {
        mix(self.to_bits())
    }
    fn from_real(real: f64, _: u64) -> Self {
        real
    }
}

/// A 64-bit key with a 64-bit payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Pair {
    /// What it is sorted by.
    pub key: u64,
    /// What moves along.
    pub payload: u64,
}

impl Record for Pair {
    type Key = u64;
    const NAME: &str = "Pair";

    fn new(key: u64, payload: u64) -> Self {
        Self { key, payload }
    }
    #[inline]
    fn key(&self) -> &u64 {
        &self.key
    }
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key)
    }
    fn hash(&self) -> u64 {
        mix(mix(self.key) ^ self.payload)
    }
}

/// Three 64-bit keys with a 64-bit payload. The number is cut in three, so that all of them matter.
#[derive(Clone, Copy, Debug)]
pub struct Quartet {
    key: (u64, u64, u64),
    payload: u64,
}

impl Record for Quartet {
    type Key = (u64, u64, u64);
    const NAME: &str = "Quartet";

    fn new(value: u64, payload: u64) -> Self {
        Self { key: (value >> 40, value >> 16 & 0xff_ffff, value & 0xffff), payload }
    }
    #[inline]
    fn key(&self) -> &Self::Key {
        &self.key
    }
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key)
    }
    fn hash(&self) -> u64 {
        mix(mix(mix(mix(self.key.0) ^ self.key.1) ^ self.key.2) ^ self.payload)
    }
}

/// A key of 10 bytes with a payload of 90.
#[derive(Clone, Copy, Debug)]
pub struct Bytes100 {
    key: [u8; 10],
    payload: [u8; 90],
}

fn hash_bytes(bytes: &[u8]) -> u64 {
    mix(bytes.iter().fold(1, |hash: u64, &byte| hash.wrapping_mul(263).wrapping_add(byte.into())))
}

impl Record for Bytes100 {
    type Key = [u8; 10];
    const NAME: &str = "100B";

    fn new(value: u64, tag: u64) -> Self {
        let value = value.to_be_bytes();
        let tag = tag.to_le_bytes();
        // The two leading bytes are doubled, which keeps the order.
        Self {
            key: [0, 1, 0, 1, 2, 3, 4, 5, 6, 7].map(|index| value[index]),
            payload: std::array::from_fn(|index| tag[index % 8]),
        }
    }
    #[inline]
    fn key(&self) -> &Self::Key {
        &self.key
    }
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key)
    }
    fn hash(&self) -> u64 {
        mix(hash_bytes(&self.key) ^ hash_bytes(&self.payload))
    }
}

/// Both halves belong to the key.
impl Record for (u32, u32) {
    const NAME: &str = "u32x2";
    type Key = Self;

    fn new(value: u64, _: u64) -> Self {
        ((value >> 32) as u32, value as u32)
    }

    fn key(&self) -> &Self {
        self
    }

    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }

    fn hash(&self) -> u64 {
        mix(u64::from(self.0) << 32 | u64::from(self.1))
    }
}

impl Record for String {
    type Key = str;
    const NAME: &str = "String";

    fn new(value: u64, _: u64) -> Self {
        format!("{value:016x}")
    }
    #[inline]
    fn key(&self) -> &str {
        self
    }
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }
    fn hash(&self) -> u64 {
        hash_bytes(self.as_bytes())
    }
}
