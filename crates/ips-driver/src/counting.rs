//! Counting sort of a whole slice whose numbers lie close together, on any number of threads.

use alloc::vec::Vec;
use ips_core::internal::{Arena, Attempt, Phase, Rng, Team, even_part};
use ips_leaf::{Histogram, key_range};
use ips_partition::internal::{Call, Grain};
use ips_simd::{Isa, Unsigned};
use ips_strategy::Codec;
use ips_strategy::thresholds::max_counters;

/// Keys that are looked at to see whether the range may be small.
const PROBES: usize = 16;

/// What one thread knows about its stripe.
struct Stripe<'a, K> {
    range: (K, K),
    arena: Option<&'a mut Arena>,
    histogram: Option<Histogram<'a, u64>>,
}

/// Sorts `v` if the counters of its range fit in cache.
pub(crate) fn sort<K: Unsigned>(call: &mut Call<'_>, v: &mut [K], codec: Codec<K>) -> Attempt {
    let threads = call.threads_for(v.len(), Grain::SCAN);
    let max_counters = max_counters(v.len() / threads, call.tuning().cache_bytes());
    let mut probes =
        Rng::positions(v.len(), PROBES).map(|position| codec.encode(v[position]).widen());
    if !probes
        .next()
        .is_some_and(|first| probes.all(|key| key.abs_diff(first) < max_counters as u64))
    {
        return Attempt::Declined;
    }

    let (_phase, mut attempt) = (Phase::BaseCase.enter(), Attempt::Declined);
    call.scope(threads, &mut |scope| {
        let bytes = scope.tuning.arena_bytes(v.len(), size_of::<K>());
        let new =
            |arena| Stripe { range: (K::zero(), K::zero()), arena: Some(arena), histogram: None };
        let mut stripes = scope.arenas.iter_mut().map(new);
        // A repeated sequential sort allocates nothing.
        let (mut one, mut many);
        let stripes: &mut [_] = if threads == 1 {
            one = stripes.next();
            one.as_mut_slice()
        } else {
            many = stripes.collect::<Vec<_>>();
            &mut many
        };
        if let Some((low, histogram)) = count(scope.team, v, stripes, codec, max_counters, bytes) {
            scope.team.for_parts(v, |_, first, part| {
                histogram
                    .write(first, part, |bucket| codec.decode(low + K::truncate(bucket as u64)));
            });
            attempt = Attempt::Sorted;
        }
    });
    attempt
}

/// The least key, and the count of each key from it on, unless they need too many counters.
fn count<'a, K: Unsigned>(
    team: &dyn Team,
    v: &[K],
    stripes: &mut [Stripe<'a, K>],
    codec: Codec<K>,
    max_counters: usize,
    bytes: usize,
) -> Option<(K, Histogram<'a, u64>)> {
    let threads = stripes.len();
    let keys_of = |thread| &v[even_part(v.len(), threads, thread)];
    let (mut low, mut high) = (K::zero(), K::max_value());
    if high.widen() >= max_counters as u64 {
        team.for_each(stripes, |thread, stripe| {
            stripe.range = key_range(Isa::best(), keys_of(thread), move |key| codec.encode(key));
        });
        let widen = |(low, high): (K, K), stripe: &Stripe<'_, K>| {
            (low.min(stripe.range.0), high.max(stripe.range.1))
        };
        (low, high) = stripes.iter().fold((high, low), widen);
    }
    let counters =
        Some((high - low).widen()).filter(|&span| span < max_counters as u64)? as usize + 1;
    team.for_each(stripes, |thread, stripe| {
        stripe.histogram = stripe
            .arena
            .take()
            .and_then(|arena| Histogram::new(counters, &mut arena.scratch(bytes)).ok());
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
