//! What the type of an element tells about the cost of comparing and moving it.

use crate::cache::LINE_BYTES;

/// Whether `T` looks as if it held a pointer, so that comparing it is slow and may miss the cache.
///
/// Either it owns something, or it is aligned as a pointer and exactly one bit pattern is invalid for it, as null is
/// for a reference. Types cannot tell more: `NonZeroU64` passes for a pointer, and `Option<&T>` for a number. A wrong
/// answer costs only time.
pub const fn looks_indirect<T>() -> bool {
    let size = size_of::<T>();
    let has_one_niche = size_of::<Option<T>>() == size && size_of::<Option<Option<T>>>() > size;
    core::mem::needs_drop::<T>() || (has_one_niche && align_of::<T>() >= align_of::<&u8>())
}

/// Whether comparisons are likely to be a few instructions: the elements are small and point nowhere,
/// and the comparator `F` captures nothing, such as a table. Then vectors may speed up a partition, and
/// networks make the fastest base case, although they compare about twice as often as a merge sort.
pub const fn looks_cheap<T, F>() -> bool {
    size_of::<T>() <= 16
        && size_of::<T>().is_power_of_two()
        && !looks_indirect::<T>()
        && size_of::<F>() == 0
}

/// Whether moving an element on every level of a sort costs more than following a reference to it.
pub const fn is_bulky<T>() -> bool {
    size_of::<T>() > LINE_BYTES
}

#[test]
fn references_and_owners_look_indirect_and_small_numbers_do_not() {
    use core::num::NonZeroU16;
    assert!(looks_indirect::<&u8>() && looks_indirect::<(u32, &str)>());
    assert!(looks_indirect::<alloc::boxed::Box<u8>>());
    assert!(!looks_indirect::<u64>() && !looks_indirect::<(NonZeroU16, u16)>());
}
