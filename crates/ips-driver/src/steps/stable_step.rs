//! One step of PS4o, which moves elements through a copy as an oracle says.
//!
//! The sample cannot be moved, so the tree holds bitwise copies of the splitters. For as long as
//! it does, they stand in for the originals: those are skipped, and then overwritten, so that what
//! a comparator changes in a splitter is kept.

use core::marker::PhantomData;
use core::slice;
use ips_classify::internal::{Equality, PlanMemory, Tree, TreePlan};
use ips_core::internal::{Input, OutOfScratch, Phase, RawSlice, Rng, Stability, StepInfo};
use ips_core::{BucketState, Scratch};
use ips_partition::internal::{Oracle, Pass, Resources};
use ips_plan::sizes::TreeShape;
use ips_recursion::{Outcome, Rows, Split};

/// What goes on with the input of a tree, and with the state of each of its buckets.
type WithTree<'a> = &'a mut dyn FnMut(&Input<'_>, &dyn Fn(usize) -> BucketState);

/// All that a step needs of the elements and their order, so that the rest is compiled once.
trait Elements {
    fn slice(&self) -> RawSlice;

    /// The order, by position.
    fn is_less(&self, a: usize, b: usize) -> bool;

    /// Lends `body` the elements with a tree of `nodes`.
    ///
    /// # Safety
    /// The nodes must be live elements of the same type, apart from the slice. `body` must not use `self`.
    unsafe fn with_tree(&mut self, nodes: RawSlice, equality: Equality, body: WithTree<'_>);
}

/// An exclusive borrow of the elements. It holds no reference, because the step writes to them too.
struct Typed<'a, T, F> {
    slice: RawSlice,
    is_less: &'a F,
    borrow: PhantomData<&'a mut [T]>,
}

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Elements for Typed<'_, T, F> {
    fn slice(&self) -> RawSlice {
        self.slice
    }

    fn is_less(&self, a: usize, b: usize) -> bool {
        // SAFETY: it was made from a borrow of such elements, which nothing changes during this call.
        let v = unsafe { slice::from_raw_parts(self.slice.at(0).cast(), self.slice.len()) };
        (self.is_less)(&v[a], &v[b])
    }

    unsafe fn with_tree(&mut self, nodes: RawSlice, equality: Equality, body: WithTree<'_>) {
        // SAFETY: the nodes are live and apart, and the elements are borrowed exclusively.
        let (nodes, v) = unsafe {
            (
                slice::from_raw_parts(nodes.at(0).cast::<T>(), nodes.len()),
                slice::from_raw_parts_mut(self.slice.at(0).cast(), self.slice.len()),
            )
        };
        let tree = Tree::new(nodes, equality, self.is_less);
        body(&Input::new(v, &tree), &|bucket| tree.state(bucket));
    }
}

/// Moves the splitters back over their originals.
struct WriteBack<'a> {
    nodes: RawSlice,
    positions: &'a [usize],
    slice: RawSlice,
}

impl Drop for WriteBack<'_> {
    fn drop(&mut self) {
        for (node, &position) in self.positions.iter().enumerate() {
            // SAFETY: the node was copied from there, and nothing has used the original since.
            unsafe { self.nodes.part(node..node + 1).copy_to(self.slice, position) }
        }
    }
}

/// `info` for a stable step. Every thread has two counters for each bucket, and a splitter of `size` bytes is copied.
/// The first thread holds them all.
pub(crate) fn narrowed(info: StepInfo, size: usize, resources: &Resources<'_>) -> StepInfo {
    let fitting = resources.scratch.remaining() / 2 / (16 * info.threads + size);
    StepInfo {
        stability: Stability::Stable,
        max_buckets: info.max_buckets.min(fitting).max(4),
        ..info
    }
}

/// Splits `rows` by a tree of this `shape`, and keeps the order within each bucket.
#[inline]
pub(crate) fn step<'t, T: Send + Sync>(
    rows: Rows<'_, T>,
    is_less: &(impl Fn(&T, &T) -> bool + Sync),
    shape: TreeShape,
    max_buckets: usize,
    resources: &mut Resources<'t>,
) -> Result<Outcome<'t>, OutOfScratch> {
    let elements = &mut Typed { slice: RawSlice::new(rows.elements), is_less, borrow: PhantomData };
    split(elements, shape, max_buckets, rows.spare, resources)
}

fn split<'t>(
    elements: &mut dyn Elements,
    shape: TreeShape,
    max_buckets: usize,
    mut spare: Scratch<'_>,
    resources: &mut Resources<'t>,
) -> Result<Outcome<'t>, OutOfScratch> {
    let sampling = Phase::Sampling.enter();
    let slice = elements.slice();
    // The table outlives the step, so it is taken before all that is given back.
    let mut tables =
        Scratch::new(resources.scratch.take(Split::bytes(2 << shape.levels)).ok_or(OutOfScratch)?);
    let mut resources = resources.reborrow();
    let mut draw = Rng::positions(slice.len(), shape.sample_len);
    let sample = resources
        .scratch
        .take_with(shape.sample_len, |_| draw.next().expect("the step is longer than its sample"))
        .ok_or(OutOfScratch)?;
    let by_position = |a: &usize, b: &usize| elements.is_less(*a, *b);
    ips_leaf::sort(sample, &by_position);
    let mut memory = PlanMemory::EMPTY;
    let plan = TreePlan::new(sample, &by_position, shape.levels, max_buckets, &mut memory);
    let positions = &sample[..plan.nodes];
    let skip =
        resources.scratch.take_with(plan.nodes, |node| positions[node]).ok_or(OutOfScratch)?;
    ips_leaf::heapsort(skip, &usize::lt);
    let nodes = resources.scratch.take_like(slice, plan.nodes).ok_or(OutOfScratch)?;
    for (node, &position) in positions.iter().enumerate() {
        // SAFETY: from here to the write-back, only the copy is used.
        unsafe { slice.part(position..position + 1).copy_to(nodes, node) };
    }
    drop(sampling);

    let mut outcome = Err(OutOfScratch);
    let mut distribute = |input: &Input<'_>, state: &dyn Fn(usize) -> BucketState| {
        let slice = input.slice();
        let k = input.buckets();
        let mut resources = resources.reborrow();
        let split = Split::new(&mut tables, k, state)?;
        let mut oracle = Oracle::new(&mut resources, spare.reborrow(), slice, slice.len(), k)?;
        positions
            .iter()
            .zip(plan.buckets)
            .for_each(|(&position, &bucket)| oracle.set(position, bucket));
        let write_back = WriteBack { nodes, positions, slice };
        // SAFETY: `input` borrows the elements exclusively, and the skipped ones have their buckets.
        unsafe {
            oracle.classify(&Pass::whole(input), skip, &resources, split.bounds);
            drop(write_back);
            oracle.distribute(slice, resources.team, split.bounds);
        }
        Ok(Outcome::Split(split))
    };
    // SAFETY: the nodes are copies in scratch, and `distribute` has the elements only through its input.
    unsafe {
        elements.with_tree(nodes, plan.equality, &mut |input, state| {
            outcome = distribute(input, state)
        });
    }
    outcome
}
