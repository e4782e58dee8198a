//! The kernels that take any comparator, behind a proof that they suit the CPU and the elements.

use crate::Isa;
use core::marker::PhantomData;

/// Without the kernels, no proof can be made.
#[cfg(not(x86_vectors))]
type Proof = core::convert::Infallible;
#[cfg(x86_vectors)]
type Proof = ();

/// Two-way partitions that move elements of type `T` through vector registers.
pub struct Opaque<T>(Proof, PhantomData<fn(&T)>);

#[cfg_attr(not(x86_vectors), allow(unused_variables))]
impl<T> Opaque<T> {
    /// Whether any CPU of this target has kernels for `T`. Wider elements fill a register with too few.
    pub const EXISTS: bool = cfg!(x86_vectors) && matches!(size_of::<T>(), 1 | 2 | 4 | 8);

    /// The shortest slice that [`partition`](Self::partition) takes.
    pub const MIN_LEN: usize = 8;

    /// The kernels of `isa`, if it has any for `T`. Those for AVX2 serve AVX-512 too.
    #[inline(always)]
    pub fn new(isa: Isa) -> Option<Self> {
        #[cfg(x86_vectors)]
        return (Self::EXISTS && isa.has_vectors()).then_some(Self((), PhantomData));
        #[cfg(not(x86_vectors))]
        None
    }

    /// Moves the elements that `precede` the pivot to the front, and returns how many there are. It may compare
    /// a few elements more than once. After a panic, `v` holds each element once.
    ///
    /// # Panics
    /// It may if `v` is shorter than [`MIN_LEN`](Self::MIN_LEN).
    #[inline(always)]
    pub fn partition(self, v: &mut [T], pivot: &T, precede: impl Fn(&T, &T) -> bool) -> usize {
        #[cfg(x86_vectors)]
        // SAFETY: `self` proves the CPU features and the size.
        return unsafe { crate::opaque::partition(v, pivot, precede) };
        #[cfg(not(x86_vectors))]
        match self.0 {}
    }

    /// Moves the whole registers of `items` in order: those that `precede` the pivot to the first of `places`, and
    /// the others to the second. Returns how many it has moved. The places advance, also before a panic.
    ///
    /// # Safety
    /// The items must be live, and nothing else may use them. All from the first place up to them must be free.
    /// The second place must have free room for them all, apart from both. The pivot must lie in neither.
    #[inline(always)]
    pub unsafe fn deal(
        self,
        items: *mut [T],
        places: &mut [*mut T; 2],
        pivot: &T,
        precede: impl Fn(&T, &T) -> bool,
    ) -> usize {
        #[cfg(x86_vectors)]
        // SAFETY: `self` proves the CPU features and the size, and the caller the rest.
        return unsafe { crate::opaque::deal(items, places, pivot, precede) };
        #[cfg(not(x86_vectors))]
        match self.0 {}
    }
}

#[cfg(test)]
// Without these kernels no `Opaque` can exist, so the compiler finds the rest of the test dead.
#[cfg_attr(not(x86_vectors), allow(unused, unreachable_code))]
mod tests {
    extern crate std;

    use super::*;
    use core::cell::Cell;
    use ips_core::internal::Rng;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
    use std::{boxed::Box, vec::Vec};

    /// It notes a look at it, and has padding.
    #[derive(Clone)]
    struct Item<Id> {
        id: Id,
        key: Cell<u8>,
    }

    const LOOKED_AT: u8 = 128;

    fn check<Id: Copy + Into<u32> + TryFrom<usize>>() {
        let Some(isa) = Isa::available().find(|&isa| Opaque::<Item<Id>>::new(isa).is_some()) else {
            return assert!(
                Isa::available().all(|isa| !Opaque::<u32>::EXISTS || !isa.has_vectors())
            );
        };
        // The buffer holds 448 or 896 elements.
        for len in (8..40).chain(440..470).chain(885..915).chain([1344, 1795, 5000]) {
            for (limit, looks) in [0, 3, 50, 97, 100]
                .into_iter()
                .flat_map(|limit| [(limit, len * 2), (limit, len * 7 / 8)])
            {
                let mut rng = Rng::for_len(len);
                let item = |id| {
                    Some(Item { id: Id::try_from(id).ok()?, key: Cell::new(rng.below(100) as u8) })
                };
                let input: Vec<_> = (0..len).filter_map(item).collect();
                let mut v = input.clone();
                let calls = Cell::new(0);
                let precedes = |item: &Item<Id>, _: &Item<Id>| {
                    if calls.replace(calls.get() + 1) == looks {
                        resume_unwind(Box::new(()));
                    }
                    item.key.replace(item.key.get() | LOOKED_AT) % LOOKED_AT < limit
                };
                let opaque = Opaque::new(isa).unwrap();
                let front = catch_unwind(AssertUnwindSafe(|| {
                    opaque.partition(&mut v, &input[0], precedes)
                }));
                assert_eq!(front.is_ok(), looks > len);
                if let Ok(front) = front {
                    let goes_left = |item: &Item<Id>| item.key.get() - LOOKED_AT < limit;
                    assert!(v.iter().enumerate().all(|(at, item)| goes_left(item) == (at < front)));
                }
                let fields = |item: &Item<Id>| (item.id.into(), item.key.get() % LOOKED_AT);
                v.sort_by_key(fields);
                assert!(v.iter().map(fields).eq(input.iter().map(fields)), "{len} below {limit}");
            }
        }
    }

    #[test]
    fn a_partition_keeps_each_element_and_its_changes_also_after_a_panic() {
        check::<u16>();
        check::<u32>();
    }

    fn check_plain<T: Copy + Ord>(from: fn(usize) -> T) {
        let kernels = || Isa::available().filter_map(Opaque::<T>::new);
        for len in (8..40).chain(1785..1810).chain(3575..3600).chain([9000]) {
            let mut rng = Rng::for_len(len);
            let input: Vec<_> = (0..len).map(|_| from(rng.below(1 << 16))).collect();
            let pivot = input[len / 2];
            let (mut low, mut high): (Vec<T>, Vec<T>) =
                input.iter().partition(|&&item| item < pivot);
            for opaque in kernels() {
                let mut v = input.clone();
                let mut copy = input.clone();
                let mut places = [v.as_mut_ptr(), copy.as_mut_ptr()];
                let items = core::ptr::slice_from_raw_parts_mut(places[0], len / 8 * 8);
                // SAFETY: the front starts at the items, and the copy is as long as they are.
                let dealt = unsafe { opaque.deal(items, &mut places, &pivot, T::lt) };
                let count = input[..dealt].iter().filter(|&&item| item < pivot).count();
                assert!(dealt == len / 8 * 8 && v[dealt..] == input[dealt..]);
                assert!(
                    v[..count] == low[..count] && copy[..dealt - count] == high[..dealt - count]
                );
            }
            low.sort();
            high.sort();
            for opaque in kernels() {
                let mut v = input.clone();
                let front = opaque.partition(&mut v, &pivot, T::lt);
                v[..front].sort();
                v[front..].sort();
                assert!(v[..front] == low && v[front..] == high);
            }
        }
    }

    #[test]
    fn both_partitions_split_elements_of_each_size() {
        check_plain(|key| key as u8);
        check_plain(|key| key as u16);
        check_plain(|key| key as u32 * 0x1_0001);
        check_plain(|key| key as u64 * 0x1_0000_0001_0001);
    }
}
