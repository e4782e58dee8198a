//! The paper's array layouts.

use crate::conditions::Conditions;
use crate::pages::{PageSize, place_anew, touch};
use crate::topology::Topology;
use std::mem::MaybeUninit;

/// How the pages of a slice are spread over the NUMA nodes that the process may use.
///
/// A slice that one thread fills lies on that thread's node, whose memory then limits a parallel
/// sort. On one node, and outside Linux, both placements are an ordinary allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// Page by page, to each node in turn. It suits any access pattern.
    Interleaved,
    /// One stripe per node, where the threads of a [`Pool`](crate::Pool) will work on it. It keeps
    /// huge pages.
    Striped,
}

/// Puts `memory` on the node of this thread. An allocator hands out pages that may have been touched on
/// any node before.
pub fn place_on_own_node(memory: &mut [MaybeUninit<u8>]) {
    if Topology::machine_has_several_nodes() {
        place_anew(memory, PageSize::Small, |pages, page| pages.chunks_mut(page).for_each(touch));
    }
}

impl Placement {
    /// Allocates `len` elements with this placement, and sets element `i` to `make(i)`.
    ///
    /// ```
    /// # use ips_sched::Placement;
    /// let squares = Placement::Striped.boxed_slice(1000, |index| index * index);
    /// assert_eq!(squares[12], 144);
    /// ```
    ///
    /// # Panics
    /// If `make` does, or the size overflows `isize`.
    pub fn boxed_slice<T>(self, len: usize, make: impl FnMut(usize) -> T) -> Box<[T]> {
        let mut items = Vec::with_capacity(len);
        let room = &mut items.spare_capacity_mut()[..len];
        // SAFETY: the same uninitialised memory, as bytes.
        self.place(unsafe {
            std::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), size_of_val(room))
        });
        items.extend((0..len).map(make));
        items.into_boxed_slice()
    }

    /// A page lands on the node of the thread that touches it first, so this one visits each node.
    fn place(self, memory: &mut [MaybeUninit<u8>]) {
        if !Topology::machine_has_several_nodes() {
            return;
        }
        let conditions = Conditions::for_call();
        let allowed = Topology::within(conditions.cpus);
        let Some(cpus) = conditions.cpus.filter(|_| allowed.nodes().len() > 1) else { return };
        let topology = allowed.around_home(conditions.cpu_quota());
        let nodes = topology.nodes();
        let size = if self == Self::Striped { PageSize::Any } else { PageSize::Small };
        place_anew(memory, size, |pages, page| {
            let count = pages.len() / page;
            let node_of = |page: usize| match self {
                Self::Interleaved => page % nodes.len(),
                Self::Striped => topology.node_of(page, count),
            };
            for (index, node) in nodes.iter().enumerate() {
                let _pinned = cpus.restricted_to(&node.cpus).enter();
                let own =
                    pages.chunks_mut(page).enumerate().filter(|&(page, _)| node_of(page) == index);
                own.for_each(|(_, page)| touch(page));
            }
        });
    }
}
