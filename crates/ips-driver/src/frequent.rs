//! Frequent numbers leave the slice before its first step, and come back once the others are sorted.
//!
//! Equal numbers cannot be told apart, so a count stands for them all. While the others are sorted, the counts wait in
//! the room that the frequent numbers have left:
//!
//! ```text
//! | the others | key, count, key, count, ... | free |
//! ```

use alloc::vec::Vec;
use core::ops::Range;
use ips_core::Scratch;
use ips_core::internal::{Phase, Rng, Team, even_part};
use ips_leaf::{Tallied, Tally};
use ips_partition::internal::{Call, Grain, Scope};
use ips_simd::{Kernels, Unsigned};
use ips_strategy::Codec;
use ips_strategy::thresholds::TallyPlan;

/// Sorts `v`, and leaves to `sort_others` all that it does not count. That may be all of `v`.
pub(crate) fn sort<K: Unsigned>(
    call: &mut Call<'_>,
    v: &mut [K],
    codec: Codec<K>,
    kernels: &Kernels<K>,
    sort_others: &dyn Fn(&mut Call<'_>, &mut [K]),
) {
    let (threads, tuning) = (call.threads_for(v.len(), Grain::PARTITION), call.tuning());
    let (bytes, mut counts) = (tuning.arena_bytes(v.len(), size_of::<K>()), None);
    if let Some(plan) = TallyPlan::new(kernels, codec, v.len(), threads, &tuning) {
        let _phase = Phase::Classification.enter();
        call.scope(threads, &mut |scope| counts = take_out(scope, v, plan, bytes));
    }
    let Some(counts) = counts else { return sort_others(call, v) };
    sort_others(call, &mut v[..counts.start]);
    let _phase = Phase::BaseCase.enter();
    call.scope(threads, &mut |scope| {
        let mut scratch = scope.arenas[0].scratch(bytes);
        let pairs = v[counts.clone()].as_chunks().0;
        let tallied = scratch.take_with(pairs.len(), |index| {
            let [key, count] = pairs[index];
            Tallied { key, count }
        });
        put_back(v, counts.start, tallied.expect("this arena has held the whole table"), codec);
    });
}

/// A table of the frequent keys of `v`, if counting them pays.
fn elect<'a, K: Unsigned>(
    v: &[K],
    plan: TallyPlan,
    scratch: &mut Scratch<'a>,
) -> Option<Tally<'a, K>> {
    /// If a third of the slice is spread over half of the table, the first sample has about seven repeats.
    const MIN_REPEATS: usize = 4;
    let (mut tally, slots) = (Tally::new(plan.bits, scratch).ok()?, 1_usize << plan.bits);
    let sample = |len| Rng::positions(v.len(), len).map(|position| v[position]);
    let first_len = 8 * slots.isqrt();
    match tally.elect(sample(first_len)) {
        ..MIN_REPEATS => return None,
        // A larger sample would find little that is new.
        repeats if repeats > first_len / 8 * 7 => {}
        _ => _ = tally.elect(sample(2 * slots)),
    }
    tally.restart();

    // A quicksort finishes a key that is one in 2^d elements in about d + 1 levels.
    let test_len = slots / 4 + 1;
    let known = sample(test_len).filter(|&key| tally.count(key)).count();
    let counts = tally.slots().iter().map(|slot| slot.count.widen() as usize);
    let levels = |count: usize| count * ((test_len + 1).ilog2() + 1 - (count | 1).ilog2()) as usize;
    // One value takes no step, and each count of it would wait for the one before.
    let is_dominated = counts.clone().any(|count| count > test_len / 3 * 2);
    let pays = counts.map(levels).sum::<usize>() >= plan.min_levels * test_len
        || (plan.spares_step && !is_dominated && known > test_len / 4 * 3);
    tally.restart();
    pays.then_some(tally)
}

