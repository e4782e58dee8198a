//! The plans for a task, with one file for each kind of order.
//!
//! Several threads always share a k-way step, however many they are. Its buckets become tasks for one thread, where
//! the choice is wider. But in a parallel call, a task that does not fit a thread's share of the cache always gets a step.
//!
//! After a change here, run `cargo xtask bench workloads` and `hunt` with `--against`.

mod compared;
mod indices;
mod keyed;
mod numbers;

pub use compared::{ComparatorPlan, TreeOrQuicksort};
pub use indices::{IndexPlan, RankingPlan};
pub use keyed::KeyPlan;
pub use numbers::NumberPlan;

use crate::cost::Cost;
use crate::sizes::TreeShape;
use crate::task::Task;
use crate::trace::trace;
use core::cell::OnceCell;
use core::fmt::Debug;
use ips_classify::internal::Profile;
use ips_core::internal::Descent;

/// Draws a sample of a task, and gives its profile.
pub type Sample<'a> = &'a dyn Fn() -> Profile;

/// A plan, and the reason for it.
type Decision<P> = (P, &'static str);

const SHARED: &str = "several threads share a k-way step";
const OUT_OF_CACHE: &str = "a step saves trips to memory";
const DOMINATED: &str = "two partitions finish the value that most keys have";

impl Task {
    /// Has `choose` make the plan, and reports it to a user who has asked for that. However often `choose` asks for
    /// the profile, at most one sample is drawn.
    #[inline(always)]
    fn decide<P: Debug>(
        self,
        sample: Sample<'_>,
        choose: impl FnOnce(Self, Sample<'_>) -> Decision<P>,
    ) -> P {
        let profile = OnceCell::new();
        let decision = choose(self, &|| *profile.get_or_init(sample));
        self.report(profile.get(), decision)
    }

    #[inline(always)]
    fn report<P: Debug>(self, profile: Option<&Profile>, (plan, reason): Decision<P>) -> P {
        let Cost { key, weight, bytes, .. } = self.cost;
        trace(format_args!(
            "{} {weight:?} elements of {bytes} bytes by {key:?} on {} thread(s), sample {profile:?}: {plan:?}, as {reason}",
            self.len, self.machine.threads,
        ));
        plan
    }

    /// A step of a few partitions, where a thread that is alone would make none. It has just enough buckets to share the
    /// work, or to split off a frequent value.
    fn sharing_step(self) -> TreeShape {
        let shape = TreeShape::new(self.len, self.len, self.machine);
        TreeShape { descent: Descent::Partitions, ..shape }
    }
}
