//! Tuples and arrays of numbers that fill at most a word. Each is replaced by its key for the time of the sort, which
//! is then one of numbers.

use crate::call::SortCall;
use crate::numbers;
use crate::update::update_parts;
use core::mem::MaybeUninit;
use core::ptr;
use ips_classify::RadixKey;
use ips_core::internal::{Attempt, assume_init};
use ips_numbers::{Codec, Width};
use ips_simd::Isa;

/// Sorts `v` if its elements are nothing but such a key, and are aligned as a number of their size.
#[inline(always)]
pub(crate) fn sort<T: RadixKey>(call: &mut SortCall<'_>, v: &mut [T]) -> Attempt {
    match const { if T::PLAIN.is_some() { size_of::<T>() } else { 0 } } {
        2 => sort_as::<T, u16>(call, v),
        4 => sort_as::<T, u32>(call, v),
        8 => sort_as::<T, u64>(call, v),
        _ => Attempt::Declined,
    }
}

/// `T` must be plain, and as large as `K`.
#[inline(never)]
fn sort_as<T: RadixKey, K: Width>(call: &mut SortCall<'_>, v: &mut [T]) -> Attempt {
    assert!(T::PLAIN.is_some() && size_of::<T>() == size_of::<K>());
    if !v.as_ptr().cast::<K>().is_aligned() {
        return Attempt::Declined;
    }
    let flip = if call.descends() { u64::MAX } else { 0 };
    let key_of = move |element: &T| K::truncate((element.word(0) ^ flip) >> (u64::BITS - K::BITS));
    if v.iter().map(key_of).is_sorted() {
        return Attempt::Done;
    }
    // SAFETY: the slots are the elements, which are aligned for `K`. Any bits make a plain element, so `v` stays valid.
    let slots = unsafe { &mut *(ptr::from_mut(v) as *mut [MaybeUninit<K>]) };
    convert(call, slots, move |slot| {
        // SAFETY: the slot still holds its element.
        MaybeUninit::new(key_of(unsafe { &*slot.as_ptr().cast::<T>() }))
    });
    // SAFETY: each slot has just been written.
    numbers::sort(call, unsafe { assume_init(slots) }, Codec::identity());
    convert(call, slots, move |mut slot| {
        // SAFETY: the slot holds a key, and has room for its element.
        unsafe {
            let word = slot.assume_init().widen() << (u64::BITS - K::BITS);
            slot.as_mut_ptr().cast::<T>().write(T::from_word(word ^ flip));
        }
        slot
    });
    Attempt::Done
}

/// Each slot is loaded and stored whole, so that the compiler can turn `map` into vector code.
#[inline(always)]
fn convert<X: Copy + Send>(
    call: &mut SortCall<'_>,
    v: &mut [X],
    map: impl Fn(X) -> X + Copy + Sync,
) {
    update_parts(call, v, &move |_, part: &mut [X]| {
        Isa::best().vectorize(
            #[inline(always)]
            move || part.iter_mut().for_each(|slot| *slot = map(*slot)),
        )
    });
}