/// Takes the frequent keys out of `v`, and returns where their counts lie. Otherwise `v` is untouched.
fn take_out<K: Unsigned>(
    scope: Scope<'_>,
    v: &mut [K],
    plan: TallyPlan,
    bytes: usize,
) -> Option<Range<usize>> {
    let (first, others) = scope.arenas.split_first_mut()?;
    let mut tally = elect(v, plan, &mut first.scratch(bytes))?;
    let copies = others.iter_mut().map(|arena| tally.copy(&mut arena.scratch(bytes)).ok());
    let mut copies = copies.collect::<Option<Vec<_>>>()?;
    let mut end = if copies.is_empty() {
        tally.take_from(v)
    } else {
        take_together(scope.team, v, &mut tally, &mut copies)
    };

    // A key and its count take two places, so a key that came once stays with the others.
    for single in tally.slots().iter().filter(|slot| slot.count.is_one()) {
        v[end] = single.key;
        end += 1;
    }
    let start = end;
    for slot in tally.slots().iter().filter(|slot| slot.count > K::one()) {
        v[end..end + 2].copy_from_slice(&[slot.key, slot.count]);
        end += 2;
    }
    Some(start..end)
}

/// Like [`Tally::take_from`], with one of the `copies` for each further thread.
fn take_together<'a, K: Unsigned>(
    team: &dyn Team,
    v: &mut [K],
    tally: &mut Tally<'a, K>,
    copies: &mut [Tally<'a, K>],
) -> usize {
    let (len, mut rest) = (v.len(), &mut *v);
    let tallies = core::iter::once(&mut *tally).chain(&mut *copies);
    let mut stripes: Vec<_> = (0..team.size())
        .map_while(|thread| rest.split_off_mut(..even_part(len, team.size(), thread).len()))
        .zip(tallies)
        .map(|(stripe, tally)| (stripe, tally, 0))
        .collect();
    team.for_each(&mut stripes, |_, (stripe, tally, kept)| *kept = tally.take_from(stripe));
    let kept: Vec<_> = stripes.into_iter().map(|(.., kept)| kept).collect();
    copies.iter().for_each(|copy| tally.add(copy));

    // The order of the others does not matter, so only those beyond their end move.
    let total = kept.iter().sum();
    let (front, back) = v.split_at_mut(total);
    let stripes = || {
        kept.iter().enumerate().map(|(thread, kept)| {
            let Range { start, end } = even_part(len, team.size(), thread);
            (start..start + kept, start + kept..end)
        })
    };
    let holes = stripes().flat_map(|(_, free)| free.start..free.end.min(total));
    let strays = stripes().flat_map(|(kept, _)| kept.start.max(total)..kept.end);
    holes.zip(strays).for_each(|(hole, stray)| front[hole] = back[stray - total]);
    total
}

/// Puts the `tallied` keys among the `others`, which lie sorted at the front of `v`.
fn put_back<K: Unsigned>(
    v: &mut [K],
    mut others: usize,
    tallied: &mut [Tallied<K>],
    codec: Codec<K>,
) {
    ips_leaf::sort(tallied, &|a, b| codec.encode(a.key) < codec.encode(b.key));
    let mut end = v.len();
    for &Tallied { key, count } in tallied.iter().rev() {
        let is_greater = |back| codec.encode(key) < codec.encode(v[others - 1 - back]);
        let (greater, count) = (ips_runs::gallop(others, &is_greater), count.widen() as usize);
        v.copy_within(others - greater..others, end - greater);
        (others, end) = (others - greater, end - greater - count);
        v[end..end + count].fill(key);
    }
}

#[test]
fn only_rare_keys_are_left_to_the_recursion() {
    use ips_partition::internal::Workspace;
    const LEN: usize = 1 << 18;
    // Each is how many keys in sixteen are frequent, and the range of the length that is left.
    for (frequent, left) in [(16, 0..LEN / 4), (14, LEN / 9..LEN / 3), (0, LEN..LEN + 1)] {
        let mut rng = Rng::for_len(frequent);
        let mut v: Vec<_> = (0..LEN)
            .map(|at| if at % 16 < frequent { rng.below(300) << 20 } else { rng.below(1 << 30) } as u64)
            .collect();
        let mut expected = v.clone();
        expected.sort_unstable();
        let (kernels, mut workspace) = (ips_simd::Isa::best().kernels_64(), Workspace::default());
        sort(&mut workspace.sequential(), &mut v, Codec::identity(), &kernels, &|_, others| {
            assert!(left.contains(&others.len()), "{} with {frequent}", others.len());
            others.sort_unstable();
        });
        assert!(v == expected);
    }
}
