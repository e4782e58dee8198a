//! The C interface. `include/ips4o.h` is generated from this file, with its comments.
#![allow(non_camel_case_types, clippy::missing_safety_doc)] // The header states what a C caller must ensure.

mod abi;
mod callbacks;
mod compared;
mod memory;
mod numbers;

pub use abi::*;
pub use callbacks::{ips4o_key, ips4o_order};
use compared::{Comparator, Copies};
use memory::{read, write};
use numbers::{Field, Number, with_type};
use std::ffi::{c_char, c_int, c_void};
use std::mem::MaybeUninit;

/// Sorts `len` numbers of the given `type`. Floats are in IEEE 754's total order: -0.0 comes before 0.0, and a NaN goes
/// to the end that its sign names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ips4o_sort(
    r#type: ips4o_type,
    numbers: *mut c_void,
    len: usize,
    flags: ips4o_flags,
) -> ips4o_status {
    guarded(|| {
        with_type!(Number::of(r#type)?, Native => {
            // SAFETY: the caller lends so many numbers.
            let v = unsafe { write::<Native>(numbers, len) }?;
            Settings::of(flags, len).map(|settings| settings.radix().par_sort_unstable(v))
        })
    })
}

/// Writes the positions of `len` numbers to `indices`, in their sorted order. Those of equal numbers ascend. It takes up to
/// 16 more bytes for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ips4o_argsort(
    r#type: ips4o_type,
    numbers: *const c_void,
    indices: *mut usize,
    len: usize,
    flags: ips4o_flags,
) -> ips4o_status {
    guarded(|| {
        let number = Number::of(r#type)?;
        let settings = Settings::of(flags, len)?;
        memory::check_apart((numbers, number.bytes), (indices.cast(), size_of::<usize>()), len)?;
        with_type!(number, Native => {
            // SAFETY: the caller lends so many of each, and they do not overlap.
            let (v, indices) = unsafe { (read::<Native>(numbers, len)?, write::<usize>(indices.cast(), len)?) };
            settings.needing(len.saturating_mul(16))?.radix().par_argsort_into(v, indices);
            Ok(())
        })
    })
}

/// Sorts `len` numbers in `keys`, and moves `values` along. A value has 1, 2, 4, 8 or 16 bytes. Equal keys may be reordered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ips4o_sort_pairs(
    r#type: ips4o_type,
    keys: *mut c_void,
    values: *mut c_void,
    value_size: usize,
    len: usize,
    flags: ips4o_flags,
) -> ips4o_status {
    guarded(|| {
        let number = Number::of(r#type)?;
        let sorter = Settings::of(flags, len)?.radix();
        memory::check_apart((keys, number.bytes), (values, value_size), len)?;
        // SAFETY: the caller lends so many values, and they do not overlap the keys.
        let values = unsafe { write::<MaybeUninit<u8>>(values, len * value_size) }?;
        with_type!(number, Native => {
            // SAFETY: the caller lends so many keys.
            numbers::sort_pairs(sorter, unsafe { write::<Native>(keys, len) }?, values, value_size)
        })
    })
}

/// Sorts `len` records of `size` bytes by the number that lies `key_offset` bytes into each. Equal keys may be reordered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ips4o_sort_records(
    r#type: ips4o_type,
    records: *mut c_void,
    len: usize,
    size: usize,
    key_offset: usize,
    flags: ips4o_flags,
) -> ips4o_status {
    guarded(|| {
        let key = Field::new(Number::of(r#type)?, key_offset, size)?;
        // SAFETY: the caller lends so many records.
        let bytes = unsafe { write::<u8>(records, len.saturating_mul(size)) }?;
        let sorted = Settings::of(flags, len)?.radix().par_sort_records_by_key(bytes, size, &key);
        sorted.map_err(|_| ips4o_status::IPS4O_BAD_SIZE)
    })
}

/// Sorts `len` elements of `size` bytes by a comparator, which gets `context` as its third argument, and returns more than
/// zero if its first element is the greater. Equal elements may be reordered.
///
/// The comparator may be shown a copy of an element outside the array, aligned for up to 64 bytes. It must return, and not
/// throw or `longjmp`. With `IPS4O_PARALLEL`, several threads call it at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ips4o_sort_by(
    base: *mut c_void,
    len: usize,
    size: usize,
    compare: Option<unsafe extern "C" fn(*const c_void, *const c_void, *mut c_void) -> c_int>,
    context: *mut c_void,
    flags: ips4o_flags,
) -> ips4o_status {
    guarded(|| {
        // SAFETY: the caller lends so many elements, and a comparator that takes them and the context.
        unsafe {
            sort_by(base, len, size, &Comparator::new(compare, context, Copies::Accepted)?, flags)
        }
    })
}

/// The `qsort_r` of POSIX and glibc. It runs on one thread, needs no memory, and shows the comparator only elements of the
/// array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ips4o_qsort_r(
    base: *mut c_void,
    len: usize,
    size: usize,
    compare: Option<unsafe extern "C" fn(*const c_void, *const c_void, *mut c_void) -> c_int>,
    context: *mut c_void,
) {
    // Only arguments for which `qsort_r` is undefined can fail.
    guarded(|| {
        // SAFETY: the caller lends so many elements, and a comparator that takes them and the context.
        unsafe { sort_by(base, len, size, &Comparator::new(compare, context, Copies::Refused)?, 0) }
    });
}

