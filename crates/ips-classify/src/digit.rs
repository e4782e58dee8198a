//! Classification by some bits of a key.

use crate::key::bits_from;
use crate::{KeyWidth, RadixKey};
use core::fmt;
use core::marker::PhantomData;
use ips_core::internal::{MAX_BUCKETS, check_range};
use ips_core::{Classifier, ConfigError};

/// As many as the engine has buckets for.
const MAX_BITS: usize = MAX_BUCKETS.ilog2() as usize;

/// Classifies by a run of bits of a fixed-width [`RadixKey`].
///
/// For an unsigned integer the bucket is `(key >> shift) % (1 << bits)`. Other keys use their
/// order-preserving bits, so the buckets of a top digit are in key order.
///
/// ```
/// # use {ips_classify::Digit, ips_core::Classifier};
/// let second_byte = Digit::new(8, 8)?;
/// assert_eq!(second_byte.classify(&0x12_34_56_u32), 0x34);
///
/// let by_id = Digit::by_key(0, 4, |row: &(u64, &str)| row.0)?;
/// assert_eq!(by_id.classify(&(0x27, "name")), 7);
/// # Ok::<(), ips_core::ConfigError>(())
/// ```
pub struct Digit<K, F = ()> {
    /// The more significant bits of the key.
    skip: usize,
    bits: usize,
    key: F,
    key_type: PhantomData<fn() -> K>,
}

impl<K: RadixKey> Digit<K> {
    /// The `bits` bits of the element above its lowest `shift` bits.
    ///
    /// # Errors
    /// If `bits` is not from 1 to 20, or the digit does not lie inside the key.
    pub fn new(shift: usize, bits: usize) -> Result<Self, ConfigError> {
        Self::checked(shift, bits, ())
    }
}

impl<K: RadixKey, F> Digit<K, F> {
    /// Like [`Digit::new`], for the key that `key` extracts.
    ///
    /// # Errors
    /// As for [`Digit::new`].
    pub fn by_key<T>(shift: usize, bits: usize, key: F) -> Result<Self, ConfigError>
    where
        F: Fn(&T) -> K,
    {
        Self::checked(shift, bits, key)
    }

    fn checked(shift: usize, bits: usize, key: F) -> Result<Self, ConfigError> {
        let width = const {
            match K::WIDTH {
                KeyWidth::Bits(width) => width,
                KeyWidth::Variable => panic!("a digit needs a key of fixed width"),
            }
        };
        check_range("bits", bits, 1..=MAX_BITS.min(width))?;
        check_range("shift", shift, 0..=width - bits)?;
        Ok(Self { skip: width - bits - shift, bits, key, key_type: PhantomData })
    }

    #[inline(always)]
    fn of(&self, key: &K) -> usize {
        (bits_from(key, self.skip) >> (64 - self.bits)) as usize
    }
}

impl<K: RadixKey> Classifier<K> for Digit<K> {
    fn num_buckets(&self) -> usize {
        1 << self.bits
    }

    #[inline]
    fn classify(&self, item: &K) -> usize {
        self.of(item)
    }
}

impl<T, K: RadixKey, F: Fn(&T) -> K> Classifier<T> for Digit<K, F> {
    fn num_buckets(&self) -> usize {
        1 << self.bits
    }

    #[inline]
    fn classify(&self, item: &T) -> usize {
        self.of(&(self.key)(item))
    }
}

impl<K, F: Clone> Clone for Digit<K, F> {
    fn clone(&self) -> Self {
        Self { key: self.key.clone(), ..*self }
    }
}

impl<K, F> fmt::Debug for Digit<K, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Digit").field("bits", &self.bits).finish_non_exhaustive()
    }
}
