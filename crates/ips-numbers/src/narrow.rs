//! Keys that lie close together, as keys of half the width. A register then holds twice as many.

use crate::kernels::Lane;
use crate::unsigned::Unsigned;
use core::array::from_fn;
use ips_core::internal::{BATCH_LEN, read_ahead_of};
use ips_simd::Isa;

/// So many keys are converted at a time. They pass through registers, so source and target may overlap.
const GROUP: usize = 32;

/// The values that some keys can have: from `low` on, in steps of two to the power of `shift`.
#[derive(Clone, Copy)]
pub struct Grid<K> {
    /// The least key.
    pub low: K,
    /// How many low bits all keys have in common.
    pub shift: u32,
}

impl<K: Lane> Grid<K> {
    /// The coarsest grid that `keys` lie on, if half a key can count its steps. Floats that hold whole numbers, or that
    /// were narrower once, lie on a coarse one.
    ///
    /// It gives up as soon as some keys do not fit. A sample misses rare fractions among whole numbers at every level of
    /// the quicksort, and each level would otherwise pay a whole pass for that.
    #[inline(always)]
    pub fn of(isa: Isa, keys: &[K]) -> Option<Self> {
        let first = *keys.first()?;
        isa.vectorize(
            #[inline(always)]
            || {
                let mut grid = Self { low: first, shift: 0 };
                let mut high = first;
                let mut varying = K::zero();
                for keys in keys.chunks(BATCH_LEN) {
                    read_ahead_of(keys);
                    for &key in keys {
                        grid.low = grid.low.min(key);
                        high = high.max(key);
                        varying = varying | (key ^ first);
                    }
                    grid.shift = if varying.is_zero() { 0 } else { varying.trailing_zeros() };
                    let steps = (high - grid.low).widen() >> grid.shift;
                    if steps >> K::Half::BITS != 0 {
                        return None;
                    }
                }
                Some(grid)
            },
        )
    }
}

/// Packs the steps of `keys` on their `grid` into their own front, lends that to `body`, and unpacks it again, also after
/// a panic.
pub fn with_halves<K: Lane>(
    isa: Isa,
    keys: &mut [K],
    grid: Grid<K>,
    body: impl FnOnce(&mut [K::Half]),
) {
    const { assert!(size_of::<K::Half>() <= size_of::<K>()) };
    let len = keys.len();
    let wide = keys.as_mut_ptr();
    let narrow = wide.cast::<K::Half>();
    let grouped = len - len % GROUP;
    let Grid { low, shift } = grid;
    let pack = move |key: K| K::Half::truncate((key.wrapping_sub(&low) >> shift as usize).widen());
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
    let packed = Packed { isa, keys, grid };
    // SAFETY: the front of the keys now holds `len` halves, and nothing else uses them until `body` returns.
    body(unsafe { core::slice::from_raw_parts_mut(packed.keys.as_mut_ptr().cast(), len) });
}

/// Keys whose front holds a half for each of them. Dropping it unpacks them.
struct Packed<'k, K: Lane> {
    isa: Isa,
    keys: &'k mut [K],
    grid: Grid<K>,
}

impl<K: Lane> Drop for Packed<'_, K> {
    fn drop(&mut self) {
        let len = self.keys.len();
        let wide = self.keys.as_mut_ptr();
        let Grid { low, shift } = self.grid;
        let narrow = wide.cast::<K::Half>();
        let grouped = len - len % GROUP;
        let unpack = move |half: K::Half| low + (K::truncate(half.widen()) << shift as usize);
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
