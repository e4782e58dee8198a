//! Input that is nearly in order.
//!
//! The front of the slice is turned into a few long sorted runs. Where a run is broken by few
//! misplaced elements, those are sieved out. What remains is sorted by the caller, and all is
//! merged.

use crate::merge::merge;
use ips_core::Scratch;
use ips_core::internal::{LINE_BYTES, MAX_STACKED_BYTES, Rng, read_ahead, swap_elements};
use ips_simd::{Isa, Unsigned};

/// The most runs that are merged.
const MAX_RUNS: usize = 8;
/// A run counts if it has one in this many elements.
const RUN_SHARE: usize = 16;
/// Pairs from all over the slice that the probe compares, and how many may disagree with the rest.
const PROBES: usize = 32;
const PROBE_TOLERANCE: usize = 4;

/// Which way a run goes. Equal neighbours fit both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// No element is less than the one before.
    Ascending,
    /// No element is greater than the one before.
    Descending,
}

impl Direction {
    /// How many leading elements of `v` go this way.
    #[inline(never)]
    pub fn run_len<T>(self, v: &[T], is_less: &impl Fn(&T, &T) -> bool) -> usize {
        match self {
            Self::Ascending => unbroken_len(v, |a, b| is_less(b, a)),
            Self::Descending => unbroken_len(v, is_less),
        }
    }
}

/// How many leading `keys` ascend by `rank`, found a register at a time.
#[inline(always)]
pub fn key_run_len<K: Unsigned>(isa: Isa, keys: &[K], rank: impl Fn(K) -> K) -> usize {
    /// Pairs that are compared without a branch.
    const STRETCH: usize = 256;
    let mut start = 0;
    isa.vectorize(
        #[inline(always)]
        || {
            while let Some(keys) = keys[start..].first_chunk::<{ STRETCH + 1 }>() {
                let mut falls = false;
                for pair in 0..STRETCH {
                    falls |= rank(keys[pair + 1]) < rank(keys[pair]);
                }
                if falls {
                    break;
                }
                start += STRETCH;
            }
        },
    );
    start + unbroken_len(&keys[start..], |&a, &b| rank(b) < rank(a))
}

/// How many elements come before the first pair of neighbours that `breaks` the run.
#[inline(always)]
fn unbroken_len<T>(v: &[T], breaks: impl Fn(&T, &T) -> bool) -> usize {
    /// Pairs per round of the loop, which is otherwise as costly as a comparison.
    const UNROLL: usize = 4;
    let mut start = 0;
    while let Some(items) = v[start..].first_chunk::<{ UNROLL + 1 }>() {
        if let Some(pair) = (0..UNROLL).position(|pair| breaks(&items[pair], &items[pair + 1])) {
            return start + pair + 1;
        }
        start += UNROLL;
    }
    v[start..]
        .array_windows()
        .position(|[a, b]| breaks(a, b))
        .map_or(v.len(), |pair| start + pair + 1)
}

/// The monotone front of a slice.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// Its length.
    pub len: usize,
    /// Its direction.
    pub direction: Direction,
}

impl Run {
    /// The longest run at the front of `v`.
    #[inline]
    pub fn at_front<T>(v: &[T], is_less: &impl Fn(&T, &T) -> bool) -> Self {
        let len = Direction::Ascending.run_len(v, is_less);
        if len == v.len() || (len > 1 && is_less(&v[0], &v[len - 1])) {
            return Self { len, direction: Direction::Ascending };
        }
        Self {
            len: len + Direction::Descending.run_len(&v[len..], is_less),
            direction: Direction::Descending,
        }
    }

    /// Sorts `v` if the run is all of it, and says whether it was.
    #[inline]
    pub fn finish<T>(self, v: &mut [T]) -> bool {
        if self.len == v.len() && self.direction == Direction::Descending {
            reverse(v);
        }
        self.len == v.len()
    }
}

/// Reverses `v` without putting a large element on the stack.
#[inline(never)]
pub fn reverse<T>(v: &mut [T]) {
    if const { size_of::<T>() <= MAX_STACKED_BYTES } {
        v.reverse();
    } else {
        (0..v.len() / 2).for_each(|index| swap_elements(v, index, v.len() - 1 - index));
    }
}

/// Sorted runs that cover most of a slice, from its front.
#[derive(Debug)]
pub struct Runs {
    /// Starts with 0. There is room for the rest as one more run.
    bounds: [usize; MAX_RUNS + 2],
    count: usize,
}

