//! Counting sort of numbers that lie close together, on any number of threads.

use alloc::vec::Vec;
use core::iter::once;
use ips_core::Scratch;
use ips_core::internal::{Attempt, Phase, Team, even_part};
use ips_leaf::{Histogram, key_range};
use ips_partition::internal::Resources;
use ips_simd::{Codec, Isa, Unsigned};

/// What one thread knows about its stripe.
struct Stripe<'a, K> {
    range: (K, K),
    scratch: Scratch<'a>,
    histogram: Option<Histogram<'a, u64>>,
}

/// Sorts `v`, unless its range turns out far wider than the sample has shown.
pub(crate) fn sort<K: Unsigned>(v: &mut [K], codec: Codec<K>, resources: Resources<'_>) -> Attempt {
    let (_phase, Resources { team, scratch, others, arena_bytes, .. }) =
        (Phase::BaseCase.enter(), resources);
    let stripe = |scratch| Stripe { range: (K::zero(), K::max_value()), scratch, histogram: None };
    // A repeated sequential sort must not allocate.
    let counted = if others.is_empty() {
        count(team, v, &mut [stripe(scratch)], codec)
    } else {
        let scratches =
            once(scratch).chain(others.iter_mut().map(|arena| arena.scratch(arena_bytes)));
        count(team, v, &mut scratches.map(stripe).collect::<Vec<_>>(), codec)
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
    let (keys_of, max_counters) =
        (|thread| &v[even_part(v.len(), threads, thread)], (2 * v.len() / threads) as u64);
    // Counters for all values of a narrow type cost less than a pass that finds the range.
    if K::max_value().widen() >= max_counters / 4 {
        team.for_each(stripes, |thread, stripe| {
            stripe.range = key_range(Isa::best(), keys_of(thread), move |key| codec.encode(key));
        });
    }
    let (low, high) =
        stripes.iter().map(|stripe| stripe.range).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    let counters = Some((high - low).widen()).filter(|&range| range < max_counters)? as usize + 1;
    team.for_each(stripes, |thread, stripe| {
        stripe.histogram = Histogram::new(counters, &mut stripe.scratch).ok();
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
