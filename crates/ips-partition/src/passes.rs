//! Any number of buckets, in as many passes as they need.

use crate::resources::Resources;
use crate::step::partition_pass;
use crate::workspace::Call;
use crate::{Buckets, MAX_BUCKETS};
use alloc::{vec, vec::Vec};
use core::ops::Range;
use core::slice;
use ips_core::internal::{
    Arena, Input, NO_ALLOC_LEN, SharedSlice, SingleThread, Team, Tuning, index_out_of_range,
};
use ips_permute::Pass;

/// A comparison sort takes about as long as this many passes, so a pass is worth threads that much later.
const PASSES_PER_SORT: usize = 16;

pub(crate) fn partition_input(mut call: Call<'_>, input: &Input<'_>) -> Buckets {
    let k = input.buckets();
    let slice = input.slice();
    assert!((1..=MAX_BUCKETS).contains(&k), "k is {k}, but must be from 1 to {MAX_BUCKETS}");
    let mut bounds = vec![0; k + 1];
    bounds[k] = slice.len();
    if slice.size() == 0 && !slice.is_empty() {
        // Elements without a size cannot be told apart, so one answer stands for all of them.
        let mut bucket = [0];
        // SAFETY: the slice has a first element, and `input` borrows it exclusively.
        unsafe { input.classify(slice.at(0), &mut bucket) };
        if bucket[0] >= k {
            index_out_of_range(bucket[0], k);
        }
        bounds[bucket[0] + 1..].fill(slice.len());
        return Buckets { bounds };
    }
    let work = if slice.len() > NO_ALLOC_LEN { slice.len() / PASSES_PER_SORT } else { 0 };
    call.scope(call.threads_for(work), &mut |scope| {
        let arena_bytes = scope.tuning.arena_bytes(slice.len().max(4 * k), slice.size());
        let passes = Passes {
            input,
            tuning: scope.tuning,
            arena_bytes,
            starts: SharedSlice::new(&mut bounds[..k]),
        };
        // SAFETY: it is the only part, and `input` borrows the elements exclusively.
        unsafe {
            passes.split(Part { elements: 0..slice.len(), indices: 0..k }, scope.team, scope.arenas)
        };
    });
    Buckets { bounds }
}

/// Elements that belong to a range of the classifier's buckets.
#[derive(Clone)]
struct Part {
    elements: Range<usize>,
    indices: Range<usize>,
}

struct Passes<'a> {
    input: &'a Input<'a>,
    tuning: Tuning,
    arena_bytes: usize,
    starts: SharedSlice<'a, usize>,
}

impl Passes<'_> {
    /// # Safety
    /// Nothing else may use the elements or the starts of `part`.
    unsafe fn split(&self, part: Part, team: &dyn Team, arenas: &mut [Arena]) {
        let Part { elements, indices } = part;
        let per_pass = self.tuning.pass_buckets(elements.len(), self.input.slice().size());
        let bits = indices.len().next_power_of_two().ilog2();
        let shift = if indices.len() <= per_pass {
            0
        } else {
            bits - bits.div_ceil(bits.div_ceil(per_pass.ilog2()))
        };
        let pass = Pass::part(self.input, elements.clone(), indices.clone(), shift);
        let mut bounds = vec![0; pass.buckets() + 1];
        if !elements.is_empty() {
            let resources = Resources::new(&self.tuning, team, arenas, self.arena_bytes);
            // SAFETY: the pass covers the elements of `part`, which the caller has to itself.
            unsafe { partition_pass(&pass, &mut bounds, resources) }
                .expect("out of memory for the buffers");
        }
        if shift == 0 {
            // SAFETY: these are the starts of `part`, which the caller has to itself.
            let starts = unsafe { self.starts.slice(indices) };
            return starts
                .iter_mut()
                .zip(bounds)
                .for_each(|(start, bound)| *start = elements.start + bound);
        }

        let part = |(bucket, ends): (usize, &[usize])| {
            let first = indices.start + (bucket << shift);
            Part {
                elements: elements.start + ends[0]..elements.start + ends[1],
                indices: first..indices.end.min(first + (1 << shift)),
            }
        };
        let share = elements.len().div_ceil(team.size());
        let (large, small): (Vec<_>, Vec<_>) =
            bounds.windows(2).enumerate().map(part).partition(|part| part.elements.len() > share);
        for part in large {
            // SAFETY: the parts are disjoint, and lie inside the caller's.
            unsafe { self.split(part, team, arenas) };
        }
        let last = team.size() - 1;
        team.for_each(arenas, |stripe, arena| {
            let owner =
                |part: &Part| ((part.elements.start - elements.start) / share.max(1)).min(last);
            for part in small.iter().filter(|part| owner(part) == stripe) {
                // SAFETY: as above, and each part has one owner.
                unsafe { self.split(part.clone(), &SingleThread, slice::from_mut(arena)) };
            }
        });
    }
}
