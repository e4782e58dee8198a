//! Sorting keys and values that lie in two slices, through one slice of pairs.

use crate::order::{Order, keyed};
use crate::presorted::Effort;
use crate::strategy::ByRef;
use alloc::boxed::Box;
use core::mem::MaybeUninit;
use core::ptr;
use ips_classify::RadixKey;
use ips_core::internal::SharedSlice;
use ips_partition::internal::Call;

/// While it lives, the elements are in `pairs`, and the two slices hold stale bits.
struct Zipped<'a, 'call, K: Send, V: Send> {
    call: &'a mut Call<'call>,
    threads: usize,
    pairs: &'a mut [(K, V)],
    keys: SharedSlice<'a, MaybeUninit<K>>,
    values: SharedSlice<'a, MaybeUninit<V>>,
}

/// # Safety
/// The slice must be whole again before `v` is used.
unsafe fn share<X>(v: &mut [X]) -> SharedSlice<'_, MaybeUninit<X>> {
    // SAFETY: the layouts are the same.
    SharedSlice::new(unsafe { &mut *(ptr::from_mut(v) as *mut [MaybeUninit<X>]) })
}

impl<K: Send, V: Send> Drop for Zipped<'_, '_, K, V> {
    fn drop(&mut self) {
        let Self { call, threads, pairs, keys, values } = self;
        call.session(*threads, &mut |session| {
            session.crew.for_parts(pairs, |_, first, pairs| {
                // SAFETY: the parts are disjoint, and each element moves back once.
                unsafe {
                    let part = first..first + pairs.len();
                    for ((pair, key), value) in
                        pairs.iter().zip(keys.slice(part.clone())).zip(values.slice(part))
                    {
                        ptr::copy_nonoverlapping(&pair.0, key.as_mut_ptr(), 1);
                        ptr::copy_nonoverlapping(&pair.1, value.as_mut_ptr(), 1);
                    }
                }
            });
        });
    }
}

#[track_caller]
pub(crate) fn sort<X: Send + Sync, K: RadixKey + ?Sized, V: Send + Sync>(
    call: &mut Call<'_>,
    keys: &mut [X],
    values: &mut [V],
    key: impl Fn(&X) -> &K + Sync,
) {
    let len = keys.len();
    assert!(len == values.len(), "there are {len} keys, but {} values", values.len());
    let (mut pairs, threads) =
        (Box::<[(X, V)]>::new_uninit_slice(len), call.threads_for(len, Effort::KEYS.cheapness));
    call.session(threads, &mut |session| {
        session.crew.for_parts(&mut pairs, |_, first, pairs| {
            for ((pair, key), value) in pairs.iter_mut().zip(&keys[first..]).zip(&values[first..]) {
                // SAFETY: the copies are not used before the guard below owns them.
                unsafe {
                    ptr::copy_nonoverlapping(key, &raw mut (*pair.as_mut_ptr()).0, 1);
                    ptr::copy_nonoverlapping(value, &raw mut (*pair.as_mut_ptr()).1, 1);
                }
            }
        });
    });
    // SAFETY: all pairs are written, and the guard moves them back.
    let zipped = unsafe {
        Zipped {
            call,
            threads,
            pairs: pairs.assume_init_mut(),
            keys: share(keys),
            values: share(values),
        }
    };
    keyed(&ByRef::new(|pair: &(X, V)| key(&pair.0))).sort(zipped.call, zipped.pairs);
}