impl Runs {
    /// Makes up to `max_runs` runs in `v`, which starts with `first`, if they cover half of it.
    #[inline(never)]
    pub fn find<T>(
        v: &mut [T],
        first: Run,
        max_runs: usize,
        is_less: &impl Fn(&T, &T) -> bool,
    ) -> Option<Self> {
        let (mut runs, long) = (Self { bounds: [0; _], count: 0 }, v.len() / RUN_SHARE);
        while runs.end() < v.len() && runs.count < max_runs.min(MAX_RUNS) {
            let rest = &mut v[runs.end()..];
            let run = if runs.count == 0 { first } else { Run::at_front(rest, is_less) };
            if run.len >= long || run.len == rest.len() {
                run.finish(&mut rest[..run.len]);
                runs.push(run.len);
                continue;
            }
            if let Some(direction) = trend(rest, is_less) {
                if direction == Direction::Descending {
                    reverse(rest);
                }
                runs.push(sieve(rest, is_less));
            }
            break;
        }
        (runs.end() >= v.len() / 2).then_some(runs)
    }

    /// Like [`find`](Self::find), but only takes ascending runs as they are, so that ties keep
    /// their order.
    #[inline(never)]
    pub fn find_stable<T>(
        v: &[T],
        first_len: usize,
        is_less: &impl Fn(&T, &T) -> bool,
    ) -> Option<Self> {
        let (mut runs, mut len) = (Self { bounds: [0; _], count: 0 }, first_len);
        while len >= (v.len() / RUN_SHARE).max(1) && runs.count < MAX_RUNS {
            runs.push(len);
            len = Direction::Ascending.run_len(&v[runs.end()..], is_less);
        }
        (runs.end() >= v.len() / 2).then_some(runs)
    }

    /// Where the runs end, and the unsorted rest begins.
    pub fn end(&self) -> usize {
        self.bounds[self.count]
    }

    fn push(&mut self, len: usize) {
        self.bounds[self.count + 1] = self.end() + len;
        self.count += 1;
    }

    /// Merges the runs and the rest, which is sorted by now. Ties keep their order.
    #[inline]
    pub fn merge<T>(
        mut self,
        v: &mut [T],
        mut scratch: Scratch<'_>,
        is_less: &impl Fn(&T, &T) -> bool,
    ) {
        self.push(v.len() - self.end());
        let room = scratch.remaining().saturating_sub(align_of::<T>().max(LINE_BYTES))
            / size_of::<T>().max(1);
        let buffer = scratch.reborrow().take::<T>(room).unwrap_or_default();
        while let Some([start, middle, end]) = self.join_shortest_pair() {
            merge(&mut v[start..end], middle - start, buffer, is_less);
        }
    }

    fn join_shortest_pair(&mut self) -> Option<[usize; 3]> {
        let pairs = self.bounds[..=self.count].array_windows().copied().enumerate();
        let (index, pair) = pairs.min_by_key(|(_, [start, _, end])| end - start)?;
        self.bounds.copy_within(index + 2.., index + 1);
        self.count -= 1;
        Some(pair)
    }
}

/// The way that `v` goes when seen from afar. Random input gives up after about a dozen
/// comparisons.
fn trend<T>(v: &[T], is_less: &impl Fn(&T, &T) -> bool) -> Option<Direction> {
    // Evenly spaced probes could fall in step with a sawtooth.
    let mut positions = Rng::positions(v.len(), PROBES + 1);
    let (mut previous, mut descents) = (positions.next()?, 0);
    for (probe, position) in (1..).zip(positions) {
        descents += usize::from(is_less(&v[position], &v[previous]));
        previous = position;
        if descents.min(probe - descents) > PROBE_TOLERANCE {
            return None;
        }
    }
    Some(if descents <= PROBE_TOLERANCE { Direction::Ascending } else { Direction::Descending })
}

/// Gathers an ascending subsequence at the front, and returns its length.
///
/// Of two neighbours in the wrong order at least one is misplaced, so dropping both drops at most
/// twice as many as must go. It stops once more than a quarter are dropped, beyond a small
/// allowance.
fn sieve<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) -> usize {
    let (mut kept, allowance) = (0, v.len() / 128 + 8);
    for next in 0..v.len() {
        read_ahead(&v[next]);
        if kept > 0 && is_less(&v[next], &v[kept - 1]) {
            core::hint::cold_path();
            kept -= 1;
            if next - kept > next / 4 + allowance {
                break;
            }
        } else {
            swap_elements(v, kept, next);
            kept += 1;
        }
    }
    kept
}
