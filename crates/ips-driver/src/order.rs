//! What the path of a sort needs from each kind of order.

use crate::call::SortCall;
use ips_core::internal::Attempt;
use ips_leaf::Front;
use ips_plan::Cost;
use ips_plan::runs::Effort;
use ips_runs::{Direction, RunOrder, Ties};

/// An order of elements, with its sort for each stage of the path.
pub trait Order<T>: Sync {
    /// Its cost class.
    const COST: Cost;
    /// What it promises about equal elements.
    const TIES: Ties = Ties::Any;

    /// The order as a function. All code that is generic over one then shares its type.
    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync);

    /// How many leading elements of `v` go in `direction`.
    #[inline]
    fn run_len(&self, direction: Direction, v: &[T]) -> usize {
        ips_runs::run_len(Self::TIES, direction, v, self.is_less())
    }

    /// Sorts up to `TINY_LEN` elements.
    #[inline(always)]
    fn sort_tiny(&self, v: &mut [T]) {
        ips_leaf::insertion_sort(v, self.is_less());
    }

    /// Sorts up to [`Cost::short_len`] elements without allocating.
    #[inline]
    fn sort_short(&self, v: &mut [T]) {
        ips_leaf::sort(v, self.is_less());
    }

    /// Sorts more elements than that, which have no useful order yet.
    fn sort_by_plan(&self, call: &mut SortCall<'_>, v: &mut [T]);

    /// Selects rank `index`, if `v` is short and there is a faster way for that than partitions by this order.
    #[inline(always)]
    fn select_short(&self, _v: &mut [T], _index: usize) -> Attempt {
        Attempt::Declined
    }

    /// Partitions `v` around `pivot`, and returns the length of the front.
    #[inline]
    fn partition(&self, v: &mut [T], pivot: &T, front: Front) -> usize {
        ips_leaf::partition(v, pivot, front, self.is_less())
    }

    /// The same, for a pivot that leaves nearly all elements behind it.
    #[inline]
    fn partition_lopsided(&self, v: &mut [T], pivot: &T, front: Front) -> usize {
        ips_leaf::partition_lopsided(v, pivot, front, self.is_less())
    }
}

/// An order, as the search for runs sees it.
pub(crate) fn runs<'a, T: 'a>(order: &'a impl Order<T>) -> impl RunOrder<T> {
    Runs(order, order.is_less())
}

struct Runs<'a, O, F>(&'a O, &'a F);

impl<T, O: Order<T>, F: Fn(&T, &T) -> bool + Sync> RunOrder<T> for Runs<'_, O, F> {
    const TIES: Ties = O::TIES;

    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        self.1
    }

    fn effort(&self, len: usize) -> Effort {
        Effort::of(O::COST, len)
    }

    fn sort_chunk(&self, v: &mut [T]) {
        self.0.sort_short(v);
    }

    fn run_len(&self, direction: Direction, v: &[T]) -> usize {
        self.0.run_len(direction, v)
    }
}
