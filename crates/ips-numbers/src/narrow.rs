//! Keys that lie close together, as keys of half the width. A register then holds twice as many.

use crate::kernels::Lane;
use crate::unsigned::Unsigned;
use core::array::from_fn;
use ips_simd::Isa;

/// So many keys are converted at a time. They pass through registers, so source and target may overlap.
const GROUP: usize = 32;

/// Packs what `keys` have above `low` into their own front, lends that to `body`, and unpacks it again, also after a
/// panic. Bits that do not fit half a key are lost.
pub fn with_halves<K: Lane>(isa: Isa, keys: &mut [K], low: K, body: impl FnOnce(&mut [K::Half])) {
    const { assert!(size_of::<K::Half>() <= size_of::<K>()) };
    let len = keys.len();
    let wide = keys.as_mut_ptr();
    let narrow = wide.cast::<K::Half>();
    let grouped = len - len % GROUP;
    let pack = move |key: K| K::Half::truncate(key.wrapping_sub(&low).widen());
    isa.vectorize(
        #[inline(always)]
        // SAFETY: a half has no more size or alignment than a key, and any bits make either. All positions are below
        // `len`. Packing goes forwards, so it overwrites only what it has read.
        move || unsafe {
            for start in (0..grouped).step_by(GROUP) {
                let group = wide.add(start).cast::<[K; GROUP]>().read();
                narrow.add(start).cast::<[_; GROUP]>().write(from_fn(|at| pack(group[at])));
            }
            (grouped..len).for_each(|at| narrow.add(at).write(pack(wide.add(at).read())));
        },
    );
    let packed = Packed { isa, keys, low };
    // SAFETY: the front of the keys now holds `len` halves, and nothing else uses them until `body` returns.
    body(unsafe { core::slice::from_raw_parts_mut(packed.keys.as_mut_ptr().cast(), len) });
}

/// Keys whose front holds a half for each of them. Dropping it unpacks them.
struct Packed<'k, K: Lane> {
    isa: Isa,
    keys: &'k mut [K],
    low: K,
}

impl<K: Lane> Drop for Packed<'_, K> {
    fn drop(&mut self) {
        let len = self.keys.len();
        let wide = self.keys.as_mut_ptr();
        let low = self.low;
        let narrow = wide.cast::<K::Half>();
        let grouped = len - len % GROUP;
        let unpack = move |half: K::Half| K::truncate(low.widen().wrapping_add(half.widen()));
        self.isa.vectorize(
            #[inline(always)]
            // SAFETY: all positions are below `len`, and any bits make a key or a half. Unpacking goes backwards, so it
            // overwrites only what it has read.
            move || unsafe {
                for at in (grouped..len).rev() {
                    wide.add(at).write(unpack(narrow.add(at).read()));
                }
                for start in (0..grouped / GROUP).rev().map(|group| group * GROUP) {
                    let group = narrow.add(start).cast::<[K::Half; GROUP]>().read();
                    wide.add(start).cast::<[K; GROUP]>().write(from_fn(|at| unpack(group[at])));
                }
            },
        );
    }
}
