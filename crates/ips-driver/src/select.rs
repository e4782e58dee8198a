//! Selection, by two-way partitions around the pivots that the plan names.

use crate::call::SortCall;
use crate::order::{Order, runs};
use core::hint::select_unpredictable;
use ips_core::internal::{Attempt, Rng, looks_indirect, neighbours, swap_elements};
use ips_leaf::Front;
use ips_plan::selection::{self, Pivot, SAMPLED_LEN, SORTED_LEN};
use ips_plan::trace;
use ips_recursion::partition_together;
use ips_runs::Direction;

/// Moves the element of rank `index` there, with none greater before it and none less after it.
#[inline(always)]
pub(crate) fn select<T: Send + Sync>(
    call: &mut SortCall<'_>,
    v: &mut [T],
    index: usize,
    order: &impl Order<T>,
) {
    if size_of::<T>() == 0 {
        // Such elements cannot differ.
    } else if v.len() <= SORTED_LEN {
        ips_leaf::insertion_sort(v, order.is_less());
    } else if by_one_scan(v, index, order) == Attempt::Declined
        && sort_if_one_run(v, order) == Attempt::Declined
    {
        by_partitions(call, v, Goal::exactly(index), order);
    }
}

/// Selects without a partition, if the slice is short and `index` is at an end, or early in a long first run.
#[inline(never)]
fn by_one_scan<T>(v: &mut [T], index: usize, order: &impl Order<T>) -> Attempt {
    let len = v.len();
    let is_less = order.is_less();
    if len >= SAMPLED_LEN {
        return Attempt::Declined;
    }
    if index == 0 || index == len - 1 {
        let items = v.iter().enumerate();
        let extreme = if index == 0 {
            items.reduce(|best, next| if is_less(next.1, best.1) { next } else { best })
        } else {
            items.reduce(|best, next| if is_less(best.1, next.1) { next } else { best })
        };
        swap_elements(v, index, extreme.expect("not empty").0);
        return Attempt::Done;
    }
    // Random input is declined after three comparisons, on which no branch depends.
    if index >= SORTED_LEN || is_less(&v[1], &v[0]) | is_less(&v[2], &v[1]) | is_less(&v[3], &v[2])
    {
        return Attempt::Declined;
    }
    // If the run covers a quarter of the slice, few later elements belong before `index`. It is only probed, because
    // neighbours can be far more costly to compare than other pairs.
    let stride = (len - index) / 4 / 3;
    let probes = [index, index + stride, index + 2 * stride, index + 3 * stride];
    let ascends = |&[a, b]: &[usize; 2]| stride == 0 || !is_less(&v[b], &v[a]);
    if order.run_len(Direction::Ascending, &v[..=index]) <= index
        || !neighbours(&probes).all(ascends)
    {
        return Attempt::Declined;
    }
    ips_leaf::insert_lesser(v, index + 1, is_less)
}

/// Sorts `v` if it is one run. A scan that fails late costs most of a partition, so a few comparisons
/// at both ends come first.
#[inline(never)]
pub(crate) fn sort_if_one_run<T>(v: &mut [T], order: &impl Order<T>) -> Attempt {
    let len = v.len();
    let is_less = order.is_less();
    // A short slice would spend too many of its comparisons here. Neighbours that point to their keys share long
    // prefixes, so a scan of those costs more than a partition.
    if len < 4 * SORTED_LEN || looks_indirect::<T>() {
        return Attempt::Declined;
    }
    let probes =
        [0, 1, len / 32, len / 4, len / 2, len - len / 8, len - 4, len - 3, len - 2, len - 1];
    let falls = is_less(&v[len - 1], &v[0]);
    let agrees =
        |&[a, b]: &[usize; 2]| if falls { !is_less(&v[a], &v[b]) } else { !is_less(&v[b], &v[a]) };
    let is_one_run =
        neighbours(&probes).all(agrees) && ips_runs::sort_first_run(v, &runs(order), len) == len;
    if is_one_run { Attempt::Done } else { Attempt::Declined }
}

/// Where a selection may stop.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) index: usize,
    /// Any rank this near to `index` will do.
    pub(crate) slack: usize,
    pub(crate) stripes: Stripes,
}

impl Goal {
    pub(crate) fn exactly(index: usize) -> Self {
        Self { index, slack: 0, stripes: Stripes::PerThread }
    }
}

/// How many stripes a partition has, which decides the order of the elements on each side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stripes {
    PerThread,
    /// As many as the length is worth, so that the order is the same on any number of threads.
    ByLength,
}

