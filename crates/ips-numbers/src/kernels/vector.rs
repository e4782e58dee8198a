//! What a back end provides.

use crate::unsigned::Unsigned;

/// The most keys in a register.
const MAX_LANES: usize = 32;

/// The operations on one kind of register. Holding a value proves that the CPU has them.
///
/// Lane numbers and masks are constants at every call site once the kernels are inlined.
pub(crate) trait Vector: Copy {
    type Key: Unsigned;
    type Register: Copy;
    /// Keys per register, a power of two up to [`MAX_LANES`].
    const LANES: usize;
    /// The most registers in a sorting network, 16 or 32. With more than the CPU has, they would spill.
    const REGISTERS: usize = 16;

    fn splat(self, key: Self::Key) -> Self::Register;
    /// Each key of `a` with the bits of `mask` flipped.
    fn flip_bits(self, a: Self::Register, mask: Self::Key) -> Self::Register;
    /// The same for only the keys whose top bit is set.
    fn flip_negatives(self, a: Self::Register, mask: Self::Key) -> Self::Register;
    /// The lane-wise minimum and maximum.
    fn order(self, a: Self::Register, b: Self::Register) -> (Self::Register, Self::Register);
    /// Lane `i` of the result is lane `i ^ mask` of `a`.
    fn swap_lanes(self, a: Self::Register, mask: usize) -> Self::Register;
    /// Lane `i` of the result is that of `a` if `i & bit == 0`, and that of `b` otherwise.
    fn blend(self, a: Self::Register, b: Self::Register, bit: usize) -> Self::Register;
    /// The lanes `a0 b0 a1 b1 …`, over two registers.
    fn zip(self, a: Self::Register, b: Self::Register) -> (Self::Register, Self::Register);

    /// The even lanes of `a` and then of `b`, and their odd lanes. It undoes `zip`.
    fn unzip(self, a: Self::Register, b: Self::Register) -> (Self::Register, Self::Register);

    /// Exchanges each lane `i | bit` of `a` with lane `i & !bit` of `b`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn exchange(
        self,
        a: Self::Register,
        b: Self::Register,
        bit: usize,
    ) -> (Self::Register, Self::Register) {
        (self.blend(a, self.swap_lanes(b, bit), bit), self.blend(self.swap_lanes(a, bit), b, bit))
    }

    /// # Safety
    /// `LANES` keys must be readable at `from`.
    unsafe fn load(self, from: *const Self::Key) -> Self::Register;

    /// # Safety
    /// `LANES` keys must be writable at `to`.
    unsafe fn store(self, to: *mut Self::Key, a: Self::Register);

    /// The first `len` lanes of `a`, and the others of `fill`. `len` is at most `LANES`.
    fn keep_first(self, a: Self::Register, len: usize, fill: Self::Register) -> Self::Register;
    /// Lane `i` of the result is lane `(i + lanes) % LANES` of `a`. `lanes` is at most `LANES`.
    fn rotate(self, a: Self::Register, lanes: usize) -> Self::Register;

    /// Loads up to `LANES` keys from `start` on, in any order, and takes the lanes of those that
    /// lie past `len` from `fill`.
    ///
    /// By default it loads the last whole register in place of one that reaches past the end. That
    /// needs no masked instruction: those of AVX2 fault at the end of a page under emulation, and
    /// are slow on AMD's Zen 1 to 3.
    ///
    /// # Safety
    /// `len` keys must be readable at `keys`, and they must fill a register.
    #[cfg_attr(not(unoptimized), inline(always))]
    unsafe fn load_tail(
        self,
        keys: *const Self::Key,
        len: usize,
        start: usize,
        fill: Self::Register,
    ) -> Self::Register {
        let first = start.min(len - Self::LANES);
        // SAFETY: the register at `first` ends at `len` at the latest.
        let loaded = unsafe { self.load(keys.add(first)) };
        self.keep_first(fill, (start - first).min(Self::LANES), loaded)
    }

    /// Stores the lanes of `a` from `start` on, as far as they lie before `len`. It may overwrite
    /// keys before `start`, so registers are stored from the last to the first.
    ///
    /// # Safety
    /// `len` keys must be writable at `keys`, and they must fill a register.
    #[cfg_attr(not(unoptimized), inline(always))]
    unsafe fn store_tail(self, keys: *mut Self::Key, len: usize, start: usize, a: Self::Register) {
        let first = start.min(len - Self::LANES);
        let inside = Self::LANES.saturating_sub(start - first);
        // SAFETY: the register at `first` ends at `len` at the latest.
        unsafe { self.store(keys.add(first), self.rotate(a, inside)) }
    }

    /// Loads `keys`, which are at most one register, and takes the other lanes from `fill`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn load_short(self, keys: &[Self::Key], fill: Self::Key) -> Self::Register {
        let mut lanes = [fill; MAX_LANES];
        for (index, lane) in lanes[..Self::LANES].iter_mut().enumerate() {
            *lane = *keys.get(index).unwrap_or(&fill);
        }
        // SAFETY: no register has more lanes than the array.
        unsafe { self.load(lanes.as_ptr()) }
    }

    /// Stores the first lanes of `a` in `keys`, which are at most one register.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn store_short(self, keys: &mut [Self::Key], a: Self::Register) {
        let mut lanes = [Self::Key::default(); MAX_LANES];
        // SAFETY: no register has more lanes than the array.
        unsafe { self.store(lanes.as_mut_ptr(), a) };
        for (index, &lane) in lanes[..Self::LANES].iter().enumerate().rev() {
            // A lane past the end goes to the last key, which its own lane then overwrites.
            if let Some(last) = keys.len().checked_sub(1) {
                keys[index.min(last)] = lane;
            }
        }
    }

    /// Writes the keys whose `ranks` are below `pivot`, in lane order, from `low` on, and the others so that they
    /// end at `high`. Returns how many are below.
    ///
    /// # Safety
    /// `LANES` keys after `low` and before `high` may be overwritten. The two areas must be the
    /// same or disjoint.
    unsafe fn split(
        self,
        a: Self::Register,
        ranks: Self::Register,
        pivot: Self::Register,
        low: *mut Self::Key,
        high: *mut Self::Key,
    ) -> usize;
}

/// Defines `Vector` methods whose bodies are intrinsics.
#[cfg(any(x86_vectors, neon))]
macro_rules! intrinsics {
    ($($($word:ident)+($self:ident $(, $name:ident: $type:ty)*) $(-> $output:ty)? $body:block)*) => {$(
        #[cfg_attr(not(unoptimized), inline(always))]
        #[allow(unused_unsafe)] // Some bodies only combine other methods.
        $($word)+($self $(, $name: $type)*) $(-> $output)? {
            // SAFETY: `self` proves the CPU features. A method that takes a pointer is unsafe, and
            // touches only what the trait says it may.
            unsafe { $body }
        }
    )*};
}
#[cfg(any(x86_vectors, neon))]
pub(crate) use intrinsics;
