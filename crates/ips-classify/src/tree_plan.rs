//! From a sorted sample to the nodes of a tree.

use crate::tree::Equality;
use core::mem::MaybeUninit;
use ips_core::Scratch;
use ips_core::internal::swap_elements;

/// The longest sample.
const MAX_SAMPLE_LEN: usize = 4096;

/// Room on the stack for a [`TreePlan`]: two numbers for each sample element and each leaf.
pub struct PlanMemory([MaybeUninit<u8>; 4 * MAX_SAMPLE_LEN + (6 << TreePlan::MAX_LEVELS) + 512]);

impl PlanMemory {
    /// Bind it with a `let` of its own. An unoptimised build keeps a further copy on the stack for
    /// each function or tuple that it passes through.
    pub const EMPTY: Self = Self([MaybeUninit::uninit(); _]);
}

/// What is known about a sample whose splitters have been moved to its front, in tree order.
#[derive(Debug)]
pub struct TreePlan<'a> {
    /// The number of splitters.
    pub nodes: usize,
    /// Whether the tree needs equality buckets.
    pub equality: Equality,
    /// The buckets of the leading elements of the sample: of the splitters, and without equality
    /// buckets of all the others too.
    pub buckets: &'a [u16],
}

/// A sample, by position.
pub trait Sample {
    /// The number of its elements.
    fn count(&self) -> usize;
    /// The order of two of them.
    fn is_less(&self, a: usize, b: usize) -> bool;
    /// Exchanges two of them.
    fn swap(&mut self, a: usize, b: usize);
}

impl<T, F: Fn(&T, &T) -> bool> Sample for (&mut [T], &F) {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn is_less(&self, a: usize, b: usize) -> bool {
        self.1(&self.0[a], &self.0[b])
    }

    fn swap(&mut self, a: usize, b: usize) {
        swap_elements(self.0, a, b);
    }
}

impl<'a> TreePlan<'a> {
    /// The deepest tree. Its nodes stay in the L1 cache for small elements.
    pub const MAX_LEVELS: u32 = 10;

    /// The length of a sample for a tree of `levels` levels, with at most `oversampling` elements
    /// per leaf.
    #[inline]
    pub fn sample_len(levels: u32, oversampling: usize) -> usize {
        (oversampling.clamp(1, MAX_SAMPLE_LEN >> levels) << levels) - 1
    }

    /// Picks splitters for up to `levels` levels and `max_buckets` buckets from a sorted `sample`
    /// of [`sample_len`](Self::sample_len) elements.
    #[inline]
    pub fn new<T, F: Fn(&T, &T) -> bool>(
        sample: &mut [T],
        is_less: &F,
        levels: u32,
        max_buckets: usize,
        memory: &'a mut PlanMemory,
    ) -> Self {
        Self::arrange(&mut (sample, is_less), levels, max_buckets, memory)
    }

