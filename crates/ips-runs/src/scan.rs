//! Following a run as far as it goes.

use crate::search::gallop;
use ips_core::internal::{MAX_STACKED_BYTES, neighbours, swap_elements};
use ips_plan::runs::Effort;

/// Which way a run goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// No element is less than the one before it.
    Ascending,
    /// No element is greater than the one before it.
    Descending,
    /// Each element is less than the one before it, so a reversal keeps the order of ties.
    StrictlyDescending,
}

/// What a sort promises about equal elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ties {
    /// They end in any order.
    Any,
    /// They keep their order.
    Kept,
    /// They keep their order, and the sort may take memory for half of the slice to merge in.
    KeptWithCopy,
}

/// A stretch that only rises or only falls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) len: usize,
    /// `Ascending` or `Descending`.
    pub(crate) direction: Direction,
    /// How many leading elements are known not to tie with another, or may be treated so.
    pub(crate) untied: usize,
}

impl Run {
    pub(crate) fn ascending(len: usize) -> Self {
        Self { len, direction: Direction::Ascending, untied: len }
    }

    /// The longest run at the front of `len` elements. `follow` gives the end of the run that goes in
    /// a direction from a position on, and `rises_to` whether the first element is less than another.
    #[inline(always)]
    pub(crate) fn find(
        len: usize,
        ties: Ties,
        mut follow: impl FnMut(Direction, usize) -> usize,
        rises_to: impl Fn(usize) -> bool,
    ) -> Self {
        let flat = follow(Direction::Ascending, 0);
        if flat == len || (flat > 1 && rises_to(flat - 1)) {
            return Self::ascending(flat);
        }
        // The first `flat` elements are equal, and the next one is less.
        let direction = Direction::Descending;
        if ties != Ties::Any && flat == 1 {
            let strict = follow(Direction::StrictlyDescending, 1);
            let end = if strict == len { len } else { follow(direction, strict - 1) };
            return Self {
                len: end,
                direction,
                untied: if end == strict { end } else { strict - 1 },
            };
        }
        let end = follow(direction, flat);
        Self { len: end, direction, untied: if ties == Ties::Any { end } else { 0 } }
    }
}

/// An order of elements, as far as runs need it.
pub trait RunOrder<T>: Sync {
    /// What the sort promises about equal elements.
    const TIES: Ties = Ties::Any;

    /// The order as a function. All code that is generic over one then shares its type.
    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync);

    /// What the search for runs needs to know about the sort of `len` elements.
    fn effort(&self, len: usize) -> Effort;

    /// Sorts a few dozen elements. It is asked only if [`Effort::sorts_chunks`] holds.
    fn sort_chunk(&self, _v: &mut [T]) {}

    /// How many leading elements of `v` go in `direction`.
    #[inline]
    fn run_len(&self, direction: Direction, v: &[T]) -> usize {
        run_len(Self::TIES, direction, v, self.is_less())
    }
}

/// How many leading elements of `v` go in `direction`, found one comparison at a time.
#[inline(always)]
pub fn run_len<T>(
    ties: Ties,
    direction: Direction,
    v: &[T],
    is_less: &impl Fn(&T, &T) -> bool,
) -> usize {
    match direction {
        Direction::Ascending => unbroken_len(v, |a, b| is_less(b, a)),
        Direction::StrictlyDescending if ties != Ties::Any => {
            unbroken_len(v, |a, b| !is_less(b, a))
        }
        _ => unbroken_len(v, is_less),
    }
}

/// How many elements come before the first pair of neighbours that `breaks` the run.
#[inline(never)]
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
    neighbours(&v[start..]).position(|[a, b]| breaks(a, b)).map_or(v.len(), |pair| start + pair + 1)
}

/// Reverses `v` without putting a large element on the stack.
#[inline(never)]
pub(crate) fn reverse<T>(v: &mut [T]) {
    if const { size_of::<T>() <= MAX_STACKED_BYTES } {
        v.reverse();
    } else {
        (0..v.len() / 2).for_each(|index| swap_elements(v, index, v.len() - 1 - index));
    }
}

/// Reverses each stretch of equal elements in `v`, which ascends.
pub(crate) fn reverse_ties<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    /// After this many equal elements, the last of them is searched for.
    const LONG_TIE: usize = 16;
    let mut rest = v;
    while !rest.is_empty() {
        let front = &rest[..rest.len().min(LONG_TIE)];
        let len = match neighbours(front).position(|[a, b]| is_less(a, b)) {
            Some(last) => last + 1,
            None => {
                let others = &rest[front.len()..];
                front.len() + gallop(others.len(), &|other| !is_less(&front[0], &others[other]))
            }
        };
        let tie = rest.split_off_mut(..len).expect("a part of the rest");
        if len > 1 {
            reverse(tie);
        }
    }
}
