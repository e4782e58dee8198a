//! PS4o: the stable samplesort, which moves elements through a copy as an oracle says.
//!
//! The sample cannot be moved, so the tree holds bitwise copies of the splitters. For as long as
//! it does, they stand in for the originals: those are skipped, and then overwritten, so that what
//! a comparator changes in a splitter is kept.

use crate::presorted;
use crate::recursion::{Job, Outcome, Plan, Split};
use crate::strategy::TreeShape;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::ptr;
use ips_classify::internal::{PlanMemory, Tree, TreePlan};
use ips_core::Scratch;
use ips_core::internal::{Arena, Input, NO_ALLOC_LEN, Phase, RawSlice, Rng, SharedSlice, StepInfo};
use ips_leaf::{Direction, STABLE_BYTES};
use ips_partition::internal::{Call, Oracle, Pass, Resources, Scope};

/// The mean size of the last buckets.
const LEAF_LEN: usize = 64;

/// A copy, an oracle entry, and a byte towards alignment.
const fn spare_bytes<T>() -> usize {
    size_of::<T>() + size_of::<u16>() + 1
}

#[inline]
pub(crate) fn sort<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync>(
    call: &mut Call<'_>,
    v: &mut [T],
    is_less: &F,
) {
    if v.len() <= NO_ALLOC_LEN || size_of::<T>() == 0 {
        finish(v, is_less);
    } else {
        presorted::sort_around_stably(call, v, is_less, &mut |call, v| {
            sort_by_steps(call, v, is_less)
        });
    }
}

#[inline(never)]
fn sort_by_steps<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync>(
    call: &mut Call<'_>,
    v: &mut [T],
    is_less: &F,
) {
    let len = v.len();

    call.scope(call.threads_for(len, 1), &mut |scope| {
        let fits_in_cache =
            scope.team.size() == 1 && len * spare_bytes::<T>() <= scope.tuning.cache_bytes();
        let mut spare =
            scope.spare.scratch(if fits_in_cache { 0 } else { len * spare_bytes::<T>() });
        let spare = spare.take(spare.remaining()).unwrap_or_default();

        let job = StableJob {
            elements: SharedSlice::new(v),
            spare_len: spare.len(),
            threads: scope.team.size(),
            spare: SharedSlice::new(spare),
            is_less,
        };
        // SAFETY: the job borrows the elements exclusively.
        unsafe { Plan::Stack(&job).run(len, Scope { spare: &mut Arena::new(), ..scope }) }
    });
}

/// A stable sort without steps. Up to [`NO_ALLOC_LEN`] elements it allocates nothing.
#[inline(never)]
fn finish<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
    let ascends = || Direction::Ascending.run_len(v, is_less) == v.len();
    if size_of::<T>() == 0 || ascends() {
        return;
    }
    /// Positions, and a copy of elements that are not large.
    const fn bytes(len: usize) -> usize {
        len.saturating_mul(STABLE_BYTES + 8).saturating_add(256)
    }
    let mut stack = [MaybeUninit::uninit(); bytes(NO_ALLOC_LEN)];
    let mut heap = Arena::new();
    let scratch = if v.len() <= NO_ALLOC_LEN {
        Scratch::new(&mut stack)
    } else {
        heap.scratch(bytes(v.len()))
    };
    ips_leaf::sort_stable(v, scratch, is_less).expect("out of memory for a stable sort");
}

struct StableJob<'a, T, F> {
    elements: SharedSlice<'a, T>,
    /// A step needs it only until it returns. With several threads each element has its own part,
    /// so that tasks do not overlap in it either. One thread keeps to the front, whose pages are
    /// there.
    spare: SharedSlice<'a, MaybeUninit<u8>>,
    spare_len: usize,
    /// Those of the whole sort.
    threads: usize,
    is_less: &'a F,
}

/// Moves the splitters back over their originals.
struct WriteBack<'a, T> {
    nodes: &'a [T],
    positions: &'a [usize],
    slice: RawSlice,
}

