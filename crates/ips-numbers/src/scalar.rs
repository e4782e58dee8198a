//! The in-cache sort of unsigned integers on a CPU without vector kernels.
//!
//! One or two counting passes, from the lowest digit up, order the keys by their leading bits. That is a
//! few more bits than the length has, so few keys are left out of order, and insertion mends those.

use crate::histogram::Histogram;
use crate::unsigned::Unsigned;
use core::mem::MaybeUninit;
use ips_core::Scratch;
use ips_core::internal::{OutOfScratch, assume_init, cold_path};

/// The counters of a digit of this size, and the places that they point to, fit the L1 cache.
const MAX_DIGIT_BITS: u32 = 11;
/// A key that must move further than this lies in a cluster, which is sorted on its own.
const MAX_INSERTED: usize = 12;

/// Sorts `keys`, which lie from `low` to `low + span`. Clusters go to `sort_cluster`.
pub fn sort_by_leading_bits<K: Unsigned>(
    keys: &mut [K],
    low: K,
    span: u64,
    mut scratch: Scratch<'_>,
    sort_cluster: &dyn Fn(&mut [K], Scratch<'_>),
) -> Result<(), OutOfScratch> {
    let len_bits = keys.len().ilog2();
    let span_bits = span.ilog2() + 1;
    // Each counter must be cleared and summed, so a short slice has short digits.
    let digit_bits = MAX_DIGIT_BITS.min(len_bits + 1);
    let shift = if len_bits < MAX_DIGIT_BITS - 2 || span_bits <= digit_bits {
        passes::<K, 1>(keys, low, span_bits, digit_bits, scratch.reborrow())?
    } else {
        passes::<K, 2>(keys, low, span_bits, digit_bits.min(len_bits / 2 + 4), scratch.reborrow())?
    };
    if shift > 0 {
        mend(keys, |key| (key - low).widen() >> shift, &mut |cluster| {
            sort_cluster(cluster, scratch.reborrow())
        });
    }
    Ok(())
}

/// Orders the keys by their leading `N` digits, and returns how many bits lie below those.
#[inline(never)]
fn passes<K: Unsigned, const N: usize>(
    keys: &mut [K],
    low: K,
    span_bits: u32,
    digit_bits: u32,
    mut scratch: Scratch<'_>,
) -> Result<u32, OutOfScratch> {
    let digit_bits = digit_bits.min(span_bits.div_ceil(N as u32));
    let shift = span_bits.saturating_sub(N as u32 * digit_bits);
    let mask = (1 << digit_bits) - 1;
    let copy = scratch.take::<K>(keys.len()).ok_or(OutOfScratch)?;
    let digit = move |key: K, pass: u32| {
        ((key - low).widen() >> (shift + pass * digit_bits)) as usize & mask
    };
    let mut first = Histogram::<u32>::new(mask + 1, &mut scratch)?;
    if N == 1 {
        first.count(keys, |key| digit(key, 0));
        // SAFETY: the keys were just counted, and the copy is as long. That fills all of it.
        keys.copy_from_slice(unsafe {
            first.into_places().scatter(keys.iter().map(|&key| (key, digit(key, 0))), copy);
            &*assume_init(copy)
        });
        return Ok(shift);
    }
    let mut second = Histogram::<u32>::new(mask + 1, &mut scratch)?;
    let lower = &mut first.counts()[..=mask];
    let upper = &mut second.counts()[..=mask];
    for &key in &*keys {
        lower[digit(key, 0)] += 1;
        upper[digit(key, 1)] += 1;
    }
    // SAFETY: both digits of all keys were counted, and each pass fills all of its target. Only whole
    // keys are written through the cast.
    unsafe {
        first.into_places().scatter(keys.iter().map(|&key| (key, digit(key, 0))), copy);
        let back = &mut *(core::ptr::from_mut(keys) as *mut [MaybeUninit<K>]);
        second
            .into_places()
            .scatter(assume_init(copy).iter().map(|&key| (key, digit(key, 1))), back);
    }
    Ok(shift)
}

/// Sorts `keys`, which are in the order of `leading`.
fn mend<K: Unsigned>(
    keys: &mut [K],
    leading: impl Fn(K) -> u64,
    sort_cluster: &mut dyn FnMut(&mut [K]),
) {
    let mut next = 1;
    let mut greatest = keys[0];
    let mut second = K::zero();
    while let Some(&key) = keys.get(next) {
        // Most misplaced keys move by one, which needs no branch.
        let lesser = key.min(greatest);
        greatest = key.max(greatest);
        (keys[next - 1], keys[next]) = (lesser, greatest);
        if lesser < second {
            cold_path();
            let mut place = next - 1;
            while place > 0 && lesser < keys[place - 1] {
                keys[place] = keys[place - 1];
                place -= 1;
            }
            keys[place] = lesser;
            if next - place > MAX_INSERTED {
                let is_inside = |key: &&K| leading(**key) == leading(lesser);
                let start = place - keys[..place].iter().rev().take_while(is_inside).count();
                next += keys[next + 1..].iter().take_while(is_inside).count();
                sort_cluster(&mut keys[start..=next]);
            }
            greatest = keys[next];
            second = keys[next - 1];
        } else {
            second = lesser;
        }
        next += 1;
    }
}
