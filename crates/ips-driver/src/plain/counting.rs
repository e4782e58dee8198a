//! Counting sort of a whole slice whose keys lie close together, on any number of threads.

use super::Codec;
use crate::presorted::SCAN_GRAIN;
use alloc::vec::Vec;
use ips_core::internal::{Arena, Phase, Rng, SharedSlice, Team, even_part};
use ips_leaf::{count_keys, key_range, write_counted};
use ips_partition::internal::Call;
use ips_simd::{Isa, Unsigned};

/// Keys looked at to see whether the range may be small.
const PROBES: usize = 16;
/// Counting pays with this many keys per counter.
const KEYS_PER_COUNTER: usize = 2;

/// One thread's stripe.
struct Tally<'a, K> {
    keys: &'a [K],
    range: (K, K),
    arena: Option<&'a mut Arena>,
    counts: &'a mut [usize],
}

/// Sorts `v` if the counters of its range fit in cache, and returns `None` otherwise.
pub(super) fn sort<K: Unsigned>(call: &mut Call<'_>, v: &mut [K], codec: Codec<K>) -> Option<()> {
    let threads = call.threads_for(v.len(), SCAN_GRAIN);
    let max_counters = (v.len() / threads / KEYS_PER_COUNTER)
        .min(call.tuning().cache_bytes() / size_of::<usize>());
    let mut probes =
        Rng::positions(v.len(), PROBES).map(|position| codec.encode(v[position]).widen());
    let first = probes.next()?;
    probes.all(|key| key.abs_diff(first) < max_counters as u64).then_some(())?;

    let _phase = Phase::BaseCase.enter();
    let mut sorted = None;
    call.scope(threads, &mut |scope| {
        let (len, bytes, keys) =
            (v.len(), scope.tuning.arena_bytes(v.len(), size_of::<K>()), SharedSlice::new(v));
        let mut tallies = scope.arenas.iter_mut().enumerate().map(|(thread, arena)| {
            // SAFETY: the stripes are disjoint, and are no longer used when the keys are written.
            let keys = unsafe { keys.slice(even_part(len, threads, thread)) };
            Tally { keys, range: (K::zero(), K::zero()), arena: Some(arena), counts: &mut [] }
        });
        let (mut one, mut many);
        let tallies: &mut [_] = if threads == 1 {
            one = tallies.next();
            one.as_mut_slice()
        } else {
            many = tallies.collect::<Vec<_>>();
            &mut many
        };
        sorted = count(scope.team, tallies, codec, max_counters, bytes).map(|(low, ends)| {
            scope.team.run(&|thread| {
                let part = even_part(len, threads, thread);
                let first = ends.partition_point(|&end| end <= part.start);
                let runs = ends[first..].iter().zip(first as u64..).scan(
                    part.start,
                    |start, (&end, offset)| {
                        Some((
                            codec.decode(low + K::truncate(offset)),
                            end - core::mem::replace(start, end),
                        ))
                    },
                );
                // SAFETY: the stripes are disjoint.
                write_counted(unsafe { keys.slice(part) }, runs);
            });
        });
    });
    sorted
}

/// The least key, and where each key from it on will end.
fn count<'a, K: Unsigned>(
    team: &dyn Team,
    tallies: &mut [Tally<'a, K>],
    codec: Codec<K>,
    max_counters: usize,
    bytes: usize,
) -> Option<(K, &'a [usize])> {
    let (mut low, mut high) = (K::zero(), K::max_value());
    if high.widen() >= max_counters as u64 {
        team.for_each(tallies, |_, tally| {
            tally.range = key_range(Isa::best(), tally.keys, move |key| codec.encode(key))
        });
        (low, high) = tallies.iter().fold((high, low), |(low, high), tally| {
            (low.min(tally.range.0), high.max(tally.range.1))
        });
    }
    let counters =
        Some((high - low).widen()).filter(|&span| span < max_counters as u64)? as usize + 1;
    team.for_each(tallies, |_, tally| {
        if let Some(counts) =
            tally.arena.take().and_then(|arena| arena.scratch(bytes).take_with(counters, |_| 0))
        {
            count_keys(tally.keys, low, counts, move |key| codec.encode(key));
            tally.counts = counts;
        }
    });
    tallies.iter().all(|tally| !tally.counts.is_empty()).then_some(())?;
    let (first, others) = tallies.split_first_mut()?;
    let (ends, others) = (core::mem::take(&mut first.counts), &*others);
    team.for_parts(ends, |_, offset, totals| {
        for other in others {
            totals
                .iter_mut()
                .zip(&other.counts[offset..])
                .for_each(|(total, count)| *total += count);
        }
    });
    (1..counters).for_each(|key| ends[key] += ends[key - 1]);
    Some((low, ends))
}
