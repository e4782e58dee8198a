//! The counting sorts of a whole task, on any number of threads.

use crate::codec::Codec;
use crate::histogram::{Histogram, key_range};
use crate::method::{Counting, Shape};
use crate::sort::sort_sample;
use crate::tally::sort_by_tally;
use crate::unsigned::Unsigned;
use alloc::vec::Vec;
use core::mem::MaybeUninit;
use ips_classify::internal::Profile;
use ips_core::Scratch;
use ips_core::internal::{Attempt, LINE_BYTES, Phase, Rng, Team, even_part};
use ips_simd::Isa;

/// The threads of a counting sort, and the memory for their counters.
pub struct Counters<'a, 's> {
    /// The threads.
    pub team: &'a dyn Team,
    /// One scratch for each thread. They are asked for only once counting looks worthwhile.
    pub scratches: &'a mut dyn Iterator<Item = Scratch<'s>>,
    /// The L2 cache of one thread.
    pub cache_bytes: usize,
}

/// The profile of `len` numbers, which `key` gives by position.
#[inline]
pub fn profile(len: usize, key: impl Fn(usize) -> u64) -> Profile {
    let sample = &mut [0; Profile::MAX_SAMPLE_LEN][..Profile::sample_len(len)];
    let positions = Rng::positions(len, sample.len());
    for (place, position) in sample.iter_mut().zip(positions) {
        *place = key(position);
    }
    sort_sample(sample);
    Profile::of_numbers(len, sample)
}

/// Sorts `v` if a sample shows that counting pays, and the sample turns out right.
pub(crate) fn sort_if_it_pays<K: Unsigned>(
    v: &mut [K],
    codec: Codec<K>,
    counters: Counters<'_, '_>,
) -> Attempt {
    let profile = profile(v.len(), |position| codec.encode(v[position]).widen());
    match Shape::of::<K>().counting(v.len(), counters.team.size(), counters.cache_bytes, profile) {
        Some(Counting::ByValue) => sort_by_value(v, codec, counters),
        Some(Counting::ByHash) => sort_by_tally(v, codec),
        None => Attempt::Declined,
    }
}

/// Sorts bytes on this thread, with their counters on the stack.
pub(crate) fn sort_bytes(v: &mut [u8], codec: Codec<u8>) {
    const VALUES: usize = 1 << u8::BITS;
    let mut memory = [MaybeUninit::uninit(); VALUES * size_of::<u64>() + LINE_BYTES];
    let mut histogram =
        Histogram::<u64>::new(VALUES, &mut Scratch::new(&mut memory)).expect("sized for them");
    histogram.count(v, |byte| codec.encode(byte).into());
    histogram.write(0, v, |value| codec.decode(value as u8));
}

/// What one thread knows about its stripe.
struct Stripe<'a, K> {
    /// Its least and its greatest key.
    range: (K, K),
    scratch: Scratch<'a>,
    histogram: Option<Histogram<'a, u64>>,
}

/// Sorts `v` with a counter for each value, unless its range is over twice as long as a thread's stripe.
pub(crate) fn sort_by_value<K: Unsigned>(
    v: &mut [K],
    codec: Codec<K>,
    Counters { team, scratches, .. }: Counters<'_, '_>,
) -> Attempt {
    let _phase = Phase::BaseCase.enter();
    let mut stripes = scratches.map(|scratch| Stripe {
        range: (K::zero(), K::max_value()),
        scratch,
        histogram: None,
    });
    // A repeated sequential sort must not allocate.
    let counted = if team.size() == 1 {
        count(team, v, stripes.next().as_mut_slice(), codec)
    } else {
        count(team, v, &mut stripes.collect::<Vec<_>>(), codec)
    };
    let Some((low, histogram)) = counted else { return Attempt::Declined };
    team.for_parts(v, |_, first, part| {
        histogram.write(first, part, |bucket| codec.decode(low + K::truncate(bucket as u64)));
    });
    Attempt::Done
}

/// The least key, and the count of each key from it on.
fn count<'a, K: Unsigned>(
    team: &dyn Team,
    v: &[K],
    stripes: &mut [Stripe<'a, K>],
    codec: Codec<K>,
) -> Option<(K, Histogram<'a, u64>)> {
    let threads = stripes.len();
    let keys_of = |thread| &v[even_part(v.len(), threads, thread)];
    let max_counters = (2 * v.len() / threads) as u64;
    // Counters for all values of a narrow type cost less than a pass that finds the range.
    if K::max_value().widen() >= max_counters / 4 {
        team.for_each(stripes, |thread, stripe| {
            stripe.range = key_range(Isa::best(), keys_of(thread), move |key| codec.encode(key));
        });
    }
    let low = stripes.iter().map(|stripe| stripe.range.0).min()?;
    let high = stripes.iter().map(|stripe| stripe.range.1).max()?;
    let range = (high - low).widen();
    if range >= max_counters {
        return None;
    }
    team.for_each(stripes, |thread, stripe| {
        stripe.histogram = Histogram::new(range as usize + 1, &mut stripe.scratch).ok();
        if let Some(histogram) = &mut stripe.histogram {
            histogram.count(keys_of(thread), move |key| (codec.encode(key) - low).widen() as usize);
        }
    });
    let (first, others) = stripes.split_first_mut()?;
    let mut total = first.histogram.take()?;
    let others = others
        .iter_mut()
        .map(|other| Some(&*other.histogram.as_mut()?.counts()))
        .collect::<Option<Vec<_>>>()?;
    team.for_parts(total.counts(), |_, offset, totals| {
        for counts in &others {
            totals.iter_mut().zip(&counts[offset..]).for_each(|(total, count)| *total += count);
        }
    });
    Some((low, total))
}