    /// The same for a sample whose type is erased.
    pub fn arrange(
        sample: &mut dyn Sample,
        levels: u32,
        max_buckets: usize,
        memory: &'a mut PlanMemory,
    ) -> Self {
        let len = sample.count();
        let mut memory = Scratch::new(&mut memory.0);
        let mut numbers = |len: usize| {
            memory.take_with(len, |index| index as u16).expect("sized for the longest sample")
        };
        let stride = (len + 1) >> levels;
        let mut splitters = numbers((1 << levels) - 1);
        // `repeats[j]` is 1 if splitter `j` equals the one before it.
        let repeats = numbers(splitters.len());
        for (j, (rank, repeat)) in splitters.iter_mut().zip(&mut *repeats).enumerate() {
            let position = stride * (j + 1) - 1;
            (*rank, *repeat) =
                (position as u16, u16::from(j > 0 && !sample.is_less(position - stride, position)));
        }
        // A lone splitter needs its equality bucket to make progress on equal elements.
        let equality =
            if levels == 1 || repeats.contains(&1) { Equality::With } else { Equality::Without };
        if equality == Equality::With {
            let kept = thin_out(splitters, repeats, max_buckets / 2);
            splitters = &mut splitters[..kept];
        }

        let buckets = numbers(len);
        let positions = numbers(len);
        // Until the last loop, `buckets` holds the rank of the element at each position.
        let levels = (splitters.len() + 1).ilog2();
        let splitter_at = |node: usize| {
            let depth = (node + 1).ilog2();
            ((2 * (node + 1 - (1 << depth)) + 1) << (levels - 1 - depth)) - 1
        };
        for node in 0..splitters.len() {
            let from = usize::from(positions[usize::from(splitters[splitter_at(node)])]);
            sample.swap(node, from);
            positions[usize::from(buckets[node])] = from as u16;
            buckets.swap(node, from);
        }
        let known = if equality == Equality::With { splitters.len() } else { len };
        if equality == Equality::With {
            // A repeated splitter shares the equality bucket of the first of its kind.
            let mut first = 0;
            for (j, repeat) in repeats[..known].iter_mut().enumerate() {
                first = if *repeat == 1 { first } else { j as u16 };
                *repeat = 2 * first + 1;
            }
            for (node, bucket) in buckets[..known].iter_mut().enumerate() {
                *bucket = repeats[splitter_at(node)];
            }
        } else {
            buckets.iter_mut().for_each(|rank| *rank /= stride as u16);
        }
        Self { nodes: splitters.len(), equality, buckets: &buckets[..known] }
    }
}

/// Drops splitters, repeated ones first, until they make the smallest complete tree that holds the
/// distinct ones, or one of `max_leaves`. Returns how many are left at the front.
fn thin_out(splitters: &mut [u16], repeats: &mut [u16], max_leaves: usize) -> usize {
    let distinct = repeats.iter().filter(|&&repeat| repeat == 0).count();
    let wanted = (distinct + 1).next_power_of_two().min(1 << max_leaves.ilog2()) - 1;
    let mut padding = wanted.saturating_sub(distinct);
    let mut seen = 0;
    let mut kept = 0;
    for j in 0..splitters.len() {
        let keep = if repeats[j] == 1 {
            let keep = padding > 0;
            padding -= usize::from(keep);
            keep
        } else {
            // Evenly spaced if there are too many.
            seen += 1;
            wanted >= distinct || (seen + 1) * (wanted + 1) / (distinct + 2) > kept
        };
        if keep && kept < wanted {
            (splitters[kept], repeats[kept]) = (splitters[j], repeats[j]);
            kept += 1;
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::Tree;
    use alloc::vec::Vec;
    use ips_core::{BucketState, Classifier};

    #[test]
    fn trees_order_their_buckets_and_agree_with_the_plan() {
        let is_less = |a: &usize, b: &usize| a < b;
        for levels in 1..=7 {
            for (distinct, max_buckets) in
                (1..300).flat_map(|d| [(d, (1 << levels).max(4)), (d, 4096)])
            {
                let len = TreePlan::sample_len(levels, 3);
                let mut sample: Vec<_> =
                    (0..len).map(|index| 2 * (index * distinct / len) + 1).collect();
                let mut memory = PlanMemory::EMPTY;
                let plan = TreePlan::new(&mut sample, &is_less, levels, max_buckets, &mut memory);
                let tree = Tree::new(&sample[..plan.nodes], plan.equality, &is_less);
                assert!(tree.num_buckets() <= max_buckets);
                for (splitter, &bucket) in sample[..plan.nodes].iter().zip(plan.buckets) {
                    assert_eq!(tree.classify(splitter), usize::from(bucket));
                }
                let keys: Vec<_> = (0..=2 * distinct + 2).collect();
                let mut buckets = keys.clone();
                tree.classify_batch(&keys, &mut buckets);
                assert!(buckets.is_sorted() && buckets[0] != buckets[keys.len() - 1]);
                for pair in buckets.windows(2).filter(|pair| pair[0] == pair[1]) {
                    assert_eq!(tree.state(pair[0]), BucketState::Unsorted);
                }
            }
        }
    }
}