impl<T> Drop for WriteBack<'_, T> {
    fn drop(&mut self) {
        for (node, &position) in self.nodes.iter().zip(self.positions) {
            // SAFETY: the node was copied from there, and nothing has used the original since.
            unsafe { ptr::copy_nonoverlapping(node, self.slice.at(position).cast(), 1) }
        }
    }
}

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> StableJob<'_, T, F> {
    fn split<'t>(
        &self,
        v: &mut [T],
        mut spare: Scratch<'_>,
        info: StepInfo,
        mut tables: Scratch<'t>,
        mut resources: Resources<'_>,
    ) -> Option<Split<'t>> {
        let (sampling, mut resources) = (Phase::Sampling.enter(), resources.reborrow());
        // Every thread has a counter for each bucket, and a large splitter needs room too.
        let max_buckets = info
            .max_buckets
            .min(resources.scratch.remaining() / 2 / (8 * info.threads + size_of::<T>()))
            .max(4);
        let shape = TreeShape::new(v.len(), LEAF_LEN, max_buckets, info.threads);
        let mut draw = Rng::positions(v.len(), shape.sample_len);
        let sample = resources.scratch.take_with(shape.sample_len, |_| {
            draw.next().expect("the step is longer than its sample")
        })?;
        let by_position = |a: &usize, b: &usize| (self.is_less)(&v[*a], &v[*b]);
        ips_leaf::sort(sample, &by_position);
        let mut memory = PlanMemory::EMPTY;
        let plan = TreePlan::new(sample, &by_position, shape.levels, max_buckets, &mut memory);
        let positions = &sample[..plan.nodes];
        let skip = resources.scratch.take_with(plan.nodes, |node| positions[node])?;
        skip.sort_unstable();
        let nodes = resources.scratch.take::<T>(plan.nodes)?;
        for (node, &position) in nodes.iter_mut().zip(positions) {
            // SAFETY: from here to the write-back, only the copy is used.
            unsafe { ptr::copy_nonoverlapping(&v[position], node.as_mut_ptr(), 1) };
        }
        // SAFETY: the loop wrote them all.
        let nodes = unsafe { nodes.assume_init_ref() };
        drop(sampling);

        let (len, tree) = (v.len(), Tree::new(nodes, plan.equality, self.is_less));
        let input = Input::new(v, &tree);
        let (slice, k) = (input.slice(), input.buckets());
        let split = Split::new(&mut tables, k, &|bucket| tree.state(bucket))?;
        let (in_cache, mut scratch) =
            (resources.fits_in_cache(len, size_of::<T>(), k), resources.scratch.reborrow());
        let mut spare = spare.reborrow();
        let mut oracle = Oracle::new(
            &mut scratch,
            (!in_cache).then_some(&mut spare),
            slice,
            len,
            k,
            info.threads,
        )?;
        positions
            .iter()
            .zip(plan.buckets)
            .for_each(|(&position, &bucket)| oracle.set(position, bucket));
        let write_back = WriteBack { nodes, positions, slice };
        // SAFETY: `input` borrows the elements exclusively, and the skipped ones have their
        // buckets.
        unsafe {
            oracle.classify(&Pass::whole(&input), skip, resources.team, split.bounds);
            drop(write_back);
            // The first step is the one that finds the spare memory untouched.
            if self.threads == 1 && len * spare_bytes::<T>() == self.spare_len {
                oracle.distribute_by_halves(slice, split.bounds);
            } else {
                oracle.distribute(slice, resources.team, split.bounds);
            }
        }
        Some(split)
    }
}

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Job for StableJob<'_, T, F> {
    fn short_len(&self) -> usize {
        NO_ALLOC_LEN
    }

    fn element_size(&self) -> usize {
        size_of::<T>()
    }

    unsafe fn step<'t>(
        &self,
        elements: Range<usize>,
        info: StepInfo,
        tables: Scratch<'t>,
        resources: Resources<'_>,
    ) -> Outcome<'t> {
        let offset =
            |position: usize| position.saturating_mul(spare_bytes::<T>()).min(self.spare_len);
        let first = if self.threads == 1 { 0 } else { elements.start };
        // SAFETY: the caller has the elements to itself, and so their part of the spare memory. On
        // one thread, no other step is using any of it.
        let (spare, v) = unsafe {
            (
                self.spare.slice(offset(first)..offset(first + elements.len())),
                self.elements.slice(elements),
            )
        };
        self.split(v, Scratch::new(spare), info, tables, resources)
            .map_or(Outcome::Declined, Outcome::Split)
    }

    unsafe fn finish(&self, elements: Range<usize>) {
        // SAFETY: the caller has the elements to itself.
        finish(unsafe { self.elements.slice(elements) }, self.is_less);
    }
}
