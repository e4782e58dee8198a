//! Moving the short tails of many stripes to the end, in one parallel pass.
//!
//! ```text
//! before    | body 0 | t0 | body 1 | t1 | body 2 | t2 |
//! after     | body 0 | body 1 | body 2 | t0 | t1 | t2 |
//! ```
//!
//! A body moves left by the length of the tails before it. So each thread first rotates that many
//! elements from the front of its body to the back. The tails then travel right, and at each stripe
//! change places with those elements. No user code runs here.

use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ops::Range;
use ips_core::internal::{RawSlice, Team, even_part};

/// The parts that stay in front. What lies between them is the tails.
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
    pub(crate) unsafe fn gather_tails(&self, team: &dyn Team, memory: RawSlice) {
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
        team.run(&|thread| {
            for (body, shift) in bodies[even_part(bodies.len(), threads, thread)].iter().cloned() {
                bytes(body).rotate_left(shift * memory.size());
            }
        });
        // Each element of the tails travels through places of its own, so threads share them by rank.
        team.run(&|thread| {
            let ranks = even_part(bodies[bodies.len() - 1].1, threads, thread);
            for (body, shift) in &bodies {
                let before = |end: usize| {
                    end - shift + ranks.start.min(*shift)..end - shift + ranks.end.min(*shift)
                };
                bytes(before(body.start)).swap_with_slice(bytes(before(body.end)));
            }
        });
    }
}