/// Like [`select`], for elements that have a size. It returns the rank that it has put in place.
#[inline(never)]
pub(crate) fn by_partitions<T: Send + Sync, O: Order<T>>(
    call: &mut SortCall<'_>,
    mut v: &mut [T],
    goal: Goal,
    order: &O,
) -> usize {
    let is_less = order.is_less();
    let mut index = goal.index;
    let grain = selection::grain(O::COST);
    // Once the partitions have handled eight times the input, the rest is sorted instead.
    let mut floor = None;
    let mut budget = v.len().saturating_mul(8);
    while v.len() > SORTED_LEN {
        let Some(left) = budget.checked_sub(v.len()) else {
            match goal.stripes {
                Stripes::PerThread => crate::sort::sort(call, v, order),
                Stripes::ByLength => crate::sort::sort(&mut call.alone(), v, order),
            }
            return goal.index;
        };
        if order.select_short(v, index) == Attempt::Done {
            return goal.index;
        }
        budget = left;
        let plan = selection::pivot(v.len(), index);
        let mut front = Front::Less;
        let mut is_lopsided = false;
        trace(format_args!("rank {index} of {} elements: the pivot is {plan:?}", v.len()));
        let pivot = if let Pivot::Sampled { len, rank } = plan {
            let sample = Rng::draw_sample(v, len);
            by_partitions(&mut call.alone(), sample, Goal::exactly(rank), order);
            // The wanted element may be one of the pivot's equals, so they go to the short side, unless they would
            // make it the long one.
            let is_greater = |other: &&T| is_less(&sample[rank], other);
            let greater = if rank < len / 2 {
                sample[rank + 1..].iter().filter(is_greater).count()
            } else {
                0
            };
            let in_front;
            (front, in_front) =
                if greater > len / 2 { (Front::NotGreater, len - greater) } else { (front, rank) };
            is_lopsided = selection::is_lopsided(v.len(), in_front, len);
            rank
        } else {
            pivot_of_few(v, plan, is_less)
        };
        swap_elements(v, 0, pivot);
        let (pivot, rest) = v.split_first_mut().expect("not empty");
        // If the pivot equals the one before the slice, it is a least element: skip its equals.
        let is_least = floor.is_some_and(|floor| !is_less(floor, pivot));
        if is_least {
            front = Front::NotGreater;
            is_lopsided = false;
        }
        let pivot = &*pivot;
        let mut count = 0;
        let partition = |v: &mut [T]| {
            if is_lopsided {
                order.partition_lopsided(v, pivot, front)
            } else {
                order.partition(v, pivot, front)
            }
        };
        let threads = call.threads_for(grain.weigh(rest.len()));
        let stripes = match goal.stripes {
            Stripes::PerThread => threads,
            Stripes::ByLength => selection::fixed_parts(O::COST, rest.len(), grain, call.tuning()),
        };
        match stripes {
            1 => count = partition(rest),
            _ => call.scope(threads, &mut |scope| {
                count = partition_together(scope.team, stripes, rest, &partition);
            }),
        }
        swap_elements(v, 0, count);
        if index.abs_diff(count) <= goal.slack {
            return goal.index - index + count;
        }
        let (low, high) = v.split_at_mut(count);
        let (pivot, high) = high.split_first_mut().expect("holds the pivot");
        if index > count {
            if !is_least && gather_equals(high, pivot, index - count, order) == Attempt::Done {
                return goal.index;
            }
            v = high;
            index -= count + 1;
            floor = Some(&*pivot);
        } else if !is_least {
            v = low;
        } else {
            return goal.index;
        }
    }
    ips_leaf::insertion_sort(v, is_less);
    goal.index
}

/// The position of a pivot for a slice that is too short for a sample. The candidates lie at random places, because
/// fixed ones would fall into step with periodic input.
#[inline]
fn pivot_of_few<T>(v: &[T], plan: Pivot, is_less: &impl Fn(&T, &T) -> bool) -> usize {
    let mut rng = Rng::for_len(v.len());
    let third = v.len() / 3;
    if plan == Pivot::Median {
        // Both ends lose as much, so that ordered input still gives its true median.
        let trim = rng.below(v.len() / 4);
        return trim + ips_leaf::choose_pivot(&v[trim..v.len() - trim], is_less);
    }
    let [first, others @ ..] = [0, third, 2 * third].map(|start| start + rng.below(third));
    others.into_iter().fold(first, |best, next| {
        let (a, b) = if plan == Pivot::Least { (next, best) } else { (best, next) };
        select_unpredictable(is_less(&v[a], &v[b]), next, best)
    })
}

/// Tries to bring `wanted` equals of `floor` to the front of `v`, in which nothing is less. If that value is
/// frequent and few are wanted, a short front has enough, and the rest need not be read.
#[inline]
fn gather_equals<T>(v: &mut [T], floor: &T, wanted: usize, order: &impl Order<T>) -> Attempt {
    // The front is at most a third of the slice, so a failure costs little.
    let len = wanted.saturating_add(wanted / 2 + 4);
    let has_enough =
        len <= v.len() / 3 && order.partition(&mut v[..len], floor, Front::NotGreater) >= wanted;
    if has_enough { Attempt::Done } else { Attempt::Declined }
}
