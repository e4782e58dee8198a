//! The keys of a slice of 32- or 64-bit numbers, whose leaves are vector kernels.

use crate::thresholds::{LeafLen, number_scratch_bytes, numbers_skip_step};
use crate::words::with_words;
use crate::{Codec, Keys};
use ips_classify::KeyWidth;
use ips_core::Scratch;
use ips_core::internal::{BATCH_LEN, OutOfScratch, Stability, Values};
use ips_leaf::Census;
use ips_simd::{Kernels, Unsigned};

/// Numbers as their own keys. They never have values.
#[derive(Clone, Copy)]
pub struct NumberKeys<K> {
    /// Their order.
    pub codec: Codec<K>,
    /// The kernels for their width.
    pub kernels: Kernels<K>,
}

impl<K: Unsigned> Keys<K> for NumberKeys<K> {
    type Key<'a> = u64;
    const WIDTH: KeyWidth = KeyWidth::Bits(64);
    const ARE_SCANNED: bool = false;
    const LEAF_IS_QUICKSORT: bool = true;

    #[inline(always)]
    fn with_key<'a, R>(&self, bits: &'a K, read: impl FnOnce(&Self::Key<'a>) -> R) -> R {
        read(&self.codec.encode(*bits).widen())
    }

    #[inline]
    fn words<'a>(&self, keys: &'a [K], _: usize, buffer: &'a mut [u64; BATCH_LEN]) -> &'a [u64] {
        if size_of::<K>() == size_of::<u64>() && self.codec.is_identity() {
            // SAFETY: the only `Unsigned` of this size is `u64`.
            return unsafe { core::slice::from_raw_parts(keys.as_ptr().cast(), keys.len()) };
        }
        let codec = self.codec;
        self.kernels.isa().vectorize(
            #[inline(always)]
            || {
                keys.iter()
                    .zip(&mut *buffer)
                    .for_each(|(&key, word)| *word = codec.encode(key).widen())
            },
        );
        &buffer[..keys.len()]
    }

    fn prefers_comparisons(&self, _: &mut [K]) -> bool {
        false
    }

    fn skips_step(&self, v: &mut [K], threads: usize) -> bool {
        let len = v.len();
        with_words(self, v, |words| numbers_skip_step(threads, || Census::of_words(len, words)))
    }

    fn leaf_len(&self, _: usize, cache_bytes: usize) -> LeafLen {
        LeafLen::of_numbers(&self.kernels, cache_bytes)
    }

    fn sort_leaf(
        &self,
        v: &mut [K],
        _: Values<'_>,
        _: usize,
        cache_bytes: usize,
        _: Stability,
        mut scratch: Scratch<'_>,
    ) -> Result<(), OutOfScratch> {
        let bytes = scratch.remaining().min(number_scratch_bytes(cache_bytes));
        ips_leaf::sort_keys(
            &self.kernels,
            v,
            K::zero(),
            Scratch::new(scratch.take(bytes).unwrap_or_default()),
        );
        self.codec.reorder(self.kernels.isa(), v);
        Ok(())
    }
}
