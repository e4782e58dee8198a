//! The C interface. `include/ips4o.h` is generated from this file, with its comments.
#![allow(non_camel_case_types, clippy::missing_safety_doc)] // The header states what a C caller must ensure.

mod abi;
mod compared;
mod memory;
mod numbers;

pub use abi::*;
use memory::{read, write};
use numbers::{Number, with_bits, with_type};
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
            Settings::of(flags).map(|settings| settings.radix().par_sort_unstable(v))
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
        let (number, mut sorter) = (Number::of(r#type)?, Settings::of(flags)?.radix());
        memory::check_apart((numbers, number.bytes), (indices.cast(), size_of::<usize>()), len)?;
        with_bits!(number, Bits => {
            // SAFETY: the caller lends so many of each, and they do not overlap.
            let (v, indices) = unsafe { (read::<Bits>(numbers, len)?, write::<usize>(indices.cast(), len)?) };
            let key = |&bits: &Bits| number.encode(bits.into()) as Bits;
            memory::probe(len, 16).map(|()| sorter.par_argsort_into_by_key(v, indices, key))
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
        let (number, sorter) = (Number::of(r#type)?, Settings::of(flags)?.radix());
        memory::check_apart((keys, number.bytes), (values, value_size), len)?;
        with_bits!(number, Bits => {
            // SAFETY: the caller lends so many of each, and they do not overlap.
            let (keys, values) = unsafe { (write::<Bits>(keys, len)?, write::<MaybeUninit<u8>>(values, len * value_size)?) };
            number.sort_pairs(sorter, keys, (values, value_size), |word| word as Bits)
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
        let (number, sorter) = (Number::of(r#type)?, Settings::of(flags)?.radix());
        let key = key_offset
            ..key_offset
                .checked_add(number.bytes)
                .filter(|&end| end <= size)
                .ok_or(ips4o_status::IPS4O_BAD_SIZE)?;
        // SAFETY: the caller lends so many records.
        let bytes = unsafe { write::<u8>(records, len.saturating_mul(size)) }?;
        number.sort_records(sorter, bytes, size, key)
    })
}

/// Sorts `len` elements of `size` bytes by a comparator, which gets `context` as its third argument. Equal elements may be
/// reordered.
///
/// The comparator may be shown a copy of an element outside the array. It must return, and not throw or `longjmp`. With
/// `IPS4O_PARALLEL`, several threads call it at once.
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
        let (function, settings) =
            (compare.ok_or(ips4o_status::IPS4O_BAD_POINTER)?, Settings::of(flags)?);
        // SAFETY: the caller lends so many elements, and a comparator that takes them and the context.
        unsafe {
            compared::sort(
                write(base, len.saturating_mul(size))?,
                size,
                function,
                context,
                settings,
            )
        };
        Ok(())
    })
}

/// `ips4o_sort_by` on one thread, with the signature of `qsort_r` in POSIX and glibc.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ips4o_qsort_r(
    base: *mut c_void,
    len: usize,
    size: usize,
    compare: Option<unsafe extern "C" fn(*const c_void, *const c_void, *mut c_void) -> c_int>,
    context: *mut c_void,
) {
    // SAFETY: the caller promises the same. Only arguments for which `qsort_r` is undefined can fail.
    unsafe { ips4o_sort_by(base, len, size, compare, context, 0) };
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
        c"the sort has failed inside the library",
    ];
    texts.get(status as usize).unwrap_or(&c"unknown status").as_ptr()
}