/// Like `ips4o_sort_by`, with one call for a batch of comparisons. `<ips/sort.hpp>` makes such an `order` from a lambda.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ips4o_sort_by_order(
    base: *mut c_void,
    len: usize,
    size: usize,
    order: ips4o_order,
    flags: ips4o_flags,
) -> ips4o_status {
    // SAFETY: the caller lends so many elements, and callbacks that take them.
    guarded(|| unsafe { sort_by(base, len, size, &callbacks::Order::new(order)?, flags) })
}

/// Like `ips4o_sort_records`, by a `key` that a callback gives for a batch of records.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ips4o_sort_by_key(
    records: *mut c_void,
    len: usize,
    size: usize,
    key: ips4o_key,
    flags: ips4o_flags,
) -> ips4o_status {
    guarded(|| {
        // SAFETY: the caller lends so many records, and a callback that takes them.
        let (bytes, key) =
            unsafe { (write::<u8>(records, len.saturating_mul(size))?, callbacks::Key::new(key)?) };
        let sorted = Settings::of(flags, len)?.radix().par_sort_records_by_key(bytes, size, &key);
        sorted.map_err(|_| ips4o_status::IPS4O_BAD_SIZE)
    })
}

/// # Safety
/// `len` elements of `size` bytes must be writable at `base`, and nothing else may use them meanwhile.
unsafe fn sort_by(
    base: *mut c_void,
    len: usize,
    size: usize,
    order: &impl ips4o::RecordOrder,
    flags: ips4o_flags,
) -> Outcome {
    // SAFETY: the caller promises it.
    let bytes = unsafe { write::<u8>(base, len.saturating_mul(size)) }?;
    let mut sorter = Settings::of(flags, len)?.by_comparison();
    // Elements of no bytes are in order.
    sorter.par_sort_records_by(bytes, size.max(1), order).map_err(|_| ips4o_status::IPS4O_BAD_SIZE)
}

/// Says what an `ips4o_status` means. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn ips4o_status_text(status: c_int) -> *const c_char {
    let texts = [
        c"success",
        c"the type is none of IPS4O_U8 to IPS4O_F64",
        c"a pointer is null or not aligned, or two arrays overlap",
        c"a size, a length or the offset of the key does not fit",
        c"an unknown flag is set",
        c"there is not enough memory",
        c"a callback has failed, or has contradicted itself",
    ];
    texts.get(status as usize).unwrap_or(&c"unknown status").as_ptr()
}
