//! The look at the input that comes before a sort.

use core::mem::needs_drop;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use ips_core::internal::{Phase, Recursion, SharedSlice, Team, even_part};
use ips_leaf::{Direction, Run, Runs};
use ips_partition::internal::Call;

/// A scan is about this many times faster per element than a comparison sort.
pub(crate) const SCAN_GRAIN: usize = 32;
/// Elements that a thread scans before it looks whether another has found the end of the run.
const SCAN_CHUNK: usize = 16 << 10;
/// A run of this length is taken to be a long one, whose direction is settled.
const SCAN_START: usize = 256;
/// Runs are merged by one thread. With more threads than this, sorting from scratch is as fast.
const MAX_THREADS_TO_MERGE: usize = 4;

/// How a sort compares with the alternatives to it.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// How many times faster per element it is than a comparison sort.
    pub(crate) grain: usize,
    /// The most runs that merge faster than it sorts.
    max_runs: usize,
}

impl Effort {
    pub(crate) const COMPARISONS: Self = Self { grain: 1, max_runs: 8 };
    pub(crate) const KEYS: Self = Self { grain: 4, max_runs: 4 };
    pub(crate) const NUMBERS: Self = Self { grain: 16, max_runs: 2 };
}

/// Sorts `v`, which starts with the run `first`, and leaves to `sort` only what is not in order
/// yet.
pub(crate) fn sort_around<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync>(
    call: &mut Call<'_>,
    v: &mut [T],
    is_less: &F,
    first: Run,
    effort: Effort,
    sort: &mut dyn FnMut(&mut Call<'_>, &mut [T]),
) {
    let phase = Phase::Presorted.enter();
    if first.len == v.len() {
        if first.direction == Direction::Descending {
            reverse(call, v);
        }
        return;
    }
    let runs =
        may_merge(call, v.len(), effort).then(|| Runs::find(v, first, effort.max_runs, is_less));
    drop(phase);
    sort_and_merge(call, v, runs.flatten(), is_less, sort);
}

/// Like [`sort_around`], and keeps ties in their order if `sort` does.
pub(crate) fn sort_around_stably<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync>(
    call: &mut Call<'_>,
    v: &mut [T],
    is_less: &F,
    sort: &mut dyn FnMut(&mut Call<'_>, &mut [T]),
) {
    let phase = Phase::Presorted.enter();
    let first_len = if is_less(&v[1], &v[0]) {
        let run = first_run(call, v, &|a: &T, b: &T| !is_less(a, b));
        if run.len == v.len() && run.direction == Direction::Ascending {
            // It ascends under `>=`, so it descends strictly, and has no ties to keep in order.
            return reverse(call, v);
        }
        1
    } else {
        match first_run(call, v, is_less) {
            Run { len, direction: Direction::Ascending } => len,
            // It starts with ties, and may yet rise.
            Run { direction: Direction::Descending, .. } => {
                Direction::Ascending.run_len(v, is_less)
            }
        }
    };
    if first_len < v.len() {
        let runs = may_merge(call, v.len(), Effort::COMPARISONS)
            .then(|| Runs::find_stable(v, first_len, is_less));
        drop(phase);
        sort_and_merge(call, v, runs.flatten(), is_less, sort);
    }
}

fn may_merge(call: &Call<'_>, len: usize, effort: Effort) -> bool {
    // A merge recurses, and so is not strictly in place.
    call.tuning().recursion == Recursion::Stack
        && call.threads_for(len, effort.grain) <= MAX_THREADS_TO_MERGE
}

/// Has `sort` sort what follows the `runs`, and merges it with them.
fn sort_and_merge<T>(
    call: &mut Call<'_>,
    v: &mut [T],
    mut runs: Option<Runs>,
    is_less: &impl Fn(&T, &T) -> bool,
    sort: &mut dyn FnMut(&mut Call<'_>, &mut [T]),
) {
    sort(call, &mut v[runs.as_ref().map_or(0, Runs::end)..]);
    if runs.is_some() {
        let _phase = Phase::Presorted.enter();
        call.scope(1, &mut |scope| {
            let scratch =
                scope.arenas[0].scratch(scope.tuning.arena_bytes(v.len(), size_of::<T>()));
            runs.take().expect("a scope runs once").merge(v, scratch, is_less);
        });
    }
}

/// The threads for a scan or a reversal. A slice of a few times the private cache tends to lie in
/// the caller's shared one, from which a far core takes it slower than the caller does it all.
fn threads_for_pass<T>(call: &Call<'_>, len: usize) -> usize {
    /// With the default stripe length, it makes a stripe 16 times the cache.
    const CACHE_BYTES_PER_GRAIN: usize = 512;
    let bytes = if needs_drop::<T>() { 0 } else { call.tuning().cache_bytes() };
    let grain = bytes / CACHE_BYTES_PER_GRAIN / size_of::<T>().max(1);
    call.threads_for(len, grain.max(SCAN_GRAIN))
}

/// The run at the front of `v`. A long one is followed by all threads.
pub(crate) fn first_run<T: Sync, F: Fn(&T, &T) -> bool + Sync>(
    call: &mut Call<'_>,
    v: &[T],
    is_less: &F,
) -> Run {
    let run_len = |direction: Direction, v: &[T]| direction.run_len(v, is_less);
    first_run_by(call, v, is_less, &run_len)
}

/// Like [`first_run`], with a `run_len` of its own to follow a long run.
pub(crate) fn first_run_by<T: Sync, F: Fn(&T, &T) -> bool + Sync>(
    call: &mut Call<'_>,
    v: &[T],
    is_less: &F,
    run_len: &(dyn Fn(Direction, &[T]) -> usize + Sync),
) -> Run {
    let _phase = Phase::Presorted.enter();
    let threads = threads_for_pass::<T>(call, v.len());
    let start = (v.len() / threads).clamp(2, SCAN_START).min(v.len());
    let run = Run::at_front(&v[..start], is_less);
    if run.len < start || start == v.len() {
        return run;
    }
    // A constant front could go on either way.
    let falls = run.direction == Direction::Ascending
        && !is_less(&v[0], &v[start - 1])
        && is_less(&v[v.len() - 1], &v[0]);
    let direction = if falls { Direction::Descending } else { run.direction };
    let run_len = |first: usize, end: usize| run_len(direction, &v[first..end]);
    Run { len: scan(call, threads, start, v.len(), &run_len), direction }
}

/// The end of a run that covers `..start`. `run_len` measures a run inside a range.
fn scan(
    call: &mut Call<'_>,
    threads: usize,
    start: usize,
    len: usize,
    run_len: &(dyn Fn(usize, usize) -> usize + Sync),
) -> usize {
    let end = AtomicUsize::new(len);
    call.scope(threads, &mut |scope| {
        scope.team.run(&|thread| {
            let part = even_part(len - start, threads, thread);
            let (first, last) = (start + part.start, start + part.end);
            for chunk in
                (first..last).step_by(SCAN_CHUNK).take_while(|&chunk| chunk < end.load(Relaxed))
            {
                // Each chunk overlaps the one before it, so that no border is skipped.
                let (chunk_end, before) = (last.min(chunk + SCAN_CHUNK), chunk - 1);
                let run_end = before + run_len(before, chunk_end);
                if run_end < chunk_end {
                    end.fetch_min(run_end, Relaxed);
                }
            }
        });
    });
    end.into_inner()
}

pub(crate) fn reverse<T: Send>(call: &mut Call<'_>, v: &mut [T]) {
    match threads_for_pass::<T>(call, v.len()) {
        1 => ips_leaf::reverse(v),
        threads => call.scope(threads, &mut |scope| reverse_together(scope.team, v)),
    }
}

fn reverse_together<T: Send>(team: &dyn Team, v: &mut [T]) {
    let (len, threads, v) = (v.len(), team.size(), SharedSlice::new(v));
    team.run(&|thread| {
        let part = even_part(len / 2, threads, thread);
        // SAFETY: the parts of the first half are disjoint, and so are their mirror images.
        let (front, back) =
            unsafe { (v.slice(part.clone()), v.slice(len - part.end..len - part.start)) };
        for (a, b) in front.iter_mut().zip(back.iter_mut().rev()) {
            core::slice::from_mut(a).swap_with_slice(core::slice::from_mut(b));
        }
    });
}
