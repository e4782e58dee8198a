//! The branchless decision tree.
//!
//! Node `i`, counted from 1, has the children `2i` and `2i + 1`. An element goes right where it is
//! greater than the splitter, so leaf `j` gets the elements with `s[j - 1] < e <= s[j]`.

use ips_core::internal::prefetch_pointees;
use ips_core::{BucketState, Classifier};

/// Elements that descend side by side: enough to hide a load and a comparison, and few enough for
/// their positions to stay in registers.
const UNROLL: usize = 6;

/// Whether each splitter has a bucket for the elements that equal it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equality {
    /// Bucket `j` is leaf `j`.
    Without,
    /// Leaf `j` is split into bucket `2j` and the equality bucket `2j + 1`.
    With,
}

impl Equality {
    /// The buckets of `leaves` leaves.
    #[inline]
    pub fn spread(self, leaves: usize) -> usize {
        leaves << usize::from(self == Self::With)
    }

    /// What is left to do in `bucket`. The last odd bucket has no splitter above it: it holds the
    /// elements beyond the greatest one, and must be sorted.
    #[inline]
    pub fn state(self, bucket: usize, num_buckets: usize) -> BucketState {
        let equal = self == Self::With && bucket % 2 == 1 && bucket + 1 < num_buckets;
        if equal { BucketState::Finished } else { BucketState::Unsorted }
    }

    /// The node that the elements of the leaf at `position` may equal, which is where their path last went left. The
    /// last leaf has none, and gets the root, which it is never less than.
    #[inline(always)]
    pub fn splitter_above(position: usize) -> usize {
        (position >> (position.trailing_ones() + 1)).max(1)
    }
}

/// `2 * position + right`. If the compiler cannot see the doubling, it emits one add-with-carry in
/// place of three instructions.
#[inline(always)]
fn child(position: usize, right: bool) -> usize {
    #[allow(unused_mut)]
    let mut copy = position;
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: the assembly is empty.
    unsafe {
        core::arch::asm!("/* {} */", inout(reg) copy, options(pure, nomem, nostack, preserves_flags));
    }
    position + copy + usize::from(right)
}

/// A complete tree of borrowed splitters.
pub struct Tree<'a, T, F> {
    nodes: &'a [T],
    levels: u32,
    equality: Equality,
    is_less: &'a F,
}

impl<'a, T, F: Fn(&T, &T) -> bool> Tree<'a, T, F> {
    /// The tree of `nodes`, which are in breadth-first order.
    ///
    /// # Panics
    /// If they do not make a complete tree of at least one node.
    #[inline]
    pub fn new(nodes: &'a [T], equality: Equality, is_less: &'a F) -> Self {
        assert!(!nodes.is_empty() && (nodes.len() + 1).is_power_of_two());
        Self { nodes, levels: (nodes.len() + 1).ilog2(), equality, is_less }
    }

    /// What is left to do in `bucket`.
    #[inline]
    pub fn state(&self, bucket: usize) -> BucketState {
        self.equality.state(bucket, self.num_buckets())
    }

    /// The splitter that [`classify`](Classifier::classify) takes for the lower border of `bucket`, and whether its
    /// equals lie below that border.
    #[inline]
    pub fn border(&self, bucket: usize) -> (&'a T, bool) {
        let (rank, has_equals) = match self.equality {
            Equality::Without => (bucket, true),
            Equality::With => (bucket.div_ceil(2), bucket.is_multiple_of(2)),
        };
        let leaf = self.nodes.len() + 1 + rank;
        (&self.nodes[(leaf >> (leaf.trailing_zeros() + 1)).max(1) - 1], has_equals)
    }

    #[inline(always)]
    fn descend<const N: usize>(&self, items: &[T; N]) -> [usize; N] {
        // SAFETY: a position has fewer than `levels + 1` bits when it is looked up, and is not 0.
        let node = |position: usize| unsafe { self.nodes.get_unchecked(position - 1) };
        let mut positions = [1; N];
        for _ in 0..self.levels {
            for (position, item) in positions.iter_mut().zip(items) {
                *position = child(*position, (self.is_less)(node(*position), item));
            }
        }
        if self.equality == Equality::With {
            for (position, item) in positions.iter_mut().zip(items) {
                let above = Equality::splitter_above(*position);
                *position = child(*position, !(self.is_less)(item, node(above)));
            }
        }
        positions.map(|position| position - self.num_buckets())
    }
}

impl<T, F: Fn(&T, &T) -> bool> Classifier<T> for Tree<'_, T, F> {
    #[inline]
    fn num_buckets(&self) -> usize {
        self.equality.spread(self.nodes.len() + 1)
    }

    #[inline(never)]
    fn classify(&self, item: &T) -> usize {
        self.descend(core::array::from_ref(item))[0]
    }

    #[inline(never)]
    fn classify_batch(&self, items: &[T], buckets: &mut [usize]) {
        prefetch_pointees(items);
        let (groups, items) = items.as_chunks::<UNROLL>();
        let (outputs, buckets) = buckets.as_chunks_mut();
        for (items, buckets) in groups.iter().zip(outputs) {
            *buckets = self.descend(items);
        }
        for (item, bucket) in items.iter().zip(buckets) {
            *bucket = self.classify(item);
        }
    }
}
