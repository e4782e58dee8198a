//! The argsorts by radix keys of one word, which are read once and then sorted apart from their elements.

use crate::call::SortCall;
use crate::numbers;
use crate::order::Order;
use crate::orders::keyed::keyed;
use crate::sort::sort;
use crate::update::update;
use alloc::vec::Vec;
use ips_classify::internal::ByKey;
use ips_core::RowIndex;
use ips_core::internal::Attempt;
use ips_leaf::Packing;
use ips_numbers::{Codec, key_range, order_by_tally};
use ips_plan::Grain;
use ips_plan::sizes::BUCKETS_PER_THREAD;
use ips_simd::Isa;

/// The keys of some indices that count up by one. Each method sorts those indices, with ties in their first order.
pub(super) struct OneWordKeys<'a> {
    /// The key of each index.
    pub(super) words: Vec<u64>,
    /// Reads the key at an offset again.
    pub(super) word: &'a (dyn Fn(usize) -> u64 + Sync),
}

impl OneWordKeys<'_> {
    pub(super) fn radix_sort<I: RowIndex>(self, call: &mut SortCall<'_>, indices: &mut [I]) {
        let first = indices[0].position();
        let keys = ByKey(|index: &I| self.words[index.position() - first]);
        keyed(&keys).stable().sort_by_plan(call, indices);
    }

    /// If the keys have more values than the sample has shown, they are packed instead.
    pub(super) fn tally<I: RowIndex>(mut self, call: &mut SortCall<'_>, indices: &mut [I]) {
        if order_by_tally(&mut self.words, indices[0].position(), indices) == Attempt::Declined {
            self.sort_packed(call, indices);
        }
    }

    pub(super) fn sort_packed<I: RowIndex>(self, call: &mut SortCall<'_>, indices: &mut [I]) {
        let first = indices[0].position();
        let mask = (indices.len() as u64).next_power_of_two() - 1;
        let entries = self.into_sorted_entries(call, mask);
        update(call, indices, |rank, index| {
            *index = I::from_position(first + (entries[rank] & mask) as usize)
        });
    }

    /// Each entry holds the offset of its key in the bits of `mask`. This is inline so that only a program with an
    /// argsort compiles it.
    #[inline]
    fn into_sorted_entries(self, call: &mut SortCall<'_>, mask: u64) -> Vec<u64> {
        let mut entries = self.words;
        let packing = Packing::new(key_range(Isa::best(), &entries, |word| word), 0, mask);
        update(call, &mut entries, |offset, word| *word = packing.pack(*word, offset as u64));
        numbers::sort(call, &mut entries, Codec::identity());
        if !packing.is_exact {
            order_ties(call, &mut entries, mask, self.word);
        }
        entries
    }
}

/// Orders the sorted `entries` that tie in their leading bits by the whole `word` at their offset.
///
/// Reading those words misses the cache, so the threads share the ties in stripes. All of them work on a tie that is
/// longer than a stripe.
#[inline]
fn order_ties(
    call: &mut SortCall<'_>,
    mut entries: &mut [u64],
    mask: u64,
    word: &(dyn Fn(usize) -> u64 + Sync),
) {
    let word = |entry: &u64| word((entry & mask) as usize);
    let order_each = |call: &mut SortCall<'_>, part: &mut [u64]| {
        for tie in part.chunk_by_mut(|a, b| a ^ b <= mask).filter(|tie| tie.len() > 1) {
            if !tie.iter().map(word).is_sorted() {
                sort(call, tie, &keyed(&ByKey(|entry: &u64| (word(entry), *entry))));
            }
        }
    };
    let threads = call.threads_for(Grain::KEYS.weigh(entries.len()));
    if threads == 1 {
        return order_each(call, entries);
    }
    let stripe_len = entries.len().div_ceil(threads * BUCKETS_PER_THREAD);
    let mut stripes = Vec::new();
    while let Some(&cut) = entries.get(stripe_len) {
        let tie_start = entries.partition_point(|&entry| entry < cut & !mask);
        if tie_start > 0 {
            stripes.extend(entries.split_off_mut(..tie_start));
        } else {
            let tie_len = entries.partition_point(|&entry| entry <= cut | mask);
            order_each(call, entries.split_off_mut(..tie_len).expect("it lies in the entries"));
        }
    }
    stripes.push(entries);
    call.share(threads, stripes.into_iter(), order_each);
}
