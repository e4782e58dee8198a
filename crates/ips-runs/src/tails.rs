//! Moving the short tails of many stripes to the end, and back, in one parallel pass.
//!
//! ```text
//! dealt     | body 0 | t0 | body 1 | t1 | body 2 | t2 |
//! gathered  | body 0 | body 1 | body 2 | t0 | t1 | t2 |
//! ```
//!
//! A body moves left by the length of the tails before it. So each thread first rotates that many
//! elements from the front of its body to the back. The tails then travel right, and at each stripe
//! change places with those elements. No user code runs here.

use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ops::Range;
use ips_core::internal::{RawSlice, Team, even_part};

/// Which of the two layouts to make from the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    Dealt,
    Gathered,
}

/// The bodies of the dealt layout. What lies between them is the tails.
pub(crate) struct Bodies(Vec<Range<usize>>);

impl Bodies {
    /// `None` unless the bodies ascend, and each is at least as long as the tails before it.
    pub(crate) fn new(bodies: Vec<Range<usize>>) -> Option<Self> {
        let bodies =
            Some(Self(bodies)).filter(|bodies| bodies.0.is_sorted_by(|a, b| a.end <= b.start))?;
        let fit = bodies.with_shifts().all(|(body, shift)| body.start + shift <= body.end);
        (fit && !bodies.0.is_empty()).then_some(bodies)
    }

    /// From the start of the first to the end of the last.
    pub(crate) fn span(&self) -> Range<usize> {
        self.0[0].start..self.0[self.0.len() - 1].end
    }

    /// Each body, with the length of the tails before it.
    fn with_shifts(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        self.0.iter().scan((None, 0), |(end, shift), body| {
            *shift += end.replace(body.end).map_or(0, |end| body.start - end);
            Some((body.clone(), *shift))
        })
    }

    /// # Safety
    /// The elements in the span must be `Send`, and nothing else may use them.
    pub(crate) unsafe fn arrange(&self, team: &dyn Team, memory: RawSlice, layout: Layout) {
        let (bodies, threads): (Vec<_>, _) = (self.with_shifts().collect(), team.size());
        let bytes = |range: Range<usize>| {
            let part = memory.part(range);
            // SAFETY: the callers below borrow disjoint ranges, and move only whole elements.
            unsafe {
                core::slice::from_raw_parts_mut(
                    part.at(0).cast::<MaybeUninit<u8>>(),
                    part.len() * part.size(),
                )
            }
        };
        let rotate = |thread| {
            for (body, shift) in bodies[even_part(bodies.len(), threads, thread)].iter().cloned() {
                let front = if layout == Layout::Gathered { shift } else { body.len() - shift };
                bytes(body).rotate_left(front * memory.size());
            }
        };
        // Each element of the tails travels through places of its own, so threads share them by rank.
        let travel = |thread| {
            let ranks = even_part(bodies[bodies.len() - 1].1, threads, thread);
            let exchange = |(body, shift): &(Range<usize>, usize)| {
                let before = |end: usize| {
                    end - shift + ranks.start.min(*shift)..end - shift + ranks.end.min(*shift)
                };
                bytes(before(body.start)).swap_with_slice(bytes(before(body.end)));
            };
            match layout {
                Layout::Gathered => bodies.iter().for_each(exchange),
                Layout::Dealt => bodies.iter().rev().for_each(exchange),
            }
        };
        let phases: [&(dyn Fn(usize) + Sync); 2] =
            if layout == Layout::Gathered { [&rotate, &travel] } else { [&travel, &rotate] };
        phases.into_iter().for_each(|phase| team.run(phase));
    }
}

#[test]
fn tails_are_gathered_in_order_and_dealt_back() {
    use ips_core::internal::{Rng, SingleThread};
    for seed in 0..300 {
        let (mut rng, mut end) = (Rng::for_len(seed), seed % 3);
        let body = |_| {
            let body = end..end + 15 + rng.below(9);
            end = body.end + rng.below(4);
            body
        };
        let bodies = Bodies::new((0..1 + seed % 6).map(body).collect()).unwrap();
        let mut v: Vec<_> = (0..end).collect();
        let mut expected = v.clone();
        expected[bodies.span()]
            .sort_by_key(|item| !bodies.0.iter().any(|body| body.contains(item)));
        for (layout, expected) in [(Layout::Gathered, expected), (Layout::Dealt, v.clone())] {
            // SAFETY: `v` is borrowed exclusively.
            unsafe { bodies.arrange(&SingleThread, RawSlice::new(&mut v), layout) };
            assert_eq!(v, expected);
        }
    }
    assert!(Bodies::new([0..5, 9..12].into()).is_none());
}
